//! Seeing to it that the same people can use a new file as the one that it replaces.
//!
//! The new file is created with the options of `restrict`, and goes through `copy` before any data
//! is written.

#[cfg(target_os = "macos")]
mod macos;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(not(any(unix, windows)))]
pub(super) use other::{copy, restrict};
#[cfg(unix)]
pub(super) use unix::{copy, restrict};
#[cfg(windows)]
pub(super) use windows::{copy, restrict};

#[cfg(any(unix, windows))]
fn list_not_kept(error: std::io::Error) -> std::io::Error {
    let message = format!("its access control list cannot be kept: {error}");
    std::io::Error::new(error.kind(), message)
}

/// WebAssembly has no users.
#[cfg(not(any(unix, windows)))]
mod other {
    use std::fs::{File, OpenOptions};
    use std::io;
    use std::path::Path;

    pub(crate) fn restrict(_: &mut OpenOptions, _: &File) -> io::Result<()> {
        Ok(())
    }

    pub(crate) fn copy(_: &File, _: &File, _: &Path) -> io::Result<()> {
        Ok(())
    }
}
