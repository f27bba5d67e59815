//! MATLAB's values, as groups and datasets.

use super::header::Marks;
use super::{File, check};
use crate::base::{Class, ElementType, Error, Numbers, Result, memory};
use crate::format::mcos::{self, ObjectEncoder, SubsystemParts};
use crate::generated::hdf5_matlab as matlab;
use crate::value::{
    Borrowed, Dims, FunctionHandle, Opaque, SparseMatrix, StructArray, Value, cell_step, field_step,
};

pub(super) struct Values<'a, 'o> {
    file: File<'a, 'o>,
    objects: &'a ObjectEncoder,
    in_subsystem: bool,
}

impl File<'_, '_> {
    /// Makes an object a member of `#refs#`.
    pub(super) fn list_reference(&mut self, header: u64) -> Result<()> {
        self.unset()?;
        memory::reserve(&mut self.state.references, 1)?;
        self.state.references.push(header);
        Ok(())
    }

    /// The `[]` that unset cells share. As in MATLAB's files, it is the first of `#refs#`.
    fn unset(&mut self) -> Result<u64> {
        if self.state.references.is_empty() {
            let header = self.canonical_empty()?;
            self.state.references.push(header);
        }
        Ok(self.state.references[0])
    }

    fn canonical_empty(&mut self) -> Result<u64> {
        let marks = Marks::default().or_class(matlab::CANONICAL_EMPTY);
        self.size_only(&Dims::empty(), marks)
    }

    #[inline(never)]
    fn sparse(&mut self, matrix: &SparseMatrix, marks: Marks<'_>) -> Result<u64> {
        let (count, plain) = (matrix.nnz(), Marks::default());
        let starts = self.indices(matrix.column_starts(), &plain)?;
        let mut members = vec![(matlab::COLUMN_STARTS.as_bytes(), starts)];
        if count > 0 {
            let rows = self.indices(matrix.row_indices(), &plain)?;
            members.push((matlab::ROW_INDICES.as_bytes(), rows));
            let imaginary = matrix.0.imag.as_ref().map(Numbers::as_ref);
            let mut source = Borrowed::new(Dims::column(count), matrix.0.real.as_ref(), imaginary);
            let values = self.numbers(&mut source, &[count], &plain)?;
            members.push((matlab::VALUES.as_bytes(), values));
        }
        let marks = Marks {
            sparse_rows: Some(matrix.dims()[0] as u64),
            int_decode: (matrix.class() == Class::Logical).then_some(matlab::DECODE_LOGICAL),
            complex: matrix.is_complex() && count == 0,
            ..marks.or_class(matrix.class().name())
        };
        self.group(members, &marks)
    }

    /// A struct whose fields are the objects at `headers`, or one that has no values.
    #[inline(never)]
    fn structure(&mut self, array: &StructArray, headers: &[u64], marks: Marks<'_>) -> Result<u64> {
        let names = array.field_names();
        // MATLAB states no order where there can be only one.
        let is_listed = names.len() > usize::from(!headers.is_empty());
        let list = is_listed.then(|| self.field_list(names)).transpose()?;
        let mut marks = marks.or_class(array.class_name().unwrap_or(Class::Struct.name()));
        marks.fields = list.as_ref();
        if array.class_name().is_some() {
            marks.object_decode = Some(matlab::DECODE_OLD_OBJECT);
        }
        if headers.is_empty() {
            return self.size_only(array.dims(), marks);
        }
        let names = names.iter().map(String::as_bytes);
        self.group(names.zip(headers.iter().copied()).collect(), &marks)
    }
}

impl<'a, 'o> Values<'a, 'o> {
    pub(super) fn new(file: File<'a, 'o>, objects: &'a ObjectEncoder) -> Self {
        Self {
            file,
            objects,
            in_subsystem: false,
        }
    }

    /// Writes the group `#subsystem#`.
    pub(super) fn subsystem(mut self, parts: &SubsystemParts<'_>) -> Result<u64> {
        self.in_subsystem = true;
        let check =
            |value| check::fits(value).map_err(|error| error.advise("it is inside an object"));
        let (mut members, mut cells) = (Vec::new(), Vec::new());
        for cell in &parts.cells {
            cells.push(match cell {
                Some(value) => check(value).and_then(|()| self.referenced(value))?,
                None => self.file.unset()?,
            });
        }
        if !cells.is_empty() {
            let marks = opaque_marks(matlab::FILE_WRAPPER, Marks::default());
            let column = self.file.references(&[cells.len(), 1], &cells, &marks)?;
            members.push((matlab::MCOS.as_bytes(), column));
        }
        for (name, value) in &parts.foreign {
            check::type_system(name)?;
            check(value)?;
            let header = match is_unset(value) {
                true => self.file.canonical_empty()?,
                false => self.value(value, Marks::default())?,
            };
            members.push((name.as_bytes(), header));
        }
        self.file.group(members, &Marks::default())
    }

