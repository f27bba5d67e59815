//! From matrices to values.

use std::sync::Arc;

use super::data::ElementData;
use super::header_cache::HeaderCache;
use super::lengths::{Bounds, Drift};
use super::matrix::{self, Head};
use super::{sparse, text};
use crate::base::wire_glue::Skipping;
use crate::base::{ElementType, Error, Numbers, Result, memory, names};
use crate::format::{Context, Mode, ReadStyle, Stream};
use crate::generated::level5::{Element, MatrixTag};
use crate::generated::level5_header::{ArrayClass, FieldNames, unpack_field_names};
use crate::generated::level5_matrix::Contents;
use crate::generated::subsystem;
use crate::generated::wire::{self, Endian, Slice, Source};
use crate::value::{
    CellArray, DenseArray, Dims, FunctionHandle, Opaque, StructArray, StructLayout, Value, stand_in,
};

/// A source that values can be decoded from.
pub(super) trait Input: Source<Bytes: ElementData> {
    /// Tells which type the next payloads are wanted in.
    fn expect(&mut self, _element: ElementType) {}

    /// The next bytes, as far as they are in memory.
    fn buffered_bytes(&self) -> &[u8];
}

impl Input for Slice<'_> {
    #[inline]
    fn buffered_bytes(&self) -> &[u8] {
        self.rest()
    }
}

impl Input for Stream<'_> {
    fn expect(&mut self, element: ElementType) {
        self.expected = element;
    }

    #[inline]
    fn buffered_bytes(&self) -> &[u8] {
        self.buffered()
    }
}

pub(super) struct Decoder<S> {
    pub(super) source: S,
    pub(super) endian: Endian,
    /// The layouts met last, which the structs in a large cell mostly share.
    layouts: Vec<(u32, Vec<u8>, Arc<StructLayout>)>,
    /// The summed error in the stated lengths of the current array's children so far.
    pub(super) drift: Drift,
    pub(super) passed_metadata: bool,
    header_cache: HeaderCache,
}

impl<S: Input> Decoder<S> {
    pub(super) fn new(source: S, endian: Endian) -> Self {
        Self {
            source,
            endian,
            layouts: Vec::new(),
            drift: 0,
            passed_metadata: false,
            header_cache: HeaderCache::default(),
        }
    }

    /// The matrix at the position.
    pub(super) fn matrix(&mut self, depth: usize, cx: &mut Context<'_>) -> Result<Value> {
        match Head::read(&mut self.source, self.endian)? {
            Some(head) => self.array(&head, depth, cx),
            None if cx.style.like_scipy => Ok(Vec::<f64>::new().into()),
            None => Ok(Value::unset()),
        }
    }

    /// What follows `head`.
    pub(super) fn array(
        &mut self,
        head: &Head<S::Bytes>,
        depth: usize,
        cx: &mut Context<'_>,
    ) -> Result<Value> {
        if cx.mode == Mode::SizesOnly
            && let Some(stand_in) = self.stand_in_for(head, depth, cx)?
        {
            return Ok(stand_in);
        }
        let siblings = std::mem::take(&mut self.drift);
        let class = head.header.flags.class;
        let value = if let Some(element) = matrix::element_type(head.header.flags) {
            self.dense(head, element, cx)
        } else if class == ArrayClass::Char {
            self.text(head, cx)
        } else {
            self.compound(head, depth, cx)
        };
        let value = value.map_err(|error| error.at(head.offset))?;
        // More than two dimensions take memory of their own, even in an empty array.
        if value.dims().len() > 2 {
            memory::count_small(size_of_val(value.dims()) as u64)?;
        }
        let children = std::mem::replace(&mut self.drift, siblings);
        if self.source.position() != head.stated_end {
            self.mismatched_length(head, depth, children, cx)?;
        }
        Ok(value)
    }

    /// Passes over the next child of the array in `parent`.
    pub(super) fn skip(&mut self, parent: Bounds, depth: usize, cx: &Context<'_>) -> Result<()> {
        let inside = self.require_child(parent);
        self.drift += matrix::skip(&mut self.source, self.endian, depth, cx)?;
        inside
    }

    /// Fails unless the array in `parent` has room for a child at the position.
    #[inline]
    pub(super) fn require_child(&self, parent: Bounds) -> Result<()> {
        parent.require_inside(self.source.position(), self.drift)
    }

