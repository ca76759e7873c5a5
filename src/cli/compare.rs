//! Placeholder.
#[derive(clap::Args)]
pub struct Args {}
pub fn run(_: &Args) -> Result<(), crate::Error> {
    Err(crate::Error::failed("not there yet"))
}
