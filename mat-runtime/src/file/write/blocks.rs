//! The caller's blocks of elements, as one array.

use std::iter::Fuse;
use std::marker::PhantomData;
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
    joined: Vec<u8>,
    element: PhantomData<T>,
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
            element: PhantomData,
        }
    }

    fn block(&self) -> &[T] {
        self.current.as_ref().map_or(&[], B::as_ref)
    }

    /// The next `count` elements, which the current block has.
    fn take(&mut self, count: usize) -> NumbersRef<'_> {
        self.taken += count;
        NumbersRef::new(&self.block()[self.taken - count..self.taken])
    }

    /// How many elements the current block has left, after moving to one that has some.
    fn available(&mut self) -> Result<usize> {
        loop {
            let left = self.block().len() - self.taken;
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
            bytes.extend_from_slice(self.take(taken).bytes);
            count -= taken;
        }
        Ok(())
    }

    fn miscount(&self, how: &str) -> Error {
        let size = Size(&self.shape.dims);
        Error::invalid(format!(
            "the blocks hold {how} elements than a {size} array"
        ))
    }
}

impl<T: Element, B: AsRef<[T]>, I: Iterator<Item = Result<B>>> DenseSource for Blocks<T, B, I> {
    fn shape(&self) -> &DenseShape {
        &self.shape
    }

    fn read(&mut self, _: Part, range: Range<usize>) -> Result<NumbersRef<'_>> {
        if self.available()? >= range.len() {
            return Ok(self.take(range.len()));
        }
        let mut joined = std::mem::take(&mut self.joined);
        joined.clear();
        self.append_to(&mut joined, range.len())?;
        if joined.len() < range.len() * size_of::<T>() {
            return Err(self.miscount("fewer"));
        }
        self.joined = joined;
        let (element, bytes) = (T::TYPE, &self.joined);
        Ok(NumbersRef { element, bytes })
    }

    fn rewinds(&self) -> bool {
        false
    }

    fn finish(&mut self) -> Result<()> {
        match self.available()? {
            0 => Ok(()),
            _ => Err(self.miscount("more")),
        }
    }
}
