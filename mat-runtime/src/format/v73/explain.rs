//! The tree of groups, datasets and attributes, for explaining a file.

// Only the viewer asks where the parts of an object are.
#![cfg_attr(not(feature = "viewer"), allow(dead_code))]

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use hdf5_reader::Datatype;
use hdf5_reader::messages::attribute::AttributeMessage;
use hdf5_reader::messages::datatype::StringSize;
use hdf5_reader::messages::layout::DataLayout;

use super::hdf5::{Container, Dataset, Member, Members, Object, StoredType, header};
use super::read::{Reader, trimmed, whole_number};
use crate::base::{Error, Limits, Result, Storage};
use crate::generated::hdf5_object::{DEFLATE, FLETCHER32, HeaderPrefix, SHUFFLE};
use crate::generated::hdf5_variants::{
    MAX_NEW_PREFIX_LENGTH, NewHeaderPrefix, new_message_head_length,
};
use crate::generated::wire::{Endian, Slice};

/// The objects of a file, each known by its address.
pub(crate) struct Hdf5 {
    reader: Reader,
    /// A long list is asked for again for each of its pages.
    last_members: Option<(u64, Arc<Members>)>,
}

/// A member of a group, as [`Hdf5::visit`] meets it.
pub(crate) struct Visit<'a> {
    pub(crate) depth: usize,
    /// Among the members of its group.
    pub(crate) position: usize,
    pub(crate) name: &'a str,
    /// A link has that of its group.
    pub(crate) address: u64,
    pub(crate) met: Met<'a>,
}

pub(crate) enum Met<'a> {
    Link,
    Again,
    Object(&'a Object),
    /// In its header, or in the list of its members.
    Fault(Error),
}

/// Where the header of an object is, as far as it can be read.
pub(crate) struct Header {
    pub(crate) prefix: Range<u64>,
    /// For version 2, whether its messages are numbered.
    pub(crate) is_ordered: Option<bool>,
    pub(crate) messages: Vec<Range<u64>>,
    /// The name of each, and what it says.
    pub(crate) attributes: Vec<(String, String)>,
    pub(crate) fault: Option<Error>,
}

impl Header {
    /// The bytes that it takes, from the prefix on.
    pub(crate) fn runs(&self) -> Vec<Range<u64>> {
        let mut runs = vec![self.prefix.clone()];
        for message in &self.messages {
            match runs.last_mut().filter(|run| run.end == message.start) {
                Some(run) => run.end = message.end,
                None => runs.push(message.clone()),
            }
        }
        runs
    }
}

impl Hdf5 {
    pub(crate) fn open(storage: &Arc<Storage>) -> Result<Self> {
        Ok(Self {
            reader: Reader::new(&Container::open(storage)?),
            last_members: None,
        })
    }

    pub(crate) fn root(&self) -> u64 {
        self.reader.file.container.root
    }

    pub(crate) fn offset(&self, address: u64) -> u64 {
        self.reader.file.offset(address)
    }

