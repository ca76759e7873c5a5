//! The files of `experiments/`, compiled in.

use super::source::{Origin, Source};
use crate::Error;
use crate::problem::unknown;

macro_rules! files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../experiments/", $name, ".toml")))),*] };
}

const FILES: [(&str, &str); 9] = files!(
    "group-caching",
    "neighbor-group",
    "tcca",
    "overhearing",
    "hop-streaming",
    "yin-cao",
    "roadside",
    "stations",
    "arena"
);

impl Source {
    pub(crate) fn all_built_in() -> impl Iterator<Item = Self> {
        let source = |(name, text): (&str, &str)| Self {
            name: name.to_owned(),
            origin: Origin::BuiltIn,
            text: text.to_owned(),
        };
        FILES.into_iter().map(source)
    }

    pub(crate) fn built_in(name: &str) -> Result<Self, Error> {
        Self::all_built_in()
            .find(|source| source.name.eq_ignore_ascii_case(name.trim_end_matches(".toml")))
            .ok_or_else(|| Error::input(unknown("experiment", name, FILES.map(|file| file.0))))
    }
}
