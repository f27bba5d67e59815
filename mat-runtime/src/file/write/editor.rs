//! Changing parts of a file by their paths.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::path::Path;

use super::original::{Original, Source};
use crate::base::{Class, Error, Numbers, Result, Warning};
use crate::file::{MatFile, ReadOptions};
use crate::format::{VariableInfo, WriteOptions};
use crate::model::edit::Change;
use crate::model::path::follow;
use crate::value::path_syntax::parse_from_variable;
use crate::value::{DenseArray, Dims, SparseMatrix, Step, Value, Variable};

/// Changes parts of a file of any version, and keeps the rest: its version, the order of its variables,
/// global flags and shared handles.
///
/// The other variables are copied as they are stored, where the version and their objects allow. The file
/// is replaced once, at [`finish`](Self::finish), and other writers wait until then. An editor that is
/// dropped changes nothing.
///
/// ```
/// use mat_runtime::Editor;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("run.mat");
/// # std::fs::write(&path, std::fs::read("examples/experiment.mat")?)?;
/// let mut file = Editor::open(&path)?;
/// file.set("config.rate", 2000)?; // it stays a double
/// file.set("readings.pressure(2)", 240.0)?;
/// file.remove("samples")?;
/// file.finish()?;
/// assert_eq!(*mat_runtime::load(&path)?.path("config.rate")?, 2000.0.into());
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[must_use = "nothing is saved until `finish` is called"]
pub struct Editor {
    old: Original,
    /// The file's variables at their indices, and then the new ones.
    entries: Vec<Entry>,
    /// The entries of each name that are not removed. A file may repeat a name, and the last counts.
    by_name: HashMap<String, Vec<usize>>,
    /// The names whose old variable is gone as a whole.
    dropped: HashSet<String>,
}

struct Entry {
    name: String,
    state: State,
}

enum State {
    Untouched,
    Changed(Value),
    Removed,
}

