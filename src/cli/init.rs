//! `init`.

use super::terminal;
use crate::{Error, experiment::Source, shell};
use std::fs;
use std::io::{ErrorKind, Write};

pub(super) const STARTER_FILE: &str = "experiment.toml";
const STARTER: &str = include_str!("starter.toml");

pub(super) fn run(name: &str) -> Result<(), Error> {
    let (path, text) = match Source::built_in(name) {
        Ok(source) => (source.label(), source.text),
        Err(_) if name.ends_with(".toml") => (name.to_owned(), STARTER.to_owned()),
        Err(error) => {
            let starter = shell::own_command(["init".to_owned(), format!("{name}.toml")]);
            return Err(Error::input(format!(
                "{error}\nFor a starter file of that name: {starter}"
            )));
        }
    };
    let unwritable = |error| Error::failed(format!("cannot write {path}: {error}"));
    let mut file = fs::File::create_new(&path).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => Error::input(format!(
            "{path} exists already and stays as it is; move it, or give another FILE.toml"
        )),
        _ => unwritable(error),
    })?;
    if let Err(error) = file.write_all(text.as_bytes()) {
        fs::remove_file(&path).ok();
        return Err(unwritable(error));
    }
    terminal::print(&format!(
        "Wrote {path}. Next: {}\n",
        shell::own_command(["run".to_owned(), path.clone()])
    ));
    Ok(())
}
