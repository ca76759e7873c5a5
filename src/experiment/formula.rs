//! The arithmetic of `[metric.NAME]`. Its functions come from `libm`, so every CPU gives the same bits.

use crate::problem::{Problem, unknown};

const MOST_BYTES: usize = 2000;
const MOST_DEPTH: usize = 50;

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

const FUNCTIONS: &[(&str, Operation)] = &[
    ("abs", Operation::Unary(f64::abs)),
    ("sqrt", Operation::Unary(f64::sqrt)),
    ("exp", Operation::Unary(libm::exp)),
    ("ln", Operation::Unary(libm::log)),
    ("log10", Operation::Unary(libm::log10)),
    ("min", Operation::Binary(f64::min)),
    ("max", Operation::Binary(f64::max)),
];

/// What a name in a formula stands for, by its place among the metrics or the keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    Metric(usize),
    Key(usize),
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Number(f64),
    Variable(Variable),
    Unary(Unary),
    Binary(Binary),
}

/// Its operations in postfix order.
#[derive(Clone, Debug)]
pub(crate) struct Formula(Vec<Operation>);

impl Formula {
    pub(super) fn parse(text: &str, names: &[(&str, Variable)]) -> Result<Self, Problem> {
        if text.len() > MOST_BYTES {
            return Err(Problem::new(format!(
                "a formula takes {MOST_BYTES} characters; split it into two metrics"
            )));
        }
        let text =
            text.to_lowercase().replace("**", "^").replace('−', "-").replace(['×', '·'], "*");
        let mut parser =
            Parser { rest: text.trim_start(), names, operations: Vec::new(), depth: 0 };
        parser.sum()?;
        if parser.rest.is_empty() {
            Ok(Self(parser.operations))
        } else {
            Err(parser.expected("+, -, *, / or ^"))
        }
    }

    /// The places of the metrics that it uses.
    pub(crate) fn metrics(&self) -> impl Iterator<Item = usize> {
        self.0.iter().filter_map(|operation| match operation {
            Operation::Variable(Variable::Metric(at)) => Some(*at),
            _ => None,
        })
    }

    /// NaN if a variable is undefined or an operation has no finite result, as a division by zero.
    pub(crate) fn evaluate(&self, value_of: impl Fn(Variable) -> f64) -> f64 {
        let mut stack: Vec<f64> = Vec::with_capacity(8);
        for operation in &self.0 {
            let mut pop = || stack.pop().expect("the parser puts operands first");
            let value = match *operation {
                Operation::Number(number) => number,
                Operation::Variable(variable) => value_of(variable),
                Operation::Unary(function) => function(pop()),
                Operation::Binary(function) => {
                    let right = pop();
                    function(pop(), right)
                }
            };
            if !value.is_finite() {
                return f64::NAN;
            }
            stack.push(value);
        }
        stack[0]
    }
}

struct Parser<'a> {
    /// Starts with no space.
    rest: &'a str,
    names: &'a [(&'a str, Variable)],
    operations: Vec<Operation>,
    depth: usize,
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '.'
}

