//! The library's errors as Python's exceptions.

use std::io;

use mat_runtime::{Error, Remedy, Warning};
use pyo3::prelude::*;

/// The exception for an error in the file with this name.
pub fn to_python(py: Python<'_>, error: &Error, file_name: Option<&Py<PyAny>>) -> PyErr {
    // A file that has changed since it was opened is no refusal of the system's.
    let is_refusal = |cause: &&io::Error| {
        cause.kind() != io::ErrorKind::StaleNetworkFileHandle || cause.raw_os_error().is_some()
    };
    let system = error.io_error().filter(is_refusal).map(|cause| {
        let class = PyErr::from(io::Error::from(cause.kind())).get_type(py);
        // Windows has other codes than `errno`.
        (class, cause.raw_os_error().filter(|_| cfg!(unix)))
    });
    let kind = format!("{:?}", error.kind());
    let details = (
        kind,
        error_text(error),
        file_name,
        error.path(),
        error.offset(),
        system,
    );
    let built = py
        .import("mat_runtime._errors")
        .and_then(|module| module.call_method1("build", details));
    built.map_or_else(|failure| failure, PyErr::from_value)
}

pub fn error_text(error: &Error) -> String {
    match error.remedy().and_then(words) {
        Some(words) => error.clone().with_remedy(words).to_string(),
        None => error.to_string(),
    }
}

pub fn warning_text(warning: &Warning) -> String {
    match warning.remedy().and_then(words) {
        Some(words) => warning.clone().with_remedy(words).to_string(),
        None => warning.to_string(),
    }
}

/// A remedy, with the package's functions and keywords. The limits have the library's names.
fn words(remedy: &Remedy) -> Option<&'static str> {
    Some(match remedy {
        Remedy::Salvage => {
            "pass salvage=True to load, open or signals to recover whatever is intact"
        }
        Remedy::NameEncoding => "if that looks wrong, pass its name as encoding=",
        Remedy::ReadSignals => "mat_runtime.signals gives its signals",
        Remedy::ReadStreamedBytes => "mat_runtime.signals gives the bytes",
        Remedy::ListSignals => "mat_runtime.signals names the others",
        Remedy::Show => "mat_runtime.load reads it",
        _ => return None,
    })
}

/// Gives a result of the library, which concerns no file, as one of Python.
pub trait Raise<T> {
    fn raise(self, py: Python<'_>) -> PyResult<T>;
}

impl<T> Raise<T> for mat_runtime::Result<T> {
    fn raise(self, py: Python<'_>) -> PyResult<T> {
        self.map_err(|error| to_python(py, &error, None))
    }
}
