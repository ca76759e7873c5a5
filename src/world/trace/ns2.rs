//! ns-2's movement scripts, as setdest, BonnMotion and SUMO write them and ns-3 reads them.

use super::{Fix, Flaw, LARGEST_NUMBER, Trace, lines, not_negative, number, quoted};
use std::collections::BTreeMap;
use std::io::{self, Write};

#[derive(Clone, Copy)]
enum Order {
    /// A coordinate: 0 for x, 1 for y.
    Set(usize, f64),
    Head {
        x: f64,
        y: f64,
        speed: f64,
    },
}

/// All that a file says about one node.
#[derive(Default)]
struct Script {
    first_line: usize,
    start: [Option<f64>; 2],
    timed: Vec<(f64, Order)>,
}

pub fn parse(text: &str) -> Result<Vec<Vec<Fix>>, Flaw> {
    let mut scripts: BTreeMap<u64, Script> = BTreeMap::new();
    let mut words = Vec::new();
    for (line, content) in lines(text) {
        for command in content.split(';') {
            words.clear();
            let separates = |letter: char| letter.is_whitespace() || "\"{}\\".contains(letter);
            words.extend(command.split(separates).filter(|word| !word.is_empty()));
            // A file cut short in a number would otherwise be read with the wrong number.
            if command.matches(['"', '{', '}']).count() % 2 == 1 {
                return Err(Flaw::at(line, "a quote is not closed; is the line cut short?"));
            }
            note(&mut scripts, line, &words)?;
        }
    }
    scripts.into_iter().map(|(id, script)| script.follow(id)).collect()
}

fn note(scripts: &mut BTreeMap<u64, Script>, line: usize, words: &[&str]) -> Result<(), Flaw> {
    let unknown = || {
        let problem = format!(
            "{} is no movement; expected `$node_(i) set X_ x` or \
             `$ns_ at t \"$node_(i) setdest x y speed\"`. Remove it, or put `#` before it",
            quoted(&words.join(" "))
        );
        Flaw::at(line, problem)
    };
    let (time, command) = match words {
        ["$ns_" | "$ns", "at", time, command @ ..] if !command.is_empty() => {
            (Some(not_negative(line, time, "time")?), command)
        }
        _ => (None, words),
    };
    let (node, action) = match command {
        [] | ["$god_" | "$god", "set-dist", _, _, _] | ["set", "god_" | "god", ..] => return Ok(()),
        [node, action @ ..] => (node_id(node).ok_or_else(unknown)?, action),
    };
    let order = match action {
        ["set", "X_", x] => Order::Set(0, number(line, x)?),
        ["set", "Y_", y] => Order::Set(1, number(line, y)?),
        ["set", "Z_", z] => return number(line, z).map(drop),
        ["random-motion", "0"] => return Ok(()),
        ["setdest", x, y, speed] => Order::Head {
            x: number(line, x)?,
            y: number(line, y)?,
            speed: not_negative(line, speed, "speed")?,
        },
        ["setdest", _, _, _, _] => {
            let problem = "a `setdest` with four numbers means `x y z speed` to some programs and \
                           `x y speed z` to others; remove the height, leaving `x y speed`";
            return Err(Flaw::at(line, problem));
        }
        _ => return Err(unknown()),
    };
    let script =
        scripts.entry(node).or_insert_with(|| Script { first_line: line, ..Script::default() });
    match (time, order) {
        (None, Order::Set(axis, value)) => script.start[axis] = Some(value),
        _ => script.timed.push((time.unwrap_or(0.0), order)),
    }
    Ok(())
}

fn node_id(word: &str) -> Option<u64> {
    let (array, index) = word.strip_suffix(')')?.split_once('(')?;
    matches!(array, "$node_" | "$node" | "$n_" | "$n").then(|| index.parse().ok())?
}

impl Script {
    fn follow(mut self, id: u64) -> Result<Vec<Fix>, Flaw> {
        // At one time a node jumps first and then sets off, in whichever order the lines stand.
        let is_leg = |order: &Order| matches!(order, Order::Head { .. });
        self.timed.sort_by(|a, b| a.0.total_cmp(&b.0).then(is_leg(&a.1).cmp(&is_leg(&b.1))));
        for (_, order) in &self.timed {
            let &Order::Set(axis, value) = order else { break };
            self.start[axis].get_or_insert(value);
        }
        let [Some(x), Some(y)] = self.start else {
            let axis = if self.start[0].is_none() { "X_" } else { "Y_" };
            let problem =
                format!("node {id} has no start position; add `$node_({id}) set {axis} ...`");
            return Err(Flaw::at(self.first_line, problem));
        };
        let mut path = vec![Fix { time: 0.0, x, y }];
        for (time, order) in self.timed {
            let here = stop(&mut path, time);
            let next = match order {
                Order::Set(0, x) => Fix { x, ..here },
                Order::Set(_, y) => Fix { y, ..here },
                Order::Head { speed: 0.0, .. } => here,
                Order::Head { x, y, speed } => {
                    let takes = libm::hypot(x - here.x, y - here.y) / speed;
                    let end = Fix { time: time + takes, x, y };
                    let horizon = 2.0 * LARGEST_NUMBER;
                    if end.time > horizon { between(here, end, horizon) } else { end }
                }
            };
            if (next.x, next.y) != (here.x, here.y) {
                path.push(next);
            }
        }
        Ok(path)
    }
}

/// Ends the path at `time`, cutting short a leg that is not finished, and gives that last fix.
fn stop(path: &mut Vec<Fix>, time: f64) -> Fix {
    let here = match path[..] {
        [.., from, to] if to.time > time => {
            path.pop();
            between(from, to, time)
        }
        _ => Fix { time, ..path[path.len() - 1] },
    };
    if path.last() != Some(&here) {
        path.push(here);
    }
    here
}

fn between(from: Fix, to: Fix, time: f64) -> Fix {
    let share = (time - from.time) / (to.time - from.time);
    Fix { time, x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) }
}

/// Writes a script that ns-2 and ns-3 can run.
pub fn write(trace: &Trace, out: impl Write) -> io::Result<()> {
    // ns-2 refuses a destination on the edge of its area.
    const MARGIN: f64 = 1e-9;
    let mut out = io::BufWriter::new(out);
    for (node, path) in trace.paths.iter().enumerate() {
        let Some(start) = path.first() else { continue };
        for (axis, value) in [("X_", start.x), ("Y_", start.y), ("Z_", 0.0)] {
            writeln!(out, "$node_({node}) set {axis} {value}")?;
        }
    }
    for (node, path) in trace.paths.iter().enumerate() {
        for (from, to) in path.iter().zip(path.iter().skip(1)) {
            let length = libm::hypot(to.x - from.x, to.y - from.y);
            if length == 0.0 {
                continue;
            }
            let (time, speed) = (from.time, length / (to.time - from.time));
            if speed <= LARGEST_NUMBER {
                let [x, y] = [to.x, to.y].map(|value| if value == 0.0 { MARGIN } else { value });
                writeln!(out, "$ns_ at {time} \"$node_({node}) setdest {x} {y} {speed}\"")?;
            } else {
                writeln!(out, "$ns_ at {time} \"$node_({node}) set X_ {}\"", to.x)?;
                writeln!(out, "$ns_ at {time} \"$node_({node}) set Y_ {}\"", to.y)?;
            }
        }
    }
    out.flush()
}
