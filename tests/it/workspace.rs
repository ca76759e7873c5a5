//! A temporary folder in which a test runs the program as a user would.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

/// A row of a CSV file, by column name.
pub type Row = BTreeMap<String, String>;

pub fn rows(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// Eight runs of a few milliseconds each.
pub const SMALL: &str = "\
seeds = 2
time.duration = '40 s'
network = { nodes = 12, width = 300, height = 200 }
data.items = 30

[sweep.sizes]
scheme.name = ['simple', 'lce']
cache.size = ['20 kB', '50 kB']
";

pub struct Workspace(tempfile::TempDir);

pub struct Call {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Call {
    pub fn of(command: &mut Command) -> Self {
        Self::end_of(start(command))
    }

    pub fn end_of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    /// On either stream.
    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        let all = format!("{}{}", self.stdout, self.stderr);
        assert!(all.contains(words), "expected {words:?} in:\n{all}");
        self
    }
}

pub fn start(command: &mut Command) -> Child {
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[cfg(unix)]
#[track_caller]
pub fn wait_until(mut holds: impl FnMut() -> bool) {
    use std::time::{Duration, Instant};
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(120), "it never happened");
        std::thread::sleep(Duration::from_millis(1));
    }
}

impl Workspace {
    /// With the experiment as `e.toml`.
    pub fn with(experiment: &str) -> Self {
        let workspace = Self(tempfile::tempdir().unwrap());
        workspace.write("e.toml", experiment);
        workspace
    }

    /// With a copy of a folder of `tests/fixtures`.
    pub fn with_fixture(name: &str) -> Self {
        let workspace = Self(tempfile::tempdir().unwrap());
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name);
        let mut pending = vec![root.clone()];
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            } else {
                let name = path.strip_prefix(&root).unwrap().to_str().unwrap();
                workspace.write(name, fs::read(&path).unwrap());
            }
        }
        workspace
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect(name)
    }

    /// The arguments are split at spaces.
    pub fn command_of(&self, program: impl AsRef<Path>, arguments: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        self.command_of(env!("CARGO_BIN_EXE_hopsweep"), arguments)
    }

    pub fn call(&self, arguments: &str) -> Call {
        Call::of(&mut self.command(arguments))
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Call {
        self.call(arguments).exits(0)
    }

    /// The rows of a CSV file, by column name.
    #[track_caller]
    pub fn rows(&self, name: &str) -> Vec<Row> {
        rows(&self.read(name))
    }

    /// The files of a results folder that must be the same however they were made.
    pub fn results(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let root = self.path(folder);
        let files =
            [root.clone(), root.join("figures")].into_iter().flat_map(fs::read_dir).flatten();
        let files = files.map(|entry| entry.unwrap().path());
        let files = files.filter(|path| path.is_file() && !path.ends_with("manifest.json"));
        let read = |path: PathBuf| {
            (path.strip_prefix(&root).unwrap().to_owned(), fs::read(&path).unwrap())
        };
        let results: BTreeMap<_, _> = files.map(read).collect();
        assert!(results.contains_key(Path::new("runs.csv")), "no results in {folder}");
        results
    }

    #[track_caller]
    pub fn assert_same_results(&self, first: &str, second: &str) {
        let (first, second) = (self.results(first), self.results(second));
        assert_eq!(Vec::from_iter(first.keys()), Vec::from_iter(second.keys()));
        for (path, bytes) in first {
            assert!(bytes == second[&path], "{} differs", path.display());
        }
    }

    /// The files of a results folder's store that hold runs.
    pub fn stored(&self, folder: &str) -> Vec<PathBuf> {
        let files = fs::read_dir(self.path(folder).join("store")).into_iter().flatten().flatten();
        let files = files.filter(|entry| entry.metadata().is_ok_and(|file| file.len() > 0));
        files.map(|entry| entry.path()).collect()
    }
}
