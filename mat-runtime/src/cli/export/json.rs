//! Plain JSON: what values mean, where `mat dump` gives how they are stored.

use std::collections::HashSet;
use std::io::{Read, Write};

use super::elements::{self, BLOCK, Layout};
use super::json_shape::{Cells, Records, Slice, check_fields, needs_dump, nesting};
use super::{Chosen, Item, Notes, Output, cannot_hold};
use crate::cli::json;
use crate::error::{Error, ErrorKind, Result};
use crate::numbers::{ElementType, Numbers, Wide};
use crate::path::Step;
use crate::value::{Object, ObjectId, SparseMatrix, Value};
use crate::views::{self, Rows, TimeSeries, View};

const DEEPEST: usize = 1000;

/// JSON has no references, so a shared object is written again. This many elements may be.
const MOST_REPEATED: usize = 1 << 22;

pub(super) fn write(out: &mut Output, item: Item<'_>, notes: &mut Notes) -> Result<()> {
    Json::new(out, notes).item(item)?;
    Ok(out.write_all(b"\n")?)
}

/// An object with a member for each variable.
pub(super) fn write_file(out: &mut Output, all: &[Chosen<'_>], notes: &mut Notes) -> Result<()> {
    let members = all.iter().map(|one| (one.variable(), one));
    Json::new(out, notes).members(members, |json, _, one| {
        // Identities hold only while the variable's objects live.
        json.seen.clear();
        one.export(|item| json.item(item))
    })?;
    Ok(out.write_all(b"\n")?)
}

struct Json<'a> {
    out: &'a mut Output,
    notes: &'a mut Notes,
    depth: usize,
    /// The objects being written, and all that have been.
    open: HashSet<ObjectId>,
    seen: HashSet<ObjectId>,
    /// How many of the open objects are being written again.
    repeating: usize,
    repeated: usize,
}

fn field(name: &str) -> Step {
    Step::Field(name.to_owned())
}

