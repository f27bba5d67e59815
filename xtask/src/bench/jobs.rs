//! The jobs of `jobs.py`, which times our Python package and its peers in one process.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::library::build_package;
use super::workload::Workload;
use super::{Args, make_inputs, output_of};

/// The tables of slices, and of loops over ten times as many things.
pub fn slices_and_growth(args: &Args, sources: &Path) -> Result<String> {
    let sliced = Workload::ALL
        .into_iter()
        .filter(|workload| workload.name.starts_with("signal"));
    let inputs = make_inputs(args, &Vec::from_iter(sliced), sources)?;
    build_package(sources, &args.python)?;
    let run = |job| output_of(script(args, sources).arg(job).arg(&inputs));
    Ok(run("slices")? + &run("growth")?)
}

/// The table of loading each of `files` once.
pub fn files(args: &Args, sources: &Path, files: &[PathBuf]) -> Result<String> {
    build_package(sources, &args.python)?;
    output_of(
        script(args, sources)
            .args(["files", &args.rounds.to_string()])
            .args(files),
    )
}

fn script(args: &Args, sources: &Path) -> Command {
    let mut python = Command::new(&args.python);
    python.env("PYTHONPATH", sources.join("target/python"));
    python.arg(sources.join("jobs.py"));
    python
}
