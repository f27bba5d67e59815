//! How a file is written.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::base::{Limits, Observer, Pool, Progress, lock};
use crate::generated::wire::Endian;

/// A version to write, named as in MATLAB's `save`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Level 4: two-dimensional double, char and sparse matrices only.
    V4,
    /// Level 5 without compression. A variable is under 2 GiB.
    V6,
    /// Level 5 with compression, MATLAB's default. A variable is under 2 GiB.
    #[default]
    V7,
    /// HDF5, for variables of any size.
    V73,
}

/// `4`, `6`, `7` or `7.3`.
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::V4 => "4",
            Self::V6 => "6",
            Self::V7 => "7",
            Self::V73 => "7.3",
        })
    }
}

/// The order of the bytes of a number.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ByteOrder {
    /// The least significant first, as on nearly every machine today.
    #[default]
    Little,
    /// The most significant first.
    Big,
}

/// The version to write, and how.
///
/// The same variables and options give the same bytes, whatever the number of threads.
///
/// ```
/// use mat_runtime::{Format, WriteOptions};
///
/// let options = WriteOptions::new(Format::V73).compression_level(6);
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct WriteOptions {
    pub(crate) format: Format,
    pub(crate) byte_order: ByteOrder,
    pub(crate) narrowing: bool,
    pub(crate) like_scipy: bool,
    pub(crate) plain: bool,
    /// `None` leaves the level to the writer of the version.
    pub(crate) compression_level: Option<u8>,
    pub(crate) overwrite: bool,
    pub(crate) in_place: bool,
    pub(crate) lock_timeout: Duration,
    pub(crate) limits: Limits,
    pub(crate) pool: Pool,
    pub(crate) observer: Observer,
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self::new(Format::default())
    }
}

impl WriteOptions {
    /// The defaults for a version.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            byte_order: ByteOrder::Little,
            narrowing: true,
            compression_level: None,
            overwrite: true,
            in_place: false,
            lock_timeout: lock::DEFAULT_TIMEOUT,
            limits: Limits::new(),
            pool: Pool::default(),
            observer: Observer::default(),
            like_scipy: false,
            plain: false,
        }
    }

    /// Sets the byte order, little-endian by default. Version 7.3 is always little-endian.
    pub fn byte_order(self, byte_order: ByteOrder) -> Self {
        Self { byte_order, ..self }
    }

    /// Sets whether doubles that are all whole are stored in a smaller type, as MATLAB does in
    /// versions 4 to 7. They read back as the same doubles. On by default. Like MATLAB, it
    /// leaves the properties of objects as they are.
    pub fn narrowing(self, narrowing: bool) -> Self {
        Self { narrowing, ..self }
    }

    /// Sets whether objects are written as numbers, characters, cells and structs, which Octave, R and
    /// scipy can read. Off by default.
    ///
    /// A table becomes a struct of columns, strings and categories cells of char, dates datenums,
    /// durations seconds, and any other object a struct. [`Writer::warnings`](crate::Writer::warnings)
    /// tells what that leaves out.
    pub fn plain(self, plain: bool) -> Self {
        Self { plain, ..self }
    }

    /// Sets whether Level 4 and Level 5 files follow `scipy.io.savemat` where it differs from
    /// MATLAB, which may then not load them. Off by default.
    ///
    /// - A variable may have any Latin-1 name without a NUL, also a repeated one.
    /// - A variable may take up to 4 GiB.
    /// - The size of a char array counts code points, not UTF-16 units.
    /// - Field names are no wider than they need be, a sparse matrix has only the documented flags,
    ///   and an [unset](crate::Value::unset) cell is stored as any other `[]`.
    /// - Level 4 takes numbers of any class, and stores them in their own type if it has that.
    pub fn like_scipy(self, like_scipy: bool) -> Self {
        Self { like_scipy, ..self }
    }

    /// Sets how hard versions 7 and 7.3 compress: from 0, not at all, to 9, the most.
    ///
    /// By default the level follows the data: a quick one for most, a high one for small arrays and for
    /// data that gains much from it, and none for data that hardly compresses.
    pub fn compression_level(self, level: u8) -> Self {
        Self {
            compression_level: Some(level.min(9)),
            ..self
        }
    }

    /// Sets whether an existing file is replaced, as it is by default, or the write refused.
    pub fn overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }

    /// Sets whether [`Writer::append`](crate::Writer::append) adds to the end of a Level 4 or Level 5
    /// file, so that the time does not depend on the size of its other variables. Off by default.
    ///
    /// An error leaves the file as it was, and a kill leaves the earlier variables readable. Where that
    /// could not be promised, the file is still copied: in version 7.3, when the old or the new
    /// variables hold objects, when one is replaced, and when stray bytes follow the last.
    pub fn in_place(self, in_place: bool) -> Self {
        Self { in_place, ..self }
    }

    /// Sets how long to wait while one other writer has the file: 30 seconds by default.
    ///
    /// A program that has it open through libhdf5 counts as a writer. After that time the write fails
    /// with [`Io`](crate::ErrorKind::Io).
    pub fn lock_timeout(self, lock_timeout: Duration) -> Self {
        Self {
            lock_timeout,
            ..self
        }
    }

    pub(crate) fn wait_for_lock(&self) -> lock::Wait {
        lock::Wait::new(self.lock_timeout, &self.observer)
    }

    /// Sets how deep values may nest, and the limits for reading a file that is appended to.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets the number of threads: 0 for one a core, 1 for only the caller's.
    ///
    /// Without the `parallel` feature it is always 1.
    pub fn threads(self, count: usize) -> Self {
        Self {
            pool: Pool(count),
            ..self
        }
    }

    /// Calls `callback` as the file's bytes are written, and with none done while the write waits for
    /// another writer.
    pub fn progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.observer.progress = Some(Arc::new(callback));
        self
    }

    /// Lets another thread stop a long write. Once `flag` is set, the write fails with
    /// [`Io`](crate::ErrorKind::Io), and an old file stays as it was.
    pub fn stop_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.observer.stop = Some(flag);
        self
    }

    /// The text of the file's header. It has no date, so that output is reproducible.
    pub(crate) fn description(&self) -> String {
        let platform = concat!("Platform: mat-runtime ", env!("CARGO_PKG_VERSION"));
        match self.format {
            Format::V73 => format!("MATLAB 7.3 MAT-file, {platform}, HDF5 schema 1.00 ."),
            _ => format!("MATLAB 5.0 MAT-file, {platform}"),
        }
    }
}

impl From<ByteOrder> for Endian {
    fn from(order: ByteOrder) -> Self {
        match order {
            ByteOrder::Little => Self::Little,
            ByteOrder::Big => Self::Big,
        }
    }
}

impl From<Endian> for ByteOrder {
    fn from(endian: Endian) -> Self {
        match endian {
            Endian::Little => Self::Little,
            Endian::Big => Self::Big,
        }
    }
}
