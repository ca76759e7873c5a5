//! A chart as pgfplots source, laid out like the SVG and set in the document's own font.

use super::axis::Axis;
use super::chart::{Bar, Chart, Curve, LegendEntry, Panel, Plot, Symbol, Tile, Vertex};
use super::draw::{BAND_OPACITY, tiles_are_labelled};
use super::layout::{COLOUR_BAR_GAP, COLOUR_BAR_WIDTH, Labels, Layout, PanelLayout};
use super::legend::{Legend, symbol_width};
use super::style::{Hatch, Marker, RAMP, Style, heat};
use crate::experiment::presentation::figure::Intervals;
use crate::experiment::presentation::plain;
use crate::report::latex::escaped;
use plotters::style::RGBColor;

const PREAMBLE: &str = r"% Made by hopsweep. \input this file; it needs \usepackage{pgfplots}.
\begin{tikzpicture}[font=\fontsize{8}{9.6}\selectfont]
\pgfplotsset{compat=1.16, every axis/.append style={
  scale only axis, anchor=north west, scaled ticks=false, enlargelimits=false, clip marker paths=false,
  axis line style={line width=0.5pt}, tick pos=left, major tick length=2.5pt, minor tick length=1.25pt,
  tick style={black, line width=0.5pt}, grid style={black!12}, typeset ticklabels with strut,
  tick label style={inner xsep=2pt, inner ysep=0.5pt, align=center}, label style={inner sep=1pt, align=center},
  legend cell align=left, legend style={draw=none, fill=none, inner sep=0pt, column sep=1pt, nodes={inner sep=1pt, align=left}}}}
";

