//! `mat dump`: everything in a file as one JSON document.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::PathBuf;

use super::settings::suggest_salvage;
use super::{Outcome, Screen, Settings, json};
use crate::dense_source::{Borrowed, DenseSource, PIECE, Part, pieces};
use crate::error::Result;
use crate::numbers::{ElementType, NumbersRef, Wide};
use crate::read::MatFile;
use crate::value::{Class, EnumerationArray, Object, ObjectId, SparseMatrix, StructArray, Value};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  mat dump run.mat | jq '.variables[].name'")]
pub(super) struct Args {
    /// The MAT-file, or - for standard input
    file: PathBuf,
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let file = settings.open(&args.file)?;
    if let Some(error) = file.damage().next() {
        return Err(suggest_salvage(&file, error.clone()).into());
    }
    document(screen, &file).map_err(|error| suggest_salvage(&file, error))?;
    screen.warn_of(&args.file, &file.warnings());
    Ok(())
}

fn document(out: &mut Screen, file: &MatFile) -> Result<()> {
    let mut dump = Dump::default();
    write!(out, "{{\"version\":\"{}\",\"variables\":", file.version())?;
    json::list(out, 0..file.variables().len(), |out, index| {
        dump.variable(out, file, index)
    })?;
    out.write_all(b",\n\"objects\":{")?;
    // Writing an object may number more of them, so a chain of handles needs no recursion.
    let mut written = 0;
    while let Some(object) = dump.objects.get(written).cloned() {
        written += 1;
        write!(
            out,
            "{}\n\"{written}\":",
            if written > 1 { "," } else { "" }
        )?;
        dump.object(out, &object)?;
    }
    out.write_all(b"}")?;
    if !file.undecoded().is_empty() {
        out.write_all(b",\n\"undecoded\":")?;
        json::strings(out, file.undecoded())?;
    }
    Ok(out.write_all(b"}\n")?)
}

/// The objects met so far. An id is a position among them, from 1.
#[derive(Default)]
struct Dump {
    objects: Vec<Object>,
    ids: HashMap<ObjectId, usize>,
}

impl Dump {
    fn variable(&mut self, out: &mut Screen, file: &MatFile, index: usize) -> Result<()> {
        let info = &file.variables()[index];
        out.write_all(b"\n{\"name\":")?;
        json::string(out, info.name())?;
        write!(out, ",\"global\":{},\"value\":", info.is_global())?;
        if info.dims.count() > PIECE
            && let Some(mut source) = file.dense_source(index)?
        {
            dense(out, &mut source)?;
        } else {
            self.value(out, &file.read_at(index, &[])?)?;
        }
        Ok(out.write_all(b"}")?)
    }

