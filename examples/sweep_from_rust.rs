//! Runs a sweep from Rust, and works on its runs:
//!
//!     cargo run --release --example sweep_from_rust

const EXPERIMENT: &str = r#"
seeds = 5
time.duration = "600 s"

[sweep.schemes]
scheme.name = ["simple", "zone", "group"]
"#;

fn main() -> Result<(), hopsweep::Error> {
    // The columns are those of runs.csv.
    let runs = hopsweep::Hopsweep::new().simulate_str(EXPERIMENT)?;
    for (scheme, hit_ratio) in runs.texts("scheme.name")?.iter().zip(runs.numbers("hit_ratio")?) {
        println!("{scheme:8} {:.1} %", 100.0 * hit_ratio);
    }
    Ok(())
}
