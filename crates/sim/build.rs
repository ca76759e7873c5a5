//! Identifies the code that decides a run's result, so that stored runs of other code are never reused.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    let hash = hopsweep_source_hash::of_simulator(Path::new("src"))?;
    println!("cargo::rustc-env=SOURCE_HASH={hash}");
    println!("cargo::rustc-env=LIBRARIES={}", libraries());
    println!("cargo::rustc-env=OPT_LEVEL={}", env::var("OPT_LEVEL").unwrap_or_default());
    Ok(())
}

/// In another crate's build, that crate's lock file counts. It lies above the build folder as a rule.
fn libraries() -> String {
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    let own = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    for folder in out.ancestors().chain(own.ancestors()) {
        let path = folder.join("Cargo.lock");
        let lock = fs::read_to_string(&path).unwrap_or_default();
        if let Some(versions) =
            hopsweep_source_hash::locked_versions(&lock, &["libm", "rand_chacha"])
        {
            println!("cargo::rerun-if-changed={}", path.display());
            return versions;
        }
    }
    "libm and rand_chacha of unknown versions".to_owned()
}
