//! No caching at all.

use hopsweep::scheme::*;

pub(crate) struct NoCaching;

impl Scheme for NoCaching {
    const NAME: &str = "none";
    const TITLE: &str = "No caching";
    const ABOUT: &str = "No caching: every request goes to the owner";
    const LOOK: Option<Look> = Some(Look::hollow(Colour::BLACK, Marker::Star, Dash::Dotted));
    type Message = ();
    type Beacon = ();

    fn abilities(_: &Setup) -> Abilities {
        Abilities::new().stores_nothing()
    }

    fn new(_: &mut Setup) -> Self {
        Self
    }

    fn on_reply(&self, _: &mut Node<Self>, _: Reply) {}
}
