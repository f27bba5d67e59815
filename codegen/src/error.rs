//! Errors that point into a spec.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};

use proc_macro2::Span;
use syn::spanned::Spanned;

/// Why nothing could be generated. It shows every fault on a line of its own, as
/// `file:line:column: message`.
pub struct Error(BTreeSet<Fault>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fault {
    path: PathBuf,
    /// The line and the column, both from 1.
    place: Option<(usize, usize)>,
    message: String,
}

impl Error {
    pub(crate) fn in_file(path: &Path, message: impl fmt::Display) -> Self {
        let mut faults = Faults::default();
        faults.in_file(path, message);
        Self(faults.0)
    }
}

/// The faults found so far. A directive for both reading and writing is parsed twice, so a set
/// keeps each fault once.
#[derive(Default)]
pub(crate) struct Faults(BTreeSet<Fault>);

impl Faults {
    pub fn in_file(&mut self, path: &Path, message: impl fmt::Display) {
        self.0.insert(Fault {
            path: path.into(),
            place: None,
            message: message.to_string(),
        });
    }

    /// The value, unless there are faults to note.
    pub fn take<T>(&mut self, path: &Path, result: syn::Result<T>) -> Option<T> {
        let fault = |error: syn::Error| Fault {
            path: path.into(),
            place: Some((error.span().start().line, error.span().start().column + 1)),
            message: error.to_string(),
        };
        let noted = result.map_err(|errors| self.0.extend(errors.into_iter().map(fault)));
        noted.ok()
    }

    pub fn finish(self) -> Result<(), Error> {
        match self.0.is_empty() {
            true => Ok(()),
            false => Err(Error(self.0)),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, fault) in self.0.iter().enumerate() {
            let separator = if index == 0 { "" } else { "\n" };
            write!(f, "{separator}{}", fault.path.display())?;
            if let Some((line, column)) = fault.place {
                write!(f, ":{line}:{column}")?;
            }
            write!(f, ": {}", fault.message)?;
        }
        Ok(())
    }
}

/// The same lines, since this is what shows when `main` in `build.rs` returns the error.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// Returns an error that points at `syntax`.
pub(crate) fn refuse<T>(syntax: &impl Spanned, message: impl fmt::Display) -> syn::Result<T> {
    refuse_at(syntax.span(), message)
}

pub(crate) fn refuse_at<T>(span: Span, message: impl fmt::Display) -> syn::Result<T> {
    Err(syn::Error::new(span, message))
}

/// Every value, or else every error.
pub(crate) fn all<T>(results: impl IntoIterator<Item = syn::Result<T>>) -> syn::Result<Vec<T>> {
    let mut values = Ok(Vec::new());
    for result in results {
        values = both(values, result).map(|(mut values, value)| {
            values.push(value);
            values
        });
    }
    values
}

/// Both values, or else the errors of both.
pub(crate) fn both<A, B>(first: syn::Result<A>, second: syn::Result<B>) -> syn::Result<(A, B)> {
    match (first, second) {
        (Err(mut error), Err(more)) => {
            error.combine(more);
            Err(error)
        }
        (first, second) => Ok((first?, second?)),
    }
}
