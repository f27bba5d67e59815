//! The shape of an array's chunks.
//!
//! Elements come in column-major order, so the array is first cut into bands of whole columns, of which
//! one is held at a time. Each band is cut across into chunks. A column then takes one band to inflate,
//! and a row one chunk of each.

use std::ops::Range;

use crate::generated::wire::List;

/// The most bytes in a chunk.
pub(super) const CHUNK: usize = 64 << 10;

const LARGEST_BAND: usize = 8 << 20;

/// Shorter runs of neighbouring bytes would compress badly, and be slow to put back in order.
const SHORTEST_RUN: usize = 512;

pub(super) struct Tiling<'a> {
    bands: Cut<'a>,
    /// Of the dimensions that a band has whole.
    across: Cut<'a>,
    /// Bytes in an element.
    width: usize,
}

impl<'a> Tiling<'a> {
    pub(super) fn new(dims: &'a [usize], width: usize) -> Self {
        let length = (dims.iter()).fold(width as u64, |all, size| all.saturating_mul(*size as u64));
        // Twice this would make rows as quick as columns, which are read more often.
        let band = length.saturating_mul(CHUNK as u64).isqrt() / 2;
        let band = band.clamp(CHUNK as u64, LARGEST_BAND as u64) as usize;
        let bands = Cut::new(dims, band / width, |stride| {
            CHUNK / stride.saturating_mul(width).min(SHORTEST_RUN)
        });
        let faster = dims.get(..bands.axis).filter(|faster| !faster.is_empty());
        let most = CHUNK / width / bands.extent;
        Self {
            across: Cut::new(faster.unwrap_or(&[1]), most, |_| usize::MAX),
            bands,
            width,
        }
    }

    pub(super) fn chunk_length(&self) -> usize {
        self.bands.extent * self.run_length()
    }

    fn run_length(&self) -> usize {
        self.across.stride * self.across.extent * self.width
    }

    pub(super) fn chunks_per_band(&self) -> usize {
        self.across.count()
    }

    pub(super) fn chunk_count(&self) -> usize {
        self.bands.count() * self.chunks_per_band()
    }

    /// The elements of each band.
    pub(super) fn bands(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.bands.count()).map(|index| self.bands.elements(index))
    }

    /// Appends one chunk of a band. What lies outside the array, or beyond `band`, is zeros.
    pub(super) fn append_chunk(&self, band: &[u8], index: usize, out: &mut Vec<u8>) {
        let (end, elements) = (out.len() + self.chunk_length(), self.across.elements(index));
        if self.chunks_per_band() == 1 {
            out.extend_from_slice(band);
        } else {
            for column in band.chunks(self.bands.stride * self.width) {
                let run = column.get(elements.start * self.width..elements.end * self.width);
                let run_end = out.len() + self.run_length();
                out.extend_from_slice(run.unwrap_or_default());
                out.resize(run_end, 0);
            }
        }
        out.resize(end, 0);
    }

    /// The position of a chunk's first element, the slowest dimension first.
    pub(super) fn origin(&self, index: usize) -> List<u64> {
        let per_band = self.chunks_per_band();
        let mut rest = self.bands.elements(index / per_band).start
            + self.across.elements(index % per_band).start;
        let position = |size: &usize| {
            let position = rest % size;
            rest /= size;
            position as u64
        };
        let mut origin: List<u64> = self.bands.dims.iter().map(position).collect();
        origin.reverse();
        origin
    }

    /// The size of a chunk, the slowest dimension first.
    pub(super) fn extents(&self) -> Vec<u32> {
        let along = |axis| match axis < self.bands.axis {
            true => self.across.extent_along(axis) as u32,
            false => self.bands.extent_along(axis) as u32,
        };
        (0..self.bands.dims.len()).rev().map(along).collect()
    }
}

/// Equal parts of an array that are each a run of neighbouring elements.
struct Cut<'a> {
    dims: &'a [usize],
    /// The dimension that is cut. A part has all of the faster ones, and one place in the slower.
    axis: usize,
    /// Elements from one position along it to the next.
    stride: usize,
    /// Positions in a part.
    extent: usize,
    /// Parts along it.
    parts: usize,
}

impl<'a> Cut<'a> {
    /// Parts of up to `most` elements, and of no more positions than `longest` gives for the stride.
    fn new(dims: &'a [usize], most: usize, longest: impl Fn(usize) -> usize) -> Self {
        let (mut axis, mut stride) = (0, 1);
        while axis + 1 < dims.len() && stride * dims[axis] <= most {
            (axis, stride) = (axis + 1, stride * dims[axis]);
        }
        // Equal parts leave the least to pad in the last.
        let parts = dims[axis].div_ceil(longest(stride).min(most / stride));
        let extent = dims[axis].div_ceil(parts);
        Self {
            dims,
            axis,
            stride,
            extent,
            parts: dims[axis].div_ceil(extent),
        }
    }

    fn count(&self) -> usize {
        self.parts * self.dims[self.axis + 1..].iter().product::<usize>()
    }

    fn elements(&self, index: usize) -> Range<usize> {
        let size = self.dims[self.axis];
        let (before, first) = (index / self.parts * size, index % self.parts * self.extent);
        (before + first) * self.stride..(before + size.min(first + self.extent)) * self.stride
    }

    fn extent_along(&self, axis: usize) -> usize {
        match axis.cmp(&self.axis) {
            std::cmp::Ordering::Less => self.dims[axis],
            std::cmp::Ordering::Equal => self.extent,
            std::cmp::Ordering::Greater => 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_of_doubles_follow_the_shape_of_the_array() {
        let extents = |dims: &[usize]| Tiling::new(dims, 8).extents();
        assert_eq!(extents(&[4000, 3000]), [39, 200]);
        assert_eq!(extents(&[40_000, 3000]), [12, 678]);
        assert_eq!(extents(&[3, 1_000_000]), [2725, 3]);
        assert_eq!(extents(&[1_000_000, 3]), [1, 8131]);
        assert_eq!(extents(&[50, 60]), [60, 50]);
    }
}
