//! The picture of a network at one time.

use super::axis::PlotAxis;
use super::chart::{Chart, LegendEntry, Panel, Plot, Station, Symbol};
use super::layout::Layout;
use super::palette::Looks;
use super::{draw, export};
use crate::error::Error;
use crate::folder::File;
use crate::look::Look;
use crate::problem::counted;
use crate::report::presentation::style::{PAGE_WIDTH, Style};
use crate::scenario::Setting;
use crate::world::{NodeId, Topology, World, seconds};

const MOST_NUMBERED: usize = 120;
/// More would only be a grey area, and a large file.
const MOST_LINKS: usize = 50_000;

/// `network.svg` and `network.png`: the nodes, their classes and the radio links of the topology's tick, to scale.
pub(crate) fn network_picture(
    world: &World,
    topology: &Topology,
    setting: &Setting,
    title: &str,
) -> Result<Vec<File<'static>>, Error> {
    let present = topology.present_nodes();
    let connected = largest_part(topology, present);
    let link_count = present.iter().map(|&node| topology.degree(node) as usize).sum::<usize>() / 2;
    let mut links = Vec::new();
    for &node in present.iter().filter(|_| link_count <= MOST_LINKS) {
        let later = topology.neighbours(node).filter(|&other| other > node);
        links.extend(later.map(|other| [topology.position(node), topology.position(other)]));
    }
    let (mut nodes, mut legend) = (Vec::new(), Vec::new());
    let class_of = world.by_node((0..setting.classes.len()).map(Some));
    let mut groups = vec![Vec::new(); 2 + setting.classes.len()];
    for &node in present {
        let by_reach = usize::from(!connected[node as usize]);
        groups[class_of[node as usize].map_or(by_reach, |class| 2 + class)].push(node);
    }
    let classes = setting.classes.iter().map(|class| class.name.as_str());
    let names = ["In the largest connected part", "Cut off from it"].into_iter().chain(classes);
    for (at, (name, members)) in names.zip(groups).enumerate() {
        let look = Look::nth(at);
        legend.push(LegendEntry {
            label: format!("{name}: {}", members.len()),
            look,
            symbol: Symbol::Marker,
        });
        nodes.extend(members.into_iter().map(|node| Station { at: topology.position(node), look }));
    }
    let (mut x, mut y) = axes(&nodes, setting);
    if setting.follows_contacts {
        // The nodes stand on a circle only to be seen.
        for axis in [&mut x, &mut y] {
            axis.title.clear();
            axis.ticks.clear();
        }
    }
    let omitted = if link_count > MOST_LINKS { ", too many to draw" } else { "" };
    let title = format!(
        "{title}: {} and {}{omitted}, at time {} s",
        counted(present.len(), "node"),
        counted(link_count, "link"),
        seconds(topology.time())
    );
    let mut panel =
        Panel { legend, ..Panel::new(title.clone(), x, y, Plot::Network { links, nodes }) };
    if present.len() <= MOST_NUMBERED {
        panel.tags =
            present.iter().map(|&node| (topology.position(node), node.to_string())).collect();
    }
    let chart = Chart {
        style: Style::default(),
        width: PAGE_WIDTH,
        columns: 1,
        panels: vec![panel],
        stamp: None,
    };
    let (svg, _) = draw::svg(&chart, &Layout::new(&chart), &title, "");
    let png = export::Picture::new(&svg, chart.lettering()).and_then(|picture| picture.png());
    let png = png.map_err(|cause| Error::failed(format!("cannot draw the network: {cause}")))?;
    Ok(vec![File::of("network.svg", svg.into_bytes()), File::of("network.png", png)])
}

/// For each node, whether it belongs to the largest set of nodes that can reach each other.
fn largest_part(topology: &Topology, present: &[NodeId]) -> Vec<bool> {
    let mut seen = vec![false; topology.nodes() as usize];
    let mut largest = Vec::new();
    for &start in present {
        let mut part = Vec::new();
        let mut waiting = vec![start];
        while let Some(node) = waiting.pop() {
            if !std::mem::replace(&mut seen[node as usize], true) {
                part.push(node);
                let wired = topology.wires_of(node).into_iter().map(|(other, _)| other);
                waiting.extend(
                    topology.neighbours(node).chain(wired).filter(|&other| !seen[other as usize]),
                );
            }
        }
        if part.len() > largest.len() {
            largest = part;
        }
    }
    seen.fill(false);
    for node in largest {
        seen[node as usize] = true;
    }
    seen
}

/// Axes around the area and all nodes. The shorter is lengthened, so that a strip is still a picture.
fn axes(nodes: &[Station], setting: &Setting) -> (PlotAxis, PlotAxis) {
    let extent = |side: f64, of: fn(&Station) -> f64| {
        nodes.iter().map(of).fold((0.0, side), |(low, high), at| (at.min(low), at.max(high)))
    };
    let (across, up) =
        (extent(setting.width, |node| node.at.0), extent(setting.height, |node| node.at.1));
    let (width, height) = (across.1 - across.0, up.1 - up.0);
    let margin = 0.03 * width.max(height);
    let axis = |title: &str, (low, high): (f64, f64), least: f64| {
        let margin = margin + (least - (high - low)).max(0.0) / 2.0;
        let mut axis = PlotAxis::measured(title, low - margin, high + margin, false);
        (axis.min, axis.max) = (low - margin, high + margin);
        axis.ticks.retain(|tick| (low - margin..=high + margin).contains(&tick.at));
        axis
    };
    (axis("x (m)", across, height), axis("y (m)", up, 0.2 * width))
}
