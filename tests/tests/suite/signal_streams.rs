//! `#sigstream#`: reading its records, and not losing them.

use mat_runtime::signals::Signals;
use mat_runtime::{MatFile, Value, Workspace};
use mat_tests::logs::*;

use crate::cli_support::{Folder, fault};
use crate::signals::described;

fn described_in(folder: &Folder, name: &str) -> Vec<String> {
    described(&Signals::open(folder.path(name)).unwrap())
}

fn is_streamed(folder: &Folder, name: &str) -> bool {
    folder
        .output(&format!("dump {name}"))
        .contains("\"records\":")
}

/// A time series of a class that is not decoded, with a record of times and one of samples.
fn with_unknown_class() -> Folder {
    let elements = vec![("mode", leaf(1.0.into(), 0.0.into(), "Gear", &[1]))];
    Folder::with_bytes(&streamed(
        elements,
        &[(8, double_bytes(&[0.0])), (2, vec![3, 4])],
    ))
}

#[test]
fn streamed_signals_have_their_class_shape_and_times() {
    let about = "description=model/block unit=m";
    assert_eq!(
        described_in(&Folder::with_bytes(&streamed_log()), "a.mat"),
        [
            format!("logs.level [] [0, 0.5, 2] [7, 8, 9] label=level {about}"),
            format!("logs.bus.pair [2] [1, 1.5] [1, -2, 10, 20] label=bus {about}"),
            format!("logs.bus.grid [2, 2] [1, 1.5] [1, 0, 1, 0, 0, 0, 0, 1] label=bus {about}"),
            format!("logs.unused [] [] [] label=unused {about}"),
        ]
    );
}

#[test]
fn a_stream_that_libhdf5_wrote_is_read() {
    let found = described_in(&fault("sigstream_signal"), "a.mat");
    assert_eq!(
        found,
        ["logs.level [2] [0, 0.5, 2] [1, 2, 3, 10, 20, 30] label=level"]
    );
}

#[test]
fn a_record_longer_than_one_piece_keeps_its_order() {
    let numbers = Vec::from_iter((0..120_000).map(f64::from));
    let elements = vec![(
        "wide",
        leaf(0.0.into(), [0.0, 1.0, 40_000.0].into(), "double", &[3]),
    )];
    let folder = Folder::with_bytes(&streamed(elements, &[(24, double_bytes(&numbers))]));
    folder.output("convert a.mat b.mat --format 7.3");
    let samples = Signals::open(folder.path("b.mat"))
        .unwrap()
        .read("wide")
        .unwrap();
    let expected = (0..3).flat_map(|column| numbers[column..].iter().step_by(3));
    assert!(samples.y().real::<f64>().unwrap().iter().eq(expected));
    assert_eq!(samples.x()[39_999], 39_999.0);
}

#[test]
fn paths_reach_the_samples_and_still_reach_what_is_stored() {
    let file = MatFile::from_bytes(streamed_log()).unwrap();
    let at = |path| file.read_path(path).unwrap();
    assert_eq!(at("logs{1}.Values.Data"), column(&[7.0, 8.0, 9.0]));
    assert_eq!(
        at("logs.bus.pair.Data"),
        array::<i16>(&[2, 2], &[1, -2, 10, 20])
    );
    assert_eq!(at("logs.bus.grid.Data").dims(), [2, 2, 2]);
    assert_eq!(
        at("logs.any.Storage.any.Elements{1}.Values.DataR2"),
        Value::from(1.0)
    );
    assert!(file.undecoded().is_empty() && file.warnings().is_empty());
    assert!(file.check().warnings().is_empty());
}

#[test]
fn version_7_3_and_appending_keep_the_group_and_the_others_keep_the_samples() {
    let folder = Folder::with_bytes(&streamed_log());
    let expected = described_in(&folder, "a.mat");
    for (arguments, keeps_group) in [
        ("--format 7.3", true),
        ("logs --format 7.3", true),
        ("", false),
        ("--format 6", false),
        ("--salvage", false),
    ] {
        assert_eq!(
            folder.messages(&format!("convert -f a.mat b.mat {arguments}"), 0),
            ""
        );
        assert_eq!(
            (
                described_in(&folder, "b.mat"),
                is_streamed(&folder, "b.mat")
            ),
            (expected.clone(), keeps_group)
        );
        folder.output("diff a.mat b.mat");
    }
    mat_runtime::save(folder.path("saved.mat"), &folder.load("a.mat")).unwrap();
    assert_eq!(described_in(&folder, "saved.mat"), expected);
    mat_runtime::append(folder.path("a.mat"), &Workspace::from_iter([("x", 1.0)])).unwrap();
    assert_eq!(
        (
            described_in(&folder, "a.mat"),
            is_streamed(&folder, "a.mat")
        ),
        (expected, true)
    );
}

#[test]
fn a_dataset_from_another_file_does_not_take_the_records_of_this_one() {
    let folder = Folder::with_bytes(&streamed_log());
    let other = fault("sigstream_signal")
        .load("a.mat")
        .remove("logs")
        .unwrap();
    mat_runtime::append(
        folder.path("a.mat"),
        &Workspace::from_iter([("other", other)]),
    )
    .unwrap();
    let samples = Signals::open(folder.path("a.mat"))
        .unwrap()
        .read("other.level")
        .unwrap();
    assert_eq!(samples.y().to_vec::<u8>().unwrap(), [1, 2, 3, 10, 20, 30]);
}

