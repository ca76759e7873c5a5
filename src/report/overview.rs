//! One telling place of a sweep, where its rivals meet. The terminal and the report both show it.

use super::numbers::{NumberFormat, p_value};
use super::presentation::Presentation;
use crate::analysis::comparison::{Comparer, Comparison, Pairs};
use crate::analysis::{Family, Results, RunTable};
use crate::experiment::{LEVEL, PointId};
use crate::experiment::{MetricId, Unit};
use crate::report::presentation::figure::PanelSpec;
use crate::scenario::Link;
use crate::sim::{Better, Metric};
use std::collections::HashSet;

const MOST_ROWS: usize = 24;
const MOST_FINDINGS: usize = 3;

pub(super) struct Overview<'a> {
    results: &'a Results<'a>,
    pub sweep: usize,
    /// The middle one of the sweep's families of rivals.
    family: Option<Family<'a>>,
    /// Those of the family, or of the sweep if it has none.
    points: Vec<PointId>,
    /// The columns in which those differ, and those that say where in the sweep they are.
    varying: Vec<(usize, Unit)>,
    fixed: Vec<(usize, Unit)>,
}

/// Cells of text under a header. The first `names` columns hold names, and the others numbers.
#[derive(serde::Serialize)]
pub(crate) struct TextTable {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    pub names: usize,
}

/// Who wins and by how much, where the first figure has its middle.
#[derive(serde::Serialize)]
pub(super) struct Findings {
    /// "Cache size = 800 kB, ideal link".
    pub place: String,
    pub lines: Vec<FindingLine>,
}

#[derive(serde::Serialize)]
pub(super) struct FindingLine {
    pub text: String,
    caveat: Option<String>,
}

impl Findings {
    /// On the metrics of the first figure, and on hit ratio and latency.
    pub(super) fn new(results: &Results, presentation: &Presentation) -> Self {
        let panels = presentation.figures.first().map_or(&[][..], |figure| &figure.panels);
        let overview = match panels.first() {
            Some(panel) => Overview::of_panel(results, panel),
            None => Overview::new(results, 0),
        };
        let mut metrics = Vec::new();
        for panel in panels {
            metrics.push(panel.series[0].metric);
            metrics.extend(panel.x_metric);
        }
        metrics.extend([Metric::HitRatio, Metric::Latency].map(MetricId::from));
        let mut lines = Vec::new();
        for (at, &metric) in metrics.iter().enumerate() {
            if lines.len() < MOST_FINDINGS
                && !metrics[..at].contains(&metric)
                && let Some(text) = overview.finding(metric)
            {
                lines.push(FindingLine { text, caveat: overview.caveat(metric) });
            }
        }
        Self { place: overview.conditions(), lines }
    }
}

impl<'a> Overview<'a> {
    pub(super) fn new(results: &'a Results<'a>, sweep: usize) -> Self {
        Self::among(results, sweep, |_| true)
    }

    /// Among the points that a panel draws.
    fn of_panel(results: &'a Results<'a>, panel: &PanelSpec) -> Self {
        let marks = panel.series.iter().flat_map(|series| &series.marks);
        let drawn: HashSet<PointId> =
            marks.flat_map(|mark| [Some(mark.point), mark.baseline]).flatten().collect();
        Self::among(results, panel.series[0].marks[0].point.sweep, |id| drawn.contains(&id))
    }

    /// A family that has a wanted point is shown whole, lest its best member be missing.
    fn among(results: &'a Results<'a>, sweep: usize, is_wanted: impl Fn(PointId) -> bool) -> Self {
        let experiment = results.experiment;
        let mut families = results.families(sweep);
        families.retain(|family| family.points().any(|number| is_wanted(results.id(number))));
        let family = (!families.is_empty()).then(|| families.swap_remove(families.len() / 2));
        let mut points: Vec<PointId> = match &family {
            Some(family) => family.points().map(|number| results.id(number)).collect(),
            None => experiment.points_of(sweep).filter(|&id| is_wanted(id)).collect(),
        };
        points.sort_by_key(|id| id.point);
        let landmarks = results.experiment.landmarks(sweep).into_iter();
        let (varying, fixed) =
            landmarks.partition(|(column, _)| experiment.varies(&points, *column));
        Self { results, sweep, family, points, varying, fixed }
    }