impl Parser<'_> {
    fn skip(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
    }

    fn takes(&mut self, sign: char) -> bool {
        let is_next = self.rest.starts_with(sign);
        if is_next {
            self.skip(sign.len_utf8());
        }
        is_next
    }

    fn require(&mut self, sign: char) -> Result<(), Problem> {
        if self.takes(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    fn expected(&self, what: &str) -> Problem {
        if self.rest.is_empty() {
            return Problem::new(format!("the formula ends too early; write {what}"));
        }
        let next: String = self.rest.chars().take(20).collect();
        Problem::new(format!("write {what} before `{next}`"))
    }

    fn sum(&mut self) -> Result<(), Problem> {
        self.chain(Self::product, [('+', |a, b| a + b), ('-', |a, b| a - b)])
    }

    fn product(&mut self) -> Result<(), Problem> {
        self.chain(Self::power, [('*', |a, b| a * b), ('/', |a, b| a / b)])
    }

    /// Operands with operators of one rank between them, from left to right.
    fn chain(
        &mut self,
        operand: fn(&mut Self) -> Result<(), Problem>,
        operators: [(char, Binary); 2],
    ) -> Result<(), Problem> {
        operand(self)?;
        while let Some((_, operator)) = operators.into_iter().find(|(sign, _)| self.takes(*sign)) {
            operand(self)?;
            self.operations.push(Operation::Binary(operator));
        }
        Ok(())
    }

    /// A power binds more tightly than a minus sign before it.
    fn power(&mut self) -> Result<(), Problem> {
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return Err(Problem::new(
                "the formula is nested too deeply; split it into two metrics",
            ));
        }
        if self.takes('-') {
            self.power()?;
            self.operations.push(Operation::Unary(|value| -value));
        } else {
            self.operand()?;
            if self.takes('^') {
                self.power()?;
                self.operations.push(Operation::Binary(libm::pow));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn operand(&mut self) -> Result<(), Problem> {
        if self.takes('(') {
            self.sum()?;
            return self.require(')');
        }
        let rest = self.rest;
        // A name may hold a hyphen, as `cache-data.copies` does, so the longest known one wins.
        let stands_here = |(name, _): &&(&str, Variable)| {
            rest.strip_prefix(name).is_some_and(|after| !after.starts_with(is_in_name))
        };
        let word = &rest[..rest.find(|letter| !is_in_name(letter)).unwrap_or(rest.len())];
        if rest[word.len()..].trim_start().starts_with('(') && word.starts_with(char::is_alphabetic)
        {
            return self.call(word);
        }
        if let Some(&(name, variable)) =
            self.names.iter().filter(stands_here).max_by_key(|name| name.0.len())
        {
            self.skip(name.len());
            self.operations.push(Operation::Variable(variable));
            Ok(())
        } else if word.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
            self.number(word.len())
        } else if word.is_empty() {
            Err(self.expected("a metric, a number or `(`"))
        } else {
            let known = self.names.iter().map(|name| name.0);
            Err(Problem::new(
                unknown("metric", word, known)
                    + " (a formula may use swept keys, and the metrics above it)",
            ))
        }
    }

    fn number(&mut self, mut length: usize) -> Result<(), Problem> {
        if self.rest[..length].ends_with('e') && self.rest[length..].starts_with(['-', '+']) {
            length += 1 + self.rest[length + 1..].bytes().take_while(u8::is_ascii_digit).count();
        }
        let digits = &self.rest[..length];
        let Some(number) = digits.parse().ok().filter(|number: &f64| number.is_finite()) else {
            return Err(Problem::new(format!(
                "`{digits}` is not a number; a formula works in base units, so write none"
            )));
        };
        self.skip(length);
        self.operations.push(Operation::Number(number));
        Ok(())
    }

    fn call(&mut self, name: &str) -> Result<(), Problem> {
        let Some(&(_, operation)) = FUNCTIONS.iter().find(|function| function.0 == name) else {
            return Err(Problem::new(unknown(
                "function",
                name,
                FUNCTIONS.iter().map(|function| function.0),
            )));
        };
        self.skip(name.len());
        self.require('(')?;
        self.sum()?;
        if matches!(operation, Operation::Binary(_)) {
            self.require(',')?;
            self.sum()?;
        }
        self.operations.push(operation);
        self.require(')')
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn value(text: &str) -> Result<f64, Problem> {
        let names = [("a", 0), ("b", 1), ("a-b.c", 2), ("void", 3)]
            .map(|(name, at)| (name, Variable::Metric(at)));
        let formula = Formula::parse(text, &names)?;
        Ok(formula
            .evaluate(|(Variable::Metric(at) | Variable::Key(at))| [6.0, 2.0, 100.0, f64::NAN][at]))
    }

    #[test]
    fn operators_bind_as_in_school() {
        for (text, expected) in [
            ("a / (1 + b)", 2.0),
            ("a - b - 1", 3.0),
            ("A/b*3", 9.0),
            ("a-b", 4.0),
            ("a-b.c - 1", 99.0),
            ("-b^2", -4.0),
            ("b^3^2", 512.0),
            ("b ** -1 + 2.5e-1", 0.75),
            ("max(min(a, 1), sqrt(9)) + log10(1e3) + abs(-b)", 8.0),
        ] {
            assert_eq!(value(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn what_is_undefined_stays_so() {
        for text in ["a / 0", "1 / (1 / 0)", "max(void, 1)", "void ^ 0", "ln(-1)"] {
            assert!(value(text).unwrap().is_nan(), "{text}");
        }
    }

    #[test]
    fn a_mistake_is_named() {
        for (text, message) in [
            ("a +", "ends too early"),
            ("(a", "write `)`"),
            ("a b", "before `b`"),
            ("vod", "did you mean `void`"),
            ("20ms", "base units"),
            ("sin(a)", "unknown function"),
            (&"(".repeat(900), "too deeply"),
        ] {
            assert!(value(text).unwrap_err().message.contains(message), "{text}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded::cases(2000))]

        #[test]
        fn any_text_is_refused_or_has_no_infinite_value(text in "([-+*/^(), .é]|a|b|0|1e|308|min|ln){0,12}") {
            prop_assert!(value(&text).map_or(true, |value| !value.is_infinite()));
        }
    }
}
