//! Numbering the objects of a file that is written, wherever they came from.
//!
//! Each thing takes the next number when it is added, so the caller decides the order.

mod cells;

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::payload::{StoredEnumeration, reference_column};
use crate::base::{Error, Result};
use crate::generated::mcos::{ClassEntry, Property, PropertyKind, Reference};
use crate::generated::wire::Endian;
use crate::value::{ClassPlace, Object, ObjectId, Opaque, PlacedClass, Size, Value};

/// Texts, numbered from 1.
#[derive(Clone, Default)]
struct Interned {
    texts: Vec<Arc<str>>,
    numbers: HashMap<Arc<str>, u32>,
}

impl Interned {
    fn add(&mut self, text: &str) -> u32 {
        self.numbers.get(text).copied().unwrap_or_else(|| {
            let text: Arc<str> = text.into();
            self.texts.push(Arc::clone(&text));
            self.numbers.insert(text, self.texts.len() as u32);
            self.texts.len() as u32
        })
    }

    /// 0 for a text that was not added.
    fn number(&self, text: &str) -> u32 {
        self.numbers.get(text).copied().unwrap_or(0)
    }

    fn truncate(&mut self, count: usize) {
        for text in self.texts.drain(count..) {
            self.numbers.remove(&text);
        }
    }
}

#[derive(Default)]
pub(crate) struct ObjectEncoder {
    /// In order of id. Holding them keeps their identities from being used again.
    objects: Vec<Object>,
    ids: HashMap<ObjectId, u32>,
    /// For each object, the properties that have been added.
    blocks: Vec<Vec<Property>>,
    /// For each value cell, the id of its object and the index of its property.
    cells: Vec<(u32, usize)>,
    /// Ids, children first.
    by_rank: Vec<u32>,
    classes: Interned,
    /// For each class, its names and the record that it was first met with.
    class_entries: Vec<(ClassEntry, ClassPlace)>,
    names: Interned,
    foreign: Vec<(String, Arc<Value>)>,
    /// How many other type systems were met before MCOS.
    mcos_position: Option<usize>,
    /// For the objects in opaque values that are inside objects, if the version sets those apart.
    inner: Option<Box<ObjectEncoder>>,
}

/// How much an [`ObjectEncoder`] held.
pub(crate) struct Checkpoint {
    objects: usize,
    cells: usize,
    classes: usize,
    names: usize,
    foreign: usize,
    mcos_position: Option<usize>,
    inner: Option<Box<Checkpoint>>,
}

/// What goes into a subsystem. Objects in these values are written as their bare payload.
pub(crate) struct SubsystemParts<'a> {
    /// The cell column of `MCOS`; `None` is a matrix of length 0. Empty if there is no such object.
    pub(crate) cells: Vec<Option<Cow<'a, Value>>>,
    /// The fields of other type systems.
    pub(crate) foreign: Vec<(&'a str, &'a Value)>,
    /// The place of `MCOS` among those fields, if it has one.
    pub(crate) mcos_position: Option<usize>,
}

impl ObjectEncoder {
    /// An encoder for Level 5, which has an inner subsystem.
    pub(crate) fn with_inner() -> Self {
        Self {
            inner: Some(Box::new(Self::inside_wrapper())),
            ..Self::default()
        }
    }

    /// An encoder for an inner subsystem. The wrapper of the outer one is its first use of MCOS.
    pub(crate) fn inside_wrapper() -> Self {
        Self {
            mcos_position: Some(0),
            ..Self::default()
        }
    }

    pub(crate) fn inner(&self) -> Option<&Self> {
        self.inner.as_deref()
    }

