//! Where text goes, and its colours.

use std::fmt::{self, Display};
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use super::{TextOptions, printable};

pub(super) const PLAIN: Style = Style::new();
pub(super) const NAME: Style = Style::new().bold();
pub(super) const FAINT: Style = Style::new().dimmed();
pub(super) const CLASS: Style = AnsiColor::Cyan.on_default();
pub(super) const ODD: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const BAD: Style = AnsiColor::Red.on_default().bold();

pub(super) struct Console<'a> {
    out: &'a mut dyn Write,
    pub(super) palette: Palette,
}

impl<'a> Console<'a> {
    pub(super) fn new(out: &'a mut dyn Write, options: &TextOptions) -> Self {
        Self {
            out,
            palette: Palette {
                colour: options.colour,
            },
        }
    }
}

impl Write for Console<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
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

/// The name of a variable, which a byte stream leaves empty.
pub(crate) fn variable_name(name: &str) -> String {
    match name {
        "" => "''".to_owned(),
        _ => printable(name),
    }
}

/// Such as `1 row` or `2 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) if !stem.ends_with(['a', 'e']) => format!("{count} {stem}ies"),
        _ => format!("{count} {noun}s"),
    }
}
