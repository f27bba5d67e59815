//! MATLAB's values, as groups and datasets.

use super::header::{Marks, Place};
use super::{File, check};
use crate::base::{Class, ElementType, Numbers, Result};
use crate::format::mcos::{self, ObjectEncoder, SubsystemParts};
use crate::generated::hdf5_matlab as matlab;
use crate::value::{Borrowed, Dims, FunctionHandle, Opaque, SparseMatrix, Value};

#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    objects: &'a ObjectEncoder,
    /// Whether objects are only their payload, as in the subsystem.
    is_bare: bool,
}

impl File<'_, '_> {
    #[inline(never)]
    fn sparse(&mut self, matrix: &SparseMatrix, marks: Marks<'_>) -> Result<u64> {
        let (count, plain) = (matrix.nnz(), Marks::default());
        let starts = self.indices(matrix.column_starts(), &plain)?;
        let mut lists = vec![(matlab::COLUMN_STARTS.as_bytes(), starts)];
        // Only the type of its values tells that a matrix is complex.
        if count > 0 || matrix.is_complex() {
            let rows = self.indices(matrix.row_indices(), &plain)?;
            lists.push((matlab::ROW_INDICES.as_bytes(), rows));
            let imaginary = matrix.0.imag.as_ref().map(Numbers::as_ref);
            let mut source = Borrowed::new(Dims::column(count), matrix.0.real.as_ref(), imaginary);
            let values = self.numbers(&mut source, &[count], &plain)?;
            lists.push((matlab::VALUES.as_bytes(), values));
        }
        self.sparse_group(matrix.class(), matrix.dims()[0], lists, marks)
    }
}

impl<'a> Values<'a> {
    pub(super) fn new(objects: &'a ObjectEncoder) -> Self {
        Self {
            objects,
            is_bare: false,
        }
    }

    fn bare(self) -> Self {
        Self {
            is_bare: true,
            ..self
        }
    }

    /// Writes the group `#subsystem#`.
    pub(super) fn subsystem(
        self,
        file: &mut File<'_, '_>,
        parts: &SubsystemParts<'_>,
    ) -> Result<u64> {
        let write = |file: &mut File<'_, '_>, value: &Value, marks: Marks<'_>| {
            check::fits(value).map_err(|error| error.advise("it is inside an object"))?;
            self.bare().value(file, value, marks)
        };
        let (mut members, mut cells) = (Vec::new(), Vec::new());
        for cell in &parts.cells {
            cells.push(match cell {
                Some(value) => file.referenced(|file, marks| write(file, value, marks))?,
                None => file.shared_unset()?,
            });
        }
        if !cells.is_empty() {
            let marks = opaque_marks(matlab::FILE_WRAPPER, Marks::default());
            let column = file.references(&[cells.len(), 1], &cells, &marks)?;
            members.push((matlab::MCOS.as_bytes(), column));
        }
        for (name, value) in &parts.foreign {
            check::type_system(name)?;
            let header = match **value == Value::default() {
                true => file.unset(Place::Unstated)?,
                false => write(file, value, Marks::default())?,
            };
            members.push((name.as_bytes(), header));
        }
        file.group(members, &Marks::default())
    }

    /// Writes a value, and gives the address of its header. `marks` has a class if the value is
    /// the inside of an object.
    pub(super) fn value(
        self,
        file: &mut File<'_, '_>,
        value: &Value,
        marks: Marks<'_>,
    ) -> Result<u64> {
        match value {
            _ if value.is_unset() && !matches!(marks.place, Place::Variable(_)) => {
                file.unset(marks.place)
            }
            _ if value.is_blank()
                && matches!(marks.place, Place::Reference(_))
                && marks.class.is_none() =>
            {
                file.blank(marks)
            }
            Value::Dense(array) => file.dense(&mut Borrowed::of(array), marks),
            Value::Char(array) => file.text(array, marks),
            Value::Sparse(matrix) => file.sparse(matrix, marks),
            Value::Cell(array) => file.cell(&array.dims, marks, &mut |file, index, marks| {
                self.value(file, &array.cells()[index], marks)
            }),
            Value::Struct(array) => file.structure(
                &array.dims,
                &array.layout,
                marks,
                &mut |file, index, marks| self.value(file, &array.values[index], marks),
            ),
            Value::FunctionHandle(handle) => self.function(file, value, handle, marks),
            Value::Object(_) | Value::Enumeration(_) => self.object(file, value, marks),
            // Objects in its payload are marked as such, wherever it is.
            Value::Opaque(opaque) => Self::new(self.objects).opaque(file, opaque, marks),
            Value::Symbol(_) | Value::Literal(_) => {
                Err(value.unexpected("a value that a variable can hold"))
            }
        }
    }

    #[inline(never)]
    fn function(
        self,
        file: &mut File<'_, '_>,
        value: &Value,
        handle: &FunctionHandle,
        marks: Marks<'_>,
    ) -> Result<u64> {
        if self.is_bare
            && let Some(cell) = mcos::handle_as_property(value)
        {
            return self.value(file, &cell, marks);
        }
        let marks = Marks {
            object_decode: Some(matlab::DECODE_FUNCTION),
            ..marks.or_class(Class::FunctionHandle.name())
        };
        match value.is_empty() {
            true => file.size_only(value.dims(), marks),
            false => self.value(file, handle.description(), marks),
        }
    }

    #[inline(never)]
    fn object(self, file: &mut File<'_, '_>, value: &Value, marks: Marks<'_>) -> Result<u64> {
        let payload = self.objects.payload(value)?;
        let marks = match self.is_bare {
            true => marks,
            false => opaque_marks(value.class_name(), marks),
        };
        // What an enumeration's struct refers to is bare, as in the subsystem.
        self.bare().value(file, &payload, marks)
    }

    #[inline(never)]
    fn opaque(self, file: &mut File<'_, '_>, opaque: &Opaque, marks: Marks<'_>) -> Result<u64> {
        let (payload, mut marks) = (opaque.payload(), opaque_marks(opaque.class_name(), marks));
        let told = match payload {
            _ if payload.is_empty() || opaque.class_name() == matlab::FILE_WRAPPER => None,
            Value::Cell(_) => Some(matlab::HANDLE),
            Value::Dense(array) if array.real.element() == ElementType::U8 => Some(matlab::JAVA),
            Value::Dense(array) if array.real.element() == ElementType::U32 => Some(matlab::MCOS),
            Value::Struct(array) if array.class_name().is_none() => Some(matlab::MCOS),
            _ => None,
        };
        if told == Some(opaque.type_system()) {
            return self.value(file, payload, marks);
        }
        marks.type_system = Some(opaque.type_system());
        file.cell(&Dims::row(1), marks, &mut |file, _, marks| {
            self.value(file, payload, marks)
        })
    }
}

fn opaque_marks<'a>(class_name: &'a str, marks: Marks<'a>) -> Marks<'a> {
    Marks {
        object_decode: Some(matlab::DECODE_OPAQUE),
        ..marks.or_class(class_name)
    }
}
