//! Replacing the payloads in values with the objects that they stand for.

use std::collections::HashMap;
use std::sync::Arc;

use super::payload::{Payload, StoredEnumeration, restore_handle};
use crate::base::{Error, ErrorKind, Result, memory};
use crate::generated::mcos::{Reference, TYPE_SYSTEM};
use crate::value::{
    ClassPlace, Dims, EnumerationArray, Members, Object, ObjectArray, OpenTable, Value,
};

/// The most errors that are kept, since more of them would only repeat these.
const MOST_DOUBTS: usize = 100;

/// What the numbers in a payload mean.
#[derive(Default)]
pub(super) struct Linker {
    pub(super) table: OpenTable,
    pub(super) object_count: usize,
    pub(super) names: Vec<Arc<str>>,
    /// By id; the first is empty.
    pub(super) class_names: Vec<Arc<str>>,
    /// The fields of other type systems.
    pub(super) foreign: HashMap<String, Arc<Value>>,
    /// Of the subsystem inside this one.
    pub(super) inner: Option<Box<Linker>>,
}

/// Where a value is, and so how its objects are marked.
pub(super) enum Marking<'a> {
    /// Objects are marked by an opaque value around the payload.
    Variable,
    /// Objects are not marked. Collects why values that looked like payloads stayed as they were.
    Subsystem(&'a mut Vec<Error>),
}

impl Linker {
    /// Recurses as deep as `value` nests, which its reader has bounded.
    pub(super) fn link(&self, value: &mut Value, scope: &mut Marking<'_>) -> Result<()> {
        match (&mut *value, &mut *scope) {
            (Value::Opaque(opaque), _) if opaque.type_system() == TYPE_SYSTEM => {
                let class = opaque.class_name();
                let unknown = || Error::damaged(format!("a {class} object has no valid reference"));
                let payload = Payload::parse(opaque.payload()).ok_or_else(unknown)?;
                *value = self.for_opaque(scope).look_up(payload, class)?;
                return Ok(());
            }
            (Value::Opaque(opaque), _) => {
                let inner = self.inner.as_deref();
                let inner = inner.filter(|_| matches!(scope, Marking::Subsystem(_)));
                let mut levels = inner.into_iter().chain([self]).chain(self.inner.as_deref());
                let shared = levels.find_map(|level| level.foreign.get(opaque.type_system()));
                opaque.shared = shared.cloned();
                return (self.for_opaque(scope))
                    .link(&mut opaque.payload[0], &mut Marking::Variable);
            }
            (other, Marking::Subsystem(doubts)) => {
                match Payload::parse(other).map(|payload| self.look_up(payload, "")) {
                    Some(Ok(objects)) => {
                        *value = objects;
                        return Ok(());
                    }
                    Some(Err(error)) if error.kind() == ErrorKind::Limit => return Err(error),
                    Some(Err(error)) if doubts.len() < MOST_DOUBTS => doubts.push(error),
                    _ => {}
                }
                restore_handle(value);
            }
            _ => {}
        }
        let Some(children) = value.children_mut() else {
            return Ok(());
        };
        for (index, child) in children.iter_mut().enumerate() {
            if let Err(error) = self.link(child, scope) {
                return Err(error.within(value.child_step(index)));
            }
        }
        Ok(())
    }

    /// The subsystem that a reference counts in if it is inside an opaque value.
    fn for_opaque(&self, scope: &Marking<'_>) -> &Self {
        match (scope, &self.inner) {
            (Marking::Subsystem(_), Some(inner)) if !inner.class_names.is_empty() => inner,
            // Version 7.3 has no inner subsystem, and release 0.1.0 always wrote an empty one.
            _ => self,
        }
    }

    /// `stated_class` serves where the payload names none.
    fn look_up(&self, payload: Payload<'_>, stated_class: &str) -> Result<Value> {
        match payload {
            Payload::Objects(reference, dims) => self.objects(&reference, dims, stated_class),
            Payload::Enumeration(stored) => self.enumeration(stored),
            Payload::TooLarge(error) => Err(error),
        }
    }

    fn objects(&self, reference: &Reference, dims: Dims, stated_class: &str) -> Result<Value> {
        let mut objects = memory::with_capacity(reference.object_ids.len())?;
        for id in reference.object_ids.iter() {
            objects.push(self.object(*id)?);
        }
        let class_name = match reference.class_id {
            0 => stated_class.into(),
            id => self.class_name(id)?,
        };
        let mut array = ObjectArray::from_parts(class_name, dims, objects.into());
        array.0.class_place = self.class_place(reference.class_id);
        Ok(array.into())
    }

    fn class_place(&self, id: u32) -> ClassPlace {
        ClassPlace::new(self.table.object(0), id as usize)
    }

    fn enumeration(&self, stored: StoredEnumeration<'_>) -> Result<Value> {
        let names = stored.names.iter().map(|index| self.name(*index));
        let names = names.collect::<Result<Vec<_>>>()?;
        let count = names.len();
        if let Some(index) = stored
            .indices
            .iter()
            .find(|index| **index as usize >= count)
        {
            let message = format!("an enumeration has {count} members, and no member {index}");
            return Err(Error::damaged(message));
        }
        let mut values = stored.values.clone();
        for member in values
            .children_mut()
            .into_iter()
            .flat_map(|members| members.iter_mut())
        {
            let bare = match &*member {
                Value::Opaque(opaque) => opaque.payload(),
                other => other,
            };
            if let Some(Payload::Objects(reference, dims)) = Payload::parse(bare) {
                *member = self.objects(&reference, dims, "")?;
            }
        }
        let members = Members {
            class_name: self.class_name(stored.class_id)?,
            class_place: self.class_place(stored.class_id),
            builtin_class: match stored.builtin_class_id {
                0 => None,
                id => Some((self.class_name(id)?, self.class_place(id))),
            },
            dims: stored.dims,
            names,
            indices: stored.indices,
        };
        let (members, values) = (Arc::new(members), vec![values].into());
        Ok(EnumerationArray { members, values }.into())
    }

    /// `None` for a deleted handle.
    pub(super) fn object(&self, id: u32) -> Result<Option<Object>> {
        if id != 0 && self.names.is_empty() {
            return Err(Error::damaged(
                "the subsystem, which holds the file's objects, is missing",
            ));
        }
        if id as usize > self.object_count {
            return Err(dangling("object", id, self.object_count));
        }
        Ok((id != 0).then(|| self.table.object(id as usize - 1)))
    }

    pub(super) fn class_name(&self, id: u32) -> Result<Arc<str>> {
        numbered("class", id, self.class_names.get(1..).unwrap_or_default())
    }

    pub(super) fn name(&self, index: u32) -> Result<Arc<str>> {
        numbered("name", index, &self.names)
    }
}

/// One of `texts`, which are numbered from 1.
fn numbered(what: &str, id: u32, texts: &[Arc<str>]) -> Result<Arc<str>> {
    let found = id
        .checked_sub(1)
        .and_then(|index| texts.get(index as usize).cloned());
    found.ok_or_else(|| dangling(what, id, texts.len()))
}

pub(super) fn dangling(what: &str, id: u32, count: usize) -> Error {
    Error::damaged(format!(
        "there is no {what} {id}: the file's subsystem has {count}"
    ))
}
