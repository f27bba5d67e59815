//! The HDF5 part of version 7.3: a list of its objects, and the fields of their headers.

use std::ops::Range;
use std::sync::Arc;

use super::trace::{PREVIEW_BYTES, Payload, TracedFields, WHOLE};
use super::walk::Walk;
use crate::base::{Pool, Result, Storage, names};
use crate::format::Stream;
use crate::format::v73::explain::{Hdf5, Header, Met};
use crate::generated::hdf5::{Superblock, SymbolTable};
use crate::generated::hdf5_object::{
    Attribute, Continuation, Dataspace, Datatype, DeflatePipeline, FillValue, HeaderPrefix, Layout,
    Message, MessageKind, OldLayout, is_old_layout,
};
use crate::generated::hdf5_variants::{AttributeHead, NewHeaderPrefix, NewMessage};
use crate::generated::wire::{Endian, Slice, Source};

const ENDIAN: Endian = Endian::Little;

/// Tells of each object and attribute, up to the first fault.
pub(super) fn list(walk: &mut Walk<'_>, storage: &Arc<Storage>) -> Result<()> {
    walk.heading("HDF5", "groups, datasets and @attributes")?;
    let listed = Hdf5::open(storage).and_then(|mut hdf5| {
        hdf5.visit(|hdf5, visit| {
            let (depth, offset) = (visit.depth, hdf5.offset(visit.address));
            (walk.outline).entry(depth, offset, visit.name, &visit.met.describe()?)?;
            if let Met::Object(object) = visit.met {
                for attribute in &object.attributes {
                    let (name, text) = hdf5.attribute(attribute)?;
                    walk.outline.entry(depth + 1, offset, &name, &text)?;
                }
            }
            Ok(())
        })
    });
    listed.map_err(|error| walk.mark(error))
}

pub(super) fn superblock(walk: &mut Walk<'_>, source: &mut Stream<'_>) -> Result<()> {
    match walk.watch(source, 0, |source| Superblock::read(source, ENDIAN)) {
        (Ok(_), rows) => walk.tell(rows),
        (Err(_), _) => walk.remark("version", "later than those that MATLAB writes"),
    }
}

pub(super) fn object_header(walk: &mut Walk<'_>, storage: &Storage, header: &Header) -> Result<()> {
    let stream = |range: &Range<u64>| Stream::plain(storage, range.clone(), Pool::SINGLE);
    let source = &mut stream(&header.prefix);
    match header.is_ordered {
        Some(_) => walk.show(source, |s| NewHeaderPrefix::read(s, ENDIAN).map(drop))?,
        None => walk.show(source, |s| HeaderPrefix::read(s, ENDIAN).map(drop))?,
    }
    let mut unseen = Vec::from_iter(&header.attributes);
    for range in &header.messages {
        walk.enter(range.start, None);
        let source = &mut stream(range);
        let ((number, body), mut rows) = walk.read(source, WHOLE, |s| match header.is_ordered {
            Some(is_ordered) => {
                NewMessage::read(s, ENDIAN, is_ordered).map(|m| (m.kind.into(), m.body))
            }
            None => Message::read(s, ENDIAN).map(|message| (message.kind, message.body)),
        })?;
        let kind = kind_of(number);
        let title = kind.map_or_else(|| format!("Kind {number}"), |kind| format!("{kind:?}"));
        let attribute = attribute_name(&body).filter(|_| kind == Some(MessageKind::Attribute));
        let known = (unseen.iter()).position(|(name, _)| Some(name) == attribute.as_ref());
        let detail = known.map_or("message", |index| &unseen.remove(index).1);
        walk.heading(attribute.as_ref().unwrap_or(&title), detail)?;
        rows.remark(
            "kind",
            kind.map(|kind| format!("({kind:?})")).unwrap_or_default(),
        );
        walk.tell(rows)?;
        source.seek(body.offset);
        if let Some(rows) = kind.and_then(|kind| body_fields(walk, source, kind, &body)) {
            walk.tell(rows)?;
            if attribute.is_some() {
                walk.stretch(
                    source,
                    source.remaining(),
                    "data",
                    "The value, with its padding.",
                )?;
            }
        }
        walk.leave(range.end);
    }
    // Many attributes are kept in a heap, and not in messages.
    for (name, text) in unseen {
        walk.remark(name, text)?;
    }
    (header.fault.clone()).map_or(Ok(()), |error| Err(walk.mark(error)))
}

fn kind_of(number: u16) -> Option<MessageKind> {
    MessageKind::read(&mut Slice::new(&number.to_le_bytes()), ENDIAN).ok()
}

fn attribute_name(body: &Payload) -> Option<String> {
    let head = AttributeHead::read(&mut Slice::new(&body.start), ENDIAN).ok()?;
    Some(format!("@{}", names::decode(head.name)))
}

/// `None` for a form that the spec does not describe.
fn body_fields(
    walk: &Walk<'_>,
    source: &mut Stream<'_>,
    kind: MessageKind,
    body: &Payload,
) -> Option<TracedFields> {
    let (name, mut rows) = walk.watch(source, PREVIEW_BYTES, |s| {
        match kind {
            MessageKind::Nothing => Ok(()),
            MessageKind::Dataspace => Dataspace::read(s, ENDIAN).map(drop),
            MessageKind::Datatype => Datatype::read(s, ENDIAN).map(drop),
            MessageKind::FillValue => FillValue::read(s, ENDIAN).map(drop),
            MessageKind::Layout if is_old_layout(&body.start) => {
                OldLayout::read(s, ENDIAN).map(drop)
            }
            MessageKind::Layout => Layout::read(s, ENDIAN).map(drop),
            MessageKind::Filters => DeflatePipeline::read(s, ENDIAN).map(drop),
            MessageKind::Continuation => Continuation::read(s, ENDIAN).map(drop),
            MessageKind::SymbolTable => SymbolTable::read(s, ENDIAN).map(drop),
            MessageKind::Attribute => {
                return Attribute::read(s, ENDIAN, 0).map(|read| Some(read.name));
            }
        }
        .map(|()| None)
    });
    name.ok()?.inspect(|name| rows.describe_text(name));
    Some(rows)
}
