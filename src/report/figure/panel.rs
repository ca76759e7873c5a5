//! Turns a panel's numbers into curves, bars or tiles, with axes that hold them.

use super::adjust::dodge;
use super::axis::Axis;
use super::chart::{Bar, Curve, LegendEntry, Panel, Plot, Symbol, Tile, Vertex};
use super::data::{Datum, PanelData, percentage};
use super::style::{Style, Wardrobe};
use crate::analysis::Estimate;
use crate::experiment::presentation::figure::{Form, Intervals};
use crate::report::numbers::decimals_for;
use crate::sim::{Measure, QUANTILES};

/// Of the room for one category, what its bars take.
const BARS_SHARE: f64 = 0.76;
const MOST_MARKERS: usize = 24;

/// `notes` receives what the user should know about the panel.
pub fn build(data: &PanelData, wardrobe: &mut Wardrobe, notes: &mut Vec<String>) -> Panel {
    let spec = data.spec;
    let styles =
        wardrobe.dress(&spec.series.iter().map(|series| &series.identity).collect::<Vec<_>>());
    let styles = styles
        .iter()
        .zip(&spec.series)
        .map(|(style, series)| style.varied(series.variation))
        .collect();
    let own = wardrobe.dress(&spec.x.contenders.iter().collect::<Vec<_>>());
    let builder = Builder { data, styles, own };
    let (mut x, mut y, mut plot) = match spec.form {
        Form::Line => builder.lines(),
        Form::Bars => builder.bars(),
        Form::Stacked => builder.stacks(),
        Form::Ranking => builder.ranking(),
        Form::Heatmap => builder.heat(),
        Form::Cdf => builder.distributions(),
    };
    let defined = || data.series.iter().flatten().filter(|datum| datum.1.is_some());
    let hidden = defined().filter(|datum| builder.visible(datum).is_none()).count();
    if hidden == defined().count() {
        let reason = if hidden > 0 {
            "is 0 or less, which a logarithmic axis cannot show"
        } else {
            "is undefined in these runs"
        };
        let message = format!("{} {reason}", spec.series[0].metric.name());
        notes.push(message.clone());
        plot = Plot::Empty(format!("No values: {message}"));
        let scale = if matches!(spec.form, Form::Ranking | Form::Cdf) { &mut x } else { &mut y };
        scale.ticks.retain(|_| scale.categorical);
    } else if hidden > 0 && spec.form != Form::Cdf {
        notes.push(format!(
            "a logarithmic axis cannot show values of 0 or less, so it leaves out {hidden}"
        ));
    }
    let symbol = if matches!(plot, Plot::Curves(..)) { Symbol::Line } else { Symbol::Bar };
    let is_listed = |at: &usize| {
        let is_drawn = data.series[*at].iter().any(|datum| builder.visible(datum).is_some());
        is_drawn && spec.form != Form::Heatmap && !spec.series[*at].label.is_empty()
    };
    let entry = |at: usize| LegendEntry {
        label: spec.series[at].label.clone(),
        style: builder.styles[at],
        symbol,
    };
    let legend = (0..spec.series.len()).filter(is_listed).map(entry).collect();
    Panel { title: spec.title.clone(), x, y, plot, legend, zero_line: spec.paired && !spec.y_log }
}

struct Builder<'a> {
    data: &'a PanelData<'a>,
    /// Of the series.
    styles: Vec<Style>,
    /// Of the schemes or variants along x.
    own: Vec<Style>,
}

/// The horizontal axis, the vertical one, and what lies between them.
type Parts = (Axis, Axis, Plot);

