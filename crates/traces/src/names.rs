//! Numbers for the nodes and items that a file names with words.

use std::collections::{BTreeSet, HashMap};

/// No scenario has more items or nodes, so a larger number in a name is not an index.
const LARGEST_INDEX: u64 = 10_000_000;
/// How many of a name's numbers are tried, from its end.
const MOST_NUMBERS: usize = 6;

/// A name cut around a run of digits.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Parts<'a> {
    stem: &'a str,
    number: Option<u64>,
    ending: &'a str,
}

/// Cuts at the last run of digits but `skipped`.
fn split(name: &str, skipped: usize) -> Parts<'_> {
    let mut stem = name;
    let mut up_to_digits = name;
    for _ in 0..=skipped {
        up_to_digits = stem.trim_end_matches(|letter: char| !letter.is_ascii_digit());
        stem = up_to_digits.trim_end_matches(|letter: char| letter.is_ascii_digit());
    }
    match up_to_digits[stem.len()..].parse() {
        Ok(number) => Parts { stem, number: Some(number), ending: &name[up_to_digits.len()..] },
        Err(_) => Parts { stem: name, number: None, ending: "" },
    }
}

impl Parts<'_> {
    fn index(&self) -> Option<u32> {
        let number = self.number?;
        (number < LARGEST_INDEX).then_some(number as u32)
    }

    fn has_pattern_of(&self, other: &Self) -> bool {
        self.stem.eq_ignore_ascii_case(other.stem) && self.ending.eq_ignore_ascii_case(other.ending)
    }

    fn is_word_then_number(&self) -> bool {
        self.ending.is_empty() && !self.stem.contains(char::is_numeric)
    }
}

/// Such as `clip_3.mp4`.
fn has_number_before_file_type(name: &str) -> bool {
    let Some((stem, ending)) = name.rsplit_once('.') else { return false };
    split(stem, 0).number.is_some()
        && split(ending, 0).number.is_some()
        && ending.len() <= 4
        && ending.contains(char::is_alphabetic)
}

/// The numbers in names that those numbers tell apart: `n3`, `n7`; `clip_3.mp4`, `clip_12.mp4`; `p0`, `c1`.
pub(crate) fn own_numbers(names: &[&str]) -> Option<Vec<u32>> {
    // One name alone does not show which of its numbers varies; that of `.mp4` is the least likely.
    let first = usize::from(matches!(names, [name] if has_number_before_file_type(name)));
    for skipped in first..MOST_NUMBERS {
        let parts: Vec<Parts> = names.iter().map(|name| split(name, skipped)).collect();
        let Some(own) = parts.iter().map(Parts::index).collect::<Option<Vec<u32>>>() else {
            continue;
        };
        if parts.iter().all(|part| part.has_pattern_of(&parts[0])) {
            return Some(own);
        }
        if parts.iter().all(Parts::is_word_then_number)
            && BTreeSet::from_iter(&own).len() == own.len()
        {
            return Some(own);
        }
    }
    None
}

/// These distinct names with their [`numbers`], in the order of those.
pub(crate) fn in_order<'a>(names: &[&'a str]) -> Vec<(u32, &'a str)> {
    let mut numbered = Vec::from_iter(numbers(names).into_iter().zip(names.iter().copied()));
    numbered.sort_unstable();
    numbered
}

/// The number of each of these distinct names, whatever their order.
///
/// Names without [`own_numbers`] are numbered from 0 in alphabetical order, with `a2` before `a10`.
fn numbers(names: &[&str]) -> Vec<u32> {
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
    for name in names {
        if let Some(twin) = known.insert(name.to_lowercase(), name) {
            return Some([twin, name]);
        }
    }
    None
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
