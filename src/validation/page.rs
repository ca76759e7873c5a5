//! The findings as a Markdown table and as a plot.

use super::finding::{Agreement, Finding, Margin, Pair, Quantity, Reference};
use crate::report::{Parity, parity_plot};

const HEAD: &str = "\
| reference | case | figures | theirs | hopsweep | like for like | margin | held out | agrees |
| --- | --- | --- | --- | --- | --- | --- | --- | --- |
";

impl Quantity {
    fn heading(self) -> &'static str {
        match self {
            Self::Hits(_) => "hits",
            Self::HitRatio => "hit %",
            Self::Hops => "hops",
            Self::Accessibility => "answered %",
            Self::Latency => "ms",
            Self::Other => "",
        }
    }

    /// From its base unit to that of its heading.
    fn factor(self) -> f64 {
        match self {
            Self::HitRatio | Self::Accessibility => 100.0,
            Self::Latency => 1000.0,
            Self::Hits(_) | Self::Hops | Self::Other => 1.0,
        }
    }

    fn show(self, value: f64) -> String {
        let decimals = match self {
            Self::Hits(_) => 0,
            Self::Accessibility | Self::Latency => 1,
            Self::HitRatio => 2,
            Self::Other => 3,
            Self::Hops => 4,
        };
        format!("{:.decimals$}", value * self.factor())
    }
}

fn margin(pair: &Pair) -> String {
    match pair.margin {
        Margin::Exact => "exact".to_owned(),
        Margin::Difference(most) => format!("±{}", (most * pair.quantity.factor()) as f32),
        Margin::Share(most) => format!("±{:.0} %", most * 100.0),
        Margin::Factor(most) => format!("×{most}"),
    }
}

pub(crate) fn table(findings: &[Finding]) -> String {
    HEAD.to_owned() + &findings.iter().map(row).collect::<String>()
}

fn row(finding: &Finding) -> String {
    let mut headings = Vec::new();
    let mut theirs = Vec::new();
    let mut ours = Vec::new();
    let mut like_for_like = Vec::new();
    let mut margins = Vec::new();
    for pair in &finding.pairs {
        headings.push(pair.quantity.heading());
        theirs.push(pair.quantity.show(pair.theirs));
        ours.push(pair.quantity.show(pair.ours));
        if let Some(value) = pair.like_for_like {
            like_for_like.push(pair.quantity.show(value));
        }
        margins.push(margin(pair));
    }
    let cells = [
        finding.reference.name(),
        &finding.case.replace('|', "\\|").replace('<', "&lt;").replace('\n', " "),
        &headings.join(", "),
        &theirs.join(", "),
        &ours.join(", "),
        &like_for_like.join(", "),
        &margins.join(", "),
        if finding.is_held_out { "yes" } else { "" },
        match finding.agreement() {
            Agreement::Agrees => "yes",
            Agreement::AgreesLikeForLike => "**only like for like**",
            Agreement::Differs => "**no**",
        },
    ];
    format!("| {} |\n", cells.join(" | "))
}

/// A name, and points of theirs and ours.
type Series = (&'static str, Vec<(f64, f64)>);

pub(crate) fn plot(findings: &[Finding]) -> String {
    let caches = [Reference::Icarus, Reference::LibCacheSim, Reference::ClosedForm]
        .map(|reference| hit_ratios(findings, reference));
    let accessibility = beside_ns2(findings, Quantity::Accessibility);
    let latency = beside_ns2(findings, Quantity::Latency);
    let panels = [
        Parity { title: "Hit ratio (%)", log: false, series: caches.into() },
        Parity { title: "Accessibility (%)", log: false, series: accessibility },
        Parity { title: "Mean latency (ms)", log: true, series: latency },
    ];
    parity_plot("hopsweep beside its references", &panels)
}

fn pairs_of(findings: &[Finding], reference: Reference) -> impl Iterator<Item = &Pair> {
    findings
        .iter()
        .filter(move |finding| finding.reference == reference)
        .flat_map(|finding| &finding.pairs)
}

fn hit_ratios(findings: &[Finding], reference: Reference) -> Series {
    let mut points = Vec::new();
    for pair in pairs_of(findings, reference) {
        let whole = match pair.quantity {
            Quantity::Hits(requests) => requests as f64,
            Quantity::HitRatio => 1.0,
            _ => continue,
        };
        points.push((100.0 * pair.theirs / whole, 100.0 * pair.ours / whole));
    }
    (reference.name(), points)
}

fn beside_ns2(findings: &[Finding], quantity: Quantity) -> Vec<Series> {
    let factor = quantity.factor();
    let mut like_for_like = Vec::new();
    let mut by_default = Vec::new();
    for pair in pairs_of(findings, Reference::Ns2) {
        if pair.quantity == quantity {
            by_default.push((factor * pair.theirs, factor * pair.ours));
            if let Some(ours) = pair.like_for_like {
                like_for_like.push((factor * pair.theirs, factor * ours));
            }
        }
    }
    vec![("ns-2, like for like", like_for_like), ("ns-2", by_default)]
}
