//! Plain JSON: what values mean, where `mat dump` gives how they are stored.

use std::borrow::Cow;
use std::io::{Read, Write};

use super::elements::{self, Interleaved};
use super::json_links::{Links, Meeting, Token};
use super::json_shape::{RowLabels, Slice, check_array, distinct_keys, nesting};
use super::{Chosen, Item, Output, json_text};
use crate::base::transpose::BLOCK;
use crate::base::{Error, ErrorKind, Numbers, Remedy, Result, names};
use crate::model::{Array, Decoded, KeyValues, Meaning, Record, Scalar, Signal};
use crate::value::{Axis, Object, SparseMatrix, Step, Value};
use crate::views::{self, Kind};

const DEEPEST: usize = 1000;

/// The key of an object's class. No property that MATLAB can make has a `$` in its name.
const CLASS: &str = "$class";

pub(super) fn write(out: &mut Output<'_>, item: Item<'_>) -> Result<()> {
    Json::new(out).item(item)?;
    Ok(out.write_all(b"\n")?)
}

/// An object with a member for each variable or path.
pub(super) fn write_file(out: &mut Output<'_>, all: &[Chosen<'_>]) -> Result<()> {
    let members = all.iter().map(|one| (one.key(), one));
    Json::new(out).members(members, |json, _, one| {
        json.links.forget();
        one.export(|item| json.item(item))
    })?;
    Ok(out.write_all(b"\n")?)
}

struct Json<'a, 'o> {
    out: &'a mut Output<'o>,
    depth: usize,
    links: Links,
}

type WriteElement<'e, 'a, 'o> = dyn FnMut(&mut Json<'a, 'o>, usize) -> Result<()> + 'e;

impl<'a, 'o> Json<'a, 'o> {
    fn new(out: &'a mut Output<'o>) -> Self {
        Self {
            out,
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
            Some(text) => Ok(json_text::string(self.out, text)?),
            None => self.put("null"),
        }
    }

    /// The marker for a value that is left out. `note` tells the user.
    fn omit(&mut self, class: &str, reason: &str, note: &'static str) -> Result<()> {
        self.out.notes.add_with(note, Remedy::Dump);
        let members = [("$omitted", reason), ("class", class)];
        self.members(members, |json, _, text| json.text(Some(text)))
    }

    fn list(&mut self, count: usize, item: &mut WriteElement<'_, 'a, 'o>) -> Result<()> {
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
        self.members(fields, Self::field)
    }

    fn field(&mut self, name: &str, value: &Value) -> Result<()> {
        (self.value(value)).map_err(|error| error.within(Step::field(name)))
    }

