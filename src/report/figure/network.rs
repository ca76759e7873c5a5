//! The picture of a network at one time.

use super::axis::PlotAxis;
use super::chart::{Chart, LegendEntry, NodeMarker, Panel, Plot, Symbol};
use super::layout::FigureLayout;
use super::palette::Looks;
use super::{draw, export};
use crate::error::Error;
use crate::folder::File;
use crate::look::SeriesLook;
use crate::problem::counted;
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
    let link_count = present.iter().map(|&node| topology.degree(node) as usize).sum::<usize>() / 2;
    let links = if link_count <= MOST_LINKS { links(topology) } else { Vec::new() };
    let (nodes, legend) = nodes_by_class(world, topology, setting);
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
        panel.point_labels =
            present.iter().map(|&node| (topology.position(node), node.to_string())).collect();
    }
    let chart = Chart::plain(vec![panel]);
    let (svg, _) = draw::svg(&chart, &FigureLayout::new(&chart), &title, "");
    let png = export::Picture::new(&svg, chart.lettering()).and_then(|picture| picture.png());
    let png = png.map_err(|cause| Error::failed(format!("cannot draw the network: {cause}")))?;
    Ok(vec![File::of("network.svg", svg.into_bytes()), File::of("network.png", png)])
}

fn links(topology: &Topology) -> Vec<[(f64, f64); 2]> {
    let mut links = Vec::new();
    for &node in topology.present_nodes() {
        for other in topology.neighbours(node) {
            if other > node {
                links.push([topology.position(node), topology.position(other)]);
            }
        }
    }
    links
}

/// The nodes and their legend. Those of no class look as they are cut off or not.
fn nodes_by_class(
    world: &World,
    topology: &Topology,
    setting: &Setting,
) -> (Vec<NodeMarker>, Vec<LegendEntry>) {
    let present = topology.present_nodes();
    let connected = largest_part(topology, present);
    let class_of = world.by_node((0..setting.classes.len()).map(Some));
    let mut names = vec!["In the largest connected part", "Cut off from it"];
    names.extend(setting.classes.iter().map(|class| class.name.as_str()));
    let mut groups = vec![Vec::new(); names.len()];
    for &node in present {
        let group = match class_of[node as usize] {
            Some(class) => 2 + class,
            None if connected[node as usize] => 0,
            None => 1,
        };
        groups[group].push(node);
    }
    let mut nodes = Vec::new();
    let mut legend = Vec::new();
    for (at, members) in groups.into_iter().enumerate() {
        let look = SeriesLook::nth(at);
        let label = format!("{}: {}", names[at], members.len());
        legend.push(LegendEntry { label, look, symbol: Symbol::Marker });
        for node in members {
            nodes.push(NodeMarker { at: topology.position(node), look });
        }
    }
    (nodes, legend)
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
fn axes(nodes: &[NodeMarker], setting: &Setting) -> (PlotAxis, PlotAxis) {
    let mut across = (0.0_f64, setting.width);
    let mut up = (0.0_f64, setting.height);
    for &NodeMarker { at: (x, y), .. } in nodes {
        across = (across.0.min(x), across.1.max(x));
        up = (up.0.min(y), up.1.max(y));
    }
    let width = across.1 - across.0;
    let height = up.1 - up.0;
    let margin = 0.03 * width.max(height);
    (axis("x (m)", across, height, margin), axis("y (m)", up, 0.2 * width, margin))
}

/// At least so long, and then with a margin at each end.
fn axis(title: &str, (low, high): (f64, f64), least: f64, margin: f64) -> PlotAxis {
    let margin = margin + (least - (high - low)).max(0.0) / 2.0;
    let min = low - margin;
    let max = high + margin;
    let mut axis = PlotAxis { min, max, ..PlotAxis::measured(title, min, max, false) };
    axis.ticks.retain(|tick| (min..=max).contains(&tick.at));
    axis
}
