//! Adding variables at the end of a Level 4 or Level 5 file, without copying the others.
//!
//! The new variables are first written as a file of their own, so the old one is untouched until all
//! of them are known to be good.

use std::collections::HashSet;
use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Arc;

use tempfile::SpooledTempFile;

use super::Writer;
use super::closing::{close, sync};
use crate::base::lock::WriteLock;
use crate::base::{Error, Result, Storage};
use crate::file::{MatFile, ReadOptions};
use crate::format::{Target, WriteOptions, WriteSeek};
use crate::generated::unfinished_append::MARK;

/// More new bytes than this wait in a temporary file.
const MOST_IN_MEMORY: usize = 16 << 20;

/// A write that stays inside one page is not cut short by a kill.
const PAGE: u64 = 4096;

/// The variables that are to be added to a file.
pub(super) struct Addition {
    spool: SpooledTempFile,
    lock: Arc<WriteLock>,
    options: WriteOptions,
    /// Where the old variables end. An append that was killed may have left more.
    end: u64,
}

impl Addition {
    /// `None` if `old` has to be copied.
    pub(super) fn to(old: &MatFile, lock: &Arc<WriteLock>, options: &WriteOptions) -> Option<Self> {
        let end = old.data_end();
        let folder = lock.path.parent()?;
        (old.backend.extensible_end() == Some(end)).then(|| Self {
            spool: tempfile::spooled_tempfile_in(MOST_IN_MEMORY, folder),
            lock: Arc::clone(lock),
            options: options.clone().in_place(false),
            end,
        })
    }
}

impl Target for Addition {
    fn stream(&mut self) -> &mut dyn WriteSeek {
        &mut self.spool
    }

    fn commit(self: Box<Self>) -> Result<()> {
        let (mut spool, lock, options, end) = (self.spool, self.lock, self.options, self.end);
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
            // Objects need a change to the header as well, which a kill could separate from the rest.
            let path = lock.path.clone();
            return Writer::append_under(lock, &path, &options, &HashSet::new())?
                .write_all(&added.load()?);
        };
        let file = &lock.file;
        let written = write_tail(file, end, &added.storage, first.offset()..added_end)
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

/// Makes the bytes in `range` of `source` all that follows `end`.
fn write_tail(mut file: &File, end: u64, source: &Storage, range: Range<u64>) -> Result<()> {
    const PART: usize = 1 << 20;
    let store = |mut file: &File, range: Range<u64>| {
        for part in source.parts(range, PART) {
            file.write_all(&part?)?;
        }
        Ok::<_, Error>(sync(file)?)
    };
    if file.metadata()?.len() != end {
        file.set_len(end)?;
    }
    file.seek(SeekFrom::Start(end))?;
    // Other programs do not know the mark, so it is left out where it would gain nothing.
    if end % PAGE + (range.end - range.start) <= PAGE {
        return store(file, range);
    }
    let covered = range.start..range.start + MARK.len() as u64;
    file.write_all(MARK)?;
    // The rest has to be on the disk before the mark goes.
    store(file, covered.end..range.end)?;
    file.seek(SeekFrom::Start(end))?;
    store(file, covered)
}
