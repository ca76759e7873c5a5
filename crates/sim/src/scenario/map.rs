//! What a movement file says about the network, and how its coordinates become those of the area.

/// Along a meridian, at the Earth's mean radius of 6371 km.
pub const METRES_PER_DEGREE: f64 = 111_195.0;
/// Metres. No city is wider.
pub const CITY: f64 = 50_000.0;

type Place = (f64, f64);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Extent {
    pub nodes: u32,
    /// The area reaches from the origin to the furthest position.
    pub width: f64,
    pub height: f64,
    /// The least x and y of any position, on each axis where that leaves much of the area empty; else 0.
    pub corner: Place,
    /// It gives the links themselves, and no positions.
    pub is_contacts: bool,
    pub map: Map,
    /// That of the first seed's file, where each seed has its own.
    pub first_map: Option<Map>,
}

impl Extent {
    /// A place in the area of the first seed's file, in that of this one.
    pub(super) fn of_first_area(&self, place: Place) -> Place {
        match self.first_map {
            Some(first) if first != self.map => self.map.to_area(first.to_file(place)),
            _ => place,
        }
    }

    /// People write degrees in either order, and the wrong one lies far from the traffic.
    pub(super) fn of_file(&self, place: Place) -> Place {
        let outside = |(x, y): Place| (-x).max(x - self.width).max(-y).max(y - self.height);
        let [same, swapped] = [place, (place.1, place.0)].map(|place| self.map.to_area(place));
        let is_swapped = self.map.globe.is_some() && outside(same) > outside(swapped).max(CITY);
        if is_swapped { swapped } else { same }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Map {
    pub globe: Option<Projection>,
    /// Metres, added after the projection.
    pub shift: Place,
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
    pub fn to_area(self, (first, second): Place) -> Place {
        let (x, y) = self.globe.map_or((first, second), |globe| {
            let (lon, lat) = if globe.is_lat_first { (second, first) } else { (first, second) };
            let east = (lon - globe.west) * METRES_PER_DEGREE * globe.narrowing;
            (east, (lat - globe.south) * METRES_PER_DEGREE)
        });
        (x + self.shift.0, y + self.shift.1)
    }

    fn to_file(self, (x, y): Place) -> Place {
        let (x, y) = (x - self.shift.0, y - self.shift.1);
        self.globe.map_or((x, y), |globe| {
            let lon = globe.west + x / METRES_PER_DEGREE / globe.narrowing;
            let lat = globe.south + y / METRES_PER_DEGREE;
            if globe.is_lat_first { (lat, lon) } else { (lon, lat) }
        })
    }
}
