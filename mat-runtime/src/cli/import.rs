//! `mat import`: a MAT-file made of other files.

use std::path::PathBuf;

use super::convert::version;
use super::{Outcome, Screen, Settings};
use crate::export::{Import, Input};
use crate::{Format, WriteOptions, Writer};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The files to read
    #[arg(value_name = "FILE", required = true)]
    inputs: Vec<PathBuf>,
    /// The MAT-file to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The version to write
    #[arg(long, value_name = "VERSION", default_value = "7", value_parser = version())]
    format: Format,
    /// Replace OUT if it exists, once the new file is complete
    #[arg(short, long)]
    force: bool,
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let options = WriteOptions::new(args.format)
        .overwrite(args.force)
        .limits(settings.limits())
        .threads(settings.threads());
    let mut import = Import::new(Writer::create(&args.output, &options)?);
    for path in &args.inputs {
        let warnings = import.add(Input::file(path, &settings.read_options(path)?))?;
        screen.warn_of(path, &warnings);
    }
    Ok(import.finish()?)
}
