//! The fonts that are compiled in, and the size of text in them.

use crate::report::presentation::math::{self, Part, Script, TextSpan};
use crate::report::presentation::style::{Font, USUAL_FONT_SIZE};
use std::collections::BTreeSet;
use std::sync::LazyLock;
use ttf_parser::Face;

/// A figure is laid out for text of this size in points, and then scaled as a whole.
pub(super) const SIZE: f64 = USUAL_FONT_SIZE;
pub(super) const LINE: f64 = 9.6;
/// The height of capitals and digits.
pub(super) const CAP: f64 = 5.6;
/// The size of subscripts and superscripts, as a share of the text's.
pub(super) const SCRIPT: f64 = 0.72;

const SYMBOLS: &[u8] = include_bytes!("fonts/DejaVuSans-symbols.ttf");

/// The upright font, the italic letters of mathematics, and the symbols that the first lacks.
pub(super) fn files(font: Font) -> [&'static [u8]; 3] {
    match font {
        Font::Sans => [
            include_bytes!("fonts/LiberationSans-Regular.ttf"),
            include_bytes!("fonts/MathLettersSans-Italic.ttf"),
            SYMBOLS,
        ],
        Font::Serif => [
            include_bytes!("fonts/LiberationSerif-Regular.ttf"),
            include_bytes!("fonts/MathLettersSerif-Italic.ttf"),
            SYMBOLS,
        ],
    }
}

/// Ours, and then those with the same metrics, so that a viewer without ours lays the text out alike.
pub(super) fn families(font: Font) -> &'static str {
    match font {
        Font::Sans => "Liberation Sans,Arial,Helvetica,sans-serif",
        Font::Serif => "Liberation Serif,Times New Roman,Times,serif",
    }
}

static FACES: LazyLock<[[Face<'static>; 3]; 2]> = LazyLock::new(|| {
    [Font::Sans, Font::Serif].map(|font| {
        files(font).map(|file| Face::parse(file, 0).expect("a font that is compiled in"))
    })
});

/// How a figure's text is set.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lettering {
    pub font: Font,
    pub math: bool,
}

/// What a line cannot break within: a letter, or a formula.
struct Piece<'a> {
    text: &'a str,
    width: f64,
}

impl Lettering {
    fn advance(self, letter: char, is_italic: bool) -> Option<f64> {
        let [upright, italic, symbols] = &FACES[self.font as usize];
        for face in [if is_italic { italic } else { upright }, symbols] {
            if let Some(glyph) = face.glyph_index(letter)
                && let Some(advance) = face.glyph_hor_advance(glyph)
            {
                return Some(f64::from(advance) / f64::from(face.units_per_em()) * SIZE);
            }
        }
        None
    }

    pub(super) fn has(self, letter: char) -> bool {
        self.advance(letter, false).is_some()
    }

    /// A letter that no font has counts as a square, as in Chinese.
    pub(super) fn span_width(self, span: &TextSpan) -> f64 {
        let width: f64 = span
            .text
            .chars()
            .map(|letter| self.advance(letter, span.is_italic).unwrap_or(SIZE))
            .sum();
        if span.level == Script::Base { width } else { SCRIPT * width }
    }

    pub(super) fn width(self, text: &str) -> f64 {
        math::spans(text, self.math).iter().map(|span| self.span_width(span)).sum()
    }

    pub(super) fn widest<S: AsRef<str>>(self, lines: impl IntoIterator<Item = S>) -> f64 {
        lines.into_iter().map(|line| self.width(line.as_ref())).fold(0.0, f64::max)
    }

