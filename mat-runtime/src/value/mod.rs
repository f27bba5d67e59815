//! [`Value`]: what a variable holds, whichever version stores it.

mod cell;
mod char;
pub(crate) mod char_rows;
mod children;
mod class_place;
mod compare;
mod debug;
mod dense;
pub(crate) mod dense_source;
mod dims;
mod enumeration;
mod from;
mod graph;
mod object;
pub(crate) mod path_syntax;
mod select;
mod selection;
mod sparse;
pub(crate) mod stand_in;
mod structure;
mod workspace;
mod wrapped;

use std::sync::Arc;

pub use self::cell::CellArray;
pub use self::char::CharArray;
pub(crate) use self::char::Units;
pub(crate) use self::children::Children;
pub(crate) use self::class_place::{ClassPlace, PlacedClass};
pub use self::dense::DenseArray;
pub(crate) use self::dense_source::{Borrowed, DenseShape, DenseSource, PIECE, Part, pieces};
pub(crate) use self::dims::{Dims, Size};
pub use self::enumeration::EnumerationArray;
pub(crate) use self::enumeration::Members;
pub use self::graph::ObjectGraph;
pub(crate) use self::graph::OpenTable;
pub(crate) use self::object::{ClassRecord, Contents, ObjectRecord, Properties};
pub use self::object::{Object, ObjectArray, ObjectId};
pub(crate) use self::path_syntax::{Step, Subscript};
pub(crate) use self::select::gather;
pub(crate) use self::selection::{Axis, Selection};
pub use self::sparse::SparseMatrix;
pub(crate) use self::sparse::{SparseColumns, SparseStorage, column_starts};
pub use self::structure::StructArray;
pub(crate) use self::structure::StructLayout;
pub use self::workspace::{Variable, Workspace};
pub use self::wrapped::{FunctionHandle, Opaque};
use crate::base::{Class, Element, Error, Numbers, Result};

/// Any MATLAB value. The default is `[]`.
///
/// Two values are equal if they have the same class, size and bits, so NaN equals NaN and 0 does
/// not equal −0. Objects are equal if their classes and properties are.
///
/// ```
/// use mat_runtime::{StructArray, Value};
///
/// let run = Value::from(StructArray::from_iter([
///     ("name", Value::from("first")),
///     ("volts", vec![0.5, 1.5, 2.0].into()),
/// ]));
/// assert_eq!(run.field("name")?.to_text()?, "first");
/// assert_eq!(run.field("volts")?.as_slice::<f64>()?, [0.5, 1.5, 2.0]);
/// assert_eq!(run.path("volts(end)")?.to_scalar::<u8>()?, 2);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub enum Value {
    /// A full numeric or logical array.
    Dense(DenseArray),
    /// Characters.
    Char(CharArray),
    /// A sparse matrix.
    Sparse(SparseMatrix),
    /// A cell array.
    Cell(CellArray),
    /// A struct array, or objects of an old-style class.
    Struct(StructArray),
    /// A function handle.
    FunctionHandle(FunctionHandle),
    /// Objects of a `classdef` class, also a built-in one such as `string` or `table`.
    Object(ObjectArray),
    /// Members of an enumeration.
    Enumeration(EnumerationArray),
    /// An object of Java or another type system.
    Opaque(Opaque),
    /// A property that is stored as a bare name, such as a figure's `'on'`.
    Symbol(String),
    /// A property that is stored as a bare integer.
    Literal(u32),
}

impl Default for Value {
    #[inline]
    fn default() -> Self {
        DenseArray::from_parts(Dims::empty(), Numbers::from_slice::<f64>(&[]), None).into()
    }
}

impl Value {
    /// The `[]` in a cell or field that was never assigned, as in MATLAB's `cell(1, 3)`.
    ///
    /// It equals any other `[]`. A file stores it in fewer bytes, and reading one gives it back.
    #[inline]
    pub fn unset() -> Self {
        DenseArray::from_parts(Dims::empty(), Numbers::UNSET, None).into()
    }

