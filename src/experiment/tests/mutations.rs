//! A mutation fuzzer: damaged files and flags are loaded or refused, and never panic.

use super::load_with;
use crate::experiment::Overrides;
use proptest::{prelude::*, sample::Index};

const ORIGINAL: &str = r#"title = "Müller’s"
seeds = { min = 2, max = 4, metric = "hops", precision = "5 %" }
time = { duration = "10 min", warmup = 60 }
quick = { seeds = 3, time.duration = "20 s" }
[network]
nodes = { value = 20, paper = "Table 1" }
[sweep.a]
scheme.name = ["zone", "lce"]
cache.size = { from = "10 kB", to = "30 kB", step = "10 kB", assumed = "why" }
data.items = [10, 20, 30]
zip = ["cache.size", "data.items"]
exclude = [{ scheme.name = "lce", data.items = 20 }]
[sweep.b]
quick.mobility.max_speed = ["36 km/h"]
variant = [{ label = "x", scheme.name = "zone", scheme.zone.wait = "5 ms" }, { label = "y" }]
[[figure]]
name = "f"
sweep = "b"
x = "variant"
y = "hit_ratio"
[[claim]]
id = "c"
statement = "s"
sweep = "b"
metric = "hops"
of = "x"
above = "y"
"#;

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "", "0", "-1", "2", "0.5", "1e-28", "7e28", "1e9999999999", "1e-2147483648", "79228162514264337593543950335", "nan",
    "0x7f", "1979-05-27", "true", "[]", "[[]]", "{}", "[{}]", "[1, 2]", "\"\"", "\"none\"", "\"3 items\"", "\"é\"",
    "\"zone\"", "\"variant\"", "\"time.duration\"", "\"", "'", "“", "\\", "\n", "\r", "\t", "\0", "\u{200b}", "漢", "#",
    "[", "]", "{", "}", ",", ".", "=", "variant", "label", "zip", "exclude", "quick", "seeds", "sweep", "value", "step", "factor", "from",
    "time.duration", "time.warmup", "scheme.name", "cache.size", "data.items", "mobility.file", "churn.nodes", "x",
];

/// Words, quoted texts and single signs.
fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '"' => rest[1..].find('"').map_or(1, |end| end + 2),
            _ => rest.find(|c: char| !c.is_alphanumeric() && !"._".contains(c)).unwrap_or(0),
        };
        let (token, after) = rest.split_at(length.max(first.len_utf8()));
        tokens.push(token);
        rest = after;
    }
    tokens
}

proptest! {
    #![proptest_config(crate::seeded::cases(1500))]

    #[test]
    fn a_damaged_file_has_points_or_a_message(
        edits in prop::collection::vec((any::<Index>(), any::<Index>(), 0..5u8), 0..4),
        flags in prop::collection::vec(any::<[Index; 3]>(), 0..2),
        quick: bool,
    ) {
        let mut words = tokens(ORIGINAL);
        for (place, piece, how) in edits {
            let solid: Vec<usize> = (0..words.len()).filter(|&at| how == 4 || words[at].len() > 1).collect();
            let place = *place.get(&solid);
            match how {
                0 => words[place] = words[*piece.get(&solid)],
                1 => words.insert(place, *piece.get(PIECES)),
                _ => words[place] = *piece.get(PIECES),
            }
        }
        let keys = &PIECES[PIECES.len() - 8..];
        let flag = |[key, a, b]: &[Index; 3]| format!("{}={}{}", key.get(keys), a.get(PIECES), b.get(&["", "", ",3"]));
        let overrides = Overrides { set: flags.iter().map(flag).collect(), quick, ..Overrides::default() };
        match load_with(&words.concat(), &overrides) {
            Ok(experiment) => prop_assert!(experiment.sweeps.iter().all(|sweep| !sweep.points.is_empty())),
            Err(error) => prop_assert!(error.to_string().starts_with("test.toml:"), "{}", error),
        }
    }
}

#[test]
fn the_original_is_valid() {
    assert_eq!(tokens(ORIGINAL).concat(), ORIGINAL);
    assert_eq!(super::load(ORIGINAL).unwrap().sweeps[0].points.len(), 5);
}
