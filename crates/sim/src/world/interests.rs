//! Which item has which rank: for a node, a group or a place, and as popularity shifts.

use super::movement::Movement;
use super::random::mix;
use super::{LoggedRequest, NodeId, Purpose, Stream, World};
use crate::scenario::{Demand, Interests, Shift};

pub(super) struct Rankings {
    interests: Interests,
    similarity: f64,
    contents: u32,
    /// For the rankings, and for the choice between the shared one and a node's own.
    keys: [u64; 2],
    area: (f64, f64),
    /// Kept for interests by place.
    movement: Option<Movement>,
    shifts: Option<Shifts>,
}

impl Rankings {
    /// `None` where item i always has rank i.
    pub(super) fn new(world: &World, demand: Demand) -> Option<Self> {
        if demand.interests == Interests::Shared && demand.shift.is_none() {
            return None;
        }
        let setting = &world.setting;
        let mut random = Stream::new(world.seed, Purpose::Interests, 0);
        Some(Self {
            interests: demand.interests,
            similarity: demand.similarity,
            contents: setting.data.contents,
            keys: [random.key(), random.key()],
            area: (setting.width, setting.height),
            movement: matches!(demand.interests, Interests::Place { .. })
                .then(|| Movement::new(world)),
            shifts: demand.shift.map(|shift| Shifts::new(shift, setting.data.contents, world.seed)),
        })
    }

    /// The item for a request whose `item` is a rank. Time never goes back.
    pub(super) fn item(&mut self, request: LoggedRequest) -> u32 {
        // A draw that follows from the request alone stays the same when other requests come or go.
        let draw = (mix(self.keys[1], request.time.to_bits()) >> 11) as f64 / (1u64 << 53) as f64;
        let mut item = request.item;
        if draw >= self.similarity
            && let Some(ranker) = self.ranker(request)
        {
            item = shuffled(item, self.contents, mix(self.keys[0], ranker.into()));
        }
        match &mut self.shifts {
            Some(shifts) => shifts.item(item, request.time),
            None => item,
        }
    }

    /// The number of the group or the place whose ranking the request follows.
    fn ranker(&mut self, request: LoggedRequest) -> Option<u32> {
        let position = match &mut self.movement {
            Some(movement) => movement.follow(request.node, request.time),
            None => (0.0, 0.0),
        };
        self.ranker_at(request.node, position)
    }

    /// The same for a node at this position.
    pub(super) fn ranker_at(&self, node: NodeId, (x, y): (f64, f64)) -> Option<u32> {
        match self.interests {
            Interests::Shared => None,
            Interests::Group { size } => Some(node / size),
            Interests::Place { columns, rows } => {
                let part =
                    |share: f64, parts: u32| ((share * f64::from(parts)) as u32).min(parts - 1);
                Some(part(y / self.area.1, rows) * columns + part(x / self.area.0, columns))
            }
        }
    }

    /// How often popularity has shifted by this time.
    pub(super) fn shifts_by(&self, time: f64) -> u64 {
        self.shifts.as_ref().map_or(0, |shifts| (time / shifts.interval) as u64)
    }

    /// The chance of each item, from that of each rank: what `item` does, for all ranks at once.
    pub(super) fn chances(&mut self, by_rank: &[f64], ranker: Option<u32>, time: f64) -> Vec<f64> {
        let mut unshifted = by_rank.to_vec();
        if let Some(ranker) = ranker {
            let key = mix(self.keys[0], ranker.into());
            for (rank, chance) in (0..).zip(by_rank) {
                let item = shuffled(rank, self.contents, key) as usize;
                unshifted[item] =
                    self.similarity * by_rank[item] + (1.0 - self.similarity) * chance;
            }
        }
        let Some(shifts) = &mut self.shifts else { return unshifted };
        let mut chances = vec![0.0; unshifted.len()];
        for (rank, chance) in (0..).zip(unshifted) {
            chances[shifts.item(rank, time) as usize] = chance;
        }
        chances
    }
}

/// A random order of `0..count` for each key, which takes no memory: a Feistel network over a power of
/// four, applied until the result is below `count`.
fn shuffled(mut number: u32, count: u32, key: u64) -> u32 {
    // Halves of fewer bits would reach only some orders.
    let bits = count.next_power_of_two().ilog2().div_ceil(2).max(3);
    let mask = (1 << bits) - 1;
    loop {
        let mut left = number >> bits;
        let mut right = number & mask;
        for round in 0..6 {
            (left, right) = (right, left ^ mix(key, round << 32 | u64::from(right)) as u32 & mask);
        }
        number = left << bits | right;
        if number < count {
            return number;
        }
    }
}

struct Shifts {
    random: Stream,
    interval: f64,
    done: u64,
    /// How many items change rank in each.
    count: usize,
    /// By the rank that each had at the start.
    items: Vec<u32>,
    /// All ranks, those of the last shift first.
    ranks: Vec<u32>,
}

impl Shifts {
    fn new(shift: Shift, contents: u32, seed: u64) -> Self {
        let count = (shift.share * f64::from(contents)).round() as usize;
        Self {
            random: Stream::new(seed, Purpose::Shifts, 0),
            interval: shift.interval,
            done: 0,
            // One item cannot change rank alone.
            count: if shift.share > 0.0 { count.max(2).min(contents as usize) } else { 0 },
            items: (0..contents).collect(),
            ranks: (0..contents).collect(),
        }
    }

    fn item(&mut self, rank: u32, time: f64) -> u32 {
        while self.done < (time / self.interval) as u64 {
            self.done += 1;
            self.shift();
        }
        self.items[rank as usize]
    }

    /// Draws some ranks, and passes their items round, so that each of them gets another.
    fn shift(&mut self) {
        for place in 0..self.count {
            let other = place + self.random.below((self.ranks.len() - place) as u32) as usize;
            self.ranks.swap(place, other);
        }
        for pair in self.ranks[..self.count].windows(2) {
            self.items.swap(pair[0] as usize, pair[1] as usize);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_key_gives_an_order_and_any_item_is_as_likely_to_come_first() {
        for count in [1, 2, 5, 64, 65, 1000] {
            let mut all = Vec::from_iter((0..count).map(|rank| shuffled(rank, count, 7)));
            all.sort_unstable();
            assert!(all.into_iter().eq(0..count));
        }
        let mut firsts = [0; 10];
        for key in 0..10_000 {
            firsts[shuffled(0, 10, mix(1, key)) as usize] += 1;
        }
        assert!(firsts.iter().all(|count| (880..1120).contains(count)), "{firsts:?}");
    }

    #[test]
    fn a_shift_moves_exactly_its_share_of_the_items() {
        let mut shifts = Shifts::new(Shift { interval: 10.0, share: 0.3 }, 100, 1);
        let mut ranking = |time| Vec::from_iter((0..100).map(|rank| shifts.item(rank, time)));
        let rankings = [0.0, 9.9, 10.0, 20.0].map(&mut ranking);
        let moved =
            |pair: &[Vec<u32>]| pair[0].iter().zip(&pair[1]).filter(|(a, b)| a != b).count();
        assert_eq!(Vec::from_iter(rankings.windows(2).map(moved)), [0, 30, 30]);
    }
}
