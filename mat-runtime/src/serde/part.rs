//! A part of an array: what is left once its first subscripts are fixed.

use std::borrow::Cow;
use std::cell::Cell;

use super::fault::{Fault, Result, State};
use super::scope::Scope;
use crate::error::Error;
use crate::numbers::{Element, NumbersRef, Wide};
use crate::value::{CharArray, Object, Size, Value};
use crate::views::{Rows, Table, View};

#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub(super) value: &'a Value,
    /// The value made ready, if it has a view or is a table's column.
    pub(super) rows: Option<&'a Rows<'a>>,
    /// The names or times of the rows of a table.
    pub(super) labels: Option<&'a Rows<'a>>,
    shape: Shape<'a>,
    /// How many subscripts are fixed.
    axis: usize,
    /// The first element, in column-major order.
    pub(super) offset: usize,
    /// The number of elements.
    pub(super) count: usize,
    /// For the first element of a row: that row.
    row: Option<&'a Row<'a>>,
    pub(super) scope: Scope<'a>,
}

/// The size of a value in the elements that serde sees.
#[derive(Clone, Copy)]
enum Shape<'a> {
    Array(&'a [usize]),
    /// The rows of a table or a char array.
    List([usize; 1]),
}

/// A row is both a `Vec<T>` and a `Vec<Vec<T>>` with one item, and serde does not say which it
/// wants. So if the first element is asked for a list, it answers for the whole row.
pub(super) struct Row<'a> {
    pub(super) part: Part<'a>,
    pub(super) taken: Cell<bool>,
}

impl<'a> Part<'a> {
    /// All of `value`.
    #[inline]
    pub(super) fn new(value: &'a Value, rows: Option<&'a Rows<'a>>, scope: Scope<'a>) -> Self {
        let shape = match (value, rows.and_then(Rows::view)) {
            (Value::Char(text), _) => Shape::List([text.row_units().len()]),
            (Value::Sparse(_), _) | (_, Some(View::Map(_))) => Shape::Array(&[]),
            (_, Some(view)) if view.table().is_some() => Shape::List([view.dims()[0]]),
            _ => Shape::Array(rows.map_or(value.dims(), Rows::dims)),
        };
        let whole = Self {
            value,
            rows,
            labels: None,
            shape,
            axis: 0,
            offset: 0,
            count: 0,
            row: None,
            scope,
        };
        Self {
            count: whole.dims().iter().product(),
            ..whole
        }
    }

    #[inline]
    fn dims(&self) -> &[usize] {
        match &self.shape {
            Shape::Array(dims) => dims,
            Shape::List(length) => length,
        }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.axis == 0
    }

    #[inline]
    pub(super) fn view(&self) -> Option<&'a View<'a>> {
        self.rows?.view()
    }

    pub(super) fn table(&self) -> Option<&'a Table<'a>> {
        self.view()?.table()
    }

    fn stride(&self) -> usize {
        self.dims()[..self.axis].iter().product()
    }

    /// The part with the next subscript fixed too.
    pub(super) fn at(self, index: usize) -> Self {
        let axis = self.dims().len().min(self.axis + 1);
        Self {
            axis,
            offset: self.offset + index * self.stride(),
            count: self.dims()[axis..].iter().product(),
            row: None,
            ..self
        }
    }

    /// As a list: its first item, the number of items, and the distance between them.
    ///
    /// A vector gives its elements, and anything else its rows.
    pub(super) fn items(self) -> (Self, usize, usize) {
        let free = &self.dims()[self.axis..];
        if self.count <= 1 || free.contains(&self.count) {
            let axis = self.dims().len();
            (
                Self {
                    axis,
                    count: 1,
                    row: None,
                    ..self
                },
                self.count,
                self.stride(),
            )
        } else {
            (self.at(0), free[0], self.stride())
        }
    }

