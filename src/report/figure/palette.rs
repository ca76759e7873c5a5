//! Colours, markers, dashes and hatching, and which series gets which.

use crate::look::{Colour, Dash, Marker, SeriesLook};
use crate::report::presentation::Presentation;
use crate::report::presentation::figure::Identity;

pub(super) const WHITE: Colour = Colour::rgb(0xff, 0xff, 0xff);
pub(super) const GRID: Colour = Colour::rgb(0xe0, 0xe0, 0xe0);
pub(super) const STAMP: Colour = Colour::rgb(0xb0, 0x30, 0x20);

#[rustfmt::skip]
const COLOURS: [Colour; 10] = [
    Colour::BLUE, Colour::RED, Colour::GREEN, Colour::PINK, Colour::BLACK,
    Colour::ORANGE, Colour::SKY, Colour::WINE, Colour::OLIVE, Colour::INDIGO,
];
/// These two lists are in the order of their enums.
#[rustfmt::skip]
const MARKERS: [Marker; 11] = [
    Marker::Circle, Marker::Square, Marker::Up, Marker::Diamond, Marker::Down, Marker::Cross,
    Marker::Star, Marker::Left, Marker::Plus, Marker::Right, Marker::Hourglass,
];
pub(super) const DASHES: [Dash; 6] =
    [Dash::Solid, Dash::Dashed, Dash::Dotted, Dash::DashDot, Dash::LongDash, Dash::DashDotDot];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hatch {
    None,
    Rising,
    Falling,
    Crossed,
    Level,
    Upright,
}

pub(super) trait Pattern {
    /// Lengths of strokes and gaps in turn, in points; empty for a solid line.
    fn pattern(self) -> &'static [f64];
    fn hatch(self) -> Hatch;
}

impl Pattern for Dash {
    fn pattern(self) -> &'static [f64] {
        match self {
            Dash::Dashed => &[3.0, 1.8],
            Dash::Dotted => &[1.2, 1.4],
            Dash::DashDot => &[4.5, 1.4, 1.2, 1.4],
            Dash::LongDash => &[6.2, 2.6],
            Dash::DashDotDot => &[4.0, 1.2, 1.0, 1.2, 1.0, 1.2],
            _ => &[],
        }
    }

    fn hatch(self) -> Hatch {
        match self {
            Dash::Dashed => Hatch::Rising,
            Dash::Dotted => Hatch::Falling,
            Dash::DashDot => Hatch::Crossed,
            Dash::LongDash => Hatch::Level,
            Dash::DashDotDot => Hatch::Upright,
            _ => Hatch::None,
        }
    }
}

pub(super) trait Looks {
    fn nth(n: usize) -> Self;
    fn unpatterned(self) -> Self;
    /// The same colour for another series of one scheme.
    fn varied(self, variation: usize) -> Self;
    /// A bar's fill, light enough for its hatching and its interval to show.
    fn tint(self) -> Colour;
    fn likeness(self, other: Self) -> u32;
}

impl Looks for SeriesLook {
    fn nth(n: usize) -> Self {
        Self {
            colour: COLOURS[n % COLOURS.len()],
            marker: MARKERS[n % MARKERS.len()],
            // Filled and hollow in turn, and the other way round when the colours start again.
            hollow: n % 2 != n / COLOURS.len() % 2,
            dash: DASHES[n % DASHES.len()],
        }
    }

    fn unpatterned(self) -> Self {
        Self { dash: Dash::Solid, ..self }
    }

    fn varied(self, variation: usize) -> Self {
        Self {
            colour: self.colour,
            marker: MARKERS[(self.marker as usize + variation / 2) % MARKERS.len()],
            hollow: self.hollow != (variation % 2 == 1),
            dash: DASHES[(self.dash as usize + variation) % DASHES.len()],
        }
    }

    fn tint(self) -> Colour {
        mix(WHITE, self.colour, if self.dash == Dash::Solid { 0.6 } else { 0.22 })
    }

    fn likeness(self, other: Self) -> u32 {
        let same_in_grey = Self { colour: other.colour, ..self } == other;
        1000 * u32::from(same_in_grey)
            + 4 * u32::from(self.colour == other.colour)
            + 2 * u32::from(self.marker == other.marker)
            + u32::from(self.dash == other.dash)
    }
}

fn mix(from: Colour, to: Colour, share: f64) -> Colour {
    let channel =
        |from: u8, to: u8| (f64::from(from) * (1.0 - share) + f64::from(to) * share).round() as u8;
    let from = hopsweep_sim::declared::rgb(from);
    let to = hopsweep_sim::declared::rgb(to);
    Colour::rgb(channel(from[0], to[0]), channel(from[1], to[1]), channel(from[2], to[2]))
}

