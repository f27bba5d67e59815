//! `mat check`: what is wrong or odd in files.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::remedy::{error_text, warning_text};
use super::screen::{BAD, GOOD, ODD, counted, file_name, is_closed_pipe};
use super::{Outcome, Screen, Settings, wildcards};
use crate::{Error, Warning};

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
    for path in &wildcards::expand(&args.files)? {
        let report = settings.open(path).map(|file| file.check());
        let findings = match &report {
            Ok(report) => (report.errors(), report.warnings()),
            Err(error) => (std::slice::from_ref(error), &[][..]),
        };
        // The exit code speaks for every file, so a closed pipe ends only a check that has failed.
        match print(screen, path, findings, args.strict) {
            Err(error) if is_closed_pipe(&error) && !screen.has_failed() => {}
            printed => printed?,
        }
    }
    Ok(())
}

fn print(
    screen: &mut Screen,
    path: &Path,
    (all_errors, all_warnings): (&[Error], &[Warning]),
    strict: bool,
) -> io::Result<()> {
    let name = file_name(path);
    let (mut errors, mut warnings) = (all_errors.len(), all_warnings.len());
    if strict {
        errors += std::mem::take(&mut warnings);
    }
    if errors > 0 {
        screen.fail();
    }
    let error_label = screen.paint(BAD, "error:");
    for error in all_errors {
        let text = error_text(&error.clone().in_file(path));
        writeln!(screen, "{error_label} {text}")?;
    }
    let warning_label = screen.paint(ODD, "warning:");
    let label = if strict { &error_label } else { &warning_label };
    for warning in all_warnings {
        writeln!(screen, "{label} {name}: {}", warning_text(warning))?;
    }
    let mut verdict = match errors {
        0 => screen.paint(GOOD, "ok"),
        _ => screen.paint(BAD, counted(errors, "error")),
    };
    if warnings > 0 {
        verdict += &format!(", {}", counted(warnings, "warning"));
    }
    writeln!(screen, "{name}: {verdict}")?;
    screen.flush()
}
