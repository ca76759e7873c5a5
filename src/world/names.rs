//! Numbers for the nodes and items that a file names with words.

use std::collections::BTreeSet;

/// No scenario has more items or nodes, so a larger number in a name is not an index.
const LARGEST_INDEX: u64 = 10_000_000;

/// A name cut around its last run of digits.
fn split(name: &str) -> (&str, Option<u64>, &str) {
    let up_to_digits = name.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    let stem = up_to_digits.trim_end_matches(|letter: char| letter.is_ascii_digit());
    match up_to_digits[stem.len()..].parse() {
        Ok(number) => (stem, Some(number), &name[up_to_digits.len()..]),
        Err(_) => (name, None, ""),
    }
}

/// The number of each of these distinct names, whatever their order.
///
/// Names that their own numbers tell apart (`n3`, `node_3`; `p0`, `c1`) keep those. Others are
/// numbered from 0 in alphabetical order, with `a2` before `a10`.
pub fn numbers(names: &[&str]) -> Vec<u32> {
    let parts: Vec<_> = names.iter().map(|name| split(name)).collect();
    let index = |number: Option<u64>| number.filter(|&number| number < LARGEST_INDEX);
    let own: Option<Vec<u32>> = parts.iter().map(|part| Some(index(part.1)? as u32)).collect();
    if let Some(own) = own {
        let one_pattern = parts.windows(2).all(|pair| {
            pair[0].0.eq_ignore_ascii_case(pair[1].0) && pair[0].2.eq_ignore_ascii_case(pair[1].2)
        });
        let words_then_numbers =
            parts.iter().all(|part| part.2.is_empty() && !part.0.contains(char::is_numeric));
        let distinct = own.iter().collect::<BTreeSet<_>>().len() == own.len();
        if one_pattern || (words_then_numbers && distinct) {
            return own;
        }
    }
    let mut order: Vec<usize> = (0..names.len()).collect();
    order.sort_by_key(|&name| (parts[name], names[name]));
    let mut ranks = vec![0; names.len()];
    for (rank, name) in (0..).zip(order) {
        ranks[name] = rank;
    }
    ranks
}

#[cfg(test)]
mod tests {
    use super::numbers;

    #[test]
    fn names_keep_their_own_numbers_where_those_tell_them_apart() {
        assert_eq!(numbers(&["n7", "n3", "N03"]), [7, 3, 3]);
        assert_eq!(numbers(&["p0", "car2", "p1"]), [0, 2, 1]);
        assert_eq!(numbers(&["$node_(12)", "$node_(4)"]), [12, 4]);
    }

    #[test]
    fn other_names_are_numbered_in_alphabetical_order() {
        assert_eq!(numbers(&["bob", "alice", "carol"]), [1, 0, 2]);
        assert_eq!(numbers(&["a10", "b2", "a2"]), [1, 2, 0]);
        assert_eq!(numbers(&["v99000000001", "v99000000000"]), [1, 0]);
    }
}
