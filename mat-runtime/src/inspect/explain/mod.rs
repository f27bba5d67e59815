//! The bytes of a file, labelled by the tracer that is generated from the spec.

// Only the viewer takes a walk in parts.
#![cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]

mod children;
mod hdf5;
mod level4;
mod level5;
mod matrices;
mod objects;
mod outline;
mod page;
mod preview;
mod trace;
mod walk;

use std::io::Write;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

pub(crate) use self::children::Bookmark;
pub(crate) use self::level5::Compressed;
pub(crate) use self::outline::{Detail, Outline, Spot};
use self::page::Page;
pub(crate) use self::trace::{TracedField, byte_count};
pub(crate) use self::walk::Walk;
use super::TextOptions;
use crate::base::{Error, ErrorKind, Pool, Result, Storage};
use crate::file::read::detect::{self, Start};
use crate::file::{MatFile, ReadOptions};
use crate::format::Stream;
use crate::format::v73::explain::Header;
use crate::generated::level5::{FileHeader, StreamHeader, Version};
use crate::generated::wire::{Endian, Source};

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
    let page = &mut Page::start(out, options, storage.len())?;
    let walk = &mut Walk::new(page, reading.limits).with_findings(errors, warnings);
    let mut explain = |content: Content, start: usize| {
        content.explain(walk, storage, start as u64..storage.len())
    };
    match start {
        Ok(Start::Level4) => explain(
            Content::Level4 {
                earlier: Vec::new(),
            },
            0,
        )?,
        Ok(Start::ByteStream(endian)) => {
            explain(Content::StreamHeader(endian), 0)?;
            explain(Content::Level5(endian), StreamHeader::LENGTH)?;
        }
        Ok(Start::File(header, endian)) => {
            explain(Content::FileHeader(endian), 0)?;
            match header.version {
                Version::Hdf5 => hdf5::list(walk, storage)?,
                Version::Level5 => explain(Content::Level5(endian), FileHeader::LENGTH)?,
            }
        }
        Err(_) => explain(Content::FileHeader(Endian::Little), 0)?,
    }
    walk.end_element(u64::MAX)
}

/// What a range of a file holds, and so how to walk through it.
#[derive(Clone)]
pub(crate) enum Content {
    FileHeader(Endian),
    StreamHeader(Endian),
    /// With the offsets of the two matrices before the range, which may tell what it holds.
    Level4 {
        earlier: Vec<u64>,
    },
    Level5(Endian),
    /// Some of the matrices that a walk through the same Level 5 elements met.
    Matrices {
        endian: Endian,
        first: Bookmark,
        count: u64,
    },
    Superblock,
    /// Its messages may lie outside the range.
    ObjectHeader(Arc<Header>),
}

impl Content {
    pub(crate) fn explain(
        &self,
        walk: &mut Walk<'_>,
        storage: &Storage,
        range: Range<u64>,
    ) -> Result<()> {
        let stream = &mut Stream::plain(storage, range.clone(), Pool::SINGLE);
        match *self {
            Self::FileHeader(endian) => file_header(walk, stream, endian),
            Self::StreamHeader(endian) => {
                walk.begin(range.start, "Byte stream header", order(endian))?;
                walk.show(stream, |source| StreamHeader::read(source, endian))?;
                walk.leave(stream.position());
                Ok(())
            }
            Self::Level4 { ref earlier } => level4::explain(walk, storage, range, earlier),
            Self::Level5(endian) => level5::explain(walk, storage, range, endian),
            Self::Matrices {
                endian,
                ref first,
                count,
            } => level5::resume(walk, storage, range, endian, first, count),
            Self::Superblock => hdf5::superblock(walk, stream),
            Self::ObjectHeader(ref header) => hdf5::object_header(walk, storage, header),
        }
    }
}

fn file_header(walk: &mut Walk<'_>, stream: &mut Stream<'_>, endian: Endian) -> Result<()> {
    walk.begin(stream.position(), "File header", order(endian))?;
    let (header, mut rows) = walk.read(stream, 0, |source| FileHeader::read(source, endian))?;
    if let Some(row) = rows.0.iter_mut().find(|row| row.field == "text") {
        let text = String::from_utf8_lossy(&header.text);
        row.value = format!("\"{}\"", text.trim_end_matches([' ', '\0']));
    }
    if header.subsystem().is_none() {
        rows.remark("subsystem_offset", "(none)");
    }
    walk.tell(rows)?;
    walk.leave(stream.position());
    Ok(())
}

pub(crate) fn order(endian: Endian) -> &'static str {
    match endian {
        Endian::Little => "little-endian",
        Endian::Big => "big-endian",
    }
}
