//! Claims that repeat another under other settings, and take from it what they do not say.

use super::ClaimSpec;
use super::entry::FORMS;
use crate::experiment::document::{Node, Table};
use crate::problem::{Problem, unknown};

/// A claim's entry, with the fields that it inherits. `root` is the whole file.
pub(super) fn completed(entry: &Table, root: &Table) -> Result<Table, Problem> {
    let mut whole = entry.clone();
    let Some(node) = entry.get("repeats") else { return Ok(whole) };
    let main = repeated(node, root)?;
    entry.require("under", "\"csma with AODV\"")?;
    let form = FORMS.into_iter().find(|form| entry.get(form).is_some());
    for field in &main.fields {
        let name = field.name.to_lowercase();
        let is_replaced = match (name.as_str(), form) {
            ("by", Some(form)) => form == "independent_of",
            ("margin", Some(form)) => form != "independent_of",
            (name, form) => form.is_some() && FORMS.contains(&name),
        };
        if !is_replaced && entry.get(&name).is_none() {
            whole.fields.push(field.clone());
        }
    }
    Ok(whole)
}

fn id_of(entry: &Table) -> Option<&str> {
    entry.get("id")?.scalar().ok()
}

fn repeated<'a>(node: &Node, root: &'a Table) -> Result<&'a Table, Problem> {
    let wanted = node.scalar()?;
    let entries = || root.all("claim").flat_map(Node::list).flat_map(Node::table);
    let is_wanted =
        |entry: &&Table| id_of(entry).is_some_and(|id| id.to_lowercase() == wanted.to_lowercase());
    let Some(main) = entries().find(is_wanted) else {
        return Err(node.problem(unknown("claim", wanted, entries().filter_map(id_of))));
    };
    if main.get("repeats").is_some() {
        return Err(node.problem(format!("`{wanted}` is a repeat itself; name the main claim")));
    }
    Ok(main)
}

/// Puts each repeat beneath its main claim, and spells that one's id as it does.
pub(super) fn arrange(claims: Vec<ClaimSpec>) -> Vec<ClaimSpec> {
    let (mut arranged, repeats): (Vec<_>, Vec<_>) =
        claims.into_iter().partition(|claim| claim.repeats.is_none());
    for mut repeat in repeats {
        let wanted = repeat.repeats.as_deref().unwrap_or_default().to_lowercase();
        // Overrides may have left the main claim out.
        let mut place = arranged.len();
        if let Some(main) = arranged.iter().position(|claim| claim.id.to_lowercase() == wanted) {
            repeat.repeats = Some(arranged[main].id.clone());
            let is_sibling = |claim: &&ClaimSpec| claim.repeats == repeat.repeats;
            place = main + 1 + arranged[main + 1..].iter().take_while(is_sibling).count();
        }
        arranged.insert(place, repeat);
    }
    arranged
}
