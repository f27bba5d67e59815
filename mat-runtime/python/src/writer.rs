//! Writing a file.

use std::io::{self, Read, Seek};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use mat_runtime::{Class, Format, Limits, Variable, WriteOptions, Writer};
use numpy::PyArrayDescr;
use numpy::prelude::*;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyIterator;
use tempfile::SpooledTempFile;

use crate::arrays::{self, Array, FromArray};
use crate::saving::{Rules, Saver};
use crate::work::{Control, Job};
use crate::{Any, errors};

/// A file for a stream or a URL is put together in memory up to this size, and beyond it on disk.
const LARGEST_IN_MEMORY: usize = 64 << 20;

/// A real array of more bytes is not copied whole.
const LARGEST_COPIED: usize = 8 << 20;

#[derive(FromPyObject)]
pub struct Options {
    format: String,
    compression_level: Option<u8>,
    threads: usize,
    max_depth: Option<usize>,
    append: bool,
    in_place: bool,
    plain: bool,
    lock_timeout: f64,
}

impl Options {
    pub fn for_library(&self, control: &Arc<Control>) -> PyResult<WriteOptions> {
        let format = match &*self.format {
            "4" => Format::V4,
            "6" => Format::V6,
            "7" => Format::V7,
            "7.3" => Format::V73,
            other => {
                let message = format!("format is '4', '6', '7' or '7.3', not {other:?}");
                return Err(PyValueError::new_err(message));
            }
        };
        let limits = (self.max_depth.into_iter()).fold(Limits::new(), Limits::max_depth);
        // An infinite time is no limit.
        let timeout = Duration::try_from_secs_f64(self.lock_timeout).unwrap_or(Duration::MAX);
        // Without narrowing, every reader gives back the dtype that was saved.
        let writing = WriteOptions::new(format)
            .narrowing(false)
            .plain(self.plain)
            .in_place(self.in_place)
            .limits(limits)
            .threads(self.threads)
            .lock_timeout(timeout)
            .progress(control.meter())
            .stop_flag(Arc::clone(&control.stop));
        let level = self.compression_level.into_iter();
        Ok(level.fold(writing, WriteOptions::compression_level))
    }
}

/// A complete file. Unless it went to a path, it is yet to be copied to its target.
#[pyclass(module = "mat_runtime._core")]
pub struct Written(SpooledTempFile);

#[pymethods]
impl Written {
    fn read(&mut self, py: Python<'_>, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        py.detach(|| (&mut self.0).take(count).read_to_end(&mut bytes))?;
        Ok(bytes)
    }
}

/// A variable that is ready to be written.
enum Entry {
    Whole(Variable),
    Blocks(Blocks),
}

/// A large array, which is copied a block at a time.
struct Blocks {
    name: String,
    class: Class,
    dims: Vec<usize>,
    blocks: Py<PyIterator>,
    /// Whether `dims` lacks the last dimension, which the blocks decide.
    grows: bool,
}