    /// A struct, or with a `class` an object.
    fn record<'v>(
        &mut self,
        class: Option<&str>,
        names: &[String],
        values: impl IntoIterator<Item = &'v Value>,
    ) -> Result<()> {
        let keys = names::first_repeated(names).map(|_| distinct_keys(names));
        if keys.is_some() {
            let note =
                "a field with the name of an earlier one got its position added, as in name_2";
            self.out.notes.add(note);
        }
        let keys = keys.as_deref().unwrap_or(names).iter().map(String::as_str);
        let fields = keys.zip(values.into_iter().map(Some));
        let all = class.map(|_| (CLASS, None)).into_iter().chain(fields);
        self.members(all, |json, name, value| match value {
            Some(value) => json.field(name, value),
            None => json.text(class),
        })
    }

    fn object(&mut self, record: &Record<'_>) -> Result<()> {
        let (names, values): (Vec<_>, Vec<_>) = record.fields().unzip();
        let names = Vec::from_iter(names.into_iter().map(Cow::into_owned));
        self.record(record.object().map(Object::class_name), &names, values)
    }

    /// Lists in lists, by the first dimension outermost, of what `element` writes for each index.
    fn nested(&mut self, slice: Slice<'_>, element: &mut WriteElement<'_, 'a, 'o>) -> Result<()> {
        match slice.dims.first() {
            None => element(self, slice.first),
            Some(count) => self.list(*count, &mut |json, index| {
                json.nested(slice.row(index), element)
            }),
        }
    }

    #[inline]
    fn scalar(&mut self, scalar: &Scalar<'_>) -> Result<()> {
        match scalar {
            Scalar::Missing => self.put("null"),
            Scalar::Bool(truth) => self.put(if *truth { "true" } else { "false" }),
            Scalar::Number(number) => Ok(json_text::number(self.out, *number)?),
            Scalar::Complex(real, imag) => self
                .members([("real", real), ("imag", imag)], |json, _, part| {
                    Ok(json_text::number(json.out, *part)?)
                }),
            Scalar::Time(text) | Scalar::Duration(text) => self.text(Some(text)),
            Scalar::Function(handle) => {
                let description = handle.description();
                if description.path("function_handle.workspace").is_ok() {
                    let note = "an anonymous function was written without what it captured";
                    self.out.notes.add_with(note, Remedy::Dump);
                }
                match handle.text() {
                    Some(text) => self.text(Some(&text)),
                    None => self.value(description),
                }
            }
            Scalar::Opaque(opaque) => {
                let note = "opaque objects, such as Java's, were written as {\"$omitted\": …}";
                self.omit(opaque.class_name(), "opaque", note)
            }
        }
    }

    fn item(&mut self, item: Item<'_>) -> Result<()> {
        match item {
            Item::Other(value) => self.value(value),
            Item::Dense(source) => {
                let (layout, dims) = (Interleaved::of(source.shape()), source.shape().dims.clone());
                self.stream(&mut elements::by_columns(source), layout, nesting(&dims)?)
            }
        }
    }

    /// An array that `input` gives in column-major order. Each of its rows then is such an array.
    fn stream(&mut self, input: &mut dyn Read, layout: Interleaved, dims: &[usize]) -> Result<()> {
        let count: usize = dims.iter().product();
        if count <= BLOCK / layout.width() {
            let mut bytes = vec![0; count * layout.width()];
            input.read_exact(&mut bytes)?;
            return self.nested(Slice::all(dims), &mut |json, index| {
                let (real, imag) = layout.get(&bytes, index);
                json.scalar(&Scalar::of_parts(layout.element, real, imag))
            });
        }
        if let [_] = dims {
            layout.each(input, count, |position, (real, imag)| {
                self.put(if position == 0 { "[" } else { "," })?;
                self.scalar(&Scalar::of_parts(layout.element, real, imag))
            })?;
            return self.put("]");
        }
        let mut rows = elements::by_rows(input, (dims[0], count / dims[0]), layout.width())?;
        self.list(dims[0], &mut |json, _| {
            json.stream(&mut rows, layout, &dims[1..])
        })
    }

    fn value(&mut self, value: &Value) -> Result<()> {
        if self.depth >= DEEPEST {
            let note = "values that nest over 1000 deep were written as {\"$omitted\": …}";
            return self.omit(value.class_name(), "too deep", note);
        }
        // An array holds no other objects. If it was made just now, as a map's key, it has no lasting
        // identity either.
        let is_array = matches!(views::kind(value), Some(Kind::Text | Kind::Array));
        let is_object = matches!(value, Value::Object(_)) && !is_array;
        let object = is_object.then(|| value.as_object().ok()).flatten();
        if let Some(object) = object
            && let Meeting::Link(pointer) = self.links.meet(object)?
        {
            return self.link(value, pointer);
        }
        self.depth += 1;
        match Decoded::new(value) {
            Ok(decoded) => self.decoded(&decoded)?,
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            Err(_) => {
                let note = "an object of a built-in class is in a form that is not known, and was written as its properties";
                self.out.notes.add(note);
                self.object(&value.as_object()?.into())?;
            }
        }
        self.depth -= 1;
        object.iter().for_each(|object| self.links.leave(object));
        Ok(())
    }

    fn link(&mut self, object: &Value, pointer: Option<String>) -> Result<()> {
        let Some(pointer) = pointer else {
            let note = "some objects were written once, and then as {\"$omitted\": …}";
            return self.omit(object.class_name(), "written elsewhere", note);
        };
        self.out.notes.add(
            "objects in a cycle, or shared very often, were written once and then as {\"$ref\": …}",
        );
        self.members([("$ref", &*pointer)], |json, _, text| json.text(Some(text)))
    }

    fn decoded(&mut self, decoded: &Decoded<'_>) -> Result<()> {
        match &decoded.meaning {
            Meaning::Table(frame) => {
                let labels = RowLabels::new(decoded, &mut self.out.notes)?;
                let row = &mut |json: &mut Self, row| json.row(decoded, &labels, row);
                self.list(frame.height(), row)
            }
            Meaning::Array(Array::Characters(array)) if array.is_empty() => self.text(Some("")),
            Meaning::Array(Array::Characters(array)) => {
                let dims = [&array.dims()[..1], &array.dims()[2..]].concat();
                self.links.charge(array.len() / 16);
                self.nested(Slice::all(nesting(&dims)?), &mut |json, row| {
                    Ok(json_text::utf16(json.out, array.row(row))?)
                })
            }
            Meaning::Array(Array::Values(cells)) if cells.len() == 1 => {
                self.list(1, &mut |json, index| json.element(decoded, index))
            }
            Meaning::Array(_) => {
                check_array(decoded, &mut self.out.notes)?;
                self.elements(decoded, Slice::all(&decoded.dims))
            }
            Meaning::Scalar(scalar) => self.scalar(scalar),
            Meaning::Text(text) => self.text(Some(text)),
            Meaning::Record(record) => self.object(record),
            Meaning::Sparse(matrix) => self.sparse(matrix),
            Meaning::Map(map) => self.map(map),
            Meaning::Signal(signal) => self.signal(signal, decoded.value.class_name()),
        }
    }

    fn elements(&mut self, array: &Decoded<'_>, mut slice: Slice<'_>) -> Result<()> {
        slice.dims = nesting(slice.dims)?;
        self.nested(slice, &mut |json, index| json.element(array, index))
    }

    fn numbers(&mut self, real: &Numbers, imag: Option<&Numbers>, index: usize) -> Result<()> {
        self.scalar(&Scalar::in_numbers(real, imag, index))
    }

    fn element(&mut self, array: &Decoded<'_>, index: usize) -> Result<()> {
        let value = array.value;
        let locate = |error: Error| match value.len() {
            1 => error,
            _ => error.within(format_args!("({})", index + 1)),
        };
        match array.array() {
            Some(Array::Numbers(array)) => self.numbers(&array.real, array.imag.as_deref(), index),
            Some(Array::Values(array)) => {
                (self.value(&array.cells()[index])).map_err(|e| e.within(value.child_step(index)))
            }
            Some(Array::Records(array)) => {
                let names = array.field_names();
                let values = &array.values[index * names.len()..];
                self.record(array.class_name(), names, values)
                    .map_err(locate)
            }
            Some(Array::Objects(array)) => match &array.objects()[index] {
                None => self.scalar(&Scalar::Missing),
                Some(object) if self.links.is_open(object) && value.len() == 1 => {
                    self.object(&object.into())
                }
                Some(object) => self.value(&object.clone().into()).map_err(locate),
            },
            Some(Array::Functions(handle)) => self.scalar(&Scalar::Function(handle)),
            Some(array) => self.text(array.element_text(index).as_deref()),
            None => self.value(value),
        }
    }

    /// One row of a table, as an object. In any other column, the row of that array.
    fn row(&mut self, column: &Decoded<'_>, labels: &RowLabels, row: usize) -> Result<()> {
        let frame = match &column.meaning {
            Meaning::Table(frame) => frame,
            Meaning::Array(Array::Characters(_)) | Meaning::Sparse(_) => {
                return self.value(&column.rows(Axis::one(row, column.dims[0]))?);
            }
            _ => return self.elements(column, Slice::all(&column.dims).row(row)),
        };
        let own = labels.own.as_ref();
        let label = own.map(|_| (frame.label_name(), None)).into_iter();
        let names = frame.columns().iter().map(|column| column.name());
        let columns = names.zip(column.columns.iter().zip(&labels.columns).map(Some));
        self.members(label.chain(columns), |json, name, member| {
            let written = match member {
                Some((column, labels)) => json.row(column, labels, row),
                None => json.text(own.and_then(|own| own.element_text(row)).as_deref()),
            };
            written.map_err(|error| error.within(Step::field(name)))
        })
    }

    /// An object if the keys are text, and otherwise a list of keys with their values.
    fn map(&mut self, map: &KeyValues<'_>) -> Result<()> {
        let entries = map.unwrapped();
        if map.has_text_keys() {
            let keys = entries.iter().map(|(key, _)| key.to_text());
            let keys = keys.collect::<Result<Vec<_>>>()?;
            return self.fields(keys.iter().zip(entries.iter().map(|(_, value)| &**value)));
        }
        self.list(entries.len(), &mut |json, index| {
            json.fields([("key", &*entries[index].0), ("value", &*entries[index].1)])
        })
    }

    fn signal(&mut self, series: &Signal<'_>, class: &str) -> Result<()> {
        if series.is_fixed_point() {
            self.out.notes.about_fixed_point();
        }
        let text = |text: Option<&str>| text.map(Value::from);
        let made = [
            ("Name", text(Some(series.name()))),
            ("TimeUnit", text(Some(series.time_unit()))),
            ("StartDate", text(series.start_date())),
            ("Unit", text(series.unit())),
            ("Interpolation", text(series.is_held().then_some("zoh"))),
            ("Time", Some(series.times().into())),
        ];
        let made = made.iter().map(|(name, value)| (*name, value.as_ref()));
        let all = made.chain([("Data", Some(series.data())), ("Quality", series.quality())]);
        let known = all.filter_map(|(name, value)| Some((name.to_owned(), value?)));
        let annotations = series.annotations().map(|(name, value)| (name, value as _));
        let (names, values): (Vec<_>, Vec<&Value>) = known.chain(annotations).unzip();
        self.record(Some(class), &names, values)
    }

    fn sparse(&mut self, matrix: &SparseMatrix) -> Result<()> {
        self.put("{\"size\":")?;
        json_text::counts(self.out, matrix.dims().iter().copied())?;
        self.put(",\"row\":")?;
        json_text::counts(self.out, matrix.positions().map(|(row, _)| row))?;
        self.put(",\"column\":")?;
        json_text::counts(self.out, matrix.positions().map(|(_, column)| column))?;
        self.put(",\"value\":")?;
        self.list(matrix.nnz(), &mut |json, index| {
            json.numbers(&matrix.0.real, matrix.0.imag.as_ref(), index)
        })?;
        self.put("}")
    }
}
