//! Writes movement as a script that ns-2 and ns-3 both follow.

use hopsweep_sim::world::{Fix, Trace, position};
use std::io::{self, Write};

/// Metres. ns-2 aborts at a destination on any edge of its area.
const MARGIN: f64 = 1e-9;
/// Metres per second. A faster leg is a jump.
const FASTEST: f64 = 1e6;
/// Neither simulator follows a timed `set X_`, so a jump is a leg of this many seconds that ends on time.
/// ns-3 rounds times to nanoseconds, which would send a much shorter leg wide of its mark.
const JUMP: f64 = 1e-3;

/// `area` is the width and height that the other simulator is given; it grows to hold the trace.
pub fn write_ns2(trace: &Trace, area: (f64, f64), out: impl Write) -> io::Result<()> {
    let extent = trace.extent();
    let width = area.0.max(extent.width);
    let height = area.1.max(extent.height);
    let paths: Vec<Vec<Fix>> = trace.paths.iter().map(|path| without_jumps(path)).collect();
    let mut out = io::BufWriter::new(out);
    writeln!(out, "# nodes: {}, max x: {}, max y: {}", paths.len(), width.ceil(), height.ceil())?;
    for (node, path) in paths.iter().enumerate() {
        for (axis, value) in [("X_", path[0].x), ("Y_", path[0].y), ("Z_", 0.0)] {
            writeln!(out, "$node_({node}) set {axis} {value}")?;
        }
    }
    for (node, path) in paths.iter().enumerate() {
        for leg in path.windows(2) {
            let from = leg[0];
            let to = leg[1];
            let length = from.distance(to);
            if length > 0.0 {
                let speed = length / (to.time - from.time);
                let x = inside(to.x, extent.width);
                let y = inside(to.y, extent.height);
                writeln!(out, "$ns_ at {} \"$node_({node}) setdest {x} {y} {speed}\"", from.time)?;
            }
        }
    }
    out.flush()
}

/// `edge` is the trace's extent: no area that holds the trace has a nearer one.
fn inside(value: f64, edge: f64) -> f64 {
    if value == 0.0 {
        MARGIN
    } else if value == edge {
        value - MARGIN
    } else {
        value
    }
}

fn without_jumps(path: &[Fix]) -> Vec<Fix> {
    let mut smooth: Vec<Fix> = Vec::with_capacity(path.len());
    for &fix in path {
        if let Some(&last) = smooth.last()
            && last.distance(fix) > FASTEST * (fix.time - last.time)
        {
            let take_off = position(&smooth, (fix.time - JUMP).max(0.0));
            smooth.truncate(smooth.partition_point(|earlier| earlier.time < take_off.time));
            // A jump at the very start only changes where the node starts.
            if fix.time >= JUMP {
                smooth.push(take_off);
            }
        }
        smooth.push(fix);
    }
    smooth
}
