//! Nodes and items, and the plain events that name them.

use super::time::Time;

/// A node's number, from 0.
pub type NodeId = u32;
/// An item's number, from 0.
pub type ItemId = u32;

/// A request for a content, as a row of a request file has it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LoggedRequest {
    pub time: f64,
    pub node: NodeId,
    /// With `data.frames`, the content that is played.
    pub item: u32,
}

/// A row of a preload file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlacedCopy {
    pub node: NodeId,
    pub item: ItemId,
    pub line: usize,
}

/// One request for one item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Issue {
    pub time: Time,
    pub node: NodeId,
    pub item: ItemId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChurnEvent {
    Leaves(NodeId),
    Returns(NodeId),
}

impl ChurnEvent {
    pub(super) fn node(&self) -> NodeId {
        let (Self::Leaves(node) | Self::Returns(node)) = *self;
        node
    }
}

/// Two nodes are linked from `start` until just before `end`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contact {
    pub start: f64,
    pub end: f64,
    /// The lower number first.
    pub nodes: (NodeId, NodeId),
}
