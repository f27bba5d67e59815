//! `mat convert`.

use mat_runtime::{Format, MatFile, Value, Version, Workspace};

use crate::cli_support::{Folder, counting, readings, record};

fn plain() -> Workspace {
    Workspace::from_iter([("x", counting(&[600, 500])), ("label", "first".into())])
}

#[test]
fn every_version_keeps_the_values() {
    let folder = Folder::with(plain());
    let versions = [
        ("", Version::Level5),
        ("--format 4 --byte-order big", Version::Level4),
        ("--format 6 --byte-order big", Version::Level5),
        ("--format 7 --compression 9", Version::Level5),
        ("--format 7.3", Version::V73),
    ];
    for (flags, version) in versions {
        folder.output(&format!("convert a.mat b.mat --force {flags}"));
        assert_eq!(
            MatFile::open(folder.path("b.mat")).unwrap().version(),
            version
        );
        assert_eq!(folder.load("b.mat"), plain(), "{flags}");
    }
}

#[test]
fn flags_reach_the_writer() {
    let folder = Folder::with(plain());
    let written = |flags: &str| {
        folder.output(&format!("convert a.mat b.mat --force {flags}"));
        folder.bytes("b.mat")
    };
    assert_eq!(&written("--byte-order big")[126..128], b"MI");
    assert!(written("--format 6 --no-narrowing").len() > written("--format 6").len() * 3 / 2);
    assert!(written("--compression 0").len() > written("").len() * 3 / 2);
    assert_eq!(written("--threads 1"), written("--threads 3"));
}

#[test]
fn refusals_say_what_to_do_and_write_nothing() {
    let folder = Folder::with([
        ("config", record([("gain", 2.0.into())])),
        ("good_name", 1.0.into()),
    ]);
    folder.save("b.mat", Format::V6, [("kept", 1.0)]);
    folder.save("odd.mat", Format::V6, [("good_name", 1.0)]);
    folder.patch("odd.mat", b"good_name", b"bad-name!");
    insta::assert_snapshot!(folder.transcript(&[
        "convert a.mat b.mat",
        "convert a.mat b.mat --force --format 4",
        "convert a.mat c.mat confog",
        "convert a.mat c.mat --rename confog=c",
        "convert a.mat c.mat --rename config=good_name",
        "convert a.mat c.mat --rename config=1st",
        "convert odd.mat c.mat",
        "convert a.mat c.mat --format 6 --compression 3",
        "convert a.mat c.mat --format 7.3 --byte-order big",
    ]));
    assert_eq!(folder.names(), ["a.mat", "b.mat", "odd.mat"]);
    assert_eq!(folder.load("b.mat"), Workspace::from_iter([("kept", 1.0)]));
}

#[test]
fn variables_can_be_chosen_and_renamed() {
    let table = readings([1.0, 2.0, 3.0]);
    let folder = Folder::with([
        ("a", 1.0.into()),
        ("t", table.clone()),
        ("c", Value::from(3.0)),
    ]);
    folder.output("convert a.mat b.mat c t --rename t=readings");
    assert_eq!(
        folder.load("b.mat"),
        Workspace::from_iter([("readings", table), ("c", 3.0.into())])
    );
}

#[test]
fn variables_of_one_name_can_be_told_apart() {
    let folder = Folder::with([("first", 1.0), ("other", 2.0)]);
    folder.patch("a.mat", b"other", b"first");
    folder.output("convert a.mat b.mat --rename first=earlier");
    assert_eq!(
        folder.load("b.mat"),
        Workspace::from_iter([("earlier", 1.0), ("first", 2.0)])
    );
}

#[test]
fn the_variable_of_a_byte_stream_can_be_named() {
    let folder = Folder::with([("x", 5.0)]);
    folder.patch("a.mat", b"\x01\0\x01\0x\0\0\0", b"\x01\0\0\0\0\0\0\0");
    folder.edit("a.mat", |bytes| {
        drop(bytes.splice(..128, *b"\0\x01IM\0\0\0\0"))
    });
    assert!(
        folder
            .run("convert a.mat b.mat")
            .stderr
            .contains("--rename \"=NEW\"")
    );
    folder.output("convert a.mat b.mat --rename =value");
    assert_eq!(folder.load("b.mat"), Workspace::from_iter([("value", 5.0)]));
}

