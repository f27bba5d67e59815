//! The bytes of an input, readable at any offset from several threads.

use std::borrow::Cow;
use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use super::stamp::Stamp;
use super::system::{self, read_exact_at};
use super::watched_file::WatchedFile;
use super::{Error, Meter, Observer, Pool, Result, locked, memory};

pub(crate) trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// A file up to this size is read whole when it is opened.
const SMALL_FILE: u64 = 16 << 10;

enum Medium {
    File(WatchedFile),
    /// With the stamp that the file had after they were read.
    SmallFile(Vec<u8>, Stamp),
    Memory(Box<dyn AsRef<[u8]> + Send + Sync>),
    Reader(Mutex<Box<dyn Seekable>>),
}

pub(crate) struct Storage {
    medium: Medium,
    length: u64,
    /// Of a regular file, when it was opened.
    pub(crate) stamp: Option<Stamp>,
    pub(crate) meter: Meter,
    /// Where the zeros at the end start, since a damaged file is asked that again and again.
    zeros_start: OnceLock<u64>,
}

impl Storage {
    /// A file, or all that a pipe gives.
    pub(crate) fn open(path: &std::path::Path, observer: Observer) -> Result<Self> {
        Self::from_file(system::patiently(path, || File::open(path))?, observer)
    }

