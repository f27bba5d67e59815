//! Writes one of each view, for other programs to read: `write-views FOLDER`.

use mat_runtime::views::{
    CalendarDuration, CalendarDurationArray, Categorical, Column, DateTimeArray, Dictionary,
    DurationArray, Map, StringArray, Table, Timetable,
};
use mat_runtime::{DenseArray, Format, Result, Value, Workspace, WriteOptions};

/// 2024-03-31T00:30:00Z, half an hour before Europe's clocks went forward.
const START: i128 = 1_711_845_000_000_000_000;

fn main() -> Result<()> {
    let folder = std::path::PathBuf::from(std::env::args_os().nth(1).expect("a folder"));
    let formats = [("6", Format::V6), ("7", Format::V7), ("7.3", Format::V73)];
    formats.into_iter().try_for_each(|(name, format)| {
        let path = folder.join(format!("{name}.mat"));
        mat_runtime::save_with(path, &variables()?, &WriteOptions::new(format))
    })
}

fn variables() -> Result<Workspace> {
    let strings = StringArray::new(&[3, 1], [Some("naïve 😀"), None, Some("")])?;
    let nanos = [Some(START), None, Some(START + 3_600_000_000_123)];
    let times = DateTimeArray::from_unix_nanos(&[3, 1], nanos)?;
    let laps = DurationArray::new(&[3, 1], vec![1500.0, -0.25, f64::NAN])?.with_format("s");
    let sizes = Categorical::new(
        &[3, 1],
        ["small", "medium", "large"],
        [Some(2), None, Some(0)],
    )?
    .with_ordinal(true);
    let table = Table::new([
        Column::from_vec("depth (m)", vec![0.1, f64::NAN, -1e300]).with_unit("m"),
        Column::from_vec("id", vec![1, u64::MAX, 3]).with_description("serial number"),
        Column::from_vec("ok", vec![true, false, true]),
        Column::new("note", strings.clone()),
        Column::new("time", times.clone().with_time_zone("Europe/Oslo")),
        Column::new("lap", laps.clone()),
        Column::new("size", sizes.clone()),
        Column::new("xy", DenseArray::new(&[3, 2], vec![1i16, 2, 3, 4, 5, 6])?),
    ])?;
    let volts = Table::new([Column::from_vec("volts", vec![0.5, 1.5, 2.5])])?;
    let zero = DurationArray::new(&[1, 1], vec![0.0])?.with_format("s");
    let term = CalendarDuration::new(14.0, 3.0, 500.0);
    Ok(Workspace::from_iter::<[(&str, Value); 11]>([
        (
            "table",
            table
                .with_row_names(["a", "b", "c"])?
                .with_description("Dives")
                .into(),
        ),
        (
            "listed",
            Timetable::new(times.clone(), volts.clone())?.into(),
        ),
        (
            "regular",
            Timetable::from_sample_rate(zero, 250.0, volts)?.into(),
        ),
        ("strings", strings.into()),
        ("times", times.into()),
        ("laps", laps.into()),
        ("sizes", sizes.into()),
        ("term", CalendarDurationArray::new(&[1, 1], [term])?.into()),
        (
            "by_name",
            Map::new([("width", 4.0), ("height", 3.0)])?.into(),
        ),
        (
            "by_number",
            Map::new([(7.0, "seven"), (-1.5, "less")])?.into(),
        ),
        (
            "wheels",
            Dictionary::new(StringArray::from_iter(["car", "bike"]), [4.0, 2.0])?.into(),
        ),
    ]))
}
