//! binrw's helpers for lists, tuples, wide text and raw arguments.

use binrw::helpers::{args_iter, count, read_u24, until, until_eof, until_exclusive, write_u24};
use binrw::{NullWideString, VecArgs, binread, binrw};

/// A number no greater than a limit.
#[binrw]
#[br(import(limit: u8))]
#[derive(Debug)]
pub struct Bounded(#[br(assert(self_0 <= limit))] pub u8);

/// Lists that end at an item.
#[binrw]
#[derive(Debug)]
pub struct Ended {
    pub end: u8,
    #[br(parse_with = until(|&byte| byte == end - 1))]
    pub with: Vec<u8>,
    #[br(parse_with = until(|item: &Bounded| item.0 == 0), args(3))]
    pub items: Vec<Bounded>,
    #[br(parse_with = count(2), args(2))]
    pub pair: Vec<Bounded>,
}

/// Lists that drop their end, or are not a `Vec`.
#[binread]
#[derive(Debug)]
pub struct Collected {
    #[br(parse_with = until_exclusive(|&number| number == 0))]
    pub without: Vec<u16>,
    #[br(parse_with = args_iter([(1,), (2,)]))]
    pub each: Vec<Bounded>,
    #[br(parse_with = until_eof)]
    pub rest: std::collections::BTreeSet<u16>,
}

/// Types that are read by their traits.
#[binrw]
#[derive(Debug)]
pub struct Assorted {
    pub pair: (u8, u16),
    #[brw(big)]
    pub pairs: [(u8, i8); 2],
    pub wide: NullWideString,
    pub positive: std::num::NonZeroU8,
    #[br(parse_with = read_u24)]
    #[bw(write_with = write_u24)]
    pub three: u32,
}

/// Its arguments are one value.
#[binrw]
#[br(import_raw(limits: (u8,)))]
#[bw(import_raw(gap: u8))]
#[derive(Debug)]
pub struct Forwarded(
    #[br(args_raw = limits, pad_before = 1)]
    #[bw(pad_before = gap)]
    pub Bounded,
);

/// It takes what a `Vec` takes.
#[binrw]
#[br(import_raw(args: VecArgs<(u8,)>))]
#[derive(Debug)]
pub struct Row(#[br(args_raw = args)] pub Vec<Bounded>);

/// It gives raw arguments in each way.
#[binrw]
#[derive(Debug)]
pub struct Raw {
    pub limit: u8,
    #[br(args(limit))]
    #[bw(args_raw = 1)]
    pub first: Forwarded,
    #[br(count = 2, args { inner: (3,) })]
    pub row: Row,
    #[br(args_raw = (limit,).to_owned())]
    pub computed: Bounded,
    pub by_default: Bounded,
}
