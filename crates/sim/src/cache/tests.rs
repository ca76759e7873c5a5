use super::*;
use crate::builder::ScenarioBuilder;
use crate::world::{ItemId, NEVER, nanos};
use proptest::prelude::*;

fn caches(policy: &str, settings: &[(&str, &str)]) -> Caches {
    let network = ScenarioBuilder::generated().set("cache.policy", policy).set("cache.size", 1000);
    let network = network.set("data.size", 1);
    let network = settings.iter().fold(network, |network, (key, value)| network.set(key, value));
    let scenario = network.prepare_plain().0;
    let policy = crate::policy::built_in().into_iter().find(|known| known.name == policy).unwrap();
    Caches::new(&scenario, (policy.evictor)(&scenario), 1)
}

/// Stores items 0, 1, ... at time 0 as (size, further uses, hops, seconds to live), with the uses at
/// as many seconds as the item's number. Returns the victim at 10 s.
fn victim(mut caches: Caches, copies: &[(u32, u32, u32, f64)]) -> ItemId {
    for (item, &(size, _, hops, life)) in (0..).zip(copies) {
        assert!(caches.insert(
            0,
            ItemCopy { item, size, version: 0, hops, due: nanos(life) },
            Rank::Primary,
            0
        ));
    }
    for (item, &(_, uses, ..)) in (0..).zip(copies) {
        (0..uses).for_each(|_| assert!(caches.read(0, item, nanos(item.into())).is_some()));
    }
    caches.evict(0, nanos(10.0)).unwrap().item
}

#[test]
fn value_weighs_frequency_size_and_recency() {
    // Frequency 1, 0.2, 0.6; inverse size 1, 1, 0.25; recency 0, 0.1, 0.2.
    let copies = [(100, 9, 1, 99.0), (100, 1, 1, 99.0), (400, 5, 1, 99.0)];
    assert_eq!(victim(caches("value", &[]), &copies), 2);
    assert_eq!(victim(caches("value", &[("cache.value.frequency", "5")]), &copies), 1);
    assert_eq!(victim(caches("value", &[("cache.value.recency", "50")]), &copies), 0);
}

#[test]
fn sxo_evicts_the_largest_size_times_rank() {
    // Ranks 1, 2, 3.
    assert_eq!(
        victim(caches("sxo", &[]), &[(250, 5, 1, 99.0), (160, 3, 1, 99.0), (100, 1, 1, 99.0)]),
        1
    );
    assert_eq!(
        victim(caches("sxo", &[]), &[(250, 5, 1, 99.0), (140, 3, 1, 99.0), (100, 1, 1, 99.0)]),
        2
    );
}

#[test]
fn luv_evicts_the_least_utility() {
    // Uses × hops / size is 0.04, 0.06 and 0.03; times the life left, 0.4, 0.3 and 2.7.
    let copies = [(100, 3, 1, 20.0), (100, 1, 3, 15.0), (200, 2, 2, 100.0)];
    assert_eq!(victim(caches("luv", &[]), &copies), 2);
    assert_eq!(victim(caches("luv", &[("consistency.mode", "ttl")]), &copies), 1);
}

#[test]
fn random_evicts_each_place_equally_often() {
    let mut caches = caches("random", &[]);
    let mut evictions = [0; 4];
    for item in (0..1000).cycle().take(4003) {
        caches.insert(
            0,
            ItemCopy { item, size: 250, version: 0, hops: 1, due: NEVER },
            Rank::Primary,
            0,
        );
        let held: Vec<_> = caches.copies(0).map(|(copy, _)| copy.item).collect();
        if held.len() == 4 {
            let evicted = caches.evict(0, 0).unwrap().item;
            evictions[held.iter().position(|&item| item == evicted).unwrap()] += 1;
        }
    }
    assert!(evictions.iter().all(|count| (900..1100).contains(count)), "{evictions:?}");
}

proptest! {
    #![proptest_config(crate::seeded::cases(64))]

    /// With so many nodes and items the index is sparse; it must behave like the flat one.
    #[test]
    fn a_cache_never_exceeds_its_size_and_its_index_agrees_with_its_list(
        policy in prop::sample::select(&["lru", "lfu", "fifo", "sieve", "random", "value", "sxo", "luv", "perfect-lfu"][..]),
        steps in prop::collection::vec((0..5u8, 0..2u32, 0..20u32), 0..300),
    ) {
        let mut both = [caches(policy, &[]), caches(policy, &[("data.items", "1000000")])];
        for (now, (action, node, item)) in (0..).zip(steps) {
            for caches in &mut both {
                let copy = ItemCopy { item, size: 1 + item * item * 3, version: 0, hops: 1, due: NEVER };
                match action {
                    0 => caches.remove(node, item),
                    1 => drop(caches.read(node, item, now)),
                    _ => drop(caches.insert(node, copy, if action == 2 { Rank::Secondary } else { Rank::Primary }, now)),
                }
                let used: u64 = caches.copies(node).map(|(copy, _)| u64::from(copy.size)).sum();
                prop_assert_eq!(used + caches.free(node), 1000);
                prop_assert!((0..20).all(|item| caches.peek(node, item).is_some() == caches.copies(node).any(|(copy, _)| copy.item == item)));
            }
            prop_assert!(both[0].copies(node).eq(both[1].copies(node)));
        }
    }

    #[test]
    fn lfu_evicts_what_a_look_at_all_copies_finds(uses in prop::collection::vec(0..3u32, 1..8)) {
        let mut caches = caches("lfu", &[]);
        for (item, &uses) in (0..).zip(&uses) {
            caches.insert(0, lasting_copy(item, 100), Rank::Primary, 0);
            (0..uses).for_each(|_| assert!(caches.read(0, item, 0).is_some()));
        }
        let fewest = (0..uses.len()).min_by_key(|&item| uses[item]).unwrap();
        prop_assert_eq!(caches.evict(0, 0).unwrap().item as usize, fewest);
    }

    /// Times to live reach beyond the calendar, and a tick may have more notes than it keeps.
    #[test]
    fn the_copies_that_come_due_are_those_that_a_walk_through_all_caches_finds(
        policy in prop::sample::select(&["lru", "fifo"][..]),
        steps in prop::collection::vec((0..30u8, 0..3u32, 0..8u32, 0..600u64), 0..500),
    ) {
        let mut caches = caches(policy, &[("network.nodes", "3")]);
        let second = nanos(1.0);
        let mut tick = 0;
        for (action, node, item, span) in steps {
            let now = tick * second;
            let due = (now + span * span * second / 1000).saturating_sub(second);
            match action {
                0 => for _ in 0..span / 4 {
                    let now = tick * second;
                    let is_present = |other| other != node || tick % 2 == 0;
                    let mut expected = Vec::new();
                    for holder in (0..3).filter(|&holder| is_present(holder)) {
                        let copies = Vec::from_iter(caches.copies(holder).map(|(copy, _)| (holder, copy)));
                        expected.extend(copies.into_iter().rev().filter(|(_, copy)| copy.due <= now));
                    }
                    let mut taken = Vec::new();
                    caches.take_due(now, now + span * second, is_present, &mut taken);
                    prop_assert_eq!(taken, expected);
                    tick += 1;
                },
                1 => caches.remove(node, item),
                2..8 => drop(caches.read(node, item, now)),
                _ => drop(caches.insert(node, ItemCopy { item, size: 200, version: 0, hops: 1, due }, Rank::Primary, now)),
            }
        }
    }
}
