//! What Windows does differently with files that are open, with access lists and with names.

use std::fs::{self, File};
use std::os::windows::ffi::OsStrExt;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use std::time::Duration;
use std::{ptr, slice, thread};

use mat_runtime::{Format, MatFile, Workspace, WriteOptions, Writer, append, load, save};
use windows_sys::Win32::Security::Authorization::{
    ConvertSecurityDescriptorToStringSecurityDescriptorW as descriptor_to_text,
    ConvertStringSecurityDescriptorToSecurityDescriptorW as text_to_descriptor, SDDL_REVISION_1,
};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION as DACL, GetFileSecurityW, SetFileSecurityW,
};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_HIDDEN, FILE_SHARE_READ, FILE_SHARE_WRITE, LockFile,
};

use crate::cli_support::Folder;

fn x_is(number: f64) -> Workspace {
    Workspace::from_iter([("x", number)])
}

fn hold(path: &Path, shared: u32) -> File {
    let mut options = File::options();
    options.read(true).share_mode(shared).open(path).unwrap()
}

fn release_soon(held: File) {
    thread::spawn(move || {
        thread::sleep(Duration::from_millis(300));
        drop(held);
    });
}

#[test]
fn a_file_that_a_scanner_holds_for_a_moment_is_read_and_replaced() {
    let folder = Folder::with([("x", 1.0)]);
    let path = folder.path("a.mat");
    for shared in [0, FILE_SHARE_READ, FILE_SHARE_READ | FILE_SHARE_WRITE] {
        release_soon(hold(&path, shared));
        save(&path, &x_is(shared.into())).unwrap();
        release_soon(hold(&path, shared));
        assert_eq!(load(&path).unwrap(), x_is(shared.into()));
        release_soon(hold(&path, FILE_SHARE_READ));
        append(&path, &x_is(9.0)).unwrap();
    }
    assert_eq!(folder.names(), ["a.mat"]);
}

#[test]
fn a_new_file_that_a_scanner_holds_for_a_moment_gets_its_name() {
    for overwrite in [false, true] {
        let folder = Folder::new();
        let options = WriteOptions::default().overwrite(overwrite);
        let mut writer = Writer::create(folder.path("a.mat"), &options).unwrap();
        let temporary = folder.path(&folder.names()[0]);
        release_soon(hold(&temporary, FILE_SHARE_READ | FILE_SHARE_WRITE));
        writer.write("x", &2.0.into()).unwrap();
        writer.finish().unwrap();
        assert_eq!(folder.load("a.mat"), x_is(2.0));
        assert_eq!(folder.names(), ["a.mat"]);
    }
}

#[test]
fn a_file_that_another_program_keeps_open_stays_whole() {
    let folder = Folder::with([("x", 1.0)]);
    let _held = hold(&folder.path("a.mat"), FILE_SHARE_READ | FILE_SHARE_WRITE);
    let error = save(folder.path("a.mat"), &x_is(2.0)).unwrap_err();
    assert!(error.to_string().contains("close it there"), "{error}");
    assert_eq!(folder.load("a.mat"), x_is(1.0));
    assert_eq!(folder.names(), ["a.mat"]);
}

#[test]
fn a_file_is_replaced_again_and_again_under_its_readers() {
    let folder = Folder::new();
    let path = folder.path("a.mat");
    let long = |number: f64| Workspace::from_iter([("x", vec![number + 0.5; 5000])]);
    let readers = [0.0, 1.0, 2.0].map(|number| {
        folder.save("a.mat", Format::V6, long(number));
        (number, MatFile::open(&path).unwrap())
    });
    for (number, reader) in readers {
        assert_eq!(reader.load().unwrap(), long(number));
    }
    assert_eq!(folder.names(), ["a.mat"]);
}

#[test]
fn a_file_that_a_killed_write_left_aside_is_named() {
    let folder = Folder::with([("x", 1.0)]);
    fs::rename(folder.path("a.mat"), folder.path(".mat-a.mat.old")).unwrap();
    let error = load(folder.path("a.mat")).unwrap_err().to_string();
    assert!(error.contains("rename .mat-a.mat.old"), "{error}");
}

/// Windows refuses to read a locked byte. Wine does not, so this asks which bytes are locked.
#[test]
fn a_writer_locks_none_of_the_data() {
    let folder = Folder::with([("x", 1.0)]);
    let _writer = Writer::append(folder.path("a.mat"), &WriteOptions::default()).unwrap();
    let other = File::open(folder.path("a.mat")).unwrap();
    assert!(other.try_lock_shared().is_err());
    // SAFETY: the handle is open.
    let first_terabytes = unsafe { LockFile(other.as_raw_handle(), 0, 0, 0, 1 << 16) };
    assert_ne!(first_terabytes, 0);
}

