//! What a node knows about some other nodes. It takes room for those alone, and once they are
//! most of the network it is a plain array indexed by node. The order of its keys is part of the
//! results, since the protocols list their routes in it.

use crate::world::NodeId;

const VACANT: NodeId = NodeId::MAX;
/// Odd, so that probing visits every place; large, so that it leaves a run of consecutive ids.
const STRIDE: usize = 0x9e37_79b1;

#[derive(Clone)]
pub(super) struct NodeMap<T> {
    /// As long as a power of two. A key's first place is its low bits.
    places: Vec<(NodeId, T)>,
    len: usize,
    nodes: usize,
}

impl<T: Clone + Default> NodeMap<T> {
    pub(super) fn new(nodes: u32) -> Self {
        Self { places: vec![(VACANT, T::default())], len: 0, nodes: nodes as usize }
    }

    #[inline]
    fn place(&self, key: NodeId) -> usize {
        let mask = self.places.len() - 1;
        let mut place = key as usize & mask;
        while self.places[place].0 != key && self.places[place].0 != VACANT {
            place = place.wrapping_add(STRIDE) & mask;
        }
        place
    }

    #[inline]
    pub(super) fn get(&self, key: NodeId) -> Option<&T> {
        let (found, value) = &self.places[self.place(key)];
        (*found == key).then_some(value)
    }

    #[inline]
    pub(super) fn get_mut(&mut self, key: NodeId) -> Option<&mut T> {
        let place = self.place(key);
        let (found, value) = &mut self.places[place];
        (*found == key).then_some(value)
    }

    /// The value for `key`, which starts as the default.
    #[inline]
    pub(super) fn entry(&mut self, key: NodeId) -> &mut T {
        let mut place = self.place(key);
        if self.places[place].0 == VACANT {
            place = self.add(key);
        }
        &mut self.places[place].1
    }

    #[cold]
    fn add(&mut self, key: NodeId) -> usize {
        self.len += 1;
        if 2 * self.len > self.places.len() && self.places.len() < self.nodes {
            self.grow();
        }
        let place = self.place(key);
        self.places[place].0 = key;
        place
    }

    fn grow(&mut self) {
        let wider = vec![(VACANT, T::default()); 2 * self.places.len()];
        for (key, value) in std::mem::replace(&mut self.places, wider) {
            if key != VACANT {
                let place = self.place(key);
                self.places[place] = (key, value);
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn values(&self) -> impl Iterator<Item = &T> {
        self.places.iter().filter(|(key, _)| *key != VACANT).map(|(_, value)| value)
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = (NodeId, &mut T)> {
        self.places.iter_mut().filter(|(key, _)| *key != VACANT).map(|(key, value)| (*key, value))
    }

    pub(super) fn clear(&mut self) {
        if std::mem::take(&mut self.len) > 0 {
            self.places.fill((VACANT, T::default()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use std::collections::BTreeMap;

    proptest! {
        #[test]
        fn it_behaves_as_a_map(nodes in 1..70u32, keys in prop::collection::vec(0..999u32, 0..200)) {
            let mut map = NodeMap::<u32>::new(nodes);
            let mut plain = BTreeMap::<u32, u32>::new();
            for key in keys.into_iter().map(|key| key % nodes) {
                prop_assert_eq!(map.get_mut(key), plain.get_mut(&key));
                *map.entry(key) += 1;
                *plain.entry(key).or_default() += 1;
            }
            prop_assert_eq!(map.len(), plain.len());
            let all: BTreeMap<_, _> = map.iter_mut().map(|(key, value)| (key, *value)).collect();
            prop_assert_eq!(all, plain);
        }
    }
}
