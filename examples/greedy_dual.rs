//! A replacement policy of your own:
//!
//!     cargo run --release --example greedy_dual -- run examples/greedy_dual.toml

use hopsweep::Hopsweep;
use hopsweep::policy::{Cache, Cached, Options, Policy};
use std::process::ExitCode;

/// GreedyDual-Size, with the hops to the owner as the cost of a miss.
#[derive(Clone)]
struct GreedyDual {
    /// The priority of the last victim. It rises, so that copies that go unused fall behind.
    inflation: f32,
}

impl Policy for GreedyDual {
    const NAME: &str = "greedy-dual";
    const ABOUT: &str = "The lowest hops per byte, aged by the evictions since its last use";
    const WATCHES_USES: bool = true;

    fn new(_: &Options) -> Self {
        Self { inflation: 0.0 }
    }

    fn on_use(&mut self, cache: &mut Cache, copy: Cached) {
        cache.set_mark(copy, self.inflation + copy.hops_from_owner as f32 / copy.size as f32);
    }

    fn victim(&mut self, cache: &mut Cache) -> Cached {
        let victim = cache.lowest(|copy| copy.mark.into());
        self.inflation = victim.mark;
        victim
    }
}

fn main() -> ExitCode {
    Hopsweep::new().with_policy::<GreedyDual>().main()
}
