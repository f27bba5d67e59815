//! `timetable`.

use std::borrow::Cow;

use super::clock::MILLISECOND;
use super::properties::{self, PropertyReader};
use super::table_properties::Parts;
use super::{
    Array, BuiltIn, CalendarDuration, DateTimeArray, DurationArray, Kind, Table, View,
    table_properties as shared,
};
use crate::base::{Error, ErrorKind, Result, memory};
use crate::generated::classes_tables::{Table as TableLayout, Timetable as Layout};
use crate::value::{Axis, DenseArray, Dims, Object, Selection, StructArray, Value};

pub(super) const BUILT_IN: BuiltIn = BuiltIn {
    name: Layout::CLASS,
    kind: Kind::Table,
    read: |value| Ok(View::Timetable(Box::new(value.try_into()?))),
    dims: Some(|stored| shared::TIMETABLE.dims(stored)),
};

/// A `timetable`: a table with a `datetime` or a `duration` for each row.
///
/// ```
/// use mat_runtime::Value;
/// use mat_runtime::views::{Column, DurationArray, Table, Timetable};
///
/// let samples = Table::new([Column::from_vec("volts", vec![0.1, 0.4, 0.2])])?;
/// let start = DurationArray::new(&[1, 1], vec![0.0])?;
/// let value = Value::from(Timetable::from_sample_rate(start, 500.0, samples)?);
///
/// let timetable = Timetable::try_from(&value)?;
/// let times = timetable.row_times()?;
/// assert_eq!(DurationArray::try_from(&*times)?.millis(), [0.0, 2.0, 4.0]);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Timetable<'a> {
    pub(super) table: Table<'a>,
    times: RowTimes<'a>,
    /// An `eventtable`, or `[]`.
    events: Cow<'a, Value>,
}

#[derive(Debug, Clone, PartialEq)]
enum RowTimes<'a> {
    Listed(Cow<'a, Value>),
    /// The start, the step, and the rate in hertz if it was given in place of the step, which is
    /// then only near.
    Regular(Cow<'a, Value>, Cow<'a, Value>, Option<f64>),
}

impl<'a> Timetable<'a> {
    /// The columns of `table`, with a column of `datetime` or `duration` for their rows.
    ///
    /// The row times take the name of the table's first dimension, or `Time` in place of `Row`.
    ///
    /// # Errors
    /// [`InvalidInput`](ErrorKind::InvalidInput) if the row times are of another class or size, or
    /// if the table has row names.
    pub fn new(row_times: impl Into<Value>, table: Table<'a>) -> Result<Self> {
        Self::built(RowTimes::Listed(Cow::Owned(row_times.into())), table)
    }

    /// As [`new`](Self::new), with rows a `duration` or `calendarDuration` apart from `start` on.
    ///
    /// # Errors
    /// As [`new`](Self::new), and for a `calendarDuration` from a start that is no `datetime`.
    pub fn from_time_step(
        start: impl Into<Value>,
        step: impl Into<Value>,
        table: Table<'a>,
    ) -> Result<Self> {
        let [start, step] = [start.into(), step.into()].map(Cow::Owned);
        Self::built(RowTimes::Regular(start, step, None), table)
    }

    /// As [`new`](Self::new), with `hertz` rows a second from `start` on.
    ///
    /// # Errors
    /// As [`new`](Self::new), and if `hertz` is 0 or not finite.
    pub fn from_sample_rate(start: impl Into<Value>, hertz: f64, table: Table<'a>) -> Result<Self> {
        if !hertz.is_normal() {
            return Err(Error::invalid(format!("{hertz} is not a sample rate")));
        }
        let step = DurationArray::new(&[1, 1], vec![1000.0 / hertz])?.with_format("s");
        let [start, step] = [start.into(), step.into()].map(Cow::Owned);
        Self::built(RowTimes::Regular(start, step, Some(hertz)), table)
    }

    fn built(times: RowTimes<'a>, mut table: Table<'a>) -> Result<Self> {
        if table.row_names().is_some() {
            return Err(Error::invalid(
                "a timetable has no row names; make them a column",
            ));
        }
        if table.dimension_names[0] == table.unused_name(TableLayout::DEFAULT_ROW_DIMENSION) {
            table.dimension_names[0] = table.unused_name(Layout::DEFAULT_ROW_DIMENSION);
        }
        Self::checked(times, table).map_err(|error| error.with_kind(ErrorKind::InvalidInput))
    }

