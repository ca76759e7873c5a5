//! A claim's effect under each alternative, as bars from its effect in the file as it stands.

use super::axis::PlotAxis;
use super::chart::{Bar, Chart, LegendEntry, Panel, Plot, Symbol};
use super::layout::FigureLayout;
use super::palette::Looks;
use super::{draw, export};
use crate::analysis::Results;
use crate::analysis::conditions::Robustness;
use crate::analysis::robustness::ClaimOutcome;
use crate::analysis::verdict::{Judgement, Verdict};
use crate::error::Error;
use crate::experiment::claims::Expectation;
use crate::folder::{File, TORNADOES};
use crate::look::{Colour, Dash, SeriesLook};
use crate::report::file::QUICK_STAMP;
use crate::report::presentation::style::{LegendPlace, PAGE_WIDTH, Style};

const BAR_WIDTH: f64 = 0.7;
/// A label that is cut short would lose its value, so the labels may take most of the width.
const LABEL_SHARE: f64 = 0.7;

pub(in crate::report) struct Tornado {
    pub svg: String,
    /// In font sizes.
    pub width: f64,
    /// What its bars and lines are.
    pub method: String,
    pub files: Vec<File<'static>>,
}

/// A label, and what is drawn beside it.
struct Row {
    name: String,
    outcome: ClaimOutcome,
}

impl Row {
    /// With its verdict if that is not the usual one, since a bar can be too short to show its colour.
    fn label(&self, usual: Verdict) -> String {
        let Self { name, outcome } = self;
        match outcome.effect {
            None => format!("{name} (undefined)"),
            Some(_) if outcome.verdict != usual => format!("{name} ({})", outcome.verdict.name()),
            Some(_) => name.clone(),
        }
    }
}

impl Tornado {
    /// `None` if no alternative affects the claim, or its effect is undefined.
    pub(in crate::report) fn new(
        judged: &Judgement,
        standing: &Robustness,
        results: &Results,
        style: &Style,
    ) -> Result<Option<Self>, Error> {
        let own = ClaimOutcome::new(judged, true);
        let mut rows = Vec::new();
        for (alternative, outcome) in standing.alternatives() {
            if outcome.affects {
                rows.push(Row { name: alternative.name(), outcome });
            }
        }
        let Some(origin) = own.effect.filter(|_| !rows.is_empty()) else { return Ok(None) };
        // From the bottom up, so the longest bar is at the top.
        let length = |row: &Row| row.outcome.effect.map_or(-1.0, |effect| (effect - origin).abs());
        rows.reverse();
        rows.sort_by(|a, b| length(a).total_cmp(&length(b)));
        rows.push(Row { name: format!("As {}", starting_point(results)), outcome: own });

        let mut style = style.clone();
        // The rows decide the height, and a value is no formula.
        style.height = None;
        style.legend = LegendPlace::Top;
        style.math = false;
        let chart = Chart {
            width: style.width.unwrap_or(PAGE_WIDTH),
            style,
            columns: 1,
            panels: vec![panel(judged, &rows, origin, results)],
            stamp: results.experiment.quick.then_some(QUICK_STAMP),
        };
        let method = format!(
            "Each bar runs from the effect without any alternative to the effect under one, and has the \
             colour of the verdict there. The effect is the {} the claim's checks, with its 95 % interval. \
             A verdict is decided point by point, so it can change while the effect hardly moves.",
            if is_equality(judged) { "largest difference among" } else { "mean over" }
        );
        let id = &judged.claim.id;
        let title = format!("Claim {id} under each alternative");
        let (svg, _) = draw::svg(&chart, &FigureLayout::new(&chart), &title, &method);
        let failed =
            |cause: std::io::Error| Error::failed(format!("cannot draw claim {id}: {cause}"));
        let picture = export::Picture::new(&svg, chart.lettering()).map_err(failed)?;
        let file = |ending: &str, bytes| File::of(format!("{TORNADOES}/{id}.{ending}"), bytes);
        let files = vec![
            file("svg", svg.clone().into_bytes()),
            file("pdf", picture.pdf().map_err(failed)?),
            file("png", picture.png().map_err(failed)?),
        ];
        Ok(Some(Self { svg, width: chart.width / chart.style.font_size, method, files }))
    }
}

/// Completes "as": the values that the alternatives are compared with.
fn starting_point(results: &Results) -> &'static str {
    let experiment = results.experiment;
    if experiment.overrides.set.is_empty() { "in the file" } else { "set" }
}

