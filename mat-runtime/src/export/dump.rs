//! Everything in a file as one JSON document, as it is stored.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use super::json_text::{self, key, text_member as text};
use crate::base::{Class, ElementType, Error, Number, NumbersRef, Result};
use crate::file::MatFile;
use crate::format::{Counters, StreamRecord};
use crate::value::{
    Borrowed, DenseSource, EnumerationArray, Object, ObjectId, PIECE, Part, SparseMatrix,
    StructArray, Value, pieces,
};

type Out<'a> = BufWriter<&'a mut dyn Write>;

/// Writes everything in a file as one JSON document, without loss, as `mat dump` does.
///
/// # Errors
/// As [`MatFile::load`], and [`Io`](crate::ErrorKind::Io) if writing fails. `out` may then hold
/// part of the document.
pub fn dump(file: &MatFile, mut out: impl Write) -> Result<()> {
    file.refuse_damage()?;
    let mut out: Out<'_> = BufWriter::with_capacity(64 << 10, &mut out);
    document(&mut out, file).map_err(|error| file.suggest_salvage(error))?;
    Ok(out.flush()?)
}

fn document(out: &mut Out<'_>, file: &MatFile) -> Result<()> {
    let mut dump = Dump::default();
    write!(out, "{{\"version\":\"{}\",\"variables\":", file.version())?;
    json_text::list(out, 0..file.variables().len(), |out, index| {
        dump.variable(out, file, index)
    })?;
    out.write_all(b",\n\"objects\":{")?;
    // Writing an object may number more of them, so a chain of handles needs no recursion.
    let mut written = 0;
    while let Some(object) = dump.objects.get(written).cloned() {
        let comma = if written > 0 { "," } else { "" };
        written += 1;
        write!(out, "{comma}\n\"{written}\":")?;
        dump.object(out, &object)?;
    }
    out.write_all(b"}")?;
    dump.type_systems(out)?;
    if let Some(stream) = file
        .signal_stream()
        .filter(|stream| !stream.records.is_empty())
    {
        counters(out, &stream.counters)?;
        out.write_all(b",\n\"records\":")?;
        json_text::list(out, file.stream_records(), |out, record| {
            stream_record(out, file, record)
        })?;
    }
    if !file.undecoded().is_empty() || !file.stream_records().is_empty() {
        out.write_all(b",\n\"undecoded\":")?;
        json_text::strings(out, file.undecoded())?;
    }
    Ok(out.write_all(b"}\n")?)
}

fn stream_record(out: &mut Out<'_>, file: &MatFile, record: &StreamRecord) -> Result<()> {
    let (number, length, size) = (record.number, record.sample_count, record.sample_size);
    write!(out, "\n{{\"number\":{number},\"length\":{length}")?;
    write!(out, ",\"sample_size\":{size}")?;
    counters(out, &record.counters)?;
    key(out, "data")?;
    let mut reader = file.with_context(|cx| file.open_record(number, ElementType::U8, cx))?;
    json_text::list(out, reader.pieces(), |out, piece| {
        let bytes = reader.read(piece).map_err(|error| file.in_file(error))?;
        Ok::<(), Error>(numbers(out, bytes.as_ref())?)
    })?;
    Ok(out.write_all(b"}")?)
}

fn counters(out: &mut Out<'_>, all: &Counters) -> io::Result<()> {
    key(out, "counters")?;
    let members = all.iter().map(|(name, count)| (&**name, count));
    json_text::object(out, members, |out, count| write!(out, "{count}"))
}

/// The objects met so far. An id is a position among them, from 1.
#[derive(Default)]
struct Dump {
    objects: Vec<Object>,
    ids: HashMap<ObjectId, usize>,
    /// What the objects of each other type system share, where that is anything.
    type_systems: BTreeMap<String, Arc<Value>>,
}

impl Dump {
    fn type_systems(&mut self, out: &mut Out<'_>) -> Result<()> {
        let all = std::mem::take(&mut self.type_systems);
        if all.is_empty() {
            return Ok(());
        }
        out.write_all(b",\n\"type_systems\":")?;
        let members = all.iter().map(|(name, shared)| (&**name, shared));
        json_text::object(out, members, |out, shared| self.value(out, shared))
    }

    fn variable(&mut self, out: &mut Out<'_>, file: &MatFile, index: usize) -> Result<()> {
        let info = &file.variables()[index];
        out.write_all(b"\n{\"name\":")?;
        json_text::string(out, info.name())?;
        write!(out, ",\"global\":{},\"value\":", info.is_global())?;
        if info.dims.count() > PIECE
            && let Some(mut source) = file.dense_source(index)?
        {
            dense(out, &mut source)?;
        } else {
            self.value(out, &file.read_stored(index)?)?;
        }
        Ok(out.write_all(b"}")?)
    }

