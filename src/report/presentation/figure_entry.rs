//! Reads a `[[figure]]` entry.

use super::figure::{FigureSpec, PanelSpec};
use super::panel_settings::SETTINGS as PANEL;
use super::style::{self, COLUMN_WIDTH, PAGE_WIDTH, Style};
use super::{math, panel};
use crate::experiment::Experiment;
use crate::experiment::document::Table;
use crate::experiment::entries::{EntryKey, EntryProblem, Shape, misfit, only, some};
use crate::experiment::{Problem, SCHEME_COLUMN};

/// The sides of a panel, in font sizes.
const USUAL_WIDTH: f64 = 18.5;
const LEAST_WIDTH: f64 = 14.0;
const LEAST_HEIGHT: f64 = 7.0;

const OWN: &[EntryKey] = &[
    ("name", Shape::Scalar, "The name of its files"),
    ("caption", Shape::Text, "Shown in the report"),
    ("columns", Shape::Count, "Panels side by side"),
    (
        "panel",
        Shape::Many(&Shape::Table(&[PANEL], &[])),
        "One panel each, over the figure's settings",
    ),
];
pub(crate) const SETTINGS: &[&[EntryKey]] = &[OWN, style::SETTINGS, PANEL];

pub(super) fn parse(
    name: &str,
    entry: &Table,
    experiment: &Experiment,
    style: &Style,
) -> Result<FigureSpec, EntryProblem> {
    only(entry, SETTINGS)?;
    let style = style.with(entry)?;
    let caption = entry.text("caption")?.unwrap_or_default().to_owned();
    let mut panels = Vec::new();
    match entry.get("panel") {
        None => panels = panel::parse(&[entry], experiment)?,
        Some(nodes) => {
            for node in some(nodes)? {
                only(node.table()?, &[PANEL])?;
                panels.extend(panel::parse(&[entry, node.table()?], experiment)?);
            }
        }
    }
    if panels.len() > panel::MOST_PANELS {
        let most = panel::MOST_PANELS;
        let count = panels.len();
        let problem =
            format!("a figure takes {most} panels, not {count}; choose some with `where`");
        return Err(misfit(&entry.span, problem));
    }
    if style.math {
        for text in panels.iter().flat_map(texts).chain([&caption]) {
            math::check(text).map_err(|problem| Problem::at(&entry.span, problem.message))?;
        }
    }
    let width = style.width.unwrap_or(if panels.len() > 1 { PAGE_WIDTH } else { COLUMN_WIDTH });
    let columns = side_by_side(entry, &style, width, panels.len())?;
    Ok(FigureSpec { name: name.to_owned(), caption, style, width, columns, panels })
}

fn texts(panel: &PanelSpec) -> impl Iterator<Item = &String> {
    let values = panel.x.values.iter().chain(&panel.rows.values).map(|value| &value.label);
    let titles = [&panel.title, &panel.quantity, &panel.x.title, &panel.rows.title];
    values.chain(titles).chain(panel.legends().map(|series| &series.label))
}

/// How many panels stand in a row. Refuses a size that leaves them no room beside their text.
fn side_by_side(entry: &Table, style: &Style, width: f64, panels: usize) -> Result<usize, Problem> {
    let fitting = |panel_width: f64| (width / (panel_width * style.font_size)) as usize;
    let most = fitting(LEAST_WIDTH);
    if most == 0 {
        return Err(too_small(entry, style, "width", LEAST_WIDTH));
    }
    let columns = match entry.get("columns") {
        None => fitting(USUAL_WIDTH).clamp(1, if panels == 4 { 2 } else { 3 }),
        Some(node) => match node.scalar()?.parse() {
            Ok(count) if (1..=most).contains(&count) => count,
            _ => {
                return Err(node.problem(format!(
                    "write a number from 1 to {most}; more do not fit this width"
                )));
            }
        },
    };
    let least_height = LEAST_HEIGHT * panels.div_ceil(columns) as f64;
    if style.height.is_some_and(|height| height < least_height * style.font_size) {
        return Err(too_small(entry, style, "height", least_height));
    }
    Ok(columns.min(panels))
}

/// `least` is in font sizes.
fn too_small(entry: &Table, style: &Style, side: &str, least: f64) -> Problem {
    let size = style.font_size;
    let least = (least * size * 25.4 / 72.0).ceil();
    let span = entry.get(side).map_or(&entry.span, |node| &node.span);
    let fix = format!("raise `{side}`, or lower `font_size`");
    Problem::at(
        span,
        format!("with text of {size} pt this figure needs a {side} of {least} mm; {fix}"),
    )
}

/// For a file that asks for no figure: hit ratio and latency of each sweep that one figure can show.
pub(super) fn defaults(experiment: &Experiment, style: &Style) -> Result<Vec<FigureSpec>, Problem> {
    // A style that suits no figure at all is a mistake, and not a sweep that cannot be shown.
    side_by_side(&Table::default(), style, style.width.unwrap_or(PAGE_WIDTH), 2)?;
    let mut figures = Vec::new();
    for (at, sweep) in experiment.sweeps.iter().enumerate() {
        let mut columns = experiment.leading_columns(at);
        columns.sort_by_key(|&column| experiment.names_rivals(column));
        let [x, second] = [0, 1]
            .map(|place| &experiment.columns[*columns.get(place).unwrap_or(&SCHEME_COLUMN)].name);
        let name = &sweep.name;
        for rest in [String::new(), format!("series = '{second}'"), format!("panels = '{second}'")]
        {
            let entry = Table::parse(&format!(
                "sweep = '{name}'\ncaption = 'Hit ratio and latency in sweep {name}.'\nx = '{x}'\n\
                 panel = [{{ y = 'hit_ratio' }}, {{ y = 'latency' }}]\n{rest}"
            ))?;
            if let Ok(figure) = parse(name, &entry, experiment, style) {
                figures.push(figure);
                break;
            }
        }
    }
    Ok(figures)
}
