//! Arrays and lists of any type.

use super::{Error, Event, Fault, Source};

/// The most zero-length items in a list. The length of the data puts no bound on their count.
pub const MAX_EMPTY_ITEMS: u64 = 1024;

/// Reserves at most 4 KiB, since `count` is untrusted. The `Vec` grows as items are actually read.
pub(super) fn with_capped_capacity<T>(count: u64) -> Vec<T> {
    let cap = 4096 / size_of::<T>().max(1);
    Vec::with_capacity(count.min(cap as u64) as usize)
}

/// Reads an array of bytes.
#[inline]
pub fn read_bytes<S: Source, const N: usize>(source: &mut S) -> Result<[u8; N], Error> {
    let offset = source.position();
    source.array().map_err(|fault| Error::new(fault, offset))
}

/// Reads `count` bytes into a `Vec`, which grows as they arrive.
pub fn read_byte_vec<S: Source>(source: &mut S, count: u64) -> Result<Vec<u8>, Error> {
    const STEP: usize = 256;
    let (offset, left) = (source.position(), source.remaining());
    if count > left {
        let needed = count;
        return Err(Error::new(Fault::End { needed, left }, offset));
    }
    let mut bytes = with_capped_capacity(count);
    for _ in 0..count / STEP as u64 {
        bytes.extend(read_bytes::<S, STEP>(source)?);
    }
    for _ in 0..count % STEP as u64 {
        bytes.extend(read_bytes::<S, 1>(source)?);
    }
    Ok(bytes)
}

/// How the tracer shows a list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TraceAs {
    /// As one value.
    Whole,
    /// Item by item.
    ByItem,
}

impl TraceAs {
    #[inline]
    pub(super) fn trace<S: Source>(self, source: &mut S, event: Event<'_>) {
        if S::TRACING && self == Self::ByItem {
            source.trace(event);
        }
    }

    #[inline]
    fn read_item<T, S: Source>(
        self,
        source: &mut S,
        index: u64,
        read: &mut impl FnMut(&mut S) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let offset = source.position();
        self.trace(source, Event::Item { index, offset });
        read(source).map_err(|error| error.in_item(index))
    }
}

/// Reads `N` items.
#[inline]
pub fn read_array<T, S: Source, const N: usize>(
    source: &mut S,
    shown: TraceAs,
    mut read: impl FnMut(&mut S) -> Result<T, Error>,
) -> Result<[T; N], Error> {
    let mut items = [const { None }; N];
    for (index, item) in (0..).zip(&mut items) {
        *item = Some(shown.read_item(source, index, &mut read)?);
    }
    Ok(items.map(|item| item.expect("the loop fills every slot")))
}

/// Reads `count` items.
#[inline]
pub fn read_vec<T, S: Source>(
    source: &mut S,
    count: u64,
    shown: TraceAs,
    mut read: impl FnMut(&mut S) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let mut items = with_capped_capacity(count.min(source.remaining()));
    let mut empty_items = 0;
    for index in 0..count {
        let (offset, left) = (source.position(), source.remaining());
        items.push(shown.read_item(source, index, &mut read)?);
        empty_items += u64::from(left == 0 || source.position() == offset);
        if empty_items > MAX_EMPTY_ITEMS {
            return Err(too_many_empty_items(offset));
        }
    }
    Ok(items)
}

/// Reads items until the data ends. As in binrw, an item that is cut short is left unread.
pub fn read_to_end<T, S: Source>(
    source: &mut S,
    shown: TraceAs,
    mut read: impl FnMut(&mut S) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    while source.remaining() > 0 {
        let (offset, index) = (source.position(), items.len() as u64);
        match shown.read_item(source, index, &mut read) {
            Ok(_) if source.position() == offset => return Err(too_many_empty_items(offset)),
            Ok(item) => items.push(item),
            Err(error) if error.ran_out() => {
                source.seek(offset);
                shown.trace(source, Event::Backtrack { offset });
                break;
            }
            Err(error) => return Err(error),
        }
    }
    Ok(items)
}

/// Reads items up to the first that `is_last` accepts, which is kept or dropped.
pub fn read_until<T, S: Source>(
    source: &mut S,
    keeps_last: bool,
    shown: TraceAs,
    mut read: impl FnMut(&mut S) -> Result<T, Error>,
    is_last: impl Fn(&T) -> bool,
) -> Result<Vec<T>, Error> {
    let (mut items, mut empty_items) = (Vec::new(), 0);
    loop {
        let (offset, left) = (source.position(), source.remaining());
        let item = shown.read_item(source, items.len() as u64, &mut read)?;
        if is_last(&item) {
            items.extend(keeps_last.then_some(item));
            return Ok(items);
        }
        items.push(item);
        empty_items += u64::from(left == 0 || source.position() == offset);
        if empty_items > MAX_EMPTY_ITEMS {
            return Err(too_many_empty_items(offset));
        }
    }
}

#[cold]
pub(super) fn too_many_empty_items(offset: u64) -> Error {
    let rule = format!("a list holds at most {MAX_EMPTY_ITEMS} items that take no bytes");
    Error::new(Fault::Rule(rule), offset)
}
