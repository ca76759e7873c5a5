//! Tests for a scheme: small networks with scripted requests, and the properties that every scheme must have.
//!
//! ```
//! use hopsweep::{Outcome, testing::Network};
//!
//! // Node 0 is the server. Node 2 fetches item 7, and node 1 keeps a copy as it passes.
//! let played = Network::drawn("0 1 2").request(1.0, 2, 7).request(2.0, 1, 7).run_built_in("lce");
//! assert_eq!(played.outcomes(), [Outcome::Source, Outcome::Local]);
//! assert_eq!(played.holders(7), [1, 2]);
//! ```
//!
//! Everything here panics on a bad key, value or drawing, as a test should.

mod network;
mod properties;
mod scenarios;

pub use network::{Network, Played};
pub use properties::{check_built_in_properties, check_properties, check_scheme};
