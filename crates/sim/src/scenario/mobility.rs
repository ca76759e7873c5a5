//! `mobility.*`: the models of movement, and how a movement file is read.

use super::key::{Key, Need, keys};
use super::lists;
use super::settings::{GivenKeys, KeyReader, require};
use super::value::{Kind, Value};
use crate::problem::Problem;
use serde::Serialize;
use strum::{EnumString, VariantNames};

const WALKING: &[Need] = &[Need::Word(&MODEL, &["waypoint", "group"])];
const MOVING: &[Need] = &[Need::Word(&MODEL, &["waypoint", "group", "manhattan", "gauss-markov"])];
const STREETS: &[Need] = &[Need::Word(&MODEL, &["manhattan"])];
const DRIFTING: &[Need] = &[Need::Word(&MODEL, &["gauss-markov"])];
const GROUPS: &[Need] = &[Need::Word(&MODEL, &["group"])];
const FROM_FILE: &[Need] = &[Need::Given(&FILE)];

/// The sets of columns that make a table of positions or of contacts.
const TABLES: &[&str] = &[
    "time id x y",
    "time id lat lon",
    "a b start end",
    "a b time",
    "a b time duration",
    "a b time state",
    "a b start duration",
    "a b end duration",
    "a b start end duration",
    "time x y",
    "time lat lon",
];

fn has_groups(settings: &GivenKeys) -> bool {
    let group = Value::Text("group".to_owned());
    [MODEL.name, "requests.interests"].iter().any(|&name| settings.get(name) == Some(&group))
}

const fn speed(name: &'static str, default: &'static str, about: &'static str) -> Key {
    Key::new(name, Kind::Speed, default, about).within(0.0, 1e4)
}

