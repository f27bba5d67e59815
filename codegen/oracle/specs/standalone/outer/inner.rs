//! A module in a file of its own.

/// One byte.
#[binrw::binrw]
#[derive(Debug)]
pub struct Leaf(#[br(assert(self_0 <= super::super::macros::MOST))] pub u8);
