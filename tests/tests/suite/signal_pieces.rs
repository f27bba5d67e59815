//! Signals that are read a piece at a time give what they give from memory.

use mat_runtime::signals::Signals;
use mat_runtime::{CharArray, Format, MatFile, Value, Workspace, WriteOptions};
use mat_tests::encode;
use mat_tests::logs::{array, double_bytes, leaf, modelica, streamed};

use crate::cli_support::Folder;

/// Each signal has a size of sample, and is at the listed `times` or else at regular ones.
fn log(times: &[f64], signals: &[(&str, &[u32], bool)]) -> Folder {
    let (mut elements, mut records) = (Vec::new(), vec![(8, double_bytes(times))]);
    for (name, size, is_listed) in signals {
        let width = size.iter().product::<u32>() as usize;
        let numbers = (0..width * times.len()).map(|index| (index % 30_011) as i16);
        let x = match is_listed {
            true => Value::from(0.0),
            false => [0.0, 2.0, times.len() as f64].into(),
        };
        elements.push((*name, leaf((records.len() as f64).into(), x, "int16", size)));
        records.push((
            2 * width as u64,
            numbers.flat_map(i16::to_le_bytes).collect(),
        ));
    }
    Folder::with_bytes(&streamed(elements, &records))
}

/// `held.mat` has the signals of `a.mat` as time series.
fn assert_exports_agree(folder: &Folder, arguments: &str, extension: &str) {
    let [streamed, held] = ["a", "held"].map(|name| {
        let output = format!("{name}_out.{extension}");
        let messages =
            folder.messages(&format!("signals {name}.mat {arguments} -f -o {output}"), 0);
        (messages, output)
    });
    assert_eq!(streamed.0, held.0);
    let text = |name: &str| String::from_utf8(folder.bytes(name)).unwrap();
    assert!(
        match extension {
            "mat" => folder.load(&streamed.1) == folder.load(&held.1),
            "json" => text(&streamed.1).replace("\"stream\"", "\"timeseries\"") == text(&held.1),
            _ => folder.bytes(&streamed.1) == folder.bytes(&held.1),
        },
        "{arguments} as {extension}"
    );
}

#[test]
fn streamed_signals_of_any_shape_export_as_time_series_do() {
    let times = Vec::from_iter((0..70_000).map(|index| f64::from(index / 2 * 3)));
    let signals: [(_, &[u32], _); 4] = [
        ("one", &[1], true),
        ("few", &[2], false),
        ("many", &[5], true),
        ("grid", &[2, 3], false),
    ];
    let folder = log(&times, &signals);
    folder.output("convert a.mat held.mat --format 6");
    for extension in ["csv", "npz", "json", "mat"] {
        assert_exports_agree(&folder, "", extension);
    }
    assert_exports_agree(&folder, "one few", "parquet");
    assert_exports_agree(&folder, "many --long", "csv");
}

#[test]
fn streamed_times_are_compared_and_seen_to_fall() {
    let signals: [(_, &[u32], _); 2] = [("listed", &[1], true), ("regular", &[1], false)];
    let mut times = Vec::from_iter((0..70_000).map(|index| f64::from(2 * index)));
    let first_line = |times: &[f64]| {
        let folder = log(times, &signals);
        folder.messages("signals a.mat -o a_out.csv", 0);
        let text = String::from_utf8(folder.bytes("a_out.csv")).unwrap();
        (
            text.lines().next().unwrap().to_owned(),
            text.lines().count() - 1,
        )
    };
    let wide = "time,logs.listed,logs.regular".to_owned();
    assert_eq!(first_line(&times), (wide.clone(), 70_000));
    times[66_000] += 1.0;
    assert_eq!(first_line(&times), (wide, 70_001));
    // This is where one piece ends and the next starts.
    times[65_536] = times[65_535] - 1.0;
    assert_eq!(first_line(&times), ("signal,time,y".to_owned(), 140_000));
}

#[test]
fn a_long_streamed_signal_is_drawn_with_its_spike_and_the_page_does_not_load_it() {
    let count = 2_200_000;
    let mut numbers = vec![0.25; count];
    numbers[1_234_567] = 987.0;
    let elements = vec![(
        "level",
        leaf(0.0.into(), [0.0, 1.0, count as f64].into(), "double", &[1]),
    )];
    let folder = Folder::with_bytes(&streamed(elements, &[(8, double_bytes(&numbers))]));
    // The limit is too low for the samples.
    let plot = folder.output("plot a.mat level --max-bytes 5M");
    assert!(plot.contains("800"), "{plot}");
    folder.messages("export a.mat --max-bytes 5M -o a.html", 0);
    let page = String::from_utf8(folder.bytes("a.html")).unwrap();
    assert!(page.contains(">800<") && page.contains("2200000 streamed samples"));
}

#[test]
fn the_signals_of_a_wide_result_are_the_same_one_by_one() {
    const COLUMNS: usize = 5000;
    let texts = |rows: Vec<String>| {
        let units = rows
            .iter()
            .flat_map(|row| Vec::from_iter(format!("{row:8}").encode_utf16()));
        Value::from(CharArray::new(&[8, rows.len()], units.collect()).unwrap())
    };
    let places = (1..=COLUMNS as i32).flat_map(|column| [2 * i32::from(column > 1), column, 0, -1]);
    let numbers = Vec::from_iter((0..3 * COLUMNS).map(|index| index as f64));
    let result = Workspace::from_iter([
        ("Aclass", modelica(true).get("Aclass").unwrap().clone()),
        (
            "name",
            texts((0..COLUMNS).map(|column| format!("v{column}")).collect()),
        ),
        (
            "dataInfo",
            array(&[4, COLUMNS], &Vec::from_iter(places.map(f64::from))),
        ),
        ("data_2", array(&[COLUMNS, 3], &numbers)),
    ]);
    let bytes = encode(&result, &WriteOptions::new(Format::V4)).unwrap();
    let signals = Signals::new(MatFile::from_bytes(bytes).unwrap()).unwrap();
    for column in [4999, 1]
        .into_iter()
        .chain((1..COLUMNS).step_by(7))
        .chain([8, 4998])
    {
        let samples = signals.read(&format!("v{column}")).unwrap();
        assert_eq!(samples.x(), [0.0, 5000.0, 10_000.0]);
        let expected = [0, 1, 2].map(|row| numbers[row * COLUMNS + column]);
        assert_eq!(samples.y().real::<f64>().unwrap(), expected);
    }
}
