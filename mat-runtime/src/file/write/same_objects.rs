//! Editing a Level 5 file whose objects stay as they are.
//!
//! Objects are numbered across the file, so a new subsystem would mean decoding every cell and struct
//! to find the references in it. If the changed variables refer to the same objects as before, the old
//! subsystem and all other variables are copied as bytes instead.

use std::collections::HashSet;

use super::Writer;
use super::original::{Original, Source};
use crate::base::Result;
use crate::format::Mode;
use crate::format::mcos::ObjectEncoder;
use crate::value::{Object, Value, Variable};

impl Original {
    /// As [`Self::rewrite`], for a file that gets no further variables.
    pub(super) fn rewrite_whole(
        &self,
        variables: Vec<Source>,
        dropped: &HashSet<&str>,
    ) -> Result<Writer<'static>> {
        let old = &self.file;
        let Some(subsystem) = old.backend.subsystem_extent() else {
            return self.rewrite(&variables, dropped);
        };
        let Some(stored) = self.unchanged_references(&variables)? else {
            return self.rewrite(&variables, dropped);
        };
        let (mut writer, mut stored) = (self.replacement()?, stored.into_iter());
        for source in variables {
            match source {
                Source::Kept(index) => {
                    let mut extent = old.backend.stored_extent(index).into_iter();
                    extent.try_for_each(|extent| writer.out.copy(&old.storage, extent))?;
                }
                Source::New(variable) => {
                    let (name, is_global) = (variable.name().to_owned(), variable.is_global());
                    let mut value = variable.into_value();
                    replace_references(&mut value, &mut stored);
                    writer.write_variable(&Variable::new(name, value).with_global(is_global))?;
                }
            }
        }
        let offset = writer.out.position();
        writer.out.copy(&old.storage, subsystem)?;
        writer.encoder.point_to_subsystem(&mut writer.out, offset)?;
        writer.objects = ObjectEncoder::default();
        Ok(writer)
    }

    /// The stored form of each reference in the new variables, if they are those of the old ones.
    fn unchanged_references(&self, variables: &[Source]) -> Result<Option<Vec<Value>>> {
        let (old, mut kept, mut now) = (&self.file, HashSet::new(), Vec::new());
        for source in variables {
            match source {
                Source::Kept(index) if old.backend.stored_extent(*index).is_none() => {
                    return Ok(None);
                }
                Source::Kept(index) => drop(kept.insert(*index)),
                Source::New(variable) => now.extend(references(variable.value())),
            }
        }
        let mut stored = Vec::new();
        for (index, info) in old.variables().iter().enumerate() {
            if !kept.contains(&index) && info.may_hold_objects() {
                stored.extend(references(&old.read_unlinked(index)?).into_iter().cloned());
            }
        }
        if stored.len() != now.len() {
            return Ok(None);
        }
        for (reference, now) in stored.iter().zip(now) {
            let mut before = reference.clone();
            old.subsystem(Mode::Exact)?.resolve(&mut before)?;
            if !is_same(&before, now) {
                return Ok(None);
            }
        }
        Ok(Some(stored))
    }
}

fn is_same(before: &Value, now: &Value) -> bool {
    let (Value::Object(before), Value::Object(now)) = (before, now) else {
        return before == now;
    };
    let id = |object: &Option<Object>| object.as_ref().map(Object::id);
    (before.class_name(), before.dims()) == (now.class_name(), now.dims())
        && before
            .objects()
            .iter()
            .map(id)
            .eq(now.objects().iter().map(id))
}

fn is_reference(value: &Value) -> bool {
    matches!(
        value,
        Value::Object(_) | Value::Enumeration(_) | Value::Opaque(_)
    )
}

/// The values in `value` that point into the subsystem, in order.
pub(super) fn references(value: &Value) -> Vec<&Value> {
    let (mut pending, mut found) = (vec![value], Vec::new());
    while let Some(value) = pending.pop() {
        match is_reference(value) {
            true => found.push(value),
            false => pending.extend(
                value
                    .children()
                    .iter()
                    .rev()
                    .filter(|child| !child.is_leaf()),
            ),
        }
    }
    found
}

fn replace_references(value: &mut Value, others: &mut impl Iterator<Item = Value>) {
    let mut pending = vec![value];
    while let Some(value) = pending.pop() {
        if is_reference(value) {
            *value = others.next().unwrap_or_default();
        } else if let Some(children) = value.children_mut() {
            pending.extend(children.iter_mut().rev().filter(|child| !child.is_leaf()));
        }
    }
}
