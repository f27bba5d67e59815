//! Loading a file in one pass, without listing its variables first, if nothing is unusual about it.

use super::decode;
use super::directory::{Entry, read_header, whole_name};
use crate::base::wire_glue::Skipping;
use crate::base::{Pool, Storage};
use crate::format::{Context, Stream};
use crate::generated::level4::Parts;
use crate::generated::wire::{Slice, Source};
use crate::value::{Variable, Workspace};

/// Every variable, unless the file has any fault.
#[inline(always)]
pub(crate) fn load(storage: &Storage, cx: &mut Context<'_>) -> Option<Workspace> {
    /// Enough for a header with any name that MATLAB makes.
    const HEADER: usize = 128;
    const USUAL_COUNT: usize = 8;
    let (mut all, mut offset) = (Workspace::with_capacity(USUAL_COUNT), 0);
    while offset < storage.len() {
        let bytes = storage.peek(offset, HEADER).ok()?;
        let mut source = Slice::new(&bytes);
        let (header, endian) = read_header(&mut source).ok()?;
        let start = offset + source.position();
        let mut rest = Stream::plain(storage, start..storage.len(), Pool::SINGLE);
        Parts::read(&mut Skipping(&mut rest), endian, header.shape).ok()?;
        let name = whole_name(&header, header.name);
        let entry = Entry::new(&header, &name, endian, offset, start..rest.position());
        let value = decode::value(storage, &entry, cx).ok()?;
        all.push(Variable::new(cx.name(&name, offset), value));
        offset = entry.data.end;
    }
    cx.settle().ok().map(|()| all)
}
