//! The lock that a writer holds on a file. It is the one that libhdf5 takes: `flock` on Unix.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::stamp::{Stamp, is_same_file};
use super::{Error, Meter, Observer, Result};

/// How long a reader, and by default a writer, waits for one holder of the lock.
pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);

/// A wait for the lock, which the caller can stop.
pub(crate) struct Wait {
    timeout: Duration,
    since: Instant,
    meter: Meter,
}

impl Wait {
    pub(crate) fn new(timeout: Duration, observer: &Observer) -> Self {
        Self {
            timeout,
            since: Instant::now(),
            meter: Meter::new(observer.clone(), None),
        }
    }

    /// Lets a moment pass, unless the time is up. Blocking on the lock could not be stopped.
    pub(crate) fn pause(&self) -> Result<()> {
        if self.since.elapsed() >= self.timeout {
            let message = format!(
                "the file is locked by another writer, or by a program that has it open through \
                 HDF5, and still was after {:?}; close it there and try again",
                self.timeout
            );
            return Err(io::Error::new(io::ErrorKind::TimedOut, message).into());
        }
        std::thread::sleep(Duration::from_millis(2));
        self.meter.advance(0)
    }
}

/// Whether another holds the lock. A file system that has no locks is used without them.
pub(crate) fn is_refused(attempt: Result<(), TryLockError>) -> bool {
    matches!(attempt, Err(TryLockError::WouldBlock))
}

/// The sole right to change a file, until this is dropped.
pub(crate) struct WriteLock {
    pub(crate) file: File,
    /// With no links in it, so that it stays the name of this file.
    pub(crate) path: PathBuf,
    pub(crate) stamp: Stamp,
}

impl WriteLock {
    /// Waits for its turn on an existing file, which `access` opens.
    pub(crate) fn acquire(path: &Path, access: &OpenOptions, mut wait: Wait) -> Result<Self> {
        let path = path.canonicalize()?;
        loop {
            let file = access.open(&path)?;
            if !file.metadata()?.is_file() {
                return Err(Error::invalid("only a regular file can be changed"));
            }
            while is_refused(file.try_lock()) {
                wait.pause()?;
            }
            let metadata = file.metadata()?;
            let lock = Self {
                file,
                path: path.clone(),
                stamp: Stamp::of(&metadata),
            };
            if is_same_file(&metadata, &fs::metadata(&path)?) {
                return Ok(lock);
            }
            // The writer before has put a new file there. The queue moves, so the time starts anew.
            wait.since = Instant::now();
        }
    }

    /// Fails if a program that takes no lock, such as MATLAB, has written the file meanwhile.
    pub(crate) fn require_unchanged(&self) -> Result<()> {
        let now = fs::metadata(&self.path)?;
        match is_same_file(&now, &self.file.metadata()?) {
            true => self.require_state(&Stamp::of(&now)),
            false => Err(overtaken()),
        }
    }

    /// Fails unless the file was in this state when it was locked.
    pub(crate) fn require_state(&self, stamp: &Stamp) -> Result<()> {
        match self.stamp.has_same_contents(stamp) {
            true => Ok(()),
            false => Err(overtaken()),
        }
    }
}

fn overtaken() -> Error {
    io::Error::other("another writer has changed the file meanwhile, so it was left as it is")
        .into()
}

impl Drop for WriteLock {
    fn drop(&mut self) {
        // Closing would not do: a process that was forked meanwhile has the file open too.
        let _ = self.file.unlock();
    }
}
