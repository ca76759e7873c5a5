//! Turns a panel's numbers into curves, bars or tiles, with axes that hold them.

use super::adjust::dodge;
use super::axis::{PlotAxis, extremes};
use super::chart::{Bar, Curve, LegendEntry, Panel, Plot, Symbol, Tile, Vertex};
use super::data::{Datum, PanelData};
use super::palette::{Looks, Palette};
use super::scale::MetricScale;
use crate::look::{Colour, Dash, Marker, SeriesLook};
use crate::report::numbers::decimals_for;
use crate::report::presentation::figure::{Form, Identity, Intervals, KeyAxis, Mean};
use crate::report::presentation::style::{LegendPlace, Style};
use crate::schemes::bound;
use crate::sim::Measure;
use hopsweep_sim::declared;

/// Of the room for one category, what its bars take.
const BARS_SHARE: f64 = 0.76;
const MOST_MARKERS: usize = 24;
const MOST_MARKERS_OVER_TIME: usize = 8;
/// Nobody tells more colours apart. More points of a scatter are named where they lie, and those, like
/// more bars that the axis names, share a look.
const MOST_LOOKS: usize = 8;
const PLAIN: SeriesLook = SeriesLook::filled(Colour::BLUE, Marker::Circle, Dash::Solid);
const DOMINATED: SeriesLook = SeriesLook::hollow(Colour::GREY, Marker::Circle, Dash::Solid);
const FRONT: SeriesLook = SeriesLook::filled(Colour::GREY, Marker::Circle, Dash::Dashed);
const WARMUP: SeriesLook = SeriesLook::filled(Colour::BLACK, Marker::Circle, Dash::Dotted);

/// `warnings` receives what the user should know about the panel.
pub(super) fn build(
    data: &PanelData,
    palette: &mut Palette,
    style: &Style,
    warnings: &mut Vec<String>,
) -> Panel {
    let spec = data.spec;
    // A legend that the file has placed is wanted, however long.
    let is_crowded = spec.form == Form::Scatter
        && spec.series.len() > MOST_LOOKS
        && matches!(style.legend, LegendPlace::Top | LegendPlace::None);
    let looks = series_looks(data, palette, style, is_crowded);
    let along_x = category_looks(&spec.x, palette, style, looks[0]);
    let builder = PanelBuilder { data, looks, along_x };
    let (mut panel, symbol) = match spec.form {
        Form::Line | Form::Time => (builder.lines(), Symbol::Line),
        Form::Cdf => (builder.distributions(), Symbol::Line),
        Form::Scatter => {
            (builder.scatter(is_crowded || style.legend == LegendPlace::None), Symbol::Marker)
        }
        Form::Bars => (builder.bars(), Symbol::Bar),
        Form::Stacked => (builder.stacks(), Symbol::Bar),
        Form::Ranking => (builder.ranking(), Symbol::Bar),
        Form::Heatmap => (builder.heat(), Symbol::None),
    };
    panel.zero_line = spec.is_paired() && !spec.y_log;
    let mut legend = Vec::new();
    for (series, &look) in data.series.iter().zip(&builder.looks) {
        let is_drawn = series.data.iter().any(|datum| builder.visible(datum).is_some());
        let is_named_in_place = is_crowded && !series.is_overlay;
        if is_drawn && !is_named_in_place && symbol != Symbol::None && !series.name.label.is_empty()
        {
            let symbol =
                if symbol == Symbol::Line && series.is_bound() { Symbol::Rule } else { symbol };
            legend.push(LegendEntry { label: series.name.label.clone(), look, symbol });
        }
    }
    panel.legend.splice(..0, legend);
    builder.explain_gaps(&mut panel, warnings);
    panel
}

fn series_looks(
    data: &PanelData,
    palette: &mut Palette,
    style: &Style,
    is_crowded: bool,
) -> Vec<SeriesLook> {
    let mut looks = palette.looks(data.spec.legends().map(|name| &name.identity));
    for (look, series) in looks.iter_mut().zip(&data.series) {
        let is_bound = series.is_bound() && !matches!(series.name.identity, Identity::Other(_));
        if is_bound {
            *look = declared::look(bound::LOOK);
        }
        *look = look.varied(series.name.variation);
        if is_crowded && !series.is_overlay && !is_bound {
            let is_dominated = data.spec.front && !series.is_on_front();
            *look = if is_dominated { DOMINATED } else { PLAIN };
        }
        *look = style.restyle(*look, &series.name.names);
    }
    looks
}

