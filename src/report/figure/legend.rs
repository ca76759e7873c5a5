//! Lays a legend out: in rows above the plot, or in a column beside it or in one of its corners.

use super::chart::{LegendEntry, Symbol};
use super::font::{LINE, Lettering};
use super::geometry::{PagePoint, Rect};

/// Between a symbol and its label.
pub(super) const SPACE: f64 = 3.0;
const COLUMN_GAP: f64 = 6.0;
const ROW_GAP: f64 = 0.8;
/// Below the last row.
const CLEARANCE: f64 = 1.5;

#[derive(Default)]
pub(super) struct Legend {
    pub items: Vec<LegendItem>,
    pub columns: usize,
    pub area: Rect,
    /// Its point that stays in place when another font changes its size: so far across, and so far up.
    pub anchor: (f64, f64),
    /// Whether it lies over the plot, and so needs a white ground.
    pub is_inside: bool,
}

pub(super) struct LegendItem {
    pub entry: LegendEntry,
    pub lines: Vec<String>,
    /// From the legend's top left corner.
    pub offset: PagePoint,
}

pub(super) fn symbol_width(symbol: Symbol) -> f64 {
    match symbol {
        // Long enough for a gap of the longest dash on either side of the marker.
        Symbol::Line => 24.0,
        Symbol::Rule => 13.0,
        Symbol::Bar => 11.0,
        Symbol::Marker => 6.0,
        Symbol::None => -SPACE,
    }
}

/// "Speed = 6 km/h" and "Speed = 8 km/h" as "Speed:", "6 km/h" and "8 km/h".
fn headed(entries: &[LegendEntry], lettering: Lettering) -> Option<Vec<LegendEntry>> {
    let first = entries.first()?;
    let (key, _) = first.label.split_once(" = ")?;
    if lettering.math && key.matches('$').count() % 2 == 1 {
        return None;
    }
    let mut headed = vec![LegendEntry { label: format!("{key}:"), symbol: Symbol::None, ..*first }];
    for entry in entries {
        let label = entry.label.strip_prefix(key)?.strip_prefix(" = ")?.to_owned();
        headed.push(LegendEntry { label, ..*entry });
    }
    Some(headed)
}

impl Legend {
    /// With as few rows as fit into `room`, filled evenly, and under a heading if that saves rows.
    pub(super) fn in_rows(entries: &[LegendEntry], room: f64, lettering: Lettering) -> Self {
        let plain = Self::in_fewest_rows(entries, room, lettering);
        if plain.columns < entries.len()
            && let Some(headed) = headed(entries, lettering)
        {
            let headed = Self::in_fewest_rows(&headed, room, lettering);
            if headed.columns > entries.len() {
                return headed;
            }
        }
        plain
    }

    fn in_fewest_rows(entries: &[LegendEntry], room: f64, lettering: Lettering) -> Self {
        for rows in 1..=entries.len() {
            let legend = Self::new(entries, entries.len().div_ceil(rows), room, lettering);
            if legend.columns == 1 || legend.area.width <= room {
                return legend;
            }
        }
        Self::default()
    }

    pub(super) fn in_a_column(entries: &[LegendEntry], room: f64, lettering: Lettering) -> Self {
        let headed = headed(entries, lettering).filter(|_| entries.len() > 1);
        Self {
            anchor: (0.0, 1.0),
            ..Self::new(headed.as_deref().unwrap_or(entries), 1, room, lettering)
        }
    }

    pub(super) fn in_a_corner(
        entries: &[LegendEntry],
        room: Rect,
        (right, bottom): (bool, bool),
        lettering: Lettering,
    ) -> Self {
        let mut legend = Self::in_a_column(entries, room.width, lettering);
        if legend.area.height > room.height {
            legend = Self::in_rows(entries, room.width, lettering);
        }
        legend.anchor = (f64::from(right), f64::from(!bottom));
        legend.area.left = if right { room.right() - legend.area.width } else { room.left };
        legend.area.top =
            if bottom { (room.bottom() - legend.area.height).max(0.0) } else { room.top };
        Self { is_inside: true, ..legend }
    }

    fn new(entries: &[LegendEntry], columns: usize, room: f64, lettering: Lettering) -> Self {
        let mut legend = Self { columns, anchor: (0.5, 0.0), ..Self::default() };
        let mut widths = vec![0.0_f64; columns];
        for (at, entry) in entries.iter().enumerate() {
            let indent = symbol_width(entry.symbol) + SPACE;
            let lines = lettering.wrap(&entry.label, room - indent, 3);
            widths[at % columns] = widths[at % columns].max(indent + lettering.widest(&lines));
            legend.items.push(LegendItem { entry: entry.clone(), lines, offset: (0.0, 0.0) });
        }
        for row in legend.items.chunks_mut(columns) {
            let mut left = 0.0;
            for (item, width) in row.iter_mut().zip(&widths) {
                item.offset = (left, legend.area.height);
                left += width + COLUMN_GAP;
            }
            let lines = row.iter().map(|item| item.lines.len()).max().unwrap_or(0).max(1);
            legend.area.height += lines as f64 * LINE + ROW_GAP;
        }
        legend.area.width = widths.iter().map(|width| width + COLUMN_GAP).sum::<f64>() - COLUMN_GAP;
        legend.area.height += if entries.is_empty() { 0.0 } else { CLEARANCE };
        legend
    }

    /// Centres it on `middle`, as far as it stays between `left` and `right`.
    pub(super) fn centre(&mut self, middle: f64, (left, right): (f64, f64), top: f64) {
        self.area.left = (middle - self.area.width / 2.0).min(right - self.area.width).max(left);
        self.area.top = top;
    }
}

#[cfg(test)]
mod tests {
    use super::super::marks::MARKER_RADIUS;
    use super::super::palette::DASHES;
    use super::*;
    use crate::report::figure::palette::Pattern;

    #[test]
    fn a_key_shows_a_gap_of_its_dash_on_either_side_of_the_marker() {
        let width = symbol_width(Symbol::Line);
        let covered = 1.5 * MARKER_RADIUS;
        for pattern in
            DASHES.iter().map(|dash| dash.pattern()).filter(|pattern| !pattern.is_empty())
        {
            let mut gaps = Vec::new();
            let mut at = 0.0;
            for pair in pattern.chunks(2).cycle().take(20) {
                gaps.push(at + pair[0] + pair[1] / 2.0);
                at += pair[0] + pair[1];
            }
            assert!(gaps.iter().any(|&gap| gap < width / 2.0 - covered), "{pattern:?}");
            assert!(
                gaps.iter().any(|&gap| gap > width / 2.0 + covered && gap < width - 1.5),
                "{pattern:?}"
            );
        }
    }
}
