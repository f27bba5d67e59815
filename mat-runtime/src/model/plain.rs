//! Values without objects, for readers that know only numbers, characters, cells and structs.

use std::collections::{BTreeSet, HashSet};

use super::{Array, DataFrame, Meaning, Record, Signal};
use crate::base::{Error, ErrorKind, Limits, Result, memory};
use crate::value::{CellArray, DenseArray, Dims, Object, ObjectId, StructArray, Value};
use crate::views::{self, CalendarDuration, DateTimeArray};

/// A shared object is copied to each place that holds it, so a small file can stand for any amount.
const MOST_REPEATED_BYTES: u64 = 1 << 30;

const DATENUM_OF_1970: f64 = 719_529.0;
const MILLIS_IN_DAY: f64 = 86_400e3;

/// The plain form of a value, and the kinds of detail that this has no place for.
pub(crate) fn of(value: &Value, limits: Limits) -> Result<(Value, BTreeSet<&'static str>)> {
    let mut plain = Plain {
        limits,
        depth: 0,
        inside: HashSet::new(),
        seen: HashSet::new(),
        repeats: 0,
        repeated_bytes: 0,
        left_out: BTreeSet::new(),
    };
    Ok((plain.value(value)?, plain.left_out))
}

struct Plain {
    limits: Limits,
    depth: usize,
    /// The objects that hold the present value.
    inside: HashSet<ObjectId>,
    seen: HashSet<ObjectId>,
    /// How many of the objects that hold the present value were seen before.
    repeats: usize,
    repeated_bytes: u64,
    left_out: BTreeSet<&'static str>,
}

impl Plain {
    /// One text becomes a row of characters.
    fn value(&mut self, value: &Value) -> Result<Value> {
        let plain = self.array(value)?;
        Ok(match (value, plain) {
            (Value::Object(_) | Value::Enumeration(_), Value::Cell(one)) if one.len() == 1 => {
                one.into_cells().remove(0)
            }
            (_, plain) => plain,
        })
    }

    fn array(&mut self, value: &Value) -> Result<Value> {
        if self.repeats > 0 {
            self.count_repeated(value)?;
        }
        if value.is_leaf() {
            return Ok(value.clone());
        }
        self.depth += 1;
        self.limits.check_depth(self.depth)?;
        let plain = match value.as_object() {
            Ok(object) => self.within(object, |plain| plain.meaning(value)),
            Err(_) => self.meaning(value),
        };
        self.depth -= 1;
        plain
    }

    fn count_repeated(&mut self, value: &Value) -> Result<()> {
        // The stored arrays of an object are counted where they are met, or here if a view decodes them.
        let stored = value
            .as_object()
            .ok()
            .filter(|_| views::kind(value).is_some());
        let stored = stored.into_iter().flat_map(Object::properties);
        let bytes = match value.children().is_empty() {
            true => value.owned_bytes() + stored.map(|(_, value)| value.owned_bytes()).sum::<u64>(),
            false => size_of::<Value>() as u64,
        };
        self.repeated_bytes += bytes;
        if self.repeated_bytes > MOST_REPEATED_BYTES {
            let message =
                "its objects refer to each other so often that plain copies would take over 1 GiB";
            return Err(Error::new(ErrorKind::Limit, message));
        }
        memory::require_free(bytes)
    }

    fn within(
        &mut self,
        object: &Object,
        convert: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        if !self.inside.insert(object.id()) {
            self.left_out.insert("references to an enclosing object");
            return Ok(Value::default());
        }
        let is_repeat = usize::from(!self.seen.insert(object.id()));
        self.repeats += is_repeat;
        let plain = convert(self);
        self.repeats -= is_repeat;
        self.inside.remove(&object.id());
        plain
    }

