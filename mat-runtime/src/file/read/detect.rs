//! Telling the versions apart, and from files that only have the name.

use std::sync::Arc;

use crate::base::wire_glue::BYTE_ORDERS;
use crate::base::{Error, ErrorKind, Result, Storage};
use crate::format::shifted_data::{COPIED_AS_TEXT, looks_copied_as_text};
use crate::format::{Context, Opened, level4, level5, v73};
use crate::generated::level4::may_start_file;
use crate::generated::level5::{FileHeader, StreamHeader, Version};
use crate::generated::wire::{Endian, Slice};

/// Enough for any header, and to tell text.
const SNIFFED: usize = 8192;

/// What a file starts like.
pub(crate) enum Start {
    Level4,
    /// Level 5 or 7.3.
    File(FileHeader, Endian),
    ByteStream(Endian),
}

pub(crate) fn open(storage: &Arc<Storage>, cx: &mut Context<'_>) -> Result<Opened> {
    let (header, endian, excess) = match identify(storage) {
        Ok(Start::Level4) => return level4::open(storage, cx),
        Ok(Start::ByteStream(endian)) => {
            return level5::open(storage, None, StreamHeader::LENGTH as u64, endian, cx);
        }
        Ok(Start::File(header, endian)) => (header, endian, 0),
        Err(error) if error.kind() == ErrorKind::Damaged => {
            overlong_header(storage)?.ok_or(error)?
        }
        Err(error) => return Err(error),
    };
    let start = (FileHeader::LENGTH + excess) as u64;
    let (backend, mut directory) = match header.version {
        Version::Hdf5 => v73::open(storage, cx),
        Version::Level5 => level5::open(storage, Some(header), start, endian, cx),
    }?;
    if excess > 0 {
        let message = format!("the text of the header is {excess} bytes too long");
        directory.damage.insert(0, Error::damaged(message).at(0));
    }
    Ok((backend, directory))
}

/// A header whose text is too long, as when its writer counts characters for bytes, and by how much.
fn overlong_header(storage: &Storage) -> Result<Option<(FileHeader, Endian, usize)>> {
    let start = storage.peek(0, 2 * FileHeader::LENGTH)?;
    let mut windows = start.windows(FileHeader::LENGTH).enumerate();
    Ok(windows.find_map(|(excess, bytes)| {
        BYTE_ORDERS.into_iter().find_map(|endian| {
            let header = FileHeader::read(&mut Slice::new(bytes), endian).ok()?;
            Some((header, endian, excess))
        })
    }))
}

pub(crate) fn identify(storage: &Storage) -> Result<Start> {
    let start = storage.peek(0, SNIFFED)?;
    if may_start_file(&start) && level4::read_header(&mut Slice::new(&start)).is_ok() {
        return Ok(Start::Level4);
    }
    let file = |endian| {
        Some(Start::File(
            FileHeader::read(&mut Slice::new(&start), endian).ok()?,
            endian,
        ))
    };
    let is_stream = |endian: &Endian| StreamHeader::read(&mut Slice::new(&start), *endian).is_ok();
    let stream = || {
        BYTE_ORDERS
            .into_iter()
            .find(is_stream)
            .map(Start::ByteStream)
    };
    if let Some(found) = BYTE_ORDERS.into_iter().find_map(file).or_else(stream) {
        return Ok(found);
    }
    if let Some(what) = impostor(&start) {
        let message = format!("not a MAT-file: {what}");
        return Err(Error::new(ErrorKind::NotMatFile, message));
    }
    let error = broken_header(&start);
    Err(match looks_copied_as_text(storage)? {
        true => error.advise(COPIED_AS_TEXT),
        false => error,
    })
}

/// The fault in the header that the file comes closest to.
fn broken_header(start: &[u8]) -> Error {
    let fault_in = |endian| FileHeader::read(&mut Slice::new(start), endian).err();
    let faults = BYTE_ORDERS.into_iter().filter_map(fault_in);
    if start.starts_with(b"MATLAB")
        && let Some(fault) = faults.max_by_key(|fault| fault.offset())
    {
        return Error::from(fault).advise("the header is cut short or damaged");
    }
    let reason = match level4::read_header(&mut Slice::new(start)) {
        Err(error) if may_start_file(start) => format!(" (as Level 4, {})", error.message()),
        _ => String::new(),
    };
    let message = format!("not a MAT-file: it starts with no header of any version{reason}");
    Error::new(ErrorKind::NotMatFile, message)
}

/// What another kind of file is, and what to do with it.
fn impostor(start: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 11] = [
        (
            b"\x00\x05\x16\x07",
            "it is the AppleDouble companion that macOS makes, `._name.mat`, with no data of its own; open `name.mat`",
        ),
        (
            b"Octave-1-",
            "it is in Octave's binary format; load it in Octave and save it with `save -v7`",
        ),
        (
            b"\x1F\x8B",
            "it is compressed with gzip; unpack it with `gunzip < FILE > new.mat`",
        ),
        (
            b"BZh",
            "it is compressed with bzip2; unpack it with `bunzip2 < FILE > new.mat`",
        ),
        (
            b"\xFD7zXZ",
            "it is compressed with xz; unpack it with `unxz < FILE > new.mat`",
        ),
        (b"PK\x03\x04", "it is a ZIP archive; unpack it first"),
        (
            b"\x93NUMPY",
            "it is a NumPy array; read it with `numpy.load`",
        ),
        (
            b"\x89HDF\r\n",
            "it is HDF5 with no MAT header; read it with an HDF5 tool such as h5py, or, if Octave saved it, save it there with `save -v7`",
        ),
        (
            b"version https://git-lfs",
            "it is a Git LFS pointer; fetch the real file with `git lfs pull`",
        ),
        (
            b"\xFF\xFEM\0A\0T\0L\0A\0B\0",
            "it was turned into UTF-16 text, as by `>` in PowerShell before 7.4, which loses data; write it again by giving the program the file's name",
        ),
        (
            b"%YAML",
            "it is YAML text, such as a Unity material; open it in a text editor",
        ),
    ];
    const HTML_TAGS: [&str; 4] = ["<html", "<!doctype html", "<head", "<body"];
    if start.is_empty() {
        return Some("it is empty; copy or download it again");
    }
    for (signature, what) in SIGNATURES {
        if start.starts_with(signature) {
            return Some(what);
        }
    }
    let text = String::from_utf8_lossy(start).to_lowercase();
    let text = text.trim_start_matches('\u{FEFF}').trim_start();
    if text.contains('\0') || text.starts_with("matlab") {
        return None;
    }
    let mut rows = text
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.starts_with(['%', '#']));
    let is_numbers = |row: &str| {
        row.split([' ', '\t', ',', ';'])
            .filter(|word| !word.is_empty())
            .take(8)
            .all(|word| word.parse::<f64>().is_ok())
    };
    if text.contains("# created by octave") || text.contains("# name: ") {
        Some("it is in Octave's text format; load it in Octave and save it with `save -v7`")
    } else if text.starts_with('<') && HTML_TAGS.iter().any(|tag| text.contains(tag)) {
        Some("it is an HTML page, probably from a download that failed; download the raw file")
    } else if rows.next().is_some_and(is_numbers) {
        // NumPy's defaults take neither commas nor MATLAB's comments.
        Some(match text.contains([',', ';', '%']) {
            true => "it is an ASCII table of numbers; read it as text",
            false => {
                "it is an ASCII table of numbers, as from `save -ascii`; read it as text, for example with `numpy.loadtxt`"
            }
        })
    } else {
        (!text.contains('\u{FFFD}')).then_some("it is text; open it in a text editor")
    }
}
