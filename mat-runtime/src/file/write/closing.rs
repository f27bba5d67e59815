//! The last steps of a write, where a network file system or a quota may first report a failure.

use std::fs::File;
use std::io;

/// Closes a file and gives the error that dropping it would ignore. Only Unix reports a failed write
/// there.
pub(crate) fn close(file: File) -> io::Result<()> {
    #[cfg(unix)]
    nix::unistd::close(file)?;
    #[cfg(not(unix))]
    let _ = file;
    Ok(())
}

/// Waits until the data is stored, as far as the file system offers that.
pub(super) fn sync(file: &File) -> io::Result<()> {
    let synced = file.sync_all();
    // macOS refuses a full sync on SMB but allows a plain one, and some FUSE mounts refuse both.
    #[cfg(unix)]
    let synced = synced.or_else(|error| match is_not_offered(&error) {
        true => Ok(rustix::fs::fsync(file)?),
        false => Err(error),
    });
    match synced {
        Err(error) if is_not_offered(&error) => Ok(()),
        synced => synced,
    }
}

/// Whether the file system lacks what was asked of it.
pub(super) fn is_not_offered(error: &io::Error) -> bool {
    #[cfg(unix)]
    if let Some(code) = error.raw_os_error() {
        use libc::{EINVAL, ENOSYS, ENOTSUP, ENOTTY, EOPNOTSUPP};
        return [EINVAL, ENOSYS, ENOTSUP, ENOTTY, EOPNOTSUPP].contains(&code);
    }
    #[cfg(windows)]
    if let Some(code) = error.raw_os_error() {
        use windows_sys::Win32::Foundation::{ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED};
        return [ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED].contains(&code.cast_unsigned());
    }
    error.kind() == io::ErrorKind::Unsupported
}
