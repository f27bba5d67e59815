//! Finding what the names on a command line stand for.

mod overview;

use std::cell::OnceCell;
use std::sync::Arc;

use super::arrays::{Form, Sketch};
use super::composition::Composition;
use super::lines::MOST_LINES;
use super::quantity::Quantity;
use super::signals;
use super::values::{self, Lines};
use crate::base::{Error, ErrorKind, Remedy, Result};
use crate::figure;
use crate::figure::Figure;
use crate::file::MatFile;
use crate::model::{DataFrame, Meaning};
use crate::signals::{Feed, Samples, SignalInfo, Signals};
use crate::value::{DenseSource, Step, Value};

pub(super) struct Choice<'a> {
    file: Arc<MatFile>,
    /// Searched for only when needed, since that decodes every struct.
    signals: OnceCell<Result<Signals>>,
    x: Option<&'a str>,
    are_lines_forced: bool,
    composition: Composition,
    figures: Vec<Figure>,
    /// Those that an overview came across, with their paths.
    unasked_figures: Vec<(String, Figure)>,
}

impl<'a> Choice<'a> {
    pub(super) fn new(file: Arc<MatFile>, x: Option<&'a str>, are_lines_forced: bool) -> Self {
        Self {
            file,
            signals: OnceCell::new(),
            x,
            are_lines_forced,
            composition: Composition::default(),
            figures: Vec::new(),
            unasked_figures: Vec::new(),
        }
    }

    pub(super) fn figure(mut self, names: &[&str]) -> Result<Figure> {
        match names {
            [] => self.add_whole_file()?,
            _ => names.iter().try_for_each(|name| self.add_named(name))?,
        }
        self.settle_unasked_figures();
        let (count, has_others) = (self.figures.len(), !self.composition.is_empty());
        match self.figures.into_iter().next() {
            Some(_) if has_others => {
                let message = "a figure is drawn alone; name only the figure, or only other values";
                Err(self.file.in_file(Error::unsupported(message)))
            }
            Some(mut figure) => {
                figure.remarks.extend(self.composition.finish().remarks);
                if self.x.is_some() {
                    figure.remarks.push("a figure keeps its own x".to_owned());
                }
                let others =
                    (count > 1).then(|| format!("only the first of {count} figures is drawn"));
                figure.remarks.extend(others);
                Ok(figure)
            }
            None if has_others => Ok(self.composition.finish()),
            None => {
                let reason = self.composition.finish().remarks.into_iter().next();
                let usual = "no signal, figure, table or array of numbers";
                let message = format!(
                    "it has nothing to plot: {}",
                    reason.as_deref().unwrap_or(usual)
                );
                Err(self.file.in_file(Error::unsupported(message)))
            }
        }
    }

    fn signals(&self) -> Result<&Signals> {
        let found = self
            .signals
            .get_or_init(|| Signals::new(Arc::clone(&self.file)));
        found.as_ref().map_err(Error::clone)
    }

    fn signals_where(&self, fits: impl Fn(&SignalInfo) -> bool) -> Vec<SignalInfo> {
        let all = self.signals().map(Signals::list).unwrap_or_default();
        all.iter().filter(|info| fits(info)).cloned().collect()
    }

    fn add_named(&mut self, name: &str) -> Result<()> {
        let place = self.file.locate_path(name);
        if let Ok((index, steps)) = &place
            && steps.is_empty()
            && self.add_streamed(*index, name)?
        {
            return Ok(());
        }
        let is_slice = |steps: &[Step]| matches!(steps.last(), Some(Step::Parentheses(_)));
        let slice = place.as_ref().ok().filter(|(_, steps)| is_slice(steps));
        let slice = slice.and_then(|(index, steps)| self.file.read_at(*index, steps).ok());
        if let Some(slice @ Value::Dense(_)) = slice
            && self.add_value(name, &slice)?
        {
            return Ok(());
        }
        // A table may have its x among its other columns.
        let exact = self.signals_where(|info| info.name() == name && !info.is_in_table());
        if !exact.is_empty() {
            return self.add_signals(&exact, name);
        }
        let is_variable = place.is_ok();
        match place.and_then(|(index, steps)| self.add_at(name, index, &steps)) {
            Err(error)
                if matches!(
                    error.kind(),
                    ErrorKind::NotFound | ErrorKind::InvalidInput | ErrorKind::Mismatch
                ) =>
            {
                let signals = match self.signals() {
                    // The name may be that of a signal in a result that cannot be read.
                    Err(unreadable) if !is_variable => return Err(unreadable),
                    signals => signals.ok().filter(|all| !all.list().is_empty()),
                };
                match signals.map(|all| all.select([name])) {
                    Some(Ok(matches)) => self.add_signals(matches.list(), name),
                    Some(Err(no_signal)) if !is_variable => Err(no_signal),
                    _ => Err(error),
                }
            }
            other => other,
        }
    }

