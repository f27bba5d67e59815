//! Reading a variable, in whichever way suits its size and shape.

use std::ops::Range;
use std::sync::Arc;

use super::containers::Containers;
use super::decode::{Decoder, Input};
use super::ending::VerifiedArray;
use super::entry::Entry;
use super::lengths::distance_to;
use super::matrix::Head;
use super::part::{self, Reached, Walk};
use super::{stream_order, whole};
use crate::base::wire_glue::Skipping;
use crate::base::zlib::Restarting;
use crate::base::{Error, Place, Result, Storage, locked};
use crate::format::{
    Backend, Cache, Context, DenseReader, MOST_SCRATCH, Mode, Stream, VariableInfo,
};
use crate::generated::level5_header::ArrayClass;
use crate::generated::subsystem::{CELL_DEPTH, MAX_SUBSYSTEMS, SubsystemHead, Trailer};
use crate::generated::wire::{Endian, Slice, Source};
use crate::model::path;
use crate::value::{CellArray, Step, Value};

/// Values of fewer bytes, on average, are quicker to decode from one buffer than from the file.
const SMALL_VALUE: u64 = 1 << 10;

/// An uncompressed variable up to this long is read in one call too.
const SHORT: u64 = 16 << 10;

pub(super) struct Level5 {
    pub(super) storage: Arc<Storage>,
    pub(super) endian: Endian,
    pub(super) entries: Vec<Entry>,
    pub(super) subsystem: Option<Entry>,
    pub(super) is_byte_stream: bool,
    pub(super) containers: Containers,
}

/// What to decode from an element.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Variable,
    /// A cell for each subsystem: that in the element's byte stream, then those inside it.
    Subsystem,
}

impl Entry {
    /// The memory that decoding it from one buffer takes beyond its values.
    fn scratch_when_whole(&self, goal: Goal) -> u64 {
        let stored = self.extent.end - self.extent.start;
        // The buffer of a real array becomes its value, or is given back as that is made.
        if !(self.compressed && self.is_real_array && goal == Goal::Variable) {
            return stored.max(self.matrix_length);
        }
        // Of a stream that is not much longer, the end is still worth holding.
        match cfg!(feature = "libdeflate") && stored < 3 * MOST_SCRATCH {
            true => stored.min(MOST_SCRATCH),
            false => stored,
        }
    }
}

impl Level5 {
    fn decode(&self, entry: &Entry, goal: Goal, cx: &mut Context<'_>) -> Result<Value> {
        let has_small_values = entry.matrix_length / SMALL_VALUE < entry.children;
        let is_quicker_whole = entry.compressed
            || entry.matrix_length <= SHORT
            || has_small_values
            || goal == Goal::Subsystem;
        let scratch = (is_quicker_whole && cx.mode != Mode::SizesOnly && entry.damage.is_none())
            .then(|| cx.scratch(entry.scratch_when_whole(goal)))
            .flatten();
        let whole = scratch.is_some();
        if cx.mode != Mode::SizesOnly {
            cx.check_buffer(entry.matrix_length / 8)?;
        }
        if whole && !entry.compressed {
            let bytes = self.storage.bytes(entry.extent.clone(), cx.pool)?;
            let shift = |place: &mut Place| place.shift(entry.extent.start);
            return cx.relocated(shift, |cx| self.reach(Slice::new(&bytes), goal, cx).1);
        }
        entry.located(cx, |cx| {
            if let Some(matrix) = entry.inflated.as_ref().filter(|_| whole) {
                return self.reach(Slice::new(matrix), goal, cx).1;
            }
            if whole && let Some(inflated) = whole::inflate(&self.storage, entry, cx.pool)? {
                return match goal {
                    Goal::Variable => whole::decode(inflated, self.endian, cx),
                    Goal::Subsystem => self.reach(Slice::new(inflated.bytes()), goal, cx).1,
                };
            }
            let (mut stream, value) = self.reach(entry.stream(&self.storage, cx.pool), goal, cx);
            let (value, end) = (value?, stream.position());
            self.verify(entry, &mut stream, end, cx)?;
            Ok(value)
        })
    }

