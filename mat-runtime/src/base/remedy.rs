//! What a user can do about an error or a warning.

use std::fmt::{self, Display};

/// What to do about an [`Error`](crate::Error) or a [`Warning`](crate::Warning).
///
/// Its own text names no flag or command. A program that has such names can reword it:
///
/// ```
/// use mat_runtime::{Error, Remedy};
///
/// fn reworded(error: Error) -> Error {
///     match error.remedy() {
///         Some(Remedy::Salvage) => error.with_remedy("choose File > Recover"),
///         _ => error,
///     }
/// }
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Recover what is intact, as [`MatFile::salvage`](crate::MatFile::salvage) does.
    Salvage,
    /// Raise the [`Limits`](crate::Limits) that these methods set, such as `max_depth`.
    RaiseLimits(Vec<&'static str>),
    /// Say how the file's 8-bit text is encoded.
    NameEncoding,
    /// Give other names to these variables.
    Rename(Vec<String>),
    /// Convert to this version, such as `7.3`.
    ConvertTo(String),
    /// Read the value's [`signals`](crate::signals).
    ReadSignals,
    /// Read the file's signals, among which are streamed samples that no variable claims.
    ReadStreamedBytes,
    /// Dump the file, which gives all that is stored.
    Dump,
    /// Show the value as text.
    Show,
    /// Export without the guard against spreadsheet formulas.
    NoFormulaGuard,
    /// Export signals with a row for each sample.
    LongLayout,
    /// Say which format a file to import has.
    NameFormat,
    /// Name the variable that a file is imported as.
    NameVariable,
    /// Say which encoding a text file has, since it is not the one that was tried.
    NameTextEncoding,
    /// Say which character separates the fields of a CSV file.
    NameDelimiter,
    /// Say which decimal mark a CSV file has.
    NameDecimalMark,
    /// Say in which order the dates of a CSV file have day, month and year.
    NameDateOrder,
    /// Say on which lines a CSV file has its header and its first row.
    LocateTable,
    /// Say that this column of a CSV file is text.
    ReadAsText(String),
    /// Say that this column of a CSV file has dates as counts of days.
    ReadAsDates(String),
    /// Advice that reads the same in every program.
    Other(String),
}

impl Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Salvage => "a salvage recovers whatever is intact",
            Self::RaiseLimits(names) => {
                return write!(f, "raise {} if that is intended", names.join(" and "));
            }
            Self::NameEncoding => "if that looks wrong, name its encoding",
            Self::Rename(names) => return write!(f, "rename \"{}\"", names.join("\" and \"")),
            Self::ConvertTo(version) => return write!(f, "save it as version {version}"),
            Self::ReadSignals => "read it as signals",
            Self::ReadStreamedBytes => "the file's signals include the bytes",
            Self::Dump => "a dump of the file has all that is stored",
            Self::Show => "it can be shown as text",
            Self::NoFormulaGuard => "turning off the formula guard keeps it as it is",
            Self::LongLayout => "the long layout has no gaps",
            Self::NameFormat => "name its format",
            Self::NameVariable => "name the variable",
            Self::NameTextEncoding => "name its encoding",
            Self::NameDelimiter => "if its commas are decimal ones, name another delimiter",
            Self::NameDecimalMark => "name the decimal mark",
            Self::NameDateOrder => "name the order",
            Self::LocateTable => "name the lines of the header and of the first row",
            Self::ReadAsText(_) => "if that is intended, name it as a column of text",
            Self::ReadAsDates(_) => "if it is, name it as a column of serial dates",
            Self::Other(advice) => advice,
        })
    }
}

impl From<&str> for Remedy {
    fn from(advice: &str) -> Self {
        Self::Other(advice.to_owned())
    }
}

impl From<fmt::Arguments<'_>> for Remedy {
    fn from(advice: fmt::Arguments<'_>) -> Self {
        Self::Other(advice.to_string())
    }
}