    fn meaning(&mut self, value: &Value) -> Result<Value> {
        match (Meaning::or_stored(value), value) {
            (Meaning::Array(Array::Objects(_)), _) if value.as_object().is_ok() => {
                self.record(&value.as_object()?.into())
            }
            (Meaning::Array(array), _) => self.elements(&array, value),
            (Meaning::Record(record), _) => self.record(&record),
            (Meaning::Table(frame), _) => self.table(&frame),
            (Meaning::Signal(signal), _) => self.signal(&signal),
            (Meaning::Map(map), _) => {
                let pairs = map.unwrapped().into_iter();
                let (keys, values): (Vec<_>, Vec<_>) = pairs
                    .map(|(key, value)| (key.into_owned(), value.into_owned()))
                    .unzip();
                let column = |all: Vec<Value>| {
                    Value::from(CellArray::from_parts(Dims::column(all.len()), all))
                };
                self.fields([("keys", &column(keys)), ("values", &column(values))])
            }
            (_, Value::Opaque(opaque)) => self.fields([
                ("class", &opaque.class_name().into()),
                ("data", opaque.payload()),
            ]),
            (_, Value::Symbol(text)) => Ok(Value::from(&**text)),
            (_, Value::Literal(number)) => Ok(Value::from(*number)),
            _ => Ok(value.clone()),
        }
    }

    fn elements(&mut self, array: &Array<'_>, value: &Value) -> Result<Value> {
        let dims = array.dims();
        let numbers = |all: Vec<f64>| DenseArray::new(&dims, all).map(Value::from);
        match array {
            Array::Numbers(array) => Ok((*array).clone().into()),
            Array::Times(times) => numbers(self.datenums(times)?),
            Array::Durations(all) => {
                numbers(all.millis().iter().map(|millis| millis / 1e3).collect())
            }
            Array::Periods(all) => {
                let part = |of: fn(CalendarDuration) -> f64| numbers(all.iter().map(of).collect());
                let (months, days) = (
                    part(CalendarDuration::months)?,
                    part(CalendarDuration::days)?,
                );
                let seconds = part(|period| period.millis() / 1e3)?;
                self.fields([("months", &months), ("days", &days), ("seconds", &seconds)])
            }
            Array::Texts(_) | Array::Categories(_) | Array::Names(_) => {
                memory::require_each(array.len(), size_of::<Value>() as u64)?;
                let text = |index| Value::from(&*array.element_text(index).unwrap_or_default());
                Ok(CellArray::new(&dims, (0..array.len()).map(text).collect())?.into())
            }
            Array::Functions(handle) => {
                if handle.description().holds_objects() {
                    self.left_out
                        .insert("the variables that functions captured");
                }
                Ok(Value::from(&*handle.text().unwrap_or_default()))
            }
            Array::Objects(objects) => {
                let mut records = Vec::new();
                for (index, object) in objects.objects().iter().enumerate() {
                    let object = object.clone().map_or_else(Value::default, Value::from);
                    let locate = |error: Error| error.within(format_args!("({})", index + 1));
                    records.push(self.value(&object).map_err(locate)?);
                }
                joined(&dims, records)
            }
            _ => {
                let children = value.children().iter().enumerate().map(|(index, child)| {
                    self.value(child)
                        .map_err(|error| error.within(value.child_step(index)))
                });
                let children = children.collect::<Result<Vec<_>>>()?;
                match value {
                    Value::Struct(array) => {
                        Ok(StructArray::new(&dims, array.field_names(), children)?.into())
                    }
                    _ => Ok(value.with_children(children)),
                }
            }
        }
    }

    /// As MATLAB's `datenum`, on the wall clock of the times' zone.
    fn datenums(&mut self, times: &DateTimeArray<'_>) -> Result<Vec<f64>> {
        let (zone, name) = (times.zone(), times.time_zone());
        self.left_out.extend(name.map(|_| "time zones"));
        let datenum = |(index, stored): (usize, &f64)| {
            let Some(unix) = times.unix_nanos(index) else {
                return Ok(*stored);
            };
            let unknown = || {
                Error::unsupported(format!(
                    "the time zone {} is not known",
                    name.unwrap_or_default()
                ))
            };
            let local = unix + 1_000_000_000 * i128::from(zone.offset(unix).ok_or_else(unknown)?);
            Ok(DATENUM_OF_1970 + local as f64 / 1e6 / MILLIS_IN_DAY)
        };
        times.millis().iter().enumerate().map(datenum).collect()
    }

