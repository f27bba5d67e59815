//! Plots of signals, arrays, tables and figures. What is no figure yet is made into one here.

// Some of this serves only the viewer. The build with that finds what is unused.
#![cfg_attr(not(feature = "viewer"), allow(dead_code))]

pub(crate) mod arrays;
mod choice;
pub(crate) mod composition;
pub(crate) mod lines;
mod matrices;
pub(crate) mod quantity;
pub(crate) mod signals;
pub(crate) mod values;

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use mat_draw::Drawing;
use mat_figure::Figure;

use self::choice::Choice;
use self::composition::Composition;
use self::values::Lines;
use crate::base::{Error, Result, Warning};
use crate::export::output::Output;
use crate::file::MatFile;
use crate::signals::Abscissa;
use crate::value::{DenseArray, Size, Value};

/// What a [`Plot`] is written as.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PlotFormat {
    /// Characters for a terminal.
    Text,
    /// A picture that scales, whose text can be searched.
    Svg,
    /// A picture in pixels.
    Png,
    /// A page of vectors, whose text can be selected. It is as large as the figure.
    Pdf,
}

impl PlotFormat {
    /// Its name, if it must not go to a terminal.
    fn binary_name(self) -> Option<&'static str> {
        match self {
            Self::Text | Self::Svg => None,
            Self::Png => Some("PNG"),
            Self::Pdf => Some("PDF"),
        }
    }
}

/// How a [`Plot`] is drawn and saved.
#[derive(Debug, Clone)]
#[must_use]
pub struct PlotOptions {
    x: Option<String>,
    lines: bool,
    size: Option<[usize; 2]>,
    colour: bool,
    overwrite: bool,
}

impl Default for PlotOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl PlotOptions {
    /// Each value against its own x, at a size that suits it.
    pub fn new() -> Self {
        Self {
            x: None,
            lines: false,
            size: None,
            colour: false,
            overwrite: true,
        }
    }

    /// Draws against this column of a table, or this vector or signal of the file. The columns of a
    /// matrix are then lines. If x neither only rises nor only falls, the points are not joined.
    pub fn x(self, name: impl Into<String>) -> Self {
        Self {
            x: Some(name.into()),
            ..self
        }
    }

    /// Sets whether the columns of a matrix are lines, and points are joined whatever their order.
    pub fn lines(self, lines: bool) -> Self {
        Self { lines, ..self }
    }

    /// Sets the size in pixels, from 100 to 8,000 a side, or for text in columns and lines. Text takes
    /// more lines if its panels need them.
    pub fn size(self, width: usize, height: usize) -> Self {
        Self {
            size: Some([width, height]),
            ..self
        }
    }

    /// Sets whether text has ANSI colours.
    pub fn colour(self, colour: bool) -> Self {
        Self { colour, ..self }
    }

    /// Sets whether [`Plot::save`] replaces an existing file, as it does by default.
    pub fn overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }
}

/// A picture of signals, arrays, a table or a figure.
///
/// ```
/// use mat_runtime::MatFile;
/// use mat_runtime::export::{Plot, PlotFormat, PlotOptions};
///
/// let file = MatFile::open("examples/experiment.mat")?;
/// let plot = Plot::new(file, &["readings"], &PlotOptions::new().x("time"))?;
/// let mut svg = Vec::new();
/// plot.write(&mut svg, PlotFormat::Svg)?;
/// assert!(String::from_utf8_lossy(&svg).contains("kPa"));
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plot {
    drawing: Drawing,
    options: PlotOptions,
}

impl Plot {
    /// Reads what each name stands for: a path into a variable, or signals as
    /// [`Signals::select`](crate::signals::Signals::select) finds them. With no names, it takes the
    /// file's figure, or else its signals, or else its variables.
    ///
    /// # Errors
    /// [`NotFound`](crate::ErrorKind::NotFound) if a name stands for nothing,
    /// [`Mismatch`](crate::ErrorKind::Mismatch) or [`Unsupported`](crate::ErrorKind::Unsupported) if
    /// there is nothing to draw or x has another length, and as [`MatFile::read_path`].
    pub fn new(
        file: impl Into<Arc<MatFile>>,
        names: &[&str],
        options: &PlotOptions,
    ) -> Result<Self> {
        let choice = Choice::new(file.into(), options.x.as_deref(), options.lines);
        Ok(Self::of_figure(choice.figure(names)?, options))
    }

