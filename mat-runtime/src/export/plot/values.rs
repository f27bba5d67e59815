//! Any value as a plot, by what it means.

use super::arrays::{Form, Sketch};
use super::composition::{Composition, listing};
use super::lines::{Trace, is_in_order};
use super::quantity::Quantity;
use super::{matrices, signals};
use crate::base::{Error, Result};
use crate::figure::{Figure, Scale};
use crate::model::{Array, DataFrame, Meaning};
use crate::signals::rows_first;
use crate::value::{Borrowed, DenseSource, Size, Value};
use crate::views::Column;

/// `None` if there is nothing to see in a plot of it.
pub(crate) fn figure(name: &str, value: &Value) -> Result<Option<Figure>> {
    let mut composition = Composition::default();
    if is_worth_plotting(value) {
        Lines::clearest().add_value(name, value, &mut composition)?;
    }
    Ok((!composition.is_empty()).then(|| composition.finish()))
}

/// Whether it is drawn without being asked for by name.
pub(crate) fn is_worth_plotting(value: &Value) -> bool {
    match Meaning::or_stored(value) {
        Meaning::Array(Array::Numbers(array)) => array.len() > 1,
        Meaning::Array(Array::Durations(array)) => {
            array.len() > 1 && array.dims().contains(&array.len())
        }
        Meaning::Table(frame) => frame.height() > 1 && frame.columns().iter().any(is_measured),
        Meaning::Signal(signal) => !signal.times().is_empty(),
        Meaning::Sparse(matrix) => matrix.nnz() > 0,
        _ => false,
    }
}

fn is_measured(column: &Column<'_>) -> bool {
    let meaning = Meaning::or_stored(column.values());
    matches!(
        meaning,
        Meaning::Array(Array::Numbers(_) | Array::Durations(_))
    )
}

/// How numbers become lines.
#[derive(Clone, Default)]
pub(crate) struct Lines {
    /// In place of their own x.
    pub(super) x: Option<Quantity>,
    /// Also for a matrix, and for an x that is in no order.
    pub(super) is_forced: bool,
    /// Whether a tall or a wide matrix is lines even so.
    pub(super) takes_narrow: bool,
}

impl Lines {
    pub(crate) fn clearest() -> Self {
        Self {
            takes_narrow: true,
            ..Self::default()
        }
    }

    /// Whether an array has to be in memory, and not only go by.
    pub(super) fn need_whole_array(&self) -> bool {
        self.x.is_some() || self.is_forced
    }

