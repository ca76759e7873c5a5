//! Series from outside the experiment: a CSV file, or the summary in another results folder.

use super::figure::{Form, Identity, OverlayFile, OverlaySpec, PanelSpec, SeriesName};
use super::overlay_file::{Reading, of_file};
use super::overlay_folder::{of_folder, stored_points, wanted_cells};
use super::series::{MOST_SERIES, MOST_VERTICES};
use crate::experiment::document::Table;
use crate::experiment::entries::selection::Selection;
use crate::experiment::entries::{EntryKey, Shape, only};
use crate::experiment::{Origin, Problem};
use crate::{table, text};
use std::path::{Path, PathBuf};

const MOST_BYTES: u64 = 1 << 30;
const ADVICE: &str = "An overlay has two columns of plain numbers, or a header that names x and y";

pub(super) const SETTINGS: &[EntryKey] = &[
    (
        "file",
        Shape::Text,
        "A CSV file with the columns x and y in the axes' units, or a results folder",
    ),
    ("label", Shape::Text, "Its name in the legend"),
    ("sweep", Shape::Scalar, "Of a results folder: the sweep to draw"),
    ("where", Shape::Where, "Of a results folder: keeps the points with these values"),
];

/// Adds the series of one item of `overlay`. `x_column` is the key along the panel's axis, if it has one.
pub(super) fn add(
    panel: &mut PanelSpec,
    entry: &Table,
    selection: &Selection,
    x_column: Option<usize>,
) -> Result<(), Problem> {
    only(entry, &[SETTINGS])?;
    let node = entry.require("file", "\"theirs.csv\"")?;
    let written = Path::new(node.text()?);
    let mut path = match &selection.experiment.source.origin {
        Origin::File(file) => file.parent().unwrap_or(Path::new("")).join(written),
        Origin::BuiltIn | Origin::Memory => PathBuf::from(written),
    };
    let is_folder = path.is_dir();
    if is_folder {
        path.push("summary.csv");
        if panel.is_paired() || matches!(panel.form, Form::Cdf | Form::Time) {
            let fix = "give its values as a CSV file with the columns x and y";
            return Err(node.problem(format!("a results folder cannot be laid over differences, a distribution or the time; {fix}")));
        }
    } else if let Some(node) = entry.get("sweep").or(entry.get("where")) {
        return Err(
            node.problem("this chooses points of a results folder, and `file` is none; remove it")
        );
    }
    let in_file = |problem: String| node.problem(format!("{}: {problem}", path.display()));
    let text = text::read(&path, MOST_BYTES).map_err(|error| in_file(error.to_string()))?;
    let readings = if is_folder {
        let wanted = wanted_cells(entry, selection)?;
        let sweep = entry.get("sweep").map(|node| node.scalar()).transpose()?;
        let points = stored_points(&text, panel, selection, sweep, &wanted)
            .map_err(|problem| in_file(problem.to_string()))?;
        of_folder(&points, panel, selection, x_column)
    } else {
        of_file(&text, panel, written)
            .map_err(|problem| table::with_first_row(problem, &text, ADVICE).to_string())
    };
    let stem = written.file_stem().unwrap_or_default().to_string_lossy();
    let label = entry.text("label")?.unwrap_or(&stem);
    let sha256 = text::sha256(&path).map_err(|error| in_file(error.to_string()))?;
    let file = OverlayFile { path: path.clone(), sha256, in_base_units: is_folder };
    insert(panel, readings.map_err(in_file)?, label, &file).map_err(in_file)
}

fn insert(
    panel: &mut PanelSpec,
    readings: Vec<Reading>,
    label: &str,
    file: &OverlayFile,
) -> Result<(), String> {
    if readings.is_empty() {
        return Err(
            "it has no value to draw here; check its rows, or remove the overlay".to_owned()
        );
    }
    let variation = 1 + panel.legends().map(|name| name.variation).max().unwrap_or(0);
    let first = panel.overlays.len();
    for Reading { mut words, rival, x, y } in readings {
        words.push(label.to_owned());
        let full = words.join(", ");
        let known = panel.overlays[first..].iter().position(|overlay| overlay.name.label == full);
        let place = known.map_or(panel.overlays.len(), |at| first + at);
        if known.is_none() {
            let (identity, variation) = match rival {
                Some(rival) => {
                    let identity = Identity::Rival(rival);
                    let earlier = panel.overlays[first..]
                        .iter()
                        .filter(|other| other.name.identity == identity);
                    (identity.clone(), variation + earlier.count())
                }
                None => (Identity::Other(full.clone()), 0),
            };
            let mut names = vec![full.clone(), label.to_owned()];
            if let Identity::Rival(rival) = &identity {
                names.push(rival.clone());
            }
            let name =
                SeriesName { label: full.clone(), csv_label: full, identity, variation, names };
            panel.overlays.push(OverlaySpec { name, file: file.clone(), values: Vec::new() });
        }
        let values = &mut panel.overlays[place].values;
        if panel.form == Form::Bars && values.iter().any(|known| known.0.value == x.value) {
            return Err(
                "one bar has two values; add a column `series`, or choose one with `where`"
                    .to_owned(),
            );
        }
        values.push((x, y));
        if values.len() > MOST_VERTICES || panel.legends().count() > MOST_SERIES {
            return Err(format!(
                "a panel takes {MOST_SERIES} series of {MOST_VERTICES} values; give it fewer"
            ));
        }
    }
    for overlay in &mut panel.overlays[first..] {
        overlay.values.sort_by(|a, b| a.0.value.total_cmp(&b.0.value));
    }
    Ok(())
}
