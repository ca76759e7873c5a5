//! The digests by which stored runs know their input files.

use super::InputFile;
use crate::problem::Problem;
use crate::world::{ChurnEvent, Contact, Inputs};
use hopsweep_traces::trace::TraceFile;
use sha2::{Digest, Sha256};
use std::path::Path;

/// Of the whole file, whatever the start.
pub(super) fn movement_digest(movement: &TraceFile) -> [u8; 32] {
    let mut numbers = Sha256::new();
    for path in &movement.trace.paths {
        numbers.update(digest(path.iter().flat_map(|fix| [fix.time, fix.x, fix.y])));
    }
    let contacts = movement.contacts.iter().flat_map(|contacts| contacts.iter());
    let of_contact = |&Contact { start, end, nodes }| [start, end, nodes.0.into(), nodes.1.into()];
    numbers.update(digest(contacts.flat_map(of_contact)));
    numbers.finalize().into()
}

/// The same with the start, and with who is there from then on.
pub(super) fn run_digest(whole: [u8; 32], inputs: &Inputs) -> [u8; 32] {
    let changes = inputs.presence.iter().flat_map(|changes| changes.iter());
    let of_change = |&(time, change): &(f64, ChurnEvent)| {
        let (ChurnEvent::Leaves(node) | ChurnEvent::Returns(node)) = change;
        [time, node.into(), (change == ChurnEvent::Leaves(node)).into()]
    };
    let own = digest([inputs.start].into_iter().chain(changes.flat_map(of_change)));
    Sha256::digest([whole, own].concat()).into()
}

pub(super) fn digest(numbers: impl IntoIterator<Item = f64>) -> [u8; 32] {
    let mut hasher = Sha256::new();
    for number in numbers {
        hasher.update(number.to_le_bytes());
    }
    hasher.finalize().into()
}

/// The content's digest is left for the caller.
pub(super) fn identify(path: &Path) -> Result<InputFile, Problem> {
    let sha256 = crate::text::sha256(path)
        .map_err(|error| Problem::new(format!("cannot read {}: {error}", path.display())))?;
    Ok(InputFile { path: path.to_owned(), sha256, content_digest: [0; 32] })
}
