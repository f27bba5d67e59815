//! Generic types.

use std::marker::PhantomData;

use binrw::io::TakeSeekExt;
use binrw::{BinRead, BinWrite, NullString, PosValue, binrw};

use super::macros::{MOST, Weighed};

/// A count, then that many items.
#[binrw]
#[derive(Debug)]
pub struct Counted<T>
where
    T: for<'a> BinRead<Args<'a> = ()> + for<'a> BinWrite<Args<'a> = ()> + 'static,
{
    #[bw(try_calc = items.len().try_into())]
    #[br(assert(count <= MOST))]
    count: u8,
    #[br(count = count)]
    pub items: Vec<T>,
}

/// It passes its arguments on.
#[binrw]
#[br(import_raw(args: <S as BinRead>::Args<'_>))]
#[derive(Debug)]
pub struct Tagged<S: BinRead + for<'a> BinWrite<Args<'a> = ()>, const N: usize> {
    pub tag: [u8; N],
    #[br(args_raw = args)]
    pub value: S,
    pub marker: PhantomData<u8>,
}

/// It has an import with a default, and one that is borrowed.
#[binrw]
#[br(import { gap: u8 = 1, refused: &[u8] = &[1] })]
#[derive(Debug)]
pub struct Gapped(#[br(pad_before = gap, assert(!refused.contains(&self_0)))] pub u8);

/// Instances of the generic types.
#[binrw]
#[derive(Debug)]
pub struct Instances {
    pub names: Counted<NullString>,
    pub nested: Counted<Counted<u16>>,
    pub tagged: Tagged<Gapped, 2>,
    #[br(args { gap: 2 })]
    pub partly_given: Gapped,
    pub not_given: Gapped,
    #[br(count = twice!(1))]
    pub bytes: Vec<u8>,
}

impl Weighed for Instances {
    fn weight(&self) -> usize {
        self.bytes.iter().map(|byte| usize::from(*byte)).sum()
    }
}

/// A length, a value within it, and whatever the value leaves.
#[binrw]
#[br(stream = r)]
#[derive(Debug)]
pub struct Chunk<T: for<'a> BinRead<Args<'a> = ()> + for<'a> BinWrite<Args<'a> = ()>> {
    pub size: u8,
    #[br(temp, try_calc = r.stream_position())]
    #[bw(ignore)]
    start: u64,
    #[br(map_stream = |r| r.take_seek(size.into()), err_context("in a chunk"))]
    #[bw(map_stream = |w| w)]
    pub value: PosValue<T>,
    #[br(count = u64::from(size) - (r.stream_position()? - start))]
    pub rest: Vec<u8>,
    #[br(assert(value.pos == start))]
    pub nothing: (),
}

/// One of two chunks.
#[binrw]
#[br(return_unexpected_error)]
#[derive(Debug)]
pub enum Chunks {
    Wide(Chunk<u16>),
    Narrow(Chunk<u8>),
}

/// It contains itself only through a generic type.
#[binrw]
#[derive(Debug)]
pub struct Branch(pub Counted<Branch>);
