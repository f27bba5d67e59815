//! Values in the formats that other tools read and write.
//!
//! ```
//! use mat_runtime::MatFile;
//! use mat_runtime::export::{Export, ExportFormat};
//!
//! let file = MatFile::open("examples/experiment.mat")?;
//! let mut csv = Vec::new();
//! Export::new(&file, Some("samples(1:2, :)"), ExportFormat::Csv)?.write(&mut csv)?;
//! assert_eq!(String::from_utf8_lossy(&csv).lines().count(), 2);
//! # Ok::<(), mat_runtime::Error>(())
//! ```

mod alternatives;
mod chosen;
mod csv;
mod dump;
mod elements;
#[cfg(feature = "import")]
mod import;
mod json;
mod json_links;
mod json_shape;
mod json_text;
mod market;
mod notes;
mod npy;
mod npz;
mod output;
#[cfg(feature = "plot")]
mod page;
mod parquet;
mod parquet_categories;
#[cfg(feature = "plot")]
pub(crate) mod plot;
mod signal_table;
mod signals;
mod spread;
mod tabular;
mod vectors;

use std::io::Write;
use std::path::Path;

use self::chosen::{Chosen, Item};
pub use self::dump::dump;
#[cfg(feature = "import")]
pub use self::import::{CsvOptions, DateOrder, DecimalMark, Import, ImportFormat, Input};
use self::notes::Notes;
use self::output::Output;
#[cfg(feature = "plot")]
pub use self::page::Page;
#[cfg(feature = "plot")]
pub use self::plot::{Plot, PlotFormat, PlotOptions};
use self::tabular::{cannot_hold, matrix_size, with_columns};
#[doc(hidden)]
pub use crate::base::system::is_same_file;
use crate::base::{Error, Result, Warning};
use crate::file::MatFile;
use crate::signals::Signals;
use crate::value::Value;

/// A format to export to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExportFormat {
    /// Rows of text: a table, a matrix or a struct array.
    Csv,
    /// Typed columns.
    Parquet,
    /// One NumPy array.
    Npy,
    /// NumPy arrays by name.
    Npz,
    /// Matrix Market, for sparse matrices.
    MatrixMarket,
    /// Plain JSON, in which structs are objects and dates are ISO 8601.
    Json,
}

impl ExportFormat {
    fn extension(self) -> &'static str {
        match self {
            Self::Csv => ".csv",
            Self::Parquet => ".parquet",
            Self::Npy => ".npy",
            Self::Npz => ".npz",
            Self::MatrixMarket => ".mtx",
            Self::Json => ".json",
        }
    }

    /// Writes one value, whose last name is `name`.
    fn write(self, out: &mut Output<'_>, name: &str, item: Item<'_>) -> Result<()> {
        match (self, item) {
            (Self::Csv, Item::Dense(source)) => csv::write_matrix(out, name, source),
            (Self::Csv, Item::Other(value)) => csv::write(out, name, value),
            (Self::Parquet, Item::Dense(source)) => parquet::write_matrix(out, name, source),
            (Self::Parquet, Item::Other(value)) => parquet::write(out, name, value),
            (Self::Npy, item) => npy::write(out.split(), item),
            (Self::Npz, item) => npz::write(out, name, item),
            (Self::MatrixMarket, item) => market::write(out, item),
            (Self::Json, item) => json::write(out, item),
        }
    }

    /// Whether it holds any number of values, each under its name.
    fn has_members(self) -> bool {
        matches!(self, Self::Json | Self::Npz)
    }
}

