//! What the operating systems do differently with files that several programs use.

#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(not(windows), path = "posix.rs")]
mod native;

use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::SpooledTempFile;

pub(crate) use native::{
    is_at, is_stream, patiently, read_exact_at, rename_new, replace, try_lock, try_lock_shared,
    unlock,
};

/// `path`, then where each symbolic link leads. The last need not exist.
pub(crate) fn follow_links(path: &Path) -> impl Iterator<Item = PathBuf> {
    const MOST_LINKS: usize = 64;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS)
}

/// Whether both paths lead to one regular file.
#[cfg_attr(not(feature = "export"), allow(unreachable_pub))]
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    // The names agree even while another writer replaces the file.
    let has_same_name = || matches!((resolve(a), resolve(b)), (Ok(a), Ok(b)) if a == b);
    let has_same_identity = || is_at(&patiently(a, || fs::File::open(a))?, b);
    // Opening a pipe to ask would use it up.
    let is_file = |path: &Path| !is_stream(path).unwrap_or(true) && path.is_file();
    is_file(a) && is_file(b) && (has_same_name() || has_same_identity().unwrap_or(false))
}

/// Holds bytes in memory, and beyond `most` in a temporary file, where the system has such files.
pub(crate) fn spool(most: usize) -> SpooledTempFile {
    SpooledTempFile::new(if cfg!(target_family = "wasm") {
        usize::MAX
    } else {
        most
    })
}

/// The lasting name of the file at `path`, which need not exist: absolute, with no links, and on
/// Windows in the form that may exceed 260 characters.
///
/// Only the folder is canonicalized. Windows would open the file to do that, and give whatever name it
/// has once another writer has replaced it. Some of its virtual drives refuse even the folder.
pub(crate) fn resolve(path: &Path) -> io::Result<PathBuf> {
    let target = std::path::absolute(follow_links(path).last().unwrap_or_default())?;
    let written = target.as_os_str().as_encoded_bytes();
    // With a separator after it, the name is that of a folder.
    let name = (target.file_name()).filter(|name| written.ends_with(name.as_encoded_bytes()));
    let resolved = name.and_then(|name| Some(target.parent()?.canonicalize().ok()?.join(name)));
    Ok(resolved.unwrap_or(target))
}
