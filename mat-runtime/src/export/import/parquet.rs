//! Parquet, as a table. A few columns are read at a time, in runs of rows.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    Decimal32Type, Decimal64Type, Decimal128Type, Decimal256Type, DecimalType,
};
use arrow_array::{Array, ArrayRef, new_empty_array};
use arrow_schema::{DataType, Field};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ParquetRecordBatchReaderBuilder};

use super::input::Source;
use super::stack::Stack;
use super::{exact, naming, quoted, warn};
use crate::base::{Error, Number, Result};
use crate::format::Context;
use crate::interop::arrow::{column_values, labelled_column, table_or_timetable};
use crate::value::{DenseArray, Dims, Step, Value};
use crate::views::StringArray;

/// Bounds on a run: its rows, and about the elements in it.
const RUN_ROWS: usize = 1 << 16;
const RUN_ELEMENTS: usize = 1 << 20;

/// Each column that is being read holds a page, which in a wide file is all of it. So only this
/// fraction of them are read at once.
const PASSES: usize = 32;

pub(super) fn read(source: Source, cx: &mut Context<'_>) -> Result<Value> {
    // The reader panics on some damaged files.
    let read = catch_unwind(AssertUnwindSafe(|| table(&source, cx)));
    read.unwrap_or_else(|_| Err(Error::damaged("its Parquet structures make no sense")))
}

fn failed(error: impl std::fmt::Display) -> Error {
    Error::damaged(format!("it cannot be read as Parquet: {error}"))
}

fn table(source: &Source, cx: &mut Context<'_>) -> Result<Value> {
    let metadata = ArrowReaderMetadata::load(&source.file, Default::default()).map_err(failed)?;
    let mut counts = metadata
        .metadata()
        .row_groups()
        .iter()
        .map(|group| group.num_rows());
    let height = counts.try_fold(0usize, |sum, rows| sum.checked_add(rows.try_into().ok()?));
    let height = height.ok_or_else(|| failed("its rows cannot be counted"))?;
    let mut chunks = (metadata.metadata().row_groups().iter()).flat_map(|group| group.columns());
    if chunks.any(|chunk| {
        let start = chunk
            .dictionary_page_offset()
            .unwrap_or(chunk.data_page_offset());
        start.min(chunk.compressed_size()) < 0
    }) {
        return Err(failed("a column has a negative offset or length"));
    }
    let fields = metadata.schema().fields();
    let mut values = vec![Value::default(); fields.len()];
    // Text needs several times its size while it is packed, so it goes before the numbers are there.
    let (numbers, others): (Vec<usize>, Vec<usize>) =
        (0..fields.len()).partition(|index| fields[*index].data_type().is_primitive());
    let at_once = fields.len().div_ceil(PASSES).max(1);
    for chosen in others.chunks(at_once).chain(numbers.chunks(at_once)) {
        let stacks = stacks(source, &metadata, chosen, height, cx)?;
        for (index, stack) in chosen.iter().zip(stacks) {
            let field = &fields[*index];
            let column =
                stack
                    .into_value()
                    .and_then(|column| match field.data_type().is_decimal() {
                        true => decimals(column, field.name(), cx),
                        false => Ok(column),
                    });
            values[*index] = column.map_err(|error| error.within(Step::field(field.name())))?;
        }
        source
            .meter
            .advance((source.length / fields.len() as u64) as usize * chosen.len())?;
    }
    let names = Vec::from_iter(fields.iter().map(|field| &**field.name()));
    let columns = naming::columns(&names, cx)
        .into_iter()
        .zip(fields)
        .zip(values);
    let columns = columns.map(|((name, field), values)| labelled_column(&name, field, values));
    table_or_timetable(metadata.schema(), height, columns.collect())
}

/// Reads the columns at the rising positions `chosen`.
fn stacks(
    source: &Source,
    metadata: &ArrowReaderMetadata,
    chosen: &[usize],
    height: usize,
    cx: &mut Context<'_>,
) -> Result<Vec<Stack>> {
    let schema = metadata.parquet_schema();
    let mask = ProjectionMask::roots(schema, chosen.iter().copied());
    let fields = Vec::from_iter(chosen.iter().map(|index| metadata.schema().field(*index)));
    let mut stacks = Vec::from_iter(chosen.iter().map(|_| Stack::new(height)));
    let mut push = |arrays: &[ArrayRef]| {
        let mut each = stacks.iter_mut().zip(&fields).zip(arrays);
        each.try_for_each(|((stack, field), array)| {
            let pushed = run(field, array).and_then(|run| stack.push(run, cx));
            pushed.map_err(|error| error.within(Step::field(field.name())))
        })
    };
    if height == 0 {
        push(&Vec::from_iter(
            fields
                .iter()
                .map(|field| new_empty_array(field.data_type())),
        ))?;
    }
    // A run that spanned groups would lose the order of a dictionary, and its unused values.
    for (number, group) in metadata.metadata().row_groups().iter().enumerate() {
        let leaves = group.columns().iter().enumerate();
        let leaves = leaves.filter(|(leaf, _)| mask.leaf_included(*leaf));
        let elements: f64 = leaves.map(|(_, leaf)| leaf.num_values() as f64).sum();
        let rows = RUN_ELEMENTS as f64 * group.num_rows() as f64 / elements;
        let file = source.file.try_clone()?;
        let batches = ParquetRecordBatchReaderBuilder::new_with_metadata(file, metadata.clone())
            .with_projection(mask.clone())
            .with_row_groups(vec![number])
            .with_batch_size((rows as usize).clamp(1, RUN_ROWS));
        for batch in batches.build().map_err(failed)? {
            source.meter.check()?;
            push(batch.map_err(failed)?.columns())?;
        }
    }
    Ok(stacks)
}

/// Decimals are text until all have been seen.
fn run(field: &Field, array: &ArrayRef) -> Result<Value> {
    fn digits<T: DecimalType>(array: &ArrayRef) -> ArrayRef {
        let array = array.as_primitive::<T>();
        let each =
            (0..array.len()).map(|row| array.is_valid(row).then(|| array.value_as_string(row)));
        Arc::new(arrow_array::StringArray::from_iter(each))
    }
    let array = match array.data_type() {
        DataType::Decimal32(..) => &digits::<Decimal32Type>(array),
        DataType::Decimal64(..) => &digits::<Decimal64Type>(array),
        DataType::Decimal128(..) => &digits::<Decimal128Type>(array),
        DataType::Decimal256(..) => &digits::<Decimal256Type>(array),
        _ => array,
    };
    column_values(field, array)
}

/// Numbers, if each prints with the digits that it has. Otherwise the text.
fn decimals(texts: Value, name: &str, cx: &mut Context<'_>) -> Result<Value> {
    let strings = StringArray::try_from(&texts)?;
    let number = |text: Option<&str>| {
        let Some(text) = text else {
            return Some(Number::Float(f64::NAN));
        };
        let text = match text.contains('.') {
            true => text.trim_end_matches('0').trim_end_matches('.'),
            false => text,
        };
        let number = exact::number(text).ok()?;
        (!text.contains('.') || number.to_f64().to_string() == text).then_some(number)
    };
    let all: Option<Vec<Number>> = strings.iter().map(number).collect();
    let Some(numbers) = all.and_then(|all| exact::numbers(all.iter().copied())) else {
        warn(
            cx,
            format!(
                "column {} has more digits than a double holds, so it is text",
                quoted(name)
            ),
        );
        return Ok(texts);
    };
    Ok(DenseArray::from_parts(Dims::column(numbers.len()), numbers, None).into())
}
