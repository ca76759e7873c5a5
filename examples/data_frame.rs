//! Runs a sweep from Rust, and works on its runs as a polars `DataFrame`:
//!
//!     cargo run --release --example data_frame

use hopsweep::Hopsweep;
use hopsweep::polars::prelude::*;

const EXPERIMENT: &str = r#"
seeds = 5
time.duration = "600 s"

[sweep.schemes]
scheme.name = ["simple", "zone", "group"]
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The columns are those of runs.csv.
    let runs: DataFrame = Hopsweep::new().run_str(EXPERIMENT)?;
    for scheme in ["simple", "zone", "group"] {
        let of_scheme = runs.filter(&runs.column("scheme.name")?.str()?.equal(scheme))?;
        let hit_ratio =
            of_scheme.column("hit_ratio")?.f64()?.mean().ok_or("no run has a hit ratio")?;
        println!("{scheme:8} {:.1} % over {} seeds", 100.0 * hit_ratio, of_scheme.height());
    }
    Ok(())
}
