//! A part of an array: what is left once its first subscripts are fixed.

use std::borrow::Cow;
use std::cell::Cell;
use std::mem::ManuallyDrop;

use super::fault::{Fault, Result, State};
use super::scope::Scope;
use crate::base::{Element, Error, Number, Numbers, NumbersRef};
use crate::model::{Array, DataFrame, Decoded, Meaning, Scalar};
use crate::value::{Object, Size, Value};
use crate::views::{self, Kind};

#[derive(Clone, Copy)]
pub(super) struct SubArray<'a> {
    pub(super) decoded: &'a Decoded<'a>,
    /// The numbers, if it is a real array. They are looked up once, and not for each element.
    real: Option<&'a Numbers>,
    /// The names or times of the rows of a table.
    pub(super) labels: Option<&'a Decoded<'a>>,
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

impl Shape<'_> {
    #[inline]
    fn dims(&self) -> &[usize] {
        match self {
            Self::Array(dims) => dims,
            Self::List(length) => length,
        }
    }
}

/// A row is both a `Vec<T>` and a `Vec<Vec<T>>` with one item, and serde does not say which it
/// wants. So if the first element is asked for a list, it answers for the whole row.
pub(super) struct Row<'a> {
    pub(super) part: SubArray<'a>,
    pub(super) taken: Cell<bool>,
}

impl<'a> SubArray<'a> {
    /// All of a value.
    #[inline]
    pub(super) fn new(decoded: &'a Decoded<'a>, scope: Scope<'a>) -> Self {
        let shape = match &decoded.meaning {
            Meaning::Array(Array::Characters(text)) => Shape::List([text.row_units().len()]),
            Meaning::Sparse(_) | Meaning::Map(_) => Shape::Array(&[]),
            Meaning::Table(frame) => Shape::List([frame.height()]),
            _ => Shape::Array(&decoded.dims),
        };
        let real = match decoded.array() {
            Some(Array::Numbers(array)) if !array.is_complex() => Some(&array.real),
            _ => None,
        };
        Self {
            decoded,
            real,
            labels: None,
            shape,
            axis: 0,
            offset: 0,
            count: shape.dims().iter().product(),
            row: None,
            scope,
        }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.axis == 0
    }

    #[inline]
    pub(super) fn array(&self) -> Option<&'a Array<'a>> {
        self.decoded.array()
    }

    pub(super) fn frame(&self) -> Option<&'a DataFrame<'a>> {
        self.decoded.frame()
    }

    fn stride(&self) -> usize {
        self.shape.dims()[..self.axis].iter().product()
    }

    /// The part with the next subscript fixed too.
    pub(super) fn at(self, index: usize) -> Self {
        let axis = self.shape.dims().len().min(self.axis + 1);
        Self {
            axis,
            offset: self.offset + index * self.stride(),
            count: self.shape.dims()[axis..].iter().product(),
            row: None,
            ..self
        }
    }

    /// As a list: its first item, the number of items, and the distance between them.
    ///
    /// A vector gives its elements, and anything else its rows.
    pub(super) fn items(self) -> (Self, usize, usize) {
        let free = &self.shape.dims()[self.axis..];
        let (mut first, mut length) = (self.at(0), self.count);
        match self.count <= 1 || free.contains(&self.count) {
            true => (first.axis, first.count) = (self.shape.dims().len(), 1),
            false => length = free[0],
        }
        (first, length, self.stride())
    }

