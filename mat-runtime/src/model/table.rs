//! Tables, with or without labels for their rows.

use std::borrow::Cow;

use super::Array;
use crate::base::Result;
use crate::value::{Axis, Value};
use crate::views::{Column, Table, Timetable};

/// Named columns with the same number of rows, which may be labelled with names or times.
#[derive(Debug, Clone)]
pub struct DataFrame<'a>(pub(super) TableView<'a>);

#[derive(Debug, Clone)]
pub(super) enum TableView<'a> {
    Plain(Box<Table<'a>>),
    Timed(Box<Timetable<'a>>),
}

impl<'a> DataFrame<'a> {
    /// The number of rows.
    pub fn height(&self) -> usize {
        self.table().height()
    }

    /// The columns, in order. Each has a row for each of the table's, and may be a matrix or a table.
    pub fn columns(&self) -> &[Column<'a>] {
        self.table().columns()
    }

    /// The description, if it has one.
    pub fn description(&self) -> Option<&str> {
        self.table().description()
    }

    /// What the row labels are called as a whole, such as `Row` or `Time`.
    pub fn label_name(&self) -> &str {
        self.table().dimension_names()[0]
    }

    /// A column with the name or the time of each row, if the rows have labels.
    ///
    /// # Errors
    /// As [`Timetable::row_times`].
    pub fn labels(&self) -> Result<Option<Array<'static>>> {
        match &self.0 {
            TableView::Plain(table) => Ok(table.row_name_array()),
            TableView::Timed(timetable) => timetable.time_array().map(Some),
        }
    }

    /// The labels as MATLAB gives them, where names are cells of char.
    pub(crate) fn label_value(&self) -> Result<Option<Cow<'a, Value>>> {
        Ok(match &self.0 {
            TableView::Plain(table) => table
                .row_names()
                .map(|_| Cow::Owned(table.row_name_cells())),
            TableView::Timed(timetable) => Some(timetable.row_times()?),
        })
    }

    /// Each column with its values, for as long as the value that the table was read from.
    pub(crate) fn lent_columns(&self) -> impl Iterator<Item = (&Column<'a>, &'a Value)> {
        let lent = |column: &Column<'a>| column.lent_values().expect("a view borrows its columns");
        self.columns()
            .iter()
            .map(move |column| (column, lent(column)))
    }

    pub(crate) fn table(&self) -> &Table<'a> {
        match &self.0 {
            TableView::Plain(table) => table,
            TableView::Timed(timetable) => timetable.table(),
        }
    }

    /// The `eventtable` of a timetable that has one.
    pub(crate) fn events(&self) -> Option<&Value> {
        match &self.0 {
            TableView::Timed(timetable) => Some(timetable.events()).filter(|all| !all.is_empty()),
            TableView::Plain(_) => None,
        }
    }

    /// Whether it has user data, custom properties or events.
    pub(crate) fn has_extras(&self) -> bool {
        self.events().is_some()
            || !self.table().user_data().is_empty()
            || !self.table().custom_properties().values.is_empty()
    }

    /// A table of the same class with some rows of some columns, given the values of those.
    pub(super) fn part(&self, rows: Axis, columns: Axis, values: Vec<Value>) -> Result<Value> {
        let table = self.table().part(rows, columns, values)?;
        match &self.0 {
            TableView::Plain(_) => Ok(table.into()),
            TableView::Timed(timetable) => timetable.part(rows, table).map(Into::into),
        }
    }
}