    fn checked(times: RowTimes<'a>, mut table: Table<'a>) -> Result<Self> {
        match &times {
            RowTimes::Listed(times) => match time_array(times)?.dims()[..] {
                [count, 1] | [count @ 0, 0] => table.fit_height(count, "row times")?,
                _ => return Err(Error::mismatch("the row times must be one column")),
            },
            RowTimes::Regular(start, step, _) => {
                let start = time_array(start)?;
                let fits = match Array::of_view(step)? {
                    Some(Array::Durations(step)) => step.len() == 1,
                    Some(Array::Periods(step)) => {
                        step.len() == 1 && matches!(start, Array::Times(_))
                    }
                    _ => false,
                };
                if !fits || *start.dims() != [1, 1] {
                    return Err(Error::mismatch(
                        "regular row times need one start and one duration as their step, \
                         or a calendarDuration from a datetime",
                    ));
                }
            }
        }
        Ok(Self {
            table,
            times,
            events: Cow::default(),
        })
    }

    /// The columns and all that is known of them. Its first dimension names the row times.
    pub fn table(&self) -> &Table<'a> {
        &self.table
    }

    /// The `datetime` or `duration` column of row times, worked out if they are regular.
    ///
    /// # Errors
    /// [`Unsupported`](ErrorKind::Unsupported) for calendar steps in a named time zone that is not
    /// known, or without the `jiff` feature. [`Mismatch`](ErrorKind::Mismatch) if a time is out of
    /// range, and [`Limit`](ErrorKind::Limit) for millions of rows that hold no data.
    pub fn row_times(&self) -> Result<Cow<'a, Value>> {
        match &self.times {
            RowTimes::Listed(times) => Ok(times.clone()),
            RowTimes::Regular(..) => self.times_at(Axis::all(self.table.height)).map(Cow::Owned),
        }
    }

    /// The `duration` or `calendarDuration` between rows, if they are stored as regular.
    pub fn time_step(&self) -> Option<&Value> {
        match &self.times {
            RowTimes::Listed(_) => None,
            RowTimes::Regular(_, step, _) => Some(step),
        }
    }

    /// Rows a second, if they are stored as regular and the step is of a fixed length.
    pub fn sample_rate(&self) -> Option<f64> {
        let RowTimes::Regular(_, step, rate) = &self.times else {
            return None;
        };
        rate.or_else(|| Some(1000.0 / DurationArray::try_from(&**step).ok()?.millis()[0]))
    }

    /// The attached `eventtable`, or `[]`.
    pub(crate) fn events(&self) -> &Value {
        &self.events
    }

    /// The times of some rows, as a column.
    fn times_at(&self, rows: Axis) -> Result<Value> {
        Ok(match self.time_array_at(rows)? {
            Array::Times(times) => times.into(),
            Array::Durations(times) => times.into(),
            _ => unreachable!("row times are one or the other"),
        })
    }

    /// A copy of all the row times.
    pub(crate) fn time_array(&self) -> Result<Array<'static>> {
        self.time_array_at(Axis::all(self.table.height))
    }

    fn time_array_at(&self, rows: Axis) -> Result<Array<'static>> {
        let (start, step, rate) = match &self.times {
            RowTimes::Listed(times) => {
                let picked = Selection::rows(rows, &[rows.size, 1])?;
                return match time_array(times)? {
                    Array::Durations(times) => times.select(&picked).map(Array::Durations),
                    _ => DateTimeArray::try_from(&**times)?
                        .select(&picked)
                        .map(Array::Times),
                };
            }
            RowTimes::Regular(start, step, rate) => (start, step, rate),
        };
        self.table.check_height(rows.count)?;
        let step = match Array::of_view(step)? {
            Some(Array::Durations(step)) => CalendarDuration::new(0.0, 0.0, step.millis()[0]),
            Some(Array::Periods(step)) => step.get(0).unwrap_or_default(),
            _ => return Err(step.unexpected("a duration")),
        };
        // Adding up a rounded step would drift.
        let elapsed = |row: usize| match rate {
            Some(rate) => row as f64 * 1000.0 / rate,
            None => row as f64 * step.millis(),
        };
        let dims = [rows.count, 1];
        if let Array::Durations(start) = time_array(start)? {
            let mut millis = memory::with_capacity(rows.count)?;
            millis.extend(rows.positions().map(|row| start.millis()[0] + elapsed(row)));
            let times = DurationArray::new(&dims, millis)?;
            return Ok(Array::Durations(times.with_format(start.format())));
        }
        let start = DateTimeArray::try_from(&**start)?;
        let (zone, first) = (start.zone(), start.stored_nanos(0));
        let mut nanos = memory::with_capacity(rows.count)?;
        for row in rows.positions() {
            let [months, days] = [step.months(), step.days()].map(|count| count * row as f64);
            let millis = elapsed(row);
            let Some(mut time) = first.filter(|_| step.non_finite().is_none()) else {
                nanos.push(None);
                continue;
            };
            if months.abs().max(days.abs()) > i32::MAX.into() || millis.abs() > 1e18 {
                return Err(Error::mismatch(format!(
                    "the time of row {} is out of range",
                    row + 1
                )));
            }
            if months != 0.0 || days != 0.0 {
                time = zone.add_calendar(time, months as i32, days as i32)?;
            }
            let fraction = (millis.fract() * MILLISECOND as f64).round();
            nanos.push(Some(time + millis as i128 * MILLISECOND + fraction as i128));
        }
        let times = DateTimeArray::from_unix_nanos(&dims, nanos)?;
        Ok(Array::Times(start.label(times)))
    }

    /// Its events and any regular times, for `table`, which has no rows.
    pub(super) fn template(&self, table: Table<'a>) -> Self {
        // A copy does not keep the other objects of the file alive.
        let copy = |value: &Value| {
            Cow::Owned(match Array::of_view(value) {
                Ok(Some(Array::Times(times))) => times.into(),
                Ok(Some(Array::Durations(durations))) => durations.into(),
                _ => value.clone(),
            })
        };
        let times = match &self.times {
            RowTimes::Regular(start, step, rate) => {
                RowTimes::Regular(copy(start), copy(step), *rate)
            }
            RowTimes::Listed(_) => {
                let none = DenseArray::from_parts(Dims::empty(), Vec::<f64>::new().into(), None);
                RowTimes::Listed(Cow::Owned(DateTimeArray::from_data(none).into()))
            }
        };
        Self {
            table,
            times,
            events: self.events.clone(),
        }
    }

    /// With the events of `template`, and its regular times if those are the same.
    pub(super) fn restore(mut self, template: &Self) -> Self {
        self.events = template.events.clone();
        if template.time_step().is_some() {
            let listed = self.row_times().ok();
            let own = std::mem::replace(&mut self.times, template.times.clone());
            if self.row_times().ok() != listed {
                self.times = own;
            }
        }
        self
    }

    /// The timetable of `rows`, whose columns are in `table`.
    pub(crate) fn part(&self, rows: Axis, table: Table<'a>) -> Result<Self> {
        let times = match rows.positions().eq(0..rows.size) {
            true => self.times.clone(),
            false => RowTimes::Listed(Cow::Owned(self.times_at(rows)?)),
        };
        Ok(Self {
            table,
            times,
            events: self.events.clone(),
        })
    }
}