    fn add_at(&mut self, name: &str, index: usize, steps: &[Step]) -> Result<()> {
        if let [before @ .., Step::Field(column)] = steps
            && let Ok(parent) = self.file.read_at(index, before)
            && let Meaning::Table(frame) = Meaning::or_stored(&parent)
            && frame.columns().iter().any(|each| each.name() == &**column)
        {
            let added =
                self.lines(Some(&frame))?
                    .add_table(&frame, Some(column), &mut self.composition);
            if added.map_err(|error| self.locate(error, name))? {
                return Ok(());
            }
        }
        let value = self.file.read_at(index, steps)?;
        let figures = figure::of_value(&value);
        if !figures.is_empty() {
            self.figures.extend(figures);
            return Ok(());
        }
        if self.add_value(name, &value)? {
            return Ok(());
        }
        let is_inside = |info: &SignalInfo| {
            (info.name().strip_prefix(name)).is_some_and(|rest| rest.starts_with(['.', '{', '(']))
        };
        let inside = self.signals_where(is_inside);
        if inside.iter().any(|info| !info.is_of_figure()) {
            return self.add_overview(inside);
        }
        if self.add_inside(name, &value)? {
            return Ok(());
        }
        let error = match value.is_empty() {
            true => Error::mismatch("it is empty, so there is nothing to plot"),
            false => Error::mismatch(format!(
                "this {} has no numbers to plot",
                value.class_name()
            ))
            .with_remedy(Remedy::Show),
        };
        Err(self.locate(error, name))
    }

    fn locate(&self, error: Error, name: &str) -> Error {
        match error.names_file() {
            true => error,
            false => self.file.in_file(error.within(name)),
        }
    }

    /// Tells whether the variable is an array of numbers that could be drawn in one pass.
    fn add_streamed(&mut self, index: usize, name: &str) -> Result<bool> {
        if self.x.is_none()
            && !self.are_lines_forced
            && let Some(mut source) = self.file.dense_source(index)?
            && let Some(sketch) = Sketch::in_form(name, source.shape(), Form::usual(source.shape()))
        {
            sketch.read(&mut source)?.add_to(&mut self.composition);
            return Ok(true);
        }
        let info = &self.file.variables()[index];
        match info.class().element().is_some() {
            true => self.add_value(name, &self.file.read(index)?),
            false => Ok(false),
        }
    }

    fn add_value(&mut self, name: &str, value: &Value) -> Result<bool> {
        let lines = match Meaning::or_stored(value) {
            Meaning::Table(frame) => self.lines(Some(&frame))?,
            _ => self.lines(None)?,
        };
        let added = lines.add_value(name, value, &mut self.composition);
        added.map_err(|error| self.locate(error, name))
    }

    /// Together, as they were asked for by `name`.
    fn add_signals(&mut self, chosen: &[SignalInfo], name: &str) -> Result<()> {
        if chosen.iter().all(SignalInfo::is_empty) {
            return Err(self.locate(Error::unsupported("it has no samples to plot"), name));
        }
        let (first, rest) = chosen.split_at(chosen.len().min(MOST_LINES * 2));
        let lines = self.lines(None)?;
        for (info, samples) in first.iter().zip(self.read_signals(first)?) {
            self.add_signal(info, &samples, &lines)?;
        }
        (rest.iter()).for_each(|info| self.composition.leave_out(info.name()));
        Ok(())
    }

    fn read_signals(&self, some: &[SignalInfo]) -> Result<Vec<Samples>> {
        let feeds = self.signals()?.feeds_of(some)?.into_iter();
        match self.x {
            // Each sample has its own place on that x.
            Some(_) => feeds.map(Feed::into_samples).collect(),
            None => feeds.map(signals::drawn).collect(),
        }
    }

    fn add_signal(&mut self, info: &SignalInfo, samples: &Samples, lines: &Lines) -> Result<()> {
        let is_free = self.x.is_none() && !self.are_lines_forced;
        if is_free && signals::add_grid(info, samples, &mut self.composition) {
            return Ok(());
        }
        let added = lines.add_traces(signals::traces(info, samples), &mut self.composition);
        added.map_err(|error| self.locate(error, info.name()))?;
        signals::add_warnings(info, samples, &mut self.composition);
        Ok(())
    }

    /// Its x is a column of `table`, or else a signal or a vector.
    fn lines(&self, table: Option<&DataFrame<'_>>) -> Result<Lines> {
        let x = self.x.map(|name| {
            let column = table
                .map(|frame| values::column_as_x(frame, name))
                .transpose();
            match (
                column.map_err(|error| self.file.in_file(error))?.flatten(),
                table,
            ) {
                (Some(column), _) => Ok(column),
                (None, Some(frame)) if self.file.locate_path(name).is_err() => {
                    let columns = frame.columns().iter().map(|column| column.name());
                    Err(self.file.in_file(Error::no_such("column", name, columns)))
                }
                (None, _) => self.vector(name),
            }
        });
        Ok(Lines {
            x: x.transpose()?,
            is_forced: self.are_lines_forced,
            ..Lines::default()
        })
    }

    fn vector(&self, name: &str) -> Result<Quantity> {
        let read = self.file.read_path(name);
        if let Ok(value) = &read
            && let Meaning::Array(array) = Meaning::or_stored(value)
            && array.dims().contains(&array.len())
            && let Some(quantity) = Quantity::of_array(name, &array)
        {
            return Ok(quantity);
        }
        if let Ok(chosen) = self.signals().and_then(|all| all.select([name]))
            && let [info] = chosen.list()
            && info.width() == 1
            && let Some(trace) = signals::traces(info, &chosen.read_all()?[0]).next()
        {
            return Ok(trace.y);
        }
        let message = "an x is one vector of real numbers, times or texts, and this is not";
        Err(read.map_or_else(
            |error| error,
            |_| self.locate(Error::mismatch(message), name),
        ))
    }
}
