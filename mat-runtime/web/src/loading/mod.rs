//! From values to a tape, by their `Meaning`. `package/loading.ts` makes JavaScript values of it.

mod objects;
mod views;

use std::collections::{HashMap, HashSet};

use mat_runtime::{
    CharArray, Class, DenseArray, Object, ObjectId, SparseMatrix, StructArray, Value,
};

use crate::errors::{Outcome, require_few};
use crate::tape::{Recorder, Tag, with_class};

const FEW: usize = 32;

#[derive(Default)]
pub(crate) struct Loader {
    pub(crate) tape: Recorder,
    /// Each object and map that was met, in the order of their numbers.
    handles: Vec<(Tag, Object)>,
    numbers: HashMap<ObjectId, usize>,
    /// The number of each value that an object stores, by its address.
    remembered: HashMap<*const Value, usize>,
    remembered_count: usize,
    /// Whether the values that are written now lie in an object, and so keep their address.
    is_remembering: bool,
    /// The tables that are being written, of which each is in the one before.
    open_tables: Vec<ObjectId>,
    nested_tables: HashSet<ObjectId>,
    repeated_tables: usize,
    pub(crate) warnings: Vec<String>,
}

impl Loader {
    /// One number or text becomes a primitive.
    pub(crate) fn value(&mut self, value: &Value) -> Outcome {
        if !self.is_remembering {
            return self.primitive_or_array(value);
        }
        self.tape.tag(Tag::Remembered);
        self.primitive_or_array(value)?;
        self.remembered.insert(value, self.remembered_count);
        self.remembered_count += 1;
        Ok(())
    }

    fn primitive_or_array(&mut self, value: &Value) -> Outcome {
        match value {
            Value::Dense(array) if matches!(array.dims(), [1, 1]) && !array.is_complex() => {
                self.scalar(array)?;
            }
            Value::Char(text) => match text.dims() {
                [1, 0] => _ = self.tape.tag(Tag::EmptyRow),
                [1, _] | [0, 0] => _ = self.tape.tag(Tag::Text).chars(text),
                _ => self.chars(text),
            },
            Value::Object(_) => match value.to_text() {
                Ok(text) => _ = self.tape.tag(Tag::String).text(&*text),
                Err(_) => self.array(value)?,
            },
            _ => self.array(value)?,
        }
        Ok(())
    }

    fn scalar(&mut self, array: &DenseArray) -> Outcome {
        let tape = &mut self.tape;
        match array.class() {
            Class::Double => tape.tag(Tag::Double).number(array.real::<f64>()?[0]),
            Class::Logical => tape.tag(Tag::Boolean).number(array.real::<bool>()?[0]),
            class @ Class::Int64 => tape
                .tag(Tag::Scalar)
                .class(class)
                .array(array.real::<i64>()?),
            class @ Class::UInt64 => tape
                .tag(Tag::Scalar)
                .class(class)
                .array(array.real::<u64>()?),
            class => tape
                .tag(Tag::Scalar)
                .class(class)
                .number(array.to_vec::<f64>()?[0]),
        };
        Ok(())
    }

    /// An array stays one whatever its size.
    pub(crate) fn array(&mut self, value: &Value) -> Outcome {
        match value {
            Value::Dense(array)
                if array.class() == Class::Double
                    && !array.is_complex()
                    && array.real::<f64>()?.len() <= FEW =>
            {
                let numbers = array.real::<f64>()?;
                let tape = self
                    .tape
                    .tag(Tag::FewDoubles)
                    .size(array.dims())
                    .count(numbers.len());
                numbers
                    .iter()
                    .fold(tape, |tape, number| tape.number(*number));
            }
            Value::Dense(array) => self.dense(Tag::Dense, array)?,
            Value::Char(text) => self.chars(text),
            Value::Sparse(matrix) => self.sparse(matrix)?,
            Value::Cell(array) => {
                self.tape
                    .tag(Tag::Cell)
                    .size(array.dims())
                    .reserve(array.len());
                array.cells().iter().try_for_each(|cell| self.value(cell))?;
            }
            Value::Struct(array) => self.structs(array)?,
            Value::FunctionHandle(handle) if !value.is_empty() => {
                self.tape.tag(Tag::Function).text(handle.text().as_deref());
                self.value(handle.description())?;
            }
            Value::Object(_) | Value::Enumeration(_) => {
                // What a view gives may be a temporary copy.
                let was_remembering = std::mem::take(&mut self.is_remembering);
                self.view(value)?;
                self.is_remembering = was_remembering;
            }
            Value::Symbol(text) => _ = self.tape.tag(Tag::Symbol).text(&**text),
            Value::Literal(number) => _ = self.tape.tag(Tag::Literal).number(*number),
            _ => _ = (self.tape.tag(Tag::Opaque).text(value.class_name())).template(Some(value)),
        }
        Ok(())
    }

    pub(crate) fn dense(&mut self, tag: Tag, array: &DenseArray) -> Outcome {
        let tape = self.tape.tag(tag).class(array.class()).size(array.dims());
        with_class!(array.class(), T => tape.array(array.real::<T>()?).array(array.imag::<T>()?));
        Ok(())
    }

    fn chars(&mut self, text: &CharArray) {
        self.tape.tag(Tag::Chars).size(text.dims()).chars(text);
    }

    fn sparse(&mut self, matrix: &SparseMatrix) -> Outcome {
        let tape = self.tape.tag(Tag::Sparse).size(matrix.dims());
        for indices in [matrix.column_starts(), matrix.row_indices()] {
            tape.array::<u32>(bytemuck::cast_slice(indices));
        }
        with_class!(matrix.class(), T => tape.array(matrix.real::<T>()?)).array(matrix.imag());
        Ok(())
    }

    fn structs(&mut self, array: &StructArray) -> Outcome {
        match (array.dims(), array.class_name()) {
            ([1, 1], None) => self.tape.tag(Tag::Record),
            (dims, class) => self.tape.tag(Tag::Struct).size(dims).text(class),
        };
        self.tape.texts(array.field_names());
        if array.field_names().is_empty() {
            // The file stores nothing for them, but each becomes an object.
            return require_few(array.len(), 1 << 22, "structs without fields");
        }
        self.tape.reserve(array.len() * array.field_names().len());
        array
            .elements()
            .flatten()
            .try_for_each(|field| self.value(field))
    }
}
