//! `mat diff`: where two files differ, whatever their versions.

mod meanings;
mod numbers;
mod text;
mod values;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use self::numbers::Tolerance;
use self::values::Comparison;
use super::screen::{file_name, variable_name};
use super::settings::is_standard_stream;
use super::{Failure, Outcome, Screen, Settings};
use crate::dense_source::PIECE;
use crate::error::{Error, ErrorKind, Result};
use crate::path::{self, Step};
use crate::read::MatFile;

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
        .filter(|number: &f64| number.is_finite() && *number >= 0.0)
        .ok_or("expected a number that is not negative, such as 1e-9")
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let paths: [&Path; 2] = [&args.first, &args.second];
    if paths.into_iter().all(is_standard_stream) {
        return Err(Failure::Usage(Error::invalid(
            "only one file can be standard input",
        )));
    }
    let files = [settings.open(paths[0])?, settings.open(paths[1])?];
    let wanted = wanted(args, &files)?;
    if args.paths.is_empty() {
        for file in &files {
            file.damage().for_each(|damage| screen.error(damage));
        }
    }
    let tolerance = Tolerance {
        absolute: args.abs_tol,
        relative: args.rel_tol,
    };
    let names = paths.map(file_name);
    for (name, steps) in wanted {
        let path = steps.iter().fold(variable_name(&name), |path, step| {
            path + &super::screen::printable(&step.to_string())
        });
        let mut comparison = Comparison::new(screen, tolerance, &names, path);
        match compare(&files, &name, &steps, &mut comparison) {
            Err(error) if error.kind() == ErrorKind::Io => return Err(error.into()),
            Err(error) => screen.error(error),
            Ok(()) => {}
        }
    }
    for (path, file) in paths.iter().zip(&files) {
        screen.warn_of(path, &file.warnings());
    }
    Ok(())
}

/// Each variable to compare, with the steps into it.
fn wanted(args: &Args, files: &[MatFile; 2]) -> Result<Vec<(String, Vec<Step>)>, Failure> {
    if !args.paths.is_empty() {
        let exists = |name: &str| files.iter().any(|file| file.find(name).is_ok());
        let parse = |path: &String| path::parse_from_variable(path, exists).map_err(Failure::Usage);
        return args.paths.iter().map(parse).collect();
    }
    let all = || files.iter().flat_map(MatFile::variables);
    // These have been reported already.
    let damaged = all().filter(|info| info.damage().is_some());
    let mut seen: HashSet<&str> = damaged.map(|info| info.name()).collect();
    let distinct = all().filter(|info| seen.insert(info.name()));
    Ok(distinct
        .map(|info| (info.name().to_owned(), Vec::new()))
        .collect())
}

fn compare(
    files: &[MatFile; 2],
    name: &str,
    steps: &[Step],
    comparison: &mut Comparison<'_>,
) -> Result<()> {
    let [a, b] = files;
    let (in_a, in_b) = match (a.find(name), b.find(name)) {
        (Ok(in_a), Ok(in_b)) => (in_a, in_b),
        (Err(error), Err(_)) => return Err(error),
        (in_a, _) => return comparison.only_in(usize::from(in_a.is_err())),
    };
    let (left, right) = (&a.variables()[in_a], &b.variables()[in_b]);
    if left.is_global() != right.is_global() {
        let scope = |global| if global { "global" } else { "not global" };
        comparison.contrast(scope(left.is_global()), scope(right.is_global()))?;
    }
    if steps.is_empty()
        && left.dims.count() > PIECE
        && let Some(mut left) = a.dense_source(in_a)?
        && let Some(mut right) = b.dense_source(in_b)?
    {
        return comparison.dense(&mut left, &mut right);
    }
    let missing = |error: &Error| error.kind() == ErrorKind::NotFound;
    match (a.read_at(in_a, steps), b.read_at(in_b, steps)) {
        (Ok(left), Ok(right)) => comparison.run(left, right),
        (Ok(_), Err(error)) if missing(&error) => comparison.only_in(0),
        (Err(error), Ok(_)) if missing(&error) => comparison.only_in(1),
        (Err(error), _) | (_, Err(error)) => Err(error),
    }
}
