//! The owner, permissions and extended attributes of a file on Unix.

use std::ffi::OsStr;
use std::fs::{File, OpenOptions, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

use xattr::FileExt;

use super::list_not_kept;
#[cfg(target_os = "macos")]
use super::macos::copy_acl;

/// The attribute in which Linux keeps an access control list.
const ACL: &str = "system.posix_acl_access";

/// These depend on the old contents, so the system drops or recomputes them at any write.
const BOUND_TO_CONTENT: [&str; 3] = ["security.capability", "security.evm", "security.ima"];

const GROUP_BITS: u32 = 0o070;
const OTHER_BITS: u32 = 0o007;

pub(crate) fn restrict(options: &mut OpenOptions, _old: &File) -> io::Result<()> {
    options.mode(0o600);
    Ok(())
}

/// What the file system refuses is left out, except the access control list: without it, the same
/// permission bits could let others in.
pub(crate) fn copy(old: &File, new: &File, _new_path: &Path) -> io::Result<()> {
    let metadata = old.metadata()?;
    // Only the superuser can give a file away; others can still keep its group.
    let _ = fchown(new, Some(metadata.uid()), Some(metadata.gid()))
        .or_else(|_| fchown(new, None, Some(metadata.gid())));

    let names = old.list_xattr().into_iter().flatten();
    for name in names.filter(|name| is_copied(name)) {
        if let Ok(Some(value)) = old.get_xattr(&name) {
            let _ = new.set_xattr(&name, &value);
        }
    }
    copy_acl(old, new).map_err(list_not_kept)?;

    let mut mode = metadata.mode();
    if new.metadata()?.gid() != metadata.gid() {
        // The new group gets no more than everyone had.
        mode &= !GROUP_BITS | (mode & OTHER_BITS) << 3;
    }
    // FAT and many network mounts have no permission bits to set.
    let _ = new.set_permissions(Permissions::from_mode(mode));
    Ok(())
}

fn is_copied(name: &OsStr) -> bool {
    name != ACL && !BOUND_TO_CONTENT.iter().any(|bound| name == *bound)
}

#[cfg(not(target_os = "macos"))]
fn copy_acl(old: &File, new: &File) -> io::Result<()> {
    let acl_of = |file: &File| file.get_xattr(ACL).ok().flatten();
    match (acl_of(old), acl_of(new)) {
        (Some(acl), _) => new.set_xattr(ACL, &acl),
        // The folder's default list was applied to the new file.
        (None, Some(_)) => new.remove_xattr(ACL),
        (None, None) => Ok(()),
    }
}
