//! Other formats, and other MAT-files, as the variables of one new file.

use std::path::PathBuf;

use crate::base::{Error, Result, Warning};
use crate::file::{ReadOptions, Writer};

/// A file to import.
#[derive(Debug)]
#[must_use]
pub struct Input {
    path: PathBuf,
    options: ReadOptions,
}

impl Input {
    /// The MAT-file at `path`.
    pub fn file(path: impl Into<PathBuf>, options: &ReadOptions) -> Self {
        Self {
            path: path.into(),
            options: options.clone(),
        }
    }
}

/// Writes the variables of several files into one.
#[derive(Debug)]
#[must_use = "nothing is saved until `finish` is called"]
pub struct Import<'w> {
    writer: Writer<'w>,
}

impl<'w> Import<'w> {
    /// An import into `writer`.
    pub fn new(writer: Writer<'w>) -> Self {
        Self { writer }
    }

    /// Writes the variables of `input`, and returns the warnings of reading it.
    ///
    /// # Errors
    /// As [`Writer::copy`].
    pub fn add(&mut self, input: Input) -> Result<Vec<Warning>> {
        let file = input.options.open(&input.path)?;
        file.refuse_damage()?;
        if let Some(part) = file.undecoded().first() {
            let error = Error::unsupported(format!("{part} is not decoded, and would be lost"));
            return Err(file.in_file(error));
        }
        self.writer.derive_from(&file)?;
        for (index, info) in file.variables().iter().enumerate() {
            self.writer.copy_as(&file, index, info.name())?;
        }
        Ok(file.warnings())
    }

    /// Completes the file, and puts it in place.
    ///
    /// # Errors
    /// As [`Writer::finish`].
    pub fn finish(self) -> Result<()> {
        self.writer.finish()
    }
}
