//! The payloads that hold objects: references, the metadata and packed strings.

use std::collections::HashSet;

use super::preview;
use super::trace::{PREVIEW_BYTES, Payload, WHOLE};
use super::walk::Walk;
use crate::base::wire_glue::BYTE_ORDERS;
use crate::base::{ElementType, Result, names};
use crate::format::Encoding;
use crate::generated::classes::StringArray;
use crate::generated::mcos::{
    ClassEntry, DynamicBlock, FIRST_VALUE_CELL, Footer, MARKER, Metadata, Names, ObjectEntry,
    PropertyBlock, PropertyKind, Reference, TableOfContents,
};
use crate::generated::packed_string::PackedStrings;
use crate::generated::wire::{Endian, Slice, Source};

/// Explains a payload that is in memory, with its offsets in place.
fn inside<T: Default>(
    walk: &mut Walk<'_>,
    payload: &Payload,
    explain: impl FnOnce(&mut Walk<'_>, &mut Slice<'_>) -> Result<T>,
) -> Result<T> {
    let Some(bytes) = payload.whole() else {
        walk.heading("This is too long to label", "")?;
        return Ok(T::default());
    };
    walk.base += payload.offset;
    let mut source = Slice::new(bytes);
    let explained = explain(walk, &mut source)?;
    let spare = source.remaining();
    walk.stretch(&mut source, spare, "unused", "")?;
    walk.base -= payload.offset;
    Ok(explained)
}

/// As [`inside`], as a part of its own.
fn part<T: Default>(
    walk: &mut Walk<'_>,
    title: &str,
    payload: &Payload,
    explain: impl FnOnce(&mut Walk<'_>, &mut Slice<'_>) -> Result<T>,
) -> Result<T> {
    walk.begin(payload.offset, title, "")?;
    let explained = inside(walk, payload, explain)?;
    walk.leave(payload.offset + payload.length);
    Ok(explained)
}

/// Whether a `uint32` column has the whole shape of a reference.
pub(super) fn is_reference(payload: &Payload, endian: Endian) -> bool {
    payload.whole().map(Slice::new).is_some_and(|mut source| {
        Reference::read(&mut source, endian).is_ok() && source.remaining() == 0
    })
}

pub(super) fn reference(walk: &mut Walk<'_>, payload: &Payload, endian: Endian) -> Result<()> {
    part(walk, "Reference to objects", payload, |walk, source| {
        let (_, mut rows) = walk.read(source, 0, |source| Reference::read(source, endian))?;
        rows.remark("marker", format_args!("({:#X})", MARKER));
        walk.tell(rows)
    })
}

pub(super) fn strings(walk: &mut Walk<'_>, payload: &Payload) -> Result<()> {
    part(walk, "Packed strings", payload, |walk, source| {
        let (strings, mut rows) = walk.read(source, PREVIEW_BYTES, |source| {
            PackedStrings::read(source, Endian::Little)
        })?;
        let units = Encoding::new(ElementType::U16, Endian::Little);
        rows.describe(&strings.text, || preview::characters(&strings.text, units));
        walk.tell(rows)
    })
}

/// Explains the metadata, and tells which of the subsystem's cells hold packed strings.
pub(super) fn metadata(walk: &mut Walk<'_>, payload: &Payload) -> Result<HashSet<u64>> {
    let is_valid =
        |endian: &Endian| TableOfContents::read(&mut Slice::new(&payload.start), *endian).is_ok();
    let endian = BYTE_ORDERS.into_iter().find(is_valid);
    let endian = endian.unwrap_or(Endian::Little);
    part(walk, "Object metadata", payload, |walk, source| {
        let (metadata, mut rows) =
            walk.read(source, WHOLE, |source| Metadata::read(source, endian))?;
        let mut tables = Tables {
            endian,
            names: Vec::new(),
            classes: Vec::new(),
            saved_cells: Vec::new(),
            string_cells: HashSet::new(),
        };
        walk.tell(rows.through(&metadata.names))?;
        inside(walk, &metadata.names, |walk, source| {
            tables.names(walk, source, metadata.contents.name_count)
        })?;
        type Entry = fn(&mut Tables, &mut Walk<'_>, &mut Slice<'_>) -> Result<()>;
        let dynamic = &metadata.dynamic_properties;
        let regions: [(&str, &Payload, Entry); 5] = [
            ("Class", &metadata.classes, Tables::class),
            ("Saved form", &metadata.saved_forms, Tables::saved_form),
            ("Object", &metadata.objects, Tables::object),
            ("Property block", &metadata.properties, Tables::properties),
            ("Dynamic properties of rank", dynamic, Tables::dynamic),
        ];
        for (number, (title, region, entry)) in (1..).zip(regions) {
            if region.length == 0 {
                continue;
            }
            walk.begin(
                region.offset,
                "Object metadata",
                &format!("region {number}"),
            )?;
            walk.tell(rows.through(region))?;
            inside(walk, region, |walk, source| {
                let mut number = 0;
                while source.remaining() > 0 {
                    let detail = if number == 0 { "not used" } else { "" };
                    walk.begin(source.position(), &format!("{title} {number}"), detail)?;
                    entry(&mut tables, walk, source)?;
                    walk.leave(source.position());
                    number += 1;
                }
                Ok(())
            })?;
            walk.leave(region.offset + region.length);
        }
        if !rows.0.is_empty() {
            walk.heading("Object metadata", "the end")?;
        }
        walk.tell(rows)?;
        if Footer::read(&mut Slice::new(source.rest()), endian).is_ok() {
            walk.begin(source.position(), "Object metadata", "the footer")?;
            walk.show(source, |source| Footer::read(source, endian))?;
            walk.leave(source.position());
        }
        Ok(tables.string_cells)
    })
}