    fn value(&mut self, out: &mut Screen, value: &Value) -> Result<()> {
        match value {
            Value::Dense(array) => return dense(out, &mut Borrowed::of(array)),
            Value::Sparse(matrix) => sparse(out, matrix)?,
            Value::Char(array) => {
                start_array(out, "char", array.dims())?;
                key(out, "rows")?;
                json::list(out, array.row_units(), |out, row| json::utf16(out, &row))?;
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

    fn values(&mut self, out: &mut Screen, values: &[Value]) -> Result<()> {
        json::list(out, values, |out, value| self.value(out, value))
    }

    fn structure(&mut self, out: &mut Screen, array: &StructArray) -> Result<()> {
        start_array(out, "struct", array.dims())?;
        if let Some(name) = array.class_name() {
            text(out, "name", name)?;
        }
        key(out, "fields")?;
        json::strings(out, array.field_names())?;
        key(out, "elements")?;
        let elements = array.elements().take_while(|values| !values.is_empty());
        json::list(out, elements, |out, values| self.values(out, values))
    }

    fn enumeration(&mut self, out: &mut Screen, array: &EnumerationArray) -> io::Result<()> {
        start_array(out, "enumeration", array.dims())?;
        text(out, "name", array.class_name())?;
        key(out, "members")?;
        json::strings(out, array.members())?;
        let objects = (0..array.members().len()).map(|index| array.object(index));
        if objects.clone().any(|object| object.is_some()) {
            self.handles(out, "ids", objects)?;
        }
        Ok(())
    }

    fn handles<'a>(
        &mut self,
        out: &mut Screen,
        name: &str,
        objects: impl Iterator<Item = Option<&'a Object>>,
    ) -> io::Result<()> {
        key(out, name)?;
        json::counts(out, objects.map(|object| object.map_or(0, |o| self.id(o))))
    }

    fn id(&mut self, object: &Object) -> usize {
        *self.ids.entry(object.id()).or_insert_with(|| {
            self.objects.push(object.clone());
            self.objects.len()
        })
    }

    fn object(&mut self, out: &mut Screen, object: &Object) -> Result<()> {
        out.write_all(b"{\"name\":")?;
        json::string(out, object.class_name())?;
        out.write_all(b",\"properties\":{")?;
        for (index, (name, value)) in object.stored_properties().enumerate() {
            out.write_all(if index > 0 { b"," } else { b"" })?;
            json::string(out, name)?;
            out.write_all(b":")?;
            self.value(out, value)?;
        }
        out.write_all(b"}")?;
        if object.dynamic().next().is_some() {
            self.handles(out, "dynamic", object.dynamic().map(Some))?;
        }
        Ok(out.write_all(b"}")?)
    }
}

fn start(out: &mut Screen, class: &str) -> io::Result<()> {
    out.write_all(b"{\"class\":")?;
    json::string(out, class)
}

fn start_array(out: &mut Screen, class: &str, dims: &[usize]) -> io::Result<()> {
    start(out, class)?;
    key(out, "dims")?;
    json::counts(out, dims.iter().copied())
}

fn key(out: &mut Screen, name: &str) -> io::Result<()> {
    [",\"", name, "\":"]
        .iter()
        .try_for_each(|part| out.write_all(part.as_bytes()))
}

fn text(out: &mut Screen, name: &str, text: &str) -> io::Result<()> {
    key(out, name)?;
    json::string(out, text)
}

fn dense(out: &mut Screen, source: &mut dyn DenseSource) -> Result<()> {
    let shape = source.shape().clone();
    start_array(out, shape.element.class().name(), &shape.dims)?;
    for part in shape.parts() {
        key(out, if *part == Part::Real { "data" } else { "imag" })?;
        json::list(out, pieces(0..shape.dims.count()), |out, piece| {
            Ok::<(), crate::Error>(numbers(out, source.read(*part, piece)?)?)
        })?;
    }
    source.finish()?;
    Ok(out.write_all(b"}")?)
}

fn sparse(out: &mut Screen, matrix: &SparseMatrix) -> io::Result<()> {
    start_array(out, "sparse", matrix.dims())?;
    write!(out, ",\"logical\":{}", matrix.class() == Class::Logical)?;
    key(out, "row")?;
    json::counts(out, matrix.row_indices().iter().copied())?;
    key(out, "column")?;
    json::counts(out, matrix.positions().map(|(_, column)| column))?;
    let parts = [&matrix.0.real].into_iter().chain(&matrix.0.imag);
    for (name, part) in ["data", "imag"].into_iter().zip(parts) {
        key(out, name)?;
        json::list(out, [part.as_ref()], numbers)?;
    }
    Ok(())
}

/// Numbers between commas. A `single` is written as the double that equals it, so that a reader
/// gets the exact value whichever width it parses into.
fn numbers(out: &mut Screen, numbers: NumbersRef<'_>) -> io::Result<()> {
    for (index, number) in numbers.iter().enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        match (numbers.element, number) {
            (ElementType::Bool, Wide::Unsigned(0)) => out.write_all(b"false"),
            (ElementType::Bool, _) => out.write_all(b"true"),
            _ => json::number(out, number),
        }?;
    }
    Ok(())
}
