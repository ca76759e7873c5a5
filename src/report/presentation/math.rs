//! The mathematics in a label: letters, Greek, symbols, and one level of subscripts and superscripts.
//!
//! It is parsed here and written anew for each format, so no command of a user's reaches LaTeX.

use crate::problem::Problem;

/// Characters that LaTeX sets as mathematics, with their commands.
#[rustfmt::skip]
pub(crate) const SYMBOLS: &[(char, &str)] = &[
    ('α', r"\alpha"), ('β', r"\beta"), ('γ', r"\gamma"), ('δ', r"\delta"), ('ε', r"\varepsilon"), ('ε', r"\epsilon"),
    ('ζ', r"\zeta"), ('η', r"\eta"), ('θ', r"\theta"), ('ι', r"\iota"), ('κ', r"\kappa"), ('λ', r"\lambda"),
    ('μ', r"\mu"), ('µ', r"\mu"), ('ν', r"\nu"), ('ξ', r"\xi"), ('ο', "o"), ('π', r"\pi"), ('ρ', r"\rho"),
    ('σ', r"\sigma"), ('ς', r"\varsigma"), ('τ', r"\tau"), ('υ', r"\upsilon"), ('φ', r"\varphi"), ('φ', r"\phi"),
    ('χ', r"\chi"), ('ψ', r"\psi"), ('ω', r"\omega"), ('Γ', r"\Gamma"), ('Δ', r"\Delta"), ('Θ', r"\Theta"),
    ('Λ', r"\Lambda"), ('Ξ', r"\Xi"), ('Π', r"\Pi"), ('Σ', r"\Sigma"), ('Φ', r"\Phi"), ('Ψ', r"\Psi"), ('Ω', r"\Omega"),
    ('−', "-"), ('±', r"\pm"), ('×', r"\times"), ('·', r"\cdot"), ('≤', r"\leq"), ('≤', r"\le"), ('≥', r"\geq"),
    ('≥', r"\ge"), ('≠', r"\neq"), ('≈', r"\approx"), ('∞', r"\infty"), ('→', r"\rightarrow"), ('→', r"\to"),
    ('←', r"\leftarrow"), ('∈', r"\in"),
    ('<', "<"), ('>', ">"), ('|', "|"), ('²', "{}^2"), ('³', "{}^3"), ('₀', "{}_0"), ('₁', "{}_1"), ('₂', "{}_2"),
];
/// These have a space on either side.
pub(crate) const RELATIONS: &str = "=<>≤≥≠≈→←∈";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Script {
    Base,
    Sub,
    Super,
}

/// Characters that are set alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TextSpan {
    pub text: String,
    pub is_italic: bool,
    pub level: Script,
}

/// A label as plain text and formulas in turn. Each formula comes with its source, dollars included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part<'a> {
    Text(&'a str),
    Math(&'a str, Vec<TextSpan>),
}

/// With `math` off, or where it cannot be read, a label is one text.
pub(crate) fn parts(label: &str, math: bool) -> Vec<Part<'_>> {
    let parsed = if math { parse(label).ok() } else { None };
    parsed.unwrap_or_else(|| vec![Part::Text(label)])
}

/// A label as spans, its plain text among them.
pub(crate) fn spans(label: &str, math: bool) -> Vec<TextSpan> {
    let mut spans = Vec::new();
    for part in parts(label, math) {
        match part {
            Part::Text(text) => spans.push(TextSpan {
                text: text.to_owned(),
                is_italic: false,
                level: Script::Base,
            }),
            Part::Math(_, math) => spans.extend(math),
        }
    }
    spans
}

/// A label for a terminal, which has no italics or subscripts.
pub(crate) fn plain_text(label: &str, math: bool) -> String {
    spans(label, math).into_iter().map(|span| span.text).collect()
}

/// Says what is wrong with a label's mathematics.
pub(super) fn check(label: &str) -> Result<(), Problem> {
    parse(label)
        .map(drop)
        .map_err(|problem| Problem::new(format!("cannot set {label:?} as mathematics: {problem}")))
}

fn parse(label: &str) -> Result<Vec<Part<'_>>, Problem> {
    let mut parts = Vec::new();
    let mut rest = label;
    while let Some(start) = rest.find('$') {
        let (text, source, spans) = if let Some(text) = rest[..start].strip_suffix('\\') {
            let dollar = TextSpan { text: "$".to_owned(), is_italic: false, level: Script::Base };
            (text, &rest[start - 1..=start], vec![dollar])
        } else {
            let Some((formula, _)) = rest[start + 1..].split_once('$') else {
                return Err(Problem::new(r"a `$` is not closed; write `\$` for a dollar sign"));
            };
            (&rest[..start], &rest[start..start + formula.len() + 2], parse_formula(formula)?)
        };
        parts.extend([Part::Text(text), Part::Math(source, spans)]);
        rest = &rest[text.len() + source.len()..];
    }
    parts.push(Part::Text(rest));
    parts.retain(|part| *part != Part::Text(""));
    Ok(parts)
}

