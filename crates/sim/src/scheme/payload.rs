//! The size of what a scheme sends.

use super::ids::{ItemId, NodeId};
use super::time::Time;

/// The size of a request, and a fair size for any other message that names one item.
pub const CONTROL_BYTES: u32 = crate::sim::CONTROL_BYTES;
/// The least size of a beacon: the sender, its class, a sequence number and a few figures.
pub const BEACON_BYTES: u32 = 16;
/// The most payload that one packet carries.
pub const FRAGMENT_BYTES: u32 = crate::network::FRAGMENT_BYTES;

/// A message or a beacon. It is paid for, in airtime and energy, by the size that it gives.
///
/// ```
/// # use hopsweep_sim::scheme::*;
/// #[derive(Clone)]
/// struct Summary {
///     bloom_filter: [u64; 16],
///     wanted: Vec<ItemId>,
/// }
///
/// impl Payload for Summary {
///     fn bytes(&self) -> u32 {
///         self.bloom_filter.bytes() + self.wanted.bytes()
///     }
/// }
/// assert_eq!(Summary { bloom_filter: [0; 16], wanted: Vec::new() }.bytes(), 128);
/// ```
pub trait Payload: 'static {
    /// Its size on the air. The link adds the IP and MAC headers.
    fn bytes(&self) -> u32;
}

macro_rules! sized_as_in_memory {
    ($($kind:ty),*) => {$(
        impl Payload for $kind {
            #[inline]
            fn bytes(&self) -> u32 {
                size_of::<Self>() as u32
            }
        }
    )*};
}

sized_as_in_memory!((), bool, u8, u16, u32, u64, i32, i64, f32, f64, NodeId, ItemId, Time);

impl<T: Payload> Payload for [T] {
    #[inline]
    fn bytes(&self) -> u32 {
        self.iter().map(T::bytes).fold(0, u32::saturating_add)
    }
}

impl<T: Payload, const N: usize> Payload for [T; N] {
    fn bytes(&self) -> u32 {
        self.as_slice().bytes()
    }
}

impl<T: Payload> Payload for Vec<T> {
    #[inline]
    fn bytes(&self) -> u32 {
        self.as_slice().bytes()
    }
}

/// A flood is cloned at each relay, so a long list is cheaper to simulate in an `Rc`.
impl<T: Payload + ?Sized> Payload for std::rc::Rc<T> {
    fn bytes(&self) -> u32 {
        T::bytes(self)
    }
}

impl<A: Payload, B: Payload> Payload for (A, B) {
    fn bytes(&self) -> u32 {
        self.0.bytes().saturating_add(self.1.bytes())
    }
}
