//! `consistency.*`: how copies are kept fresh.

use super::data::UPDATE_INTERVAL;
use super::key::{Key, Need, keys};
use super::settings::{KeyReader, require};
use crate::problem::Problem;
use serde::Serialize;
use strum::{EnumString, VariantNames};

keys! {
    all outside_world;
    MODE = Key::one_of::<Mode>("consistency.mode", "Cache consistency: no checks, a time to live (TTL), an adaptive TTL, invalidations that the owner floods, a check with the owner before each answer, or periodic polling").label("Consistency");
    TTL = Key::period("consistency.ttl", "60 s", "Time to live (TTL) of a copy under `ttl`, and the longest TTL under `adaptive-ttl`").label("Time to live")
        .needs(&[Need::Word(&MODE, &["ttl", "adaptive-ttl"])]);
    TTL_MAX = Key::period("consistency.ttl_max", "", "If given, each item has its own TTL, uniform between `consistency.ttl` and this").label("Longest time to live")
        .needs(TTL.needs);
    // An item that never changes is as old as can be, so its copies get the upper bound.
    TTL_FACTOR = Key::number("consistency.ttl_factor", "0.5", "Under `adaptive-ttl`, the TTL is this factor times the time since the item's last update").positive().label("TTL factor")
        .needs(&[Need::Word(&MODE, &["adaptive-ttl"]), Need::Given(&UPDATE_INTERVAL)]);
    POLL_INTERVAL = Key::period("consistency.poll_interval", "30 s", "Time between two checks of a copy under `poll`").label("Poll interval")
        .needs(&[Need::Word(&MODE, &["poll"])]);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Mode {
    None,
    Ttl,
    AdaptiveTtl,
    Invalidate,
    Validate,
    Poll,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Consistency {
    None,
    Ttl { ttl: f64 },
    AdaptiveTtl { factor: f64, longest: f64 },
    Invalidate,
    Validate,
    Poll { interval: f64 },
}

impl Consistency {
    pub(super) fn read(keys: &KeyReader) -> Self {
        match keys.choice(&MODE) {
            Mode::None => Self::None,
            Mode::Ttl => Self::Ttl { ttl: keys.number(&TTL) },
            Mode::AdaptiveTtl => {
                Self::AdaptiveTtl { factor: keys.number(&TTL_FACTOR), longest: keys.number(&TTL) }
            }
            Mode::Invalidate => Self::Invalidate,
            Mode::Validate => Self::Validate,
            Mode::Poll => Self::Poll { interval: keys.number(&POLL_INTERVAL) },
        }
    }

    /// The longest of the items' own lifetimes, if they differ.
    pub(super) fn read_ttl_max(self, keys: &KeyReader) -> Result<Option<f64>, Problem> {
        let longest = keys.optional(&TTL_MAX).filter(|_| self.expires_copies());
        let is_in_order = longest.is_none_or(|longest| longest >= keys.number(&TTL));
        require(is_in_order, &TTL_MAX, "it must be at least consistency.ttl")?;
        Ok(longest)
    }

    pub(crate) fn expires_copies(self) -> bool {
        matches!(self, Self::Ttl { .. } | Self::AdaptiveTtl { .. })
    }
}
