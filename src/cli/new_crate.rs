//! `init --scheme`: a crate with a scheme of the user's own, a test and an experiment.

use super::terminal;
use crate::problem::unknown;
use crate::schemes::{Entry, built_in, check_name};
use crate::{Error, testing::Network};
use std::io::ErrorKind;
use std::{fs, path::Path};

const MINIMAL: &str = include_str!("../../examples/by_chance.rs");
const OWN_MANIFEST: &str = include_str!("../../Cargo.toml");
/// The versions that hopsweep is tested with. Cargo adds the new crate to it.
const OWN_LOCK: &str = include_str!("../../Cargo.lock");
/// What is taken in `scheme.*`, and what Cargo does not allow as the name of a program.
const RESERVED: [&str; 7] =
    ["name", "bound", "hopsweep", "build", "deps", "examples", "incremental"];

pub(super) fn run(name: &str, from: Option<&str>) -> Result<(), Error> {
    let schemes = built_in();
    check_name("scheme", name, &RESERVED).map_err(Error::input)?;
    if !name.starts_with(|letter: char| letter.is_ascii_lowercase()) {
        return Err(Error::input(format!(
            "a crate cannot be called `{name}`; begin it with a letter"
        )));
    }
    if schemes.iter().any(|(scheme, _)| scheme.name == name) {
        return Err(Error::input(format!(
            "`{name}` is a built-in scheme; for a copy, write --scheme my-{name} --from {name}"
        )));
    }
    let (original, source) = match from {
        None => (None, MINIMAL),
        Some(from) => {
            let found = schemes.iter().find(|(scheme, _)| scheme.name.eq_ignore_ascii_case(from));
            let names = schemes.iter().map(|(scheme, _)| &scheme.name);
            let (scheme, source) =
                found.ok_or_else(|| Error::input(unknown("scheme", from, names)))?;
            (Some(scheme), *source)
        }
    };
    let dependency = dependency(Path::new(env!("CARGO_MANIFEST_DIR")));
    let files = [
        ("Cargo.toml", manifest(name, &dependency)),
        ("Cargo.lock", OWN_LOCK.to_owned()),
        (".gitignore", "/target\n/results\n".to_owned()),
        ("experiment.toml", experiment(name, original)),
        ("src/main.rs", program(name, original, &source.replace('\r', ""))),
    ];
    write(Path::new(name), &files)?;
    terminal::print(&format!(
        "Wrote {name}/, with the scheme in src/main.rs. Its Cargo.toml has hopsweep = {dependency}\n\
         Next:\n  cd {name}\n  cargo run --release -- run\n  cargo test --release\n"
    ));
    Ok(())
}

fn write(folder: &Path, files: &[(&str, String)]) -> Result<(), Error> {
    fs::create_dir(folder).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => Error::input(format!(
            "{} exists already and stays as it is; move it, or give the scheme another name",
            folder.display()
        )),
        _ => Error::unwritable(folder, error),
    })?;
    let write_all = || {
        fs::create_dir(folder.join("src"))?;
        files.iter().try_for_each(|(path, text)| fs::write(folder.join(path), text))
    };
    write_all().map_err(|error| {
        // The folder is this call's own, and half a crate would be in the way of the next try.
        fs::remove_dir_all(folder).ok();
        Error::unwritable(folder, error)
    })
}

/// Where the new crate gets the hopsweep that was built in `source`. Cargo deletes its own copies of what it has
/// installed after a while, so the crate names their origin.
fn dependency(source: &Path) -> String {
    let quoted = |text: &str| toml::Value::from(text);
    let is_of_registry = source.ancestors().nth(2).is_some_and(|up| up.ends_with("registry/src"));
    if let Some((address, commit)) = git_origin(source) {
        format!("{{ git = {}, rev = {} }}", quoted(&address), quoted(commit))
    } else if !is_of_registry && source.join("src/lib.rs").is_file() {
        format!("{{ path = {} }}", quoted(&source.to_string_lossy()))
    } else {
        quoted(env!("CARGO_PKG_VERSION")).to_string()
    }
}

/// Cargo builds in `git/checkouts/NAME/COMMIT`, and `git/db/NAME` notes where it fetched from.
fn git_origin(source: &Path) -> Option<(String, &str)> {
    let commits = source.parent()?;
    let checkouts = commits.parent().filter(|folder| folder.ends_with("git/checkouts"))?;
    let notes = checkouts.with_file_name("db").join(commits.file_name()?).join("FETCH_HEAD");
    let notes = fs::read_to_string(notes).ok()?;
    let address = notes.split_whitespace().find(|word| word.contains("://"))?;
    Some((address.to_owned(), source.file_name()?.to_str()?))
}

fn manifest(name: &str, dependency: &str) -> String {
    let mut text = format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
         [dependencies]\nhopsweep = {dependency}\n\n\
         # It stands alone, even in a folder of another project.\n[workspace]\n\n\
         # Cargo ignores a dependency's profiles, and would spend half an hour optimising polars.\n"
    );
    let own: toml::Table = OWN_MANIFEST.parse().expect("hopsweep's manifest");
    for (profile, level) in [("release", 3), ("dev", 2)] {
        let mut settings = own["profile"][profile].as_table().expect("a profile").clone();
        let packages = settings.remove("package").expect("overrides by package");
        text += &format!("[profile.{profile}]\n{settings}\n[profile.{profile}.package]\n");
        for inner in ["schemes", "sim", "traces"] {
            text += &format!("hopsweep-{inner} = {{ opt-level = {level} }}\n");
        }
        for (package, overrides) in packages.as_table().expect("a table") {
            text += &format!("\"{package}\" = {overrides}\n");
        }
        text += "\n";
    }
    text.trim_end().to_owned() + "\n"
}