    /// The one item that this is as a list of lists, if it is a row. Cells are always items.
    pub(super) fn as_row(self) -> Option<Row<'a>> {
        let free = &self.dims()[self.axis..];
        let is_row = self.count > 1 && free[0] == 1 && free.contains(&self.count);
        (is_row && !matches!(self.value, Value::Cell(_))).then(|| Row {
            part: self.at(0),
            taken: Cell::new(false),
        })
    }

    pub(super) fn first_of(self, row: Option<&'a Row<'a>>) -> Self {
        Self { row, ..self }
    }

    /// What answers when this is asked for a list.
    pub(super) fn widened(self) -> Self {
        self.row.map_or(self, |row| {
            row.taken.set(true);
            Self {
                scope: self.scope,
                ..row.part
            }
        })
    }

    /// What a single cell holds.
    #[inline]
    pub(super) fn content(&self) -> Option<&'a Value> {
        match self.value {
            Value::Cell(array) if self.count == 1 => Some(&array.cells()[self.offset]),
            _ => None,
        }
    }

    /// A single object, or the properties of a single enumeration member.
    pub(super) fn object(&self) -> Option<&'a Object> {
        match self.value {
            _ if self.count != 1 || self.view().is_some() => None,
            Value::Object(array) => array.objects()[self.offset].as_ref(),
            Value::Enumeration(array) => array.object(self.offset),
            _ => None,
        }
    }

    /// The stored bytes of the real and any imaginary part of a single number.
    #[inline]
    pub(super) fn parts(&self) -> Option<(NumbersRef<'a>, Option<NumbersRef<'a>>)> {
        let (Value::Dense(array), 1) = (self.value, self.count) else {
            return None;
        };
        let only = |all: NumbersRef<'a>| all.slice(self.offset..self.offset + 1);
        Some((
            only(array.real.as_ref()),
            array.imag.as_deref().map(|imag| only(imag.as_ref())),
        ))
    }

    #[inline]
    pub(super) fn number<T: Element>(&self) -> Result<T> {
        if let (Value::Dense(array), 1) = (self.value, self.count)
            && !array.is_complex()
            && let Some(number) = array.real.as_ref().get(self.offset).and_then(Wide::exactly)
        {
            return Ok(number);
        }
        self.unusual_number()
    }

    fn unusual_number<T: Element>(&self) -> Result<T> {
        let number = match (self.value, self.view(), self.parts()) {
            (_, _, Some((_, Some(_)))) => {
                return Err(Error::mismatch("expected a real number, found a complex one").into());
            }
            (_, _, Some((real, None))) => real.get(0),
            (Value::Literal(number), ..) => Some(Wide::Unsigned(u64::from(*number))),
            (_, Some(View::Duration(durations)), _) if self.count == 1 => {
                Some(Wide::Float(durations.millis()[self.offset] / 1e3))
            }
            _ => match self.content() {
                Some(content) => return self.scope.open(content, |inner| inner.number()),
                None => None,
            },
        };
        let number = number.ok_or_else(|| self.unexpected("one number"))?;
        let misfit = || {
            Error::mismatch(format!(
                "{number} does not fit in {}",
                std::any::type_name::<T>()
            ))
        };
        Ok(number.exactly().ok_or_else(misfit)?)
    }

    /// The text of a single element that has one.
    pub(super) fn text(&self) -> Result<Cow<'a, str>> {
        let text = match (self.value, self.view()) {
            (Value::Char(array), _) if self.is_whole() => Some(array.to_text()?),
            _ if self.count != 1 => None,
            (Value::Char(array), _) => Some(row_text(array, self.offset)?),
            (_, Some(view)) => view.element_text(self.offset),
            (Value::Enumeration(array), _) => {
                let members = &array.members;
                Some(Cow::Borrowed(
                    &*members.names[members.indices[self.offset] as usize],
                ))
            }
            (Value::Dense(array), _) if self.scope.is_key => {
                let number = array.require_real()?.as_ref().get(self.offset);
                number.map(|number| number.to_string().into())
            }
            (Value::FunctionHandle(handle), _) => handle.text().map(Cow::Owned),
            (Value::Symbol(_) | Value::Object(_), _) => Some(self.value.to_text()?),
            _ => match self.content() {
                Some(content) => {
                    let text = |inner: Part<'_>| Ok(inner.text()?.into_owned());
                    Some(self.scope.open(content, text)?.into())
                }
                None => None,
            },
        };
        text.ok_or_else(|| self.unexpected("text"))
    }

    /// Whether it is an empty numeric array, or one element that MATLAB calls missing.
    pub(super) fn is_missing(&self) -> bool {
        match (self.value, self.view(), self.count) {
            (Value::Dense(_), _, 0) => true,
            (_, Some(view), 1) => view.has_elements() && view.element_text(self.offset).is_none(),
            (Value::Object(array), None, 1) => array.objects()[self.offset].is_none(),
            _ => {
                matches!(self.parts(), Some((real, None)) if real.iter().any(|x| x.to_f64().is_nan()))
            }
        }
    }

    #[cold]
    pub(super) fn unexpected(&self, wanted: &str) -> Fault {
        let class = self.value.class_name();
        let found = match self.shape {
            _ if self.count == 1 && self.is_missing() => format!("a missing {class}"),
            Shape::List(_) if !self.is_whole() => format!("a row of {class}"),
            Shape::Array(dims) if !self.is_whole() => {
                let fixed = std::iter::repeat_n(&1, self.axis);
                let dims: Vec<usize> = fixed.chain(&dims[self.axis..]).copied().collect();
                format!("{} {class}", Size(&dims))
            }
            _ => match self.rows {
                Some(rows) => format!("{} {class}", Size(rows.dims())),
                None => return self.value.unexpected(wanted).into(),
            },
        };
        Error::mismatch(format!("expected {wanted}, found {found}")).into()
    }

    /// Puts the subscripts of this part in the path, unless those of a smaller part are there.
    #[cold]
    pub(super) fn locate(&self, fault: Fault) -> Fault {
        if self.is_whole() || fault.state == State::Subscripted {
            return fault;
        }
        let dims = self.dims();
        let mut rest = self.offset;
        let subscript = |(axis, size): (usize, &usize)| {
            let index = rest % size.max(&1);
            rest /= size.max(&1);
            if axis < self.axis {
                (index + 1).to_string()
            } else {
                ":".to_owned()
            }
        };
        let subscripts = match self.shape {
            Shape::List(_) => format!("{},:", self.offset + 1),
            _ if self.count == 1 && dims.contains(&dims.iter().product()) => {
                (self.offset + 1).to_string()
            }
            _ => dims
                .iter()
                .enumerate()
                .map(subscript)
                .collect::<Vec<_>>()
                .join(","),
        };
        let step = match self.content() {
            Some(_) => format!("{{{subscripts}}}"),
            None => format!("({subscripts})"),
        };
        fault.within(step, self.scope.depth).subscripted()
    }
}

