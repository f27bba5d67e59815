//! `mat set` and `mat rm`: changing parts of a file.

use std::path::{Path, PathBuf};

use super::literal::{self, Literal};
use super::settings::is_standard_stream;
use super::{Failure, Outcome, Screen, Settings};
use crate::{Editor, WriteOptions};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mat set run.mat config.rate=2000 \"config.title='Pump 2'\" \"gains=[1 2; 3 4]\"
  mat set run.mat \"readings.pressure(2)=240\" \"count=int32(7)\"

A value is written as in MATLAB. It takes the class of the one that it replaces, if it fits.")]
pub(super) struct SetArgs {
    /// The MAT-file to change
    file: PathBuf,
    /// The assignments, which are made in order
    #[arg(value_name = "PATH=VALUE", required = true)]
    assignments: Vec<String>,
}

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  mat rm run.mat scratch config.debug \"runs(2)\"")]
pub(super) struct RemoveArgs {
    /// The MAT-file to change
    file: PathBuf,
    /// The variables, fields, columns, keys or elements, which are removed in order
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<String>,
}

pub(super) fn set(args: &SetArgs, settings: &Settings, screen: &mut Screen) -> Outcome {
    let assignments = args.assignments.iter().map(|text| assignment(text));
    let assignments = assignments
        .collect::<Result<Vec<_>, _>>()
        .map_err(Failure::Usage)?;
    edit(&args.file, settings, screen, |editor| {
        (assignments.into_iter()).try_for_each(|(path, literal)| match literal.has_class {
            true => editor.replace(path, literal.value),
            false => editor.set(path, literal.value),
        })
    })
}

pub(super) fn remove(args: &RemoveArgs, settings: &Settings, screen: &mut Screen) -> Outcome {
    edit(&args.file, settings, screen, |editor| {
        args.paths.iter().try_for_each(|path| editor.remove(path))
    })
}

fn assignment(text: &str) -> Result<(&str, Literal), String> {
    // A path may have an = in a quoted name, which is always in parentheses.
    let is_outside =
        |at: &usize| text[..*at].matches('(').count() <= text[..*at].matches(')').count();
    let mut signs = text.match_indices('=').map(|(at, _)| at);
    let at = signs.clone().find(is_outside).or(signs.next());
    let at = at.ok_or_else(|| {
        format!("expected PATH=VALUE, found {text:?}; put quotes around one that has blanks")
    })?;
    let path = text[..at].trim();
    let value = literal::parse(&text[at + 1..])
        .map_err(|error| format!("{}: {error}", path.escape_debug()))?;
    Ok((path, value))
}

fn edit(
    path: &Path,
    settings: &Settings,
    screen: &mut Screen,
    change: impl FnOnce(&mut Editor) -> crate::Result<()>,
) -> Outcome {
    if is_standard_stream(path) {
        return Err(Failure::usage(
            "standard input cannot be changed; name a file",
        ));
    }
    let writing = WriteOptions::default()
        .limits(settings.limits())
        .threads(settings.threads());
    let mut editor = Editor::open_with(path, &settings.read_options(path)?, &writing)?;
    change(&mut editor).map_err(Failure::from_arguments)?;
    screen.warn_of(path, &editor.original().warnings());
    screen.warn_of(path, editor.finish()?.as_slice());
    Ok(())
}