    fn record(&mut self, record: &Record<'_>) -> Result<Value> {
        let fields = Vec::from_iter(record.fields());
        self.fields(fields.iter().map(|(name, value)| (&**name, *value)))
    }

    fn table(&mut self, frame: &DataFrame<'_>) -> Result<Value> {
        let columns = || frame.columns().iter();
        let details = [
            (columns().any(|column| column.unit().is_some()), "units"),
            (
                columns().any(|column| column.description().is_some()),
                "descriptions",
            ),
            (frame.description().is_some(), "descriptions"),
            (
                frame.has_extras(),
                "a table's user data, events or custom properties",
            ),
        ];
        self.left_out.extend(
            details
                .into_iter()
                .filter_map(|(has, detail)| has.then_some(detail)),
        );
        let labels = frame.label_value()?;
        let labels = labels.as_deref().map(|labels| (frame.label_name(), labels));
        let all = labels
            .into_iter()
            .chain(columns().map(|column| (column.name(), column.values())));
        // A column of one text stays a cell, as one of two would be.
        self.named(all, Self::array)
    }

    fn signal(&mut self, signal: &Signal<'_>) -> Result<Value> {
        let times = signal.times().to_vec();
        let own = [
            ("Name", Value::from(signal.name())),
            ("Time", DenseArray::new(&[times.len(), 1], times)?.into()),
            ("TimeUnits", signal.time_unit().into()),
            ("Units", signal.unit().unwrap_or_default().into()),
        ];
        let start = signal.start_date().map(Value::from);
        let annotations = signal
            .annotations()
            .map(|(path, value)| (path.replace('.', "_"), value));
        let annotations = Vec::from_iter(annotations);
        let others = [
            ("Data", Some(signal.data())),
            ("Quality", signal.quality()),
            ("StartDate", start.as_ref()),
        ];
        let all = (own.iter().map(|(name, value)| (*name, value)))
            .chain(
                others
                    .into_iter()
                    .filter_map(|(name, value)| Some((name, value?))),
            )
            .chain(annotations.iter().map(|(name, value)| (&**name, *value)));
        self.fields(all)
    }

    fn fields<'v>(
        &mut self,
        fields: impl IntoIterator<Item = (&'v str, &'v Value)>,
    ) -> Result<Value> {
        self.named(fields, Self::value)
    }

    fn named<'v>(
        &mut self,
        fields: impl IntoIterator<Item = (&'v str, &'v Value)>,
        convert: fn(&mut Self, &Value) -> Result<Value>,
    ) -> Result<Value> {
        let (names, values): (Vec<&str>, Vec<&Value>) = fields.into_iter().unzip();
        let values = names.iter().zip(values).map(|(name, value)| {
            convert(self, value).map_err(|error| error.within(format_args!(".{name}")))
        });
        let values = values.collect::<Result<Vec<_>>>()?;
        let identifiers = views::as_identifiers(&names);
        self.left_out.extend(
            identifiers
                .as_ref()
                .map(|_| "the spelling of names that no field can have"),
        );
        let mut distinct: Vec<String> = Vec::new();
        let mut taken = HashSet::new();
        for name in identifiers.unwrap_or_else(|| names.iter().map(|name| (*name).into()).collect())
        {
            distinct.push(views::unused_name(&name, |name| taken.contains(name)));
            taken.extend(distinct.last().cloned());
        }
        Ok(StructArray::new(&[1, 1], distinct, values)?.into())
    }
}

/// A struct array if all are structs with the same fields, and otherwise a cell array.
fn joined(dims: &[usize], records: Vec<Value>) -> Result<Value> {
    let fields_of = |record: &Value| {
        Some(
            record
                .as_struct()
                .ok()
                .filter(|one| one.len() == 1)?
                .field_names()
                .to_vec(),
        )
    };
    let fields = records.first().map_or(Some(Vec::new()), fields_of);
    match fields.filter(|fields| {
        records
            .iter()
            .all(|record| fields_of(record).as_ref() == Some(fields))
    }) {
        Some(fields) => {
            let values = records.iter().flat_map(Value::children).cloned();
            Ok(StructArray::new(dims, fields, values.collect())?.into())
        }
        None => Ok(CellArray::new(dims, records)?.into()),
    }
}
