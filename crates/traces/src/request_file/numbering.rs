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
        let of_movement = match movement {
            Some(ids) if options.node_ids != Some(NodeIds::Index) => by_movement(
                &file.nodes,
                ids,
                options.node_ids == Some(NodeIds::Movement),
                warnings,
            )?,
            _ => None,
        };
        let nodes = match of_movement {
            Some(nodes) => nodes,
            None if movement.is_some() => file.nodes.numbers.clone(),
            None => within(&file.nodes, setting.network_nodes, "network.nodes", warnings),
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

/// `None` where the ids are to be taken as numbers from 0.
fn by_movement(
    asking: &Ids,
    ids: &[String],
    is_required: bool,
    warnings: &mut Vec<String>,
) -> Result<Option<Vec<u32>>, Problem> {
    let exact: HashMap<&str, u32> = ids.iter().map(String::as_str).zip(0..).collect();
    let in_any_case: HashMap<String, u32> =
        ids.iter().map(|id| id.to_lowercase()).zip(0..).collect();
    let named = |name: &String| {
        let tcl = name
            .trim_start_matches('$')
            .strip_prefix("node_(")
            .and_then(|rest| rest.strip_suffix(')'));
        let name = tcl.unwrap_or(name);
        exact.get(name).or_else(|| in_any_case.get(&name.to_lowercase())).copied()
    };
    let fits_as_index = asking.fit_below(ids.len() as u32);
    let by_name: Vec<Option<u32>> = asking.names.iter().map(named).collect();
    if let Some(stranger) = by_name.iter().position(Option::is_none) {
        // Numeric ids can still be meant by the numbers in names such as `n3`.
        let has_named_nodes = ids.iter().any(|id| id.parse::<u64>().is_err());
        if has_named_nodes || by_name.iter().any(Option::is_some) {
            let unknown =
                format!("the movement file has no node {}", quoted(&asking.names[stranger]));
            if is_required || !fits_as_index {
                let fix =
                    "use its ids, or set requests.fold = true to deal the users out to the nodes";
                return Err(Problem::of_key("requests.file", format!("{unknown}; {fix}")));
            }
            warnings.push(format!(
                "{unknown}, so that is taken for node {}, counted from 0; \
                 use the movement file's ids, or set requests.node_ids = \"index\"",
                asking.numbers[stranger]
            ));
            let numbers = by_name.iter().zip(&asking.numbers);
            return Ok(Some(numbers.map(|(named, &own)| named.unwrap_or(own)).collect()));
        }
    } else if !by_name.is_empty() {
        return Ok(by_name.into_iter().collect());
    }

    let id_numbers = crate::names::own_numbers(&Vec::from_iter(ids.iter().map(String::as_str)));
    let nodes: HashMap<u32, u32> = id_numbers.unwrap_or_default().into_iter().zip(0..).collect();
    let by_number: Option<Vec<u32>> =
        asking.numbers.iter().map(|number| nodes.get(number).copied()).collect();
    match by_number {
        None if is_required => {
            let stranger = asking.numbers.iter().find(|number| !nodes.contains_key(number));
            let message = format!(
                "the movement file has no node with the id {}; use its ids, or remove this key",
                stranger.unwrap_or(&0)
            );
            Err(Problem::of_key("requests.node_ids", message))
        }
        Some(by_number) if is_required || !fits_as_index => Ok(Some(by_number)),
        Some(by_number) if by_number != asking.numbers => {
            warnings.push(format!(
                "its nodes are taken as counted from 0, but they also fit the movement file's ids, which start at {}; \
                 set requests.node_ids = \"index\" or \"movement\"",
                quoted(&ids[0])
            ));
            Ok(None)
        }
        _ => Ok(None),
    }
}
