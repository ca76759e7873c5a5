//! The built-in schemes, a file each, and the pieces that relatives share.

mod lcd;
mod lce;
mod none;
mod registry;
mod simple;

pub use registry::{Entry, Registry};

fn built_in() -> Vec<Entry> {
    vec![
        Entry::of::<none::NoCaching>(),
        Entry::of::<simple::Simple>(),
        Entry::of::<lce::LeaveCopyEverywhere>(),
        Entry::of::<lcd::LeaveCopyDown>(),
    ]
}
