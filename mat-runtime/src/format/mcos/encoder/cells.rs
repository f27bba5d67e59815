//! From numbered objects to the cells of a subsystem.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::HashSet;
use std::ptr;
use std::sync::Arc;

use super::{Interned, ObjectEncoder, property};
use crate::base::Result;
use crate::format::mcos::metadata::Regions;
use crate::format::mcos::payload::column;
use crate::generated::mcos::{
    ALIASES_FROM_END, ClassEntry, DEFAULTS_FROM_END, Dialect, DynamicBlock, FIRST_VALUE_CELL,
    METADATA_CELL, ObjectEntry, PropertyBlock, PropertyKind, RESERVED_FROM_END,
    trailing_cell_count,
};
use crate::generated::wire::{Endian, List};
use crate::value::{CellArray, ClassRecord, Dims, Object, StructArray, Value};

impl ObjectEncoder {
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

    pub(super) fn cells(&self, endian: Endian) -> Result<Vec<Option<Cow<'_, Value>>>> {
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

/// A class's default values, or the 1×0 struct that stands for none.
fn defaults_struct(class: Option<&ClassRecord>) -> Value {
    let Some(class) = class.filter(|class| !class.defaults.names.is_empty()) else {
        return StructArray::from_parts(Dims::row(0), Arc::default(), Vec::new()).into();
    };
    let fields = class.defaults.iter();
    StructArray::from_iter(fields.map(|(name, value)| (name, value.clone()))).into()
}
