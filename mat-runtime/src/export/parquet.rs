//! Parquet.

use std::borrow::Cow;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::{Field, Schema};
use parquet::arrow::arrow_writer::compute_leaves;
use parquet::arrow::{ArrowSchemaConverter, ArrowWriter};
use parquet::basic::Compression;
use parquet::column::writer::ColumnWriter;
use parquet::errors::ParquetError;
use parquet::file::properties::{EnabledStatistics, WriterProperties, WriterPropertiesBuilder};
use parquet::file::writer::SerializedFileWriter;

use super::elements::{self, Interleaved};
use super::tabular::{Blocks, Columns, matrix_names};
use super::{Notes, Output, matrix_size, parquet_categories, with_columns};
use crate::base::{Error, Number, NumbersRef, Result, transpose};
use crate::interop::arrow::{
    ArrowEncoder, ColumnData, FlatColumn, TypedTable, data_type, is_portable_zone,
};
use crate::model::{Array, Meaning};
use crate::value::{Borrowed, DenseSource, Dims, Value, pieces};

const FORMAT: &str = "Parquet";
const GROUP_ROWS: usize = 1 << 20;

/// Each column costs memory here and in every reader.
pub(super) const MOST_COLUMNS: usize = 1 << 14;

pub(super) fn write(out: &mut Output<'_>, name: &str, value: &Value) -> Result<()> {
    let write = |out: &mut Output<'_>, found: &Columns<'_>| write_columns(out, name, found);
    with_columns(out, FORMAT, name, &*as_column(value)?, write)
}

pub(super) fn write_columns(out: &mut Output<'_>, name: &str, found: &Columns<'_>) -> Result<()> {
    let (columns, notes) = (found.table.flat_columns()?, &mut out.notes);
    if columns.is_empty() {
        notes.add("there are no columns, so an empty one stands in: DuckDB needs one");
        let none = NumbersRef::new::<f64>(&[]);
        return write_matrix(out, name, &mut Borrowed::new(Dims::empty(), none, None));
    }
    if columns.len() > found.table.columns.len() {
        check_width(columns.len())?;
    }
    columns.iter().for_each(|column| note_times(column, notes));
    let mut encoder = encoder(found.is_table);
    let batch = encoder.flat_batch(&found.table, &columns)?;
    notes.about_rounding(encoder.rounded);
    write_batch(out, &columns, &batch).map_err(failed)
}

fn encoder(nan_is_null: bool) -> ArrowEncoder {
    ArrowEncoder {
        nan_is_null,
        for_parquet: true,
        rounded: false,
    }
}

fn check_width(columns: usize) -> Result<()> {
    let message = format!("{columns} columns are more than the {MOST_COLUMNS} that suit Parquet");
    match columns > MOST_COLUMNS {
        true => Err(Error::unsupported(message)),
        false => Ok(()),
    }
}

/// A table of numbers, texts and dates that comes some rows at a time.
pub(super) fn write_blocks(out: &mut Output<'_>, blocks: Blocks<'_>) -> Result<()> {
    /// What a group of rows may take in memory: this much, or so much for each column.
    const GROUP_BYTES: usize = 16 << 20;
    const COLUMN_BYTES: usize = 64 << 10;
    let encode = |block: TypedTable<'_>| encoder(false).flat_batch(&block, &block.flat_columns()?);
    let mut batches = blocks.map(|block| block.and_then(encode));
    let Some(first) = batches.next().transpose()? else {
        return Ok(());
    };
    let is_text = |field: &&Arc<Field>| !field.data_type().is_primitive();
    let texts = first.schema_ref().fields().iter().filter(is_text);
    let properties = texts.fold(properties().set_dictionary_enabled(false), |all, field| {
        all.set_column_dictionary_enabled(field.name().as_str().into(), true)
    });
    let most = GROUP_BYTES.max(COLUMN_BYTES * first.num_columns());
    let mut writer =
        ArrowWriter::try_new(out, first.schema(), Some(properties.build())).map_err(failed)?;
    for batch in [Ok(first)].into_iter().chain(batches) {
        writer.write(&batch?).map_err(failed)?;
        if writer.memory_size() > most {
            writer.flush().map_err(failed)?;
        }
    }
    writer.close().map(drop).map_err(failed)
}

/// A vector is one column, whichever way it lies.
fn as_column(value: &Value) -> Result<Cow<'_, Value>> {
    if let Meaning::Array(array) = Meaning::of_array(value)?
        && (array.has_element_text() || matches!(array, Array::Values(_)))
        && matches!(*array.dims(), [1, length] if length > 1)
    {
        return value.path("(:)");
    }
    Ok(Cow::Borrowed(value))
}

fn properties() -> WriterPropertiesBuilder {
    WriterProperties::builder().set_compression(Compression::SNAPPY)
}

fn note_times(column: &FlatColumn<'_>, notes: &mut Notes) {
    if let ColumnData::Array(Array::Times(times)) = column.data {
        notes.about_leap_seconds(times);
        if !is_portable_zone(&times.zone()) {
            notes.add("times are in UTC, since Polars does not know their zone; .json keeps their offsets");
        }
    }
}

