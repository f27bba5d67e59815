//! The matrices of a Level 4 file.

use std::ops::Range;

use super::preview;
use super::trace::PREVIEW_BYTES;
use super::walk::Walk;
use crate::base::wire_glue::BYTE_ORDERS;
use crate::base::{Pool, Result, Storage, names};
use crate::format::Stream;
use crate::format::level4::{encoding, read_header, starts_records, whole_name};
use crate::generated::level4::{Header, MAX_NAME_LENGTH, MatrixKind, Parts};
use crate::generated::wire::Source;
use crate::inspect::console::variable_name;
use crate::value::Size;

/// Explains the matrices in `range`. `earlier` has the offsets of the last ones before it.
pub(super) fn explain(
    walk: &mut Walk<'_>,
    storage: &Storage,
    range: Range<u64>,
    earlier: &[u64],
) -> Result<()> {
    let mut stream = Stream::plain(storage, 0..range.end, Pool::SINGLE);
    let mut endian = BYTE_ORDERS[0];
    let mut headers = Vec::new();
    for offset in earlier {
        stream.seek(*offset);
        let (header, found) = read_header(&mut stream)?;
        let name = names::decode(&whole_name(&header, header.name.bytes()));
        headers.push((name, header.shape));
        endian = found;
    }
    stream.seek(range.start);
    while stream.remaining() > 0 {
        let offset = stream.position();
        walk.begin_element(offset);
        // A header that is valid in neither byte order is shown in that of the one before.
        match read_header(&mut stream) {
            Ok((header, found)) => {
                endian = found;
                let size = [header.shape.rows, header.shape.columns].map(|size| size as usize);
                let kind = format!("{} {:?}", Size(&size), header.shape.mopt.kind).to_lowercase();
                walk.path = names::decode(&whole_name(&header, header.name.bytes()));
                walk.begin(offset, &variable_name(&walk.path), &kind)?;
            }
            Err(_) if storage.is_zero_from(offset)? => return walk.zeros(&mut stream, offset),
            Err(_) => walk.begin(offset, "Next variable", "")?,
        }
        stream.seek(offset);
        let (header, mut rows) = walk.read(&mut stream, MAX_NAME_LENGTH.into(), |source| {
            Header::read(source, endian)
        })?;
        rows.describe_text(&header.name);
        walk.tell(rows)?;
        let shape = header.shape;
        headers.push((walk.path.clone(), shape));
        if let Some(last) = headers.last_chunk::<3>() {
            let last = last.each_ref().map(|(name, shape)| (name.as_str(), *shape));
            if starts_records(storage, last, stream.position(), endian) {
                let length = stream.remaining();
                let doc = "PyFMI's, of the model and of diagnostics.";
                walk.stretch(&mut stream, length, "records", doc)?;
                walk.leave(range.end);
                return walk.end_element(range.end);
            }
        }
        let (parts, mut rows) = walk.read(&mut stream, PREVIEW_BYTES, |source| {
            Parts::read(source, endian, shape)
        })?;
        for part in [&parts.real].into_iter().chain(&parts.imaginary) {
            let preview = match shape.mopt.kind {
                MatrixKind::Text => preview::characters,
                _ => preview::numbers,
            };
            rows.describe(part, || preview(part, encoding(shape.mopt, endian)));
        }
        walk.tell(rows)?;
        walk.leave(stream.position());
        walk.end_element(stream.position())?;
    }
    Ok(())
}