    pub(super) fn shown_points(&self) -> &[PointId] {
        &self.points[..self.points.len().min(MOST_ROWS)]
    }

    /// "sweep sizes at cache.size = 600 kB", without its first word.
    pub(super) fn place(&self) -> String {
        let name = &self.results.experiment.sweeps[self.sweep].name;
        match self.results.experiment.name_point(self.points[0], &self.fixed) {
            place if place.is_empty() => name.clone(),
            place => format!("{name} at {place}"),
        }
    }

    /// The same in the words of figures, with the link if all points have one.
    fn conditions(&self) -> String {
        let link = |id: &PointId| match self.results.experiment.point(*id).scenario.radio.link {
            Link::Ideal => "ideal link",
            Link::Csma { .. } => "802.11",
        };
        let mut words = vec![self.results.experiment.label_point(self.points[0], &self.fixed)];
        if self.points.iter().all(|id| link(id) == link(&self.points[0])) {
            words.push(link(&self.points[0]).to_owned());
        }
        words.retain(|word| !word.is_empty());
        words.join(", ")
    }

    pub(super) fn name(&self, id: PointId) -> String {
        let scheme = [(crate::experiment::SCHEME_COLUMN, Unit::new("", 1.0))];
        self.results
            .experiment
            .name_point(id, if self.varying.is_empty() { &scheme } else { &self.varying })
    }

    /// "Group Caching (room first)".
    fn label(&self, id: PointId) -> String {
        let (first, others) = self.varying.split_at(self.varying.len().min(1));
        match [first, others].map(|keys| self.results.experiment.label_point(id, keys)) {
            [name, options] if name.is_empty() || options.is_empty() => name + &options,
            [name, options] => format!("{name} ({options})"),
        }
    }

    fn against<'f>(&'f self, baseline: &str, metric: MetricId) -> Vec<Comparison<'f>> {
        let runs = &self.results.runs;
        let test = self.results.experiment.test;
        Comparer { runs, metrics: &[metric.0], test, pairs: Pairs::Against(baseline) }
            .compare(self.family.as_slice())
    }

    /// The first rival's name, and the paired differences of the others from it.
    pub(super) fn differences(&self, metric: MetricId) -> Option<(String, TextTable)> {
        let family = self.family.as_ref()?;
        let experiment = self.results.experiment;
        let first =
            family.points().min_by_key(|&point| self.results.runs.points[point].is_bound)?;
        let mut comparisons = self.against(family.name(first), metric);
        comparisons.truncate(MOST_ROWS);
        let key = [(family.key, experiment.unit(self.sweep, family.key))];
        let name = |point: usize| experiment.name_point(self.results.id(point), &key);
        Some((
            name(comparisons.first()?.baseline),
            differences(&self.results.runs, &comparisons, name, |_, cell| cell.to_owned()),
        ))
    }

    pub(super) fn caveat(&self, metric: MetricId) -> Option<String> {
        self.family.as_ref()?;
        let rivals = self.results.experiment.without_bound(&self.points);
        self.results.unequal_shares(&[metric], &[rivals])
    }

    /// Which rival is best in a metric, and whether it is significantly ahead of the next; or, without
    /// rivals, the range of the means.
    fn finding(&self, metric: MetricId) -> Option<String> {
        let results = self.results;
        let experiment = self.results.experiment;
        let spec = experiment.metric(metric);
        let mut means = Vec::new();
        for &id in &self.points {
            if let Some(estimate) = results.estimate(id, metric)
                && !experiment.is_bound(id)
            {
                means.push((id, estimate));
            }
        }
        let better = spec.better.unwrap_or(Better::Low);
        means.sort_by(|a, b| better.score(b.1.mean).total_cmp(&better.score(a.1.mean)));
        let &(best, level) = means.first()?;
        let &(_, worst) = means.last()?;
        let format = NumberFormat::of_metric([level, worst], spec.measure);
        let value = |mean: f64| format.unit.after(&format.plain(mean));
        let title = experiment.label_metric(metric);
        // The next is of another scheme, and not the best one under another option.
        let side = |id: PointId| self.family.as_ref().map(|family| family.name(results.number(id)));
        let next = means.iter().map(|mean| mean.0).find(|&id| side(id) != side(best));
        let (Some(next), Some(baseline), Some(_)) = (next, next.and_then(side), spec.better) else {
            let low = level.mean.min(worst.mean);
            let high = level.mean.max(worst.mean);
            return Some(match means.len() {
                1 => format!("{title}: {}.", format.unit.after(&format.with_margin(Some(level)))),
                count => {
                    format!("{title}: from {} to {} over {count} points.", value(low), value(high))
                }
            });
        };

        let [leader, rival] = [best, next].map(|id| self.label(id));
        let level = value(level.mean);
        let numbers = (results.number(best), results.number(next));
        let comparisons = self.against(baseline, metric);
        let pair = comparisons.iter().find(|pair| (pair.point, pair.baseline) == numbers);
        let Some((difference, p)) = pair.and_then(|pair| pair.difference.zip(pair.p_holm)) else {
            return Some(format!("{title}: {leader} has the best mean, {level}."));
        };
        let lead = NumberFormat::of_differences([difference], spec.measure).difference(difference);
        Some(if p < LEVEL {
            let key = self.family.as_ref()?.key;
            if results.experiment.names_rivals(key) {
                format!("{title}: {leader} leads with {level}, {lead} against {rival}.")
            } else {
                format!("{title}: {level} at {leader}, {lead} against {rival}.")
            }
        } else {
            let excludes_zero =
                difference.half_width.is_some_and(|half| half < difference.mean.abs());
            let reason = if excludes_zero { ", after correcting for all pairs" } else { "" };
            format!(
                "{title}: {leader} has {level}, not significantly ahead of {rival} ({lead}{reason})."
            )
        })
    }
}

