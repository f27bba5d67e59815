//! How arrays and tables nest as JSON, and which cannot.

use std::collections::HashSet;

use super::Notes;
use crate::error::{Error, ErrorKind, Result};
use crate::value::Value;
use crate::views::{self, Rows, View};

/// As many as NumPy takes.
pub(super) const MOST_DIMENSIONS: usize = 32;

/// Some of an array's elements: `dims` of them, from `first` on and `stride` apart.
#[derive(Clone, Copy)]
pub(super) struct Slice<'a> {
    pub(super) dims: &'a [usize],
    pub(super) first: usize,
    pub(super) stride: usize,
}

impl<'a> Slice<'a> {
    pub(super) fn all(dims: &'a [usize]) -> Self {
        Self {
            dims,
            first: 0,
            stride: 1,
        }
    }

    pub(super) fn row(self, index: usize) -> Self {
        Self {
            dims: &self.dims[1..],
            first: self.first + index * self.stride,
            stride: self.stride * self.dims[0],
        }
    }
}

pub(super) fn too_large(what: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("plain JSON cannot hold {what}"))
}

/// The lists that an array nests as: none for a scalar, and one for a vector.
pub(super) fn nesting(dims: &[usize]) -> Result<&[usize]> {
    Ok(match dims {
        _ if dims.contains(&0) => &[0],
        [1] | [1, 1] => &[],
        [1, _] => &dims[1..],
        [_, 1] => &dims[..1],
        _ if dims.len() > MOST_DIMENSIONS => {
            return Err(too_large("so many dimensions"));
        }
        _ => dims,
    })
}

/// Refuses a struct array whose size no data backs.
pub(super) fn check_fields(value: &Value) -> Result<()> {
    match value {
        Value::Struct(array)
            if array.field_names().is_empty() && array.len() > views::MOST_UNBACKED_ROWS =>
        {
            Err(too_large("so many structs without fields"))
        }
        _ => Ok(()),
    }
}

/// The keys for fields of which some share a name: a later one gets its position, as in `ch_2`.
pub(super) fn distinct_keys(names: &[String]) -> Vec<String> {
    let own: HashSet<&String> = names.iter().collect();
    let mut given = HashSet::new();
    let key = |(name, position): (&String, usize)| {
        let key = match given.contains(name) {
            true => views::unused_name(&format!("{name}_{position}"), |key| {
                given.contains(key) || own.contains(&key.to_owned())
            }),
            false => name.clone(),
        };
        given.insert(key.clone());
        key
    };
    names.iter().zip(1..).map(key).collect()
}

/// A table's columns, ready to be taken row by row.
pub(super) struct Records<'a> {
    pub(super) columns: Vec<(&'a str, Cells<'a>)>,
}

pub(super) enum Cells<'a> {
    Names(&'a [String]),
    Times(Box<View<'a>>),
    Table(Records<'a>),
    Array(&'a Rows<'a>),
}

impl<'a> Records<'a> {
    /// `rows` is a table's or a timetable's.
    pub(super) fn new(rows: &'a Rows<'a>, notes: &mut Notes) -> Result<Self> {
        let mut columns = Vec::new();
        let Some((view, table)) = rows.view().and_then(|view| Some((view, view.table()?))) else {
            return Ok(Self { columns });
        };
        notes.about_view(view);
        notes.about_labels(table);
        let labels = table.dimension_names()[0];
        match (view, table.row_names()) {
            (View::Timetable(timetable), _) => {
                columns.push((labels, Cells::Times(timetable.time_view()?.into())))
            }
            (_, Some(names)) => columns.push((labels, Cells::Names(names))),
            _ => views::check_backed(table, table.height())?,
        }
        for (column, rows) in table.columns().iter().zip(rows.columns()) {
            check_fields(rows.value())?;
            columns.push(match rows.view().and_then(View::table) {
                Some(_) => (column.name(), Cells::Table(Self::new(rows, notes)?)),
                None => (column.name(), Cells::Array(rows)),
            });
        }
        Ok(Self { columns })
    }
}
