//! The discrete-event simulation of messages, and the [`Scheme`] trait that it drives.

mod airtime;
mod delivery;
mod engine;
mod envelope;
mod floods;
mod hellos;
mod histogram;
mod meter;
mod metrics;
mod net;
mod packets;
mod queue;
mod request;
mod scheme;
mod tally;
mod tickets;
mod transport;

pub use airtime::FRAGMENT_BYTES;
pub use engine::{Finished, Log, simulate};
pub use envelope::CONTROL_BYTES;
pub use hellos::Heard;
pub use metrics::{Measure, Metric, Metrics, QUANTILES, WINDOW_METRICS};
pub use net::Net;
pub use queue::Queue;
pub use request::{Ending, Outcome, Reply, Request};
pub use scheme::{Scheme, Setup};
