//! One telling place of a sweep, where its rivals meet. The terminal and the report both show it.

use super::numbers::{Format, p_value};
use crate::analysis::comparison::{Comparer, Comparison, Pairs};
use crate::analysis::{Family, Results, Runs};
use crate::presentation::rivals::changes_world;
use crate::presentation::{LEVEL, MetricId, PointId, Unit};
use crate::sim::Better;

const MOST_ROWS: usize = 24;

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

impl<'a> Overview<'a> {
    pub(super) fn new(results: &'a Results<'a>, sweep: usize) -> Self {
        let experiment = results.experiment;
        let mut families = results.families(sweep, None);
        if families.is_empty() {
            // A sweep of one scheme is compared along its first short axis that leaves the world alone.
            for column in experiment.leading_columns(sweep) {
                if families.is_empty() && !changes_world(&experiment.columns[column].name) {
                    families = results.families(sweep, Some(column));
                    families.retain(|family| family.points().count() <= MOST_ROWS);
                }
            }
        }
        let family = (!families.is_empty()).then(|| families.swap_remove(families.len() / 2));
        let mut points: Vec<PointId> = match &family {
            Some(family) => family.points().map(|number| results.id(number)).collect(),
            None => experiment.points_of(sweep).collect(),
        };
        points.sort_by_key(|id| id.point);
        let landmarks = results.scope().landmarks(sweep).into_iter();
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
        match self.results.scope().name_point(self.points[0], &self.fixed) {
            place if place.is_empty() => name.clone(),
            place => format!("{name} at {place}"),
        }
    }

    pub(super) fn name(&self, id: PointId) -> String {
        let scheme = [(crate::experiment::SCHEME_COLUMN, Unit::new("", 1.0))];
        self.results
            .scope()
            .name_point(id, if self.varying.is_empty() { &scheme } else { &self.varying })
    }

    fn against<'f>(&'f self, baseline: &str, metric: MetricId) -> Vec<Comparison<'f>> {
        let (runs, test) = (&self.results.runs, self.results.presentation.test);
        Comparer { runs, metrics: &[metric.0], test, pairs: Pairs::Against(baseline) }
            .compare(self.family.as_slice())
    }

    /// The first rival's name, and the paired differences of the others from it.
    pub(super) fn differences(&self, metric: MetricId) -> Option<(String, TextTable)> {
        let (family, scope) = (self.family.as_ref()?, self.results.scope());
        let mut comparisons = self.against(family.names().next()?, metric);
        comparisons.truncate(MOST_ROWS);
        let key = [(family.key, scope.unit(self.sweep, family.key))];
        let name = |point: usize| scope.name_point(self.results.id(point), &key);
        Some((
            name(comparisons.first()?.baseline),
            differences(&self.results.runs, &comparisons, name, |_, cell| cell.to_owned()),
        ))
    }

    pub(super) fn caveat(&self, metric: MetricId) -> Option<String> {
        self.family.as_ref()?;
        self.results.unequal_shares(&[metric], std::slice::from_ref(&self.points))
    }

    /// Which rival is best in a metric, and whether it is significantly ahead of the next; or, without
    /// rivals, the range of the means.
    pub(super) fn finding(&self, metric: MetricId) -> Option<String> {
        let (results, scope) = (self.results, self.results.scope());
        let spec = scope.metric(metric);
        let mut means: Vec<_> = self
            .points
            .iter()
            .filter_map(|&id| Some((id, results.estimate(id, metric)?)))
            .collect();
        let better = spec.better.unwrap_or(Better::Low);
        means.sort_by(|a, b| better.score(b.1.mean).total_cmp(&better.score(a.1.mean)));
        let (&(best, level), &(_, worst)) = (means.first()?, means.last()?);
        let format = Format::new([level, worst].into_iter(), |size| {
            Unit::of_metric(spec.measure, size, false)
        });
        let value = |mean: f64| format.unit.after(&format.plain(mean));
        let title = scope.label_metric(metric);
        let (Some(family), Some(_), Some(&(next, _))) = (&self.family, spec.better, means.get(1))
        else {
            let (low, high) = (level.mean.min(worst.mean), level.mean.max(worst.mean));
            return Some(match means.len() {
                1 => format!("{title}: {}.", format.unit.after(&format.with_margin(Some(level)))),
                count => {
                    format!("{title}: from {} to {} over {count} points.", value(low), value(high))
                }
            });
        };

        let label = |id: PointId| scope.label_point(id, &self.varying);
        let mut sentence =
            format!("{title}: {} has the best mean, {}", label(best), value(level.mean));
        let [best_number, next_number] = [best, next].map(|id| results.number(id));
        let comparisons = self.against(family.name(next_number), metric);
        let pair = comparisons
            .iter()
            .find(|pair| (pair.point, pair.baseline) == (best_number, next_number));
        if let Some((difference, p)) = pair.and_then(|pair| pair.difference.zip(pair.p_holm)) {
            let format = Format::new([difference].into_iter(), |size| {
                Unit::of_metric(spec.measure, size, true)
            });
            let size = format.unit.after(&format.signed(difference.mean)).replace('-', "−");
            let interval = format.ends(Some(difference)).replace('-', "−");
            let doubt = if p < LEVEL { "" } else { ", which is not significant" };
            sentence += &format!(
                ". Against the next, {}, that is {size} (interval {interval}){doubt}",
                label(next)
            );
        }
        Some(sentence + ".")
    }
}

/// A row for each comparison of one metric, with the keys in which the rows differ. `name` names a point
/// by its value of the compared key, and `show` words a cell of another key.
pub(crate) fn differences(
    runs: &Runs,
    comparisons: &[Comparison],
    name: impl Fn(usize) -> String,
    show: impl Fn(usize, &str) -> String,
) -> TextTable {
    let first = &comparisons[0];
    let compared = &runs.keys[first.family.key];
    let varies = |&key: &usize| {
        key != first.family.key && comparisons.iter().any(|pair| pair.cell(key) != first.cell(key))
    };
    let keys: Vec<usize> = (0..runs.keys.len()).filter(varies).collect();
    let measure = runs.metrics[first.metric].measure;
    let format = Format::new(comparisons.iter().filter_map(|pair| pair.difference), |size| {
        Unit::of_metric(measure, size, true)
    });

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
