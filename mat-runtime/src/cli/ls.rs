//! `mat ls`: the variables of files, from their headers.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::grid::{self, Align, Column};
use super::screen::{BAD, CLASS, FAINT, NAME, PLAIN, file_name, printable, variable_name};
use super::{Outcome, Screen, Settings, json};
use crate::error::{ByteSize, Error, Result};
use crate::read::{MatFile, VariableInfo};
use crate::value::{Class, Size};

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
    let mut faults = Vec::new();
    if args.json {
        let listed = json::list(screen, &args.files, |screen, path| {
            let file = settings.open(path);
            faults.extend(file.as_ref().err().cloned());
            print_json(screen, path, &file, &mut faults)
        });
        let listed = listed.and_then(|()| writeln!(screen));
        faults.iter().for_each(|fault| screen.error(fault));
        return Ok(listed?);
    }
    for (index, path) in args.files.iter().enumerate() {
        match settings.open(path) {
            Ok(file) => {
                if args.files.len() > 1 {
                    let name = screen.palette.paint(NAME, file_name(path));
                    let gap = if index > 0 { "\n" } else { "" };
                    writeln!(screen, "{gap}{name} (version {})", file.version())?;
                }
                print_table(screen, &entries(&file, &mut faults))?;
                screen.warn_of(path, &file.warnings());
            }
            Err(error) => faults.push(error),
        }
        faults.drain(..).for_each(|fault| screen.error(fault));
    }
    Ok(())
}

struct Entry<'a> {
    info: &'a VariableInfo,
    dims: Vec<usize>,
    damage: Option<Error>,
}

/// Adds all damage that is found to `faults`.
fn entries<'a>(file: &'a MatFile, faults: &mut Vec<Error>) -> Vec<Entry<'a>> {
    faults.extend(file.damage().cloned());
    let entry = |(index, info): (usize, &'a VariableInfo)| {
        let sized = match info.damage() {
            Some(damage) => Err(damage.clone()),
            None => (file.true_dims_at(index)).inspect_err(|error| faults.push(error.clone())),
        };
        Entry {
            info,
            damage: sized.as_ref().err().cloned(),
            dims: sized.unwrap_or_else(|_| info.dims().to_vec()),
        }
    };
    file.variables().iter().enumerate().map(entry).collect()
}

/// An object's data is in the subsystem, so the size of its own element would mislead.
fn stored_size(info: &VariableInfo) -> Option<u64> {
    info.stored_size().filter(|_| info.class() != Class::Object)
}

fn flags(info: &VariableInfo) -> [(&'static str, bool); 3] {
    [
        ("global", info.is_global()),
        ("sparse", info.is_sparse()),
        ("complex", info.is_complex()),
    ]
}

fn print_table(screen: &mut Screen, entries: &[Entry<'_>]) -> io::Result<()> {
    if entries.is_empty() {
        return writeln!(screen, "{}", screen.palette.paint(FAINT, "no variables"));
    }
    let headings = ["Name", "Size", "Stored", "Class", "Attributes"];
    let mut columns = headings.map(|heading| match heading {
        "Stored" => Column::new(heading, Align::Right),
        _ => Column::new(heading, Align::Left),
    });
    let [name, size, stored, class, attributes] = &mut columns;
    for Entry { info, dims, damage } in entries {
        name.push(NAME, variable_name(info.name()));
        size.push(PLAIN, Size(dims).to_string());
        let bytes = stored_size(info);
        stored.push(PLAIN, bytes.map_or("-".into(), |n| ByteSize(n).to_string()));
        class.push(CLASS, printable(info.class_name()));
        let all = flags(info)
            .into_iter()
            .chain([("damaged", damage.is_some())]);
        let set: Vec<&str> = all.filter_map(|(word, set)| set.then_some(word)).collect();
        attributes.push(if damage.is_some() { BAD } else { PLAIN }, set.join(", "));
    }
    grid::lines(&columns, screen.palette).try_for_each(|line| writeln!(screen, "{line}"))
}

fn print_json(
    out: &mut Screen,
    path: &Path,
    file: &Result<MatFile>,
    faults: &mut Vec<Error>,
) -> io::Result<()> {
    out.write_all(b"\n{\"file\":")?;
    json::string(out, &path.to_string_lossy())?;
    let file = match file {
        Ok(file) => file,
        Err(error) => {
            out.write_all(b",\"version\":null,\"variables\":[],\"undecoded\":[],\"errors\":")?;
            json::strings(out, [error.to_string()])?;
            return out.write_all(b"}");
        }
    };
    let earlier = faults.len();
    write!(out, ",\"version\":\"{}\",\"variables\":", file.version())?;
    json::list(out, entries(file, faults), |out, entry| {
        out.write_all(b"\n {\"name\":")?;
        json::string(out, entry.info.name())?;
        out.write_all(b",\"class\":")?;
        json::string(out, entry.info.class_name())?;
        out.write_all(b",\"dims\":")?;
        json::counts(out, entry.dims)?;
        for (word, set) in flags(entry.info) {
            write!(out, ",\"{word}\":{set}")?;
        }
        let stored = serde_json::Value::from(stored_size(entry.info));
        let damaged = entry.damage.is_some();
        write!(out, ",\"stored_bytes\":{stored},\"damaged\":{damaged}}}")
    })?;
    out.write_all(b",\n \"undecoded\":")?;
    json::strings(out, file.undecoded())?;
    out.write_all(b",\"errors\":")?;
    json::strings(out, faults[earlier..].iter().map(Error::to_string))?;
    out.write_all(b"}")
}