#[derive(Debug)]
enum Content<'a> {
    Values(Vec<Chosen<'a>>),
    WholeFile(Vec<Chosen<'a>>),
    Signals(&'a Signals),
}

/// A file's variables, some values among them, or its signals, to be written in another format.
///
/// A numeric variable is streamed, and so may be larger than memory.
#[derive(Debug)]
#[must_use]
pub struct Export<'a> {
    file: &'a MatFile,
    content: Content<'a>,
    format: ExportFormat,
    long: bool,
    formula_guard: bool,
    overwrite: bool,
    terminal: bool,
}

impl<'a> Export<'a> {
    /// An export of what `paths` lead to, such as `Some("x")` or `["t", "y"]`, or with `None` of every
    /// variable. Several are the columns of one table in CSV and Parquet, and the members of a `.json`
    /// or `.npz`.
    ///
    /// # Errors
    /// As [`MatFile::read_path`] if a path is malformed or names no variable. Without a path, if
    /// part of the file would be lost, or if `format` holds one variable and there are more.
    pub fn new<'p>(
        file: &'a MatFile,
        paths: impl IntoIterator<Item = &'p str>,
        format: ExportFormat,
    ) -> Result<Self> {
        let mut places = Vec::new();
        for path in paths {
            let place = file.locate_path(path)?;
            if !places.contains(&place) {
                places.push(place);
            }
        }
        let is_whole_file = places.is_empty();
        if is_whole_file {
            places = chosen::whole_file(file, format)?;
        }
        let is_one_of_several = places.len() > 1;
        let all = places.into_iter().map(|(index, steps)| Chosen {
            file,
            index,
            steps,
            format,
            is_one_of_several,
        });
        let content = match is_whole_file {
            true => Content::WholeFile(all.collect()),
            false => Content::Values(all.collect()),
        };
        Ok(Self::of(file, content, format))
    }

    /// An export of signals, as CSV, Parquet, `.npz` or JSON.
    pub fn of_signals(signals: &'a Signals, format: ExportFormat) -> Self {
        Self::of(signals.file(), Content::Signals(signals), format)
    }

    fn of(file: &'a MatFile, content: Content<'a>, format: ExportFormat) -> Self {
        Self {
            file,
            content,
            format,
            long: false,
            formula_guard: true,
            overwrite: true,
            terminal: false,
        }
    }

    /// Sets whether signals follow one another in CSV and Parquet, in place of a column each.
    pub fn long(self, long: bool) -> Self {
        Self { long, ..self }
    }

    /// Sets whether CSV text that a spreadsheet would run as a formula gets a leading `'`, as it
    /// does by default.
    pub fn formula_guard(mut self, formula_guard: bool) -> Self {
        self.formula_guard = formula_guard;
        self
    }

    /// Sets whether [`save`](Self::save) replaces an existing file, as it does by default.
    pub fn overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }

    /// Says that [`write`](Self::write) goes to a terminal. Control characters are then escaped,
    /// and binary formats refused.
    pub fn terminal(self, terminal: bool) -> Self {
        Self { terminal, ..self }
    }

    /// Writes a file, which appears only once it is complete. Returns warnings about what the
    /// format had no place for.
    ///
    /// # Errors
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if the format cannot hold the value,
    /// [`Io`](crate::ErrorKind::Io) if writing fails, and as [`MatFile::read_path`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<Warning>> {
        self.run(Output::create(path.as_ref(), self.overwrite)?)
    }

    /// As [`save`](Self::save), to a stream.
    ///
    /// # Errors
    /// As [`save`](Self::save). `out` may then hold part of the output, unless that is JSON.
    pub fn write(&self, mut out: impl Write + Send) -> Result<Vec<Warning>> {
        self.run(Output::stream(&mut out, self.terminal))
    }

    /// As [`MatFile::warnings`], and one for each nameless variable that a later one hides.
    pub fn file_warnings(&self) -> Vec<Warning> {
        self.file
            .warnings_hiding(|index| chosen::is_hidden(self.file, index))
    }

    fn run(&self, mut out: Output<'_>) -> Result<Vec<Warning>> {
        use ExportFormat::{Json, Npy, Npz, Parquet};
        // Part of a JSON document cannot be parsed, so a stream gets all of it or nothing.
        if self.format == Json {
            out.hold_back();
        }
        if matches!(self.format, Parquet | Npy | Npz) && out.is_terminal() {
            let message = "this format is binary, and does not go to a terminal";
            return Err(Error::invalid(message).with_remedy("write it to a file or a pipe"));
        }
        out.formula_guard = self.formula_guard;
        match &self.content {
            Content::Signals(all) => signals::write(&mut out, all, self.format, self.long),
            Content::Values(all) => self.values(&mut out, all, all.len() > 1),
            Content::WholeFile(all) => self.values(&mut out, all, true),
        }?;
        let notes = out.notes.warnings();
        out.commit().map(|()| notes)
    }

    /// `are_named` if the formats that have members get one for each value.
    fn values(&self, out: &mut Output<'_>, all: &[Chosen<'_>], are_named: bool) -> Result<()> {
        use ExportFormat::{Csv, Json, Npz, Parquet};
        let written = match (self.format, all) {
            (Json, _) if are_named => json::write_file(out, all),
            (Npz, _) if are_named => npz::write_file(out, all),
            (format, [one]) => one.export(|item| format.write(out, one.name(), item)),
            (Csv, _) => chosen::as_table(all, |table| csv::write_columns(out, table)),
            (Parquet, _) => chosen::as_table(all, |table| parquet::write_columns(out, "", table)),
            (format, _) => {
                let error = Error::unsupported(format!("{} holds one value", format.extension()));
                let error = error.with_remedy("export them as .npz or .json");
                Err(self.file.in_file(error))
            }
        };
        written.map_err(|error| match all.len() {
            1 => error,
            _ => self.file.suggest_salvage(error),
        })
    }
}

/// A value as plain JSON, on one line, as [`ExportFormat::Json`] writes it.
///
/// # Errors
/// [`Limit`](crate::ErrorKind::Limit) if it has too many dimensions, or shares objects too often.
pub fn to_json(value: &Value) -> Result<String> {
    let mut bytes = Vec::new();
    let mut out = Output::stream(&mut bytes, false);
    json::write(&mut out, Item::Other(value))?;
    out.commit()?;
    Ok(String::from_utf8_lossy(bytes.trim_ascii_end()).into_owned())
}
