use crate::sim::{Net, Request, Scheme, Setup};

pub struct Simple;

impl Scheme for Simple {
    const NAME: &str = "simple";
    const ABOUT: &str =
        "SimpleCache, or N-CoCa: the requester stores, and a cache serves only its own node";
    type Message = ();

    fn new(_: &mut Setup) -> Self {
        Self
    }

    #[inline(always)]
    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        if !(request.at_requester() && net.try_answer(request)) {
            net.forward(request);
        }
    }
}
