//! Columns as Arrow arrays.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use arrow_array::types::{Int32Type, IntervalMonthDayNano};
use arrow_array::{
    Array as _, ArrayRef, BooleanArray, DictionaryArray, FixedSizeListArray, Float64Array,
    Int32Array, Int64Array, IntervalMonthDayNanoArray, LargeListArray, LargeStringArray,
    RecordBatch, RecordBatchOptions, StringArray, StructArray, make_array, new_empty_array,
};
use arrow_buffer::{Buffer, NullBuffer, OffsetBuffer};
use arrow_schema::{DataType, Field, Fields, Metadata, Schema, TimeUnit};

use super::{ColumnData, FlatColumn, TypedColumn, TypedTable, key, refused};
use crate::base::{ElementType, Error, Number, Numbers, Result, Sealed, with_element};
use crate::model::{Array, TickUnit, Ticks};
use crate::value::{Step, gather};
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
    /// A table with its nested columns, as Arrow itself holds them.
    pub(super) fn batch(table: &TypedTable<'_>) -> Result<RecordBatch> {
        let mut encoder = Self {
            nan_is_null: true,
            for_parquet: false,
            rounded: false,
        };
        let (fields, arrays) = encoder.columns(&table.columns, Order::plain(table.height))?;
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
            let metadata = column_metadata(column.unit, column.description, column.data);
            let field = element_field(column.data, whole).with_name(&*column.name);
            let array = whole.slice(column.first, table.height);
            Ok((field.with_metadata(metadata), array))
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
        let order = Order {
            outer,
            height,
            width,
        };
        let mut array = self.elements(&column.data, order)?;
        let mut field = element_field(&column.data, &array);
        if column.row_size != [1] {
            let size =
                i32::try_from(width).map_err(|_| Error::unsupported("its rows are too long"))?;
            let lists =
                FixedSizeListArray::try_new_with_length(field.into(), size, array, None, height);
            array = Arc::new(lists.map_err(refused)?);
            field = Field::new_list_field(array.data_type().clone(), true);
        }
        let (unit, description) = (column.unit.as_deref(), column.description.as_deref());
        let mut metadata = column_metadata(unit, description, &column.data);
        if column.row_size.len() > 1 {
            let sizes = Vec::from_iter(column.row_size.iter().map(usize::to_string));
            metadata = metadata.with(key::ROW_SIZE, sizes.join(","));
        }
        Ok((field.with_name(&column.name).with_metadata(metadata), array))
    }

    fn elements(&mut self, data: &ColumnData<'_>, order: Order<'_>) -> Result<ArrayRef> {
        Ok(match data {
            ColumnData::Numbers(numbers, present) => {
                self.numbers(numbers, present.as_deref(), order)?
            }
            ColumnData::Array(array) => self.texts_or_times(array, order)?,
            ColumnData::Nested(columns) => {
                let (fields, arrays) = self.columns(columns, order)?;
                let parts = StructArray::try_new_with_length(fields, arrays, None, order.len());
                Arc::new(parts.map_err(refused)?)
            }
            ColumnData::Lists(bounds, items) => {
                let range = |index: usize| bounds[index]..bounds[index + 1];
                let sorted = gather(items.as_ref(), order.indices().map(range), items.len())?;
                let items = self.numbers(&sorted, None, Order::plain(sorted.len()))?;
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

    fn numbers(
        &self,
        numbers: &Numbers,
        present: Option<&[bool]>,
        order: Order<'_>,
    ) -> Result<ArrayRef> {
        let (element, all) = (numbers.element(), numbers.as_ref());
        let has_nan = self.nan_is_null && element.is_float();
        let is_nan = |index| all.get(index).is_some_and(|x| x.to_f64().is_nan());
        let is_valid =
            |index: usize| present.is_none_or(|all| all[index]) && !(has_nan && is_nan(index));
        let nulls = (has_nan || present.is_some())
            .then(|| NullBuffer::from_iter(order.indices().map(is_valid)))
            .filter(|nulls| nulls.null_count() > 0);
        if element == ElementType::Bool {
            let truths = order.indices().map(|index| all.bytes[index] != 0);
            return Ok(Arc::new(BooleanArray::new(truths.collect(), nulls)));
        }
        let values = with_element!(element, bool as u8, T => {
            let typed = T::slice(numbers).unwrap_or_default();
            Buffer::from_vec(Vec::from_iter(order.indices().map(|index| typed[index])))
        });
        primitive(&data_type(element), order.len(), values, nulls)
    }

    fn texts_or_times(&mut self, array: &Array<'_>, order: Order<'_>) -> Result<ArrayRef> {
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
                counted(&ticks, order, |unit| {
                    DataType::Timestamp(unit, zone.map(Into::into))
                })?
            }
            Array::Durations(durations) => {
                let ticks = Ticks::of_durations(durations).exact()?;
                self.rounded |= ticks.rounded;
                counted(&ticks, order, DataType::Duration)?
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

/// An array of `count` numbers or times that are laid out in `values`.
fn primitive(
    kind: &DataType,
    count: usize,
    values: Buffer,
    nulls: Option<NullBuffer>,
) -> Result<ArrayRef> {
    let data = new_empty_array(kind).into_data().into_builder().len(count);
    let data = data.buffers(vec![values]).nulls(nulls).build();
    data.map(make_array).map_err(refused)
}

/// `kind` gives the type that has counts of a unit.
fn counted(
    ticks: &Ticks,
    order: Order<'_>,
    kind: impl FnOnce(TimeUnit) -> DataType,
) -> Result<ArrayRef> {
    let unit = match ticks.unit {
        TickUnit::Millisecond => TimeUnit::Millisecond,
        TickUnit::Microsecond => TimeUnit::Microsecond,
        TickUnit::Nanosecond => TimeUnit::Nanosecond,
    };
    let counts = Int64Array::from_iter(order.indices().map(|index| ticks.counts[index]));
    let (_, values, nulls) = counts.into_parts();
    primitive(&kind(unit), order.len(), values.into_inner(), nulls)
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

fn column_metadata(
    unit: Option<&str>,
    description: Option<&str>,
    data: &ColumnData<'_>,
) -> Metadata {
    let format = match data {
        ColumnData::Array(Array::Times(times)) => times.format(),
        ColumnData::Array(Array::Durations(durations)) => Some(durations.format()),
        ColumnData::Array(Array::Periods(durations)) => Some(durations.format()),
        _ => None,
    };
    let keys = [key::UNIT, key::DESCRIPTION, key::FORMAT];
    metadata(keys.into_iter().zip([unit, description, format]))
}

fn interval(duration: CalendarDuration) -> Result<IntervalMonthDayNano> {
    let exactly = || {
        let [months, days] = [duration.months(), duration.days()].map(Number::Float);
        let nanos = Number::Float((duration.millis() * 1e6).round()).exactly()?;
        Some(IntervalMonthDayNano::new(
            months.exactly()?,
            days.exactly()?,
            nanos,
        ))
    };
    exactly().ok_or_else(|| Error::unsupported("a calendarDuration is too long for an interval"))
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
