//! The `mat` command: arguments and the terminal. It uses only the public API of the crate.

mod check;
mod convert;
mod destination;
mod diff;
mod dump;
mod edit;
mod explain;
mod export;
mod import;
mod literal;
mod ls;
mod plot;
mod progress;
mod remedy;
mod screen;
mod settings;
mod show;
mod signals;
mod wildcards;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;
use std::thread;

use clap::{CommandFactory, Parser, Subcommand};

use self::screen::Screen;
use self::settings::Settings;
use crate::{Error, ErrorKind, UnfinishedFiles};

/// Look into, check, convert and export MATLAB's MAT-files
#[derive(Parser)]
#[command(
    name = "mat",
    bin_name = "mat",
    version,
    after_help = "\
Examples:
  mat ls run.mat
  mat show run.mat \"config.sensors(2)\"
  mat export run.mat results -o results.csv

The exit code is 0 on success, 1 for a bad file or a difference, and 2 for bad usage."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Subcommand)]
enum Command {
    /// List the variables of files, without reading their data
    Ls(ls::Args),
    /// Show a file, a variable or a part of one, readably
    Show(show::Args),
    /// Print everything in a file as JSON, without loss
    Dump(dump::Args),
    /// Decode everything in files, and report what is wrong or odd
    Check(check::Args),
    /// Write a file's variables in another version, or salvage them
    Convert(convert::Args),
    /// Assign to variables, or to parts of them, in a file
    Set(edit::SetArgs),
    /// Remove variables, or parts of them, from a file
    Rm(edit::RemoveArgs),
    /// Label the bytes of a file, up to any fault
    Explain(explain::Args),
    /// Write values as CSV, Parquet, NumPy, Matrix Market or plain JSON, or as an HTML page
    Export(export::Args),
    /// Make a MAT-file of CSV, Parquet, NumPy, Matrix Market, JSON and other MAT-files
    Import(import::Args),
    /// List or export the signals of logs, Modelica results and figures
    Signals(signals::Args),
    /// Draw signals, arrays, tables or a figure, in the terminal or as SVG, PNG or PDF
    Plot(plot::Args),
    /// List the differences between two files, of any versions
    Diff(diff::Args),
    /// Print a script that completes this command in a shell
    #[command(after_help = "\
Example:
  mat completions bash > ~/.local/share/bash-completion/completions/mat")]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

/// Why a command stopped early.
enum Failure {
    /// The arguments make no sense, whatever the file holds.
    Usage(String),
    Other(Error),
}

impl Failure {
    fn usage(message: &str) -> Self {
        Self::Usage(message.to_owned())
    }

    /// For a call that takes a path into a value. An error in following it names a variable, and an
    /// error in its syntax does not.
    fn from_arguments(error: Error) -> Self {
        match (error.kind(), error.path()) {
            (ErrorKind::InvalidInput, None) => Self::Usage(remedy::error_text(&error)),
            _ => Self::Other(error),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Other(error.into())
    }
}

/// A command that goes on after a fault or a difference calls [`Screen::fail`] instead.
type Outcome = Result<(), Failure>;

/// Runs the command on the arguments of a process, the first of which is its name.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    /// Enough for the deepest nesting that can be allowed, in a debug build too.
    const STACK: usize = 64 << 20;
    let arguments = Vec::from_iter(arguments);
    let is_quoted = |argument: &OsString| argument.as_encoded_bytes().starts_with(b"'");
    if cfg!(windows) && arguments.iter().any(is_quoted) {
        screen::report_warning("an argument starts with '; in cmd, only double quotes are quotes");
    }
    let cli = Cli::parse_from(arguments);
    let worker = thread::Builder::new().stack_size(STACK);
    match worker.spawn(|| run(cli)).map(thread::JoinHandle::join) {
        Ok(Ok(code)) => code,
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        Err(error) => {
            screen::report_error(format_args!("cannot start a thread: {error}"));
            ExitCode::FAILURE
        }
    }
}

fn run(Cli { command, settings }: Cli) -> ExitCode {
    let mut screen = Screen::new();
    if let Command::Convert(_)
    | Command::Export(_)
    | Command::Import(_)
    | Command::Set(_)
    | Command::Rm(_)
    | Command::Signals(_)
    | Command::Plot(_) = command
    {
        clean_up_on_interrupt();
    }
    let outcome = match command {
        Command::Ls(args) => ls::run(&args, &settings, &mut screen),
        Command::Show(args) => show::run(&args, &settings, &mut screen),
        Command::Diff(args) => diff::run(&args, &settings, &mut screen),
        Command::Explain(args) => explain::run(&args, &settings, &mut screen),
        Command::Dump(args) => dump::run(&args, &settings, &mut screen),
        Command::Check(args) => check::run(&args, &settings, &mut screen),
        Command::Convert(args) => convert::run(&args, &settings, &mut screen),
        Command::Set(args) => edit::set(&args, &settings, &mut screen),
        Command::Rm(args) => edit::remove(&args, &settings, &mut screen),
        Command::Export(args) => export::run(&args, &settings, &mut screen),
        Command::Import(args) => import::run(&args, &settings, &mut screen),
        Command::Signals(args) => signals::run(&args, &settings, &mut screen),
        Command::Plot(args) => plot::run(&args, &settings, &mut screen),
        Command::Completions { shell } => {
            // The generator panics on a failed write, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "mat", &mut script);
            screen.write_all(&script).map_err(Failure::from)
        }
    };
    let flushed = screen.flush().and_then(|()| screen::confirm_stdout());
    let flushed = flushed.map_err(Failure::from);
    progress::clear();
    match outcome.and(flushed) {
        Err(Failure::Usage(error)) => {
            screen::report_error(error);
            ExitCode::from(2)
        }
        Err(Failure::Other(error)) if !error.io_error().is_some_and(screen::is_closed_pipe) => {
            match error.io_error().map(io::Error::kind) {
                Some(io::ErrorKind::AlreadyExists) => {
                    screen.error(&error.with_remedy("--force replaces it"))
                }
                _ => screen.error(&error),
            }
            ExitCode::FAILURE
        }
        _ if screen.has_failed() => ExitCode::FAILURE,
        _ => ExitCode::SUCCESS,
    }
}

/// Sees to it that a write which is interrupted leaves no temporary file.
fn clean_up_on_interrupt() {
    const INTERRUPTED: i32 = 130;
    let unfinished = UnfinishedFiles::track();
    // This declines if a signal is ignored, as under `nohup`, which must keep its meaning.
    let _ = ctrlc::try_set_handler(move || {
        progress::clear();
        unfinished.remove_and_exit(INTERRUPTED)
    });
    #[cfg(target_os = "linux")]
    // SAFETY: ignoring a signal installs no code. Exceeding `ulimit -f` is then an ordinary error.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}