    fn pieces(self, text: &str) -> Vec<Piece<'_>> {
        let mut pieces = Vec::new();
        for part in math::parts(text, self.math) {
            match part {
                Part::Math(source, spans) => {
                    let width = spans.iter().map(|span| self.span_width(span)).sum();
                    pieces.push(Piece { text: source, width });
                }
                Part::Text(text) => {
                    for (at, letter) in text.char_indices() {
                        let width = self.advance(letter, false).unwrap_or(SIZE);
                        pieces.push(Piece { text: &text[at..at + letter.len_utf8()], width });
                    }
                }
            }
        }
        pieces
    }

    /// The width of the longest word.
    pub(super) fn longest_word(self, text: &str) -> f64 {
        let mut longest = 0.0_f64;
        let mut word = 0.0;
        for piece in self.pieces(text) {
            if piece.text != " " {
                word += piece.width;
            }
            longest = longest.max(word);
            if matches!(piece.text, " " | "-") {
                word = 0.0;
            }
        }
        longest
    }

    /// Breaks a text into at most `most` lines of a width, and ends it with "…" if it needs more.
    pub(super) fn wrap(self, text: &str, room: f64, most: usize) -> Vec<String> {
        let text = on_one_line(text);
        let pieces = self.pieces(&text);
        let mut lines = Vec::new();
        let mut rest = &pieces[..];
        while !rest.is_empty() {
            let mut end = fitting(rest, room);
            if end < rest.len() && lines.len() + 1 >= most {
                lines.push(joined(&rest[..fitting(rest, room - self.width("…"))]) + "…");
                break;
            }
            if end < rest.len() && rest[end].text != " " {
                let gap = rest[..end]
                    .iter()
                    .rposition(|piece| matches!(piece.text, " " | "-" | "/" | "_"));
                end = gap.map_or(end, |at| at + 1);
            }
            lines.push(joined(&rest[..end]));
            rest = &rest[end + usize::from(rest.get(end).is_some_and(|piece| piece.text == " "))..];
        }
        lines
    }
}

/// With one space between words, and none of the characters that XML refuses.
pub(super) fn on_one_line(text: &str) -> String {
    let is_blank =
        |letter: char| letter.is_control() || matches!(letter, ' ' | '\u{fffe}' | '\u{ffff}');
    text.split(is_blank).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn joined(pieces: &[Piece]) -> String {
    pieces.iter().map(|piece| piece.text).collect::<String>().trim_end().to_owned()
}

/// How many pieces fit; at least one.
fn fitting(pieces: &[Piece], room: f64) -> usize {
    let mut used = 0.0;
    for (at, piece) in pieces.iter().enumerate() {
        used += piece.width;
        if at > 0 && used > room + 1e-6 {
            return at;
        }
    }
    pieces.len()
}

pub(super) fn missing_glyphs(letters: &BTreeSet<char>) -> Option<String> {
    let shown: String = letters.iter().take(20).collect();
    if shown.is_empty() {
        return None;
    }
    Some(format!(
        "the built-in fonts lack `{shown}`, so the PDF and PNG cannot show it; \
         use the SVG, or rename it under [labels]"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SANS: Lettering = Lettering { font: Font::Sans, math: false };
    const SERIF: Lettering = Lettering { font: Font::Serif, math: true };

    #[test]
    fn widths_are_those_of_helvetica_and_times() {
        // Adobe's metrics, in thousandths of the size: a digit and M in both, then Times-Italic's H and c.
        assert!((SANS.width("0M") - (0.556 + 0.833) * SIZE).abs() < 0.01);
        assert!((SERIF.width("0M") - (0.500 + 0.889) * SIZE).abs() < 0.01);
        assert!((SERIF.width("$H_c$") - (0.722 + 0.444 * SCRIPT) * SIZE).abs() < 0.01);
        for lettering in [SANS, SERIF] {
            assert!("αЖ≤→∈".chars().all(|letter| lettering.has(letter)) && !lettering.has('漢'));
        }
    }

    #[test]
    fn text_breaks_between_words_and_always_fits() {
        assert_eq!(
            SANS.wrap("naive-overhear\tat  rest", 50.0, 3),
            ["naive-", "overhear at", "rest"]
        );
        let lines = SANS.wrap(&"W".repeat(500), 40.0, 2);
        assert!(lines.len() == 2 && lines[1].ends_with('…') && SANS.widest(&lines) <= 40.0);
        assert_eq!(SANS.wrap("ab", -5.0, 9), ["a", "b"]);
        assert_eq!(SERIF.wrap("a $x_1 - y$", 5.0, 9), ["a", "$x_1 - y$"]);
    }
}
