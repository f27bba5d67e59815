//! `mat show`.

use mat_runtime::views::{
    Column, DateTimeArray, Dictionary, DurationArray, Map, StringArray, Table, Timetable,
};
use mat_runtime::{
    CellArray, CharArray, DenseArray, EnumerationArray, Format, FunctionHandle, Object,
    SparseMatrix, StructArray, Value,
};

use crate::cli_support::{Folder, counting, readings, record, ring};

#[test]
fn matrices_are_aligned() {
    let mixed = vec![
        1.0,
        -250.5,
        std::f64::consts::PI,
        f64::NAN,
        1e-7,
        0.999_999_9,
    ];
    let complex = DenseArray::complex(
        &[2, 2],
        vec![1.0, 2.5, 0.0, -4.0],
        vec![1.0, -1.0, 3.0, 0.0],
    );
    let folder = Folder::with([
        ("scalar", Value::from(std::f64::consts::E)),
        ("byte", 7u8.into()),
        ("empty", Value::default()),
        ("row", [1i16, -2, 3].into()),
        ("mixed", DenseArray::new(&[3, 2], mixed).unwrap().into()),
        ("pages", counting(&[2, 2, 2])),
        ("complex", complex.unwrap().into()),
        (
            "mask",
            DenseArray::new(&[2, 2], vec![true, false, false, true])
                .unwrap()
                .into(),
        ),
        (
            "links",
            SparseMatrix::from_triplets(9, 9, [(0, 1, 0.5), (8, 8, -12.0)])
                .unwrap()
                .into(),
        ),
        ("names", CharArray::from_rows(["north", "east"]).into()),
    ]);
    insta::assert_snapshot!(folder.transcript(&["show a.mat", "show a.mat mixed --all"]));
}

#[test]
fn containers_are_trees_or_grids() {
    let runs = vec!["idle".into(), 600.0.into(), "cruise".into(), 1500.5.into()];
    let grid = vec![1.0.into(), "a".into(), [1.0, 2.0].into(), Value::default()];
    let function = record([("function_handle", record([("function", "sin".into())]))]);
    let folder = Folder::with([(
        "config",
        record([
            (
                "runs",
                StructArray::new(&[1, 2], ["name", "rpm"], runs)
                    .unwrap()
                    .into(),
            ),
            ("grid", CellArray::new(&[2, 2], grid).unwrap().into()),
            ("words", vec!["a", "b"].into()),
            (
                "nested",
                vec![record([("depth", counting(&[2, 2]))]), "end".into()].into(),
            ),
            (
                "notes",
                format!("{}\nsecond line", "long ".repeat(25)).into(),
            ),
            (
                "callback",
                FunctionHandle::from_description(function).into(),
            ),
        ]),
    )]);
    insta::assert_snapshot!(folder.transcript(&["show a.mat", "show a.mat config.runs(2)"]));
}

#[test]
fn built_in_classes_show_their_meaning() {
    let steps = DurationArray::new(&[2, 1], vec![0.0, 1500.0]).unwrap();
    let series = Table::new([Column::new("xy", counting(&[2, 2]))]).unwrap();
    let zoned = DateTimeArray::new(&[1, 1], vec![1.7e12])
        .unwrap()
        .with_time_zone("+02:00");
    let wheels = Dictionary::new(StringArray::from_iter(["bike", "car"]), vec![2.0, 4.0]);
    let folder = Folder::with([
        ("readings", readings([101.25, 9.5, f64::NAN])),
        ("series", Timetable::new(steps, series).unwrap().into()),
        ("zoned", zoned.into()),
        (
            "days",
            DateTimeArray::new(&[1, 2], vec![0.0, 86_400_000.0])
                .unwrap()
                .into(),
        ),
        (
            "map",
            Map::new([("gain", 2.0), ("offset", -1.0)]).unwrap().into(),
        ),
        ("wheels", wheels.unwrap().into()),
        (
            "members",
            EnumerationArray::new("Weekday", &[1, 2], ["Monday", "Friday"])
                .unwrap()
                .into(),
        ),
    ]);
    insta::assert_snapshot!(folder.transcript(&[
        "show a.mat",
        "show a.mat readings(2:3,:)",
        "show a.mat readings.site"
    ]));
}

