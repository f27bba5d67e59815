//! A Level 5 matrix, and those inside it.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use super::children::{Bookmark, ChildMatrices, Role};
use super::trace::{PREVIEW_BYTES, Payload, TracedFields, WHOLE};
use super::walk::Walk;
use super::{objects, order, preview};
use crate::base::{ElementType, Result, names};
use crate::format::level5::matrix::{self, Head};
use crate::format::level5::stream_order;
use crate::format::{Encoding, Stream};
use crate::generated::level5::{DataType, Element, MatrixTag, OrderedStreamHeader, StreamHeader};
use crate::generated::level5_header::{
    ArrayClass, ArrayHeader, MAX_HEADER_PART_LENGTH, unpack_field_names,
};
use crate::generated::level5_matrix::Contents;
use crate::generated::mcos::{METADATA_CELL, TYPE_SYSTEM, WRAPPER_CLASS};
use crate::generated::subsystem;
use crate::generated::wire::{Endian, Slice, Source};
use crate::inspect::brief::kind;
use crate::inspect::console::variable_name;
use crate::inspect::grid::clip;

/// The most of a name that goes into the headings below it.
const WIDEST_STEP: usize = 64;

/// Explains the matrix of a variable.
pub(super) fn variable(walk: &mut Walk<'_>, source: &mut Stream<'_>, endian: Endian) -> Result<()> {
    Matrices::new(walk, endian, false).matrix(source, Role::Variable, 0, None)
}

/// Explains `count` matrices from that of the bookmark on.
pub(super) fn resume(
    walk: &mut Walk<'_>,
    source: &mut Stream<'_>,
    bookmark: &Bookmark,
    count: u64,
) -> Result<()> {
    let (siblings, first) = (&bookmark.siblings, bookmark.index);
    source.seek(bookmark.start.offset);
    let mut matrices = Matrices::new(walk, siblings.endian, siblings.in_subsystem);
    matrices.string_cells = Arc::clone(&bookmark.string_cells);
    matrices.children(source, siblings, first..first + count)
}

struct Matrices<'p, 's> {
    walk: &'p mut Walk<'s>,
    endian: Endian,
    path: String,
    string_cells: Arc<HashSet<u64>>,
    in_subsystem: bool,
}

impl<'p, 's> Matrices<'p, 's> {
    fn new(walk: &'p mut Walk<'s>, endian: Endian, in_subsystem: bool) -> Self {
        Self {
            walk,
            endian,
            path: String::new(),
            string_cells: Arc::default(),
            in_subsystem,
        }
    }

    fn matrix(
        &mut self,
        source: &mut Stream<'_>,
        role: Role,
        depth: usize,
        bookmark: Option<Bookmark>,
    ) -> Result<()> {
        let (offset, endian) = (source.position(), self.endian);
        let wrapping = usize::from(self.in_subsystem) * subsystem::CELL_DEPTH;
        if let Err(error) = self.walk.limits.check_depth(depth.saturating_sub(wrapping)) {
            return Err(self.walk.point_at(error.at(offset)));
        }
        self.walk.enter(offset, bookmark);
        let kept = MAX_HEADER_PART_LENGTH.into();
        let (head, mut rows) = self
            .walk
            .watch(source, kept, |source| Head::read(source, endian));
        let header = head.iter().flatten().map(|head| &head.header).next();
        if role == Role::Variable && !self.in_subsystem {
            self.path = header.map_or("Next variable".to_owned(), title);
        }
        let detail = match header {
            Some(header) => {
                rows.describe_text(&header.name.text);
                describe(header)
            }
            None => if head.is_ok() { "[]" } else { "" }.to_owned(),
        };
        self.walk.heading(&self.path, &detail)?;
        if header.is_some() || role != Role::Variable {
            self.walk.path.clone_from(&self.path);
        }
        let (head, rows) = self.walk.accept(source, head, rows)?;
        self.walk.tell(rows)?;
        if let Some(head) = head {
            let children = self.contents(source, &head, role, depth)?;
            self.walk.check_before(source.position())?;
            if children.count > 0 {
                let (path, all) = (self.path.clone(), 0..children.count);
                self.children(source, &Arc::new(ChildMatrices { path, ..children }), all)?;
            }
            let end = source.position();
            head.bounds().pass_slack(source, endian);
            let slack = source.position() - end;
            source.seek(end);
            self.walk.stretch(source, slack, "unused", "")?;
        }
        self.walk.leave(source.position());
        Ok(())
    }

