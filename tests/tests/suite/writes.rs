//! Writing in parts, appending, and never losing the old file.

use std::fs;
use std::io::{self, Cursor, Seek, SeekFrom, Write};
use std::path::PathBuf;

use mat_runtime::{
    ByteOrder, CellArray, DenseArray, ErrorKind, Format, MatFile, Object, StructArray, Value,
    Variable, Workspace, WriteOptions, Writer, append, load, save_with,
};
use mat_tests::{decode, encode};
use tempfile::TempDir;

use crate::arbitrary::{all_formats, full_formats};
use crate::round_trip::noise;

/// A folder with one file, `run.mat`.
struct OldFile {
    folder: TempDir,
    path: PathBuf,
    bytes: Vec<u8>,
}

impl OldFile {
    fn new(format: Format) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run.mat");
        save_with(
            &path,
            &Workspace::from_iter([("old", 1.5)]),
            &WriteOptions::new(format),
        )
        .unwrap();
        Self {
            bytes: fs::read(&path).unwrap(),
            folder,
            path,
        }
    }

    fn assert_whole_and_alone(&self) {
        assert_eq!(fs::read(&self.path).unwrap(), self.bytes);
        assert_eq!(fs::read_dir(self.folder.path()).unwrap().count(), 1);
    }
}

fn new_variables() -> Workspace {
    Workspace::from_iter([("new", 2.5)])
}

#[test]
fn slices_and_blocks_give_the_same_array_as_a_value() {
    let numbers: Vec<f64> = (0..150_000).map(|index| f64::from(index) / 4.0).collect();
    let array = DenseArray::new(&[300, 500], numbers.clone()).unwrap();
    for format in all_formats() {
        let mut bytes = Cursor::new(Vec::new());
        let mut writer = Writer::new(&mut bytes, &WriteOptions::new(format)).unwrap();
        writer
            .write_blocks("blocks", &[300, 500], numbers.chunks(7001).map(Ok))
            .unwrap();
        writer.write_slice("slice", &[300, 500], &numbers).unwrap();
        writer.finish().unwrap();
        assert!(
            decode(bytes.get_ref()).unwrap()
                == Workspace::from_iter([("blocks", array.clone()), ("slice", array.clone())])
        );
    }
}

#[test]
fn a_large_array_streams_between_any_two_versions() {
    let whole: Vec<f64> = (0..270_000).map(|index| f64::from(index % 100)).collect();
    let variables = Workspace::from_iter([(
        "z",
        DenseArray::complex(&[270, 1000], whole, vec![0.5; 270_000]).unwrap(),
    )]);
    let formats = all_formats();
    for (from, to) in formats.iter().zip(formats.iter().cycle().skip(1)) {
        let file =
            MatFile::from_bytes(encode(&variables, &WriteOptions::new(*from)).unwrap()).unwrap();
        let mut bytes = Cursor::new(Vec::new());
        let mut writer = Writer::new(&mut bytes, &WriteOptions::new(*to)).unwrap();
        writer.copy(&file, "z").unwrap();
        writer.finish().unwrap();
        assert!(
            decode(bytes.get_ref()).unwrap() == variables,
            "from {from} to {to}"
        );
    }
}

