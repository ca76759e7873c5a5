//! A sweep's `zip`: lists that step together, as one axis.

use super::document::Node;
use super::grid::Axis;
use super::values::Given;
use crate::problem::{Problem, unknown};

/// An axis for each list, but one for all lists of a zip, where the first of them stands.
pub(super) fn axes(lists: &[Given], zip: Option<&Node>) -> Result<Vec<Axis>, Problem> {
    let nodes = match zip {
        Some(zip) if zip.list().iter().all(|item| item.scalar().is_err()) => zip.list(),
        Some(zip) => std::slice::from_ref(zip),
        None => &[],
    };
    let mut zips: Vec<Vec<usize>> = Vec::new();
    for node in nodes {
        let taken = zips.concat();
        zips.push(members(node, lists, &taken)?);
    }
    let mut axes = Vec::new();
    for (index, given) in lists.iter().enumerate() {
        match zips.iter().find(|members| members.contains(&index)) {
            Some(members) if members[0] == index => axes.push(zipped(lists, members)),
            Some(_) => {}
            None => {
                given.refuse_repeats()?;
                axes.push(Axis::of(given));
            }
        }
    }
    Ok(axes)
}

/// The indices of the lists that one zip names, ascending. `taken` are those of earlier zips.
fn members(zip: &Node, lists: &[Given], taken: &[usize]) -> Result<Vec<usize>, Problem> {
    let keys: Vec<&str> = lists.iter().map(|given| &*given.key).collect();
    let mut members = Vec::new();
    for item in zip.list() {
        let name = item.text()?;
        let Some(member) = keys.iter().position(|key| key.eq_ignore_ascii_case(name)) else {
            return Err(item.problem(unknown("axis", name, &keys)));
        };
        if taken.contains(&member) || members.contains(&member) {
            return Err(item.problem(format!("`{name}` is zipped twice; remove one")));
        }
        members.push(member);
    }
    if members.len() < 2 {
        return Err(zip.problem("a zip names two or more axes of its sweep"));
    }
    let length = lists[members[0]].values.len();
    if members.iter().any(|&member| lists[member].values.len() != length) {
        let mut lengths = Vec::new();
        for &member in &members {
            lengths.push(format!("{} has {}", keys[member], lists[member].values.len()));
        }
        let message =
            format!("zipped axes need equally many values, but {}", lengths.join(" and "));
        return Err(zip.problem(message));
    }
    members.sort_unstable();
    Ok(members)
}

fn zipped(lists: &[Given], members: &[usize]) -> Axis {
    let mut rows = vec![Vec::new(); lists[members[0]].values.len()];
    for &member in members {
        for (row, value) in rows.iter_mut().zip(&lists[member].values) {
            row.push(value.clone());
        }
    }
    Axis { rows }
}
