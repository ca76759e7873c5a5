//! Reads each movement and request file of an experiment once.

use super::problem::{Origin, Problem, Source};
use super::values::{Assignment, Place};
use super::{InputFile, InputFiles};
use crate::scenario::{Extent, Invalid, Setting, Value};
use crate::world::{self, Inputs, LoggedRequest, Trace};
use sha2::{Digest, Sha256};
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::{fs, io, rc::Rc, sync::Arc};

pub struct Movement {
    trace: Arc<Trace>,
    pub extent: Extent,
    file: InputFile,
}

pub struct Requests {
    requests: Arc<Vec<LoggedRequest>>,
    file: InputFile,
}

type Paths = [Option<PathBuf>; 2];

#[derive(Default)]
pub struct Library {
    /// What the file's paths are relative to.
    folder: PathBuf,
    movements: HashMap<PathBuf, Rc<Movement>>,
    requests: HashMap<PathBuf, Rc<Requests>>,
    combined: HashMap<Paths, Arc<InputFiles>>,
    /// A check reads the whole file, so it is not repeated for every point.
    checked: HashSet<(Paths, u32, u32, bool)>,
}

impl Library {
    pub fn new(source: &Source) -> Self {
        let folder = match &source.origin {
            Origin::File(path) => path.parent().map(Path::to_owned),
            _ => None,
        };
        Self { folder: folder.unwrap_or_default(), ..Self::default() }
    }

    pub fn movement(&mut self, set: Option<&Assignment>) -> Result<Option<Rc<Movement>>, Problem> {
        read_once(&mut self.movements, &self.folder, set, |path| {
            let trace = world::trace::read(path).map_err(|error| error.to_string())?;
            let numbers = trace.paths.iter().flat_map(|path| {
                let fixes = path.iter().flat_map(|fix| [fix.time, fix.x, fix.y]);
                std::iter::once(path.len() as f64).chain(fixes)
            });
            let file = describe(path, numbers)?;
            Ok(Movement { extent: trace.extent(), trace: Arc::new(trace), file })
        })
    }

    pub fn requests(&mut self, set: Option<&Assignment>) -> Result<Option<Rc<Requests>>, Problem> {
        read_once(&mut self.requests, &self.folder, set, |path| {
            let requests = world::request_file::read(path).map_err(|error| error.to_string())?;
            let numbers =
                requests.iter().flat_map(|row| [row.time, row.node.into(), row.item.into()]);
            Ok(Requests { file: describe(path, numbers)?, requests: Arc::new(requests) })
        })
    }

    pub fn combine(
        &mut self,
        movement: Option<Rc<Movement>>,
        requests: Option<Rc<Requests>>,
        setting: &Setting,
    ) -> Result<Arc<InputFiles>, Invalid> {
        let files =
            [movement.as_ref().map(|read| &read.file), requests.as_ref().map(|read| &read.file)];
        let paths = files.map(|file| file.map(|file| file.path.clone()));
        let inputs = self.combined.entry(paths.clone()).or_insert_with(|| {
            let content = Inputs {
                trace: movement.as_ref().map(|read| read.trace.clone()),
                requests: requests.as_ref().map(|read| read.requests.clone()),
            };
            Arc::new(InputFiles { content, files: files.into_iter().flatten().cloned().collect() })
        });
        if self.checked.insert((paths, setting.nodes, setting.data.contents, setting.data.server)) {
            inputs.content.check(setting)?;
        }
        Ok(inputs.clone())
    }
}

fn read_once<T>(
    known: &mut HashMap<PathBuf, Rc<T>>,
    folder: &Path,
    set: Option<&Assignment>,
    read: impl FnOnce(&Path) -> Result<T, String>,
) -> Result<Option<Rc<T>>, Problem> {
    let Some(Assignment { key, value: Value::Text(written), place }) = set else { return Ok(None) };
    let from = if matches!(place, Place::Flag(_)) { Path::new("") } else { folder };
    let mut path = from.join(written);
    if !path.exists() && written.contains('\\') {
        // Written on Windows.
        path = from.join(written.replace('\\', "/"));
    }
    if !known.contains_key(&path) {
        let content = read(&path).map_err(|error| place.problem(format!("{key}: {error}")))?;
        known.insert(path.clone(), Rc::new(content));
    }
    Ok(known.get(&path).cloned())
}

fn describe(path: &Path, numbers: impl Iterator<Item = f64>) -> Result<InputFile, String> {
    let mut content = Sha256::new();
    numbers.for_each(|number| content.update(number.to_le_bytes()));
    let mut bytes = Sha256::new();
    // A pipe cannot be read twice.
    if path.is_file() {
        fs::File::open(path)
            .and_then(|mut file| io::copy(&mut file, &mut bytes))
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    }
    Ok(InputFile {
        path: path.to_owned(),
        sha256: format!("{:x}", bytes.finalize()),
        content_digest: content.finalize().into(),
    })
}
