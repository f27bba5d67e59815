//! Fields that lie elsewhere.

use binrw::io::{SeekFrom, TakeSeekExt};
use binrw::{FilePtr8, NullString, binread, binrw, helpers::until_eof};

/// A payload at an offset, a look ahead, and a byte at the end.
#[binread]
#[derive(Debug)]
pub struct Scattered {
    pub offset: u8,
    #[br(seek_before = SeekFrom::Start(offset.into()), restore_position, count = 2)]
    pub data: Vec<u8>,
    #[br(restore_position)]
    pub peeked: u16,
    pub step: i8,
    #[br(seek_before = SeekFrom::Current(i64::from(step) - 3), pad_before = 1)]
    pub near: u8,
    #[br(if(offset > 1), seek_before = SeekFrom::End(-1))]
    pub last: Option<u8>,
}

/// The length is written last, into the place that was left for it.
#[binrw]
#[brw(stream = stream)]
#[derive(Debug)]
pub struct Patched {
    #[br(try_calc = stream.stream_position())]
    #[br(temp)]
    #[bw(ignore)]
    start: u64,
    #[bw(calc = 0)]
    length: u8,
    #[br(count = length, assert(stream.stream_position()? - start < 4))]
    pub data: Vec<u8>,
    #[br(calc = 0)]
    #[bw(calc = data.len() as u8, seek_before = SeekFrom::Current(-1 - data.len() as i64), restore_position)]
    patch: u8,
    pub after: u8,
}

/// Pointers of each kind.
#[binread]
#[derive(Debug)]
pub struct Pointers {
    pub number: FilePtr8<u16>,
    #[br(offset = 1)]
    pub text: FilePtr8<NullString>,
    #[br(args { inner: binrw::args! { count: 2 } })]
    pub list: binrw::FilePtr<i8, Vec<u8>>,
    #[br(parse_with = FilePtr8::parse, offset = 2)]
    pub bare: u8,
    #[br(count = 2)]
    pub each: Vec<FilePtr8<Scattered>>,
}

/// Its pointers can lead in a circle.
#[binread]
#[derive(Debug)]
pub struct Node {
    pub count: u8,
    #[br(count = count)]
    pub children: Vec<FilePtr8<Node>>,
}

/// A list that fills a stated length.
#[binrw]
#[derive(Debug)]
pub struct Filled {
    pub length: u8,
    #[br(map_stream = |reader| reader.take_seek(u64::from(length) * 2), parse_with = until_eof)]
    pub numbers: Vec<u16>,
    pub after: u8,
}

/// A whole type within a stated length.
#[binread]
#[br(map_stream = |reader| reader.take_seek(3))]
#[derive(Debug)]
pub struct Window {
    pub first: u8,
    #[br(seek_before = SeekFrom::End(-1), assert(last > 0))]
    pub last: u8,
    #[br(parse_with = until_eof)]
    pub nothing: Vec<u8>,
}
