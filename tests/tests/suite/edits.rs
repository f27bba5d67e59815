//! Assigning and removing by path, in values.

use mat_runtime::views::{
    Categorical, Column, DateTimeArray, Dictionary, DurationArray, Map, StringArray, Table,
    Timetable,
};
use mat_runtime::{
    DenseArray, EnumerationArray, ErrorKind, Object, ObjectArray, ObjectGraph, Result,
    SparseMatrix, Value, Variable, Workspace,
};
use mat_tests::logs::{array, cells, column, fields, fixed, linear_model, records};

fn set(mut value: Value, path: &str, new: impl Into<Value>) -> Value {
    value.set_path(path, new).unwrap();
    value
}

fn without(mut value: Value, path: &str) -> Value {
    value.remove_path(path).unwrap();
    value
}

/// The message of an assignment that fails, and so changes nothing.
fn refusal(value: &Value, path: &str, new: impl Into<Value>) -> String {
    let mut copy = value.clone();
    let error = copy.set_path(path, new).unwrap_err();
    assert_eq!(copy, *value);
    error.to_string()
}

pub fn strings(texts: &[&str]) -> Value {
    StringArray::from_iter(texts).into()
}

fn table(pressures: &[f64], notes: &[&str], sites: &[&str]) -> Value {
    let sites = Categorical::from_names(&[sites.len(), 1], sites).unwrap();
    let columns = [
        Column::new("pressure", column(pressures)).with_unit("kPa"),
        Column::new("note", strings(notes)),
        Column::new("site", sites),
    ];
    let table = Table::new(columns).unwrap().with_user_data("rig A");
    table.with_description("trial").into()
}

#[test]
fn a_whole_value_takes_the_old_class_if_it_fits() {
    for (old, new, expected) in [
        (Value::from(1000.0), Value::from(2000), Value::from(2000.0)),
        (7u8.into(), 9.0.into(), 9u8.into()),
        (7u8.into(), 300.0.into(), 300.0.into()),
        (7u8.into(), 2.5.into(), 2.5.into()),
        (1.0.into(), i64::MAX.into(), i64::MAX.into()),
        (true.into(), 0.0.into(), false.into()),
        (1.0.into(), true.into(), true.into()),
        (strings(&["a"]), "b".into(), strings(&["b"])),
        ("a".into(), strings(&["b"]), "b".into()),
        (1.0.into(), "b".into(), "b".into()),
    ] {
        assert_eq!(
            set(fields([("x", old)]), "x", new),
            fields([("x", expected)])
        );
    }
}

#[test]
fn elements_are_assigned_in_the_class_of_their_array() {
    let matrix = array(&[2, 3], &[1i16, 2, 3, 4, 5, 6]);
    assert_eq!(
        set(matrix.clone(), "(2,:)", 0.0),
        array(&[2, 3], &[1i16, 0, 3, 0, 5, 0])
    );
    assert_eq!(
        set(matrix.clone(), "(:,end)", vec![8.0, 9.0]),
        array(&[2, 3], &[1i16, 2, 3, 4, 8, 9])
    );
    assert_eq!(
        refusal(&matrix, "(2)", 2.5),
        "2.5 does not fit int16 exactly"
    );
    assert_eq!(
        refusal(&matrix, "(1,:)", vec![1.0, 2.0]),
        "1×2 values do not fit 1×3 elements"
    );
    assert_eq!(
        refusal(&matrix, "(:,:)", array(&[3, 2], &[0.0; 6])),
        "3×2 values do not fit 2×3 elements"
    );
    assert_eq!(
        refusal(&matrix, "(1)", "a"),
        "expected numbers, found 1×1 char"
    );
    assert!(refusal(&matrix, "(7)", 1.0).contains("index 7 is out of range"));

    assert_eq!(
        set(vec![1f32, 2.0].into(), "(2)", 0.1),
        vec![1f32, 0.1].into()
    );
    assert!(refusal(&vec![1f32].into(), "(1)", 16_777_217.0).contains("does not fit single"));
    assert_eq!(
        set(vec![true, true].into(), "(1)", 0),
        vec![false, true].into()
    );
    assert_eq!(set("pump".into(), "(1:2)", "lä"), "lämp".into());
    let complex = |real, imag| Value::from(DenseArray::complex(&[1, 2], real, imag).unwrap());
    let unit = DenseArray::complex(&[1, 1], vec![0.0], vec![1.0]).unwrap();
    let mixed = set(vec![1.0, 2.0].into(), "(2)", unit);
    assert_eq!(mixed, complex(vec![1.0, 0.0], vec![0.0, 1.0]));
    assert_eq!(
        set(mixed, "(2)", 3),
        complex(vec![1.0, 3.0], vec![0.0, 0.0])
    );

    let sparse = |entries: &[(usize, usize, f64)]| {
        Value::from(SparseMatrix::from_triplets(3, 2, entries.to_vec()).unwrap())
    };
    let changed = set(
        sparse(&[(0, 0, 1.0), (1, 1, 2.0)]),
        "(2:3,2)",
        vec![0.0, 5.0],
    );
    assert_eq!(changed, sparse(&[(0, 0, 1.0), (2, 1, 5.0)]));

    let days = |names| Value::from(EnumerationArray::new("Day", &[1, 2], names).unwrap());
    assert_eq!(
        set(days(["Mon", "Sun"]), "(2)", "Mon"),
        days(["Mon", "Mon"])
    );
}

