//! Adding variables without copying the file. `tests/python/test_growing.py` injects faults.

use std::fs;
use std::path::{Path, PathBuf};

use mat_runtime::{
    DenseArray, ErrorKind, Format, MatFile, Object, Result, Value, Workspace, WriteOptions, Writer,
    load, save_with,
};
use spec::unfinished_append::MARK;
use tempfile::TempDir;

use crate::arbitrary::{all_formats, full_formats, variations};
use crate::round_trip::noise;

const IN_PLACE: [Format; 3] = [Format::V4, Format::V6, Format::V7];

fn readings(count: usize) -> Value {
    let numbers = Vec::from_iter(noise(count).into_iter().map(|bits| bits as f64));
    DenseArray::new(&[1, count], numbers).unwrap().into()
}

fn log_of(old: Value, options: &WriteOptions) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log.mat");
    save_with(&path, &Workspace::from_iter([("old", old)]), options).unwrap();
    (folder, path)
}

fn start(path: &Path) -> Result<Writer<'static>> {
    Writer::append(path, &WriteOptions::default().in_place(true))
}

fn add(path: &Path, name: &str, value: &Value) {
    let mut writer = start(path).unwrap();
    writer.write(name, value).unwrap();
    writer.finish().unwrap();
}

#[test]
fn the_file_itself_grows_by_the_bytes_that_a_copy_would_get() {
    for options in variations(&IN_PLACE) {
        let (folder, path) = log_of(readings(700), &options);
        let [link, copy] = ["link.mat", "copy.mat"].map(|name| folder.path().join(name));
        fs::hard_link(&path, &link).unwrap();
        fs::copy(&path, &copy).unwrap();
        for (name, value) in [
            ("a", 1.5.into()),
            ("b", readings(3000)),
            ("c", "done".into()),
        ] {
            add(&path, name, &value);
            mat_runtime::append(&copy, &Workspace::from_iter([(name, value.clone())])).unwrap();
            assert_eq!(load(&link).unwrap().get(name).unwrap(), &value);
        }
        assert_eq!(load(&link).unwrap(), load(&copy).unwrap());
        let length = |path| fs::metadata(path).unwrap().len();
        assert_eq!(length(&link), length(&copy));
    }
}

#[test]
fn a_writer_that_fails_or_adds_nothing_leaves_every_byte() {
    for format in IN_PLACE {
        let (folder, path) = log_of(1.5.into(), &WriteOptions::new(format));
        let before = fs::read(&path).unwrap();
        start(&path).unwrap().finish().unwrap();
        let mut writer = start(&path).unwrap();
        writer.write("new", &readings(3000)).unwrap();
        let twice = writer.write("old", &2.5.into()).unwrap_err();
        assert_eq!(twice.kind(), ErrorKind::InvalidInput);
        drop(writer);
        assert_eq!(fs::read(&path).unwrap(), before);
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}

#[test]
fn what_a_kill_leaves_is_warned_of_and_dropped_by_the_next_append() {
    for options in variations(&IN_PLACE) {
        let (_folder, path) = log_of(1.5.into(), &options);
        let (end, old) = (fs::read(&path).unwrap().len(), load(&path).unwrap());
        add(&path, "lost", &readings(3000));
        let mut marked = fs::read(&path).unwrap();
        marked[end..][..MARK.len()].copy_from_slice(MARK);
        for length in (end + 2..end + 40).chain([4096, marked.len()]) {
            fs::write(&path, &marked[..length]).unwrap();
            assert_eq!(load(&path).unwrap(), old);
            let warnings = MatFile::open(&path).unwrap().warnings();
            assert!(warnings[0].to_string().contains("never finished"));
            add(&path, "next", &2.5.into());
            let expected = Workspace::from_iter([("old", 1.5), ("next", 2.5)]);
            assert_eq!(load(&path).unwrap(), expected);
            assert!(MatFile::open(&path).unwrap().warnings().is_empty());
        }
    }
}

#[test]
fn objects_and_version_7_3_are_copied_instead() {
    let object = || Value::from(Object::new("Rig", [("gain", 2.0)]));
    for format in full_formats() {
        for (old, new) in [(object(), 1.5.into()), (1.5.into(), object())] {
            let (folder, path) = log_of(Value::clone(&old), &WriteOptions::new(format));
            let (link, before) = (folder.path().join("link.mat"), fs::read(&path).unwrap());
            fs::hard_link(&path, &link).unwrap();
            add(&path, "new", &new);
            let expected = Workspace::from_iter([("old", old), ("new", new)]);
            assert_eq!(load(&path).unwrap(), expected);
            assert_eq!(fs::read(&link).unwrap(), before);
        }
    }
}

#[test]
fn a_variable_can_still_be_replaced() {
    for format in all_formats() {
        let (_folder, path) = log_of(1.5.into(), &WriteOptions::new(format));
        let options = WriteOptions::default().in_place(true);
        let mut writer = Writer::append_without(&path, &options, ["old"]).unwrap();
        writer.write("old", &2.5.into()).unwrap();
        writer.finish().unwrap();
        assert_eq!(load(&path).unwrap(), Workspace::from_iter([("old", 2.5)]));
    }
}
