//! An axis's range and ticks.

use crate::experiment::plain;

/// More swept values than this get round ticks instead.
const MOST_SWEPT_TICKS: usize = 24;

#[derive(Clone, Debug, Default)]
pub(super) struct PlotAxis {
    pub title: String,
    pub min: f64,
    pub max: f64,
    pub log: bool,
    /// Whether the ticks name things at 0, 1, 2 and so on.
    pub categorical: bool,
    /// Whether the file set its ends, so that values may lie beyond them.
    pub is_cut: bool,
    /// Ascending.
    pub ticks: Vec<Tick>,
}

#[derive(Clone, Debug)]
pub(super) struct Tick {
    pub at: f64,
    /// Empty for a minor tick.
    pub label: String,
}

/// With a minus sign rather than a hyphen.
fn typeset(number: &str) -> String {
    number.replace('-', "−")
}

/// `digit` times a power of ten, as the float that prints that way.
fn decimal(digit: f64, exponent: i32) -> f64 {
    format!("{digit}e{exponent}").parse().unwrap_or(digit)
}

fn exponent(number: f64) -> i32 {
    libm::log10(number).floor().clamp(-300.0, 300.0) as i32
}

/// The least and the greatest; `None` of no values.
pub(super) fn extremes(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let mut values = values.into_iter();
    let first = values.next()?;
    Some(values.fold((first, first), |(low, high), value| (low.min(value), high.max(value))))
}

impl PlotAxis {
    pub(super) fn categories(title: &str, labels: impl IntoIterator<Item = String>) -> Self {
        let ticks: Vec<Tick> = labels
            .into_iter()
            .zip(0..)
            .map(|(label, at)| Tick { at: f64::from(at), label })
            .collect();
        let max = ticks.len().max(1) as f64 - 0.5;
        Self {
            title: title.to_owned(),
            min: -0.5,
            max,
            log: false,
            categorical: true,
            is_cut: false,
            ticks,
        }
    }

    /// Around all that is `drawn`, or cut to a range. It has a tick at each of the ascending `swept`
    /// values, if they are few and span it.
    pub(super) fn swept(
        title: &str,
        swept: &[f64],
        drawn: &[f64],
        range: Option<(f64, f64)>,
        log: bool,
    ) -> Self {
        let values =
            Vec::from_iter(swept.iter().chain(drawn).copied().filter(|&value| !log || value > 0.0));
        let mut axis = match (range, extremes(values.iter().copied())) {
            (Some((low, high)), _) => Self::cut(title, low, high, log),
            (None, Some((low, high))) => Self::around(title, low, high, log),
            _ => return Self::measured(title, 0.0, 1.0, false),
        };
        let ticked: Vec<f64> = swept.iter().copied().filter(|&value| axis.holds(value)).collect();
        let spans = match ticked[..] {
            [first, .., last] => axis.share(last) - axis.share(first) > 0.6,
            _ => {
                !ticked.is_empty()
                    && range.is_none()
                    && values.iter().all(|&value| value == ticked[0])
            }
        };
        if spans && ticked.len() <= MOST_SWEPT_TICKS {
            axis.ticks =
                ticked.into_iter().map(|at| Tick { at, label: typeset(&short(at)) }).collect();
        }
        axis
    }

    /// A little longer than `low..=high`.
    fn around(title: &str, low: f64, high: f64, log: bool) -> Self {
        let mut axis = Self::measured(title, low, high, log);
        let low = axis.project(low);
        let high = axis.project(high);
        let margin = if high > low { (high - low) * 0.05 } else { low.abs().max(1.0) * 0.5 };
        axis.min = axis.unproject(low - margin);
        axis.max = axis.unproject(high + margin);
        axis.ticks.retain(|tick| (axis.min..=axis.max).contains(&tick.at));
        axis
    }

