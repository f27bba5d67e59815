//! The variables, or the part of one, that an export writes.

use super::ExportFormat;
use super::alternatives::Refused;
use crate::base::{Error, ErrorKind, Result};
use crate::file::MatFile;
use crate::model::{Record, path};
use crate::value::{Borrowed, DenseSource, Step, Value};

/// What is exported.
pub(super) enum Item<'a> {
    /// A full numeric array, which may be larger than memory.
    Dense(&'a mut dyn DenseSource),
    Other(&'a Value),
    /// Named values, for the columns of one table.
    Several(Vec<(String, &'a Value)>),
}

impl<'a> Item<'a> {
    /// The same, to stand beside an item that lives less long.
    pub(super) fn shortened<'b>(self) -> Item<'b>
    where
        'a: 'b,
    {
        match self {
            Self::Dense(source) => Item::Dense(source),
            Self::Other(value) => Item::Other(value),
            Self::Several(values) => Item::Several(values),
        }
    }
}

/// Whether an object that only wraps a value, such as fixed-point numbers, is taken as that value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unwrap {
    Yes,
    No,
}

fn unwrapped(value: &Value) -> &Value {
    let content = Record::of_object(value)
        .ok()
        .and_then(|record| record.content());
    content.unwrap_or(value)
}

/// Gives `write` several values, each under the last name in its path unless another has that too.
pub(super) fn export_together(
    all: &[Chosen<'_>],
    write: impl FnOnce(Item<'_>) -> Result<()>,
) -> Result<()> {
    let values = all
        .iter()
        .map(|one| one.file.read_to_print(one.index, &one.steps));
    let values = values.collect::<Result<Vec<_>>>()?;
    let named = all.iter().zip(&values).map(|(one, value)| {
        let is_shared = all
            .iter()
            .filter(|other| other.name() == one.name())
            .count()
            > 1;
        (
            if is_shared {
                one.key()
            } else {
                one.name().to_owned()
            },
            unwrapped(value),
        )
    });
    write(Item::Several(named.collect())).map_err(|error| match error.kind() {
        ErrorKind::Io => error,
        _ => all[0].file.in_file(error),
    })
}

/// A variable, or a part of one.
pub(super) struct Chosen<'a> {
    pub(super) file: &'a MatFile,
    pub(super) index: usize,
    pub(super) steps: Vec<Step>,
    /// Whether other variables are exported too, which not every format allows.
    pub(super) is_one_of_several: bool,
}

impl Chosen<'_> {
    pub(super) fn variable(&self) -> &str {
        self.file.variables()[self.index].name()
    }

    /// Its whole path.
    pub(super) fn key(&self) -> String {
        let steps = self.steps.iter().map(Step::to_string);
        [self.variable().to_owned()]
            .into_iter()
            .chain(steps)
            .collect()
    }

    /// The last name in its path.
    pub(super) fn name(&self) -> &str {
        let field = self.steps.iter().rev().find_map(|step| match step {
            Step::Field(name) => Some(&**name),
            _ => None,
        });
        Some(field.unwrap_or(self.variable()))
            .filter(|name| !name.is_empty())
            .unwrap_or("value")
    }

    pub(super) fn export<W: FnOnce(Item<'_>) -> Result<()>>(
        &self,
        unwrap: Unwrap,
        write: W,
    ) -> Result<()> {
        let source = match self.steps[..] {
            [] => self.file.dense_source(self.index)?,
            _ => None,
        };
        let write_dense = |source: &mut dyn DenseSource, write: W| {
            let shape = source.shape().clone();
            write(Item::Dense(source)).map_err(|error| Refused::Dense(&shape).advise(error, self))
        };
        let written = match source {
            Some(mut source) => write_dense(&mut source, write).and_then(|()| source.finish()),
            None => {
                let value = self.file.read_to_print(self.index, &self.steps)?;
                match if unwrap == Unwrap::Yes {
                    unwrapped(&value)
                } else {
                    &value
                } {
                    Value::Dense(array) => write_dense(&mut Borrowed::of(array), write),
                    other => write(Item::Other(other))
                        .map_err(|error| Refused::Other(other).advise(error, self)),
                }
            }
        };
        written.map_err(
            |error| match error.names_file() || error.kind() == ErrorKind::Io {
                true => error,
                false => self
                    .file
                    .in_file(path::after(error, &self.steps).within(self.variable())),
            },
        )
    }
}

/// Whether a later variable has the same name, or has no name either.
pub(super) fn is_hidden(file: &MatFile, index: usize) -> bool {
    (file.find(file.variables()[index].name())).is_ok_and(|last| last != index)
}

/// Every variable, if none would be left out and the format holds that many.
pub(super) fn whole_file(file: &MatFile, format: ExportFormat) -> Result<Vec<usize>> {
    file.refuse_damage()?;
    let all = file.variables();
    let kept = Vec::from_iter((0..all.len()).filter(|index| !is_hidden(file, *index)));
    let names = Vec::from_iter(kept.iter().map(|index| all[*index].name()));
    let message = if let Some(part) = file.undecoded().first() {
        let remedy = if names.is_empty() {
            ""
        } else {
            "; name the variable to export"
        };
        format!("{part} is not decoded, and would be lost{remedy}")
    } else if names.len() == 1 || matches!(format, ExportFormat::Json | ExportFormat::Npz) {
        return Ok(kept);
    } else if names.is_empty() {
        "it has no variables".to_owned()
    } else {
        let (listed, rest) = names.split_at(names.len().min(8));
        let (listed, more) = (listed.join(", "), if rest.is_empty() { "" } else { ", …" });
        let is_numeric = all.iter().all(|info| info.class().element().is_some());
        let formats = if is_numeric { ".npz or .json" } else { ".json" };
        let several = match format {
            ExportFormat::Csv | ExportFormat::Parquet => {
                "; several of one length can be named together"
            }
            _ => "",
        };
        format!(
            "this format holds one variable: name one of {listed}{more}; or export all as {formats}{several}"
        )
    };
    Err(file.in_file(Error::unsupported(message)))
}
