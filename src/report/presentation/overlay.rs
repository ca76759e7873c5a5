//! Series from outside the experiment: a CSV file, or the summary in another results folder.

use super::figure::{Form, Identity, OverlayFile, OverlaySpec, PanelSpec, SeriesName};
use super::overlay_file::{OverlayValue, of_file};
use super::overlay_folder::{of_folder, stored_points, wanted_cells};
use super::series::{MOST_SERIES, MOST_VERTICES};
use crate::experiment::document::{Node, Table};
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
            return Err(node.problem(format!(
                "a results folder cannot be laid over differences, a distribution or the time; {fix}"
            )));
        }
    } else if let Some(node) = entry.get("sweep").or(entry.get("where")) {
        return Err(
            node.problem("this chooses points of a results folder, and `file` is none; remove it")
        );
    }
    let in_file = |problem: Problem| node.problem(format!("{}: {problem}", path.display()));
    let text = text::read(&path, MOST_BYTES).map_err(in_file)?;
    let values = if is_folder {
        let wanted = wanted_cells(entry, selection)?;
        let sweep = entry.get("sweep").map(Node::scalar).transpose()?;
        let points = stored_points(&text, panel, selection, sweep, &wanted).map_err(in_file)?;
        of_folder(&points, panel, selection, x_column)
    } else {
        of_file(&text, panel, written)
            .map_err(|problem| table::with_first_row(problem, &text, ADVICE))
    };
    let stem = written.file_stem().unwrap_or_default().to_string_lossy();
    let label = entry.text("label")?.unwrap_or(&stem);
    let sha256 = text::sha256(&path).map_err(|error| in_file(Problem::new(error.to_string())))?;
    let file = OverlayFile { path: path.clone(), sha256, in_base_units: is_folder };
    insert(panel, values.map_err(in_file)?, label, &file).map_err(in_file)
}

fn insert(
    panel: &mut PanelSpec,
    values: Vec<OverlayValue>,
    label: &str,
    file: &OverlayFile,
) -> Result<(), Problem> {
    if values.is_empty() {
        return Err(Problem::new(
            "it has no value to draw here; check its rows, or remove the overlay",
        ));
    }
    let variation = 1 + panel.legends().map(|name| name.variation).max().unwrap_or(0);
    let room = MOST_SERIES.saturating_sub(panel.legends().count());
    let mut overlays: Vec<OverlaySpec> = Vec::new();
    for OverlayValue { mut words, rival, x, y } in values {
        words.push(label.to_owned());
        let full = words.join(", ");
        let place = overlays
            .iter()
            .position(|overlay| overlay.name.label == full)
            .unwrap_or(overlays.len());
        if place == overlays.len() {
            let name = series_name(full, label, rival, variation, &overlays);
            overlays.push(OverlaySpec { name, file: file.clone(), values: Vec::new() });
        }
        let values = &mut overlays[place].values;
        if panel.form == Form::Bars && values.iter().any(|known| known.0.value == x.value) {
            let fix = "add a column `series`, or choose one with `where`";
            return Err(Problem::new(format!("one bar has two values; {fix}")));
        }
        values.push((x, y));
        if values.len() > MOST_VERTICES || overlays.len() > room {
            return Err(Problem::new(format!(
                "a panel takes {MOST_SERIES} series of {MOST_VERTICES} values; give it fewer"
            )));
        }
    }
    for mut overlay in overlays {
        overlay.values.sort_by(|a, b| a.0.value.total_cmp(&b.0.value));
        panel.overlays.push(overlay);
    }
    Ok(())
}

/// A rival's series take its look, in the variations from `first_variation` on.
fn series_name(
    full: String,
    label: &str,
    rival: Option<String>,
    first_variation: usize,
    earlier: &[OverlaySpec],
) -> SeriesName {
    let mut name = SeriesName {
        label: full.clone(),
        csv_label: full.clone(),
        identity: Identity::Other(full.clone()),
        variation: 0,
        names: vec![full, label.to_owned()],
    };
    if let Some(rival) = rival {
        name.names.push(rival.clone());
        name.identity = Identity::Rival(rival);
        let alike = earlier.iter().filter(|other| other.name.identity == name.identity).count();
        name.variation = first_variation + alike;
    }
    name
}
