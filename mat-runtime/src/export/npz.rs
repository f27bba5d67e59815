//! NumPy's `.npz`: a zip archive with a `.npy` for each array, named by its path.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::io::{self, BufWriter, Write};

use zip::result::ZipError;
use zip::write::{SimpleFileOptions, StreamWriter};
use zip::{CompressionMethod, ZipWriter};

use super::{Chosen, Item, Notes, Output, cannot_hold, npy};
use crate::base::{Error, ErrorKind, NumbersRef, Result, memory};
use crate::model::{Array, DataFrame, Decoded, KeyValues, Meaning, Record, Scalar};
use crate::value::{Borrowed, Dims, Object, ObjectId, SparseMatrix, Step, Value};
use crate::views::{self, Column, Kind};

/// Bounds on a key's length, and so on nesting, and on how often shared tables are repeated.
const LONGEST_KEY: usize = 4096;
const MOST_ARRAYS: usize = 1 << 20;
const DEEPEST_OBJECT: usize = 64;
const MOST_COPIES: usize = 16;

/// One value, whose parts are named from it on.
pub(super) fn write(out: &mut Output<'_>, name: &str, item: Item<'_>) -> Result<()> {
    let mut archive = Archive::new(out);
    match item {
        Item::Other(value) if has_named_parts(value) => archive.value("", value),
        whole => archive.item(name, whole),
    }?;
    archive.finish()
}

/// Each variable, with its parts named from the variable on.
pub(super) fn write_file(out: &mut Output<'_>, all: &[Chosen<'_>]) -> Result<()> {
    let mut archive = Archive::new(out);
    for one in all {
        archive.seen.clear();
        let key = match one.steps[..] {
            [] => one.name(),
            _ => &one.key(),
        };
        one.export(|item| archive.item(key, item))?;
    }
    archive.finish()
}

fn has_named_parts(value: &Value) -> bool {
    match Meaning::as_stored(value) {
        Meaning::Sparse(_) => true,
        Meaning::Array(Array::Records(array)) => array.len() == 1,
        Meaning::Array(Array::Objects(array)) => match views::kind(value) {
            Some(Kind::Text | Kind::Array | Kind::Numbers) => false,
            _ => array.len() == 1,
        },
        _ => false,
    }
}

pub(super) struct Archive<'a> {
    zip: ZipWriter<StreamWriter<&'a mut dyn Write>>,
    keys: HashSet<String>,
    visits: usize,
    /// How many objects the current value is inside.
    depth: usize,
    /// The objects that were met, each with how many more times it may be written.
    seen: HashMap<ObjectId, (Object, usize)>,
    /// How often one was not written again.
    skipped: usize,
    notes: &'a mut Notes,
}

/// Whether NumPy has a type for it, or for its parts.
fn can_hold(decoded: &Decoded<'_>) -> bool {
    match decoded.array() {
        Some(
            array
            @ (Array::Texts(_) | Array::Times(_) | Array::Durations(_) | Array::Characters(_)),
        ) => npy::array(&mut io::sink(), decoded.value, array, &mut Notes::default()).is_ok(),
        Some(Array::Functions(_)) => false,
        _ => !matches!(decoded.meaning, Meaning::Scalar(Scalar::Opaque(_))),
    }
}

fn member(key: &str, name: &str) -> String {
    match key {
        "" => name.to_owned(),
        _ => format!("{key}.{name}"),
    }
}

impl<'a> Archive<'a> {
    pub(super) fn new(out: &'a mut Output<'_>) -> Self {
        let (out, notes) = out.split();
        Self {
            zip: ZipWriter::new_stream(out),
            keys: HashSet::new(),
            visits: 0,
            depth: 0,
            seen: HashMap::new(),
            skipped: 0,
            notes,
        }
    }

    pub(super) fn finish(self) -> Result<()> {
        self.zip.finish().map(drop).map_err(failed)
    }

    fn item(&mut self, key: &str, item: Item<'_>) -> Result<()> {
        match item {
            Item::Other(value) => self.value(key, value),
            dense => self.entry(key, |out, notes| npy::write((out, notes), dense)),
        }
    }

