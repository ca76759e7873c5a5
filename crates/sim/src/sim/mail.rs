//! The content of a scheme's messages. Keeping it apart from their envelopes lets the network be compiled
//! once, whatever they are.

use super::envelope::EnvelopeId;

pub(crate) struct Mail<M> {
    by_envelope: Vec<Option<M>>,
    /// Once for all its broadcasts.
    by_flood: Vec<Option<M>>,
}

impl<M> Default for Mail<M> {
    fn default() -> Self {
        Self { by_envelope: Vec::new(), by_flood: Vec::new() }
    }
}

impl<M: Clone> Mail<M> {
    /// `envelope` is `None` for a message that did not go out.
    #[inline]
    pub(crate) fn put(&mut self, envelope: Option<EnvelopeId>, message: M) {
        put(&mut self.by_envelope, envelope, message);
    }

    #[inline]
    pub(crate) fn put_flood(&mut self, flood: Option<u32>, message: M) {
        put(&mut self.by_flood, flood, message);
    }

    #[inline]
    pub(super) fn read(&self, envelope: EnvelopeId) -> M {
        self.by_envelope[envelope as usize].clone().expect("a message in each envelope of a scheme")
    }

    /// It has to be put back while the flood lasts.
    #[inline]
    pub(super) fn take_flood(&mut self, flood: u32) -> M {
        self.by_flood[flood as usize].take().expect("a message in each flood of a scheme")
    }
}

#[inline]
fn put<M>(messages: &mut Vec<Option<M>>, place: Option<u32>, message: M) {
    let Some(place) = place else { return };
    if place as usize >= messages.len() {
        messages.resize_with(place as usize + 1, || None);
    }
    messages[place as usize] = Some(message);
}
