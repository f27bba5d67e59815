//! Columns as Arrow arrays.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use arrow_array::types::{Int32Type, IntervalMonthDayNano};
use arrow_array::{
    Array as _, ArrayRef, ArrowPrimitiveType, BooleanArray, DictionaryArray, FixedSizeListArray,
    Float64Array, Int32Array, IntervalMonthDayNanoArray, LargeListArray, LargeStringArray,
    PrimitiveArray, RecordBatch, RecordBatchOptions, StringArray, StructArray, types,
};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_schema::{DataType, Field, Fields, Metadata, Schema};

use super::{ColumnData, FlatColumn, TypedColumn, TypedTable, key, refused};
use crate::base::{Element, ElementType, Error, Exactness, Number, Numbers, Result, Sealed};
use crate::model::{Array, TickUnit, Ticks};
use crate::value::Step;
use crate::views::{CalendarDuration, CalendarDurationArray, Zone};

/// The elements of a column, in the order that Arrow wants them.
#[derive(Clone, Copy)]
struct Order<'a> {
    /// The order of the rows, if that is not simply theirs.
    outer: Option<&'a Order<'a>>,
    height: usize,
    width: usize,
}

impl Order<'_> {
    fn plain(height: usize) -> Self {
        Self {
            outer: None,
            height,
            width: 1,
        }
    }

    fn len(self) -> usize {
        self.height * self.width
    }

    /// Where the element that is `position`th in Arrow is stored.
    fn index(self, position: usize) -> usize {
        let (row, column) = match self.width {
            1 => (position, 0),
            width => (position / width, position % width),
        };
        self.outer.map_or(row, |outer| outer.index(row)) + column * self.height
    }

    fn indices(self) -> impl ExactSizeIterator<Item = usize> + Clone {
        (0..self.len()).map(move |position| self.index(position))
    }
}

/// Whether every reader of Parquet takes this zone. Polars panics on one that the tz database lacks.
pub(crate) fn is_portable_zone(zone: &Zone) -> bool {
    const HOUR: i32 = 3600;
    match zone {
        Zone::Fixed(offset) => offset % HOUR == 0 && (-12..=14).contains(&(offset / HOUR)),
        Zone::Unknown(_) => false,
        _ => true,
    }
}

pub(crate) struct ArrowEncoder {
    /// In a table, NaN is how MATLAB says that a number is missing.
    pub(crate) nan_is_null: bool,
    /// Parquet has no interval with a sign and nanoseconds, and its readers know fewer zones.
    pub(crate) for_parquet: bool,
    /// Set once a duration has been rounded to nanoseconds.
    pub(crate) rounded: bool,
}

impl ArrowEncoder {
    pub(crate) fn for_tables() -> Self {
        Self {
            nan_is_null: true,
            for_parquet: false,
            rounded: false,
        }
    }

    pub(crate) fn batch(&mut self, table: &TypedTable<'_>) -> Result<RecordBatch> {
        let (fields, arrays) = self.columns(&table.columns, Order::plain(table.height))?;
        record_batch(table, fields, arrays)
    }

