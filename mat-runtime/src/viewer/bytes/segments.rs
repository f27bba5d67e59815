//! The top of the tree, from the headers of the variables.

use std::ops::Range;

use super::collect::Query;
use super::node::{Children, Extent, Node};
use crate::base::{Error, ErrorKind, Result};
use crate::file::MatFile;
use crate::file::read::detect::{self, Start};
use crate::format::{VariableInfo, Version};
use crate::generated::hdf5::USER_BLOCK_LENGTH;
use crate::generated::level5::{self, FileHeader, StreamHeader, VariableTag};
use crate::generated::wire::Endian;
use crate::inspect::brief::kind;
use crate::inspect::console::variable_name;
use crate::inspect::explain::{Content, byte_count, order};
use crate::viewer::Opened;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Header,
    Variable(usize),
    Subsystem,
    Unfinished,
    Other,
    /// Bytes of which nothing is known.
    Unread,
}

/// A file in parts that follow each other. Of version 7.3, it has only what precedes HDF5.
pub(super) struct Segments {
    starts: Vec<(u64, Role)>,
    end: u64,
    pub(super) endian: Endian,
    pub(super) version: Option<Version>,
    is_byte_stream: bool,
}

impl Segments {
    pub(super) fn of(opened: &Opened) -> Result<Self> {
        let (start, file) = (detect::identify(&opened.storage), opened.file().ok());
        let mut segments = Self {
            starts: Vec::new(),
            end: opened.storage.len(),
            endian: Endian::Little,
            version: Some(Version::Level5),
            is_byte_stream: matches!(start, Ok(Start::ByteStream(_))),
        };
        let (mut header_length, mut subsystem) = (FileHeader::LENGTH, None);
        match start {
            Ok(Start::Level4) => (segments.version, header_length) = (Some(Version::Level4), 0),
            Ok(Start::ByteStream(endian)) => {
                (segments.endian, header_length) = (endian, StreamHeader::LENGTH)
            }
            Ok(Start::File(header, endian)) => {
                (segments.endian, subsystem) = (endian, header.subsystem());
                if header.version == level5::Version::Hdf5 {
                    segments.version = Some(Version::V73);
                }
            }
            Err(error) if error.kind() == ErrorKind::Io => return Err(error),
            Err(error) => {
                segments.version = file.map(|file| file.version());
                segments.endian = file.map_or(Endian::Little, |file| file.directory.endian);
                if error.kind() != ErrorKind::Damaged {
                    header_length = 0;
                }
            }
        }
        let header_end = header_length as u64;
        if header_end > 0 {
            segments.starts.push((0, Role::Header));
        }
        match (segments.version, file) {
            (Some(Version::V73) | None, _) => segments.starts.push((header_end, Role::Unread)),
            (_, None) => segments.starts.push((header_end, Role::Other)),
            (_, Some(file)) => segments.add_variables(file, header_end, subsystem),
        }
        segments.starts.retain(|(start, _)| *start < segments.end);
        Ok(segments)
    }

    fn add_variables(&mut self, file: &MatFile, mut end: u64, subsystem: Option<u64>) {
        let directory = &file.directory;
        let mut findings = Vec::from_iter(directory.damage.iter().filter_map(Error::offset));
        findings.extend(
            directory
                .warnings
                .iter()
                .filter_map(|warning| warning.offset()),
        );
        findings.sort_unstable();
        let subsystem = (file.backend.subsystem_extent().map(|extent| extent.start)).or(subsystem);
        let named = [
            (subsystem, Role::Subsystem),
            (directory.unfinished_append, Role::Unfinished),
        ];
        let variables = file.variables().iter().map(Some).chain([None]);
        for (index, info) in variables.enumerate() {
            let gap = end..info.map_or(self.end, VariableInfo::offset);
            let first = findings.get(findings.partition_point(|offset| *offset < gap.start));
            // Padding, and the records after PyFMI's last header, go with what is before them.
            let holds_element = self.version == Some(Version::Level5)
                && gap.start + VariableTag::LENGTH as u64 <= gap.end;
            if holds_element || first.is_some_and(|offset| gap.contains(offset)) {
                self.starts.push((gap.start, Role::Other));
            }
            for (start, role) in named {
                if let Some(start) = start.filter(|start| gap.contains(start)) {
                    self.starts.pop_if(|last| last.0 == start);
                    if self.starts.last().is_none_or(|last| last.0 < start) {
                        self.starts.push((start, role));
                    }
                }
            }
            if let Some(info) = info {
                self.starts.push((info.offset, Role::Variable(index)));
                end = info.offset.saturating_add(info.stored_size.unwrap_or(0));
            }
        }
    }

    /// Leaves what starts at `offset` to HDF5.
    pub(super) fn end_at(&mut self, offset: u64) {
        self.end = offset;
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len()
    }

    fn range(&self, index: usize) -> Range<u64> {
        self.starts[index].0..self.starts.get(index + 1).map_or(self.end, |next| next.0)
    }

    /// From `offset` to the end of its segment.
    pub(super) fn rest_from(&self, offset: u64) -> Range<u64> {
        let next = self.starts.partition_point(|(start, _)| *start <= offset);
        offset..self.starts.get(next).map_or(self.end, |next| next.0)
    }

    pub(super) fn starts_at(&self, offset: u64) -> bool {
        self.starts
            .binary_search_by_key(&offset, |(start, _)| *start)
            .is_ok()
    }

    pub(super) fn node(&self, index: usize, file: Option<&MatFile>) -> Node {
        let (range, endian) = (self.range(index), self.endian);
        let (extent, size) = (Extent::in_file(&range), byte_count(range.end - range.start));
        let elements = match self.version {
            Some(Version::Level4) => {
                let before = self.starts[index.saturating_sub(2)..index].iter();
                let matrices = before.filter(|(_, role)| matches!(role, Role::Variable(_)));
                let earlier = matrices.map(|(start, _)| *start).collect();
                Content::Level4 { earlier }
            }
            _ => Content::Level5(endian),
        };
        let (node, content) = match (self.starts[index].1, file) {
            (Role::Header, _) if self.is_byte_stream => (
                Node::new("Byte stream header", order(endian), extent),
                Content::StreamHeader(endian),
            ),
            (Role::Header, _) => (
                Node::new("File header", order(endian), extent),
                Content::FileHeader(endian),
            ),
            (Role::Variable(variable), Some(file)) => {
                let node = variable_node(file, variable, extent);
                (node, elements)
            }
            (Role::Subsystem, _) => (
                Node::new("Subsystem", "holds the objects", extent),
                elements,
            ),
            (Role::Unfinished, _) => return Node::new("Unfinished append", &size, extent),
            (Role::Unread, _) if self.version.is_some() && range.end == USER_BLOCK_LENGTH => {
                return Node::new("padding", &size, extent);
            }
            (Role::Unread, _) => return Node::new("Unknown bytes", &size, extent),
            _ => {
                let query = Query::of_parts(elements, range);
                return Node::new("Other bytes", &size, extent).with(Children::Walked(query));
            }
        };
        node.with(Children::Walked(Query::of_first(content, range)))
    }
}

pub(super) fn variable_node(file: &MatFile, index: usize, extent: Extent) -> Node {
    let info = &file.variables()[index];
    let sparse = if info.sparse { "sparse " } else { "" };
    let text = kind(
        &info.dims,
        info.complex,
        &format!("{sparse}{}", info.class_name()),
    );
    Node {
        variable: Some(index),
        ..Node::new(&variable_name(&info.name), &text, extent)
    }
}
