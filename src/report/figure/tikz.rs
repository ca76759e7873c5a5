//! Lengths, text, lines, markers and hatching as TikZ has them.

use super::chart::{Chart, Plot};
use super::font::{LINE, SIZE};
use super::geometry::PagePoint;
use super::marks::{LINE_WIDTH, MARKER_RADIUS, THIN, corners};
use super::palette::{Hatch, Looks, Pattern, WHITE};
use crate::experiment::plain;
use crate::look::{Colour, Marker, SeriesLook};
use crate::report::latex;
use crate::report::presentation::style::Font;

/// TikZ's library of patterns cannot be loaded from within a figure, so the file declares its own.
const HATCHES: &str = r"\ifcsname pgf@pattern@name@hopsweep rising\endcsname\else
  \def\hatch#1#2{\pgfdeclarepatternformonly{hopsweep #1}{\pgfqpoint{-1pt}{-1pt}}{\pgfqpoint{5pt}{5pt}}{\pgfqpoint{4pt}{4pt}}
    {\pgfsetlinewidth{0.5pt}#2\pgfusepath{stroke}}}
  \hatch{rising}{\pgfpathmoveto{\pgfqpoint{-1pt}{-1pt}}\pgfpathlineto{\pgfqpoint{5pt}{5pt}}}
  \hatch{falling}{\pgfpathmoveto{\pgfqpoint{-1pt}{5pt}}\pgfpathlineto{\pgfqpoint{5pt}{-1pt}}}
  \hatch{level}{\pgfpathmoveto{\pgfqpoint{-1pt}{2pt}}\pgfpathlineto{\pgfqpoint{5pt}{2pt}}}
  \hatch{upright}{\pgfpathmoveto{\pgfqpoint{2pt}{-1pt}}\pgfpathlineto{\pgfqpoint{2pt}{5pt}}}
\fi";

pub(super) fn colour(colour: Colour) -> String {
    let [red, green, blue] = hopsweep_sim::declared::rgb(colour);
    format!("{{rgb,255:red,{red};green,{green};blue,{blue}}}")
}

pub(super) fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(",")
}

fn mark_name(look: SeriesLook) -> String {
    match look.marker {
        Marker::Circle => "*".to_owned(),
        marker => format!("hopsweep {}{marker:?}", if look.hollow { "hollow " } else { "" })
            .to_lowercase(),
    }
}

/// The same shape as in the pictures.
fn mark_declaration(look: SeriesLook) -> String {
    let mut path = String::new();
    for (at, (x, y)) in corners(look).into_iter().enumerate() {
        let step = if at == 0 { "moveto" } else { "lineto" };
        path += &format!(
            r"\pgfpath{step}{{\pgfqpoint{{{x:.2}\pgfplotmarksize}}{{{:.2}\pgfplotmarksize}}}}",
            -y
        );
    }
    format!(
        r"\pgfdeclareplotmark{{{}}}{{{path}\pgfpathclose\pgfusepathqfillstroke}}",
        mark_name(look)
    )
}

#[derive(Clone, Copy)]
pub(super) struct Tikz {
    scale: f64,
    math: bool,
}

impl Tikz {
    pub(super) fn new(chart: &Chart) -> Self {
        Self { scale: chart.scale(), math: chart.style.math }
    }

