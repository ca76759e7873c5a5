//! How many times as long a run takes without each fast path. Prints a Markdown table.

use hopsweep_sim::builder::ScenarioBuilder;
use hopsweep_sim::fast_paths::{self, FastPath};
use std::time::Instant;

const ROUNDS: usize = 7;
/// A name, a scheme, and the keys that differ from the default scenario.
const CASES: [(&str, &str, &str); 6] = [
    ("`simple`", "simple", "time.duration=3000"),
    ("`group`", "group", "time.duration=3000"),
    ("`cache-path`", "cache-path", "time.duration=3000"),
    ("`benefit`", "benefit", "time.duration=400"),
    (
        "`group`, 1000 nodes",
        "group",
        "time.duration=200 network.nodes=1000 network.width=4700 network.height=1600",
    ),
    ("`simple`, `csma`", "simple", "time.duration=100 network.link=csma network.routing=aodv"),
];

fn main() {
    let schemes = hopsweep_schemes::built_in();
    println!(
        "| run | ms | Recording | {} |",
        FastPath::ALL.map(|path| format!("{path:?}")).join(" | ")
    );
    println!("|{}", " --- |".repeat(3 + FastPath::ALL.len()));
    for (title, name, keys) in CASES {
        let (scheme, _) = schemes.iter().find(|(scheme, _)| scheme.name == name).expect("a scheme");
        let mut builder = ScenarioBuilder::generated();
        for (key, value) in keys.split(' ').filter_map(|pair| pair.split_once('=')) {
            builder = builder.set(key, value);
        }
        let (scenario, world) = builder.prepare(scheme).expect("a sound scenario");
        let recorded = builder.prepare(scheme).expect("a sound scenario").1.recorded();

        // A recording hides the work on links, so the paths for that are measured without one.
        let mut trials = vec![(&recorded, None), (&world, None)];
        for path in FastPath::ALL {
            let is_for_links = matches!(path, FastPath::BitRows | FastPath::VectorLoops);
            trials.push((if is_for_links { &world } else { &recorded }, Some(path)));
        }
        let mut least = vec![f64::MAX; trials.len()];
        for _ in 0..ROUNDS {
            for ((world, off), least) in trials.iter().zip(&mut least) {
                let start = Instant::now();
                fast_paths::without(off.as_slice(), || scheme.run(&scenario, world));
                *least = least.min(start.elapsed().as_secs_f64());
            }
        }
        print!("| {title} | {:.0} | {:.2} |", 1e3 * least[0], least[1] / least[0]);
        for ((trial, _), seconds) in trials.iter().zip(&least).skip(2) {
            let usual = if std::ptr::eq(*trial, &world) { least[1] } else { least[0] };
            print!(" {:.2} |", seconds / usual);
        }
        println!();
    }
}