    /// Tells whether it is of a kind that is drawn.
    pub(crate) fn add_value(
        &self,
        name: &str,
        value: &Value,
        to: &mut Composition,
    ) -> Result<bool> {
        match Meaning::of_array(value)? {
            Meaning::Array(array) if array.is_empty() => return Ok(false),
            Meaning::Array(Array::Numbers(array)) if !self.need_whole_array() => {
                let mut source = Borrowed::of(array);
                let form = match self.takes_narrow {
                    true => Form::clearest(source.shape()),
                    false => Form::usual(source.shape()),
                };
                if let Some(sketch) = Sketch::in_form(name, source.shape(), form) {
                    sketch.read(&mut source)?.add_to(to);
                }
            }
            Meaning::Array(Array::Numbers(array)) => {
                let (dims, wanted) = (array.dims(), self.x.as_ref().map(|x| x.numbers.len()));
                let turned;
                let (array, rows) = match *dims {
                    _ if dims.contains(&array.len()) => (array, array.len()),
                    [rows, columns] if wanted == Some(columns) && rows != columns => {
                        turned = rows_first(array, 1)?;
                        (&turned, columns)
                    }
                    _ => (array, dims[0]),
                };
                let x = Quantity::numbered("index", rows);
                let columns = Quantity::columns_of(name, array, rows);
                self.add_traces(columns.map(|y| Trace::new(x.clone(), y)), to)?;
            }
            Meaning::Array(
                array @ (Array::Times(_) | Array::Durations(_) | Array::Categories(_)),
            ) => {
                if !array.dims().contains(&array.len()) {
                    let message = format!(
                        "it is {}, and only a vector of these is drawn",
                        Size(&array.dims())
                    );
                    return Err(Error::unsupported(message));
                }
                let x = Quantity::numbered("index", array.len());
                let trace = Quantity::of_array(name, &array).map(|y| Trace::new(x, y));
                self.add_traces(trace.into_iter(), to)?;
            }
            Meaning::Sparse(matrix) => match matrices::pattern(name, matrix) {
                Some(panel) => to.add_panel(panel),
                None => return Ok(false),
            },
            Meaning::Signal(signal) => {
                let traces = signals::traces_of_value(name, &signal)?;
                return self.add_traces(traces.into_iter(), to);
            }
            Meaning::Table(frame) => return self.add_table(&frame, None, to),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Tells whether there were any.
    pub(super) fn add_traces(
        &self,
        traces: impl Iterator<Item = Trace>,
        to: &mut Composition,
    ) -> Result<bool> {
        let mut traces = traces.peekable();
        let Some(first) = traces.peek() else {
            return Ok(false);
        };
        let x = self.x.as_ref().unwrap_or(&first.x).clone();
        let (given, needed) = (x.numbers.len(), first.y.numbers.len());
        if given != needed {
            let message = format!("it has {needed} values, and its x, {}, has {given}", x.name);
            return Err(Error::mismatch(message));
        }
        let is_joined = self.is_forced || x.categories.is_empty() && is_in_order(&x.numbers);
        to.add_traces(traces.map(|trace| Trace {
            x: x.clone(),
            is_joined: trace.is_joined && is_joined,
            is_held: trace.is_held && self.x.is_none(),
            ..trace
        }));
        Ok(true)
    }

    /// Every column of numbers, or `only` one of any kind. Tells whether there was any.
    pub(super) fn add_table(
        &self,
        frame: &DataFrame<'_>,
        only: Option<&str>,
        to: &mut Composition,
    ) -> Result<bool> {
        let x = match &self.x {
            Some(x) => x.clone(),
            None => own_x(frame, only)?,
        };
        let (mut is_any_drawn, mut others) = (false, Vec::new());
        let is_chosen = |name: &str| only.map_or(name != x.name, |only| only == name);
        let lines = Self {
            x: Some(x.clone()),
            ..*self
        };
        for column in frame
            .columns()
            .iter()
            .filter(|column| is_chosen(column.name()))
        {
            let trace = |y: Quantity| Trace::new(x.clone(), y.with_unit(column.unit()));
            is_any_drawn |= match Meaning::or_stored(column.values()) {
                Meaning::Array(Array::Numbers(array)) => {
                    let columns = Quantity::columns_of(column.name(), array, frame.height());
                    lines.add_traces(columns.map(trace), to)?
                }
                _ => match quantity(column, frame).filter(|y| y.is_plain() || only.is_some()) {
                    Some(y) => lines.add_traces([trace(y)].into_iter(), to)?,
                    None => {
                        others.push(column.name().to_owned());
                        false
                    }
                },
            };
        }
        if is_any_drawn && !others.is_empty() {
            to.warn(format!(
                "columns that are not numbers are not drawn: {}",
                listing(&others)
            ));
        }
        Ok(is_any_drawn)
    }
}

/// A column that has one number, time or text in each row.
fn quantity(column: &Column<'_>, frame: &DataFrame<'_>) -> Option<Quantity> {
    match Meaning::or_stored(column.values()) {
        Meaning::Array(array) if array.len() == frame.height() => {
            Some(Quantity::of_array(column.name(), &array)?.with_unit(column.unit()))
        }
        _ => None,
    }
}

fn row_labels(frame: &DataFrame<'_>) -> Result<Option<Quantity>> {
    Ok((frame.labels()?).and_then(|labels| Quantity::of_array(frame.label_name(), &labels)))
}

/// The times or names of the rows, a first column of times, or else the numbers of the rows.
fn own_x(frame: &DataFrame<'_>, drawn: Option<&str>) -> Result<Quantity> {
    const MOST_NAMES: usize = 50;
    let labels = row_labels(frame)?.filter(|labels| labels.categories.len() <= MOST_NAMES);
    let times = || {
        let first = frame
            .columns()
            .first()
            .filter(|first| Some(first.name()) != drawn)?;
        let is_duration = matches!(
            Meaning::or_stored(first.values()),
            Meaning::Array(Array::Durations(_))
        );
        quantity(first, frame).filter(|x| {
            frame.columns().len() > 1 && (is_duration || matches!(x.scale, Scale::Dates(_)))
        })
    };
    Ok(labels
        .or_else(times)
        .unwrap_or_else(|| Quantity::numbered("row", frame.height())))
}

/// The column, or the row labels, called `name`. `None` if there is none.
pub(super) fn column_as_x(frame: &DataFrame<'_>, name: &str) -> Result<Option<Quantity>> {
    match frame.columns().iter().find(|column| column.name() == name) {
        Some(column) => quantity(column, frame).map(Some).ok_or_else(|| {
            let message =
                format!("the column \"{name}\" is not one number, time or text in each row");
            Error::mismatch(message)
        }),
        None if name == frame.label_name() => row_labels(frame),
        None => Ok(None),
    }
}
