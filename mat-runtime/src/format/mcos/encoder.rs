//! Numbering the objects of a file that is written, wherever they came from, and listing them.
//!
//! Each thing takes the next number when it is added, so the caller decides the order.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::ptr;
use std::sync::Arc;

use super::metadata::Regions;
use super::payload::{StoredEnumeration, column, reference_column};
use crate::base::{Error, Result};
use crate::generated::mcos::{
    ALIASES_FROM_END, ClassEntry, DEFAULTS_FROM_END, Dialect, DynamicBlock, FIRST_VALUE_CELL,
    METADATA_CELL, ObjectEntry, Property, PropertyBlock, PropertyKind, RESERVED_FROM_END,
    Reference, trailing_cell_count,
};
use crate::generated::wire::{Endian, List};
use crate::value::{
    CellArray, ClassPlace, ClassRecord, Dims, Object, ObjectId, Opaque, PlacedClass, Size,
    StructArray, Value,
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

    /// The latest of the files that the classes came from.
    fn dialect(&self) -> Dialect {
        let records = self.first_records().flatten();
        let records = records.chain(self.objects.iter().map(Object::class));
        let latest = records.filter_map(|class| class.dialect).max();
        latest.unwrap_or(Dialect::Version4)
    }

    fn first_records(&self) -> impl Iterator<Item = Option<&ClassRecord>> {
        let classes = self.classes.texts.iter().zip(&self.class_entries);
        classes.map(|(name, (_, place))| Some(place.find(name, None)?.record))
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
        for (class, first) in common[1..].iter_mut().zip(self.first_records()) {
            *class = class.or(first);
        }
        disagreeing.into_iter().for_each(|id| common[id] = None);
        common
    }

    fn cells(&self, endian: Endian) -> Result<Vec<Option<Cow<'_, Value>>>> {
        let (common, dialect) = (self.common_classes(), self.dialect());
        let mut names = self.names.clone();
        let mut cells = vec![None; FIRST_VALUE_CELL];
        cells.extend(self.cells.iter().map(|(id, index)| {
            let own = &self.objects[*id as usize - 1].record().properties;
            Some(Cow::Borrowed(&own.values[*index]))
        }));
        let mut regions = self.object_regions(&common, &mut names, &mut cells);
        self.rank_objects(&mut regions, dialect);
        regions.classes.push(ClassEntry::default());
        (regions.classes).extend(self.class_entries.iter().map(|(entry, _)| entry));
        let aliases = Vec::from_iter(common.iter().map(|class| {
            let alias = class.and_then(|class| class.alias.as_deref());
            alias.map_or(0, |alias| names.add(alias) as i32)
        }));
        regions.names = Vec::from_iter(names.texts.iter().map(|name| name.as_bytes().to_vec()));

        let metadata = regions.into_bytes(dialect, endian)?;
        cells[METADATA_CELL] = Some(Cow::Owned(column(metadata)));
        let per_class = |values| CellArray::from_parts(Dims::column(common.len()), values).into();
        let reserved = vec![defaults_struct(None); common.len()];
        let defaults = common.iter().map(|class| defaults_struct(*class)).collect();
        let mut trailing = [
            (RESERVED_FROM_END, per_class(reserved)),
            (ALIASES_FROM_END, column(aliases)),
            (DEFAULTS_FROM_END, per_class(defaults)),
        ];
        trailing.sort_by_key(|(from_end, _)| Reverse(*from_end));
        let absent = trailing.len() - trailing_cell_count(dialect.version());
        let present = trailing.into_iter().skip(absent);
        cells.extend(present.map(|(_, value)| Some(Cow::Owned(value))));
        Ok(cells)
    }

    /// Lists each object and its properties. Defaults that become its own are added to `cells`.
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
        for (object, own) in self.objects.iter().zip(&self.blocks) {
            let (record, class_id) = (object.record(), self.classes.number(object.class_name()));
            let mut properties = own.clone();
            if common[class_id as usize].is_none() {
                for (name, value) in object.properties().skip(own.len()) {
                    let mut default = property(name, value, names);
                    if default.kind == PropertyKind::Cell {
                        default.value = (cells.len() - FIRST_VALUE_CELL) as u32;
                        cells.push(Some(Cow::Borrowed(value)));
                    }
                    properties.push(default);
                }
            }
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
            blocks.push(PropertyBlock { properties });
            regions.objects.push(entry);
        }
        regions
    }

    /// Gives the objects their ranks, and lists the dynamic properties by those.
    fn rank_objects(&self, regions: &mut Regions, dialect: Dialect) {
        for id in &self.by_rank {
            let object = &self.objects[*id as usize - 1];
            let record = object.record();
            if dialect >= Dialect::Version4EarlyRanks
                && record.saved_form
                && record.dynamic.is_empty()
            {
                continue;
            }
            if regions.dynamic.is_empty() {
                let object_ids = List::default();
                regions.dynamic.push(DynamicBlock { object_ids });
            }
            regions.objects[*id as usize].rank = regions.dynamic.len() as u32;
            let descriptions = object.dynamic_descriptions();
            regions.dynamic.push(DynamicBlock {
                object_ids: descriptions.map(|object| self.id(object)).collect(),
            });
        }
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

/// A class's default values, or the 1×0 struct that stands for none.
fn defaults_struct(class: Option<&ClassRecord>) -> Value {
    let Some(class) = class.filter(|class| !class.defaults.names.is_empty()) else {
        return StructArray::from_parts(Dims::row(0), Arc::default(), Vec::new()).into();
    };
    let fields = class.defaults.iter();
    StructArray::from_iter(fields.map(|(name, value)| (name, value.clone()))).into()
}
