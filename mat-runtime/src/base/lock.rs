//! The lock that a writer holds on a file. It excludes the one that libhdf5 takes: `flock` on Unix.

use std::fs::{File, OpenOptions, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::stamp::Stamp;
use super::{Error, Meter, Observer, Result, system};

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
        let path = system::resolve(path)?;
        loop {
            let file = system::patiently(&path, || access.open(&path))?;
            if !file.metadata()?.is_file() {
                return Err(Error::invalid("only a regular file can be changed"));
            }
            while is_refused(system::try_lock(&file)) {
                wait.pause()?;
            }
            let lock = Self {
                stamp: Stamp::of(&file.metadata()?),
                file,
                path: path.clone(),
            };
            if system::is_at(&lock.file, &path)? {
                return Ok(lock);
            }
            // The writer before has put a new file there. The queue moves, so the time starts anew.
            wait.since = Instant::now();
        }
    }

    /// Fails if a program that takes no lock, such as MATLAB, has written the file meanwhile.
    pub(crate) fn require_unchanged(&self) -> Result<()> {
        match system::is_at(&self.file, &self.path)? {
            true => self.require_state(&Stamp::of(&self.path.metadata()?)),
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
        system::unlock(&self.file);
    }
}
