//! Other formats as MAT-files.

mod csv;

use std::fs;

use mat_runtime::export::{Import, ImportFormat, Input};
use mat_runtime::views::{
    CalendarDuration, CalendarDurationArray, Column, DurationArray, Table, Timetable,
};
use mat_runtime::{
    CellArray, CharArray, DenseArray, EnumerationArray, Format, Remedy, SparseMatrix, StructArray,
    Value, Variable, WriteOptions, Writer,
};

use crate::cli_support::{Folder, counting, readings, record, ring};

fn with_files(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    for (name, text) in files {
        fs::write(folder.path(name), text).unwrap();
    }
    folder
}

fn imported(name: &str, text: &str) -> Value {
    let folder = with_files(&[(name, text)]);
    folder.output(&format!("import x={name} -o out.mat"));
    folder.load("out.mat").remove("x").unwrap()
}

fn refusal(name: &str, text: &str, flags: &str) -> String {
    let folder = with_files(&[(name, text)]);
    let message = folder.messages(&format!("import {name} -o out.mat {flags}"), 1);
    assert_eq!(folder.names(), [name]);
    message
}

fn names(folder: &Folder, file: &str) -> Vec<String> {
    Vec::from_iter(folder.load(file).iter().map(|one| one.name().to_owned()))
}

fn complex_sparse() -> Value {
    let (starts, rows) = (vec![0, 1, 1, 2], vec![1, 0]);
    SparseMatrix::complex(
        2,
        3,
        starts,
        rows,
        vec![0.1, f64::INFINITY],
        vec![-2.0, 0.0],
    )
    .unwrap()
    .into()
}

fn cells(dims: &[usize], cells: Vec<Value>) -> Value {
    CellArray::new(dims, cells).unwrap().into()
}

#[test]
fn a_variable_is_named_after_its_file_unless_the_user_names_it() {
    let files = [
        "run-1.json",
        "2024.JSON",
        "end.json",
        "year=2024.json",
        "größe.json",
    ];
    let folder = with_files(&files.map(|name| (name, "1")));
    folder.output("import run-1.json 2024.JSON end.json year=2024.json size=größe.json -o a.mat");
    assert_eq!(
        names(&folder, "a.mat"),
        ["run_1", "x2024", "xend", "year_2024", "size"]
    );
    assert_eq!(
        folder.messages("import größe.json -o b.mat", 1),
        "error: größe.json: \"größe\" gives no name for a variable; name the variable with NAME=FILE\n"
    );
    assert!(
        folder
            .messages("import 1x=end.json -o b.mat", 2)
            .contains("start with a letter")
    );
}

#[test]
fn a_clash_is_an_error_that_leaves_the_old_file_whole() {
    let folder = with_files(&[("x.json", "1")]);
    folder.save("a.mat", Format::V7, [("x", 2.0)]);
    folder.save("out.mat", Format::V7, [("old", 3.0)]);
    let (before, files) = (folder.bytes("out.mat"), folder.names());
    assert_eq!(
        folder.messages("import x.json a.mat -o out.mat --force", 1),
        "error: a.mat: x.json already gave a variable \"x\"; name the variable with NAME=FILE\n"
    );
    assert!(
        folder
            .messages("import x.json -o out.mat", 1)
            .contains("--force")
    );
    assert_eq!((folder.bytes("out.mat"), folder.names()), (before, files));
    folder.output("import out.mat x.json y=a.mat -o out.mat --force");
    assert_eq!(names(&folder, "out.mat"), ["old", "x", "y"]);
}

#[test]
fn no_input_is_replaced_by_the_output() {
    let folder = with_files(&[("a.csv", "x\n1\n"), ("b", "x\n1\n")]);
    assert!(
        folder
            .messages("import a.csv -o a.csv --force", 2)
            .contains("mat export")
    );
    assert!(
        folder
            .messages("import b --from csv -o b --force", 1)
            .contains("also the output")
    );
    assert!(folder.messages("import b -o b.mat", 1).contains("--from"));
    assert_eq!(folder.bytes("b"), b"x\n1\n");
}

