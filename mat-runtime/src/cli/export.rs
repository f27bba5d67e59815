//! `mat export`: values in the formats that other tools read.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueEnum;

use super::settings::{is_standard_stream, quantity};
use super::{Failure, Outcome, Screen, Settings, destination};
use crate::export::{Export, ExportFormat, Page};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mat export run.mat results -o results.parquet
  mat export run.mat \"samples(1:100, :)\" -o head.csv
  mat export run.mat t x y -o columns.csv
  mat export run.mat -o everything.npz
  mat export run.mat -o run.html
  mat export run.mat \"tank*.level\" -o levels.html
  mat export run.mat config --to json")]
pub(super) struct Args {
    /// The MAT-file, or - for standard input
    file: PathBuf,
    /// The value, such as results or 'runs(3).trace' [default: the whole file]
    ///
    /// Several are the columns of one table, or the members of a .json or .npz. For HTML, it may also name signals
    #[arg(value_name = "PATH")]
    paths: Vec<String>,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
    /// The format [default: by the extension of OUT]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<FormatArg>,
    /// Replace OUT if it exists, once the new file is complete
    #[arg(short, long)]
    force: bool,
    /// In CSV, put no ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    no_formula_guard: bool,
    /// In HTML, the size that the page is cut to, such as 500k or 20M [default: 4M]
    #[arg(long, value_name = "SIZE", value_parser = quantity)]
    max_size: Option<u64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatArg {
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
    /// One page to open or to mail, with a tree, tables and plots
    #[value(alias = "htm")]
    Html,
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let unknown = "the format is not known: give --to, or an OUT that ends in .csv, .parquet, .npy, .npz, .mtx, .json or .html";
    let format = destination::format(args.to, &args.output).ok_or(Failure::usage(unknown))?;
    destination::refuse_same_file(&args.file, &args.output)?;
    let format = match format {
        FormatArg::Html => return page(args, settings, screen),
        _ if args.max_size.is_some() => return Err(Failure::usage("--max-size is for HTML")),
        FormatArg::Csv => ExportFormat::Csv,
        FormatArg::Parquet => ExportFormat::Parquet,
        FormatArg::Npy => ExportFormat::Npy,
        FormatArg::Npz => ExportFormat::Npz,
        FormatArg::Mtx => ExportFormat::MatrixMarket,
        FormatArg::Json => ExportFormat::Json,
    };
    let file = settings.open(&args.file)?;
    let export = Export::new(&file, args.paths.iter().map(String::as_str), format)
        .map_err(Failure::from_arguments)?
        .formula_guard(!args.no_formula_guard)
        .overwrite(args.force)
        .terminal(io::stdout().is_terminal());
    let notes = destination::deliver(&export, &args.output, screen)?;
    screen.warn_of(&args.file, &export.file_warnings());
    notes.iter().for_each(|note| screen.warn(note));
    Ok(())
}

fn page(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let file = Arc::new(settings.open(&args.file)?);
    let paths = Vec::from_iter(args.paths.iter().map(String::as_str));
    let page = Page::new(Arc::clone(&file), &paths).map_err(Failure::from_arguments)?;
    let page = (args.max_size.into_iter()).fold(page.overwrite(args.force), Page::max_bytes);
    destination::hide_progress_from(&args.output);
    let mut errors = Vec::new();
    let notes = match is_standard_stream(&args.output) {
        true => page.write(&mut *screen, |error| errors.push(error)),
        false => page.save(&args.output, |error| errors.push(error)),
    };
    let notes = notes.map_err(Failure::from_arguments)?;
    screen.warn_of(&args.file, &file.warnings());
    screen.warn_of(&args.file, &notes);
    errors.iter().for_each(|error| screen.error(error));
    Ok(())
}