#[test]
fn fields_and_cells_are_assigned_added_and_removed() {
    let run = |id: f64, peaks: &[f64]| fields([("id", id.into()), ("peaks", peaks.into())]);
    let runs = records(vec![run(1.0, &[0.5]), run(2.0, &[1.0, 2.0])]);
    assert_eq!(
        set(runs.clone(), "(2).peaks(end)", 3),
        records(vec![run(1.0, &[0.5]), run(2.0, &[1.0, 3.0])])
    );
    let reordered = fields([("peaks", 9.0.into()), ("id", 3.0.into())]);
    assert_eq!(
        *set(runs.clone(), "(1)", reordered).path("(1)").unwrap(),
        run(3.0, &[9.0])
    );
    let tagged = set(runs.clone(), "(2).tag", "new");
    assert_eq!(
        tagged.path("tag").unwrap().as_cell().unwrap().cells(),
        [Value::default(), "new".into()]
    );
    assert_eq!(without(tagged, "tag"), runs);
    assert_eq!(without(runs.clone(), "(1)"), run(2.0, &[1.0, 2.0]));
    assert!(refusal(&runs, "id", 1).contains("give the path of one"));
    assert!(refusal(&runs, "(1).peeks.x", 1).contains("peaks"));
    assert!(refusal(&runs, "(1).('a b')", 1).contains("a b"));
    assert!(refusal(&runs, "(1)", fields([("id", 1.0.into())])).contains("id, peaks"));

    let list = cells([1u8.into(), "a".into()]);
    assert_eq!(
        set(list.clone(), "{1}", 2.0),
        cells([2u8.into(), "a".into()])
    );
    assert_eq!(without(list, "{1}"), cells(["a".into()]));
    let matrix = array(&[2, 3], &[1, 2, 3, 4, 5, 6]);
    assert_eq!(
        without(matrix.clone(), "(:,2)"),
        array(&[2, 2], &[1, 2, 5, 6])
    );
    assert_eq!(without(matrix.clone(), "(1,:)"), array(&[1, 3], &[2, 4, 6]));
    assert!(matrix.clone().remove_path("(1,2)").is_err());
    assert_eq!(without(strings(&["a", "b", "c"]), "(1:2)"), strings(&["c"]));
}

#[test]
fn a_table_keeps_all_but_the_cell_that_is_assigned() {
    let old = table(&[1.0, 2.0], &["a", "b"], &["in", "out"]);
    for path in ["pressure(2)", "{2,1}", "(2,1)"] {
        assert_eq!(
            set(old.clone(), path, 240),
            table(&[1.0, 240.0], &["a", "b"], &["in", "out"])
        );
    }
    assert_eq!(
        set(old.clone(), "pressure", vec![3, 4]),
        table(&[3.0, 4.0], &["a", "b"], &["in", "out"])
    );
    assert_eq!(
        set(old.clone(), "note(1)", "ö"),
        table(&[1.0, 2.0], &["ö", "b"], &["in", "out"])
    );
    let moved = set(old.clone(), "site(1)", "top");
    let sites = moved.path("site").unwrap();
    let sites = Categorical::try_from(&*sites).unwrap();
    assert_eq!(sites.categories(), ["in", "out", "top"]);
    assert!(sites.iter().eq([Some("top"), Some("out")]));
    assert!(refusal(&old, "pressure", vec![1.0; 3]).contains("the table has 2 rows"));
    assert!(refusal(&old, "(1,:)", 1).contains("one column"));

    let sizes = Categorical::new(&[1, 1], ["small", "large"], [Some(0)]).unwrap();
    assert!(refusal(&sizes.with_ordinal(true).into(), "(1)", "larg").contains("large"));
}

