//! Each built-in scheme's file compiles, unchanged, in a crate that sees only the public API.

#![allow(dead_code, reason = "compiling them is the test")]

use hopsweep::testing::Network;

#[path = "../../crates/schemes/src/benefit.rs"]
mod benefit;
#[path = "../../crates/schemes/src/cache_data.rs"]
mod cache_data;
#[path = "../../crates/schemes/src/cache_path.rs"]
mod cache_path;
#[path = "../../crates/schemes/src/coacs.rs"]
mod coacs;
#[path = "../../crates/schemes/src/coca.rs"]
mod coca;
#[path = "../../crates/schemes/src/coop.rs"]
mod coop;
#[path = "../../crates/schemes/src/edge.rs"]
mod edge;
#[path = "../../crates/schemes/src/gro_coca.rs"]
mod gro_coca;
#[path = "../../crates/schemes/src/group.rs"]
mod group;
#[path = "../../crates/schemes/src/hara.rs"]
mod hara;
#[path = "../../crates/schemes/src/hop.rs"]
mod hop;
#[path = "../../crates/schemes/src/hybrid_cache.rs"]
mod hybrid_cache;
#[path = "../../crates/schemes/src/lcd.rs"]
mod lcd;
#[path = "../../crates/schemes/src/lce.rs"]
mod lce;
#[path = "../../crates/schemes/src/naive_overhear.rs"]
mod naive_overhear;
#[path = "../../crates/schemes/src/nearest.rs"]
mod nearest;
#[path = "../../crates/schemes/src/neighbor.rs"]
mod neighbor;
#[path = "../../crates/schemes/src/neighbor_group.rs"]
mod neighbor_group;
#[path = "../../crates/schemes/src/none.rs"]
mod none;
#[path = "../../crates/schemes/src/overhear.rs"]
mod overhear;
#[path = "../../crates/schemes/src/overhear_managed.rs"]
mod overhear_managed;
#[path = "../../crates/schemes/src/prob_cache.rs"]
mod prob_cache;
#[path = "../../crates/schemes/src/simple.rs"]
mod simple;
#[path = "../../crates/schemes/src/tcca.rs"]
mod tcca;
#[path = "../../crates/schemes/src/zone.rs"]
mod zone;

#[test]
fn no_scheme_is_missing_here() {
    for name in crate::schemes::scheme_names() {
        let file = format!("/{}.rs\"]", name.replace('-', "_"));
        assert!(include_str!("copied_schemes.rs").contains(&file), "add `{name}` to this file");
    }
}

#[test]
fn the_shared_parts_use_only_public_items_too() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/crates/schemes/src/parts");
    for file in std::fs::read_dir(folder).unwrap() {
        let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
        let code = text.split("#[cfg(test)]").next().unwrap();
        assert!(
            code.lines().all(|line| !line.contains("crate::") && !line.contains("hopsweep_sim")),
            "{code}"
        );
    }
}

#[test]
fn a_copy_gives_the_results_of_its_original() {
    let network = Network::generated().set("time.duration", 200).set("cache.size", "5 items");
    assert_eq!(network.run_scheme::<group::Group>().endings, network.run_built_in("group").endings);
}
