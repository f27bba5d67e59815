//! Examples of the values that live in the subsystem.

use anyhow::Result;
use mat_runtime::views::{
    CalendarDuration, CalendarDurationArray, Categorical, Column, DateTimeArray, Dictionary,
    DurationArray, Map, StringArray, Table, TimeSeries, Timetable,
};
use mat_runtime::{DenseArray, EnumerationArray, Object, ObjectGraph, Value};

use crate::example::Example;

/// 2024-03-31 12:00 UTC, in milliseconds from 1970.
const NOON: f64 = 1_711_886_400_000.0;

pub fn datetime() -> Result<Example> {
    let value = DateTimeArray::new(&[1, 2], vec![NOON, f64::NAN])?.with_time_zone("UTC");
    let statement = "x = [datetime(2024, 3, 31, 12, 0, 0), NaT];\nx.TimeZone = 'UTC';";
    Ok(Example::new("`datetime`", statement, value)
        .note("`data` holds 1,711,886,400,000 milliseconds from 1970, then NaN for `NaT`."))
}

pub fn enumeration() -> Result<Example> {
    let value = EnumerationArray::new("Day", &[1, 3], ["Mon", "Tue", "Mon"])?;
    let statement = "x = [Day.Mon, Day.Tue, Day.Mon];";
    Ok(Example::new("An enumeration", statement, value))
}

fn own_class() -> Example {
    let value = Object::new("lab.Sensor", [("gain", 1.5)]);
    Example::new(
        "An object of your own class",
        "x = lab.Sensor;\nx.gain = 1.5;",
        value,
    )
    .note(
        "Start here. The variable holds only a reference to object 1. That object has class 1 and \
         property block 1. The block's one property has the value 0, which stands for the third \
         cell.",
    )
}

fn cycle() -> Result<Example> {
    let mut graph = ObjectGraph::new();
    let (first, second) = (graph.add("Node"), graph.add("Node"));
    graph.set(&first, "next", second.clone())?;
    graph.set(&second, "next", first.clone())?;
    graph.finish()?;
    let statements = "% Node is a handle class.\nx = Node;\nx.next = Node;\nx.next.next = x;";
    Ok(Example::new("Handles in a cycle", statements, first)
        .note("Inside the subsystem a reference is a bare `uint32` column, with no opaque matrix."))
}

/// Each example, after the name of its page.
pub fn all() -> Result<Vec<(&'static str, Example)>> {
    let strings = StringArray::new(&[1, 3], [Some("north"), None, Some("né")])?;
    let seconds = |dims: &[usize]| DurationArray::new(dims, vec![1500.0, 60_000.0]);
    let term = CalendarDurationArray::new(&[1, 1], [CalendarDuration::new(14.0, 3.0, 0.0)])?;
    let soils = Categorical::new(&[1, 3], ["clay", "sand"], [Some(1), None, Some(0)])?;
    let depths = Table::new([Column::from_vec("depth", vec![2.5, 4.0])])?;
    let timetable = Timetable::new(seconds(&[2, 1])?.with_format("s"), depths.clone())?;
    let map = Map::new([("height", 3.5), ("width", 4.5)])?;
    let dictionary = Dictionary::new([1.5, 2.5], [10.5, 20.5])?;
    let samples = Value::from(DenseArray::new(&[3, 1], vec![1.5, 2.5, 3.5])?);
    let series = TimeSeries::new(vec![0.0, 0.5, 2.0], &samples)?.with_name("speed");
    Ok(vec![
        ("object", own_class()),
        ("handles", cycle()?),
        (
            "enumeration",
            enumeration()?.note("The opaque matrix holds a struct instead of a reference."),
        ),
        (
            "string",
            Example::new("`string`", "x = [\"north\", missing, \"né\"];", strings)
                .note("The object has a saved form, so its block is in region 2."),
        ),
        ("datetime", datetime()?),
        (
            "duration",
            Example::new(
                "`duration`",
                "x = seconds([1.5 60]);",
                seconds(&[1, 2])?.with_format("s"),
            ),
        ),
        (
            "calendar_duration",
            Example::new("`calendarDuration`", "x = calendarDuration(1, 2, 3);", term),
        ),
        (
            "categorical",
            Example::new(
                "`categorical`",
                "x = categorical({'sand', '', 'clay'});",
                soils,
            ),
        ),
        (
            "table",
            Example::new("`table`", "depth = [2.5; 4];\nx = table(depth);", depths),
        ),
        (
            "timetable",
            Example::new(
                "`timetable`",
                "depth = [2.5; 4];\nx = timetable(seconds([1.5; 60]), depth);",
                timetable,
            ),
        ),
        (
            "map",
            Example::new(
                "`containers.Map`",
                "x = containers.Map({'height', 'width'}, [3.5 4.5]);",
                map,
            ),
        ),
        (
            "dictionary",
            Example::new(
                "`dictionary`",
                "x = dictionary([1.5 2.5], [10.5 20.5]);",
                dictionary,
            ),
        ),
        (
            "timeseries",
            Example::new(
                "`timeseries`",
                "x = timeseries([1.5; 2.5; 3.5], [0 0.5 2], 'Name', 'speed');",
                series,
            ),
        ),
    ])
}