    #[inline(never)]
    fn dense(
        &mut self,
        head: &Head<S::Bytes>,
        element: ElementType,
        cx: &mut Context<'_>,
    ) -> Result<Value> {
        let (dims, endian) = (head.dims()?, self.endian);
        // The data is counted only once it is read, so what cannot fit is refused first.
        let parts = 1 + u64::from(head.header.flags.complex);
        let decoded = (dims.count() as u64).saturating_mul(parts * element.width() as u64);
        cx.check_buffer(decoded.min(head.stated_end.saturating_sub(self.source.position())))?;
        self.source.expect(element);
        let Some(Contents::Numeric { real, imaginary }) =
            head.contents(&mut self.source, endian)?
        else {
            let none = || Numbers::none(element);
            let imaginary = head.header.flags.complex.then(none);
            return Ok(DenseArray::from_parts(dims, none(), imaginary).into());
        };
        let element = match &imaginary {
            Some(imaginary) if imaginary.tag.data_type != real.tag.data_type => element,
            _ => matrix::encoding(real.tag, endian)?.target(element, cx.style),
        };
        let mut part = |part: Element<S::Bytes>| {
            let encoding = matrix::encoding_for(part.tag, endian, &dims)?;
            cx.charge(0, dims.count() as u64 * element.width() as u64)?;
            part.data
                .decode(cx.pool, encoding, part.tag.length as usize, element)
        };
        let real = part(real)?;
        let imag = imaginary.map(part).transpose()?;
        cx.charge(dims.count() as u64, 0)?;
        Ok(DenseArray::from_parts(dims, real, imag).into())
    }

    #[inline(never)]
    fn text(&mut self, head: &Head<S::Bytes>, cx: &mut Context<'_>) -> Result<Value> {
        let dims = head.dims()?;
        cx.charge(dims.count() as u64, dims.count() as u64)?;
        self.source.expect(ElementType::U16);
        let text = match head.contents(&mut self.source, self.endian)? {
            Some(Contents::Char { text }) => text::decode(dims, text, self.endian, head.offset, cx),
            _ => text::blanks(dims, head.offset, cx),
        };
        text.map(Value::Char)
    }

    /// Any class but numbers and characters.
    #[inline(never)]
    fn compound(
        &mut self,
        head: &Head<S::Bytes>,
        depth: usize,
        cx: &mut Context<'_>,
    ) -> Result<Value> {
        // The contents are gone before the children are read, which keeps each level's stack small.
        let (mut value, count) = self.shell(head, cx)?;
        if count > 0 {
            let style = cx.style;
            // A reference to objects is recognised by its class.
            if matches!(value, Value::Opaque(_)) {
                cx.style = ReadStyle::default();
            }
            let children = self.children(&value, head.child_bounds(depth), count, depth + 1, cx);
            cx.style = style;
            let children = children?;
            if let Some(slot) = value.children_mut() {
                *slot = children.into();
            }
        }
        Ok(value)
    }

    /// A value that still lacks its children, and how many they are.
    #[inline(never)]
    pub(super) fn shell(
        &mut self,
        head: &Head<S::Bytes>,
        cx: &mut Context<'_>,
    ) -> Result<(Value, usize)> {
        let (dims, flags) = (head.dims()?, head.header.flags);
        self.source.expect(ElementType::F64);
        let contents = Contents::read(&mut self.source, self.endian, flags)?;
        let count = contents.child_count(head.header.element_count());
        if count > self.source.remaining() / MatrixTag::LENGTH as u64 {
            return Err(Error::damaged(format!(
                "the data ends before the {count} values of a {dims:?} array"
            )));
        }
        let shell = match contents {
            Contents::Struct { fields } => self.structure(dims, &fields, None, head.offset, cx)?,
            Contents::Object { class_name, fields } => {
                let class_name = Some(cx.name(class_name.text.bytes(), head.offset));
                self.structure(dims, &fields, class_name, head.offset, cx)?
            }
            Contents::Function if count == 0 => FunctionHandle::empty(dims).into(),
            Contents::Function => FunctionHandle::from_description(Value::default()).into(),
            Contents::Opaque {
                type_system,
                class_name,
            } => {
                cx.met_opaque = true;
                cx.charge(0, 2 * names::OVERHEAD)?;
                let [type_system, class_name] =
                    [type_system, class_name].map(|name| names::decode(name.text.bytes()));
                Opaque::new(type_system, class_name, Value::default()).into()
            }
            Contents::Sparse {
                rows,
                column_starts,
                real,
                imaginary,
            } => sparse::decode(
                head,
                [rows, column_starts, real],
                imaginary,
                self.endian,
                cx,
            )?,
            _ => Value::Cell(CellArray {
                dims,
                cells: Vec::new().into(),
            }),
        };
        Ok((shell, usize::try_from(count).unwrap_or(usize::MAX)))
    }

    fn children(
        &mut self,
        parent: &Value,
        bounds: Bounds,
        count: usize,
        depth: usize,
        cx: &mut Context<'_>,
    ) -> Result<Vec<Value>> {
        cx.check_depth(depth)?;
        cx.charge_values(count as u64)?;
        let mut children = memory::with_capacity(count)?;
        loop {
            self.read_cached_leaves(&mut children, bounds, count, cx)?;
            let index = children.len();
            if index == count {
                return Ok(children);
            }
            // An error in the child itself, such as endless nesting, is more useful, so it comes
            // first.
            let inside = self.require_child(bounds);
            children.push(cx.within(|| parent.child_step(index), |cx| self.matrix(depth, cx))?);
            inside?;
        }
    }

