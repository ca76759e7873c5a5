//! Users' text as LaTeX that prints it.

#[rustfmt::skip]
const SYMBOLS: &[(char, &str)] = &[
    ('α', r"\alpha"), ('β', r"\beta"), ('γ', r"\gamma"), ('δ', r"\delta"), ('ε', r"\varepsilon"), ('ζ', r"\zeta"),
    ('η', r"\eta"), ('θ', r"\theta"), ('ι', r"\iota"), ('κ', r"\kappa"), ('λ', r"\lambda"), ('μ', r"\mu"),
    ('µ', r"\mu"), ('ν', r"\nu"), ('ξ', r"\xi"), ('ο', "o"), ('π', r"\pi"), ('ρ', r"\rho"), ('σ', r"\sigma"),
    ('ς', r"\varsigma"), ('τ', r"\tau"), ('υ', r"\upsilon"), ('φ', r"\varphi"), ('χ', r"\chi"), ('ψ', r"\psi"),
    ('ω', r"\omega"), ('Γ', r"\Gamma"), ('Δ', r"\Delta"), ('Θ', r"\Theta"), ('Λ', r"\Lambda"), ('Ξ', r"\Xi"),
    ('Π', r"\Pi"), ('Σ', r"\Sigma"), ('Φ', r"\Phi"), ('Ψ', r"\Psi"), ('Ω', r"\Omega"),
    ('−', "-"), ('±', r"\pm"), ('×', r"\times"), ('·', r"\cdot"), ('≤', r"\leq"), ('≥', r"\geq"), ('≠', r"\neq"),
    ('≈', r"\approx"), ('∞', r"\infty"), ('→', r"\rightarrow"), ('←', r"\leftarrow"), ('∈', r"\in"),
    ('<', "<"), ('>', ">"), ('|', "|"), ('²', "{}^2"), ('³', "{}^3"), ('₀', "{}_0"), ('₁', "{}_1"), ('₂', "{}_2"),
];

/// Letters outside Latin and this table stay as they are, for LuaLaTeX or XeLaTeX.
pub fn escaped(text: &str) -> String {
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
            _ => match SYMBOLS.iter().find(|(symbol, _)| *symbol == letter) {
                Some((_, math)) => latex += &format!("${math}$"),
                None => latex.push(letter),
            },
        }
    }
    latex
}

#[cfg(test)]
mod tests {
    #[test]
    fn commands_and_comments_stay_text() {
        assert_eq!(
            super::escaped("\\input{x} 5% a_b\nλ≤3"),
            r"\textbackslash{}input\{x\} 5\% a\_b $\lambda$$\leq$3"
        );
    }
}
