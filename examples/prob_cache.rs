//! A scheme of your own, with the whole command line:
//!
//!     cargo run --release --example prob_cache -- run examples/prob_cache.toml

use hopsweep::{Hopsweep, Key, Net, Reply, Request, Scheme, Setup, Table};
use std::process::ExitCode;

/// A relay stores a passing item by chance, and the more likely the more requests it has seen for it.
struct ProbCache {
    chance: f64,
    requests_seen: Table<u32>,
}

impl Scheme for ProbCache {
    const NAME: &str = "prob-cache";
    const ABOUT: &str = "A relay stores with a chance for each request that it has seen";
    const OPTIONS: &[Key] =
        &[Key::share("chance", "10 %", "Chance per request seen").label("Chance to store")];
    type Message = ();

    fn new(setup: &mut Setup) -> Self {
        Self { chance: setup.number("chance"), requests_seen: setup.table() }
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        if !net.try_answer(request) {
            let seen = self.requests_seen.get(request.node, request.item);
            self.requests_seen.set(request.node, request.item, seen + 1);
            net.forward(request);
        }
    }

    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        let seen = self.requests_seen.get(reply.node, reply.copy.item);
        if reply.at_requester() || net.random() < self.chance * f64::from(seen) {
            net.store(reply.node, reply.copy);
            self.requests_seen.set(reply.node, reply.copy.item, 0);
        }
    }

    fn on_left(&mut self, _: &mut Net<Self>, node: hopsweep::NodeId) {
        self.requests_seen.clear(node);
    }
}

fn main() -> ExitCode {
    Hopsweep::new().scheme::<ProbCache>().main()
}

#[cfg(test)]
mod tests {
    use super::ProbCache;
    use hopsweep::testing::{Network, check_properties};

    #[test]
    fn the_chance_decides_whether_relays_store() {
        let network = Network::drawn("0 1 2 3").request(1.0, 3, 7);
        assert_eq!(
            network.clone().set("scheme.prob-cache.chance", 0).run::<ProbCache>().holders(7),
            [3]
        );
        assert_eq!(
            network.set("scheme.prob-cache.chance", 1).run::<ProbCache>().holders(7),
            [1, 2, 3]
        );
    }

    #[test]
    fn it_has_the_properties_of_every_scheme() {
        check_properties::<ProbCache>();
    }
}