    /// Adds children, up to `count` in all, while they are small and ordinary.
    #[inline(never)]
    fn read_cached_leaves(
        &mut self,
        children: &mut Vec<Value>,
        bounds: Bounds,
        count: usize,
        cx: &mut Context<'_>,
    ) -> Result<()> {
        // A read for sizes only has to see the first cell, to know that it is the metadata.
        if cx.mode == Mode::SizesOnly && !self.passed_metadata {
            return Ok(());
        }
        let (start, bytes, mut used) = (self.source.position(), self.source.buffered_bytes(), 0);
        while children.len() < count
            && let Some(rest) = bytes.get(used..)
            && let Some([length, elements, size]) =
                self.header_cache
                    .push(rest, self.endian, cx.style, children)
        {
            bounds.require_inside(start + used as u64, self.drift)?;
            cx.charge(elements as u64, size as u64)?;
            used += length;
        }
        self.source.seek(start + used as u64);
        Ok(())
    }

    /// A struct array that still lacks its values.
    fn structure(
        &mut self,
        dims: Dims,
        fields: &FieldNames<S::Bytes>,
        class_name: Option<String>,
        offset: u64,
        cx: &mut Context<'_>,
    ) -> Result<Value> {
        const REMEMBERED: usize = 16;
        if fields.count() == 0 {
            cx.charge_unstored(dims.count() as u64, "a struct array with no fields")?;
            cx.charge(dims.count() as u64, 0)?;
        }
        let shell = |layout: &Arc<StructLayout>| {
            let (layout, values) = (Arc::clone(layout), Vec::new().into());
            Value::Struct(StructArray {
                dims,
                layout,
                values,
            })
        };
        let (width, bytes) = (fields.width, fields.names.bytes());
        let same = |known: &&(u32, Vec<u8>, Arc<StructLayout>)| {
            known.0 == width && known.1 == bytes && known.2.class_name == class_name
        };
        if let Some((.., layout)) = self.layouts.iter().rev().find(same) {
            return Ok(shell(layout));
        }
        let size = fields.count() * size_of::<String>() as u64 + bytes.len() as u64;
        cx.charge(0, size)?;
        // Each name is an allocation of its own, however few bytes it has.
        if fields.count() > 1 << 12 {
            cx.charge_unstored(fields.count() * names::OVERHEAD, "the names of fields")?;
        }
        let mut names = memory::with_capacity(fields.count() as usize)?;
        names.extend(unpack_field_names(width, bytes).map(|name| cx.name(name, offset)));
        if let Some(name) = names::first_repeated(&names) {
            cx.warn(offset, format!("the field name \"{name}\" is repeated"));
        }
        let layout = Arc::new(StructLayout {
            fields: names,
            class_name,
        });
        if self.layouts.len() == REMEMBERED {
            self.layouts.remove(0);
        }
        let value = shell(&layout);
        self.layouts.push((width, bytes.to_vec(), layout));
        Ok(value)
    }

    #[cold]
    pub(super) fn mismatched_length(
        &mut self,
        head: &Head<S::Bytes>,
        depth: usize,
        children: Drift,
        cx: &mut Context<'_>,
    ) -> Result<()> {
        let (bounds, end) = (head.bounds(), self.source.position());
        let may_hold_matrices = head.header.flags.class.is_container() || depth == 0;
        self.drift += bounds.close(&mut self.source, self.endian, may_hold_matrices, children)?;
        cx.warn(head.offset, bounds.mismatch(end));
        Ok(())
    }

    /// A stand-in for a large value of the subsystem.
    #[cold]
    fn stand_in_for(
        &mut self,
        head: &Head<S::Bytes>,
        depth: usize,
        cx: &Context<'_>,
    ) -> Result<Option<Value>> {
        if depth < subsystem::CELL_DEPTH
            || !std::mem::replace(&mut self.passed_metadata, true)
            || head.header.element_count() <= stand_in::MOST_ELEMENTS as u64
        {
            return Ok(None);
        }
        let (start, dims) = (self.source.position(), head.dims()?);
        let mut leading = None;
        if let Some(element) = matrix::element_type(head.header.flags) {
            let real = Element::read(&mut Skipping(&mut self.source), self.endian)?;
            let encoding = matrix::encoding_for(real.tag, self.endian, &dims)?;
            let end = self.source.position();
            let length = stand_in::KEPT_ELEMENTS * encoding.width();
            self.source.seek(real.data.0.start);
            let data = self.source.bytes(length as u64);
            let data = data.map_err(|fault| wire::Error::new(fault, start))?;
            leading = Some(data.decode(cx.pool, encoding, length, element)?);
            self.source.seek(end);
            if head.header.flags.complex {
                Element::read(&mut Skipping(&mut self.source), self.endian)?;
            }
            self.drift += (head.bounds()).close(&mut self.source, self.endian, false, 0)?;
        } else {
            self.drift += matrix::skip_rest(&mut self.source, self.endian, head, depth, cx)?;
        }
        Ok(Some(stand_in::new(&dims, leading)))
    }
}
