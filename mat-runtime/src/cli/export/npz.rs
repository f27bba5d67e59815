//! NumPy's `.npz`: a zip archive with a `.npy` for each array, named by its path.

use std::collections::HashSet;
use std::io::{BufWriter, Write};

use zip::ZipWriter;
use zip::result::ZipError;
use zip::write::{SimpleFileOptions, StreamWriter};

use super::{Chosen, Item, Notes, Output, cannot_hold, npy};
use crate::dense_source::Borrowed;
use crate::error::{Error, ErrorKind, Result};
use crate::numbers::NumbersRef;
use crate::path::Step;
use crate::value::{Dims, SparseMatrix, Value};
use crate::views::{Rows, Table, View};

/// Bounds on a key's length, and so on nesting, and on how often shared tables are repeated.
const LONGEST_KEY: usize = 4096;
const MOST_ARRAYS: usize = 1 << 20;

/// One value, whose parts are named from it on.
pub(super) fn write(out: &mut Output, name: &str, item: Item<'_>, notes: &mut Notes) -> Result<()> {
    let mut archive = Archive::new(out, notes);
    match item {
        Item::Other(value) if has_named_parts(value) => archive.value("", value),
        whole => archive.item(name, whole),
    }?;
    archive.finish()
}

/// Each variable, with its parts named from the variable on.
pub(super) fn write_file(out: &mut Output, all: &[Chosen<'_>], notes: &mut Notes) -> Result<()> {
    let mut archive = Archive::new(out, notes);
    (all.iter()).try_for_each(|one| one.export(|item| archive.item(one.name(), item)))?;
    archive.finish()
}

fn has_named_parts(value: &Value) -> bool {
    match value {
        Value::Sparse(_) => true,
        Value::Struct(array) => array.len() == 1,
        _ => matches!(View::of(value), Some(Ok(view)) if view.table().is_some()),
    }
}

struct Archive<'a> {
    zip: ZipWriter<StreamWriter<&'a mut Output>>,
    keys: HashSet<String>,
    visits: usize,
    notes: &'a mut Notes,
}

fn member(key: &str, name: &str) -> String {
    match key {
        "" => name.to_owned(),
        _ => format!("{key}.{name}"),
    }
}

impl<'a> Archive<'a> {
    fn new(out: &'a mut Output, notes: &'a mut Notes) -> Self {
        Self {
            zip: ZipWriter::new_stream(out),
            keys: HashSet::new(),
            visits: 0,
            notes,
        }
    }

    fn finish(self) -> Result<()> {
        self.zip.finish().map(drop).map_err(failed)
    }

    fn item(&mut self, key: &str, item: Item<'_>) -> Result<()> {
        match item {
            Item::Other(value) => self.value(key, value),
            dense => self.entry(key, |out, notes| npy::write(out, dense, notes)),
        }
    }

    fn value(&mut self, key: &str, value: &Value) -> Result<()> {
        self.visits += 1;
        if key.len() > LONGEST_KEY || self.visits > MOST_ARRAYS {
            let message = "too many arrays, or too deep, for .npz";
            return Err(Error::new(ErrorKind::Limit, message));
        }
        match value {
            Value::Sparse(matrix) => self.sparse(key, matrix),
            Value::Struct(_) | Value::Cell(_) if value.children().is_empty() => match key {
                "" => Ok(()),
                _ => self.entry(key, |out, _| npy::header(out, "'<f8'", &[0])),
            },
            Value::Struct(_) | Value::Cell(_) if npy::cell_texts(value).is_none() => {
                for (index, child) in value.children().iter().enumerate() {
                    let step = value.child_step(index);
                    let key = format!(
                        "{key}{}",
                        step.strip_prefix('.')
                            .filter(|_| key.is_empty())
                            .unwrap_or(&step)
                    );
                    self.value(&key, child)
                        .map_err(|error| error.within(&step))?;
                }
                Ok(())
            }
            Value::Object(_) => match Rows::new(value)?.into_parts().0 {
                Some(view) if view.has_elements() => {
                    self.entry(key, |out, notes| npy::of_view(out, &view, notes))
                }
                Some(view) => match view.table() {
                    Some(table) => self.table(key, table, &view),
                    None => Err(cannot_hold(".npz", value)),
                },
                None => Err(cannot_hold(".npz", value)),
            },
            Value::FunctionHandle(_) | Value::Opaque(_) => Err(cannot_hold(".npz", value)),
            _ => self.entry(key, |out, notes| npy::write(out, Item::Other(value), notes)),
        }
    }

    fn table(&mut self, key: &str, table: &Table<'_>, view: &View<'_>) -> Result<()> {
        self.notes.about_view(view);
        self.notes.about_labels(table);
        let labels = member(key, table.dimension_names()[0]);
        match view {
            View::Timetable(timetable) => self.value(&labels, &*timetable.row_times()?)?,
            _ if table.row_names().is_some() => self.value(&labels, &table.row_name_cells())?,
            _ => {}
        }
        table.columns().iter().try_for_each(|column| {
            let written = self.value(&member(key, column.name()), column.values());
            written.map_err(|error| error.within(Step::Field(column.name().to_owned())))
        })
    }

    /// The arrays that `scipy.sparse.save_npz` writes.
    fn sparse(&mut self, key: &str, matrix: &SparseMatrix) -> Result<()> {
        let mut vector = |name: &str, real: NumbersRef<'_>, imag| {
            let mut source = Borrowed::new(Dims::column(real.len()), real, imag);
            self.entry(&member(key, name), |out, _| {
                npy::dense(out, &[real.len()], &mut source)
            })
        };
        vector(
            "data",
            matrix.0.real.as_ref(),
            matrix.imag().map(NumbersRef::new),
        )?;
        for (name, counts) in [
            ("indices", matrix.row_indices()),
            ("indptr", matrix.column_starts()),
            ("shape", matrix.dims()),
        ] {
            let counts = Vec::from_iter(counts.iter().map(|count| *count as i64));
            vector(name, NumbersRef::new(&counts), None)?;
        }
        self.entry(&member(key, "format"), |out, _| {
            npy::header(out, "'|S3'", &[])?;
            Ok(out.write_all(b"csc")?)
        })
    }

    fn entry(
        &mut self,
        key: &str,
        write: impl FnOnce(&mut dyn Write, &mut Notes) -> Result<()>,
    ) -> Result<()> {
        // A name from a file must not lead out of the folder that the archive is unpacked in.
        let name = key.replace(
            |c: char| matches!(c, '/' | '\\' | ':') || c.is_control(),
            "_",
        );
        if name != key {
            self.notes
                .add("/, \\, : and control characters in names became _");
        }
        if !self.keys.insert(name.clone()) {
            return Err(Error::unsupported(format!(
                "two arrays would be named \"{name}\""
            )));
        }
        let options = SimpleFileOptions::DEFAULT.large_file(true);
        self.zip
            .start_file(format!("{name}.npy"), options)
            .map_err(failed)?;
        let mut out = BufWriter::new(&mut self.zip);
        write(&mut out, self.notes)?;
        out.into_inner()
            .map(drop)
            .map_err(|error| error.into_error().into())
    }
}

fn failed(error: ZipError) -> Error {
    match error {
        ZipError::Io(error) => error.into(),
        other => Error::unsupported(other),
    }
}
