//! Loading a file in one pass, without listing its variables first, if nothing is unusual about it.

use std::iter::successors;
use std::ops::Range;

use super::data::ElementData;
use super::decode::{Decoder, Input};
use super::matrix::Head;
use super::whole;
use crate::base::wire_glue::Skipping;
use crate::base::{Pool, Storage, zlib};
use crate::format::{Context, Stream, plain_job_size};
use crate::generated::level5::{ArrayClass, DataType, FileHeader, VariableTag};
use crate::generated::wire::{Endian, Slice, Source};
use crate::value::{Value, Variable, Workspace};

/// A top-level element.
struct Element {
    /// From its tag on.
    extent: Range<u64>,
    compressed: bool,
}

/// Every variable, unless the file has objects or any fault.
#[inline]
pub(crate) fn load(storage: &Storage, endian: Endian, cx: &mut Context<'_>) -> Option<Workspace> {
    let elements = || {
        let first = Element::at(storage, FileHeader::LENGTH as u64, endian);
        successors(first, |last| Element::at(storage, last.extent.end, endian))
    };
    let (mut count, mut end) = (0, FileHeader::LENGTH as u64);
    let pool = cx
        .pool
        .for_jobs(elements().map(|Element { extent, compressed }| {
            (count, end) = (count + 1, extent.end);
            let length = extent.end - extent.start;
            if compressed {
                length
            } else {
                plain_job_size(length)
            }
        }));
    if end != storage.len() {
        return None;
    }
    if pool != Pool::SINGLE {
        let load = |element| variable(storage, element, endian, &mut cx.fork());
        let all: Option<Workspace> = pool.map(elements().collect(), load).into_iter().collect();
        return all.filter(|all| all.len() == count);
    }
    let mut all = Workspace::with_capacity(count);
    for element in elements() {
        all.push(variable(storage, element, endian, cx)?);
    }
    // The tags were read again, and a file can change meanwhile.
    (all.len() == count).then_some(all)
}

impl Element {
    #[inline]
    fn at(storage: &Storage, offset: u64, endian: Endian) -> Option<Self> {
        let data = offset + VariableTag::LENGTH as u64;
        if data > storage.len() {
            return None;
        }
        let mut bytes = [0; VariableTag::LENGTH];
        storage.read_at(offset, &mut bytes).ok()?;
        let tag = VariableTag::read(&mut Slice::new(&bytes), endian).ok()?;
        Some(Self {
            extent: offset..data + u64::from(tag.length),
            compressed: tag.data_type == DataType::Compressed,
        })
    }
}

#[inline]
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
        decode(Slice::new(&bytes), endian, cx)
    } else {
        decode(Stream::plain(storage, extent, cx.pool), endian, cx)
    };
    variable.filter(|_| !cx.met_opaque && cx.settle().is_ok())
}

#[inline]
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
        return decode(Slice::new(&start[..length]), endian, cx);
    }
    // What a failed call leaves in the buffer is only a guess, which the second call then has to
    // confirm. It spares starting the inflater that can stop halfway.
    let guess = class_and_length(&mut Slice::new(&start), endian);
    let (class, length) = guess
        .or_else(|| class_and_length(&mut Stream::inflated(storage, data, Pool::SINGLE), endian))?;
    let _scratch = cx.scratch(length)?;
    let inflated = whole::inflate(&input, class, length, cx.pool).ok()??;
    drop(input);
    let head = Head::read(&mut Slice::new(inflated.bytes()), endian).ok()??;
    let variable = named(&head, cx).filter(|_| head.stated_end == length)?;
    Some(with_value(
        variable,
        whole::decode(inflated, endian, cx).ok()?,
    ))
}

#[inline]
fn class_and_length(source: &mut impl Source, endian: Endian) -> Option<(ArrayClass, u64)> {
    let head = Head::read(&mut Skipping(source), endian).ok()??;
    Some((head.header.flags.class, head.stated_end))
}

/// The variable whose matrix is all of `source`.
#[inline]
fn decode<S: Input>(source: S, endian: Endian, cx: &mut Context<'_>) -> Option<Variable> {
    let end = source.position() + source.remaining();
    let mut decoder = Decoder::new(source, endian);
    let head = Head::read(&mut decoder.source, endian).ok()??;
    let (variable, value) = (named(&head, cx)?, decoder.array(&head, 0, cx).ok()?);
    (head.stated_end == end && decoder.source.position() == end)
        .then(|| with_value(variable, value))
}

/// A variable with no value yet. One with no name may be a subsystem.
#[inline]
fn named(head: &Head<impl ElementData>, cx: &mut Context<'_>) -> Option<Variable> {
    let name = cx.name(head.header.name.text.bytes(), head.offset);
    let global = head.header.flags.global;
    (!name.is_empty()).then(|| Variable::new(name, Value::default()).with_global(global))
}

#[inline]
fn with_value(mut variable: Variable, value: Value) -> Variable {
    *variable.value_mut() = value;
    variable
}