    /// Goes through all the objects, each before its members, until `see` fails.
    pub(crate) fn visit(
        &mut self,
        mut see: impl FnMut(&mut Self, Visit<'_>) -> Result<()>,
    ) -> Result<()> {
        let root = Member {
            position: 0,
            name: "/".to_owned(),
            header: Some(self.root()),
        };
        self.reader.file.take_served();
        let (mut waiting, mut seen) = (vec![(0, 0, self.root(), root)], HashSet::new());
        while let Some((depth, position, parent, Member { name, header, .. })) = waiting.pop() {
            Limits::new()
                .max_depth(Limits::DEEPEST)
                .check_depth(depth)?;
            let (name, address) = (name.as_str(), header.unwrap_or(parent));
            let visit = |met| Visit {
                depth,
                position,
                name,
                address,
                met,
            };
            if header.is_none() || !seen.insert(address) {
                see(self, visit(header.map_or(Met::Link, |_| Met::Again)))?;
                continue;
            }
            let object = self.object(address);
            see(
                self,
                visit(
                    object
                        .as_deref()
                        .map_or_else(|error| Met::Fault(error.clone()), Met::Object),
                ),
            )?;
            if let Some(group) = object.as_deref().ok().filter(|object| object.is_group()) {
                let Members { list, damage } = Members::read_intact(&self.reader.file, group);
                damage.map_or(Ok(()), |error| see(self, visit(Met::Fault(error))))?;
                let members = list.into_iter().enumerate().rev();
                waiting.extend(
                    members.map(|(position, member)| (depth + 1, position, address, member)),
                );
            }
            // Objects that overlap could otherwise make a small file print without end.
            let file = &self.reader.file;
            if file.served() > file.storage().len().saturating_mul(64) {
                return Err(file.damaged(address, "HDF5 objects overlap"));
            }
        }
        Ok(())
    }

    pub(crate) fn object(&self, address: u64) -> Result<Box<Object>> {
        Object::read(&self.reader.file, address)
    }

    /// The name of an attribute, and what it says.
    pub(crate) fn attribute(&mut self, attribute: &AttributeMessage) -> Result<(String, String)> {
        let kind = array_type(&attribute.dataspace.dims, &attribute.datatype);
        let text = format!("attribute, {kind}{}", value(&mut self.reader, attribute)?);
        Ok((format!("@{}", attribute.name), text))
    }

    /// Those that can be found. Only a group has any.
    pub(crate) fn members(&mut self, address: u64) -> Arc<Members> {
        if let Some((_, members)) = self.last_members.as_ref().filter(|last| last.0 == address) {
            return Arc::clone(members);
        }
        let group = self.object(address).ok().filter(|object| object.is_group());
        let Some(group) = group else {
            return Arc::default();
        };
        let members = Arc::new(Members::read_intact(&self.reader.file, &group));
        self.last_members = Some((address, Arc::clone(&members)));
        members
    }

    /// Where the data of a dataset is, in file order, unless that is in its header.
    pub(crate) fn data(&self, address: u64) -> Result<Vec<Range<u64>>> {
        let (file, mut object) = (&self.reader.file, self.object(address)?);
        if object.layout.is_none() {
            return Ok(Vec::new());
        }
        let mut runs = Dataset::new(file, &mut object)?.stored_runs(file)?;
        runs.sort_unstable();
        let place =
            |(address, length)| file.offset(address)..file.offset(address).saturating_add(length);
        Ok(runs.into_iter().map(place).collect())
    }

    /// It has no attributes yet.
    pub(crate) fn header(&self, address: u64) -> Header {
        let (file, offset) = (&self.reader.file, self.offset(address));
        let left = file.storage().len().saturating_sub(offset);
        let start = file.bytes(address, MAX_NEW_PREFIX_LENGTH.min(left)).ok();
        let start = &mut Slice::new(start.as_deref().unwrap_or_default());
        let new = NewHeaderPrefix::read(start, Endian::Little).ok();
        let length = (new.as_ref()).map_or(HeaderPrefix::LENGTH as u64, |new| new.encoded_len());
        let (is_ordered, mut messages) = (new.map(|new| new.is_ordered()), Vec::new());
        let walked = header::walk(file, address, |at, message| {
            let length = match is_ordered {
                Some(is_ordered) => new_message_head_length(is_ordered) + message.body.len() as u64,
                None => message.encoded_len(),
            };
            messages.push(file.offset(at)..file.offset(at) + length);
            Ok(())
        });
        Header {
            prefix: offset..offset.saturating_add(length),
            is_ordered,
            messages,
            attributes: Vec::new(),
            fault: walked.err(),
        }
    }

    /// As [`Self::header`], with what decoding its messages finds.
    pub(crate) fn decoded_header(&mut self, address: u64) -> Header {
        let mut header = self.header(address);
        let decoded = self.object(address).and_then(|object| {
            for attribute in &object.attributes {
                header.attributes.push(self.attribute(attribute)?);
            }
            Ok(())
        });
        header.fault = decoded.err();
        header
    }
}

impl Met<'_> {
    pub(crate) fn describe(&self) -> Result<String> {
        match self {
            Self::Link => Ok("link, not followed".to_owned()),
            Self::Again => Ok("the same object as above".to_owned()),
            Self::Object(object) => Ok(describe(object)),
            Self::Fault(error) => Err(error.clone()),
        }
    }
}

fn describe(object: &Object) -> String {
    let (Some(space), Some(datatype)) = (&object.dataspace, &object.datatype) else {
        return match object.is_group() {
            true => "group".to_owned(),
            false => "named type".to_owned(),
        };
    };
    let mut parts = vec!["dataset".to_owned(), array_type(&space.dims, datatype)];
    parts.extend(object.layout.as_ref().map(|layout| match layout {
        DataLayout::Compact { .. } => "compact".to_owned(),
        DataLayout::Contiguous { .. } => "contiguous".to_owned(),
        DataLayout::Chunked { dims, .. } => {
            format!("chunks of {:?}", &dims[..dims.len().min(space.dims.len())])
        }
    }));
    parts.extend(object.filters.iter().map(|filter| match *filter {
        DEFLATE => "deflate".to_owned(),
        SHUFFLE => "shuffle".to_owned(),
        FLETCHER32 => "fletcher32".to_owned(),
        other => format!("filter {other}"),
    }));
    parts.join(", ")
}

/// The type, and the size in HDF5's order unless it is a scalar.
fn array_type(sizes: &[u64], datatype: &Datatype) -> String {
    let name = match (StoredType::of(datatype), datatype) {
        (Some(StoredType::Real(number)), _) => number.element.class().to_string(),
        (Some(StoredType::Complex { number, .. }), _) => {
            format!("complex {}", number.element.class())
        }
        (Some(StoredType::Reference), _) => "reference".to_owned(),
        (Some(StoredType::Name), _) => "variable-length".to_owned(),
        (None, Datatype::String { .. }) => "text".to_owned(),
        (None, _) => "other type".to_owned(),
    };
    match sizes {
        [] => name,
        _ => format!("{name} {sizes:?}"),
    }
}

fn value(reader: &mut Reader, attribute: &AttributeMessage) -> Result<String> {
    let raw = &attribute.raw_data;
    let is_one = attribute.dataspace.dims.iter().all(|size| *size == 1);
    let text = match attribute.datatype {
        Datatype::String {
            size: StringSize::Fixed(_),
            ..
        } => Some(trimmed(raw)),
        Datatype::String { .. } | Datatype::VarLen { .. } => Some(reader.names(raw)?.join(", ")),
        _ => whole_number(attribute)
            .filter(|_| is_one)
            .map(|number| number.to_string()),
    };
    Ok(text.map(|text| format!(": {text}")).unwrap_or_default())
}
