//! Identifies each scheme's code, so that an edit of one keeps the stored runs of the others.

use std::{io, path::Path};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    let hashes = hopsweep_source_hash::of_schemes(Path::new("src"))?;
    let own: Vec<String> =
        hashes.schemes.iter().map(|(name, hash)| format!("{name}={hash}")).collect();
    println!("cargo::rustc-env=SHARED_HASH={}", hashes.shared);
    println!("cargo::rustc-env=SCHEME_HASHES={}", own.join(","));
    Ok(())
}
