//! The finished runs of one results folder.
//!
//! Each process appends to a file of its own, `CALL-WRITER.open`, so none needs a lock that a shared
//! file system might not honour. A closed file is `CALL-WRITER.LENGTH.runs`, which shows any cut.
//! Nothing tells a killed writer from a slow one on another machine, so only its writer removes an open file.

use super::call::Call;
use super::key::{Job, RunKey};
use super::record::{self, StoredRun};
use super::staging::{sync_folder, unique_word};
use crate::Error;
use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub(super) const FOLDER: &str = "store";

pub(super) type StoredRuns = HashMap<RunKey, StoredRun>;

pub(super) struct Store {
    folder: PathBuf,
    pub call: String,
    /// Passes over what other calls stored.
    pub fresh: bool,
    wanted: HashSet<RunKey>,
    /// By file name without its endings.
    bytes_read: HashMap<String, u64>,
    pub results: StoredRuns,
}

impl Store {
    /// Holds the `wanted` runs once [`Self::refresh`] has read them.
    pub(super) fn new(results_folder: &Path, wanted: HashSet<RunKey>, call: Call) -> Self {
        let folder = results_folder.join(FOLDER);
        // With all its digits, a later call's name sorts later.
        Self {
            folder,
            call: format!("{:020}", call.number),
            fresh: call.fresh,
            wanted,
            bytes_read: HashMap::new(),
            results: StoredRuns::new(),
        }
    }

    /// Reads what is new, and returns the files in which it met damage.
    pub(super) fn refresh(&mut self) -> Result<Vec<PathBuf>, Error> {
        let mut damaged = Vec::new();
        loop {
            let mut complete = true;
            for path in self.files()? {
                match self.read(&path) {
                    Ok(FileState::Whole) => {}
                    Ok(FileState::Newer(version)) => {
                        return Err(newer(&path, version.into(), record::FORMAT.into()));
                    }
                    // Its writer has just closed it under another name.
                    Err(error) if error.kind() == io::ErrorKind::NotFound && !path.is_symlink() => {
                        complete = false
                    }
                    Ok(FileState::Damaged) | Err(_) => damaged.push(path),
                }
            }
            if complete {
                return Ok(damaged);
            }
        }
    }

    /// Oldest first, so that a run simulated again replaces the earlier one.
    fn files(&self) -> Result<Vec<PathBuf>, Error> {
        if !self.folder.is_dir() {
            return Ok(Vec::new());
        }
        let entries = fs::read_dir(&self.folder).map_err(|error| {
            Error::failed(format!("cannot read {}: {error}", self.folder.display()))
        })?;
        let mut files: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
        files.retain(|path| holds_runs(path));
        files.sort();
        Ok(files)
    }

    fn read(&mut self, path: &Path) -> io::Result<FileState> {
        let offset = self.bytes_read.entry(identity(path)).or_default();
        let closed_at = closed_length(path);
        if closed_at == Some(*offset) {
            return Ok(FileState::Whole);
        }
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start(*offset))?;
        let counts = !self.fresh || identity(path).starts_with(&self.call);
        let mut good = 0;
        let mut end = 0;
        let mut version = record::FORMAT;
        let length = record::scan(file, |record| {
            good += record.bytes.len();
            end = record.end;
            version = version.max(record.version);
            let is_wanted = counts && record.key().is_some_and(|key| self.wanted.contains(&key));
            if is_wanted && version == record::FORMAT {
                self.results.extend(record.decode());
            }
            Ok(())
        })?;
        if version > record::FORMAT {
            return Ok(FileState::Newer(version));
        }
        *offset += end as u64;
        let is_whole = match closed_at {
            Some(closed_at) => good == length && closed_at == *offset,
            // Its last record may be half written.
            None => good == end || reported(path).exists(),
        };
        Ok(if is_whole { FileState::Whole } else { FileState::Damaged })
    }

    /// Sees to it that damage is reported only once. A closed file's good records move to a new one.
    pub(super) fn repair(&self, damaged: &Path) -> io::Result<()> {
        if closed_length(damaged).is_none() {
            return File::create(reported(damaged)).map(drop);
        }
        let file = File::open(damaged)?;
        let name = identity(damaged);
        let mut writer = Writer::create(&self.folder, name.split('-').next().unwrap_or(""))?;
        record::scan(file, |record| writer.write(record.bytes))?;
        writer.file.sync_data()?;
        sync_folder(&self.folder);
        fs::remove_file(damaged)
    }

    pub(super) fn missing(&self, jobs: &[Job]) -> Vec<Job> {
        jobs.iter().filter(|job| !self.results.contains_key(&job.key)).copied().collect()
    }

    pub(super) fn writer(&self) -> Result<Writer, Error> {
        Writer::create(&self.folder, &self.call)
            .map_err(|error| Error::unwritable(&self.folder, error))
    }
}

