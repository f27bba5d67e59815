//! From the tape that `package/saving.ts` makes to values, and so to a file.

mod objects;
mod views;

use std::io::Write;

use mat_runtime::{
    CellArray, CharArray, Class, DenseArray, Error, Format, FunctionHandle, Limits, ObjectGraph,
    SparseMatrix, StructArray, Value, Variable, WriteOptions, Writer,
};
use wasm_bindgen::prelude::*;

use crate::errors::{Failure, Outcome, warning_text};
use crate::sink::{self, Sink};
use crate::tape::{CLASSES, Player, Tag, Tape, with_class};

/// Gives the warnings.
#[wasm_bindgen]
pub fn save(tape: Tape, format: &str, plain: bool, sink: Sink) -> Result<Vec<String>, Failure> {
    let format = match format {
        "4" => Format::V4,
        "6" => Format::V6,
        "7.3" => Format::V73,
        "7" => Format::V7,
        _ => return Err(Failure::invalid(r#"format must be "4", "6", "7" or "7.3""#)),
    };
    let limits = Limits::new().max_depth(Limits::DEEPEST);
    let variables = Saver::new(tape).variables()?;
    let mut output = sink::buffered(sink);
    let mut writer = Writer::new(
        &mut output,
        &WriteOptions::new(format).plain(plain).limits(limits),
    )?;
    for variable in variables {
        writer.write_variable(&variable)?;
    }
    let warnings = writer.warnings();
    writer.finish()?;
    output.flush().map_err(Error::from)?;
    Ok(warnings.iter().map(warning_text).collect())
}

struct Saver {
    tape: Player,
    graph: ObjectGraph,
    /// Each object and map that was met, in the order of their numbers.
    handles: Vec<(Tag, Value)>,
    handles_met: usize,
    /// Whether a table was built that holds an object of the graph.
    has_enclosed_handles: bool,
}

impl Saver {
    fn new(tape: Tape) -> Self {
        Self {
            tape: Player::new(tape),
            graph: ObjectGraph::new(),
            handles: Vec::new(),
            handles_met: 0,
            has_enclosed_handles: false,
        }
    }

    fn variables(mut self) -> Outcome<Vec<Variable>> {
        let mut variables = Vec::new();
        for _ in 0..self.tape.count() {
            let (name, is_global) = (self.tape.text()?, self.tape.flag());
            let value = self.value().map_err(|failure| failure.within(&name))?;
            variables.push(Variable::new(name, value).with_global(is_global));
        }
        self.fill_handles()?;
        self.graph.finish()?;
        Ok(variables)
    }

    fn values(&mut self, count: usize) -> Outcome<Vec<Value>> {
        (0..count).map(|_| self.value()).collect()
    }

    fn optional_value(&mut self) -> Outcome<Option<Value>> {
        self.tape.flag().then(|| self.value()).transpose()
    }

    fn value(&mut self) -> Outcome<Value> {
        let tape = &mut self.tape;
        Ok(match tape.tag() {
            Tag::Double => tape.number().into(),
            Tag::Boolean => tape.flag().into(),
            Tag::Symbol => Value::Symbol(tape.text()?),
            Tag::Literal => Value::Literal(tape.number() as u32),
            Tag::Dense => self.dense()?.into(),
            Tag::Chars => {
                CharArray::new(&tape.size(), tape.units().unwrap_or_default().to_vec())?.into()
            }
            Tag::Sparse => self.sparse()?.into(),
            Tag::Cell => {
                let dims = tape.size();
                CellArray::new(&dims, self.values(dims.iter().product())?)?.into()
            }
            Tag::Struct => self.structs()?.into(),
            Tag::Function => FunctionHandle::from_description(self.value()?).into(),
            Tag::Opaque => tape.template()?.unwrap_or_default(),
            tag @ (Tag::Object | Tag::Map) => self.handle(tag)?,
            Tag::Objects => self.objects()?.into(),
            Tag::Table => self.table()?,
            tag => self.elements(tag)?,
        })
    }

    fn dense(&mut self) -> Outcome<DenseArray> {
        let tape = &mut self.tape;
        let (dims, class) = (tape.size(), CLASSES[tape.count()]);
        Ok(
            with_class!(class, T => match (tape.array::<T>(), tape.optional_array()) {
                (real, Some(imag)) => DenseArray::complex(&dims, real, imag)?,
                (real, None) => DenseArray::new(&dims, real)?,
            }),
        )
    }

    fn sparse(&mut self) -> Outcome<SparseMatrix> {
        let tape = &mut self.tape;
        let (dims, class) = (tape.size(), CLASSES[tape.count()]);
        let (rows, columns) = (dims[0], dims[1]);
        let mut indices = || Vec::from_iter(tape.array::<u32>().into_iter().map(|at| at as usize));
        let (starts, indices) = (indices(), indices());
        if class == Class::Logical {
            return Ok(SparseMatrix::new(
                rows,
                columns,
                starts,
                indices,
                tape.array::<bool>(),
            )?);
        }
        Ok(match (tape.array(), tape.optional_array()) {
            (real, Some(imag)) => SparseMatrix::complex(rows, columns, starts, indices, real, imag),
            (real, None) => SparseMatrix::new(rows, columns, starts, indices, real),
        }?)
    }

    fn structs(&mut self) -> Outcome<StructArray> {
        let tape = &mut self.tape;
        let (dims, class, fields) = (tape.size(), tape.optional_text()?, tape.texts()?);
        let values = self.values(dims.iter().product::<usize>() * fields.len())?;
        let array = StructArray::new(&dims, fields, values)?;
        Ok(class.into_iter().fold(array, StructArray::with_class_name))
    }
}
