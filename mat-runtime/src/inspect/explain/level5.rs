//! The elements of a Level 5 file or byte stream, down into compressed data and the subsystem.

use std::collections::HashSet;

use super::page::Page;
use super::trace::{PREVIEW_BYTES, Payload, TracedFields, WHOLE, watch};
use super::{objects, order, preview};
use crate::base::zlib::Ending;
use crate::base::{ElementType, Limits, Pool, Result, Storage, names};
use crate::format::level5::matrix::{self, Head};
use crate::format::level5::stream_order;
use crate::format::{Encoding, Stream};
use crate::generated::level5::{
    DataType, Element, MatrixTag, OrderedStreamHeader, StreamHeader, VariableTag, possible_ends,
};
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

/// Explains the elements from the position of `file` on.
pub(super) fn explain(
    page: &mut Page<'_>,
    storage: &Storage,
    file: &mut Stream<'_>,
    endian: Endian,
    limits: Limits,
) -> Result<()> {
    while file.remaining() > 0 {
        let offset = file.position();
        page.begin_element(offset);
        let tag = VariableTag::read(file, endian).ok();
        let stated_end = file.position() + tag.map_or(0, |tag| u64::from(tag.length));
        file.seek(offset);
        let mut walker = Walker::new(page, endian, limits, false);
        match tag {
            Some(tag) if tag.data_type == DataType::Matrix => {
                walker.matrix(file, Role::Variable, 0)?
            }
            None if storage.is_zero_from(offset)? => return page.zeros(file, offset),
            _ => walker.compressed(storage, file)?,
        }
        let walked = file.position().min(storage.len());
        let ends = possible_ends(offset, stated_end, Some(walked));
        let next = ends.into_iter().find(|end| {
            file.seek(*end);
            *end == storage.len() || VariableTag::read(file, endian).is_ok()
        });
        let next = next.unwrap_or(stated_end.min(storage.len()));
        file.seek(walked);
        page.stretch(file, next.saturating_sub(walked), "unused", "")?;
        file.seek(next);
        page.end_element(next)?;
    }
    Ok(())
}

/// What a matrix is there for, which tells what its numbers may mean.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// At the top of a file or a byte stream.
    Variable,
    Plain,
    /// In what an MCOS variable holds.
    Handles,
    /// The subsystem's column of cells.
    Cells,
    Metadata,
    Strings,
}

struct Walker<'p, 's> {
    page: &'p mut Page<'s>,
    endian: Endian,
    limits: Limits,
    path: String,
    string_cells: HashSet<u64>,
    in_subsystem: bool,
}

impl<'p, 's> Walker<'p, 's> {
    fn new(page: &'p mut Page<'s>, endian: Endian, limits: Limits, in_subsystem: bool) -> Self {
        Self {
            page,
            endian,
            limits,
            path: String::new(),
            string_cells: HashSet::new(),
            in_subsystem,
        }
    }

    fn compressed(&mut self, storage: &Storage, file: &mut Stream<'_>) -> Result<()> {
        let (offset, endian) = (file.position(), self.endian);
        self.page.heading("Next element", "")?;
        let tag = self.page.show(file, |s| VariableTag::read(s, endian))?;
        let data = file.position()..storage.len().min(file.position() + u64::from(tag.length));
        if data.is_empty() {
            return Ok(());
        }
        let doc = "A zlib stream, which is inflated below.";
        (self.page).stretch(file, data.end - data.start, "data", doc)?;
        let mut inflated = Stream::inflated(storage, data, Pool::SINGLE);
        self.page.compressed_at = Some(offset);
        self.matrix(&mut inflated, Role::Variable, 0)?;
        let checksum = match inflated.finish(u64::MAX) {
            Ok((Ending::Verified, _)) => "matches",
            Ok((Ending::WrongChecksum, _)) => "does not match",
            Ok((Ending::Unmarked, _)) => "is missing",
            Err(error) => return Err(self.page.point_at(error)),
        };
        self.page.compressed_at = None;
        self.page.remark("checksum", checksum)
    }

