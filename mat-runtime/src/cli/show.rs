//! `mat show`: values as a readable tree.

use std::path::PathBuf;

use super::remedy::error_text;
use super::screen::report_error;
use super::{Failure, Outcome, Screen, Settings};
use crate::inspect;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mat show run.mat
  mat show run.mat \"config.sensors(2)\" --all
  mat show run.mat \"samples(1:5, end-2:end)\"")]
pub(super) struct Args {
    /// The MAT-file, or - for standard input
    file: PathBuf,
    /// A variable or a part of one, in MATLAB's notation [default: every variable]
    path: Option<String>,
    /// Show everything, with every digit, instead of a screenful
    #[arg(short, long)]
    all: bool,
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let file = settings.open(&args.file)?;
    let (options, mut has_failed) = (screen.text_options().all(args.all), false);
    let path = args.path.as_deref();
    let shown = inspect::show(&file, path, &options, &mut *screen, |error| {
        has_failed = true;
        report_error(error_text(&error));
    });
    if has_failed {
        screen.fail();
    }
    let was_cut = shown.map_err(Failure::from_arguments)?;
    screen.warn_of(&args.file, &file.warnings());
    if args.path.is_none() {
        file.damage().for_each(|damage| screen.error(damage));
    }
    if was_cut {
        screen.note("cut to fit; add a path to see one part, or --all");
    }
    super::signals::suggest(&file, &args.file, screen);
    Ok(())
}
