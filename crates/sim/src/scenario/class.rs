//! `class.NAME.*`: nodes that differ from the ordinary ones, such as servers and roadside units.

use super::data::Data;
use super::full_key::Owner;
use super::key::{Key, Need, keys};
use super::map::Extent;
use super::settings::{GivenKeys, KeyReader};
use super::value::{Kind, Value};
use super::{cache, lists, requests};
use crate::problem::Problem;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
use strum::{EnumString, VariantNames};

/// How the keys' descriptions stand for any class.
const ANY_CLASS: &str = "class.NAME.";
const MOST_ADDED: u32 = 100_000;
/// Each has a wire to every other.
const MOST_WIRED: u32 = 1000;

keys! {
    AT = Key::new("class.NAME.at", Kind::Places, "", "Adds a fixed node, such as a server or a roadside unit (RSU), at each of these positions, written [[x, y], [x, y]]").label("Places").decides_members();
    COORDINATES = Key::one_of::<Frame>("class.NAME.coordinates", "Whether `at` counts metres from the corner of the area, or is in the movement file's own coordinates, degrees included").label("Coordinates").outside_world();
    COUNT = Key::count("class.NAME.count", "", "Adds this many nodes to the network").within(0.0, MOST_ADDED as f64).label("Added nodes").decides_members();
    PLACE = Key::one_of::<Placing>("class.NAME.place", "Where the nodes that `count` adds are fixed; without it, they move by the mobility model").without_default().label("Placing").outside_world();
    NODES = Key::new("class.NAME.nodes", Kind::Nodes, "", "Makes the class of these existing nodes, written [2, 3, 4]").label("Members").decides_members();
    SHARE = Key::share("class.NAME.share", "", "Makes the class of this share of the existing nodes, drawn for each seed").label("Share of the nodes").decides_members();
    OWNS = Key::switch("class.NAME.owns", "false", "The class's nodes are the data sources, in place of `data.owners`: of n such nodes, number i mod n has item i").label("Owns the items").outside_world();
    RANGE = Key::length("class.NAME.range", "", "Transmission range between the class's nodes and ordinary nodes; 0 means no radio").label("Range of the class").outside_world();
    BACKHAUL = Key::duration("class.NAME.backhaul", "", "Gives the class a wired backhaul: the delay of the wire to every other node that has one").label("Backhaul delay").outside_world();
    CACHE_SIZE = Key::new("class.NAME.cache.size", Kind::CacheSize, "", "Capacity of the class's caches; `cache.size` unless given").label("Cache size of the class")
        .needs(cache::SIZE.needs).outside_world();
    CACHE_POLICY = Key::new("class.NAME.cache.policy", Kind::Policy, "", "Replacement policy of the class's caches; `cache.policy` unless given").label("Policy of the class")
        .needs(cache::POLICY.needs).outside_world();
    CACHE_PRELOAD = Key::one_of::<cache::Preload>("class.NAME.cache.preload", "What the class's caches hold at the start; `cache.preload` unless given").without_default().label("Preload of the class")
        .needs(cache::PRELOAD.needs).outside_world();
    RATE = Key::rate("class.NAME.requests.rate", "", "Request rate of each node of the class; added nodes ask nothing unless given").label("Request rate of the class")
        .needs(&[Need::Absent(&requests::FILE)]);
}

/// The class that a name such as `class.buses.range` speaks of, and the key's description.
pub(crate) fn class_key(name: &str) -> Option<(&str, &'static Key)> {
    let Owner::Class(class) = Owner::of(name) else { return None };
    let short = &name["class.".len() + class.len() + 1..];
    let is_plain = |letter: char| letter.is_alphanumeric() || "-_".contains(letter);
    let key = KEYS.iter().find(|key| key.name.strip_prefix(ANY_CLASS) == Some(short))?;
    (!class.is_empty() && class.chars().all(is_plain)).then_some((class, key))
}

