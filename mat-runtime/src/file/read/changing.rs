//! Reading a file that others may write to.

use std::fs::File;
use std::iter;
use std::ops::Range;
use std::path::Path;

use super::{MatFile, ReadOptions};
use crate::base::lock::{self, Wait, is_refused};
use crate::base::{Result, Storage, system};
use crate::format::Version;

impl MatFile {
    /// Opens a file as it is before or after an append in place, and never during one.
    ///
    /// It takes the lock only if there is a doubt, so that a long write holds up no reader.
    pub(super) fn open_between_appends(path: &Path, options: &ReadOptions) -> Result<Self> {
        let list = |storage| Self::new(storage, Some(path.to_owned()), options);
        let mut opened = list(Storage::open(path, options.observer.clone())?)?;
        if opened.may_end_in_an_append()? {
            let file = system::patiently(path, || File::open(path))?;
            let wait = Wait::new(lock::DEFAULT_TIMEOUT, &options.observer);
            while is_refused(system::try_lock_shared(&file)) {
                if let Some(mark) = opened.directory.unfinished_append {
                    // The append is under way, and all before its mark is whole.
                    (opened.directory.warnings).retain(|warning| warning.offset() != Some(mark));
                    return opened.watched();
                }
                wait.pause()?;
            }
            let storage = Storage::from_file(file.try_clone()?, options.observer.clone());
            let listed = storage.and_then(list);
            system::unlock(&file);
            opened = listed?;
        }
        opened.watched()
    }

    fn may_end_in_an_append(&self) -> Result<bool> {
        Ok(self.storage.stamp.is_some()
            && self.version() != Version::V73
            && (self.directory.unfinished_append.is_some()
                || self.damage().next().is_some()
                || self.storage.was_written_to()?))
    }

    fn watched(self) -> Result<Self> {
        self.storage.watch(self.sample_places())?;
        Ok(self)
    }

    /// A number that differs between two states of a file, so that a program which opens the file again
    /// can tell whether it is still the same. Another release may give another number.
    ///
    /// It is made from the file's times and size and from samples of its bytes. For a file that was
    /// written a moment ago, this waits up to 20 ms, until another write would change those times. A
    /// reader has no times, and is sampled anew at each call.
    ///
    /// # Errors
    /// [`Io`](crate::ErrorKind::Io) if reading fails.
    pub fn fingerprint(&self) -> Result<u64> {
        (self.storage.fingerprint(self.sample_places())).map_err(|error| self.in_file(error))
    }

    /// The start of the file, the start of some variables, and the end of the last.
    fn sample_places(&self) -> impl Iterator<Item = Range<u64>> {
        const LENGTH: u64 = 1024;
        const MOST_VARIABLES: usize = 30;
        let (all, end) = (self.variables(), self.data_end());
        let step = all.len().div_ceil(MOST_VARIABLES).max(1);
        let some = all
            .iter()
            .step_by(step)
            .map(move |info| info.offset().min(end));
        let starts = iter::once(0)
            .chain(some)
            .chain([end.saturating_sub(LENGTH)]);
        starts.map(move |start| start..end.min(start + LENGTH))
    }
}
