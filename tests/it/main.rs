//! The program as users meet it.

mod clusters;
mod commands;
mod consistency;
mod faults;
mod messages;
mod references;
mod schemes;
mod stored_runs;
mod workspace;
