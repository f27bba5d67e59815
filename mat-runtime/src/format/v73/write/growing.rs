//! Arrays whose last dimension is known only at the end. A dataset's header follows its data, so
//! they need nothing that other arrays lack.

use super::dataset::{marks_of_array, number_type};
use super::header::Marks;
use super::tiling::CHUNK;
use super::{File, check};
use crate::base::{Error, NumbersRef, Result, swap_bytes};
use crate::format::GrowingArray;
use crate::generated::hdf5_object::Datatype;
use crate::value::{Borrowed, Dims, Size};

impl File<'_, '_> {
    /// Gives the address of the header, and the last dimension.
    pub(super) fn growing(
        &mut self,
        array: GrowingArray<'_>,
        marks: Marks<'_>,
    ) -> Result<(u64, usize)> {
        let (element, leading_dims, next) = (array.element, array.leading_dims, array.next);
        let (width, step) = (element.width(), leading_dims.iter().product::<usize>());
        let with_last = |last: usize| [leading_dims, &[last]].concat();
        // Chunks are cut as for the longest array that can be addressed.
        let longest = with_last((usize::MAX / width / step).max(1));
        check::rank(&longest)?;
        let whole_steps = |count: usize| match count % step {
            0 => Ok(count / step),
            _ => Err(Error::invalid(format!(
                "the blocks hold {count} elements, which make no {}×N array",
                Size(leading_dims)
            ))),
        };

        // An array that ends within its first chunk is stored like any small one.
        let mut start = Vec::new();
        next(CHUNK / width, &mut start)?;
        if start.len() < CHUNK {
            let last = whole_steps(start.len() / width)?;
            let numbers = NumbersRef {
                element,
                bytes: &start,
            };
            let mut source = Borrowed::new(Dims::new(&with_last(last))?, numbers, None);
            return Ok((self.dense(&mut source, marks)?, last));
        }

        let (mut start, mut count) = (&start[..], 0);
        let number = number_type(element);
        let datatype = Datatype::Number { number };
        let layout = self.large_data(&longest, &datatype, &mut |range, bytes| {
            let before = bytes.len();
            let (known, rest) = start.split_at(start.len().min(range.len() * width));
            start = rest;
            bytes.extend_from_slice(known);
            next(range.len() - known.len() / width, bytes)?;
            count += (bytes.len() - before) / width;
            if cfg!(target_endian = "big") {
                swap_bytes(&mut bytes[before..], width);
            }
            Ok(())
        })?;
        let mut surplus = Vec::new();
        next(1, &mut surplus)?;
        if !surplus.is_empty() {
            return Err(Error::invalid("the array is too large to address"));
        }
        let last = whole_steps(count)?;
        let marks = marks_of_array(element.class(), marks);
        let header = self.describe(datatype, &with_last(last), &layout, &marks);
        Ok((header?, last))
    }
}
