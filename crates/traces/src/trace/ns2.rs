//! ns-2's movement scripts, as setdest, BonnMotion and SUMO write them and ns-3 reads them.

use super::track::{LARGEST_NUMBER, Sampled, Track, lines, not_negative, number};
use hopsweep_sim::problem::{Problem, quoted};
use hopsweep_sim::world::Fix;
use std::collections::BTreeMap;

#[derive(Clone, Copy)]
enum Command {
    /// A coordinate: 0 for x, 1 for y.
    Set(usize, f64),
    SetDest {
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
    timed: Vec<(f64, Command)>,
}

pub(super) fn parse(text: &str) -> Result<Vec<Track>, Problem> {
    let mut scripts: BTreeMap<u64, Script> = BTreeMap::new();
    if let Err(mut problem) = for_each_command(text, |line, words| note(&mut scripts, line, words))
    {
        if lines(text).any(|(_, line)| is_of_a_program(line)) {
            problem.message = whole_script(text);
        }
        return Err(problem);
    }
    scripts.into_iter().map(|(id, script)| script.follow(id)).collect()
}

fn is_of_a_program(line: &str) -> bool {
    let first = line.split([' ', '\t', '{']).next().unwrap_or("");
    line.contains("new Simulator") || ["for", "foreach", "while", "if", "proc"].contains(&first)
}

fn whole_script(text: &str) -> String {
    let is_movement =
        |line: &&str| ["set X_", "set Y_", "setdest"].iter().any(|word| line.contains(word));
    let mut movement = text.lines().filter(is_movement).peekable();
    let fix = if movement.peek().is_none() {
        "name the movement file that it loads with `source`"
    } else if movement.any(|line| line.contains("($") || line.contains('[')) {
        "it computes its positions, so have it print them as `$node_(0) set X_ 10.5` lines"
    } else {
        "cut out the movement with `grep -E 'set [XY]_|setdest' SCRIPT > moves.tcl`"
    };
    format!("this is a whole ns-2 simulation script, and hopsweep runs no Tcl; {fix}")
}

/// Calls `act` with each command's line and words.
pub(super) fn for_each_command(
    text: &str,
    mut act: impl FnMut(usize, &[&str]) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let separates = |letter: char| letter.is_whitespace() || "\"{}\\".contains(letter);
    let mut words = Vec::new();
    for (line, content) in lines(text) {
        for command in content.split(';') {
            words.clear();
            words.extend(command.split(separates).filter(|word| !word.is_empty()));
            // A file cut short in a number would otherwise be read with the wrong number.
            let is_ours = words.first().is_some_and(|first| first.starts_with('$'));
            if is_ours && command.matches(['"', '{', '}']).count() % 2 == 1 {
                return Err(Problem::in_line(
                    line,
                    "a quote is not closed; is the line cut short?",
                ));
            }
            act(line, &words)?;
        }
    }
    Ok(())
}

fn note(scripts: &mut BTreeMap<u64, Script>, line: usize, words: &[&str]) -> Result<(), Problem> {
    let (time, command) = match words {
        ["$ns_" | "$ns", "at", time, command @ ..] if !command.is_empty() => {
            (Some(not_negative(line, time, "time")?), command)
        }
        _ => (None, words),
    };
    let (node, action) = match command {
        [] | ["$god_" | "$god", "set-dist", _, _, _] | ["set", "god_" | "god", ..] => return Ok(()),
        [generator, "start" | "stop"] if generator.starts_with("$g(") => {
            let message = "this is SUMO's activity file; name it in mobility.activity, \
                           and the file with the positions in mobility.file";
            return Err(Problem::in_line(line, message));
        }
        [node, action @ ..] => (node_id(node).ok_or_else(|| no_movement(line, words))?, action),
    };
    let command = match action {
        ["set", "X_", x] => Command::Set(0, number(line, x)?),
        ["set", "Y_", y] => Command::Set(1, number(line, y)?),
        ["set", "Z_", z] => return number(line, z).map(drop),
        ["random-motion", "0"] => return Ok(()),
        ["setdest", x, y, speed] => Command::SetDest {
            x: number(line, x)?,
            y: number(line, y)?,
            speed: not_negative(line, speed, "speed")?,
        },
        ["setdest", _, _, _, _] => {
            let message = "a `setdest` with four numbers means `x y z speed` to some programs and \
                           `x y speed z` to others; remove the height, leaving `x y speed`";
            return Err(Problem::in_line(line, message));
        }
        _ => return Err(no_movement(line, words)),
    };
    let script =
        scripts.entry(node).or_insert_with(|| Script { first_line: line, ..Script::default() });
    match (time, command) {
        (None, Command::Set(axis, value)) => script.start[axis] = Some(value),
        _ => script.timed.push((time.unwrap_or(0.0), command)),
    }
    Ok(())
}

fn no_movement(line: usize, words: &[&str]) -> Problem {
    let message = format!(
        "{} is no movement; expected `$node_(i) set X_ x` or \
         `$ns_ at t \"$node_(i) setdest x y speed\"`. Remove it, or put `#` before it",
        quoted(&words.join(" "))
    );
    Problem::in_line(line, message)
}

fn node_id(word: &str) -> Option<u64> {
    let (array, index) = word.strip_suffix(')')?.split_once('(')?;
    if matches!(array, "$node_" | "$node" | "$n_" | "$n") { index.parse().ok() } else { None }
}

impl Script {
    fn follow(mut self, id: u64) -> Result<Track, Problem> {
        // At one time a node jumps first and then sets off, in whichever order the lines stand.
        let is_leg = |command: &Command| matches!(command, Command::SetDest { .. });
        self.timed.sort_by(|a, b| a.0.total_cmp(&b.0).then(is_leg(&a.1).cmp(&is_leg(&b.1))));
        for (_, command) in &self.timed {
            let &Command::Set(axis, value) = command else { break };
            self.start[axis].get_or_insert(value);
        }
        let [Some(x), Some(y)] = self.start else {
            let axis = if self.start[0].is_none() { "X_" } else { "Y_" };
            let message =
                format!("node {id} has no start position; add `$node_({id}) set {axis} ...`");
            return Err(Problem::in_line(self.first_line, message));
        };
        let mut path = vec![Fix { time: 0.0, x, y }];
        for &(time, command) in &self.timed {
            let here = stop(&mut path, time);
            let next = match command {
                Command::Set(0, x) => Fix { x, ..here },
                Command::Set(_, y) => Fix { y, ..here },
                Command::SetDest { speed: 0.0, .. } => here,
                Command::SetDest { x, y, speed } => {
                    let takes = libm::hypot(x - here.x, y - here.y) / speed;
                    let end = Fix { time: time + takes, x, y };
                    let horizon = 2.0 * LARGEST_NUMBER;
                    if end.time > horizon { here.towards(end, horizon) } else { end }
                }
            };
            if (next.x, next.y) != (here.x, here.y) {
                path.push(next);
            }
        }
        let sampled = self.timed.first().map(|&(first, command)| Sampled {
            first,
            last: path[path.len() - 1].time,
            last_line: self.timed[self.timed.len() - 1].0,
            // SUMO announces a vehicle by sending it to where it is.
            is_trip: matches!(command, Command::SetDest { x: to_x, y: to_y, .. } if (to_x, to_y) == (x, y)),
        });
        Ok(Track { id: id.to_string(), path, sampled })
    }
}

/// Ends the path at `time`, cutting short a leg that is not finished, and gives that last fix.
fn stop(path: &mut Vec<Fix>, time: f64) -> Fix {
    let here = match path[..] {
        [.., from, to] if to.time > time => {
            path.pop();
            from.towards(to, time)
        }
        _ => Fix { time, ..path[path.len() - 1] },
    };
    if path.last() != Some(&here) {
        path.push(here);
    }
    here
}
