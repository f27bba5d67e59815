//! `mat dump`: everything in a file as one JSON document.

use std::path::PathBuf;

use super::{Outcome, Screen, Settings};
use crate::export;

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  mat dump run.mat | jq \".variables[].name\"")]
pub(super) struct Args {
    /// The MAT-file, or - for standard input
    file: PathBuf,
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let file = settings.open(&args.file)?;
    export::dump(&file, &mut *screen)?;
    screen.warn_of(&args.file, &file.warnings());
    Ok(())
}