enum FileState {
    Whole,
    Damaged,
    Newer(u16),
}

pub(super) fn newer(path: &Path, found: u64, known: u64) -> Error {
    Error::input(format!(
        "{} has format version {found}, from a newer hopsweep, and this one reads up to {known}; \
         upgrade, or choose another folder with --out",
        path.display()
    ))
}

pub(super) fn holds_runs(path: &Path) -> bool {
    // Some systems leave `._NAME` beside each file that they copy.
    path.extension().is_some_and(|end| end == "open" || end == "runs") && !identity(path).is_empty()
}

fn identity(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.split('.').next().unwrap_or("").to_owned()
}

fn reported(open: &Path) -> PathBuf {
    open.with_extension("damaged")
}

fn closed_length(path: &Path) -> Option<u64> {
    path.file_name()?.to_str()?.strip_suffix(".runs")?.rsplit_once('.')?.1.parse().ok()
}

/// Closes its file when dropped.
pub(super) struct Writer {
    file: File,
    path: PathBuf,
    length: u64,
    synced: Instant,
}

impl Writer {
    fn create(folder: &Path, call: &str) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let path = folder.join(format!("{call}-{}.open", unique_word()));
        let file = File::create_new(&path)?;
        sync_folder(folder);
        Ok(Self { file, path, length: 0, synced: Instant::now() })
    }

    pub(super) fn append(&mut self, key: RunKey, finished: &StoredRun) -> Result<(), Error> {
        self.write(&record::encode(key, finished))
            .map_err(|error| Error::unwritable(&self.path, error))
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let Err(error) = self.file.write_all(bytes) {
            self.file.set_len(self.length)?;
            self.file.seek(SeekFrom::Start(self.length))?;
            return Err(error);
        }
        self.length += bytes.len() as u64;
        // A killed process loses nothing; this bounds what a power cut loses.
        if self.synced.elapsed() > Duration::from_secs(5) {
            self.file.sync_data()?;
            self.synced = Instant::now();
        }
        Ok(())
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        // If any of this fails the file stays open, which readers accept.
        if self.length == 0 {
            fs::remove_file(&self.path).ok();
        } else if self.file.sync_data().is_ok() {
            fs::rename(&self.path, self.path.with_extension(format!("{}.runs", self.length))).ok();
            sync_folder(self.path.parent().unwrap_or(&self.path));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::record::tests::{encoded, of_a_later_release, sample};
    use super::*;

    fn store(folder: &Path, fresh: bool) -> Store {
        Store::new(folder, (0..3).map(|seed| sample(seed).0).collect(), Call::new(fresh))
    }

    fn write(store: &Store, seeds: std::ops::Range<u64>) -> Writer {
        let mut writer = store.writer().unwrap();
        seeds.map(sample).for_each(|(key, finished)| writer.append(key, &finished).unwrap());
        writer
    }

    #[test]
    fn a_cut_between_two_records_is_noticed_and_repaired() {
        for kept in 0..3 {
            let folder = tempfile::tempdir().unwrap();
            let mut first = store(folder.path(), false);
            write(&first, 0..3);
            let path = first.files().unwrap().remove(0);
            fs::write(&path, (0..kept).flat_map(encoded).collect::<Vec<_>>()).unwrap();
            assert_eq!(first.refresh().unwrap(), std::slice::from_ref(&path));
            first.repair(&path).unwrap();

            let mut second = store(folder.path(), false);
            assert!(second.refresh().unwrap().is_empty());
            assert_eq!(second.results.len() as u64, kept);
        }
    }

    #[test]
    fn a_reader_follows_a_writer_and_waits_for_its_torn_record() {
        let folder = tempfile::tempdir().unwrap();
        let mut reader = store(folder.path(), false);
        let mut writer = write(&reader, 0..2);
        writer.write(&encoded(2)[..100]).unwrap();
        assert!(reader.refresh().unwrap().is_empty());
        assert_eq!(reader.results.len(), 2);
        writer.write(&encoded(2)[100..]).unwrap();
        drop(writer);
        assert!(reader.refresh().unwrap().is_empty());
        assert_eq!(reader.results.len(), 3);
    }

    #[test]
    fn a_live_writers_file_outlasts_a_repair() {
        let folder = tempfile::tempdir().unwrap();
        let mut rival = store(folder.path(), false);
        let mut writer = write(&rival, 0..1);
        // As a network file system may show a block that has not arrived yet.
        writer.write(&[0; 50]).unwrap();
        writer.write(&encoded(1)).unwrap();
        assert_eq!(rival.refresh().unwrap(), std::slice::from_ref(&writer.path));
        rival.repair(&writer.path).unwrap();
        writer.write(&encoded(2)).unwrap();

        let mut later = store(folder.path(), false);
        assert!(later.refresh().unwrap().is_empty());
        assert_eq!(later.results.len(), 3);
    }

    #[test]
    fn a_fresh_call_sees_only_its_own_runs_and_they_replace_the_old() {
        let folder = tempfile::tempdir().unwrap();
        write(&store(folder.path(), false), 0..3);
        let mut fresh = store(folder.path(), true);
        let (key, old) = sample(0);
        fresh.writer().unwrap().append(key, &StoredRun { seconds: 9.0, ..old }).unwrap();
        fresh.refresh().unwrap();
        assert_eq!(fresh.results.len(), 1);

        let mut later = store(folder.path(), false);
        later.refresh().unwrap();
        assert_eq!((later.results.len(), later.results[&key].seconds), (3, 9.0));
    }

    #[test]
    fn runs_at_other_seeds_are_not_held() {
        let folder = tempfile::tempdir().unwrap();
        let mut reader = store(folder.path(), false);
        write(&reader, 0..50);
        assert!(reader.refresh().unwrap().is_empty());
        assert_eq!(reader.results.len(), 3);
    }

    #[test]
    fn a_newer_format_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let mut reader = store(folder.path(), false);
        write(&reader, 0..1).write(&of_a_later_release()).unwrap();
        let error = reader.refresh().unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains("format version 2"), "{error}");
    }

    #[test]
    fn a_store_of_format_1_is_read() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1/pair");
        let file = store(&folder, false).files().unwrap().remove(0);
        let bytes = fs::read(file).unwrap();
        let mut stored: Vec<String> = record::records(&bytes)
            .map(|record| record.decode().unwrap())
            .map(|(key, run)| {
                format!("{},{},{}", key.seed, run.metrics.values[0], run.metrics.values[1])
            })
            .collect();
        let table = fs::read_to_string(folder.join("runs.csv")).unwrap();
        let columns = |row: &str| row.split(',').skip(2).take(3).collect::<Vec<_>>().join(",");
        let mut rows: Vec<String> = table.lines().skip(1).map(columns).collect();
        stored.sort();
        rows.sort();
        assert_eq!((stored.len(), stored), (6, rows));
    }
}
