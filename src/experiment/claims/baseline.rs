//! The two sides of a claim: whose metric it is about, and what that is compared with.

use super::{Check, Operand};
use crate::experiment::document::{Content, Node};
use crate::experiment::entries::selection::{Filter, Selection};
use crate::experiment::entries::{EntryProblem, amount, misfit, some};
use crate::experiment::metric::MetricId;
use crate::experiment::rivals::Rivals;
use crate::experiment::{PointId, SCHEME_COLUMN, VARIANT};
use rustc_hash::FxHashMap;

/// The points that a scheme's name or a variant's label stands for.
fn named(node: &Node, selection: &Selection) -> Result<Filter, EntryProblem> {
    let find = |column: usize| {
        selection.value_of(column, node).map(|value| Filter(vec![(column, vec![value])]))
    };
    let axes = &selection.experiment.sweeps[selection.sweep].axes;
    let variants = match selection.experiment.column(VARIANT) {
        Some(column) if axes.iter().any(|axis| axis.contains(&column)) => column,
        _ => return find(SCHEME_COLUMN),
    };
    let no_variant = match find(variants) {
        Ok(filter) => return Ok(filter),
        Err(problem) => problem,
    };
    let schemes_are_an_axis = axes.iter().any(|axis| axis[0] == SCHEME_COLUMN);
    match find(SCHEME_COLUMN) {
        Err(_) if !schemes_are_an_axis => Err(no_variant),
        found => found,
    }
}

/// The selected points that `of` names. The bound is among them only by its name.
pub(super) fn subjects(
    selection: &Selection,
    of: Option<&Node>,
) -> Result<Vec<PointId>, EntryProblem> {
    let experiment = selection.experiment;
    let names_rivals = |filter: &Filter| filter.0.iter().any(|key| experiment.names_rivals(key.0));
    let unnamed = if names_rivals(&selection.filter) {
        selection.points.clone()
    } else {
        experiment.without_bound(&selection.points)
    };
    let Some(of) = of else { return Ok(unnamed) };
    let mut filters = Vec::new();
    for item in some(of)? {
        let filter = match &item.content {
            Content::Table(table) => selection.filter_of(&table.leaves())?,
            _ => named(item, selection)?,
        };
        if !selection.points.iter().any(|&id| filter.matches(selection.experiment, id)) {
            return Err(misfit(
                &item.span,
                "no point has these values and those of `where`; remove one",
            ));
        }
        filters.push(filter);
    }
    let wanted = |id: &PointId| {
        let needs_name = experiment.is_bound(*id) && !unnamed.contains(id);
        let mut matching = filters.iter().filter(|filter| filter.matches(experiment, *id));
        matching.any(|filter| !needs_name || names_rivals(filter))
    };
    Ok(selection.points.iter().copied().filter(wanted).collect())
}

/// One item of `above` or `below`.
pub(super) struct Baseline<'a> {
    node: &'a Node,
    side: Side,
}

enum Side {
    Constant(f64),
    /// A metric at the points that differ from the subject as the filter says.
    Points(Filter, MetricId),
}

