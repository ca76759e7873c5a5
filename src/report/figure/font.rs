//! The fonts that are compiled in, and the size of text in them.

use std::collections::BTreeSet;
use std::sync::LazyLock;
use ttf_parser::Face;

pub const FILES: [&[u8]; 2] = [
    include_bytes!("fonts/LiberationSans-Regular.ttf"),
    include_bytes!("fonts/DejaVuSans-symbols.ttf"),
];
/// Arial and Helvetica have the same metrics, so a viewer without our font lays the text out alike.
pub const FAMILIES: &str = "Liberation Sans,Arial,Helvetica,sans-serif";

/// Of all text, in points.
pub const SIZE: f64 = 8.0;
pub const LINE: f64 = 9.6;
/// The height of capitals and digits.
pub const CAP: f64 = 5.6;

static FACES: LazyLock<[Face<'static>; 2]> =
    LazyLock::new(|| FILES.map(|file| Face::parse(file, 0).expect("a font that is compiled in")));

fn advance(letter: char) -> Option<f64> {
    FACES.iter().find_map(|face| {
        let advance = face.glyph_hor_advance(face.glyph_index(letter)?)?;
        Some(f64::from(advance) / f64::from(face.units_per_em()) * SIZE)
    })
}

pub fn has(letter: char) -> bool {
    advance(letter).is_some()
}

/// Whether only the second font has it.
pub fn is_symbol(letter: char) -> bool {
    !letter.is_ascii() && FACES[0].glyph_index(letter).is_none() && has(letter)
}

/// A letter that no font has counts as a square, as in Chinese.
pub fn width(text: &str) -> f64 {
    text.chars().map(|letter| advance(letter).unwrap_or(SIZE)).sum()
}

pub fn widest<S: AsRef<str>>(lines: impl IntoIterator<Item = S>) -> f64 {
    lines.into_iter().map(|line| width(line.as_ref())).fold(0.0, f64::max)
}

/// Breaks a text into at most `most` lines of a width, and ends it with "…" if it needs more.
pub fn wrap(text: &str, room: f64, most: usize) -> Vec<String> {
    let is_blank =
        |letter: char| letter.is_control() || matches!(letter, ' ' | '\u{fffe}' | '\u{ffff}');
    let text = text.split(is_blank).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    let mut lines = Vec::new();
    let mut rest = text.as_str();
    while !rest.is_empty() {
        let mut end = fitting(rest, room);
        if end < rest.len() && lines.len() + 1 >= most {
            lines.push(format!("{}…", rest[..fitting(rest, room - width("…"))].trim_end()));
            break;
        }
        if end < rest.len() && !rest[end..].starts_with(' ') {
            end = rest[..end].rfind([' ', '-', '/', '_']).map_or(end, |at| at + 1);
        }
        lines.push(rest[..end].trim_end().to_owned());
        rest = rest[end..].trim_start();
    }
    lines
}

/// The length in bytes of the longest start that fits, which has at least one letter.
fn fitting(text: &str, room: f64) -> usize {
    let mut used = 0.0;
    let overflows = |&(at, letter): &(usize, char)| {
        used += advance(letter).unwrap_or(SIZE);
        at > 0 && used > room + 1e-6
    };
    text.char_indices().find(overflows).map_or(text.len(), |(at, _)| at)
}

pub fn missing_glyphs(letters: &BTreeSet<char>) -> Option<String> {
    let shown: String = letters.iter().take(20).collect();
    (!letters.is_empty()).then(|| {
        format!("the built-in fonts lack `{shown}`, so the PDF and PNG cannot show it; use the SVG, or rename it under [labels]")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_are_those_of_helvetica() {
        // Adobe's metrics: a digit is 556 thousandths of the size, and M is 833.
        assert!((width("0M") - (0.556 + 0.833) * SIZE).abs() < 0.01);
        assert!("αЖ≤→∈".chars().all(has) && !has('漢'));
    }

    #[test]
    fn text_breaks_between_words_and_always_fits() {
        assert_eq!(wrap("naive-overhear\tat  rest", 50.0, 3), ["naive-", "overhear at", "rest"]);
        let lines = wrap(&"W".repeat(500), 40.0, 2);
        assert!(lines.len() == 2 && lines[1].ends_with('…') && widest(&lines) <= 40.0);
        assert_eq!(wrap("ab", -5.0, 9), ["a", "b"]);
    }
}
