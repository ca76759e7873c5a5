//! The claims of `report.html`: a row for each, and a grid of their verdicts under other conditions.

use super::figure::Tornado;
use super::numbers::{NumberFormat, p_value};
use super::presentation::style::Style;
use super::verdicts::{Totals, VerdictLine};
use crate::analysis::Results;
use crate::analysis::conditions::{Condition, Robustness};
use crate::analysis::robustness::Record;
use crate::analysis::verdict::Judgement;
use crate::error::Error;
use crate::experiment::claims::Expectation;
use crate::experiment::{Unit, plain};
use minijinja::{Value, context};
use rayon::prelude::*;
use serde::Serialize;

/// `claim-checks.csv` has them all.
const MOST_CHECKS_SHOWN: usize = 200;

/// All that is known of an experiment's claims. Each list has one entry for each claim.
pub(super) struct Claims<'a> {
    results: &'a Results<'a>,
    pub judgements: Vec<Judgement<'a>>,
    pub standings: Vec<Robustness<'a>>,
    pub lines: Vec<VerdictLine>,
    pub tornadoes: Vec<Option<Tornado>>,
}

#[derive(Serialize)]
struct ConditionRow {
    name: String,
    is_key: bool,
    /// For each claim that has a row, its verdict there, if it was judged.
    verdicts: Vec<Option<&'static str>>,
    changes_any: bool,
}

impl<'a> Claims<'a> {
    pub(super) fn new(
        results: &'a Results<'a>,
        record: Option<&Record>,
        style: &Style,
    ) -> Result<Self, Error> {
        let claims = results.experiment.claims.iter();
        let judgements: Vec<_> = claims.map(|claim| Judgement::new(claim, results)).collect();
        let mut standings = Vec::new();
        let mut lines = Vec::new();
        for judged in &judgements {
            let standing = Robustness::new(judged, &judgements, results, record);
            lines.push(VerdictLine::new(judged, &standing, results, style.math));
            standings.push(standing);
        }
        let pairs = judgements.par_iter().zip(&standings);
        let tornadoes =
            pairs.map(|(judged, standing)| Tornado::new(judged, standing, results, style));
        let tornadoes = tornadoes.collect::<Result<_, _>>()?;
        Ok(Self { results, judgements, standings, lines, tornadoes })
    }

    /// The verdicts that a reader is shown. Those of a quick run would mislead.
    pub(super) fn shown(&self) -> &[VerdictLine] {
        if self.results.experiment.quick { &[] } else { &self.lines }
    }

    pub(super) fn for_page(&self) -> Value {
        let lines = self.shown();
        let with_row: Vec<usize> =
            (0..lines.len()).filter(|&at| lines[at].has_own_row(lines)).collect();
        let mut rows = Vec::new();
        for &at in &with_row {
            let repeats: Vec<Value> = self.repeats_of(at).map(|at| self.claim(at)).collect();
            rows.push(context! {
                repeated => repeats,
                conditions => lines[at].robustness_in_words(),
                is_robust => lines[at].is_robust(),
                ..self.claim(at)
            });
        }
        context! { rows, totals => Totals::of(lines), conditions => self.conditions(&with_row) }
    }

    fn repeats_of(&self, main: usize) -> impl Iterator<Item = usize> {
        (0..self.lines.len()).filter(move |&at| self.lines[at].repeats == self.lines[main].id)
    }

    /// The repeats come first, and then the alternatives in the file's order.
    fn conditions(&self, claims: &[usize]) -> Vec<ConditionRow> {
        let empty = |name: String, is_key: bool| ConditionRow {
            name,
            is_key,
            verdicts: vec![None; claims.len()],
            changes_any: false,
        };
        let alternatives = self.results.experiment.alternatives();
        let mut rows: Vec<_> = alternatives.map(|one| empty(one.name(), true)).collect();
        for (column, &claim) in claims.iter().enumerate() {
            for (condition, outcome) in self.standings[claim].affecting() {
                let new = empty(condition.name(), matches!(condition, Condition::Alternative(_)));
                let free = rows.iter().position(|row| {
                    row.name == new.name
                        && row.is_key == new.is_key
                        && row.verdicts[column].is_none()
                });
                let place = free.unwrap_or(rows.len());
                if free.is_none() {
                    rows.push(new);
                }
                rows[place].verdicts[column] = Some(outcome.verdict.name());
                rows[place].changes_any |= outcome.verdict != self.judgements[claim].verdict;
            }
        }
        rows.retain(|row| row.verdicts.iter().any(Option::is_some));
        rows.sort_by_key(|row| row.is_key);
        rows
    }

    fn claim(&self, at: usize) -> Value {
        let judgement = &self.judgements[at];
        let claim = judgement.claim;
        let metric = self.results.experiment.metric(claim.metric);
        let effects = judgement.findings.iter().filter_map(|finding| finding.effect);
        let format = NumberFormat::new(effects, |size| claim.unit(metric.measure, size));
        let mut checks = Vec::new();
        for (check, finding) in claim.checks.iter().zip(&judgement.findings).take(MOST_CHECKS_SHOWN)
        {
            checks.push(context! {
                sweep => self.results.experiment.sweeps[check.sweep].name,
                subject => check.subject,
                against => check.against,
                effect => finding.effect.map(|effect| format.difference(effect)),
                p => p_value(finding.p),
                p_holm => p_value(finding.p_holm),
                outcome => finding.outcome.name(),
            });
        }
        let mut range = None;
        if claim.checks.len() > 1
            && let Some((low, high)) = judgement.range()
        {
            let ends = format!("{} to {}", format.signed(low), format.signed(high));
            range = Some(format.unit.after(&ends.replace('-', "−")));
        }
        context! {
            source => claim.source,
            metric => metric.name,
            expected => format!("{} {}", expected(claim.expectation, &format.unit), claim.reference),
            range,
            count => claim.checks.len(),
            checks,
            tornado => self.tornadoes[at].as_ref().map(tornado),
            ..Value::from_serialize(&self.lines[at])
        }
    }
}

fn tornado(tornado: &Tornado) -> Value {
    context! {
        svg => Value::from_safe_string(tornado.svg.clone()),
        method => tornado.method,
        // As for a figure, but with text no larger than that around it.
        least_width => (9.0 * tornado.width).round() as u32,
        most_width => (13.0 * tornado.width).round() as u32,
    }
}

/// What a claim says of the effect, in its unit.
fn expected(expectation: Expectation, unit: &Unit) -> String {
    let amount = |size: f64| unit.after(&plain(size / unit.size));
    match expectation {
        Expectation::Equal { margin } => format!("within {}", amount(margin)),
        Expectation::Differs { sign, least, most } => {
            let direction = if sign > 0.0 { "higher" } else { "lower" };
            match (least, most) {
                (None, None) => direction.to_owned(),
                (Some(least), None) => format!("at least {} {direction}", amount(least)),
                (None, Some(most)) => format!("up to {} {direction}", amount(most)),
                (Some(least), Some(most)) => {
                    format!("{} to {} {direction}", plain(least / unit.size), amount(most))
                }
            }
        }
    }
}
