//! A chart as pgfplots source, laid out like the SVG and set in the document's own font unless the style names one.

use super::axis::PlotAxis;
use super::chart::{Bar, Chart, Curve, LegendEntry, Panel, Plot, Symbol, Tile};
use super::font::{self, LINE};
use super::layout::FigureLayout;
use super::legend::{Legend, symbol_width};
use super::marks::{BAND_OPACITY, LEADER};
use super::palette::{RAMP, heat};
use super::panel_layout::{COLOUR_BAR_GAP, COLOUR_BAR_WIDTH, PanelLayout, TickLabels};
use super::tikz::{Tikz, colour, list};
use crate::experiment::plain;
use crate::look::Colour;
use crate::report::presentation::figure::Intervals;

/// `method` says what the values and their error bars are.
pub(super) fn source(chart: &Chart, layout: &FigureLayout, method: &str) -> String {
    let tikz = Tikz::new(chart);
    let mut lines =
        vec![r"% Made by hopsweep. \input this file; it needs \usepackage{pgfplots}.".to_owned()];
    lines.push(format!("% For the caption: {}", tikz.text(&font::on_one_line(method))));
    lines.extend(tikz.preamble(chart));
    if !layout.stamp.is_empty() {
        let at = tikz.place((layout.width / 2.0, 0.0));
        let stamp = tikz.lines(&layout.stamp);
        lines.push(format!(
            r"\node[anchor=north, align=center, inner sep=1pt, red!70!black] at {at} {{{stamp}}};"
        ));
    }
    for (at, (panel, place)) in chart.panels.iter().zip(&layout.panels).enumerate() {
        lines.extend(AxisWriter { tikz, panel, place }.axis(layout.legend_of(at)));
        for label in &place.point_labels {
            if let Some(ends) = label.leader {
                let [from, to] = ends.map(|end| tikz.place(end));
                lines.push(format!(r"\draw[line width={}] {from} -- {to};", tikz.length(LEADER)));
            }
            lines.push(format!(
                r"\node[anchor=base, inner sep=0pt] at {} {{{}}};",
                tikz.place(label.at),
                tikz.text(&label.text)
            ));
        }
        if !place.title.is_empty() {
            let at =
                tikz.place((place.plot.middle().0, place.plot.bottom() + place.title_drop + 1.0));
            lines.push(format!(
                r"\node[anchor=north, align=center, inner sep=1pt] at {at} {{{}}};",
                tikz.lines(&place.title)
            ));
        }
    }
    // The document's font may be wider than ours, but the figure must keep to its column.
    let corner = tikz.place((layout.width, layout.height));
    lines.push(format!(r"\pgfresetboundingbox\useasboundingbox (0pt,0pt) rectangle {corner};"));
    lines.push("\\end{tikzpicture}%\n".to_owned());
    lines.join("\n")
}

/// TeX computes with about five digits. An axis that is narrow for the size of its values, or whose values
/// are extreme, is written as running from 0 to 100. Its tick labels are text, and stay as they are.
fn is_rescaled(axis: &PlotAxis) -> bool {
    let size = axis.min.abs().max(axis.max.abs());
    axis.max - axis.min < 0.02 * size
        || !(1e-6..1e9).contains(&size)
        || axis.log && axis.max < 1.5 * axis.min
}

/// A value as a coordinate of its axis.
fn coordinate(axis: &PlotAxis, value: f64) -> f64 {
    if is_rescaled(axis) { 100.0 * axis.share(value) } else { axis.clamp(value) }
}

fn number(value: f64) -> String {
    plain(format!("{value:.6e}").parse().unwrap_or(value))
}

fn add_plot(options: &str, coordinates: impl IntoIterator<Item = String>) -> String {
    let coordinates: Vec<String> = coordinates.into_iter().collect();
    format!("\\addplot[forget plot, {options}] coordinates {{\n  {}}};", coordinates.join("\n  "))
}

/// A point with an interval around it, along x or along y.
type Whisker = ((f64, f64), (f64, f64));

struct AxisWriter<'a> {
    tikz: Tikz,
    panel: &'a Panel,
    place: &'a PanelLayout,
}

