//! `mat signals`: the signals of a file, listed or exported by name.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::screen::file_name;
use super::settings::is_standard_stream;
use super::{Failure, Outcome, Screen, Settings, destination};
use crate::export::{Export, ExportFormat};
use crate::signals::{self, Signals};
use crate::{Format, MatFile, WriteOptions, Writer, inspect};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mat signals run.mat
  mat signals run.mat \"tank*.level\" -o levels.csv
  mat signals plot.fig --to json

Without -o or --to, it lists the signals. Nothing is ever interpolated.")]
pub(super) struct Args {
    /// The MAT-file or figure, or - for standard input
    file: PathBuf,
    /// Names, or their ends, in which * is any text and ? one character [default: all]
    #[arg(value_name = "PATTERN")]
    patterns: Vec<String>,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The format [default: by the extension of OUT]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<FormatArg>,
    /// In CSV and Parquet, write a row for each number, with the columns signal, x and y
    #[arg(long)]
    long: bool,
    /// Replace OUT if it exists, once the new file is complete
    #[arg(short, long)]
    force: bool,
    /// In CSV, put no ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    no_formula_guard: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatArg {
    /// A column for each signal, beside their x
    Csv,
    /// The same, with types and units
    Parquet,
    /// The NumPy arrays NAME.x and NAME.y
    Npz,
    /// A list with an object for each signal
    Json,
    /// A MAT-file with a plain struct for each signal
    Mat,
}

/// What to do with the signals.
enum Action {
    List,
    Export(ExportFormat),
    Save,
}

fn action(args: &Args, output: &Path) -> Result<Action, Failure> {
    let action = match destination::format(args.to, output) {
        None if args.output.is_none() => Action::List,
        None => {
            let message = "the format is not known: give --to, or an OUT that ends in .csv, .parquet, .npz, .json or .mat";
            return Err(Failure::usage(message));
        }
        Some(FormatArg::Mat) if is_standard_stream(output) => {
            return Err(Failure::usage("name the MAT-file to write with -o"));
        }
        Some(FormatArg::Mat) => Action::Save,
        Some(FormatArg::Csv) => Action::Export(ExportFormat::Csv),
        Some(FormatArg::Parquet) => Action::Export(ExportFormat::Parquet),
        Some(FormatArg::Npz) => Action::Export(ExportFormat::Npz),
        Some(FormatArg::Json) => Action::Export(ExportFormat::Json),
    };
    match action {
        Action::Export(ExportFormat::Csv | ExportFormat::Parquet) => Ok(action),
        _ if args.long => Err(Failure::usage("--long is for CSV and Parquet")),
        _ => Ok(action),
    }
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let output = args.output.as_deref().unwrap_or(Path::new("-"));
    let action = action(args, output)?;
    destination::refuse_same_file(&args.file, output)?;
    let all = Signals::new(settings.open(&args.file)?)?;
    let signals = match &args.patterns[..] {
        [] => all,
        // A warning may say why a name is not there.
        patterns => {
            (all.select(patterns)).inspect_err(|_| screen.warn_of(&args.file, &all.warnings()))?
        }
    };
    let mut notes = Vec::new();
    match action {
        Action::List => inspect::list_signals(&signals, &screen.text_options(), &mut *screen)?,
        Action::Save => save(&signals, output, args.force, settings)?,
        Action::Export(format) => {
            let export = Export::of_signals(&signals, format)
                .long(args.long)
                .formula_guard(!args.no_formula_guard)
                .overwrite(args.force)
                .terminal(io::stdout().is_terminal());
            notes = destination::deliver(&export, output, screen)?;
        }
    }
    screen.warn_of(&args.file, &signals.warnings());
    notes.iter().for_each(|note| screen.warn(note));
    if signals.list().is_empty() {
        let name = file_name(&args.file);
        screen.note(name + " has no signals; `mat ls` lists its variables");
    }
    Ok(())
}

fn save(signals: &Signals, output: &Path, force: bool, settings: &Settings) -> crate::Result<()> {
    /// A signal of more numbers might be too large for version 7.
    const MOST_IN_VERSION_7: usize = 100_000_000;
    let is_large = signals.list().iter().any(|info| {
        let with_x = info.shape().iter().product::<usize>().saturating_add(1);
        info.len().saturating_mul(with_x) > MOST_IN_VERSION_7
    });
    let format = if is_large { Format::V73 } else { Format::V7 };
    let options = WriteOptions::new(format)
        .overwrite(force)
        .threads(settings.threads());
    let mut writer = Writer::create(output, &options)?;
    signals.write(&mut writer)?;
    writer.finish()
}

/// Points to this command, if it has something to give for `file`.
pub(super) fn suggest(file: &MatFile, path: &Path, screen: &mut Screen) {
    if signals::are_likely(file) {
        screen.note(format_args!(
            "`mat signals` lists the signals in {} by name, and exports them",
            file_name(path)
        ));
    }
}
