//! Loading a file in one pass, without listing its variables first, if nothing is unusual about it.

use std::iter::successors;
use std::ops::Range;

use super::decode::Decoder;
use super::matrix::Head;
use super::whole;
use crate::base::wire_glue::Skipping;
use crate::base::{Pool, Storage, zlib};
use crate::format::{Context, Stream, Work};
use crate::generated::level5::{DataType, FileHeader, VariableTag};
use crate::generated::level5_header::ArrayClass;
use crate::generated::wire::{Endian, Slice, Source};
use crate::value::{Variable, Workspace};

/// A top-level element.
struct Element {
    /// From its tag on.
    extent: Range<u64>,
    compressed: bool,
}

/// Every variable, unless the file has objects or any fault.
#[inline(always)]
pub(crate) fn load(storage: &Storage, endian: Endian, cx: &mut Context<'_>) -> Option<Workspace> {
    let (mut count, mut end, mut work) = (0, FileHeader::LENGTH as u64, Work::default());
    while let Some(Element { extent, compressed }) = Element::at(storage, end, endian) {
        work.add(extent.end - extent.start, compressed);
        (count, end) = (count + 1, extent.end);
    }
    if end != storage.len() {
        return None;
    }
    let pool = work.pool(cx.pool);
    if pool != Pool::SINGLE {
        return in_parallel(storage, endian, pool, cx);
    }
    let (mut all, mut offset) = (Workspace::with_capacity(count), FileHeader::LENGTH as u64);
    while offset != end {
        let element = Element::at(storage, offset, endian)?;
        offset = element.extent.end;
        all.push(variable(storage, element, endian, cx)?);
    }
    Some(all)
}

#[inline(never)]
fn in_parallel(
    storage: &Storage,
    endian: Endian,
    pool: Pool,
    cx: &Context<'_>,
) -> Option<Workspace> {
    let first = Element::at(storage, FileHeader::LENGTH as u64, endian);
    let next = |last: &Element| Element::at(storage, last.extent.end, endian);
    let elements = Vec::from_iter(successors(first, next));
    // The tags were read again, and a file can change meanwhile.
    (elements.last()?.extent.end == storage.len()).then_some(())?;
    let load = |element| {
        let mut cx = cx.fork();
        variable(storage, element, endian, &mut cx).filter(|_| cx.warnings.is_empty())
    };
    pool.map(elements, load).into_iter().collect()
}

impl Element {
    #[inline(always)]
    fn at(storage: &Storage, offset: u64, endian: Endian) -> Option<Self> {
        let data = offset + VariableTag::LENGTH as u64;
        if data > storage.len() {
            return None;
        }
        let bytes = storage.bytes(offset..data, Pool::SINGLE).ok()?;
        let tag = VariableTag::read(&mut Slice::new(&bytes), endian).ok()?;
        Some(Self {
            extent: offset..data + u64::from(tag.length),
            compressed: tag.data_type == DataType::Compressed,
        })
    }
}

#[inline(always)]
fn variable(
    storage: &Storage,
    Element { extent, compressed }: Element,
    endian: Endian,
    cx: &mut Context<'_>,
) -> Option<Variable> {
    let length = extent.end - extent.start;
    let variable = if compressed {
        let data = extent.start + VariableTag::LENGTH as u64..extent.end;
        compressed_variable(storage, data, endian, cx)
    } else if length <= whole::SHORT {
        let bytes = storage.bytes(extent, cx.pool).ok()?;
        Decoder::variable(Slice::new(&bytes), endian, cx)
    } else {
        Decoder::variable(Stream::plain(storage, extent, cx.pool), endian, cx)
    };
    // A variable with no name may be a subsystem.
    variable.filter(|variable| !variable.name().is_empty() && !cx.met_opaque && cx.settle().is_ok())
}

#[inline(always)]
fn compressed_variable(
    storage: &Storage,
    data: Range<u64>,
    endian: Endian,
    cx: &mut Context<'_>,
) -> Option<Variable> {
    /// Room for a header, and for the longest piece that the inflater may leave out.
    const START: usize = 512;
    let input = storage.bytes(data.clone(), cx.pool).ok()?;
    let mut start = [0; START];
    if let Some(length) = zlib::inflate_alone(&input, &mut start) {
        return Decoder::variable(Slice::new(&start[..length]), endian, cx);
    }
    // What a failed call leaves in the buffer is only a guess, which the second call then has to
    // confirm. It spares starting the inflater that can stop halfway.
    let guess = class_and_length(&mut Slice::new(&start), endian);
    let (class, length) = guess
        .or_else(|| class_and_length(&mut Stream::inflated(storage, data, Pool::SINGLE), endian))?;
    let _scratch = cx.scratch(length)?;
    let inflated = whole::inflate(class, length, input.len() as u64, cx.pool, |out| {
        Ok(zlib::inflate_alone(&input, out) == Some(out.len()))
    })
    .ok()??;
    drop(input);
    let head = Head::read(&mut Slice::new(inflated.bytes()), endian).ok()??;
    (head.stated_end == length).then_some(())?;
    let (name, global) = (cx.name(head.header.name.text, 0), head.header.flags.global);
    let value = whole::decode(inflated, endian, cx).ok()?;
    Some(Variable::new(name, value).with_global(global))
}

#[inline]
fn class_and_length(source: &mut impl Source, endian: Endian) -> Option<(ArrayClass, u64)> {
    let head = Head::read(&mut Skipping(source), endian).ok()??;
    Some((head.header.flags.class, head.stated_end))
}
