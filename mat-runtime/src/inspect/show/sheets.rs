//! Each kind of array as rows and columns.

use super::sheet::{Numbering, Sheet};
use crate::base::Class;
use crate::inspect::brief::{self, Detail};
use crate::inspect::elements::{self, ElementTexts};
use crate::inspect::grid::Align;
use crate::inspect::{number, printable};
use crate::value::{CellArray, CharArray, SparseMatrix, StructArray, Value};

/// Makes sheets, whose rows and columns are numbered and whose entries are cut alike.
#[derive(Clone, Copy)]
pub(crate) struct Sheets<'a> {
    pub(crate) numbering: &'a Numbering,
    pub(crate) detail: Detail,
}

impl<'a> Sheets<'a> {
    /// `None` if the value has no rows and columns.
    #[cfg(feature = "viewer")]
    pub(crate) fn of(self, value: &'a Value) -> Option<Sheet<'a>> {
        use super::table::{self, Tabulation};
        use crate::model::{Array, Meaning};
        let table = |found| table::sheet(found, self.numbering, self.detail);
        match Meaning::or_stored(value) {
            Meaning::Array(array) if array.is_empty() => None,
            Meaning::Array(Array::Numbers(array)) => {
                self.of_elements(ElementTexts::of_numbers(array, self.detail.digits))
            }
            Meaning::Array(Array::Characters(array)) => Some(self.of_characters(array)),
            Meaning::Array(Array::Values(array)) => Some(self.of_cells(array)),
            Meaning::Array(Array::Records(array)) if array.values.is_empty() => None,
            Meaning::Array(Array::Records(array)) => Some(self.of_structs(array)),
            Meaning::Array(array) if array.has_element_text() => {
                self.of_elements(ElementTexts::of(array))
            }
            Meaning::Sparse(matrix) => self.of_sparse(matrix),
            Meaning::Table(frame) => table(Tabulation::of_frame(&frame)?),
            Meaning::Signal(signal) => table(Tabulation::of_signal(&signal, self.detail)?),
            _ => None,
        }
    }

    pub(super) fn of_elements(self, elements: ElementTexts<'a>) -> Option<Sheet<'a>> {
        let ElementTexts { dims, align, text } = elements;
        let text = Box::new(move |index| match align {
            Align::Left => self.detail.clip_entry(text(index)),
            _ => text(index),
        });
        (!dims.contains(&0)).then(|| Sheet::of_array(&dims, self.numbering, align, text))
    }

    /// One column, with a row of characters in each entry.
    pub(super) fn of_characters(self, array: &'a CharArray) -> Sheet<'a> {
        let (detail, dims) = (self.detail, array.dims());
        let text = move |row| detail.clip(elements::quoted_units(array.row(row)), detail.width);
        let of_rows = [&[dims[0], 1], &dims[2..]].concat();
        let mut sheet = Sheet::of_array(&of_rows, self.numbering, Align::Left, Box::new(text));
        sheet.heading = Box::new(|_| (String::new(), Align::Left));
        sheet
    }

    /// A row for each entry.
    pub(super) fn of_sparse(self, matrix: &'a SparseMatrix) -> Option<Sheet<'a>> {
        let (real, imag) = (&matrix.0.real, matrix.0.imag.as_ref());
        (matrix.nnz() > 0).then(|| Sheet {
            rows: matrix.nnz(),
            columns: 1,
            pages: 1,
            row_noun: "entry",
            corner: Box::new(|_| String::new()),
            row_label: Box::new(move |entry| {
                let starts = matrix.column_starts();
                let column = starts.partition_point(|start| *start <= entry) - 1;
                let row = self.numbering.label(0, matrix.row_indices()[entry]);
                format!("({row},{})", self.numbering.label(1, column))
            }),
            heading: Box::new(move |_| (String::new(), number::align(imag.is_some()))),
            entry: Box::new(move |at, _, _| number::element(real, imag, at, self.detail.digits)),
        })
    }

    pub(super) fn of_cells(self, array: &'a CellArray) -> Sheet<'a> {
        let text = Box::new(move |index: usize| brief::entry(&array.cells()[index], self.detail));
        Sheet::of_array(array.dims(), self.numbering, Align::Left, text)
    }

    /// A row for each element, and a column for each field.
    pub(super) fn of_structs(self, array: &'a StructArray) -> Sheet<'a> {
        let fields = array.field_names();
        let entry = move |row, column| &array.values[row * fields.len() + column];
        let is_number = |value: &Value| matches!(value, Value::Dense(x) if x.len() == 1 && !x.is_complex() && x.class() != Class::Logical);
        Sheet {
            rows: array.len(),
            columns: fields.len(),
            pages: 1,
            row_noun: "element",
            corner: Box::new(|_| String::new()),
            row_label: Box::new(|row| format!("({})", self.numbering.position(array.dims(), row))),
            heading: Box::new(move |column| {
                let numeric = (0..array.len().min(100)).all(|row| is_number(entry(row, column)));
                let align = if numeric { Align::Point } else { Align::Left };
                (printable(&fields[column]), align)
            }),
            entry: Box::new(move |row, column, _| brief::entry(entry(row, column), self.detail)),
        }
    }
}