#[test]
fn shared_handles_and_cycles_are_shown_once() {
    let sensor = Object::new("lab.Sensor", [("gain", 2.0)]);
    let folder = Folder::with([
        ("first", Value::from(sensor.clone())),
        ("second", sensor.into()),
        ("ring", ring(2, 1.0)),
    ]);
    insta::assert_snapshot!(folder.output("show a.mat"));
}

#[test]
fn handles_that_fan_out_give_linear_output() {
    let leaf = Object::new("Fork", [("left", 0.0), ("right", 0.0)]);
    let fork = |below: Object, _| Object::new("Fork", [("left", below.clone()), ("right", below)]);
    let folder = Folder::with([("tree", (0..60).fold(leaf, fork))]);
    assert_eq!(
        folder.output("show --all a.mat").matches("left: ").count(),
        61
    );
}

#[test]
fn a_slice_keeps_the_numbers_of_its_rows_and_columns() {
    let folder = Folder::with([
        ("x", counting(&[6, 3000])),
        ("s", record([("y", counting(&[4, 3, 2]))])),
    ]);
    insta::assert_snapshot!(folder.transcript(&[
        "show a.mat x(1:2:5,2988:end)",
        "show a.mat x(2,end:-1:2998)",
        "show a.mat s.y(end-1:end,2:3,2:-1:1)",
    ]));
}

#[test]
fn a_large_array_is_summed_up_alike_whether_it_streams_or_not() {
    let mut numbers: Vec<f64> = (0..90_000).map(|index| f64::from(index % 45_000)).collect();
    (numbers[1], numbers[2], numbers[89_999]) = (f64::NAN, f64::INFINITY, -7.5);
    let array = Value::from(DenseArray::new(&[3, 30_000], numbers).unwrap());
    let folder = Folder::new();
    folder.save(
        "a.mat",
        Format::V7,
        [("x", array.clone()), ("c", vec![array].into())],
    );
    let (streamed, held) = (
        folder.output("show a.mat x"),
        folder.output("show a.mat c{1}"),
    );
    assert_eq!(streamed.replacen("x:", "c{1}:", 1), held);
    insta::assert_snapshot!(streamed);
}

#[test]
fn output_is_a_screenful_unless_all_is_asked_for() {
    let deep = (0..40).fold(Value::from("core"), |inner, _| {
        record([("x", counting(&[30, 30])), ("inner", inner)])
    });
    let many = Value::from(
        (0..500)
            .map(|_| record([("a", counting(&[2, 2]))]))
            .collect::<Vec<_>>(),
    );
    let values = [
        deep,
        many,
        counting(&[3, 3, 40]),
        counting(&[300, 1]),
        ring(500, 7.0),
        "text\n".repeat(200).into(),
    ];
    let folder = Folder::with(
        values
            .into_iter()
            .enumerate()
            .map(|(index, value)| (format!("v{index}"), value)),
    );
    for path in ["", "v0", "v1", "v2", "v3", "v4", "v5"] {
        let run = folder.run(&format!("show a.mat {path}"));
        assert!(run.stdout.lines().count() <= 50, "{path}: {}", run.stdout);
        assert!(run.stderr.contains("--all"), "{path}");
        let all = folder.run(&format!("show --all a.mat {path}"));
        assert!(
            all.stdout.lines().count() > 150 && !all.stdout.contains('…') && all.stderr.is_empty(),
            "{path}"
        );
    }
    folder.save(
        "many.mat",
        Format::V6,
        (0..80).map(|index| (format!("v{index}"), 1.0)),
    );
    assert!(
        folder
            .output("show many.mat")
            .ends_with("v45: 1\n… 34 more variables\n")
    );
}