/// A row for each comparison of one metric, with the keys in which the rows differ. `name` names a point
/// by its value of the compared key, and `show` words a cell of another key.
pub(crate) fn differences(
    runs: &RunTable,
    comparisons: &[Comparison],
    name: impl Fn(usize) -> String,
    show: impl Fn(usize, &str) -> String,
) -> TextTable {
    let first = &comparisons[0];
    let compared = &runs.keys[first.family.key];
    let varies = |&key: &usize| {
        first.family.holds_fixed(key)
            && comparisons.iter().any(|pair| pair.cell(key) != first.cell(key))
    };
    let keys: Vec<usize> = (0..runs.keys.len()).filter(varies).collect();
    let measure = runs.metrics[first.metric].measure;
    let format = NumberFormat::of_differences(
        comparisons.iter().filter_map(|pair| pair.difference),
        measure,
    );

    let mut header: Vec<String> = keys.iter().map(|&key| runs.keys[key].clone()).collect();
    let compared = if compared == "scheme.name" { "scheme" } else { compared };
    header.extend(
        [
            compared,
            "n",
            &format.unit.title("difference"),
            "95 % interval",
            "relative",
            "p",
            "p_holm",
        ]
        .map(str::to_owned),
    );
    let mut rows = Vec::new();
    for pair in comparisons {
        let mut row: Vec<String> = keys.iter().map(|&key| show(key, pair.cell(key))).collect();
        let name = name(pair.point);
        row.extend([
            name.strip_prefix(&format!("{compared} = ")).unwrap_or(&name).to_owned(),
            pair.count().to_string(),
            pair.difference.map(|difference| format.signed(difference.mean)).unwrap_or_default(),
            format.ends(pair.difference),
            pair.relative.map(|relative| format!("{:+.1} %", 100.0 * relative)).unwrap_or_default(),
            p_value(pair.p),
            p_value(pair.p_holm),
        ]);
        rows.push(row);
    }
    TextTable { header, rows, names: keys.len() + 1 }
}
