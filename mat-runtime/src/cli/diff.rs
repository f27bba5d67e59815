//! `mat diff`: where two files differ, whatever their versions.

use std::io::Write;
use std::path::PathBuf;

use super::screen::NAME;
use super::settings::is_standard_stream;
use super::{Failure, Outcome, Screen, Settings};
use crate::inspect::{self, Tolerance};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mat diff before.mat after.mat
  mat diff before.mat after.mat results.energy --rel-tol 1e-9

Numbers a and b are the same if |a - b| <= abs-tol + rel-tol * max(|a|, |b|). NaN equals NaN.
The exit code is 1 if there are differences.")]
pub(super) struct Args {
    /// The first MAT-file, or - for standard input
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The second MAT-file
    #[arg(value_name = "B")]
    second: PathBuf,
    /// The variables, or parts of them, to compare [default: every variable]
    #[arg(value_name = "PATH")]
    paths: Vec<String>,
    /// The difference to ignore; in seconds for dates and durations
    #[arg(long, value_name = "NUMBER", default_value = "0", value_parser = tolerance)]
    abs_tol: f64,
    /// The difference to ignore, as a fraction of the larger number
    #[arg(long, value_name = "NUMBER", default_value = "0", value_parser = tolerance)]
    rel_tol: f64,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    (text.parse().ok())
        .filter(|number| Tolerance::new(*number, 0.0).is_ok())
        .ok_or("expected a number that is not negative, such as 1e-9")
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    if is_standard_stream(&args.first) && is_standard_stream(&args.second) {
        return Err(Failure::usage("only one file can be standard input"));
    }
    let (first, second) = (settings.open(&args.first)?, settings.open(&args.second)?);
    let paths = Vec::from_iter(args.paths.iter().map(String::as_str));
    let tolerance = Tolerance::new(args.abs_tol, args.rel_tol)?;
    let compared = inspect::diff([&first, &second], &paths, tolerance, |found| {
        screen.fail();
        match found {
            Ok(difference) => {
                let path = screen.paint(NAME, difference.path());
                writeln!(screen, "{path}: {}", difference.description())?;
            }
            Err(error) => screen.error(&error),
        }
        Ok(())
    });
    compared.map_err(Failure::from_arguments)?;
    screen.warn_of(&args.first, &first.warnings());
    screen.warn_of(&args.second, &second.warnings());
    Ok(())
}