#[test]
fn diff_sees_a_sample_that_differs() {
    let folder = Folder::with_bytes(&streamed_log());
    folder.output("convert a.mat b.mat --format 7.3 --compression 0");
    folder.patch(
        "b.mat",
        &double_bytes(&[7.0, 8.0]),
        &double_bytes(&[7.0, 8.5]),
    );
    assert!(folder.run("diff a.mat b.mat").stdout.contains("8 vs 8.5"));
}

#[test]
fn records_that_are_not_decoded_are_bytes_and_only_version_7_3_takes_them() {
    let folder = with_unknown_class();
    let found = described_in(&folder, "a.mat");
    assert!(
        found[1].starts_with("sigstream.record1 [2] [1] [3, 4]"),
        "{found:?}"
    );
    assert!(
        folder
            .messages("signals a.mat", 0)
            .contains("samples of the class Gear are not decoded")
    );
    assert!(
        folder
            .messages("show a.mat", 0)
            .contains("no variable holds 2 records")
    );
    assert!(
        folder
            .output("dump a.mat")
            .contains(r##"{"number":1,"length":1,"sample_size":2,"counters":{"#length#":1,"#sampleSize#":2},"data":[3,4]}"##)
    );
    for arguments in ["", "logs"] {
        assert!(
            folder
                .messages(&format!("convert a.mat b.mat {arguments}"), 1)
                .contains("--format 7.3")
        );
    }
    assert_eq!(folder.names(), ["a.mat"]);
    folder.output("convert a.mat b.mat --format 7.3");
    assert_eq!(described_in(&folder, "b.mat"), found);
}

#[test]
fn a_leaf_that_does_not_fit_its_records_gives_no_numbers() {
    let records = [(8, double_bytes(&[0.0, 1.0])), (8, double_bytes(&[5.0]))];
    for (leaf, words) in [
        (
            leaf(1.0.into(), 0.0.into(), "double", &[1]),
            "1 samples do not fit 2 times",
        ),
        (
            leaf(0.0.into(), 0.0.into(), "single", &[1]),
            "a sample of 8 bytes is no 1×1 single",
        ),
        (leaf(7.0.into(), 0.0.into(), "double", &[1]), "no record 7"),
    ] {
        let folder = Folder::with_bytes(&streamed(vec![("bad", leaf)], &records));
        assert!(
            described_in(&folder, "a.mat")
                .iter()
                .all(|line| line.starts_with("sigstream.record"))
        );
        for command in ["signals a.mat", "check a.mat", "show a.mat"] {
            let run = folder.run(command);
            assert!(
                (run.stdout + &run.stderr).contains(words),
                "{command}: {words}"
            );
        }
    }
}

/// The datasets `logs` and `other`, with a record each, and one that neither holds.
fn two_datasets() -> Folder {
    let regular = || Value::from([0.0, 1.0, 1.0]);
    let elements = vec![("open", leaf(0.0.into(), regular(), "double", &[1]))];
    let secret = vec![("secret", leaf(1.0.into(), regular(), "Gear", &[1]))];
    let records = [11.5, 22.5, 33.5].map(|sample| (8, double_bytes(&[sample])));
    Folder::with_bytes(&streamed_datasets(
        [("logs", elements), ("other", secret)],
        &records,
    ))
}

fn stored_samples(folder: &Folder, name: &str) -> [bool; 3] {
    let bytes = folder.bytes(name);
    [11.5, 22.5, 33.5].map(|sample| bytes.windows(8).any(|each| each == double_bytes(&[sample])))
}

#[test]
fn a_variable_takes_along_only_its_own_records() {
    let folder = two_datasets();
    for (variables, expected) in [
        ("logs", [true, false, false]),
        ("other", [false, true, false]),
        ("", [true; 3]),
    ] {
        folder.output(&format!("convert -f a.mat b.mat {variables} --format 7.3"));
        assert_eq!(stored_samples(&folder, "b.mat"), expected, "{variables}");
        folder.output("check b.mat");
    }
}

#[test]
fn the_records_of_a_replaced_variable_go_with_it() {
    let folder = two_datasets();
    mat_runtime::append(
        folder.path("a.mat"),
        &Workspace::from_iter([("other", 1.0)]),
    )
    .unwrap();
    assert_eq!(stored_samples(&folder, "a.mat"), [true, false, true]);
}

#[test]
fn diff_sees_records_that_are_not_decoded() {
    for (sample, paths) in [(22.5, ""), (22.5, "other"), (33.5, "")] {
        let folder = two_datasets();
        folder.output("convert a.mat b.mat --format 7.3");
        folder.output("diff a.mat b.mat");
        folder.patch("b.mat", &double_bytes(&[sample]), &double_bytes(&[0.5]));
        let run = folder.run(&format!("diff a.mat b.mat {paths}"));
        assert_eq!(run.code, Some(1));
        assert!(
            run.stdout.ends_with("the samples differ\n"),
            "{}",
            run.stdout
        );
        folder.output("diff a.mat b.mat logs");
    }
}
