//! Users' text as LaTeX that prints it.

use crate::report::presentation::math::{self, Part, SYMBOLS, Script, TextSpan};

fn symbol(letter: char) -> Option<&'static str> {
    SYMBOLS.iter().find(|(symbol, _)| *symbol == letter).map(|(_, command)| *command)
}

/// Letters outside Latin and the known symbols stay as they are, for LuaLaTeX or XeLaTeX.
fn escaped(text: &str) -> String {
    let mut latex = String::new();
    for letter in text.chars() {
        match letter {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => latex += &format!("\\{letter}"),
            '\\' => latex += r"\textbackslash{}",
            '~' => latex += r"\textasciitilde{}",
            '^' => latex += r"\textasciicircum{}",
            '…' => latex += r"\dots{}",
            // After a line break, these would be read as its arguments.
            '[' | ']' | '*' => latex += &format!("{{{letter}}}"),
            _ if letter.is_control() => latex.push(' '),
            _ => match symbol(letter) {
                Some(command) => latex += &format!("${command}$"),
                None => latex.push(letter),
            },
        }
    }
    latex
}

/// A label, with its formulas as mathematics if `math` is on.
pub(super) fn label(text: &str, math: bool) -> String {
    let mut latex = String::new();
    for part in math::parts(text, math) {
        match part {
            Part::Text(text) => latex += &escaped(text),
            Part::Math(r"\$", _) => latex += r"\$",
            Part::Math(_, spans) if spans.is_empty() => {}
            Part::Math(_, spans) => latex += &format!("${}$", formula(&spans)),
        }
    }
    latex
}

fn formula(spans: &[TextSpan]) -> String {
    let mut latex = String::new();
    let mut scripts = Vec::new();
    for alike in spans.chunk_by(|a, b| a.level == b.level) {
        let level = alike[0].level;
        let inner = alike.iter().map(in_math).collect::<String>();
        if level == Script::Base {
            scripts.clear();
            latex += &inner;
            continue;
        }
        // TeX refuses a second subscript on one letter.
        if scripts.contains(&level) {
            scripts.clear();
            latex += "{}";
        }
        scripts.push(level);
        let sign = if level == Script::Sub { '_' } else { '^' };
        latex +=
            &if inner.len() == 1 { format!("{sign}{inner}") } else { format!("{sign}{{{inner}}}") };
    }
    latex
}

fn in_math(span: &TextSpan) -> String {
    let letters: Vec<char> = span.text.chars().collect();
    let is_text = |letter: &char| !span.is_italic && letter.is_ascii_alphabetic();
    let is_relation = |letter: &char| math::RELATIONS.contains(*letter);
    let mut latex = String::new();
    let mut at = 0;
    for word in letters.chunk_by(|a, b| is_text(a) && is_text(b)) {
        let letter = word[0];
        let text = word.iter().collect::<String>();
        match symbol(letter) {
            Some(command) if command.starts_with("{}") => latex += &format!("{{{command}}}"),
            Some(command) if command.starts_with('\\') => latex += &format!("{command} "),
            Some(command) => latex += command,
            None if is_text(&letter) => latex += &format!(r"\mathrm{{{text}}}"),
            // TeX spaces a relation by itself.
            None if letter == ' ' && letters[at.max(1) - 1..].iter().take(3).any(is_relation) => {}
            None if letter == ' ' => latex += r"\ ",
            None if letter.is_ascii_alphanumeric() || "+=()/,.:;!".contains(letter) => {
                latex.push(letter)
            }
            None => latex += &format!(r"\mbox{{{}}}", escaped(&text)),
        }
        at += word.len();
    }
    latex
}

#[cfg(test)]
mod tests {
    use super::label;

    #[test]
    fn commands_and_comments_stay_text() {
        assert_eq!(
            label("\\input{x} 5% a_b\nλ≤3", false),
            r"\textbackslash{}input\{x\} 5\% a\_b $\lambda$$\leq$3"
        );
        assert_eq!(label("$H_c$", false), r"\$H\_c\$");
        assert_eq!(label(r"$\input{x}$", true), r"\$\textbackslash{}input\{x\}\$");
    }

    #[test]
    fn a_formula_is_written_anew() {
        assert_eq!(label(r"Limit $H_c$, 5\$", true), r"Limit $H_c$, 5\$");
        assert_eq!(
            label(r"$\lambda=T_\mathrm{max}^{-2}%$", true),
            r"$\lambda =T_{\mathrm{max}}^{-2}\mbox{\%}$"
        );
        assert_eq!(label("$a_1^2_3$", true), "$a_1^2{}_3$");
    }
}