impl AxisWriter<'_> {
    fn axis(&self, legend: Option<&Legend>) -> Vec<String> {
        let Self { tikz, panel, place } = *self;
        let width = tikz.length(place.plot.width);
        let height = tikz.length(place.plot.height);
        let mut options = vec![
            format!(
                "at={{{}}}, width={width}, height={height}",
                tikz.place((place.plot.left, place.plot.top))
            ),
            self.scale("x", &panel.x, &place.x_labels, &place.x_title),
            self.scale("y", &panel.y, &place.y_labels, &place.y_title),
        ];
        if place.slanted {
            options
                .push("xticklabel style={rotate=45, anchor=north east, inner sep=1pt}".to_owned());
        }
        options.push(match &panel.plot {
            Plot::Heat { scale, .. } => self.colour_bar(scale),
            _ if panel.is_horizontal() => "xmajorgrids, log origin x=infty".to_owned(),
            _ => "ymajorgrids, log origin y=infty".to_owned(),
        });
        if let Some(legend) = legend {
            options.push(self.legend_options(legend));
        }

        let mut lines = Vec::new();
        for (name, axis) in [("x", &panel.x), ("y", &panel.y)] {
            if is_rescaled(axis) {
                let min = plain(axis.min);
                let max = plain(axis.max);
                lines.push(format!("% To keep within TeX's arithmetic, {name} from 0 to 100 stands for {min} to {max}."));
            }
        }
        lines.push(format!("\\begin{{axis}}[\n  {}]", options.join(",\n  ")));
        for item in legend.iter().flat_map(|legend| &legend.items) {
            let image = self.legend_image(&item.entry);
            let label = tikz.lines(&item.lines);
            lines.push(format!(r"\addlegendimage{{{image}}}\addlegendentry{{{label}}}"));
        }
        lines.extend(self.plots());
        lines.push(r"\end{axis}".to_owned());
        lines
    }

    fn scale(&self, name: &str, axis: &PlotAxis, labels: &TickLabels, title: &[String]) -> String {
        let at = |value: f64| plain(coordinate(axis, value));
        let mode = if axis.log && !is_rescaled(axis) {
            format!("{name}mode=log, ")
        } else {
            String::new()
        };
        let unlabelled =
            axis.ticks.iter().filter(|tick| labels.iter().all(|label| label.0 != tick.at));
        let style = if axis.categorical {
            format!("{name}tick style={{draw=none}}")
        } else {
            format!("minor {name}tick={{{}}}", list(unlabelled.map(|tick| at(tick.at))))
        };
        let ticks = if labels.is_empty() {
            r"\empty".to_owned()
        } else {
            list(labels.iter().map(|label| at(label.0)))
        };
        format!(
            "{mode}{name}min={}, {name}max={}, {name}label={{{}}}, {style},\n  {name}tick={{{ticks}}}, {name}ticklabels={{{}}}",
            at(axis.min),
            at(axis.max),
            self.tikz.lines(title),
            list(labels.iter().map(|label| format!("{{{}}}", self.tikz.lines(&label.1))))
        )
    }

    fn colour_bar(&self, scale: &PlotAxis) -> String {
        let tikz = self.tikz;
        let ramp = RAMP
            .map(hopsweep_sim::declared::rgb)
            .map(|[red, green, blue]| format!("rgb255=({red},{green},{blue})"))
            .join(" ");
        format!(
            "axis on top, colormap={{hopsweep}}{{{ramp}}}, point meta min=0, point meta max=1,\n  colorbar, \
             colorbar style={{at={{(parent axis.north east)}}, xshift={}, width={}, \
             ytick={{{}}}, yticklabels={{{}}}, ylabel={{{}}}}}, colorbar shift/.style={{}}",
            tikz.length(COLOUR_BAR_GAP),
            tikz.length(COLOUR_BAR_WIDTH),
            list(scale.labelled().map(|tick| number(scale.share(tick.at)))),
            list(scale.labelled().map(|tick| format!("{{{}}}", tikz.text(&tick.label)))),
            tikz.lines(&self.place.scale_title)
        )
    }

    fn legend_options(&self, legend: &Legend) -> String {
        let (across, up) = legend.anchor;
        let (x, y) = legend.area.at(across, up);
        let side = if across < 0.25 {
            " west"
        } else if across > 0.75 {
            " east"
        } else {
            ""
        };
        format!(
            "legend columns={}, legend style={{at={{(0,1)}}, xshift={}, yshift={}, anchor={}{side}, fill={},\n    \
             /tikz/every even column/.append style={{column sep={}}}}}",
            legend.columns,
            self.tikz.length(x - self.place.plot.left),
            self.tikz.length(self.place.plot.top - y),
            if up > 0.5 { "north" } else { "south" },
            if legend.is_inside { "white" } else { "none" },
            self.tikz.length(4.0),
        )
    }

    fn legend_image(&self, entry: &LegendEntry) -> String {
        let tikz = self.tikz;
        let look = entry.look;
        let width = symbol_width(entry.symbol);
        let middle = tikz.length(width / 2.0);
        let end = tikz.length(width);
        let half = tikz.length(LINE / 3.0);
        let line = format!(r"\draw[{}] (0pt,0pt) -- ({end},0pt);", tikz.stroke(look));
        let marker = format!(
            r"\path (0pt,0pt) ({end},0pt); \draw[{}] plot coordinates {{({middle},0pt)}};",
            tikz.marker(look)
        );
        let code = match entry.symbol {
            Symbol::Bar => {
                format!(r"\path[{}] (0pt,-{half}) rectangle ({end},{half});", tikz.filling(look))
            }
            Symbol::Line => line + &marker,
            Symbol::Rule => line,
            Symbol::Marker => marker,
            Symbol::None => return "empty legend".to_owned(),
        };
        format!("legend image code/.code={{{code}}}")
    }

    fn pair(&self, x: f64, y: f64) -> String {
        format!(
            "({},{})",
            number(coordinate(&self.panel.x, x)),
            number(coordinate(&self.panel.y, y))
        )
    }

    /// They end at the frame, since a logarithmic axis has no zero.
    fn whiskers(
        &self,
        ink: Colour,
        along_x: bool,
        whiskers: impl Iterator<Item = Whisker>,
    ) -> Option<String> {
        let (name, axis) = if along_x { ("x", &self.panel.x) } else { ("y", &self.panel.y) };
        let mut coordinates = Vec::new();
        for ((x, y), (low, high)) in whiskers {
            let middle = coordinate(axis, if along_x { x } else { y });
            let up = number(coordinate(axis, high) - middle);
            let down = number(middle - coordinate(axis, low));
            let at = self.pair(x, y);
            coordinates.push(if along_x {
                format!("{at} += ({up},0) -= ({down},0)")
            } else {
                format!("{at} += (0,{up}) -= (0,{down})")
            });
        }
        let ink = colour(ink);
        let thin = self.tikz.length(0.5);
        let cap = self.tikz.length(1.6);
        let options = format!(
            "color={ink}, draw=none, mark=none, error bars/{name} dir=both, error bars/{name} explicit,\n  \
             error bars/error bar style={{draw={ink}, line width={thin}}}, \
             error bars/error mark options={{draw={ink}, rotate=90, mark size={cap}, line width={thin}}}"
        );
        (!coordinates.is_empty()).then(|| add_plot(&options, coordinates))
    }

    fn plots(&self) -> Vec<String> {
        let Panel { x, y, .. } = self.panel;
        // pgfplots ignores the limits of an axis that has no plot.
        let mut plots =
            vec![add_plot("draw=none", [self.pair(x.min, y.min), self.pair(x.max, y.max)])];
        if self.panel.zero_line {
            let ends = if self.panel.is_horizontal() {
                [(0.0, y.min), (0.0, y.max)]
            } else {
                [(x.min, 0.0), (x.max, 0.0)]
            };
            plots.push(add_plot(
                &format!("black, line width={}", self.tikz.length(0.5)),
                ends.map(|(x, y)| self.pair(x, y)),
            ));
        }
        for &(at, look) in &self.panel.rules {
            plots.push(add_plot(
                &self.tikz.stroke(look),
                [self.pair(at, y.min), self.pair(at, y.max)],
            ));
        }
        match &self.panel.plot {
            Plot::Curves(curves, intervals) => {
                for curve in curves {
                    plots.extend(self.curve(curve, *intervals));
                }
            }
            Plot::Bars { bars, .. } => plots.extend(self.bars(bars)),
            Plot::Heat { tiles, scale } => {
                for tile in tiles {
                    plots.push(self.tile(tile, scale));
                }
            }
            Plot::Empty(message) => plots.push(self.message(message)),
            Plot::Network { .. } => unreachable!("the picture of a network has no LaTeX form"),
        }
        plots
    }

    fn message(&self, message: &str) -> String {
        format!(
            r"\node[gray, align=center, text width={}] at (axis description cs:0.5,0.5) {{{}}};",
            self.tikz.length(self.place.plot.width - 12.0),
            self.tikz.text(message)
        )
    }

    fn curve(&self, curve: &Curve, intervals: Intervals) -> Vec<String> {
        let tikz = self.tikz;
        let look = curve.look;
        let mut plots = vec![format!("% {}", tikz.text(&curve.label))];
        for piece in &curve.pieces {
            if intervals == Intervals::Band && piece.len() > 1 {
                let lower = piece.iter().map(|vertex| self.pair(vertex.x, vertex.band().0));
                let upper = piece.iter().rev().map(|vertex| self.pair(vertex.x, vertex.band().1));
                let options =
                    format!("draw=none, fill={}, fill opacity={BAND_OPACITY}", colour(look.colour));
                plots.push(add_plot(&options, lower.chain(upper)));
            } else {
                let upright = piece
                    .iter()
                    .filter_map(|vertex| Some(((vertex.x, vertex.y), vertex.interval?)));
                let level = piece
                    .iter()
                    .filter_map(|vertex| Some(((vertex.x, vertex.y), vertex.x_interval?)));
                plots.extend(self.whiskers(look.colour, false, upright));
                plots.extend(self.whiskers(look.colour, true, level));
            }
            let marked: Vec<usize> =
                (1..=piece.len()).filter(|at| piece[at - 1].marked || piece.len() == 1).collect();
            let marks = match marked.len() {
                0 => "mark=none".to_owned(),
                count if count == piece.len() => tikz.marker(look),
                _ => format!(
                    "{}, mark indices={{{}}}",
                    tikz.marker(look),
                    list(marked.iter().map(usize::to_string))
                ),
            };
            let coordinates = piece.iter().map(|vertex| self.pair(vertex.x, vertex.y));
            plots.push(add_plot(&format!("{},\n  {marks}", tikz.stroke(look)), coordinates));
        }
        plots
    }

    fn bars(&self, bars: &[Bar]) -> Vec<String> {
        let horizontal = self.panel.is_horizontal();
        let end = |bar: &Bar| self.panel.oriented(bar.at, bar.value);
        let pair = |(x, y)| self.pair(x, y);
        // pgfplots starts a bar at its own zero, which is not ours on an axis that is rescaled or cut.
        let scale = self.panel.value_axis();
        let mut plots = Vec::new();
        for alike in bars.chunk_by(|a, b| a.look == b.look) {
            let filling = self.tikz.filling(alike[0].look);
            let width = alike[0].width;
            if is_rescaled(scale) || scale.is_cut {
                for bar in alike {
                    let from = pair(self.panel.oriented(bar.at - width / 2.0, 0.0));
                    let to = pair(self.panel.oriented(bar.at + width / 2.0, bar.value));
                    plots.push(format!(r"\path[{filling}] {from} rectangle {to};"));
                }
            } else {
                let kind = if horizontal { "xbar" } else { "ybar" };
                let options =
                    format!("{kind}, bar shift=0pt, bar width={},\n  {filling}", number(width));
                plots.push(add_plot(&options, alike.iter().map(end).map(pair)));
            }
        }
        let whiskers = bars.iter().filter_map(|bar| Some((end(bar), bar.interval?)));
        plots.extend(self.whiskers(Colour::BLACK, horizontal, whiskers));
        plots
    }

    fn tile(&self, tile: &Tile, scale: &PlotAxis) -> String {
        let (fill, ink) = heat(scale.share(tile.value));
        let corner = |shift: f64| self.pair(tile.column as f64 + shift, tile.row as f64 + shift);
        let mut label = String::new();
        if self.place.has_tile_labels {
            label =
                format!(" node[midway, text={}] {{{}}}", colour(ink), self.tikz.text(&tile.label));
        }
        format!(r"\fill[color={}] {} rectangle {}{label};", colour(fill), corner(-0.5), corner(0.5))
    }
}
