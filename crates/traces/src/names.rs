//! Numbers for the nodes and items that a file names with words.

use std::collections::{BTreeSet, HashMap};

/// No scenario has more items or nodes, so a larger number in a name is not an index.
const LARGEST_INDEX: u64 = 10_000_000;
/// How many of a name's numbers are tried, from its end.
const MOST_NUMBERS: usize = 6;

/// A name cut around a run of digits.
type Parts<'a> = (&'a str, Option<u64>, &'a str);

/// Cuts at the last run of digits but `skipped`.
fn split(name: &str, skipped: usize) -> Parts<'_> {
    let (mut stem, mut up_to_digits) = (name, name);
    for _ in 0..=skipped {
        up_to_digits = stem.trim_end_matches(|letter: char| !letter.is_ascii_digit());
        stem = up_to_digits.trim_end_matches(|letter: char| letter.is_ascii_digit());
    }
    match up_to_digits[stem.len()..].parse() {
        Ok(number) => (stem, Some(number), &name[up_to_digits.len()..]),
        Err(_) => (name, None, ""),
    }
}

/// The numbers in names that those numbers tell apart: `n3`, `n7`; `clip_3.mp4`, `clip_12.mp4`; `p0`, `c1`.
pub(crate) fn own_numbers(names: &[&str]) -> Option<Vec<u32>> {
    // One name alone does not show which of its numbers varies; that of `.mp4` is the least likely.
    let ends_in_type = |name: &str| {
        name.rsplit_once('.').is_some_and(|(stem, ending)| {
            split(stem, 0).1.is_some()
                && split(ending, 0).1.is_some()
                && ending.len() <= 4
                && ending.contains(char::is_alphabetic)
        })
    };
    let first = usize::from(matches!(names, [name] if ends_in_type(name)));
    for skipped in first..MOST_NUMBERS {
        let parts: Vec<Parts> = names.iter().map(|name| split(name, skipped)).collect();
        let index = |part: &Parts| {
            part.1.filter(|&number| number < LARGEST_INDEX).map(|number| number as u32)
        };
        let Some(own) = parts.iter().map(index).collect::<Option<Vec<u32>>>() else { continue };
        let one_pattern = parts.windows(2).all(|pair| {
            pair[0].0.eq_ignore_ascii_case(pair[1].0) && pair[0].2.eq_ignore_ascii_case(pair[1].2)
        });
        let words_then_numbers =
            parts.iter().all(|part| part.2.is_empty() && !part.0.contains(char::is_numeric));
        if one_pattern
            || (words_then_numbers && own.iter().collect::<BTreeSet<_>>().len() == own.len())
        {
            return Some(own);
        }
    }
    None
}

/// The number of each of these distinct names, whatever their order.
///
/// Names without [`own_numbers`] are numbered from 0 in alphabetical order, with `a2` before `a10`.
pub(crate) fn numbers(names: &[&str]) -> Vec<u32> {
    if let Some(own) = own_numbers(names) {
        return own;
    }
    let mut order: Vec<usize> = (0..names.len()).collect();
    order.sort_by_cached_key(|&name| (split(names[name], 0), names[name]));
    let mut ranks = vec![0; names.len()];
    for (rank, name) in (0..).zip(order) {
        ranks[name] = rank;
    }
    ranks
}

/// Two of these distinct names that differ only in letter case.
pub(crate) fn twins<'a>(names: impl IntoIterator<Item = &'a str>) -> Option<[&'a str; 2]> {
    let mut known = HashMap::new();
    names.into_iter().find_map(|name| Some([known.insert(name.to_lowercase(), name)?, name]))
}

#[cfg(test)]
mod tests {
    use super::numbers;

    #[test]
    fn names_keep_their_own_numbers_where_those_tell_them_apart() {
        assert_eq!(numbers(&["n7", "n3", "N03"]), [7, 3, 3]);
        assert_eq!(numbers(&["p0", "car2", "p1"]), [0, 2, 1]);
        assert_eq!(numbers(&["$node_(12)", "$node_(4)"]), [12, 4]);
        assert_eq!(numbers(&["clip_3.mp4", "clip_12.mp4"]), [3, 12]);
        assert_eq!(numbers(&["v2/9_720p.h264", "v2/5_720p.h264"]), [9, 5]);
        assert_eq!(numbers(&["clip_3.mp4"]), [3]);
    }

    #[test]
    fn other_names_are_numbered_in_alphabetical_order() {
        assert_eq!(numbers(&["bob", "alice", "carol"]), [1, 0, 2]);
        assert_eq!(numbers(&["a10", "b2", "a2"]), [1, 2, 0]);
        assert_eq!(numbers(&["v99000000001", "v99000000000"]), [1, 0]);
    }
}
