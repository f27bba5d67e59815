//! Where `export` and `signals` write, and in which format.

use std::path::Path;

use clap::ValueEnum;

use super::settings::is_standard_stream;
use super::{Failure, Outcome, Screen};
use crate::export::Export;

/// The format that was `given`, or else the one that the extension of `output` names.
pub(super) fn format<F: ValueEnum>(given: Option<F>, output: &Path) -> Option<F> {
    let extension = output.extension().and_then(|text| text.to_str());
    given.or_else(|| F::from_str(extension?, true).ok())
}

pub(super) fn refuse_same_file(input: &Path, output: &Path) -> Outcome {
    match (input.canonicalize(), output.canonicalize()) {
        (Ok(a), Ok(b)) if a == b && a.is_file() => Err(Failure::usage(
            "OUT is the MAT-file itself, which would be lost; name another file",
        )),
        _ => Ok(()),
    }
}

/// Runs an export, and gives its warnings about what the format had no place for.
pub(super) fn deliver(
    export: &Export<'_>,
    output: &Path,
    screen: &mut Screen,
) -> Result<Vec<crate::Warning>, Failure> {
    hide_progress_from(output);
    let notes = match is_standard_stream(output) {
        true => export.write(&mut *screen),
        false => export.save(output),
    };
    notes.map_err(Failure::from_arguments)
}

/// A device such as /dev/tty may be the terminal that the bar is on.
#[cfg_attr(not(unix), expect(unused_variables))]
pub(super) fn hide_progress_from(output: &Path) {
    #[cfg(unix)]
    if (output.metadata())
        .is_ok_and(|found| std::os::unix::fs::FileTypeExt::is_char_device(&found.file_type()))
    {
        super::progress::hide();
    }
}
