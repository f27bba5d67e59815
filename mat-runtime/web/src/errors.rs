//! How errors and panics reach JavaScript.

use js_sys::Function;
use mat_runtime::{Error, ErrorKind};
use wasm_bindgen::prelude::*;

/// Calls `report` with the message of a panic. The trap that follows has none.
#[wasm_bindgen(js_name = reportPanics)]
pub fn report_panics(
    #[wasm_bindgen(unchecked_param_type = "(message: string) => void")] report: Function,
) {
    std::panic::set_hook(Box::new(move |panic| {
        let _ = report.call1(&JsValue::UNDEFINED, &panic.to_string().into());
    }));
}

/// An error of the library, of which `package/errors.ts` makes a `MatError`.
#[wasm_bindgen(getter_with_clone)]
pub struct Failure {
    pub kind: String,
    pub message: String,
    pub path: Option<String>,
    pub offset: Option<f64>,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::Io => "io",
            ErrorKind::NotMatFile => "not-mat-file",
            ErrorKind::Damaged => "damaged",
            ErrorKind::Limit => "limit",
            ErrorKind::NotFound => "not-found",
            ErrorKind::Mismatch => "mismatch",
            ErrorKind::InvalidInput => "invalid-input",
            _ => "unsupported",
        };
        Self {
            kind: kind.to_owned(),
            message: error.to_string(),
            path: error.path().map(str::to_owned),
            offset: error.offset().map(|offset| offset as f64),
        }
    }
}

/// What a source or a sink threw.
pub(crate) fn io_error(thrown: JsValue) -> std::io::Error {
    // An object's text starts with the name of its class.
    let message = js_sys::Error::unchecked_from_js(thrown).message();
    std::io::Error::other(message.as_string().unwrap_or_default())
}
