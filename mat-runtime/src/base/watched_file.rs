//! An open file that refuses to be read once another program has rewritten it.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::{Mutex, OnceLock};
use std::thread;
use std::time::Duration;

use super::locked;
use super::stamp::Stamp;
use super::system::read_exact_at;

pub(super) struct WatchedFile {
    pub(super) file: File,
    /// The last state in which the file was found to hold the bytes that it was opened with, and
    /// whether any write since then would show in its stamp.
    accepted: Mutex<(Stamp, bool)>,
    /// Some of those bytes, with their offsets. They tell an append from a longer rewrite.
    samples: OnceLock<Vec<(u64, Vec<u8>)>>,
}

fn changed() -> io::Error {
    let message = "the file has changed since it was opened; open it again";
    io::Error::new(io::ErrorKind::StaleNetworkFileHandle, message)
}

impl WatchedFile {
    pub(super) fn new(file: File, stamp: Stamp) -> Self {
        Self {
            file,
            accepted: Mutex::new((stamp, stamp.unsettled_for().is_zero())),
            samples: OnceLock::new(),
        }
    }

    /// Starts watching. The last of `places` ends where the file's data does.
    pub(super) fn watch(&self, places: impl Iterator<Item = Range<u64>>) -> io::Result<()> {
        let samples = places.map(|place| {
            let mut bytes = vec![0; (place.end - place.start) as usize];
            read_exact_at(&self.file, place.start, &mut bytes).map(|()| (place.start, bytes))
        });
        let _ = self.samples.set(samples.collect::<io::Result<_>>()?);
        Ok(())
    }

    pub(super) fn read_at(&self, offset: u64, out: &mut [u8]) -> io::Result<()> {
        let read = read_exact_at(&self.file, offset, out);
        // A write sets the time before it changes a byte, so the check comes second.
        self.require_old_bytes().and(read)
    }

    fn require_old_bytes(&self) -> io::Result<()> {
        let Some(samples) = self.samples.get() else {
            return Ok(());
        };
        let (before, is_settled) = *locked(&self.accepted);
        let now = Stamp::of(&self.file.metadata()?);
        if now == before && is_settled {
            return Ok(());
        }
        let is_settled = now.unsettled_for().is_zero();
        let is_kept = |(offset, old): &(u64, Vec<u8>)| {
            let mut bytes = vec![0; old.len()];
            read_exact_at(&self.file, *offset, &mut bytes).is_ok() && bytes == *old
        };
        let end = (samples.last()).map_or(0, |(offset, bytes)| offset + bytes.len() as u64);
        let may_be_kept = now.has_same_contents(&before) || now.length.max(before.length) > end;
        if !samples.iter().all(is_kept) {
            return Err(changed());
        }
        if may_be_kept {
            *locked(&self.accepted) = (now, is_settled);
        } else if !self.grows_beyond(end)? {
            return Err(changed());
        }
        Ok(())
    }

    /// A write sets the time before the length, so for a moment an append looks like a rewrite.
    fn grows_beyond(&self, length: u64) -> io::Result<bool> {
        for _ in 0..50 {
            if self.file.metadata()?.len() > length {
                return Ok(true);
            }
            thread::sleep(Duration::from_millis(5));
        }
        Ok(false)
    }
}
