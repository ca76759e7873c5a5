//! Colours, markers, dashes and hatching, and which series wears which.

use crate::experiment::presentation::figure::{FigureSpec, Identity};
use plotters::style::RGBColor;

// Okabe and Ito's palette without its yellow, then three of Paul Tol's muted one.
const BLUE: RGBColor = RGBColor(0x00, 0x72, 0xb2);
const RED: RGBColor = RGBColor(0xd5, 0x5e, 0x00);
const GREEN: RGBColor = RGBColor(0x00, 0x9e, 0x73);
const PINK: RGBColor = RGBColor(0xcc, 0x79, 0xa7);
const ORANGE: RGBColor = RGBColor(0xe6, 0x9f, 0x00);
const SKY: RGBColor = RGBColor(0x56, 0xb4, 0xe9);
const INDIGO: RGBColor = RGBColor(0x33, 0x22, 0x88);
const WINE: RGBColor = RGBColor(0x88, 0x22, 0x55);
const OLIVE: RGBColor = RGBColor(0x99, 0x99, 0x33);
pub const GREY: RGBColor = RGBColor(0x77, 0x77, 0x77);
pub const BLACK: RGBColor = RGBColor(0, 0, 0);
pub const WHITE: RGBColor = RGBColor(0xff, 0xff, 0xff);
pub const GRID: RGBColor = RGBColor(0xe0, 0xe0, 0xe0);
pub const STAMP: RGBColor = RGBColor(0xb0, 0x30, 0x20);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Circle,
    Square,
    Up,
    Diamond,
    Down,
    Pentagon,
    Star,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hatch {
    None,
    Rising,
    Falling,
    Crossed,
    Level,
    Upright,
}

/// Lengths of strokes and gaps in turn, in points; empty for a solid line.
pub type Dash = &'static [f64];

const COLOURS: [RGBColor; 10] = [BLUE, RED, GREEN, PINK, BLACK, ORANGE, SKY, WINE, OLIVE, INDIGO];
const MARKERS: [Marker; 7] = [
    Marker::Circle,
    Marker::Square,
    Marker::Up,
    Marker::Diamond,
    Marker::Down,
    Marker::Pentagon,
    Marker::Star,
];
const DASHES: [Dash; 6] = [
    &[],
    &[4.0, 1.8],
    &[1.2, 1.4],
    &[4.5, 1.4, 1.2, 1.4],
    &[7.0, 2.0],
    &[4.0, 1.2, 1.0, 1.2, 1.0, 1.2],
];
const HATCHES: [Hatch; 6] =
    [Hatch::None, Hatch::Rising, Hatch::Falling, Hatch::Crossed, Hatch::Level, Hatch::Upright];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    pub colour: RGBColor,
    pub marker: Marker,
    pub hollow: bool,
    /// Chooses a line's dash and a bar's hatching.
    pattern: usize,
}

/// Schemes that papers compare with each other differ in colour, marker and pattern at once.
/// What a paper proposes has a filled marker.
#[rustfmt::skip]
const SCHEMES: &[(&str, Style)] = &[
    ("none", hollow(BLACK, Marker::Star, 2)),
    ("simple", hollow(GREY, Marker::Down, 2)),
    ("lce", hollow(OLIVE, Marker::Square, 4)),
    ("lcd", hollow(PINK, Marker::Up, 5)),
    ("nearest", filled(BLACK, Marker::Star, 4)),
    ("cache-data", hollow(GREEN, Marker::Up, 3)),
    ("cache-path", hollow(ORANGE, Marker::Pentagon, 4)),
    ("hybrid-cache", filled(OLIVE, Marker::Down, 5)),
    ("zone", hollow(RED, Marker::Square, 1)),
    ("neighbor", hollow(SKY, Marker::Diamond, 5)),
    ("coop", filled(PINK, Marker::Pentagon, 4)),
    ("group", filled(BLUE, Marker::Circle, 0)),
    ("neighbor-group", filled(WINE, Marker::Diamond, 4)),
    ("coca", hollow(ORANGE, Marker::Circle, 4)),
    ("coacs", hollow(GREEN, Marker::Diamond, 3)),
    ("tcca", filled(INDIGO, Marker::Square, 0)),
    ("benefit", hollow(SKY, Marker::Circle, 1)),
    ("naive-overhear", hollow(ORANGE, Marker::Pentagon, 3)),
    ("overhear", filled(GREEN, Marker::Square, 5)),
    ("overhear-managed", filled(INDIGO, Marker::Up, 0)),
    ("hop", filled(RED, Marker::Pentagon, 0)),
];

const fn filled(colour: RGBColor, marker: Marker, pattern: usize) -> Style {
    Style { colour, marker, hollow: false, pattern }
}

const fn hollow(colour: RGBColor, marker: Marker, pattern: usize) -> Style {
    Style { colour, marker, hollow: true, pattern }
}

impl Style {
    pub fn nth(n: usize) -> Self {
        Self {
            colour: COLOURS[n % 10],
            marker: MARKERS[n % 7],
            hollow: n % 2 != n / 10 % 2,
            pattern: n % 6,
        }
    }

    pub fn dash(self) -> Dash {
        DASHES[self.pattern]
    }

    pub fn hatch(self) -> Hatch {
        HATCHES[self.pattern]
    }

