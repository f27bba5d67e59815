//! The matrices of a Level 4 file.

use super::page::Page;
use super::preview;
use super::trace::PREVIEW_BYTES;
use crate::base::wire_glue::BYTE_ORDERS;
use crate::base::{Pool, Result, Storage, names};
use crate::format::Stream;
use crate::format::level4::{encoding, read_header, starts_records, whole_name};
use crate::generated::level4::{Header, MAX_NAME_LENGTH, MatrixKind, Parts};
use crate::generated::wire::Source;
use crate::inspect::console::variable_name;
use crate::value::Size;

pub(super) fn explain(page: &mut Page<'_>, storage: &Storage) -> Result<()> {
    let mut stream = Stream::plain(storage, 0..storage.len(), Pool::SINGLE);
    let mut endian = BYTE_ORDERS[0];
    let mut headers = Vec::new();
    while stream.remaining() > 0 {
        let offset = stream.position();
        page.begin_element(offset);
        // A header that is valid in neither byte order is shown in that of the one before.
        match read_header(&mut stream) {
            Ok((header, found)) => {
                endian = found;
                let size = [header.shape.rows, header.shape.columns].map(|size| size as usize);
                let kind = format!("{} {:?}", Size(&size), header.shape.mopt.kind).to_lowercase();
                page.path = names::decode(&whole_name(&header, header.name.bytes()));
                page.heading(&variable_name(&page.path), &kind)?;
            }
            Err(_) if storage.is_zero_from(offset)? => return page.zeros(&mut stream, offset),
            Err(_) => page.heading("Next variable", "")?,
        }
        stream.seek(offset);
        let (header, mut rows) = page.read(&mut stream, MAX_NAME_LENGTH.into(), |source| {
            Header::read(source, endian)
        })?;
        rows.describe_text(&header.name);
        page.print(rows)?;
        let shape = header.shape;
        headers.push((page.path.clone(), shape));
        if let Some(last) = headers.last_chunk::<3>() {
            let last = last.each_ref().map(|(name, shape)| (name.as_str(), *shape));
            if starts_records(storage, last, stream.position(), endian) {
                let length = stream.remaining();
                let doc = "PyFMI's, of the model and of diagnostics.";
                page.stretch(&mut stream, length, "records", doc)?;
                return page.end_element(storage.len());
            }
        }
        let (parts, mut rows) = page.read(&mut stream, PREVIEW_BYTES, |source| {
            Parts::read(source, endian, shape)
        })?;
        for part in [&parts.real].into_iter().chain(&parts.imaginary) {
            let preview = match shape.mopt.kind {
                MatrixKind::Text => preview::characters,
                _ => preview::numbers,
            };
            rows.describe(part, preview(part, encoding(shape.mopt, endian)));
        }
        page.print(rows)?;
        page.end_element(stream.position())?;
    }
    Ok(())
}