fn parse_formula(formula: &str) -> Result<Vec<TextSpan>, Problem> {
    let mut parser = FormulaParser { rest: formula, spans: Vec::new() };
    while !parser.rest.is_empty() {
        parser.item(Script::Base, false, 0)?;
    }
    Ok(parser.spans)
}

struct FormulaParser<'a> {
    rest: &'a str,
    spans: Vec<TextSpan>,
}

impl FormulaParser<'_> {
    fn next(&mut self) -> Result<char, Problem> {
        let Some(letter) = self.rest.chars().next() else {
            let fix = "close each `{`, and follow `_` and `^` with a letter";
            return Err(Problem::new(format!("it ends too early; {fix}")));
        };
        self.rest = &self.rest[letter.len_utf8()..];
        Ok(letter)
    }

    /// A character, a command, a group in braces, or a script.
    fn item(&mut self, level: Script, upright: bool, depth: usize) -> Result<(), Problem> {
        if depth > 8 {
            return Err(Problem::new("it is nested too deeply"));
        }
        match self.next()? {
            '{' => {
                while !self.rest.starts_with('}') {
                    self.item(level, upright, depth + 1)?;
                }
                self.next()?;
            }
            '}' => return Err(Problem::new("a `}` has no `{`")),
            '_' | '^' if level != Script::Base => {
                return Err(Problem::new("a subscript or superscript cannot have one of its own"));
            }
            script @ ('_' | '^') => {
                self.rest = self.rest.trim_start();
                self.item(
                    if script == '_' { Script::Sub } else { Script::Super },
                    upright,
                    depth + 1,
                )?;
            }
            '\\' => self.command(level, depth)?,
            space if space.is_whitespace() && !upright => {}
            '-' if !upright => self.push('−', level, upright),
            letter => self.push(letter, level, upright),
        }
        Ok(())
    }

    fn command(&mut self, level: Script, depth: usize) -> Result<(), Problem> {
        let length = self.rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        let (name, rest) = self.rest.split_at(length);
        self.rest = rest;
        match name {
            "" => match self.next()? {
                ',' | ';' | ' ' => self.push(' ', level, true),
                sign @ ('%' | '#' | '&' | '_' | '{' | '}') => self.push(sign, level, true),
                other => return Err(Problem::new(format!("`\\{other}` is not known"))),
            },
            "mathrm" | "text" => self.item(level, true, depth + 1)?,
            "min" | "max" | "log" | "ln" => {
                for letter in name.chars() {
                    self.push(letter, level, true);
                }
            }
            _ => match SYMBOLS.iter().find(|symbol| symbol.1.strip_prefix('\\') == Some(name)) {
                Some(&(symbol, _)) => self.push(symbol, level, false),
                None => {
                    return Err(Problem::new(format!(
                        "`\\{name}` is not known; a label takes Greek letters, signs such as \\leq and \\times, \
                         `_`, `^` and \\mathrm"
                    )));
                }
            },
        }
        Ok(())
    }

    fn push(&mut self, letter: char, level: Script, upright: bool) {
        let is_italic = !upright && (letter.is_ascii_alphabetic() || ('α'..='ω').contains(&letter));
        let is_spaced = !upright
            && level == Script::Base
            && !self.spans.is_empty()
            && RELATIONS.contains(letter);
        let text = if is_spaced { format!(" {letter} ") } else { letter.to_string() };
        match self.spans.last_mut() {
            Some(last) if (last.is_italic, last.level) == (is_italic, level) => last.text += &text,
            _ => self.spans.push(TextSpan { text, is_italic, level }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn set(label: &str) -> String {
        let shown = |span: &TextSpan| {
            let level = ["", "_", "^"][span.level as usize];
            if span.is_italic {
                format!("{level}/{}/", span.text)
            } else {
                format!("{level}[{}]", span.text)
            }
        };
        spans(label, true).iter().map(shown).collect()
    }

    #[test]
    fn letters_are_italic_and_scripts_have_their_level() {
        assert_eq!(set("Limit $H_c$"), "[Limit ]/H/_/c/");
        assert_eq!(set(r"$\lambda\leq 10^{-3}$ \$"), "/λ/[ ≤ 10]^[−3][ ][$]");
        assert_eq!(set(r"$T_\mathrm{max}$"), "/T/_[max]");
        assert_eq!(spans("$H_c$", false)[0].text, "$H_c$");
    }

    #[test]
    fn what_cannot_be_set_is_named() {
        for (label, message) in [
            ("5 $", "not closed"),
            (r"$\input{x}$", r"`\input` is not known"),
            ("$a_$", "too early"),
            ("$a_{b^c}$", "of its own"),
        ] {
            assert!(check(label).unwrap_err().message.contains(message), "{label}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded::cases(2000))]

        #[test]
        fn the_parts_of_any_label_make_it_up(label in r"([$\\{}_^ aé]|\\mu|\\text){0,12}") {
            let source = |part: &Part| { let (Part::Text(text) | Part::Math(text, _)) = part; (*text).to_owned() };
            prop_assert_eq!(parts(&label, true).iter().map(source).collect::<String>(), label);
        }
    }
}
