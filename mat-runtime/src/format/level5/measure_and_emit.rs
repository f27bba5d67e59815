//! The two passes of writing: the first finds every length, the second emits the bytes.

use std::slice::Iter;

use super::encode::{Style, Walker};
use super::subsystem::ByteStream;
use super::templates::Template;
use super::write::Body;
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
    /// The bytes of them all.
    pub(super) total: u64,
}

impl Plan {
    /// Makes the first pass over the matrices that `walk` visits.
    pub(super) fn measure(
        style: Style<'_>,
        walk: impl Fn(&mut Walker<'_, Body<'_, '_>>) -> Result<()>,
    ) -> Result<Self> {
        let mut plan = Self::default();
        walk(&mut Walker::new(Pass::Measuring(&mut plan), style))?;
        Ok(plan)
    }

    /// A walker for the second pass, which has to visit the same matrices.
    pub(super) fn emitter<'a, W: Sink>(
        &'a self,
        sink: &'a mut W,
        style: Style<'a>,
    ) -> Walker<'a, W> {
        let (lengths, storage) = (self.lengths.iter(), self.storage.iter());
        Walker::new(Pass::Emitting(sink, lengths, storage), style)
    }

    #[inline]
    fn add(&mut self, length: u64) {
        self.total = self.total.saturating_add(length);
    }
}

pub(super) enum Pass<'a, W> {
    Measuring(&'a mut Plan),
    /// With the lengths and the types that are left of the plan.
    Emitting(&'a mut W, Iter<'a, u32>, Iter<'a, ElementType>),
}

/// While measuring, the index of a matrix in the plan, and the total where its tag ends.
pub(super) type OpenMatrix = (usize, u64);

impl<W: Sink> Pass<'_, W> {
    /// The type that these doubles are stored in.
    #[inline]
    pub(super) fn narrowed(&mut self, doubles: Origin<'_, '_>) -> Result<ElementType> {
        match self {
            Self::Measuring(plan) => {
                let mut range = WholeRange::EMPTY;
                let storage = match doubles.scan(&mut range)? {
                    true => range.storage(),
                    false => ElementType::F64,
                };
                plan.storage.push(storage);
                Ok(storage)
            }
            Self::Emitting(.., types) => Ok(*types.next().expect("the array was measured")),
        }
    }

    /// Starts a matrix. Its children follow.
    #[inline(never)]
    pub(super) fn open(
        &mut self,
        header: &ArrayHeader<&[u8]>,
        contents: &Contents<Chunk<'_, '_>>,
        endian: Endian,
    ) -> Result<OpenMatrix> {
        match self {
            Self::Measuring(plan) => {
                plan.add(MatrixTag::LENGTH as u64);
                let matrix = (plan.lengths.len(), plan.total);
                plan.lengths.push(0);
                plan.add(header.encoded_len());
                plan.add(contents.encoded_len(header.flags));
                Ok(matrix)
            }
            Self::Emitting(sink, lengths, _) => {
                let length = *lengths.next().expect("the matrix was measured");
                MatrixTag { length }.write(*sink, endian)?;
                header.write(*sink, endian)?;
                contents.write(*sink, endian, header.flags)?;
                Ok(OpenMatrix::default())
            }
        }
    }

    #[inline]
    pub(super) fn close(&mut self, (index, start): OpenMatrix) {
        if let Self::Measuring(plan) = self {
            // A variable that is too long for this is refused before it is written.
            plan.lengths[index] = (plan.total - start) as u32;
        }
    }

    /// A whole matrix: `data` in its template.
    #[inline]
    pub(super) fn templated(
        &mut self,
        template: &Template,
        data: &OutgoingNumbers<'_, '_>,
    ) -> Result<()> {
        match self {
            Self::Measuring(plan) => plan.add(template.length),
            Self::Emitting(sink, ..) => {
                wire::write_bytes(*sink, &template.before)?;
                wire::write_payload(*sink, data)?;
                wire::write_bytes(*sink, &template.after)?;
            }
        }
        Ok(())
    }

    /// A matrix of length 0.
    pub(super) fn blank(&mut self, endian: Endian) -> Result<()> {
        match self {
            Self::Measuring(plan) => plan.add(MatrixTag::LENGTH as u64),
            Self::Emitting(sink, ..) => MatrixTag { length: 0 }.write(*sink, endian)?,
        }
        Ok(())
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
