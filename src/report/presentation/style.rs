//! `[style]`: the font, size, legend and colours of figures.

use crate::experiment::Problem;
use crate::experiment::document::{Field, Node, Table};
use crate::experiment::entries::{EntryKey, Shape, one_of, only, switch, words};
use crate::look::{Colour, Marker, SeriesLook};

/// IEEE's column and text widths: 3.5 and 7.16 inches, less a rounding that TeX would call overfull.
pub(crate) const COLUMN_WIDTH: f64 = 251.0;
pub(crate) const PAGE_WIDTH: f64 = 514.0;
pub(crate) const USUAL_FONT_SIZE: f64 = 8.0;
/// 60 cm.
const LONGEST_SIDE: f64 = 1701.0;

pub(crate) const SETTINGS: &[EntryKey] = &[
    ("font", Shape::Word(|| words(FONTS)), "With Times's metrics, or with Helvetica's"),
    ("font_size", Shape::Scalar, "Such as \"9 pt\"; lines and markers grow with it"),
    ("width", Shape::Text, "\"column\", \"page\", or a length such as \"12.2 cm\""),
    ("height", Shape::Text, "Of the whole figure, such as \"6 cm\""),
    ("legend", Shape::Word(|| words(LEGENDS)), "Where the legend stands"),
    ("colors", Shape::ByName(&Shape::Text), "By series, such as { zone = \"#d55e00\" }"),
    ("markers", Shape::ByName(&Shape::Text), "By series, such as { zone = \"hollow square\" }"),
    ("math", Shape::Switch, "Sets $H_c$ in a label as mathematics"),
];

const FONTS: &[(&str, Font)] = &[("sans", Font::Sans), ("serif", Font::Serif)];
/// In points.
const LENGTHS: &[(&str, f64)] =
    &[("pt", 1.0), ("cm", 72.0 / 2.54), ("mm", 7.2 / 2.54), ("in", 72.0)];
const LEGENDS: &[(&str, LegendPlace)] = &[
    ("top", LegendPlace::Top),
    ("right", LegendPlace::Right),
    ("none", LegendPlace::None),
    ("top-left", LegendPlace::Inside { right: false, bottom: false }),
    ("top-right", LegendPlace::Inside { right: true, bottom: false }),
    ("bottom-left", LegendPlace::Inside { right: false, bottom: true }),
    ("bottom-right", LegendPlace::Inside { right: true, bottom: true }),
];
#[rustfmt::skip]
const COLOURS: &[(&str, Colour)] = &[
    ("blue", Colour::BLUE), ("red", Colour::RED), ("green", Colour::GREEN), ("pink", Colour::PINK),
    ("orange", Colour::ORANGE), ("sky", Colour::SKY), ("indigo", Colour::INDIGO), ("wine", Colour::WINE),
    ("olive", Colour::OLIVE), ("grey", Colour::GREY), ("gray", Colour::GREY), ("black", Colour::BLACK),
];
#[rustfmt::skip]
const MARKERS: &[(&str, Marker)] = &[
    ("circle", Marker::Circle), ("square", Marker::Square), ("diamond", Marker::Diamond),
    ("triangle", Marker::Up), ("triangle-down", Marker::Down), ("triangle-left", Marker::Left),
    ("triangle-right", Marker::Right), ("star", Marker::Star), ("cross", Marker::Cross),
    ("plus", Marker::Plus), ("hourglass", Marker::Hourglass),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Font {
    #[default]
    Sans,
    Serif,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LegendPlace {
    #[default]
    Top,
    Right,
    None,
    Inside {
        right: bool,
        bottom: bool,
    },
}

/// Lengths are in points.
#[derive(Clone, Debug)]
pub(crate) struct Style {
    /// Unless it is given, pictures are in the sans font and LaTeX keeps the document's.
    pub font: Option<Font>,
    pub font_size: f64,
    pub width: Option<f64>,
    pub height: Option<f64>,
    pub legend: LegendPlace,
    pub math: bool,
    /// By the name of a series. Later ones override earlier ones.
    colours: Vec<(String, Colour)>,
    /// With whether they are hollow.
    markers: Vec<(String, Marker, bool)>,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            font: None,
            font_size: USUAL_FONT_SIZE,
            width: None,
            height: None,
            legend: LegendPlace::Top,
            math: false,
            colours: Vec::new(),
            markers: Vec::new(),
        }
    }
}

impl Style {
    pub(super) fn of_file(root: &Table) -> Result<Self, Problem> {
        let Some(node) = root.once("style")? else { return Ok(Self::default()) };
        only(node.table()?, &[SETTINGS])?;
        Self::default().with(node.table()?)
    }

