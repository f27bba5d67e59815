//! What the viewer in the browser shows of a file.
//!
//! Its requests and answers are JSON, as `web/viewer/protocol` describes them. They change with the
//! viewer, and are no part of the public API. A request names all that it is about, so a viewer that
//! was stopped and opened again gives the same answers.

mod bytes;
mod plots;
mod values;

use std::cell::OnceCell;
use std::fmt;
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::base::{Error, Result, Storage, Warning};
use crate::file::{MatFile, ReadOptions};
use crate::signals::Signals;

/// Where a request writes the file that it makes.
pub trait Download: Write + Seek + Send {}

impl<T: Write + Seek + Send> Download for T {}

/// One file in the viewer.
pub struct Viewer {
    opened: Opened,
    values: values::Values,
    plots: plots::Plots,
    bytes: bytes::Bytes,
}

/// What the parts of the viewer share.
struct Opened {
    storage: Arc<Storage>,
    options: ReadOptions,
    /// The bytes of a file that does not open can still be shown.
    file: Result<Arc<MatFile>>,
    signals: OnceCell<Result<Signals>>,
}

impl Opened {
    fn file(&self) -> Result<&Arc<MatFile>> {
        self.file.as_ref().map_err(Error::clone)
    }

    /// Finds them when they are first asked for.
    fn signals(&self) -> Result<&Signals> {
        let find = || Signals::new(Arc::clone(self.file()?));
        self.signals
            .get_or_init(find)
            .as_ref()
            .map_err(Error::clone)
    }
}

impl Viewer {
    /// Reads the headers of the variables.
    ///
    /// # Errors
    /// [`Io`](crate::ErrorKind::Io) if the length of the file cannot be found. Any other fault is in
    /// the answers.
    pub fn open(reader: impl Read + Seek + Send + 'static, options: &ReadOptions) -> Result<Self> {
        let storage = Arc::new(Storage::from_reader(reader, options.observer.clone())?);
        let file = MatFile::new(Arc::clone(&storage), options.file_name.clone(), options);
        let named = |error| options.file_name.iter().fold(error, Error::in_file);
        Ok(Self {
            opened: Opened {
                storage,
                options: options.clone(),
                file: file.map(Arc::new).map_err(named),
                signals: OnceCell::new(),
            },
            values: values::Values::default(),
            plots: plots::Plots::default(),
            bytes: bytes::Bytes::default(),
        })
    }

    /// Answers a request, such as `values.children`.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the request is malformed, and as the reading
    /// and writing that it takes.
    pub fn ask(&mut self, method: &str, arguments: &str, out: &mut dyn Download) -> Result<String> {
        let request = Request { method, arguments };
        match method.split('.').next() {
            Some("plots") => self.plots.ask(&self.opened, request, out),
            Some("bytes") => self.bytes.ask(&self.opened, request),
            _ => self.values.ask(&self.opened, request, out),
        }
    }
}

impl fmt::Debug for Viewer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Viewer").field(&self.opened.file).finish()
    }
}

/// The answer to a request that writes a file.
#[derive(Serialize)]
struct Saved {
    name: String,
    warnings: Vec<String>,
}

impl Saved {
    /// Such as `run-config.gain.csv`, for the subject `config.gain` of `run.mat`.
    fn new(file: &MatFile, subject: &str, extension: &str, warnings: &[Warning]) -> Self {
        const LONGEST_SUBJECT: usize = 80;
        let stem = file
            .path
            .as_deref()
            .and_then(Path::file_stem)
            .unwrap_or_default();
        let subject = String::from_iter(subject.chars().take(LONGEST_SUBJECT));
        let words =
            subject.split(|letter: char| !letter.is_alphanumeric() && !"._".contains(letter));
        let words = String::from_iter(
            words
                .filter(|word| !word.is_empty())
                .flat_map(|word| ["-", word]),
        );
        Self {
            name: format!("{}{words}.{extension}", stem.display()),
            warnings: warnings.iter().map(Warning::to_string).collect(),
        }
    }
}

#[derive(Clone, Copy)]
struct Request<'a> {
    method: &'a str,
    arguments: &'a str,
}

impl Request<'_> {
    fn answer<A: DeserializeOwned, R: Serialize>(
        self,
        work: impl FnOnce(A) -> Result<R>,
    ) -> Result<String> {
        let malformed = |error| Error::invalid(format!("{}: {error}", self.method));
        let arguments = serde_json::from_str(self.arguments).map_err(malformed)?;
        serde_json::to_string(&work(arguments)?).map_err(malformed)
    }

    fn unknown(self) -> Error {
        Error::invalid(format!("there is no request \"{}\"", self.method))
    }
}
