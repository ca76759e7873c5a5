//! Quantities with units, converted in decimal so that "0.1 s" and "100 ms" are the same number.

use super::{Kind, Value};
use rust_decimal::Decimal;

/// Spellings (the usual one first), and the unit's size in base units as a fraction.
type Unit = (&'static [&'static str], u64, u64);

const DURATION: &[Unit] = &[
    (&["s", "sec", "secs", "second", "seconds"], 1, 1),
    (&["ms", "msec"], 1, 1000),
    (&["us", "µs", "μs"], 1, 1_000_000),
    (&["min", "mins", "minute", "minutes"], 60, 1),
    (&["h", "hr", "hour", "hours"], 3600, 1),
];
const LENGTH: &[Unit] = &[(&["m", "metres", "meters"], 1, 1), (&["km"], 1000, 1)];
const SPEED: &[Unit] = &[(&["m/s", "mps"], 1, 1), (&["km/h", "kmh", "kph"], 10, 36)];
const BYTES: &[Unit] = &[
    (&["B", "byte", "bytes"], 1, 1),
    (&["kB", "kbyte", "kbytes"], 1000, 1),
    (&["MB", "Mbyte", "Mbytes"], 1_000_000, 1),
    (&["GB"], 1_000_000_000, 1),
    (&["KiB"], 1 << 10, 1),
    (&["MiB"], 1 << 20, 1),
    (&["GiB"], 1 << 30, 1),
];
const BANDWIDTH: &[Unit] = &[
    (&["bit/s", "bps"], 1, 1),
    (&["kbit/s", "kbps", "kb/s"], 1000, 1),
    (&["Mbit/s", "Mbps", "Mb/s"], 1_000_000, 1),
    (&["Gbit/s", "Gbps", "Gb/s"], 1_000_000_000, 1),
];
const RATE: &[Unit] = &[
    (&["/s", "/sec", "/second", "Hz"], 1, 1),
    (&["/min", "/minute"], 1, 60),
    (&["/h", "/hour"], 1, 3600),
];
const SHARE: &[Unit] = &[(&["%"], 1, 100)];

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
            _ => &[],
        }
    }

    /// The unit of a bare number; empty when there is none.
    pub fn base_unit(self) -> &'static str {
        self.units().iter().find(|unit| (unit.1, unit.2) == (1, 1)).map_or("", |unit| unit.0[0])
    }
}

pub(super) fn parse(kind: Kind, text: &str) -> Result<Value, String> {
    let (number, unit) = split(text)?;
    if kind == Kind::CacheSize && ["item", "items"].contains(&unit.to_lowercase().as_str()) {
        return Ok(Value::Items(to_float(number)));
    }
    let (times, over) = if unit.is_empty() { (1, 1) } else { size_of_unit(kind, &unit)? };
    let scaled =
        number.checked_mul(times.into()).and_then(|product| product.checked_div(over.into()));
    scaled
        .map(|number| Value::Number(to_float(number)))
        .ok_or_else(|| format!("`{text}` is too large"))
}

fn size_of_unit(kind: Kind, unit: &str) -> Result<(u64, u64), String> {
    // Letter case is free, except where it tells bytes from bits.
    if kind == Kind::Bandwidth && (unit.ends_with("B/s") || unit.ends_with("Bps")) {
        return Err(format!("`{unit}` counts bytes; write the bandwidth in kbit/s or Mbit/s"));
    }
    let units = kind.units();
    if let Some(found) =
        units.iter().find(|known| known.0.iter().any(|name| name.eq_ignore_ascii_case(unit)))
    {
        return Ok((found.1, found.2));
    }
    let mut names: Vec<&str> = units.iter().map(|known| known.0[0]).collect();
    names.extend((kind == Kind::CacheSize).then_some("items"));
    Err(match names[..] {
        [] => format!("this key takes a plain number, without `{unit}`"),
        _ => format!("`{unit}` is not a unit of this key; write one of {}", names.join(", ")),
    })
}

fn split(text: &str) -> Result<(Decimal, String), String> {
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
        return Err(format!(
            "`{text}` has a comma; write decimals with a point, and no thousands separator"
        ));
    }
    let number =
        if digits.contains(['e', 'E']) { Decimal::from_scientific(digits) } else { digits.parse() };
    let number = number.map_err(|_| format!("`{text}` is not a finite number of a usable size"))?;
    Ok((number, unit.split_whitespace().collect()))
}

/// The float nearest to the decimal, which `Decimal::to_f64` does not promise.
fn to_float(number: Decimal) -> f64 {
    number.to_string().parse::<f64>().map_or(f64::NAN, |float| float + 0.0)
}
