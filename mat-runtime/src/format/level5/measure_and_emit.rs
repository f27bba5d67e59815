//! The two passes of writing: the first finds every length, the second emits the bytes.

use super::subsystem::ByteStream;
use super::templates::Template;
use crate::base::{ElementType, Result, WholeRange};
use crate::format::{Origin, OutgoingNumbers};
use crate::generated::level5::MatrixTag;
use crate::generated::level5_header::ArrayHeader;
use crate::generated::level5_matrix::Contents;
use crate::generated::wire::{self, Endian, Fault, Length, Payload, Sink};

/// What the first pass found out about each matrix, in the order of writing.
#[derive(Default)]
pub(super) struct Plan {
    lengths: Vec<u32>,
    storage: Vec<ElementType>,
}

/// One of the two passes.
pub(super) trait Pass {
    /// What [`Self::close`] needs to know about a matrix.
    type Open;

    /// The type that these doubles are stored in.
    fn narrowed(&mut self, doubles: Origin<'_, '_>) -> Result<ElementType>;

    /// Starts a matrix. Its children follow.
    fn open(
        &mut self,
        header: &ArrayHeader<&[u8]>,
        contents: &Contents<Chunk<'_, '_>>,
    ) -> Result<Self::Open>;

    fn close(&mut self, matrix: Self::Open);

    /// A whole matrix: `data` in its template.
    fn templated(&mut self, template: &Template, data: &OutgoingNumbers<'_, '_>) -> Result<()>;

    /// A matrix of length 0.
    fn blank(&mut self) -> Result<()>;
}

#[derive(Default)]
pub(super) struct Measuring {
    pub(super) plan: Plan,
    pub(super) total: u64,
}

impl Pass for Measuring {
    type Open = (usize, u64);

    #[inline]
    fn narrowed(&mut self, doubles: Origin<'_, '_>) -> Result<ElementType> {
        let mut range = WholeRange::EMPTY;
        let storage = if doubles.scan(&mut range)? {
            range.storage()
        } else {
            ElementType::F64
        };
        self.plan.storage.push(storage);
        Ok(storage)
    }

    #[inline(never)]
    fn open(
        &mut self,
        header: &ArrayHeader<&[u8]>,
        contents: &Contents<Chunk<'_, '_>>,
    ) -> Result<Self::Open> {
        let start = self.total.saturating_add(MatrixTag::LENGTH as u64);
        self.total = start
            .saturating_add(header.encoded_len())
            .saturating_add(contents.encoded_len(header.flags));
        self.plan.lengths.push(0);
        Ok((self.plan.lengths.len() - 1, start))
    }

    #[inline]
    fn close(&mut self, (index, start): Self::Open) {
        // A variable that is too long for this is refused before it is written.
        self.plan.lengths[index] = (self.total - start) as u32;
    }

    #[inline]
    fn templated(&mut self, template: &Template, _: &OutgoingNumbers<'_, '_>) -> Result<()> {
        self.total = self.total.saturating_add(template.length);
        Ok(())
    }

    fn blank(&mut self) -> Result<()> {
        self.total = self.total.saturating_add(MatrixTag::LENGTH as u64);
        Ok(())
    }
}

pub(super) struct Emitting<'p, W> {
    lengths: std::slice::Iter<'p, u32>,
    storage: std::slice::Iter<'p, ElementType>,
    sink: &'p mut W,
    endian: Endian,
}

impl<'p, W> Emitting<'p, W> {
    pub(super) fn new(plan: &'p Plan, sink: &'p mut W, endian: Endian) -> Self {
        Self {
            lengths: plan.lengths.iter(),
            storage: plan.storage.iter(),
            sink,
            endian,
        }
    }
}

impl<W: Sink> Pass for Emitting<'_, W> {
    type Open = ();

    #[inline]
    fn narrowed(&mut self, _: Origin<'_, '_>) -> Result<ElementType> {
        Ok(*self
            .storage
            .next()
            .expect("both passes meet the same arrays"))
    }

    #[inline(never)]
    fn open(
        &mut self,
        header: &ArrayHeader<&[u8]>,
        contents: &Contents<Chunk<'_, '_>>,
    ) -> Result<()> {
        let length = *self
            .lengths
            .next()
            .expect("both passes meet the same matrices");
        MatrixTag { length }.write(self.sink, self.endian)?;
        header.write(self.sink, self.endian)?;
        Ok(contents.write(self.sink, self.endian, header.flags)?)
    }

    fn close(&mut self, (): ()) {}

    #[inline]
    fn templated(&mut self, template: &Template, data: &OutgoingNumbers<'_, '_>) -> Result<()> {
        let sink = &mut *self.sink;
        let written = sink
            .put(&template.before)
            .and_then(|()| data.write_to(sink))
            .and_then(|()| sink.put(&template.after));
        Ok(written.map_err(|fault| wire::Error::new(fault, sink.position()))?)
    }

    fn blank(&mut self) -> Result<()> {
        Ok(MatrixTag { length: 0 }.write(self.sink, self.endian)?)
    }
}

/// Any payload that is written.
pub(super) enum Chunk<'a, 's> {
    Bytes(&'a [u8]),
    Numbers(OutgoingNumbers<'a, 's>),
    Stream(&'a ByteStream<'a>),
}

impl Length for Chunk<'_, '_> {
    #[inline]
    fn len(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::Numbers(numbers) => numbers.len(),
            Self::Stream(stream) => stream.length,
        }
    }
}

impl Payload for Chunk<'_, '_> {
    #[inline]
    fn write_to<W: Sink>(&self, sink: &mut W) -> Result<(), Fault> {
        match self {
            Self::Bytes(bytes) => sink.put(bytes),
            Self::Numbers(numbers) => numbers.write_to(sink),
            Self::Stream(stream) => Ok(stream.write_to(sink)?),
        }
    }
}