impl<'a> Baseline<'a> {
    pub(super) fn read(
        node: &'a Node,
        selection: &Selection,
        own: MetricId,
    ) -> Result<Self, EntryProblem> {
        let experiment = selection.experiment;
        let measure = experiment.metric(own).measure;
        let side = if let Content::Table(table) = &node.content {
            let mut keys = table.leaves();
            keys.retain(|leaf| leaf.name != "metric");
            let filter = selection.filter_of(&keys)?;
            match table.get("metric") {
                Some(metric) => Side::Points(filter, experiment.metric_at(metric)?),
                None => Side::Points(filter, own),
            }
        } else {
            let text = node.scalar()?.trim();
            let is_number =
                text.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first));
            match (named(node, selection), experiment.metric_named(text)) {
                (Ok(filter), _) if matches!(node.content, Content::Text(_)) => {
                    Side::Points(filter, own)
                }
                (_, Some(metric)) => Side::Points(Filter::default(), metric),
                (Err(problem), None) if !is_number => return Err(problem),
                _ => Side::Constant(amount::value(node, measure)?),
            }
        };
        if matches!(side, Side::Points(_, metric) if experiment.metric(metric).measure != measure) {
            let name = &experiment.metric(own).name;
            return Err(node.problem(format!("this metric has another unit than `{name}`")).into());
        }
        Ok(Self { node, side })
    }

    /// A check for each subject and each of its counterparts, up to `most`.
    pub(super) fn checks(
        &self,
        subjects: &Selection,
        own: MetricId,
        most: usize,
    ) -> Result<Vec<Check>, EntryProblem> {
        let experiment = subjects.experiment;
        let sweep = subjects.sweep;
        let landmarks = experiment.landmarks(sweep);
        let check =
            |subject: PointId, against: String, against_label: String, baseline: Operand| Check {
                sweep,
                point: 0,
                subject: experiment.name_point(subject, &landmarks),
                against,
                against_label,
                operands: vec![baseline, Operand::Measured(subject, own)],
            };
        let (filter, metric) = match &self.side {
            Side::Points(filter, metric) => (filter, *metric),
            Side::Constant(value) => {
                let text = self.node.scalar()?;
                let mut checks = Vec::new();
                for &id in &subjects.points {
                    checks.push(check(
                        id,
                        text.to_owned(),
                        text.to_owned(),
                        Operand::Constant(*value),
                    ));
                }
                return Ok(checks);
            }
        };
        let moved: Vec<usize> = filter.0.iter().map(|(column, _)| *column).collect();
        let fixed = subjects.columns_apart_from(&moved);
        let mut wanted = subjects.filter.clone();
        wanted.0.retain(|(column, _)| fixed.contains(column));
        wanted.0.extend(filter.0.iter().cloned());
        let rivals = Rivals::along(experiment, sweep, &moved);
        // A key that goes along with the moved ones is left to `rivals`, which tells another world.
        let shared: Vec<usize> =
            rivals.shared.iter().copied().filter(|key| fixed.contains(key)).collect();
        let mut candidates: FxHashMap<_, Vec<PointId>> = FxHashMap::default();
        for id in experiment.points_of(sweep).filter(|&id| wanted.matches(experiment, id)) {
            candidates.entry(experiment.values(id, &shared)).or_default().push(id);
        }
        let mut checks = Vec::new();
        for &subject in &subjects.points {
            let Some(others) = candidates.get(&experiment.values(subject, &shared)) else {
                continue;
            };
            for &other in others {
                let differs = |column: usize| {
                    experiment.value(subject, column) != experiment.value(other, column)
                };
                if (other, metric) == (subject, own) {
                    continue;
                }
                if !rivals.include_points(experiment.point(subject), experiment.point(other)) {
                    if rivals.shared.iter().any(|&column| differs(column)) {
                        return Err(EntryProblem::OtherWorld);
                    }
                    continue;
                }
                let changed: Vec<_> =
                    landmarks.iter().filter(|(column, _)| differs(*column)).cloned().collect();
                let mut names = vec![experiment.name_point(other, &changed)];
                let mut labels = vec![experiment.label_point(other, &changed)];
                if metric != own {
                    names.push(experiment.metric(metric).name.clone());
                    labels.push(experiment.label_metric(metric));
                }
                let baseline = Operand::Measured(other, metric);
                checks.push(check(subject, joined(names), joined(labels), baseline));
                if checks.len() >= most {
                    return Ok(checks);
                }
            }
        }
        if checks.is_empty() {
            return Err(misfit(
                &self.node.span,
                "no other point differs from the claim's own in just these values; name another",
            ));
        }
        Ok(checks)
    }
}

fn joined(mut words: Vec<String>) -> String {
    words.retain(|word| !word.is_empty());
    words.join(", ")
}
