//! The library's errors as Python's exceptions.

use std::io;

use mat_runtime::{Error, Remedy, Warning};
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;

use crate::Any;

/// The exception for an error in the file with this name.
pub fn to_python(py: Python<'_>, error: &Error, file_name: Option<&Py<PyAny>>) -> PyErr {
    // A file that has changed since it was opened is no refusal of the system's.
    let is_refusal = |cause: &&io::Error| {
        cause.kind() != io::ErrorKind::StaleNetworkFileHandle || cause.raw_os_error().is_some()
    };
    let system = error.io_error().filter(is_refusal).map(|cause| {
        let class = PyErr::from(io::Error::from(cause.kind())).get_type(py);
        (class, cause.raw_os_error())
    });
    let kind = format!("{:?}", error.kind());
    let (text, path, offset) = (error_text(error), error.path(), error.offset());
    let details = (kind, text, file_name, path, offset, system);
    call(py, "build", details).map_or_else(|failure| failure, PyErr::from_value)
}

/// `error`, saying which value was being saved or loaded.
pub fn located(py: Python<'_>, error: PyErr, path: &str) -> PyErr {
    call(py, "located", (error, path)).map_or_else(|failure| failure, PyErr::from_value)
}

/// Issues a `MatWarning` for each of the first few messages.
pub fn warn(py: Python<'_>, messages: impl IntoIterator<Item = String>) -> PyResult<()> {
    call(py, "pass_on", (Vec::from_iter(messages),)).map(drop)
}

fn call<'py>(py: Python<'py>, name: &str, arguments: impl PyCallArgs<'py>) -> PyResult<Any<'py>> {
    (py.import("mat_runtime._errors")?).call_method1(name, arguments)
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

/// A remedy, with the package's functions and keywords. The limits have the library's names, and
/// the remedies for the options of an export reach only the command.
fn words(remedy: &Remedy) -> Option<&'static str> {
    Some(match remedy {
        Remedy::Salvage => {
            "pass salvage=True to load, open or signals to recover whatever is intact"
        }
        Remedy::NameEncoding => "if that looks wrong, pass its name as encoding=",
        Remedy::ReadSignals => "mat_runtime.signals gives its signals",
        Remedy::ReadStreamedBytes => "mat_runtime.signals gives the bytes",
        // These come from the copy that a salvage makes, for which the package has no keywords.
        Remedy::Rename(_) => "`mat convert --salvage --rename` recovers it under another name",
        Remedy::ConvertTo(_) => "`mat convert --salvage --format 7.3` recovers it",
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
