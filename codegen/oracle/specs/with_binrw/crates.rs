//! Derives and macros from other crates.

use binrw::{BinRead, BinWrite, binrw};
use bitflags::bitflags;
use serde::Serialize;

bitflags! {
    /// Flags that the macro defines.
    #[derive(BinRead, BinWrite, Debug, Clone, Copy)]
    #[br(try_map = |bits: u8| Self::from_bits(bits).ok_or("an unknown flag is set"))]
    #[bw(map = Self::bits)]
    pub struct Access: u8 {
        /// It may be read.
        const READ = 1;
        /// It may be written.
        const WRITE = 2;
    }
}

/// Flags that the macro only gives methods to.
#[binrw]
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Style(u8);

bitflags! {
    impl Style: u8 {
        /// It has a name.
        const NAMED = 1;
    }
}

/// It has a derive of another crate, and its attributes.
#[binrw]
#[derive(Debug, Serialize)]
pub struct Entry {
    #[serde(skip)]
    pub access: Access,
    pub style: Style,
    #[serde(rename = "Name")]
    #[br(if(style.contains(Style::NAMED)), count = 2)]
    pub name: Option<Vec<u8>>,
}