#[test]
fn standard_input_and_output_are_a_dash() {
    let folder = Folder::new();
    let mut command = assert_cmd::Command::from_std(folder.command("import x=- --from json -o -"));
    let bytes = command.write_stdin("[1, 2]").output().unwrap().stdout;
    assert_eq!(
        mat_tests::decode(&bytes).unwrap().get("x").unwrap(),
        &counting(&[1, 2])
    );
}

#[test]
fn the_library_names_no_flag() {
    let mut import = Import::new(Writer::new(std::io::empty(), &WriteOptions::default()).unwrap());
    let input = Input::stream("dates", "day\n1/2/2024\n".as_bytes()).format(ImportFormat::Csv);
    let error = import.add(input).unwrap_err();
    assert_eq!(error.remedy(), Some(&Remedy::NameDateOrder));
    assert!(
        error
            .to_string()
            .ends_with("which the month; name the order")
    );
}

#[test]
fn merging_keeps_globals_and_shared_handles() {
    let folder = Folder::new();
    let node = ring(2, 5.0);
    let first = [
        Variable::new("a", node.clone()).with_global(true),
        Variable::new("b", node),
    ];
    folder.save("one.mat", Format::V7, first);
    folder.save("two.mat", Format::V73, [("c", ring(2, 6.0))]);
    for version in ["7", "7.3"] {
        folder.output(&format!(
            "import one.mat two.mat -o all.mat -f --format {version}"
        ));
        let all = folder.load("all.mat");
        let id = |name| all.get(name).unwrap().as_object().unwrap().id();
        assert!(id("a") == id("b") && id("a") != id("c"));
        assert_eq!(
            Vec::from_iter(all.iter().map(Variable::is_global)),
            [true, false, false]
        );
        assert_eq!(all.get("c").unwrap(), &ring(2, 6.0));
    }
    assert!(
        folder
            .messages("import s=one.mat -o s.mat", 0)
            .contains("no longer global")
    );
    assert_eq!(
        folder
            .load("s.mat")
            .path("s.b.next.value")
            .unwrap()
            .to_f64()
            .unwrap(),
        5.0
    );
}

#[test]
fn a_dump_comes_back_whole() {
    let folder = Folder::new();
    let node = ring(3, 1.0);
    let halves = CharArray::new(
        &[2, 2, 2],
        vec![0xD800, 0xE4, 0xDFFF, 34, 0xD83D, 0, 0xDE00, 92],
    );
    let values: [(&str, Value); 11] = [
        (
            "doubles",
            vec![-0.0, f64::MIN_POSITIVE / 8.0, 0.1 + 0.2, f64::NEG_INFINITY].into(),
        ),
        ("singles", vec![0.1f32, f32::MAX].into()),
        (
            "wide",
            DenseArray::complex(&[1, 1], vec![u64::MAX], vec![1])
                .unwrap()
                .into(),
        ),
        ("halves", halves.unwrap().into()),
        ("blank", CharArray::new(&[3, 0], Vec::new()).unwrap().into()),
        ("sparse", complex_sparse()),
        (
            "old",
            StructArray::from_iter([("f", true)])
                .with_class_name("poly")
                .into(),
        ),
        (
            "days",
            EnumerationArray::new("Day", &[1, 3], ["Mo", "Tu", "Mo"])
                .unwrap()
                .into(),
        ),
        ("table", readings([1.0, 2.0, 3.0])),
        ("node", node.clone()),
        ("again", cells(&[1, 2], vec![node, "NaN".into()])),
    ];
    folder.save(
        "a.mat",
        Format::V7,
        values.map(|pair| Variable::from(pair).with_global(true)),
    );
    let dump = folder.output("dump a.mat");
    fs::write(folder.path("a.json"), &dump).unwrap();
    folder.output("import a.json -o b.mat");
    assert_eq!(folder.output("dump b.mat"), dump);
    folder.output("diff a.mat b.mat");
}

