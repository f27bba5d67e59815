//! Reading what a path leads to, and passing over the rest of its variable.

use super::MatFile;
use super::streamed_datasets::Samples;
use crate::base::{Class, Result};
use crate::format::{Mode, VariableInfo};
use crate::model::path;
use crate::value::path_syntax::parse_from_variable;
use crate::value::{Step, Value};

impl MatFile {
    /// Decodes what a path leads to, such as `config.gain` or `x(1:5, 2990:end)`.
    ///
    /// Other fields, cells and elements of a numeric array are passed over, so this needs memory
    /// only for its result. See [`Value::path`] for the notation.
    ///
    /// The first part of a compressed variable of version 7 takes one pass through all of it, to verify
    /// its checksum. The file keeps restart points from that pass, so a later part inflates only its
    /// neighbourhood. Of version 7.3 it keeps inflated chunks. See
    /// [`ReadOptions::cache_size`](super::ReadOptions::cache_size).
    ///
    /// # Errors
    /// As [`read`](Self::read) and [`Value::path`].
    pub fn read_path(&self, path: &str) -> Result<Value> {
        let (index, steps) = self.locate_path(path)?;
        self.read_at(index, &steps)
    }

    /// The header of the value that a path leads to, such as `run.volts` or `trials{3}`, without
    /// decoding the value. Its name is the path, and its offset that of the variable.
    ///
    /// `None` unless it is a variable, or else an intact array, cell or struct that is reached through
    /// single cells and fields. A slice has no header, and nor has anything in an object.
    ///
    /// # Errors
    /// As [`read_path`](Self::read_path).
    pub fn variable_at(&self, path: &str) -> Result<Option<VariableInfo>> {
        let (index, steps) = self.locate_path(path)?;
        let variable = &self.variables()[index];
        let found = match steps[..] {
            [] => Some(variable.clone()),
            _ => (self.with_variable(index, Mode::Exact, |cx| {
                self.backend.header_at(index, &steps, self.cache(), cx)
            })?)
            .filter(|info| {
                let is_object = matches!(info.class, Class::Object | Class::Opaque);
                !is_object && info.class_name.is_none() && info.damage.is_none()
            }),
        };
        Ok(found.map(|info| VariableInfo {
            name: path.to_owned(),
            offset: variable.offset,
            ..info
        }))
    }

    /// The index of the variable that `path` starts with, and the steps into it.
    pub(crate) fn locate_path(&self, path: &str) -> Result<(usize, Vec<Step>)> {
        let (name, steps) = parse_from_variable(path, |name| self.last_named(name).is_some())?;
        Ok((self.find(&name)?, steps))
    }

    pub(crate) fn read_at(&self, index: usize, steps: &[Step]) -> Result<Value> {
        self.with_variable(index, Mode::Exact, |cx| {
            let (mut value, taken) = match steps {
                [] => (self.read_whole(index, cx)?, 0),
                _ => self.backend.read_part(index, steps, self.cache(), cx)?,
            };
            let (taken, rest) = steps.split_at(taken);
            // Each slice of an array would otherwise repeat the array's warnings under another path.
            let named = match (taken, &value) {
                ([array @ .., Step::Parentheses(_)], Value::Dense(_)) => array,
                _ => taken,
            };
            for warning in &mut cx.warnings {
                (named.iter().rev()).for_each(|step| warning.place_mut().prefix(step));
            }
            let after_taken = |error| path::after(error, taken);
            self.resolve(&mut value, cx).map_err(after_taken)?;
            self.complete_datasets(index, &value, Samples::Read, cx)
                .map_err(after_taken)?;
            if taken.is_empty() {
                self.note_read_whole(index);
            }
            match rest {
                [] => Ok(value),
                _ => Ok(path::follow(&value, rest)
                    .map_err(after_taken)?
                    .into_owned()),
            }
        })
    }

    #[cfg(any(feature = "inspect", feature = "export"))]
    pub(crate) fn read_to_print(&self, index: usize, steps: &[Step]) -> Result<Value> {
        let value = self.read_at(index, steps)?;
        (value.require_memory_to_print())
            .map_err(|error| self.locate(error, &self.variables()[index]))?;
        Ok(value)
    }
}
