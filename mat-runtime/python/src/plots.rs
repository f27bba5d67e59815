//! Plots, for notebooks and for files.

use std::path::PathBuf;

use mat_runtime::export::{Plot, PlotFormat, PlotOptions};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::Any;
use crate::errors::Raise;
use crate::saving::{Rules, Saver};

/// What has been read for a plot, and can be drawn in any format.
#[pyclass(frozen, module = "mat_runtime._core")]
pub struct Drawing(pub Plot);

#[pymethods]
impl Drawing {
    /// `x` and `y` are what `save` takes.
    #[staticmethod]
    fn of_samples(
        name: &str,
        x: &Any<'_>,
        y: &Any<'_>,
        details: Vec<(String, String)>,
        rules: Rules,
    ) -> PyResult<Self> {
        let py = x.py();
        let mut saver = Saver::new(py, rules)?;
        let (x, y) = (saver.variable("x", x)?, saver.variable("y", y)?);
        saver.finish()?;
        let details = Vec::from_iter(details.iter().map(|(key, text)| (&**key, &**text)));
        let plot =
            py.detach(|| Plot::of_samples(name, &x, y.as_dense()?, &details, &PlotOptions::new()));
        plot.map(Self).raise(py)
    }

    fn render<'py>(&self, py: Python<'py>, format: &str) -> PyResult<Bound<'py, PyBytes>> {
        let (format, mut bytes) = (plot_format(format)?, Vec::new());
        py.detach(|| self.0.write(&mut bytes, format)).raise(py)?;
        Ok(PyBytes::new(py, &bytes))
    }

    fn save(&self, py: Python<'_>, path: PathBuf, format: &str) -> PyResult<()> {
        let format = plot_format(format)?;
        py.detach(|| self.0.save(path, format)).raise(py)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }
}

fn plot_format(extension: &str) -> PyResult<PlotFormat> {
    match extension {
        "svg" => Ok(PlotFormat::Svg),
        "png" => Ok(PlotFormat::Png),
        _ => Err(PyValueError::new_err(
            "the name of a plot must end in .svg or .png",
        )),
    }
}

pub fn options(x: Option<String>, lines: bool, size: Option<(usize, usize)>) -> PlotOptions {
    let options = x
        .into_iter()
        .fold(PlotOptions::new().lines(lines), PlotOptions::x);
    (size.into_iter()).fold(options, |options, (width, height)| {
        options.size(width, height)
    })
}
