//! The overhearing paper's baseline.

use hopsweep::parts::admission::{Admission, Candidate};
use hopsweep::parts::demand::{self, Demand};
use hopsweep::scheme::*;

pub(crate) struct NaiveOverhear {
    demand: Demand,
    admission: Admission,
}

impl Scheme for NaiveOverhear {
    const NAME: &str = "naive-overhear";
    const TITLE: &str = "Naive overhearing";
    const ABOUT: &str =
        "Each node keeps the most requested of the items that it hears or overhears";
    const OPTIONS: &[Key] = &[demand::MEMORY];
    const COST: Cost = Cost::times(4.0);
    const LOOK: Option<Look> = Some(Look::filled(Colour::ORANGE, Marker::Left, Dash::DashDot));
    type Message = ();
    type Beacon = ();

    fn abilities(_: &Setup) -> Abilities {
        Abilities::new().overhears().chooses_victims()
    }

    fn new(setup: &mut Setup) -> Self {
        Self { demand: Demand::new(setup), admission: Admission::new(setup) }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        self.demand.see(node, &request);
        if !node.try_answer(request) {
            node.forward(request);
        }
    }

    #[inline]
    fn on_overheard_request(&self, node: &mut Node<Self>, request: RequestHeader) {
        self.demand.see(node, &request);
    }

    // Every neighbour hears every reply, and a call for each would cost a tenth of the run.
    #[inline(always)]
    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        let worth = self.demand.of(node, reply.item());
        let period = self.demand.period(node);
        let candidate = Candidate { copy: reply.copy(), rank: Rank::Primary, worth, period };
        self.admission.offer(node, candidate, |node, item, _| self.demand.of(node, item));
    }

    #[inline(always)]
    fn on_overheard_reply(&self, node: &mut Node<Self>, reply: Reply) {
        self.on_reply(node, reply);
    }
}
