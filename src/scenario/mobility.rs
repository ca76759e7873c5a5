//! `mobility.*`: the models of movement, and how a movement file is read.

use super::key::{Key, Need, keys};
use super::settings::{Reader, require};
use super::value::Kind;
use crate::problem::Problem;
use serde::Serialize;
use strum::{EnumString, VariantNames};

const WALKING: &[Need] = &[Need::Word(&MODEL, &["waypoint", "group"])];
const GROUPS: &[Need] = &[Need::Word(&MODEL, &["group"])];
const FROM_FILE: &[Need] = &[Need::Given(&FILE)];

const fn speed(name: &'static str, default: &'static str, about: &'static str) -> Key {
    Key::new(name, Kind::Speed, default, about).within(0.0, 1e4)
}

keys! {
    MODEL = Key::one_of::<Model>("mobility.model", "How nodes move").label("Mobility")
        .default_with("mobility.file", "trace");
    MIN_SPEED = speed("mobility.min_speed", "1 m/s", "Lowest speed of a leg").label("Minimum speed")
        .needs(WALKING);
    MAX_SPEED = speed("mobility.max_speed", "10 m/s", "Highest speed of a leg").positive().label("Maximum speed")
        .needs(WALKING);
    PAUSE = Key::duration("mobility.pause", "10 s", "Mean pause between two legs").label("Pause time")
        .needs(WALKING);
    PAUSE_LAW = Key::one_of::<PauseLaw>("mobility.pause_law", "Pauses are uniform on 0 to twice the mean, or fixed").label("Pause law")
        .needs(&[Need::Above(&PAUSE, 0.0)]);
    GROUP_SIZE = Key::count("mobility.group_size", "10", "Nodes that move together under `group`").positive().label("Group size")
        .needs(GROUPS);
    GROUP_RADIUS = Key::length("mobility.group_radius", "100 m", "How far a member strays from its group's reference point").label("Group radius")
        .needs(GROUPS);
    FILE = Key::path("mobility.file", "Movement file for `trace`: ns-2, BonnMotion, The ONE or a table").label("Movement file")
        .needs(&[Need::Word(&MODEL, &["trace"])]);
    FORMAT = Key::one_of::<Format>("mobility.format", "The movement file's format, where its content leaves a doubt").label("Format")
        .without_default().needs(FROM_FILE);
    COORDINATES = Key::one_of::<Coordinates>("mobility.coordinates", "What the movement file's x and y are; metres unless given").label("Coordinates")
        .without_default().needs(FROM_FILE);
    START = Key::duration("mobility.start", "0 s", "The time in the movement file at which the run starts").within(0.0, 1e12).label("Start of the trace")
        .needs(FROM_FILE);
    PRESENCE = Key::one_of::<Presence>("mobility.presence", "Whether a node of the movement file is there all the time, or only from its first sample to its last; by the format unless given").label("Presence")
        .without_default().default_with("mobility.activity", "traced").needs(FROM_FILE);
    ACTIVITY = Key::path("mobility.activity", "SUMO's activity file: when each node of an ns-2 file is there").label("Activity file")
        .needs(&[Need::Word(&PRESENCE, &["traced"])]);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Model {
    Waypoint,
    Group,
    Static,
    Trace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum PauseLaw {
    Uniform,
    Fixed,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) enum Mobility {
    Static,
    Waypoint(Waypoint),
    Group { reference: Waypoint, size: u32, radius: f64 },
    Trace,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Waypoint {
    pub min_speed: f64,
    pub max_speed: f64,
    pub pause: f64,
    pub fixed_pause: bool,
}

impl Mobility {
    pub(super) fn read(keys: &Reader) -> Result<Self, Problem> {
        Ok(match keys.choice(&MODEL) {
            Model::Waypoint => Self::Waypoint(Waypoint::read(keys)?),
            Model::Group => Self::Group {
                reference: Waypoint::read(keys)?,
                size: keys.count(&GROUP_SIZE),
                radius: keys.number(&GROUP_RADIUS),
            },
            Model::Static => Self::Static,
            Model::Trace => {
                let fix = "`trace` needs a movement file; set mobility.file";
                require(keys.has(&FILE), &MODEL, fix)?;
                Self::Trace
            }
        })
    }
}

impl Waypoint {
    fn read(keys: &Reader) -> Result<Self, Problem> {
        let min_speed = keys.number(&MIN_SPEED);
        let max_speed = keys.number(&MAX_SPEED);
        require(
            min_speed > 0.0,
            &MIN_SPEED,
            "with a minimum speed of 0, random waypoint has no stationary state and its mean speed decays \
             to 0; write a positive speed, or mobility.model = \"static\"",
        )?;
        require(min_speed <= max_speed, &MAX_SPEED, "it must be at least mobility.min_speed")?;
        let fixed_pause = keys.choice::<PauseLaw>(&PAUSE_LAW) == PauseLaw::Fixed;
        Ok(Self { min_speed, max_speed, pause: keys.number(&PAUSE), fixed_pause })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Format {
    #[strum(serialize = "ns-2")]
    Ns2,
    #[strum(serialize = "bonnmotion")]
    BonnMotion,
    One,
    /// With a header that names its columns.
    Table,
    #[strum(serialize = "time-id-x-y")]
    TimeFirst,
    #[strum(serialize = "id-time-x-y")]
    IdFirst,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Coordinates {
    Metres,
    LonLat,
    LatLon,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Presence {
    Always,
    Traced,
}

/// How to read a movement file. A run depends on what comes of that, and not on these.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct TraceOptions {
    pub format: Option<Format>,
    pub coordinates: Option<Coordinates>,
    pub start: f64,
    pub presence: Option<Presence>,
}

impl TraceOptions {
    pub(super) fn read(keys: &Reader) -> Self {
        Self {
            format: keys.optional_choice(&FORMAT),
            coordinates: keys.optional_choice(&COORDINATES),
            start: keys.number(&START),
            presence: keys.optional_choice(&PRESENCE),
        }
    }
}

/// What a movement file says about the network.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub nodes: u32,
    pub width: f64,
    pub height: f64,
}
