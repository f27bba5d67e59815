//! The spec's `Matrix`, a step at a time.
//!
//! Its generated reader builds the whole tree at once. Listing, skipping, limits and streaming need
//! to act between the steps, so this calls the same readers and rules in the same order. The tests
//! in `tests/tests/suite/described.rs` hold the two to the same results.

use super::entry::Entry;
use super::lengths::{Drift, distance_to};
use super::{element_of_class, element_of_data};
use crate::base::wire_glue::Skipping;
use crate::base::{Class, ElementType, Error, Result};
use crate::format::{Context, Encoding, VariableInfo, as_damage};
use crate::generated::level5::{Element, MatrixTag, Tag};
use crate::generated::level5_header::{ArrayClass, ArrayFlags, ArrayHeader};
use crate::generated::level5_matrix::{Contents, holds_row_indices};
use crate::generated::wire::{Endian, Length, Source};
use crate::value::{DenseShape, Dims, Size};

/// A matrix up to its name.
pub(crate) struct Head<B> {
    /// The position of its tag.
    pub(crate) offset: u64,
    /// Where its tag says that it ends.
    pub(crate) stated_end: u64,
    pub(crate) header: ArrayHeader<B>,
}

impl<B: Length> Head<B> {
    /// `None` for a matrix of length 0.
    #[inline]
    pub(crate) fn read<S: Source<Bytes = B>>(
        source: &mut S,
        endian: Endian,
    ) -> Result<Option<Self>> {
        let offset = source.position();
        let tag = MatrixTag::read(source, endian)?;
        if tag.is_blank() {
            return Ok(None);
        }
        let stated_end = source.position() + u64::from(tag.length);
        let mut header = ArrayHeader::read(source, endian)?;
        if header.flags.may_hide_sparse() && row_indices_follow(source, endian, stated_end) {
            header.flags = header.flags.as_sparse();
        }
        Ok(Some(Self {
            offset,
            stated_end,
            header,
        }))
    }

    /// What follows the name. `None` if blanks, or an empty array, come with no element at all.
    #[inline]
    pub(crate) fn contents<S: Source>(
        &self,
        source: &mut S,
        endian: Endian,
    ) -> Result<Option<Contents<S::Bytes>>> {
        if source.position() == self.stated_end && self.header.may_lack_contents() {
            return Ok(None);
        }
        Ok(Some(Contents::read(source, endian, self.header.flags)?))
    }

    #[inline]
    pub(crate) fn dims(&self) -> Result<Dims> {
        let sizes = self.header.dimensions.as_ref().map(|all| &all.sizes[..]);
        match sizes {
            None => Ok(Dims::row(1)),
            Some(&[rows, columns]) => Dims::new(&[rows as usize, columns as usize]),
            Some(sizes) => Dims::new(&sizes.iter().map(|size| *size as usize).collect::<Vec<_>>()),
        }
        .map_err(|error| as_damage(error).at(self.offset))
    }

    /// What it tells of a value in `entry`. The class of an object is in what follows.
    pub(super) fn info(&self, name: String, entry: &Entry) -> Result<VariableInfo> {
        let flags = self.header.flags;
        let class = match flags.class {
            ArrayClass::Cell => Class::Cell,
            ArrayClass::Struct | ArrayClass::Object => Class::Struct,
            ArrayClass::Char => Class::Char,
            ArrayClass::Sparse if flags.logical && !flags.complex => Class::Logical,
            ArrayClass::Function => Class::FunctionHandle,
            ArrayClass::Opaque => Class::Opaque,
            _ => element_type(flags).map_or(Class::Double, |element| element.class()),
        };
        let mut info = VariableInfo::new(name, class, self.dims()?, entry.extent.start);
        if class == Class::FunctionHandle && info.dims.count() > 0 {
            info.dims = Dims::row(1);
        }
        info.global = flags.global;
        info.sequential = entry.compressed;
        info.sparse = flags.class == ArrayClass::Sparse;
        info.complex = flags.complex && class.element().is_some();
        Ok(info)
    }

    /// The shape of a numeric or logical array.
    pub(super) fn dense_shape(&self) -> Result<Option<DenseShape>> {
        let flags = self.header.flags;
        let Some(element) = element_type(flags) else {
            return Ok(None);
        };
        Ok(Some(DenseShape {
            element,
            dims: self.dims()?,
            complex: flags.complex,
        }))
    }
}

/// The element type of a numeric or logical array.
#[inline]
pub(super) fn element_type(flags: ArrayFlags) -> Option<ElementType> {
    match element_of_class(flags.class) {
        Some(_) if flags.logical && !flags.complex => Some(ElementType::Bool),
        other => other,
    }
}

pub(crate) fn matrix_follows<S: Source>(source: &mut S, endian: Endian) -> bool {
    let position = source.position();
    let follows = MatrixTag::read(source, endian).is_ok();
    source.seek(position);
    follows
}

/// Passes over a matrix without keeping any of it.
pub(super) fn skip<S: Source>(
    source: &mut S,
    endian: Endian,
    depth: usize,
    cx: &Context<'_>,
) -> Result<Drift> {
    cx.check_depth(depth)?;
    match Head::read(&mut Skipping(source), endian)? {
        Some(head) => skip_rest(source, endian, &head, depth, cx),
        None => Ok(0),
    }
}

/// Passes over what follows the name.
pub(super) fn skip_rest<S: Source, B: Length>(
    source: &mut S,
    endian: Endian,
    head: &Head<B>,
    depth: usize,
    cx: &Context<'_>,
) -> Result<Drift> {
    let contents = head.contents(&mut Skipping(source), endian)?;
    let (mut children, elements) = (0, head.header.element_count());
    for _ in 0..contents.map_or(0, |contents| contents.child_count(elements)) {
        let inside = head.bounds().require_inside(source.position(), children);
        children += skip(source, endian, depth + 1, cx)?;
        inside?;
    }
    if source.position() == head.stated_end {
        return Ok(0);
    }
    let is_container = head.header.flags.class.is_container();
    (head.bounds()).close(source, endian, is_container, children)
}

/// How the numbers of an element are stored.
#[inline]
pub(crate) fn encoding(tag: Tag, endian: Endian) -> Result<Encoding> {
    let is_text = || Error::damaged(format!("expected numbers, not {:?} text", tag.data_type));
    let element = element_of_data(tag.data_type).ok_or_else(is_text)?;
    Ok(Encoding::new(element, endian))
}

/// As [`encoding`], for an element that has to fill an array of size `dims`.
#[inline]
pub(super) fn encoding_for(tag: Tag, endian: Endian, dims: &Dims) -> Result<Encoding> {
    let encoding = encoding(tag, endian)?;
    if dims.count().checked_mul(encoding.width()) != Some(tag.length as usize) {
        return Err(wrong_size(tag, dims));
    }
    Ok(encoding)
}

#[cold]
pub(super) fn wrong_size(tag: Tag, dims: &Dims) -> Error {
    let (length, data_type, size) = (tag.length, tag.data_type, Size(dims));
    let message = format!("{length} bytes of {data_type:?} do not make a {size} array");
    Error::damaged(message)
}

fn row_indices_follow<S: Source>(source: &mut S, endian: Endian, end: u64) -> bool {
    let position = source.position();
    let first = Element::read(&mut Skipping(source), endian);
    source.seek(position);
    first.is_ok_and(|first| holds_row_indices(first.tag, distance_to(end, position)))
}
