//! `list`: the reference, from the tables that the parser uses.

use crate::experiment::{Catalog, FullKey, Source, document::Table};
use crate::scenario::Kind;
use crate::schemes::{Entry, Registry, bound};
use crate::sim::Metric;
use hopsweep_sim::declared;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Topic {
    Schemes,
    Policies,
    Keys,
    Metrics,
    Experiments,
}

pub(super) fn text(topic: Topic, markdown: bool, registry: &Registry) -> String {
    let pair = |name: &str, about: &str| vec![name.to_owned(), about.to_owned()];
    let (header, rows): (&[&str], Vec<Vec<String>>) = match topic {
        Topic::Schemes => {
            let schemes = registry.iter().filter(|scheme| scheme.name != bound::NAME);
            (&["scheme", "rule"], schemes.map(|scheme| pair(&scheme.name, &rule(scheme))).collect())
        }
        Topic::Policies => (
            &["policy", "evicts"],
            registry.policies().map(|policy| pair(&policy.name, &policy.about)).collect(),
        ),
        Topic::Keys => {
            (&["key", "default", "meaning"], Catalog::new(registry).keys.iter().map(key).collect())
        }
        Topic::Metrics => {
            let mut rows: Vec<_> =
                Metric::ALL.iter().map(|metric| pair(metric.name(), metric.about())).collect();
            for scheme in registry.iter() {
                for (name, metric) in scheme.metric_names().zip(&scheme.metrics) {
                    rows.push(pair(&name, declared::description(metric).about));
                }
            }
            (&["metric", "meaning"], rows)
        }
        Topic::Experiments => {
            let mut rows = Vec::new();
            for source in Source::all_built_in() {
                let document = Table::parse(&source.text).unwrap_or_default();
                rows.push(pair(&source.name, document.text("title").ok().flatten().unwrap_or("")));
            }
            (&["experiment", "title"], rows)
        }
    };
    if markdown { as_markdown(header, &rows) } else { aligned(header, &rows) }
}

fn rule(scheme: &Entry) -> String {
    match &scheme.free_knowledge {
        Some(knowledge) => format!("{}. It knows for free: {knowledge}", scheme.about),
        None => scheme.about.to_owned(),
    }
}

fn key(key: &FullKey) -> Vec<String> {
    let meaning = match key.kind {
        Kind::Choice(_) | Kind::Policy => format!("{}: `{}`", key.about, key.words.join("`, `")),
        _ => key.about.to_owned(),
    };
    vec![
        key.name.clone(),
        if key.default.is_empty() { "none" } else { key.default }.to_owned(),
        meaning,
    ]
}

fn as_markdown(header: &[&str], rows: &[Vec<String>]) -> String {
    let mut text = format!("| {} |\n|{}\n", header.join(" | "), " --- |".repeat(header.len()));
    for row in rows {
        text += &format!("| `{}` | {} |\n", row[0], row[1..].join(" | "));
    }
    text
}

fn aligned(header: &[&str], rows: &[Vec<String>]) -> String {
    let mut table: Vec<Vec<String>> =
        vec![header.iter().map(|title| title.to_uppercase()).collect()];
    table.extend_from_slice(rows);
    let mut widths = vec![0; header.len()];
    for row in &table {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = (cell.chars().count() + 2).max(*width);
        }
    }
    let mut text = String::new();
    for row in &table {
        let mut line = String::new();
        for (cell, &width) in row.iter().zip(&widths) {
            line += &format!("{cell:width$}");
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}
