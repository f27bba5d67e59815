//! Several writers of one file, and readers of a file that changes.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use mat_runtime::{
    Conversion, Error, Format, MatFile, Result, Value, Workspace, WriteOptions, Writer, append,
    load, save, save_with,
};
use tempfile::TempDir;

use crate::arbitrary::all_formats;

/// Too long for the file to be read whole when it is opened.
fn filled(number: f64) -> Value {
    vec![number + 0.5; 5000].into()
}

fn file_of(format: Format) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log.mat");
    let all = Workspace::from_iter([("old", filled(1.0))]);
    save_with(&path, &all, &WriteOptions::new(format).compression_level(0)).unwrap();
    (folder, path)
}

fn add(path: &Path, names: &[String], options: &WriteOptions) -> Result<()> {
    let mut writer = Writer::append(path, options)?;
    (names.iter()).try_for_each(|name| writer.write(name, &filled(2.0)))?;
    writer.finish()
}

fn names(path: &Path) -> Vec<String> {
    let all = load(path).unwrap();
    all.iter().map(|each| each.name().to_owned()).collect()
}

fn io_kind(error: &Error) -> io::ErrorKind {
    error.io_error().unwrap().kind()
}

#[test]
fn writers_take_turns_and_a_reader_sees_each_append_whole() {
    for format in all_formats() {
        let (_folder, path) = file_of(format);
        let write = |worker: usize| {
            let options = WriteOptions::default().in_place(worker > 0);
            for number in 0..8 {
                let pair = ["a", "b"].map(|half| format!("{half}{worker}_{number}"));
                add(&path, &pair, &options).unwrap();
            }
        };
        thread::scope(|scope| {
            let workers = [0, 1, 2, 3].map(|worker| scope.spawn(move || write(worker)));
            while !workers.iter().all(|worker| worker.is_finished()) {
                let all = load(&path).unwrap();
                assert_eq!((all.len() % 2, all.warnings()), (1, &[][..]), "{format}");
            }
        });
        assert_eq!(names(&path).len(), 65, "{format}");
    }
}

#[test]
fn a_wait_ends_at_its_time_limit_or_on_request_and_holds_up_no_reader() {
    let (_folder, path) = file_of(Format::V7);
    let held = File::open(&path).unwrap();
    held.lock_shared().unwrap();
    let brief = WriteOptions::default().lock_timeout(Duration::from_millis(20));
    let new = ["new".to_owned()];
    for error in [
        add(&path, &new, &brief).unwrap_err(),
        add(&path, &new, &brief.clone().in_place(true)).unwrap_err(),
        save_with(&path, &Workspace::new(), &brief).unwrap_err(),
    ] {
        assert_eq!(io_kind(&error), io::ErrorKind::TimedOut);
        assert!(error.to_string().contains("log.mat: the file is locked"));
    }
    let stop = Arc::new(AtomicBool::new(false));
    let endless = (WriteOptions::default().lock_timeout(Duration::MAX))
        .stop_flag(Arc::clone(&stop))
        .progress(move |_| stop.store(true, Ordering::Relaxed));
    assert!((add(&path, &new, &endless).unwrap_err().to_string()).contains("stopped"));
    drop(held);
    let _writer = Writer::append(&path, &brief).unwrap();
    assert_eq!(names(&path), ["old"]);
}

#[test]
fn what_a_program_without_locks_wrote_meanwhile_is_not_overwritten() {
    for in_place in [false, true] {
        let ((_folder, path), (_other, theirs)) = (file_of(Format::V6), file_of(Format::V4));
        let mut writer =
            Writer::append(&path, &WriteOptions::default().in_place(in_place)).unwrap();
        writer.write("new", &1.5.into()).unwrap();
        fs::copy(&theirs, &path).unwrap();
        assert!((writer.finish().unwrap_err().to_string()).contains("another writer"));
        assert_eq!(fs::read(&path).unwrap(), fs::read(&theirs).unwrap());
    }
}

#[test]
fn converting_a_file_onto_itself_loses_no_append() {
    let (_folder, path) = file_of(Format::V6);
    let stale = MatFile::open(&path).unwrap();
    append(&path, &Workspace::from_iter([("new", 1.5)])).unwrap();
    let converted =
        Conversion::new().run(stale, || Writer::create(&path, &WriteOptions::default()));
    assert!((converted.unwrap_err().to_string()).contains("another writer"));
    assert_eq!(names(&path), ["old", "new"]);
}

#[test]
fn an_open_file_outlasts_appends_and_saves() {
    for format in all_formats() {
        let (_folder, path) = file_of(format);
        let file = MatFile::open(&path).unwrap();
        add(
            &path,
            &["new".to_owned()],
            &WriteOptions::default().in_place(true),
        )
        .unwrap();
        assert_eq!(file.read("old").unwrap(), filled(1.0));
        save(&path, &Workspace::from_iter([("old", filled(7.0))])).unwrap();
        assert_eq!(file.read("old").unwrap(), filled(1.0));
    }
}

#[test]
fn an_open_file_that_is_rewritten_gives_no_other_numbers() {
    for format in all_formats() {
        for (count, keeps_time) in [(1, false), (1, true), (2, false)] {
            let (_folder, path) = file_of(format);
            let (file, before) = (MatFile::open(&path).unwrap(), path.metadata().unwrap());
            let other = ["old", "more"].map(|name| (name, filled(7.0)));
            let other = Workspace::from_iter(other.into_iter().take(count));
            let options = WriteOptions::new(format).compression_level(0);
            fs::write(&path, mat_tests::encode(&other, &options).unwrap()).unwrap();
            if keeps_time {
                let rewritten = File::options().write(true).open(&path).unwrap();
                rewritten.set_modified(before.modified().unwrap()).unwrap();
            }
            let error = file.read("old").unwrap_err().to_string();
            assert!(error.contains("has changed since it was opened"), "{error}");
        }
    }
}

#[test]
fn a_fingerprint_changes_with_one_number_in_the_middle() {
    let (_folder, path) = file_of(Format::V6);
    let fingerprint = || MatFile::open(&path).unwrap().fingerprint().unwrap();
    let first = fingerprint();
    assert_eq!(fingerprint(), first);
    let mut bytes = fs::read(&path).unwrap();
    bytes[20_000] ^= 1;
    fs::write(&path, bytes).unwrap();
    assert_ne!(fingerprint(), first);
}
