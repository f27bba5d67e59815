//! Objects as the numbers, cells and structs that any reader knows.

use mat_runtime::views::{
    Column, DateTimeArray, DurationArray, Map, StringArray, Table, Timetable,
};
use mat_runtime::{CellArray, EnumerationArray, MatFile, Object, ObjectArray, Result, Value};
use mat_tests::logs::{column, fields, fixed, records, series, streamed_log};

use crate::cli_support::{Folder, readings, ring};

/// The plain form of a value, and the messages about it.
fn plain(value: impl Into<Value>) -> (Value, String) {
    let folder = Folder::with([("x", value.into())]);
    let messages = folder.messages("convert --plain a.mat b.mat", 0);
    let file = MatFile::open(folder.path("b.mat")).unwrap();
    assert_eq!(file.subsystem_bytes().unwrap(), None);
    (file.read("x").unwrap(), messages)
}

fn texts(all: &[&str]) -> Value {
    let cells = all.iter().map(|text| Value::from(*text));
    CellArray::new(&[all.len(), 1], cells.collect())
        .unwrap()
        .into()
}

#[test]
fn a_table_becomes_a_struct_of_columns() {
    let (table, messages) = plain(readings([1.0, 2.0, 3.0]));
    assert_eq!(
        table.as_struct().unwrap().field_names(),
        ["time", "note", "site", "pressure"]
    );
    assert_eq!(
        *table.field("note").unwrap(),
        texts(&["cold", "", "温かい"])
    );
    assert_eq!(
        *table.field("site").unwrap(),
        texts(&["inlet", "outlet", "inlet"])
    );
    assert_eq!(*table.field("pressure").unwrap(), column(&[1.0, 2.0, 3.0]));
    // 2023-11-14 22:13:20
    let times = table.field("time").unwrap().as_slice::<f64>().unwrap();
    assert!((times[0] - (739_204.0 + 80_000.0 / 86_400.0)).abs() < 1e-9 && times[2].is_nan());
    assert_eq!(
        messages,
        "warning: b.mat: x: its plain form leaves out units\n"
    );
}

#[test]
fn row_labels_come_first_and_names_become_identifiers() -> Result<()> {
    let one_row = || Table::new([Column::new("flow (l/s)", StringArray::from("low"))]);
    let (named, messages) = plain(one_row()?.with_row_names(["a"])?);
    assert_eq!(
        named,
        fields([("Row", texts(&["a"])), ("flow__l_s_", texts(&["low"]))])
    );
    assert!(messages.contains("spelling"));
    let timed = Timetable::new(DurationArray::new(&[1, 1], vec![1500.0])?, one_row()?)?;
    assert_eq!(*plain(timed).0.field("Time")?, 1.5.into());
    Ok(())
}

#[test]
fn other_objects_become_what_they_show() -> Result<()> {
    let sensor = |gain: f64| {
        Object::new(
            "lab.Sensor",
            [
                ("gain", Value::from(gain)),
                ("unit", StringArray::from("V").into()),
            ],
        )
    };
    let record = |gain: f64| fields([("gain", gain.into()), ("unit", "V".into())]);
    let pair = ObjectArray::new("lab.Sensor", &[2, 1], [sensor(1.0), sensor(2.0)])?;
    let map = fields([
        ("keys", texts(&["a"])),
        ("values", CellArray::from_iter([4.0]).into()),
    ]);
    for (value, expected) in [
        (Value::from(sensor(1.0)), record(1.0)),
        (pair.into(), records(vec![record(1.0), record(2.0)])),
        (
            EnumerationArray::new("Day", &[2, 1], ["Mon", "Sun"])?.into(),
            texts(&["Mon", "Sun"]),
        ),
        (Map::new([("a", 4.0)])?.into(), map),
        (fixed(vec![3i16].into(), 16.0, -1.0, &[]), 1.5.into()),
    ] {
        assert_eq!(plain(value), (expected, String::new()));
    }
    let series = plain(series(&[0.0, 0.5], column(&[7.0, 8.0]))).0;
    assert_eq!(
        [series.field("Time")?, series.field("Data")?],
        [&column(&[0.0, 0.5]), &column(&[7.0, 8.0])]
    );
    Ok(())
}

#[test]
fn a_zoned_time_becomes_its_wall_clock() -> Result<()> {
    let (datenum, messages) =
        plain(DateTimeArray::new(&[1, 1], vec![0.0])?.with_time_zone("+06:00"));
    assert_eq!(datenum, 719_529.25.into());
    assert!(messages.contains("time zones"));
    Ok(())
}

#[test]
fn a_cycle_is_cut_and_endless_copies_are_refused() {
    let (node, messages) = plain(ring(2, 5.0));
    let last = fields([("value", 5.0.into()), ("next", Value::default())]);
    assert_eq!(node, fields([("value", 0.0.into()), ("next", last)]));
    assert!(messages.contains("enclosing object"));

    let twice =
        |inner: Value, _| Object::new("lab.Fork", [("a", inner.clone()), ("b", inner)]).into();
    let folder = Folder::with([("x", (0..60).fold(Value::from(vec![0.5; 1 << 20]), twice))]);
    assert!(
        folder
            .messages("convert --plain a.mat b.mat", 1)
            .contains("so often")
    );
    let folder = Folder::with([("x", ring(2000, 0.0))]);
    assert!(
        folder
            .messages("convert --plain a.mat b.mat", 1)
            .contains("256")
    );
}

#[test]
fn streamed_samples_come_along() {
    let folder = Folder::with_bytes(&streamed_log());
    folder.run("convert a.mat whole.mat");
    folder.run("convert --plain whole.mat b.mat");
    folder.run("convert --plain a.mat c.mat --format 7.3");
    assert_eq!(folder.output("diff b.mat c.mat"), "");
    assert!(folder.output("show --all c.mat").contains("Data"));
}
