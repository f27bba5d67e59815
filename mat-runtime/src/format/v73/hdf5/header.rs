//! Walking the messages of an object header, in either version.

use std::collections::HashSet;

use hdf5_reader::checksum::jenkins_lookup3;

use super::File;
use crate::base::Result;
use crate::generated::hdf5_object::{
    Continuation, HEADER_VERSION, HeaderPrefix, Message, MessageKind,
};
use crate::generated::hdf5_variants::{
    CONTINUATION_SIGNATURE, Checksum, MAX_NEW_PREFIX_LENGTH, NewHeaderPrefix, NewMessage,
    new_message_head_length,
};
use crate::generated::wire::{self, Endian, Slice, Source as _};

/// Far above any real header. Decoded messages take several times their bytes.
const MOST_HEADER_BYTES: u64 = 16 << 20;

#[derive(Clone, Copy)]
enum Version {
    One,
    Two { is_ordered: bool },
}

impl Version {
    /// `None` at the end of a part.
    fn next<'a>(self, source: &mut Slice<'a>) -> Result<Option<Message<&'a [u8]>>, wire::Error> {
        match self {
            Self::One if source.remaining() > 0 => Message::read(source, Endian::Little).map(Some),
            Self::Two { is_ordered }
                if source.remaining() >= new_message_head_length(is_ordered) =>
            {
                let message = NewMessage::read(source, Endian::Little, is_ordered)?;
                Ok(Some(Message {
                    kind: message.kind.into(),
                    shared: message.is_shared(),
                    body: message.body,
                }))
            }
            _ => Ok(None),
        }
    }
}

/// Gives `take` each message of the header at `header` and of its continuations, with its address.
pub(crate) fn walk(
    file: &File,
    header: u64,
    mut take: impl FnMut(u64, &Message<&[u8]>) -> Result<()>,
) -> Result<()> {
    let (version, first, mut prefix_length) = first_part(file, header)?;
    let (mut next, mut waiting, mut seen, mut total) =
        (Some(first), Vec::new(), HashSet::new(), 0u64);
    while let Some(Continuation { address, length }) = next {
        total = total.saturating_add(length);
        if total > MOST_HEADER_BYTES {
            return Err(file.damaged(header, "an HDF5 header is too long to be real"));
        }
        let part = file.bytes(address, length)?;
        let mut source = Slice::new(match version {
            Version::One => &part,
            Version::Two { .. } => verified(file, address, &part)?,
        });
        source.seek(prefix_length);
        loop {
            let at = address + source.position();
            let message = version.next(&mut source);
            let Some(message) = message.map_err(|error| file.refusal(address, &error))? else {
                break;
            };
            take(at, &message)?;
            if message.kind != MessageKind::Continuation as u16 {
                continue;
            }
            let more = file.decode(at, message.body, Continuation::read)?;
            if !seen.insert(more.address) {
                return Err(file.damaged(at, "the parts of an HDF5 header form a loop"));
            }
            waiting.push(more);
        }
        next = waiting.pop();
        if let Version::Two { .. } = version {
            prefix_length = CONTINUATION_SIGNATURE.len() as u64;
        }
    }
    Ok(())
}

/// The version of a header, where its first part is, and the bytes in that before the messages.
fn first_part(file: &File, address: u64) -> Result<(Version, Continuation, u64)> {
    let start = file.bytes(address, HeaderPrefix::LENGTH as u64)?;
    if start[0] == HEADER_VERSION {
        let prefix = file.decode(address, &start, HeaderPrefix::read)?;
        let length = prefix.length.into();
        let address = address + HeaderPrefix::LENGTH as u64;
        return Ok((Version::One, Continuation { address, length }, 0));
    }
    let left = file.storage().len() - file.offset(address);
    let start = file.bytes(address, MAX_NEW_PREFIX_LENGTH.min(left))?;
    let prefix = file.decode(address, &start, NewHeaderPrefix::read)?;
    let length =
        (prefix.encoded_len() + Checksum::LENGTH as u64).saturating_add(prefix.messages_length());
    let (is_ordered, first) = (prefix.is_ordered(), Continuation { address, length });
    Ok((Version::Two { is_ordered }, first, prefix.encoded_len()))
}

/// A part of a version 2 header without its checksum, if that matches.
fn verified<'a>(file: &File, address: u64, part: &'a [u8]) -> Result<&'a [u8]> {
    let (content, checksum) = part.split_at(part.len().saturating_sub(Checksum::LENGTH));
    if file.decode(address, checksum, Checksum::read)?.hash != jenkins_lookup3(content) {
        return Err(file.damaged(address, "the checksum of an HDF5 header is wrong"));
    }
    Ok(content)
}
