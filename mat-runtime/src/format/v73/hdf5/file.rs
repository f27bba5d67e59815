//! The HDF5 part of a file, and the guards around each call into the HDF5 crate.

use std::io;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard};

use hdf5_reader::StorageBuffer;
use hdf5_reader::error::Error as CrateError;
use hdf5_reader::superblock::Superblock;

use super::ChunkCache;
use super::fill::FillLedger;
use crate::base::{Error, ErrorKind, Pool, Result, Storage, locked};
use crate::format::{self, shifted_data::COPIED_AS_TEXT};
use crate::generated::hdf5::{ADDRESS_WIDTH, SIGNATURE, USER_BLOCK_LENGTH};
use crate::generated::wire::{self, Endian, Slice};

/// Headers are small and mostly neighbours, so they are read this many bytes at a time.
const PAGE: u64 = 16 << 10;
const CACHED_PAGES: u64 = 64;

/// What the superblock says.
#[derive(Clone)]
pub(crate) struct Container {
    pub(crate) storage: Arc<Storage>,
    /// The offset of address 0.
    base: u64,
    pub(crate) root: u64,
    /// The length that the file had when it was written, or less if the user block came later.
    pub(crate) full_length: u64,
    pub(super) fill: Arc<FillLedger>,
    /// Set while a part of a variable is read.
    pub(crate) slices: Option<Arc<format::Cache>>,
}

impl Container {
    pub(crate) fn open(storage: &Arc<Storage>) -> Result<Self> {
        let mut base = USER_BLOCK_LENGTH;
        while *storage.peek(base, SIGNATURE.len())? != SIGNATURE {
            base = base.saturating_mul(2);
            if base >= storage.len() {
                let message = "the header says version 7.3, but no HDF5 superblock follows it";
                let error = Error::damaged(message).at(USER_BLOCK_LENGTH);
                return Err(match has_changed_line_ends(storage)? {
                    true => error.advise(COPIED_AS_TEXT),
                    false => error,
                });
            }
        }
        let file = File::new(Self {
            storage: Arc::clone(storage),
            base,
            root: 0,
            full_length: 0,
            fill: Arc::default(),
            slices: None,
        });
        let superblock = file.catch_panics(0, || Superblock::parse_from_storage(&file))?;
        if [superblock.offset_size, superblock.length_size] != [ADDRESS_WIDTH; 2] {
            let message = "HDF5 addresses of other than eight bytes are not read";
            return Err(Error::unsupported(message).at(base));
        }
        Ok(Self {
            root: file.catch_panics(0, || superblock.root_object_header_address())?,
            full_length: superblock.eof_address,
            ..file.container
        })
    }

    pub(crate) fn is_cut_short(&self) -> bool {
        self.storage.len() < self.full_length
    }
}

/// HDF5's signature holds both kinds of line end, so that a copy as text shows.
fn has_changed_line_ends(storage: &Storage) -> Result<bool> {
    let letters = |bytes: &[u8]| -> Vec<u8> {
        let others = bytes.iter().filter(|byte| !matches!(byte, b'\r' | b'\n'));
        others.copied().collect()
    };
    let found = storage.peek(USER_BLOCK_LENGTH, 2 * SIGNATURE.len())?;
    Ok(letters(&found).starts_with(&letters(&SIGNATURE)))
}

/// One thread's view of a container.
pub(crate) struct File {
    pub(crate) container: Container,
    cache: Mutex<Cache>,
}

#[derive(Default)]
struct Cache {
    pages: Vec<Option<(u64, Arc<Vec<u8>>)>>,
    /// Bytes handed out since they were last counted.
    served: u64,
    /// Bytes that the crate may still ask for in the current call.
    allowance: u64,
}

impl File {
    pub(crate) fn new(container: Container) -> Self {
        Self {
            container,
            cache: Mutex::default(),
        }
    }

    pub(crate) fn storage(&self) -> &Storage {
        &self.container.storage
    }

    pub(super) fn chunk_cache(&self) -> Option<&ChunkCache> {
        Some(&self.container.slices.as_ref()?.chunks)
    }

    /// The offset in the file of an address.
    pub(crate) fn offset(&self, address: u64) -> u64 {
        self.container.base.saturating_add(address)
    }

    pub(crate) fn damaged(&self, address: u64, message: impl std::fmt::Display) -> Error {
        Error::damaged(message).at(self.offset(address))
    }

