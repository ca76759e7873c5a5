//! How a scheme is drawn in figures: its colour, its marker and the pattern of its line.

/// The colour, marker and dash of a scheme in every figure.
///
/// Schemes that are compared with each other should differ in all three, so that they can be told
/// apart in grey. By convention a paper's own proposal has a filled marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Look(pub(crate) SeriesLook);

impl Look {
    /// With a marker that is filled with the colour.
    pub const fn filled(colour: Colour, marker: Marker, dash: Dash) -> Self {
        Self(SeriesLook::filled(colour, marker, dash))
    }

    /// With a marker that is white inside.
    pub const fn hollow(colour: Colour, marker: Marker, dash: Dash) -> Self {
        Self(SeriesLook::hollow(colour, marker, dash))
    }
}

/// The same for any series, open to the code that draws it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SeriesLook {
    pub colour: Colour,
    pub marker: Marker,
    pub hollow: bool,
    pub dash: Dash,
}

impl SeriesLook {
    pub const fn filled(colour: Colour, marker: Marker, dash: Dash) -> Self {
        Self { colour, marker, hollow: false, dash }
    }

    pub const fn hollow(colour: Colour, marker: Marker, dash: Dash) -> Self {
        Self { colour, marker, hollow: true, dash }
    }
}

/// Red, green and blue. The named colours suit colour-blind readers: they are Okabe and Ito's
/// without the yellow, and three of Paul Tol's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub(crate) u8, pub(crate) u8, pub(crate) u8);

#[allow(missing_docs, reason = "the names say it all")]
impl Colour {
    pub const BLUE: Self = Self(0x00, 0x72, 0xb2);
    pub const RED: Self = Self(0xd5, 0x5e, 0x00);
    pub const GREEN: Self = Self(0x00, 0x9e, 0x73);
    pub const PINK: Self = Self(0xcc, 0x79, 0xa7);
    pub const ORANGE: Self = Self(0xe6, 0x9f, 0x00);
    pub const SKY: Self = Self(0x56, 0xb4, 0xe9);
    pub const INDIGO: Self = Self(0x33, 0x22, 0x88);
    pub const WINE: Self = Self(0x88, 0x22, 0x55);
    pub const OLIVE: Self = Self(0x99, 0x99, 0x33);
    pub const GREY: Self = Self(0x77, 0x77, 0x77);
    pub const BLACK: Self = Self(0, 0, 0);

    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self(red, green, blue)
    }
}

/// The shape that stands for a value. `Up`, `Down`, `Left` and `Right` are triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Marker {
    Circle,
    Square,
    Up,
    Diamond,
    Down,
    Cross,
    Star,
    Left,
    Plus,
    Right,
    Hourglass,
}

/// The pattern of a line. It also chooses the hatching of a bar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Dash {
    Solid,
    Dashed,
    Dotted,
    DashDot,
    LongDash,
    DashDotDot,
}
