//! Reading out of order, within a bound on the work.

use std::io::SeekFrom;

use super::{Endian, Error, Event, Fault, Field, Integer, Number, Source, read_number};

/// How many times over a format that seeks may read its data. Offsets that lead to the same place
/// again and again could otherwise make a small file take without end.
pub const MAX_PASSES: u64 = 64;

/// The bytes that it may read on top of that.
pub const SPARE_BYTES: u64 = 4 << 20;

/// What a seek costs, in bytes.
const SEEK_COST: u64 = 4;

/// A source that fails once too much has been read from it.
#[derive(Debug)]
pub struct Metered<'a, S> {
    source: &'a mut S,
    spent: u64,
    /// The furthest offset that has been read up to. A source need not know its length.
    furthest: u64,
}

impl<'a, S: Source> Metered<'a, S> {
    /// Reads a value of the type `label`.
    pub fn run<T>(
        source: &'a mut S,
        label: &'static str,
        read: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let whole = Field::new(label, source.position());
        let mut metered = Self {
            furthest: source.position(),
            spent: 0,
            source,
        };
        let value = read(&mut metered)?;
        metered.check().map_err(|fault| whole.fail(fault))?;
        Ok(value)
    }

    #[inline]
    fn is_spent(&self) -> bool {
        self.spent.saturating_sub(SPARE_BYTES) > self.furthest.saturating_mul(MAX_PASSES)
    }

    /// The fault is `Other`, so that no enum goes on to its next variant.
    #[inline]
    fn check(&self) -> Result<(), Fault> {
        if self.is_spent() {
            let rule = format!("offsets lead over the data more than {MAX_PASSES} times");
            return Err(Fault::Other(rule.into()));
        }
        Ok(())
    }

    #[inline]
    fn take<T>(
        &mut self,
        length: u64,
        read: impl FnOnce(&mut S) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.check()?;
        self.spent += 1;
        let value = read(self.source)?;
        self.spent = self.spent.saturating_add(length);
        if length > 0 {
            self.furthest = self.furthest.max(self.source.position());
        }
        Ok(value)
    }
}

impl<S: Source> Source for Metered<'_, S> {
    type Bytes = S::Bytes;

    const TRACING: bool = S::TRACING;

    #[inline]
    fn position(&self) -> u64 {
        self.source.position()
    }

    #[inline]
    fn remaining(&self) -> u64 {
        self.source.remaining()
    }

    #[inline]
    fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        self.take(N as u64, S::array)
    }

    #[inline]
    fn bytes(&mut self, count: u64) -> Result<S::Bytes, Fault> {
        self.take(count, |source| source.bytes(count))
    }

    #[inline]
    fn seek(&mut self, position: u64) {
        self.spent = self.spent.saturating_add(SEEK_COST);
        self.source.seek(position);
    }

    fn end_position(&mut self) -> u64 {
        self.source.end_position()
    }

    #[inline]
    fn trace(&mut self, event: Event<'_>) {
        self.source.trace(event);
    }
}

/// Moves, unless that leads before the start or beyond 64 bits.
pub(super) fn seek_to<S: Source>(source: &mut S, target: SeekFrom) -> Result<u64, Fault> {
    let position = match target {
        SeekFrom::Start(position) => Some(position),
        SeekFrom::Current(step) => source.position().checked_add_signed(step),
        SeekFrom::End(step) => source.end_position().checked_add_signed(step),
    };
    let position = position.ok_or_else(outside)?;
    source.seek(position);
    Ok(position)
}

pub(super) fn outside() -> Fault {
    Fault::Rule("an offset leads outside the data".into())
}

impl Field {
    /// Moves to where the field is.
    pub fn seek<S: Source>(self, source: &mut S, target: SeekFrom) -> Result<(), Error> {
        let moved = seek_to(source, target);
        moved.map(drop).map_err(|fault| self.fail(fault))
    }

    /// Reads an offset, then the value that lies so far from `base`, and returns to after the offset.
    pub fn follow<P, T, S: Source>(
        self,
        source: &mut S,
        endian: Endian,
        base: u64,
        doc: &'static str,
        read: impl FnOnce(&mut S, Self) -> Result<T, Error>,
    ) -> Result<(P, T), Error>
    where
        P: Number + Integer + TryInto<i64> + std::fmt::Debug,
    {
        let start = source.position();
        let offset: P = read_number(source, endian)?;
        self.moved(start).trace(source, &offset, doc);
        let after = source.position();
        let step = TryInto::<i64>::try_into(offset).ok();
        let target = step.and_then(|step| base.checked_add_signed(step));
        let target = target.ok_or_else(|| Error::new(outside(), start))?;
        source.seek(target);
        let value = read(source, self.moved(target))?;
        source.seek(after);
        Ok((offset, value))
    }
}
