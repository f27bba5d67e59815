//! From the cells of a subsystem to a table of objects.

use std::mem;
use std::sync::Arc;

use super::link::{Linker, Marking, dangling};
use super::metadata::Regions;
use crate::base::{Error, ErrorKind, Limits, Result, Warning, memory, names};
use crate::format::{Backend, Context, as_damage};
use crate::generated::mcos::{
    ALIASES_FROM_END, DEFAULTS_FROM_END, Dialect, FIRST_VALUE_CELL, METADATA_CELL, ObjectEntry,
    Property, PropertyBlock, PropertyKind, TYPE_SYSTEM, trailing_cell_count,
};
use crate::value::{ClassRecord, Contents, ObjectArray, ObjectRecord, Properties, Value};

/// The objects of one file.
#[derive(Default)]
pub(crate) struct Subsystem {
    linker: Linker,
    warnings: Vec<Warning>,
}

impl Subsystem {
    pub(crate) fn read(backend: &dyn Backend, mut cx: Context<'_>) -> Result<Self> {
        let mut subsystem = Self::default();
        let read = backend.subsystem(&mut cx).and_then(|found| {
            let Some((levels, offset)) = found else {
                return Ok(());
            };
            for systems in levels.into_iter().rev() {
                let inner = mem::take(&mut subsystem.linker);
                subsystem.linker.inner = Some(Box::new(inner));
                (subsystem.fill(systems, offset, &mut cx)).map_err(|error| error.at(offset))?;
            }
            cx.settle().map_err(|error| error.at(offset))
        });
        read.map_err(|error| match as_damage(error) {
            error if error.kind() == ErrorKind::Damaged => {
                error.about("the subsystem, which holds the file's objects, is damaged")
            }
            error => error.about("the subsystem, which holds the file's objects, cannot be read"),
        })?;
        subsystem.warnings = cx.warnings;
        Ok(subsystem)
    }

    /// Puts objects in the place of the opaque values that refer to them.
    pub(crate) fn resolve(&self, value: &mut Value) -> Result<()> {
        self.linker.link(value, &mut Marking::Variable)
    }

    pub(crate) fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn fill(&mut self, systems: Value, offset: u64, cx: &mut Context<'_>) -> Result<()> {
        let Value::Struct(systems) = systems else {
            return Err(systems.unexpected("a struct of type systems"));
        };
        let layout = Arc::clone(&systems.layout);
        let mut cells = Vec::new();
        for (name, value) in layout.fields.iter().zip(systems.into_values()) {
            match value {
                Value::Opaque(wrapper) if name == TYPE_SYSTEM => {
                    match wrapper.payload.into_vec().pop() {
                        Some(Value::Cell(column)) => cells = column.into_cells(),
                        _ => return Err(Error::damaged("its wrapper does not hold a cell array")),
                    }
                }
                other => drop(self.linker.foreign.insert(name.clone(), Arc::new(other))),
            }
        }
        let Some(metadata) = cells.get(METADATA_CELL) else {
            return Ok(());
        };
        let regions = Regions::read(metadata.as_slice()?, cx)?;
        self.name_classes(&regions, cx)?;

        let mut doubts = Vec::new();
        for cell in &mut cells {
            self.linker
                .link(cell, &mut Marking::Subsystem(&mut doubts))?;
        }
        for doubt in doubts {
            cx.warn(offset, format!("a value inside an object looks like a reference, but {}; it was kept as numbers", doubt.message()));
        }

        let trailing = trailing_cell_count(regions.version);
        if cells.len() < FIRST_VALUE_CELL + trailing {
            return Err(Error::damaged("it has too few cells"));
        }
        let mut classes = self.classes(cells.split_off(cells.len() - trailing))?;
        let dialect = match regions.dialect {
            Some(Dialect::Version4) if ranks_early(&regions, &classes) => {
                Some(Dialect::Version4EarlyRanks)
            }
            other => other,
        };
        classes.iter_mut().for_each(|class| class.dialect = dialect);
        cells.drain(..FIRST_VALUE_CELL);
        let objects = Builder::new(&self.linker, &regions, cells, cx)?.objects(cx)?;
        // Defaults are stored once, but whoever goes through the objects meets them in each.
        let inherited = |object: &ObjectRecord| classes[object.class].defaults.names.len() as u64;
        let inherited: u64 = objects.iter().map(inherited).sum();
        cx.charge_unstored(inherited, "the default values that objects share")?;
        self.linker.table.fill(Contents { classes, objects });
        Ok(())
    }

