//! Calls between generated code and functions with binrw's signatures, in both directions.

use std::cell::Cell;
use std::io::{Seek, Write};

use super::bridge::{self, TheirEndian, TheirError, TheirRead, TheirWrite};
use super::{Endian, Error, Fault, MAX_DEPTH, Reader, Source, Stream};

thread_local! {
    /// The nesting so far. binrw's signatures have no parameter to carry it.
    static DEPTH: Cell<u32> = const { Cell::new(0) };
}

/// Puts the nesting back, even if a parser panics.
struct Outer(u32);

impl Drop for Outer {
    fn drop(&mut self) {
        DEPTH.set(self.0);
    }
}

/// Reads a type by its `BinRead`.
pub fn read_foreign<T: TheirRead, S: Source>(
    source: &mut S,
    endian: Endian,
    depth: u32,
    arguments: T::Args<'_>,
) -> Result<T, Error> {
    read_with(source, endian, depth, T::read_options, arguments)
}

/// Writes a value by its `BinWrite`.
pub fn write_foreign<T: TheirWrite + ?Sized, W: Write + Seek>(
    sink: &mut Stream<'_, W>,
    endian: Endian,
    value: &T,
    arguments: T::Args<'_>,
) -> Result<(), Error> {
    write_with(sink, endian, T::write_options, value, arguments)
}

/// Reads with the function from `parse_with`.
pub fn read_with<'a, T, A, S: Source>(
    source: &'a mut S,
    endian: Endian,
    depth: u32,
    parse: impl FnOnce(&mut Reader<'a>, TheirEndian, A) -> Result<T, TheirError>,
    arguments: A,
) -> Result<T, Error> {
    let (offset, outer) = (source.position(), Outer(DEPTH.get()));
    if outer.0 + depth >= MAX_DEPTH {
        let rule = format!("values are nested more than {MAX_DEPTH} deep");
        return Err(Error::new(Fault::Rule(rule), offset));
    }
    DEPTH.set(outer.0 + depth + 1);
    let parsed = parse(
        &mut Reader::new(source),
        bridge::their_endian(endian),
        arguments,
    );
    parsed.map_err(|error| bridge::our_error(error, offset))
}

/// Writes with the function from `write_with`.
pub fn write_with<T: ?Sized, A, W: Seek>(
    sink: &mut Stream<'_, W>,
    endian: Endian,
    write: impl FnOnce(&T, &mut W, TheirEndian, A) -> Result<(), TheirError>,
    value: &T,
    arguments: A,
) -> Result<(), Error> {
    let offset = sink.position();
    let written = write(
        value,
        sink.get_mut(),
        bridge::their_endian(endian),
        arguments,
    );
    written.map_err(|error| bridge::our_error(error, offset))
}

/// Runs a generated reader or writer on behalf of `BinRead` or `BinWrite`. As binrw does, it goes
/// back to the start after an error.
pub fn serve<'a, T, U: Seek>(
    stream: &'a mut U,
    endian: TheirEndian,
    work: impl FnOnce(&mut Stream<'a, U>, Endian) -> Result<T, Error>,
) -> Result<T, TheirError> {
    let result = Stream::run(stream, |stream| {
        let start = std::io::SeekFrom::Start(stream.position());
        work(stream, bridge::our_endian(endian)).inspect_err(|_| {
            // The first error says more than a failure to go back would.
            let _ = stream.get_mut().seek(start);
        })
    });
    result.map_err(bridge::their_error)
}
