//! Builds values by hand and saves them. This made the bundled `experiment.mat`.
//!
//! `cargo run --example write_experiment -- OUT.mat`

use std::f64::consts::TAU;

use mat_runtime::views::{Categorical, Column, DateTimeArray, StringArray, Table};
use mat_runtime::{DenseArray, Result, StructArray, Value, Workspace};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("name the file to write")?;
    let mut variables = Workspace::new();
    variables.insert("config", config()?);
    variables.insert("samples", samples()?);
    variables.insert("runs", runs()?);
    variables.insert("readings", readings()?);
    Ok(mat_runtime::save(path, &variables)?)
}

fn config() -> Result<StructArray> {
    let sensors = [("strain", 2.0), ("pressure", 12.5), ("temperature", 0.5)];
    let values = sensors
        .iter()
        .flat_map(|&(name, gain)| [name.into(), gain.into()]);
    let sensors = StructArray::new(&[1, 3], ["name", "gain"], values.collect())?;
    Ok(StructArray::from_iter([
        ("title", Value::from("Pump vibration")),
        ("rate", 1000.0.into()),
        ("sensors", sensors.into()),
    ]))
}

/// A fading wave for each sensor, column after column.
fn samples() -> Result<DenseArray> {
    let wave = |cycles: f64| {
        (0..200).map(move |row| {
            let time = f64::from(row) / 200.0;
            ((TAU * cycles * time).cos() * (1.0 - time) * 1000.0).round() / 1000.0
        })
    };
    DenseArray::new(
        &[200, 3],
        [2.0, 3.0, 5.0].into_iter().flat_map(wave).collect(),
    )
}

fn runs() -> Result<StructArray> {
    let runs = [
        ("idle", 600.0, vec![0.11, 0.12], true),
        ("cruise", 1500.0, vec![0.42, 0.45, 0.41], true),
        ("overload", 2900.0, vec![1.8], false),
    ];
    let values = runs.into_iter().flat_map(|(name, rpm, peaks, passed)| {
        [name.into(), rpm.into(), peaks.into(), passed.into()]
    });
    StructArray::new(
        &[1, 3],
        ["name", "rpm", "peaks", "passed"],
        values.collect(),
    )
}

fn readings() -> Result<Table<'static>> {
    const START_MILLIS: f64 = 1_709_283_600_000.0; // 2024-03-01 09:00
    let millis = [0.0, 15.0, 30.0, 45.0].map(|minutes| START_MILLIS + minutes * 60e3);
    let sites = ["inlet", "outlet", "inlet", "outlet"];
    let notes = [Some("cold start"), None, Some("steady"), Some("seal warm")];
    Table::new([
        Column::new("time", DateTimeArray::new(&[4, 1], millis.into())?),
        Column::new("site", Categorical::from_names(&[4, 1], sites)?),
        Column::from_vec("pressure", vec![101.3, 240.5, 99.8, 251.25]).with_unit("kPa"),
        Column::new("note", StringArray::new(&[4, 1], notes)?),
    ])
}
