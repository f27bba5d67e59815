//! Files on Windows, where a lock stops readers and an open file may refuse a rename.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::os::windows::fs::FileExt;
use std::os::windows::io::AsRawHandle;
use std::path::{Component, Path, PathBuf, Prefix};
use std::thread;
use std::time::{Duration, Instant};

use same_file::Handle;
use tempfile::TempPath;
use windows_sys::Win32::Foundation::{
    ERROR_ACCESS_DENIED, ERROR_LOCK_VIOLATION, ERROR_SHARING_VIOLATION,
};
use windows_sys::Win32::Storage::FileSystem::{
    LOCKFILE_EXCLUSIVE_LOCK, LOCKFILE_FAIL_IMMEDIATELY, LockFileEx, UnlockFile,
};
use windows_sys::Win32::System::IO::OVERLAPPED;

use crate::base::stamp::Stamp;

/// How long a virus scanner, an indexer or a backup may hold a file.
const PATIENCE: Duration = Duration::from_secs(5);

/// The upper half of the offset of the one byte that is locked. No file is that long, so no reader
/// is stopped. The byte still lies in the range that libhdf5 and `File::lock` take.
const LOCKED_BYTE: u32 = 1 << 30;

pub(crate) fn try_lock(file: &File) -> Result<(), TryLockError> {
    lock(file, LOCKFILE_FAIL_IMMEDIATELY | LOCKFILE_EXCLUSIVE_LOCK)
}

pub(crate) fn try_lock_shared(file: &File) -> Result<(), TryLockError> {
    lock(file, LOCKFILE_FAIL_IMMEDIATELY)
}

fn lock(file: &File, flags: u32) -> Result<(), TryLockError> {
    let mut place = OVERLAPPED::default();
    place.Anonymous.Anonymous.OffsetHigh = LOCKED_BYTE;
    // SAFETY: the handle is open and synchronous, so `place` is not used after the call.
    if unsafe { LockFileEx(file.as_raw_handle(), flags, 0, 1, 0, &mut place) } != 0 {
        return Ok(());
    }
    match io::Error::last_os_error() {
        error if has_code(&error, ERROR_LOCK_VIOLATION) => Err(TryLockError::WouldBlock),
        error => Err(TryLockError::Error(error)),
    }
}

pub(crate) fn unlock(file: &File) {
    // SAFETY: the handle is open, and no memory is passed.
    unsafe { UnlockFile(file.as_raw_handle(), 0, LOCKED_BYTE, 1, 0) };
}

fn has_code(error: &io::Error, code: u32) -> bool {
    error.raw_os_error() == Some(code as i32)
}

fn retry<T>(
    mut attempt: impl FnMut() -> io::Result<T>,
    may_pass: impl Fn(&io::Error) -> bool,
) -> io::Result<T> {
    let start = Instant::now();
    loop {
        match attempt() {
            Err(error) if may_pass(&error) && start.elapsed() < PATIENCE => {
                thread::sleep(Duration::from_millis(10));
            }
            done => return done,
        }
    }
}

/// Repeats a call on `path` while another program holds that file, or has it set aside.
pub(crate) fn patiently<T>(path: &Path, attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let set_aside = || Some(aside(&super::resolve(path).ok()?)).filter(|aside| aside.exists());
    let is_missing = |error: &io::Error| error.kind() == ErrorKind::NotFound;
    let done = retry(attempt, |error| match is_missing(error) {
        // In this order, one of the two is found even if the replacement ends meanwhile.
        true => set_aside().is_some() || path.exists(),
        false => has_code(error, ERROR_SHARING_VIOLATION),
    });
    done.map_err(|error| match is_missing(&error).then(set_aside).flatten() {
        Some(aside) => left_aside(&aside),
        // Windows says only that access is denied.
        None if path.is_dir() => ErrorKind::IsADirectory.into(),
        None => error,
    })
}

