//! The best that any scheme could expect in a world. docs/bound.md has the argument and its limits.
//!
//! A request is independent of what the caches hold. So its chance of an answer within h hops is at
//! most that of the items owned there, plus that of the likeliest others that fit into the caches there.

mod knapsack;
mod prospects;
mod sampling;

use crate::cache::{Caches, Evictor};
use crate::look::{Colour, Dash, Look, Marker};
use crate::observer::{MaybeObserver, Metric, Metrics, QUANTILES, WINDOW_METRICS};
use crate::problem::Problem;
use crate::scenario::{Mobility, Routing, Scenario};
use crate::scheme::Abilities;
use crate::sim::Finished;
use crate::world::World;
use crate::{Entry, Fingerprint, SchemeCode};
use prospects::Prospect;
use serde::Serialize;

/// Its value of `scheme.name`.
pub const NAME: &str = "bound";
/// The marker shows only where a value has no line to lie on.
pub const LOOK: Look = Look::hollow(Colour::GREY, Marker::Plus, Dash::Solid);

pub fn entry() -> Entry {
    let about = "No scheme: the best hits, accessibility and hops that any scheme could expect";
    Entry {
        title: "Bound".to_owned(),
        look: Some(LOOK),
        fingerprint: Fingerprint::Text(String::new()),
        ..Entry::new(NAME, about, Bound)
    }
}

/// All that it reads of a scenario. Points that agree in this share their runs.
pub fn parameters(scenario: &Scenario) -> impl Serialize {
    let caches = (scenario.cache_bytes, &scenario.class_cache_bytes);
    (NAME, &scenario.setting, scenario.warmup, scenario.window, caches, buffers_requests(scenario))
}

/// AODV and DSDV keep a request until they have a route, which may come to exist only later.
fn buffers_requests(scenario: &Scenario) -> bool {
    scenario.radio.routing != Routing::Shortest
}

struct Bound;

impl SchemeCode for Bound {
    fn abilities(&self, _: &Scenario) -> Option<Abilities> {
        None
    }

    fn check(&self, scenario: &Scenario) -> Result<(), Problem> {
        let (reason, fix) = if scenario.setting.demand.is_none() {
            ("the requests of a file need not be independent", "remove requests.file")
        } else if scenario.setting.data.frames > 1 {
            ("a stream's next frame can be foreseen", "remove data.frames")
        } else if scenario.waits_for_links {
            ("a request that waits meets more caches", "write requests.no_path = \"fail\"")
        } else if scenario.retries > 0 {
            ("a request that is repeated meets more caches", "remove requests.retries")
        } else {
            return Ok(());
        };
        Err(Problem::new(format!(
            "`{NAME}` is no bound here, since {reason}; {fix}, or leave `{NAME}` out"
        )))
    }

    fn caveat(&self, scenario: &Scenario) -> Option<String> {
        let is_still =
            scenario.setting.mobility == Mobility::Static && scenario.setting.churn.is_none();
        (buffers_requests(scenario) && !is_still).then(|| {
            "AODV and DSDV keep a request until a route appears, so where links change it has only \
             local_hit_ratio; for the other metrics, write network.routing = \"shortest\""
                .to_owned()
        })
    }

    fn simulate(
        &self,
        scenario: &Scenario,
        world: &World,
        evictor: Box<dyn Evictor>,
        _: MaybeObserver,
    ) -> Finished {
        let totals = sampling::totals(scenario, world);
        let is_only_local = buffers_requests(scenario) && world.links_change();
        let of = |metric: Metric, sum: &Prospect| {
            let is_bounded = !is_only_local || metric == Metric::LocalHitRatio;
            if is_bounded { value(metric, sum) } else { f64::NAN }
        };
        let mut windows = Vec::new();
        for sum in &totals.windows {
            windows.push(WINDOW_METRICS.map(|metric| of(metric, sum)));
        }
        let metrics = Metrics {
            values: std::array::from_fn(|index| of(Metric::ALL[index], &totals.measured)),
            latency_quantiles: [f32::NAN; QUANTILES],
            own: Vec::new(),
            windows,
        };
        let caches = Caches::new(scenario, evictor, world.seed());
        Finished { metrics, caches, joules_by_node: Vec::new() }
    }
}

fn value(metric: Metric, sum: &Prospect) -> f64 {
    let (part, whole) = match metric {
        Metric::LocalHitRatio => (sum.local_hits, sum.requests),
        Metric::GroupHitRatio => (sum.group_hits, sum.requests),
        Metric::HitRatio => (sum.hits, sum.requests),
        Metric::Accessibility => (sum.answers, sum.requests),
        Metric::Hops => (sum.hops, sum.answers),
        _ => return f64::NAN,
    };
    if whole > 0.0 { part / whole } else { f64::NAN }
}
