//! The order of runs, and their division into shards.

use super::key::Job;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

/// The runs that share a world, together. Long runs come first, among batches and within each.
pub(super) fn batches(jobs: &[Job]) -> Vec<Vec<Job>> {
    let mut longest_first = jobs.to_vec();
    longest_first.sort_by_key(|job| Reverse(job.cost));
    let mut batches: Vec<Vec<Job>> = Vec::new();
    let mut of_world = HashMap::new();
    for job in longest_first {
        let new = batches.len();
        match job.world.map_or(new, |world| *of_world.entry((world, job.key.seed)).or_insert(new)) {
            index if index == new => batches.push(vec![job]),
            index => batches[index].push(job),
        }
    }
    batches
}

/// `count` parts of about equal cost. They depend on `jobs` alone, so every process finds the same.
pub(super) fn shards(jobs: &[Job], count: usize) -> Vec<Vec<Job>> {
    let cost = |jobs: &[Job]| jobs.iter().map(|job| job.cost).sum::<u64>();
    // Batches stay together as far as pieces of this size leave the shards even.
    let piece = cost(jobs) / (count as u64 * 16);
    let batches = batches(jobs);
    let pieces =
        batches.iter().flat_map(|batch| batch.chunks((piece / batch[0].cost).max(1) as usize));
    let mut pieces: Vec<&[Job]> = pieces.collect();
    pieces.sort_by_key(|piece| Reverse(cost(piece)));

    let mut shards = vec![Vec::new(); count];
    let mut loads: BinaryHeap<_> = (0..count).map(|shard| Reverse((0, shard))).collect();
    for piece in pieces {
        if let Some(Reverse((load, shard))) = loads.pop() {
            shards[shard].extend(piece);
            loads.push(Reverse((load + cost(piece), shard)));
        }
    }
    shards
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sweep::key::RunKey;
    use proptest::prelude::*;

    fn jobs() -> impl Strategy<Value = Vec<Job>> {
        let job = (prop::option::of(0..3u8), 1..4u64, 1..1000u64);
        prop::collection::vec(job, 0..300).prop_map(|jobs| {
            let job = |(point, (world, seed, cost)): (usize, (Option<u8>, _, _))| Job {
                point,
                key: RunKey { point: [0; 16], seed },
                world: world.map(|world| [world; 16]),
                cost,
            };
            jobs.into_iter().enumerate().map(job).collect()
        })
    }

    fn in_order(parts: Vec<Vec<Job>>) -> Vec<Job> {
        let mut all = parts.concat();
        all.sort_by_key(|job| job.point);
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
        fn a_batch_is_one_world_and_long_runs_come_first(jobs in jobs()) {
            let batches = batches(&jobs);
            prop_assert!(batches.is_sorted_by_key(|batch| Reverse(batch[0].cost)));
            for batch in &batches {
                prop_assert!(batch.is_sorted_by_key(|job| Reverse(job.cost)));
                let same = |job: &&Job| job.world.is_some() && (job.world, job.key) == (batch[0].world, batch[0].key);
                prop_assert_eq!(batch.len(), jobs.iter().filter(same).count().max(1));
                prop_assert_eq!(batch.iter().skip(1).filter(same).count(), batch.len() - 1);
            }
            prop_assert_eq!(in_order(batches), jobs);
        }
    }
}
