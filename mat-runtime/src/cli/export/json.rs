//! Plain JSON: what values mean, where `mat dump` gives how they are stored.

use std::io::{Read, Write};

use super::elements::{self, BLOCK, Layout};
use super::json_links::{Links, Meeting, Token};
use super::json_shape::{Cells, Records, Slice, check_fields, distinct_keys, nesting};
use super::{Chosen, Item, Notes, Output};
use crate::cli::json;
use crate::error::{Error, ErrorKind, Result};
use crate::names;
use crate::numbers::{ElementType, Numbers, Wide};
use crate::path::Step;
use crate::value::{Object, SparseMatrix, Value};
use crate::views::{self, Rows, TimeSeries, View};

const DEEPEST: usize = 1000;

pub(super) fn write(out: &mut Output, item: Item<'_>, notes: &mut Notes) -> Result<()> {
    Json::new(out, notes).item(item)?;
    Ok(out.write_all(b"\n")?)
}

/// An object with a member for each variable.
pub(super) fn write_file(out: &mut Output, all: &[Chosen<'_>], notes: &mut Notes) -> Result<()> {
    let members = all.iter().map(|one| (one.variable(), one));
    Json::new(out, notes).members(members, |json, _, one| {
        json.links.forget();
        one.export(|item| json.item(item))
    })?;
    Ok(out.write_all(b"\n")?)
}

struct Json<'a> {
    out: &'a mut Output,
    notes: &'a mut Notes,
    depth: usize,
    links: Links,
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
            links: Links::default(),
        }
    }

    fn put(&mut self, text: &str) -> Result<()> {
        Ok(self.out.write_all(text.as_bytes())?)
    }

    fn text(&mut self, text: Option<&str>) -> Result<()> {
        self.links.charge(text.map_or(0, str::len) / 16);
        match text {
            Some(text) => Ok(json::string(self.out, text)?),
            None => self.put("null"),
        }
    }

    /// The marker for a value that is left out. `note` tells the user.
    fn omit(&mut self, value: &Value, reason: &str, note: &'static str) -> Result<()> {
        self.notes.add(note);
        let members = [("$omitted", reason), ("class", value.class_name())];
        self.members(members, |json, _, text| json.text(Some(text)))
    }

    fn list(&mut self, count: usize, item: &mut Element<'_, 'a>) -> Result<()> {
        self.links.charge(count);
        self.put("[")?;
        for index in 0..count {
            self.put(if index > 0 { "," } else { "" })?;
            self.links.path.push(Token::Index(index));
            item(self, index)?;
            self.links.path.pop();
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
            self.links.charge(1);
            self.put(if index > 0 { "," } else { "" })?;
            self.text(Some(name.as_ref()))?;
            self.put(":")?;
            self.links.path.push(Token::Key(name.as_ref().to_owned()));
            write(self, name.as_ref(), member)?;
            self.links.path.pop();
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
            let note = "values that nest over 1000 deep were written as {\"$omitted\": …}; `mat dump` has them";
            return self.omit(value, "too deep", note);
        }
        // Objects that were made just now, such as a dictionary's keys, have no lasting identity.
        let is_leaf = |class: &str| {
            views::has_own_size(class) && !class.ends_with("table") && !class.ends_with("Map")
        };
        let object = value.as_object().ok();
        let object = object.filter(|object| !is_leaf(object.class_name()));
        let visit = match object.map(|object| self.links.meet(object)).transpose()? {
            Some(Meeting::Link(pointer)) => return self.link(value, pointer),
            Some(Meeting::Enter(visit)) => Some(visit),
            None => None,
        };
        self.depth += 1;
        write(self)?;
        self.depth -= 1;
        visit.into_iter().for_each(|visit| self.links.leave(visit));
        Ok(())
    }

    fn link(&mut self, object: &Value, pointer: Option<String>) -> Result<()> {
        let Some(pointer) = pointer else {
            let note = "some objects were written once, and then as {\"$omitted\": …}";
            return self.omit(object, "written elsewhere", note);
        };
        self.notes.add(
            "objects in a cycle, or shared very often, were written once and then as {\"$ref\": …}",
        );
        self.members([("$ref", pointer)], |json, _, pointer| {
            json.text(Some(&pointer))
        })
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
                self.links.charge(array.len() / 16);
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
                let mut names = array.field_names();
                let keys = names::first_repeated(names).map(|_| distinct_keys(names));
                if let Some(keys) = &keys {
                    self.notes.add("a field with the name of an earlier one got its position added, as in name_2");
                    names = keys;
                }
                self.fields(names.iter().zip(&array.values[index * names.len()..]))
                    .map_err(locate)
            }
            (_, Value::Enumeration(array)) => self.text(Some(
                &array.members.names[array.members.indices[index] as usize],
            )),
            (_, Value::Object(array)) => match &array.objects()[index] {
                None => self.put("null"),
                Some(object) if self.links.is_open(object) && value.len() == 1 => {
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
                match handle.text() {
                    Some(text) => self.text(Some(&text)),
                    None => self.value(handle.description()),
                }
            }
            (_, Value::Symbol(text)) => self.text(Some(text)),
            (_, Value::Literal(number)) => Ok(write!(self.out, "{number}")?),
            _ => {
                let note = "opaque objects, such as Java's, were written as {\"$omitted\": …}; `mat dump` has what is stored";
                self.omit(value, "opaque", note)
            }
        }
    }

    fn properties(&mut self, object: &Object) -> Result<()> {
        let stored = object
            .exported_properties()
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