fn time_array(times: &Value) -> Result<Array<'_>> {
    match Array::of_view(times)? {
        Some(array @ (Array::Times(_) | Array::Durations(_))) => Ok(array),
        _ => Err(times.unexpected("a datetime or a duration as row times")),
    }
}

impl Timetable<'_> {
    /// The values of one column, without the time that a view of very many takes.
    pub(crate) fn stored_column(value: &Value, index: usize) -> Result<&Value> {
        let data = PropertyReader::of(value, Layout::CLASS)?.read(Layout::DATA, Value::as_cell)?;
        (data.cells().get(index)).ok_or_else(|| Error::mismatch("a timetable lacks a column"))
    }
}

impl<'a> TryFrom<&'a Value> for Timetable<'a> {
    type Error = Error;

    fn try_from(value: &'a Value) -> Result<Self> {
        let stored = PropertyReader::of(value, Layout::CLASS)?;
        let table = shared::TIMETABLE.read(stored, stored, stored.nested(Layout::ARRAY_PROPS)?)?;
        let times = match stored.read(Layout::ROW_TIMES, Ok)? {
            Value::Struct(_) => {
                let regular = stored.nested(Layout::ROW_TIMES)?;
                let start = Cow::Borrowed(regular.read(Layout::ORIGIN, Ok)?);
                let step = Cow::Borrowed(regular.read(Layout::STEP, Ok)?);
                let is_rate = regular.flag(Layout::IS_RATE)?;
                let rate = is_rate.then(|| regular.read(Layout::SAMPLE_RATE, Value::to_f64));
                RowTimes::Regular(start, step, rate.transpose()?)
            }
            listed => RowTimes::Listed(Cow::Borrowed(listed)),
        };
        Ok(Self {
            events: (stored.get(Layout::EVENTS)).map_or(Cow::default(), Cow::Borrowed),
            ..properties::refuse(Self::checked(times, table))?
        })
    }
}

