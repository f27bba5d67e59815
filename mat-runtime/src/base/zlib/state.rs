//! zlib's state for inflating, which a thread keeps for its next stream. Making one takes longer than
//! inflating the header of a variable.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use zlib_rs::Inflate;

thread_local! {
    static SPARE: Cell<Option<Inflate>> = const { Cell::new(None) };
}

/// `None` only while it is dropped.
pub(super) struct InflateState(Option<Inflate>);

impl InflateState {
    /// For a zlib stream, whose header and checksum it verifies.
    pub(super) fn new() -> Self {
        Self::reused(true)
    }

    /// For deflate blocks alone.
    pub(super) fn raw() -> Self {
        Self::reused(false)
    }

    fn reused(has_header: bool) -> Self {
        let mut spare = SPARE.try_with(Cell::take).ok().flatten();
        spare.iter_mut().for_each(|state| state.reset(has_header));
        Self(spare.or_else(|| Some(Inflate::new(has_header, super::WINDOW_BITS))))
    }
}

impl Drop for InflateState {
    fn drop(&mut self) {
        // A thread that is ending keeps nothing.
        let _ = SPARE.try_with(|spare| spare.set(self.0.take()));
    }
}

impl Deref for InflateState {
    type Target = Inflate;

    fn deref(&self) -> &Inflate {
        self.0.as_ref().expect("it is not being dropped")
    }
}

impl DerefMut for InflateState {
    fn deref_mut(&mut self) -> &mut Inflate {
        self.0.as_mut().expect("it is not being dropped")
    }
}