#[test]
fn columns_and_rows_are_added_and_removed() -> Result<()> {
    let old = table(&[1.0, 2.0, 3.0], &["a", "b", "c"], &["in", "out", "in"]);
    let wider = set(old.clone(), "flow", vec![7.0, 8.0, 9.0]);
    assert_eq!(*wider.path("flow")?, column(&[7.0, 8.0, 9.0]));
    assert_eq!(without(wider.clone(), "flow"), old);
    assert_eq!(without(wider, "(:,end)"), old);
    assert_eq!(
        without(old.clone(), "(1,:)"),
        table(&[2.0, 3.0], &["b", "c"], &["out", "in"])
    );
    assert!(refusal(&old, "flow", 1.0).contains("the table has 3 rows"));
    assert!(
        old.clone().remove_path("pressure(1)").is_err()
            && old.clone().remove_path("(1,1)").is_err()
    );

    let named = |names: &[&str], x: &[f64]| {
        Table::new([Column::new("x", column(x))])?.with_row_names(names.to_vec())
    };
    assert_eq!(
        without(named(&["a", "b"], &[1.0, 2.0])?.into(), "(2,:)"),
        named(&["a"], &[1.0])?.into()
    );
    let timed = |x: &[f64]| {
        let table =
            Table::new([Column::new("x", column(x))])?.with_dimension_names("When", "Variables")?;
        Timetable::new(DurationArray::new(&[x.len(), 1], x.to_vec())?, table)
    };
    assert_eq!(
        without(timed(&[1.0, 2.0])?.into(), "(1,:)"),
        timed(&[2.0])?.into()
    );
    Ok(())
}

#[test]
fn fixed_point_numbers_keep_their_scaling() {
    let halves = |integers: Vec<i16>| fixed(integers.into(), 16.0, -1.0, &[]);
    assert_eq!(set(halves(vec![1, 2]), "(2)", 2.5), halves(vec![1, 5]));
    assert_eq!(
        set(fields([("q", halves(vec![1]))]), "q", 3),
        fields([("q", halves(vec![6]))])
    );
    assert!(refusal(&halves(vec![1, 2]), "(2)", 0.25).contains("0.25"));
}

#[test]
fn row_times_and_durations_are_assigned() -> Result<()> {
    let laps = |millis: Vec<f64>| {
        DurationArray::new(&[millis.len(), 1], millis).map(|laps| laps.with_format("s"))
    };
    let log = |last| {
        Timetable::new(
            laps(vec![0.0, last])?,
            Table::new([Column::from_vec("x", vec![1.0, 2.0])])?,
        )
    };
    assert_eq!(
        set(log(1.0)?.into(), "Time(2)", laps(vec![5.0])?),
        log(5.0)?.into()
    );
    let unzoned = Value::from(DateTimeArray::new(&[1, 1], vec![0.0])?);
    let zoned = DateTimeArray::new(&[1, 1], vec![0.0])?.with_time_zone("UTC");
    assert!(refusal(&unzoned, "(1)", zoned).contains("no time zone"));
    Ok(())
}

#[test]
#[cfg(feature = "cli")]
fn text_is_read_on_the_wall_clock_of_its_times() -> Result<()> {
    let oslo = |millis| {
        let times = DateTimeArray::new(&[1, 1], vec![millis]).unwrap();
        Value::from(times.with_time_zone("Europe/Oslo").with_format("HH:mm"))
    };
    for text in ["2024-03-01 01:00", "2024-03-01T00:00:00Z"] {
        assert_eq!(set(oslo(0.0), "(1)", text), oslo(1_709_251_200e3));
    }
    assert!(refusal(&oslo(0.0), "(1)", "2024-10-27 02:30").contains("ambiguous"));
    assert!(refusal(&oslo(0.0), "(1)", "01/02/2024").contains("2024-03-01"));
    let lap = |millis| {
        Ok::<_, mat_runtime::Error>(fields([(
            "lap",
            DurationArray::new(&[1, 1], vec![millis])?.into(),
        )]))
    };
    assert_eq!(set(lap(0.0)?, "lap", "00:01:30"), lap(90e3)?);
    Ok(())
}