keys! {
    MODEL = Key::one_of::<Model>("mobility.model", "Mobility model: random waypoint, reference point group mobility (RPGM), no movement, a movement file, Manhattan grid, or Gauss-Markov").label("Mobility")
        .default_with("mobility.file", "trace");
    MIN_SPEED = speed("mobility.min_speed", "1 m/s", "Lowest speed of a node while it moves").label("Minimum speed")
        .needs(MOVING);
    MAX_SPEED = speed("mobility.max_speed", "10 m/s", "Highest speed of a node").positive().label("Maximum speed")
        .needs(MOVING);
    PAUSE = Key::duration("mobility.pause", "10 s", "Mean pause time at a waypoint").label("Pause time")
        .needs(WALKING);
    PAUSE_LAW = Key::one_of::<PauseLaw>("mobility.pause_law", "Distribution of the pause time: uniform between 0 and twice `mobility.pause`, or exactly that").label("Pause law")
        .needs(&[Need::Above(&PAUSE, 0.0)]);
    GROUP_SIZE = Key::count("mobility.group_size", "10", "Nodes in a group, both for RPGM (`group`) and for `requests.interests`").positive().label("Group size")
        .needs(&[Need::Holds(has_groups, MODEL.name, "mobility.model = \"group\" or requests.interests = \"group\"")]);
    GROUP_RADIUS = Key::length("mobility.group_radius", "100 m", "Under RPGM (`group`), how far a member may be from its group's reference point").label("Group radius")
        .needs(GROUPS);
    BLOCK = Key::length("mobility.block", "100 m", "Distance between two streets under `manhattan`, rounded so that whole blocks fill the area").within(1.0, 1e7).label("Block length")
        .needs(STREETS);
    TURNS = Key::share("mobility.turns", "50 %", "Chance to turn at a crossing of four streets under `manhattan`").label("Turns")
        .needs(STREETS);
    STEP = Key::period("mobility.step", "1 s", "Time between two changes of speed and direction under `gauss-markov`").label("RangeStep")
        .needs(DRIFTING);
    MEMORY = Key::share("mobility.memory", "0.75", "The tuning parameter alpha of `gauss-markov`: the correlation of speed and direction from one step to the next").label("Memory")
        .needs(DRIFTING);
    DIRECTION_SD = Key::number("mobility.direction_sd", "45", "Standard deviation of a node's direction under `gauss-markov`, in degrees").within(0.0, 360.0).label("Deviation of the direction")
        .needs(DRIFTING);
    FILE = Key::path("mobility.file", "Mobility trace for the model `trace`: from ns-2's setdest, BonnMotion, The ONE or SUMO, a table of positions, or a contact trace").label("Movement file")
        .needs(&[Need::Word(&MODEL, &["trace"])]);
    FORMAT = Key::one_of::<Format>("mobility.format", "The movement file's format; needed only if it cannot be told from the content").label("Format")
        .without_default().needs(&[Need::Given(&FILE), Need::Absent(&COLUMNS)]);
    COLUMNS = Key::new("mobility.columns", Kind::Columns(TABLES), "", "What each column of a movement file's table is, whatever its header says, such as \"a b - time\". The words are `time id x y lat lon a b start end duration state`, and `-` skips a column").label("Columns")
        .needs(FROM_FILE);
    COORDINATES = Key::one_of::<Coordinates>("mobility.coordinates", "Whether the movement file has metres, which is assumed unless given, or GPS coordinates in either order").label("Coordinates")
        .without_default().needs(FROM_FILE);
    START = Key::duration("mobility.start", "0 s", "The time in the movement file at which the run starts. In a file with dates or Unix times, it counts from the first row or is a Unix time").within(0.0, 1e12).label("Start of the trace")
        .needs(FROM_FILE);
    PRESENCE = Key::one_of::<Presence>("mobility.presence", "Whether a node of the movement file takes part in the whole run, or only from its first sample to its last. The default depends on the format").label("Presence")
        .without_default().default_with("mobility.activity", "traced").needs(FROM_FILE);
    SAMPLE_INTERVAL = Key::period("mobility.sample_interval", "", "In a contact trace with rows `t i j`, the length of the contact that ends at t. The default is 20 s if the times allow it, or else their smallest gap").label("Sample interval")
        .needs(FROM_FILE);
    MAX_GAP = Key::period("mobility.max_gap", "", "A node of the movement file is absent while two of its positions are further apart in time than this").label("Longest gap")
        .needs(FROM_FILE);
    ACTIVITY = Key::path("mobility.activity", "The activity file that SUMO's traceExporter writes with an ns-2 movement file; it says when each vehicle enters and leaves").label("Activity file")
        .needs(&[Need::Word(&PRESENCE, &["traced"])]);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Model {
    Waypoint,
    Group,
    Static,
    Trace,
    Manhattan,
    GaussMarkov,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum PauseLaw {
    Uniform,
    Fixed,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Mobility {
    Static,
    Waypoint(Waypoint),
    Group { reference: Waypoint, size: u32, radius: f64 },
    Trace,
    Manhattan(Manhattan),
    GaussMarkov(GaussMarkov),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Manhattan {
    pub min_speed: f64,
    pub max_speed: f64,
    pub block: f64,
    pub turns: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct GaussMarkov {
    pub min_speed: f64,
    pub max_speed: f64,
    pub step: f64,
    pub memory: f64,
    /// In radians.
    pub direction_sd: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Waypoint {
    pub min_speed: f64,
    pub max_speed: f64,
    pub pause: f64,
    pub fixed_pause: bool,
}

impl Mobility {
    pub(super) fn read(keys: &KeyReader) -> Result<Self, Problem> {
        Ok(match keys.choice(&MODEL) {
            Model::Waypoint => Self::Waypoint(Waypoint::read(keys)?),
            Model::Group => Self::Group {
                reference: Waypoint::read(keys)?,
                size: keys.count(&GROUP_SIZE),
                radius: keys.number(&GROUP_RADIUS),
            },
            Model::Manhattan => {
                let (min_speed, max_speed) = positive_speeds(keys, "the Manhattan model")?;
                Self::Manhattan(Manhattan {
                    min_speed,
                    max_speed,
                    block: keys.number(&BLOCK),
                    turns: keys.number(&TURNS),
                })
            }
            Model::GaussMarkov => {
                let (min_speed, max_speed) = speeds(keys)?;
                Self::GaussMarkov(GaussMarkov {
                    min_speed,
                    max_speed,
                    step: keys.number(&STEP),
                    memory: keys.number(&MEMORY),
                    direction_sd: keys.number(&DIRECTION_SD).to_radians(),
                })
            }
            Model::Static => Self::Static,
            Model::Trace => {
                let fix = "`trace` needs a movement file; set mobility.file";
                require(keys.has(&FILE), &MODEL, fix)?;
                Self::Trace
            }
        })
    }
}

fn speeds(keys: &KeyReader) -> Result<(f64, f64), Problem> {
    let min_speed = keys.number(&MIN_SPEED);
    let max_speed = keys.number(&MAX_SPEED);
    require(min_speed <= max_speed, &MAX_SPEED, "it must be at least mobility.min_speed")
        .map_err(|problem| problem.or_key(MIN_SPEED.name))?;
    Ok((min_speed, max_speed))
}

/// For a model that keeps a speed for a distance, and so spends ever more time on its slowest legs.
fn positive_speeds(keys: &KeyReader, model: &str) -> Result<(f64, f64), Problem> {
    let fix = format!(
        "with a minimum speed of 0, {model} has no stationary state and its mean speed decays \
         to 0; write a positive speed, or mobility.model = \"static\""
    );
    require(keys.number(&MIN_SPEED) > 0.0, &MIN_SPEED, &fix)?;
    speeds(keys)
}

impl Waypoint {
    fn read(keys: &KeyReader) -> Result<Self, Problem> {
        let (min_speed, max_speed) = positive_speeds(keys, "random waypoint")?;
        let fixed_pause = keys.choice::<PauseLaw>(&PAUSE_LAW) == PauseLaw::Fixed;
        Ok(Self { min_speed, max_speed, pause: keys.number(&PAUSE), fixed_pause })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Format {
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
    /// SUMO's floating car data.
    Fcd,
    /// The ONE's connection events.
    Conn,
    #[strum(serialize = "id-id-start-end")]
    Spans,
    #[strum(serialize = "time-id-id")]
    Sightings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Coordinates {
    Metres,
    LonLat,
    LatLon,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Presence {
    Always,
    Traced,
}

/// How to read a movement file. A run depends on what comes of that, and not on these.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TraceOptions {
    pub format: Option<Format>,
    pub columns: Option<Vec<&'static str>>,
    pub max_gap: Option<f64>,
    pub coordinates: Option<Coordinates>,
    pub start: f64,
    pub presence: Option<Presence>,
    pub sample_interval: Option<f64>,
}

impl TraceOptions {
    pub(super) fn read(keys: &KeyReader) -> Self {
        Self {
            format: keys.optional_choice(&FORMAT),
            columns: keys.word(&COLUMNS).and_then(|words| lists::columns(TABLES, words).ok()),
            max_gap: keys.optional(&MAX_GAP),
            coordinates: keys.optional_choice(&COORDINATES),
            start: keys.number(&START),
            presence: keys.optional_choice(&PRESENCE),
            sample_interval: keys.optional(&SAMPLE_INTERVAL),
        }
    }
}
