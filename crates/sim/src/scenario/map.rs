//! What a movement file says about the network, and how its coordinates become those of the area.

/// Along a meridian, at the Earth's mean radius of 6371 km.
pub const METRES_PER_DEGREE: f64 = 111_195.0;
/// Metres. No city is wider.
pub const CITY: f64 = 50_000.0;

type Position = (f64, f64);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Extent {
    pub nodes: u32,
    /// The area reaches from the origin to the furthest position.
    pub width: f64,
    pub height: f64,
    /// The least x and y of any position, on each axis where that leaves much of the area empty; else 0.
    pub corner: Position,
    /// It gives the links themselves, and no positions.
    pub is_contacts: bool,
    pub map: Map,
    /// That of the first seed's file, where each seed has its own.
    pub first_map: Option<Map>,
}

impl Extent {
    /// A place in the area of the first seed's file, in that of this one.
    pub(super) fn of_first_area(&self, place: Position) -> Position {
        match self.first_map {
            Some(first) if first != self.map => self.map.to_area(first.to_file(place)),
            _ => place,
        }
    }

    /// People write degrees in either order, and the wrong one lies far from the traffic.
    pub(super) fn of_file(&self, place: Position) -> Position {
        let outside = |(x, y): Position| (-x).max(x - self.width).max(-y).max(y - self.height);
        let same = self.map.to_area(place);
        let swapped = self.map.to_area((place.1, place.0));
        let is_swapped = self.map.globe.is_some() && outside(same) > outside(swapped).max(CITY);
        if is_swapped { swapped } else { same }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Map {
    pub globe: Option<Projection>,
    /// Metres, added after the projection.
    pub shift: Position,
}

/// Equirectangular, with its origin in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Projection {
    pub west: f64,
    pub south: f64,
    /// The cosine of the latitude at which it is true.
    pub narrowing: f64,
    pub is_lat_first: bool,
}

impl Map {
    pub fn to_area(self, (first, second): Position) -> Position {
        let (x, y) = match self.globe {
            Some(globe) => globe.to_metres((first, second)),
            None => (first, second),
        };
        (x + self.shift.0, y + self.shift.1)
    }

    fn to_file(self, (x, y): Position) -> Position {
        let unshifted = (x - self.shift.0, y - self.shift.1);
        match self.globe {
            Some(globe) => globe.to_degrees(unshifted),
            None => unshifted,
        }
    }
}

impl Projection {
    fn to_metres(self, (first, second): Position) -> Position {
        let (lon, lat) = if self.is_lat_first { (second, first) } else { (first, second) };
        let east = (lon - self.west) * METRES_PER_DEGREE * self.narrowing;
        (east, (lat - self.south) * METRES_PER_DEGREE)
    }

    fn to_degrees(self, (x, y): Position) -> Position {
        let lon = self.west + x / METRES_PER_DEGREE / self.narrowing;
        let lat = self.south + y / METRES_PER_DEGREE;
        if self.is_lat_first { (lat, lon) } else { (lon, lat) }
    }
}
