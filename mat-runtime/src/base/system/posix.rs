//! Files on Unix, where a lock is advice and an open file can be renamed or replaced.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;

use tempfile::TempPath;

pub(crate) fn try_lock(file: &File) -> Result<(), TryLockError> {
    file.try_lock()
}

pub(crate) fn try_lock_shared(file: &File) -> Result<(), TryLockError> {
    file.try_lock_shared()
}

pub(crate) fn unlock(file: &File) {
    let _ = file.unlock();
}

/// Nothing that another program does makes a call on a path fail for just a moment.
pub(crate) fn patiently<T>(_: &Path, attempt: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    attempt()
}

pub(crate) fn replace(mut new: TempPath, old: &Path) -> io::Result<()> {
    fs::rename(&new, old)?;
    new.disable_cleanup(true);
    Ok(())
}

/// Fails if `name` is taken.
pub(crate) fn rename_new(new: TempPath, name: &Path) -> io::Result<()> {
    Ok(new.persist_noclobber(name)?)
}

/// Whether `path` is a pipe or a device.
pub(crate) fn is_stream(path: &Path) -> io::Result<bool> {
    Ok(fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir()))
}

/// Whether `path` is still a name of `file`.
#[cfg(unix)]
pub(crate) fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    let (open, named) = (file.metadata()?, fs::metadata(path)?);
    Ok((open.dev(), open.ino()) == (named.dev(), named.ino()))
}

/// Other systems do not say, so the stamp has to do.
#[cfg(not(unix))]
pub(crate) fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    use crate::base::stamp::Stamp;
    Ok(Stamp::of(&file.metadata()?).has_same_contents(&Stamp::of(&fs::metadata(path)?)))
}

/// Reads without the file's own position, which threads and forked processes share.
pub(crate) fn read_exact_at(file: &File, offset: u64, out: &mut [u8]) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_exact_at(file, out, offset);
    #[cfg(not(unix))]
    {
        use std::io::{Read, Seek, SeekFrom};
        static POSITION: std::sync::Mutex<()> = std::sync::Mutex::new(());
        let (_turn, mut file) = (POSITION.lock(), file);
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(out)
    }
}
