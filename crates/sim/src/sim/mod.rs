//! The discrete-event simulation of messages. It calls a scheme through [`Hooks`].
//!
//! `#[inline(always)]` marks the way of a request, a reply and a look into a listing. Together they gain 19 %.

mod avoided;
mod beacons;
mod behaviours;
mod consistency;
mod delivery;
mod engine;
mod envelope;
mod hooks;
mod mail;
mod manet;
mod needs;
mod request;
mod sensors;
mod tickets;
mod transport;
mod waiting;

pub use crate::observer::{Better, Measure, Metric, Metrics, QUANTILES, WINDOW_METRICS};
pub use crate::observer::{Ending, Outcome};
pub(crate) use beacons::{ByRound, Heard, HeardLately};
pub(crate) use engine::run;
pub(crate) use hooks::Hooks;
pub(crate) use mail::Mail;
pub use manet::Finished;
pub(crate) use manet::Manet;
pub(crate) use needs::{BeaconPlan, ListingPlan};
pub use needs::{Needs, ReplyRoute};
pub(crate) use request::{CONTROL_BYTES, Flags};
pub use request::{Reply, Request};
pub use transport::Queue;
