//! Arrow arrays as MATLAB's.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{IntervalDayTimeType, IntervalMonthDayNanoType, IntervalYearMonthType};
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, types};
use arrow_schema::IntervalUnit::{DayTime, MonthDayNano, YearMonth};
use arrow_schema::{DataType, Field, Fields, TimeUnit};

use super::key;
use crate::base::{Element, Error, ErrorKind, Number, Result};
use crate::value::{CellArray, DenseArray, Step, Value};
use crate::views::duration::exact_millis;
use crate::views::{
    CalendarDuration, CalendarDurationArray, Categorical, Column, DateTimeArray, DurationArray,
    StringArray, Table,
};

const DEEPEST: usize = 64;
const DAY: i128 = 86_400_000_000_000;

/// A column for each field, of its elements at `rows`. `None` is a null of what holds them.
pub(super) fn columns<'a>(
    fields: &Fields,
    arrays: &[ArrayRef],
    rows: &[Option<usize>],
    depth: usize,
) -> Result<Vec<Column<'a>>> {
    let dims = [rows.len(), 1];
    let columns = fields.iter().zip(arrays).map(|(field, array)| {
        let values = value(field, array, rows.iter().copied(), &dims, depth);
        let values = values.map_err(|error| error.within(Step::field(field.name())))?;
        Ok(labelled_column(field.name(), field, values))
    });
    columns.collect()
}

/// A column with the unit and description that `field` has.
pub(crate) fn labelled_column<'a>(name: &str, field: &Field, values: Value) -> Column<'a> {
    let text = |key| field.metadata().get(key).cloned().unwrap_or_default();
    let column = Column::new(name, values).with_unit(text(key::UNIT));
    column.with_description(text(key::DESCRIPTION))
}

/// An array with a row for each element.
#[cfg(feature = "import")]
pub(crate) fn column_values(field: &Field, array: &dyn Array) -> Result<Value> {
    value(
        field,
        array,
        (0..array.len()).map(Some),
        &[array.len(), 1],
        0,
    )
}

impl Value {
    /// An Arrow array as a row, converted as the column of a table is. Structs and lists of one length
    /// are a table and a matrix, with a row for each. `field` has its type and metadata.
    ///
    /// # Errors
    /// As from a `RecordBatch` to a [`Table`].
    pub fn from_arrow(field: &Field, array: &dyn Array) -> Result<Self> {
        let dims = match array.data_type() {
            DataType::Struct(_) | DataType::FixedSizeList(..) => [array.len(), 1],
            _ => [array.len().min(1), array.len()],
        };
        value(field, array, (0..array.len()).map(Some), &dims, 0)
    }
}

/// The elements of an array that go into a value of size `dims`.
struct Picked<'a> {
    field: &'a Field,
    array: &'a dyn Array,
    /// In column-major order. `None` is null.
    indices: Vec<Option<usize>>,
    dims: &'a [usize],
    depth: usize,
}