    pub fn unpatterned(self) -> Self {
        Self { pattern: 0, ..self }
    }

    /// The same colour for another series of one scheme.
    pub fn varied(self, variation: usize) -> Self {
        let marker = MARKERS[(self.marker as usize + variation / 2) % 7];
        Self {
            hollow: self.hollow != (variation % 2 == 1),
            pattern: (self.pattern + variation) % 6,
            marker,
            ..self
        }
    }

    /// A bar's fill, light enough for its hatching and its interval to show.
    pub fn tint(self) -> RGBColor {
        mix(WHITE, self.colour, if self.pattern == 0 { 0.6 } else { 0.22 })
    }

    fn likeness(self, other: Self) -> u32 {
        let same_in_grey = Self { colour: other.colour, ..self } == other;
        let shared = [
            (same_in_grey, 1000),
            (self.colour == other.colour, 4),
            (self.marker == other.marker, 2),
            (self.pattern == other.pattern, 1),
        ];
        shared.iter().filter(|(is_shared, _)| *is_shared).map(|(_, weight)| weight).sum()
    }
}

fn mix(from: RGBColor, to: RGBColor, share: f64) -> RGBColor {
    let channel =
        |from: u8, to: u8| (f64::from(from) * (1.0 - share) + f64::from(to) * share).round() as u8;
    RGBColor(channel(from.0, to.0), channel(from.1, to.1), channel(from.2, to.2))
}

/// Viridis, whose lightness rises steadily and so survives grey print.
pub const RAMP: [RGBColor; 9] = [
    RGBColor(68, 1, 84),
    RGBColor(71, 45, 123),
    RGBColor(59, 82, 139),
    RGBColor(44, 114, 142),
    RGBColor(33, 145, 140),
    RGBColor(40, 174, 128),
    RGBColor(94, 201, 98),
    RGBColor(173, 220, 48),
    RGBColor(253, 231, 37),
];

/// The colour at a share of a heat map's range, and the colour of text on it.
pub fn heat(share: f64) -> (RGBColor, RGBColor) {
    let place = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let below = (place as usize).min(RAMP.len() - 2);
    (
        mix(RAMP[below], RAMP[below + 1], place - below as f64),
        if share < 0.5 { WHITE } else { BLACK },
    )
}

/// The styles given out so far.
#[derive(Clone)]
pub struct Wardrobe {
    given: Vec<(Identity, Style)>,
    /// Of the built-in schemes that some figure of the experiment shows.
    reserved: Vec<RGBColor>,
}

impl Wardrobe {
    /// With a style for each scheme and variant in these figures.
    pub fn new(figures: &[FigureSpec]) -> Self {
        let given =
            SCHEMES.iter().map(|&(name, style)| (Identity::Contender(name.to_owned()), style));
        let mut wardrobe = Self { given: given.collect(), reserved: Vec::new() };
        let panels = figures.iter().flat_map(|figure| &figure.panels);
        let shown = panels
            .clone()
            .flat_map(|panel| &panel.series)
            .filter_map(|series| wardrobe.find(&series.identity));
        wardrobe.reserved = shown.map(|style| style.colour).collect();
        for panel in panels {
            let series = panel.series.iter().map(|series| &series.identity);
            wardrobe.dress(
                &series
                    .filter(|identity| matches!(identity, Identity::Contender(_)))
                    .collect::<Vec<_>>(),
            );
            wardrobe.dress(&panel.x.contenders.iter().collect::<Vec<_>>());
        }
        wardrobe
    }

    fn find(&self, identity: &Identity) -> Option<Style> {
        self.given.iter().find(|(known, _)| known == identity).map(|(_, style)| *style)
    }

    /// The styles of series that are shown together. A new one gets the style least like the others'.
    pub fn dress(&mut self, together: &[&Identity]) -> Vec<Style> {
        let mut worn: Vec<Style> =
            together.iter().filter_map(|identity| self.find(identity)).collect();
        let style = |identity: &&Identity| {
            self.find(identity).unwrap_or_else(|| {
                // A user's scheme or variant must not pass for a built-in scheme.
                let is_contender = matches!(identity, Identity::Contender(_));
                let is_free = |style: &Style| {
                    !is_contender || self.given.iter().all(|(_, taken)| taken != style)
                };
                let likeness = |style: &Style| {
                    let to_others: u32 = worn.iter().map(|other| other.likeness(*style)).sum();
                    (to_others, is_contender && self.reserved.contains(&style.colour))
                };
                let style = (0..420)
                    .map(Style::nth)
                    .filter(is_free)
                    .min_by_key(likeness)
                    .unwrap_or(Style::nth(0));
                worn.push(style);
                self.given.push(((*identity).clone(), style));
                style
            })
        };
        together.iter().map(style).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_series_look_alike_even_in_grey() {
        let grey = |style: &Style| (style.marker as usize, style.hollow, style.pattern);
        let own: Vec<Identity> = (0..30).map(|n| Identity::Other(n.to_string())).collect();
        for styles in [
            SCHEMES.iter().map(|scheme| scheme.1).collect(),
            Wardrobe::new(&[]).dress(&own.iter().collect::<Vec<_>>()),
        ] {
            let distinct: std::collections::BTreeSet<_> = styles.iter().map(grey).collect();
            assert_eq!(distinct.len(), styles.len());
        }
    }
}
