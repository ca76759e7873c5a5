//! Each built-in scheme's file compiles, unchanged, in a crate that sees only the public API.

#![allow(dead_code, reason = "compiling them is the test")]

use hopsweep::testing::Network;

#[path = "../../src/schemes/benefit.rs"]
mod benefit;
#[path = "../../src/schemes/cache_data.rs"]
mod cache_data;
#[path = "../../src/schemes/cache_path.rs"]
mod cache_path;
#[path = "../../src/schemes/coacs.rs"]
mod coacs;
#[path = "../../src/schemes/coca.rs"]
mod coca;
#[path = "../../src/schemes/coop.rs"]
mod coop;
#[path = "../../src/schemes/gro_coca.rs"]
mod gro_coca;
#[path = "../../src/schemes/group.rs"]
mod group;
#[path = "../../src/schemes/hara.rs"]
mod hara;
#[path = "../../src/schemes/hop.rs"]
mod hop;
#[path = "../../src/schemes/hybrid_cache.rs"]
mod hybrid_cache;
#[path = "../../src/schemes/lcd.rs"]
mod lcd;
#[path = "../../src/schemes/lce.rs"]
mod lce;
#[path = "../../src/schemes/naive_overhear.rs"]
mod naive_overhear;
#[path = "../../src/schemes/nearest.rs"]
mod nearest;
#[path = "../../src/schemes/neighbor.rs"]
mod neighbor;
#[path = "../../src/schemes/neighbor_group.rs"]
mod neighbor_group;
#[path = "../../src/schemes/none.rs"]
mod none;
#[path = "../../src/schemes/overhear.rs"]
mod overhear;
#[path = "../../src/schemes/overhear_managed.rs"]
mod overhear_managed;
#[path = "../../src/schemes/prob_cache.rs"]
mod prob_cache;
#[path = "../../src/schemes/simple.rs"]
mod simple;
#[path = "../../src/schemes/tcca.rs"]
mod tcca;
#[path = "../../src/schemes/zone.rs"]
mod zone;

#[test]
fn no_scheme_is_missing_here() {
    for name in hopsweep::benchmarks::scheme_names() {
        let file = format!("/{}.rs\"]", name.replace('-', "_"));
        assert!(include_str!("copied_schemes.rs").contains(&file), "add `{name}` to this file");
    }
}

#[test]
fn the_shared_parts_use_only_public_items_too() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/schemes/parts");
    for file in std::fs::read_dir(folder).unwrap() {
        let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
        let code = text.split("#[cfg(test)]").next().unwrap();
        assert!(
            code.lines().all(|line| line.starts_with("//") || !line.contains("crate::")),
            "{code}"
        );
    }
}

#[test]
fn a_copy_gives_the_results_of_its_original() {
    let network = Network::generated().set("time.duration", 200).set("cache.size", "5 items");
    assert_eq!(network.run_scheme::<group::Group>().endings, network.run_built_in("group").endings);
}