impl From<Timetable<'_>> for Value {
    fn from(timetable: Timetable<'_>) -> Self {
        // MATLAB's NaN has its sign bit set.
        let sample_rate = timetable.sample_rate().unwrap_or(f64::NAN.copysign(-1.0));
        let row_times = match timetable.times {
            RowTimes::Listed(times) => times.into_owned(),
            RowTimes::Regular(start, step, rate) => Value::from(StructArray::from_iter([
                (Layout::ORIGIN, start.into_owned()),
                (Layout::IS_RATE, rate.is_some().into()),
                (Layout::STEP, step.into_owned()),
                (Layout::SAMPLE_RATE, sample_rate.into()),
            ])),
        };
        let table = timetable.table;
        let parts: Parts = shared::TIMETABLE.parts(&table);
        let (columns, dimensions) = (parts.columns, parts.dimensions);
        let [descriptions, units, continuity] = shared::column_texts(&table);
        let [height, width] = table.dims().map(|count| Value::from(count as f64));
        let [custom, column_custom] = table.custom.map(Cow::into_owned);
        let whole = StructArray::from_iter([
            (Layout::DESCRIPTION, table.description.into()),
            (Layout::USER_DATA, table.user_data.into_owned()),
            (Layout::ARRAY_CUSTOM, custom.clone()),
        ]);
        let fields = [
            (Layout::CUSTOM, custom),
            (Layout::COLUMN_CUSTOM, column_custom),
            (Layout::VERSION, parts.version.into()),
            (Layout::MIN_VERSION, Layout::COMPATIBLE_VERSION.into()),
            (Layout::INCOMPATIBILITY_MESSAGE, "".into()),
            (Layout::ARRAY_PROPS, whole.into()),
            (Layout::DATA, shared::data(table.columns)),
            (Layout::DIMENSION_COUNT, 2.0.into()),
            (Layout::USE_COLUMN_NAMES_ORIGINAL, columns.uses_original),
            (
                Layout::USE_DIMENSION_NAMES_ORIGINAL,
                dimensions.uses_original,
            ),
            (Layout::DIMENSION_NAMES, dimensions.identifiers),
            (Layout::DIMENSION_NAMES_ORIGINAL, dimensions.original),
            (Layout::COLUMN_NAMES, columns.identifiers),
            (Layout::COLUMN_NAMES_ORIGINAL, columns.original),
            (Layout::HEIGHT, height),
            (Layout::WIDTH, width),
            (Layout::COLUMN_DESCRIPTIONS, descriptions),
            (Layout::COLUMN_UNITS, units),
            (Layout::ROW_TIMES, row_times),
            (Layout::EVENTS, timetable.events.into_owned()),
            (Layout::COLUMN_CONTINUITY, continuity),
        ];
        let saved = StructArray::from_iter(fields.into_iter().chain(parts.long_names));
        Object::from_saved_form(Layout::CLASS, saved).into()
    }
}