impl Editor {
    /// Locks a file and reads the headers of its variables.
    ///
    /// # Errors
    /// As [`Writer::append`](crate::Writer::append).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &ReadOptions::new(), &WriteOptions::default())
    }

    /// As [`open`](Self::open), with options. The file's own version and byte order stay.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn open_with(
        path: impl AsRef<Path>,
        reading: &ReadOptions,
        writing: &WriteOptions,
    ) -> Result<Self> {
        let path = path.as_ref();
        let old = Original::lock(path, writing)
            .and_then(|lock| Original::open(lock, path, reading, writing))
            .map_err(|error| error.in_file(path))?;
        let mut editor = Self {
            old,
            entries: Vec::new(),
            by_name: HashMap::new(),
            dropped: HashSet::new(),
        };
        for index in 0..editor.original().variables().len() {
            let name = editor.original().variables()[index].name().to_owned();
            editor.push(name, State::Untouched);
        }
        Ok(editor)
    }

    /// The file as it was opened. Its [`warnings`](MatFile::warnings) tell what reading had to guess.
    pub fn original(&self) -> &MatFile {
        &self.old.file
    }

    /// The names of the variables that the file will have, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let entries = self.entries.iter().enumerate();
        let found = entries.filter(|(index, entry)| self.position(&entry.name) == Some(*index));
        found.map(|(_, entry)| &*entry.name)
    }

    /// Whether the file will have a variable of this name.
    pub fn contains(&self, name: &str) -> bool {
        self.position(name).is_some()
    }

    /// The name of the variable that a path starts with, which need not exist.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the path is malformed.
    pub fn variable_of(&self, path: &str) -> Result<String> {
        self.parse(path).map(|(name, _)| name)
    }

    /// The header of a variable, with the changes so far. One that is changed has no offset yet, so 0.
    ///
    /// # Errors
    /// [`NotFound`](crate::ErrorKind::NotFound) if there is none.
    pub fn variable(&self, name: &str) -> Result<VariableInfo> {
        let index = self.position(name).ok_or_else(|| self.missing(name))?;
        let old = self.original().variables().get(index);
        let State::Changed(value) = &self.entries[index].state else {
            return old.cloned().ok_or_else(|| self.missing(name));
        };
        Ok(VariableInfo {
            class_name: Some(value.class_name().to_owned()),
            global: old.is_some_and(VariableInfo::is_global),
            complex: value.as_dense().is_ok_and(DenseArray::is_complex)
                || value.as_sparse().is_ok_and(SparseMatrix::is_complex),
            sparse: value.as_sparse().is_ok(),
            ..VariableInfo::new(name.to_owned(), value.class(), Dims::new(value.dims())?, 0)
        })
    }

    /// What a path leads to, with the changes so far.
    ///
    /// # Errors
    /// As [`MatFile::read_path`].
    pub fn read_path(&self, path: &str) -> Result<Value> {
        let (name, steps) = self.parse(path)?;
        let index = self.position(&name).ok_or_else(|| self.missing(&name))?;
        let State::Changed(value) = &self.entries[index].state else {
            return self.original().read_at(index, &steps);
        };
        let found = follow(value, &steps).map_err(|error| self.locate(error, &name))?;
        Ok(found.into_owned())
    }

    /// Assigns at a path, by the rules of [`Value::set_path`]. A name alone may be new.
    ///
    /// # Errors
    /// As [`MatFile::read`] and [`Value::set_path`]. The editor can go on after an error.
    pub fn set(&mut self, path: &str, value: impl Into<Value>) -> Result<()> {
        self.change(path, Change::Set(value.into()))
    }

    /// As [`set`](Self::set), but a whole value keeps its own class.
    ///
    /// # Errors
    /// As [`set`](Self::set).
    pub fn replace(&mut self, path: &str, value: impl Into<Value>) -> Result<()> {
        self.change(path, Change::Replace(value.into()))
    }

    /// Removes a variable, or a part of one as [`Value::remove_path`] does.
    ///
    /// # Errors
    /// As [`set`](Self::set).
    pub fn remove(&mut self, path: &str) -> Result<()> {
        self.change(path, Change::Remove)
    }

    /// Writes the file, if anything was changed. Gives a warning for a name that older releases of MATLAB
    /// do not load.
    ///
    /// # Errors
    /// As [`Writer::write`](crate::Writer::write) and [`Writer::finish`](crate::Writer::finish). The file
    /// then stays as it was.
    pub fn finish(self) -> Result<Option<Warning>> {
        let (old, infos) = (&self.old, self.old.file.variables());
        if (self.entries.iter()).all(|entry| matches!(entry.state, State::Untouched)) {
            return Ok(None);
        }
        let source = |(index, Entry { name, state }): (usize, Entry)| match state {
            State::Untouched => Some(Source::Kept(index)),
            State::Changed(value) => {
                let is_global = infos.get(index).is_some_and(|info| info.is_global());
                Some(Source::New(
                    Variable::new(name, value).with_global(is_global),
                ))
            }
            State::Removed => None,
        };
        let variables = Vec::from_iter(self.entries.into_iter().enumerate().filter_map(source));
        let dropped = self.dropped.iter().map(String::as_str).collect();
        let writer = old
            .rewrite_whole(variables, &dropped)
            .map_err(|error| old.file.in_file(error))?;
        let warning = writer.name_warning();
        writer.finish().map(|()| warning)
    }

    fn change(&mut self, path: &str, change: Change) -> Result<()> {
        let (name, steps) = self.parse(path)?;
        let Some(index) = self.position(&name) else {
            let value = change.into_new(&name, &steps, || self.missing(&name));
            let value = value.map_err(|error| self.original().in_file(error))?;
            self.push(name, State::Changed(value));
            return Ok(());
        };
        match (&steps[..], change) {
            ([], Change::Remove) => self.entries[index].state = State::Removed,
            ([], Change::Replace(value)) => self.entries[index].state = State::Changed(value),
            (_, change) => self.change_inside(index, &steps, change)?,
        }
        // Earlier variables of this name were hidden by it, and would be refused beside it.
        for hidden in self
            .by_name
            .remove(&name)
            .into_iter()
            .flatten()
            .filter(|other| *other != index)
        {
            self.entries[hidden].state = State::Removed;
        }
        if !matches!(self.entries[index].state, State::Removed) {
            self.by_name.insert(name.clone(), vec![index]);
        }
        if steps.is_empty() {
            self.dropped.insert(name);
        }
        Ok(())
    }

    fn change_inside(&mut self, index: usize, steps: &[Step], change: Change) -> Result<()> {
        let (file, Entry { name, state }) = (&self.old.file, &mut self.entries[index]);
        let is_streamed = file.signal_stream().is_some()
            && file
                .variables()
                .get(index)
                .is_some_and(VariableInfo::may_hold_objects);
        let locate = |error: Error| match file.in_file(error.within(&name)) {
            error if is_streamed => {
                error.advise("streamed signals can be changed only in a version 7 copy")
            }
            error => error,
        };
        let handle = match state {
            State::Changed(value) => change.apply(value, steps).map_err(locate)?,
            _ => {
                let mut value = match steps {
                    [] => sample_of(file, index)?,
                    _ => file.read_stored(index)?,
                };
                let handle = change.apply(&mut value, steps).map_err(locate)?;
                *state = State::Changed(value);
                handle
            }
        };
        let Some(handle) = handle else {
            return Ok(());
        };
        // Any variable with objects may lead to the handle.
        for (index, (info, entry)) in file.variables().iter().zip(&mut self.entries).enumerate() {
            if matches!(entry.state, State::Untouched)
                && info.may_hold_objects()
                && !file.is_hidden(index)
            {
                let value = file.read_stored(index)?;
                if value.holds_objects() {
                    entry.state = State::Changed(value);
                }
            }
        }
        let values = self
            .entries
            .iter_mut()
            .filter_map(|entry| match &mut entry.state {
                State::Changed(value) => Some(value),
                _ => None,
            });
        handle.update(values.collect());
        Ok(())
    }

    fn push(&mut self, name: String, state: State) {
        self.by_name
            .entry(name.clone())
            .or_default()
            .push(self.entries.len());
        self.entries.push(Entry { name, state });
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.by_name.get(name)?.last().copied()
    }

    fn parse(&self, path: &str) -> Result<(String, Vec<Step>)> {
        parse_from_variable(path, |name| self.by_name.contains_key(name))
    }

    fn missing(&self, name: &str) -> Error {
        (self.original()).in_file(Error::no_such("variable", name, self.names()))
    }

    fn locate(&self, error: Error, name: &str) -> Error {
        self.original().in_file(error.within(name))
    }
}

/// As much of a variable as tells which class a value that replaces it should take.
fn sample_of(file: &MatFile, index: usize) -> Result<Value> {
    let info = &file.variables()[index];
    Ok(match (info.class(), info.class().element()) {
        (_, Some(element)) => Value::row(Numbers::none(element)),
        (Class::Char, _) => "".into(),
        (Class::Object, _) => file.read_stored(index)?,
        _ => Vec::<Value>::new().into(),
    })
}

impl fmt::Debug for Editor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Editor")
            .field("original", self.original())
            .finish_non_exhaustive()
    }
}
