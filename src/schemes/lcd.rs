use crate::sim::{Net, Reply, Scheme, Setup};

pub struct LeaveCopyDown;

impl Scheme for LeaveCopyDown {
    const NAME: &str = "lcd";
    const ABOUT: &str = "Leave a copy down: only the first node after the answering one stores";
    type Message = ();

    fn new(_: &mut Setup) -> Self {
        Self
    }

    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        if reply.hops == 1 {
            net.store(reply.node, reply.copy);
        }
    }
}