fn is_equality(judged: &Judgement) -> bool {
    matches!(judged.claim.expectation, Expectation::Equal { .. })
}

fn panel(judged: &Judgement, rows: &[Row], origin: f64, results: &Results) -> Panel {
    let claim = judged.claim;
    let experiment = results.experiment;
    // Zero is always in view: only its distance tells whether a bar matters.
    let mut low = origin.min(0.0);
    let mut high = origin.max(0.0);
    for Row { outcome, .. } in rows {
        if let Some(ends) = outcome.interval.or(outcome.effect.zip(outcome.effect)) {
            low = low.min(ends.0);
            high = high.max(ends.1);
        }
    }
    let unit = claim.unit(experiment.metric(claim.metric).measure, low.abs().max(high.abs()));
    let kind = if is_equality(judged) { "largest difference" } else { "difference" };
    let title = unit.title(&format!("{}: {kind}", experiment.label_metric(claim.metric)));
    let mut x = PlotAxis::measured(&title, low / unit.size, high / unit.size, false);
    for end in [low, high] {
        x.keep_clear_of(end / unit.size, false);
    }
    // Bars stand on zero, so the axis is shifted beneath its labels.
    let shift = origin / unit.size;
    x.min -= shift;
    x.max -= shift;
    for tick in &mut x.ticks {
        tick.at -= shift;
    }
    let place = |effect: f64| effect / unit.size - shift;

    let mut bars = Vec::new();
    for (Row { outcome, .. }, at) in rows.iter().zip(0..) {
        let Some(effect) = outcome.effect else { continue };
        bars.push(Bar {
            look: look(outcome.verdict),
            at: f64::from(at),
            width: BAR_WIDTH,
            value: place(effect),
            interval: outcome.interval.map(|(low, high)| (place(low), place(high))),
        });
    }
    let mut legend = verdicts_shown(judged, rows, results);
    let dashed = SeriesLook { colour: Colour::GREY, dash: Dash::Dashed, ..SeriesLook::nth(0) };
    let limits = limits(claim.expectation).into_iter().flatten().map(place);
    let mut rules: Vec<_> = limits.filter(|&at| x.holds(at)).map(|at| (at, dashed)).collect();
    if !rules.is_empty() {
        let label = "limit of the claim".to_owned();
        legend.push(LegendEntry { label, look: dashed, symbol: Symbol::Rule });
    }
    if rules.iter().all(|&(at, _)| at != place(0.0)) {
        let dotted = SeriesLook { dash: Dash::Dotted, ..dashed };
        rules.push((place(0.0), dotted));
        legend.push(LegendEntry {
            label: "no difference".to_owned(),
            look: dotted,
            symbol: Symbol::Rule,
        });
    }
    let y = PlotAxis::categories("", rows.iter().map(|row| row.label(judged.verdict)));
    let plot = Plot::Bars { bars, horizontal: true };
    Panel {
        legend,
        rules,
        zero_line: true,
        label_share: LABEL_SHARE,
        ..Panel::new(String::new(), x, y, plot)
    }
}

fn verdicts_shown(judged: &Judgement, rows: &[Row], results: &Results) -> Vec<LegendEntry> {
    let mut legend = Vec::new();
    for verdict in Verdict::ALL {
        if rows.iter().any(|row| row.outcome.verdict == verdict) {
            let mut label = verdict.name().to_owned();
            if verdict == judged.verdict {
                label += &format!(", as {}", starting_point(results));
            }
            legend.push(LegendEntry { label, look: look(verdict), symbol: Symbol::Bar });
        }
    }
    legend
}

/// The effects between which the claim is true.
fn limits(expectation: Expectation) -> [Option<f64>; 2] {
    match expectation {
        Expectation::Differs { sign, least, most } => {
            [Some(sign * least.unwrap_or(0.0)), most.map(|most| sign * most)]
        }
        Expectation::Equal { margin } => [Some(-margin), Some(margin)],
    }
}

/// The colours of the verdicts on the page, and a hatching for grey print.
fn look(verdict: Verdict) -> SeriesLook {
    let (colour, dash) = match verdict {
        Verdict::Holds => (Colour::BLUE, Dash::Solid),
        Verdict::HoldsInPart => (Colour::ORANGE, Dash::Dashed),
        Verdict::Contradicted => (Colour::RED, Dash::DashDot),
        Verdict::Inconclusive => (Colour::GREY, Dash::Dotted),
    };
    SeriesLook { colour, dash, ..SeriesLook::nth(0) }
}
