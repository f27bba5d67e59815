//! Taking rows and elements out of any array, whether it is plain or a view.

use std::borrow::Cow;

use super::{Table, View};
use crate::error::{Error, ErrorKind, Result};
use crate::path::{Axis, Selection};
use crate::value::{Dims, Size, Value};

/// Bounds on tables inside tables, which a file can make cyclic or exponentially many.
const DEEPEST: usize = 64;
const MOST_NESTED_COLUMNS: usize = 1 << 16;

/// How many rows are believed when no array in memory has as many.
pub(crate) const MOST_UNBACKED_ROWS: usize = 1 << 22;

/// An array, such as a table's column, decoded once so that taking each of its rows is cheap.
pub(crate) struct Rows<'a> {
    value: &'a Value,
    dims: Vec<usize>,
    view: Option<View<'a>>,
    /// Those of a table or a timetable.
    columns: Vec<Rows<'a>>,
}

impl<'a> Rows<'a> {
    /// Fails on an object of a built-in class that its view refuses.
    pub(crate) fn new(value: &'a Value) -> Result<Self> {
        Self::nested(value, 0, &mut 0)
    }

    fn nested(value: &'a Value, depth: usize, seen: &mut usize) -> Result<Self> {
        *seen += usize::from(depth > 1);
        if depth > DEEPEST || *seen > MOST_NESTED_COLUMNS {
            let message = format!(
                "tables nest more than {DEEPEST} deep, or to more than {MOST_NESTED_COLUMNS} columns"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let view = View::of(value).transpose()?;
        let mut columns = Vec::new();
        for column in view.iter().filter_map(View::table).flat_map(Table::columns) {
            // A view that was just read borrows every column.
            if let Cow::Borrowed(values) = column.values {
                let rows = Self::nested(values, depth + 1, seen);
                columns.push(rows.map_err(|error| error.within(format_args!(".{}", column.name)))?);
            }
        }
        Ok(Self {
            value,
            dims: view
                .as_ref()
                .map_or_else(|| value.dims().to_vec(), View::dims),
            view,
            columns,
        })
    }

    pub(crate) fn value(&self) -> &'a Value {
        self.value
    }

    /// The size that MATLAB shows.
    pub(crate) fn dims(&self) -> &[usize] {
        &self.dims
    }

    /// Reading elements from the view is far quicker than building a value for each row.
    pub(crate) fn view(&self) -> Option<&View<'a>> {
        self.view.as_ref()
    }

    /// The columns, if this is a table or a timetable.
    pub(crate) fn columns(&self) -> &[Rows<'a>] {
        &self.columns
    }

    /// The view, and the columns if it is a table's.
    pub(crate) fn into_parts(self) -> (Option<View<'a>>, Vec<Rows<'a>>) {
        (self.view, self.columns)
    }

    /// `x(index + 1, :)`, with any further dimensions: of the same class, so a 1×1 cell from cells.
    pub(crate) fn row(&self, index: usize) -> Result<Value> {
        if index >= self.dims[0] {
            let message = format!("no row at index {index} in a {} array", Size(&self.dims));
            return Err(Error::new(ErrorKind::NotFound, message));
        }
        self.take(Axis {
            first: index,
            count: 1,
            ..all(self.dims[0])
        })
    }

    /// The rows along `rows`, whose size is the number that this has.
    pub(crate) fn take(&self, rows: Axis) -> Result<Value> {
        if self.view.as_ref().and_then(View::table).is_some() {
            return self.table_part(rows, all(self.columns.len()));
        }
        let dims = Dims::new(&[&[rows.count], &self.dims[1..]].concat())?;
        let axes = vec![rows, all(self.dims[1..].iter().product())];
        self.select(&Selection { dims, axes })
    }

    /// The elements that `selection`, made for [`dims`](Self::dims), picks.
    pub(crate) fn select(&self, selection: &Selection) -> Result<Value> {
        match (&self.view, &selection.axes[..]) {
            (Some(View::String(array)), _) => array.select(selection).map(Into::into),
            (Some(View::DateTime(array)), _) => array.select(selection).map(Into::into),
            (Some(View::Duration(array)), _) => array.select(selection).map(Into::into),
            (Some(View::CalendarDuration(array)), _) => Ok(array.select(selection).into()),
            (Some(View::Categorical(array)), _) => array.select(selection).map(Into::into),
            (Some(View::Table(_) | View::Timetable(_)), [rows, columns]) => {
                self.table_part(*rows, *columns)
            }
            (Some(View::Table(_) | View::Timetable(_)), _) => Err(two_subscripts()),
            _ if self.dims == self.value.dims() => selection.apply(self.value),
            _ => Err(self.value.unexpected("an array")),
        }
    }

    fn table_part(&self, rows: Axis, columns: Axis) -> Result<Value> {
        let values = columns
            .positions()
            .map(|column| self.columns[column].take(rows));
        let values = values.collect::<Result<Vec<Value>>>()?;
        match &self.view {
            Some(View::Table(table)) => table.part(rows, columns, values).map(Into::into),
            Some(View::Timetable(timetable)) => {
                let table = timetable.table().part(rows, columns, values)?;
                timetable.part(rows, table).map(Into::into)
            }
            _ => Err(self.value.unexpected("a table")),
        }
    }
}

pub(super) fn two_subscripts() -> Error {
    Error::invalid("a table takes two subscripts, rows and columns, as in (1:5, :)")
}

/// Every position of a dimension.
pub(super) fn all(size: usize) -> Axis {
    Axis {
        first: 0,
        step: 1,
        count: size,
        size,
    }
}

/// Refuses to work out `count` rows of a table whose height is only a number in a file.
pub(crate) fn check_backed(table: &Table<'_>, count: usize) -> Result<()> {
    fn is_backed(rows: &Rows<'_>) -> bool {
        match (rows.view(), rows.value) {
            (Some(View::Table(_) | View::Timetable(_)), _) => rows.columns.iter().any(is_backed),
            (_, Value::Sparse(_)) => false,
            (_, value @ Value::Struct(_)) => !value.children().is_empty(),
            _ => !rows.dims.contains(&0),
        }
    }
    let mut columns = table
        .columns()
        .iter()
        .map(|column| Rows::new(column.values()));
    if count <= MOST_UNBACKED_ROWS || columns.any(|rows| rows.is_ok_and(|rows| is_backed(&rows))) {
        return Ok(());
    }
    let message =
        format!("{count} rows hold no data, and the limit for such is {MOST_UNBACKED_ROWS}");
    Err(Error::new(ErrorKind::Limit, message))
}