    /// Writes a value, and gives the address of its header. `marks` has a class if the value is
    /// the inside of an object.
    pub(super) fn value(&mut self, value: &Value, marks: Marks<'_>) -> Result<u64> {
        match value {
            Value::Dense(array) => self.file.dense(&mut Borrowed::of(array), marks),
            Value::Char(array) => self.file.text(array, marks),
            Value::Sparse(matrix) => self.file.sparse(matrix, marks),
            Value::Cell(array) => self.cell(array.dims(), array.cells(), marks),
            Value::Struct(array) => self.structure(array, marks),
            Value::FunctionHandle(handle) => self.function(value, handle, marks),
            Value::Object(_) | Value::Enumeration(_) => self.object(value, marks),
            Value::Opaque(opaque) => {
                // Objects in its payload are marked as such, wherever it is.
                let outer = std::mem::replace(&mut self.in_subsystem, false);
                let header = self.opaque(opaque, marks);
                self.in_subsystem = outer;
                header
            }
            Value::Symbol(_) | Value::Literal(_) => {
                Err(value.unexpected("a value that a variable can hold"))
            }
        }
    }

    #[inline(never)]
    fn function(
        &mut self,
        value: &Value,
        handle: &FunctionHandle,
        marks: Marks<'_>,
    ) -> Result<u64> {
        if self.in_subsystem
            && let Some(cell) = mcos::handle_as_property(value)
        {
            return self.value(&cell, marks);
        }
        let marks = Marks {
            object_decode: Some(matlab::DECODE_FUNCTION),
            ..marks.or_class(Class::FunctionHandle.name())
        };
        match value.is_empty() {
            true => self.file.size_only(value.dims(), marks),
            false => self.value(handle.description(), marks),
        }
    }

    #[inline(never)]
    fn object(&mut self, value: &Value, marks: Marks<'_>) -> Result<u64> {
        let payload = self.objects.payload(value)?;
        let marks = match self.in_subsystem {
            true => marks,
            false => opaque_marks(value.class_name(), marks),
        };
        // What an enumeration's struct refers to is bare, as in the subsystem.
        let outer = std::mem::replace(&mut self.in_subsystem, true);
        let header = self.value(&payload, marks);
        self.in_subsystem = outer;
        header
    }

    #[inline(never)]
    fn opaque(&mut self, opaque: &Opaque, marks: Marks<'_>) -> Result<u64> {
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
            return self.value(payload, marks);
        }
        marks.type_system = Some(opaque.type_system());
        self.cell(&[1, 1], std::slice::from_ref(payload), marks)
    }

    /// Writes a value into `#refs#`.
    fn referenced(&mut self, value: &Value) -> Result<u64> {
        // In an object, MATLAB keeps the shared `[]` for what has no value at all.
        if !self.in_subsystem && is_unset(value) {
            return self.file.unset();
        }
        let header = self.value(value, Marks::default())?;
        self.file.list_reference(header)?;
        Ok(header)
    }

    fn cell(&mut self, dims: &[usize], cells: &[Value], marks: Marks<'_>) -> Result<u64> {
        let marks = marks.or_class(Class::Cell.name());
        if cells.is_empty() {
            return self.file.size_only(dims, marks);
        }
        let mut headers = Vec::with_capacity(cells.len());
        for (index, cell) in cells.iter().enumerate() {
            let header = self.referenced(cell);
            headers.push(header.map_err(|error| error.within(cell_step(index)))?);
        }
        self.file.references(dims, &headers, &marks)
    }

    fn structure(&mut self, array: &StructArray, marks: Marks<'_>) -> Result<u64> {
        let (names, values) = (array.field_names(), &array.values);
        let within =
            |index| move |error: Error| error.within(field_step(names, array.len(), index));
        let (mut members, mut headers) = (Vec::new(), Vec::new());
        for field in 0..names.len().min(values.len()) {
            if array.dims() == [1, 1] {
                let header = self.value(&values[field], Marks::default());
                members.push(header.map_err(within(field))?);
                continue;
            }
            headers.clear();
            for index in (field..values.len()).step_by(names.len()) {
                headers.push(self.referenced(&values[index]).map_err(within(index))?);
            }
            members.push(
                self.file
                    .references(array.dims(), &headers, &Marks::default())?,
            );
        }
        self.file.structure(array, &members, marks)
    }
}

fn opaque_marks<'a>(class_name: &'a str, marks: Marks<'a>) -> Marks<'a> {
    Marks {
        object_decode: Some(matlab::DECODE_OPAQUE),
        ..marks.or_class(class_name)
    }
}

fn is_unset(value: &Value) -> bool {
    value.is_empty() && *value == Value::default()
}
