//! A file to import: where its bytes are, and how to read them.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::json_tree::Document;
use super::{Contents, CsvOptions, csv, dump, json, market, npy, npz, parquet};
use crate::base::{Error, ErrorKind, Meter, Remedy, Result, memory, names, system};
use crate::file::ReadOptions;
use crate::format::Context;

/// A format to import from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ImportFormat {
    /// Rows of text, as a table. The delimiter is found from the first rows.
    Csv,
    /// As [`Csv`](Self::Csv), with tabs if it has any.
    Tsv,
    /// Typed columns, as a table.
    Parquet,
    /// One NumPy array.
    Npy,
    /// NumPy arrays by name, or one sparse matrix of SciPy's.
    Npz,
    /// Matrix Market.
    MatrixMarket,
    /// Plain JSON, JSON Lines, or what [`dump`](crate::export::dump) wrote.
    Json,
    /// A MAT-file of any version.
    Mat,
}

impl ImportFormat {
    /// The format that the extension of `path` stands for, in any letter case.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?.to_str()?;
        Some(match &*extension.to_ascii_lowercase() {
            "csv" | "txt" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
            "parquet" | "pq" => Self::Parquet,
            "npy" => Self::Npy,
            "npz" => Self::Npz,
            "mtx" => Self::MatrixMarket,
            "json" | "jsonl" | "ndjson" => Self::Json,
            "mat" => Self::Mat,
            _ => return None,
        })
    }
}

/// A file for an [`Import`](super::Import).
///
/// Its extension gives its format; a file with any other is taken for a MAT-file. The variables of a
/// MAT-file, a dump or a `.npz` keep their names, and any other value is named after its file.
#[must_use]
pub struct Input<'a> {
    pub(super) path: PathBuf,
    pub(super) name: Option<String>,
    pub(super) options: ReadOptions,
    stream: Option<Box<dyn Read + 'a>>,
    format: Option<ImportFormat>,
    csv: CsvOptions,
}

impl<'a> Input<'a> {
    /// The file at `path`.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self {
            format: ImportFormat::of_path(&path),
            path,
            name: None,
            options: ReadOptions::new(),
            stream: None,
            csv: CsvOptions::new(),
        }
    }

    /// What `stream` gives, as if it were a file called `file_name`. It is copied to a temporary file.
    pub fn stream(file_name: impl Into<PathBuf>, stream: impl Read + 'a) -> Self {
        Self {
            stream: Some(Box::new(stream)),
            ..Self::file(file_name)
        }
    }

    /// Names the variable. If the file has several, they become the fields of one struct of this name.
    ///
    /// # Errors
    /// [`InvalidInput`](ErrorKind::InvalidInput) if MATLAB would not load a variable of this name.
    pub fn named(mut self, name: &str) -> Result<Self> {
        names::check(name, "variable")?;
        self.name = Some(name.to_owned());
        Ok(self)
    }

    /// Sets the format, whatever the extension is.
    pub fn format(mut self, format: ImportFormat) -> Self {
        self.format = Some(format);
        self
    }

    /// Sets the limits, which apply to the whole input, the encoding of text, and the progress callback.
    pub fn read_options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    /// Settles what a CSV or TSV file leaves open.
    pub fn csv_options(self, csv: CsvOptions) -> Self {
        Self { csv, ..self }
    }

    /// `output` is the file that the import will replace.
    pub(super) fn read(&mut self, output: Option<&Path>, cx: &mut Context<'_>) -> Result<Contents> {
        use ImportFormat as F;
        let value = match self.format.unwrap_or(F::Mat) {
            F::Mat => return self.open_mat_file(),
            _ if self.stream.is_none()
                && output.is_some_and(|out| system::is_same_file(out, &self.path)) =>
            {
                let error = Error::invalid("it is also the output, and would be lost");
                return Err(error.with_remedy("write to another file"));
            }
            F::Csv => csv::read(&self.open()?.text(cx)?, None, &self.csv, cx),
            F::Tsv => csv::read(&self.open()?.text(cx)?, Some(b'\t'), &self.csv, cx),
            F::Parquet => parquet::read(self.open()?, cx),
            F::Npy => self.open().and_then(|mut source| {
                let length = source.length;
                npy::read(&mut source, length, cx)
            }),
            F::Npz => return npz::read(self.open()?, cx),
            F::MatrixMarket => market::read(&self.open()?.text(cx)?, cx),
            F::Json => {
                let text = self.open()?.text(cx)?;
                let root = Document::new(&text).root(cx)?;
                if dump::is_dump(&root) {
                    return dump::read(&root, &self.options, cx);
                }
                json::value(&root, cx)
            }
        };
        value.map(Contents::Value)
    }

    fn open_mat_file(&mut self) -> Result<Contents> {
        let opened = match self.stream {
            Some(_) => self.open().and_then(|source| {
                (self.options.clone().file_name(&self.path)).open_reader(source.file)
            }),
            None => self.options.open(&self.path),
        };
        match opened {
            Err(error) if error.kind() == ErrorKind::NotMatFile && self.format.is_none() => {
                let message =
                    "it is no MAT-file, and its name gives no other format to import from";
                Err(Error::new(error.kind(), message).with_remedy(Remedy::NameFormat))
            }
            opened => opened.map(|file| Contents::File(Box::new(file))),
        }
    }

    fn open(&mut self) -> Result<Source> {
        let file = match self.stream.take() {
            Some(stream) => spooled(stream)?,
            None => match system::patiently(&self.path, || File::open(&self.path))? {
                file if file.metadata()?.is_file() => file,
                pipe => spooled(pipe)?,
            },
        };
        let length = file.metadata()?.len();
        let meter = Meter::new(self.options.observer.clone(), Some(length));
        Ok(Source {
            file,
            length,
            meter,
        })
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input")
            .field("path", &self.path)
            .field("name", &self.name)
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}

/// Parquet and zip are read from their end, which a pipe does not allow.
fn spooled(mut stream: impl Read) -> io::Result<File> {
    let mut file = tempfile::tempfile()?;
    io::copy(&mut stream, &mut file)?;
    file.rewind().map(|()| file)
}

/// An open input, whose reads count as progress.
pub(super) struct Source {
    pub(super) file: File,
    pub(super) length: u64,
    pub(super) meter: Meter,
}

impl Source {
    /// All of it, in the encoding of its byte-order mark, or else the named one, or else UTF-8.
    fn text(mut self, cx: &mut Context<'_>) -> Result<String> {
        cx.check_buffer(self.length)?;
        // The bytes, and the text that they are decoded to.
        memory::require_free(self.length.saturating_mul(2))?;
        let mut bytes = Vec::with_capacity(self.length as usize);
        self.read_to_end(&mut bytes)?;
        let named = cx.charset.name().map(str::as_bytes);
        let named = named.and_then(encoding_rs::Encoding::for_label);
        let (text, encoding, is_malformed) = named.unwrap_or(encoding_rs::UTF_8).decode(&bytes);
        if is_malformed {
            let before = text.split(char::REPLACEMENT_CHARACTER).next();
            let line = before.unwrap_or_default().split('\n').count();
            let error = Error::damaged(format!("line {line} is not {} text", encoding.name()));
            return Err(error.with_remedy(Remedy::NameTextEncoding));
        }
        Ok(text.into_owned())
    }
}

impl Read for Source {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(out)?;
        self.meter.advance(count).map_err(io::Error::other)?;
        Ok(count)
    }
}

impl Seek for Source {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}
