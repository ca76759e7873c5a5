//! Hashes the code that decides a run's result, so that stored runs of other code are never reused.

use sha2::{Digest, Sha256};
use std::{fs, io, path::Path};

const SIMULATOR: [&str; 5] = ["src/scenario", "src/world", "src/cache", "src/sim", "src/schemes"];

fn hash_folder(folder: &Path, hasher: &mut Sha256) -> io::Result<()> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        paths.push(entry?.path());
    }
    paths.sort();
    for path in paths {
        if path.is_dir() {
            hash_folder(&path, hasher)?;
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            // A checkout with CRLF line ends is the same code.
            hasher.update(fs::read_to_string(&path)?.replace('\r', ""));
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let mut hasher = Sha256::new();
    for folder in SIMULATOR {
        println!("cargo::rerun-if-changed={folder}");
        hash_folder(Path::new(folder), &mut hasher)?;
    }
    println!("cargo::rustc-env=HOPSWEEP_SIMULATOR_HASH={:x}", hasher.finalize());
    Ok(())
}
