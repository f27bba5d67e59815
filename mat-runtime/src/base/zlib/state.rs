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
    pub(super) fn new() -> Self {
        let mut spare = SPARE.try_with(Cell::take).ok().flatten();
        spare.iter_mut().for_each(|state| state.reset(true));
        Self(spare.or_else(|| Some(Inflate::new(true, super::WINDOW_BITS))))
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
