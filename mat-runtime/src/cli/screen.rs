//! Standard output for data and standard error for messages, in colour on a terminal.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};

use super::progress;
use super::remedy::{error_text, warning_text};
use crate::inspect::{TextOptions, printable};
use crate::{Error, Warning};

pub(super) const NAME: Style = Style::new().bold();
pub(super) const GOOD: Style = AnsiColor::Green.on_default();
pub(super) const ODD: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const BAD: Style = AnsiColor::Red.on_default().bold();

/// Buffered standard output, and whether the command has found a fault.
pub(super) struct Screen {
    out: BufWriter<Box<dyn Write + Send>>,
    colour: bool,
    failed: bool,
}

impl Screen {
    pub(super) fn new() -> Self {
        let stdout = io::stdout();
        let colour = AutoStream::choice(&stdout) != ColorChoice::Never;
        let out: Box<dyn Write + Send> = match stdout.is_terminal() {
            true => Box::new(Terminal(AutoStream::always(stdout))),
            false => Box::new(stdout),
        };
        Self {
            out: BufWriter::with_capacity(64 << 10, out),
            colour,
            failed: false,
        }
    }

    /// The size of the terminal, if the output goes to one, and whether it takes colours.
    pub(super) fn text_options(&self) -> TextOptions {
        let options = TextOptions::new().colour(self.colour);
        match self.size() {
            Some((columns, lines)) => options.terminal(columns, lines),
            None => options,
        }
    }

    /// The columns and lines of the terminal, if the output goes to one.
    pub(super) fn size(&self) -> Option<(usize, usize)> {
        match terminal_size::terminal_size_of(io::stdout()) {
            Some((width, height)) => Some((width.0.into(), height.0.into())),
            None => io::stdout().is_terminal().then_some((100, 50)),
        }
    }

    pub(super) fn has_colour(&self) -> bool {
        self.colour
    }

    pub(super) fn paint(&self, style: Style, text: impl Display) -> String {
        let style = if self.colour { style } else { Style::new() };
        format!("{style}{text}{style:#}")
    }

    /// Makes the exit code 1.
    pub(super) fn fail(&mut self) {
        self.failed = true;
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failed
    }

    /// Reports a fault after what has been printed so far, and makes the exit code 1.
    pub(super) fn error(&mut self, error: &Error) {
        self.fail();
        self.report("error", BAD, error_text(error));
    }

    pub(super) fn warn(&mut self, warning: &Warning) {
        self.report("warning", ODD, warning_text(warning));
    }

    /// Reports the warnings of reading a file. Of those that are alike, it gives the first.
    pub(super) fn warn_of(&mut self, path: &Path, warnings: &[Warning]) {
        const MOST_KINDS: usize = 50;
        let (mut kinds, mut untold): (Vec<(&Warning, usize)>, usize) = (Vec::new(), 0);
        for warning in warnings {
            match kinds.iter().position(|(first, _)| first.is_like(warning)) {
                Some(kind) => kinds[kind].1 += 1,
                None if kinds.len() < MOST_KINDS => kinds.push((warning, 0)),
                None => untold += 1,
            }
        }
        let messages = kinds.into_iter().map(|(first, more)| match more {
            0 => warning_text(first),
            _ => format!("{}, and {more} more like it", warning_text(first)),
        });
        let rest = counted(untold, "more warning") + "; `mat check` lists them";
        for message in messages.chain((untold > 0).then_some(rest)) {
            self.report("warning", ODD, format!("{}: {message}", file_name(path)));
        }
    }

    pub(super) fn note(&mut self, message: impl Display) {
        self.report("note", NAME, message);
    }

    fn report(&mut self, label: &str, style: Style, message: impl Display) {
        // A failure keeps the bytes in the buffer, and so shows again at the last flush.
        let _ = self.flush();
        report(label, style, message);
    }
}

impl Write for Screen {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.out.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Output that shares its lines with the progress bar.
struct Terminal(AutoStream<io::Stdout>);

impl Write for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        progress::clear();
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub(super) fn report_error(message: impl Display) {
    report("error", BAD, message);
}

pub(super) fn report_warning(message: impl Display) {
    report("warning", ODD, message);
}

fn report(label: &str, style: Style, message: impl Display) {
    progress::clear();
    // There is nowhere to report that standard error is closed.
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {message}");
}

pub(super) fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

pub(super) fn file_name(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// Such as `1 error` or `2 errors`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Gives the error that closing standard output would, and leaves it open. A network file system
/// may report a failed write only then.
pub(super) fn confirm_stdout() -> io::Result<()> {
    #[cfg(unix)]
    if let Ok(copy) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        nix::unistd::close(copy)?;
    }
    Ok(())
}
