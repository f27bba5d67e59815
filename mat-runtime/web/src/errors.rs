//! How errors and panics reach JavaScript.

use js_sys::Function;
use mat_runtime::{Error, ErrorKind, Remedy, Warning};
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

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self {
            message: error_text(&error),
            ..Self::unworded(&error)
        }
    }
}

impl Failure {
    fn new(kind: &str, message: &str) -> Self {
        Self {
            kind: kind.to_owned(),
            message: message.to_owned(),
            path: None,
            offset: None,
        }
    }

    pub(crate) fn mismatch(message: &str) -> Self {
        Self::new("mismatch", message)
    }

    pub(crate) fn invalid(message: &str) -> Self {
        Self::new("invalid-input", message)
    }

    pub(crate) fn within(self, name: &str) -> Self {
        Self {
            message: format!("{name}: {}", self.message),
            path: Some(name.to_owned()),
            ..self
        }
    }

    /// With the library's own words for the remedy, which name no option of the package.
    pub(crate) fn unworded(error: &Error) -> Self {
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
            path: error.path().map(str::to_owned),
            offset: error.offset().map(|offset| offset as f64),
            ..Self::new(kind, &error.to_string())
        }
    }
}

/// For what takes no room in a file, but would use up JavaScript's memory, which ends the program.
pub(crate) fn require_few(count: usize, most: usize, what: &str) -> Outcome {
    match count <= most {
        true => Ok(()),
        false => Err(Failure::new(
            "limit",
            &format!("more {what} than the limit of {most}"),
        )),
    }
}

pub(crate) fn error_text(error: &Error) -> String {
    match error.remedy().and_then(words) {
        Some(words) => error.clone().with_remedy(&*words).to_string(),
        None => error.to_string(),
    }
}

pub(crate) fn warning_text(warning: &Warning) -> String {
    match warning.remedy().and_then(words) {
        Some(words) => warning.clone().with_remedy(&*words).to_string(),
        None => warning.to_string(),
    }
}

/// A remedy, worded with the package's options.
fn words(remedy: &Remedy) -> Option<String> {
    Some(match remedy {
        Remedy::Salvage => "salvage() recovers whatever is intact".into(),
        Remedy::RaiseLimits(names) => {
            format!(
                "raise {} if that is intended",
                camel_case(&names.join(" and "))
            )
        }
        Remedy::NameEncoding => format!("{remedy}, as in {{ encoding: \"windows-1252\" }}"),
        Remedy::ConvertTo(version) => format!("{remedy} ({{ format: \"{version}\" }})"),
        Remedy::ReadSignals => "signals() gives its signals".into(),
        Remedy::ReadStreamedBytes => "signals() gives the bytes".into(),
        _ => return None,
    })
}

pub(crate) fn camel_case(name: &str) -> String {
    let mut words = name.split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |all, word| {
        all + &word[..1].to_uppercase() + &word[1..]
    })
}

/// What a source or a sink threw.
pub(crate) fn io_error(thrown: JsValue) -> std::io::Error {
    // An object's text starts with the name of its class.
    let message = js_sys::Error::unchecked_from_js(thrown).message();
    std::io::Error::other(message.as_string().unwrap_or_default())
}
