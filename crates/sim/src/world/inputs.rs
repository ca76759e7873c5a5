//! What a world takes from files, and whether it fits the scenario.

use super::ids::{ChurnEvent, Contact, LoggedRequest, PlacedCopy};
use super::paths::Trace;
use crate::problem::Problem;
use crate::scenario::Setting;
use std::sync::Arc;

/// The contents of `mobility.file`, `requests.file` and `cache.preload_file`.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    pub trace: Option<Arc<Trace>>,
    /// The time in `trace` and `contacts` at which the run starts, so that all starts share one copy.
    pub start: f64,
    /// When the trace's nodes enter and leave, sorted by time. One that enters late leaves at time 0.
    pub presence: Option<Arc<Vec<(f64, ChurnEvent)>>>,
    /// The links of a contact trace, sorted by their start.
    pub contacts: Option<Arc<Vec<Contact>>>,
    /// Sorted by time.
    pub requests: Option<Arc<Vec<LoggedRequest>>>,
    /// In the file's order.
    pub preload: Option<Arc<Vec<PlacedCopy>>>,
}

impl Inputs {
    /// How many of the network's nodes are there at once, at most.
    pub fn most_present(&self, setting: &Setting) -> u32 {
        let Some(changes) = &self.presence else { return setting.nodes };
        let mut present = setting.nodes;
        let mut most = 1;
        for &(time, change) in changes.iter().take_while(|(time, _)| *time < setting.duration) {
            if time > 0.0 {
                most = most.max(present);
            }
            match change {
                ChurnEvent::Leaves(node) if node < setting.network_nodes => present -= 1,
                ChurnEvent::Returns(node) if node < setting.network_nodes => present += 1,
                _ => {}
            }
        }
        most.max(present)
    }

    /// Checks that the files fit the scenario.
    pub fn check(&self, setting: &Setting) -> Result<(), Problem> {
        if self.presence.is_some() && setting.churn.is_some() {
            let message = "the movement file says when nodes leave; \
                           set this key to 0, or mobility.presence = \"always\"";
            return Err(Problem::of_key("churn.nodes", message));
        }
        match &self.requests {
            Some(requests) => self.check_requests(requests, setting),
            None => Ok(()),
        }
    }

    /// They must name only nodes and items that exist, and begin in time.
    fn check_requests(&self, requests: &[LoggedRequest], setting: &Setting) -> Result<(), Problem> {
        let refuse = |message: String| Err(Problem::of_key("requests.file", message));
        if let Some(request) = requests.iter().max_by_key(|request| request.node)
            && request.node >= setting.network_nodes
        {
            let raise = match &self.trace {
                Some(trace) if request.node as usize >= trace.paths.len() => {
                    "use the movement file's ids".to_owned()
                }
                _ if request.node >= 100_000 => "number them from 0".to_owned(),
                _ => format!("raise network.nodes to {}", request.node + 1),
            };
            return refuse(format!(
                "the request at {} s names node {}, but the nodes are numbered 0 to {}; \
                 {raise}, or set requests.fold = true to deal its users out to the nodes",
                request.time,
                request.node,
                setting.network_nodes - 1
            ));
        }
        if let Some(request) = requests.iter().max_by_key(|request| request.item)
            && request.item >= setting.data.contents
        {
            let fix = if request.item >= 10_000_000 {
                "set requests.fold = true to have them numbered from 0".to_owned()
            } else {
                format!("raise data.items to {}", request.item + 1)
            };
            return refuse(format!(
                "the request at {} s names item {}, but the items are numbered 0 to {}; {fix}",
                request.time,
                request.item,
                setting.data.contents - 1
            ));
        }
        match requests.first() {
            Some(first) if first.time >= setting.duration => refuse(format!(
                "its first request is at {} s, but the run ends at {} s; \
                 count times from the start of the run, or raise time.duration",
                first.time, setting.duration
            )),
            _ => Ok(()),
        }
    }
}