fn aside(path: &Path) -> PathBuf {
    let name = path.file_name().unwrap_or_default();
    path.with_file_name(OsString::from_iter([
        ".mat-".as_ref(),
        name,
        ".old".as_ref(),
    ]))
}

fn left_aside(aside: &Path) -> io::Error {
    let name = aside.file_name().unwrap_or_default().display();
    io::Error::other(format!(
        "a write was cut off while it replaced the file; the old file is whole, so rename {name} \
         in its folder to get it back"
    ))
}

/// Since Windows 10, NTFS replaces a file that is open, as ours is for its lock. FAT and network
/// shares do not, but they let it be renamed, so there it is set aside first.
pub(crate) fn replace(new: TempPath, old: &Path) -> io::Result<()> {
    let attempt = || match fs::rename(&new, old) {
        Err(error) if has_code(&error, ERROR_ACCESS_DENIED) && old.is_file() => swap(&new, old),
        renamed => renamed,
    };
    retry(attempt, is_held).map_err(explain_holder)
}

/// Leaves the old file under the name `new`, which the caller removes.
fn swap(new: &Path, old: &Path) -> io::Result<()> {
    let aside = aside(old);
    fs::rename(old, &aside)?;
    if let Err(error) = fs::rename(new, old) {
        retry(|| fs::rename(&aside, old), is_held).map_err(|_| left_aside(&aside))?;
        return Err(error);
    }
    // A removed file keeps its name until its last reader closes it, and the next swap needs this one.
    let _ = retry(|| fs::rename(&aside, new), is_held);
    Ok(())
}

/// Fails if `name` is taken.
pub(crate) fn rename_new(new: TempPath, name: &Path) -> io::Result<()> {
    let mut waiting = Some(new);
    let attempt = || match waiting.take().map(|new| new.persist_noclobber(name)) {
        Some(Err(failure)) => {
            waiting = Some(failure.path);
            Err(failure.error)
        }
        _ => Ok(()),
    };
    retry(attempt, is_held).map_err(explain_holder)
}

fn is_held(error: &io::Error) -> bool {
    has_code(error, ERROR_SHARING_VIOLATION) || has_code(error, ERROR_ACCESS_DENIED)
}

fn explain_holder(error: io::Error) -> io::Error {
    if !is_held(&error) {
        return error;
    }
    let message = format!(
        "the new file cannot be put in place ({error}); if another program has it open, close it \
         there and try again"
    );
    io::Error::new(ErrorKind::PermissionDenied, message)
}

/// Whether `path` is a pipe or a device, such as `NUL`. Opening a pipe to ask would use it up.
pub(crate) fn is_stream(path: &Path) -> io::Result<bool> {
    let names_device = |path: &Path| match path.components().next() {
        Some(Component::Prefix(prefix)) => matches!(prefix.kind(),
            Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":")),
        _ => false,
    };
    let is_device = names_device(&std::path::absolute(path)?);
    // Before Windows 11, `nul.mat` is `NUL`, and what is saved there would be lost.
    if is_device && !names_device(path) && path.extension().is_some() {
        let message = "Windows keeps this name for a device; choose another";
        return Err(io::Error::new(ErrorKind::InvalidFilename, message));
    }
    Ok(is_device)
}

/// Whether `path` is still a name of `file`. Some network drives give all files one identity, so the
/// stamps must agree too.
pub(crate) fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    let named = patiently(path, || Handle::from_path(path))?;
    let stamps = [file.metadata()?, named.as_file().metadata()?].map(|each| Stamp::of(&each));
    Ok(stamps[0].has_same_contents(&stamps[1]) && Handle::from_file(file.try_clone()?)? == named)
}

/// Reads without regard to the file's own position, which threads share.
pub(crate) fn read_exact_at(file: &File, offset: u64, out: &mut [u8]) -> io::Result<()> {
    let mut filled = 0;
    while filled < out.len() {
        match file.seek_read(&mut out[filled..], offset + filled as u64)? {
            0 => return Err(ErrorKind::UnexpectedEof.into()),
            count => filled += count,
        }
    }
    Ok(())
}