/// Viridis, whose lightness rises steadily and so survives grey print.
#[rustfmt::skip]
pub(super) const RAMP: [Colour; 9] = [
    Colour::rgb(68, 1, 84), Colour::rgb(71, 45, 123), Colour::rgb(59, 82, 139), Colour::rgb(44, 114, 142), Colour::rgb(33, 145, 140),
    Colour::rgb(40, 174, 128), Colour::rgb(94, 201, 98), Colour::rgb(173, 220, 48), Colour::rgb(253, 231, 37),
];

/// The colour at a share of a heat map's range, and the colour of text on it.
pub(super) fn heat(share: f64) -> (Colour, Colour) {
    let place = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let below = (place as usize).min(RAMP.len() - 2);
    (
        mix(RAMP[below], RAMP[below + 1], place - below as f64),
        if share < 0.5 { WHITE } else { Colour::BLACK },
    )
}

/// The looks given out so far.
#[derive(Clone, Default)]
pub(crate) struct Palette {
    given: Vec<(Identity, SeriesLook)>,
    /// Of the schemes with a look of their own that some figure of the experiment shows.
    reserved: Vec<Colour>,
}

impl Palette {
    /// With a look for each scheme and variant in the figures, so that each looks the same in all.
    pub(crate) fn new(presentation: &Presentation) -> Self {
        let given =
            presentation.looks.iter().map(|(name, look)| (Identity::Rival(name.clone()), *look));
        let mut palette = Self { given: given.collect(), reserved: Vec::new() };
        let panels = presentation.figures.iter().flat_map(|figure| &figure.panels);
        for name in panels.clone().flat_map(|panel| panel.legends()) {
            if let Some(look) = palette.find(&name.identity) {
                palette.reserved.push(look.colour);
            }
        }
        for panel in panels {
            let identities = panel.legends().map(|name| &name.identity);
            palette.looks(identities.filter(|identity| matches!(identity, Identity::Rival(_))));
            palette.looks(panel.x.values.iter().filter_map(|value| value.identity.as_ref()));
        }
        palette
    }

    fn find(&self, identity: &Identity) -> Option<SeriesLook> {
        self.given.iter().find(|(known, _)| known == identity).map(|(_, look)| *look)
    }

    /// The looks of series that are shown together. A new one gets the look least like the others'.
    pub(super) fn looks<'a>(
        &mut self,
        together: impl IntoIterator<Item = &'a Identity>,
    ) -> Vec<SeriesLook> {
        let together: Vec<&Identity> = together.into_iter().collect();
        let mut shown: Vec<SeriesLook> =
            together.iter().filter_map(|identity| self.find(identity)).collect();
        for &identity in &together {
            if self.find(identity).is_none() {
                let look = self.least_like(&shown, matches!(identity, Identity::Rival(_)));
                shown.push(look);
                self.given.push((identity.clone(), look));
            }
        }
        together.iter().filter_map(|identity| self.find(identity)).collect()
    }

    /// A user's scheme or variant must not pass for another scheme.
    fn least_like(&self, others: &[SeriesLook], is_rival: bool) -> SeriesLook {
        let is_free =
            |look: &SeriesLook| !is_rival || self.given.iter().all(|(_, taken)| taken != look);
        let likeness = |look: &SeriesLook| {
            let to_others: u32 = others.iter().map(|other| other.likeness(*look)).sum();
            (to_others, is_rival && self.reserved.contains(&look.colour))
        };
        // After so many, the looks repeat.
        (0..660)
            .map(SeriesLook::nth)
            .filter(is_free)
            .min_by_key(likeness)
            .unwrap_or(SeriesLook::nth(0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::{Experiment, Overrides, Source};
    use std::collections::BTreeSet;

    #[test]
    fn no_two_series_look_alike_even_in_grey() {
        let registry = crate::schemes::registry();
        let source = Source::built_in("arena").unwrap();
        let mut experiment = Experiment::load(&source, &Overrides::default(), &registry).unwrap();
        let declared = Presentation::read(&mut experiment, &registry).unwrap().looks;
        assert_eq!(declared.len(), registry.iter().count());
        let own: Vec<Identity> = (0..30).map(|n| Identity::Other(n.to_string())).collect();
        for looks in
            [declared.iter().map(|scheme| scheme.1).collect(), Palette::default().looks(&own)]
        {
            let grey = |look: &SeriesLook| (look.marker as usize, look.hollow, look.dash as usize);
            assert_eq!(looks.iter().map(grey).collect::<BTreeSet<_>>().len(), looks.len());
        }
    }
}
