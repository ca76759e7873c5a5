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
mod redundancy;
mod request;
mod restraint;
mod tally;
mod tickets;
mod versions;
mod waiting;

pub(crate) use beacons::{ByRound, Heard, HeardLately};
pub(crate) use engine::{Log, run};
pub(crate) use envelope::CONTROL_BYTES;
pub(crate) use hooks::{Hooks, Mail};
pub(crate) use manet::{Finished, Manet};
pub use metrics::{Better, Measure, Metric, Metrics, QUANTILES, WINDOW_METRICS};
pub use needs::ReplyRoute;
pub(crate) use needs::{BeaconPlan, ListingPlan, Needs};
pub use queue::Queue;
pub(crate) use request::Flags;
pub use request::{Ending, Outcome, Reply, Request};
