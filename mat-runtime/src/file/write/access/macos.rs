//! The access control list of a file on macOS, which is no extended attribute there.
//!
//! `fcopyfile` would not do: it leaves the entries that the new file has inherited from its folder.

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::ptr::NonNull;

unsafe extern "C" {
    // SAFETY: these two take only numbers, and fail on a wrong one.
    safe fn acl_get_fd(descriptor: c_int) -> Option<NonNull<c_void>>;
    safe fn acl_init(capacity: c_int) -> Option<NonNull<c_void>>;
    fn acl_set_fd(descriptor: c_int, list: NonNull<c_void>) -> c_int;
    fn acl_free(list: NonNull<c_void>) -> c_int;
}

struct List(NonNull<c_void>);

impl List {
    fn of(file: &File) -> io::Result<Option<Self>> {
        use libc::{EINVAL, ENOENT, ENOTSUP, EOPNOTSUPP};
        if let Some(list) = acl_get_fd(file.as_raw_fd()) {
            return Ok(Some(Self(list)));
        }
        let error = io::Error::last_os_error();
        match error.raw_os_error() {
            // The file has no list, or its file system has none.
            Some(ENOENT | EINVAL | ENOTSUP | EOPNOTSUPP) => Ok(None),
            _ => Err(error),
        }
    }
}

impl Drop for List {
    fn drop(&mut self) {
        // SAFETY: the system made this list, and nothing else frees it.
        unsafe { acl_free(self.0) };
    }
}

pub(super) fn copy_acl(old: &File, new: &File) -> io::Result<()> {
    let list = match (List::of(old)?, List::of(new)?) {
        (Some(list), _) => list,
        (None, Some(_inherited)) => List(acl_init(0).ok_or_else(io::Error::last_os_error)?),
        (None, None) => return Ok(()),
    };
    // SAFETY: the list lives until the end of this function.
    match unsafe { acl_set_fd(new.as_raw_fd(), list.0) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}
