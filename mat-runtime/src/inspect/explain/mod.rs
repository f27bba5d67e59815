//! The bytes of a file, labelled by the tracer that is generated from the spec.

mod level4;
mod level5;
mod objects;
mod page;
mod preview;
mod trace;

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use self::page::Page;
use super::TextOptions;
use crate::base::{Error, ErrorKind, Pool, Result, Storage};
use crate::file::read::detect::{self, Start};
use crate::file::{MatFile, ReadOptions};
use crate::format::{Stream, v73};
use crate::generated::level5::{FileHeader, StreamHeader, Version};
use crate::generated::wire::Endian;

/// Writes a line for each field in a file's bytes, with its offset and meaning. This also works on
/// a file that is too damaged to open.
///
/// # Errors
/// The first fault in the file, after the lines that lead up to it, and [`Io`](ErrorKind::Io) if
/// reading or writing fails.
pub fn explain(
    path: impl AsRef<Path>,
    reading: &ReadOptions,
    options: &TextOptions,
    mut out: impl Write,
) -> Result<()> {
    Storage::open(path.as_ref(), reading.observer.clone())
        .and_then(|storage| explain_storage(&storage.into(), reading, options, &mut out))
        .map_err(|error| error.in_file(path))
}

/// As [`explain`], for a file in memory.
///
/// # Errors
/// As [`explain`].
pub fn explain_bytes(
    bytes: impl AsRef<[u8]> + Send + Sync + 'static,
    reading: &ReadOptions,
    options: &TextOptions,
    mut out: impl Write,
) -> Result<()> {
    let storage = Storage::from_bytes(bytes, reading.observer.clone());
    explain_storage(&storage.into(), reading, options, &mut out)
        .map_err(|error| reading.file_name.iter().fold(error, Error::in_file))
}

fn explain_storage(
    storage: &Arc<Storage>,
    reading: &ReadOptions,
    options: &TextOptions,
    out: &mut dyn Write,
) -> Result<()> {
    let start = detect::identify(storage);
    if let Err(error) = &start
        && error.kind() != ErrorKind::Damaged
    {
        return start.map(drop);
    }
    // The layout does not show every fault, such as a sparse index that is out of range.
    let file = MatFile::new(Arc::clone(storage), None, reading);
    let (errors, warnings) = match file.map(|file| file.check()) {
        Ok(report) => (report.errors, report.warnings),
        Err(error) => (vec![error], Vec::new()),
    };
    let page = &mut Page::start(out, options, storage.len(), errors, warnings)?;
    let stream = &mut Stream::plain(storage, 0..storage.len(), Pool::SINGLE);
    let limits = reading.limits;
    match start {
        Ok(Start::Level4) => level4::explain(page, storage)?,
        Ok(Start::ByteStream(endian)) => {
            page.heading("Byte stream header", order(endian))?;
            page.show(stream, |source| StreamHeader::read(source, endian))?;
            level5::explain(page, storage, stream, endian, limits)?;
        }
        Ok(Start::File(header, endian)) => {
            file_header(page, stream, endian)?;
            if header.version == Version::Hdf5 {
                page.heading("HDF5", "groups, datasets and @attributes")?;
                v73::explain(storage, &mut |depth, offset, name, description| {
                    page.entry(depth, offset, name, description)
                })
                .map_err(|error| page.mark(error))?;
            } else {
                level5::explain(page, storage, stream, endian, limits)?;
            }
        }
        Err(_) => file_header(page, stream, Endian::Little)?,
    }
    page.end_element(u64::MAX)
}

fn file_header(page: &mut Page<'_>, stream: &mut Stream<'_>, endian: Endian) -> Result<()> {
    page.heading("File header", order(endian))?;
    let (header, mut rows) = page.read(stream, 0, |source| FileHeader::read(source, endian))?;
    if let Some(row) = rows.0.iter_mut().find(|row| row.field == "text") {
        let text = String::from_utf8_lossy(&header.text);
        row.value = format!("\"{}\"", text.trim_end_matches([' ', '\0']));
    }
    if header.subsystem().is_none() {
        rows.remark("subsystem_offset", "(none)");
    }
    page.print(rows)
}

fn order(endian: Endian) -> &'static str {
    match endian {
        Endian::Little => "little-endian",
        Endian::Big => "big-endian",
    }
}
