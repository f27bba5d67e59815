//! Writing a variable of another file, with its elements as they are stored there.

use std::ops::Range;

use super::chunks::ChunkTree;
use super::dataset::{datatype_of, marks_of_array};
use super::header::Marks;
use super::values::Values;
use super::{File, check};
use crate::base::{Result, Storage};
use crate::format::{Carried, Elements, Piece, StoredElements};
use crate::generated::hdf5::ChunkKey;
use crate::generated::hdf5_object::{Datatype, Layout};

impl File<'_, '_> {
    /// Writes the value at `address` of the old file, and gives its address in this one.
    pub(super) fn carry(
        &mut self,
        old: &mut Carried<'_>,
        address: u64,
        depth: usize,
        marks: Marks<'_>,
    ) -> Result<u64> {
        match &mut *(old.open)(address, depth, old.objects)? {
            Piece::Cell(dims, cells) => self.cell(dims, marks, &mut |file, index, marks| {
                file.carry(old, cells[index], depth + 1, marks)
            }),
            Piece::Struct(dims, layout, values) => {
                check::field_names(&layout.fields)?;
                self.structure(dims, layout, marks, &mut |file, index, marks| {
                    file.carry(old, values[index], depth + 1, marks)
                })
            }
            Piece::Decoded(value) => {
                check::fits(value)?;
                Values::new(old.objects).value(self, value, marks)
            }
            Piece::Array(class, elements) => {
                self.carry_elements(old.storage, elements, &marks_of_array(*class, marks))
            }
            Piece::Sparse { class, rows, lists } => {
                let mut members = Vec::new();
                for (name, list) in lists {
                    let header = self.carry_elements(old.storage, list, &Marks::default())?;
                    members.push((name.as_bytes(), header));
                }
                self.sparse_group(*class, *rows, members, marks)
            }
        }
    }

    #[inline(never)]
    fn carry_elements(
        &mut self,
        old: &Storage,
        elements: &mut Elements,
        marks: &Marks<'_>,
    ) -> Result<u64> {
        let datatype = datatype_of(elements.source.shape());
        let layout = match &elements.stored {
            None => return self.numbers(&mut *elements.source, &elements.dims, marks),
            Some(StoredElements::Run(run)) => Layout::Contiguous {
                address: self.copy(old, run.clone())?,
                length: run.end - run.start,
            },
            Some(StoredElements::Chunks { extents, chunks }) => {
                self.carry_chunks(old, extents, chunks, &datatype)?
            }
        };
        self.describe(datatype, &elements.dims, &layout, marks)
    }

    fn carry_chunks(
        &mut self,
        old: &Storage,
        extents: &[u32],
        chunks: &[(ChunkKey, u64)],
        datatype: &Datatype,
    ) -> Result<Layout<&'static [u8]>> {
        let end = |(key, offset): &(ChunkKey, u64)| offset + u64::from(key.stored_length);
        let mut tree = ChunkTree::new();
        // Chunks that follow one another are copied together.
        for run in chunks.chunk_by(|chunk, next| end(chunk) == next.1) {
            let start = run[0].1;
            let address = self.copy(old, start..end(&run[run.len() - 1]))?;
            for (key, offset) in run {
                tree.push(self, key.clone(), address + (offset - start))?;
            }
        }
        tree.finish(self, extents, datatype)
    }

    /// Appends bytes of another file, and gives their address.
    fn copy(&mut self, old: &Storage, range: Range<u64>) -> Result<u64> {
        let address = self.address();
        self.out.copy(old, range).map(|()| address)
    }
}
