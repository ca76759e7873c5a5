//! Short summaries for a beacon: which items a cache has, and which a user likes.

use hopsweep::scheme::{ItemId, Payload};

/// SplitMix64's finaliser, which spreads an item's number over all bits.
fn hash(item: ItemId, salt: u64) -> u64 {
    let mut bits = (u64::from(item.number()) << 8 | salt).wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

/// A Bloom filter of items. It never denies an item that it has, and at ten bits an item it claims
/// about one in a hundred that it lacks.
#[derive(Clone, Debug, Default)]
pub struct Signature(Vec<u8>);

impl Signature {
    const HASHES: u64 = 4;

    /// With so many bits for each item.
    pub fn of(items: &[ItemId], bits_per_item: usize) -> Self {
        let mut signature = Self(vec![0; (items.len() * bits_per_item).div_ceil(8)]);
        for &item in items {
            for salt in 0..Self::HASHES {
                let bit = signature.bit(item, salt);
                signature.0[bit / 8] |= 1 << (bit % 8);
            }
        }
        signature
    }

    fn bit(&self, item: ItemId, salt: u64) -> usize {
        (hash(item, salt) % (8 * self.0.len() as u64)) as usize
    }

    /// Whether the item is likely among them.
    pub fn may_have(&self, item: ItemId) -> bool {
        let is_set = |bit: usize| self.0[bit / 8] >> (bit % 8) & 1 != 0;
        !self.0.is_empty() && (0..Self::HASHES).all(|salt| is_set(self.bit(item, salt)))
    }
}

impl Payload for Signature {
    fn bytes(&self) -> u32 {
        self.0.len() as u32
    }
}

/// A user's request counts, projected on 128 random directions. The cosine of two such is that of the
/// counts, to within about 0.09.
#[derive(Clone, Debug)]
pub struct Interests([i16; 128]);

impl Default for Interests {
    fn default() -> Self {
        Self([0; 128])
    }
}

impl Interests {
    /// Counts one request.
    pub fn add(&mut self, item: ItemId) {
        // Halving all keeps the direction, and the sums within a byte each.
        if self.0.iter().any(|sum| sum.abs() >= i8::MAX.into()) {
            self.0 = self.0.map(|sum| sum / 2);
        }
        let signs = u128::from(hash(item, 254)) << 64 | u128::from(hash(item, 255));
        for (place, sum) in self.0.iter_mut().enumerate() {
            *sum += if signs >> place & 1 != 0 { 1 } else { -1 };
        }
    }

    fn dot(&self, other: &Self) -> f64 {
        let products = self.0.iter().zip(&other.0).map(|(&a, &b)| i32::from(a) * i32::from(b));
        products.sum::<i32>().into()
    }

    /// The cosine; 0 if either has asked nothing.
    pub fn similarity(&self, other: &Self) -> f64 {
        self.dot(other) / (self.dot(self) * other.dot(other)).sqrt().max(1.0)
    }
}

impl Payload for Interests {
    fn bytes(&self) -> u32 {
        128
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use hopsweep_sim::builder::item_id;

    #[test]
    fn a_signature_errs_only_one_way_and_as_often_as_blooms_formula_says() {
        let items: Vec<_> = (0..600).map(item_id).collect();
        let signature = Signature::of(&items, 10);
        assert!(items.iter().all(|&item| signature.may_have(item)));
        let wrong = (600..100_600).filter(|&number| signature.may_have(item_id(number))).count();
        // (1 − e^(−4/10))^4 is 1.18 %.
        assert!((1000..1400).contains(&wrong), "{wrong}");
    }

    #[test]
    fn the_similarity_is_the_cosine_of_the_counts() {
        let liking = |numbers: std::ops::Range<u32>| {
            let mut interests = Interests::default();
            for number in numbers {
                interests.add(item_id(number));
            }
            interests
        };
        for (other, cosine) in [(0..100, 1.0), (50..150, 0.5), (100..200, 0.0)] {
            assert!((liking(0..100).similarity(&liking(other)) - cosine).abs() < 0.2);
        }
    }
}
