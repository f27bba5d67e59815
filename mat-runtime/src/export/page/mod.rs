//! A file as one HTML page.
//!
//! Each part is written into the `budget` that it is given, a count of bytes, and says in place what
//! did not fit. So the whole keeps to its limit with no second try.

mod commands;
mod document;
mod html;
mod plots;
mod samples;
mod selection;
mod sharing;
mod sheet;
mod signal_list;
mod tree;
mod variables;

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use self::document::{Findings, Form};
use self::selection::Selection;
use crate::base::{ByteSize, Error, Result, Warning};
use crate::export::output::Output;
use crate::file::MatFile;
use crate::inspect::glance;

/// A file as one HTML page that needs no network: its figures, its signals, and a tree of its
/// variables with tables and plots.
///
/// The page keeps to a size, and says where it leaves something out. Numeric variables and the
/// signals of a streamed log are read in pieces, and so may be larger than memory.
///
/// ```
/// use mat_runtime::MatFile;
/// use mat_runtime::export::Page;
///
/// let file = MatFile::open("examples/experiment.mat")?;
/// let mut html = Vec::new();
/// Page::new(file, &[])?.max_bytes(100_000).write(&mut html, drop)?;
/// assert!(html.starts_with(b"<!doctype html>") && html.len() <= 100_000);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Page {
    file: Arc<MatFile>,
    /// `None` for the whole file.
    chosen: Option<Selection>,
    max_bytes: Option<u64>,
    overwrite: bool,
}

impl Page {
    /// A page of what `paths` lead to, or with none, of the whole file. One may also name signals, as
    /// in [`Signals::select`](crate::signals::Signals::select).
    ///
    /// # Errors
    /// As [`MatFile::read_path`] if a path is malformed or names no variable, and selects no signal.
    pub fn new(file: impl Into<Arc<MatFile>>, paths: &[&str]) -> Result<Self> {
        let file = file.into();
        let chosen = (!paths.is_empty()).then(|| Selection::of(&file, paths));
        Ok(Self {
            chosen: chosen.transpose()?,
            file,
            max_bytes: None,
            overwrite: true,
        })
    }

    /// Sets the size that the HTML never exceeds. It is 4 MB by default, or 300 kB for a
    /// [`fragment`](Self::fragment), and must be at least 32 kB.
    pub fn max_bytes(self, bytes: u64) -> Self {
        let max_bytes = Some(bytes);
        Self { max_bytes, ..self }
    }

    /// Sets whether [`save`](Self::save) replaces an existing file, as it does by default.
    pub fn overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }

    /// Writes a file, which appears only once it is complete.
    ///
    /// A variable that cannot be read shows its error in its place, and that goes to `unreadable` too.
    /// Returns a warning for each part that could not be drawn, and one if anything is left out.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if [`max_bytes`](Self::max_bytes) is too
    /// small, [`Io`](crate::ErrorKind::Io) if reading or writing fails, and as
    /// [`MatFile::read_path`] for a path that was given.
    pub fn save(
        &self,
        path: impl AsRef<Path>,
        unreadable: impl FnMut(Error),
    ) -> Result<Vec<Warning>> {
        self.run(Output::create(path.as_ref(), self.overwrite)?, unreadable)
    }

    /// As [`save`](Self::save), to a stream. Control characters are always escaped, so that may be a
    /// terminal.
    ///
    /// # Errors
    /// As [`save`](Self::save).
    pub fn write(
        &self,
        mut out: impl Write + Send,
        unreadable: impl FnMut(Error),
    ) -> Result<Vec<Warning>> {
        self.run(Output::stream(&mut out, false), unreadable)
    }

    /// A smaller form to put inside another page, such as a notebook's cell.
    ///
    /// It has no script and no ids, takes the colours around it, and styles nothing outside itself.
    /// It is quick for a file of any size, since a large variable gets only its line.
    ///
    /// # Errors
    /// As [`save`](Self::save).
    pub fn fragment(&self) -> Result<String> {
        let file = Arc::new(glance::reopen(&self.file, variables::GLANCE)?);
        Ok(self.render(&file, Form::Fragment, 300_000)?.0)
    }

    fn run(&self, mut out: Output<'_>, unreadable: impl FnMut(Error)) -> Result<Vec<Warning>> {
        let lighter = match self.chosen {
            None => variables::reopen_without_streams(&self.file)?.map(Arc::new),
            Some(_) => None,
        };
        let file = lighter.as_ref().unwrap_or(&self.file);
        let (markup, mut findings) = self.render(file, Form::Page, 4_000_000)?;
        if let Some(lighter) = lighter {
            let known = self.file.warnings();
            let found = lighter.warnings().into_iter();
            (findings.warnings).extend(found.filter(|warning| !known.contains(warning)));
        }
        out.write_all(markup.as_bytes())?;
        out.commit()?;
        findings.unreadable.into_iter().for_each(unreadable);
        Ok(findings.warnings)
    }

    fn render(&self, file: &Arc<MatFile>, form: Form, usual: u64) -> Result<(String, Findings)> {
        /// The styles, the script and the longest notes fit in this.
        const SMALLEST: u64 = 32_000;
        let limit = self.max_bytes.unwrap_or(usual);
        if limit < SMALLEST {
            let message = format!("a page needs a size of at least {}", ByteSize(SMALLEST));
            return Err(Error::invalid(message));
        }
        let limit = usize::try_from(limit).unwrap_or(usize::MAX);
        document::render(file, self.chosen.as_ref(), form, limit)
    }
}
