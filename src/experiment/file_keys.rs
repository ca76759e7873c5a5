//! Reads the scenario's keys from a table of an experiment file.

use super::Catalog;
use super::catalog::other_name;
use super::document::Table;
use super::values::{Assignment, Given};
use crate::problem::{Problem, unknown};

/// The table's other fields are `reserved`.
pub(super) fn read(
    catalog: &Catalog,
    table: &Table,
    reserved: &[&str],
) -> Result<Vec<Given>, Problem> {
    let is_leaf = |name: &str| reserved.contains(&name) || catalog.get(name).is_some();
    let mut keys: Vec<Given> = Vec::new();
    for leaf in table.leaves_until(&is_leaf) {
        if reserved.contains(&leaf.name.as_str()) {
            continue;
        }
        let column = match catalog.find(&leaf.name) {
            Ok(column) => column,
            Err(problem) => {
                let message = meant_as_field(catalog, &leaf.name, reserved);
                return Err(Problem::at(&leaf.span, message.unwrap_or(problem.message)));
            }
        };
        if keys.iter().any(|given| *given.key == column.name) {
            let message = format!("`{}` is given twice; remove one", column.name);
            return Err(Problem::at(&leaf.span, message));
        }
        keys.push(Given::read(catalog, &column, &leaf.node)?);
    }
    Ok(keys)
}

/// The message for a name that is no key, if it looks like a misspelt or misplaced reserved field.
fn meant_as_field(catalog: &Catalog, name: &str, reserved: &[&str]) -> Option<String> {
    let section = section_of(name);
    let distance = |field: &str| strsim::damerau_levenshtein(field, section);
    let is_section = catalog.keys.iter().any(|key| section_of(&key.name) == section);
    if let Some(nearest) = reserved.iter().min_by_key(|field| distance(field))
        && distance(nearest) <= 2
        && !is_section
        && other_name(name).is_none()
    {
        return Some(unknown("key", section, [nearest]));
    }
    let last = name.rsplit('.').next()?;
    if ["title", "description"].contains(&last) && reserved.contains(&last) {
        return Some(format!("`{last}` stands before the first [section] of the file"));
    }
    None
}

fn section_of(name: &str) -> &str {
    name.split('.').next().unwrap_or(name)
}

/// The values of keys that may not be lists. `fix` is the message for one that is.
pub(super) fn singles(keys: Vec<Given>, fix: &str) -> Result<Vec<Assignment>, Problem> {
    let mut values = Vec::new();
    for given in keys {
        if given.is_axis {
            return Err(given.values[0].at.problem(format!("{}: {fix}", given.key)));
        }
        values.extend(given.values);
    }
    Ok(values)
}