#[test]
fn what_cannot_be_written_is_refused_by_name_with_advice() {
    let refusal = |variable: Variable, format| {
        encode(
            &Workspace::from_iter([variable]),
            &WriteOptions::new(format),
        )
        .unwrap_err()
        .to_string()
    };
    let nested = |field: &str| {
        CellArray::from_iter([
            Value::default(),
            StructArray::from_iter([(field, 1.0)]).into(),
        ])
    };
    let lines = [
        refusal(Variable::new("2nd", 1.0), Format::V7),
        refusal(Variable::new("a b", 1.0), Format::V73),
        refusal(Variable::new("n".repeat(2049), 1.0), Format::V4),
        refusal(Variable::new("c", nested("a\0b")), Format::V6),
        refusal(
            Variable::new("s", StructArray::from_iter([("a", 1.0), ("a", 2.0)])),
            Format::V73,
        ),
        refusal(
            Variable::new("o", Object::new("not a class", [("a", 1.0)])),
            Format::V7,
        ),
        refusal(
            Variable::new(
                "wide",
                DenseArray::new::<f64>(&[0, 1 << 31], Vec::new()).unwrap(),
            ),
            Format::V7,
        ),
        refusal(Variable::new("c", nested("fine")), Format::V4),
        refusal(Variable::new("counts", 1u8), Format::V4),
        refusal(
            Variable::new("cube", DenseArray::new(&[1, 1, 2], vec![1.0, 2.0]).unwrap()),
            Format::V4,
        ),
        refusal(Variable::new("g", 1.0).with_global(true), Format::V4),
        encode(&Workspace::new(), &WriteOptions::new(Format::V4))
            .unwrap_err()
            .to_string(),
        encode(
            &Workspace::from_iter([("x", 1.0), ("x", 2.0)]),
            &WriteOptions::default(),
        )
        .unwrap_err()
        .to_string(),
        (Writer::new(Cursor::new(Vec::new()), &WriteOptions::default()).unwrap())
            .write_blocks::<f64, Vec<f64>>("big", &[20_000, 20_000], [])
            .unwrap_err()
            .to_string(),
    ];
    insta::assert_snapshot!(lines.join("\n").replace(&"n".repeat(2049), "n…n"));
}

#[test]
fn a_writer_goes_on_after_a_refused_variable() {
    for format in full_formats() {
        let mut bytes = Cursor::new(Vec::new());
        let mut writer = Writer::new(&mut bytes, &WriteOptions::new(format)).unwrap();
        let kept = Value::from(Object::new("Kept", [("a", 1.0)]));
        writer
            .write(
                "bad",
                &vec![kept.clone(), Object::new("Bad", [("a b", 1.0)]).into()].into(),
            )
            .unwrap_err();
        writer.write("good", &kept).unwrap();
        writer.finish().unwrap();
        assert_eq!(
            decode(bytes.get_ref()).unwrap(),
            Workspace::from_iter([("good", kept)])
        );
    }
}

#[test]
fn appending_keeps_the_version_and_replaces_by_name() {
    for format in all_formats() {
        let OldFile {
            path,
            folder: _folder,
            ..
        } = OldFile::new(format);
        let options = WriteOptions::new(format).byte_order(ByteOrder::Big);
        save_with(
            &path,
            &Workspace::from_iter([("a", 1.5), ("b", 2.5)]),
            &options,
        )
        .unwrap();
        append(&path, &Workspace::from_iter([("b", 3.5), ("c", 4.5)])).unwrap();
        let all = Workspace::from_iter([("a", 1.5), ("b", 3.5), ("c", 4.5)]);
        assert_eq!(
            fs::read(&path).unwrap(),
            encode(&all, &options).unwrap(),
            "version {format}"
        );
    }
}

#[test]
fn objects_can_be_appended_to_a_file_with_objects() {
    let shared = Value::from(Object::new("Old", [("n", 1.0)]));
    let old = Workspace::from_iter([
        ("a", shared.clone()),
        ("b", vec![shared].into()),
        ("c", 2.5.into()),
    ]);
    let new = Value::from(Object::new(
        "New",
        [("inner", Object::new("Old", [("n", 2.0)]))],
    ));
    for format in full_formats() {
        let file = OldFile::new(format);
        save_with(&file.path, &old, &WriteOptions::new(format)).unwrap();
        let mut writer = Writer::append(&file.path, &WriteOptions::default()).unwrap();
        assert_eq!(
            writer.write("c", &new).unwrap_err().kind(),
            ErrorKind::InvalidInput
        );
        writer.write("d", &new).unwrap();
        writer.finish().unwrap();
        let mut all = load(&file.path).unwrap();
        let id = |path| all.path(path).unwrap().as_object().unwrap().id();
        assert_eq!(id("a"), id("b{1}"));
        assert_eq!((all.remove("d").unwrap(), all), (new.clone(), old.clone()));
    }
}