    /// From exactly `low` to exactly `high`.
    pub(super) fn cut(title: &str, low: f64, high: f64, log: bool) -> Self {
        let mut axis =
            Self { min: low, max: high, is_cut: true, ..Self::measured(title, low, high, log) };
        let mut ticks = axis.held(axis.ticks.clone());
        if ticks.iter().filter(|tick| !tick.label.is_empty()).count() < 2 {
            ticks = axis.held(linear_ticks(low, high));
        }
        if ticks.len() < 2 {
            ticks = [low, high].map(|at| Tick { at, label: typeset(&plain(at)) }).into();
        }
        axis.ticks = ticks;
        axis
    }

    fn held(&self, mut ticks: Vec<Tick>) -> Vec<Tick> {
        ticks.retain(|tick| self.holds(tick.at));
        ticks
    }

    /// Gives a value a tick with its own label.
    pub(super) fn name(&mut self, at: f64, label: &str) {
        if self.holds(at) {
            self.ticks.retain(|tick| tick.at != at);
            self.ticks.insert(
                self.ticks.partition_point(|tick| tick.at < at),
                Tick { at, label: label.to_owned() },
            );
        }
    }

    /// Whether a value lies on it, but for the noise of a change of unit.
    pub(super) fn holds(&self, value: f64) -> bool {
        let noise = |end: f64| 1e-9 * if self.log { end } else { self.max - self.min };
        value >= self.min - noise(self.min) && value <= self.max + noise(self.max)
    }

    /// From one round number to another, around `low..=high`.
    pub(super) fn measured(title: &str, low: f64, high: f64, log: bool) -> Self {
        let ticks = if log { log_ticks(low, high) } else { linear_ticks(low, high) };
        let min = ticks[0].at;
        let max = ticks[ticks.len() - 1].at;
        Self { title: title.to_owned(), min, max, log, categorical: false, is_cut: false, ticks }
    }

    /// Lengthens the axis where a value would touch its end, but not past a zero that bars stand on.
    pub(super) fn keep_clear_of(&mut self, value: f64, keeps_zero: bool) {
        let round = |tick: Option<&Tick>| tick.map_or(0.0, |tick| self.project(tick.at));
        let margin = 0.025 * (round(self.ticks.last()) - round(self.ticks.first()));
        let low = self.unproject(self.project(value) - margin);
        let high = self.unproject(self.project(value) + margin);
        if !keeps_zero || self.min != 0.0 {
            self.min = self.min.min(low);
        }
        self.max = self.max.max(high);
    }

    /// The coordinate in which the axis is even.
    pub(super) fn project(&self, value: f64) -> f64 {
        if self.log { libm::log10(value) } else { value }
    }

    pub(super) fn unproject(&self, coordinate: f64) -> f64 {
        if self.log { libm::exp10(coordinate) } else { coordinate }
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        let min = self.project(self.min);
        let max = self.project(self.max);
        (self.project(self.clamp(value)) - min) / (max - min)
    }

    pub(super) fn clamp(&self, value: f64) -> f64 {
        value.max(self.min).min(self.max)
    }

    pub(super) fn labelled(&self) -> impl Iterator<Item = &Tick> + Clone {
        self.ticks.iter().filter(|tick| !tick.label.is_empty())
    }
}

/// At most four digits, where a change of unit left more.
fn short(number: f64) -> String {
    let exact = plain(number);
    if exact.len() <= 8 { exact } else { plain(format!("{number:.3e}").parse().unwrap_or(number)) }
}

fn linear_ticks(mut low: f64, mut high: f64) -> Vec<Tick> {
    let size = low.abs().max(high.abs());
    if size < 1e-100 {
        low = 0.0;
        high = 1.0;
    } else if high - low <= size * 1e-6 {
        low -= 0.1 * size;
        high += 0.1 * size;
    }
    let (digit, power) = step_for(low, high);
    let (first, last) = multiples_around(low, high, decimal(digit, power));
    let mut ticks = Vec::new();
    for multiple in first..=last.max(first + 1) {
        let at = decimal(digit * multiple as f64, power);
        let label = if (-5..0).contains(&power) && multiple != 0 {
            format!("{at:.*}", power.unsigned_abs() as usize)
        } else {
            plain(at)
        };
        ticks.push(Tick { at, label: typeset(&label) });
    }
    ticks
}