type Element<'e, 'a> = dyn FnMut(&mut Json<'a>, usize) -> Result<()> + 'e;

impl<'a> Json<'a> {
    fn new(out: &'a mut Output, notes: &'a mut Notes) -> Self {
        Self {
            out,
            notes,
            depth: 0,
            open: HashSet::new(),
            seen: HashSet::new(),
            repeating: 0,
            repeated: 0,
        }
    }

    fn put(&mut self, text: &str) -> Result<()> {
        Ok(self.out.write_all(text.as_bytes())?)
    }

    fn text(&mut self, text: Option<&str>) -> Result<()> {
        self.charge(text.map_or(0, str::len) / 16)?;
        match text {
            Some(text) => Ok(json::string(self.out, text)?),
            None => self.put("null"),
        }
    }

    fn charge(&mut self, count: usize) -> Result<()> {
        self.repeated += if self.repeating > 0 { count } else { 0 };
        match self.repeated > MOST_REPEATED {
            true => Err(needs_dump(
                ErrorKind::Limit,
                "objects that are shared so often",
            )),
            false => Ok(()),
        }
    }

    fn list(&mut self, count: usize, item: &mut Element<'_, 'a>) -> Result<()> {
        self.charge(count)?;
        self.put("[")?;
        for index in 0..count {
            self.put(if index > 0 { "," } else { "" })?;
            item(self, index)?;
        }
        self.put("]")
    }

    fn members<K: AsRef<str>, T>(
        &mut self,
        members: impl IntoIterator<Item = (K, T)>,
        mut write: impl FnMut(&mut Self, &str, T) -> Result<()>,
    ) -> Result<()> {
        self.put("{")?;
        for (index, (name, member)) in members.into_iter().enumerate() {
            self.charge(1)?;
            self.put(if index > 0 { "," } else { "" })?;
            self.text(Some(name.as_ref()))?;
            self.put(":")?;
            write(self, name.as_ref(), member)?;
        }
        self.put("}")
    }

    fn fields<'v>(
        &mut self,
        fields: impl IntoIterator<Item = (impl AsRef<str>, &'v Value)>,
    ) -> Result<()> {
        self.members(fields, |json, name, value| {
            json.value(value).map_err(|error| error.within(field(name)))
        })
    }

    /// Lists in lists, by the first dimension outermost, of what `element` writes for each index.
    fn nested(&mut self, slice: Slice<'_>, element: &mut Element<'_, 'a>) -> Result<()> {
        match slice.dims.first() {
            None => element(self, slice.first),
            Some(count) => self.list(*count, &mut |json, index| {
                json.nested(slice.row(index), element)
            }),
        }
    }

    fn number(&mut self, element: ElementType, parts: (Wide, Option<Wide>)) -> Result<()> {
        match parts {
            (real, Some(imag)) => self
                .members([("real", real), ("imag", imag)], |json, _, part| {
                    Ok(json::number(json.out, part)?)
                }),
            (truth, None) if element == ElementType::Bool => self.put(if truth.to_f64() == 0.0 {
                "false"
            } else {
                "true"
            }),
            (real, None) => Ok(json::number(self.out, real)?),
        }
    }

    fn stored_number(
        &mut self,
        real: &Numbers,
        imag: Option<&Numbers>,
        index: usize,
    ) -> Result<()> {
        let get = |part: &Numbers| part.as_ref().get(index);
        self.number(
            real.element(),
            (get(real).unwrap_or(Wide::Unsigned(0)), imag.and_then(get)),
        )
    }

    fn item(&mut self, item: Item<'_>) -> Result<()> {
        match item {
            Item::Other(value) => self.value(value),
            Item::Dense(source) => {
                let (layout, dims) = (Layout::of(source.shape()), source.shape().dims.clone());
                self.stream(&mut elements::by_columns(source), layout, nesting(&dims)?)
            }
        }
    }

    /// An array that `input` gives in column-major order. Each of its rows then is such an array.
    fn stream(&mut self, input: &mut dyn Read, layout: Layout, dims: &[usize]) -> Result<()> {
        let count: usize = dims.iter().product();
        if count <= BLOCK / layout.width() {
            let mut bytes = vec![0; count * layout.width()];
            input.read_exact(&mut bytes)?;
            return self.nested(Slice::all(dims), &mut |json, index| {
                json.number(layout.element, layout.get(&bytes, index))
            });
        }
        if let [_] = dims {
            layout.each(input, count, |position, parts| {
                self.put(if position == 0 { "[" } else { "," })?;
                self.number(layout.element, parts)
            })?;
            return self.put("]");
        }
        let mut rows = elements::by_rows(input, (dims[0], count / dims[0]), layout.width())?;
        self.list(dims[0], &mut |json, _| {
            json.stream(&mut rows, layout, &dims[1..])
        })
    }

    fn value(&mut self, value: &Value) -> Result<()> {
        self.deeper(value, |json| match Rows::new(value) {
            Ok(rows) => json.array(&rows),
            Err(error) if error.kind() == ErrorKind::Limit => Err(error),
            Err(_) => {
                json.notes.add("an object of a built-in class is in a form that is not known, and was written as its properties");
                json.properties(value.as_object()?)
            }
        })
    }

    /// Runs `write` one level down, and inside the object that `value` is, if it is one.
    fn deeper(&mut self, value: &Value, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.depth >= DEEPEST {
            return Err(needs_dump(ErrorKind::Limit, "values that nest so deep"));
        }
        // Objects that were made just now, such as a dictionary's keys, have no lasting identity.
        let is_leaf = |class: &str| {
            views::has_own_size(class) && !class.ends_with("table") && !class.ends_with("Map")
        };
        let id = value
            .as_object()
            .ok()
            .filter(|object| !is_leaf(object.class_name()))
            .map(Object::id);
        if id.is_some_and(|id| !self.open.insert(id)) {
            return Err(needs_dump(
                ErrorKind::Unsupported,
                "an object that contains itself",
            ));
        }
        let again = usize::from(id.is_some_and(|id| !self.seen.insert(id)));
        (self.depth, self.repeating) = (self.depth + 1, self.repeating + again);
        write(self)?;
        (self.depth, self.repeating) = (self.depth - 1, self.repeating - again);
        id.iter().for_each(|id| _ = self.open.remove(id));
        Ok(())
    }

    fn array(&mut self, rows: &Rows<'_>) -> Result<()> {
        match (rows.view(), rows.value()) {
            (Some(View::Table(_) | View::Timetable(_)), _) => {
                let table = Records::new(rows, self.notes)?;
                self.list(rows.dims()[0], &mut |json, row| json.record(&table, row))
            }
            (Some(View::Map(map)), _) => {
                self.entries(&Vec::from_iter(map.iter()), map.key_type() == "char")
            }
            (Some(View::Dictionary(dictionary)), _) => {
                let entries = Vec::from_iter(dictionary.iter());
                let are_texts = entries.iter().all(|(key, _)| key.to_text().is_ok());
                // As `d{key}` does, which is how values of mixed classes are used.
                let entries = entries
                    .iter()
                    .map(|(key, value)| (unwrapped(key), unwrapped(value)));
                self.entries(&Vec::from_iter(entries), are_texts)
            }
            (Some(View::TimeSeries(series)), _) => self.time_series(series),
            (_, Value::Sparse(matrix)) => self.sparse(matrix),
            (_, Value::Cell(cells)) if cells.cells().len() == 1 => {
                self.list(1, &mut |json, index| json.element(rows, index))
            }
            (_, Value::Char(array)) if array.is_empty() => self.text(Some("")),
            (_, Value::Char(array)) => {
                let (texts, dims) = (
                    Vec::from_iter(array.row_units()),
                    [&array.dims()[..1], &array.dims()[2..]].concat(),
                );
                self.charge(array.len() / 16)?;
                self.nested(Slice::all(nesting(&dims)?), &mut |json, index| {
                    Ok(json::utf16(json.out, &texts[index])?)
                })
            }
            (_, value) => {
                check_fields(value)?;
                self.nested(Slice::all(nesting(rows.dims())?), &mut |json, index| {
                    json.element(rows, index)
                })
            }
        }
    }

    fn element(&mut self, array: &Rows<'_>, index: usize) -> Result<()> {
        let value = array.value();
        let locate = |error: Error| match value.len() {
            1 => error,
            _ => error.within(format_args!("({})", index + 1)),
        };
        match (array.view(), value) {
            (Some(view), _) if view.has_elements() => {
                self.text(view.element_text(index).as_deref())
            }
            (Some(_), _) => self.value(value),
            (_, Value::Dense(array)) => {
                self.stored_number(&array.real, array.imag.as_deref(), index)
            }
            (_, Value::Cell(array)) => {
                (self.value(&array.cells()[index])).map_err(|e| e.within(value.child_step(index)))
            }
            (_, Value::Struct(array)) => {
                let names = array.field_names();
                self.fields(names.iter().zip(&array.values[index * names.len()..]))
                    .map_err(locate)
            }
            (_, Value::Enumeration(array)) => self.text(Some(
                &array.members.names[array.members.indices[index] as usize],
            )),
            (_, Value::Object(array)) => match &array.objects()[index] {
                None => self.put("null"),
                Some(object) if self.open.contains(&object.id()) && value.len() == 1 => {
                    self.properties(object)
                }
                Some(object) => self.value(&object.clone().into()).map_err(locate),
            },
            (_, Value::FunctionHandle(handle)) => {
                if handle
                    .description()
                    .path("function_handle.workspace")
                    .is_ok()
                {
                    self.notes.add("an anonymous function was written as its text alone; `mat dump` has what it captured");
                }
                let text = handle
                    .text()
                    .ok_or_else(|| needs_dump(ErrorKind::Unsupported, "this function handle"))?;
                self.text(Some(&text))
            }
            (_, Value::Symbol(text)) => self.text(Some(text)),
            (_, Value::Literal(number)) => Ok(write!(self.out, "{number}")?),
            _ => Err(cannot_hold("JSON", value)),
        }
    }

    fn properties(&mut self, object: &Object) -> Result<()> {
        let stored = object
            .properties()
            .map(|(name, value)| (name.into(), value));
        self.fields(stored.chain(object.dynamic_properties()))
    }

    /// One row of a table, as an object.
    fn record(&mut self, table: &Records<'_>, row: usize) -> Result<()> {
        self.members(
            table.columns.iter().map(|(name, column)| (name, column)),
            |json, name, column| {
                let written = match column {
                    Cells::Names(names) => json.text(Some(&names[row])),
                    Cells::Times(times) => json.text(times.element_text(row).as_deref()),
                    Cells::Table(inner) => json.record(inner, row),
                    Cells::Array(array)
                        if matches!(array.value(), Value::Char(_) | Value::Sparse(_)) =>
                    {
                        json.value(&array.row(row)?)
                    }
                    Cells::Array(array) => {
                        let slice = Slice::all(array.dims()).row(row);
                        let slice = Slice {
                            dims: nesting(slice.dims)?,
                            ..slice
                        };
                        json.nested(slice, &mut |json, index| json.element(array, index))
                    }
                };
                written.map_err(|error| error.within(field(name)))
            },
        )
    }

    /// An object if the keys are text, and otherwise a list of keys with their values.
    fn entries(&mut self, entries: &[(&Value, &Value)], are_texts: bool) -> Result<()> {
        if are_texts {
            let keys = entries.iter().map(|(key, _)| key.to_text());
            let keys = keys.collect::<Result<Vec<_>>>()?;
            return self.fields(keys.iter().zip(entries.iter().map(|(_, value)| *value)));
        }
        self.list(entries.len(), &mut |json, index| {
            json.fields([("key", entries[index].0), ("value", entries[index].1)])
        })
    }

    fn time_series(&mut self, series: &TimeSeries<'_>) -> Result<()> {
        let text = |text: Option<&str>| text.map(Value::from);
        let times = Value::from(series.times());
        let about = [
            ("Name", text(Some(series.name()))),
            ("TimeUnit", text(Some(series.time_unit()))),
            ("StartDate", text(series.start_date())),
            ("Unit", text(series.unit())),
        ];
        let about = about.iter().map(|(name, value)| (*name, value.as_ref()));
        let arrays = [
            ("Time", Some(&times)),
            ("Data", Some(series.data())),
            ("Quality", series.quality()),
        ];
        self.fields(
            about
                .chain(arrays)
                .filter_map(|(name, value)| Some((name, value?))),
        )
    }

    fn sparse(&mut self, matrix: &SparseMatrix) -> Result<()> {
        self.put("{\"size\":")?;
        json::counts(self.out, matrix.dims().iter().copied())?;
        self.put(",\"row\":")?;
        json::counts(self.out, matrix.positions().map(|(row, _)| row))?;
        self.put(",\"column\":")?;
        json::counts(self.out, matrix.positions().map(|(_, column)| column))?;
        self.put(",\"value\":")?;
        self.list(matrix.nnz(), &mut |json, index| {
            json.stored_number(&matrix.0.real, matrix.0.imag.as_ref(), index)
        })?;
        self.put("}")
    }
}

fn unwrapped(value: &Value) -> &Value {
    match value {
        Value::Cell(cells) if cells.cells().len() == 1 => &cells.cells()[0],
        other => other,
    }
}
