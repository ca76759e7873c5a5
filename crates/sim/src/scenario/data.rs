//! `data.*`: the items.

use super::class;
use super::key::{Key, Need, keys};
use super::settings::{GivenKeys, KeyReader, require};
use super::value::Value;
use crate::problem::Problem;
use serde::Serialize;
use strum::{EnumString, VariantNames};

/// A server asks nothing even where a class owns the items, so that `owns` leaves the requests alone.
fn has_effect(settings: &GivenKeys) -> bool {
    !class::any_owns(settings) || settings.get(OWNERS.name) == Some(&Value::Text("server".into()))
}

keys! {
    ITEMS = Key::count("data.items", "1000", "Number of data items (the database size); with `data.frames`, the number of streams").within(1.0, 1e7).label("Items");
    SIZE = Key::bytes("data.size", "10 kB", "Size of a data item; of a stream, the size of all its frames together").positive().label("Item size");
    SIZE_MAX = Key::bytes("data.size_max", "", "If given, item sizes are uniform between `data.size` and this").positive().label("Largest item size");
    OWNERS = Key::one_of::<Owners>("data.owners", "Where the originals are (the data sources): item i on node i modulo the number of nodes, or all on a server, node 0").label("Owners")
        .needs(&[Need::Holds(has_effect, class::OWNS.name, "that no class owns the items")]);
    FRAMES = Key::count("data.frames", "1", "Above 1, each item is a stream of this many frames, which a node fetches one by one").within(1.0, 1e5).label("Frames");
    FRAME_INTERVAL = Key::period("data.frame_interval", "1 s", "Time between the fetches of two frames").label("Frame interval")
        .needs(&[Need::Above(&FRAMES, 1.0)]);
    UPDATE_INTERVAL = Key::period("data.update_interval", "", "Mean time between two updates of an item at its owner (Poisson); without it, items never change").label("Update interval");
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Owners {
    Spread,
    Server,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Data {
    /// `data.items`. Each content is `frames` cacheable items.
    pub contents: u32,
    pub size: u32,
    pub size_max: u32,
    /// Node 0 asks nothing, and owns all items unless a class does.
    pub server: bool,
    pub frames: u32,
    pub frame_interval: f64,
    pub update_interval: Option<f64>,
}

impl Data {
    pub(super) fn read(keys: &KeyReader) -> Result<Self, Problem> {
        let contents = keys.count(&ITEMS);
        let frames = keys.count(&FRAMES);
        let size = keys.count(&SIZE);
        let size_max = keys.optional(&SIZE_MAX).map_or(size, |largest| largest as u32);
        require(size <= size_max, &SIZE_MAX, "it must be at least data.size")?;
        require(frames <= size, &FRAMES, "a frame would be smaller than a byte; raise data.size")?;
        let fits = u64::from(contents) * u64::from(frames) <= 10_000_000;
        require(fits, &FRAMES, "data.items times data.frames must be at most 10000000")?;
        Ok(Self {
            contents,
            size,
            size_max,
            server: keys.choice::<Owners>(&OWNERS) == Owners::Server,
            frames,
            frame_interval: keys.number(&FRAME_INTERVAL),
            update_interval: keys.optional(&UPDATE_INTERVAL),
        })
    }

    pub fn items(&self) -> u32 {
        self.contents * self.frames
    }

    /// An item counts as one of mean size.
    pub fn bytes_of(&self, items: f64) -> u64 {
        (items * self.mean_size()) as u64
    }

    pub fn smallest_item(&self) -> u32 {
        self.size / self.frames
    }

    pub fn mean_size(&self) -> f64 {
        (f64::from(self.size) + f64::from(self.size_max)) / 2.0
    }
}
