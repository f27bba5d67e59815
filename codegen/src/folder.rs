//! Reads a spec's folder, and brings an output folder up to date.

use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use crate::{Error, Files, NOTICE};

fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.is_file());
    paths.sort();
    Ok(paths)
}

pub(crate) fn read_spec(folder: &Path) -> Result<Vec<(PathBuf, String)>, Error> {
    let mut paths = files_in(folder).map_err(|error| Error::in_file(folder, error))?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "rs"));
    if paths.is_empty() {
        return Err(Error::in_file(folder, "this folder holds no .rs file"));
    }
    let read = |path: PathBuf| match fs::read_to_string(&path) {
        Ok(text) if is_generated(&text) => {
            Err(Error::in_file(&path, "this is generated code, not a spec"))
        }
        Ok(text) => Ok((path, text)),
        Err(error) => Err(Error::in_file(&path, error)),
    };
    let mut files = paths.into_iter().map(read).collect::<Result<Vec<_>, _>>()?;
    files.extend(used_subfolders(folder, &files));
    Ok(files)
}

/// The `mod.rs` of each folder that a file reaches into. A spec need have no root to declare it.
fn used_subfolders(folder: &Path, files: &[(PathBuf, String)]) -> Vec<(PathBuf, String)> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let used = entries.filter_map(|entry| {
        let (name, path) = (
            entry.file_name().into_string().ok()?,
            entry.path().join("mod.rs"),
        );
        let is_used = |text: &String| {
            ["crate", "super"]
                .iter()
                .any(|top| text.contains(&format!("{top}::{name}")))
        };
        let text = fs::read_to_string(&path)
            .ok()
            .filter(|text| !is_generated(text))?;
        files
            .iter()
            .any(|(_, text)| is_used(text))
            .then_some((path, text))
    });
    let mut used: Vec<_> = used.collect();
    used.sort();
    used
}

fn is_generated(text: &str) -> bool {
    text.lines()
        .next()
        .is_some_and(|line| line.contains(NOTICE))
}

/// How a file on disk differs from the generator's output.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Change {
    /// The file does not exist. The string is what it should contain.
    Missing(PathBuf, String),
    /// The file is out of date. The string is what it should contain.
    Stale(PathBuf, String),
    /// The file was generated earlier, but is no longer part of the output.
    Extra(PathBuf),
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing(path, _) => write!(f, "{} is missing", path.display()),
            Self::Stale(path, _) => write!(f, "{} is stale", path.display()),
            Self::Extra(path) => write!(f, "{} is no longer generated", path.display()),
        }
    }
}

/// The file changes that would bring output folders up to date.
#[derive(Debug, Default)]
pub struct Plan {
    changes: Vec<Change>,
}

impl Plan {
    /// Compares a folder with the files that it should hold.
    ///
    /// # Errors
    /// If an existing file cannot be read, or if a file that the generator did not write has the
    /// name of one of `files`.
    pub fn compare(&mut self, folder: &Path, files: &Files) -> Result<(), Error> {
        for (name, wanted) in files {
            let path = folder.join(name);
            match text_at(&path)? {
                None => self.changes.push(Change::Missing(path, wanted.clone())),
                Some(text) if text == *wanted => {}
                Some(text) if is_generated(&text) || text.is_empty() => {
                    self.changes.push(Change::Stale(path, wanted.clone()));
                }
                Some(_) => {
                    let message =
                        "this file was not generated, so it is not replaced; move it away";
                    return Err(Error::in_file(&path, message));
                }
            }
        }
        let mut pending = vec![folder.to_owned()];
        while let Some(inside) = pending.pop() {
            for path in files_in(&inside).unwrap_or_default() {
                let is_our_kind = path
                    .extension()
                    .is_some_and(|end| end == "rs" || end == "md");
                if !is_our_kind || !text_at(&path)?.is_some_and(|text| is_generated(&text)) {
                    continue;
                }
                // The only other folders that hold generated files are those of generated modules.
                if path.extension().is_some_and(|end| end == "rs") {
                    pending.push(path.with_extension(""));
                }
                if files.keys().all(|name| folder.join(name) != path) {
                    self.changes.push(Change::Extra(path));
                }
            }
        }
        Ok(())
    }

    /// The differences that were found.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Writes and removes files.
    ///
    /// # Errors
    /// If a folder cannot be created, or a file cannot be written or removed. The changes before
    /// that one have been made.
    pub fn apply(&self) -> Result<(), Error> {
        for change in &self.changes {
            let (path, result) = match change {
                Change::Missing(path, text) | Change::Stale(path, text) => {
                    (path, write(path, text))
                }
                Change::Extra(path) => (path, fs::remove_file(path)),
            };
            result.map_err(|error| Error::in_file(path, error))?;
        }
        Ok(())
    }
}

pub(crate) fn write(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, text)
}

fn text_at(path: &Path) -> Result<Option<String>, Error> {
    match fs::read(path) {
        Ok(bytes) => Ok(Some(String::from_utf8_lossy(&bytes).replace("\r\n", "\n"))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(Error::in_file(path, error)),
    }
}