    /// The one item that this is as a list of lists, if it is a row. Cells are always items.
    pub(super) fn as_row(self) -> Option<Row<'a>> {
        let free = &self.shape.dims()[self.axis..];
        let is_row = self.count > 1 && free[0] == 1 && free.contains(&self.count);
        (is_row && !matches!(self.array(), Some(Array::Values(_)))).then(|| Row {
            part: self.at(0),
            taken: Cell::new(false),
        })
    }

    pub(super) fn first_of(self, row: Option<&'a Row<'a>>) -> Self {
        Self { row, ..self }
    }

    /// The part to read when serde asks this one for a list.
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
        // Testing `real` first is quicker for the elements of a matrix.
        match self.array().filter(|_| self.real.is_none())? {
            Array::Values(array) if self.count == 1 => Some(&array.cells()[self.offset]),
            _ => None,
        }
    }

    /// A single object, or the properties of a single enumeration member.
    pub(super) fn object(&self) -> Option<&'a Object> {
        match self.array()? {
            _ if self.count != 1 => None,
            Array::Objects(array) => array.objects()[self.offset].as_ref(),
            Array::Names(array) => array.object(self.offset),
            _ => None,
        }
    }

    /// The stored bytes of the real and any imaginary part of a single number.
    #[inline]
    pub(super) fn parts(&self) -> Option<(NumbersRef<'a>, Option<NumbersRef<'a>>)> {
        let (Some(Array::Numbers(array)), 1) = (self.array(), self.count) else {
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
        if let (Some(real), 1) = (self.real, self.count)
            && let Some(number) = real.as_ref().get(self.offset).and_then(Number::exactly)
        {
            return Ok(number);
        }
        self.unusual_number()
    }

    fn unusual_number<T: Element>(&self) -> Result<T> {
        let number = match (&self.decoded.meaning, self.parts()) {
            (_, Some((_, Some(_)))) => {
                return Err(Error::mismatch("expected a real number, found a complex one").into());
            }
            (_, Some((real, None))) => real.get(0),
            (Meaning::Scalar(Scalar::Number(number)), _) => Some(*number),
            (Meaning::Array(Array::Durations(durations)), _) if self.count == 1 => {
                Some(Number::Float(durations.millis()[self.offset] / 1e3))
            }
            _ => match self.content() {
                Some(content) => return self.scope.open(content, |inner| inner.number()),
                None => None,
            },
        };
        let number = number.ok_or_else(|| self.unexpected("one number"))?;
        let wanted = std::any::type_name::<T>();
        let misfit = || Error::mismatch(format!("{number} does not fit in {wanted}"));
        Ok(number.exactly().ok_or_else(misfit)?)
    }

    /// The text of a single element that has one.
    pub(super) fn text(&self) -> Result<Cow<'a, str>> {
        let text = match &self.decoded.meaning {
            Meaning::Array(Array::Characters(array)) if self.is_whole() => Some(array.to_text()?),
            _ if self.count != 1 => None,
            Meaning::Text(text) => Some(Cow::Borrowed(&**text)),
            Meaning::Array(Array::Characters(array)) => Some(array.row_text(self.offset)?),
            Meaning::Array(Array::Numbers(array)) if self.scope.is_key => {
                let number = array.require_real()?.as_ref().get(self.offset);
                number.map(|number| number.to_string().into())
            }
            Meaning::Array(Array::Functions(handle)) => handle.text().map(Cow::Owned),
            // This tells why a string could not be decoded.
            Meaning::Array(Array::Objects(_)) => Some(self.decoded.value.to_text()?),
            Meaning::Array(Array::Values(array)) => {
                let text = |inner: SubArray<'_>| Ok(inner.text()?.into_owned());
                Some(self.scope.open(&array.cells()[self.offset], text)?.into())
            }
            Meaning::Array(array) => array.element_text(self.offset),
            _ => None,
        };
        text.ok_or_else(|| self.unexpected("text"))
    }

    /// Whether it is an empty numeric array, or one element that MATLAB calls missing.
    pub(super) fn is_missing(&self) -> bool {
        match (self.array(), self.count) {
            (Some(Array::Numbers(_)), 0) => true,
            (Some(Array::Objects(array)), 1) => array.objects()[self.offset].is_none(),
            (Some(array), 1) if array.has_element_text() => {
                array.element_text(self.offset).is_none()
            }
            _ => {
                matches!(self.parts(), Some((real, None)) if real.iter().any(|x| x.to_f64().is_nan()))
            }
        }
    }

    #[cold]
    pub(super) fn unexpected(&self, wanted: &str) -> Fault {
        let class = self.decoded.value.class_name();
        let found = match self.shape {
            _ if self.count == 1 && self.is_missing() => format!("a missing {class}"),
            Shape::List(_) if !self.is_whole() => format!("a row of {class}"),
            Shape::Array(dims) if !self.is_whole() => {
                let fixed = std::iter::repeat_n(&1, self.axis);
                let dims: Vec<usize> = fixed.chain(&dims[self.axis..]).copied().collect();
                format!("{} {class}", Size(&dims))
            }
            _ => self.decoded.value.described(&self.decoded.dims),
        };
        Error::mismatch(format!("expected {wanted}, found {found}")).into()
    }

    /// Puts the subscripts of this part in the path, unless those of a smaller part are there.
    #[cold]
    pub(super) fn locate(&self, fault: Fault) -> Fault {
        if self.is_whole() || fault.state == State::Subscripted {
            return fault;
        }
        let dims = self.shape.dims();
        let mut rest = self.offset;
        let subscript = |(axis, size): (usize, &usize)| {
            let index = rest % size.max(&1);
            rest /= size.max(&1);
            match axis < self.axis {
                true => (index + 1).to_string(),
                false => ":".to_owned(),
            }
        };
        let subscripts = match self.shape {
            Shape::List(_) => format!("{},:", self.offset + 1),
            _ if self.count == 1 && dims.contains(&dims.iter().product()) => {
                (self.offset + 1).to_string()
            }
            _ => Vec::from_iter(dims.iter().enumerate().map(subscript)).join(","),
        };
        let step = match self.content() {
            Some(_) => format!("{{{subscripts}}}"),
            None => format!("({subscripts})"),
        };
        fault.within(step, self.scope.depth).subscripted()
    }
}

