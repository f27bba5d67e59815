//! Numbering the objects of a file that is written, wherever they came from, and listing them.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::ptr;
use std::sync::Arc;

use super::metadata::Regions;
use super::payload::{StoredEnumeration, column, reference_column};
use crate::base::{Error, Result};
use crate::generated::mcos::{
    ALIASES_FROM_END, ClassEntry, DEFAULTS_FROM_END, DynamicBlock, FIRST_VALUE_CELL,
    LATEST_VERSION, METADATA_CELL, ObjectEntry, Property, PropertyBlock, PropertyKind,
    RESERVED_FROM_END, Reference, trailing_cell_count,
};
use crate::generated::wire::{Endian, List};
use crate::value::{
    CellArray, ClassRecord, Dims, Object, ObjectId, Opaque, Size, StructArray, Value,
};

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
    /// Ids, children first.
    by_rank: Vec<u32>,
    classes: Interned,
    names: Interned,
    foreign: Vec<(String, Arc<Value>)>,
    /// For the objects in opaque values that are inside objects, if the version sets those apart.
    inner: Option<Box<ObjectEncoder>>,
}

/// How much an [`ObjectEncoder`] held.
pub(crate) struct Checkpoint {
    objects: usize,
    classes: usize,
    names: usize,
    foreign: usize,
    inner: Option<Box<Checkpoint>>,
}

/// What goes into a subsystem. Objects in these values are written as their bare payload.
pub(crate) struct SubsystemParts<'a> {
    /// The cell column of `MCOS`; `None` is a matrix of length 0. Empty if there is no such object.
    pub(crate) cells: Vec<Option<Cow<'a, Value>>>,
    /// The fields of other type systems.
    pub(crate) foreign: Vec<(&'a str, &'a Value)>,
}

impl ObjectEncoder {
    /// An encoder for Level 5, which has an inner subsystem.
    pub(crate) fn with_inner() -> Self {
        Self {
            inner: Some(Box::default()),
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
            classes: self.classes.texts.len(),
            names: self.names.texts.len(),
            foreign: self.foreign.len(),
            inner: self.inner().map(|inner| Box::new(inner.checkpoint())),
        }
    }

    /// Forgets the objects of a variable that was refused.
    pub(crate) fn roll_back(&mut self, to: Checkpoint) {
        for object in self.objects.drain(to.objects..) {
            self.ids.remove(&object.id());
        }
        self.by_rank.truncate(to.objects);
        self.classes.truncate(to.classes);
        self.names.truncate(to.names);
        self.foreign.truncate(to.foreign);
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
        self.classes.add(object.class_name());
        Some(*slot.insert(self.objects.len() as u32))
    }

    /// Gives an object the next rank, once all that it refers to is added.
    pub(crate) fn rank(&mut self, id: u32) {
        self.by_rank.push(id);
    }

