//! `inspect`: one run in detail, and its world in forms that other simulators read.

use super::{init, selection::CommonFlags, terminal};
use crate::experiment::{Experiment, Overrides, Point, Seeds, Source};
use crate::problem::Problem;
use crate::scenario::{FullKey, Key, Value};
use crate::schemes::{Entry, Registry, bound};
use crate::sim::{Ending, Measure, Metric, Metrics};
use crate::sweep::{self, Staged, guard, say};
use crate::world::{self, Topology, World};
use crate::{Error, report};
use hopsweep_sim::observer::outcome_name;
use std::io::{self, Write};
use std::path::PathBuf;

const MOST_PAIRS: u64 = 1_000_000;
const EXAMPLES: &str = "\
Examples:
  hopsweep inspect my.toml --seed 3 --set scheme.name=zone
  hopsweep inspect my.toml --set mobility.file=moves.tcl --at 120s";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// An experiment file, or the name of a built-in one
    #[arg(default_value = init::STARTER_FILE)]
    file: PathBuf,
    /// The run's seed
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The time of the picture, and of the hop counts in hops.csv
    #[arg(long, value_name = "TIME", default_value = "0 s", value_parser = parse_time)]
    at: f64,
    /// Not the base scenario but this point of the sweeps, counted from 0 in the order of runs.csv
    #[arg(long, value_name = "N")]
    point: Option<usize>,
    #[command(flatten)]
    selection: CommonFlags,
}

fn parse_time(text: &str) -> Result<f64, Error> {
    match FullKey::of(Key::duration("", "0", "")).parse(text).map_err(Error::input)? {
        Value::Number(seconds) => Ok(seconds),
        _ => Err(Error::input("write a time, such as 120s")),
    }
}

pub(super) fn run(args: &Args, registry: &Registry) -> Result<(), Error> {
    let experiment = load(args, registry)?;
    for line in &experiment.inputs {
        terminal::print(&format!("Read {line}\n"));
    }
    args.selection.warn([&experiment])?;
    let count = experiment.all_points().count();
    let index = args.point.unwrap_or(0);
    let Some(id) = experiment.all_points().nth(index) else {
        return Err(Error::input(format!(
            "--point must be less than {count}, the count of points"
        )));
    };
    let point = experiment.point(id);
    let described = experiment.describe(point);
    let point = point.at(args.seed);
    let setting = &point.scenario.setting;
    if args.at > setting.duration {
        return Err(Error::input(format!(
            "--at must be at most time.duration, {} s",
            setting.duration
        )));
    }
    let folder = experiment.folder(&args.selection.out);
    let paths =
        ["requests.csv", "workload.csv", "movement.tcl", "hops.csv"].map(|name| folder.join(name));
    refuse_inputs(&paths, point)?;

    let _lock = sweep::lock(&folder)?;
    let which = if args.point.is_none() && args.selection.overrides().sweeps.is_empty() {
        "the base scenario, without the sweeps".to_owned()
    } else {
        format!("point {index} of {count}, in sweep `{}`", experiment.sweeps[id.sweep].name)
    };
    let title = format!("{described}, seed {} ({which})", args.seed);
    let world = World::new(setting, &point.inputs.content, args.seed);
    let scheme = registry.get(&point.scenario.scheme).expect("a checked scheme");
    let mut outcome = Err(Problem::new(""));
    let mut staged = vec![Staged::write(&paths[0], |out| {
        outcome = log_requests(scheme, point, &world, out)?;
        Ok(())
    })?];
    let metrics =
        outcome.map_err(|panic| Error::failed(format!("the run at {title} panicked: {panic}")))?;
    staged.push(Staged::write(&paths[1], |out| {
        hopsweep_traces::request_file::write(world.requests(), out)
    })?);
    if !setting.follows_contacts {
        staged.push(Staged::write(&paths[2], |out| {
            hopsweep_traces::trace::write_ns2(&world.paths(), (setting.width, setting.height), out)
        })?);
    }
    let mut topology = world.topology();
    topology.advance_to(world::nanos(args.at));
    staged.push(Staged::write(&paths[3], |out| write_hops(&mut topology, out))?);
    let caption = format!("{}, seed {}", experiment.title, args.seed);
    for file in report::network_picture(&world, &topology, setting, &caption)? {
        staged.push(Staged::write(&folder.join(&file.path), |out| file.write(out))?);
    }
    staged.into_iter().try_for_each(Staged::commit)?;

    terminal::print(&format!(
        "{title}\n{}In {}: requests.csv, network.svg, network.png, hops.csv, {}workload.csv\n",
        metric_lines(&metrics),
        folder.display(),
        if setting.follows_contacts { "" } else { "movement.tcl, " }
    ));
    if scheme.name == bound::NAME {
        terminal::print("The bound plays no requests, so requests.csv has no rows.\n");
    }
    Ok(())
}

