//! `mat ls`: the variables of files, from their headers.

use std::io::Write;
use std::path::PathBuf;

use super::screen::{NAME, file_name};
use super::{Outcome, Screen, Settings, wildcards};
use crate::{Class, Error, MatFile, Result, Value, export, inspect};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mat ls run.mat
  mat ls --json results/*.mat")]
pub(super) struct Args {
    /// The MAT-files, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print a JSON list with an entry for each file
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let (files, mut faults) = (wildcards::expand(&args.files)?, Vec::new());
    if args.json {
        let listed = print_json(&files, settings, screen, &mut faults);
        faults.iter().for_each(|fault| screen.error(fault));
        return Ok(listed?);
    }
    for (index, path) in files.iter().enumerate() {
        match settings.open(path) {
            Ok(file) => {
                if files.len() > 1 {
                    let name = screen.paint(NAME, file_name(path));
                    let gap = if index > 0 { "\n" } else { "" };
                    writeln!(screen, "{gap}{name} (version {})", file.version())?;
                }
                faults = inspect::list(&file, &screen.text_options(), &mut *screen)?;
                screen.warn_of(path, &file.warnings());
                super::signals::suggest(&file, path, screen);
            }
            Err(error) => faults.push(error),
        }
        faults.drain(..).for_each(|fault| screen.error(&fault));
    }
    Ok(())
}

fn print_json(
    files: &[PathBuf],
    settings: &Settings,
    out: &mut Screen,
    faults: &mut Vec<Error>,
) -> Result<()> {
    for (index, path) in files.iter().enumerate() {
        let (earlier, start) = (faults.len(), if index == 0 { '[' } else { ',' });
        let name = json(&*path.to_string_lossy())?;
        write!(out, "{start}\n{{\"file\":{name}")?;
        match settings.open(path) {
            Ok(file) => print_variables(out, &file, faults)?,
            Err(error) => {
                faults.push(error);
                out.write_all(b",\"version\":null,\"variables\":[],\"undecoded\":[]")?;
            }
        }
        let errors = Vec::from_iter(faults[earlier..].iter().map(super::remedy::error_text));
        write!(out, ",\"errors\":{}}}", json(errors)?)?;
    }
    Ok(writeln!(out, "]")?)
}

fn print_variables(out: &mut Screen, file: &MatFile, faults: &mut Vec<Error>) -> Result<()> {
    faults.extend(file.damage().cloned());
    write!(out, ",\"version\":\"{}\",\"variables\":[", file.version())?;
    for (index, info) in file.variables().iter().enumerate() {
        let dims = info.damage().is_none().then(|| file.true_dims(index));
        let dims = dims.and_then(|dims| dims.map_err(|error| faults.push(error)).ok());
        let (name, class) = (json(info.name())?, json(info.class_name())?);
        let comma = if index > 0 { "," } else { "" };
        write!(out, "{comma}\n {{\"name\":{name},\"class\":{class}")?;
        let stored = info.stored_size().filter(|_| info.class() != Class::Object);
        let others: [(&str, serde_json::Value); 6] = [
            ("dims", dims.as_deref().unwrap_or(info.dims()).into()),
            ("global", info.is_global().into()),
            ("sparse", info.is_sparse().into()),
            ("complex", info.is_complex().into()),
            ("stored_bytes", stored.into()),
            ("damaged", dims.is_none().into()),
        ];
        (others.iter()).try_for_each(|(key, value)| write!(out, ",\"{key}\":{value}"))?;
        out.write_all(b"}")?;
    }
    let undecoded = json(file.undecoded().to_vec())?;
    Ok(write!(out, "],\n \"undecoded\":{undecoded}")?)
}

/// Unlike `serde_json`, this escapes every character that could control a terminal.
fn json(text: impl Into<Value>) -> Result<String> {
    export::to_json(&text.into())
}