    /// Adds the classes and names that the payload of `value` needs.
    pub(crate) fn add_array(&mut self, value: &Value) {
        if !value.class_name().is_empty() {
            self.classes.add(value.class_name());
        }
        if let Value::Enumeration(array) = value {
            if let Some(name) = &array.members.builtin_class_name {
                self.classes.add(name);
            }
            for name in &array.members.names {
                self.names.add(name);
            }
        }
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
                let builtin_class = members.builtin_class_name.as_ref();
                let stored = StoredEnumeration {
                    class_id,
                    names: names.collect(),
                    values: &array.values[0],
                    dims: members.dims.clone(),
                    indices: members.indices.clone(),
                    builtin_class_id: builtin_class.map_or(0, |name| self.classes.number(name)),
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
        let cells = match self.classes.texts.is_empty() {
            true => Vec::new(),
            false => self.cells(endian)?,
        };
        let foreign = self.foreign.iter();
        let foreign = Vec::from_iter(foreign.map(|(system, value)| (system.as_str(), &**value)));
        Ok((!cells.is_empty() || !foreign.is_empty()).then_some(SubsystemParts { cells, foreign }))
    }

    /// For each class id, the record whose defaults all its objects have. Where objects from
    /// different files disagree there is none, and each is given its defaults as its own.
    fn common_classes(&self) -> Vec<Option<&ClassRecord>> {
        let mut common: Vec<Option<&ClassRecord>> = vec![None; self.classes.texts.len() + 1];
        let mut disagreeing = HashSet::new();
        // Defaults do not apply to saved forms, so those agree with any.
        let (saved, plain): (Vec<&Object>, _) =
            (self.objects.iter()).partition(|object| object.saved_form().is_some());
        for object in plain {
            let id = self.classes.number(object.class_name()) as usize;
            let (class, first) = (object.class(), *common[id].get_or_insert(object.class()));
            if !ptr::eq(first, class)
                && !disagreeing.contains(&id)
                && !first.defaults.iter().eq(class.defaults.iter())
            {
                disagreeing.insert(id);
            }
        }
        let mut saved = Vec::from_iter(saved.into_iter().map(Object::class));
        saved.sort_by_key(|class| class.defaults.names.is_empty());
        for class in saved {
            common[self.classes.number(&class.name) as usize].get_or_insert(class);
        }
        disagreeing.into_iter().for_each(|id| common[id] = None);
        common
    }

    fn cells(&self, endian: Endian) -> Result<Vec<Option<Cow<'_, Value>>>> {
        let common = self.common_classes();
        let mut names = self.names.clone();
        let mut cells = vec![None; FIRST_VALUE_CELL];
        let mut regions = self.object_regions(&common, &mut names, &mut cells);
        regions.classes.push(ClassEntry::default());
        for class in &self.classes.texts {
            let split = class.rsplit_once('.');
            regions.classes.push(ClassEntry {
                name: names.add(split.map_or(class, |(_, name)| name)),
                namespace: split.map_or(0, |(namespace, _)| names.add(namespace)),
                ..Default::default()
            });
        }
        let aliases = Vec::from_iter(common.iter().map(|class| {
            let alias = class.and_then(|class| class.alias.as_deref());
            alias.map_or(0, |alias| names.add(alias) as i32)
        }));
        regions.names = Vec::from_iter(names.texts.iter().map(|name| name.as_bytes().to_vec()));

        let metadata = regions.into_bytes(endian)?;
        cells[METADATA_CELL] = Some(Cow::Owned(column(metadata)));
        let per_class = |values| CellArray::from_parts(Dims::column(common.len()), values).into();
        let reserved = vec![defaults_struct(None); common.len()];
        let defaults = common.iter().map(|class| defaults_struct(*class)).collect();
        let end = cells.len() + trailing_cell_count(LATEST_VERSION);
        cells.resize(end, None);
        for (from_end, value) in [
            (RESERVED_FROM_END, per_class(reserved)),
            (ALIASES_FROM_END, column(aliases)),
            (DEFAULTS_FROM_END, per_class(defaults)),
        ] {
            cells[end - from_end] = Some(Cow::Owned(value));
        }
        Ok(cells)
    }

    /// Lists each object and its properties, whose values are added to `cells`.
    fn object_regions<'a>(
        &'a self,
        common: &[Option<&ClassRecord>],
        names: &mut Interned,
        cells: &mut Vec<Option<Cow<'a, Value>>>,
    ) -> Regions {
        let unused_block = || PropertyBlock {
            properties: Vec::new(),
        };
        let mut regions = Regions {
            objects: vec![ObjectEntry::default()],
            properties: vec![unused_block()],
            ..Default::default()
        };
        for object in &self.objects {
            let (record, class_id) = (object.record(), self.classes.number(object.class_name()));
            let count = match common[class_id as usize] {
                Some(_) => record.properties.names.len(),
                // It keeps its defaults as its own.
                None => usize::MAX,
            };
            let properties = object.properties().take(count).map(|(name, value)| {
                let name = names.add(name);
                let (kind, value) = match value {
                    Value::Symbol(text) => (PropertyKind::Name, names.add(text)),
                    Value::Literal(number) => (PropertyKind::Literal, *number),
                    other => {
                        let index = cells.len() - FIRST_VALUE_CELL;
                        cells.push(Some(Cow::Borrowed(other)));
                        (PropertyKind::Cell, index as u32)
                    }
                };
                Property { name, kind, value }
            });
            let block = PropertyBlock {
                properties: properties.collect(),
            };
            let mut entry = ObjectEntry {
                class_id,
                ..Default::default()
            };
            let (blocks, number) = match record.saved_form {
                true => (&mut regions.saved_forms, &mut entry.saved_form_block),
                false => (&mut regions.properties, &mut entry.property_block),
            };
            if blocks.is_empty() {
                blocks.push(unused_block());
            }
            *number = blocks.len() as u32;
            blocks.push(block);
            regions.objects.push(entry);
        }
        regions.dynamic.push(DynamicBlock {
            object_ids: List::default(),
        });
        for id in &self.by_rank {
            regions.objects[*id as usize].rank = regions.dynamic.len() as u32;
            let descriptions = self.objects[*id as usize - 1].dynamic_descriptions();
            regions.dynamic.push(DynamicBlock {
                object_ids: descriptions.map(|object| self.id(object)).collect(),
            });
        }
        regions
    }
}

/// A class's default values, or the 1×0 struct that stands for none.
fn defaults_struct(class: Option<&ClassRecord>) -> Value {
    let Some(class) = class.filter(|class| !class.defaults.names.is_empty()) else {
        return StructArray::from_parts(Dims::row(0), Arc::default(), Vec::new()).into();
    };
    let fields = class.defaults.iter();
    StructArray::from_iter(fields.map(|(name, value)| (name, value.clone()))).into()
}
