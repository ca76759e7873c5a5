//! Warns of fixed nodes that no other node ever comes near, as when `at` is in other coordinates than meant.

use crate::scenario::{Members, Mobility, Placing, Setting, Shadowing};
use crate::world::{Fix, Inputs, World};
use std::collections::{BTreeMap, HashSet};

#[derive(Default)]
pub(super) struct FixedNodes {
    checked: HashSet<String>,
    /// By class, that of the first point with such nodes.
    pub warnings: BTreeMap<String, String>,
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
        let Setting { classes, duration, network_nodes, width, height, range, .. } = setting;
        let file = (inputs.trace.as_ref().map(std::sync::Arc::as_ptr), inputs.start);
        if classes.is_empty()
            || setting.follows_contacts
            || !self.checked.insert(format!(
                "{:?}",
                (file, classes, duration, network_nodes, width, height, range)
            ))
        {
            return;
        }
        let (mut lonely, mut reached) = (stations(setting), Vec::new());
        lonely.sort_by(|a, b| a.x.total_cmp(&b.x));
        match inputs.trace.as_ref().filter(|_| setting.mobility == Mobility::Trace) {
            None => reached.extend(lonely.extract_if(.., |unit| {
                let outside = |value: f64, side: f64| value - value.clamp(0.0, side);
                libm::hypot(outside(unit.x, *width), outside(unit.y, *height)) <= unit.reach
            })),
            Some(trace) => {
                for node in 0..*network_nodes as usize {
                    let mut last = None;
                    for to in trace.path_from(node, inputs.start) {
                        let from: Fix = last.replace(to).unwrap_or(to);
                        let to = if to.time > *duration && from.time < *duration {
                            from.towards(to, *duration)
                        } else {
                            to
                        };
                        visit(&mut lonely, from, to, setting.longest_link(), &mut reached);
                        if to.time >= *duration || lonely.is_empty() {
                            break;
                        }
                    }
                }
            }
        }
        // A fixed node that hears one which others reach is a relay.
        while let Some(Station { x, y, .. }) = reached.pop() {
            let here = Fix { time: 0.0, x, y };
            visit(&mut lonely, here, here, setting.longest_link(), &mut reached);
        }
        for unit in &lonely {
            let name = &classes[unit.class].name;
            self.warnings.entry(name.clone()).or_insert_with(|| warning(setting, unit, &lonely));
        }
    }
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
    let first = lonely.partition_point(|unit| unit.x < from.x.min(to.x) - longest);
    let end = lonely.partition_point(|unit| unit.x <= from.x.max(to.x) + longest);
    let (across, up) = (to.x - from.x, to.y - from.y);
    reached.extend(lonely.extract_if(first..end, |unit| {
        let (x, y) = (unit.x - from.x, unit.y - from.y);
        let nearest =
            ((x * across + y * up) / (across * across + up * up).max(1e-12)).clamp(0.0, 1.0);
        libm::hypot(x - nearest * across, y - nearest * up) <= unit.reach
    }));
}

fn warning(setting: &Setting, unit: &Station, lonely: &[Station]) -> String {
    let class = &setting.classes[unit.class];
    let count = lonely.iter().filter(|other| other.class == unit.class).count();
    let (width, height) = (setting.width, setting.height);
    let is_inside = (0.0..=width).contains(&unit.x) && (0.0..=height).contains(&unit.y);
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
        unit.x,
        unit.y,
        if is_inside { "inside" } else { "outside" },
        if class.backhaul.is_some() { "; range = 0 says that it needs no radio" } else { "" }
    )
}
