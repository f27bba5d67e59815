//! Adding variables at the end of a Level 4 or Level 5 file, without copying the others.
//!
//! The new variables are first written as a file of their own, so the old one is untouched until all
//! of them are known to be good.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use tempfile::SpooledTempFile;

use super::Writer;
use super::closing::close;
use crate::base::{Error, Result, Storage};
use crate::file::{MatFile, ReadOptions};
use crate::format::{Target, WriteOptions};
use crate::generated::unfinished_append::{MARK, is_marked};

/// More new bytes than this wait in a temporary file.
const MOST_IN_MEMORY: usize = 16 << 20;

/// A write that stays inside one page is not cut short by a kill.
const PAGE: u64 = 4096;

/// The variables that are to be added to a file.
pub(super) struct Addition {
    spool: SpooledTempFile,
    path: PathBuf,
    options: WriteOptions,
    /// Where the old variables end.
    end: u64,
    /// The length of the file, which is more if an earlier append was killed.
    length: u64,
}

impl Addition {
    /// `None` if `old` has to be copied.
    pub(super) fn to(old: &MatFile, path: &Path, options: &WriteOptions) -> Result<Option<Self>> {
        let length = old.storage.len();
        let end = old.unfinished_append().unwrap_or(length);
        if old.backend.extensible_end() != Some(end) || !path.is_file() {
            return Ok(None);
        }
        // A file that is read-only is refused before any work is done.
        open_for_update(path)?;
        let path = path.canonicalize()?;
        let folder = path.parent().unwrap_or(&path);
        Ok(Some(Self {
            spool: tempfile::spooled_tempfile_in(MOST_IN_MEMORY, folder),
            options: options.clone().in_place(false),
            path,
            end,
            length,
        }))
    }
}

fn open_for_update(path: &Path) -> io::Result<File> {
    OpenOptions::new().read(true).write(true).open(path)
}

impl Target for Addition {
    fn commit(self: Box<Self>) -> Result<()> {
        let Self {
            mut spool,
            path,
            options,
            end,
            length,
        } = *self;
        // Level 4 has no header.
        if spool.stream_position()? == 0 {
            return Ok(());
        }
        let reading = ReadOptions::new().limits(options.limits);
        let added = reading.threads(options.pool.0).open_reader(spool)?;
        let Some(first) = added.variables().first() else {
            return Ok(());
        };
        let Some(added_end) = added.backend.extensible_end() else {
            return append_by_copying(&path, &options, &added);
        };
        let mut file = open_for_update(&path)?;
        // Closing the file unlocks it. Where there are no locks, the check below has to do.
        let _ = file.lock();
        require_unchanged(&mut file, end, length)?;
        let written = write_tail(&mut file, end, &added.storage, first.offset()..added_end)
            // A network file system reports errors on closing, and the file is still needed then.
            .and_then(|()| Ok(close(file.try_clone()?)?));
        written.map_err(|error| match file.set_len(end) {
            Ok(()) => error,
            Err(_) => {
                error.advise("the earlier variables are whole, but more bytes may follow them")
            }
        })
    }
}

/// Objects need a change to the header as well, which a kill could separate from the rest.
fn append_by_copying(path: &Path, options: &WriteOptions, added: &MatFile) -> Result<()> {
    let mut writer = Writer::append(path, options)?;
    for variable in &added.load()? {
        writer.write_variable(variable)?;
    }
    writer.finish()
}

fn require_unchanged(file: &mut File, end: u64, length: u64) -> Result<()> {
    let mut rest = Vec::new();
    file.seek(SeekFrom::Start(end))?;
    Read::take(&*file, MARK.len() as u64).read_to_end(&mut rest)?;
    if file.metadata()?.len() == length && (rest.is_empty() || is_marked(&rest)) {
        return Ok(());
    }
    Err(Error::from(io::Error::other(
        "another writer has changed the file since it was opened, so nothing was added",
    )))
}

/// Makes the bytes in `range` of `source` all that follows `end`.
fn write_tail(file: &mut File, end: u64, source: &Storage, range: Range<u64>) -> Result<()> {
    const PART: usize = 1 << 20;
    let copy = |file: &mut File, range: Range<u64>| {
        (source.parts(range, PART)).try_for_each(|part| Ok::<_, Error>(file.write_all(&part?)?))
    };
    file.set_len(end)?;
    file.seek(SeekFrom::Start(end))?;
    // Other programs do not know the mark, so it is left out where it would gain nothing.
    if end % PAGE + (range.end - range.start) <= PAGE {
        return copy(file, range);
    }
    let covered = range.start..range.start + MARK.len() as u64;
    file.write_all(MARK)?;
    copy(file, covered.end..range.end)?;
    file.seek(SeekFrom::Start(end))?;
    copy(file, covered)
}

impl Write for Addition {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.spool.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.spool.flush()
    }
}

impl Seek for Addition {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.spool.seek(position)
    }
}
