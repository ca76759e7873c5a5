//! The open requests that are watched under `requests.no_path = "wait"`.

use super::request::Request;
use std::collections::VecDeque;

pub(super) struct Waiting {
    /// Open requests that have had a path to the owner so far.
    pub under_way: Vec<Request>,
    /// By requester, as they were issued.
    pub stranded: Vec<VecDeque<Request>>,
}

impl Waiting {
    pub(super) fn new(nodes: u32) -> Box<Self> {
        let stranded = vec![VecDeque::new(); nodes as usize];
        Box::new(Self { under_way: Vec::new(), stranded })
    }
}
