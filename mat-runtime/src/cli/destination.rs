//! Where a command writes, and in which format.

use std::fs::File;
use std::io::{self, IsTerminal, Seek};
use std::path::Path;

use clap::ValueEnum;

use super::settings::is_standard_stream;
use super::{Failure, Outcome, Screen};
use crate::export::{Export, is_same_file};
use crate::{WriteOptions, Writer};

/// A MAT-file to write, or standard output for `-`.
pub(super) struct MatOutput<'a> {
    path: &'a Path,
    /// A writer goes back to fill in lengths, which a pipe does not allow.
    spool: Option<File>,
}

impl<'a> MatOutput<'a> {
    pub(super) fn new(path: &'a Path) -> Result<Self, Failure> {
        let to_stdout = is_standard_stream(path);
        if to_stdout && io::stdout().is_terminal() {
            return Err(Failure::usage(
                "a MAT-file is binary; redirect standard output, or name a file",
            ));
        }
        let spool = to_stdout.then(tempfile::tempfile).transpose()?;
        Ok(Self { path, spool })
    }

    pub(super) fn writer(&mut self, options: &WriteOptions) -> crate::Result<Writer<'_>> {
        match &mut self.spool {
            Some(spool) => Writer::new(spool, options),
            None => Writer::create(self.path, options),
        }
    }

    /// Once the writer has finished, prints the file if it goes to standard output.
    pub(super) fn deliver(self, screen: &mut Screen) -> Outcome {
        if let Some(mut spool) = self.spool {
            spool.rewind()?;
            io::copy(&mut spool, screen)?;
        }
        Ok(())
    }
}

/// The format that was `given`, or else the one that the extension of `output` names.
pub(super) fn format<F: ValueEnum>(given: Option<F>, output: &Path) -> Option<F> {
    let extension = output.extension().and_then(|text| text.to_str());
    given.or_else(|| F::from_str(extension?, true).ok())
}

pub(super) fn refuse_same_file(input: &Path, output: &Path) -> Outcome {
    match is_same_file(input, output) {
        true => Err(Failure::usage(
            "OUT is the MAT-file itself, which would be lost; name another file",
        )),
        false => Ok(()),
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
