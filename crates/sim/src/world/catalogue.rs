//! The items: their owners, sizes and updates. Frame f of content c is item c × frames + f.

use super::{ItemId, NEVER, NodeId, Purpose, Stream, Time, World, nanos};
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Item {
    pub owner: NodeId,
    pub size: u32,
}

impl World {
    pub fn catalogue(&self) -> Vec<Item> {
        let data = self.setting.data;
        let mut random = Stream::new(self.seed, Purpose::Sizes, 0);
        let mut items = Vec::with_capacity(data.items() as usize);
        let owners = self.owning_nodes();
        for content in 0..data.contents {
            let size = data.size + random.below(data.size_max - data.size + 1);
            let owner = match owners.len() {
                0 if data.server => 0,
                0 => content % self.setting.network_nodes,
                count => owners[content as usize % count],
            };
            for frame in 0..data.frames {
                let size = size / data.frames + u32::from(frame < size % data.frames);
                items.push(Item { owner, size });
            }
        }
        items
    }

    pub(crate) fn updates(&self) -> Updates {
        let data = self.setting.data;
        let mut updates = Updates {
            random: Stream::new(self.seed, Purpose::Updates, 0),
            mean_gap: data.update_interval.unwrap_or(0.0) / f64::from(data.contents),
            contents: data.contents,
            frames: data.frames,
            next: NEVER,
        };
        if data.update_interval.is_some() {
            updates.next = nanos(updates.random.exponential(updates.mean_gap));
        }
        updates
    }

    /// Each item's own time to live. The frames of a content share one.
    pub(crate) fn lifetimes(&self, shortest: f64, longest: f64) -> Vec<f64> {
        let mut random = Stream::new(self.seed, Purpose::Lifetimes, 0);
        self.for_each_content(|| random.between(shortest, longest))
    }

    fn for_each_content(&self, mut draw: impl FnMut() -> f64) -> Vec<f64> {
        let data = self.setting.data;
        let mut values = Vec::new();
        for _ in 0..data.contents {
            values.extend(std::iter::repeat_n(draw(), data.frames as usize));
        }
        values
    }

    /// How old each item's version is at time 0: stationary when there are updates, else as old as can be.
    pub(crate) fn initial_ages(&self) -> Vec<f64> {
        let data = self.setting.data;
        let mut random = Stream::new(self.seed, Purpose::Updates, 1);
        match data.update_interval {
            Some(mean) => self.for_each_content(|| random.exponential(mean)),
            None => vec![f64::INFINITY; data.items() as usize],
        }
    }
}

/// Poisson updates of every content.
pub(crate) struct Updates {
    random: Stream,
    mean_gap: f64,
    contents: u32,
    frames: u32,
    next: Time,
}

impl Updates {
    pub(crate) fn next_time(&self) -> Time {
        self.next
    }

    /// The items that change at `next_time`.
    pub(crate) fn take(&mut self) -> Range<ItemId> {
        let first = self.random.below(self.contents) * self.frames;
        self.next = self.next.saturating_add(nanos(self.random.exponential(self.mean_gap)));
        first..first + self.frames
    }
}
