//! Hashes the simulator's source for the build scripts: what all schemes share, and each scheme's own part.
//!
//! Whatever is in doubt counts as shared, so a mistake here simulates too much and never too little.
//!
//! An inner crate of hopsweep. It promises nothing; the public API is what `hopsweep` exports.

#[cfg(test)]
mod tests;
mod tokens;

use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, BTreeSet};
use std::{fs, io, path::Path};

/// The simulator's modules that no run's result depends on.
const OUTSIDE: &[&str] = &["builder", "look", "problem"];

#[derive(Debug, PartialEq, Eq)]
pub struct Hashes {
    pub shared: String,
    /// Of the scheme's files and those of the schemes that it imports.
    pub schemes: BTreeMap<String, String>,
}

/// Code by module path, such as `parts/credit`.
type Sources = BTreeMap<String, String>;

fn without_tests(src: &Path) -> io::Result<Sources> {
    let mut sources = Sources::new();
    collect(src, "", &mut sources)?;
    remove_tests(&mut sources);
    Ok(sources)
}

pub fn of_simulator(src: &Path) -> io::Result<String> {
    let mut sources = without_tests(src)?;
    sources.retain(|path, _| !OUTSIDE.iter().any(|outside| is_within(path, outside)));
    Ok(digest(&sources))
}

pub fn of_schemes(src: &Path) -> io::Result<Hashes> {
    let mut shared = without_tests(src)?;
    // It only lists the schemes.
    shared.remove("lib");
    let modules: Vec<String> =
        shared.iter().filter_map(|(path, code)| scheme_module(path, code)).collect();
    let mut own = BTreeMap::new();
    for module in &modules {
        let files: Sources = shared.extract_if(.., |path, _| is_within(path, module)).collect();
        own.insert(module.as_str(), files);
    }
    let mut schemes = BTreeMap::new();
    for (module, files) in &own {
        schemes.insert(module.replace('_', "-"), digest(&with_imports(files.clone(), &own)));
    }
    Ok(Hashes { shared: digest(&with_imports(shared, &own)), schemes })
}

fn collect(folder: &Path, prefix: &str, sources: &mut Sources) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let stem = name.strip_suffix(".rs").unwrap_or(&name);
        // Editors and file systems leave `.#mod.rs`, `._mod.rs` and `mod (1).rs`, which are no modules.
        if !stem.chars().all(is_in_name) {
            continue;
        }
        if path.is_dir() {
            collect(&path, &format!("{prefix}{name}/"), sources)?;
        } else if name.ends_with(".rs") {
            let module = if stem == "mod" {
                prefix.trim_end_matches('/').to_owned()
            } else {
                format!("{prefix}{stem}")
            };
            // A checkout with CRLF line ends is the same code.
            sources.insert(module, String::from_utf8_lossy(&fs::read(&path)?).replace('\r', ""));
        }
    }
    Ok(())
}

/// Drops the modules under `#[cfg(test)]`, whether they are files or blocks.
fn remove_tests(sources: &mut Sources) {
    let mut test_files = Vec::new();
    for (path, code) in sources.iter_mut() {
        let mut kept = Vec::new();
        let mut lines = code.lines().peekable();
        while let Some(line) = lines.next() {
            let declared = lines
                .peek()
                .and_then(|next| next.split_once("mod "))
                .filter(|(before, _)| before.is_empty() || before.starts_with("pub"));
            match declared {
                Some((_, name)) if line == "#[cfg(test)]" && name.ends_with(';') => {
                    let name = name.trim_end_matches(';');
                    test_files.push(if path == "lib" {
                        name.to_owned()
                    } else {
                        format!("{path}/{name}")
                    });
                    lines.next();
                }
                // As rustfmt leaves it, the block ends at the first brace that is not indented.
                Some((_, name)) if line == "#[cfg(test)]" && name.ends_with('{') => {
                    lines.find(|line| *line == "}");
                }
                _ if line.is_empty() => {}
                _ => kept.push(line),
            }
        }
        *code = kept.join("\n");
    }
    sources.retain(|path, _| !test_files.iter().any(|test| is_within(path, test)));
}

/// A scheme is a module that gives its own name as a `NAME`.
fn scheme_module(module: &str, code: &str) -> Option<String> {
    let name = format!("\"{}\"", module.replace('_', "-"));
    code.lines()
        .any(|line| line.contains("NAME") && line.contains(&name))
        .then(|| module.to_owned())
}

/// Adds the files of the schemes that these files import, and of those that they do.
fn with_imports(mut files: Sources, schemes: &BTreeMap<&str, Sources>) -> Sources {
    let mut added = BTreeSet::new();
    while let Some((module, own)) = schemes.iter().find(|(module, _)| {
        !added.contains(*module) && files.values().any(|code| imports(code, module))
    }) {
        added.insert(module);
        files.extend(own.clone());
    }
    files
}

/// Whether the module's name stands in a `use`, or before `::`.
fn imports(code: &str, module: &str) -> bool {
    let mut in_use = false;
    for line in code.lines().map(str::trim).filter(|line| !line.starts_with("//")) {
        in_use |= line.starts_with("use ") || (line.starts_with("pub") && line.contains(" use "));
        for (at, _) in line.match_indices(module) {
            let after = &line[at + module.len()..];
            let is_whole = !line[..at].ends_with(is_in_name) && !after.starts_with(is_in_name);
            if is_whole && (in_use || after.starts_with("::")) {
                return true;
            }
        }
        in_use &= !line.ends_with(';');
    }
    false
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn is_within(path: &str, module: &str) -> bool {
    path.strip_prefix(module).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

fn digest(sources: &Sources) -> String {
    let mut hasher = Sha256::new();
    for (path, code) in sources {
        hasher.update(format!("{path}\0{}\0", tokens::that_run(code)));
    }
    format!("{:x}", hasher.finalize())
}

/// The versions of these dependencies of the simulator in a `Cargo.lock`, as `libm 0.2.15, ...`.
pub fn locked_versions(lock: &str, names: &[&str]) -> Option<String> {
    let package = |name: &str| {
        let line = format!("name = \"{name}\"");
        lock.split("[[package]]").find(|block| block.lines().any(|other| other == line))
    };
    let mut versions = Vec::new();
    for &name in names {
        let listed =
            package("hopsweep-sim")?.lines().map(|line| line.trim_matches([' ', '"', ',']));
        let mut words =
            listed.map(|line| line.split(' ')).find(|words| words.clone().next() == Some(name))?;
        // A dependency is listed with its version only where the lock has several.
        let version = match words.nth(1) {
            Some(version) => version,
            None => package(name)?
                .lines()
                .find_map(|line| line.strip_prefix("version = "))?
                .trim_matches('"'),
        };
        versions.push(format!("{name} {version}"));
    }
    Some(versions.join(", "))
}
