//! Datasets: small ones in their header, and large ones in chunks or in one run.

use std::ops::Range;

use super::File;
use super::chunks::DEFAULT_LEVEL;
use super::header::Marks;
use crate::base::{ElementType, Error, NumbersRef, Result, swap_bytes};
use crate::generated::hdf5::padding;
use crate::generated::hdf5_matlab as matlab;
use crate::generated::hdf5_object::{
    Allocation, Dataspace, Datatype, DeflatePipeline, FillValue, Layout, MessageKind, NumberType,
};
use crate::value::{DenseSource, Part, Size, pieces};

/// Up to this many bytes go in the header, since a B-tree would take what compression saves.
const COMPACT: usize = 8 << 10;

/// Appends the stored form of a range of elements. Ranges come in order. A growing array appends less
/// once it has ended.
pub(super) type Elements<'a> = &'a mut dyn FnMut(Range<usize>, &mut Vec<u8>) -> Result<()>;

pub(super) fn number_type(element: ElementType) -> NumberType {
    use ElementType::{F32, F64, I8, I16, I32, I64};
    match element {
        F64 => NumberType::DOUBLE,
        F32 => NumberType::SINGLE,
        _ => NumberType::integer(
            element.width() as u8,
            matches!(element, I8 | I16 | I32 | I64),
        ),
    }
}

