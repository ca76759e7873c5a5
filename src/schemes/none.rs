use crate::sim::{Net, Reply, Scheme, Setup};

pub struct NoCaching;

impl Scheme for NoCaching {
    const NAME: &str = "none";
    const ABOUT: &str = "No caching: every request goes to the owner";
    type Message = ();

    fn new(_: &mut Setup) -> Self {
        Self
    }

    fn on_reply(&mut self, _: &mut Net<Self>, _: Reply) {}
}
