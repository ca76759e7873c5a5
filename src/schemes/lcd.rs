//! Leave a copy down.

use hopsweep::scheme::*;

pub(crate) struct LeaveCopyDown;

impl Scheme for LeaveCopyDown {
    const NAME: &str = "lcd";
    const TITLE: &str = "LCD";
    const ABOUT: &str = "Leave a copy down: only the first node after the answering one stores";
    const LOOK: Option<Look> = Some(Look::hollow(Colour::PINK, Marker::Left, Dash::DashDotDot));
    type Message = ();
    type Beacon = ();

    fn new(_: &mut Setup) -> Self {
        Self
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if reply.hops() == 1 {
            node.store(reply.copy());
        }
    }
}
