//! Standard output for data and standard error for messages, in colour on a terminal.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};

use super::progress;
use crate::error::{Printable, Warning};

pub(super) const PLAIN: Style = Style::new();
pub(super) const NAME: Style = Style::new().bold();
pub(super) const FAINT: Style = Style::new().dimmed();
pub(super) const CLASS: Style = AnsiColor::Cyan.on_default();
pub(super) const GOOD: Style = AnsiColor::Green.on_default();
pub(super) const ODD: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const BAD: Style = AnsiColor::Red.on_default().bold();

/// Buffered standard output, and whether the command has found a fault.
pub(super) struct Screen {
    out: BufWriter<Box<dyn Write>>,
    pub(super) palette: Palette,
    failed: bool,
}

impl Screen {
    pub(super) fn new() -> Self {
        let stdout = io::stdout();
        let colour = AutoStream::choice(&stdout) != ColorChoice::Never;
        let out: Box<dyn Write> = match stdout.is_terminal() {
            true => Box::new(Terminal(AutoStream::always(stdout))),
            false => Box::new(stdout),
        };
        Self {
            out: BufWriter::with_capacity(64 << 10, out),
            palette: Palette { colour },
            failed: false,
        }
    }

    /// Columns and lines of the terminal, or a fixed size when the output goes elsewhere.
    pub(super) fn size(&self) -> (usize, usize) {
        terminal_size::terminal_size_of(io::stdout()).map_or((100, 50), |(width, height)| {
            (width.0.into(), height.0.into())
        })
    }

    /// Makes the exit code 1.
    pub(super) fn fail(&mut self) {
        self.failed = true;
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failed
    }

    /// Reports a fault after what has been printed so far, and makes the exit code 1.
    pub(super) fn error(&mut self, message: impl Display) {
        self.fail();
        self.report("error", BAD, message);
    }

    pub(super) fn warn(&mut self, message: impl Display) {
        self.report("warning", ODD, message);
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
        let name = file_name(path);
        for (first, more) in kinds {
            match more {
                0 => self.warn(format_args!("{name}: {first}")),
                _ => self.warn(format_args!("{name}: {first}, and {more} more like it")),
            }
        }
        if untold > 0 {
            let more = counted(untold, "more warning");
            self.warn(format_args!("{name}: {more}; `mat check` lists them"));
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

/// Whether styles are shown.
#[derive(Clone, Copy)]
pub(super) struct Palette {
    colour: bool,
}

impl Palette {
    pub(super) fn paint<T: Display>(self, style: Style, text: T) -> Painted<T> {
        Painted(if self.colour { style } else { PLAIN }, text)
    }
}

pub(super) struct Painted<T>(Style, T);

impl<T: Display> Display for Painted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{0}{1}{0:#}", self.0, self.1)
    }
}

pub(super) fn report_error(message: impl Display) {
    report("error", BAD, message);
}

fn report(label: &str, style: Style, message: impl Display) {
    progress::clear();
    // There is nowhere to report that standard error is closed.
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {message}");
}

pub(super) fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

/// Text from a file, safe for a terminal.
pub(super) fn printable(text: &str) -> String {
    Printable(text).to_string()
}

pub(super) fn file_name(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// The name of a variable, which a byte stream leaves empty.
pub(super) fn variable_name(name: &str) -> String {
    match name {
        "" => "''".to_owned(),
        _ => printable(name),
    }
}

/// Such as `1 row` or `2 rows`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) if !stem.ends_with(['a', 'e']) => format!("{count} {stem}ies"),
        _ => format!("{count} {noun}s"),
    }
}