/// A value that is no scheme or variant looks like the first series.
fn category_looks(
    axis: &KeyAxis,
    palette: &mut Palette,
    style: &Style,
    first: SeriesLook,
) -> Vec<SeriesLook> {
    let mut looks = Vec::new();
    for value in &axis.values {
        let look = match &value.identity {
            Some(identity) if axis.values.len() <= MOST_LOOKS => palette.looks([identity])[0],
            Some(Identity::Rival(name)) if name == bound::NAME => declared::look(bound::LOOK),
            Some(_) => PLAIN,
            None => first,
        };
        looks.push(style.restyle(look, &value.names).unpatterned());
    }
    looks
}

fn names(axis: &KeyAxis) -> PlotAxis {
    PlotAxis::categories(&axis.title, axis.values.iter().map(|value| value.label.clone()))
}

struct PanelBuilder<'a> {
    data: &'a PanelData<'a>,
    /// Of the series.
    looks: Vec<SeriesLook>,
    /// Of bars that are named by the axis.
    along_x: Vec<SeriesLook>,
}

impl PanelBuilder<'_> {
    fn all(&self) -> impl Iterator<Item = &Datum> {
        self.data.series.iter().flat_map(|series| &series.data)
    }

    fn panel(&self, x: PlotAxis, y: PlotAxis, plot: Plot) -> Panel {
        Panel::new(self.data.spec.title.clone(), x, y, plot)
    }

    /// A value as it is drawn, unless it is undefined or a logarithmic axis has no place for it.
    fn visible(&self, datum: &Datum) -> Option<Mean> {
        let spec = self.data.spec;
        let (x_log, y_log) =
            if spec.form == Form::Cdf { (false, spec.x_log) } else { (spec.x_log, spec.y_log) };
        let y = datum.y?;
        let has_place = (!x_log || datum.x.value > 0.0) && (!y_log || y.value > 0.0);
        has_place.then_some(self.drawn(y))
    }

    fn drawn(&self, mean: Mean) -> Mean {
        let interval = mean
            .interval
            .filter(|(low, high)| low < high && self.data.spec.intervals != Intervals::None);
        Mean { interval, ..mean }
    }

    fn explain_gaps(&self, panel: &mut Panel, warnings: &mut Vec<String>) {
        let spec = self.data.spec;
        let defined = self.all().filter(|datum| datum.y.is_some()).count();
        let hidden = defined - self.all().filter_map(|datum| self.visible(datum)).count();
        if hidden == defined {
            let name = &self.data.series[0].metric.name;
            let message = match spec.form {
                _ if hidden > 0 => {
                    format!("{name} is 0 or less, which a logarithmic axis cannot show")
                }
                Form::Scatter => format!("{name} or the metric along x is undefined in these runs"),
                Form::Cdf => format!(
                    "the distribution of {name} is undefined in these runs, or not stored with them"
                ),
                Form::Time => format!("{name} is undefined in these runs, or they have no windows"),
                _ => format!("{name} is undefined in these runs"),
            };
            panel.plot = Plot::Empty(format!("No values: {message}"));
            warnings.push(message);
            let scale = if matches!(spec.form, Form::Ranking | Form::Cdf) {
                &mut panel.x
            } else {
                &mut panel.y
            };
            if !scale.categorical {
                scale.ticks.clear();
            }
        } else if hidden > 0 && !matches!(spec.form, Form::Cdf | Form::Time) {
            warnings.push(format!(
                "a logarithmic axis cannot show values of 0 or less, so it leaves out {hidden}"
            ));
        }
    }

    /// The axis of the metric, which holds these data and their intervals.
    fn scale<'d>(&self, data: impl Iterator<Item = &'d Datum>, from_zero: bool) -> PlotAxis {
        let spec = self.data.spec;
        let size = self.data.unit.size;
        let is_share = !spec.is_paired() && self.data.series[0].metric.measure == Measure::Share;
        let scale = MetricScale {
            title: self.data.unit.title(&spec.quantity),
            log: spec.y_log,
            range: spec.y_range.map(|(low, high)| (low / size, high / size)),
            reach: spec.reach.iter().map(|value| value / size).collect(),
            from_zero,
            is_difference: spec.is_paired(),
            ceiling: is_share.then_some(1.0 / size),
        };
        scale.axis(&data.filter_map(|datum| self.visible(datum)).collect::<Vec<_>>())
    }

    /// A curve for each series. `vertex` gets the series's place, the datum's place in it, and the datum.
    fn curves(&self, vertex: impl Fn(usize, usize, &Datum) -> Option<Vertex>) -> Vec<Curve> {
        let mut curves = Vec::new();
        for (place, (series, &look)) in self.data.series.iter().zip(&self.looks).enumerate() {
            let mut pieces = vec![Vec::new()];
            for (at, datum) in series.data.iter().enumerate() {
                match (vertex(place, at, datum), pieces.last_mut()) {
                    (Some(vertex), Some(piece)) => piece.push(vertex),
                    _ => pieces.push(Vec::new()),
                }
            }
            pieces.retain(|piece| !piece.is_empty());
            curves.push(Curve { label: series.name.label.clone(), look, pieces });
        }
        curves
    }

    fn line_axis(&self) -> PlotAxis {
        let spec = self.data.spec;
        if spec.form == Form::Line && spec.x.numbers.is_none() {
            return names(&spec.x);
        }
        let swept = spec.x.numbers.as_deref().unwrap_or_default();
        let drawn: Vec<f64> = self.all().map(|datum| datum.x.value).collect();
        let mut axis = PlotAxis::swept(&spec.x.title, swept, &drawn, spec.x_range, spec.x_log);
        for (value, &at) in spec.x.values.iter().zip(swept) {
            if value.is_named {
                axis.name(at, &value.label);
            }
        }
        axis
    }

    fn lines(&self) -> Panel {
        let spec = self.data.spec;
        let x = self.line_axis();
        let most = if spec.form == Form::Time { MOST_MARKERS_OVER_TIME } else { MOST_MARKERS };
        let in_view = |datum: &&Datum| x.holds(datum.x.value);
        let mut strides = Vec::new();
        for series in &self.data.series {
            strides.push(series.data.iter().filter(in_view).count().div_ceil(most).max(1));
        }
        let mut curves = self.curves(|series, at, datum| {
            let y = self.visible(datum)?;
            if self.data.series[series].is_bound() {
                let interval = y.interval.filter(|_| spec.is_paired());
                return Some(Vertex { interval, ..Vertex::plain(datum.x.value, y.value, false) });
            }
            let marked = (at + series).is_multiple_of(strides[series]);
            Some(Vertex { interval: y.interval, ..Vertex::plain(datum.x.value, y.value, marked) })
        });
        let y = match self.all().find(in_view) {
            Some(_) => self.scale(self.all().filter(in_view), false),
            None => self.scale(self.all(), false),
        };
        // A shifted marker might leave an axis that is cut.
        if spec.intervals == Intervals::Bars && !x.is_cut {
            dodge(&mut curves[..spec.series.len()], &x, &y);
        }
        let mut rules = Vec::new();
        for &end in &self.data.warmups {
            if x.holds(end) {
                rules.push((end, WARMUP));
            }
        }
        let mut panel = self.panel(x, y, Plot::Curves(curves, spec.intervals));
        if !rules.is_empty() {
            panel.legend.push(LegendEntry {
                label: "End of warm-up".to_owned(),
                look: WARMUP,
                symbol: Symbol::Rule,
            });
        }
        Panel { rules, ..panel }
    }

    fn latency_axis(&self) -> PlotAxis {
        let PanelData { spec, unit, .. } = self.data;
        let title = unit.title(&spec.quantity);
        if let Some((low, high)) = spec.x_range {
            return PlotAxis::cut(&title, low / unit.size, high / unit.size, spec.x_log);
        }
        let usual = self.all().filter(|datum| datum.x.value < 100.0);
        let (low, high) = match extremes(usual.filter_map(|datum| Some(self.visible(datum)?.value)))
        {
            Some(both) if spec.x_log => both,
            Some((_, high)) => (0.0, high.max(0.0)),
            None if spec.x_log => (1.0, 1.0),
            None => (0.0, 0.0),
        };
        let mut axis = PlotAxis::measured(&title, low, high, spec.x_log);
        // Local hits take no time, and would hide in the frame.
        axis.keep_clear_of(low, false);
        axis
    }

    fn distributions(&self) -> Panel {
        let spec = self.data.spec;
        let x = self.latency_axis();
        let curves = self.curves(|series, at, datum| {
            let latency = self.visible(datum)?.value;
            let marked = latency > 0.0 && (at + 3 * series) % 8 == 4;
            (x.is_cut || latency <= x.max).then_some(Vertex::plain(latency, datum.x.value, marked))
        });
        let y = match spec.y_range {
            Some((low, high)) => {
                PlotAxis::cut("Answered requests (%)", 100.0 * low, 100.0 * high, false)
            }
            None => PlotAxis::measured("Answered requests (%)", 0.0, 100.0, false),
        };
        self.panel(x, y, Plot::Curves(curves, Intervals::None))
    }

    fn scatter(&self, labels_points: bool) -> Panel {
        let spec = self.data.spec;
        let size = self.data.x_size;
        let shown = self.all().filter(|datum| self.visible(datum).is_some());
        let range = spec.x_range.map(|(low, high)| (low / size, high / size));
        let scale = MetricScale {
            title: self.data.x_title.clone(),
            log: spec.x_log,
            range,
            ..MetricScale::default()
        };
        let x = scale.axis(&shown.map(|datum| self.drawn(datum.x)).collect::<Vec<_>>());
        let y = self.scale(self.all().filter(|datum| x.holds(datum.x.value)), false);
        let mut curves = self.curves(|_, _, datum| {
            let x = self.drawn(datum.x);
            let y = self.visible(datum)?;
            Some(Vertex {
                x: x.value,
                y: y.value,
                interval: y.interval,
                x_interval: x.interval,
                marked: true,
            })
        });
        for curve in &mut curves {
            curve.pieces = curve.pieces.concat().into_iter().map(|vertex| vec![vertex]).collect();
        }
        let point_labels = if labels_points { self.point_labels() } else { Vec::new() };
        let front = self.front();
        let mut legend = Vec::new();
        if front.len() > 1 {
            let label = "Pareto front".to_owned();
            legend.push(LegendEntry { label: label.clone(), look: FRONT, symbol: Symbol::Rule });
            curves.insert(0, Curve { label, look: FRONT, pieces: vec![front] });
        }
        Panel { point_labels, legend, ..self.panel(x, y, Plot::Curves(curves, spec.intervals)) }
    }

    /// Each series's name, at its first point. The front's come first, and so find room.
    fn point_labels(&self) -> Vec<((f64, f64), String)> {
        let mut order = Vec::from_iter(&self.data.series);
        order.sort_by_key(|series| !series.is_on_front());
        let mut point_labels = Vec::new();
        for series in order {
            if !series.name.label.is_empty()
                && let Some(place) = series.data.iter().find_map(|datum| self.place(datum))
            {
                point_labels.push((place, series.name.label.clone()));
            }
        }
        point_labels
    }

    fn place(&self, datum: &Datum) -> Option<(f64, f64)> {
        Some((datum.x.value, self.visible(datum)?.value))
    }

    /// The line through the points of the Pareto front.
    fn front(&self) -> Vec<Vertex> {
        let mut front = Vec::new();
        for datum in self.all() {
            if datum.is_on_front
                && let Some((x, y)) = self.place(datum)
            {
                front.push(Vertex::plain(x, y, false));
            }
        }
        front.sort_by(|a, b| a.x.total_cmp(&b.x));
        front.dedup();
        front
    }

    fn bar(&self, series: usize, datum: &Datum, at: f64, width: f64) -> Option<Bar> {
        let y = self.visible(datum)?;
        // Bars that stand alone are named by the axis, and need no pattern.
        let is_alone = self.looks.len() == 1 && self.data.series[0].name.label.is_empty();
        let look = if is_alone { self.along_x[datum.x.value as usize] } else { self.looks[series] };
        Some(Bar { look, at, width, value: y.value, interval: y.interval })
    }

    fn bars(&self) -> Panel {
        let x = &self.data.spec.x;
        let count = self.looks.len() as f64;
        // Few bars would be as wide as the panel.
        let width = BARS_SHARE.min(0.16 * x.values.len() as f64 * count) / count;
        let mut bars = Vec::new();
        for (place, series) in self.data.series.iter().enumerate() {
            let shift = (place as f64 - (count - 1.0) / 2.0) * width;
            for datum in &series.data {
                bars.extend(self.bar(place, datum, datum.x.value + shift, width));
            }
        }
        self.panel(names(x), self.scale(self.all(), true), Plot::Bars { bars, horizontal: false })
    }

    /// Each part is a bar from zero to its top, which the lower parts then cover.
    fn stacks(&self) -> Panel {
        let PanelData { series, totals, spec, .. } = self.data;
        let width = 0.62_f64.min(0.2 * totals.len() as f64);
        let mut bars = Vec::new();
        let mut tops = totals.clone();
        for part in (0..series.len()).rev() {
            for (at, total) in totals.iter().enumerate() {
                // The bound has only some of the parts, which would pass for the whole.
                if series[part].data[at].is_bound && total.y.is_none() {
                    continue;
                }
                let Some(bar) = self.bar(part, &series[part].data[at], total.x.value, width) else {
                    continue;
                };
                let value = series[..=part]
                    .iter()
                    .filter_map(|series| Some(series.data[at].y?.value))
                    .sum();
                let interval = if part + 1 == series.len() {
                    self.visible(total).and_then(|sum| sum.interval)
                } else {
                    None
                };
                bars.push(Bar { value, interval, ..bar });
                tops.push(Datum { y: Some(Mean::exactly(value)), ..*total });
            }
        }
        self.panel(
            names(&spec.x),
            self.scale(tops.iter(), true),
            Plot::Bars { bars, horizontal: false },
        )
    }

    fn ranking(&self) -> Panel {
        let spec = self.data.spec;
        let series = &self.data.series[0];
        let merit = |datum: &Datum| match (datum.y, series.metric.better) {
            (Some(y), Some(better)) => better.score(y.value),
            _ => f64::MIN,
        };
        // The axis runs upwards, from the worst to the best.
        let mut order: Vec<&Datum> = series.data.iter().rev().collect();
        // The bound takes no place among its rivals: it is a line across their bars.
        let has_schemes = !series.is_bound();
        let bounds = Vec::from_iter(order.extract_if(.., |datum| datum.is_bound && has_schemes));
        order.sort_by(|a, b| merit(a).total_cmp(&merit(b)));
        let mut bars = Vec::new();
        let mut labels = Vec::new();
        for (at, datum) in order.iter().enumerate() {
            bars.extend(self.bar(0, datum, at as f64, 0.7));
            labels.push(spec.x.values[datum.x.value as usize].label.clone());
        }
        let names = PlotAxis::categories(&spec.x.title, labels);
        let scale = self.scale(self.all(), true);
        let mut panel = self.panel(scale, names, Plot::Bars { bars, horizontal: true });
        for (variation, datum) in bounds.into_iter().rev().enumerate() {
            if let Some(mean) = self.visible(datum).filter(|mean| panel.x.holds(mean.value)) {
                let look = declared::look(bound::LOOK).varied(variation);
                let label = spec.x.values[datum.x.value as usize].label.clone();
                panel.rules.push((mean.value, look));
                panel.legend.push(LegendEntry { label, look, symbol: Symbol::Rule });
            }
        }
        panel
    }

    fn heat(&self) -> Panel {
        let PanelData { spec, unit, .. } = self.data;
        let means: Vec<f64> = self.all().filter_map(|datum| Some(datum.y?.value)).collect();
        let decimals = decimals_for(means.iter().map(|mean| mean.abs()).fold(0.0, f64::max));
        let reach = spec.reach.iter().map(|value| value / unit.size);
        let (low, high) = extremes(means.into_iter().chain(reach)).unwrap_or((0.0, 0.0));
        let mut tiles = Vec::new();
        for (row, series) in self.data.series.iter().enumerate() {
            for datum in &series.data {
                if let Some(Mean { value, .. }) = datum.y {
                    let label = format!("{value:.decimals$}").replace('-', "−");
                    tiles.push(Tile { column: datum.x.value as usize, row, value, label });
                }
            }
        }
        let scale = PlotAxis::measured(&unit.title(&spec.quantity), low, high, false);
        self.panel(names(&spec.x), names(&spec.rows), Plot::Heat { tiles, scale })
    }
}
