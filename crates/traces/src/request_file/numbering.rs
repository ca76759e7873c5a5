//! Which node and which item each id of a request file means.

use super::file::RequestFile;
use super::ids::{Ids, is_address};
use hopsweep_sim::problem::{Problem, quoted};
use hopsweep_sim::scenario::{LogOptions, NodeIds, Setting};
use std::collections::HashMap;

/// The number of each of a file's distinct ids.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Numbering {
    pub nodes: Vec<u32>,
    pub items: Vec<u32>,
}

impl Numbering {
    /// `movement` has the ids of the movement file's nodes, if there is such a file.
    pub fn new(
        file: &RequestFile,
        movement: Option<&[String]>,
        setting: &Setting,
        options: &LogOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Problem> {
        if options.fold {
            // A server asks nothing.
            let first = u32::from(setting.data.server);
            let deal = |rank: u32| first + rank % (setting.network_nodes - first);
            let nodes = file.nodes.ranks().into_iter().map(deal).collect();
            return Ok(Self { nodes, items: file.items.ranks() });
        }
        let nodes = match movement {
            None => within(&file.nodes, setting.network_nodes, "network.nodes", warnings),
            Some(_) if options.node_ids == Some(NodeIds::Index) => file.nodes.numbers.clone(),
            Some(ids) => {
                let is_required = options.node_ids == Some(NodeIds::Movement);
                match by_name(&file.nodes, ids, is_required, warnings)? {
                    Some(nodes) => nodes,
                    None => by_number(&file.nodes, ids, is_required, warnings)?,
                }
            }
        };
        Ok(Self {
            nodes,
            items: within(&file.items, setting.data.contents, "data.items", warnings),
        })
    }
}

/// Names keep their own numbers where those fit below `count`, and else are numbered from 0 if that does.
fn within(ids: &Ids, count: u32, key: &str, warnings: &mut Vec<String>) -> Vec<u32> {
    let Some(last) = ids.names.last() else { return ids.numbers.clone() };
    if ids.fit_below(count) || ids.count() > count {
        return ids.numbers.clone();
    }
    if !is_address(last) {
        warnings.push(format!(
            "the number in {} is beyond {key}, so these names are numbered from 0 in their order; \
             raise {key} to {} to keep their numbers, or set requests.fold = true",
            quoted(last),
            ids.numbers[ids.numbers.len() - 1] + 1
        ));
    }
    ids.ranks()
}

/// The nodes of the movement file that have these names. `None` where the ids are to be taken as numbers.
fn by_name(
    asking: &Ids,
    ids: &[String],
    is_required: bool,
    warnings: &mut Vec<String>,
) -> Result<Option<Vec<u32>>, Problem> {
    let exact: HashMap<&str, u32> = ids.iter().map(String::as_str).zip(0..).collect();
    let in_any_case: HashMap<String, u32> =
        ids.iter().map(|id| id.to_lowercase()).zip(0..).collect();
    let mut nodes = Vec::new();
    for name in &asking.names {
        let name = without_tcl(name);
        nodes.push(exact.get(name).or(in_any_case.get(&name.to_lowercase())).copied());
    }
    if nodes.is_empty() {
        return Ok(None);
    }
    let Some(stranger) = nodes.iter().position(Option::is_none) else {
        return Ok(nodes.into_iter().collect());
    };
    // Numeric ids can still be meant by the numbers in names such as `n3`.
    if nodes.iter().all(Option::is_none) && ids.iter().all(|id| id.parse::<u64>().is_ok()) {
        return Ok(None);
    }
    let unknown = format!("the movement file has no node {}", quoted(&asking.names[stranger]));
    if is_required || !asking.fit_below(ids.len() as u32) {
        let fix = "use its ids, or set requests.fold = true to deal the users out to the nodes";
        return Err(Problem::of_key("requests.file", format!("{unknown}; {fix}")));
    }
    warnings.push(format!(
        "{unknown}, so that is taken for node {}, counted from 0; \
         use the movement file's ids, or set requests.node_ids = \"index\"",
        asking.numbers[stranger]
    ));
    Ok(Some(nodes.iter().zip(&asking.numbers).map(|(node, &own)| node.unwrap_or(own)).collect()))
}

/// `$node_(3)` is `3`.
fn without_tcl(name: &str) -> &str {
    let Some(rest) = name.trim_start_matches('$').strip_prefix("node_(") else { return name };
    rest.strip_suffix(')').unwrap_or(name)
}

/// The numbers count the movement file's nodes from 0 if they can, and else are the numbers in its ids.
fn by_number(
    asking: &Ids,
    ids: &[String],
    is_required: bool,
    warnings: &mut Vec<String>,
) -> Result<Vec<u32>, Problem> {
    let id_numbers = crate::names::own_numbers(&Vec::from_iter(ids.iter().map(String::as_str)));
    let nodes: HashMap<u32, u32> = id_numbers.unwrap_or_default().into_iter().zip(0..).collect();
    let mut by_id = Vec::new();
    for number in &asking.numbers {
        match nodes.get(number) {
            Some(&node) => by_id.push(node),
            None if is_required => {
                let message = format!(
                    "the movement file has no node with the id {number}; use its ids, or remove this key"
                );
                return Err(Problem::of_key("requests.node_ids", message));
            }
            None => return Ok(asking.numbers.clone()),
        }
    }
    if is_required || !asking.fit_below(ids.len() as u32) {
        return Ok(by_id);
    }
    if by_id != asking.numbers {
        warnings.push(format!(
            "its nodes are taken as counted from 0, but they also fit the movement file's ids, which start at {}; \
             set requests.node_ids = \"index\" or \"movement\"",
            quoted(&ids[0])
        ));
    }
    Ok(asking.numbers.clone())
}
