//! Telling the caller how far a long read or write has come, and letting it stop the work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::{fmt, io};

use super::Result;

/// How far the reading or writing of a file has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Progress {
    done: u64,
    total: Option<u64>,
}

impl Progress {
    /// Bytes of the file read or written so far, and never more than the total.
    pub fn done(&self) -> u64 {
        self.done
    }

    /// The size of the file. It is not known while writing.
    pub fn total(&self) -> Option<u64> {
        self.total
    }
}

/// How the caller follows and stops the work on a file.
#[derive(Clone, Default)]
pub(crate) struct Observer {
    pub(crate) progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    pub(crate) stop: Option<Arc<AtomicBool>>,
}

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

/// Counts the bytes of one file.
pub(crate) struct Meter {
    observer: Observer,
    done: AtomicU64,
    total: Option<u64>,
}

impl Meter {
    #[inline]
    pub(crate) fn new(observer: Observer, total: Option<u64>) -> Self {
        Self {
            observer,
            done: AtomicU64::new(0),
            total,
        }
    }

    /// Fails once the caller has asked to stop.
    pub(crate) fn advance(&self, bytes: usize) -> Result<()> {
        if let Some(callback) = &self.observer.progress {
            let done = self.done.fetch_add(bytes as u64, Ordering::Relaxed) + bytes as u64;
            callback(Progress {
                done: done.min(self.total.unwrap_or(done)),
                total: self.total,
            });
        }
        self.check()
    }

    /// Fails once the caller has asked to stop.
    pub(crate) fn check(&self) -> Result<()> {
        match &self.observer.stop {
            // Not `Interrupted`, which asks `read_exact` to try again.
            Some(stop) if stop.load(Ordering::Relaxed) => {
                Err(io::Error::other("stopped on request").into())
            }
            _ => Ok(()),
        }
    }
}
