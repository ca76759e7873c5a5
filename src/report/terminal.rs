//! Results as plain text.

use super::claims::VerdictLine;
use super::numbers::{Format, counted, p_value};
use crate::analysis::comparison::{Comparison, Family};
use crate::analysis::verdict::{Judgement, Verdict};
use crate::analysis::{Grid, Results};
use crate::experiment::presentation::{PointId, Test, Unit};
use crate::sim::{Measure, Metric};

const MOST_ROWS: usize = 24;

/// The first `names` columns stand left and the others right. A column with no values is dropped.
fn aligned(rows: &[Vec<String>], names: usize) -> String {
    let printable = |cell: &String| cell.replace(char::is_control, " ");
    let filled =
        (0..rows[0].len()).filter(|&column| rows[1..].iter().any(|row| !row[column].is_empty()));
    let width = |column: usize| {
        (column, rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0))
    };
    let widths: Vec<(usize, usize)> = filled.map(width).collect();
    let line = |row: &Vec<String>| {
        let cell = |&(column, width): &(usize, usize)| {
            let padding = " ".repeat(width - row[column].chars().count());
            if column < names {
                printable(&row[column]) + &padding
            } else {
                padding + &printable(&row[column])
            }
        };
        widths.iter().map(cell).collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A few metrics at some points of the first sweep, their paired comparison, and the count of verdicts.
pub fn summary(results: &Results, grid: &Grid, judgements: &[Judgement]) -> String {
    let experiment = results.experiment;
    let families = grid.families();
    let Some(sweep) = experiment.sweeps.first() else { return String::new() };
    // The middle of the sweep, where all schemes meet; a sweep of one scheme is shown whole.
    let own: Vec<&Family> = families.iter().filter(|family| family.sweep == sweep.name).collect();
    let family = own.get(own.len() / 2);
    let is_shown =
        |id: &PointId| family.is_none_or(|family| family.contains(&grid.points[id.point]));
    let points: Vec<PointId> = experiment.points_of(0).filter(is_shown).take(MOST_ROWS).collect();
    let (varying, fixed): (Vec<_>, Vec<_>) = experiment
        .landmarks(0)
        .into_iter()
        .partition(|(column, _)| experiment.varies(&points, *column));
    let name = |id: PointId| match experiment.name_point(id, &varying) {
        name if name.is_empty() => experiment.point(id).scenario.scheme.clone(),
        name => name,
    };
    let mut rows: Vec<Vec<String>> = [String::new()]
        .into_iter()
        .chain(points.iter().map(|&id| name(id)))
        .map(|name| vec![name])
        .collect();
    for metric in [Metric::HitRatio, Metric::Accessibility, Metric::Latency] {
        let estimates: Vec<_> = points.iter().map(|&id| results.estimate(id, &[metric])).collect();
        let format = Format::new(estimates.iter().flatten().copied(), |size| {
            Unit::of_metric(metric.measure(), size, false)
        });
        rows[0].push(format.unit.title(metric.name()));
        rows[1..]
            .iter_mut()
            .zip(estimates)
            .for_each(|(row, estimate)| row.push(format.with_margin(estimate)));
    }
    let place = points
        .first()
        .map(|&id| experiment.name_point(id, &fixed))
        .filter(|place| !place.is_empty());
    let mut text = format!(
        "Sweep {}{} ({} of {}); means with 95 % intervals:\n{}",
        sweep.name,
        place.map(|place| format!(" at {place}")).unwrap_or_default(),
        points.len(),
        counted(sweep.points.len(), "point"),
        aligned(&rows, 1)
    );
    if let Some((family, baseline)) =
        family.and_then(|family| Some((*family, family.names().next()?)))
    {
        let mut pairs =
            family.against(baseline, Metric::HitRatio as usize, experiment.presentation.test);
        pairs.truncate(MOST_ROWS);
        let pairs: Vec<_> = pairs.into_iter().map(|pair| (family, pair)).collect();
        text += &format!(
            "\nhit_ratio against {baseline}, paired by seed:\n{}",
            comparisons(grid, "hit_ratio", &pairs)
        );
    }
    text + &verdicts(judgements)
}

/// A line for each claim, with its repeats beneath it, and the totals without them.
fn verdicts(judgements: &[Judgement]) -> String {
    if judgements.is_empty() {
        return String::new();
    }
    let mut text = "\n".to_owned();
    for judgement in judgements {
        let line = VerdictLine::new(judgement, judgements);
        let indent = if line.repeats.is_empty() { "" } else { "  " };
        let mut words = format!("{indent}{:14} {}", line.verdict, line.id);
        if !line.under.is_empty() {
            words += &format!(", under {}", line.under);
        }
        words += &format!(": {}", line.points);
        if !line.otherwise.is_empty() {
            words += &format!("; but {}", line.otherwise.join(", "));
        }
        text += &(words.replace(char::is_control, " ") + "\n");
        for warning in &line.warnings {
            text += &format!("{indent}{:14} ({warning})\n", "");
        }
    }
    let main: Vec<_> = judgements.iter().filter(|judged| judged.claim.repeats.is_none()).collect();
    let counts = Verdict::ALL.map(|verdict| {
        let count = main.iter().filter(|judged| judged.verdict == verdict).count();
        format!("{} {count}", verdict.name())
    });
    text += &format!("{}: {}", counted(main.len(), "claim"), counts.join(", "));
    if main.len() < judgements.len() {
        text += &format!("; {} not counted", counted(judgements.len() - main.len(), "repeat"));
    }
    text + "\n"
}

/// A row for each comparison, with the keys in which the rows differ.
pub fn comparisons(grid: &Grid, metric: &str, pairs: &[(&Family, Comparison)]) -> String {
    let Some((first_family, first)) = pairs.first() else { return String::new() };
    let varies = |&key: &usize| {
        pairs.iter().any(|(family, pair)| pair.value(family, key) != first.value(first_family, key))
    };
    let keys: Vec<usize> = (0..grid.keys.len())
        .filter(varies)
        .filter(|&key| grid.keys[key] != "scheme.name")
        .collect();
    let measure = Metric::named(metric).map_or(Measure::Plain, Metric::measure);
    let differences = pairs.iter().filter_map(|(_, pair)| pair.paired.difference());
    let format = Format::new(differences, |size| Unit::of_metric(measure, size, true));
    let rest = [
        "scheme",
        "n",
        &format.unit.title("difference"),
        "95 % interval",
        "relative",
        "p",
        "p_holm",
    ]
    .map(str::to_owned);
    let mut rows = vec![keys.iter().map(|&key| grid.keys[key].clone()).chain(rest).collect()];
    for (family, pair) in pairs {
        let difference = pair.paired.difference();
        let figures = [
            pair.scheme.values[family.key].clone(),
            pair.paired.count().to_string(),
            difference.map(|difference| format.signed(difference.mean)).unwrap_or_default(),
            format.ends(difference),
            pair.relative()
                .map(|relative| format!("{:+.1} %", 100.0 * relative))
                .unwrap_or_default(),
            p_value(pair.p),
            p_value(pair.p_holm),
        ];
        rows.push(
            keys.iter().map(|&key| pair.value(family, key).to_owned()).chain(figures).collect(),
        );
    }
    aligned(&rows, keys.len() + 1)
}

/// What the p values of comparisons mean.
pub fn method(test: Test) -> String {
    format!(
        "p: two-sided {}. p_holm: Holm's correction over all pairs of schemes at one point, for one metric.",
        test.title()
    )
}
