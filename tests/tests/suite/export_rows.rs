//! Tables out of vectors, struct arrays and time series.

use mat_runtime::Value;
use mat_runtime::views::{DurationArray, StringArray};
use mat_tests::logs::*;

use crate::cli_support::{Folder, counting, fault};

fn csv(value: Value) -> String {
    Folder::with([("s", value)]).output("export a.mat --to csv")
}

#[test]
fn a_struct_of_vectors_is_a_table_in_which_single_values_repeat() {
    let value = fields([
        ("t", [0.0, 0.5].into()),
        ("xy", counting(&[2, 2])),
        ("site", cells(["a".into(), "b".into()])),
        ("rate", 2u8.into()),
        (
            "about",
            fields([
                ("unit", "m".into()),
                ("tag", StringArray::from_iter(["c", "d"]).into()),
            ]),
        ),
        (
            "lag",
            DurationArray::new(&[1, 1], vec![1500.0]).unwrap().into(),
        ),
        ("note", Value::default()),
    ]);
    assert_eq!(
        csv(value),
        "t,xy_1,xy_2,site,rate,about.unit,about.tag,lag,note\n0.0,1.0,3.0,a,2,m,c,1.5,\n0.5,2.0,4.0,b,2,m,d,1.5,\n"
    );
    assert_eq!(
        csv(fields([("a", 1u8.into()), ("b", "text".into())])),
        "a,b\n1,text\n"
    );
}

#[test]
fn vectors_of_different_lengths_are_refused_by_name() {
    let folder = Folder::with([(
        "s",
        fields([("t", [1.0, 2.0].into()), ("y", [1.0, 2.0, 3.0].into())]),
    )]);
    for arguments in ["s", "s.t s.y"] {
        let messages = folder.messages(&format!("export a.mat {arguments} --to csv"), 1);
        assert!(
            messages.contains("\"t\" has 2 rows and \"y\" has 3"),
            "{messages}"
        );
    }
}

#[test]
fn empty_arrays_and_long_texts_do_not_make_endless_rows() {
    let (none, hollow) = (column(&[]), array::<f64>(&[1 << 30, 0], &[]));
    assert_eq!(
        csv(fields([("t", [1u8, 2].into()), ("x", hollow)])),
        "t,x\n1,\n2,\n"
    );
    let folder = Folder::with([
        ("t", none.clone()),
        ("x", none),
        (
            "s",
            fields([
                ("t", vec![0u8; 1 << 16].into()),
                ("log", "a".repeat(1 << 16).into()),
            ]),
        ),
    ]);
    assert_eq!(folder.output("export a.mat t x --to csv"), "t,x\n");
    assert!(
        folder
            .messages("export a.mat s --to csv", 1)
            .contains("s.log: it is too large to repeat")
    );
}

#[test]
fn several_paths_are_columns_or_members() {
    let folder = Folder::with([("t", Value::from([0u8, 1])), ("m", counting(&[2, 2]))]);
    assert_eq!(
        folder.output("export a.mat t m --to csv"),
        "t,m_1,m_2\n0,1.0,3.0\n1,2.0,4.0\n"
    );
    assert_eq!(
        folder.output("export a.mat m(:,2) m(1,:) --to csv"),
        "\"m(:,2)\",\"m(1,:)\"\n3.0,1.0\n4.0,3.0\n"
    );
    assert_eq!(
        folder.output("export a.mat t m(1) --to json"),
        "{\"t\":[0,1],\"m(1)\":1.0}\n"
    );
    assert!(
        folder
            .messages("export a.mat t m --to npy", 1)
            .contains(".npz or .json")
    );
}

#[test]
fn short_vectors_of_one_length_in_a_struct_array_are_columns() {
    let row = |id: u8, position: Value| fields([("id", id.into()), ("position", position)]);
    let even = records(vec![
        row(1, [1.0, 2.0].into()),
        row(2, Value::default()),
        row(3, column(&[3.0, 4.0])),
    ]);
    assert_eq!(
        csv(even),
        "id,position_1,position_2\n1,1.0,2.0\n2,,\n3,3.0,4.0\n"
    );
    let uneven = records(vec![
        row(1, [1.0, 2.0].into()),
        row(2, [1.0, 2.0, 3.0].into()),
    ]);
    let messages = Folder::with([("s", uneven)]).messages("export a.mat --to csv", 1);
    assert!(messages.contains("vectors in \"position\""), "{messages}");
}

#[test]
fn a_time_series_is_a_table_also_inside_a_dataset() {
    assert_eq!(
        fault("timeseries_plain").output("export a.mat --to csv"),
        "Time,Data\n0.0,7.0\n0.5,8.0\n2.0,9.0\n"
    );
    assert_eq!(
        csv(series(&[0.0, 1.0], counting(&[2, 1, 2]))),
        "Time,Data_1,Data_2\n0.0,1.0,2.0\n1.0,3.0,4.0\n"
    );
    let folder = fault("dataset_in_memory");
    assert_eq!(
        folder.output("export a.mat logs{1} --to csv"),
        "Time,Data\n0.0,1.0\n0.5,2.0\n2.0,3.0\n"
    );
    assert!(
        folder
            .messages("export a.mat logs --to csv", 1)
            .contains("`mat signals`")
    );
}