impl Builder<'_> {
    fn visible(&self, &(x, estimate): &Datum) -> Option<Estimate> {
        let spec = self.data.spec;
        let log = if spec.form == Form::Cdf { spec.x_log } else { spec.y_log };
        let is_placed =
            !spec.x_log || spec.x.numbers.as_ref().is_none_or(|numbers| numbers[x] > 0.0);
        estimate.filter(|estimate| is_placed && (!log || estimate.mean > 0.0))
    }

    fn interval(&self, estimate: Estimate) -> Option<(f64, f64)> {
        let ends = estimate.low().zip(estimate.high());
        ends.filter(|(low, high)| low < high && self.data.spec.intervals != Intervals::None)
    }

    /// The axis of the metric, which holds these data and their intervals.
    fn scale<'d>(&self, data: impl Iterator<Item = &'d Datum>, from_zero: bool) -> Axis {
        let spec = self.data.spec;
        let estimates: Vec<Estimate> = data.filter_map(|datum| self.visible(datum)).collect();
        // Intervals may reach past what a metric can be, but its axis need not.
        let floor = if !spec.paired && estimates.iter().all(|estimate| estimate.mean >= 0.0) {
            0.0
        } else {
            f64::MIN
        };
        let is_share = !spec.paired && spec.series[0].metric.measure() == Measure::Share;
        let ceiling = if is_share && estimates.iter().all(|estimate| estimate.mean <= 100.0 + 1e-9)
        {
            100.0
        } else {
            f64::MAX
        };
        let extent = |estimate: &Estimate| {
            let (low, high) = self.interval(*estimate).unwrap_or((estimate.mean, estimate.mean));
            [
                if spec.y_log { low.max(estimate.mean / 3.0) } else { low.max(floor) },
                high.min(ceiling),
            ]
        };
        let mut values: Vec<f64> = estimates.iter().flat_map(extent).collect();
        values.extend(
            spec.reach
                .iter()
                .map(|value| value / self.data.unit.size)
                .filter(|&value| !spec.y_log || value > 0.0),
        );
        let mut low = values.iter().copied().reduce(f64::min).unwrap_or(1.0);
        let mut high = values.iter().copied().reduce(f64::max).unwrap_or(1.0);
        if spec.y_log {
            // The shortest bar needs some length.
            low /= if from_zero { 1.5 } else { 1.0 };
        } else if from_zero || spec.paired || (0.0..0.25 * high).contains(&low) {
            (low, high) = (low.min(0.0), high.max(0.0));
        } else if high - low <= 1e-6 * high {
            (low, high) = (0.9 * low, (1.1 * high).min(ceiling));
        }
        let mut axis = Axis::measured(&self.data.unit.title(&spec.quantity), low, high, spec.y_log);
        // Bars stand on the frame, but markers and caps would be lost in it.
        let means = estimates.iter().map(|estimate| estimate.mean);
        let caps = estimates.iter().flat_map(extent).filter(|&end| end != floor && end != ceiling);
        for value in means.chain(caps).filter(|&value| !from_zero || value != 0.0) {
            axis.keep_clear_of(value, from_zero);
        }
        axis
    }

    fn categories(&self) -> Axis {
        Axis::categories(&self.data.spec.x.title, self.data.spec.x.labels.iter().cloned())
    }

    fn curve(&self, series: usize, vertices: impl Iterator<Item = Option<Vertex>>) -> Curve {
        let vertices: Vec<Option<Vertex>> = vertices.collect();
        let pieces = vertices.split(Option::is_none).filter(|piece| !piece.is_empty());
        Curve {
            label: self.data.spec.series[series].label.clone(),
            style: self.styles[series],
            pieces: pieces.map(|piece| piece.iter().flatten().copied().collect()).collect(),
        }
    }

    fn lines(&self) -> Parts {
        let spec = self.data.spec;
        let x = spec.x.numbers.as_ref().map_or_else(
            || self.categories(),
            |numbers| Axis::swept(&spec.x.title, numbers, spec.x_log),
        );
        let stride = spec.x.labels.len().div_ceil(MOST_MARKERS);
        let curve = |(series, data): (usize, &Vec<Datum>)| {
            let vertex = |datum: &Datum| {
                let estimate = self.visible(datum)?;
                let x = spec.x.numbers.as_ref().map_or(datum.0 as f64, |numbers| numbers[datum.0]);
                Some(Vertex {
                    x,
                    y: estimate.mean,
                    interval: self.interval(estimate),
                    marked: (datum.0 + series).is_multiple_of(stride),
                })
            };
            self.curve(series, data.iter().map(vertex))
        };
        let mut curves: Vec<Curve> = self.data.series.iter().enumerate().map(curve).collect();
        let y = self.scale(self.data.series.iter().flatten(), false);
        if spec.intervals == Intervals::Bars {
            dodge(&mut curves, &x, &y);
        }
        (x, y, Plot::Curves(curves, spec.intervals))
    }

    fn distributions(&self) -> Parts {
        let spec = self.data.spec;
        let usual = self.data.series.iter().flat_map(|data| &data[..QUANTILES - 1]);
        let latencies = usual.filter_map(|datum| Some(self.visible(datum)?.mean));
        let low = if spec.x_log { latencies.clone().reduce(f64::min).unwrap_or(1.0) } else { 0.0 };
        let mut x = Axis::measured(
            &self.data.unit.title(&spec.quantity),
            low,
            latencies.fold(low, f64::max),
            spec.x_log,
        );
        // Local hits take no time, and would hide in the frame.
        x.keep_clear_of(low, false);
        let curve = |(series, data): (usize, &Vec<Datum>)| {
            let vertex = |datum: &Datum| {
                let x = self
                    .visible(datum)
                    .map(|estimate| estimate.mean)
                    .filter(|&latency| latency <= x.max)?;
                Some(Vertex {
                    x,
                    y: percentage(datum.0),
                    interval: None,
                    marked: x > 0.0 && (datum.0 + 3 * series) % 8 == 4,
                })
            };
            self.curve(series, data.iter().map(vertex))
        };
        let curves = self.data.series.iter().enumerate().map(curve).collect();
        (
            x,
            Axis::measured("Answered requests (%)", 0.0, 100.0, false),
            Plot::Curves(curves, Intervals::None),
        )
    }

    fn bar(&self, series: usize, datum: &Datum, at: f64, width: f64) -> Option<Bar> {
        let estimate = self.visible(datum)?;
        // Bars that stand alone are named by the axis, and need no pattern.
        let alone = self.styles.len() == 1 && self.data.spec.series[0].label.is_empty();
        let style = if alone {
            self.own.get(datum.0).unwrap_or(&self.styles[0]).unpatterned()
        } else {
            self.styles[series]
        };
        Some(Bar { style, at, width, value: estimate.mean, interval: self.interval(estimate) })
    }

    /// Few bars would be as wide as the panel.
    fn room(&self) -> f64 {
        BARS_SHARE.min(0.16 * (self.data.spec.x.labels.len() * self.styles.len()) as f64)
    }

    fn bars(&self) -> Parts {
        let count = self.styles.len() as f64;
        let width = self.room() / count;
        let mut bars = Vec::new();
        for (series, data) in self.data.series.iter().enumerate() {
            let shift = (series as f64 - (count - 1.0) / 2.0) * width;
            bars.extend(
                data.iter()
                    .filter_map(|datum| self.bar(series, datum, datum.0 as f64 + shift, width)),
            );
        }
        (
            self.categories(),
            self.scale(self.data.series.iter().flatten(), true),
            Plot::Bars { bars, horizontal: false },
        )
    }

    /// Each part is a bar from zero to its top, which the lower parts then cover.
    fn stacks(&self) -> Parts {
        let width = 0.62_f64.min(0.2 * self.data.totals.len() as f64);
        let mut bars = Vec::new();
        for series in (0..self.styles.len()).rev() {
            for (at, total) in self.data.totals.iter().enumerate() {
                let value = self.data.series[..=series]
                    .iter()
                    .filter_map(|data| Some(data[at].1?.mean))
                    .sum();
                let interval = total
                    .1
                    .filter(|_| series + 1 == self.styles.len())
                    .and_then(|total| self.interval(total));
                let part = self.bar(series, &self.data.series[series][at], total.0 as f64, width);
                bars.extend(part.map(|part| Bar { value, interval, ..part }));
            }
        }
        let tops: Vec<Datum> =
            bars.iter().map(|bar| (0, Some(Estimate::new(1, bar.value, None)))).collect();
        (
            self.categories(),
            self.scale(self.data.totals.iter().chain(&tops), true),
            Plot::Bars { bars, horizontal: false },
        )
    }

    fn ranking(&self) -> Parts {
        let spec = self.data.spec;
        let better = spec.series[0].metric.better();
        let merit =
            |datum: &Datum| datum.1.map_or(f64::MIN, |estimate| better.score(estimate.mean));
        // The axis runs upwards, from the worst to the best.
        let mut order: Vec<&Datum> = self.data.series[0].iter().rev().collect();
        order.sort_by(|a, b| merit(a).total_cmp(&merit(b)));
        let bars = order
            .iter()
            .zip(0..)
            .filter_map(|(datum, at)| self.bar(0, datum, f64::from(at), 0.7))
            .collect();
        let names = Axis::categories(
            &spec.x.title,
            order.iter().map(|datum| spec.x.labels[datum.0].clone()),
        );
        (self.scale(order.into_iter(), true), names, Plot::Bars { bars, horizontal: true })
    }

    fn heat(&self) -> Parts {
        let spec = self.data.spec;
        let means = self.data.series.iter().flatten().filter_map(|datum| Some(datum.1?.mean));
        let decimals = decimals_for(means.clone().map(f64::abs).fold(0.0, f64::max));
        let values = means.chain(spec.reach.iter().map(|value| value / self.data.unit.size));
        let (low, high) = (
            values.clone().reduce(f64::min).unwrap_or(0.0),
            values.reduce(f64::max).unwrap_or(0.0),
        );
        let mut tiles = Vec::new();
        for (row, data) in self.data.series.iter().enumerate() {
            let tile = |&(column, estimate): &Datum| {
                let value = estimate?.mean;
                Some(Tile {
                    column,
                    row,
                    value,
                    label: format!("{value:.decimals$}").replace('-', "−"),
                })
            };
            tiles.extend(data.iter().filter_map(tile));
        }
        let scale = Axis::measured(&self.data.unit.title(&spec.quantity), low, high, false);
        (
            self.categories(),
            Axis::categories(&spec.rows.title, spec.rows.labels.iter().cloned()),
            Plot::Heat { tiles, scale },
        )
    }
}