    fn value(&mut self, key: &str, value: &Value) -> Result<()> {
        self.visits += 1;
        if key.len() > LONGEST_KEY || self.visits > MOST_ARRAYS {
            let message = "too many arrays, or too deep, for .npz";
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let decoded = match Decoded::new(value) {
            Err(error) if error.kind() != ErrorKind::Limit => Decoded::as_stored(value),
            decoded => decoded?,
        };
        if self.depth > 0 && !can_hold(&decoded) {
            self.notes.add("functions, foreign objects and missing text or times inside objects were left out; .json has them");
            return Ok(());
        }
        let is_container = matches!(decoded.array(), Some(Array::Records(_) | Array::Values(_)));
        match &decoded.meaning {
            Meaning::Sparse(matrix) => self.sparse(key, matrix),
            _ if is_container && value.children().is_empty() => match key {
                "" => Ok(()),
                _ => self.entry(key, |out, _| npy::header(out, "'<f8'", &[0])),
            },
            // An object of an old-style class.
            Meaning::Array(Array::Records(array))
                if array.class_name().is_some() && array.len() == 1 =>
            {
                self.fields(key, array.field_names().iter().zip(value.children()))
            }
            _ if is_container && npy::cell_texts(value).is_none() => {
                for (index, child) in value.children().iter().enumerate() {
                    let step = value.child_step(index);
                    let key = match step.strip_prefix('.') {
                        Some(name) => member(key, name),
                        None => format!("{key}{step}"),
                    };
                    self.value(&key, child).map_err(|e| e.within(&step))?;
                }
                Ok(())
            }
            Meaning::Table(frame) => self.table(key, frame),
            Meaning::Record(record) => self.object(key, value.as_object()?, record),
            Meaning::Array(Array::Objects(array)) => (array.objects().iter().enumerate())
                .try_for_each(|(index, object)| match object {
                    None => Ok(()),
                    Some(object) if array.len() == 1 => self.object(key, object, &object.into()),
                    Some(object) => {
                        self.value(&format!("{key}({})", index + 1), &object.clone().into())
                    }
                }),
            Meaning::Signal(signal) => {
                let times = Column::from_vec("", signal.times().to_vec()).values;
                let parts = [&*times, signal.data()].into_iter().chain(signal.quality());
                self.fields(key, ["Time", "Data", "Quality"].into_iter().zip(parts))
            }
            Meaning::Map(map) => self.visit(value.as_object()?, |archive| archive.map(key, map)),
            Meaning::Text(text) => self.value(key, &Value::from(&**text)),
            Meaning::Scalar(Scalar::Number(number)) => self.value(key, &number.to_f64().into()),
            Meaning::Array(Array::Functions(_)) => Err(cannot_hold(".npz", value)),
            Meaning::Array(array) => {
                self.entry(key, |out, notes| npy::array(out, value, array, notes))
            }
            _ => Err(cannot_hold(".npz", value)),
        }
    }

    /// What MATLAB shows of an object, or else its properties.
    fn object(&mut self, key: &str, object: &Object, record: &Record<'_>) -> Result<()> {
        self.visit(object, |archive| match record.shown() {
            Some(shown) => archive.parts(key, shown.into_iter()),
            None => archive.fields(key, Record::from(object).fields()),
        })
    }

    fn map(&mut self, key: &str, map: &KeyValues<'_>) -> Result<()> {
        let (keys, values): (Vec<_>, Vec<_>) = map.unwrapped().into_iter().unzip();
        if map.has_text_keys() {
            let names = keys.iter().map(|key| key.to_text().unwrap_or_default());
            return self.fields(key, names.zip(values.iter().map(|value| &**value)));
        }
        let lists = [keys, values]
            .map(|all| Value::from(Vec::from_iter(all.into_iter().map(Cow::into_owned))));
        self.fields(key, ["keys", "values"].into_iter().zip(&lists))
    }

    fn fields<'v>(
        &mut self,
        key: &str,
        fields: impl Iterator<Item = (impl AsRef<str>, &'v Value)>,
    ) -> Result<()> {
        let parts = fields.map(|(name, value)| (Step::field(name.as_ref()), value));
        self.parts(key, parts)
    }

    /// MATLAB stores equal copies as one object, so a shared one is written again, unless it leads
    /// to a cycle or is shared very often.
    fn visit(
        &mut self,
        object: &Object,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (_, copies) =
            (self.seen.entry(object.id())).or_insert_with(|| (object.clone(), MOST_COPIES));
        let Some(left) = std::mem::take(copies).checked_sub(1) else {
            self.skipped += 1;
            self.notes
                .add("objects in a cycle, or shared very often, were left out of some places");
            return Ok(());
        };
        let skipped = self.skipped;
        write(self)?;
        if self.skipped == skipped {
            self.seen.insert(object.id(), (object.clone(), left));
        }
        Ok(())
    }

    fn parts<'v>(
        &mut self,
        key: &str,
        mut parts: impl Iterator<Item = (Step, &'v Value)>,
    ) -> Result<()> {
        if self.depth == DEEPEST_OBJECT || key.len() > LONGEST_KEY / 2 {
            self.notes
                .add("objects that nest very deep were left out; name a path to them");
            return Ok(());
        }
        self.depth += 1;
        let written = parts.try_for_each(|(step, value)| {
            let key = match &step {
                Step::Field(name) => member(key, name),
                other => format!("{key}{other}"),
            };
            self.value(&key, value).map_err(|error| error.within(&step))
        });
        self.depth -= 1;
        written
    }

    fn table(&mut self, key: &str, table: &DataFrame<'_>) -> Result<()> {
        self.notes.about_metadata(table);
        if let Some(labels) = table.label_value()? {
            self.value(&member(key, table.label_name()), &labels)?;
        }
        table.columns().iter().try_for_each(|column| {
            let written = self.value(&member(key, column.name()), column.values());
            written.map_err(|error| error.within(Step::field(column.name())))
        })
    }

    /// The arrays that `scipy.sparse.save_npz` writes.
    fn sparse(&mut self, key: &str, matrix: &SparseMatrix) -> Result<()> {
        let (real, imag) = (matrix.0.real.as_ref(), matrix.imag().map(NumbersRef::new));
        self.vector(&member(key, "data"), real, imag)?;
        for (name, counts) in [
            ("indices", matrix.row_indices()),
            ("indptr", matrix.column_starts()),
            ("shape", matrix.dims()),
        ] {
            let counts = Vec::from_iter(counts.iter().map(|count| *count as i64));
            self.vector(&member(key, name), NumbersRef::new(&counts), None)?;
        }
        self.entry(&member(key, "format"), |out, _| {
            npy::header(out, "'|S3'", &[])?;
            Ok(out.write_all(b"csc")?)
        })
    }

    pub(super) fn vector(
        &mut self,
        key: &str,
        real: NumbersRef<'_>,
        imag: Option<NumbersRef<'_>>,
    ) -> Result<()> {
        let mut source = Borrowed::new(Dims::column(real.len()), real, imag);
        self.entry(key, |out, _| npy::dense(out, &[real.len()], &mut source))
    }

    pub(super) fn entry(
        &mut self,
        key: &str,
        write: impl FnOnce(&mut dyn Write, &mut Notes) -> Result<()>,
    ) -> Result<()> {
        // A name from a file must not lead out of the folder that the archive is unpacked in.
        let is_unsafe = |letter: char| matches!(letter, '/' | '\\' | ':') || letter.is_control();
        let name = key.replace(is_unsafe, "_");
        if name != key {
            self.notes
                .add("/, \\, : and control characters in names became _");
        }
        if !self.keys.insert(name.clone()) {
            return Err(Error::unsupported(format!(
                "two arrays would be named \"{name}\""
            )));
        }
        // The archive remembers each entry, so this is for as many more as it has.
        if self.keys.len().is_power_of_two() {
            memory::require_each(self.keys.len(), 1536)?;
        }
        let options = SimpleFileOptions::DEFAULT.large_file(true);
        let options = options.compression_method(CompressionMethod::Stored);
        (self.zip.start_file(name + ".npy", options)).map_err(failed)?;
        let mut out = BufWriter::new(&mut self.zip);
        write(&mut out, self.notes)?;
        out.into_inner().map_err(io::IntoInnerError::into_error)?;
        Ok(())
    }
}

fn failed(error: ZipError) -> Error {
    match error {
        ZipError::Io(error) => error.into(),
        other => Error::unsupported(other),
    }
}