#[test]
fn a_file_converts_onto_itself() {
    let folder = Folder::with(plain());
    let before = folder.bytes("a.mat").len();
    folder.output("convert a.mat a.mat --force");
    assert!(folder.bytes("a.mat").len() < before);
    assert_eq!(
        (folder.load("a.mat"), folder.names()),
        (plain(), vec!["a.mat".to_owned()])
    );
}

#[test]
fn it_works_between_pipes() {
    let folder = Folder::with(plain());
    let mut piped = assert_cmd::Command::from_std(folder.command("convert - -"));
    let done = piped.write_stdin(folder.bytes("a.mat")).assert().success();
    assert_eq!(
        mat_tests::decode(&done.get_output().stdout).unwrap(),
        plain()
    );
}

#[test]
fn salvage_lists_every_loss() {
    let folder = Folder::with([("intact", counting(&[1, 3])), ("cut", counting(&[40, 1]))]);
    folder.save("whole.mat", Format::V6, [("x", 1.0)]);
    folder.save("running.mat", Format::V4, [("data_2", counting(&[2, 5]))]);
    folder.save("lost.mat", Format::V6, [("x", counting(&[40, 1]))]);
    ["a.mat", "running.mat", "lost.mat"]
        .iter()
        .for_each(|name| folder.cut(name, 20));
    let damaged = folder.bytes("a.mat");
    insta::assert_snapshot!(folder.transcript(&[
        "convert a.mat b.mat",
        "convert a.mat chosen.mat intact",
        "convert a.mat b.mat --salvage",
        "convert a.mat a.mat --salvage --force",
        "convert running.mat columns.mat --salvage",
        "convert lost.mat nothing.mat --salvage",
        "convert whole.mat copy.mat --salvage",
    ]));
    assert_eq!(
        folder.load("b.mat"),
        Workspace::from_iter([("intact", counting(&[1, 3]))])
    );
    assert_eq!(
        folder.load("columns.mat"),
        Workspace::from_iter([("data_2", counting(&[2, 3]))])
    );
    assert_eq!(folder.bytes("a.mat"), damaged);
    assert!(!folder.path("nothing.mat").exists());
}

#[test]
fn what_is_not_decoded_is_never_dropped_silently() {
    let folder = Folder::new();
    folder.save("a.mat", Format::V73, [("asigstreama", 1.0), ("x", 2.0)]);
    // The names in an HDF5 group stay sorted, since # comes before every letter.
    folder.patch("a.mat", b"asigstreama", b"#sigstream#");
    for (command, code) in [
        ("ls a.mat", 0),
        ("show a.mat", 0),
        ("dump a.mat", 0),
        ("convert a.mat b.mat", 1),
        ("convert a.mat b.mat --salvage", 1),
    ] {
        let run = folder.run(command);
        assert!(
            run.code == Some(code) && run.stderr.contains("#sigstream#"),
            "{command}: {}",
            run.stderr
        );
    }
    folder.output("convert a.mat c.mat x");
    assert_eq!(folder.load("b.mat"), folder.load("c.mat"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_that_runs_out_of_room_leaves_the_old_file_alone() {
    let folder = Folder::with(plain());
    folder.save("b.mat", Format::V6, [("kept", 1.0)]);
    let mat = folder.command("convert a.mat b.mat --force --format 6");
    let mut limited = std::process::Command::new("sh");
    limited
        .args(["-c", "ulimit -f 100; exec \"$@\"", "sh"])
        .arg(mat.get_program())
        .args(mat.get_args());
    limited.current_dir(folder.path(""));
    assert_eq!(crate::cli_support::Run::of(limited).code, Some(1));
    assert_eq!(folder.names(), ["a.mat", "b.mat"]);
    assert_eq!(folder.load("b.mat"), Workspace::from_iter([("kept", 1.0)]));
}

#[test]
fn a_mat_file_is_not_written_under_the_name_of_another_format() {
    let folder = Folder::with([("x", 1.5)]);
    for name in ["out.csv", "out.JSON", "out.xlsx", "out.png", "out.h5"] {
        let message = folder.messages(&format!("convert a.mat {name}"), 2);
        assert!(message.contains("convert writes MAT-files"), "{message}");
    }
    assert_eq!(folder.names(), ["a.mat"]);
    for arguments in ["out.fig", "out", "out.h5 --format 7.3"] {
        folder.output(&format!("convert a.mat {arguments}"));
    }
}