/// What the regions so far have said.
struct Tables {
    endian: Endian,
    names: Vec<String>,
    classes: Vec<String>,
    /// For each saved form, the cell of its value.
    saved_cells: Vec<Option<u64>>,
    string_cells: HashSet<u64>,
}

impl Tables {
    fn name(&self, number: u32) -> Option<&String> {
        self.names.get((number as usize).checked_sub(1)?)
    }

    fn named(&self, number: u32) -> String {
        self.name(number)
            .map_or_else(String::new, |name| format!("→ {}", preview::quoted(name)))
    }

    fn names(&mut self, walk: &mut Walk<'_>, source: &mut Slice<'_>, count: u32) -> Result<()> {
        let (names, mut rows) = walk.read(source, 0, |s| Names::read(s, self.endian, count))?;
        for (number, row) in (1..=count).zip(&mut rows.0) {
            row.field = format!("name {number}");
        }
        self.names = names.names.iter().map(|name| names::decode(name)).collect();
        walk.tell(rows)
    }

    fn class(&mut self, walk: &mut Walk<'_>, source: &mut Slice<'_>) -> Result<()> {
        let (entry, mut rows) = walk.read(source, 0, |s| ClassEntry::read(s, self.endian))?;
        rows.remark("namespace", self.named(entry.namespace));
        rows.remark("name", self.named(entry.name));
        let parts = [entry.namespace, entry.name].map(|number| self.name(number));
        let start = |name: &String| String::from_iter(name.chars().take(256));
        let parts = Vec::from_iter(parts.into_iter().flatten().map(start));
        self.classes.push(parts.join("."));
        walk.tell(rows)
    }

    fn saved_form(&mut self, walk: &mut Walk<'_>, source: &mut Slice<'_>) -> Result<()> {
        let block = self.block(walk, source)?;
        let first = (block.properties.first()).filter(|first| first.kind == PropertyKind::Cell);
        self.saved_cells.push(first.map(|first| cell(first.value)));
        Ok(())
    }

    fn object(&mut self, walk: &mut Walk<'_>, source: &mut Slice<'_>) -> Result<()> {
        let (entry, mut rows) = walk.read(source, 0, |s| ObjectEntry::read(s, self.endian))?;
        let class = self.classes.get(entry.class_id as usize);
        if let Some(class) = class.filter(|class| !class.is_empty()) {
            rows.remark("class_id", format_args!("→ {class}"));
            let saved = self.saved_cells.get(entry.saved_form_block as usize);
            let strings = saved.filter(|_| class == StringArray::CLASS);
            self.string_cells.extend(strings.copied().flatten());
        }
        walk.tell(rows)
    }

    fn properties(&mut self, walk: &mut Walk<'_>, source: &mut Slice<'_>) -> Result<()> {
        self.block(walk, source).map(drop)
    }

    fn dynamic(&mut self, walk: &mut Walk<'_>, source: &mut Slice<'_>) -> Result<()> {
        (walk.show(source, |s| DynamicBlock::read(s, self.endian))).map(drop)
    }

    fn block(&self, walk: &mut Walk<'_>, source: &mut Slice<'_>) -> Result<PropertyBlock> {
        let (block, mut rows) = walk.read(source, 0, |s| PropertyBlock::read(s, self.endian))?;
        let remarks = block.properties.iter().flat_map(|property| {
            let value = match property.kind {
                PropertyKind::Name => self.named(property.value),
                PropertyKind::Cell => format!("→ cell {{{}}}", cell(property.value) + 1),
                PropertyKind::Literal => String::new(),
            };
            [self.named(property.name), value]
        });
        let has_remark = |field: &str| matches!(field.rsplit('.').next(), Some("name" | "value"));
        let remarked = rows.0.iter_mut().filter(|row| has_remark(&row.field));
        (remarked.zip(remarks)).for_each(|(row, remark)| row.remark(&remark));
        walk.tell(rows).map(|()| block)
    }
}

/// The index of the cell that holds a value.
fn cell(value: u32) -> u64 {
    u64::from(value) + FIRST_VALUE_CELL as u64
}
