//! `mat export`: values in the formats that other tools read.

mod alternatives;
mod csv;
mod elements;
mod json;
mod json_links;
mod json_shape;
mod market;
mod notes;
mod npy;
mod npz;
mod output;
mod parquet;
mod parquet_categories;

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use self::alternatives::Refused;
use self::notes::Notes;
use self::output::Output;
use super::settings::{locate, suggest_salvage};
use super::{Failure, Outcome, Screen, Settings};
use crate::dense_source::{Borrowed, DenseSource};
use crate::error::{Error, ErrorKind, Result};
use crate::path::{self, Step};
use crate::read::MatFile;
use crate::value::Value;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mat export run.mat results -o results.parquet
  mat export run.mat 'samples(1:100, :)' -o head.csv
  mat export run.mat -o everything.npz
  mat export run.mat config --to json")]
pub(super) struct Args {
    /// The MAT-file, or - for standard input
    file: PathBuf,
    /// The value, such as results or 'runs(3).trace' [default: the whole file]
    path: Option<String>,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
    /// The format [default: by the extension of OUT]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Format>,
    /// Replace OUT if it exists, once the new file is complete
    #[arg(short, long)]
    force: bool,
    /// In CSV, put no ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    no_formula_guard: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// Rows of text: a table, a matrix or a struct array
    Csv,
    /// Typed columns, for pandas, Polars, DuckDB and Spark
    Parquet,
    /// One NumPy array
    Npy,
    /// NumPy arrays by name
    Npz,
    /// Matrix Market, for sparse matrices
    Mtx,
    /// Plain JSON, in which structs are objects and dates are ISO 8601
    Json,
}

impl Format {
    fn of(args: &Args) -> Result<Self> {
        let extension = args.output.extension().and_then(|text| text.to_str());
        let named = extension.and_then(|text| Self::from_str(text, true).ok());
        args.to.or(named).ok_or_else(|| {
            Error::invalid("the format is not known: give --to, or an OUT that ends in .csv, .parquet, .npy, .npz, .mtx or .json")
        })
    }

    fn is_binary(self) -> bool {
        matches!(self, Self::Parquet | Self::Npy | Self::Npz)
    }

    /// Writes one value, whose last name is `name`. `guard` is for CSV's formulas.
    fn write(
        self,
        out: &mut Output,
        name: &str,
        item: Item<'_>,
        guard: bool,
        notes: &mut Notes,
    ) -> Result<()> {
        match self {
            Self::Csv => csv::write(out, name, item, guard, notes),
            Self::Parquet => parquet::write(out, name, item, notes),
            Self::Npy => npy::write(out, item, notes),
            Self::Npz => npz::write(out, name, item, notes),
            Self::Mtx => market::write(out, item),
            Self::Json => json::write(out, item, notes),
        }
    }
}

/// What is exported.
enum Item<'a> {
    /// A full numeric array, which may be larger than memory.
    Dense(&'a mut dyn DenseSource),
    Other(&'a Value),
}

/// A variable, or a part of one.
struct Chosen<'a> {
    file: &'a MatFile,
    index: usize,
    steps: Vec<Step>,
    /// Whether it is exported with other variables, which not every format allows.
    has_company: bool,
}

impl Chosen<'_> {
    fn variable(&self) -> &str {
        self.file.variables()[self.index].name()
    }

    /// The last name in its path.
    fn name(&self) -> &str {
        let field = self.steps.iter().rev().find_map(|step| match step {
            Step::Field(name) => Some(&**name),
            _ => None,
        });
        Some(field.unwrap_or(self.variable()))
            .filter(|name| !name.is_empty())
            .unwrap_or("value")
    }

    fn export<W: FnOnce(Item<'_>) -> Result<()>>(&self, write: W) -> Result<()> {
        let source = match self.steps[..] {
            [] => self.file.dense_source(self.index)?,
            _ => None,
        };
        let write_dense = |source: &mut dyn DenseSource, write: W| {
            let shape = source.shape().clone();
            write(Item::Dense(source)).map_err(|error| Refused::Dense(&shape).advise(error, self))
        };
        let written = match source {
            Some(mut source) => write_dense(&mut source, write).and_then(|()| source.finish()),
            None => match &self.file.read_at(self.index, &self.steps)? {
                Value::Dense(array) => write_dense(&mut Borrowed::of(array), write),
                other => write(Item::Other(other))
                    .map_err(|error| Refused::Other(other).advise(error, self)),
            },
        };
        written.map_err(
            |error| match error.names_file() || error.kind() == ErrorKind::Io {
                true => error,
                false => self
                    .file
                    .in_file(path::after(error, &self.steps).within(self.variable())),
            },
        )
    }
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let format = Format::of(args).map_err(Failure::Usage)?;
    if is_same_file(&args.file, &args.output) {
        let message = "OUT is the MAT-file itself, which would be lost; name another file";
        return Err(Failure::Usage(Error::invalid(message)));
    }
    let file = settings.open(&args.file)?;
    let chosen = match &args.path {
        Some(path) => vec![locate(&file, path)?],
        None => whole_file(&file, format)?,
    };
    let (file, has_company) = (&file, chosen.len() > 1);
    let chosen = Vec::from_iter(chosen.into_iter().map(|(index, steps)| Chosen {
        file,
        index,
        steps,
        has_company,
    }));
    let mut out = Output::create(&args.output, args.force)?;
    // Half a document is no JSON at all.
    if format == Format::Json {
        out.hold_back();
    }
    if format.is_binary() && out.is_terminal() {
        let message = "this format is binary; redirect standard output, or name a file with -o";
        return Err(Failure::Usage(Error::invalid(message)));
    }
    let mut notes = Notes::default();
    let (out_ref, notes_ref) = (&mut out, &mut notes);
    match (format, args.path.is_none()) {
        (Format::Json, true) => json::write_file(out_ref, &chosen, notes_ref),
        (Format::Npz, true) => npz::write_file(out_ref, &chosen, notes_ref),
        _ => chosen[0].export(|item| {
            format.write(
                out_ref,
                chosen[0].name(),
                item,
                !args.no_formula_guard,
                notes_ref,
            )
        }),
    }
    .map_err(|error| match has_company {
        true => suggest_salvage(file, error),
        false => error,
    })?;
    out.commit()?;
    screen.warn_of(
        &args.file,
        &file.warnings_hiding(|index| is_hidden(file, index)),
    );
    notes.into_iter().for_each(|note| screen.warn(note));
    Ok(())
}