fn experiment(name: &str, original: Option<&Entry>) -> String {
    let baseline = original.map_or("lce", |scheme| &scheme.name);
    let needs_server = original.is_some_and(|scheme| {
        Network::generated()
            .try_prepare(scheme)
            .is_ok_and(|(plain, _)| scheme.check(&plain).is_err())
    });
    let owners = if needs_server { "data.owners = \"server\"\n" } else { "" };
    format!(
        r#"title = "{name} against {baseline}"
seeds = 5
time.duration = "2000 s"
time.warmup = "1000 s"
{owners}
[sweep.cache_size]
scheme.name = ["{baseline}", "{name}"]
cache.size = ["200 kB", "400 kB", "600 kB"]

[[figure]]
name = "hits"
x = "cache.size"
y = "hit_ratio"

[[figure]]
name = "gain"
caption = "The difference from {baseline}, paired by seed."
x = "cache.size"
baseline = "{baseline}"
[[figure.panel]]
y = "hit_ratio"
[[figure.panel]]
y = "latency"
"#
    )
}

/// The scheme's file under its new name, with a `main` and tests.
fn program(name: &str, original: Option<&Entry>, source: &str) -> String {
    let scheme = source.split("\nfn main()").next().unwrap_or(source);
    let old_type = scheme.split("impl Scheme for ").nth(1).and_then(|rest| rest.split(' ').next());
    let old_type = old_type.expect("a scheme in the file");
    // The ending keeps it apart from every name that the file imports.
    let new_type = name.split(['-', '_']).map(capitalised).collect::<String>() + "Scheme";
    let origin = original
        .map_or("a minimal scheme".to_owned(), |scheme| format!("a copy of `{}`", scheme.name));
    let mut text = format!(
        "//! `{name}`, which began as {origin}. `cargo doc -p hopsweep --no-deps --open` explains the API.\n"
    );
    let mut lines = scheme.lines().skip_while(|line| line.starts_with("//!"));
    while let Some(line) = lines.next() {
        if line.starts_with("    const NAME:") {
            text += &format!("    const NAME: &str = \"{name}\";\n");
        } else if line.starts_with("    const TITLE:") || line.starts_with("    const LOOK:") {
            // Without these it is told from its original in figures.
            if !line.ends_with(';') {
                lines.find(|line| line.ends_with(';'));
            }
        } else {
            text += &(renamed(line, old_type, &new_type) + "\n");
        }
    }
    text + &format!(
        r#"
fn main() -> std::process::ExitCode {{
    hopsweep::Hopsweep::new().with_scheme::<{new_type}>().main()
}}

#[cfg(test)]
mod tests {{
    use super::{new_type};
    use hopsweep::Outcome;
    use hopsweep::testing::{{Network, check_scheme}};

    #[test]
    fn the_first_request_for_an_item_goes_to_the_server() {{
        // A chain in which node 0 is the server. At 1.5 s, node 3 asks for item 7.
        let played = Network::drawn("0 1 2 3").request(1.5, 3, 7).run_scheme::<{new_type}>();
        assert_eq!(played.outcomes(), [Outcome::Source]);
        assert_eq!(played.endings[0].hops, Some(3));
    }}

    #[test]
    fn it_has_the_properties_of_every_scheme() {{
        check_scheme::<{new_type}>();
    }}
}}
"#
    )
}

fn capitalised(word: &str) -> String {
    let (first, rest) = word.split_at(word.len().min(1));
    first.to_uppercase() + rest
}

/// Replaces a name in a line of code, but not in its strings or comments.
fn renamed(line: &str, old: &str, new: &str) -> String {
    let is_in_name = |letter: char| letter.is_alphanumeric() || letter == '_';
    let mut text = String::new();
    for piece in line.split_inclusive(|letter| !is_in_name(letter)) {
        let is_code = text.matches('"').count().is_multiple_of(2) && !text.contains("//");
        if is_code && piece.trim_end_matches(|letter| !is_in_name(letter)) == old {
            text += &piece.replacen(old, new, 1);
        } else {
            text += piece;
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_crate_depends_on_no_folder_that_cargo_clears() {
        let home = tempfile::tempdir().unwrap();
        let of = |folder: &str| {
            let source = home.path().join(folder);
            fs::create_dir_all(source.join("src")).unwrap();
            fs::write(source.join("src/lib.rs"), "").unwrap();
            dependency(&source)
        };
        let notes = home.path().join("git/db/hopsweep-12");
        fs::create_dir_all(&notes).unwrap();
        // As libgit2 writes it, and as git does.
        for line in
            ["0a1b2c3d\t\tfile:///hopsweep\n", "0a1b2c3d\t\tbranch 'main' of file:///hopsweep\n"]
        {
            fs::write(notes.join("FETCH_HEAD"), line).unwrap();
            let expected = r#"{ git = "file:///hopsweep", rev = "0a1b2c3" }"#;
            assert_eq!(of("git/checkouts/hopsweep-12/0a1b2c3"), expected);
        }
        assert_eq!(of("registry/src/index/hopsweep"), format!("{:?}", env!("CARGO_PKG_VERSION")));
        assert!(of("code/hopsweep").starts_with("{ path = "));
    }

    #[test]
    fn a_copy_of_any_scheme_keeps_nothing_of_its_name_or_look() {
        for (scheme, source) in built_in() {
            let text = program("my_own-2", Some(&scheme), source);
            assert!(
                text.contains(
                    "impl Scheme for MyOwn2Scheme {\n    const NAME: &str = \"my_own-2\";"
                )
            );
            assert!(text.contains("struct MyOwn2Scheme") && !text.contains("Look::"), "{text}");
            assert!(text.contains(&scheme.about) && text.contains("type Message"), "{text}");
        }
    }
}