#[test]
fn a_model_keeps_the_sizes_of_its_matrices() {
    let model = |pole: f64| {
        let a = array(&[2, 2], &[pole, 0.0, 0.0, -2.0]);
        let (b, c) = (column(&[1.0, 0.0]), vec![0.0, 1.0].into());
        linear_model(
            "ss",
            [1.0, 1.0],
            [
                ("a", a),
                ("b", b),
                ("c", c),
                ("d", 0.0.into()),
                ("e", Value::default()),
            ],
        )
    };
    assert_eq!(set(model(-1.0), "A(1,1)", -3), model(-3.0));
    assert_eq!(
        set(model(-1.0), "a", array(&[2, 2], &[-3, 0, 0, -2])),
        model(-3.0)
    );
    assert!(refusal(&model(-1.0), "A", 1.0).contains("A is a 2×2 double"));
    assert!(refusal(&model(-1.0), "Q", 1.0).contains("no property"));
}

#[test]
fn keys_are_assigned_added_and_removed() -> Result<()> {
    let map = |entries: &[(&str, f64)]| Value::from(Map::new(entries.to_vec()).unwrap());
    assert_eq!(set(map(&[("b", 1.0)]), "b", 2), map(&[("b", 2.0)]));
    assert_eq!(
        set(map(&[("b", 1.0)]), "a", 2),
        map(&[("a", 2.0), ("b", 1.0)])
    );
    assert_eq!(
        without(map(&[("a", 2.0), ("b", 1.0)]), "a"),
        map(&[("b", 1.0)])
    );
    assert!(refusal(&map(&[("b", 1.0)]), "b", "text").contains("one double"));
    assert_eq!(
        map(&[("b", 1.0)]).remove_path("c").unwrap_err().kind(),
        ErrorKind::NotFound
    );
    assert_eq!(
        set(Map::new([(1.0, "a")])?.into(), "(2)", "b"),
        Map::new([(1.0, "a"), (2.0, "b")])?.into()
    );
    let wheels =
        |count| Dictionary::new(strings(&["bike", "car"]), vec![2.0, count]).map(Value::from);
    assert_eq!(set(wheels(4.0)?, "car", 3), wheels(3.0)?);
    Ok(())
}

/// Two nodes that lead to each other, the second also in a cell, and one table twice.
pub fn shared() -> Workspace {
    let mut graph = ObjectGraph::new();
    let (first, second) = (graph.add("lab.Node"), graph.add("lab.Node"));
    for (node, next) in [(&first, &second), (&second, &first)] {
        graph.set(node, "next", next.clone()).unwrap();
        graph.set(node, "gain", 1.0).unwrap();
    }
    graph.finish().unwrap();
    let table = table(&[1.0], &["a"], &["in"]);
    let mut all = Workspace::from_iter([
        ("first", first),
        ("list", cells([second])),
        ("t", table.clone()),
        ("u", table),
    ]);
    all.push(Variable::new("x", vec![1.0, 2.0]).with_global(true));
    all.insert(
        "y",
        fields([("label", strings(&["a"])), ("rate", 1.0.into())]),
    );
    all
}

pub fn assert_shared_change(all: &Workspace) {
    let number = |path| all.path(path).unwrap().to_f64().unwrap();
    let id = |path| all.path(path).unwrap().as_object().unwrap().id();
    assert_eq!(["list{1}.gain", "first.gain"].map(number), [5.0, 7.0]);
    assert_eq!(
        [id("first.next"), id("list{1}.next")],
        [id("list{1}"), id("first")]
    );
    assert_eq!(["t.pressure", "u.pressure"].map(number), [9.0, 1.0]);
}

pub const SHARED_CHANGES: [(&str, i32); 3] = [
    ("first.next.gain", 5),
    ("t.pressure(1)", 9),
    ("first.next.next.gain", 7),
];

#[test]
fn a_handle_changes_everywhere_and_a_table_only_at_its_path() {
    let mut all = shared();
    let copy = all.clone();
    for (path, number) in SHARED_CHANGES {
        all.set_path(path, number).unwrap();
    }
    assert_shared_change(&all);
    assert_eq!(copy, shared());
}

#[test]
fn one_of_several_objects_is_changed() {
    let pair = |gains: [f64; 2]| {
        let objects = gains.map(|gain| Object::new("lab.Sensor", [("gain", gain)]));
        Value::from(ObjectArray::new("lab.Sensor", &[1, 2], objects).unwrap())
    };
    assert_eq!(set(pair([1.0, 2.0]), "(2).gain", 3), pair([1.0, 3.0]));
    assert!(refusal(&pair([1.0, 2.0]), "(2).gian", 3).contains("gain"));
}
