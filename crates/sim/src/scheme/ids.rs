//! The names of nodes, items and requests. Each is a type of its own, so that none passes for another.

use std::fmt;
use std::num::NonZeroU32;

/// Set in every id of a node or item, so that an `Option` of one takes no more room in a table.
const TOP_BIT: NonZeroU32 = NonZeroU32::new(1 << 31).unwrap();

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(NonZeroU32);

        impl $name {
            #[inline]
            pub(crate) fn new(number: u32) -> Self {
                Self(TOP_BIT | number)
            }

            /// Its number, from 0.
            #[inline]
            pub fn number(self) -> u32 {
                self.0.get() & !TOP_BIT.get()
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(formatter, "{}({})", stringify!($name), self.number())
            }
        }
    };
}

id! {
    /// A node's address.
    NodeId
}

id! {
    /// An item, or one frame of a content. In a generated workload a lower number is more popular, which
    /// no real node could know, so do not let the number break ties.
    ItemId
}

/// One request, through all its hops and attempts. A later request has a greater id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RequestId(NonZeroU32);

impl RequestId {
    #[inline]
    pub(super) fn new(ticket: u32) -> Self {
        Self(NonZeroU32::MIN.saturating_add(ticket))
    }

    #[inline]
    pub(super) fn number(self) -> u32 {
        self.0.get() - 1
    }
}