fn write_batch(
    out: &mut Output<'_>,
    columns: &[FlatColumn<'_>],
    batch: &RecordBatch,
) -> Result<(), ParquetError> {
    let writer = ArrowWriter::try_new(out, batch.schema(), Some(properties().build()))?;
    let (mut writer, factory) = writer.into_serialized_writer()?;
    let descriptions = writer.schema_descr().columns().to_vec();
    let height = batch.num_rows();
    for (number, first) in (0..height).step_by(GROUP_ROWS).enumerate() {
        let rows = first..height.min(first + GROUP_ROWS);
        let encoders = factory.create_column_writers(number)?;
        let mut encoders = encoders.into_iter().zip(&descriptions);
        let mut group = writer.next_row_group()?;
        for (position, column) in columns.iter().enumerate() {
            let array = batch.column(position).slice(first, rows.len());
            let leaves = compute_leaves(batch.schema_ref().field(position), &array)?;
            for (leaf, (mut encoder, description)) in leaves.iter().zip(&mut encoders) {
                if let ColumnData::Array(Array::Categories(array)) = column.data
                    && !array.categories().is_empty()
                {
                    let elements = column.first + rows.start..column.first + rows.end;
                    let (bytes, summary) =
                        parquet_categories::chunk(array, elements, description.clone())?;
                    group.append_column(&bytes, summary)?;
                } else {
                    encoder.write(leaf)?;
                    encoder.close()?.append_to_row_group(&mut group)?;
                }
            }
        }
        group.close()?;
    }
    writer.close().map(drop)
}

/// Writes one column of one group of rows at a time, so that none of it stays in memory.
pub(super) fn write_matrix(
    out: &mut Output<'_>,
    name: &str,
    source: &mut dyn DenseSource,
) -> Result<()> {
    let (rows, columns) = match matrix_size(FORMAT, source)? {
        (1, length) | (length, 1) => (length, 1),
        (_, 0) => (0, 1),
        size => size,
    };
    check_width(columns.saturating_mul(source.shape().parts().len()))?;
    let layout = Interleaved::of(source.shape());
    let names = matrix_names(name, columns, layout.complex).into_iter();
    let fields = names.map(|name| Field::new(name, data_type(layout.element), false));
    let schema = ArrowSchemaConverter::new().convert(&Schema::new(Vec::from_iter(fields)));
    let properties = properties()
        .set_dictionary_enabled(false)
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true);
    let schema = schema.map_err(failed)?.root_schema_ptr();
    let mut writer =
        SerializedFileWriter::new(out, schema, properties.build().into()).map_err(failed)?;

    let length = source.shape().bytes(rows * columns);
    let mut spool = transpose::spool(&mut elements::by_columns(source), length)?;
    let mut bytes = Vec::new();
    for first in (0..rows).step_by(GROUP_ROWS) {
        let mut group = writer.next_row_group().map_err(failed)?;
        let mut leaves = (0..columns)
            .flat_map(|column| (0..=u8::from(layout.complex)).map(move |part| (column, part)));
        while let Some((mut leaf, (column, part))) =
            group.next_column().map_err(failed)?.zip(leaves.next())
        {
            let start = (column * rows + first) as u64 * layout.width() as u64;
            spool.seek(SeekFrom::Start(start))?;
            for piece in pieces(first..rows.min(first + GROUP_ROWS)) {
                bytes.resize(piece.len() * layout.width(), 0);
                spool.read_exact(&mut bytes)?;
                let numbers = (0..piece.len()).map(|index| match layout.get(&bytes, index) {
                    (_, Some(imag)) if part == 1 => imag,
                    (real, _) => real,
                });
                write_numbers(leaf.untyped(), numbers).map_err(failed)?;
            }
            leaf.close().map_err(failed)?;
        }
        group.close().map_err(failed)?;
    }
    writer.close().map(drop).map_err(failed)
}

/// Parquet keeps the bits of an unsigned integer in a signed one.
fn write_numbers(
    leaf: &mut ColumnWriter<'_>,
    numbers: impl Iterator<Item = Number>,
) -> Result<usize, ParquetError> {
    let bits = |number| match number {
        Number::Signed(number) => number,
        Number::Unsigned(number) => number as i64,
        Number::Float(number) => number as i64,
    };
    macro_rules! put {
        ($leaf:expr, $convert:expr) => {
            $leaf.write_batch(&Vec::from_iter(numbers.map($convert)), None, None)
        };
    }
    match leaf {
        ColumnWriter::DoubleColumnWriter(leaf) => put!(leaf, Number::to_f64),
        ColumnWriter::FloatColumnWriter(leaf) => put!(leaf, |number| number.to_f64() as f32),
        ColumnWriter::Int64ColumnWriter(leaf) => put!(leaf, bits),
        ColumnWriter::Int32ColumnWriter(leaf) => put!(leaf, |number| bits(number) as i32),
        ColumnWriter::BoolColumnWriter(leaf) => put!(leaf, |number| bits(number) != 0),
        _ => Err(ParquetError::General("a column is not of numbers".into())),
    }
}

fn failed(error: ParquetError) -> Error {
    match error {
        ParquetError::External(error) => match error.downcast::<io::Error>() {
            Ok(error) => Error::from(*error),
            Err(other) => Error::unsupported(other),
        },
        other => Error::unsupported(other),
    }
}