    /// Bytes of metadata that were read and not yet counted: a measure of the work done.
    pub(crate) fn served(&self) -> u64 {
        self.cache().served
    }

    pub(crate) fn add_served(&self, bytes: u64) {
        let mut cache = self.cache();
        cache.served = cache.served.saturating_add(bytes);
    }

    pub(crate) fn take_served(&self) -> u64 {
        std::mem::take(&mut self.cache().served)
    }

    fn cache(&self) -> MutexGuard<'_, Cache> {
        locked(&self.cache)
    }

    /// Where these bytes are in the file, if it holds them all.
    pub(crate) fn require(&self, address: u64, length: u64) -> Result<Range<u64>> {
        let range = self.offset(address)..self.offset(address).saturating_add(length);
        self.storage().check(&range).map(|()| range)
    }

    pub(crate) fn bytes(&self, address: u64, length: u64) -> Result<StorageBuffer> {
        let (storage, offset) = (self.storage(), self.require(address, length)?.start);
        let (number, start) = (offset / PAGE, offset % PAGE);
        let mut cache = self.cache();
        cache.served = cache.served.saturating_add(length);
        if start + length > PAGE {
            let bytes = storage.bytes(offset..offset + length, Pool::SINGLE)?;
            return Ok(StorageBuffer::from_vec(bytes.into_owned()));
        }
        cache.pages.resize(CACHED_PAGES as usize, None);
        let page = match &mut cache.pages[(number % CACHED_PAGES) as usize] {
            Some((cached, page)) if *cached == number => Arc::clone(page),
            slot => {
                let page = Arc::new(storage.peek(number * PAGE, PAGE as usize)?.into_owned());
                Arc::clone(&slot.insert((number, page)).1)
            }
        };
        StorageBuffer::from_shared_owner(page, start as usize, length as usize)
            .map_err(|error| self.damaged(address, error))
    }

    /// Runs a generated reader on bytes that are at `address`.
    pub(crate) fn decode<'a, T>(
        &self,
        address: u64,
        bytes: &'a [u8],
        read: impl FnOnce(&mut Slice<'a>, Endian) -> Result<T, wire::Error>,
    ) -> Result<T> {
        read(&mut Slice::new(bytes), Endian::Little).map_err(|error| self.refusal(address, &error))
    }

    /// The error of a generated reader that started at `address`.
    #[cold]
    pub(crate) fn refusal(&self, address: u64, error: &wire::Error) -> Error {
        let message = format!("HDF5 {}: {}", error.field(), error.fault());
        self.damaged(address.saturating_add(error.offset()), message)
    }

    /// A size or an index of the array at `address`, which on a 32-bit system may be too large.
    pub(crate) fn size(&self, address: u64, size: u64) -> Result<usize> {
        usize::try_from(size).map_err(|_| {
            let message = format!("{size} is too large a size or index for a 32-bit program");
            Error::new(ErrorKind::Limit, message).at(self.offset(address))
        })
    }

    /// Calls the HDF5 crate about the structure at `address`. A panic becomes an error, and so does
    /// a walk that reads the file several times over.
    pub(crate) fn catch_panics<T>(
        &self,
        address: u64,
        call: impl FnOnce() -> Result<T, CrateError>,
    ) -> Result<T> {
        self.cache().allowance = self.storage().len().saturating_mul(8);
        match catch_unwind(AssertUnwindSafe(call)) {
            Ok(Ok(found)) => Ok(found),
            Ok(Err(CrateError::Io(error))) => Err(Error::from(error).at(self.offset(address))),
            Ok(Err(error)) => Err(self.damaged(address, format!("HDF5: {error}"))),
            Err(_) => Err(self.damaged(address, "an HDF5 structure makes no sense")),
        }
    }
}

impl hdf5_reader::Storage for File {
    fn len(&self) -> u64 {
        self.storage().len() - self.container.base
    }

    fn read_range(&self, address: u64, length: usize) -> Result<StorageBuffer, CrateError> {
        let read = || {
            self.require(address, length as u64)?;
            let left = self.cache().allowance.checked_sub(length.max(1) as u64);
            self.cache().allowance =
                left.ok_or_else(|| self.damaged(address, "HDF5 structures form a loop"))?;
            self.bytes(address, length as u64)
        };
        read().map_err(|error| CrateError::Io(io::Error::other(error)))
    }
}
