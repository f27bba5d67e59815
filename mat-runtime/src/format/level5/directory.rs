//! Finding the variables of a file from their headers.

use std::ops::Range;
use std::sync::Arc;

use super::data::ElementData;
use super::decode::{Decoder, Input};
use super::entry::Entry;
use super::matrix::{self, Head};
use super::read::Level5;
use super::whole;
use crate::base::{Class, Error, ErrorKind, Pool, Result, Storage, Warning, wire_glue, zlib};
use crate::format::backend::has_append_mark;
use crate::format::shifted_data::{self, Follows, Placement};
use crate::format::{Context, Directory, Format, Opened, Stream, VariableInfo, mcos};
use crate::generated::level5::{
    DataType, FileHeader, MIN_VARIABLE_LENGTH, MatrixTag, VariableTag, possible_ends,
};
use crate::generated::level5_header::{ArrayClass, Name};
use crate::generated::mcos::TYPE_SYSTEM;
use crate::generated::wire::{Endian, Slice, Source};
use crate::value::{Dims, Value};

struct Scanner<'a, 'c, 'b> {
    storage: &'a Storage,
    file: Stream<'a>,
    endian: Endian,
    cx: &'c mut Context<'b>,
    directory: Directory,
    entries: Vec<Entry>,
    /// One for each entry.
    placements: Vec<Placement>,
    searches_left: usize,
    /// How many more bytes may be scanned to find where variables really end, so that no file takes
    /// quadratic time.
    measurable: u64,
}

/// `header` is `None` for a byte stream. The first element is at `start`.
pub(crate) fn open(
    storage: &Arc<Storage>,
    header: Option<FileHeader>,
    start: u64,
    endian: Endian,
    cx: &mut Context<'_>,
) -> Result<Opened> {
    let mut scanner = Scanner {
        storage,
        file: Stream::plain(storage, 0..storage.len(), Pool::SINGLE),
        endian,
        cx,
        directory: Directory::new(Format::V7, endian),
        entries: Vec::new(),
        placements: Vec::new(),
        searches_left: 1000,
        measurable: storage.len().saturating_mul(4),
    };
    let mut offset = start;
    while offset < storage.len() {
        offset = scanner.element(offset)?;
    }
    scanner.distrust_shifted()?;
    let subsystem = scanner.take_subsystem(header);
    let (entries, mut directory) = (scanner.entries, scanner.directory);
    directory.is_byte_stream = header.is_none();
    if !entries.is_empty() && entries.iter().all(|entry| !entry.compressed) {
        directory.format = Format::V6;
    }
    let file = Level5 {
        storage: Arc::clone(storage),
        endian,
        entries,
        subsystem,
        is_byte_stream: header.is_none(),
        containers: Default::default(),
    };
    Ok((Box::new(file), directory))
}

