//! The ids in a table of positions or contacts.

use crate::names;
use crate::table::Column;
use hopsweep_sim::problem::quoted;

/// `2.0` is 2. The three zeros of `2.000` may be a thousand.
fn without_zeros(id: &str) -> Option<&str> {
    let (whole, zeros) = id.split_once(['.', ',']).unwrap_or((id, ""));
    let is_whole = whole.parse::<i64>().is_ok() && zeros.bytes().all(|digit| digit == b'0');
    (is_whole && zeros.len() != 3).then_some(whole)
}

/// What gives each cell's id. Data frames write whole numbers as `2.0`, while SUMO's flows have `2.0` and `2.1`.
pub(super) fn spelling(columns: &[&Column]) -> fn(&str) -> &str {
    let mut cells = columns.iter().flat_map(|column| column.cells());
    if cells.all(|(_, id)| id.is_empty() || without_zeros(id).is_some()) {
        |id| without_zeros(id).unwrap_or(id)
    } else {
        |id| id
    }
}

pub(super) fn warnings(ids: &[String]) -> Vec<String> {
    let mut warnings = Vec::new();
    let is_negative = |id: &&String| crate::table::decimal(id, '.').is_some_and(|id| id < 0.0);
    let markers = Vec::from_iter(ids.iter().filter(is_negative).take(3).map(|id| quoted(id)));
    if !markers.is_empty() {
        warnings.push(format!(
            "a negative id such as {} often marks an empty scan or a foreign device, and is run as a node; \
             remove its rows",
            markers.join(" or ")
        ));
    }
    if let Some([one, other]) = names::twins(ids.iter().map(String::as_str)) {
        warnings.push(format!(
            "the ids {} and {} differ only in letter case, and are run as two nodes; spell each node in one way",
            quoted(one),
            quoted(other)
        ));
    }
    warnings
}
