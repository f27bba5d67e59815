//! Labels the bytes of a version 7.3 file from our own writer, with the generated tracer.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail};

use crate::generated::hdf5::{
    ChunkKey, Collection, FreeSpace, HeapObject, HeapReference, LocalHeap, NameKey, Superblock,
    SymbolNode, SymbolTable, TreeNode, USER_BLOCK_LENGTH, chunk_key_length, unpack_name,
};
use crate::generated::hdf5_object::{
    Attribute, Dataspace, Datatype, DeflatePipeline, FillValue, HeaderPrefix, Layout, Message,
    MessageKind,
};
use crate::generated::level5::FileHeader;
use crate::generated::wire::Endian::Little;
use crate::generated::wire::{Error, Event, Slice, Source, Traced};
use crate::listing::{Line, Row, check_complete};

/// Payloads that other structures take apart.
const CONTAINERS: [&str; 5] = ["body", "datatype", "dataspace", "key", "last_key"];

type Watched<'a, 'f> = Traced<Slice<'a>, &'f mut dyn FnMut(Event<'_>)>;

pub struct Labelled<'a> {
    file: &'a [u8],
    rows: BTreeMap<usize, Row>,
    headings: BTreeMap<usize, String>,
    /// The elements of each compact dataset, by the offset of its header.
    pub elements: BTreeMap<usize, &'a [u8]>,
}

fn offset(address: u64) -> usize {
    (USER_BLOCK_LENGTH + address) as usize
}

impl<'a> Labelled<'a> {
    pub fn new(file: &'a [u8]) -> Result<Self> {
        let mut all = Self {
            file,
            rows: BTreeMap::new(),
            headings: BTreeMap::new(),
            elements: BTreeMap::new(),
        };
        all.part(0, "FileHeader", |it| FileHeader::read(it, Little))?;
        let (superblock, _) =
            all.part(offset(0), "Superblock", |it| Superblock::read(it, Little))?;
        all.object(superblock.root.header, "/")?;
        Ok(all)
    }

    /// The rows in the order of the file, with the zeros between them.
    pub fn listing(mut self) -> Result<Vec<Line>> {
        let mut gaps = Vec::new();
        let ends = [0].into_iter().chain(self.rows.values().map(Row::end));
        let starts = self.rows.keys().copied().chain([self.file.len()]);
        gaps.extend(ends.zip(starts).filter(|(end, start)| end < start));
        for (start, end) in gaps {
            if self.file[start..end].iter().any(|byte| *byte != 0) {
                bail!("nothing labels the bytes from {start} to {end}");
            }
            self.add(start, end - start, "unused".into(), String::new());
        }
        let mut lines = Vec::new();
        for (offset, row) in self.rows {
            lines.extend(self.headings.remove(&offset).map(Line::Heading));
            lines.push(Line::Row(row));
        }
        check_complete(&lines, self.file).map(|()| lines)
    }

    fn add(&mut self, offset: usize, length: usize, field: String, value: String) {
        let bytes = self.file[offset..offset + length].to_vec();
        let row = Row {
            offset,
            is_inflated: false,
            value: if value.is_empty() {
                as_text(&bytes)
            } else {
                value
            },
            bytes,
            field,
        };
        self.rows.extend((length > 0).then_some((offset, row)));
    }

    /// Where a payload lies, which a reader has borrowed from the file.
    fn offset_of(&self, payload: &[u8]) -> usize {
        payload.as_ptr().addr() - self.file.as_ptr().addr()
    }

    /// As [`Self::read`], under a heading.
    fn part<T>(
        &mut self,
        start: usize,
        title: &str,
        read: impl FnOnce(&mut Watched<'a, '_>) -> Result<T, Error>,
    ) -> Result<(T, usize)> {
        self.headings.insert(start, title.to_owned());
        self.read(start, "", read)
    }