    /// This style, overridden by the settings of a table.
    pub(super) fn with(&self, table: &Table) -> Result<Self, Problem> {
        let mut style = self.clone();
        if let Some(node) = table.get("font") {
            style.font = Some(one_of(node, "font", FONTS)?);
        }
        if let Some(node) = table.get("font_size") {
            style.font_size = match node.scalar()?.trim().parse() {
                Ok(points) => points,
                Err(_) => length(node, "\"9 pt\"")?,
            };
            if !(4.0..=40.0).contains(&style.font_size) {
                return Err(node.problem("write a font size from 4 pt to 40 pt"));
            }
        }
        if let Some(node) = table.get("width") {
            let named = one_of(node, "width", &[("column", COLUMN_WIDTH), ("page", PAGE_WIDTH)]);
            style.width =
                Some(named.or_else(|_| length(node, "\"12.2 cm\", or \"column\" or \"page\""))?);
        }
        if let Some(node) = table.get("height") {
            style.height = Some(length(node, "\"6 cm\"")?);
        }
        if let Some(node) = table.get("legend") {
            style.legend = legend_place(node)?;
        }
        if let Some(node) = table.get("math") {
            style.math = switch(Some(node))?;
        }
        for Field { name, node, .. } in by_name(table, "colors")? {
            style.colours.push((name, colour(&node)?));
        }
        for Field { name, node, .. } in by_name(table, "markers")? {
            let (marker, hollow) = marker(&node)?;
            style.markers.push((name, marker, hollow));
        }
        Ok(style)
    }

    /// The settings and names of the series that it gives a colour or a marker.
    pub(super) fn named(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let colours = self.colours.iter().map(|given| ("colors", given.0.as_str()));
        colours.chain(self.markers.iter().map(|given| ("markers", given.0.as_str())))
    }

    /// A series's look with what the file gives for it. `names` has the most specific name first.
    pub(crate) fn restyle(&self, mut look: SeriesLook, names: &[String]) -> SeriesLook {
        for name in names.iter().rev() {
            if let Some((_, colour)) =
                self.colours.iter().rfind(|given| is_same_name(&given.0, name))
            {
                look.colour = *colour;
            }
            if let Some((_, marker, hollow)) =
                self.markers.iter().rfind(|given| is_same_name(&given.0, name))
            {
                look.marker = *marker;
                look.hollow = *hollow;
            }
        }
        look
    }
}

fn is_same_name(a: &str, b: &str) -> bool {
    let folded = |name: &str| name.to_lowercase().replace(' ', "");
    folded(a) == folded(b)
}

pub(super) fn unmatched<'a>(
    given: impl Iterator<Item = (&'static str, &'a str)>,
    series: &[&String],
) -> Vec<String> {
    let mut known = series.to_vec();
    known.sort();
    known.dedup();
    let mut warnings = Vec::new();
    for (setting, name) in given {
        if !known.iter().any(|known| is_same_name(known, name)) {
            let advice = crate::experiment::problem::unknown("series", name, &known);
            warnings.push(format!("`{name}` in `{setting}` matches nothing: {advice}"));
        }
    }
    warnings
}

fn by_name(table: &Table, setting: &str) -> Result<Vec<Field>, Problem> {
    let Some(node) = table.get(setting) else { return Ok(Vec::new()) };
    Ok(node.table()?.leaves())
}

fn length(node: &Node, example: &str) -> Result<f64, Problem> {
    let text = node.scalar()?.trim().to_lowercase();
    for (unit, points) in LENGTHS {
        if let Some(number) = text.strip_suffix(unit)
            && let Ok(number) = number.trim().parse::<f64>()
        {
            // Rounded down, so that a figure never passes its column.
            let length = (number * points * 100.0 + 1e-6).floor() / 100.0;
            if length > 0.0 && length <= LONGEST_SIDE {
                return Ok(length);
            }
            return Err(node.problem("write a length above 0 and of at most 60 cm"));
        }
    }
    Err(node.problem(format!("write a length in cm, mm, in or pt, such as {example}")))
}

/// Corners may also be spelled as in matplotlib: "upper left".
fn legend_place(node: &Node) -> Result<LegendPlace, Problem> {
    let word = node.scalar()?.trim().to_lowercase().replace([' ', '_'], "-");
    let word = word.replace("upper", "top").replace("lower", "bottom");
    match LEGENDS.iter().find(|place| place.0 == word) {
        Some((_, place)) => Ok(*place),
        None => one_of(node, "place for the legend", LEGENDS),
    }
}

fn colour(node: &Node) -> Result<Colour, Problem> {
    let wrong = || {
        node.problem(format!(
            "write a colour such as \"#d55e00\", or one of {}",
            words(COLOURS).join(", ")
        ))
    };
    let Some(hex) = node.text()?.trim().strip_prefix('#') else {
        return one_of(node, "colour", COLOURS).map_err(|_| wrong());
    };
    let digits: Option<Vec<u8>> =
        hex.chars().map(|digit| Some(digit.to_digit(16)? as u8)).collect();
    match digits.as_deref() {
        Some(&[r, g, b]) => Ok(Colour::rgb(17 * r, 17 * g, 17 * b)),
        Some(&[r, rr, g, gg, b, bb]) => Ok(Colour::rgb(16 * r + rr, 16 * g + gg, 16 * b + bb)),
        _ => Err(wrong()),
    }
}

fn marker(node: &Node) -> Result<(Marker, bool), Problem> {
    let text = node.text()?.trim().to_lowercase();
    let shape = text.strip_prefix("hollow").unwrap_or(&text).trim_start_matches([' ', '-']);
    match MARKERS.iter().find(|marker| marker.0 == shape) {
        Some((_, marker)) => Ok((*marker, text.starts_with("hollow"))),
        None => Err(node.problem(format!(
            "unknown marker `{text}`; write one of {}, with or without `hollow` before it",
            words(MARKERS).join(", ")
        ))),
    }
}