    #[inline]
    pub(crate) fn is_unset(&self) -> bool {
        matches!(self, Self::Dense(array) if array.real.is_unset() && array.dims() == [0, 0])
    }

    /// Whether it is `[]`, assigned or not.
    #[inline]
    pub(crate) fn is_blank(&self) -> bool {
        matches!(self, Self::Dense(array) if array.dims() == [0, 0] && array.class() == Class::Double && !array.is_complex())
    }

    /// The class.
    pub fn class(&self) -> Class {
        match self {
            Self::Dense(array) => array.class(),
            Self::Sparse(matrix) => matrix.class(),
            Self::Char(_) | Self::Symbol(_) => Class::Char,
            Self::Cell(_) => Class::Cell,
            Self::Struct(_) => Class::Struct,
            Self::FunctionHandle(_) => Class::FunctionHandle,
            Self::Object(_) | Self::Enumeration(_) => Class::Object,
            Self::Opaque(_) => Class::Opaque,
            Self::Literal(_) => Class::UInt32,
        }
    }

    /// What MATLAB's `class` would say, such as `double`, `table` or `pkg.Sensor`.
    pub fn class_name(&self) -> &str {
        match self {
            Self::Struct(array) => array.class_name().unwrap_or(Class::Struct.name()),
            Self::Object(array) => array.class_name(),
            Self::Enumeration(array) => array.class_name(),
            Self::Opaque(opaque) => opaque.class_name(),
            other => other.class().name(),
        }
    }

    /// Rows, columns and any further dimensions, as stored.
    ///
    /// A `table` or a `string` array is stored as one object; its view has its true size.
    pub fn dims(&self) -> &[usize] {
        match self {
            Self::Dense(array) => array.dims(),
            Self::Char(array) => array.dims(),
            Self::Sparse(matrix) => matrix.dims(),
            Self::Cell(array) => array.dims(),
            Self::Struct(array) => array.dims(),
            Self::Object(array) => array.dims(),
            Self::Enumeration(array) => array.dims(),
            Self::FunctionHandle(handle) => &handle.dims,
            Self::Opaque(_) | Self::Symbol(_) | Self::Literal(_) => &[1, 1],
        }
    }

    /// The product of [`dims`](Self::dims), or `usize::MAX` if that is more.
    pub fn len(&self) -> usize {
        self.dims()
            .iter()
            .fold(1, |count, size| count.saturating_mul(*size))
    }

    /// Whether a dimension is 0.
    pub fn is_empty(&self) -> bool {
        self.dims().contains(&0)
    }

    /// The elements of a real array.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) unless it is a full, real array of `T`.
    pub fn as_slice<T: Element>(&self) -> Result<&[T]> {
        dense::typed(self.as_dense()?.require_real()?)
    }

    /// A copy of the elements of a real array as `T`.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if it is not a real array, or if an element would
    /// change.
    pub fn to_vec<T: Element>(&self) -> Result<Vec<T>> {
        self.as_dense()?.to_vec()
    }

    /// As [`to_vec`](Self::to_vec), but keeps the allocation if `T` is the array's own type.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if it is not a real array, or if an element would
    /// change.
    pub fn into_vec<T: Element>(self) -> Result<Vec<T>> {
        match self {
            Self::Dense(array) => array.into_vec(),
            other => other.to_vec(),
        }
    }

    /// The one element of a real array as `T`.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) unless it is one real number that `T` holds
    /// exactly.
    pub fn to_scalar<T: Element>(&self) -> Result<T> {
        match self {
            Self::Dense(array) if array.len() == 1 => {
                let only = array.require_real()?.as_ref();
                match only.get(0).and_then(|number| number.exactly()) {
                    Some(number) => Ok(number),
                    None => only.to_vec().map(|all| all[0]),
                }
            }
            Self::Literal(number) => Self::from(*number).to_scalar(),
            _ => Err(self.unexpected("one number")),
        }
    }

