//! PyFMI's results with diagnostics, whole and unfinished.

use mat_runtime::{CharArray, Format, Workspace, WriteOptions};
use mat_tests::logs::{array, double_bytes};

use crate::cli_support::Folder;
use crate::damage_bytes::level4;

const MODEL: &str = "time,x\n0.0,10.0\n1.0,20.0\n";

/// The headers state `counts` records, of the model and of diagnostics.
fn result(counts: [u32; 2]) -> Folder {
    let names = CharArray::from_rows(["time", "x", "@Diagnostics.step", "@Diagnostics.order"]);
    let header = CharArray::from_rows(["Atrajectory", "1.1", "", "binTrans"]);
    let by_columns = Vec::from_iter(names.rows().unwrap().concat().encode_utf16());
    let start = Workspace::from_iter([
        ("Aclass", header.into()),
        ("name", CharArray::new(&[18, 4], by_columns).unwrap().into()),
        (
            "dataInfo",
            array(&[2, 4], &[0.0, 1.0, 2.0, 2.0, 3.0, 1.0, 3.0, 2.0]),
        ),
        ("data_1", array(&[1, 2], &[0.0, 1.0])),
    ]);
    let records: [&[f64]; 5] = [
        &[2.0, 0.0, 0.1, 1.0],
        &[1.0, 0.0, 10.0],
        &[2.0, 0.5, 0.2, 2.0],
        &[2.0, 1.0, 0.4, 3.0],
        &[1.0, 1.0, 20.0],
    ];
    let parts = [
        mat_tests::encode(&start, &WriteOptions::new(Format::V4)).unwrap(),
        level4(0, [counts[1], 0], "data_3", &[]),
        level4(0, [3, 0], "data_4", &[]),
        level4(0, [2, counts[0]], "data_2", &[]),
        double_bytes(&records.concat()),
    ];
    Folder::with_bytes(&parts.concat())
}

#[test]
fn the_model_and_the_diagnostics_have_their_own_times_in_every_version() {
    let folder = result([2, 3]);
    folder.output("check a.mat --strict");
    assert!(folder.output("explain a.mat").contains("records"));
    for format in ["4", "7", "7.3"] {
        folder.output(&format!("convert -f a.mat b.mat --format {format}"));
        for name in ["a.mat", "b.mat"] {
            assert_eq!(folder.output(&format!("signals {name} x --to csv")), MODEL);
            let diagnostics = folder.output(&format!("signals {name} step order --to csv"));
            assert!(diagnostics.ends_with("\n0.0,0.1,1.0\n0.5,0.2,2.0\n1.0,0.4,3.0\n"));
        }
    }
    let refusal = mat_runtime::append(folder.path("a.mat"), &Workspace::new()).unwrap_err();
    assert!(refusal.to_string().contains("PyFMI"), "{refusal}");
}

#[test]
fn a_killed_run_is_called_unfinished_and_its_whole_records_are_salvaged() {
    for (counts, cut, expected) in [([1, 3], 0, MODEL), ([1, 3], 5, "time,x\n0.0,10.0\n")] {
        let folder = result(counts);
        folder.cut("a.mat", cut);
        for command in ["signals a.mat", "plot a.mat x"] {
            let message = folder.messages(command, 1);
            assert!(
                message.contains("unfinished") && message.contains("--salvage"),
                "{message}"
            );
        }
        folder.messages("convert a.mat b.mat --salvage", 1);
        assert_eq!(folder.output("signals b.mat x --to csv"), expected);
    }
}
