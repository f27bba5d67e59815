//! Other formats, and other MAT-files, as the variables of one new file.

mod csv;
mod dump;
mod dump_records;
mod exact;
mod input;
mod json;
mod json_tree;
mod market;
mod naming;
mod npy;
mod npy_elements;
mod npz;
mod parquet;
mod stack;
mod triplets;

use std::collections::HashMap;
use std::path::PathBuf;

pub use self::csv::{CsvOptions, DateOrder, DecimalMark};
pub use self::input::{ImportFormat, Input};
use crate::base::{Error, Remedy, Result, Warning};
use crate::file::{MatFile, Writer};
use crate::format::{Budget, Context, Format, Mode};
use crate::value::{StructArray, Value, Variable};

/// Writes the contents of other files into a MAT-file, one file at a time.
///
/// ```
/// use mat_runtime::export::{Import, ImportFormat, Input};
/// use mat_runtime::{WriteOptions, Writer};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("all.mat");
/// let mut import = Import::new(Writer::create(&path, &WriteOptions::default())?);
/// import.add(Input::file("examples/experiment.mat"))?;
/// let csv = "site;depth\nNorth;2,5\n".as_bytes();
/// import.add(Input::stream("wells.csv", csv))?;
/// import.finish()?;
/// assert_eq!(mat_runtime::load(&path)?.path("wells.depth(1)")?.to_f64()?, 2.5);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "nothing is saved until `finish` is called"]
pub struct Import<'w> {
    writer: Writer<'w>,
    /// The file that each variable came from.
    origins: HashMap<String, PathBuf>,
    /// A file has only one set of Simulink's streamed records.
    has_signal_stream: bool,
}

/// What an input holds.
enum Contents {
    /// A value that has no name of its own.
    Value(Value),
    Variables(Vec<Variable>),
    File(Box<MatFile>),
}

impl<'w> Import<'w> {
    /// An import into `writer`.
    pub fn new(writer: Writer<'w>) -> Self {
        Self {
            writer,
            origins: HashMap::new(),
            has_signal_stream: false,
        }
    }

    /// Writes the variables of `input`. Returns warnings about what was left out, renamed or kept as
    /// text.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if a name is taken or cannot be made, or if
    /// the input can be read in two ways; the [remedy](Error::remedy) says what settles it.
    /// [`Damaged`](crate::ErrorKind::Damaged) if the input breaks its format,
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if a part of it would be lost,
    /// [`Limit`](crate::ErrorKind::Limit) if it is too large, and as [`Writer::write`]. Some of its
    /// variables may have been written by then.
    pub fn add(&mut self, mut input: Input<'_>) -> Result<Vec<Warning>> {
        let added = self.read_and_write(&mut input);
        added.map_err(|error| error.in_file(&input.path))
    }

    /// Completes the file, and puts it in place. Returns a warning if it has a name that is too long
    /// for MATLAB before R2025a.
    ///
    /// # Errors
    /// As [`Writer::finish`].
    pub fn finish(self) -> Result<Option<Warning>> {
        let warning = self.writer.name_warning();
        self.writer.finish().map(|()| warning)
    }

    fn read_and_write(&mut self, input: &mut Input<'_>) -> Result<Vec<Warning>> {
        let options = input.options.clone();
        let budget = Budget::new(options.limits, 0);
        let mut cx = Context::new(&budget, options.pool, options.charset, Mode::Exact);
        let contents = input.read(self.writer.path.as_deref(), &mut cx)?;
        cx.settle()?;
        match contents {
            Contents::Value(value) => self.write(input, vec![Variable::new("", value)], &mut cx),
            Contents::Variables(all) => self.write(input, all, &mut cx),
            Contents::File(file) => self.merge(input, &file, &mut cx),
        }?;
        Ok(cx.warnings)
    }

