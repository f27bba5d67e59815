//! The caller's blocks of elements, as one array.

use std::iter::Fuse;
use std::ops::Range;

use crate::base::{Element, Error, NumbersRef, Result};
use crate::value::{DenseShape, DenseSource, Dims, Part, Size};

pub(super) struct Blocks<T, B, I> {
    shape: DenseShape,
    blocks: Fuse<I>,
    current: Option<B>,
    /// Elements of the current block that were taken.
    taken: usize,
    /// For a piece that spans blocks.
    joined: Vec<T>,
}

impl<T: Element, B: AsRef<[T]>, I: Iterator<Item = Result<B>>> Blocks<T, B, I> {
    pub(super) fn new(dims: Dims, blocks: I) -> Self {
        let shape = DenseShape {
            element: T::TYPE,
            dims,
            complex: false,
        };
        Self {
            shape,
            blocks: blocks.fuse(),
            current: None,
            taken: 0,
            joined: Vec::new(),
        }
    }

    /// How many elements the current block has left, after moving to one that has some.
    fn available(&mut self) -> Result<usize> {
        loop {
            let left = self
                .current
                .as_ref()
                .map_or(0, |block| block.as_ref().len() - self.taken);
            if left > 0 {
                return Ok(left);
            }
            // The old block goes first, so that only one is in memory.
            (self.current, self.taken) = (None, 0);
            let Some(next) = self.blocks.next() else {
                return Ok(0);
            };
            self.current = Some(next?);
        }
    }

    /// Appends the bytes of the next `count` elements, or of all that are left.
    pub(super) fn append_to(&mut self, bytes: &mut Vec<u8>, mut count: usize) -> Result<()> {
        while count > 0
            && let taken @ 1.. = self.available()?.min(count)
        {
            let elements = take(self.current.as_ref(), &mut self.taken, taken);
            bytes.extend_from_slice(NumbersRef::new(elements).bytes);
            count -= taken;
        }
        Ok(())
    }

    fn miscount(&self, how: &str) -> Error {
        Error::invalid(format!(
            "the blocks hold {how} elements than a {} array",
            Size(&self.shape.dims)
        ))
    }
}

fn take<'a, T, B: AsRef<[T]>>(block: Option<&'a B>, taken: &mut usize, count: usize) -> &'a [T] {
    *taken += count;
    block.map_or(&[], |block| &block.as_ref()[*taken - count..*taken])
}

impl<T: Element, B: AsRef<[T]>, I: Iterator<Item = Result<B>>> DenseSource for Blocks<T, B, I> {
    fn shape(&self) -> &DenseShape {
        &self.shape
    }

    fn read(&mut self, _: Part, range: Range<usize>) -> Result<NumbersRef<'_>> {
        if self.available()? >= range.len() {
            return Ok(NumbersRef::new(take(
                self.current.as_ref(),
                &mut self.taken,
                range.len(),
            )));
        }
        self.joined.clear();
        while self.joined.len() < range.len() {
            let count = self.available()?.min(range.len() - self.joined.len());
            if count == 0 {
                return Err(self.miscount("fewer"));
            }
            self.joined
                .extend_from_slice(take(self.current.as_ref(), &mut self.taken, count));
        }
        Ok(NumbersRef::new(&self.joined))
    }

    fn rewinds(&self) -> bool {
        false
    }

    fn finish(&mut self) -> Result<()> {
        if self.available()? > 0 {
            Err(self.miscount("more"))
        } else {
            Ok(())
        }
    }
}
