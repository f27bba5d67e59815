//! A file that is open to be changed.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::differences::{self, Difference};
use crate::errors::{self, warning_text};
use crate::loading::{Loader, Style};
use crate::opaque::Opaque;
use crate::reader::{self, Variable};
use crate::saving::{Rules, Saver};
use crate::work::{Control, Job};
use crate::{Any, writer};

#[pyclass(frozen, module = "mat_runtime._core")]
pub struct Editor {
    /// `None` once it is closed.
    file: Arc<Mutex<Option<mat_runtime::Editor>>>,
    control: Arc<Control>,
}

impl Editor {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: Job,
        work: impl FnOnce(&mut mat_runtime::Editor) -> mat_runtime::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let file = Arc::clone(&self.file);
        let done = self.control.run(py, job, None, move || {
            let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
            file.as_mut().map(work).transpose()
        })?;
        done.ok_or_else(|| PyValueError::new_err("the file is closed"))
    }

    fn take(&self, py: Python<'_>) -> Option<mat_runtime::Editor> {
        py.detach(|| {
            self.file
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .take()
        })
    }
}

#[pymethods]
impl Editor {
    #[new]
    fn open(
        path: &Any<'_>,
        reading: &Bound<'_, PyDict>,
        writing: writer::Options,
    ) -> PyResult<Self> {
        let (py, control) = (path.py(), Control::new(Some(path.clone().unbind())));
        let reading = reader::read_options(reading)?
            .0
            .stop_flag(Arc::clone(&control.stop));
        let (path, writing): (PathBuf, _) = (path.extract()?, writing.for_library(&control)?);
        let open = move || mat_runtime::Editor::open_with(path, &reading, &writing);
        let file = Arc::new(Mutex::new(Some(control.run(
            py,
            Job::Writing,
            None,
            open,
        )?)));
        Ok(Self { file, control })
    }

    #[getter]
    fn version(&self, py: Python<'_>) -> PyResult<String> {
        self.run(py, Job::OnCaller, |file| {
            Ok(file.original().version().to_string())
        })
    }

    fn variables(&self, py: Python<'_>) -> PyResult<Vec<Variable>> {
        let infos = self.run(py, Job::OnCaller, |file| {
            Ok(file.original().variables().to_vec())
        })?;
        Ok(Vec::from_iter(
            infos.iter().map(|info| Variable::new(py, info)),
        ))
    }

    /// The variable that `path` starts with, and its header as it is now, unless it is gone.
    fn variable(&self, py: Python<'_>, path: String) -> PyResult<(String, Option<Variable>)> {
        let (name, info) = self.run(py, Job::OnCaller, move |file| {
            let name = file.variable_of(&path)?;
            let info = file.contains(&name).then(|| file.variable(&name));
            Ok((name, info.transpose()?))
        })?;
        Ok((name, info.map(|info| Variable::new(py, &info))))
    }

    fn new_warnings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let all = self.run(py, Job::OnCaller, |file| Ok(file.original().new_warnings()))?;
        Ok(all.iter().map(warning_text).collect())
    }

    #[pyo3(signature = (keys, style, keep_tables=false))]
    fn read<'py>(
        &self,
        py: Python<'py>,
        keys: Vec<String>,
        style: Style,
        keep_tables: bool,
    ) -> PyResult<Vec<(Any<'py>, Any<'py>)>> {
        let values = self.run(py, Job::Writing, |file| {
            let read = |path: String| file.read_path(&path).map(|value| (path, value));
            keys.into_iter().map(read).collect()
        })?;
        reader::converted(py, values, style, keep_tables)
    }

    fn read_slice<'py>(&self, py: Python<'py>, path: String) -> PyResult<Any<'py>> {
        let slice = self.run(py, Job::Writing, move |file| file.read_path(&path))?;
        Loader::new(py, Style::EXACT)?.data(slice)
    }

    /// `object` as it would be saved. `path` is for errors.
    #[staticmethod]
    fn convert(path: &str, object: &Any<'_>, rules: Rules) -> PyResult<Opaque> {
        let mut saver = Saver::new(object.py(), rules)?;
        let value = saver.variable(path, object)?;
        saver.finish().map(|()| Opaque(value))
    }

    fn set(
        &self,
        py: Python<'_>,
        path: String,
        value: Py<Opaque>,
        has_class: bool,
    ) -> PyResult<()> {
        self.run(py, Job::Writing, move |file| match has_class {
            true => file.replace(&path, value.get().0.clone()),
            false => file.set(&path, value.get().0.clone()),
        })
    }

    fn remove(&self, py: Python<'_>, path: String) -> PyResult<()> {
        self.run(py, Job::Writing, move |file| file.remove(&path))
    }

    /// Makes the changes that turned `before` into `now` at `path`. Tells whether there are any.
    ///
    /// Unless `is_current`, the file may have been changed there too.
    fn merge(
        &self,
        py: Python<'_>,
        path: String,
        before: Py<Opaque>,
        now: Py<Opaque>,
        is_current: bool,
    ) -> PyResult<bool> {
        let merged = self.run(py, Job::Writing, move |file| {
            let changes = differences::between(path, &before.get().0, &now.get().0);
            for Difference { path, before, .. } in changes.iter().filter(|_| !is_current) {
                if file.read_path(path).ok().as_ref() != *before {
                    return Ok(Err(path.clone()));
                }
            }
            for Difference { path, now, .. } in &changes {
                match now {
                    Some(now) => file.replace(path, (*now).clone())?,
                    None => file.remove(path)?,
                }
            }
            Ok(Ok(!changes.is_empty()))
        })?;
        merged.map_err(|path| {
            let path = path.escape_debug();
            PyValueError::new_err(format!(
                "{path} was changed both in the file and in a value that was taken from it before"
            ))
        })
    }

    fn finish(&self, py: Python<'_>) -> PyResult<()> {
        let file = self.take(py);
        let finish = move || file.map_or(Ok(None), mat_runtime::Editor::finish);
        let warning = self.control.run(py, Job::Writing, None, finish)?;
        errors::warn(py, warning.iter().map(warning_text))
    }

    fn discard(&self, py: Python<'_>) {
        drop(self.take(py));
    }
}