    /// Runs a generated reader and keeps a row for each field. Gives the value and its end.
    fn read<T>(
        &mut self,
        start: usize,
        prefix: &str,
        read: impl FnOnce(&mut Watched<'a, '_>) -> Result<T, Error>,
    ) -> Result<(T, usize)> {
        let mut path = vec![prefix.to_owned()];
        let mut rows: Vec<(u64, u64, String, String)> = Vec::new();
        let mut listen = |event: Event<'_>| {
            let (name, offset, length, value) = match event {
                Event::Enter { name, .. } => return path.push(format!("{name}.")),
                Event::Leave { .. } => return drop(path.pop()),
                Event::Backtrack { offset } => return rows.retain(|(at, ..)| *at < offset),
                Event::Field {
                    name,
                    offset,
                    length,
                    value,
                    ..
                } => {
                    // The bytes say as much as a list of them would, and all ones as their number.
                    let value = Some(format!("{value:?}")).filter(|text| {
                        !["magic", "text", "name"].contains(&name) && *text != u64::MAX.to_string()
                    });
                    (name, offset, length, value.unwrap_or_default())
                }
                Event::Variant {
                    name,
                    offset,
                    length,
                    ..
                } => ("magic", offset, length, name.into()),
                Event::Payload {
                    name,
                    offset,
                    length,
                    ..
                } if !CONTAINERS.contains(&name) => (name, offset, length, String::new()),
                Event::Padding { offset, length } => ("padding", offset, length, String::new()),
                _ => return,
            };
            rows.push((offset, length, path.concat() + name, value));
        };
        let mut source = Slice::new(self.file);
        source.seek(start as u64);
        let mut source: Watched<'a, '_> = Traced::new(source, &mut listen);
        let (value, end) = (read(&mut source)?, source.position());
        for (offset, length, field, value) in rows {
            self.add(offset as usize, length as usize, field, value);
        }
        Ok((value, end as usize))
    }

    fn object(&mut self, address: u64, path: &str) -> Result<()> {
        let (header, title) = (offset(address), format!("HeaderPrefix of {path}"));
        let (prefix, mut next) = self.part(header, &title, |it| HeaderPrefix::read(it, Little))?;
        let mut rank = 0;
        for _ in 0..prefix.message_count {
            let kind = MessageKind::read(&mut Slice::new(&self.file[next..]), Little)?;
            let title = format!("Message of {path}: {kind:?}");
            let (message, end) = self.part(next, &title, |it| Message::read(it, Little))?;
            let body = self.offset_of(message.body);
            match kind {
                MessageKind::Dataspace => {
                    let (space, _) = self.read(body, "", |it| Dataspace::read(it, Little))?;
                    rank = space.sizes.len();
                }
                MessageKind::Datatype => {
                    self.read(body, "", |it| Datatype::read(it, Little))?;
                }
                MessageKind::FillValue => {
                    self.read(body, "", |it| FillValue::read(it, Little))?;
                }
                MessageKind::Filters => {
                    self.read(body, "", |it| DeflatePipeline::read(it, Little))?;
                }
                MessageKind::Layout => {
                    match self.read(body, "", |it| Layout::read(it, Little))?.0 {
                        Layout::Compact { data } => self.elements.extend([(header, data)]),
                        Layout::Chunked { tree, .. } => self.chunks(tree, rank, path)?,
                        Layout::Contiguous { .. } => bail!("{path} is contiguous"),
                    }
                }
                MessageKind::Attribute => self.attribute(body)?,
                MessageKind::SymbolTable => {
                    let (table, _) = self.read(body, "", |it| SymbolTable::read(it, Little))?;
                    self.group(table, path)?;
                }
                MessageKind::Nothing | MessageKind::Continuation => {}
            }
            next = end;
        }
        Ok(())
    }

    fn attribute(&mut self, start: usize) -> Result<()> {
        let (attribute, data) = self.read(start, "", |it| Attribute::read(it, Little, 0))?;
        let [datatype, space] =
            [attribute.datatype, attribute.dataspace].map(|it| self.offset_of(it));
        let (datatype, _) = self.read(datatype, "datatype.", |it| Datatype::read(it, Little))?;
        let (space, _) = self.read(space, "dataspace.", |it| Dataspace::read(it, Little))?;
        let count = space.sizes.iter().product::<u64>() as usize;
        let width = datatype.width() as usize;
        if datatype != Datatype::NAME {
            self.add(data, count * width, "data".into(), String::new());
            return Ok(());
        }
        for place in (data..).step_by(width).take(count) {
            let (name, _) = self.read(place, "data.", |it| HeapReference::read(it, Little))?;
            self.collection(offset(name.collection))?;
        }
        Ok(())
    }

    fn collection(&mut self, start: usize) -> Result<()> {
        let (_, mut next) = self.part(start, "Collection", |it| Collection::read(it, Little))?;
        while FreeSpace::read(&mut Slice::new(&self.file[next..]), Little).is_err() {
            next = self
                .part(next, "HeapObject", |it| HeapObject::read(it, Little))?
                .1;
        }
        self.part(next, "FreeSpace", |it| FreeSpace::read(it, Little))
            .map(drop)
    }

    /// A B-tree of one node. Gives the key and the address of each child.
    fn tree(
        &mut self,
        address: u64,
        key_length: usize,
        path: &str,
    ) -> Result<(Vec<usize>, Vec<u64>)> {
        let (title, key_length) = (format!("TreeNode of {path}"), key_length.try_into()?);
        let (node, _) = self.part(offset(address), &title, |it| {
            TreeNode::read(it, Little, key_length)
        })?;
        let keys = node.branches.iter().map(|it| it.key).chain([node.last_key]);
        let children = node.branches.iter().map(|it| it.child).collect();
        Ok((keys.map(|key| self.offset_of(key)).collect(), children))
    }

    fn group(&mut self, table: SymbolTable, path: &str) -> Result<()> {
        let title = format!("LocalHeap of {path}");
        let (heap, _) = self.part(offset(table.heap), &title, |it| LocalHeap::read(it, Little))?;
        let names = &self.file[offset(heap.data)..][..heap.length as usize];
        (self.headings).insert(offset(heap.data), format!("The data of the heap of {path}"));
        self.add(
            offset(heap.data),
            names.len(),
            "names".into(),
            String::new(),
        );
        let (keys, children) = self.tree(table.tree, NameKey::LENGTH, path)?;
        for key in keys {
            self.read(key, "key.", |it| NameKey::read(it, Little))?;
        }
        for child in children {
            let title = format!("SymbolNode of {path}");
            let (node, _) = self.part(offset(child), &title, |it| SymbolNode::read(it, Little))?;
            for symbol in node.symbols {
                let name =
                    unpack_name(names, symbol.name_offset).context("a member has no name")?;
                let (parent, name) = (path.trim_end_matches('/'), str::from_utf8(name)?);
                self.object(symbol.header, &format!("{parent}/{name}"))?;
            }
        }
        Ok(())
    }

    fn chunks(&mut self, tree: u64, rank: usize, path: &str) -> Result<()> {
        let (keys, children) = self.tree(tree, chunk_key_length(rank), path)?;
        for (index, key) in keys.into_iter().enumerate() {
            let (key, _) = self.read(key, "key.", |it| ChunkKey::read(it, Little, rank as u8))?;
            if let Some(start) = children.get(index).copied().map(offset) {
                self.headings.insert(start, format!("A chunk of {path}"));
                self.add(
                    start,
                    key.stored_length as usize,
                    "data".into(),
                    "a zlib stream".into(),
                );
            }
        }
        Ok(())
    }
}

/// Bytes that are ASCII text, in quotes. Any others give nothing.
fn as_text(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes).replace('\0', " ");
    let is_text = text.chars().all(|it| it.is_ascii_graphic() || it == ' ');
    match Vec::from_iter(text.split_whitespace()).join(" ") {
        text if is_text && bytes.first() != Some(&0) && text.starts_with(char::is_alphabetic) => {
            format!("\"{text}\"")
        }
        _ => String::new(),
    }
}
