//! Lays a legend out in rows above what it explains, so that it covers no data.

use super::chart::{LegendEntry, Symbol};
use super::font::{self, LINE};

/// Between a symbol and its label.
pub const SPACE: f64 = 3.0;
const COLUMN_GAP: f64 = 6.0;
const ROW_GAP: f64 = 0.8;
/// Below the last row.
const CLEARANCE: f64 = 1.5;

#[derive(Default)]
pub struct Legend {
    pub items: Vec<Item>,
    pub columns: usize,
    pub width: f64,
    pub height: f64,
    /// The top left corner on the page.
    pub origin: (f64, f64),
}

pub struct Item {
    pub entry: LegendEntry,
    pub lines: Vec<String>,
    /// From the legend's corner.
    pub offset: (f64, f64),
}

pub fn symbol_width(symbol: Symbol) -> f64 {
    match symbol {
        Symbol::Line => 18.0,
        Symbol::Bar => 11.0,
        Symbol::Marker => 5.0,
        Symbol::None => -SPACE,
    }
}

fn headed(entries: &[LegendEntry]) -> Option<Vec<LegendEntry>> {
    let first = entries.first()?;
    let (key, _) = first.label.split_once(" = ")?;
    let heading = LegendEntry { label: format!("{key}:"), symbol: Symbol::None, ..*first };
    let value = |entry: &LegendEntry| {
        let label = entry.label.strip_prefix(key)?.strip_prefix(" = ")?.to_owned();
        Some(LegendEntry { label, ..*entry })
    };
    [Some(heading)].into_iter().chain(entries.iter().map(value)).collect()
}

impl Legend {
    /// "Speed = 6 km/h" and "Speed = 8 km/h" become "Speed:", "6 km/h" and "8 km/h" if that saves a row.
    pub fn new(entries: &[LegendEntry], room: f64) -> Self {
        let plain = Self::in_rows(entries, room);
        let headed = headed(entries).map(|entries| Self::in_rows(&entries, room));
        headed
            .filter(|headed| headed.columns > entries.len() && plain.columns < entries.len())
            .unwrap_or(plain)
    }

    /// With as few rows as fit into `room`, filled evenly.
    fn in_rows(entries: &[LegendEntry], room: f64) -> Self {
        let indent = |entry: &LegendEntry| symbol_width(entry.symbol) + SPACE;
        let lines: Vec<_> =
            entries.iter().map(|entry| font::wrap(&entry.label, room - indent(entry), 3)).collect();
        let widths: Vec<f64> = entries
            .iter()
            .zip(&lines)
            .map(|(entry, lines)| indent(entry) + font::widest(lines))
            .collect();
        let column_widths = |columns: usize| -> Vec<f64> {
            (0..columns)
                .map(|column| {
                    widths.iter().skip(column).step_by(columns).copied().fold(0.0, f64::max)
                })
                .collect()
        };
        let total = |widths: &[f64]| {
            widths.iter().map(|width| width + COLUMN_GAP).sum::<f64>() - COLUMN_GAP
        };
        let mut choices = (1..=entries.len()).map(|rows| entries.len().div_ceil(rows));
        let columns = choices.find(|&columns| total(&column_widths(columns)) <= room).unwrap_or(1);
        let column_widths = column_widths(columns);
        let mut legend = Self { columns, width: total(&column_widths), ..Self::default() };
        for (entries, lines) in entries.chunks(columns).zip(lines.chunks(columns)) {
            let mut left = 0.0;
            for ((entry, lines), width) in entries.iter().zip(lines).zip(&column_widths) {
                legend.items.push(Item {
                    entry: entry.clone(),
                    lines: lines.clone(),
                    offset: (left, legend.height),
                });
                left += width + COLUMN_GAP;
            }
            legend.height +=
                lines.iter().map(Vec::len).max().unwrap_or(0).max(1) as f64 * LINE + ROW_GAP;
        }
        legend.height += if entries.is_empty() { 0.0 } else { CLEARANCE };
        legend
    }

    /// Centres it on `middle`, as far as it stays between `left` and `right`.
    pub fn place(&mut self, middle: f64, (left, right): (f64, f64), top: f64) {
        self.origin = ((middle - self.width / 2.0).min(right - self.width).max(left), top);
    }
}