    /// `table` as its [flat columns](TypedTable::flat_columns).
    pub(crate) fn flat_batch(
        &mut self,
        table: &TypedTable<'_>,
        columns: &[FlatColumn<'_>],
    ) -> Result<RecordBatch> {
        // The columns of one matrix are slices of one array, and so have one unit of time.
        let mut encoded = HashMap::new();
        let each = columns.iter().map(|column| {
            let whole = match encoded.entry(std::ptr::from_ref(column.data)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(slot) => slot.insert(
                    (self.elements(column.data, Order::plain(column.len)))
                        .map_err(|error| error.within(Step::field(&column.name)))?,
                ),
            };
            let metadata = metadata([
                (key::UNIT, column.unit),
                (key::DESCRIPTION, column.description),
                (key::FORMAT, display_format(column.data)),
            ]);
            let field = element_field(column.data, whole).with_name(&*column.name);
            Ok((
                field.with_metadata(metadata),
                whole.slice(column.first, table.height),
            ))
        });
        let (fields, arrays): (Vec<Field>, _) = each.collect::<Result<_>>()?;
        record_batch(table, fields.into(), arrays)
    }

    fn columns(
        &mut self,
        columns: &[TypedColumn<'_>],
        rows: Order<'_>,
    ) -> Result<(Fields, Vec<ArrayRef>)> {
        let encoded = columns.iter().map(|column| {
            (self.column(column, rows)).map_err(|error| error.within(Step::field(&column.name)))
        });
        let (fields, arrays): (Vec<Field>, _) = encoded.collect::<Result<_>>()?;
        Ok((fields.into(), arrays))
    }

    fn column(&mut self, column: &TypedColumn<'_>, rows: Order<'_>) -> Result<(Field, ArrayRef)> {
        let (height, width) = (rows.len(), column.width());
        let outer = Some(&rows).filter(|rows| rows.width != 1 || rows.outer.is_some());
        let mut array = self.elements(
            &column.data,
            Order {
                outer,
                height,
                width,
            },
        )?;
        let mut field = element_field(&column.data, &array);
        if column.row_size != [1] {
            let size =
                i32::try_from(width).map_err(|_| Error::unsupported("its rows are too long"))?;
            let lists =
                FixedSizeListArray::try_new_with_length(field.into(), size, array, None, height);
            array = Arc::new(lists.map_err(refused)?);
            field = Field::new_list_field(array.data_type().clone(), true);
        }
        let row_size = Vec::from_iter(column.row_size.iter().map(usize::to_string)).join(",");
        let metadata = metadata([
            (key::UNIT, column.unit.as_deref()),
            (key::DESCRIPTION, column.description.as_deref()),
            (key::FORMAT, display_format(&column.data)),
            (
                key::ROW_SIZE,
                (column.row_size.len() > 1).then_some(&*row_size),
            ),
        ]);
        Ok((field.with_name(&column.name).with_metadata(metadata), array))
    }

    fn elements(&mut self, data: &ColumnData<'_>, order: Order<'_>) -> Result<ArrayRef> {
        Ok(match data {
            ColumnData::Numbers(numbers, present) => {
                self.numbers(numbers, present.as_deref(), order)
            }
            ColumnData::Array(array) => self.texts_or_times(array, order)?,
            ColumnData::Nested(columns) => {
                let (fields, arrays) = self.columns(columns, order)?;
                let parts = StructArray::try_new_with_length(fields, arrays, None, order.len());
                Arc::new(parts.map_err(refused)?)
            }
            ColumnData::Lists(bounds, items) => {
                let range = |index: usize| bounds[index]..bounds[index + 1];
                let bytes = order
                    .indices()
                    .map(|index| items.as_ref().slice(range(index)).bytes);
                let mut sorted = Numbers::zeroed(items.element(), items.len())?;
                (sorted.bytes_mut().iter_mut().zip(bytes.flatten()))
                    .for_each(|(to, from)| *to = *from);
                let sorted = sorted.into_element(items.element(), Exactness::Stored)?;
                let items = self.numbers(&sorted, None, Order::plain(sorted.len()));
                let offsets =
                    OffsetBuffer::from_lengths(order.indices().map(|index| range(index).len()));
                let field = Field::new_list_field(items.data_type().clone(), true);
                Arc::new(
                    LargeListArray::try_new(field.into(), offsets, items, None).map_err(refused)?,
                )
            }
            ColumnData::Mixed(_) => {
                return Err(Error::unsupported("its values are of more than one type"));
            }
        })
    }

    fn numbers(&self, numbers: &Numbers, present: Option<&[bool]>, order: Order<'_>) -> ArrayRef {
        fn typed<T>(numbers: &Numbers, order: Order<'_>, nulls: Option<NullBuffer>) -> ArrayRef
        where
            T: ArrowPrimitiveType<Native: Element>,
        {
            let all = T::Native::slice(numbers).unwrap_or_default();
            Arc::new(PrimitiveArray::<T>::new(
                order.indices().map(|i| all[i]).collect(),
                nulls,
            ))
        }
        let has_nan = self.nan_is_null && numbers.element().is_float();
        let is_nan = |index| {
            numbers
                .as_ref()
                .get(index)
                .is_some_and(|x| x.to_f64().is_nan())
        };
        let is_valid =
            |index: usize| present.is_none_or(|all| all[index]) && !(has_nan && is_nan(index));
        let nulls = (has_nan || present.is_some())
            .then(|| NullBuffer::from_iter(order.indices().map(is_valid)))
            .filter(|nulls| nulls.null_count() > 0);
        match numbers.element() {
            ElementType::F64 => typed::<types::Float64Type>(numbers, order, nulls),
            ElementType::F32 => typed::<types::Float32Type>(numbers, order, nulls),
            ElementType::I8 => typed::<types::Int8Type>(numbers, order, nulls),
            ElementType::U8 => typed::<types::UInt8Type>(numbers, order, nulls),
            ElementType::I16 => typed::<types::Int16Type>(numbers, order, nulls),
            ElementType::U16 => typed::<types::UInt16Type>(numbers, order, nulls),
            ElementType::I32 => typed::<types::Int32Type>(numbers, order, nulls),
            ElementType::U32 => typed::<types::UInt32Type>(numbers, order, nulls),
            ElementType::I64 => typed::<types::Int64Type>(numbers, order, nulls),
            ElementType::U64 => typed::<types::UInt64Type>(numbers, order, nulls),
            ElementType::Bool => {
                let truths = order.indices().map(|index| numbers.bytes()[index] != 0);
                Arc::new(BooleanArray::new(truths.collect(), nulls))
            }
        }
    }

    fn texts_or_times(&mut self, array: &Array<'_>, order: Order<'_>) -> Result<ArrayRef> {
        macro_rules! counted {
            ($ticks:expr, $milli:ident, $micro:ident, $nano:ident, $finish:expr) => {{
                let counts = order.indices().map(|index| $ticks.counts[index]);
                match $ticks.unit {
                    TickUnit::Microsecond => {
                        Arc::new($finish(arrow_array::$micro::from_iter(counts)))
                    }
                    TickUnit::Nanosecond => {
                        Arc::new($finish(arrow_array::$nano::from_iter(counts)))
                    }
                    _ => Arc::new($finish(arrow_array::$milli::from_iter(counts))),
                }
            }};
        }
        Ok(match array {
            Array::Texts(array) => strings(order.indices().map(|index| array.get(index))),
            Array::Categories(array) => {
                let count = i32::try_from(array.categories().len());
                count.map_err(|_| Error::unsupported("it has too many categories"))?;
                let keys = order
                    .indices()
                    .map(|index| array.index(index).map(|key| key as i32));
                let names = strings(array.categories().iter().map(|name| Some(&**name)));
                let dictionary =
                    DictionaryArray::<Int32Type>::try_new(Int32Array::from_iter(keys), names);
                Arc::new(dictionary.map_err(refused)?)
            }
            Array::Times(times) => {
                let zone = match times.zone() {
                    Zone::Utc | Zone::UtcLeapSeconds => Some("UTC".to_owned()),
                    zone if self.for_parquet && !is_portable_zone(&zone) => Some("UTC".to_owned()),
                    Zone::Fixed(offset) => Some(Zone::offset_text(offset)),
                    _ => times.time_zone().map(str::to_owned),
                };
                let ticks = Ticks::of_datetimes(times).exact()?;
                counted!(
                    ticks,
                    TimestampMillisecondArray,
                    TimestampMicrosecondArray,
                    TimestampNanosecondArray,
                    |array: PrimitiveArray<_>| array.with_timezone_opt(zone)
                )
            }
            Array::Durations(durations) => {
                let ticks = Ticks::of_durations(durations).exact()?;
                self.rounded |= ticks.rounded;
                counted!(
                    ticks,
                    DurationMillisecondArray,
                    DurationMicrosecondArray,
                    DurationNanosecondArray,
                    std::convert::identity
                )
            }
            Array::Periods(durations) => self.calendar(durations, order)?,
            Array::Names(array) => strings(order.indices().map(|index| array.member(index))),
            _ => return Err(Error::unsupported("it is not an array")),
        })
    }

    fn calendar(
        &self,
        durations: &CalendarDurationArray<'_>,
        order: Order<'_>,
    ) -> Result<ArrayRef> {
        let is_present = |one: &CalendarDuration| !one.non_finite().is_some_and(f64::is_nan);
        let each = order
            .indices()
            .map(|index| durations.get(index).filter(is_present));
        if !self.for_parquet {
            let intervals = each.map(|one| one.map(interval).transpose());
            return Ok(Arc::new(
                intervals.collect::<Result<IntervalMonthDayNanoArray>>()?,
            ));
        }
        let part = |name, pick: fn(CalendarDuration) -> f64| {
            let numbers = Float64Array::from_iter(each.clone().map(|one| one.map(pick)));
            (
                Arc::new(Field::new(name, DataType::Float64, true)),
                Arc::new(numbers) as ArrayRef,
            )
        };
        Ok(Arc::new(StructArray::from(vec![
            part("months", CalendarDuration::months),
            part("days", CalendarDuration::days),
            part("millis", CalendarDuration::millis),
        ])))
    }
}

fn record_batch(
    table: &TypedTable<'_>,
    fields: Fields,
    arrays: Vec<ArrayRef>,
) -> Result<RecordBatch> {
    let labels = table.labels.map(|key| (key, Some(&*table.columns[0].name)));
    let description = (key::DESCRIPTION, table.description.as_deref());
    let schema =
        Schema::new_with_metadata(fields, metadata(labels.into_iter().chain([description])));
    let options = RecordBatchOptions::new().with_row_count(Some(table.height));
    RecordBatch::try_new_with_options(Arc::new(schema), arrays, &options).map_err(refused)
}

/// The field of `array`, which `data` was encoded as.
fn element_field(data: &ColumnData<'_>, array: &ArrayRef) -> Field {
    let is_ordered = matches!(data, ColumnData::Array(Array::Categories(all)) if all.is_ordinal());
    Field::new_list_field(array.data_type().clone(), true).with_dict_is_ordered(is_ordered)
}

fn display_format<'a>(data: &'a ColumnData<'_>) -> Option<&'a str> {
    match data {
        ColumnData::Array(Array::Times(times)) => times.format(),
        ColumnData::Array(Array::Durations(durations)) => Some(durations.format()),
        ColumnData::Array(Array::Periods(durations)) => Some(durations.format()),
        _ => None,
    }
}

fn interval(duration: CalendarDuration) -> Result<IntervalMonthDayNano> {
    let wide = Number::Float;
    let nanos = wide((duration.millis() * 1e6).round()).exactly();
    match (
        wide(duration.months()).exactly(),
        wide(duration.days()).exactly(),
        nanos,
    ) {
        (Some(months), Some(days), Some(nanos)) => {
            Ok(IntervalMonthDayNano::new(months, days, nanos))
        }
        _ => Err(Error::unsupported(
            "a calendarDuration is too long for an interval",
        )),
    }
}

fn strings<'a>(all: impl Iterator<Item = Option<&'a str>> + Clone) -> ArrayRef {
    match i32::try_from(all.clone().flatten().map(str::len).sum::<usize>()) {
        Ok(_) => Arc::new(StringArray::from_iter(all)),
        Err(_) => Arc::new(LargeStringArray::from_iter(all)),
    }
}

fn metadata<'a>(entries: impl IntoIterator<Item = (&'a str, Option<&'a str>)>) -> Metadata {
    let present = entries
        .into_iter()
        .filter_map(|(key, text)| Some((key, text?)));
    present.fold(Metadata::default(), |all, (key, text)| all.with(key, text))
}

pub(crate) fn data_type(element: ElementType) -> DataType {
    match element {
        ElementType::F64 => DataType::Float64,
        ElementType::F32 => DataType::Float32,
        ElementType::I8 => DataType::Int8,
        ElementType::U8 => DataType::UInt8,
        ElementType::I16 => DataType::Int16,
        ElementType::U16 => DataType::UInt16,
        ElementType::I32 => DataType::Int32,
        ElementType::U32 => DataType::UInt32,
        ElementType::I64 => DataType::Int64,
        ElementType::U64 => DataType::UInt64,
        ElementType::Bool => DataType::Boolean,
    }
}
