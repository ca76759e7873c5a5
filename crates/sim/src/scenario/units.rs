//! Quantities with units, converted in decimal so that "0.1 s" and "100 ms" are the same number.

use super::value::{Kind, Value};
use crate::problem::Problem;
use rust_decimal::Decimal;

/// It measures `times / over` base units.
struct Unit {
    /// The usual one first.
    spellings: &'static [&'static str],
    times: u64,
    over: u64,
}

const fn unit(spellings: &'static [&'static str], times: u64, over: u64) -> Unit {
    Unit { spellings, times, over }
}

const DURATION: &[Unit] = &[
    unit(&["s", "sec", "secs", "second", "seconds"], 1, 1),
    unit(&["ms", "msec"], 1, 1000),
    unit(&["us", "µs", "μs"], 1, 1_000_000),
    unit(&["min", "mins", "minute", "minutes"], 60, 1),
    unit(&["h", "hr", "hour", "hours"], 3600, 1),
];
const LENGTH: &[Unit] = &[unit(&["m", "metres", "meters"], 1, 1), unit(&["km"], 1000, 1)];
const SPEED: &[Unit] = &[unit(&["m/s", "mps"], 1, 1), unit(&["km/h", "kmh", "kph"], 10, 36)];
const BYTES: &[Unit] = &[
    unit(&["B", "byte", "bytes"], 1, 1),
    unit(&["kB", "kbyte", "kbytes"], 1000, 1),
    unit(&["MB", "Mbyte", "Mbytes"], 1_000_000, 1),
    unit(&["GB"], 1_000_000_000, 1),
    unit(&["KiB"], 1 << 10, 1),
    unit(&["MiB"], 1 << 20, 1),
    unit(&["GiB"], 1 << 30, 1),
];
const BANDWIDTH: &[Unit] = &[
    unit(&["bit/s", "bps"], 1, 1),
    unit(&["kbit/s", "kbps", "kb/s"], 1000, 1),
    unit(&["Mbit/s", "Mbps", "Mb/s"], 1_000_000, 1),
    unit(&["Gbit/s", "Gbps", "Gb/s"], 1_000_000_000, 1),
];
const RATE: &[Unit] = &[
    unit(&["/s", "/sec", "/second", "Hz"], 1, 1),
    unit(&["/min", "/minute"], 1, 60),
    unit(&["/h", "/hour"], 1, 3600),
];
const SHARE: &[Unit] = &[unit(&["%"], 1, 100)];
const DECIBELS: &[Unit] = &[unit(&["dB"], 1, 1)];

impl Kind {
    fn units(self) -> &'static [Unit] {
        match self {
            Kind::Duration => DURATION,
            Kind::Length => LENGTH,
            Kind::Speed => SPEED,
            Kind::Bytes | Kind::CacheSize => BYTES,
            Kind::Bandwidth => BANDWIDTH,
            Kind::Rate => RATE,
            Kind::Share => SHARE,
            Kind::Decibels => DECIBELS,
            _ => &[],
        }
    }

    /// The unit of a bare number; empty when there is none.
    pub fn base_unit(self) -> &'static str {
        match self.units().iter().find(|unit| unit.times == unit.over) {
            Some(base) => base.spellings[0],
            None => "",
        }
    }
}

/// An exact amount: `numerator / over` base units, or items.
struct Quantity {
    numerator: Decimal,
    over: u64,
    in_items: bool,
}

impl Quantity {
    fn parse(kind: Kind, text: &str) -> Result<Self, Problem> {
        let (number, unit) = split(text.trim())?;
        let in_items =
            kind == Kind::CacheSize && ["item", "items"].contains(&unit.to_lowercase().as_str());
        let (times, over) =
            if unit.is_empty() || in_items { (1, 1) } else { size_of_unit(kind, &unit)? };
        let numerator = number
            .checked_mul(times.into())
            .ok_or_else(|| Problem::new(format!("`{text}` is too large")))?;
        Ok(Self { numerator, over, in_items })
    }

    fn value(&self) -> Value {
        let number = to_float(self.numerator / Decimal::from(self.over));
        if self.in_items { Value::Items(number) } else { Value::Number(number) }
    }
}

pub(super) fn parse(kind: Kind, text: &str) -> Result<Value, Problem> {
    Ok(Quantity::parse(kind, text)?.value())
}

