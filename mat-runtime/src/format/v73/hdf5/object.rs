//! The header of a group or a dataset.

use hdf5_reader::Datatype;
use hdf5_reader::btree_v2::{self, BTreeV2Header, BTreeV2Record};
use hdf5_reader::fractal_heap::FractalHeap;
use hdf5_reader::io::Cursor;
use hdf5_reader::messages::attribute::{self, AttributeMessage};
use hdf5_reader::messages::dataspace::DataspaceType;
use hdf5_reader::messages::layout::DataLayout;
use hdf5_reader::messages::link::LinkMessage;
use hdf5_reader::messages::shared::{self, SharedMessage};
use hdf5_reader::messages::{self, DataspaceMessage, HdfMessage};

use super::packing::Packing;
use super::{File, header};
use crate::base::{Error, Result, names};
use crate::generated::hdf5::{ADDRESS_WIDTH, NO_ADDRESS, SymbolTable};
use crate::generated::hdf5_matlab::{ATTRIBUTE_PREFIXES, PATH};
use crate::generated::hdf5_object::{LayoutClass, Message, MessageKind, OldLayout, is_old_layout};
use crate::generated::hdf5_variants::{AttributeHead, NewChunkedLayout, is_new_chunked_layout};
use crate::generated::wire::{Endian, Slice};

/// A fractal heap, and the B-tree that lists what is in it.
#[derive(Clone, Copy)]
pub(super) struct IndexedHeap {
    heap: u64,
    index: u64,
}

#[derive(Default)]
pub(crate) struct Object {
    pub(crate) address: u64,
    pub(crate) attributes: Vec<AttributeMessage>,
    /// The names of the attributes that are neither MATLAB's nor ours.
    pub(crate) foreign_attributes: Vec<String>,
    pub(crate) dataspace: Option<DataspaceMessage>,
    pub(crate) datatype: Option<Datatype>,
    pub(crate) layout: Option<DataLayout>,
    pub(crate) filters: Vec<u16>,
    pub(super) packing: Packing,
    pub(super) has_unfiltered_edges: bool,
    pub(super) fill: Option<Vec<u8>>,
    pub(super) is_external: bool,
    pub(super) table: Option<SymbolTable>,
    /// Whether it is a group of the newer kind, which has no table.
    pub(super) has_links: bool,
    pub(super) links: Vec<LinkMessage>,
    pub(super) link_heap: Option<IndexedHeap>,
    attribute_heap: Option<IndexedHeap>,
    /// The object whose type this one uses.
    named_type: Option<u64>,
}

impl Object {
    /// Boxed, since callers recurse.
    #[inline(never)]
    pub(crate) fn read(file: &File, address: u64) -> Result<Box<Self>> {
        let mut object = Self::read_own(file, address)?;
        if let Some(address) = object.named_type {
            let named = Self::read_own(file, address)?;
            (object.datatype, object.packing) = (named.datatype, named.packing);
        }
        if let Some(heap) = object.attribute_heap {
            let attributes = heap.items(file, parse_attribute)?;
            attributes.into_iter().for_each(|found| object.add(found));
        }
        Ok(object)
    }

    pub(crate) fn is_group(&self) -> bool {
        self.dataspace.is_none() && self.datatype.is_none() && self.layout.is_none()
    }

    /// Whether it is only a type, kept for other objects to use.
    pub(crate) fn is_named_type(&self) -> bool {
        self.datatype.is_some() && self.dataspace.is_none() && self.layout.is_none()
    }

    /// Whether it is a dataset of size zero.
    pub(crate) fn has_no_elements(&self) -> bool {
        (self.dataspace.iter())
            .any(|space| space.dataspace_type == DataspaceType::Null || space.dims.contains(&0))
    }

    pub(crate) fn attribute(&self, name: &str) -> Option<&AttributeMessage> {
        self.attributes.iter().find(|found| found.name == name)
    }

    fn add(&mut self, attribute: Attribute) {
        self.foreign_attributes.extend(attribute.foreign_name);
        self.attributes.extend(attribute.decoded);
    }

    fn read_own(file: &File, address: u64) -> Result<Box<Self>> {
        let mut object = Box::<Self>::default();
        object.address = address;
        header::walk(file, address, |at, message| {
            object.take_raw(file, at, message)
        })?;
        Ok(object)
    }

    fn take_raw(&mut self, file: &File, at: u64, message: &Message<&[u8]>) -> Result<()> {
        let &Message { kind, body, shared } = message;
        if kind == MessageKind::Nothing as u16 || kind == MessageKind::Continuation as u16 {
            return Ok(());
        }
        // The crate reads this one at the wrong offsets.
        if kind == MessageKind::Layout as u16 && is_old_layout(body) {
            self.layout = Some(modernise(file.decode(at, body, OldLayout::read)?));
            return Ok(());
        }
        if kind == MessageKind::Attribute as u16 && !shared {
            self.add(file.catch_panics(at, || parse_attribute(body))?);
            return Ok(());
        }
        if kind == MessageKind::Datatype as u16 && !shared {
            self.packing = Packing::of(body);
        }
        if kind == MessageKind::Layout as u16 && is_new_chunked_layout(body) {
            let layout = file.decode(at, body, NewChunkedLayout::read)?;
            self.has_unfiltered_edges = layout.has_unfiltered_edges();
        }
        let (cursor, width) = (&mut Cursor::new(body), ADDRESS_WIDTH);
        let message = file.catch_panics(at, || match shared {
            true => shared::parse(cursor, kind, width, width, body.len()).map(HdfMessage::Shared),
            false => messages::parse_message(kind, body.len(), cursor, width, width),
        })?;
        self.take(file, message)
    }

