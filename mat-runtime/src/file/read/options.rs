//! How a file is opened.

use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::MatFile;
use crate::base::{Charset, Error, Limits, Observer, Pool, Progress, Result, Storage};
use crate::format::{Budget, Context, Mode, ReadStyle};

/// Opens files with other limits, threads, a text encoding or a progress callback.
///
/// ```no_run
/// use mat_runtime::{Limits, ReadOptions};
///
/// let options = ReadOptions::new().limits(Limits::new().max_bytes(1 << 30)).threads(1);
/// let all = options.open("upload.mat")?.load()?;
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ReadOptions {
    pub(crate) limits: Limits,
    pub(crate) pool: Pool,
    pub(crate) charset: Charset,
    cache_size: Option<u64>,
    pub(super) keeps_stored_type: bool,
    pub(super) like_scipy: bool,
    uint16_codec: Option<Arc<[char; 256]>>,
    /// A streamed signal of more bytes is given as a text that says so.
    pub(crate) longest_streamed: Option<u64>,
    pub(crate) observer: Observer,
    pub(crate) file_name: Option<PathBuf>,
}

impl ReadOptions {
    /// The default limits, and a thread for each core.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets what one read may ask for.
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

    /// Sets the bytes that an open file may keep [from one slice for the next](MatFile::read_path):
    /// by default 32 MiB. A program that reads only one part can do with 0.
    pub fn cache_size(mut self, bytes: u64) -> Self {
        self.cache_size = Some(bytes);
        self
    }

    pub(crate) fn cache_bytes(&self) -> u64 {
        self.cache_size.unwrap_or(32 << 20)
    }

    /// Names the encoding of 8-bit text and names in Level 4 and Level 5 files, which do not
    /// record it. `label` is one of the web's, such as `utf-8`, `windows-1252` or `gbk`.
    ///
    /// Without this, valid UTF-8 is read as such. In other text each byte is read as a Latin-1
    /// character, with a warning. Text that is stored as valid Unicode is not affected.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `label` names no encoding of 8-bit text.
    #[cfg(feature = "encoding")]
    pub fn encoding(self, label: &str) -> Result<Self> {
        Ok(Self {
            charset: Charset::named(label)?,
            ..self
        })
    }

    /// Sets whether numbers get their MATLAB class, as they do by default.
    ///
    /// Level 4 and Level 5 files often store doubles in a smaller type. With `false`, a whole array
    /// keeps that type, and a logical one is `uint8`. Slices, blocks, sparse matrices and the
    /// properties of objects always get their class.
    pub fn widening(mut self, widening: bool) -> Self {
        self.keeps_stored_type = !widening;
        self
    }

    /// Sets whether Level 4 and Level 5 files are read as by `scipy.io.loadmat` where it differs from
    /// MATLAB. Off by default.
    ///
    /// - A matrix of length 0 is 1×0, not 0×0.
    /// - A sparse matrix tells its [stored class](crate::SparseMatrix::stored_class).
    /// - Level 4 numbers are never widened.
    /// - Text that is stored as UTF-8, but is neither that nor Latin-1, gets U+FFFD, with a warning.
    /// - If the file's objects are missing or damaged, they stay [opaque](crate::Opaque), with a
    ///   warning.
    pub fn like_scipy(mut self, like_scipy: bool) -> Self {
        self.like_scipy = like_scipy;
        self
    }

    /// Reads Level 5 text that is stored as 16-bit numbers as `scipy.io.loadmat` does with its keyword
    /// of this name: the low byte of each number is an index into `letters`.
    ///
    /// Old releases of MATLAB put a byte of the system's encoding in each. By default they are UTF-16.
    pub fn uint16_codec(mut self, letters: [char; 256]) -> Self {
        self.uint16_codec = Some(Arc::new(letters));
        self
    }

    #[inline]
    pub(super) fn context<'a>(&'a self, budget: &'a Budget, mode: Mode) -> Context<'a> {
        let mut cx = Context::new(budget, self.pool, self.charset, mode);
        cx.style = ReadStyle {
            keeps_stored_type: self.keeps_stored_type,
            like_scipy: self.like_scipy,
            uint16_codec: self.uint16_codec.as_deref(),
        };
        cx
    }

    /// Calls `callback`, from any thread, as the file's bytes are read. While opening waits for an
    /// append to end, it is called with no bytes done.
    pub fn progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.observer.progress = Some(Arc::new(callback));
        self
    }

    /// Lets another thread stop a long read. Once `flag` is set, reads fail with
    /// [`Io`](crate::ErrorKind::Io), and the file has to be opened again.
    pub fn stop_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.observer.stop = Some(flag);
        self
    }

    /// Sets what errors call a file that is opened from bytes or a reader.
    pub fn file_name(self, name: impl Into<PathBuf>) -> Self {
        Self {
            file_name: Some(name.into()),
            ..self
        }
    }

    /// As [`MatFile::open`].
    ///
    /// # Errors
    /// As [`MatFile::open`].
    pub fn open(&self, path: impl AsRef<Path>) -> Result<MatFile> {
        let path = path.as_ref();
        MatFile::open_between_appends(path, self).map_err(|error| error.in_file(path))
    }

    /// As [`MatFile::from_bytes`].
    ///
    /// # Errors
    /// As [`MatFile::open`].
    pub fn open_bytes(&self, bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<MatFile> {
        self.open_storage(Storage::from_bytes(bytes, self.observer.clone()))
    }

    /// As [`MatFile::from_reader`].
    ///
    /// # Errors
    /// As [`MatFile::open`].
    pub fn open_reader(&self, reader: impl Read + Seek + Send + 'static) -> Result<MatFile> {
        self.open_storage(Storage::from_reader(reader, self.observer.clone())?)
    }

    fn open_storage(&self, storage: Storage) -> Result<MatFile> {
        MatFile::new(storage, self.file_name.clone(), self)
            .map_err(|error| self.file_name.iter().fold(error, Error::in_file))
    }
}
