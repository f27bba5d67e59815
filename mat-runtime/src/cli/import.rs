//! `mat import`: a MAT-file made of other files.

use std::io;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::convert::version;
use super::destination::MatOutput;
use super::settings::is_standard_stream;
use super::{Failure, Outcome, Screen, Settings, wildcards};
use crate::export::{CsvOptions, DateOrder, DecimalMark, Import, ImportFormat, Input};
use crate::{Format, WriteOptions};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mat import readings.csv weights.npy config.json -o run.mat
  mat import \"day1=1 March.csv\" --dates dmy -o days.mat
  mat import first.mat second.mat -o both.mat")]
pub(super) struct Args {
    /// The files to read, or - for standard input. NAME=FILE names the variable
    #[arg(value_name = "FILE", required = true)]
    inputs: Vec<PathBuf>,
    /// The MAT-file to write, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The format of the files [default: from their extensions]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Source>,
    /// The version to write
    #[arg(long, value_name = "VERSION", default_value = "7", value_parser = version())]
    format: Format,
    /// Replace OUT if it exists, once the new file is complete
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    csv: Csv,
}

#[derive(clap::Args)]
#[command(next_help_heading = "CSV (by default found from each file)")]
struct Csv {
    /// The character between fields, or tab or space
    #[arg(long, value_name = "CHARACTER", value_parser = delimiter)]
    delimiter: Option<char>,
    /// The decimal mark
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// The order of day, month and year
    #[arg(long, value_name = "ORDER")]
    dates: Option<Dates>,
    /// The line that names the columns, or 0 if none does
    #[arg(long, value_name = "LINE")]
    header_line: Option<usize>,
    /// The line that the data starts on
    #[arg(long, value_name = "LINE")]
    data_line: Option<usize>,
    /// Keep a column as text; may be repeated
    #[arg(long, value_name = "COLUMN")]
    text: Vec<String>,
    /// Read a column of numbers such as 45292 as a spreadsheet's dates; may be repeated
    #[arg(long, value_name = "COLUMN")]
    serial_dates: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Source {
    Csv,
    Tsv,
    Parquet,
    Npy,
    Npz,
    Mtx,
    Json,
    Mat,
}

#[derive(Clone, Copy, ValueEnum)]
enum Decimal {
    Point,
    Comma,
}

#[derive(Clone, Copy, ValueEnum)]
enum Dates {
    Dmy,
    Mdy,
    Ymd,
}

impl Source {
    fn format(self) -> ImportFormat {
        match self {
            Self::Csv => ImportFormat::Csv,
            Self::Tsv => ImportFormat::Tsv,
            Self::Parquet => ImportFormat::Parquet,
            Self::Npy => ImportFormat::Npy,
            Self::Npz => ImportFormat::Npz,
            Self::Mtx => ImportFormat::MatrixMarket,
            Self::Json => ImportFormat::Json,
            Self::Mat => ImportFormat::Mat,
        }
    }
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text
            .parse()
            .map_err(|_| "expected one character, tab or space"),
    }
}

impl Csv {
    fn options(&self) -> crate::Result<CsvOptions> {
        let mut options =
            (self.delimiter.into_iter()).try_fold(CsvOptions::new(), CsvOptions::delimiter)?;
        options = match self.decimal {
            Some(Decimal::Point) => options.decimal_mark(DecimalMark::Point),
            Some(Decimal::Comma) => options.decimal_mark(DecimalMark::Comma),
            None => options,
        };
        options = match self.dates {
            Some(Dates::Dmy) => options.date_order(DateOrder::DayFirst),
            Some(Dates::Mdy) => options.date_order(DateOrder::MonthFirst),
            Some(Dates::Ymd) => options.date_order(DateOrder::YearFirst),
            None => options,
        };
        options = (self.header_line.into_iter()).fold(options, CsvOptions::header_line);
        options = (self.data_line.into_iter()).fold(options, CsvOptions::data_line);
        options =
            (self.serial_dates.iter()).fold(options, |all, name| all.serial_date_column(name));
        Ok((self.text.iter()).fold(options, |all, name| all.text_column(name)))
    }
}

/// A file whose own path has a `=`, such as `year=2024/part.parquet`, is taken as it is.
fn name_and_path(argument: &Path) -> (Option<&str>, &Path) {
    match argument.to_str().and_then(|text| text.split_once('=')) {
        Some((name, path)) if !argument.exists() && !name.contains(std::path::is_separator) => {
            (Some(name), Path::new(path))
        }
        _ => (None, argument),
    }
}

impl Args {
    fn input<'a>(&self, argument: &'a Path) -> crate::Result<(&'a Path, Input<'static>)> {
        let (name, path) = name_and_path(argument);
        let input = match is_standard_stream(path) {
            true => Input::stream(path, io::stdin()),
            false => Input::file(path),
        };
        let input = self
            .from
            .map(Source::format)
            .into_iter()
            .fold(input, Input::format);
        let input = name.into_iter().try_fold(input, Input::named)?;
        Ok((path, input.csv_options(self.csv.options()?)))
    }
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let arguments = wildcards::expand(&args.inputs)?;
    let inputs = arguments.iter().map(|argument| args.input(argument));
    let inputs = inputs
        .collect::<crate::Result<Vec<_>>>()
        .map_err(Failure::from_arguments)?;
    if inputs
        .iter()
        .filter(|(path, _)| is_standard_stream(path))
        .count()
        > 1
    {
        return Err(Failure::usage("standard input can be read only once"));
    }
    if ImportFormat::of_path(&args.output).is_some_and(|format| format != ImportFormat::Mat) {
        return Err(Failure::usage(
            "import writes MAT-files, and OUT has the extension of another format; use `mat export`",
        ));
    }
    let options = WriteOptions::new(args.format)
        .overwrite(args.force)
        .limits(settings.limits())
        .threads(settings.threads());
    let mut output = MatOutput::new(&args.output)?;
    let mut import = Import::new(output.writer(&options)?);
    for (path, input) in inputs {
        let warnings = import.add(input.read_options(settings.read_options(path)?))?;
        screen.warn_of(path, &warnings);
    }
    screen.warn_of(&args.output, import.finish()?.as_slice());
    output.deliver(screen)
}