    fn take(&mut self, file: &File, message: HdfMessage) -> Result<()> {
        match message {
            HdfMessage::Dataspace(dataspace) => self.dataspace = Some(dataspace),
            HdfMessage::Datatype(message) => self.datatype = Some(message.datatype),
            HdfMessage::DataLayout(message) => self.layout = Some(message.layout),
            HdfMessage::FillValue(message) => self.fill = message.value.or(self.fill.take()),
            HdfMessage::FilterPipeline(message) => {
                self.filters = message.filters.iter().map(|filter| filter.id).collect();
            }
            HdfMessage::ExternalFiles(_) => self.is_external = true,
            HdfMessage::SymbolTable(message) => {
                self.table = Some(SymbolTable {
                    tree: message.btree_address,
                    heap: message.heap_address,
                });
            }
            HdfMessage::Link(link) => self.links.push(link),
            HdfMessage::LinkInfo(info) => {
                self.has_links = true;
                self.link_heap =
                    IndexedHeap::new(info.fractal_heap_address, info.btree_name_index_address);
            }
            HdfMessage::AttributeInfo(info) => {
                self.attribute_heap =
                    IndexedHeap::new(info.fractal_heap_address, info.btree_name_index_address);
            }
            HdfMessage::Shared(SharedMessage::SharedInOhdr {
                message_type,
                address,
            }) if message_type == MessageKind::Datatype as u16 => self.named_type = Some(address),
            HdfMessage::Shared(_) => {
                let message = "shared HDF5 messages, which MATLAB does not write, are not read";
                return Err(Error::unsupported(message).at(file.offset(self.address)));
            }
            _ => {}
        }
        Ok(())
    }
}

struct Attribute {
    /// Its name, if it is another program's.
    foreign_name: Option<String>,
    /// Another program's need not be understood, since it decides no value.
    decoded: Option<AttributeMessage>,
}

fn parse_attribute(body: &[u8]) -> hdf5_reader::error::Result<Attribute> {
    let is_foreign = |name: &str| {
        name != PATH && !(ATTRIBUTE_PREFIXES.iter()).any(|prefix| name.starts_with(prefix))
    };
    let (cursor, width) = (&mut Cursor::new(body), ADDRESS_WIDTH);
    match attribute::parse(cursor, width, width, body.len()) {
        Ok(decoded) => Ok(Attribute {
            foreign_name: is_foreign(&decoded.name).then(|| decoded.name.clone()),
            decoded: Some(decoded),
        }),
        Err(error) => {
            let head = AttributeHead::read(&mut Slice::new(body), Endian::Little).ok();
            let name = head.map(|head| names::decode(head.name));
            Ok(Attribute {
                foreign_name: Some(name.filter(|name| is_foreign(name)).ok_or(error)?),
                decoded: None,
            })
        }
    }
}

fn modernise(old: OldLayout<&[u8]>) -> DataLayout {
    let address = old.address.unwrap_or(NO_ADDRESS);
    match old.class {
        LayoutClass::Compact => DataLayout::Compact {
            data: old.data.to_vec(),
        },
        // The sizes here may be cut to 32 bits, so only the dataspace tells the length.
        LayoutClass::Contiguous => DataLayout::Contiguous {
            address,
            size: u64::MAX,
        },
        LayoutClass::Chunked => {
            let (element_size, dims) = old.sizes.split_last().unwrap_or((&0, &[]));
            DataLayout::Chunked {
                address,
                dims: dims.to_vec(),
                element_size: *element_size,
                chunk_indexing: None,
            }
        }
    }
}

/// Reads the header of a version 2 B-tree, unless walking that tree could exhaust the stack.
pub(super) fn shallow_tree(file: &File, address: u64) -> Result<BTreeV2Header> {
    let width = ADDRESS_WIDTH;
    let header = file.catch_panics(address, || {
        BTreeV2Header::parse_at_storage(file, address, width, width)
    })?;
    if u32::from(header.depth) > u64::BITS {
        return Err(file.damaged(address, "an HDF5 B-tree is too deep to be real"));
    }
    Ok(header)
}

impl IndexedHeap {
    fn new(heap: u64, index: u64) -> Option<Self> {
        (heap != NO_ADDRESS).then_some(Self { heap, index })
    }

    /// The links or attributes in it.
    pub(super) fn items<T>(
        self,
        file: &File,
        parse: impl Fn(&[u8]) -> hdf5_reader::error::Result<T>,
    ) -> Result<Vec<T>> {
        let (tree, width) = (shallow_tree(file, self.index)?, ADDRESS_WIDTH);
        let (heap, records) = file.catch_panics(self.heap, || {
            let heap = FractalHeap::parse_at_storage(file, self.heap, width, width)?;
            btree_v2::collect_btree_v2_records_storage(file, &tree, width, width, None, &[], None)
                .map(|records| (heap, records))
        })?;
        let (mut items, mut blocks, mut total) = (Vec::new(), Default::default(), 0);
        for record in records {
            let (BTreeV2Record::LinkNameHash { heap_id, .. }
            | BTreeV2Record::AttributeNameHash { heap_id, .. }) = record
            else {
                return Err(file.damaged(self.index, "an HDF5 B-tree is of the wrong kind"));
            };
            items.push(file.catch_panics(self.heap, || {
                let bytes =
                    heap.get_object_storage_cached(&heap_id, file, width, width, &mut blocks)?;
                total += bytes.len() as u64;
                parse(&bytes)
            })?);
            if total > file.storage().len() {
                return Err(file.damaged(self.heap, "the items of an HDF5 heap overlap"));
            }
        }
        Ok(items)
    }
}