fn is_same_file(input: &Path, output: &Path) -> bool {
    matches!((input.canonicalize(), output.canonicalize()), (Ok(a), Ok(b)) if a == b && a.is_file())
}

/// Nameless variables cannot be told apart here either.
fn is_hidden(file: &MatFile, index: usize) -> bool {
    (file.find(file.variables()[index].name())).is_ok_and(|last| last != index)
}

/// Every variable, if none would be left out and the format holds that many.
fn whole_file(file: &MatFile, format: Format) -> Result<Vec<(usize, Vec<Step>)>> {
    if let Some(error) = file.damage().next() {
        return Err(suggest_salvage(file, error.clone()));
    }
    let all = file.variables();
    let kept = Vec::from_iter((0..all.len()).filter(|index| !is_hidden(file, *index)));
    let names = Vec::from_iter(kept.iter().map(|index| all[*index].name()));
    let message = if let Some(part) = file.undecoded().first() {
        let remedy = if names.is_empty() {
            ""
        } else {
            "; name the variable to export"
        };
        format!("{part} is not decoded, and would be lost{remedy}")
    } else if names.len() == 1 || matches!(format, Format::Json | Format::Npz) {
        return Ok(Vec::from_iter(
            kept.into_iter().map(|index| (index, Vec::new())),
        ));
    } else if names.is_empty() {
        "it has no variables".to_owned()
    } else {
        let (listed, rest) = names.split_at(names.len().min(8));
        let (listed, more) = (listed.join(", "), if rest.is_empty() { "" } else { ", …" });
        let is_numeric = all.iter().all(|info| info.class().element().is_some());
        let formats = if is_numeric { ".npz or .json" } else { ".json" };
        format!(
            "this format holds one variable: name one of {listed}{more}; or export all as {formats}"
        )
    };
    Err(file.in_file(Error::unsupported(message)))
}

/// The refusal of a value that `format` has no place for.
fn cannot_hold(format: &str, value: &Value) -> Error {
    let sparse = if matches!(value, Value::Sparse(_)) {
        "sparse "
    } else {
        ""
    };
    let size = crate::value::Size(&crate::views::true_dims(value)).to_string();
    let class = value.class_name();
    Error::unsupported(format!("{format} cannot hold a {size} {sparse}{class}"))
}

/// Gives `write` the columns of anything but a numeric array, and whether they have names.
fn with_frame(
    format: &str,
    name: &str,
    value: &Value,
    notes: &mut Notes,
    write: impl FnOnce(&crate::arrow::Frame<'_>, bool, &mut Notes) -> Result<()>,
) -> Result<()> {
    use crate::arrow::Frame;
    use crate::views::View;
    let view = View::of(value).transpose()?;
    let frame = match (&view, value) {
        (Some(View::Table(table)), _) => Frame::of_table(table, None),
        (Some(View::Timetable(timetable)), _) => {
            Frame::of_table(timetable.table(), Some(timetable))
        }
        (Some(view), _) if view.has_elements() => Frame::of_array(name, value),
        (_, Value::Struct(_) | Value::Cell(_) | Value::Char(_) | Value::Enumeration(_)) => {
            Frame::of_array(name, value)
        }
        _ => return Err(cannot_hold(format, value)),
    };
    let frame = frame?;
    notes.about_extras(value);
    let is_table = view.as_ref().and_then(View::table).is_some();
    write(&frame, is_table || matches!(value, Value::Struct(_)), notes)
}

/// The rows and columns of a numeric array.
fn matrix_size(format: &str, source: &dyn DenseSource) -> Result<(usize, usize)> {
    match *source.shape().dims {
        [rows, columns] => Ok((rows, columns)),
        ref dims => Err(Error::unsupported(format!(
            "{format} cannot hold a {} array",
            crate::value::Size(dims)
        ))),
    }
}
