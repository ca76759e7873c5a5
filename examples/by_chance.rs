//! A scheme of your own, with the whole command line:
//!
//!     cargo run --release --example by_chance -- run examples/by_chance.toml

use hopsweep::scheme::*;

const STORED: OwnMetric = OwnMetric::per_request("stored", "Copies that relays store per request");

/// What all nodes have in common. It does not change during a run.
pub struct ByChance {
    chance: f64,
    /// A count for each node and item. A node can reach only its own, and loses them when it leaves.
    requests_seen: ItemTable<u32>,
}

impl Scheme for ByChance {
    const NAME: &str = "by-chance";
    const ABOUT: &str = "A relay stores with a chance for each request that it has seen";
    // Experiment files set and sweep an option as `scheme.<NAME>.<option>`.
    const OPTIONS: &[Key] =
        &[Key::share("chance", "10 %", "Chance per request seen").label("Chance to store")];
    const METRICS: &[OwnMetric] = &[STORED];
    // Its nodes send no messages or beacons of their own.
    type Message = ();
    type Beacon = ();

    fn new(setup: &mut Setup) -> Self {
        Self { chance: setup.number("chance"), requests_seen: setup.table() }
    }

    // Called at the requester, and then at each node on the request's way.
    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        if !node.try_answer(request) {
            let seen = self.requests_seen.get(node, request.item());
            self.requests_seen.set(node, request.item(), seen + 1);
            node.forward(request);
        }
    }

    // Called at each node on the reply's way back, the requester last.
    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        let seen = self.requests_seen.get(node, reply.item());
        if reply.at_requester() {
            node.store(reply.copy());
        } else if node.random() < self.chance * f64::from(seen) && node.store(reply.copy()) {
            self.requests_seen.set(node, reply.item(), 0);
            node.record(STORED, 1.0);
        }
    }
}

fn main() -> std::process::ExitCode {
    hopsweep::Hopsweep::new().with_scheme::<ByChance>().main()
}

#[cfg(test)]
mod tests {
    use super::ByChance;
    use hopsweep::testing::{Network, check_scheme};

    #[test]
    fn the_chance_decides_whether_relays_store() {
        // A chain in which node 0 is the server. At 1 s, node 3 asks for item 7.
        let network = Network::drawn("0 1 2 3").request(1.0, 3, 7);
        let never = network.clone().set("scheme.by-chance.chance", 0);
        assert_eq!(never.run_scheme::<ByChance>().holders(7), [3]);
        let always = network.set("scheme.by-chance.chance", 1);
        assert_eq!(always.run_scheme::<ByChance>().holders(7), [1, 2, 3]);
    }

    #[test]
    fn it_has_the_properties_of_every_scheme() {
        check_scheme::<ByChance>();
    }
}