    /// Fails unless the rest of `stream` shows that what was read can be trusted.
    fn verify(
        &self,
        entry: &Entry,
        stream: &mut Stream<'_>,
        matrix_end: u64,
        cx: &mut Context<'_>,
    ) -> Result<()> {
        match self.check_ending(entry, stream, Some(matrix_end)) {
            Ok(warning) => cx.warnings.extend(warning),
            Err(fault) if cx.mode == Mode::Salvage && fault.io_error().is_none() => {
                let loss = fault.advise("the variable was kept, and may be wrong");
                cx.losses.push(entry.locate(loss));
            }
            Err(fault) => return Err(fault),
        }
        Ok(())
    }

    /// Decodes the goal from a source at the element's matrix, and gives the source back.
    fn reach<S: Input>(&self, source: S, goal: Goal, cx: &mut Context<'_>) -> (S, Result<Value>) {
        let mut decoder = Decoder::new(source, self.endian);
        let value = match goal {
            Goal::Variable => decoder.matrix(0, cx),
            Goal::Subsystem => subsystems(&mut decoder, cx),
        };
        (decoder.source, value)
    }

    fn walk<'a>(&'a self, index: usize, cache: &'a Cache, cx: &Context<'_>) -> Walk<'a> {
        let entry = &self.entries[index];
        let mut stream = entry.stream(&self.storage, cx.pool);
        stream.restarting = Restarting::new(&cache.restarts, entry.matrix_length);
        Walk::new(Decoder::new(stream, self.endian), &self.containers, index)
    }

    fn streamed(&self, index: usize, cx: &mut Context<'_>) -> Result<Option<VerifiedArray<'_>>> {
        let entry = &self.entries[index];
        entry.located(cx, |cx| {
            let mut decoder = Decoder::new(entry.stream(&self.storage, cx.pool), self.endian);
            let Some(head) = Head::read(&mut decoder.source, self.endian)? else {
                return Ok(None);
            };
            let Some(shape) = head.dense_shape()? else {
                return Ok(None);
            };
            let (array, matrix_end) = part::streamed(decoder, &head, shape, 0, cx)?;
            Ok(Some(VerifiedArray {
                array,
                file: self,
                entry,
                matrix_end,
                warning: None,
            }))
        })
    }
}

/// The struct of each subsystem, the outermost first: the spec's `Subsystem`, a step at a time.
fn subsystems<S: Input>(decoder: &mut Decoder<S>, cx: &mut Context<'_>) -> Result<Value> {
    let start = decoder.source.position();
    let outer = SubsystemHead::read(&mut Skipping(&mut decoder.source), decoder.endian).ok();
    let outer = outer
        .filter(|head| u64::from(head.contents_length()) <= decoder.source.remaining())
        .ok_or_else(|| Error::damaged("it does not hold a byte stream").at(start))?;
    let outer_end = decoder.source.position() + u64::from(outer.contents_length());
    let (mut all, mut next) = (Vec::new(), Some(outer));
    while let Some(head) = next {
        if all.len() == MAX_SUBSYSTEMS {
            return Err(Error::damaged("subsystems nest too deep to be real"));
        }
        let end = decoder.source.position() + u64::from(head.contents_length());
        (decoder.endian, decoder.passed_metadata) = (stream_order(head.stream), false);
        all.push(decoder.matrix(0, cx)?);
        let left = distance_to(end, decoder.source.position());
        next = match Trailer::read(&mut Skipping(&mut decoder.source), decoder.endian, left) {
            Ok(Trailer::Inner { head }) => Some(head),
            // A fault of the source itself is found when the element is verified.
            Ok(Trailer::Nothing) | Err(_) => None,
        };
    }
    decoder.source.seek(outer_end);
    Ok(CellArray::from_iter(all).into())
}

impl Backend for Level5 {
    fn read(&self, index: usize, cx: &mut Context<'_>) -> Result<Value> {
        let entry = &self.entries[index];
        let Some(damage) = entry.damage.clone() else {
            return self.decode(entry, Goal::Variable, cx);
        };
        if entry.may_be_salvaged(cx)
            && let Ok(value) = self.decode(entry, Goal::Variable, cx)
        {
            let loss = damage.advise("all of its data was there, and was kept");
            cx.losses.push(loss);
            return Ok(value);
        }
        Err(damage)
    }

