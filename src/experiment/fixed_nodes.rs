//! Warns of fixed nodes that no other node ever comes near, as when `at` is in other coordinates than meant.

use crate::scenario::{Class, Members, Mobility, Placing, Setting, Shadowing};
use crate::world::{Fix, Inputs, Trace, World};
use std::collections::{BTreeMap, HashSet};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

#[derive(Default)]
pub(super) struct FixedNodes {
    checked: HashSet<Layout>,
    /// By class, that of the first point with such nodes.
    pub warnings: BTreeMap<String, String>,
}

/// Points that agree in this are checked once.
#[derive(PartialEq)]
struct Layout {
    trace: Option<*const Trace>,
    start: f64,
    duration: f64,
    network_nodes: u32,
    width: f64,
    height: f64,
    range: f64,
    classes: Vec<Class>,
}

impl Layout {
    fn of(setting: &Setting, inputs: &Inputs) -> Self {
        Self {
            trace: inputs.trace.as_ref().map(Arc::as_ptr),
            start: inputs.start,
            duration: setting.duration,
            network_nodes: setting.network_nodes,
            width: setting.width,
            height: setting.height,
            range: setting.range,
            classes: setting.classes.clone(),
        }
    }
}

/// No key accepts NaN.
impl Eq for Layout {}

impl Hash for Layout {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.trace, self.network_nodes).hash(hasher);
        let mut numbers = vec![self.start, self.duration, self.width, self.height, self.range];
        for class in &self.classes {
            class.size().hash(hasher);
            numbers.extend([class.range, class.backhaul, class.rate].into_iter().flatten());
            if let Members::At(places) = &class.members {
                numbers.extend(places.iter().flat_map(|&(x, y)| [x, y]));
            }
        }
        for number in numbers {
            // The sum makes 0 of -0, which equals it.
            (number + 0.0).to_bits().hash(hasher);
        }
    }
}

#[derive(Clone, Copy)]
struct Station {
    class: usize,
    x: f64,
    y: f64,
    reach: f64,
}

impl FixedNodes {
    pub(super) fn at_point(&mut self, setting: &Setting, inputs: &Inputs) {
        if setting.classes.is_empty()
            || setting.follows_contacts
            || !self.checked.insert(Layout::of(setting, inputs))
        {
            return;
        }
        let mut lonely = stations(setting);
        lonely.sort_by(|a, b| a.x.total_cmp(&b.x));
        let mut reached = match &inputs.trace {
            Some(trace) if setting.mobility == Mobility::Trace => {
                take_near_paths(&mut lonely, trace, inputs.start, setting)
            }
            _ => lonely.extract_if(.., |station| reaches_area(station, setting)).collect(),
        };
        // A fixed node that hears one which others reach is a relay.
        while let Some(Station { x, y, .. }) = reached.pop() {
            let here = Fix { time: 0.0, x, y };
            visit(&mut lonely, here, here, setting.longest_link(), &mut reached);
        }
        for station in &lonely {
            let name = &setting.classes[station.class].name;
            self.warnings.entry(name.clone()).or_insert_with(|| warning(setting, station, &lonely));
        }
    }
}

fn reaches_area(station: &Station, setting: &Setting) -> bool {
    let across = station.x - station.x.clamp(0.0, setting.width);
    let up = station.y - station.y.clamp(0.0, setting.height);
    libm::hypot(across, up) <= station.reach
}

/// Takes the stations out of `lonely` that a node of the trace passes during the run.
fn take_near_paths(
    lonely: &mut Vec<Station>,
    trace: &Trace,
    start: f64,
    setting: &Setting,
) -> Vec<Station> {
    let mut reached = Vec::new();
    for node in 0..setting.network_nodes as usize {
        let mut last = None;
        for mut to in trace.path_from(node, start) {
            let from: Fix = last.replace(to).unwrap_or(to);
            if to.time > setting.duration && from.time < setting.duration {
                to = from.towards(to, setting.duration);
            }
            visit(lonely, from, to, setting.longest_link(), &mut reached);
            if to.time >= setting.duration || lonely.is_empty() {
                break;
            }
        }
    }
    reached
}

/// Those with a radio, and with the same place at every seed.
fn stations(setting: &Setting) -> Vec<Station> {
    let world = World::new(setting, &Inputs::default(), 0);
    let stretch = setting.shadowing.map_or(1.0, |law| law.stretch(Shadowing::CUT));
    let mut stations = Vec::new();
    for (index, class) in setting.classes.iter().enumerate() {
        let is_drawn =
            matches!(class.members, Members::Added { placing: Some(Placing::Random), .. });
        let reach = stretch * class.range.unwrap_or(setting.range + 2.0 * setting.range_sd);
        if reach > 0.0 && !is_drawn {
            let places = world.added(class).filter_map(|(place, _)| place);
            stations.extend(places.map(|(x, y)| Station { class: index, x, y, reach }));
        }
    }
    stations
}

/// Moves the stations near a leg from `lonely`, which is sorted by x, to `reached`.
fn visit(lonely: &mut Vec<Station>, from: Fix, to: Fix, longest: f64, reached: &mut Vec<Station>) {
    let first = lonely.partition_point(|station| station.x < from.x.min(to.x) - longest);
    let end = lonely.partition_point(|station| station.x <= from.x.max(to.x) + longest);
    let across = to.x - from.x;
    let up = to.y - from.y;
    reached.extend(lonely.extract_if(first..end, |station| {
        let x = station.x - from.x;
        let y = station.y - from.y;
        let nearest =
            ((x * across + y * up) / (across * across + up * up).max(1e-12)).clamp(0.0, 1.0);
        libm::hypot(x - nearest * across, y - nearest * up) <= station.reach
    }));
}

fn warning(setting: &Setting, station: &Station, lonely: &[Station]) -> String {
    let class = &setting.classes[station.class];
    let count = lonely.iter().filter(|other| other.class == station.class).count();
    let width = setting.width;
    let height = setting.height;
    let is_inside = (0.0..=width).contains(&station.x) && (0.0..=height).contains(&station.y);
    let fix = match (&class.members, setting.mobility) {
        (Members::At(_), Mobility::Trace) => {
            "if `at` is in the movement file's own coordinates, set coordinates = \"file\""
        }
        (Members::At(_), _) => "move it",
        _ => "list places by the roads in `at`",
    };
    format!(
        "class.{}: no node ever comes within range of {count} of its {}, such as that at ({:.0}, {:.0}), {} the area \
         of {width} x {height} m; {fix}{}",
        class.name,
        class.size(),
        station.x,
        station.y,
        if is_inside { "inside" } else { "outside" },
        if class.backhaul.is_some() { "; range = 0 says that it needs no radio" } else { "" }
    )
}