    pub(crate) fn from_file(mut file: File, observer: Observer) -> Result<Self> {
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            let mut bytes = Vec::new();
            // A device may never end, so a stream of zeros is not waited for.
            if Read::by_ref(&mut file).take(4096).read_to_end(&mut bytes)? > 0
                && bytes.iter().any(|byte| *byte != 0)
            {
                file.read_to_end(&mut bytes)?;
            }
            return Ok(Self::from_bytes(bytes, observer));
        }
        let stamp = Stamp::of(&metadata);
        let medium = if stamp.length <= SMALL_FILE {
            let mut bytes = vec![0; stamp.length as usize];
            read_exact_at(&file, 0, &mut bytes)?;
            Medium::SmallFile(bytes, Stamp::of(&file.metadata()?))
        } else {
            Medium::File(WatchedFile::new(file, stamp))
        };
        Ok(Self {
            stamp: Some(stamp),
            ..Self::new(medium, stamp.length, observer)
        })
    }

    /// Whether a file was written to while it was being read.
    pub(crate) fn was_written_to(&self) -> Result<bool> {
        let now = match &self.medium {
            Medium::File(watched) => Stamp::of(&watched.file.metadata()?),
            Medium::SmallFile(_, after) => *after,
            Medium::Memory(_) | Medium::Reader(_) => return Ok(false),
        };
        Ok(self
            .stamp
            .is_some_and(|first| !first.has_same_contents(&now)))
    }

    /// Makes later reads of a file fail once it has been rewritten. The bytes at `places` are kept, to
    /// tell that from an append.
    pub(crate) fn watch(&self, places: impl Iterator<Item = Range<u64>>) -> Result<()> {
        if let Medium::File(watched) = &self.medium {
            watched.watch(places)?;
        }
        Ok(())
    }

    /// A hash of all the bytes if they are in memory, and otherwise of the stamp and those at `places`.
    pub(crate) fn fingerprint(&self, places: impl Iterator<Item = Range<u64>>) -> Result<u64> {
        let mut hasher = DefaultHasher::new();
        if let Some(all) = self.held() {
            all.hash(&mut hasher);
            return Ok(hasher.finish());
        }
        if let Some(stamp) = self.stamp {
            std::thread::sleep(stamp.unsettled_for());
        }
        (self.length, self.stamp).hash(&mut hasher);
        for place in places {
            self.bytes(place, Pool::SINGLE)?.hash(&mut hasher);
        }
        Ok(hasher.finish())
    }

    pub(crate) fn from_bytes(
        bytes: impl AsRef<[u8]> + Send + Sync + 'static,
        observer: Observer,
    ) -> Self {
        let length = bytes.as_ref().len() as u64;
        Self::new(Medium::Memory(Box::new(bytes)), length, observer)
    }

    pub(crate) fn from_reader(
        mut reader: impl Seekable + 'static,
        observer: Observer,
    ) -> Result<Self> {
        let length = reader.seek(SeekFrom::End(0))?;
        let medium = Medium::Reader(Mutex::new(Box::new(reader)));
        Ok(Self::new(medium, length, observer))
    }

    #[inline]
    fn new(medium: Medium, length: u64, observer: Observer) -> Self {
        Self {
            medium,
            length,
            stamp: None,
            meter: Meter::new(observer, Some(length)),
            zeros_start: OnceLock::new(),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> u64 {
        self.length
    }

    /// All the bytes, if they are few and in memory.
    pub(crate) fn small_file(&self) -> Option<&[u8]> {
        self.held().filter(|_| self.length <= SMALL_FILE)
    }

    /// The bytes that the caller gave, if it gave bytes.
    pub(crate) fn in_memory(&self) -> Option<&[u8]> {
        self.held().filter(|_| self.stamp.is_none())
    }

    #[inline]
    fn held(&self) -> Option<&[u8]> {
        match &self.medium {
            Medium::Memory(bytes) => Some((**bytes).as_ref()),
            Medium::SmallFile(bytes, _) => Some(bytes),
            _ => None,
        }
    }

    /// Fills `out` from `offset`.
    pub(crate) fn read_at(&self, offset: u64, out: &mut [u8]) -> Result<()> {
        self.check(&(offset..offset.saturating_add(out.len() as u64)))?;
        let mut read = || match &self.medium {
            Medium::File(watched) => watched.read_at(offset, out),
            Medium::Memory(_) | Medium::SmallFile(..) => {
                let rest = self.held().and_then(|all| all.get(offset as usize..));
                rest.unwrap_or_default().read_exact(out)
            }
            Medium::Reader(reader) => {
                let mut reader = locked(reader);
                reader.seek(SeekFrom::Start(offset))?;
                reader.read_exact(out)
            }
        };
        read().map_err(|error| Error::from(error).at(offset))?;
        self.meter.advance(out.len())
    }

    /// As [`Self::read_at`], on all threads: copying and page faults both scale.
    pub(crate) fn read_parallel(&self, offset: u64, out: &mut [u8], pool: Pool) -> Result<()> {
        const SHARE: usize = 4 << 20;
        if out.len() <= SHARE {
            return self.read_at(offset, out);
        }
        let shares = Vec::from_iter((0..).step_by(SHARE).zip(out.chunks_mut(SHARE)));
        let read = |(start, share): (usize, &mut [u8])| self.read_at(offset + start as u64, share);
        pool.map(shares, read).into_iter().collect()
    }

    /// The bytes in `range`, borrowed if they are in memory.
    #[inline]
    pub(crate) fn bytes(&self, range: Range<u64>, pool: Pool) -> Result<Cow<'_, [u8]>> {
        if let Some(all) = self.held()
            && let (Ok(start), Ok(end)) = (range.start.try_into(), range.end.try_into())
            && let Some(bytes) = all.get::<Range<usize>>(start..end)
        {
            self.meter.advance(bytes.len())?;
            return Ok(Cow::Borrowed(bytes));
        }
        self.check(&range)?;
        let length = usize::try_from(range.end - range.start).unwrap_or(usize::MAX);
        let mut bytes = memory::zeroed(length)?;
        self.read_parallel(range.start, &mut bytes, pool)?;
        Ok(Cow::Owned(bytes))
    }

    /// Up to `most` bytes from `offset`.
    #[inline]
    pub(crate) fn peek(&self, offset: u64, most: usize) -> Result<Cow<'_, [u8]>> {
        let end = self.length.min(offset.saturating_add(most as u64));
        self.bytes(offset.min(end)..end, Pool::SINGLE)
    }

    /// The bytes in `range`, up to `most` at a time.
    pub(crate) fn parts(
        &self,
        range: Range<u64>,
        most: usize,
    ) -> impl Iterator<Item = Result<Cow<'_, [u8]>>> {
        let end = range.end;
        let part = move |start: u64| self.bytes(start..end.min(start + most as u64), Pool::SINGLE);
        range.step_by(most).map(part)
    }

    /// Whether only zeros lie between `offset` and the end.
    pub(crate) fn is_zero_from(&self, offset: u64) -> Result<bool> {
        const PART: u64 = 4096;
        if let Some(start) = self.zeros_start.get() {
            return Ok(offset >= *start);
        }
        let mut end = self.length;
        while end > 0 {
            let start = end.saturating_sub(PART);
            let bytes = self.bytes(start..end, Pool::SINGLE)?;
            let last = bytes.iter().rposition(|byte| *byte != 0);
            end = start + last.map_or(0, |last| last as u64 + 1);
            if last.is_some() {
                break;
            }
        }
        Ok(offset >= *self.zeros_start.get_or_init(|| end))
    }

    /// Fails unless the file holds all of `range`.
    pub(crate) fn check(&self, range: &Range<u64>) -> Result<()> {
        if range.start > range.end || range.end > self.length {
            let (end, length) = (range.end, self.length);
            let message = format!("the data runs to offset {end}, but the file ends at {length}");
            return Err(Error::damaged(message).at(range.start));
        }
        Ok(())
    }
}