    fn name_classes(&mut self, regions: &Regions, cx: &mut Context<'_>) -> Result<()> {
        let linker = &mut self.linker;
        linker.object_count = regions.objects.len().saturating_sub(1);
        let limit = cx.limits().objects;
        if linker.object_count as u64 > limit {
            return Err(Limits::exceeded("max_objects", "objects", limit));
        }
        linker.names = Vec::from_iter(regions.names.iter().map(|name| names::decode(name).into()));
        linker.class_names.push("".into());
        for class in regions.classes.iter().skip(1) {
            let name = match class.namespace {
                0 => linker.name(class.name)?,
                namespace => {
                    format!("{}.{}", linker.name(namespace)?, linker.name(class.name)?).into()
                }
            };
            cx.charge_unstored(name.len() as u64, "the names of classes")?;
            linker.class_names.push(name);
        }
        Ok(())
    }

    /// A record for each class id, from the cells that follow the values.
    fn classes(&self, mut trailing: Vec<Value>) -> Result<Vec<ClassRecord>> {
        let mut from_end = |place: usize| {
            let index = trailing.len().checked_sub(place)?;
            Some(mem::take(&mut trailing[index]))
        };
        let aliases = from_end(ALIASES_FROM_END)
            .and_then(|aliases| aliases.to_vec::<u32>().ok())
            .unwrap_or_default();
        let mut defaults = match from_end(DEFAULTS_FROM_END) {
            Some(Value::Cell(column)) => column.into_cells().into_iter(),
            Some(other) if !other.is_empty() => {
                return Err(other.unexpected("a cell of default values"));
            }
            _ => Vec::new().into_iter(),
        };
        let mut records = Vec::new();
        for (id, name) in self.linker.class_names.iter().enumerate() {
            let defaults = match defaults.next() {
                Some(Value::Struct(fields)) if fields.len() == 1 => Properties {
                    names: Vec::from_iter(fields.field_names().iter().map(|name| (&**name).into())),
                    values: fields.values,
                },
                Some(other) if !other.is_empty() => {
                    return Err(other.unexpected("a struct of default values"));
                }
                _ => Properties::default(),
            };
            records.push(ClassRecord {
                name: Arc::clone(name),
                alias: aliases
                    .get(id)
                    .and_then(|alias| self.linker.name(*alias).ok()),
                defaults,
                dialect: None,
            });
        }
        Ok(records)
    }
}

/// Whether the numbering shows that objects were ranked before their classes were listed.
fn ranks_early(regions: &Regions, classes: &[ClassRecord]) -> bool {
    let entries = regions.objects.get(1..).unwrap_or_default();
    let mut first_ranks = vec![u32::MAX; classes.len()];
    for entry in entries {
        if entry.rank == 0 && entry.saved_form_block != 0 {
            return true;
        }
        if let Some(first) = first_ranks.get_mut(entry.class_id as usize) {
            *first = entry.rank.min(*first);
        }
    }
    let default_follows_object = |(class, first): (&ClassRecord, u32)| {
        let values = class
            .defaults
            .values
            .iter()
            .flat_map(Value::with_descendants);
        let objects = values.flat_map(|value| match value {
            Value::Object(array) => array.objects(),
            _ => &[],
        });
        let objects = objects.flatten();
        let mut found = objects.filter_map(|object| entries.get(object.index_in_table()));
        found.any(|entry| entry.rank > first)
    };
    let with_description = |owner: &ObjectEntry| {
        let id = regions
            .dynamic
            .get(owner.rank as usize)?
            .object_ids
            .first()?;
        let description = regions.objects.get(*id as usize)?;
        Some((owner.rank, description.class_id < owner.class_id))
    };
    let first_owner = entries.iter().filter_map(with_description).min();
    first_owner.is_some_and(|(_, is_listed_later)| is_listed_later)
        || classes.iter().zip(first_ranks).any(default_follows_object)
}

/// Hands the value cells out to the objects.
struct Builder<'a> {
    linker: &'a Linker,
    regions: &'a Regions,
    cells: Vec<Value>,
    /// How many properties still want each cell. The last takes it, and the others a copy.
    wanted: Vec<u32>,
}

