//! The program as users meet it.

mod claims;
mod classes;
mod clusters;
mod commands;
mod comparisons;
mod consistency;
mod copied_schemes;
mod faults;
mod figures;
mod golden;
mod input_files;
mod messages;
mod misread_inputs;
mod new_crate;
mod own_scheme;
mod published;
mod references;
mod released_api;
mod robustness;
mod schemes;
mod stored_runs;
mod traces;
mod upgrades;
mod validation;
mod workspace;
mod worlds;