impl Scanner<'_, '_, '_> {
    fn distrust_shifted(&mut self) -> Result<()> {
        let (directory, placements) = (&mut self.directory, &self.placements);
        let what_follows =
            shifted_data::judge(self.storage, directory, placements, MIN_VARIABLE_LENGTH)?;
        for (index, entry) in self.entries.iter_mut().enumerate() {
            entry.follows = what_follows[index];
            if entry.follows == Follows::Shifted {
                entry.damage.clone_from(&directory.variables[index].damage);
            }
        }
        Ok(())
    }

    /// Takes the element that holds the objects out of the variables.
    fn take_subsystem(&mut self, header: Option<FileHeader>) -> Option<Entry> {
        let variables = &self.directory.variables;
        let looks_right = |index: &usize| {
            variables[*index].name.is_empty() && variables[*index].class == Class::UInt8
        };
        let last = (1..variables.len()).next_back().filter(looks_right);
        let index = match header.map(|header| header.subsystem()) {
            None => last,
            // Some writers copy the element and forget the offset.
            Some(None) => last.filter(|_| variables.iter().any(|info| info.class == Class::Object)),
            Some(Some(offset)) => {
                let stated = variables.iter().position(|info| info.offset == offset);
                let stated = stated.filter(looks_right);
                // scipy decodes no objects, so it does not miss their subsystem.
                if stated.is_none() && offset == self.storage.len() && !self.cx.style.like_scipy {
                    let message =
                        "the file ends where its subsystem, which holds the objects, should start";
                    let error = Error::damaged(message).at(offset);
                    self.directory.damage.push(error);
                } else if stated.is_none() {
                    let message = format!(
                        "the header puts the subsystem at offset {offset}, where there is none"
                    );
                    self.directory.warn(0, message);
                }
                stated.or(last)
            }
        }?;
        if let Some(error) = self.directory.variables.remove(index).damage {
            let error = error.advise("it is the subsystem, which holds the objects");
            self.directory.damage.push(error);
        }
        Some(self.entries.remove(index))
    }
    /// Lists the element at `offset`, and tells where the next starts.
    fn element(&mut self, offset: u64) -> Result<u64> {
        let length = self.storage.len();
        let tag = match self.tag_at(offset) {
            Ok(tag) => tag,
            Err(error) if error.kind() == ErrorKind::Io => return Err(error),
            Err(_) if self.directory.ends_unfinished(self.storage, offset)? => {
                return Ok(length);
            }
            Err(_) if self.storage.is_zero_from(offset)? => {
                self.directory
                    .warn(offset, "zeros follow the last variable");
                return Ok(length);
            }
            Err(error) => {
                self.directory.damage.push(error);
                return Ok(self.find_next(offset + 1..length));
            }
        };
        let stated_end = self.file.position() + u64::from(tag.length);
        let compressed = tag.data_type == DataType::Compressed;
        if tag.length == 0 && self.is_boundary(stated_end) {
            self.directory
                .warn(offset, "an element of length 0 was passed over");
            if let Some(last) = self
                .placements
                .last_mut()
                .filter(|last| last.next == offset)
            {
                last.next = stated_end;
            }
            return Ok(stated_end);
        }
        let (end, mut next, damage) = match self.true_end(offset, stated_end, tag) {
            Some((end, next)) => (end, next, None),
            None => {
                let message = match tag.length {
                    0 => "the variable was never finished: its length is 0".to_owned(),
                    _ if stated_end <= length => format!(
                        "the variable runs to offset {stated_end}, but another starts before that"
                    ),
                    _ => format!(
                        "the variable runs to offset {stated_end}, but the file ends at {length}"
                    ),
                };
                let next = self.find_next(offset + VariableTag::LENGTH as u64..length);
                (next, next, Some(Error::damaged(message).at(offset)))
            }
        };
        let mut entry = Entry::new(offset..end, compressed, self.cx.limits());
        entry.damage = damage;
        match self.describe(&mut entry) {
            Ok(info) => {
                if entry.extent.end < end {
                    next = entry.extent.end;
                }
                if stated_end > length && info.damage.is_none() {
                    let message = "the file ends a few bytes before the variable's stated length";
                    let warning = Warning::new(message, offset).within(&info.name);
                    self.directory.warnings.push(warning);
                }
                self.placements.push(Placement {
                    offset,
                    end: entry.extent.end,
                    next,
                    has_checksum: compressed,
                });
                self.directory.variables.push(info);
                self.entries.push(entry);
            }
            Err(error) if error.kind() == ErrorKind::Io => return Err(error),
            Err(error) => {
                let located = entry.locate(error).at(offset);
                let error = entry.damage.unwrap_or(located);
                let error = error.advise("the name of this variable cannot be read");
                self.directory.damage.push(error);
            }
        }
        Ok(next)
    }

    fn tag_at(&mut self, offset: u64) -> Result<VariableTag> {
        self.file.seek(offset);
        Ok(VariableTag::read(&mut self.file, self.endian)?)
    }

    fn is_boundary(&mut self, offset: u64) -> bool {
        offset == self.storage.len()
            || self.tag_at(offset).is_ok()
            || has_append_mark(self.storage, offset).unwrap_or(false)
    }

    /// Where an element ends and the next starts, or `None` if it has no end.
    fn true_end(&mut self, offset: u64, stated_end: u64, tag: VariableTag) -> Option<(u64, u64)> {
        if tag.length == 0 {
            return None;
        }
        if self.is_boundary(stated_end) {
            return Some((stated_end, stated_end));
        }
        let length = self.storage.len();
        let is_plain = tag.data_type == DataType::Matrix;
        let measured = is_plain.then(|| self.measure(offset)).flatten();
        let mut ends = possible_ends(offset, stated_end, measured).into_iter();
        match ends.find(|end| self.is_boundary(*end)) {
            Some(end) if measured == Some(end) => Some((end, end)),
            _ if stated_end > length => None,
            // Bytes that only fill the file up to there may be what is left of the next tag.
            Some(padded)
                if padded < length || self.storage.is_zero_from(stated_end).unwrap_or(false) =>
            {
                Some((stated_end, padded))
            }
            _ if measured == Some(stated_end) => {
                (!self.is_overlapped(offset..stated_end)).then_some((stated_end, stated_end))
            }
            _ if self.storage.is_zero_from(stated_end).unwrap_or(true) => {
                Some((stated_end, stated_end))
            }
            // The length may be at fault, and take in variables that are intact.
            _ => match self.find_next(offset + VariableTag::LENGTH as u64..stated_end) {
                next if next < stated_end => None,
                _ => Some((stated_end, stated_end)),
            },
        }
    }

    /// Whether another variable starts near the end of `extent` and runs past it, as when bytes
    /// were taken out of the one that should fill it.
    fn is_overlapped(&mut self, extent: Range<u64>) -> bool {
        const SEARCHED: u64 = 1 << 20;
        let mut start = extent.start.max(extent.end.saturating_sub(SEARCHED));
        loop {
            start = self.find_next(start + 1..extent.end);
            match self.tag_at(start) {
                Ok(tag) if self.file.position() + u64::from(tag.length) > extent.end => {
                    return true;
                }
                Ok(_) => {}
                Err(_) => return false,
            }
        }
    }

    /// Where the plain matrix at `offset` ends, by the lengths of its parts.
    fn measure(&mut self, offset: u64) -> Option<u64> {
        if self.measurable == 0 {
            return None;
        }
        self.file.seek(offset);
        let skipped = matrix::skip(&mut self.file, self.endian, 0, self.cx);
        let end = self.file.position().min(self.storage.len());
        self.measurable = self.measurable.saturating_sub(end.saturating_sub(offset));
        skipped.ok().map(|_| end)
    }

    fn describe(&mut self, entry: &mut Entry) -> Result<VariableInfo> {
        let Some(matrix) = whole::inflate_tiny(self.storage, entry)? else {
            return self.describe_from(entry.stream(self.storage, Pool::SINGLE), entry);
        };
        let info = self.describe_from(Slice::new(&matrix), entry)?;
        entry.inflated = (matrix.len() as u64 == entry.matrix_length).then_some(matrix);
        Ok(info)
    }

    fn describe_from(&mut self, source: impl Input, entry: &mut Entry) -> Result<VariableInfo> {
        let mut decoder = Decoder::new(source, self.endian);
        let head = Head::read(&mut decoder.source, self.endian)?;
        let head = head.ok_or_else(|| Error::damaged("a variable holds a matrix of length 0"))?;
        let flags = head.header.flags;
        (entry.matrix_length, entry.class) = (head.stated_end - head.offset, flags.class);
        entry.is_real_array = flags.class.is_numeric() && !flags.complex;
        let offset = entry.extent.start;
        let name = self.cx.name(head.header.name.text.bytes(), offset);
        let mut info = head.info(name, entry)?;
        if matches!(info.class, Class::Cell | Class::Struct) {
            entry.children = head.header.element_count();
        }
        let described = match flags.class {
            ArrayClass::Object => Name::read(&mut decoder.source, self.endian)
                .map(|name| info.class_name = Some(self.cx.fork().name(name.text.bytes(), 0)))
                .map_err(Error::from),
            ArrayClass::Opaque => self.describe_opaque(&mut decoder, &head, &mut info),
            ArrayClass::Cell | ArrayClass::Struct | ArrayClass::Function => Ok(()),
            _ if entry.compressed || entry.damage.is_some() => Ok(()),
            _ => {
                // A length that ends just where a later variable does would hide those between.
                if matrix::skip_rest(&mut decoder.source, self.endian, &head, 0, self.cx).is_ok()
                    && let end = decoder.source.position()
                    && end < entry.extent.end
                    && self.is_boundary(end)
                {
                    entry.extent.end = end;
                }
                Ok(())
            }
        };
        info.stored_size = Some(entry.extent.end - entry.extent.start);
        let fault = described.err().map(|error| entry.locate(error));
        info.damage = entry.damage.clone().or(fault);
        Ok(info)
    }

    fn describe_opaque<S: Input>(
        &mut self,
        decoder: &mut Decoder<S>,
        head: &Head<S::Bytes>,
        info: &mut VariableInfo,
    ) -> Result<()> {
        let mut cx = self.cx.fork();
        let (Value::Opaque(opaque), _) = decoder.shell(head, &mut cx)? else {
            return Ok(());
        };
        info.class_name = Some(opaque.class_name().to_owned());
        if opaque.type_system() == TYPE_SYSTEM {
            info.class = Class::Object;
            let dims = mcos::payload_dims(&decoder.matrix(1, &mut cx)?);
            info.dims = dims.unwrap_or(Dims::row(1));
        }
        Ok(())
    }

    /// The first offset at which a variable surely starts, or the end of the file. Matrices inside
    /// others have no name, so they are not mistaken for one.
    fn find_next(&mut self, within: Range<u64>) -> u64 {
        let length = self.storage.len();
        let starts = [DataType::Matrix, DataType::Compressed].map(|data_type| {
            wire_glue::to_bytes(|bytes| data_type.write(bytes, self.endian)).unwrap_or_default()
        });
        for offset in within {
            self.file.seek(offset);
            match self.file.take(starts[0].len()) {
                Ok(bytes) if starts.iter().any(|start| start == bytes) => {}
                Ok(_) => continue,
                Err(_) => break,
            }
            let Ok(tag) = self.tag_at(offset) else { break };
            let end = self.file.position() + u64::from(tag.length);
            if end > length || (tag.length as usize) < MatrixTag::LENGTH {
                continue;
            }
            let compressed = tag.data_type == DataType::Compressed;
            // Trying to inflate is slow, so a file full of false starts is given up on.
            if compressed && self.searches_left == 0 {
                break;
            }
            let entry = Entry::new(offset..end, compressed, self.cx.limits());
            let head = Head::read(&mut entry.stream(self.storage, Pool::SINGLE), self.endian);
            if let Ok(Some(head)) = head
                && (compressed
                    || !head.header.name.text.bytes().is_empty() && !self.is_in_zlib(offset))
            {
                return offset;
            }
            self.searches_left -= usize::from(compressed);
        }
        length
    }

    /// Whether the matrix at `offset` starts a zlib stream that stores it as it is. Taken as a
    /// variable, it would have the headers of the later blocks among its numbers.
    fn is_in_zlib(&self, offset: u64) -> bool {
        let start = offset.saturating_sub(zlib::BEFORE_STORED_DATA);
        let mut stream = Stream::inflated(self.storage, start..self.storage.len(), Pool::SINGLE);
        MatrixTag::read(&mut stream, self.endian).is_ok()
    }
}
