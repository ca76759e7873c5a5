//! The one description of a key: its kind, default and bounds, and what it needs to have an effect.

use super::value::{Kind, Value};
use std::collections::BTreeMap;

/// Declares keys as constants, and lists them as `KEYS` for the parser, `list keys` and the schema.
macro_rules! keys {
    (all outside_world; $($name:ident = $key:expr;)*) => {
        keys! { $($name = $key.outside_world();)* }
    };
    ($($name:ident = $key:expr;)*) => {
        $(pub(crate) const $name: Key = $key;)*
        pub(crate) const KEYS: &[Key] = &[$($name),*];
    };
}
pub(super) use keys;

/// What must hold for a key to affect a run. A key that is named here must have an effect itself.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Need {
    /// That key is one of these words.
    Word(&'static Key, &'static [&'static str]),
    /// That key is more than this.
    Above(&'static Key, f64),
    Given(&'static Key),
    Absent(&'static Key),
    /// The keys that were set pass this test. The first text is the key that decides, and the second says how.
    Holds(fn(&BTreeMap<String, Value>) -> bool, &'static str, &'static str),
    /// The scheme passes this test; the text says how to get such a scheme.
    Scheme(fn(&Uses) -> bool, &'static str),
}

/// The parts of a scenario that its scheme may read, of those that only some schemes do.
#[derive(Clone, Debug)]
pub struct Uses {
    /// Nodes may store copies.
    pub cache: bool,
    /// `cache.policy` decides what is evicted.
    pub policy: bool,
    /// The policies that decide, whether by the scenario's keys or by the scheme's own choice.
    pub evicts_by: Vec<String>,
    pub resources: bool,
    /// Nodes may listen to packets that are meant for others.
    pub overhearing: bool,
    /// Nodes may discard such packets.
    pub discarding: bool,
}

/// An option of a scheme. It becomes the key `scheme.<scheme>.<option>`, which files can set and sweep.
///
/// The default is written as in an experiment file, with its unit:
///
/// ```
/// # use hopsweep_sim::scheme::Key;
/// const WAIT: Key = Key::duration("wait", "20 ms", "How long a node waits for an offer").positive();
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Key {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    /// Empty when the key is unset by default.
    pub(crate) default: &'static str,
    pub(crate) about: &'static str,
    /// The title of a figure's axis, without a unit.
    pub(crate) label: &'static str,
    pub(crate) min: f64,
    pub(crate) max: f64,
    pub(crate) refuses_zero: bool,
    /// All of these. A key that lacks one gets a warning, and is left out of the stored run's key.
    pub(crate) needs: &'static [Need],
    /// Another key, and the word that is the default while that key is given.
    pub(crate) default_with: Option<(&'static str, &'static str)>,
    pub(crate) changes_world: ChangesWorld,
}

/// Whether a key changes the movement and the requests that schemes meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ChangesWorld {
    Yes,
    No,
    /// It decides who is in a class, which matters if the class has a request rate of its own.
    WithOwnRate,
}

macro_rules! constructors {
    ($($(#[$doc:meta])* $function:ident: $kind:ident up to $max:expr;)*) => {$(
        $(#[$doc])*
        pub const fn $function(name: &'static str, default: &'static str, about: &'static str) -> Self {
            Self::new(name, Kind::$kind, default, about).within(0.0, $max)
        }
    )*};
}

impl Key {
    pub(crate) const fn new(
        name: &'static str,
        kind: Kind,
        default: &'static str,
        about: &'static str,
    ) -> Self {
        Self {
            name,
            kind,
            default,
            about,
            label: name,
            min: 0.0,
            max: 1e12,
            refuses_zero: false,
            needs: &[],
            default_with: None,
            changes_world: ChangesWorld::Yes,
        }
    }

    /// The time between two things that repeat, which is at least a millisecond.
    pub(super) const fn period(
        name: &'static str,
        default: &'static str,
        about: &'static str,
    ) -> Self {
        Self::duration(name, default, about).within(1e-3, 1e8)
    }

    pub(super) const fn path(name: &'static str, about: &'static str) -> Self {
        Self::new(name, Kind::Path, "", about)
    }

    /// One of an enum's variants; the first is the default.
    pub(super) const fn one_of<Enum: strum::VariantNames>(
        name: &'static str,
        about: &'static str,
    ) -> Self {
        Self::choice(name, Enum::VARIANTS, about)
    }

    pub(super) const fn without_default(mut self) -> Self {
        self.default = "";
        self
    }

    pub(super) const fn default_with(mut self, key: &'static str, word: &'static str) -> Self {
        self.default_with = Some((key, word));
        self
    }

    pub(super) const fn needs(mut self, needs: &'static [Need]) -> Self {
        self.needs = needs;
        self
    }

    pub(super) const fn outside_world(mut self) -> Self {
        self.changes_world = ChangesWorld::No;
        self
    }

    pub(super) const fn decides_members(mut self) -> Self {
        self.changes_world = ChangesWorld::WithOwnRate;
        self
    }

    constructors! {
        /// A time, read in seconds.
        duration: Duration up to 1e8;
        /// A distance, read in metres.
        length: Length up to 1e7;
        /// A size, read in bytes.
        bytes: Bytes up to 1e9;
        /// Events per second.
        rate: Rate up to 1e6;
        /// A fraction from 0 to 1, also written in percent.
        share: Share up to 1.0;
        /// A whole number.
        count: Count up to 1e9;
        /// A number without a unit.
        number: Number up to 1e9;
        /// `true` or `false`.
        switch: Switch up to 1.0;
    }

    /// One of some words; the first is the default.
    pub const fn choice(
        name: &'static str,
        words: &'static [&'static str],
        about: &'static str,
    ) -> Self {
        Self::new(name, Kind::Choice(words), words[0], about)
    }

    /// Refuses zero.
    #[must_use]
    pub const fn positive(mut self) -> Self {
        self.refuses_zero = true;
        self
    }

    /// Refuses values outside `min..=max`, in the base unit.
    #[must_use]
    pub const fn within(mut self, min: f64, max: f64) -> Self {
        self.min = min;
        self.max = max;
        self
    }

    /// Names the axis of a figure over this key.
    #[must_use]
    pub const fn label(mut self, label: &'static str) -> Self {
        self.label = label;
        self
    }
}
