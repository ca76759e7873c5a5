use super::*;
use crate::vectors::Vectors;
use crate::world::churn::Presence;
use crate::world::{Purpose, Stream};

/// Floyd and Warshall over the definition of a link.
fn all_hops(layout: &Layout) -> Vec<Vec<u32>> {
    let nodes = layout.x.len();
    let direct = |a: usize, b: usize| {
        let distance = (layout.x[a] - layout.x[b]).hypot(layout.y[a] - layout.y[b]);
        let linked = layout.presence.is_present[a]
            && layout.presence.is_present[b]
            && distance <= layout.rule.ranges[a].min(layout.rule.ranges[b]);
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

/// The lowest-numbered neighbour that is nearer.
fn next_hop(hops: &[Vec<u32>], from: NodeId, to: NodeId) -> Option<NodeId> {
    let own = hops[from as usize][to as usize];
    let to = to as usize;
    let is_next = |&other: &usize| hops[from as usize][other] == 1 && hops[other][to] < own;
    (own < 999).then(|| (0..hops.len()).find(is_next).unwrap_or(to) as NodeId)
}

fn check_routes(graph: &Graph, routes: &mut Routes, hops: &[Vec<u32>]) {
    let nodes = 0..hops.len() as NodeId;
    for from in nodes.clone() {
        let row = &hops[from as usize];
        let neighbours: Vec<_> = nodes.clone().filter(|&other| row[other as usize] == 1).collect();
        assert_eq!(graph.neighbours(from).collect::<Vec<_>>(), neighbours);
        assert_eq!(graph.degree(from) as usize, neighbours.len());
        for to in nodes.clone().filter(|to| (from + to) % 7 == 0) {
            let own = row[to as usize];
            assert_eq!(graph.linked(from, to), own == 1);
            assert_eq!(routes.hops(graph, from, to), (own < 999).then_some(own));
            assert_eq!(routes.next_hop(graph, from, to), next_hop(hops, from, to));
        }
    }
}

/// So many ways at once that a large network needs several searches from many destinations.
fn check_ways(graph: &Graph, routes: &mut Routes, hops: &[Vec<u32>]) {
    let nodes = hops.len() as u32;
    let mut random = Stream::new(1, Purpose::Requests, 0);
    let mut finder = WayFinder::default();
    let mut stops = Vec::new();
    for (count, links_last) in [(600, false), (5, false), (50, true)] {
        finder.ends = (0..count).map(|_| (random.below(nodes), random.below(nodes))).collect();
        finder.find(graph, routes, links_last, &mut stops);
        for (&(mut node, to), way) in finder.ends.iter().zip(&finder.ways) {
            assert_eq!(way.hops().unwrap_or(999), hops[node as usize][to as usize]);
            for place in way.start..way.start + way.hops().unwrap_or(1) {
                let left = Some(hops[node as usize][to as usize]).filter(|&hops| hops < 999);
                let left = left.map_or(Known::NoPath, Known::Is);
                assert_eq!(hops_by_stops(&stops, way.start, node, to), left);
                let wrong_guess = hops_by_stops(&stops, random.below(place + 9), node, to);
                assert!(wrong_guess == Known::Nothing || wrong_guess == left);
                let next = next_hop(hops, node, to);
                assert_eq!(
                    next_stop(&stops, place, node, to),
                    next.map_or(Known::NoPath, Known::Is)
                );
                node = next.unwrap_or(node);
            }
        }
    }
}

#[test]
fn every_kernel_and_the_grid_give_the_links_routes_and_ways_of_the_definition() {
    for nodes in [1, 2, 7, 8, 9, 63, 64, 65, 128, 129, 260, 390, 513] {
        let mut random = Stream::new(nodes as u64, Purpose::Movement, 0);
        let mut graph = Graph::new(nodes);
        let mut routes = Routes::new(nodes);
        // The second layout changes the links of the first.
        for round in 0..2 {
            // On a lattice, so that many distances equal a range exactly.
            let mut draw = |first: f64, steps| -> Vec<f64> {
                (0..nodes).map(|_| first + 20.0 * f64::from(random.below(steps))).collect()
            };
            let x = draw(-300.0, 20 + nodes as u32 / 4);
            let y = draw(0.0, 20);
            let ranges = draw(80.0, 3);
            let is_present: Vec<bool> = (0..nodes).map(|node| node % 11 != 5 + round).collect();
            let all = 0..nodes as NodeId;
            let present = Vec::from_iter(all.clone().filter(|&node| is_present[node as usize]));
            let presence = Presence { is_present, nodes: present.clone() };
            let rule = LinkRule {
                ranges,
                class_ranges: vec![None; nodes],
                shadows: None,
                longest_link: 120.0,
            };
            let layout = Layout { x: &x, y: &y, presence: &presence, rule: &rule };
            let mut changes = Vec::new();
            let mut grid = Grid::default();
            grid.find(&layout);
            let is_pair = |a, b| grid.is_pair(&layout, a, b);
            Difference::new(nodes).find(grid.pairs(), is_pair, all, &graph, &mut changes);
            for vectors in Vectors::available().into_iter().filter(|_| graph.is_small()) {
                let mut matrix = Matrix::new(nodes);
                let mut found = Vec::new();
                matrix.vectors = vectors;
                matrix.find(&layout, &graph, &mut found);
                assert_eq!(found, changes, "{vectors:?}");
            }
            changes.into_iter().for_each(|change| graph.apply(change));

            let hops = all_hops(&layout);
            routes.forget();
            check_routes(&graph, &mut routes, &hops);
            routes.forget();
            let connected = hops.iter().flatten().filter(|hops| (1..999).contains(*hops)).count();
            assert_eq!(routes.find_components(&graph, &present), connected as u64);
            check_ways(&graph, &mut routes, &hops);
            check_routes(&graph, &mut routes, &hops);
        }
    }
}

#[test]
fn a_line_too_long_for_a_matrix_and_for_all_its_searches_has_the_routes_of_a_line() {
    let nodes = 5000;
    let mut graph = Graph::new(nodes as usize);
    let mut routes = Routes::new(nodes as usize);
    let links = (1..nodes).flat_map(|node| LinkChange::both_ends(node - 1, node, true));
    links.for_each(|change| graph.apply(change));
    for to in (0..nodes - 900).chain(0..100) {
        let from = to + if to % 50 == 0 { 900 } else { 3 };
        assert_eq!(routes.hops(&graph, from, to), Some(from - to));
        assert_eq!(routes.next_hop(&graph, from, to), Some(from - 1));
        assert!(graph.linked(to, to + 1) && !graph.linked(to, to) && !graph.linked(to, from));
    }
}
