//! `mat check`: what is wrong or odd in files.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::screen::{BAD, GOOD, ODD, counted, file_name, is_closed_pipe};
use super::{Outcome, Screen, Settings};
use crate::error::Error;
use crate::read::Report;

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  mat check --strict results/*.mat

An error makes a value wrong or unreadable. A warning is an oddity, or a guess that
reading makes.")]
pub(super) struct Args {
    /// The MAT-files, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Count warnings as errors
    #[arg(long)]
    strict: bool,
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    for path in &args.files {
        let report = match settings.open(path) {
            Ok(file) => file.check(),
            Err(error) => unopened(error),
        };
        // The exit code speaks for every file, so a closed pipe ends only a check that has failed.
        match print(screen, path, &report, args.strict) {
            Err(error) if is_closed_pipe(&error) && !screen.has_failed() => {}
            printed => printed?,
        }
    }
    Ok(())
}

/// The report on a file that cannot be opened.
pub(super) fn unopened(error: Error) -> Report {
    Report {
        errors: vec![error],
        warnings: Vec::new(),
    }
}

fn print(screen: &mut Screen, path: &Path, report: &Report, strict: bool) -> io::Result<()> {
    let (name, palette) = (file_name(path), screen.palette);
    let (mut errors, mut warnings) = (report.errors().len(), report.warnings().len());
    if strict {
        errors += std::mem::take(&mut warnings);
    }
    if errors > 0 {
        screen.fail();
    }
    let error_label = palette.paint(BAD, "error:");
    for error in report.errors() {
        writeln!(screen, "{error_label} {}", error.clone().in_file(path))?;
    }
    let warning_label = palette.paint(ODD, "warning:");
    let label = if strict { &error_label } else { &warning_label };
    for warning in report.warnings() {
        writeln!(screen, "{label} {name}: {warning}")?;
    }
    let verdict = match errors {
        0 => palette.paint(GOOD, "ok".to_owned()),
        _ => palette.paint(BAD, counted(errors, "error")),
    };
    match warnings {
        0 => writeln!(screen, "{name}: {verdict}"),
        _ => writeln!(
            screen,
            "{name}: {verdict}, {}",
            counted(warnings, "warning")
        ),
    }?;
    screen.flush()
}
