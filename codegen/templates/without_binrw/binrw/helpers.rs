//! Functions for `parse_with` and `write_with`. On a `Vec` the generator reads most of them itself.

use std::io::{Read, Seek, Write};

use super::traits::{BinRead, VecArgs};
use super::wire::{self, Endian, Error, Stream, TraceAs};

/// The type of a function that reads a `T` from an `R`, given an `A`.
macro_rules! parser {
    ($reader:ty, $args:ty, $value:ty) => { impl FnOnce(&mut $reader, Endian, $args) -> Result<$value, Error> };
}

fn up_to<'a, C: FromIterator<T>, T: BinRead<Args<'a>: Clone>, R: Read + Seek>(
    is_last: impl Fn(&T) -> bool,
    keeps_last: bool,
) -> parser!(R, T::Args<'a>, C) {
    move |reader, endian, args| {
        let read =
            |source: &mut Stream<'_, R>| T::read_options(source.get_mut(), endian, args.clone());
        wire::read_until(
            &mut Stream::new(reader),
            keeps_last,
            TraceAs::Whole,
            read,
            is_last,
        )
        .map(C::from_iter)
    }
}

/// Reads items up to and with the first that `is_last` accepts.
pub fn until<'a, C: FromIterator<T>, T: BinRead<Args<'a>: Clone>, R: Read + Seek>(
    is_last: impl Fn(&T) -> bool,
) -> parser!(R, T::Args<'a>, C) {
    up_to(is_last, true)
}

/// The same, but drops that item.
pub fn until_exclusive<'a, C: FromIterator<T>, T: BinRead<Args<'a>: Clone>, R: Read + Seek>(
    is_last: impl Fn(&T) -> bool,
) -> parser!(R, T::Args<'a>, C) {
    up_to(is_last, false)
}

/// Reads items until the data ends.
pub fn until_eof<'a, C: FromIterator<T>, T: BinRead<Args<'a>: Clone>, R: Read + Seek>(
    reader: &mut R,
    endian: Endian,
    args: T::Args<'a>,
) -> Result<C, Error> {
    let read = |source: &mut Stream<'_, R>| T::read_options(source.get_mut(), endian, args.clone());
    wire::read_to_end(&mut Stream::new(reader), TraceAs::Whole, read).map(C::from_iter)
}

/// Reads `count` items.
pub fn count<'a, C: FromIterator<T>, T: for<'b> BinRead<Args<'b>: Clone>, R: Read + Seek>(
    count: usize,
) -> parser!(R, T::Args<'a>, C) {
    move |reader, endian, inner| {
        Vec::<T>::read_options(reader, endian, VecArgs { count, inner }).map(C::from_iter)
    }
}

/// Reads an item for each set of arguments.
pub fn args_iter<'a, C: FromIterator<T>, T: BinRead, R: Read + Seek>(
    all: impl IntoIterator<Item = T::Args<'a>>,
) -> parser!(R, (), C) {
    move |reader, endian, ()| {
        all.into_iter()
            .map(|args| T::read_options(reader, endian, args))
            .collect()
    }
}

/// Reads a number of three bytes.
pub fn read_u24<R: Read + Seek>(reader: &mut R, endian: Endian, (): ()) -> Result<u32, Error> {
    let [first, second, third] = wire::read_bytes(&mut Stream::new(reader))?;
    Ok(match endian {
        Endian::Little => u32::from_le_bytes([first, second, third, 0]),
        Endian::Big => u32::from_be_bytes([0, first, second, third]),
    })
}

/// Writes a number of three bytes.
pub fn write_u24<W: Write + Seek>(
    number: &u32,
    writer: &mut W,
    endian: Endian,
    (): (),
) -> Result<(), Error> {
    let sink = &mut Stream::new(writer);
    match (endian, endian.encode(*number)) {
        (Endian::Little, [bytes @ .., 0]) | (Endian::Big, [0, bytes @ ..]) => {
            wire::write_bytes(sink, &bytes)
        }
        _ => {
            let rule = format!("{number} does not fit in three bytes");
            Err(Error::new(wire::Fault::Rule(rule), sink.position()))
        }
    }
}
