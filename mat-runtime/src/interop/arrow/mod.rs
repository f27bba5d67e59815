//! Tables and timetables to and from Arrow's `RecordBatch`.

// Some of this serves only `export`, and the build with that finds what is unused.
#![cfg_attr(not(feature = "export"), allow(dead_code, unused_imports))]

mod decode;
mod encode;
mod flat_columns;
mod gather;
mod typed_columns;

use arrow_array::RecordBatch;
use arrow_schema::{ArrowError, DataType, Schema};

#[cfg(feature = "import")]
pub(crate) use self::decode::{column_values, labelled_column};
pub(crate) use self::encode::{ArrowEncoder, data_type, is_portable_zone};
pub(crate) use self::flat_columns::FlatColumn;
pub(crate) use self::typed_columns::{ColumnData, TypedColumn, TypedTable};
use crate::base::{Error, Result};
use crate::views::{Column, StringArray, Table, Timetable};

/// The keys of metadata.
mod key {
    pub(super) const UNIT: &str = "unit";
    pub(super) const DESCRIPTION: &str = "description";
    /// How MATLAB shows a time.
    pub(super) const FORMAT: &str = "matlab.format";
    /// The size of one row of a column with more than two dimensions, such as `2,3`.
    pub(super) const ROW_SIZE: &str = "matlab.row_size";
    /// The name of the column that holds the row names.
    pub(super) const ROW_NAMES: &str = "matlab.row_names";
    /// The name of the column that holds the row times.
    pub(super) const ROW_TIMES: &str = "matlab.row_times";
}

fn refused(error: ArrowError) -> Error {
    Error::unsupported(error)
}

/// A field for each column, after one for the row names if there are any.
///
/// Missing values, NaN among them, are null. A categorical is a dictionary, a matrix a fixed-size
/// list, and a table or a struct a struct. Times are rounded to nanoseconds. Units and descriptions
/// are the metadata `unit` and `description`. Fails on a column with no one Arrow type.
///
/// ```
/// use arrow_array::RecordBatch;
/// use mat_runtime::views::{Column, Table};
///
/// let table = Table::new([Column::from_vec("depth", vec![2.5, f64::NAN]).with_unit("m")])?;
/// let batch = RecordBatch::try_from(&table)?;
/// assert_eq!(batch.column(0).null_count(), 1);
/// assert_eq!(Table::try_from(&batch)?, table);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
impl TryFrom<&Table<'_>> for RecordBatch {
    type Error = Error;

    fn try_from(table: &Table<'_>) -> Result<Self> {
        ArrowEncoder::batch(&TypedTable::of_table(table, table.row_name_array())?)
    }
}

/// As from a table, with the row times as the first field.
impl TryFrom<&Timetable<'_>> for RecordBatch {
    type Error = Error;

    fn try_from(timetable: &Timetable<'_>) -> Result<Self> {
        let columns = TypedTable::of_table(timetable.table(), Some(timetable.time_array()?))?;
        ArrowEncoder::batch(&columns)
    }
}

/// A column for each field, with nulls as missing values.
///
/// Integers and truth values with nulls become doubles. Fails if one would change, and on a type
/// that MATLAB lacks, such as a decimal.
impl TryFrom<&RecordBatch> for Table<'_> {
    type Error = Error;

    fn try_from(batch: &RecordBatch) -> Result<Self> {
        as_table(batch.schema_ref(), batch.num_rows(), columns(batch)?)
    }
}

/// As to a table. The row times are the field that came from a timetable's, or else the first
/// timestamp, date or duration.
impl TryFrom<&RecordBatch> for Timetable<'_> {
    type Error = Error;

    fn try_from(batch: &RecordBatch) -> Result<Self> {
        use DataType::{Date32, Date64, Duration, Timestamp};
        let mut types = batch.columns().iter().map(|array| array.data_type());
        let first =
            types.position(|kind| matches!(kind, Timestamp(..) | Date32 | Date64 | Duration(_)));
        let schema = batch.schema_ref();
        let times = named_by(schema, key::ROW_TIMES).or(first);
        as_timetable(schema, batch.num_rows(), columns(batch)?, times)
    }
}

fn columns<'a>(batch: &RecordBatch) -> Result<Vec<Column<'a>>> {
    let rows: Vec<Option<usize>> = (0..batch.num_rows()).map(Some).collect();
    decode::columns(batch.schema_ref().fields(), batch.columns(), &rows, 0)
}

/// The columns of `schema`'s fields: as a timetable if they came from one, and otherwise as a table.
#[cfg(feature = "import")]
pub(crate) fn table_or_timetable(
    schema: &Schema,
    height: usize,
    columns: Vec<Column<'_>>,
) -> Result<crate::value::Value> {
    match named_by(schema, key::ROW_TIMES) {
        None => as_table(schema, height, columns).map(Into::into),
        times => as_timetable(schema, height, columns, times).map(Into::into),
    }
}

fn as_table<'a>(schema: &Schema, height: usize, columns: Vec<Column<'a>>) -> Result<Table<'a>> {
    let (table, names) = split(schema, height, columns, named_by(schema, key::ROW_NAMES))?;
    let Some(names) = names else {
        return Ok(table);
    };
    let strings = StringArray::try_from(names.values())?;
    table.with_row_names(strings.iter().map(Option::unwrap_or_default))
}

fn as_timetable<'a>(
    schema: &Schema,
    height: usize,
    columns: Vec<Column<'a>>,
    times: Option<usize>,
) -> Result<Timetable<'a>> {
    match split(schema, height, columns, times)? {
        (table, Some(times)) => Timetable::new(times.values.into_owned(), table),
        _ => Err(Error::mismatch(
            "no field is a timestamp, a date or a duration, to be the row times",
        )),
    }
}

/// The position of the field that the schema's metadata names under `key`.
fn named_by(schema: &Schema, key: &str) -> Option<usize> {
    schema.index_of(schema.metadata.get(key)?).ok()
}

/// The column at `labels`, and a table of the others whose rows are called as it is.
fn split<'a>(
    schema: &Schema,
    height: usize,
    mut columns: Vec<Column<'a>>,
    labels: Option<usize>,
) -> Result<(Table<'a>, Option<Column<'a>>)> {
    let labels = labels.map(|position| columns.remove(position));
    let mut table = Table::with_height(height, columns)?;
    if let Some(labels) = &labels {
        let taken = |name: &str| name == labels.name() || table.column(name).is_ok();
        let across = crate::views::unused_name("Variables", taken);
        table = table.with_dimension_names(labels.name(), &across)?;
    }
    let description = schema.metadata.get(key::DESCRIPTION).cloned();
    Ok((
        table.with_description(description.unwrap_or_default()),
        labels,
    ))
}