/// TikZ's library of patterns cannot be loaded from within a figure, so the file declares its own.
const HATCHES: &str = r"\ifcsname pgf@pattern@name@hopsweep rising\endcsname\else
  \def\hatch#1#2{\pgfdeclarepatternformonly{hopsweep #1}{\pgfqpoint{-1pt}{-1pt}}{\pgfqpoint{5pt}{5pt}}{\pgfqpoint{4pt}{4pt}}
    {\pgfsetlinewidth{0.5pt}#2\pgfusepath{stroke}}}
  \hatch{rising}{\pgfpathmoveto{\pgfqpoint{-1pt}{-1pt}}\pgfpathlineto{\pgfqpoint{5pt}{5pt}}}
  \hatch{falling}{\pgfpathmoveto{\pgfqpoint{-1pt}{5pt}}\pgfpathlineto{\pgfqpoint{5pt}{-1pt}}}
  \hatch{level}{\pgfpathmoveto{\pgfqpoint{-1pt}{2pt}}\pgfpathlineto{\pgfqpoint{5pt}{2pt}}}
  \hatch{upright}{\pgfpathmoveto{\pgfqpoint{2pt}{-1pt}}\pgfpathlineto{\pgfqpoint{2pt}{5pt}}}
\fi";

pub fn source(chart: &Chart, layout: &Layout) -> String {
    let mut lines = vec![PREAMBLE.trim_end().to_owned()];
    if chart
        .panels
        .iter()
        .any(|panel| matches!(panel.plot, Plot::Bars { .. }) && !panel.legend.is_empty())
    {
        lines.push(HATCHES.to_owned());
    }
    if let Some(stamp) = chart.stamp {
        lines.push(format!(
            r"\node[anchor=north, inner sep=1pt, red!70!black] at ({}pt,0pt) {{{stamp}}};",
            layout.width / 2.0
        ));
    }
    for (at, (panel, place)) in chart.panels.iter().zip(&layout.panels).enumerate() {
        let legend =
            layout.legends.iter().find(|(above, _)| *above == at).map(|(_, legend)| legend);
        let mut options = axis_options(panel, place);
        options.extend(legend.map(|legend| legend_options(legend, place)));
        lines.push(format!("\\begin{{axis}}[\n  {}]", options.join(",\n  ")));
        for item in legend.iter().flat_map(|legend| &legend.items) {
            lines.push(format!(
                r"\addlegendimage{{{}}}\addlegendentry{{{}}}",
                legend_image(&item.entry),
                stacked(&item.lines)
            ));
        }
        lines.extend(plots(panel, place));
        lines.push(r"\end{axis}".to_owned());
        if !place.title.is_empty() {
            let (x, y) = (place.plot.middle().0, place.plot.bottom() + place.title_drop + 1.0);
            lines.push(format!(
                r"\node[anchor=north, align=center, inner sep=1pt] at ({x:.1}pt,-{y:.1}pt) {{{}}};",
                stacked(&place.title)
            ));
        }
    }
    // The document's font may be wider than ours, but the figure must keep to its column.
    lines.push(format!(
        r"\pgfresetboundingbox\useasboundingbox (0pt,0pt) rectangle ({}pt,-{}pt);",
        layout.width, layout.height
    ));
    lines.push("\\end{tikzpicture}%\n".to_owned());
    lines.join("\n")
}

fn stacked(lines: &[String]) -> String {
    lines.iter().map(|line| escaped(line)).collect::<Vec<_>>().join(r"\\")
}

fn number(value: f64) -> String {
    plain(format!("{value:.5e}").parse().unwrap_or(value))
}

fn colour(RGBColor(red, green, blue): RGBColor) -> String {
    format!("{{rgb,255:red,{red};green,{green};blue,{blue}}}")
}

fn axis_options(panel: &Panel, place: &PanelLayout) -> Vec<String> {
    let plot = place.plot;
    let mut options = vec![
        format!(
            "at={{({:.1}pt,-{:.1}pt)}}, width={:.1}pt, height={:.1}pt",
            plot.left, plot.top, plot.width, plot.height
        ),
        scale("x", &panel.x, &place.x_labels, &place.x_title),
        scale("y", &panel.y, &place.y_labels, &place.y_title),
    ];
    if place.slanted {
        options.push("xticklabel style={rotate=45, anchor=north east, inner sep=1pt}".to_owned());
    }
    options.push(match &panel.plot {
        Plot::Heat { scale, .. } => {
            let ramp: Vec<String> = RAMP.iter().map(|RGBColor(red, green, blue)| format!("rgb255=({red},{green},{blue})")).collect();
            format!(
                "axis on top, colormap={{hopsweep}}{{{}}}, point meta min={}, point meta max={},\n  colorbar, \
                 colorbar style={{at={{(parent axis.north east)}}, xshift={COLOUR_BAR_GAP}pt, width={COLOUR_BAR_WIDTH}pt, \
                 ytick={{{}}}, yticklabels={{{}}}, ylabel={{{}}}}}, colorbar shift/.style={{}}",
                ramp.join(" "),
                plain(scale.min),
                plain(scale.max),
                list(scale.labelled().map(|tick| plain(tick.at))),
                list(scale.labelled().map(|tick| format!("{{{}}}", escaped(&tick.label)))),
                stacked(&place.scale_title)
            )
        }
        _ if panel.is_horizontal() => "xmajorgrids, log origin x=infty".to_owned(),
        _ => "ymajorgrids, log origin y=infty".to_owned(),
    });
    options
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(",")
}

fn scale(name: &str, axis: &Axis, labels: &Labels, title: &[String]) -> String {
    let mode = if axis.log { format!("{name}mode=log, ") } else { String::new() };
    let unlabelled = axis.ticks.iter().filter(|tick| labels.iter().all(|label| label.0 != tick.at));
    let style = if axis.categorical {
        format!("{name}tick style={{draw=none}}")
    } else {
        format!("minor {name}tick={{{}}}", list(unlabelled.map(|tick| plain(tick.at))))
    };
    let ticks = if labels.is_empty() {
        r"\empty".to_owned()
    } else {
        list(labels.iter().map(|label| plain(label.0)))
    };
    format!(
        "{mode}{name}min={}, {name}max={}, {name}label={{{}}}, {style},\n  {name}tick={{{ticks}}}, {name}ticklabels={{{}}}",
        plain(axis.min),
        plain(axis.max),
        stacked(title),
        list(labels.iter().map(|label| format!("{{{}}}", stacked(&label.1))))
    )
}

fn legend_options(legend: &Legend, place: &PanelLayout) -> String {
    let (right, up) = (
        legend.origin.0 + legend.width / 2.0 - place.plot.left,
        place.plot.top - legend.origin.1 - legend.height,
    );
    format!(
        "legend columns={}, legend style={{at={{(0,1)}}, xshift={right:.1}pt, yshift={up:.1}pt, anchor=south,\n    \
         /tikz/every even column/.append style={{column sep=4pt}}}}",
        legend.columns
    )
}

fn legend_image(entry: &LegendEntry) -> String {
    let width = symbol_width(entry.symbol);
    match entry.symbol {
        Symbol::Bar => format!(
            r"legend image code/.code={{\path[{}] (0pt,-3pt) rectangle ({width}pt,3pt);}}",
            filling(entry.style)
        ),
        Symbol::None => "empty legend".to_owned(),
        _ => format!("{}, {}", stroke(entry.style), marker(entry.style)),
    }
}

fn stroke(style: Style) -> String {
    let dash: Vec<String> =
        style.dash().chunks(2).map(|pair| format!("on {}pt off {}pt", pair[0], pair[1])).collect();
    let dash = if dash.is_empty() {
        "solid".to_owned()
    } else {
        format!("dash pattern={}", dash.join(" "))
    };
    format!("color={}, line width=0.9pt, {dash}", colour(style.colour))
}

fn marker(style: Style) -> String {
    let (mark, size, turn) = match style.marker {
        Marker::Circle => ("*", 2.0, 0),
        Marker::Square => ("square*", 1.8, 0),
        Marker::Up => ("triangle*", 2.6, 0),
        Marker::Down => ("triangle*", 2.6, 180),
        Marker::Diamond => ("diamond*", 2.7, 0),
        Marker::Pentagon => ("pentagon*", 2.2, 0),
        Marker::Star if style.hollow => ("star", 2.8, 0),
        Marker::Star => ("10-pointed star", 2.8, 0),
    };
    let fill = if style.hollow { "white".to_owned() } else { colour(style.colour) };
    format!(
        "mark={mark}, mark size={size}pt, mark options={{solid, line width=0.7pt, rotate={turn}, fill={fill}}}"
    )
}

fn filling(style: Style) -> String {
    let paint =
        format!("draw={}, fill={}, line width=0.5pt", colour(style.colour), colour(style.tint()));
    let patterns: &[&str] = match style.hatch() {
        Hatch::None => &[],
        Hatch::Rising => &["rising"],
        Hatch::Falling => &["falling"],
        Hatch::Crossed => &["rising", "falling"],
        Hatch::Level => &["level"],
        Hatch::Upright => &["upright"],
    };
    let layer = |name| {
        format!(
            ", postaction={{fill, /utils/exec=\\pgfsetfillpattern{{hopsweep {name}}}{}}}",
            colour(style.colour)
        )
    };
    paint + &patterns.iter().map(layer).collect::<String>()
}

fn add_plot(options: &str, coordinates: impl Iterator<Item = String>) -> String {
    format!(
        "\\addplot[forget plot, {options}] coordinates {{\n  {}}};",
        coordinates.collect::<Vec<_>>().join("\n  ")
    )
}

fn pair(x: f64, y: f64) -> String {
    format!("({},{})", number(x), number(y))
}

/// Whiskers around values at some places. They end at the axis, since a logarithmic one has no zero.
fn whiskers(
    panel: &Panel,
    ink: &str,
    intervals: impl Iterator<Item = (f64, f64, (f64, f64))>,
) -> Option<String> {
    let horizontal = panel.is_horizontal();
    let (name, axis) = if horizontal { ("x", &panel.x) } else { ("y", &panel.y) };
    let point = |place, value| if horizontal { pair(value, place) } else { pair(place, value) };
    let whisker = |(place, value, (low, high)): (f64, f64, (f64, f64))| {
        format!(
            "{} += {} -= {}",
            point(place, value),
            point(0.0, axis.clamp(high) - value),
            point(0.0, value - axis.clamp(low))
        )
    };
    let mut whiskers = intervals.map(whisker).peekable();
    let options = format!(
        "color={ink}, draw=none, mark=none, error bars/{name} dir=both, error bars/{name} explicit,\n  \
         error bars/error bar style={{draw={ink}, line width=0.5pt}}, \
         error bars/error mark options={{draw={ink}, rotate=90, mark size=1.6pt, line width=0.5pt}}"
    );
    whiskers.peek().is_some().then(|| add_plot(&options, whiskers))
}

fn plots(panel: &Panel, place: &PanelLayout) -> Vec<String> {
    let mut plots = Vec::new();
    if panel.zero_line {
        let ends = if panel.is_horizontal() {
            [(0.0, panel.y.min), (0.0, panel.y.max)]
        } else {
            [(panel.x.min, 0.0), (panel.x.max, 0.0)]
        };
        plots.push(add_plot("black, line width=0.5pt", ends.into_iter().map(|(x, y)| pair(x, y))));
    }
    match &panel.plot {
        Plot::Curves(curves, intervals) => plots.extend(curves.iter().flat_map(|one| curve(panel, one, *intervals))),
        Plot::Bars { bars: all, .. } => plots.extend(bars(panel, all)),
        Plot::Heat { tiles, scale } => {
            let labelled = tiles_are_labelled(tiles, panel, place.plot);
            plots.extend(tiles.iter().map(|one| tile(one, scale, labelled)));
        }
        Plot::Empty(message) => plots.push(format!(
            r"\node[gray, align=center, text width={:.0}pt] at (axis description cs:0.5,0.5) {{{}}};",
            place.plot.width - 12.0,
            escaped(message)
        )),
        Plot::Network { .. } => unreachable!("the picture of a network has no LaTeX form"),
    }
    if !matches!(panel.plot, Plot::Curves(..) | Plot::Bars { .. }) {
        // pgfplots ignores the limits of an axis that has no plot.
        plots.push(add_plot(
            "draw=none",
            [pair(panel.x.min, panel.y.min), pair(panel.x.max, panel.y.max)].into_iter(),
        ));
    }
    plots
}

fn curve(panel: &Panel, curve: &Curve, intervals: Intervals) -> Vec<String> {
    let mut plots = vec![format!("% {}", escaped(&curve.label))];
    let ink = colour(curve.style.colour);
    for piece in &curve.pieces {
        if intervals == Intervals::Band && piece.len() > 1 {
            let ends = |vertex: &Vertex| vertex.interval.unwrap_or((vertex.y, vertex.y));
            let lower = piece.iter().map(|vertex| pair(vertex.x, panel.y.clamp(ends(vertex).0)));
            let upper =
                piece.iter().rev().map(|vertex| pair(vertex.x, panel.y.clamp(ends(vertex).1)));
            plots.push(add_plot(
                &format!("draw=none, fill={ink}, fill opacity={BAND_OPACITY}"),
                lower.chain(upper),
            ));
        } else {
            plots.extend(whiskers(
                panel,
                &ink,
                piece.iter().filter_map(|vertex| Some((vertex.x, vertex.y, vertex.interval?))),
            ));
        }
        let marked: Vec<usize> =
            (1..=piece.len()).filter(|at| piece[at - 1].marked || piece.len() == 1).collect();
        let marks = match marked.len() {
            0 => "mark=none".to_owned(),
            count if count == piece.len() => marker(curve.style),
            _ => format!(
                "{}, mark indices={{{}}}",
                marker(curve.style),
                list(marked.iter().map(usize::to_string))
            ),
        };
        plots.push(add_plot(
            &format!("{},\n  {marks}", stroke(curve.style)),
            piece.iter().map(|vertex| pair(vertex.x, vertex.y)),
        ));
    }
    plots
}

fn bars(panel: &Panel, bars: &[Bar]) -> Vec<String> {
    let horizontal = panel.is_horizontal();
    let plot = |alike: &[Bar]| {
        let kind = if horizontal { "xbar" } else { "ybar" };
        let options = format!(
            "{kind}, bar shift=0pt, bar width={},\n  {}",
            number(alike[0].width),
            filling(alike[0].style)
        );
        add_plot(
            &options,
            alike.iter().map(|bar| {
                if horizontal { pair(bar.value, bar.at) } else { pair(bar.at, bar.value) }
            }),
        )
    };
    let intervals = bars.iter().filter_map(|bar| Some((bar.at, bar.value, bar.interval?)));
    bars.chunk_by(|a, b| a.style == b.style)
        .map(plot)
        .chain(whiskers(panel, "black", intervals))
        .collect()
}

fn tile(tile: &Tile, scale: &Axis, labelled: bool) -> String {
    let (fill, ink) = heat(scale.share(tile.value));
    let corner = |shift: f64| pair(tile.column as f64 + shift, tile.row as f64 + shift);
    let label = if labelled {
        format!(" node[midway, text={}] {{{}}}", colour(ink), escaped(&tile.label))
    } else {
        String::new()
    };
    format!(r"\fill[color={}] {} rectangle {}{label};", colour(fill), corner(-0.5), corner(0.5))
}