/// The attributes of a numeric or logical array that has elements.
pub(super) fn marks_of_numbers(element: ElementType, marks: Marks<'_>) -> Marks<'_> {
    Marks {
        int_decode: (element == ElementType::Bool).then_some(matlab::DECODE_LOGICAL),
        ..marks.or_class(element.class().name())
    }
}

/// MATLAB's dimensions in HDF5's order.
fn sizes(dims: &[usize]) -> Vec<u64> {
    dims.iter().rev().map(|size| *size as u64).collect()
}

/// Puts `numbers` in one half of each element of `out`.
fn interleave(numbers: NumbersRef<'_>, part: Part, out: &mut [u8]) {
    fn spread<const N: usize>(from: &[u8], half: usize, to: &mut [u8]) {
        let pairs = to.as_chunks_mut::<N>().0.chunks_exact_mut(2);
        pairs
            .zip(from.as_chunks().0)
            .for_each(|(pair, number)| pair[half] = *number);
    }
    let half = usize::from(part == Part::Imaginary);
    match numbers.element.width() {
        1 => spread::<1>(numbers.bytes, half, out),
        2 => spread::<2>(numbers.bytes, half, out),
        4 => spread::<4>(numbers.bytes, half, out),
        _ => spread::<8>(numbers.bytes, half, out),
    }
}

impl File<'_, '_> {
    /// A numeric or logical array.
    pub(super) fn dense(&mut self, source: &mut dyn DenseSource, marks: Marks<'_>) -> Result<u64> {
        let shape = source.shape().clone();
        if shape.dims.count() == 0 {
            let mut marks = marks.or_class(shape.element.class().name());
            marks.complex = shape.complex;
            return self.size_only(&shape.dims, marks);
        }
        self.numbers(source, &shape.dims, &marks_of_numbers(shape.element, marks))
    }

    /// The elements of `source`, in a dataset of size `dims`.
    pub(super) fn numbers(
        &mut self,
        source: &mut dyn DenseSource,
        dims: &[usize],
        marks: &Marks<'_>,
    ) -> Result<u64> {
        let (element, complex) = (source.shape().element, source.shape().complex);
        let number = number_type(element);
        let datatype = if complex {
            Datatype::complex(number)
        } else {
            Datatype::Number { number }
        };
        self.dataset(datatype, dims, marks, &mut |range, bytes| {
            let start = bytes.len();
            if complex {
                bytes.resize(start + 2 * range.len() * element.width(), 0);
                for part in [Part::Real, Part::Imaginary] {
                    interleave(source.read(part, range.clone())?, part, &mut bytes[start..]);
                }
            } else {
                bytes.extend_from_slice(source.read(Part::Real, range)?.bytes);
            }
            if cfg!(target_endian = "big") {
                swap_bytes(&mut bytes[start..], element.width());
            }
            Ok(())
        })
    }

    /// An array that is stored as only its size.
    pub(super) fn size_only(&mut self, dims: &[usize], marks: Marks<'_>) -> Result<u64> {
        self.indices(
            dims,
            &Marks {
                empty: true,
                ..marks
            },
        )
    }

    pub(super) fn indices(&mut self, indices: &[usize], marks: &Marks<'_>) -> Result<u64> {
        let number = number_type(ElementType::U64);
        self.mapped(
            Datatype::Number { number },
            &[indices.len()],
            marks,
            indices,
            |index| (*index as u64).to_le_bytes(),
        )
    }

    pub(super) fn references(
        &mut self,
        dims: &[usize],
        headers: &[u64],
        marks: &Marks<'_>,
    ) -> Result<u64> {
        self.mapped(Datatype::REFERENCE, dims, marks, headers, |header| {
            header.to_le_bytes()
        })
    }

    pub(super) fn units<T: Copy + Into<u16>>(
        &mut self,
        dims: &[usize],
        units: &[T],
        marks: &Marks<'_>,
    ) -> Result<u64> {
        let number = number_type(ElementType::U16);
        self.mapped(Datatype::Number { number }, dims, marks, units, |unit| {
            (*unit).into().to_le_bytes()
        })
    }

    fn mapped<T, const N: usize>(
        &mut self,
        datatype: Datatype,
        dims: &[usize],
        marks: &Marks<'_>,
        items: &[T],
        stored: impl Fn(&T) -> [u8; N],
    ) -> Result<u64> {
        self.dataset(datatype, dims, marks, &mut |range, bytes| {
            bytes.extend(items[range].iter().flat_map(&stored));
            Ok(())
        })
    }

    /// A dataset whose elements are `data`, in one run.
    pub(super) fn uncompressed(
        &mut self,
        datatype: Datatype,
        dims: &[usize],
        data: &[u8],
        marks: &Marks<'_>,
    ) -> Result<u64> {
        let (address, length) = (self.put(data)?, data.len() as u64);
        self.describe(
            datatype,
            dims,
            &Layout::Contiguous { address, length },
            marks,
        )
    }

    fn dataset(
        &mut self,
        datatype: Datatype,
        dims: &[usize],
        marks: &Marks<'_>,
        elements: Elements<'_>,
    ) -> Result<u64> {
        let (count, width) = (dims.iter().product::<usize>(), datatype.width() as usize);
        let length = count.checked_mul(width).ok_or_else(|| {
            Error::invalid(format!("a {} array is too large to address", Size(dims)))
        })?;
        // Only a dataset in chunks can grow.
        if count > 0 && self.max_sizes(dims).is_some() {
            let layout = self.chunks(dims, &datatype, elements)?;
            return self.describe(datatype, dims, &layout, marks);
        }
        if length > COMPACT || self.state.level == Some(0) {
            let layout = self.large_data(dims, &datatype, elements)?;
            return self.describe(datatype, dims, &layout, marks);
        }
        let mut bytes = Vec::with_capacity(length);
        elements(0..count, &mut bytes)?;
        self.describe(datatype, dims, &Layout::Compact { data: &bytes[..] }, marks)
    }

    /// Writes elements outside the header: in chunks, or in one run if they are not compressed.
    pub(super) fn large_data(
        &mut self,
        dims: &[usize],
        datatype: &Datatype,
        elements: Elements<'_>,
    ) -> Result<Layout<&'static [u8]>> {
        if self.state.level != Some(0) {
            return self.chunks(dims, datatype, elements);
        }
        let (address, mut bytes) = (self.address(), Vec::new());
        for piece in pieces(0..dims.iter().product()) {
            bytes.clear();
            elements(piece, &mut bytes)?;
            if bytes.is_empty() {
                break;
            }
            self.put(&bytes)?;
        }
        let length = self.address() - address;
        Ok(Layout::Contiguous { address, length })
    }

    /// Writes the header of a dataset.
    pub(super) fn describe(
        &mut self,
        datatype: Datatype,
        dims: &[usize],
        layout: &Layout<&[u8]>,
        marks: &Marks<'_>,
    ) -> Result<u64> {
        self.align()?;
        let is_chunked = matches!(layout, Layout::Chunked { .. });
        let dataspace = Dataspace {
            sizes: sizes(dims).into(),
            max_sizes: self.max_sizes(dims).filter(|_| is_chunked).map(Into::into),
        };
        let level = self.state.level.unwrap_or(DEFAULT_LEVEL).into();
        let allocation = match layout {
            Layout::Compact { .. } => Allocation::Early,
            Layout::Contiguous { .. } => Allocation::Late,
            Layout::Chunked { .. } => Allocation::Incremental,
        };
        self.object(marks, |header| {
            header.add(MessageKind::Dataspace, |body, endian| {
                dataspace.write(body, endian)
            })?;
            header.add(MessageKind::Datatype, |body, endian| {
                datatype.write(body, endian)
            })?;
            header.add(MessageKind::FillValue, |body, endian| {
                FillValue { allocation }.write(body, endian)
            })?;
            if allocation == Allocation::Incremental {
                header.add(MessageKind::Filters, |body, endian| {
                    DeflatePipeline { level }.write(body, endian)
                })?;
            }
            header.add(MessageKind::Layout, |body, endian| {
                layout.write(body, endian)
            })
        })
    }

    /// How far a dataset of this size could grow in the file that is being copied.
    fn max_sizes(&self, dims: &[usize]) -> Option<Vec<u64>> {
        let extensible = Some(&self.state.extensible).filter(|all| !all.is_empty())?;
        extensible.get(&sizes(dims)).cloned()
    }

    /// Keeps whatever follows aligned, so that plain numbers can be borrowed from a memory map.
    pub(super) fn align(&mut self) -> Result<()> {
        self.out
            .put(&[0; size_of::<u64>()][..padding(self.address() as usize)])
    }
}
