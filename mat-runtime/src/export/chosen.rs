//! The variables, or the part of one, that an export writes.

use super::ExportFormat;
use super::alternatives::is_refusal;
use super::tabular::Columns;
use super::vectors::Vectors;
use crate::base::{Error, Result};
use crate::file::MatFile;
use crate::model::{Record, path};
use crate::value::{Borrowed, DenseSource, Step, Value};

/// What is exported.
pub(super) enum Item<'a> {
    /// A full numeric array, which may be larger than memory.
    Dense(&'a mut dyn DenseSource),
    Other(&'a Value),
}

/// What an object only wraps, such as fixed-point numbers, or else the value itself.
fn unwrapped(value: &Value) -> &Value {
    let record = Record::of_object(value).ok();
    record.and_then(|record| record.content()).unwrap_or(value)
}

/// Gives `write` a column for each value, under the last name in its path unless another has that too.
pub(super) fn as_table(
    all: &[Chosen<'_>],
    write: impl FnOnce(&Columns<'_>) -> Result<()>,
) -> Result<()> {
    let values = all.iter().map(Chosen::read).collect::<Result<Vec<_>>>()?;
    let names =
        all.iter().map(
            |one| match all.iter().filter(|each| each.name() == one.name()).count() {
                1 => one.name().to_owned(),
                _ => one.key(),
            },
        );
    let vectors = Vectors::side_by_side(names.zip(values.iter().map(unwrapped)).collect());
    let written = vectors.and_then(|vectors| write(&vectors.columns()?));
    written.map_err(|error| match is_refusal(&error) {
        true => all[0].file.in_file(error),
        false => error,
    })
}

/// A variable, or a part of one.
#[derive(Debug)]
pub(super) struct Chosen<'a> {
    pub(super) file: &'a MatFile,
    pub(super) index: usize,
    pub(super) steps: Vec<Step>,
    pub(super) format: ExportFormat,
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
        self.variable().to_owned() + &String::from_iter(steps)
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

    fn read(&self) -> Result<Value> {
        self.file.read_to_print(self.index, &self.steps)
    }

    pub(super) fn export(&self, write: impl FnOnce(Item<'_>) -> Result<()>) -> Result<()> {
        let written = if self.steps.is_empty()
            && let Some(mut source) = self.file.dense_source(self.index)?
        {
            let written = self.offer(Item::Dense(&mut source), write);
            written.and_then(|()| source.finish())
        } else {
            let value = &self.read()?;
            let is_kept = self.format.has_members();
            match if is_kept { value } else { unwrapped(value) } {
                Value::Dense(array) => self.offer(Item::Dense(&mut Borrowed::of(array)), write),
                other => self.offer(Item::Other(other), write),
            }
        };
        let locate = |error| path::after(error, &self.steps).within(self.variable());
        written.map_err(|error| match is_refusal(&error) {
            true => self.file.in_file(locate(error)),
            false => error,
        })
    }
}

/// Whether a later variable has the same name, or has no name either.
pub(super) fn is_hidden(file: &MatFile, index: usize) -> bool {
    (file.find(file.variables()[index].name())).is_ok_and(|last| last != index)
}

/// Every variable, if none would be left out and the format holds that many.
pub(super) fn whole_file(file: &MatFile, format: ExportFormat) -> Result<Vec<(usize, Vec<Step>)>> {
    file.refuse_damage()?;
    let all = file.variables();
    let kept = Vec::from_iter((0..all.len()).filter(|index| !is_hidden(file, *index)));
    let names = Vec::from_iter(kept.iter().map(|index| all[*index].name()));
    let message = if let Some(part) = file.undecoded().first() {
        let remedy = (!names.is_empty()).then_some("; name the variable to export");
        let remedy = remedy.unwrap_or_default();
        format!("{part} is not decoded, and would be lost{remedy}")
    } else if names.len() == 1 || format.has_members() {
        return Ok(kept.into_iter().map(|index| (index, Vec::new())).collect());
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