    /// A plot of a figure that has been read, or built.
    pub fn of_figure(figure: Figure, options: &PlotOptions) -> Self {
        Self {
            drawing: Drawing::new(figure),
            options: options.clone(),
        }
    }

    /// A plot of a signal that is not in a file. `x` is numbers, durations or dates, and `y` has a
    /// sample along its first dimension for each. `details` has the keys of
    /// [`SignalInfo::details`](crate::signals::SignalInfo::details).
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if there are no samples, or not one for each x, and
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `options` names another x.
    pub fn of_samples(
        name: &str,
        x: &Value,
        y: &DenseArray,
        details: &[(&str, &str)],
        options: &PlotOptions,
    ) -> Result<Self> {
        if options.x.is_some() {
            return Err(Error::invalid("there is no file to find another x in"));
        }
        let (x, unit) = Abscissa::of(x)?;
        if y.is_empty() || y.dims()[0] != x.numbers.len() {
            let (size, count) = (Size(y.dims()), x.numbers.len());
            let message = format!("a plot needs a sample for each of {count} x, and y is {size}");
            return Err(Error::mismatch(message));
        }
        let own_unit = (!unit.is_empty()).then_some(("x_unit", unit));
        let details = own_unit
            .iter()
            .chain(details)
            .map(|(key, text)| (*key, (*text).to_owned()));
        let lines = Lines {
            is_forced: options.lines,
            ..Lines::default()
        };
        let mut composition = Composition::default();
        lines.add_traces(
            signals::traces_of_parts(name, &x, y, details.collect()),
            &mut composition,
        )?;
        Ok(Self::of_figure(composition.finish(), options))
    }

    /// What is not drawn, or not as it is stored.
    pub fn warnings(&self) -> Vec<Warning> {
        let each = self.drawing.warnings().iter();
        each.map(|warning| Error::unsupported(warning).into_warning())
            .collect()
    }

    /// Writes a file, which appears only once it is complete.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the size is out of range or PNG or PDF would
    /// go to a terminal, and [`Io`](crate::ErrorKind::Io) if writing fails.
    pub fn save(&self, path: impl AsRef<Path>, format: PlotFormat) -> Result<()> {
        let bytes = self.bytes(format)?;
        let mut out = Output::create(path.as_ref(), self.options.overwrite)?;
        if let Some(name) = format.binary_name().filter(|_| out.is_terminal()) {
            return Err(Error::invalid(format!(
                "{name} is binary, and this is a terminal"
            )));
        }
        out.write_all(&bytes)?;
        out.commit()
    }

    /// As [`save`](Self::save), to a stream.
    ///
    /// # Errors
    /// As [`save`](Self::save).
    pub fn write(&self, mut out: impl Write, format: PlotFormat) -> Result<()> {
        Ok(out.write_all(&self.bytes(format)?)?)
    }

    fn bytes(&self, format: PlotFormat) -> Result<Vec<u8>> {
        let (drawing, options) = (&self.drawing, &self.options);
        Ok(match format {
            PlotFormat::Text => drawing
                .text(options.size.unwrap_or([100, 30]), options.colour)
                .into_bytes(),
            PlotFormat::Svg => drawing.svg(self.pixels()?)?.into_bytes(),
            PlotFormat::Png => drawing.png(self.pixels()?)?,
            PlotFormat::Pdf if options.size.is_none() => drawing.pdf(drawing.printed_size())?,
            PlotFormat::Pdf => drawing.pdf(self.pixels()?)?,
        })
    }

    fn pixels(&self) -> Result<[f64; 2]> {
        match self.options.size {
            Some(size) if size.iter().all(|side| (100..=8000).contains(side)) => {
                Ok(size.map(|side| side as f64))
            }
            Some(_) => Err(Error::invalid(
                "each side of a picture is from 100 to 8000 pixels",
            )),
            None => Ok(self.drawing.natural_size()),
        }
    }
}