impl Entry {
    fn new<'py>(
        saver: &mut Saver<'py>,
        name: String,
        value: &Any<'py>,
        global: bool,
    ) -> PyResult<Self> {
        let module = value.py().import("mat_runtime._blocks")?;
        let grows = value.is_instance(&module.getattr("Blocks")?)?;
        let (class, dims, blocks) = if grows {
            let started = module.call_method1("start", (value, &name, global))?;
            let (dtype, dims, blocks): (Bound<'_, PyArrayDescr>, _, Any<'_>) = started.extract()?;
            let class = arrays::class_of(&dtype).ok_or_else(|| {
                PyTypeError::new_err(format!("{name}: blocks hold real numbers, not {dtype}"))
            })?;
            (class, dims, blocks)
        } else if !global
            && let Some(array) = saver.plain_array(value)?
            && let Some(class) = arrays::class_of(&array.dtype())
            && array.len().saturating_mul(array.dtype().itemsize()) > LARGEST_COPIED
        {
            // A view keeps its shape and dtype, whatever another thread does to the original.
            let array: Array = array.call_method0("view")?.cast_into()?;
            let blocks = module.call_method1("split", (&array,))?;
            (class, saver.dims(array.shape()), blocks)
        } else {
            let value = saver.variable(&name, value)?;
            return Ok(Self::Whole(Variable::new(name, value).with_global(global)));
        };
        let blocks = blocks.try_iter()?.unbind();
        Ok(Self::Blocks(Blocks {
            name,
            class,
            dims,
            blocks,
            grows,
        }))
    }

    fn name(&self) -> &str {
        match self {
            Self::Whole(variable) => variable.name(),
            Self::Blocks(array) => &array.name,
        }
    }

    fn write(
        self,
        writer: &mut Writer<'_>,
        control: &Control,
        progress: Option<&Py<PyAny>>,
    ) -> mat_runtime::Result<()> {
        match self {
            Self::Whole(variable) => writer.write_variable(&variable),
            Self::Blocks(array) => arrays::with_class!(array.class, T => {
                let next = || control.call(|py| {
                    py.check_signals()?;
                    control.report(progress.map(|progress| progress.bind(py)))?;
                    let block = array.blocks.bind(py).clone().next().transpose()?;
                    block.map(|block| T::copy(block.cast()?)).transpose()
                });
                let blocks = std::iter::from_fn(|| next().map_err(Into::into).transpose());
                match array.grows {
                    true => writer.write_growing::<T, _>(&array.name, &array.dims, blocks).map(drop),
                    false => writer.write_blocks::<T, _>(&array.name, &array.dims, blocks),
                }
            }),
        }
    }
}

/// Writes variables, each with its name and whether it is global: to `path`, or else to the result.
#[pyfunction]
#[pyo3(signature = (path, variables, options, rules, progress=None))]
pub fn write<'py>(
    py: Python<'py>,
    path: Option<Any<'py>>,
    variables: Vec<(Any<'py>, Any<'py>, bool)>,
    options: Options,
    rules: Rules,
    progress: Option<&Any<'py>>,
) -> PyResult<Written> {
    let destination: Option<PathBuf> = path.as_ref().map(|path| path.extract()).transpose()?;
    let control = Control::new(path.map(Bound::unbind));
    let writing = options.for_library(&control)?.like_scipy(rules.like_scipy);

    let mut saver = Saver::new(py, rules)?;
    let entries = variables.iter().map(|(name, value, global)| {
        let not_text =
            |_| PyTypeError::new_err(format!("a variable's name must be a str, not {name:?}"));
        let name = name.extract().map_err(not_text)?;
        Entry::new(&mut saver, name, value, *global)
    });
    let entries = entries.collect::<PyResult<Vec<_>>>()?;
    saver.finish()?;

    // The caller's iterator may be bound to its thread, and has to see Ctrl-C itself.
    let grows = (entries.iter()).any(|entry| matches!(entry, Entry::Blocks(array) if array.grows));
    let (job, progress_between_blocks) = match grows {
        true => (Job::OnCaller, progress.cloned().map(Bound::unbind)),
        false => (Job::Writing, None),
    };
    let shared = Arc::clone(&control);
    let (spool, warnings) = control.run(py, job, progress, move || {
        let mut spool = SpooledTempFile::new(LARGEST_IN_MEMORY);
        let mut writer = match destination {
            Some(path) if options.append => {
                Writer::append_without(path, &writing, entries.iter().map(Entry::name))?
            }
            Some(path) => Writer::create(path, &writing)?,
            None => Writer::new(&mut spool, &writing)?,
        };
        entries.into_iter().try_for_each(|entry| {
            entry.write(&mut writer, &shared, progress_between_blocks.as_ref())
        })?;
        let warnings = writer.warnings();
        writer.finish()?;
        spool.rewind()?;
        Ok((spool, warnings))
    })?;
    errors::warn(py, warnings.iter().map(errors::warning_text))?;
    Ok(Written(spool))
}
