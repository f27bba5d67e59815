//! Every kind of enum.

use binrw::{binrw, helpers::until_eof};
use num_enum::TryFromPrimitive;

use super::fields::{Checked, Marker as Mark};
use super::wav;

#[binrw]
#[brw(repr = i8, magic = b'\0')]
#[derive(Debug, TryFromPrimitive)]
#[repr(i8)]
pub enum Step {
    Back = -1,
    Stay,
    Forward,
}

#[binrw]
#[derive(Debug)]
pub enum Word {
    #[brw(magic = b"\x01\x02")]
    Letters,
    #[brw(magic = 2u8)]
    Byte,
    #[brw(magic = 3u16)]
    Number,
}

/// binrw lets `Other` take a byte when it reads, though it writes none.
#[binrw]
#[derive(Debug)]
pub enum Switch {
    #[brw(magic = 1u8)]
    On,
    Other,
}

#[binrw]
#[brw(import(version: u8))]
#[br(assert(level != 3, "level 3 is not used"))]
#[derive(Debug)]
pub enum Message {
    #[brw(magic = 0u8)]
    Stop,
    #[brw(big, magic = 1u16)]
    #[br(pre_assert(version > 1 || version == 0))]
    Wide { level: u8, value: u16 },
    /// Tried first, and given up if its rule fails.
    #[brw(magic = 2u8)]
    #[br(assert(level < 2))]
    Low { level: u8, encoding: wav::Encoding },
    #[brw(magic = 2u8)]
    High { level: u8, marks: [Mark; 2] },
    #[br(pre_assert(version == 1))]
    Old { level: u8, checked: Checked },
}

#[binrw]
#[brw(import(version: u8))]
#[derive(Debug)]
pub struct Entry(pub u8, #[brw(args(version))] pub Message);

#[binrw]
#[derive(Debug)]
pub struct Log {
    pub version: u8,
    #[br(parse_with = until_eof, args(version))]
    #[bw(args(*version))]
    pub entries: Vec<Entry>,
}

#[binrw]
#[derive(Debug)]
pub enum Tree {
    #[brw(magic = 0u8)]
    Leaf,
    #[brw(magic = 1u8)]
    Stem(Box<Tree>),
    #[brw(magic = 2u8)]
    Fork(u8, #[br(count = self_0)] Vec<Tree>),
}
