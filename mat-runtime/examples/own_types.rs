//! Fills your own structs from the bundled file. Variables and fields left out are skipped.
//!
//! `cargo run --example own_types --features serde`

use serde::Deserialize;

#[derive(Deserialize)]
struct Experiment {
    runs: Vec<Run>,
    readings: Vec<Reading>,
}

/// An element of a struct array.
#[derive(Deserialize)]
struct Run {
    name: String,
    rpm: u32,
    peaks: Vec<f64>,
}

/// A row of a table.
#[derive(Deserialize)]
struct Reading {
    time: String,
    note: Option<String>,
}

fn main() -> mat_runtime::Result<()> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/experiment.mat");
    let experiment: Experiment = mat_runtime::serde::from_workspace(&mat_runtime::load(path)?)?;
    for Run { name, rpm, peaks } in experiment.runs {
        println!("{name} at {rpm} rpm: {peaks:?}");
    }
    for Reading { time, note } in experiment.readings {
        println!("{time} {}", note.unwrap_or_default());
    }
    Ok(())
}