pub(super) fn any_owns(settings: &GivenKeys) -> bool {
    settings.iter().any(|(name, value)| {
        *value == Value::Switch(true)
            && class_key(name).is_some_and(|(_, key)| key.name == OWNS.name)
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Placing {
    Grid,
    Center,
    Random,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Frame {
    Area,
    File,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub enum Members {
    At(Vec<(f64, f64)>),
    Added {
        count: u32,
        placing: Option<Placing>,
    },
    Listed(Vec<u32>),
    /// So many of the nodes that no other class has.
    Drawn(u32),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Class {
    pub name: String,
    pub members: Members,
    pub owns: bool,
    pub range: Option<f64>,
    pub backhaul: Option<f64>,
    pub rate: Option<f64>,
}

impl Class {
    pub fn size(&self) -> u32 {
        match &self.members {
            Members::At(places) => places.len() as u32,
            Members::Listed(nodes) => nodes.len() as u32,
            Members::Added { count, .. } | Members::Drawn(count) => *count,
        }
    }

    /// How many nodes it adds to the network's.
    pub fn added(&self) -> u32 {
        if matches!(self.members, Members::At(_) | Members::Added { .. }) { self.size() } else { 0 }
    }

    /// Lays a problem at one of this class's keys.
    pub(super) fn refuse(&self, key: &Key, message: impl Into<String>) -> Problem {
        refuse(&self.name, key, message)
    }

    pub(super) fn members_key(&self) -> &'static Key {
        match self.members {
            Members::At(_) => &AT,
            Members::Added { .. } => &COUNT,
            Members::Listed(_) => &NODES,
            Members::Drawn(_) => &SHARE,
        }
    }
}

fn refuse(class: &str, key: &Key, message: impl Into<String>) -> Problem {
    Problem::of_key(&key.name.replace("NAME", class), message)
}

/// Each class's keys under the names of their descriptions, in the alphabetical order of the classes.
pub(super) fn by_class(settings: &GivenKeys) -> BTreeMap<&str, GivenKeys> {
    let mut classes = BTreeMap::<&str, GivenKeys>::new();
    for (name, value) in settings.iter().filter(|(_, value)| **value != Value::Unset) {
        if let Some((class, key)) = class_key(name) {
            classes.entry(class).or_default().insert(key.name.to_owned(), value.clone());
        }
    }
    classes
}

/// `clients` are those of the network's `nodes` that are no server.
pub(super) fn read(
    keys: &KeyReader,
    nodes: u32,
    clients: u32,
    extent: Option<Extent>,
) -> Result<Vec<Class>, Problem> {
    let mut classes = Vec::new();
    for (name, own) in by_class(keys.settings) {
        let keys = KeyReader { settings: &own, defaults: keys.defaults };
        classes.push(Class {
            name: name.to_owned(),
            members: read_members(name, &keys, clients, extent)?,
            owns: keys.switch(&OWNS),
            range: keys.optional(&RANGE),
            backhaul: keys.optional(&BACKHAUL),
            rate: keys.optional(&RATE),
        });
    }
    check_members(&classes, nodes, clients)?;
    check_totals(&classes)?;
    Ok(classes)
}

/// For each class, in bytes.
pub(super) fn cache_sizes(keys: &KeyReader, data: &Data) -> Vec<Option<u64>> {
    let mut sizes = Vec::new();
    for own in by_class(keys.settings).values() {
        sizes.push(match own.get(CACHE_SIZE.name) {
            Some(Value::Items(items)) => Some(data.bytes_of(*items)),
            Some(Value::Number(bytes)) => Some(*bytes as u64),
            _ => None,
        });
    }
    sizes
}

fn read_members(
    name: &str,
    keys: &KeyReader,
    clients: u32,
    extent: Option<Extent>,
) -> Result<Members, Problem> {
    let ways = "`at` or `count` to add nodes, or `nodes` or `share` to take some of the network's";
    let given: Vec<&Key> =
        [&AT, &COUNT, &NODES, &SHARE].into_iter().filter(|key| keys.has(key)).collect();
    if let [_, second, ..] = given[..] {
        let message = format!("a class has its nodes in one way; give only one of {ways}");
        return Err(refuse(name, second, message));
    }
    if given.is_empty() {
        let some_key =
            KEYS.iter().find(|key| keys.settings.contains_key(key.name)).unwrap_or(&COUNT);
        let message = format!("the class `{name}` has no nodes; give it {ways}");
        return Err(refuse(name, some_key, message));
    }
    if keys.has(&PLACE) && !keys.has(&COUNT) {
        let message = "it places the nodes that `count` adds; give that, or remove this key";
        return Err(refuse(name, &PLACE, message));
    }
    if keys.choice::<Frame>(&COORDINATES) == Frame::File && !keys.has(&AT) {
        let message = "it says how to read `at`; give that, or remove this key";
        return Err(refuse(name, &COORDINATES, message));
    }
    Ok(if let Some(places) = keys.word(&AT) {
        let places = lists::places(places).map_err(|problem| refuse(name, &AT, problem))?;
        Members::At(in_area(name, keys, places, extent)?)
    } else if let Some(nodes) = keys.word(&NODES) {
        Members::Listed(lists::nodes(nodes).map_err(|problem| refuse(name, &NODES, problem))?)
    } else if let Some(share) = keys.optional(&SHARE) {
        Members::Drawn((share * f64::from(clients)).round() as u32)
    } else {
        Members::Added { count: keys.count(&COUNT), placing: keys.optional_choice(&PLACE) }
    })
}

fn in_area(
    name: &str,
    keys: &KeyReader,
    places: Vec<(f64, f64)>,
    extent: Option<Extent>,
) -> Result<Vec<(f64, f64)>, Problem> {
    let places = places.into_iter();
    match (keys.choice(&COORDINATES), extent.filter(|extent| !extent.is_contacts)) {
        (Frame::File, Some(extent)) => Ok(places.map(|place| extent.of_file(place)).collect()),
        (Frame::File, None) => Err(refuse(
            name,
            &COORDINATES,
            "it needs a mobility.file with positions; remove this key",
        )),
        (Frame::Area, _) if places.clone().any(|(x, y)| x.min(y) < 0.0) => {
            let message = format!(
                "a place in the area must lie between 0 m and its far side; \
                 for the movement file's own coordinates, set class.{name}.coordinates = \"file\""
            );
            Err(refuse(name, &AT, message))
        }
        (Frame::Area, _) => {
            Ok(places.map(|place| extent.unwrap_or_default().of_first_area(place)).collect())
        }
    }
}

fn check_members(classes: &[Class], nodes: u32, clients: u32) -> Result<(), Problem> {
    let mut listed = BTreeSet::new();
    for class in classes {
        let Members::Listed(members) = &class.members else { continue };
        for &node in members {
            if node >= nodes {
                let message =
                    format!("there is no node {node}; the nodes are numbered 0 to {}", nodes - 1);
                return Err(class.refuse(&NODES, message));
            }
            if !listed.insert(node) {
                return Err(class.refuse(
                    &NODES,
                    format!("node {node} is in another class too; remove it from one"),
                ));
            }
        }
    }
    let mut left = clients - listed.range(nodes - clients..).count() as u32;
    for class in classes {
        let Members::Drawn(count) = class.members else { continue };
        if count > left {
            let message =
                format!("it takes {count} nodes, and the other classes leave {left}; lower it");
            return Err(class.refuse(&SHARE, message));
        }
        left -= count;
    }
    Ok(())
}

fn check_totals(classes: &[Class]) -> Result<(), Problem> {
    let mut added = 0;
    let mut wired = 0;
    for class in classes {
        added += class.added();
        if class.backhaul.is_some() {
            wired += class.size();
        }
        if added > MOST_ADDED {
            let message = format!("the classes can add at most {MOST_ADDED} nodes; add fewer");
            return Err(class.refuse(class.members_key(), message));
        }
        if wired > MOST_WIRED {
            let message =
                format!("at most {MOST_WIRED} nodes can have a wire; make the class smaller");
            return Err(class.refuse(&BACKHAUL, message));
        }
    }
    let owning: Vec<&Class> = classes.iter().filter(|class| class.owns).collect();
    if let Some(first) = owning.first()
        && owning.iter().all(|class| class.size() == 0)
    {
        return Err(first.refuse(&OWNS, "the class has no node to own the items; give it one"));
    }
    Ok(())
}