fn refuse_inputs(outputs: &[PathBuf], point: &Point) -> Result<(), Error> {
    let inputs: Vec<PathBuf> =
        point.inputs.files.iter().flat_map(|file| file.path.canonicalize()).collect();
    for output in outputs {
        if output.canonicalize().is_ok_and(|path| inputs.contains(&path)) {
            return Err(Error::input(format!(
                "{} is an input of this run and would be overwritten; choose another folder with --out",
                output.display()
            )));
        }
    }
    Ok(())
}

fn metric_lines(metrics: &Metrics) -> String {
    let mut text = String::new();
    for &metric in Metric::ALL.iter() {
        let Some(value) = metrics.get(metric) else { continue };
        let digits = if value.fract() == 0.0 { 0 } else { 6 };
        let unit = match metric.measure() {
            Measure::Seconds => " s",
            Measure::Bytes => " B",
            Measure::Joules => " J",
            Measure::Count | Measure::Share | Measure::Plain => "",
        };
        text += &format!("  {:24}{value:.digits$}{unit}\n", metric.name());
    }
    text
}

fn load(args: &Args, registry: &Registry) -> Result<Experiment, Error> {
    let source = Source::file_or_built_in(&args.file)?;
    // Only this seed's files are read.
    let overrides = Overrides { seeds: Some(Seeds::only(args.seed)), ..args.selection.overrides() };
    if args.point.is_some() || !overrides.sweeps.is_empty() {
        return Experiment::load_points(&source, &overrides, registry);
    }
    let experiment = Experiment::load_base(&source, &overrides, registry)?;
    if experiment.sweeps[0].points.len() > 1 {
        return Err(Error::input("inspect makes one run; give --set a single value"));
    }
    Ok(experiment)
}

/// The inner error is the message of a panic.
fn log_requests(
    scheme: &Entry,
    point: &Point,
    world: &World,
    out: &mut dyn Write,
) -> io::Result<Result<Metrics, Problem>> {
    fn cell(value: Option<impl ToString>) -> String {
        value.map_or(String::new(), |value| value.to_string())
    }
    let mut written = writeln!(out, "time,node,item,outcome,answered_by,hops,latency");
    let mut log = |ending: &Ending| {
        let Ending { time, node, item, .. } = ending;
        let by = cell(ending.answered_by);
        let hops = cell(ending.hops);
        let latency = cell(ending.latency);
        if written.is_ok() {
            written = writeln!(
                out,
                "{time},{node},{item},{},{by},{hops},{latency}",
                outcome_name(ending.outcome)
            );
        }
    };
    let outcome = guard::catch(|| scheme.run_logged(&point.scenario, world, &mut log));
    written.map(|()| outcome)
}

/// Each pair once, the lower node first; in a large network only the pairs of the lowest nodes that are there.
fn write_hops(topology: &mut Topology, out: &mut dyn Write) -> io::Result<()> {
    let count = topology.nodes();
    let time = world::seconds(topology.time());
    let fits = u64::from(count) * u64::from(count - 1) / 2 <= MOST_PAIRS;
    let nodes = if fits { (0..count).collect() } else { topology.present_nodes().to_vec() };
    writeln!(out, "time,from,to,hops")?;
    let mut pairs = 0;
    for (place, &from) in nodes.iter().enumerate() {
        let later = &nodes[place + 1..];
        pairs += later.len() as u64;
        if pairs > MOST_PAIRS {
            say(&format!(
                "warning: hops.csv stops before node {from}, at its limit of {MOST_PAIRS} pairs"
            ));
            break;
        }
        for &to in later {
            // Routes are searched from their destination, so this way round one search serves the row.
            let hops = topology.hops(to, from).map_or(String::new(), |hops| hops.to_string());
            writeln!(out, "{time},{from},{to},{hops}")?;
        }
    }
    Ok(())
}
