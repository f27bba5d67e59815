//! What the file system tells of a file's contents without reading them.

use std::fs::Metadata;
use std::time::{Duration, SystemTime};

/// Writes that are closer together may get the same time: the clock of a file system ticks.
const TICK: Duration = Duration::from_millis(20);

/// Differs once a file has been written to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Stamp {
    pub(crate) length: u64,
    pub(crate) modified: Option<SystemTime>,
    /// When anything about it last changed. No program can set this back.
    status_changed: Option<SystemTime>,
}

impl Stamp {
    pub(crate) fn of(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        let status_changed = {
            use std::os::unix::fs::MetadataExt;
            let since = Duration::new(metadata.ctime() as u64, metadata.ctime_nsec() as u32);
            SystemTime::UNIX_EPOCH.checked_add(since)
        };
        #[cfg(not(unix))]
        let status_changed = metadata.modified().ok();
        Self {
            length: metadata.len(),
            modified: metadata.modified().ok(),
            status_changed,
        }
    }

    /// Whether no write shows between the two. A new name or new permissions are no write.
    pub(crate) fn has_same_contents(&self, other: &Self) -> bool {
        (self.length, self.modified) == (other.length, other.modified)
    }

    /// How long a write could still leave the stamp as it is.
    pub(crate) fn unsettled_for(&self) -> Duration {
        let age = self.status_changed.and_then(|time| time.elapsed().ok());
        TICK.saturating_sub(age.unwrap_or(TICK))
    }
}