/// The finest round step that spans the range in at most seven, as a digit and a power of ten.
fn step_for(low: f64, high: f64) -> (f64, i32) {
    let finest = exponent(high - low) - 1;
    for power in finest..finest + 3 {
        for digit in [1.0, 2.0, 5.0] {
            let (first, last) = multiples_around(low, high, decimal(digit, power));
            if last - first <= 7 {
                return (digit, power);
            }
        }
    }
    (1.0, finest + 3)
}

fn multiples_around(low: f64, high: f64, step: f64) -> (i64, i64) {
    ((low / step + 1e-9).floor() as i64, (high / step - 1e-9).ceil() as i64)
}

struct LogTick {
    at: f64,
    /// A power of ten, or every second or third of many.
    is_major: bool,
    is_one_two_or_five: bool,
}

fn log_ticks(low: f64, high: f64) -> Vec<Tick> {
    let (low, high) = if high < low * 1.001 { (low / 1.5, high * 1.5) } else { (low, high) };
    let decades = libm::log10(high / low);
    let stride = (decades / 6.0).ceil().max(1.0) as i32;
    let last_digit = if decades > 6.0 { 1 } else { 9 };
    let mut all = Vec::new();
    for power in exponent(low) - 1..=exponent(high) + 1 {
        for digit in 1..=last_digit {
            all.push(LogTick {
                at: decimal(f64::from(digit), power),
                is_major: digit == 1 && power % stride == 0,
                is_one_two_or_five: matches!(digit, 1 | 2 | 5),
            });
        }
    }
    let first = all.iter().rposition(|tick| tick.at <= low).unwrap_or(0);
    let last = all.iter().position(|tick| tick.at >= high).unwrap_or(all.len() - 1);
    let shown = &all[first..=last];
    // The sparsest labelling that leaves three labels.
    let majors = shown.iter().filter(|tick| tick.is_major).count();
    let usual = shown.iter().filter(|tick| tick.is_one_two_or_five).count();
    let mut ticks = Vec::new();
    for tick in shown {
        let is_labelled =
            if majors >= 3 { tick.is_major } else { usual < 3 || tick.is_one_two_or_five };
        let label = if is_labelled { typeset(&plain(tick.at)) } else { String::new() };
        ticks.push(Tick { at: tick.at, label });
    }
    ticks
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn labels(axis: &PlotAxis) -> Vec<&str> {
        axis.labelled().map(|tick| tick.label.as_str()).collect()
    }

    #[test]
    fn ticks_are_round_or_at_the_swept_values() {
        assert_eq!(
            labels(&PlotAxis::measured("", -0.13, 0.3, false)),
            ["−0.2", "−0.1", "0", "0.1", "0.2", "0.3"]
        );
        assert_eq!(labels(&PlotAxis::measured("", 3.0, 70.0, true)), ["5", "10", "20", "50"]);
        assert_eq!(labels(&PlotAxis::swept("", &[0.0, 3.0, 7.5], &[], None, true)), ["3", "7.5"]);
        assert_eq!(
            labels(&PlotAxis::swept("", &[1.0, 2.0], &[9.0], None, false)),
            ["2", "4", "6", "8"]
        );
        assert_eq!(
            labels(&PlotAxis::cut("", 41.0, 70.0, false)),
            ["45", "50", "55", "60", "65", "70"]
        );
    }

    proptest! {
        #[test]
        fn any_range_gets_an_axis_that_holds_it(
            digit in -9.0..9.0, power in -20..20, spread in prop_oneof![Just(0.0), 0.0..1e-12, 0.0..1e9], log: bool,
        ) {
            let low: f64 = decimal(if log { f64::abs(digit) + 0.1 } else { digit }, power);
            let high = low + low.abs() * spread;
            let axis = PlotAxis::measured("", low, high, log);
            let slack = (axis.max - axis.min) * 1e-6;
            prop_assert!(axis.min < axis.max && axis.min <= low + slack && high <= axis.max + slack);
            prop_assert!((2..=11).contains(&axis.labelled().count()), "{:?}", labels(&axis));
        }
    }
}
