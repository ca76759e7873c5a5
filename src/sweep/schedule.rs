//! The order of runs, and their division into shards.

use super::key::Job;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

/// The runs that share a world, together. One seed of every point comes first, which tells how long the
/// others will take. Apart from that, long runs come first, among batches and within each.
pub(super) fn batches(jobs: &[Job]) -> Vec<Vec<Job>> {
    let mut longest_first = jobs.to_vec();
    longest_first.sort_by_key(|job| Reverse(job.cost));
    let mut batches: Vec<Vec<Job>> = Vec::new();
    let mut of_world = HashMap::new();
    for job in longest_first {
        // Apart from quick runs, slow ones are easier to spread evenly.
        let world = (job.world, job.key.seed, job.kind.sends_packets);
        let index = *of_world.entry(world).or_insert(batches.len());
        if index == batches.len() {
            batches.push(Vec::new());
        }
        batches[index].push(job);
    }
    let mut begun = HashSet::new();
    let mut first = Vec::new();
    let mut others = Vec::new();
    for batch in batches {
        let before = begun.len();
        begun.extend(batch.iter().map(|job| job.point));
        if begun.len() > before {
            first.push(batch);
        } else {
            others.push(batch);
        }
    }
    first.extend(others);
    first
}

/// `count` parts of about equal cost. They depend on `jobs` alone, so every process finds the same.
///
/// The seeds of a point go to as many different shards as can be. That keeps the shards even where the
/// point's estimate is wrong.
pub(super) fn shards(jobs: &[Job], count: usize) -> Vec<Vec<Job>> {
    let cost = |jobs: &[Job]| jobs.iter().map(|job| job.cost).sum::<u64>();
    // Batches stay together as far as pieces of this size leave the shards even.
    let piece = cost(jobs) / (count as u64 * 16);
    let batches = batches(jobs);
    let mut pieces: Vec<&[Job]> = Vec::new();
    for batch in &batches {
        pieces.extend(batch.chunks((piece / batch[0].cost).max(1) as usize));
    }
    pieces.sort_by_key(|piece| (Reverse(cost(piece)), piece[0].point));

    let mut shards = vec![Vec::new(); count];
    let mut loads: BinaryHeap<_> = (0..count).map(|shard| Reverse((0, shard))).collect();
    for alike in pieces.chunk_by(|a, b| a[0].point == b[0].point) {
        for round in alike.chunks(count) {
            let lightest: Vec<_> = round.iter().filter_map(|_| loads.pop()).collect();
            for (&piece, Reverse((load, shard))) in round.iter().zip(lightest) {
                shards[shard].extend(piece);
                loads.push(Reverse((load + cost(piece), shard)));
            }
        }
    }
    shards
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::sweep::key::{JobKind, RunKey};
    use crate::world::{Purpose, Stream};
    use proptest::prelude::*;

    fn job(point: usize, world: u8, seed: u64, cost: u64) -> Job {
        let kind = JobKind { scheme: 0, sends_packets: false };
        Job { point, key: RunKey { point: [0; 16], seed }, world: [world; 16], kind, cost }
    }

    fn jobs() -> impl Strategy<Value = Vec<Job>> {
        let point = (0..30u8, 1..6u64, 1..1000u64);
        prop::collection::vec(point, 0..100).prop_map(|points| {
            let seeds_of = |(point, (world, seeds, cost))| {
                (1..=seeds).map(move |seed| job(point, world, seed, cost))
            };
            points.into_iter().enumerate().flat_map(seeds_of).collect()
        })
    }

    /// Jobs, and what each really takes: up to 20 times the estimate, and a tenth more or less by seed.
    pub(in crate::sweep) fn misjudged(seed: u64, seeds: u64) -> (Vec<Job>, impl Fn(&Job) -> f64) {
        let mut random = Stream::new(seed, Purpose::Scheme, 0);
        let (mut jobs, mut seconds) = (Vec::new(), HashMap::new());
        for point in 0..80 {
            let (cost, error) =
                (random.between(1.0, 30.0).powi(2), random.between(1.0, 4.5).powi(2));
            for seed in 1..=seeds {
                jobs.push(job(point, (point / 4) as u8, seed, cost as u64));
                seconds.insert((point, seed), cost * error * random.between(0.9, 1.1));
            }
        }
        (jobs, move |job| seconds[&(job.point, job.key.seed)])
    }

    #[test]
    fn shards_are_even_within_a_third_though_the_estimates_are_far_off() {
        for (seed, count) in (1..=12).zip([2, 3, 4, 8].into_iter().cycle()) {
            let (jobs, true_seconds) = misjudged(seed, 10);
            let mean = jobs.iter().map(&true_seconds).sum::<f64>() / count as f64;
            for shard in shards(&jobs, count) {
                let load: f64 = shard.iter().map(&true_seconds).sum();
                assert!((load - mean).abs() <= mean / 3.0, "{load} s against {mean} s");
            }
        }
    }

    fn in_order(parts: Vec<Vec<Job>>) -> Vec<Job> {
        let mut all = parts.concat();
        all.sort_by_key(|job| (job.point, job.key.seed));
        all
    }

    proptest! {
        #![proptest_config(crate::seeded::cases(100))]

        #[test]
        fn shards_hold_each_run_once_and_are_even(jobs in jobs(), count in 1..20usize) {
            let shards = shards(&jobs, count);
            let loads: Vec<u64> = shards.iter().map(|shard| shard.iter().map(|job| job.cost).sum()).collect();
            let mean = loads.iter().sum::<u64>() / count as u64;
            let longest = jobs.iter().map(|job| job.cost).max().unwrap_or(0);
            prop_assert!(loads.iter().max().unwrap() - loads.iter().min().unwrap() <= longest.max(mean / 16));
            prop_assert_eq!(in_order(shards), jobs);
        }

        #[test]
        fn a_batch_is_one_world_and_after_one_seed_of_each_point_long_runs_come_first(jobs in jobs()) {
            let batches = batches(&jobs);
            prop_assert!(batches.is_sorted_by_key(|batch| (batch[0].key.seed > 1, Reverse(batch[0].cost))));
            for batch in &batches {
                prop_assert!(batch.is_sorted_by_key(|job| Reverse(job.cost)));
                let same = |job: &&Job| (job.world, job.key) == (batch[0].world, batch[0].key);
                prop_assert_eq!(batch.len(), jobs.iter().filter(same).count());
                prop_assert_eq!(batch.iter().skip(1).filter(same).count(), batch.len() - 1);
            }
            prop_assert_eq!(in_order(batches), jobs);
        }
    }
}
