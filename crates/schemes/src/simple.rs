//! SimpleCache, which the TCCA paper calls N-CoCa.

use hopsweep::scheme::*;

pub(crate) struct Simple;

impl Scheme for Simple {
    const NAME: &str = "simple";
    const TITLE: &str = "SimpleCache";
    const ABOUT: &str =
        "SimpleCache, or N-CoCa: the requester stores, and a cache serves only its own node";
    const LOOK: Option<Look> = Some(Look::hollow(Colour::GREY, Marker::Down, Dash::Dotted));
    type Message = ();
    type Beacon = ();

    fn abilities(_: &Setup) -> Abilities {
        Abilities::new().only_requesters_store()
    }

    fn new(_: &mut Setup) -> Self {
        Self
    }

    // A call at each hop would cost 3 % of the run.
    #[inline(always)]
    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        if !(request.at_requester() && node.try_answer(request)) {
            node.forward(request);
        }
    }
}
