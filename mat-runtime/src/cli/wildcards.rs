//! `*` and `?` in a list of files, which the shells of Windows leave to the program.
//!
//! Other arguments are left alone: in `mat signals run.mat "*"`, PowerShell removes the quotes.

use std::path::PathBuf;

use crate::Result;

#[cfg(not(windows))]
pub(super) fn expand(arguments: &[PathBuf]) -> Result<Vec<PathBuf>> {
    Ok(arguments.to_vec())
}

#[cfg(windows)]
pub(super) fn expand(arguments: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for argument in arguments {
        let is_pattern = |text: &&str| text.trim_start_matches(r"\\?\").contains(['*', '?']);
        match argument.to_str().filter(is_pattern) {
            Some(pattern) => files.extend(
                matches(pattern).map_err(|error| crate::Error::from(error).in_file(argument))?,
            ),
            None => files.push(argument.clone()),
        }
    }
    Ok(files)
}

#[cfg(windows)]
fn matches(pattern: &str) -> std::io::Result<Vec<PathBuf>> {
    use std::io::{Error, ErrorKind};
    let options = glob::MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        // Such as the `._run.mat` that macOS leaves on a memory stick.
        require_literal_leading_dot: true,
    };
    // On Windows a bracket is part of a name.
    let found = glob::glob_with(&pattern.replace('[', "[[]"), options);
    let found = found.map_err(|error| Error::new(ErrorKind::InvalidInput, error.msg))?;
    let found = found.collect::<Result<Vec<_>, _>>().map_err(Error::other)?;
    match found.is_empty() {
        true => Err(Error::new(ErrorKind::NotFound, "no file matches")),
        false => Ok(found),
    }
}
