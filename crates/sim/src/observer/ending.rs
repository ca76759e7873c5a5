//! How a request ends. `hopsweep` exports [`Outcome`] and [`Ending`], so what it should not export is a function.

use crate::world::{Issue, ItemId, NodeId, Time, seconds};

/// How a request ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Answered by the requester's cache.
    Local,
    /// Answered by a cache on the request's way.
    Path,
    /// Answered by a cache off that way.
    Adjacent,
    /// Answered by the owner.
    Source,
    /// Not answered in time.
    Failed,
}

/// As `requests.csv` has it.
pub fn outcome_name(outcome: Outcome) -> &'static str {
    ["local", "path", "adjacent", "source", "failed"][outcome as usize]
}

/// One request from its issue to its end.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ending {
    /// When it was issued, in seconds.
    pub time: f64,
    /// The requester.
    pub node: NodeId,
    /// What it wanted.
    pub item: ItemId,
    /// How it ended.
    pub outcome: Outcome,
    /// Who answered.
    pub answered_by: Option<NodeId>,
    /// How far the item travelled.
    pub hops: Option<u32>,
    /// Seconds to the answer.
    pub latency: Option<f64>,
    carried: u64,
}

/// Bytes times hops of the answer, fragment by fragment.
pub fn bytes_carried(ending: &Ending) -> u64 {
    ending.carried
}

/// Why a request was issued, which decides where it counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestKind {
    Measured,
    WarmUp,
    Prefetch,
}

#[derive(Clone, Copy)]
pub(crate) struct Answer {
    pub outcome: Outcome,
    pub by: NodeId,
    pub hops: u32,
    /// Bytes times hops, fragment by fragment.
    pub carried: u64,
    pub latency: Time,
    pub stale: bool,
    /// Seconds since its version was made; NaN where items never change. An `f32` fits in the padding.
    pub age: f32,
    pub second_hand: bool,
    pub from_group: bool,
}

/// All that is measured of one request.
pub(crate) struct RequestRecord {
    pub id: u32,
    pub issue: Issue,
    pub kind: RequestKind,
    pub owner_hops: Option<u32>,
    pub answer: Option<Answer>,
    pub stored_on_overhearing: Vec<NodeId>,
}

impl RequestRecord {
    pub(super) fn ending(&self) -> Ending {
        Ending {
            time: seconds(self.issue.time),
            node: self.issue.node,
            item: self.issue.item,
            outcome: self.answer.map_or(Outcome::Failed, |answer| answer.outcome),
            answered_by: self.answer.map(|answer| answer.by),
            hops: self.answer.map(|answer| answer.hops),
            latency: self.answer.map(|answer| seconds(answer.latency)),
            carried: self.answer.map_or(0, |answer| answer.carried),
        }
    }
}