/// A row of a char array, counted page after page. That of a matrix loses its padding.
fn row_text(array: &CharArray, row: usize) -> Result<Cow<'_, str>> {
    let (rows, columns) = (array.dims()[0], array.dims()[1]);
    if array.is_empty() || array.len() == columns {
        return Ok(array.to_text()?);
    }
    let first = row / rows * rows * columns + row % rows;
    let units = (0..columns).map(|column| array.unit(first + column * rows));
    let row = CharArray::new(&[1, columns], units.collect())?;
    Ok(row.to_text()?.trim_end_matches(' ').to_owned().into())
}

impl Scope<'_> {
    /// Gives `read` all of `value`, through its view if it has one.
    #[inline]
    pub(super) fn open<T>(
        self,
        value: &Value,
        read: impl FnOnce(Part<'_>) -> Result<T>,
    ) -> Result<T> {
        self.meet(value)?;
        let mut scope = self.deeper()?;
        let prepared = match value {
            Value::Object(_) => prepare(value, &mut scope)?,
            _ => None,
        };
        let labels = match prepared.as_deref() {
            Some((_, Some(labels))) => Some(Box::new(Rows::new(labels)?)),
            _ => None,
        };
        let part = Part::new(value, prepared.as_deref().map(|(rows, _)| rows), scope);
        read(Part {
            labels: labels.as_deref(),
            ..part
        })
        .map_err(Fault::outside)
    }
}

/// A value with a view, and the names or times of its rows. Boxed to keep recursion light.
type Prepared<'a> = Box<(Rows<'a>, Option<Value>)>;

/// An object that its view refuses stays a plain one.
fn prepare<'a>(value: &'a Value, scope: &mut Scope<'_>) -> Result<Option<Prepared<'a>>> {
    let Some(rows) = Rows::new(value).ok().filter(|rows| rows.view().is_some()) else {
        return Ok(None);
    };
    *scope = scope.inside(value.as_object()?);
    count(&rows, *scope)?;
    let labels = match rows.view() {
        Some(View::Timetable(timetable)) => Some(timetable.row_times()?.into_owned()),
        Some(View::Table(table)) => table.row_names().map(|_| table.row_name_cells()),
        _ => None,
    };
    Ok(Some(Box::new((rows, labels))))
}

/// Notes the elements behind a view. `Rows` has bounded how deep tables nest.
fn count(rows: &Rows<'_>, scope: Scope<'_>) -> Result<()> {
    match rows.view() {
        Some(View::String(strings)) => {
            scope.count(strings.len() + strings.iter().flatten().map(str::len).sum::<usize>())
        }
        Some(view) if view.has_elements() => scope.count(rows.dims().iter().product()),
        _ => {
            scope.meet(rows.value())?;
            rows.columns()
                .iter()
                .try_for_each(|column| count(column, scope))
        }
    }
}
