use super::kernel::Kernel;
use super::*;
use crate::world::{Purpose, Stream};

/// Floyd and Warshall over the definition of a link.
fn all_hops(layout: &Layout) -> Vec<Vec<u32>> {
    let nodes = layout.x.len();
    let direct = |a: usize, b: usize| {
        let distance = (layout.x[a] - layout.x[b]).hypot(layout.y[a] - layout.y[b]);
        let linked = layout.present[a]
            && layout.present[b]
            && distance <= layout.ranges[a].min(layout.ranges[b]);
        if a == b {
            0
        } else if linked {
            1
        } else {
            999
        }
    };
    let mut hops: Vec<Vec<u32>> =
        (0..nodes).map(|a| (0..nodes).map(|b| direct(a, b)).collect()).collect();
    for via in 0..nodes {
        for a in 0..nodes {
            for b in 0..nodes {
                hops[a][b] = hops[a][b].min(hops[a][via] + hops[via][b]);
            }
        }
    }
    hops
}

#[test]
fn every_kernel_and_the_grid_give_the_links_and_routes_of_the_definition() {
    for (seed, nodes) in [1, 2, 7, 8, 9, 63, 64, 65, 100, 128].into_iter().enumerate() {
        let mut random = Stream::new(seed as u64, Purpose::Movement, 0);
        // On a lattice, so that many distances equal a range exactly.
        let mut draw = |first: f64, steps| -> Vec<f64> {
            (0..nodes).map(|_| first + 20.0 * f64::from(random.below(steps))).collect()
        };
        let (x, y, ranges) = (draw(-300.0, 45), draw(0.0, 20), draw(80.0, 3));
        let present: Vec<bool> = (0..nodes).map(|node| node % 11 != 5).collect();
        let layout = Layout { x: &x, y: &y, ranges: &ranges, present: &present };
        let hops = all_hops(&layout);
        let count = |wanted: fn(u32) -> bool| {
            hops.iter().flatten().filter(|&&hops| wanted(hops)).count() as u64
        };
        let counts = LinkCounts {
            present: present.iter().filter(|&&present| present).count() as u64,
            degrees: count(|hops| hops == 1),
            connected_pairs: count(|hops| (1..999).contains(&hops)),
        };
        let mut sparse = Sparse::default();
        assert_eq!(sparse.rebuild(&layout), counts);
        let there = Vec::from_iter((0..nodes as u32).filter(|&node| present[node as usize]));
        let mut pairs = Vec::new();
        for (a, row) in hops.iter().enumerate() {
            pairs.extend((0..a).filter(|&b| row[b] == 1).map(|b| (a as u32, b as u32)));
        }
        let mut listed = Listed::new(nodes, Vec::new());
        listed.rebuild(&Vec::from_iter(0..nodes as u32), &[]);
        assert_eq!(listed.rebuild(&there, &pairs), counts);
        for kernel in Kernel::available() {
            let mut dense = Dense::new(nodes).unwrap();
            dense.kernel = kernel;
            assert_eq!(dense.rebuild(&layout), counts, "{kernel:?}");
            for from in 0..nodes {
                let neighbours: Vec<_> =
                    (0..nodes as u32).filter(|&other| hops[from][other as usize] == 1).collect();
                assert_eq!(
                    Neighbours::Bits(dense.row(from as u32)).collect::<Vec<_>>(),
                    neighbours
                );
                assert_eq!(sparse.list(from as u32), neighbours);
                assert_eq!(listed.list(from as u32), neighbours);
                for (to, &own) in hops[from].iter().enumerate() {
                    let next = neighbours.iter().find(|&&other| hops[other as usize][to] < own);
                    let route = (own < 999).then(|| (own, next.copied().unwrap_or(to as u32)));
                    assert_eq!(dense.route(from as u32, to as u32), route);
                    assert_eq!(sparse.route(from as u32, to as u32), route);
                    assert_eq!(listed.route(from as u32, to as u32), route);
                }
            }
        }
    }
}
