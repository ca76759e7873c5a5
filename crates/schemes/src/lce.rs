//! Leave a copy everywhere.

use hopsweep::scheme::*;

pub(crate) struct LeaveCopyEverywhere;

impl Scheme for LeaveCopyEverywhere {
    const NAME: &str = "lce";
    const TITLE: &str = "LCE";
    const ABOUT: &str = "Leave a copy everywhere: every node on the reply's way stores";
    const LOOK: Option<Look> = Some(Look::hollow(Colour::OLIVE, Marker::Cross, Dash::LongDash));
    type Message = ();
    type Beacon = ();

    fn new(_: &mut Setup) -> Self {
        Self
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        node.store(reply.copy());
    }
}
