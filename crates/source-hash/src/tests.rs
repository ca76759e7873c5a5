use super::*;

const SOURCE: [(&str, &str); 10] = [
    ("sim/lib.rs", "mod sim;"),
    ("sim/look.rs", "fn draw() {}"),
    (
        "sim/sim/mod.rs",
        "#[cfg(test)]\nmod checks;\nfn step() {}\n\n#[cfg(test)]\nmod tests {\n    fn a() {\n    }\n}\nfn late() {}\n",
    ),
    ("sim/sim/checks.rs", "fn check() {}"),
    (
        "schemes/lib.rs",
        "mod one;\nmod two_b;\nmod three;\nfn all() {\n    Entry::of::<one::One>(),\n}",
    ),
    (
        "schemes/parts/mod.rs",
        "//! Parts.\n/// A part.\nfn part() { key(\"wait\", \"20 ms\", \"How long it waits\") } // Why.",
    ),
    ("schemes/one.rs", "const NAME: &str = \"one\";"),
    ("schemes/two_b.rs", "use super::{\n    one,\n};\nconst NAME: &str = \"two-b\";"),
    ("schemes/three/mod.rs", "// Unlike one::One.\nconst NAME: &str = \"three\";"),
    ("schemes/three/credit.rs", "fn credit() {}"),
];

fn write(path: &Path, content: impl AsRef<[u8]>) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, content).unwrap();
}

/// Which hashes differ after one file of [`SOURCE`] has had a text replaced, or has been added.
fn changed_by(file: &str, old: &str, new: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    for (name, code) in SOURCE {
        write(&path(name), code);
    }
    let hashes = || (of_simulator(&path("sim")).unwrap(), of_schemes(&path("schemes")).unwrap());
    let (simulator, before) = hashes();
    let code = fs::read_to_string(path(file)).unwrap_or_default();
    assert!(code.contains(old));
    write(&path(file), code.replacen(old, new, 1));
    let (edited, after) = hashes();
    if edited != simulator || after.shared != before.shared {
        return "all".to_owned();
    }
    let changed = before.schemes.iter().filter(|&(name, hash)| after.schemes[name] != *hash);
    changed.map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(" ")
}

#[test]
fn an_edit_discards_the_runs_of_the_schemes_that_it_can_reach() {
    for (file, old, new, expected) in [
        ("schemes/one.rs", ";", "; fn a() {}", "one two-b"),
        ("schemes/two_b.rs", "const", "pub const", "two-b"),
        ("schemes/three/credit.rs", "credit", "debit", "three"),
        ("schemes/parts/mod.rs", "fn part", "fn piece", "all"),
        ("schemes/parts/mod.rs", "20 ms", "30 ms", "all"),
        ("schemes/parts/mod.rs", "\"wait\"", "\"pause\"", "all"),
        ("sim/sim/mod.rs", "step", "stride", "all"),
        ("sim/sim/mod.rs", "late", "later", "all"),
        ("sim/network/mod.rs", "", "fn moved_here() {}", "all"),
        ("sim/sim/mod.rs", "fn a()", "fn b()", ""),
        ("sim/sim/mod.rs", "\n", "\r\n", ""),
        ("sim/sim/checks.rs", "check", "verify", ""),
        ("sim/look.rs", "draw", "paint", ""),
        ("schemes/four.rs", "", "const NAME: &str = \"four\";", ""),
        ("schemes/lib.rs", "}", "    Entry::of::<three::Three>(),\n}", ""),
    ] {
        assert_eq!(changed_by(file, old, new), expected, "{file}: {new}");
    }
}

#[test]
fn a_reworded_comment_or_help_text_keeps_the_runs() {
    for (old, new) in [
        ("Parts.", "Pieces.\n//! More."),
        ("/// A part.\n", ""),
        ("Why.", "Because."),
        (" \"How long it waits\")", "\n    \"The time for which it waits\",\n)"),
    ] {
        assert_eq!(changed_by("schemes/parts/mod.rs", old, new), "", "{new}");
    }
}

#[cfg(unix)]
#[test]
fn the_litter_of_editors_and_file_systems_is_no_source() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    write(&path("sim/mod.rs"), "fn step() {}");
    let before = of_simulator(folder.path()).unwrap();
    write(&path("sim/._mod.rs"), b"\x00\x05\x16\x07\xff\xfe");
    std::os::unix::fs::symlink("user@host.123", path("sim/.#mod.rs")).unwrap();
    assert_eq!(of_simulator(folder.path()).unwrap(), before);
}

#[test]
fn the_libraries_versions_are_those_that_the_simulator_depends_on() {
    let package =
        |name, version| format!("[[package]]\nname = \"{name}\"\nversion = \"{version}\"\n");
    let lock = package("hopsweep-sim", "0.1.0")
        + "dependencies = [\n \"libm\",\n \"rand_chacha 0.10.0\",\n]\n"
        + &[
            package("libm", "0.2.9"),
            package("rand_chacha", "0.9.0"),
            package("rand_chacha", "0.10.0"),
        ]
        .concat();
    let names = ["libm", "rand_chacha"];
    assert_eq!(locked_versions(&lock, &names).unwrap(), "libm 0.2.9, rand_chacha 0.10.0");
    assert_eq!(locked_versions(&lock.replace("hopsweep", "other"), &names), None);
}