/// The elements of `array` at `indices`, as a value of size `dims`.
fn value(
    field: &Field,
    array: &dyn Array,
    indices: impl Iterator<Item = Option<usize>>,
    dims: &[usize],
    depth: usize,
) -> Result<Value> {
    if depth > DEEPEST {
        let message = format!("types nest more than {DEEPEST} deep");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    let indices = indices.map(|index| index.filter(|index| array.is_valid(*index)));
    let picked = Picked {
        field,
        array,
        indices: indices.collect(),
        dims,
        depth,
    };
    picked.value()
}

impl Picked<'_> {
    fn each<T>(&self, get: impl Fn(usize) -> T) -> impl Iterator<Item = Option<T>> {
        self.indices.iter().map(move |index| index.map(&get))
    }

    fn primitive<T: ArrowPrimitiveType>(&self) -> impl Iterator<Item = Option<T::Native>> {
        let array = self.array.as_primitive::<T>();
        self.each(|index| array.value(index))
    }

    /// An array of times with the format that the field names, if it does.
    fn formatted<T: Into<Value>>(&self, array: T, with_format: fn(T, String) -> T) -> Value {
        match self.field.metadata().get(key::FORMAT) {
            Some(format) => with_format(array, format.clone()).into(),
            None => array.into(),
        }
    }

    fn value(&self) -> Result<Value> {
        use DataType as T;
        let array = self.array;
        match array.data_type() {
            T::Null => self.numbers(self.each(|_| f64::NAN)),
            T::Boolean => self.numbers(self.each(|index| array.as_boolean().value(index))),
            T::Int8 => self.numbers(self.primitive::<types::Int8Type>()),
            T::Int16 => self.numbers(self.primitive::<types::Int16Type>()),
            T::Int32 => self.numbers(self.primitive::<types::Int32Type>()),
            T::Int64 => self.numbers(self.primitive::<types::Int64Type>()),
            T::UInt8 => self.numbers(self.primitive::<types::UInt8Type>()),
            T::UInt16 => self.numbers(self.primitive::<types::UInt16Type>()),
            T::UInt32 => self.numbers(self.primitive::<types::UInt32Type>()),
            T::UInt64 => self.numbers(self.primitive::<types::UInt64Type>()),
            T::Float16 => self.numbers(
                self.primitive::<types::Float16Type>()
                    .map(|x| x.map(f32::from)),
            ),
            T::Float32 => self.numbers(self.primitive::<types::Float32Type>()),
            T::Float64 => self.numbers(self.primitive::<types::Float64Type>()),
            T::Utf8 | T::LargeUtf8 | T::Utf8View => {
                let strings = self.each(|index| text(array, index)).map(Option::flatten);
                StringArray::new(self.dims, strings).map(Value::from)
            }
            T::Timestamp(..) | T::Date32 | T::Date64 => self.datetimes(),
            T::Duration(_) | T::Time32(_) | T::Time64(_) => self.durations(),
            T::Interval(YearMonth) => self.intervals::<IntervalYearMonthType>(|all| (all, 0, 0)),
            T::Interval(DayTime) => self.intervals::<IntervalDayTimeType>(|one| {
                (0, one.days, i64::from(one.milliseconds) * 1_000_000)
            }),
            T::Interval(MonthDayNano) => {
                self.intervals::<IntervalMonthDayNanoType>(IntervalMonthDayNanoType::to_parts)
            }
            T::Dictionary(..) => self.dictionary(),
            T::Struct(fields) => self.parts(fields),
            T::FixedSizeList(item, _) if self.dims[1..] == [1] => self.matrix(item),
            T::FixedSizeList(item, _) => self.lists(item, |i| array.as_fixed_size_list().value(i)),
            T::List(item) => self.lists(item, |index| array.as_list::<i32>().value(index)),
            T::LargeList(item) => self.lists(item, |index| array.as_list::<i64>().value(index)),
            T::Map(entry, _) => self.lists(entry, |index| Arc::new(array.as_map().value(index))),
            T::Binary => self.cells(|index| Ok(array.as_binary::<i32>().value(index).into())),
            T::LargeBinary => self.cells(|index| Ok(array.as_binary::<i64>().value(index).into())),
            T::BinaryView => self.cells(|index| Ok(array.as_binary_view().value(index).into())),
            T::FixedSizeBinary(_) => {
                self.cells(|i| Ok(array.as_fixed_size_binary().value(i).into()))
            }
            _ => Err(self.no_class()),
        }
    }

    fn no_class(&self) -> Error {
        let kind = self.array.data_type();
        Error::unsupported(format!(
            "MATLAB has no class for {kind} here; cast it to another type"
        ))
    }

    fn numbers<T: Element>(&self, numbers: impl Iterator<Item = Option<T>>) -> Result<Value> {
        if T::TYPE.is_float() || self.indices.iter().all(Option::is_some) {
            let missing = T::from_number(Number::Float(f64::NAN)).0;
            let numbers = numbers.map(|number| number.unwrap_or(missing));
            return DenseArray::new(self.dims, numbers.collect()).map(Value::from);
        }
        let doubles = numbers.map(|number| match number.map(T::to_number) {
            None => Ok(f64::NAN),
            Some(number) => number.exactly().ok_or_else(|| {
                Error::mismatch(format!(
                    "nulls need a double, in which {number} does not fit exactly; fill them first"
                ))
            }),
        });
        DenseArray::new(self.dims, doubles.collect::<Result<_>>()?).map(Value::from)
    }

    /// Any timestamp, date, time of day or duration.
    fn nanos(&self) -> Vec<Option<i128>> {
        let unit = match self.array.data_type() {
            DataType::Date32 => DAY,
            DataType::Timestamp(unit, _)
            | DataType::Duration(unit)
            | DataType::Time32(unit)
            | DataType::Time64(unit) => match unit {
                TimeUnit::Second => 1_000_000_000,
                TimeUnit::Millisecond => 1_000_000,
                TimeUnit::Microsecond => 1000,
                TimeUnit::Nanosecond => 1,
            },
            _ => 1_000_000,
        };
        let data = self.array.to_data();
        let count = |index: usize| match data.data_type() {
            DataType::Date32 | DataType::Time32(_) => i128::from(data.buffer::<i32>(0)[index]),
            _ => i128::from(data.buffer::<i64>(0)[index]),
        };
        self.each(|index| count(index) * unit).collect()
    }

    fn datetimes(&self) -> Result<Value> {
        let mut times = DateTimeArray::from_unix_nanos(self.dims, self.nanos())?;
        if let DataType::Timestamp(_, Some(zone)) = self.array.data_type() {
            times = times.with_time_zone(&**zone);
        }
        Ok(self.formatted(times, DateTimeArray::with_format))
    }

    fn durations(&self) -> Result<Value> {
        let durations = DurationArray::from_nanos(self.dims, self.nanos())?;
        Ok(self.formatted(durations, DurationArray::with_format))
    }

    /// `parts` gives the months, days and nanoseconds of an interval.
    fn intervals<T: ArrowPrimitiveType>(
        &self,
        parts: fn(T::Native) -> (i32, i32, i64),
    ) -> Result<Value> {
        let each = self.primitive::<T>().map(|one| match one.map(parts) {
            Some((months, days, nanos)) => exact_millis(nanos.into())
                .map(|millis| CalendarDuration::new(months.into(), days.into(), millis)),
            None => Ok(CalendarDuration::MISSING),
        });
        let durations = CalendarDurationArray::new(self.dims, each.collect::<Result<Vec<_>>>()?)?;
        Ok(self.formatted(durations, CalendarDurationArray::with_format))
    }

    /// A categorical if its values are text, and otherwise those values.
    fn dictionary(&self) -> Result<Value> {
        let dictionary = self.array.as_any_dictionary();
        let values = dictionary.values();
        let keys = match values.is_empty() {
            true => Vec::new(),
            false => dictionary.normalized_keys(),
        };
        let keys = || (self.indices.iter()).map(|index| keys.get((*index)?).copied());
        let names = Vec::from_iter((0..values.len()).map(|index| text(values, index)));
        // MATLAB has no category without a name, and undefined would be another thing.
        if !values.data_type().is_string() || keys().flatten().any(|key| names[key] == Some("")) {
            return value(self.field, values, keys(), self.dims, self.depth + 1);
        }
        // Arrow lets a value be there twice.
        let (mut categories, mut known) = (Vec::new(), HashMap::new());
        let positions = Vec::from_iter(names.iter().map(|name| {
            let name = name.filter(|name| !name.is_empty())?;
            Some(*known.entry(name).or_insert_with(|| {
                categories.push(name);
                categories.len() - 1
            }))
        }));
        let indices = keys().map(|key| positions[key?]);
        let array = Categorical::new(self.dims, categories, indices)?;
        let is_ordered = self.field.dict_is_ordered() == Some(true);
        Ok(array.with_ordinal(is_ordered).into())
    }

    /// Complex numbers, or a table.
    fn parts(&self, fields: &Fields) -> Result<Value> {
        let arrays = self.array.as_struct().columns();
        let parts = columns(fields, arrays, &self.indices, self.depth + 1)?;
        if let [real, imag] = &parts[..]
            && [real.name(), imag.name()] == ["real", "imag"]
            && let (Value::Dense(real), Value::Dense(imag)) = (real.values(), imag.values())
            && real.class() == imag.class()
            && [real.len(), imag.len()] == [self.indices.len(); 2]
            && !real.is_complex()
            && !imag.is_complex()
            && real.class() != crate::base::Class::Logical
        {
            let mut complex = real.clone().reshape(self.dims)?;
            complex.imag = Some(imag.real.clone().into());
            return Ok(complex.into());
        }
        match self.dims[1..] {
            [1] => Table::with_height(self.indices.len(), parts).map(Value::from),
            _ => Err(self.no_class()),
        }
    }

    fn matrix(&self, item: &Field) -> Result<Value> {
        let lists = self.array.as_fixed_size_list();
        let width = lists.value_length() as usize;
        let given = self.field.metadata().get(key::ROW_SIZE);
        let row_size = given
            .and_then(|text| text.split(',').map(|size| size.parse().ok()).collect())
            .filter(|sizes: &Vec<usize>| {
                sizes.iter().try_fold(1usize, |n, s| n.checked_mul(*s)) == Some(width)
            });
        let dims = [vec![self.indices.len()], row_size.unwrap_or(vec![width])].concat();
        let indices = (0..width).flat_map(|column| self.each(move |row| row * width + column));
        let item = item.clone().with_metadata(self.field.metadata().clone());
        value(&item, lists.values(), indices, &dims, self.depth + 1)
    }

    /// A cell for each list, with its items as a column.
    fn lists(&self, item: &Field, list: impl Fn(usize) -> ArrayRef) -> Result<Value> {
        self.cells(|index| {
            let items = list(index);
            let indices = (0..items.len()).map(Some);
            value(item, &items, indices, &[items.len(), 1], self.depth + 1)
        })
    }

    fn cells(&self, cell: impl Fn(usize) -> Result<Value>) -> Result<Value> {
        let cells = (self.indices.iter()).map(|index| index.map_or(Ok(Value::default()), &cell));
        CellArray::new(self.dims, cells.collect::<Result<_>>()?).map(Value::from)
    }
}

/// An element of any array of text, unless it is null.
fn text(array: &dyn Array, index: usize) -> Option<&str> {
    let text = match array.data_type() {
        DataType::Utf8 => array.as_string::<i32>().value(index),
        DataType::LargeUtf8 => array.as_string::<i64>().value(index),
        _ => array.as_string_view_opt()?.value(index),
    };
    array.is_valid(index).then_some(text)
}
