//! Which seeds a sweep runs: a count, a list, a range, or as many as a precision takes.

use super::document::{Content, Node, Table};
use super::limits::MOST_RUNS;
use crate::problem::{Problem, unknown};
use crate::scenario::{FullKey, Key, Value};
use crate::sim::Metric;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

/// `min` seeds, and with a precision more of them, up to `max`.
// `Grid::digest` hashes the `Debug` texts of this and of `Precision`: rename and reorder nothing.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Seeds {
    pub min: u64,
    pub max: u64,
    pub precision: Option<Precision>,
    /// Ascending. Without them the seeds are 1, 2, 3 and so on.
    listed: Option<Arc<[u64]>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Precision {
    pub metric: Metric,
    /// Of the 95 % interval, as a share of the mean.
    pub half_width: f64,
}

impl Seeds {
    pub(crate) fn exactly(count: u64) -> Self {
        Self { min: count, max: count, precision: None, listed: None }
    }

    pub(crate) fn only(seed: u64) -> Self {
        Self { listed: Some(Arc::new([seed])), ..Self::exactly(1) }
    }

    /// Counted from 0.
    pub(crate) fn nth(&self, index: u64) -> u64 {
        self.listed.as_ref().map_or(index + 1, |seeds| seeds[index as usize])
    }

    fn list(mut seeds: Vec<u64>) -> Result<Self, Problem> {
        seeds.sort_unstable();
        if seeds.is_empty() {
            return Err(Problem::new("the list is empty; give it a seed"));
        }
        if let Some(pair) = seeds.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Problem::new(format!("seed {} is listed twice; remove one", pair[0])));
        }
        Ok(Self { listed: Some(seeds.as_slice().into()), ..Self::exactly(seeds.len() as u64) })
    }

    /// The field `seeds` of a table.
    pub(super) fn read(table: &Table) -> Result<Option<Self>, Problem> {
        let Some(node) = table.once("seeds")? else { return Ok(None) };
        let refuse = |problem: Problem| node.problem(format!("seeds: {problem}"));
        let seed = |node: &Node| parse_seed(node.scalar()?).map_err(refuse);
        let seeds = match &node.content {
            Content::List(items) => items.iter().map(seed).collect::<Result<_, _>>()?,
            Content::Table(ends) if ends.get("from").or(ends.get("to")).is_some() => {
                ends.only(&["from", "to", "step"])?;
                let step = ends.get("step").map_or(Ok(1), seed)?;
                let from = seed(ends.require("from", "11")?)?;
                range(from, seed(ends.require("to", "20")?)?, step).map_err(refuse)?
            }
            Content::Table(rule) => return Self::read_precision(rule).map(Some),
            _ => return Ok(Some(Self::exactly(count(node, "seeds", 1)?))),
        };
        Self::list(seeds).map(Some).map_err(refuse)
    }

    fn read_precision(rule: &Table) -> Result<Self, Problem> {
        rule.only(&["min", "max", "metric", "precision"])?;
        let min = count(rule.require("min", "5")?, "seeds.min", 2)?;
        let max = count(rule.require("max", "60")?, "seeds.max", min)?;
        let named = rule.require("metric", "\"hit_ratio\"")?;
        let name = named.text()?;
        let Some(metric) = Metric::named(name) else {
            let known = Metric::ALL.iter().map(|metric| metric.name());
            return Err(named.problem(unknown("metric", name, known)));
        };
        let share = Key::share("", "1", "").positive();
        let half_width = number(rule.require("precision", "\"2 %\"")?, "seeds.precision", share)?;
        Ok(Self { min, max, precision: Some(Precision { metric, half_width }), listed: None })
    }
}

/// The argument of `--seeds`: a count, or seeds and ranges such as `3,7,11-20`.
impl FromStr for Seeds {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self, Problem> {
        match text.trim().parse() {
            Ok(count @ 1..=MOST_RUNS) => return Ok(Self::exactly(count)),
            Ok(_) => {
                return Err(Problem::new(format!(
                    "a count of seeds must be from 1 to {MOST_RUNS}"
                )));
            }
            Err(_) => {}
        }
        let mut seeds = Vec::new();
        for part in text.trim().trim_matches(['[', ']']).split_terminator(',') {
            let (from, to) = part.split_once('-').or(part.split_once("..")).unwrap_or((part, part));
            seeds.extend(range(parse_seed(from)?, parse_seed(to)?, 1)?);
            if seeds.len() as u64 > MOST_RUNS {
                return Err(Problem::new(too_many()));
            }
        }
        Self::list(seeds)
    }
}

/// As `--seeds` reads it back.
impl fmt::Display for Seeds {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(seeds) = &self.listed else { return write!(out, "{}", self.min) };
        let mut parts = Vec::new();
        for run in seeds.chunk_by(|a, b| a + 1 == *b) {
            parts.push(match run {
                // One number alone would be a count.
                [only] if seeds.len() > 1 => only.to_string(),
                _ => format!("{}-{}", run[0], run[run.len() - 1]),
            });
        }
        out.write_str(&parts.join(","))
    }
}

fn parse_seed(text: &str) -> Result<u64, Problem> {
    // The tables hold a seed as a signed integer.
    match text.trim().parse::<i64>() {
        Ok(seed @ 0..) => Ok(seed as u64),
        _ => Err(Problem::new(format!(
            "`{text}` is no seed; write a whole number from 0 to {}",
            i64::MAX
        ))),
    }
}

fn range(from: u64, to: u64, step: u64) -> Result<Vec<u64>, Problem> {
    let Some(last) = from.abs_diff(to).checked_div(step) else {
        return Err(Problem::new("the step must be more than 0"));
    };
    if last >= MOST_RUNS {
        return Err(Problem::new(too_many()));
    }
    Ok((0..=last).map(|n| if to < from { from - n * step } else { from + n * step }).collect())
}

fn too_many() -> String {
    format!("these are more than the limit of {MOST_RUNS} seeds")
}

fn number(node: &Node, name: &str, key: Key) -> Result<f64, Problem> {
    match FullKey::of(key).parse(node.scalar()?) {
        Ok(Value::Number(number)) => Ok(number),
        Ok(_) => Err(node.problem(format!("{name}: write a number"))),
        Err(problem) => Err(node.problem(format!("{name}: {problem}"))),
    }
}

fn count(node: &Node, name: &str, least: u64) -> Result<u64, Problem> {
    let key = Key::count("", "1", "").within(least as f64, MOST_RUNS as f64);
    Ok(number(node, name, key)? as u64)
}
