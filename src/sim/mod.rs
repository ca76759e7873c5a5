//! The discrete-event simulation of messages. It calls a scheme through [`Hooks`].

mod air;
mod beacons;
mod delivery;
mod engine;
mod envelope;
mod floods;
mod histogram;
mod hooks;
mod listings;
mod manet;
mod metrics;
mod needs;
mod queue;
mod request;
mod restraint;
mod tally;
mod tickets;
mod versions;
mod waiting;

pub use beacons::{ByRound, Heard, HeardLately};
pub use engine::{Log, run};
pub use envelope::CONTROL_BYTES;
pub use hooks::{Hooks, Mail};
pub use manet::{Finished, Manet};
pub use metrics::{Better, Measure, Metric, Metrics, QUANTILES, WINDOW_METRICS};
pub use needs::{BeaconPlan, ListingPlan, Needs, ReplyRoute};
pub use queue::Queue;
pub use request::{Ending, Outcome, Reply, Request};