    fn read_part(
        &self,
        index: usize,
        steps: &[Step],
        cache: &Arc<Cache>,
        cx: &mut Context<'_>,
    ) -> Result<(Value, usize)> {
        let (entry, mut taken) = (&self.entries[index], 0);
        entry.located(cx, |cx| {
            let followed = self.walk(index, cache, cx).read(steps, &mut taken, cx);
            let (value, stream) = followed.map_err(|error| path::after(error, &steps[..taken]))?;
            if let Some(mut stream) = stream.filter(|_| entry.compressed) {
                let known = locked(&cache.verified).get(&entry.extent.start).cloned();
                let warning =
                    known.map_or_else(|| self.check_ending(entry, &mut stream, None), Ok)?;
                locked(&cache.verified).insert(entry.extent.start, warning.clone());
                cx.warnings.extend(warning);
            }
            Ok((value, taken))
        })
    }

    fn header_at(
        &self,
        index: usize,
        steps: &[Step],
        cache: &Arc<Cache>,
        cx: &mut Context<'_>,
    ) -> Result<Option<VariableInfo>> {
        let (entry, mut taken) = (&self.entries[index], 0);
        entry.located(cx, |cx| {
            let reached = self.walk(index, cache, cx).descend(steps, &mut taken, cx);
            match reached.map_err(|error| path::after(error, &steps[..taken]))? {
                Reached::Matrix(head)
                    if taken == steps.len() && head.header.flags.class != ArrayClass::Object =>
                {
                    head.info(String::new(), entry).map(Some)
                }
                _ => Ok(None),
            }
        })
    }

    fn dense(&self, index: usize, cx: &mut Context<'_>) -> Result<Option<DenseReader<'_>>> {
        Ok(self.streamed(index, cx)?.map(|array| Box::new(array) as _))
    }

    fn plain_extent(&self, index: usize, cx: &mut Context<'_>) -> Result<Option<Range<u64>>> {
        let plain = self
            .streamed(index, cx)?
            .filter(|found| !found.entry.compressed);
        Ok(plain.and_then(|found| found.array.plain_extent()))
    }

    fn movable_extent(&self, index: usize) -> Option<Range<u64>> {
        let holds_no_object = !self.entries[index].class.is_container() || self.subsystem.is_none();
        self.stored_extent(index).filter(|_| holds_no_object)
    }

    fn stored_extent(&self, index: usize) -> Option<Range<u64>> {
        framed(&self.entries[index]).filter(|_| !self.is_byte_stream)
    }

    fn subsystem_extent(&self) -> Option<Range<u64>> {
        framed(self.subsystem.as_ref()?).filter(|_| !self.is_byte_stream)
    }

    fn extensible_end(&self) -> Option<u64> {
        let last = self.movable_extent(self.entries.len().checked_sub(1)?)?;
        self.subsystem.is_none().then_some(last.end)
    }

    fn subsystem(&self, cx: &mut Context<'_>) -> Result<Option<(Vec<Value>, u64)>> {
        let Some(entry) = &self.subsystem else {
            return Ok(None);
        };
        if let Some(damage) = entry.damage.clone().filter(|_| !entry.may_be_salvaged(cx)) {
            return Err(damage);
        }
        // Default values lie in a struct in the last cell.
        cx.free_depth = CELL_DEPTH + 2;
        let all = self.decode(entry, Goal::Subsystem, cx);
        let mut all = all.map_err(|error| error.at(entry.extent.start))?;
        let all = all.children_mut().map(std::mem::take).unwrap_or_default();
        Ok(Some((all.into_vec(), entry.extent.start)))
    }

    fn stored_subsystem(&self, cx: &mut Context<'_>) -> Result<Option<Value>> {
        let decode = |entry| self.decode(entry, Goal::Variable, cx);
        self.subsystem.as_ref().map(decode).transpose()
    }
}

/// Where an element is, unless its tag states another length.
fn framed(entry: &Entry) -> Option<Range<u64>> {
    let length = entry.extent.end - entry.extent.start;
    (entry.compressed || entry.matrix_length == length).then(|| entry.extent.clone())
}
