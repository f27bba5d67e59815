//! `mat export`, where the output is text or the export is refused.

use mat_runtime::views::{Column, DateTimeArray, DurationArray, Map, StringArray, Table};
use mat_runtime::{CellArray, CharArray, DenseArray, Object, SparseMatrix, StructArray, Value};
use serde_json::json;

use crate::cli_support::{Folder, ring};

fn folder(value: impl Into<Value>) -> Folder {
    Folder::with([("x", value.into())])
}

fn text(format: &str, value: impl Into<Value>) -> String {
    folder(value).output(&format!("export a.mat x --to {format}"))
}

fn json(value: impl Into<Value>) -> serde_json::Value {
    serde_json::from_str(&text("json", value)).unwrap()
}

fn table<const N: usize>(columns: [Column<'static>; N]) -> Table<'static> {
    Table::new(columns).unwrap()
}

fn matrix(dims: &[usize]) -> DenseArray {
    DenseArray::new(dims, (1..=dims.iter().product::<usize>() as i32).collect()).unwrap()
}

fn runs(second: impl Into<Value>) -> StructArray {
    let values = vec!["a".into(), 1.5.into(), "b".into(), second.into()];
    StructArray::new(&[1, 2], ["name", "peak"], values).unwrap()
}

#[test]
fn a_matrix_is_rows_of_exact_numbers() {
    let numbers = vec![0.1, -0.0, 1e-300, f64::NAN, f64::NEG_INFINITY, 3.0];
    let csv = text("csv", DenseArray::new(&[2, 3], numbers).unwrap());
    assert_eq!(csv, "0.1,1e-300,-Inf\n-0.0,NaN,3.0\n");
    assert_eq!(text("csv", [u64::MAX]), "18446744073709551615\n");
    let complex = DenseArray::complex(&[2, 1], vec![1i8, 2], vec![-3, 4]).unwrap();
    assert_eq!(text("csv", complex), "x.real,x.imag\n1,-3\n2,4\n");
}

#[test]
fn csv_splits_matrices_and_nested_tables_and_keeps_real_names() {
    let inner = table([Column::new("name", CharArray::from_rows(["ab", "cd"]))]);
    let outer = table([
        Column::new("xy", matrix(&[2, 2])),
        Column::from_vec("xy_2", vec![true, false]),
        Column::new("site", inner),
        Column::new(
            "lap",
            DurationArray::new(&[2], vec![-1500.0, f64::NAN]).unwrap(),
        ),
    ]);
    let csv = text("csv", outer.with_row_names(["p", "q"]).unwrap());
    assert_eq!(
        csv,
        "Row,xy_1,xy_2_1,xy_2,site.name,lap\np,1,3,true,ab,-1.5\nq,2,4,false,cd,\n"
    );
}

#[test]
fn struct_arrays_and_cells_are_rows() {
    assert_eq!(
        text("csv", runs(Value::default())),
        "name,peak\na,1.5\nb,\n"
    );
    assert_eq!(text("csv", runs("high")), "name,peak\na,1.5\nb,high\n");
    let cells = CellArray::new(
        &[2, 2],
        vec!["n".into(), 1u8.into(), "".into(), "a,\"b\"".into()],
    );
    assert_eq!(text("csv", cells.unwrap()), "n,\"\"\n1,\"a,\"\"b\"\"\"\n");
}

#[test]
fn formulas_stay_text_in_cells_and_headers_but_numbers_keep_their_sign() {
    let folder = folder(table([
        Column::new(
            "=head",
            StringArray::from_iter(["=1+1", " @a", "-b;c", "d=e"]),
        ),
        Column::from_vec("n", vec![-1i8, -2, -3, -4]),
    ]));
    let run = folder.run("export a.mat x --to csv");
    assert_eq!(
        run.stdout,
        "'=head,n\n'=1+1,-1\n\"' @a\",-2\n\"'-b;c\",-3\nd=e,-4\n"
    );
    assert!(run.stderr.contains("--no-formula-guard"), "{}", run.stderr);
    let run = folder.run("export a.mat x --to csv --no-formula-guard");
    assert_eq!(
        run.stdout,
        "=head,n\n=1+1,-1\n\" @a\",-2\n\"-b;c\",-3\nd=e,-4\n"
    );
    assert_eq!(run.stderr, "");
}

#[test]
fn json_nests_arrays_by_rows() {
    assert_eq!(json(matrix(&[2, 1, 2])), json!([[[1, 3]], [[2, 4]]]));
    let values: Vec<Value> = vec![
        matrix(&[2, 2]).into(),
        [1.5, f64::INFINITY].into(),
        Value::default(),
        vec![Value::from(true)].into(),
        CharArray::from_rows(["ab", "cd"]).into(),
        SparseMatrix::from_triplets(2, 3, [(1, 2, 5.0)])
            .unwrap()
            .into(),
    ];
    let sparse = json!({"size": [2, 3], "row": [1], "column": [2], "value": [5.0]});
    assert_eq!(
        json(values),
        json!([
            [[1, 3], [2, 4]],
            [1.5, "Inf"],
            [],
            [true],
            ["ab", "cd"],
            sparse
        ])
    );
}

#[test]
fn json_gives_tables_structs_maps_and_objects_as_objects() {
    let times = DateTimeArray::new(&[2], vec![0.0, f64::NAN])
        .unwrap()
        .with_time_zone("Asia/Tokyo");
    let rows = table([
        Column::new("time", times),
        Column::new("xy", matrix(&[2, 2])),
    ]);
    let expected =
        json!([{"time": "1970-01-01T09:00:00+09:00", "xy": [1, 3]}, {"time": null, "xy": [2, 4]}]);
    assert_eq!(json(rows), expected);
    assert_eq!(
        json(runs(2u8)),
        json!([{"name": "a", "peak": 1.5}, {"name": "b", "peak": 2}])
    );
    assert_eq!(json(Map::new([("k", 1u8)]).unwrap()), json!({"k": 1}));
    assert_eq!(
        json(Map::new([(7, "v")]).unwrap()),
        json!([{"key": 7, "value": "v"}])
    );
    let shared = Value::from(Object::new("Sensor", [("gain", 2u8)]));
    assert_eq!(
        json(vec![shared.clone(), shared]),
        json!([{"$class": "Sensor", "gain": 2}, {"$class": "Sensor", "gain": 2}])
    );
}

#[test]
fn a_whole_file_needs_a_format_for_many_variables() {
    let folder = Folder::with([("a", Value::from(1u8)), ("b", "text".into())]);
    assert_eq!(
        folder.output("export a.mat --to json"),
        "{\"a\":1,\"b\":\"text\"}\n"
    );
    let run = folder.run("export a.mat -o out.csv");
    assert_eq!(run.code, Some(1));
    assert!(
        run.stderr
            .contains("name one of a, b; or export all as .json"),
        "{}",
        run.stderr
    );
    folder.save("b.mat", mat_runtime::Format::V7, [("a", 1.0), ("b", 2.0)]);
    assert!(
        folder
            .run("export b.mat -o out.csv")
            .stderr
            .contains("as .npz or .json")
    );
    folder.output("export b.mat -o out.npz");
}

#[test]
fn what_a_format_cannot_hold_names_one_that_can_and_leaves_no_file() {
    let sparse = SparseMatrix::from_triplets(2, 2, [(0, 0, 1.0)]).unwrap();
    let missing = StringArray::new(&[1], [None::<&str>]).unwrap();
    let cases: [(Value, &str, &str); 8] = [
        (sparse.into(), "csv", "mtx"),
        (matrix(&[2, 2, 2]).into(), "parquet", "npy"),
        (
            table([Column::from_vec("n", vec![1u8])]).into(),
            "npy",
            "parquet",
        ),
        (runs([1.0, 2.0]).into(), "csv", "parquet"),
        (runs("high").into(), "parquet", "csv"),
        (runs(matrix(&[2, 2])).into(), "csv", "npz"),
        (missing.into(), "npz", "parquet"),
        ("text".into(), "mtx", "parquet"),
    ];
    for (value, refusing, able) in cases {
        let folder = folder(value);
        let run = folder.run(&format!("export a.mat x -o out.{refusing}"));
        assert_eq!(run.code, Some(1), "{refusing}");
        assert!(run.stderr.starts_with("error: a.mat: x"), "{}", run.stderr);
        assert!(
            run.stderr.contains(&format!("export it as .{able}")),
            "{}",
            run.stderr
        );
        assert_eq!(folder.names(), ["a.mat"]);
        let advice = run.stderr.split_once("export it as").unwrap().1;
        for format in advice
            .split_whitespace()
            .filter(|word| word.starts_with('.'))
        {
            folder.output(&format!("export a.mat x -o out{format}"));
        }
    }
}

#[test]
fn exponential_sharing_is_refused_with_nothing_printed() {
    let mut doubling = Value::from(vec![0u8; 1 << 12]);
    for _ in 0..40 {
        doubling = Object::new("Pair", [("a", doubling.clone()), ("b", doubling)]).into();
    }
    let folder = folder(doubling);
    let run = folder.run("export a.mat --to json");
    assert_eq!((run.code, &*run.stdout), (Some(1), ""));
    assert!(
        run.stderr.contains("shared so often; export it as .npz"),
        "{}",
        run.stderr
    );
    folder.output("dump a.mat");
}

#[test]
fn objects_that_all_lead_to_each_other_are_written_once() {
    let mut graph = mat_runtime::ObjectGraph::new();
    let nodes = Vec::from_iter((0..30).map(|_| graph.add("Node")));
    for (node, number) in nodes.iter().zip(0u8..) {
        graph.set(node, "number", number).unwrap();
        let peers = super::cli_support::record([("all/~", nodes.clone().into())]);
        graph.set(node, "peers", peers).unwrap();
    }
    graph.finish().unwrap();
    let text = folder(nodes[0].clone()).output("export a.mat --to json");
    assert_eq!(text.matches("\"number\"").count(), 30);
    let document: serde_json::Value = serde_json::from_str(&text).unwrap();
    for (peer, number) in document["x"]["peers"]["all/~"]
        .as_array()
        .unwrap()
        .iter()
        .zip(0..)
    {
        let target = peer["$ref"]
            .as_str()
            .map(|link| document.pointer(&link[1..]).unwrap());
        assert_eq!(target.unwrap_or(peer)["number"], number);
    }
}

#[test]
fn a_large_object_that_is_shared_becomes_a_link() {
    let large = Value::from(Object::new("Log", [("data", vec![0u8; (1 << 22) + 1])]));
    let text = folder(vec![large; 3]).output("export a.mat x --to json");
    assert!(text.ends_with("0]},{\"$ref\":\"#/0\"}]\n"));
}

#[test]
fn a_chain_too_deep_for_json_ends_in_a_marker() {
    let run = folder(ring(2000, 0.0)).run("export a.mat x --to json");
    assert!(
        run.code == Some(0) && run.stderr.contains("over 1000 deep"),
        "{}",
        run.stderr
    );
    assert!(
        run.stdout
            .contains(r#"{"$omitted":"too deep","class":"lab.Node"}"#)
    );
}

#[test]
fn json_that_fails_halfway_prints_nothing() {
    let folder = Folder::new();
    let all = [("first", vec![0.5; 100_000]), ("last", vec![1.5])];
    folder.save("a.mat", mat_runtime::Format::V7, all);
    folder.edit("a.mat", |bytes| *bytes.last_mut().unwrap() ^= 1);
    let run = folder.run("export a.mat --to json");
    assert_eq!((run.code, &*run.stdout), (Some(1), ""));
}

#[test]
fn what_is_left_out_is_said() {
    let rows = table([Column::from_vec("depth", vec![1.0]).with_unit("m")]).with_user_data("note");
    let folder = folder(rows);
    let csv = folder.run("export a.mat -o out.csv").stderr;
    assert!(
        csv.contains("units and descriptions were left out") && csv.contains("UserData"),
        "{csv}"
    );
    let parquet = folder.run("export a.mat -o out.parquet").stderr;
    assert!(
        !parquet.contains("units") && parquet.contains("UserData"),
        "{parquet}"
    );
}

#[test]
fn a_file_is_replaced_only_with_force_and_only_by_a_complete_one() {
    let folder = Folder::with([
        ("x", Value::from(1u8)),
        ("y", 2u8.into()),
        ("ring", ring(1, 0.0)),
    ]);
    folder.output("export a.mat x -o out.json");
    let run = folder.run("export a.mat y -o out.json");
    assert!(
        run.code == Some(1) && run.stderr.contains("--force"),
        "{}",
        run.stderr
    );
    assert_eq!(
        folder
            .run("export a.mat ring --to npy -o out.json --force")
            .code,
        Some(1)
    );
    assert_eq!(folder.bytes("out.json"), b"1\n");
    folder.output("export a.mat y -o out.json --force");
    assert_eq!(folder.bytes("out.json"), b"2\n");
    assert_eq!(folder.names(), ["a.mat", "out.json"]);
}

#[test]
fn an_unknown_format_or_the_input_as_output_is_bad_usage() {
    let folder = folder(1.0);
    for arguments in ["x", "x -o out.xlsx", "x -o a.mat --to csv --force"] {
        assert_eq!(
            folder.run(&format!("export a.mat {arguments}")).code,
            Some(2),
            "{arguments}"
        );
    }
    assert_eq!(
        folder.load("a.mat").get("x").unwrap().to_f64().unwrap(),
        1.0
    );
}

#[test]
fn a_closed_pipe_ends_every_format_quietly() {
    let folder = folder(
        DenseArray::new(
            &[1 << 16, 2],
            (0..1 << 17).map(|n| f64::from(n).sqrt()).collect(),
        )
        .unwrap(),
    );
    for format in ["csv", "parquet", "npy", "npz", "mtx", "json"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(&format!("export a.mat --to {format}"));
        let done = command.stdout(writer).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&done.stderr), "", "{format}");
        assert!(done.status.success(), "{format}");
    }
}

#[test]
fn a_column_with_no_elements_is_left_out_with_a_warning() {
    let none = mat_runtime::DenseArray::new::<f64>(&[2, 0], Vec::new()).unwrap();
    let columns = [
        Column::from_vec("a", vec![1.0, 2.0]),
        Column::new("b", none),
    ];
    let folder = Folder::with([("t", Table::new(columns).unwrap())]);
    for output in ["t.csv", "t.parquet"] {
        let run = folder.run(&format!("export a.mat t -o {output}"));
        assert!(run.stderr.contains("no elements"), "{}", run.stderr);
    }
}