impl Scope<'_> {
    /// Gives `read` all of `value`, decoded if it is of a built-in class.
    #[inline]
    pub(super) fn open<T>(
        self,
        value: &Value,
        read: impl FnOnce(SubArray<'_>) -> Result<T>,
    ) -> Result<T> {
        self.meet(value)?;
        let scope = self.deeper()?;
        if views::kind(value).is_some() {
            return scope.open_built_in(value, read);
        }
        // It only borrows, and finding that out in its destructor would slow down small values.
        let decoded = ManuallyDrop::new(Decoded::as_stored(value));
        read(SubArray::new(&decoded, scope)).map_err(Fault::outside)
    }

    /// An object that cannot be decoded stays a plain one. Not inlined, to keep recursion light.
    #[inline(never)]
    fn open_built_in<T>(
        self,
        value: &Value,
        read: impl FnOnce(SubArray<'_>) -> Result<T>,
    ) -> Result<T> {
        // Such an object reads as any other, and only gains its members.
        let is_record = views::kind(value) == Some(Kind::Record);
        let Some(Ok(decoded)) = (!is_record).then(|| Decoded::new(value)) else {
            return read(SubArray::new(&Decoded::as_stored(value), self)).map_err(Fault::outside);
        };
        let scope = self.inside(value.as_object()?);
        count(&decoded, scope)?;
        let labels = decoded.frame().map_or(Ok(None), DataFrame::label_value)?;
        let labels = labels.as_deref().map(Decoded::new).transpose()?;
        let mut whole = SubArray::new(&decoded, scope);
        whole.labels = labels.as_ref();
        read(whole).map_err(Fault::outside)
    }
}

/// Counts the elements of a built-in class. [`Decoded`] has bounded how deep tables nest.
fn count(decoded: &Decoded<'_>, scope: Scope<'_>) -> Result<()> {
    match decoded.array() {
        Some(Array::Texts(strings)) => {
            scope.count(strings.len() + strings.iter().flatten().map(str::len).sum::<usize>())
        }
        Some(array) if array.has_element_text() => scope.count(array.len()),
        _ => {
            scope.meet(decoded.value)?;
            decoded
                .columns
                .iter()
                .try_for_each(|column| count(column, scope))
        }
    }
}