impl<'a> Builder<'a> {
    fn new(
        linker: &'a Linker,
        regions: &'a Regions,
        cells: Vec<Value>,
        cx: &mut Context<'_>,
    ) -> Result<Self> {
        let mut builder = Self {
            linker,
            regions,
            wanted: vec![0; cells.len()],
            cells,
        };
        // Objects that share blocks could ask for far more properties than are stored.
        let blocks = regions.saved_forms.iter().chain(&regions.properties);
        let mut stored: usize = blocks.map(|block| block.properties.len()).sum();
        for entry in regions.objects.iter().skip(1) {
            for block in builder.blocks(entry)? {
                let beyond = block.len().saturating_sub(stored);
                stored = stored.saturating_sub(block.len());
                let shared = beyond as u64 * size_of::<Value>() as u64;
                cx.charge_unstored(shared, "the properties that objects share")?;
                cx.charge_values(block.len() as u64)?;
                for property in block.iter().filter(|each| each.kind == PropertyKind::Cell) {
                    let count = builder.cells.len();
                    let wanted = builder.wanted.get_mut(property.value as usize);
                    let wanted =
                        wanted.ok_or_else(|| dangling("property value", property.value, count))?;
                    *wanted = wanted.saturating_add(1);
                }
            }
        }
        Ok(builder)
    }

    fn blocks(&self, entry: &ObjectEntry) -> Result<[&'a [Property]; 2]> {
        let block = |blocks: &'a [PropertyBlock], index: u32| {
            let missing = || dangling("property block", index, blocks.len().saturating_sub(1));
            match index {
                0 => Ok(&[][..]),
                _ => {
                    Ok::<_, Error>(&blocks.get(index as usize).ok_or_else(missing)?.properties[..])
                }
            }
        };
        Ok([
            block(&self.regions.saved_forms, entry.saved_form_block)?,
            block(&self.regions.properties, entry.property_block)?,
        ])
    }

    fn objects(mut self, cx: &mut Context<'_>) -> Result<Vec<ObjectRecord>> {
        let count = self.linker.object_count;
        cx.charge(0, count as u64 * size_of::<ObjectRecord>() as u64)?;
        let mut objects = memory::with_capacity(count)?;
        for entry in self.regions.objects.iter().skip(1) {
            self.linker.class_name(entry.class_id)?;
            let blocks = self.blocks(entry)?;
            let count = blocks[0].len() + blocks[1].len();
            let (mut names, mut values) =
                (memory::with_capacity(count)?, memory::with_capacity(count)?);
            for property in blocks.into_iter().flatten() {
                names.push(self.linker.name(property.name)?);
                values.push(self.value(property, cx)?);
            }
            objects.push(ObjectRecord {
                class: entry.class_id as usize,
                properties: Properties {
                    names,
                    values: values.into(),
                },
                saved_form: entry.saved_form_block != 0,
                dynamic: self.dynamic(entry, cx)?.into(),
                derived: Default::default(),
            });
        }
        Ok(objects)
    }

    fn value(&mut self, property: &Property, cx: &mut Context<'_>) -> Result<Value> {
        let index = property.value as usize;
        match property.kind {
            PropertyKind::Literal => Ok(Value::Literal(property.value)),
            PropertyKind::Name => {
                let name = self.linker.name(property.value)?;
                cx.charge_unstored(name.len() as u64, "the names that properties hold")?;
                Ok(Value::Symbol(name.to_string()))
            }
            PropertyKind::Cell if self.wanted[index] == 1 => Ok(mem::take(&mut self.cells[index])),
            PropertyKind::Cell => {
                let size = self.cells[index].owned_bytes();
                cx.charge_unstored(size, "the values that properties share")?;
                cx.charge(0, size)?;
                self.wanted[index] -= 1;
                Ok(self.cells[index].clone())
            }
        }
    }

    fn dynamic(&self, entry: &ObjectEntry, cx: &mut Context<'_>) -> Result<Vec<Value>> {
        let block = self
            .regions
            .dynamic
            .get(entry.rank as usize)
            .filter(|_| entry.rank != 0);
        let mut descriptions = Vec::new();
        for id in block.iter().flat_map(|block| block.object_ids.iter()) {
            let Some(object) = self.linker.object(*id)? else {
                continue;
            };
            cx.charge_unstored(2 * size_of::<Value>() as u64, "the dynamic properties")?;
            let class_id = self.regions.objects[*id as usize].class_id;
            let class_name = self.linker.class_name(class_id)?;
            descriptions.push(ObjectArray::scalar(class_name, object).into());
        }
        Ok(descriptions)
    }
}