    /// The one element of a real array as a double.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) unless it is one real number that a double holds
    /// exactly.
    pub fn to_f64(&self) -> Result<f64> {
        self.to_scalar()
    }

    /// A field of a 1×1 struct, or a property of one object.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) for any other value, and
    /// [`NotFound`](crate::ErrorKind::NotFound) if it has no such name.
    pub fn field(&self, name: &str) -> Result<&Value> {
        match self {
            Self::Struct(array) if array.len() == 1 => array.get(0, name),
            Self::Object(array) if array.objects().len() == 1 => self.as_object()?.property(name),
            _ => Err(self.unexpected(&format!("one struct or object, to take \"{name}\" from"))),
        }
    }

    /// The full numeric or logical array that this is.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if it is anything else.
    pub fn as_dense(&self) -> Result<&DenseArray> {
        let Self::Dense(array) = self else {
            return Err(self.unexpected("a full numeric or logical array"));
        };
        Ok(array)
    }

    /// The character array that this is.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if it is anything else.
    pub fn as_char(&self) -> Result<&CharArray> {
        let Self::Char(array) = self else {
            return Err(self.unexpected("a char array"));
        };
        Ok(array)
    }

    /// The sparse matrix that this is.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if it is anything else.
    pub fn as_sparse(&self) -> Result<&SparseMatrix> {
        let Self::Sparse(matrix) = self else {
            return Err(self.unexpected("a sparse matrix"));
        };
        Ok(matrix)
    }

    /// The cell array that this is.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if it is anything else.
    pub fn as_cell(&self) -> Result<&CellArray> {
        let Self::Cell(array) = self else {
            return Err(self.unexpected("a cell array"));
        };
        Ok(array)
    }

    /// The struct array that this is.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if it is anything else.
    pub fn as_struct(&self) -> Result<&StructArray> {
        let Self::Struct(array) = self else {
            return Err(self.unexpected("a struct"));
        };
        Ok(array)
    }

    /// The one object that this is.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if it is anything else.
    pub fn as_object(&self) -> Result<&Object> {
        match self {
            Self::Object(array) => match array.objects() {
                [Some(object)] => Ok(object),
                [None] => Err(Error::mismatch(
                    "expected one object, found a deleted handle",
                )),
                _ => Err(self.unexpected("one object")),
            },
            _ => Err(self.unexpected("one object")),
        }
    }

    /// "expected `wanted`, found a 3×4 double".
    pub(crate) fn unexpected(&self, wanted: &str) -> Error {
        let found = self.described(self.dims());
        Error::mismatch(format!("expected {wanted}, found {found}"))
    }

    /// Such as `3×4 sparse double`.
    pub(crate) fn described(&self, dims: &[usize]) -> String {
        match self {
            Self::Sparse(_) => format!("{} sparse {}", Size(dims), self.class_name()),
            _ => format!("{} {}", Size(dims), self.class_name()),
        }
    }

    /// Whether it can hold neither values nor objects.
    #[inline]
    pub(crate) fn is_leaf(&self) -> bool {
        matches!(self, Self::Dense(_) | Self::Char(_) | Self::Sparse(_))
    }

    /// The values that it owns. Those of objects belong to their table.
    #[inline]
    pub(crate) fn children(&self) -> &[Value] {
        match self {
            Self::Cell(array) => &array.cells,
            Self::Struct(array) => &array.values,
            Self::FunctionHandle(handle) => &handle.description,
            Self::Enumeration(array) => &array.values,
            Self::Opaque(opaque) => &opaque.payload,
            _ => &[],
        }
    }

    #[inline]
    pub(crate) fn children_mut(&mut self) -> Option<&mut Children> {
        match self {
            Self::Cell(array) => Some(&mut array.cells),
            Self::Struct(array) => Some(&mut array.values),
            Self::FunctionHandle(handle) => Some(&mut handle.description),
            Self::Enumeration(array) => Some(&mut array.values),
            Self::Opaque(opaque) => Some(&mut opaque.payload),
            _ => None,
        }
    }