#[test]
fn a_dropped_writer_or_an_error_halfway_leaves_the_old_file() {
    for format in all_formats() {
        let old = OldFile::new(format);
        let options = WriteOptions::new(format);
        for appends in [false, true] {
            let start = |path: &PathBuf, options| {
                if appends {
                    Writer::append(path, options)
                } else {
                    Writer::create(path, options)
                }
            };
            let mut writer = start(&old.path, &options).unwrap();
            writer
                .write_slice("x", &[1, 50_000], &vec![0.5; 50_000])
                .unwrap();
            drop(writer);
            old.assert_whole_and_alone();

            let failing = [
                Ok(vec![0.5; 100_000]),
                Err(io::Error::other("the sensor is gone").into()),
            ];
            for (count, blocks) in [
                (200_000, Vec::from(failing)),
                (200_000, vec![Ok(vec![0.5; 100_000])]),
                (5, vec![Ok(vec![0.5; 6])]),
            ] {
                let mut writer = start(&old.path, &options).unwrap();
                writer.write_blocks("x", &[1, count], blocks).unwrap_err();
                // A writer that had not started on the variable may finish without it.
                if writer.finish().is_ok() {
                    assert!(
                        MatFile::open(&old.path)
                            .unwrap()
                            .check()
                            .errors()
                            .is_empty()
                            && load(&old.path).unwrap().get("x").is_err()
                    );
                    fs::write(&old.path, &old.bytes).unwrap();
                }
                old.assert_whole_and_alone();
            }
        }
        save_with(
            &old.path,
            &Workspace::from_iter([("fine", 1.0), ("not fine", 2.0)]),
            &options,
        )
        .unwrap_err();
        append(
            &old.path,
            &Workspace::from_iter([("old", 1.0), ("not fine", 2.0)]),
        )
        .unwrap_err();
        old.assert_whole_and_alone();
    }
}

/// A killed process runs no destructor.
#[test]
fn a_kill_halfway_leaves_the_old_file() {
    for format in all_formats() {
        let old = OldFile::new(format);
        let mut writer = Writer::append(&old.path, &WriteOptions::default()).unwrap();
        writer
            .write_slice("x", &[1, 50_000], &vec![0.5; 50_000])
            .unwrap();
        std::mem::forget(writer);
        assert_eq!(fs::read(&old.path).unwrap(), old.bytes);
    }
}

/// A disk with room for a number of bytes.
struct SmallDisk(Cursor<Vec<u8>>, u64);