    fn children(
        &mut self,
        source: &mut Stream<'_>,
        children: &Arc<ChildMatrices>,
        indices: Range<u64>,
    ) -> Result<()> {
        self.path.clone_from(&children.path);
        for index in indices {
            self.path.push_str(&children.step(index));
            let role = match children.role {
                Role::Metadata if index == METADATA_CELL as u64 => Role::Metadata,
                Role::Metadata if self.string_cells.contains(&index) => Role::Strings,
                Role::Metadata => Role::Handles,
                role => role,
            };
            let bookmark = Bookmark {
                start: self.walk.spot(source.position()),
                siblings: Arc::clone(children),
                index,
                string_cells: Arc::clone(&self.string_cells),
            };
            self.matrix(source, role, children.depth, Some(bookmark))?;
            self.path.truncate(children.path.len());
        }
        Ok(())
    }

    /// Explains the parts after the name, and tells which matrices follow.
    fn contents(
        &mut self,
        source: &mut Stream<'_>,
        head: &Head<Payload>,
        role: Role,
        depth: usize,
    ) -> Result<ChildMatrices> {
        let (endian, class) = (self.endian, head.header.flags.class);
        let kept = match (role, class) {
            (Role::Metadata | Role::Strings, _) | (Role::Handles, ArrayClass::UInt32) => WHOLE,
            (_, ArrayClass::Struct | ArrayClass::Object | ArrayClass::Opaque) => WHOLE,
            _ => PREVIEW_BYTES,
        };
        let (contents, mut rows) = self.walk.read(source, kept, |s| head.contents(s, endian))?;
        let elements = head.header.element_count();
        let mut children = ChildMatrices {
            count: contents.as_ref().map_or(0, |all| all.child_count(elements)),
            elements,
            fields: Vec::new(),
            is_cell: class == ArrayClass::Cell,
            role: match role {
                Role::Cells if class == ArrayClass::Cell => Role::Metadata,
                Role::Handles => Role::Handles,
                _ => Role::Plain,
            },
            path: String::new(),
            depth: depth + 1,
            endian,
            in_subsystem: self.in_subsystem,
        };
        match &contents {
            Some(Contents::Numeric { real, imaginary }) => {
                let parts = [real].into_iter().chain(imaginary);
                parts.for_each(|part| self.numbers(&mut rows, part));
                self.walk.tell(rows.through(&real.data))?;
                self.look_into(source, head, real, role, depth)?;
            }
            Some(Contents::Sparse {
                rows: indices,
                column_starts,
                real,
                imaginary,
            }) => {
                self.numbers(&mut rows, indices);
                self.numbers(&mut rows, column_starts);
                // Logical values may be bytes under any tag.
                let is_known =
                    |part: &&Element<_>| !head.header.flags.logical || part.tag.holds_bytes();
                let parts = [real].into_iter().chain(imaginary).filter(is_known);
                parts.for_each(|part| self.numbers(&mut rows, part));
            }
            Some(Contents::Char { text }) => rows.describe(&text.data, || self.text(text)),
            Some(Contents::Struct { fields } | Contents::Object { fields, .. }) => {
                let all = unpack_field_names(fields.width, &fields.names.start);
                let names = all.map(|name| clip(names::decode(name), WIDEST_STEP));
                children.fields = names.collect();
                let first = &children.fields[..children.fields.len().min(WIDEST_STEP)];
                rows.describe(&fields.names, || clip(first.join(", "), WIDEST_STEP));
                if let Some(Contents::Object { class_name, .. }) = &contents {
                    rows.describe_text(&class_name.text);
                }
            }
            Some(Contents::Opaque {
                type_system,
                class_name,
            }) => {
                rows.describe_text(&type_system.text);
                rows.describe_text(&class_name.text);
                children.role = match &class_name.text.start {
                    _ if type_system.text.start != TYPE_SYSTEM.as_bytes() => Role::Plain,
                    name if name == WRAPPER_CLASS.as_bytes() => Role::Cells,
                    _ => Role::Handles,
                };
            }
            _ => {}
        }
        self.walk.tell(rows).map(|()| children)
    }