/// A small `b` is the sign of the bit, and people write it for bytes too.
pub(super) fn doubt(kind: Kind, text: &str) -> Option<String> {
    let text = text.trim();
    if !matches!(kind, Kind::Bytes | Kind::CacheSize) || !text.ends_with('b') {
        return None;
    }
    let unit = split(text).ok()?.1;
    let usual = BYTES
        .iter()
        .map(|known| known.spellings[0])
        .find(|name| name.eq_ignore_ascii_case(&unit))?;
    Some(format!(
        "\"{text}\" was read as bytes and may mean bits; write {usual} for bytes, or an eighth of the number for bits"
    ))
}

/// How a range gets from one value to the next.
#[derive(Clone, Copy)]
pub enum RangeStep<'a> {
    Add(&'a str),
    Multiply(&'a str),
}

/// The values from one end towards the other: the same numbers as if each were written out.
pub(super) fn steps(
    kind: Kind,
    [from, to]: [&str; 2],
    step: RangeStep,
    most: u64,
) -> Result<Vec<Value>, Problem> {
    let mut parts = vec![Quantity::parse(kind, from)?, Quantity::parse(kind, to)?];
    if let RangeStep::Add(step) = step {
        parts.push(Quantity::parse(kind, step)?);
    }
    let in_items = parts[0].in_items;
    if parts.iter().any(|part| part.in_items != in_items) {
        return Err(Problem::new("write `from`, `to` and `step` all in items, or all in bytes"));
    }
    // Over a common denominator, km/h and /min step exactly too.
    let largest = parts.iter().map(|part| part.over).max().unwrap_or(1);
    let mut over = largest;
    while !parts.iter().all(|part| over.is_multiple_of(part.over)) {
        over += largest;
    }
    let mut scaled = Vec::new();
    for part in parts {
        let numerator = part.numerator.checked_mul((over / part.over).into());
        scaled.push(numerator.ok_or_else(|| Problem::new("the range is too large"))?);
    }
    let numerators = match step {
        RangeStep::Add(_) => sums(scaled[0], scaled[1], scaled[2], most)?,
        RangeStep::Multiply(factor) => {
            let factor = Quantity::parse(Kind::Number, factor)?.numerator;
            products(scaled[0], scaled[1], factor, most)?
        }
    };
    let mut values = Vec::new();
    for numerator in numerators {
        values.push(Quantity { numerator, over, in_items }.value());
    }
    Ok(values)
}

/// On the way down the step may have either sign.
fn sums(from: Decimal, to: Decimal, step: Decimal, most: u64) -> Result<Vec<Decimal>, Problem> {
    if step.is_zero() || (step < Decimal::ZERO && from < to) {
        return Err(Problem::new("the step must be more than 0"));
    }
    let step = if to < from { -step.abs() } else { step };
    let last = to.checked_sub(from).and_then(|length| length.checked_div(step));
    match last.and_then(|last| u64::try_from(last.abs().floor()).ok()) {
        Some(last) if last < most => {
            Ok((0..=last).filter_map(|n| step.checked_mul(n.into())?.checked_add(from)).collect())
        }
        _ => Err(Problem::new(too_many(most, "step"))),
    }
}

/// On the way down a factor of 2 halves, and so does one of 0.5.
fn products(
    from: Decimal,
    to: Decimal,
    factor: Decimal,
    most: u64,
) -> Result<Vec<Decimal>, Problem> {
    if from <= Decimal::ZERO || to <= Decimal::ZERO {
        return Err(Problem::new("with a factor, `from` and `to` must be more than 0"));
    }
    let descends = to < from;
    if factor <= Decimal::ZERO || factor == Decimal::ONE || (factor < Decimal::ONE && !descends) {
        return Err(Problem::new("the factor must be more than 1"));
    }
    let mut values = Vec::new();
    let mut next = Some(from);
    while let Some(value) = next
        && (from.min(to)..=from.max(to)).contains(&value)
    {
        if values.len() as u64 == most {
            return Err(Problem::new(too_many(most, "factor")));
        }
        values.push(value);
        let divides = descends && factor > Decimal::ONE;
        next = if divides { value.checked_div(factor) } else { value.checked_mul(factor) };
    }
    Ok(values)
}

fn too_many(most: u64, step: &str) -> String {
    format!("the range has more than the limit of {most} values; raise the {step}")
}

fn size_of_unit(kind: Kind, unit: &str) -> Result<(u64, u64), Problem> {
    // Letter case is free, except where it tells bytes from bits.
    if kind == Kind::Bandwidth && ["B/s", "B/S", "Bps"].iter().any(|end| unit.ends_with(end)) {
        return Err(Problem::new(format!(
            "`{unit}` counts bytes; write the bandwidth in kbit/s or Mbit/s"
        )));
    }
    let units = kind.units();
    for known in units {
        if known.spellings.iter().any(|name| name.eq_ignore_ascii_case(unit)) {
            return Ok((known.times, known.over));
        }
    }
    let mut names: Vec<&str> = units.iter().map(|known| known.spellings[0]).collect();
    if kind == Kind::CacheSize {
        names.push("items");
    }
    Err(Problem::new(match names[..] {
        [] => format!("this key takes a plain number, without `{unit}`"),
        _ => format!("`{unit}` is not a unit of this key; write one of {}", names.join(", ")),
    }))
}

fn split(text: &str) -> Result<(Decimal, String), Problem> {
    let in_number = |at: usize, letter: char| {
        let exponent = matches!(letter, 'e' | 'E')
            && text[at + 1..]
                .starts_with(|next: char| next.is_ascii_digit() || "+-".contains(next));
        letter.is_ascii_digit() || "+-._".contains(letter) || exponent
    };
    let end = text
        .char_indices()
        .find(|&(at, letter)| !in_number(at, letter))
        .map_or(text.len(), |(at, _)| at);
    let (digits, unit) = text.split_at(end);
    if unit.starts_with(',') {
        return Err(Problem::new(format!(
            "`{text}` has a comma; write decimals with a point, and no thousands separator"
        )));
    }
    let number =
        if digits.contains(['e', 'E']) { Decimal::from_scientific(digits) } else { digits.parse() };
    let Ok(number) = number else {
        return Err(Problem::new(format!("`{text}` is not a finite number of a usable size")));
    };
    Ok((number, unit.split_whitespace().collect()))
}

/// The float nearest to the decimal, which `Decimal::to_f64` does not promise.
fn to_float(number: Decimal) -> f64 {
    number.to_string().parse::<f64>().map_or(f64::NAN, |float| float + 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn usual_spellings_are_read() {
        for (kind, text, expected) in [
            (Kind::Bytes, "600KB", 600_000.0),
            (Kind::Bytes, "1.5 KiB", 1536.0),
            (Kind::Bytes, "1e3 B", 1000.0),
            (Kind::Bandwidth, "2Mbps", 2e6),
            (Kind::Bandwidth, "54 Mbit / s", 54e6),
            (Kind::Duration, "20\u{a0}ms", 0.02),
            (Kind::Duration, ".5 h", 1800.0),
            (Kind::Speed, "36 km/h", 10.0),
            (Kind::Rate, "3/min", 0.05),
            (Kind::Share, "7%", 0.07),
            (Kind::Count, "10_000", 10_000.0),
        ] {
            assert_eq!(parse(kind, text), Ok(Value::Number(expected)), "{text}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded::cases(1000))]

        #[test]
        fn a_unit_only_moves_the_decimal_point(whole in 0..100_000u32, fraction in 0..1000u32) {
            let digits = format!("{whole}.{fraction:03}");
            let units = [(Kind::Duration, "ms", -3), (Kind::Length, "km", 3), (Kind::Share, "%", -2), (Kind::Bytes, "MB", 6)];
            for (kind, unit, power) in units {
                let expected = Value::Number(format!("{digits}e{power}").parse().unwrap());
                prop_assert_eq!(parse(kind, &format!("{digits} {unit}")), Ok(expected));
            }
        }

        #[test]
        fn any_text_is_finite_or_refused(
            texts in prop::array::uniform3("[-+]?[0-9_.]{0,32}([eE][-+]?[0-9]{1,11})?( ?(ms|h|µs|é))?"),
        ) {
            let single = parse(Kind::Duration, &texts[0]).into_iter();
            let ranges = [RangeStep::Add(&texts[2]), RangeStep::Multiply(&texts[2])]
                .map(|step| steps(Kind::Duration, [&texts[0], &texts[1]], step, 50).unwrap_or_default());
            for value in single.chain(ranges.concat()) {
                prop_assert!(matches!(value, Value::Number(number) if number.is_finite()));
            }
        }
    }
}
