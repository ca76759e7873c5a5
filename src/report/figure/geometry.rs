//! Places on the page, from its top left corner.

pub(super) type PagePoint = (f64, f64);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rect {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    pub(super) fn around((x, y): PagePoint, width: f64, height: f64) -> Self {
        Self { left: x - width / 2.0, top: y - height / 2.0, width, height }
    }

    /// With this margin taken off each side.
    pub(super) fn inset(self, margin: f64) -> Self {
        Self {
            left: self.left + margin,
            top: self.top + margin,
            width: self.width - 2.0 * margin,
            height: self.height - 2.0 * margin,
        }
    }

    pub(super) fn right(self) -> f64 {
        self.left + self.width
    }

    pub(super) fn bottom(self) -> f64 {
        self.top + self.height
    }

    pub(super) fn middle(self) -> PagePoint {
        (self.left + self.width / 2.0, self.top + self.height / 2.0)
    }

    /// The point so far across and so far up, both from 0 to 1.
    pub(super) fn at(self, across: f64, up: f64) -> PagePoint {
        (self.left + across * self.width, self.bottom() - up * self.height)
    }

    pub(super) fn contains(self, other: Self) -> bool {
        self.left <= other.left
            && other.right() <= self.right()
            && self.top <= other.top
            && other.bottom() <= self.bottom()
    }

    pub(super) fn distance_to(self, (x, y): PagePoint) -> f64 {
        libm::hypot(x - x.clamp(self.left, self.right()), y - y.clamp(self.top, self.bottom()))
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        self.left < other.right()
            && other.left < self.right()
            && self.top < other.bottom()
            && other.top < self.bottom()
    }
}