#[test]
fn streamed_samples_come_back_from_a_dump_and_a_merge() {
    let folder = Folder::with_bytes(&mat_tests::logs::streamed_log());
    fs::write(folder.path("a.json"), folder.output("dump a.mat")).unwrap();
    fs::write(folder.path("n.json"), "1").unwrap();
    for input in ["a.json", "a.mat"] {
        folder.output(&format!("import {input} n.json -o b.mat -f --format 7.3"));
        assert_eq!(
            folder.load("b.mat").get("logs").unwrap(),
            folder.load("a.mat").get("logs").unwrap()
        );
        let records = |file| {
            folder
                .output(&format!("dump {file}"))
                .split_once("\"records\"")
                .unwrap()
                .1
                .to_owned()
        };
        assert_eq!(records("b.mat"), records("a.mat"));
    }
}

#[test]
fn a_dump_that_was_edited_badly_says_where() {
    let dump = |value: &str| {
        let variable = format!(r#"{{"name": "x", "value": {value}}}"#);
        format!(r#"{{"version": "5", "variables": [{variable}], "objects": {{}}}}"#)
    };
    for (value, expected) in [
        (
            r#"{"class": "int8", "dims": [1, 1], "data": [300]}"#,
            "x: expected a value of class int8, and found \"300\"",
        ),
        (
            r#"{"class": "double", "dims": [9999999, 9999999], "data": [1]}"#,
            "not 1",
        ),
        (
            r#"{"class": "char", "dims": [1, 3], "rows": ["ab"]}"#,
            "x: the rows do not fill a 1×3 char array",
        ),
        (
            r#"{"class": "object", "name": "A", "dims": [1, 1], "ids": [4]}"#,
            "x: expected the id of an object",
        ),
    ] {
        let message = refusal("a.json", &dump(value), "");
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
#[ignore = "needs the public files"]
fn every_corpus_file_comes_back_from_its_dump() {
    let (folder, mut count) = (Folder::new(), 0);
    let mut pending = vec![mat_tests::corpus()];
    while let Some(path) = pending.pop() {
        pending.extend(
            fs::read_dir(&path)
                .into_iter()
                .flatten()
                .map(|entry| entry.unwrap().path()),
        );
        // A variable that has no name is given one.
        let is_named = |all: mat_runtime::Workspace| all.iter().all(|one| !one.name().is_empty());
        if !path.is_file()
            || !mat_runtime::load(&path).is_ok_and(|all| all.warnings().is_empty() && is_named(all))
        {
            continue;
        }
        fs::write(folder.path("a.mat"), fs::read(&path).unwrap()).unwrap();
        let dump = folder.output("dump a.mat");
        let version = if dump.starts_with("{\"version\":\"7.3") {
            "7.3"
        } else {
            "7"
        };
        fs::write(folder.path("a.json"), dump).unwrap();
        let import = folder.run(&format!("import a.json -o b.mat -f --format {version}"));
        let diff = folder.run("diff a.mat b.mat");
        assert_eq!(
            [import.code, diff.code],
            [Some(0); 2],
            "{path:?}: {}{}",
            import.stderr,
            diff.stdout
        );
        count += 1;
    }
    assert_ne!(count, 0);
}

#[test]
fn what_an_export_writes_comes_back() {
    let table = Table::new([Column::from_vec("depth", vec![2.5, 4.0]).with_unit("m")]).unwrap();
    let times = DurationArray::new(&[2, 1], vec![0.0, 6e4]).unwrap();
    let runs = StructArray::new(
        &[1, 2],
        ["id", "peaks"],
        vec![1.0.into(), counting(&[2, 3]), 2.0.into(), counting(&[1, 2])],
    );
    let config = record([
        ("title", "Pump 2".into()),
        ("on", true.into()),
        ("runs", runs.unwrap().into()),
        ("mixed", cells(&[1, 2], vec![7.0.into(), "seven".into()])),
    ]);
    let period = CalendarDurationArray::new(&[1, 1], [CalendarDuration::new(1.0, 2.0, 3.0)]);
    let named = table.clone().with_row_names(["top", "bottom"]).unwrap();
    let cases: [(Value, &str); 11] = [
        (counting(&[2, 3, 4]), "npy npz json"),
        (vec![0.1, f64::INFINITY, -1e300].into(), "npy npz json mtx"),
        (vec![u64::MAX, 1].into(), "npy json mtx"),
        (
            DenseArray::complex(&[1, 2], vec![1.5, 2.0], vec![0.0, -1.0])
                .unwrap()
                .into(),
            "npy json mtx",
        ),
        (
            DenseArray::complex(&[2, 1], vec![1i16, 2], vec![3, 4])
                .unwrap()
                .into(),
            "npy",
        ),
        (complex_sparse(), "npz json mtx"),
        (config, "npz json"),
        (period.unwrap().into(), "npy"),
        (readings([1.0, f64::NAN, 3.0]), "parquet"),
        (named.into(), "parquet"),
        (Timetable::new(times, table).unwrap().into(), "parquet"),
    ];
    for (value, formats) in cases {
        let folder = Folder::with([("x", value)]);
        for format in formats.split(' ') {
            // Given a path, these two leave out the name of the variable.
            let path = if format == "npz" { "" } else { "x" };
            folder.output(&format!("export a.mat {path} -o x.{format}"));
            folder.output(&format!("import x.{format} -o {format}.mat"));
            let run = folder.run(&format!("diff a.mat {format}.mat"));
            assert_eq!(run.code, Some(0), "{format}: {}", run.stdout);
        }
    }
}

#[test]
fn json_numbers_are_doubles_where_that_is_exact() {
    let json = |text| imported("a.json", text);
    assert_eq!(
        json("[1, 0.1, 9007199254740992]"),
        vec![1.0, 0.1, 2f64.powi(53)].into()
    );
    assert_eq!(
        json("[-1, 9007199254740993]"),
        vec![-1, (1i64 << 53) + 1].into()
    );
    assert_eq!(json("18446744073709551615"), u64::MAX.into());
    assert_eq!(
        json("[0.5, 9007199254740993]"),
        cells(&[1, 2], vec![0.5.into(), ((1i64 << 53) + 1).into()])
    );
    assert_eq!(
        json("123456789012345678901234567"),
        "123456789012345678901234567".into()
    );
    let gaps = json("[null, NaN, \"NaN\", -Infinity]");
    assert_eq!(
        format!("{:?}", gaps.as_slice::<f64>().unwrap()),
        "[NaN, NaN, NaN, -inf]"
    );
    assert!(
        refusal("a.json", r#"{"a": [1, 1e999]}"#, "")
            .contains("a{2}: expected a number in the range")
    );
}

#[test]
fn like_json_records_are_a_struct_array() {
    let values = vec![
        1.0.into(),
        "NaN".into(),
        Value::default(),
        "Infinity".into(),
    ];
    let expected = Value::from(StructArray::new(&[1, 2], ["id", "full name"], values).unwrap());
    let (first, second) = (
        r#"{"id": 1, "full name": "NaN"}"#,
        r#"{"full name": "Infinity", "id": null}"#,
    );
    assert_eq!(
        imported("a.json", &format!("\u{FEFF}[{first}, {second}]")),
        expected
    );
    assert_eq!(
        imported("a.jsonl", &format!("{first}\r\n{second}\r\n")),
        expected
    );
    let unlike = ["a", "b"].map(|name| record([(name, 1.0.into())]));
    assert_eq!(
        imported("a.json", r#"[{"a": 1}, {"b": 1}]"#),
        cells(&[1, 2], unlike.into())
    );
    assert!(
        refusal("a.json", "\n{\"a\": 1, \"a\": 2}", "").contains("line 2 has the key \"a\" twice")
    );
    assert!(refusal("a.json", "[1,\n2,]", "").contains("line 2 column 3"));
}

#[test]
fn matrix_market_patterns_are_ones_and_faults_name_their_line() {
    let file =
        |kind: &str, lines: &str| format!("%%MatrixMarket matrix {kind}\r\n% note\r\n\r\n{lines}");
    let expected = SparseMatrix::from_triplets(2, 2, [(1, 0, 1.0), (0, 1, 1.0)]).unwrap();
    assert_eq!(
        imported("a.mtx", &file("coordinate pattern symmetric", "2 2 1\n2 1")),
        expected.into()
    );
    assert_eq!(
        imported("a.mtx", &file("array real general", "1 1\n1.5D+2")),
        150.0.into()
    );
    for (kind, lines, expected) in [
        (
            "coordinate real general",
            "2 2 2\n1 1 5",
            "line 4: the size calls for 2 entries, and 1 follow",
        ),
        (
            "coordinate real general",
            "2 2 1\n0 1 5",
            "line 5: there is no row 0",
        ),
        (
            "coordinate real general",
            "2 2 1\n1 1 1,5",
            "line 5: \"1,5\" is no number",
        ),
        (
            "coordinate real symmetric",
            "2 2 2\n2 1 5\n1 2 5",
            "line 6: a symmetric matrix has entries on both sides",
        ),
        (
            "coordinate integer general",
            "1 1 1\n1 1 9007199254740993",
            "9007199254740993",
        ),
        (
            "array real general",
            "999999 999999\n1",
            "calls for 999998000001 entries",
        ),
    ] {
        let message = refusal("a.mtx", &file(kind, lines), "");
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn the_limits_hold_in_every_format() {
    let folder = Folder::with([("x", counting(&[50, 40]))]);
    for format in ["csv", "parquet", "npy", "npz", "mtx", "json"] {
        folder.output(&format!("export a.mat x -o x.{format}"));
        for flag in ["--max-elements", "--max-bytes"] {
            let message = folder.messages(&format!("import x.{format} -o b.mat {flag} 1000"), 1);
            assert!(message.contains(&format!("raise {flag}")), "{message}");
        }
    }
    assert!(refusal("a.json", &("[".repeat(5000) + &"]".repeat(5000)), "").contains("--max-depth"));
}

#[test]
fn a_damaged_file_is_an_error_or_a_value_but_no_panic() {
    let folder = Folder::with([("x", counting(&[2, 3])), ("t", readings([1.0, 2.0, 3.0]))]);
    fs::write(folder.path("dump.json"), folder.output("dump a.mat")).unwrap();
    let exports = [
        ("x", "x.npy"),
        ("x", "x.npz"),
        ("x", "x.mtx"),
        ("t", "t.csv"),
        ("t", "t.json"),
    ];
    for (path, name) in exports {
        folder.output(&format!("export a.mat {path} -o {name}"));
    }
    for name in exports
        .map(|(_, name)| name)
        .into_iter()
        .chain(["dump.json"])
    {
        let (whole, mut refused) = (folder.bytes(name), 0);
        for index in (0..whole.len()).step_by(whole.len().div_ceil(150)) {
            let mut changed = whole.clone();
            changed[index] = b"9\"\xff,0"[index % 5];
            for bytes in [&changed[..], &whole[..index]] {
                let writer = Writer::new(std::io::empty(), &WriteOptions::new(Format::V6));
                refused += usize::from(
                    Import::new(writer.unwrap())
                        .add(Input::stream(name, bytes))
                        .is_err(),
                );
            }
        }
        assert_ne!(refused, 0, "{name}");
    }
}
