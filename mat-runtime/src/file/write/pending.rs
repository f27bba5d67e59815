//! An output file that takes the place of the old one only once it is complete.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock};

use tempfile::TempPath;

use super::access;
use super::closing::{close, sync};
use crate::base::{Error, Result, locked, system};
use crate::format::{Target, WriteSeek};

/// The temporary files that exist now. The list is kept only on request, so that a program which
/// forks cannot inherit its lock.
static TEMPORARY: OnceLock<Mutex<Vec<PathBuf>>> = OnceLock::new();

fn temporary_files() -> Option<MutexGuard<'static, Vec<PathBuf>>> {
    TEMPORARY.get().map(locked)
}

/// The temporary files of the writes that are under way, for a program that handles Ctrl-C.
///
/// Exiting runs no destructors, so it would otherwise leave them beside their destinations.
#[derive(Debug, Clone, Copy)]
pub struct UnfinishedFiles(());

impl UnfinishedFiles {
    /// Keeps a list of such files from now on. The list has a lock, so do not fork while writing.
    pub fn track() -> Self {
        TEMPORARY.get_or_init(Mutex::default);
        Self(())
    }

    /// Removes the files, and ends the process with `code`.
    pub fn remove_and_exit(self, code: i32) -> ! {
        // The lock is held to the end, so that no new file appears.
        let paths = temporary_files();
        for path in paths.iter().flat_map(|paths| paths.iter()) {
            let _ = fs::remove_file(path);
        }
        std::process::exit(code)
    }
}

/// A seekable output for `path`. Dropping it leaves what was there, and nothing else.
pub(crate) struct PendingFile {
    file: File,
    delivery: Delivery,
}

enum Delivery {
    Rename(Rename),
    /// A pipe or a device cannot seek, so it gets a copy at the end.
    CopyTo(File),
}

struct Rename {
    temporary: Option<TempPath>,
    listed: PathBuf,
    destination: PathBuf,
    replaces: bool,
    overwrite: bool,
}

impl Drop for Rename {
    fn drop(&mut self) {
        drop(self.temporary.take());
        if let Some(mut paths) = temporary_files() {
            paths.retain(|path| *path != self.listed);
        }
    }
}

impl PendingFile {
    pub(crate) fn create(path: &Path, overwrite: bool) -> Result<Self> {
        if let Some(stream) = open_stream(path)? {
            return Ok(Self {
                file: tempfile::tempfile()?,
                delivery: Delivery::CopyTo(stream),
            });
        }
        let destination = system::resolve(path)?;
        // Opening it refuses what a plain write would: a folder, or a file that is read-only.
        let open = || OpenOptions::new().write(true).open(&destination);
        let old = match system::patiently(&destination, open) {
            Ok(old) => Some(old),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error.into()),
        };
        let mut listing = temporary_files();
        let (file, temporary) = create_beside(&destination, old.as_ref())?;
        // This comes second, since permission to overwrite would not help in a read-only folder.
        if old.is_some() && !overwrite {
            return Err(exists());
        }
        if let Some(old) = &old {
            access::copy(old, &file, &temporary)?;
        }
        if let Some(paths) = &mut listing {
            paths.push(temporary.to_path_buf());
        }
        let rename = Rename {
            listed: temporary.to_path_buf(),
            temporary: Some(temporary),
            destination,
            replaces: old.is_some(),
            overwrite,
        };
        Ok(Self {
            file,
            delivery: Delivery::Rename(rename),
        })
    }

    pub(crate) fn commit(self) -> Result<()> {
        let Self { mut file, delivery } = self;
        match delivery {
            Delivery::CopyTo(mut stream) => {
                file.rewind()?;
                io::copy(&mut file, &mut stream)?;
                Ok(close(stream)?)
            }
            Delivery::Rename(mut rename) => {
                // Otherwise a crash could keep the rename but not the data, and lose both files.
                if rename.replaces {
                    sync(&file)?;
                }
                close(file)?;
                let Some(temporary) = rename.temporary.take() else {
                    return Ok(());
                };
                if rename.overwrite {
                    // It may take several steps, between which an interrupt must not end the process.
                    let _listing = temporary_files();
                    return Ok(system::replace(temporary, &rename.destination)?);
                }
                let renamed = system::rename_new(temporary, &rename.destination);
                renamed.map_err(|error| match error.kind() {
                    io::ErrorKind::AlreadyExists => exists(),
                    _ => error.into(),
                })
            }
        }
    }
}

fn exists() -> Error {
    let message = "the file exists, and was left as it is";
    io::Error::new(io::ErrorKind::AlreadyExists, message).into()
}

/// `path` for writing, if it is a pipe, a device or an open descriptor, which are not replaced.
pub(crate) fn open_stream(path: &Path) -> Result<Option<File>> {
    let is_special = system::is_stream(path)?;
    let is_descriptor = || system::follow_links(path).any(|link| names_descriptor(&link));
    if !is_special && !is_descriptor() {
        return Ok(None);
    }
    let mut access = OpenOptions::new();
    Ok(Some(access.write(true).append(!is_special).open(path)?))
}

/// Whether `path` is `/proc/*/fd/N` or `/dev/fd/N`, by whichever way it reaches that folder.
fn names_descriptor(path: &Path) -> bool {
    let number = path.file_name().and_then(|name| name.to_str());
    if number.is_none_or(|number| number.parse::<u32>().is_err()) {
        return false;
    }
    let absolute = std::path::absolute(path).ok();
    let folder = absolute.and_then(|path| path.parent()?.canonicalize().ok());
    folder.is_some_and(|folder| {
        folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
    })
}

/// A temporary file in the folder of `destination`. If it is to replace `old`, it starts as private.
fn create_beside(destination: &Path, old: Option<&File>) -> io::Result<(File, TempPath)> {
    let mut options = OpenOptions::new();
    options.read(true).write(true).create_new(true);
    if let Some(old) = old {
        access::restrict(&mut options, old)?;
    }
    let folder = destination.parent().unwrap_or(destination);
    let made = tempfile::Builder::new()
        .prefix(".mat-")
        .suffix(".tmp")
        .make_in(folder, |path| options.open(path));
    let made = made.map_err(|error| {
        let folder = folder.display();
        let message = format!("cannot create a file in the folder {folder}: {error}");
        io::Error::new(error.kind(), message)
    });
    Ok(made?.into_parts())
}

/// Has ext4 set aside the next blocks at once, which makes writing them a quarter faster.
/// Other file systems are left alone, since btrfs would then not compress them.
#[cfg(target_os = "linux")]
fn reserve(mut file: &File, length: u64) -> io::Result<()> {
    use rustix::fs::{FallocateFlags, FsWord, fallocate, fstatfs};
    const EXT4: FsWord = 0xEF53;
    if fstatfs(file)?.f_type == EXT4 {
        let start = file.stream_position()?;
        fallocate(file, FallocateFlags::KEEP_SIZE, start, length)?;
    }
    Ok(())
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        #[cfg(target_os = "linux")]
        if bytes.len() >= 1 << 20 {
            // If this fails, the write is only slower, or gives the error itself.
            let _ = reserve(&self.file, bytes.len() as u64);
        }
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for PendingFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

impl Target for PendingFile {
    fn stream(&mut self) -> &mut dyn WriteSeek {
        self
    }

    fn commit(self: Box<Self>) -> Result<()> {
        Self::commit(*self)
    }
}
