use super::parts::contest::{Candidate, Contest};
use super::parts::demand::{self, Demand};
use crate::cache::Rank;
use crate::scenario::Key;
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::NodeId;

pub struct NaiveOverhear {
    demand: Demand,
    contest: Contest,
}

impl Scheme for NaiveOverhear {
    const NAME: &str = "naive-overhear";
    const ABOUT: &str =
        "Each node keeps the most requested of the items that it hears or overhears";
    const OPTIONS: &[Key] = &[demand::MEMORY];
    const USES_POLICY: bool = false;
    type Message = ();

    fn new(setup: &mut Setup) -> Self {
        setup.overhear();
        Self { demand: Demand::new(setup), contest: Contest::new(setup) }
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        self.demand.see(request.node, &request);
        if !net.try_answer(request) {
            net.forward(request);
        }
    }

    #[inline]
    fn on_overheard_request(&mut self, _: &mut Net<Self>, node: NodeId, request: Request) {
        self.demand.see(node, &request);
    }

    #[inline(always)]
    fn on_reply(&mut self, net: &mut Net<Self>, Reply { node, copy, .. }: Reply) {
        let worth = self.demand.of(node, copy.item);
        let candidate =
            Candidate { node, copy, rank: Rank::Primary, worth, period: self.demand.period() };
        self.contest.enter(net, candidate, |item, _| self.demand.of(node, item));
    }

    #[inline]
    fn on_overheard_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        self.on_reply(net, reply);
    }

    fn on_tick(&mut self, net: &mut Net<Self>) {
        self.demand.tick(net);
    }

    fn on_left(&mut self, _: &mut Net<Self>, node: NodeId) {
        self.demand.clear(node);
        self.contest.clear(node);
    }
}
