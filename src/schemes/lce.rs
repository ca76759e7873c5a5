use crate::sim::{Net, Reply, Scheme, Setup};

pub struct LeaveCopyEverywhere;

impl Scheme for LeaveCopyEverywhere {
    const NAME: &str = "lce";
    const ABOUT: &str = "Leave a copy everywhere: every node on the reply's way stores";
    type Message = ();

    fn new(_: &mut Setup) -> Self {
        Self
    }

    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        net.store(reply.node, reply.copy);
    }
}