    fn value(&mut self, out: &mut Out<'_>, value: &Value) -> Result<()> {
        match value {
            Value::Dense(array) => return dense(out, &mut Borrowed::of(array)),
            Value::Sparse(matrix) => sparse(out, matrix)?,
            Value::Char(array) => {
                start_array(out, "char", array.dims())?;
                key(out, "rows")?;
                json_text::list(out, array.row_units(), json_text::utf16)?;
            }
            Value::Cell(array) => {
                start_array(out, "cell", array.dims())?;
                key(out, "cells")?;
                self.values(out, array.cells())?;
            }
            Value::Struct(array) => self.structure(out, array)?,
            Value::FunctionHandle(_) if value.is_empty() => {
                start_array(out, "function_handle", value.dims())?;
            }
            Value::FunctionHandle(handle) => {
                start(out, "function_handle")?;
                key(out, "value")?;
                self.value(out, handle.description())?;
            }
            Value::Object(array) => {
                start_array(out, "object", array.dims())?;
                text(out, "name", array.class_name())?;
                self.handles(out, "ids", array.objects().iter().map(Option::as_ref))?;
            }
            Value::Enumeration(array) => self.enumeration(out, array)?,
            Value::Opaque(opaque) => {
                start(out, "opaque")?;
                text(out, "name", opaque.class_name())?;
                text(out, "type_system", opaque.type_system())?;
                if let Some(shared) = opaque
                    .shared
                    .as_ref()
                    .filter(|shared| ***shared != Value::default())
                {
                    let system = opaque.type_system().to_owned();
                    self.type_systems.insert(system, Arc::clone(shared));
                }
                key(out, "payload")?;
                self.value(out, opaque.payload())?;
            }
            Value::Symbol(symbol) => {
                start(out, "symbol")?;
                text(out, "text", symbol)?;
            }
            Value::Literal(number) => {
                start(out, "literal")?;
                write!(out, ",\"value\":{number}")?;
            }
        }
        Ok(out.write_all(b"}")?)
    }

    fn values(&mut self, out: &mut Out<'_>, values: &[Value]) -> Result<()> {
        json_text::list(out, values, |out, value| self.value(out, value))
    }

    fn structure(&mut self, out: &mut Out<'_>, array: &StructArray) -> Result<()> {
        start_array(out, "struct", array.dims())?;
        if let Some(name) = array.class_name() {
            text(out, "name", name)?;
        }
        key(out, "fields")?;
        json_text::strings(out, array.field_names())?;
        key(out, "elements")?;
        let elements = array.elements().take_while(|values| !values.is_empty());
        json_text::list(out, elements, |out, values| self.values(out, values))
    }

    fn enumeration(&mut self, out: &mut Out<'_>, array: &EnumerationArray) -> io::Result<()> {
        start_array(out, "enumeration", array.dims())?;
        text(out, "name", array.class_name())?;
        if let Some((name, _)) = &array.members.builtin_class {
            text(out, "builtin", name)?;
        }
        key(out, "members")?;
        json_text::strings(out, array.members())?;
        let objects = (0..array.members().len()).map(|index| array.object(index));
        if objects.clone().any(|object| object.is_some()) {
            self.handles(out, "ids", objects)?;
        }
        Ok(())
    }

    fn handles<'a>(
        &mut self,
        out: &mut Out<'_>,
        name: &str,
        objects: impl Iterator<Item = Option<&'a Object>>,
    ) -> io::Result<()> {
        key(out, name)?;
        json_text::counts(out, objects.map(|object| object.map_or(0, |o| self.id(o))))
    }

    fn id(&mut self, object: &Object) -> usize {
        *self.ids.entry(object.id()).or_insert_with(|| {
            self.objects.push(object.clone());
            self.objects.len()
        })
    }

    fn object(&mut self, out: &mut Out<'_>, object: &Object) -> Result<()> {
        out.write_all(b"{\"name\":")?;
        json_text::string(out, object.class_name())?;
        if let Some(alias) = &object.class().alias {
            text(out, "alias", alias)?;
        }
        key(out, "properties")?;
        json_text::object(out, object.properties(), |out, value| {
            self.value(out, value)
        })?;
        if object.dynamic_descriptions().next().is_some() {
            self.handles(out, "dynamic", object.dynamic_descriptions().map(Some))?;
        }
        Ok(out.write_all(b"}")?)
    }
}

fn start(out: &mut Out<'_>, class: &str) -> io::Result<()> {
    out.write_all(b"{\"class\":")?;
    json_text::string(out, class)
}

fn start_array(out: &mut Out<'_>, class: &str, dims: &[usize]) -> io::Result<()> {
    start(out, class)?;
    key(out, "dims")?;
    json_text::counts(out, dims.iter().copied())
}

fn dense(out: &mut Out<'_>, source: &mut dyn DenseSource) -> Result<()> {
    let shape = source.shape().clone();
    start_array(out, shape.element.class().name(), &shape.dims)?;
    for part in shape.parts() {
        key(out, if *part == Part::Real { "data" } else { "imag" })?;
        json_text::list(out, pieces(0..shape.dims.count()), |out, piece| {
            Ok::<(), Error>(numbers(out, source.read(*part, piece)?)?)
        })?;
    }
    source.finish()?;
    Ok(out.write_all(b"}")?)
}

fn sparse(out: &mut Out<'_>, matrix: &SparseMatrix) -> io::Result<()> {
    start_array(out, "sparse", matrix.dims())?;
    write!(out, ",\"logical\":{}", matrix.class() == Class::Logical)?;
    key(out, "row")?;
    json_text::counts(out, matrix.row_indices().iter().copied())?;
    key(out, "column")?;
    json_text::counts(out, matrix.positions().map(|(_, column)| column))?;
    let parts = [&matrix.0.real].into_iter().chain(&matrix.0.imag);
    for (name, part) in ["data", "imag"].into_iter().zip(parts) {
        key(out, name)?;
        json_text::list(out, [part.as_ref()], numbers)?;
    }
    Ok(())
}

/// Numbers between commas. A `single` is written as the double that equals it, so that a reader
/// gets the exact value whichever width it parses into.
fn numbers(out: &mut Out<'_>, numbers: NumbersRef<'_>) -> io::Result<()> {
    for (index, number) in numbers.iter().enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        match (numbers.element, number) {
            (ElementType::Bool, Number::Unsigned(0)) => out.write_all(b"false"),
            (ElementType::Bool, _) => out.write_all(b"true"),
            _ => json_text::number(out, number),
        }?;
    }
    Ok(())
}