    /// Fails unless there is memory to decode, escape and lay out the longest text in it.
    #[cfg(any(feature = "inspect", feature = "export"))]
    pub(crate) fn require_memory_to_print(&self) -> Result<()> {
        let needs = self.with_descendants().map(|value| match value {
            Self::Char(text) => 16 * text.len() as u64 + 64 * text.row_units().len() as u64,
            _ => 0,
        });
        crate::base::memory::require_free(needs.max().unwrap_or(0))
    }

    /// Itself and all the values that it owns, depth first.
    pub(crate) fn with_descendants(&self) -> impl Iterator<Item = &Self> {
        let (mut values, mut pending) = (std::slice::from_ref(self).iter(), Vec::new());
        std::iter::from_fn(move || {
            while values.len() == 0 {
                values = pending.pop()?;
            }
            let value = values.next()?;
            let rest = std::mem::replace(&mut values, value.children().iter());
            pending.extend((rest.len() > 0).then_some(rest));
            Some(value)
        })
    }

    /// Whether an object is in it, at any depth.
    pub(crate) fn holds_objects(&self) -> bool {
        (self.with_descendants()).any(|value| matches!(value, Self::Object(_)))
    }

    /// Roughly the memory that a clone takes.
    pub(crate) fn owned_bytes(&self) -> u64 {
        let parts = |real: &Numbers, complex: bool| real.bytes().len() * (1 + usize::from(complex));
        let data = |value: &Self| match value {
            Self::Dense(array) => parts(&array.real, array.is_complex()),
            Self::Char(array) => parts(array.numbers(), false),
            Self::Sparse(matrix) => {
                parts(&matrix.0.real, matrix.is_complex())
                    + size_of_val(matrix.row_indices())
                    + size_of_val(matrix.column_starts())
            }
            Self::Object(array) => size_of_val(array.objects()),
            _ => 0,
        };
        let own =
            |value: &Self| (size_of::<Self>() + size_of_val(value.dims()) + data(value)) as u64;
        self.with_descendants().map(own).sum()
    }

    /// A copy with as many other children.
    pub(crate) fn with_children(&self, values: Vec<Value>) -> Self {
        match self {
            Self::Cell(array) => CellArray::from_parts(array.dims.clone(), values).into(),
            Self::Struct(StructArray { dims, layout, .. }) => {
                StructArray::from_parts(dims.clone(), Arc::clone(layout), values).into()
            }
            Self::FunctionHandle(handle) => Self::FunctionHandle(FunctionHandle {
                dims: handle.dims.clone(),
                description: values.into(),
            }),
            Self::Enumeration(array) => Self::Enumeration(EnumerationArray {
                members: Arc::clone(&array.members),
                values: values.into(),
            }),
            Self::Opaque(opaque) => Self::Opaque(Opaque {
                kind: Arc::clone(&opaque.kind),
                payload: values.into(),
                shared: opaque.shared.clone(),
            }),
            leaf => leaf.clone(),
        }
    }

    /// How a path names the child at `index`, such as `{2}` or `(3).name`.
    pub(crate) fn child_step(&self, index: usize) -> String {
        match self {
            Self::Cell(_) => cell_step(index),
            Self::Struct(array) => field_step(array.field_names(), array.len(), index),
            _ => String::new(),
        }
    }
}

/// How a path names a cell.
pub(crate) fn cell_step(index: usize) -> String {
    format!("{{{}}}", index + 1)
}

/// How a path names the value at `index` among those of a struct of `count` elements.
pub(crate) fn field_step(fields: &[String], count: usize, index: usize) -> String {
    let (element, field) = (index / fields.len(), &fields[index % fields.len()]);
    match count {
        1 => format!(".{field}"),
        _ => format!("({}).{field}", element + 1),
    }
}
