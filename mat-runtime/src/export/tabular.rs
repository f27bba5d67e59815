//! What the formats with rows and columns have in common.

use super::spread::{has_lists, spread};
use super::vectors::Vectors;
use super::{Item, Notes};
use crate::base::{Error, ErrorKind, Result};
use crate::interop::arrow::TypedTable;
use crate::model::{Array, Meaning};
use crate::value::{DenseSource, Size, Value};
use crate::views;

/// The refusal of a value that `format` has no place for.
pub(super) fn cannot_hold(format: &str, value: &Value) -> Error {
    let found = value.described(&views::true_dims(value));
    Error::unsupported(format!("{format} cannot hold a {found}"))
}

pub(super) fn holds_one(format: &str) -> Error {
    Error::unsupported(format!("{format} holds one value"))
        .with_remedy("export them as .npz or .json")
}

/// The columns of a value, and what they came from.
pub(super) struct Columns<'a> {
    pub(super) table: TypedTable<'a>,
    /// Whether the names are the value's own.
    pub(super) has_names: bool,
    /// Whether it is one of MATLAB's tables.
    pub(super) is_table: bool,
}

/// The rows of one table, some at a time. There is at least one block.
pub(super) type Blocks<'a> = Box<dyn Iterator<Item = Result<TypedTable<'a>>> + 'a>;

/// How a format takes a value as rows.
#[derive(Clone, Copy)]
pub(super) struct RowRules {
    pub(super) format: &'static str,
    /// Whether a vector stays a list in one cell, where it can.
    pub(super) keeps_lists: bool,
    /// Whether a matrix in a column needs spreading, which the format does not do itself.
    pub(super) spreads_matrices: bool,
}

/// Gives `write` the columns of anything but a numeric array.
pub(super) fn with_columns(
    rules: RowRules,
    name: &str,
    item: Item<'_>,
    notes: &mut Notes,
    write: impl FnOnce(&Columns<'_>, &mut Notes) -> Result<()>,
) -> Result<()> {
    let value = match item {
        Item::Other(value) => value,
        Item::Several(values) => {
            return side_by_side(&Vectors::side_by_side(values)?, notes, write);
        }
        Item::Dense(_) => return Err(Error::unsupported("a numeric array has no named columns")),
    };
    let meaning = Meaning::of_array(value)?;
    let is_table = matches!(meaning, Meaning::Table(_));
    let mut table = match own_columns(rules.format, name, value, &meaning, notes) {
        Ok(table) if !has_lists(&table.columns) => table,
        Ok(table) if rules.keeps_lists => {
            if !is_table {
                notes.add(
                    "vectors were written as lists; --flat gives their elements rows or columns",
                );
            }
            table
        }
        Err(error) if error.kind() != ErrorKind::Unsupported => return Err(error),
        unsuited => match Vectors::of(value, &meaning) {
            Some(vectors) => return side_by_side(&vectors?, notes, write),
            None => unsuited?,
        },
    };
    if !rules.keeps_lists && (rules.spreads_matrices || has_lists(&table.columns)) {
        table.columns = spread(table.columns)?;
    }
    let has_names = is_table || matches!(meaning, Meaning::Array(Array::Records(_)));
    write(
        &Columns {
            table,
            has_names,
            is_table,
        },
        notes,
    )
}

fn side_by_side(
    vectors: &Vectors<'_>,
    notes: &mut Notes,
    write: impl FnOnce(&Columns<'_>, &mut Notes) -> Result<()>,
) -> Result<()> {
    let mut table = vectors.table()?;
    table.columns = spread(table.columns)?;
    write(
        &Columns {
            table,
            has_names: true,
            is_table: false,
        },
        notes,
    )
}

/// The columns of a table, or of an array with a row for each element.
fn own_columns<'a>(
    format: &str,
    name: &str,
    value: &'a Value,
    meaning: &'a Meaning<'a>,
    notes: &mut Notes,
) -> Result<TypedTable<'a>> {
    match meaning {
        Meaning::Table(frame) => {
            let columns = TypedTable::of_table(frame.table(), frame.labels()?)?;
            // This comes second, since the columns are then known not to nest without end.
            notes.about_nested_extras(frame);
            Ok(columns)
        }
        Meaning::Array(Array::Numbers(_) | Array::Objects(_) | Array::Functions(_)) => {
            Err(cannot_hold(format, value))
        }
        Meaning::Array(_) => TypedTable::of_array(name, value),
        _ => Err(cannot_hold(format, value)),
    }
}

/// The rows and columns of a numeric array.
pub(super) fn matrix_size(format: &str, source: &dyn DenseSource) -> Result<(usize, usize)> {
    match *source.shape().dims {
        [rows, columns] => Ok((rows, columns)),
        ref dims => Err(Error::unsupported(format!(
            "{format} cannot hold a {} array",
            Size(dims)
        ))),
    }
}