fn wide(text: impl AsRef<std::ffi::OsStr>) -> Vec<u16> {
    text.as_ref().encode_wide().chain([0]).collect()
}

fn set_access_list(path: &Path, list: &str) {
    let (name, list, mut descriptor) = (wide(path), wide(list), ptr::null_mut());
    // SAFETY: both texts end in NUL, and the descriptor is used only once it is made.
    assert!(unsafe {
        text_to_descriptor(
            list.as_ptr(),
            SDDL_REVISION_1,
            &mut descriptor,
            ptr::null_mut(),
        ) != 0
            && SetFileSecurityW(name.as_ptr(), DACL, descriptor) != 0
    });
}

fn access_list(path: &Path) -> String {
    let (name, mut buffer) = (wide(path), [0_u32; 1024]);
    let (descriptor, mut text, mut length) = (buffer.as_mut_ptr().cast(), ptr::null_mut(), 0);
    // SAFETY: the buffer has 4096 bytes, and the system gives the length of the text that it makes.
    let text = unsafe {
        assert!(GetFileSecurityW(name.as_ptr(), DACL, descriptor, 4096, &mut length) != 0);
        assert!(descriptor_to_text(descriptor, SDDL_REVISION_1, DACL, &mut text, &mut length) != 0);
        slice::from_raw_parts(text, length as usize)
    };
    String::from_utf16_lossy(text.split(|unit| *unit == 0).next().unwrap())
}

#[test]
fn a_replaced_file_keeps_its_access_list() {
    let folder = Folder::with([("x", 1.0)]);
    let path = folder.path("a.mat");
    let inherited = access_list(&path);
    // Everyone may do everything, which no temporary folder passes on, and which Wine can store.
    set_access_list(&path, "D:P(A;;FA;;;WD)");
    let own = access_list(&path);
    assert_ne!(own, inherited);
    save(&path, &x_is(2.0)).unwrap();
    append(&path, &x_is(3.0)).unwrap();
    assert_eq!(access_list(&path), own);
}

#[test]
fn a_hidden_file_stays_hidden() {
    let folder = Folder::new();
    let (path, mut options) = (folder.path("a.mat"), File::options());
    options.write(true).create_new(true);
    drop(
        options
            .attributes(FILE_ATTRIBUTE_HIDDEN)
            .open(&path)
            .unwrap(),
    );
    save(&path, &x_is(2.0)).unwrap();
    assert_ne!(
        path.metadata().unwrap().file_attributes() & FILE_ATTRIBUTE_HIDDEN,
        0
    );
}

#[test]
fn a_device_takes_output_but_no_file_is_lost_to_one() {
    let folder = Folder::with([("x", 1.0)]);
    folder.output("convert a.mat NUL");
    folder.output("export a.mat x --to csv -o NUL");
    assert_eq!(folder.names(), ["a.mat"]);
    // Windows 11 allows this name.
    match save(folder.path("nul.mat"), &x_is(2.0)) {
        Ok(()) => assert_eq!(folder.load("nul.mat"), x_is(2.0)),
        Err(error) => assert!(error.to_string().contains("for a device"), "{error}"),
    }
}

#[test]
fn wildcards_stand_for_files_and_for_nothing_else() {
    let folder = Folder::with([("x", 1.0)]);
    fs::create_dir(folder.path("[old]")).unwrap();
    folder.save("[old]/B.MAT", Format::V6, [("y", 2.0)]);
    fs::write(folder.path("._a.mat"), "no data").unwrap();
    let checked = folder.output(r"check *.mat [old]\?.mat");
    assert_eq!(checked, "a.mat: ok\n[old]\\B.MAT: ok\n");
    assert!(folder.output("ls --json */*.mat").contains("B.MAT"));
    folder.output(r"import *.mat *\*.mat -o both.out");
    assert_eq!(folder.load("both.out").len(), 2);
    assert!((folder.messages("ls *.fig", 1)).contains("*.fig: no file matches"));
    assert!(folder.messages("signals a.mat *.out", 1).contains("*.out"));
}

#[test]
fn single_quotes_that_cmd_left_in_place_are_pointed_out() {
    let folder = Folder::with([("x", 1.0)]);
    assert!((folder.messages("show a.mat 'x(1)'", 2)).contains("double quotes"));
    assert_eq!(folder.messages("set a.mat y='text'", 0), "");
}
