//! The names of fields, in the global heap.

use super::header::{FieldList, Marks};
use super::{File, checked};
use crate::base::Result;
use crate::generated::hdf5::{
    Collection, FreeSpace, HeapObject, HeapReference, LEAST_COLLECTION_LENGTH,
};
use crate::generated::hdf5_matlab::LONG_FIELD_NAMES;
use crate::generated::hdf5_object::{Datatype, Layout};
use crate::generated::wire::Endian;

/// The collection that is being filled. The file has room for it already.
#[derive(Default)]
pub(super) struct NameHeap {
    address: u64,
    length: usize,
    bytes: Vec<u8>,
    count: u16,
}

impl File<'_, '_> {
    pub(super) fn field_list(&mut self, names: &[String]) -> Result<FieldList> {
        let mut references = Vec::new();
        for name in names {
            let reference = self.name(name.as_bytes())?;
            checked(reference.write(&mut references, Endian::Little))?;
        }
        if names.iter().map(String::len).sum::<usize>() < LONG_FIELD_NAMES {
            return Ok(FieldList::Inline(names.len() as u64, references));
        }
        let (address, length) = (self.put(&references)?, references.len() as u64);
        let layout = Layout::Contiguous { address, length };
        let header = self.referenced(|file, _| {
            file.describe(Datatype::NAME, &[names.len()], &layout, &Marks::default())
        });
        header.map(FieldList::Dataset)
    }

    fn name(&mut self, data: &[u8]) -> Result<HeapReference> {
        let needed = HeapObject { index: 0, data }.encoded_len() as usize + FreeSpace::LENGTH;
        if self.state.names.bytes.len() + needed > self.state.names.length {
            self.close_collection()?;
            let length = LEAST_COLLECTION_LENGTH.max(Collection::LENGTH + needed);
            let mut bytes = Vec::new();
            let collection = Collection {
                length: length as u64,
            };
            checked(collection.write(&mut bytes, Endian::Little))?;
            self.state.names = NameHeap {
                address: self.put(&vec![0; length])?,
                length,
                bytes,
                count: 0,
            };
        }
        let heap = &mut self.state.names;
        heap.count += 1;
        let index = heap.count;
        checked(HeapObject { index, data }.write(&mut heap.bytes, Endian::Little))?;
        Ok(HeapReference {
            length: data.len() as u32,
            collection: heap.address,
            index: heap.count.into(),
        })
    }

    pub(super) fn close_collection(&mut self) -> Result<()> {
        let mut heap = std::mem::take(&mut self.state.names);
        if heap.length == 0 {
            return Ok(());
        }
        let length = (heap.length - heap.bytes.len()) as u64;
        checked(FreeSpace { length }.write(&mut heap.bytes, Endian::Little))?;
        self.patch(heap.address, &heap.bytes)
    }
}