    fn matrix(&mut self, source: &mut Stream<'_>, role: Role, depth: usize) -> Result<()> {
        let (offset, endian) = (source.position(), self.endian);
        let wrapping = usize::from(self.in_subsystem) * subsystem::CELL_DEPTH;
        if let Err(error) = self.limits.check_depth(depth.saturating_sub(wrapping)) {
            return Err(self.page.point_at(error.at(offset)));
        }
        let kept = MAX_HEADER_PART_LENGTH.into();
        let (head, mut rows) = watch(source, kept, |source| Head::read(source, endian));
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
        self.page.heading(&self.path, &detail)?;
        if header.is_some() || role != Role::Variable {
            self.page.path.clone_from(&self.path);
        }
        let (head, rows) = self.page.accept(source, head, rows)?;
        self.page.print(rows)?;
        let Some(head) = head else { return Ok(()) };
        let children = self.contents(source, &head, role, depth)?;
        self.page.check_before(source.position())?;
        let length = self.path.len();
        for index in 0..children.count {
            self.path.push_str(&children.step(index));
            let role = match children.role {
                Role::Metadata if index == METADATA_CELL as u64 => Role::Metadata,
                Role::Metadata if self.string_cells.contains(&index) => Role::Strings,
                Role::Metadata => Role::Handles,
                role => role,
            };
            self.matrix(source, role, depth + 1)?;
            self.path.truncate(length);
        }
        let end = source.position();
        head.bounds().pass_slack(source, endian);
        let slack = source.position() - end;
        source.seek(end);
        self.page.stretch(source, slack, "unused", "")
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
        let (contents, mut rows) = self.page.read(source, kept, |s| head.contents(s, endian))?;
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
        };
        match &contents {
            Some(Contents::Numeric { real, imaginary }) => {
                let parts = [real].into_iter().chain(imaginary);
                parts.for_each(|part| self.numbers(&mut rows, part));
                self.page.print(rows.through(&real.data))?;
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
            Some(Contents::Char { text }) => rows.describe(&text.data, self.text(text)),
            Some(Contents::Struct { fields } | Contents::Object { fields, .. }) => {
                let all = unpack_field_names(fields.width, &fields.names.start);
                let names = all.map(|name| clip(names::decode(name), WIDEST_STEP));
                children.fields = names.collect();
                let first = &children.fields[..children.fields.len().min(WIDEST_STEP)];
                rows.describe(&fields.names, clip(first.join(", "), WIDEST_STEP));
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
        self.page.print(rows).map(|()| children)
    }

    fn numbers(&self, rows: &mut TracedFields, element: &Element<Payload>) {
        if let Ok(encoding) = matrix::encoding(element.tag, self.endian) {
            rows.describe(&element.data, preview::numbers(&element.data, encoding));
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
                objects::metadata(self.page, payload).map(|cells| self.string_cells = cells)
            }
            (Role::Strings, DataType::UInt64) if endian == Endian::Little => {
                objects::strings(self.page, payload)
            }
            (Role::Handles, DataType::UInt32) if objects::is_reference(payload, endian) => {
                objects::reference(self.page, payload, endian)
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
        self.page.heading(&title, order(endian))?;
        self.page.show(source, |s| StreamHeader::read(s, endian))?;
        let mut inner = Walker::new(self.page, endian, self.limits, true);
        for title in [name, "inner subsystem"] {
            if source.position() + MatrixTag::LENGTH as u64 <= end
                && matrix::matrix_follows(source, endian)
            {
                inner.path = title.to_owned();
                inner.matrix(source, Role::Variable, depth + is_inner)?;
            }
        }
        let spare = end.saturating_sub(source.position());
        self.page.stretch(source, spare, "unused", "")?;
        source.seek(resume);
        Ok(())
    }
}

/// The matrices inside another.
struct ChildMatrices {
    count: u64,
    elements: u64,
    fields: Vec<String>,
    is_cell: bool,
    /// `Metadata` for the subsystem's cells, of which that is the first.
    role: Role,
}

impl ChildMatrices {
    fn step(&self, index: u64) -> String {
        let fields = self.fields.len() as u64;
        let field = || &self.fields[(index % fields) as usize];
        match self.elements {
            _ if self.is_cell => format!("{{{}}}", index + 1),
            _ if fields == 0 => String::new(),
            1 => format!(".{}", field()),
            _ => format!("({}).{}", index / fields + 1, field()),
        }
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
