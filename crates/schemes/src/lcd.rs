//! Leave a copy down.

use hopsweep::scheme::*;

/// The tag of a reply that has passed a cache.
const COPIED: u32 = 1;

pub(crate) struct LeaveCopyDown;

impl Scheme for LeaveCopyDown {
    const NAME: &str = "lcd";
    const TITLE: &str = "LCD";
    const ABOUT: &str = "Leave a copy down: only the first cache after the answering node stores";
    const LOOK: Option<Look> = Some(Look::hollow(Colour::PINK, Marker::Left, Dash::DashDotDot));
    type Message = ();
    type Beacon = ();

    fn new(_: &mut Setup) -> Self {
        Self
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if reply.tag() != COPIED && node.capacity() >= reply.copy().size() {
            node.store(reply.copy());
            node.retag_reply(COPIED);
        }
    }
}
