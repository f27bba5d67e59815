//! The metadata of a subsystem, as lists.

use crate::base::wire_glue::{BYTE_ORDERS, to_bytes};
use crate::base::{Error, Result, memory, names};
use crate::format::Context;
use crate::generated::mcos::{
    CLOSING_REGION, ClassEntry, ClassRegion, Dialect, DynamicBlock, DynamicRegion, Footer,
    LATEST_VERSION, Metadata, Names, ObjectEntry, ObjectRegion, PropertyBlock, PropertyRegion,
    TableOfContents,
};
use crate::generated::wire::{self, Endian, Slice};

/// Each list but `names` starts with its unused entry, unless it is empty.
#[derive(Default)]
pub(super) struct Regions {
    pub(super) version: u32,
    /// The earliest that has such a layout.
    pub(super) dialect: Option<Dialect>,
    pub(super) names: Vec<Vec<u8>>,
    pub(super) classes: Vec<ClassEntry>,
    pub(super) saved_forms: Vec<PropertyBlock>,
    pub(super) objects: Vec<ObjectEntry>,
    pub(super) properties: Vec<PropertyBlock>,
    pub(super) dynamic: Vec<DynamicBlock>,
}

/// The most memory that a byte of a region turns into: an empty block becomes a list.
const REGION_GROWTH: u64 = 4;

/// A region's list. An item that is cut short ends it too, which only spare zeros may do.
fn whole<'a, T>(
    name: &str,
    region: &'a [u8],
    endian: Endian,
    read: impl FnOnce(&mut Slice<'a>, Endian) -> Result<T, wire::Error>,
) -> Result<T> {
    let mut source = Slice::new(region);
    let list = read(&mut source, endian).map_err(without_offset)?;
    if source.rest().iter().any(|byte| *byte != 0) {
        return Err(Error::damaged(format!(
            "the last entry in its list of {name} is cut short"
        )));
    }
    Ok(list)
}

/// An offset within the metadata would be mistaken for one in the file.
fn without_offset(error: wire::Error) -> Error {
    Error::damaged(Error::from(error).message())
}

impl Regions {
    pub(super) fn read(bytes: &[u8], cx: &mut Context<'_>) -> Result<Self> {
        let has_contents =
            |endian: &Endian| TableOfContents::read(&mut Slice::new(bytes), *endian).is_ok();
        let endian = BYTE_ORDERS.into_iter().find(has_contents);
        let endian = endian.unwrap_or(Endian::Little);
        let mut source = Slice::new(bytes);
        let metadata = Metadata::read(&mut source, endian).map_err(without_offset)?;
        let dialect = match metadata.contents.version {
            LATEST_VERSION if metadata.contents.length_of(7) == 0 => Dialect::Version4Short,
            LATEST_VERSION if Footer::read(&mut source, endian).is_ok() => Dialect::Version4Footer,
            LATEST_VERSION => Dialect::Version4,
            version if version == Dialect::Version3.version() => Dialect::Version3,
            _ => Dialect::Version2,
        };
        let name_count = metadata.contents.name_count;
        // Real names and entries differ from each other, so they compress far less than this allows.
        let size = u64::from(name_count).min(metadata.names.len() as u64) * names::OVERHEAD
            + bytes.len() as u64 * REGION_GROWTH;
        cx.charge_unstored(size, "the lists of names and objects")?;
        cx.charge(0, size)?;
        memory::require_capacity(2 * size)?;

        let names = Names::read(&mut Slice::new(metadata.names), endian, name_count);
        let blocks = |name, region| whole(name, region, endian, PropertyRegion::read);
        let dynamic = metadata.dynamic_properties;
        Ok(Self {
            version: metadata.contents.version,
            dialect: Some(dialect),
            names: names.map_err(without_offset)?.names,
            classes: whole("classes", metadata.classes, endian, ClassRegion::read)?.entries,
            saved_forms: blocks("saved forms", metadata.saved_forms)?.blocks,
            objects: whole("objects", metadata.objects, endian, ObjectRegion::read)?.entries,
            properties: blocks("properties", metadata.properties)?.blocks,
            dynamic: whole("dynamic properties", dynamic, endian, DynamicRegion::read)?.blocks,
        })
    }

    pub(super) fn into_bytes(self, dialect: Dialect, endian: Endian) -> Result<Vec<u8>> {
        let too_long = |_| Error::unsupported("there are too many objects for one file");
        let name_count = u32::try_from(self.names.len()).map_err(too_long)?;
        let classes = |entries| to_bytes(|out| ClassRegion { entries }.write(out, endian));
        let objects = |entries| to_bytes(|out| ObjectRegion { entries }.write(out, endian));
        let properties = |blocks| to_bytes(|out| PropertyRegion { blocks }.write(out, endian));
        let dynamic = |blocks| to_bytes(|out| DynamicRegion { blocks }.write(out, endian));
        let regions = [
            to_bytes(|out| Names { names: self.names }.write(out, endian))?,
            classes(self.classes)?,
            properties(self.saved_forms)?,
            objects(self.objects)?,
            properties(self.properties)?,
            dynamic(self.dynamic)?,
        ];
        i32::try_from(regions.iter().map(Vec::len).sum::<usize>()).map_err(too_long)?;
        let mut lengths = Vec::from_iter(regions.iter().map(|region| region.len() as u32));
        let mut closing = &[][..];
        if dialect >= Dialect::Version4 {
            closing = &CLOSING_REGION;
            lengths.extend([0, closing.len() as u32]);
        }
        let [names, classes, saved_forms, objects, properties, dynamic] =
            regions.each_ref().map(Vec::as_slice);
        let is_latest = dialect.version() == LATEST_VERSION;
        let metadata = Metadata {
            contents: TableOfContents::new(dialect.version(), name_count, &lengths),
            names,
            classes,
            saved_forms,
            objects,
            properties,
            dynamic_properties: dynamic,
            reserved: is_latest.then_some(&[][..]),
            closing: is_latest.then_some(closing),
        };
        to_bytes(|out| {
            metadata.write(out, endian)?;
            match dialect >= Dialect::Version4Footer {
                true => Footer::after(metadata.contents.ends[7]).write(out, endian),
                false => Ok(()),
            }
        })
    }
}
