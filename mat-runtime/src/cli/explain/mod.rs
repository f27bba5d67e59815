//! `mat explain`: the bytes of a file, labelled by the tracer that is generated from the spec.

mod level4;
mod level5;
mod objects;
mod page;
mod preview;
mod trace;

use std::path::PathBuf;
use std::sync::Arc;

use self::page::Page;
use super::check::unopened;
use super::{Outcome, Screen, Settings};
use crate::error::Result;
use crate::generated::level5::{FileHeader, StreamHeader, Version};
use crate::generated::wire::Endian;
use crate::pool::Pool;
use crate::read::detect::{self, Start};
use crate::read::{MatFile, Storage, Stream};
use crate::{ErrorKind, v73};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  mat explain broken.mat | tail

An offset such as 128:16 is byte 16 of the inflated data of the compressed element at 128.
On a bad file it stops at the first fault, points at it, and exits with 1.")]
pub(super) struct Args {
    /// The MAT-file, or - for standard input
    file: PathBuf,
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let storage = super::settings::storage(&args.file)?;
    let explained = explain(&storage, settings, screen);
    Ok(explained.map_err(|error| error.in_file(&args.file))?)
}

fn explain(storage: &Arc<Storage>, settings: &Settings, screen: &mut Screen) -> Result<()> {
    let start = detect::identify(storage);
    if let Err(error) = &start
        && error.kind() != ErrorKind::Damaged
    {
        return start.map(drop);
    }
    // The layout does not show every fault, such as a sparse index that is out of range.
    let report = match MatFile::new(Arc::clone(storage), None, &settings.read_options()) {
        Ok(file) => file.check(),
        Err(error) => unopened(error),
    };
    let page = &mut Page::start(screen, storage.len(), report)?;
    let stream = &mut Stream::plain(storage, 0..storage.len(), Pool::SINGLE);
    let limits = settings.limits();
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