    fn write(
        &mut self,
        input: &Input<'_>,
        mut variables: Vec<Variable>,
        cx: &mut Context<'_>,
    ) -> Result<()> {
        if input.name.is_some() && variables.len() > 1 {
            variables = vec![Variable::new("", as_struct(variables, cx)?)];
        }
        let own_names = Vec::from_iter(variables.iter().map(Variable::name));
        let names = self.claim(input, &own_names, cx)?;
        variables
            .into_iter()
            .zip(names)
            .try_for_each(|(old, name)| {
                let is_global = old.is_global();
                let variable = Variable::new(name, old.into_value()).with_global(is_global);
                self.writer.write_variable(&variable)
            })
    }

    /// Copies one variable at a time, so that numeric arrays stream through.
    fn merge(&mut self, input: &Input<'_>, file: &MatFile, cx: &mut Context<'_>) -> Result<()> {
        file.refuse_damage()?;
        if let Some(part) = file.undecoded().first() {
            return Err(undecoded(part));
        }
        self.writer.derive_from(file)?;
        let all = file.variables();
        let indices = Vec::from_iter((0..all.len()).filter(|index| !file.is_hidden(*index)));
        let mut keeps_stream = false;
        if input.name.is_some() && indices.len() > 1 {
            let variables = file.load()?.into_iter().enumerate();
            let visible = variables.filter(|(index, _)| !file.is_hidden(*index));
            self.write(input, visible.map(|(_, variable)| variable).collect(), cx)?;
        } else {
            keeps_stream = file.signal_stream().is_some()
                && self.writer.options.format == Format::V73
                && !std::mem::replace(&mut self.has_signal_stream, true);
            let own_names = Vec::from_iter(indices.iter().map(|index| all[*index].name()));
            for (index, name) in indices.iter().zip(self.claim(input, &own_names, cx)?) {
                match keeps_stream {
                    true => self.writer.copy_stored(file, *index, &name).map(drop),
                    false => self.writer.copy_as(file, *index, &name),
                }?;
            }
        }
        match keeps_stream {
            true => self.writer.copy_signal_stream(file, |_| true),
            false => self.refuse_lost_samples(file),
        }?;
        let warnings = file.warnings_hiding(|index| file.is_hidden(index));
        cx.warnings.extend(warnings);
        Ok(())
    }

    fn refuse_lost_samples(&self, file: &MatFile) -> Result<()> {
        let incomplete = file.incomplete_variable().map(|name| {
            Error::unsupported("some of its streamed samples cannot be decoded").within(name)
        });
        let Some(loss) = incomplete.or_else(|| file.unclaimed_records()) else {
            return Ok(());
        };
        let loss = loss.advise("they would be lost");
        Err(match self.writer.options.format {
            Format::V73 => loss,
            _ => loss.with_remedy(Remedy::ConvertTo(Format::V73.to_string())),
        })
    }

    /// The names in the new file of the variables of `input`. One without a name has `""`.
    fn claim(
        &mut self,
        input: &Input<'_>,
        own_names: &[&str],
        cx: &mut Context<'_>,
    ) -> Result<Vec<String>> {
        let names = match &input.name {
            Some(name) => Vec::from_iter(own_names.iter().map(|_| name.clone())),
            None => naming::variables(own_names, &input.path, cx)?,
        };
        for name in &names {
            if let Some(other) = self.origins.get(name) {
                let message = format!("{} already gave a variable \"{name}\"", other.display());
                return Err(Error::invalid(message).with_remedy(Remedy::NameVariable));
            }
            self.origins.insert(name.clone(), input.path.clone());
        }
        Ok(names)
    }
}

fn as_struct(variables: Vec<Variable>, cx: &mut Context<'_>) -> Result<StructArray> {
    for global in variables.iter().filter(|variable| variable.is_global()) {
        let name = quoted(global.name());
        warn(
            cx,
            format!("{name} is now a field, so it is no longer global"),
        );
    }
    let names = naming::numbered(&Vec::from_iter(variables.iter().map(Variable::name)), "Var");
    let values = variables.into_iter().map(Variable::into_value);
    StructArray::new(&[1, 1], names, values.collect())
}

fn undecoded(part: &str) -> Error {
    Error::unsupported(format!("{part} is not decoded, and would be lost"))
}

fn warn(cx: &mut Context<'_>, message: String) {
    cx.note(Error::unsupported(message).into_warning());
}

/// The start of a text from the input, in quotes, for a message.
fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}
