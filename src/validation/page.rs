//! The findings as a Markdown table and as a plot.

use super::finding::{Finding, Margin, Pair, Quantity, Source, Verdict};
use crate::report::{Parity, parity_plot};

const HEAD: &str = "\
| reference | case | figures | theirs | hopsweep | like for like | margin | held out | agrees |
| --- | --- | --- | --- | --- | --- | --- | --- | --- |
";

impl Quantity {
    /// Its heading, and the factor and decimals with which it is shown.
    fn form(self) -> (&'static str, f64, usize) {
        match self {
            Self::Hits(_) => ("hits", 1.0, 0),
            Self::HitRatio => ("hit %", 100.0, 2),
            Self::Hops => ("hops", 1.0, 4),
            Self::Accessibility => ("answered %", 100.0, 1),
            Self::Latency => ("ms", 1000.0, 1),
            Self::Other => ("", 1.0, 3),
        }
    }

    fn show(self, value: f64) -> String {
        let (_, factor, decimals) = self.form();
        format!("{:.decimals$}", value * factor)
    }
}

fn margin(pair: &Pair) -> String {
    match pair.margin {
        Margin::Exact => "exact".to_owned(),
        Margin::Difference(most) => format!("±{}", (most * pair.quantity.form().1) as f32),
        Margin::Share(most) => format!("±{:.0} %", most * 100.0),
        Margin::Factor(most) => format!("×{most}"),
    }
}

pub(crate) fn table(findings: &[Finding]) -> String {
    let row = |finding: &Finding| {
        let each = |cell: fn(&Pair) -> Option<String>| {
            finding.pairs.iter().filter_map(cell).collect::<Vec<_>>().join(", ")
        };
        let verdict = match finding.verdict() {
            Verdict::Agrees => "yes",
            Verdict::AgreesLikeForLike => "**only like for like**",
            Verdict::Differs => "**no**",
        };
        let cells = [
            finding.source.name(),
            &finding.case.replace('|', "\\|").replace('<', "&lt;").replace('\n', " "),
            &each(|pair| Some(pair.quantity.form().0.to_owned())),
            &each(|pair| Some(pair.quantity.show(pair.theirs))),
            &each(|pair| Some(pair.quantity.show(pair.ours))),
            &each(|pair| Some(pair.quantity.show(pair.like_for_like?))),
            &each(|pair| Some(margin(pair))),
            if finding.is_held_out { "yes" } else { "" },
            verdict,
        ];
        format!("| {} |\n", cells.join(" | "))
    };
    HEAD.to_owned() + &findings.iter().map(row).collect::<String>()
}

pub(crate) fn plot(findings: &[Finding]) -> String {
    let pairs = |source: Source| {
        let of_source = findings.iter().filter(move |finding| finding.source == source);
        of_source.flat_map(|finding| &finding.pairs)
    };
    let hit_ratios = |source: Source| {
        let point = |pair: &Pair| {
            let whole = match pair.quantity {
                Quantity::Hits(requests) => requests as f64,
                Quantity::HitRatio => 1.0,
                _ => return None,
            };
            Some((100.0 * pair.theirs / whole, 100.0 * pair.ours / whole))
        };
        (source.name(), pairs(source).filter_map(point).collect())
    };
    let beside_ns2 = |quantity: Quantity| {
        let points = |ours: fn(&Pair) -> Option<f64>| {
            let factor = quantity.form().1;
            let point = |pair: &Pair| Some((factor * pair.theirs, factor * ours(pair)?));
            pairs(Source::Ns2).filter(|pair| pair.quantity == quantity).filter_map(point).collect()
        };
        vec![
            ("ns-2, like for like", points(|pair| pair.like_for_like)),
            ("ns-2", points(|pair| Some(pair.ours))),
        ]
    };
    let caches = [Source::Icarus, Source::LibCacheSim, Source::ClosedForm].map(hit_ratios);
    let panels = [
        Parity { title: "Hit ratio (%)", log: false, series: caches.into() },
        Parity {
            title: "Accessibility (%)",
            log: false,
            series: beside_ns2(Quantity::Accessibility),
        },
        Parity { title: "Mean latency (ms)", log: true, series: beside_ns2(Quantity::Latency) },
    ];
    parity_plot("hopsweep beside its references", &panels)
}
