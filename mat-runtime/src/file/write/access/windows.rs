//! The access control list and the attributes of a file on Windows.
//!
//! The list is copied as it is stored. `SetSecurityInfo` would work out its inherited entries again
//! from the folder, and so let more people into a file that was moved there from a private one.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::os::windows::io::AsRawHandle;
use std::path::Path;

use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GetKernelObjectSecurity, SE_DACL_AUTO_INHERIT_REQ,
    SetKernelObjectSecurity, SetSecurityDescriptorControl,
};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_ENCRYPTED, FILE_ATTRIBUTE_HIDDEN, FILE_SHARE_DELETE, WRITE_DAC,
};

use super::list_not_kept;
use crate::file::write::closing::is_not_offered;

pub(crate) fn restrict(options: &mut OpenOptions, old: &File) -> io::Result<()> {
    let kept = FILE_ATTRIBUTE_ENCRYPTED | FILE_ATTRIBUTE_HIDDEN;
    options.attributes(old.metadata()?.file_attributes() & kept);
    // Nobody can open it for reading while it still has the folder's list.
    options.share_mode(FILE_SHARE_DELETE);
    Ok(())
}

pub(crate) fn copy(old: &File, new: &File, new_path: &Path) -> io::Result<()> {
    copy_list(old, new, new_path).map_err(list_not_kept)
}

fn copy_list(old: &File, new: &File, new_path: &Path) -> io::Result<()> {
    let mut wanted = descriptor_of(old)?;
    // That is the usual case, and a network share may not give the right to change a list.
    if wanted == descriptor_of(new)? || wanted.is_empty() {
        return Ok(());
    }
    let new = OpenOptions::new().access_mode(WRITE_DAC).open(new_path)?;
    let (handle, descriptor) = (new.as_raw_handle(), wanted.as_mut_ptr().cast());
    // Without this request, the file would stop following later changes of its folder's list.
    let request = SE_DACL_AUTO_INHERIT_REQ;
    // SAFETY: the handle is open, and `wanted` holds a whole descriptor that the system wrote.
    let is_set = unsafe {
        SetSecurityDescriptorControl(descriptor, request, request) != 0
            && SetKernelObjectSecurity(handle, DACL_SECURITY_INFORMATION, descriptor) != 0
    };
    is_set.then_some(()).ok_or_else(io::Error::last_os_error)
}

/// A security descriptor with only the list, in aligned words. Empty if the file system has no lists.
fn descriptor_of(file: &File) -> io::Result<Vec<u32>> {
    /// The size of a list is stored in 16 bits, and a short header comes before it.
    const CAPACITY: u32 = (1 << 16) + 64;
    let (mut words, mut length) = (vec![0_u32; CAPACITY as usize / 4], 0);
    let (handle, buffer) = (file.as_raw_handle(), words.as_mut_ptr().cast());
    let part = DACL_SECURITY_INFORMATION;
    // SAFETY: the handle is open, and the buffer has `CAPACITY` bytes.
    if unsafe { GetKernelObjectSecurity(handle, part, buffer, CAPACITY, &mut length) } != 0 {
        return Ok(words);
    }
    match io::Error::last_os_error() {
        error if is_not_offered(&error) => Ok(Vec::new()),
        error => Err(error),
    }
}
