//! The program as users meet it.

mod clusters;
mod commands;
mod faults;
mod stored_runs;
mod workspace;