    pub(crate) fn inner_mut(&mut self) -> Option<&mut Self> {
        self.inner.as_deref_mut()
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            objects: self.objects.len(),
            cells: self.cells.len(),
            classes: self.classes.texts.len(),
            names: self.names.texts.len(),
            foreign: self.foreign.len(),
            mcos_position: self.mcos_position,
            inner: self.inner().map(|inner| Box::new(inner.checkpoint())),
        }
    }

    /// Forgets the objects of a variable that was refused.
    pub(crate) fn roll_back(&mut self, to: Checkpoint) {
        for object in self.objects.drain(to.objects..) {
            self.ids.remove(&object.id());
        }
        self.by_rank.truncate(to.objects);
        self.blocks.truncate(to.objects);
        self.cells.truncate(to.cells);
        self.classes.truncate(to.classes);
        self.class_entries.truncate(to.classes);
        self.names.truncate(to.names);
        self.foreign.truncate(to.foreign);
        self.mcos_position = to.mcos_position;
        if let Some((inner, to)) = self.inner_mut().zip(to.inner) {
            inner.roll_back(*to);
        }
    }

    /// Gives an object the next id, unless it has one.
    pub(crate) fn add_object(&mut self, object: &Object) -> Option<u32> {
        let std::collections::hash_map::Entry::Vacant(slot) = self.ids.entry(object.id()) else {
            return None;
        };
        self.objects.push(object.clone());
        let count = object.record().properties.names.len();
        self.blocks.push(Vec::with_capacity(count));
        Some(*slot.insert(self.objects.len() as u32))
    }

    /// Adds the next property of an object, and its names.
    pub(crate) fn add_property(&mut self, id: u32) {
        let block = &mut self.blocks[id as usize - 1];
        let own = &self.objects[id as usize - 1].record().properties;
        let (name, value) = (&own.names[block.len()], &own.values[block.len()]);
        block.push(property(name, value, &mut self.names));
    }

    /// Gives the next cell to the last property that was added to an object, if it needs one.
    pub(crate) fn add_cell(&mut self, id: u32) {
        let block = &mut self.blocks[id as usize - 1];
        let index = block.len() - 1;
        if block[index].kind == PropertyKind::Cell {
            block[index].value = self.cells.len() as u32;
            self.cells.push((id, index));
        }
    }

    /// Gives an object the next rank, once all that it refers to is added.
    pub(crate) fn rank(&mut self, id: u32) {
        self.by_rank.push(id);
    }

    /// Adds a class and its names, unless it is there. Returns whether it was new.
    pub(crate) fn add_class(&mut self, name: &str, class: Option<PlacedClass<'_>>) -> bool {
        let record = class.map(|class| class.record);
        if self.classes.add(name) as usize <= self.class_entries.len() {
            return false;
        }
        if let Some(alias) = record.and_then(|record| record.alias.as_ref()) {
            self.names.add(alias);
        }
        let split = name.rsplit_once('.');
        let entry = ClassEntry {
            name: self.names.add(split.map_or(name, |(_, name)| name)),
            namespace: split.map_or(0, |(namespace, _)| self.names.add(namespace)),
            ..Default::default()
        };
        for name in record.iter().flat_map(|record| &record.defaults.names) {
            self.names.add(name);
        }
        let place = class.map(PlacedClass::to_place).unwrap_or_default();
        self.class_entries.push((entry, place));
        true
    }

    pub(crate) fn add_name(&mut self, name: &str) {
        self.names.add(name);
    }

    /// Notes that a value of MCOS is met.
    pub(crate) fn add_type_system(&mut self) {
        self.mcos_position.get_or_insert(self.foreign.len());
    }

    pub(crate) fn add_foreign(&mut self, opaque: &Opaque) -> Result<()> {
        let (system, shared) = (
            opaque.type_system(),
            opaque.shared.clone().unwrap_or_default(),
        );
        match self.foreign.iter().find(|(other, _)| other == system) {
            None => self.foreign.push((system.to_owned(), shared)),
            Some((_, known)) if Arc::ptr_eq(known, &shared) || *known == shared => {}
            Some(_) => {
                return Err(Error::unsupported(format!(
                    "{system} objects from different files cannot be merged; save them apart"
                )));
            }
        }
        Ok(())
    }

    /// What is stored for a `Value::Object` (a `uint32` column) or a `Value::Enumeration` (a struct).
    pub(crate) fn payload(&self, value: &Value) -> Result<Value> {
        let class_id = self.classes.number(value.class_name());
        match value {
            Value::Object(array) => {
                let size = Size(array.dims());
                let too_wide =
                    |_| Error::unsupported(format!("no file holds a {size} object array"));
                let sizes = array.dims().iter().map(|size| u32::try_from(*size));
                let id =
                    |handle: &Option<Object>| handle.as_ref().map_or(0, |object| self.id(object));
                reference_column(&Reference {
                    dimensions: sizes.collect::<Result<_, _>>().map_err(too_wide)?,
                    object_ids: array.objects().iter().map(id).collect(),
                    class_id,
                })
            }
            Value::Enumeration(array) => {
                let members = &array.members;
                let names = members.names.iter().map(|name| self.names.number(name));
                let builtin_class = members.builtin_class.as_ref();
                let stored = StoredEnumeration {
                    class_id,
                    names: names.collect(),
                    values: &array.values[0],
                    dims: members.dims.clone(),
                    indices: members.indices.clone(),
                    builtin_class_id: builtin_class
                        .map_or(0, |(name, _)| self.classes.number(name)),
                };
                Ok(stored.into_value())
            }
            other => Err(other.unexpected("objects")),
        }
    }

    fn id(&self, object: &Object) -> u32 {
        let id = self.ids.get(&object.completed().id());
        *id.expect("objects are added before they are written")
    }

    /// `None` if the file needs no subsystem. `endian` is that of the metadata.
    pub(crate) fn subsystem(&self, endian: Endian) -> Result<Option<SubsystemParts<'_>>> {
        let is_needed = !self.classes.texts.is_empty() || !self.foreign.is_empty();
        is_needed.then(|| self.parts(endian)).transpose()
    }

    pub(crate) fn parts(&self, endian: Endian) -> Result<SubsystemParts<'_>> {
        let cells = match self.classes.texts.is_empty() {
            true => Vec::new(),
            false => self.cells(endian)?,
        };
        let foreign = self.foreign.iter();
        Ok(SubsystemParts {
            cells,
            foreign: Vec::from_iter(foreign.map(|(system, value)| (system.as_str(), &**value))),
            mcos_position: self.mcos_position,
        })
    }
}

/// The entry of a property. If the value needs a cell, that is still to be chosen.
fn property(name: &str, value: &Value, names: &mut Interned) -> Property {
    let name = names.add(name);
    let (kind, value) = match value {
        Value::Symbol(text) => (PropertyKind::Name, names.add(text)),
        Value::Literal(number) => (PropertyKind::Literal, *number),
        _ => (PropertyKind::Cell, 0),
    };
    Property { name, kind, value }
}