    fn numbers(&self, rows: &mut TracedFields, element: &Element<Payload>) {
        if let Ok(encoding) = matrix::encoding(element.tag, self.endian) {
            rows.describe(&element.data, || preview::numbers(&element.data, encoding));
        }
    }

    fn text(&self, element: &Element<Payload>) -> String {
        let encoding = match element.tag.data_type {
            DataType::Utf16 => Ok(Encoding::new(ElementType::U16, self.endian)),
            DataType::Utf32 => Ok(Encoding::new(ElementType::U32, self.endian)),
            _ => matrix::encoding(element.tag, self.endian),
        };
        match encoding {
            Ok(encoding) if !element.tag.holds_bytes() => {
                preview::characters(&element.data, encoding)
            }
            _ => preview::utf8(&element.data),
        }
    }

    /// Explains numbers that are really something else.
    fn look_into(
        &mut self,
        source: &mut Stream<'_>,
        head: &Head<Payload>,
        real: &Element<Payload>,
        role: Role,
        depth: usize,
    ) -> Result<()> {
        let (payload, endian) = (&real.data, self.endian);
        match (role, real.tag.data_type) {
            (Role::Variable, DataType::UInt8) if head.header.name.text.length == 0 => {
                self.byte_stream(source, payload, depth)
            }
            (Role::Metadata, DataType::UInt8) => {
                objects::metadata(self.walk, payload).map(|cells| self.string_cells = cells.into())
            }
            (Role::Strings, DataType::UInt64) if endian == Endian::Little => {
                objects::strings(self.walk, payload)
            }
            (Role::Handles, DataType::UInt32) if objects::is_reference(payload, endian) => {
                objects::reference(self.walk, payload, endian)
            }
            _ => Ok(()),
        }
    }

    fn byte_stream(
        &mut self,
        source: &mut Stream<'_>,
        payload: &Payload,
        depth: usize,
    ) -> Result<()> {
        let header = OrderedStreamHeader::read(&mut Slice::new(&payload.start), self.endian);
        let Ok(endian) = header.map(stream_order) else {
            return Ok(());
        };
        let (resume, end) = (source.position(), payload.offset + payload.length);
        let is_inner = usize::from(self.in_subsystem);
        let name = ["subsystem", "inner subsystem"][is_inner];
        source.seek(payload.offset);
        let title = format!("Header of the {name}");
        self.walk.begin(payload.offset, &title, order(endian))?;
        self.walk.show(source, |s| StreamHeader::read(s, endian))?;
        self.walk.leave(source.position());
        let mut inner = Matrices::new(self.walk, endian, true);
        for title in [name, "inner subsystem"] {
            if source.position() + MatrixTag::LENGTH as u64 <= end
                && matrix::matrix_follows(source, endian)
            {
                inner.path = title.to_owned();
                inner.matrix(source, Role::Variable, depth + is_inner, None)?;
            }
        }
        let spare = end.saturating_sub(source.position());
        self.walk.stretch(source, spare, "unused", "")?;
        source.seek(resume);
        Ok(())
    }
}

fn title(header: &ArrayHeader<Payload>) -> String {
    match names::decode(&header.name.text.start) {
        name if name.is_empty() => "Nameless variable".to_owned(),
        name => clip(variable_name(&name), WIDEST_STEP),
    }
}

fn describe(header: &ArrayHeader<Payload>) -> String {
    let sizes = header.dimensions.iter().flat_map(|all| &all.sizes);
    let mut dims = Vec::from_iter(sizes.map(|size| *size as usize));
    dims.resize(dims.len().max(2), 1);
    let logical = if header.flags.logical { "logical " } else { "" };
    let class = format!("{logical}{:?}", header.flags.class).to_lowercase();
    kind(&dims, header.flags.complex, &class)
}
