//! The elements of a Level 5 file or byte stream, down into compressed data.

use std::ops::Range;
use std::sync::Mutex;

use super::children::Bookmark;
use super::matrices;
use super::walk::Walk;
use crate::base::zlib::{Ending, Restarting, Restarts};
use crate::base::{Error, Pool, Result, Storage};
use crate::format::Stream;
use crate::generated::level5::{DataType, MatrixTag, VariableTag, possible_ends};
use crate::generated::wire::{Endian, Source};

/// Explains the elements in `range`.
pub(super) fn explain(
    walk: &mut Walk<'_>,
    storage: &Storage,
    range: Range<u64>,
    endian: Endian,
) -> Result<()> {
    let last = range.end;
    let file = &mut Stream::plain(storage, range, Pool::SINGLE);
    while file.remaining() > 0 {
        let offset = file.position();
        walk.begin_element(offset);
        let tag = VariableTag::read(file, endian).ok();
        let stated_end = file.position() + tag.map_or(0, |tag| u64::from(tag.length));
        file.seek(offset);
        match tag {
            Some(tag) if tag.data_type == DataType::Matrix => {
                matrices::variable(walk, file, endian)?
            }
            None if storage.is_zero_from(offset)? => return walk.zeros(file, offset),
            _ => compressed(walk, storage, file, endian)?,
        }
        let walked = file.position().min(last);
        let ends = possible_ends(offset, stated_end, Some(walked));
        let next = ends.into_iter().find(|end| {
            file.seek(*end);
            *end == last || VariableTag::read(file, endian).is_ok()
        });
        let next = next.unwrap_or(stated_end.min(last));
        file.seek(walked);
        walk.stretch(file, next.saturating_sub(walked), "unused", "")?;
        file.seek(next);
        walk.end_element(next)?;
    }
    Ok(())
}

fn compressed(
    walk: &mut Walk<'_>,
    storage: &Storage,
    file: &mut Stream<'_>,
    endian: Endian,
) -> Result<()> {
    let (offset, last) = (file.position(), file.end_position());
    walk.begin(offset, "Next element", "")?;
    walk.show(file, |source| VariableTag::read(source, endian))?;
    let element = Compressed::at(storage, offset..last, endian)?;
    if !element.data.is_empty() {
        let doc = "A zlib stream, which is inflated below.";
        walk.stretch(file, element.data.end - element.data.start, "data", doc)?;
        let mut inflated = element.stream(storage, walk.restarts);
        walk.compressed_at = Some(offset);
        matrices::variable(walk, &mut inflated, endian)?;
        let is_summed = inflated.position() <= walk.most_summed;
        let checksum = match is_summed.then(|| inflated.finish(u64::MAX)) {
            None => "is read only by a check of all the data",
            Some(Ok((Ending::Verified, _))) => "matches",
            Some(Ok((Ending::WrongChecksum, _))) => "does not match",
            Some(Ok((Ending::Unmarked, _))) => "is missing",
            Some(Err(error)) => return Err(walk.point_at(error)),
        };
        walk.compressed_at = None;
        walk.remark("checksum", checksum)?;
    }
    walk.leave(file.position());
    Ok(())
}

/// Explains `count` matrices from a bookmark that a walk through `range` gave.
pub(super) fn resume(
    walk: &mut Walk<'_>,
    storage: &Storage,
    range: Range<u64>,
    endian: Endian,
    bookmark: &Bookmark,
    count: u64,
) -> Result<()> {
    walk.compressed_at = bookmark.start.inside;
    let mut source = match bookmark.start.inside {
        Some(offset) => {
            Compressed::at(storage, offset..range.end, endian)?.stream(storage, walk.restarts)
        }
        None => Stream::plain(storage, range, Pool::SINGLE),
    };
    matrices::resume(walk, &mut source, bookmark, count)
}

/// A compressed element.
pub(crate) struct Compressed {
    /// Its zlib stream, as far as that is there.
    pub(crate) data: Range<u64>,
    endian: Endian,
}

impl Compressed {
    /// The one that starts `range`.
    pub(crate) fn at(storage: &Storage, range: Range<u64>, endian: Endian) -> Result<Self> {
        let file = &mut Stream::plain(storage, range.clone(), Pool::SINGLE);
        let tag = VariableTag::read(file, endian)?;
        if tag.data_type != DataType::Compressed {
            return Err(Error::invalid("the element is not compressed").at(range.start));
        }
        let data = file.position()..range.end.min(file.position() + u64::from(tag.length));
        Ok(Self { data, endian })
    }

    /// The bytes that it inflates to, by the tag of its matrix.
    pub(crate) fn stated_length(&self, storage: &Storage) -> u64 {
        let mut inflated = self.stream(storage, None);
        let tag = MatrixTag::read(&mut inflated, self.endian);
        tag.map_or(0, |tag| inflated.position() + u64::from(tag.length))
    }

    fn stream<'a>(
        &self,
        storage: &'a Storage,
        restarts: Option<&'a Mutex<Restarts>>,
    ) -> Stream<'a> {
        let mut stream = Stream::inflated(storage, self.data.clone(), Pool::SINGLE);
        stream.restarting =
            restarts.and_then(|points| Restarting::new(points, self.stated_length(storage)));
        stream
    }
}