impl Write for SmallDisk {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.position() + bytes.len() as u64 > self.1 {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for SmallDisk {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.seek(position)
    }
}

#[test]
fn a_full_disk_is_reported_wherever_it_strikes() {
    let numbers = Value::from(
        noise(40_000)
            .into_iter()
            .map(|bits| bits as f64)
            .collect::<Vec<_>>(),
    );
    for format in all_formats() {
        let options = WriteOptions::new(format);
        let size = encode(&Workspace::from_iter([("x", numbers.clone())]), &options)
            .unwrap()
            .len() as u64;
        for room in [0, 130, size / 2, size - 1] {
            let written =
                Writer::new(SmallDisk(Cursor::default(), room), &options).and_then(|mut writer| {
                    writer.write("x", &numbers)?;
                    writer.finish()
                });
            assert_eq!(
                written.unwrap_err().io_error().map(io::Error::kind),
                Some(io::ErrorKind::StorageFull)
            );
        }
    }
}

#[test]
fn overwriting_can_be_refused() {
    let old = OldFile::new(Format::V7);
    let error = save_with(
        &old.path,
        &new_variables(),
        &WriteOptions::default().overwrite(false),
    )
    .unwrap_err();
    assert_eq!(
        error.io_error().map(io::Error::kind),
        Some(io::ErrorKind::AlreadyExists)
    );
    old.assert_whole_and_alone();
}

#[test]
fn a_damaged_file_is_not_appended_to() {
    let mut old = OldFile::new(Format::V7);
    old.bytes.pop();
    fs::write(&old.path, &old.bytes).unwrap();
    assert_eq!(
        append(&old.path, &new_variables()).unwrap_err().kind(),
        ErrorKind::Damaged
    );
    old.assert_whole_and_alone();
}

#[test]
fn progress_counts_the_bytes_written() {
    let (sender, receiver) = std::sync::mpsc::channel();
    let options =
        WriteOptions::default().progress(move |progress| sender.send(progress.done()).unwrap());
    let size = encode(&Workspace::from_iter([("x", noise(100_000))]), &options)
        .unwrap()
        .len() as u64;
    let counts: Vec<u64> = receiver.try_iter().collect();
    assert!(
        counts.len() > 3 && counts.is_sorted() && counts.last() == Some(&size),
        "{counts:?}"
    );
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
    use std::process::Command;

    use mat_runtime::save;

    use super::*;

    #[test]
    fn permissions_are_kept_and_links_followed() {
        let old = OldFile::new(Format::V7);
        fs::set_permissions(&old.path, fs::Permissions::from_mode(0o640)).unwrap();
        for (name, target) in [("link.mat", "run.mat"), ("dangling.mat", "fresh.mat")] {
            let link = old.path.with_file_name(name);
            symlink(target, &link).unwrap();
            save(&link, &new_variables()).unwrap();
            assert!(link.is_symlink());
            assert_eq!(load(link.with_file_name(target)).unwrap(), new_variables());
        }
        assert_eq!(
            fs::metadata(&old.path).unwrap().permissions().mode() & 0o777,
            0o640
        );
    }

    #[test]
    fn a_pipe_works_as_output_and_input() {
        let folder = tempfile::tempdir().unwrap();
        let pipe = folder.path().join("pipe");
        assert!(
            Command::new("mkfifo")
                .arg(&pipe)
                .status()
                .unwrap()
                .success()
        );
        for format in all_formats() {
            std::thread::scope(|scope| {
                scope.spawn(|| {
                    save_with(&pipe, &new_variables(), &WriteOptions::new(format)).unwrap()
                });
                assert_eq!(load(&pipe).unwrap(), new_variables());
            });
        }
        assert!(fs::metadata(&pipe).unwrap().file_type().is_fifo());
    }

    /// A limit on the size of files stands in for a full disk.
    #[cfg(feature = "cli")]
    #[test]
    fn a_command_that_runs_out_of_room_leaves_the_old_file() {
        for arguments in [
            "convert run.mat run.mat --format 6",
            "convert run.mat run.mat --format 7.3",
            "export $1 x --to csv -o run.mat",
        ] {
            let (mut old, source) = (OldFile::new(Format::V7), OldFile::new(Format::V7));
            old.bytes = encode(
                &Workspace::from_iter([("x", noise(100_000))]),
                &WriteOptions::default(),
            )
            .unwrap();
            for path in [&old.path, &source.path] {
                fs::write(path, &old.bytes).unwrap();
            }
            let script = format!("trap '' XFSZ; ulimit -f 200; exec \"$0\" {arguments} --force");
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &script, env!("CARGO_BIN_EXE_mat-under-test")])
                .arg(&source.path);
            let ended = shell.current_dir(old.folder.path()).output().unwrap();
            assert_eq!(ended.status.code(), Some(1), "{ended:?}");
            assert!(
                String::from_utf8_lossy(&ended.stderr).contains("too large"),
                "{ended:?}"
            );
            old.assert_whole_and_alone();
        }
    }
}