    /// Opens the picture, and declares what it uses.
    pub(super) fn preamble(self, chart: &Chart) -> Vec<String> {
        // LuaLaTeX and XeLaTeX have no Times or Helvetica under these names, and take the document's own.
        let family = match chart.style.font {
            None => "",
            Some(Font::Serif) => r"\ifdefined\Umathcode\rmfamily\else\fontfamily{ptm}\fi",
            Some(Font::Sans) => r"\ifdefined\Umathcode\sffamily\else\fontfamily{phv}\fi",
        };
        let [size, line] = [SIZE, LINE].map(|length| plain(length * self.scale));
        let [thin, major, minor, gap] = [THIN, 2.5, 1.25, 2.0].map(|length| self.length(length));
        let mut lines = vec![format!(
            r"\begin{{tikzpicture}}[font={family}\fontsize{{{size}}}{{{line}}}\selectfont]
\pgfplotsset{{compat=1.16, every axis/.append style={{
  scale only axis, anchor=north west, scaled ticks=false, enlargelimits=false, clip marker paths=false, line join=round,
  axis line style={{line width={thin}}}, tick pos=left, major tick length={major}, minor tick length={minor},
  tick style={{black, line width={thin}}}, grid style={{black!12}}, typeset ticklabels with strut,
  tick label style={{inner xsep={gap}, inner ysep={thin}, align=center}}, label style={{inner sep=1pt, align=center}},
  legend cell align=left, legend style={{draw=none, inner sep=0pt, column sep=1pt, nodes={{inner sep=1pt, align=left}}}}}}}}"
        )];
        let mut declared = vec!["*".to_owned()];
        let mut has_hatching = false;
        for panel in &chart.panels {
            let mut looks: Vec<SeriesLook> = panel.legend.iter().map(|entry| entry.look).collect();
            match &panel.plot {
                Plot::Curves(curves, _) => looks.extend(curves.iter().map(|curve| curve.look)),
                Plot::Bars { bars, .. } => {
                    has_hatching |= bars.iter().any(|bar| bar.look.dash.hatch() != Hatch::None);
                    continue;
                }
                Plot::Heat { .. } | Plot::Network { .. } | Plot::Empty(_) => {}
            }
            for look in looks {
                if !declared.contains(&mark_name(look)) {
                    declared.push(mark_name(look));
                    lines.push(mark_declaration(look));
                }
            }
        }
        if has_hatching {
            lines.push(HATCHES.to_owned());
        }
        lines
    }

    pub(super) fn length(self, length: f64) -> String {
        format!("{}pt", plain((length * self.scale * 100.0).round() / 100.0))
    }

    pub(super) fn place(self, (x, y): PagePoint) -> String {
        format!("({},{})", self.length(x), self.length(-y))
    }

    pub(super) fn text(self, text: &str) -> String {
        latex::label(text, self.math)
    }

    pub(super) fn lines(self, lines: &[String]) -> String {
        lines.iter().map(|line| self.text(line)).collect::<Vec<_>>().join(r"\\")
    }

    pub(super) fn stroke(self, look: SeriesLook) -> String {
        let mut dash =
            if look.dash.pattern().is_empty() { "solid" } else { "dash pattern=" }.to_owned();
        for pair in look.dash.pattern().chunks(2) {
            dash += &format!(" on {} off {}", self.length(pair[0]), self.length(pair[1]));
        }
        format!("draw={}, line width={}, {dash}", colour(look.colour), self.length(LINE_WIDTH))
    }

    pub(super) fn marker(self, look: SeriesLook) -> String {
        format!(
            "mark={}, mark size={}, mark options={{solid, line join=round, line width={}, draw={}, fill={}}}",
            mark_name(look),
            self.length(MARKER_RADIUS),
            self.length(0.3 * MARKER_RADIUS),
            colour(look.colour),
            colour(if look.hollow { WHITE } else { look.colour })
        )
    }

    pub(super) fn filling(self, look: SeriesLook) -> String {
        let ink = colour(look.colour);
        let mut options =
            format!("draw={ink}, fill={}, line width={}", colour(look.tint()), self.length(THIN));
        let patterns: &[&str] = match look.dash.hatch() {
            Hatch::None => &[],
            Hatch::Rising => &["rising"],
            Hatch::Falling => &["falling"],
            Hatch::Crossed => &["rising", "falling"],
            Hatch::Level => &["level"],
            Hatch::Upright => &["upright"],
        };
        for name in patterns {
            options += &format!(
                ", postaction={{fill, /utils/exec=\\pgfsetfillpattern{{hopsweep {name}}}{ink}}}"
            );
        }
        options
    }
}
