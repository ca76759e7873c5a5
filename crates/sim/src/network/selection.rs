//! A filter without a branch for each value, for choices that no CPU could predict. It gains up to 5 %.

#[derive(Default)]
pub(crate) struct Selection {
    /// Never shortened, so that a value is written whether or not it is kept.
    places: Vec<u32>,
    len: usize,
}

impl Selection {
    /// Adds those of the `values` that come with `true`. There are at most `most` values.
    #[inline]
    pub(super) fn add(&mut self, most: usize, values: impl Iterator<Item = (u32, bool)>) {
        if self.places.len() < self.len + most {
            self.places.resize(self.len + most, 0);
        }
        let places = self.places.as_mut_slice();
        let mut len = self.len;
        for (value, is_kept) in values {
            places[len] = value;
            len += usize::from(is_kept);
        }
        self.len = len;
    }

    #[inline]
    pub(super) fn kept(&self) -> &[u32] {
        &self.places[..self.len]
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.len = 0;
    }
}
