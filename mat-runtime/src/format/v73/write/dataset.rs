//! Datasets: small ones in their header, and large ones in chunks or in one run.

use std::ops::Range;

use super::File;
use super::chunks::DEFAULT_LEVEL;
use super::header::{Header, Marks};
use crate::base::{Class, ElementType, Error, NumbersRef, Result, swap_bytes};
use crate::generated::hdf5::padding;
use crate::generated::hdf5_matlab as matlab;
use crate::generated::hdf5_object::{
    Allocation, Dataspace, Datatype, DeflatePipeline, FillValue, Layout, MessageKind, NumberType,
};
use crate::generated::wire::Endian::Little;
use crate::value::{CharArray, DenseShape, DenseSource, Part, Size, Units, pieces};

/// Up to this many bytes go in the header, since a B-tree would take what compression saves.
const COMPACT: usize = 8 << 10;

/// Appends the stored form of a range of elements. Ranges come in order. A growing array appends less
/// once it has ended.
pub(super) type Elements<'a> = &'a mut dyn FnMut(Range<usize>, &mut Vec<u8>) -> Result<()>;

pub(super) fn number_type(element: ElementType) -> NumberType {
    use ElementType::{F32, F64, I8, I16, I32, I64};
    let is_signed = matches!(element, I8 | I16 | I32 | I64);
    match element {
        F64 => NumberType::DOUBLE,
        F32 => NumberType::SINGLE,
        _ => NumberType::integer(element.width() as u8, is_signed),
    }
}

pub(super) fn datatype_of(shape: &DenseShape) -> Datatype {
    let number = number_type(shape.element);
    match shape.complex {
        true => Datatype::complex(number),
        false => Datatype::Number { number },
    }
}

/// The attributes of an array of numbers, truth values or characters that is not only its size.
pub(super) fn marks_of_array(class: Class, marks: Marks<'_>) -> Marks<'_> {
    Marks {
        int_decode: match class {
            Class::Logical => Some(matlab::DECODE_LOGICAL),
            Class::Char => Some(matlab::DECODE_UTF16),
            _ => None,
        },
        ..marks.or_class(class.name())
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

/// The [`Elements`] that store each of `items` as `stored` says.
fn each<T: Copy, const N: usize>(
    items: &[T],
    stored: impl Fn(T) -> [u8; N],
) -> impl FnMut(Range<usize>, &mut Vec<u8>) -> Result<()> {
    move |range, bytes| {
        bytes.extend(items[range].iter().copied().flat_map(&stored));
        Ok(())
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
        let marks = marks_of_array(shape.element.class(), marks);
        self.numbers(source, &shape.dims, &marks)
    }

    /// The elements of `source`, in a dataset of size `dims`.
    pub(super) fn numbers(
        &mut self,
        source: &mut dyn DenseSource,
        dims: &[usize],
        marks: &Marks<'_>,
    ) -> Result<u64> {
        let (element, complex) = (source.shape().element, source.shape().complex);
        let datatype = datatype_of(source.shape());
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
    pub(super) fn size_only(&mut self, dims: &[usize], mut marks: Marks<'_>) -> Result<u64> {
        marks.empty = true;
        self.indices(dims, &marks)
    }

    pub(super) fn indices(&mut self, indices: &[usize], marks: &Marks<'_>) -> Result<u64> {
        let number = number_type(ElementType::U64);
        let elements = &mut each(indices, |index| (index as u64).to_le_bytes());
        self.dataset(
            Datatype::Number { number },
            &[indices.len()],
            marks,
            elements,
        )
    }

    pub(super) fn references(
        &mut self,
        dims: &[usize],
        headers: &[u64],
        marks: &Marks<'_>,
    ) -> Result<u64> {
        let elements = &mut each(headers, u64::to_le_bytes);
        self.dataset(Datatype::REFERENCE, dims, marks, elements)
    }

    #[inline(never)]
    pub(super) fn text(&mut self, array: &CharArray, marks: Marks<'_>) -> Result<u64> {
        let is_unnamed_signal = array.numbers().is_unset() && array.dims() == [0, 0];
        if array.is_empty() && !is_unnamed_signal {
            return self.size_only(array.dims(), marks.or_class(Class::Char.name()));
        }
        let marks = Marks {
            empty: is_unnamed_signal,
            active: (array.units()).eq(matlab::OWN_FILE_NAME.encode_utf16()),
            ..marks_of_array(Class::Char, marks)
        };
        let (dims, units) = match is_unnamed_signal {
            true => (&[2][..], Units::Utf16(&[0, 0])),
            false => (array.dims(), array.held()),
        };
        let elements: Elements<'_> = match units {
            Units::Ascii(units) => &mut each(units, |unit| u16::from(unit).to_le_bytes()),
            Units::Utf16(units) => &mut each(units, u16::to_le_bytes),
        };
        let number = number_type(ElementType::U16);
        self.dataset(Datatype::Number { number }, dims, &marks, elements)
    }

    fn dataset(
        &mut self,
        datatype: Datatype,
        dims: &[usize],
        marks: &Marks<'_>,
        elements: Elements<'_>,
    ) -> Result<u64> {
        let (count, width) = (dims.iter().product::<usize>(), datatype.width() as usize);
        let length = (count as u64).checked_mul(width as u64).ok_or_else(|| {
            Error::invalid(format!("a {} array is too large to address", Size(dims)))
        })?;
        let mut bytes = std::mem::take(&mut self.state.elements);
        // Only a dataset in chunks can grow.
        let layout = if count > 0 && self.max_sizes(dims).is_some() {
            self.chunks(dims, &datatype, elements)?
        } else if length > COMPACT as u64 || length > 0 && self.state.level == Some(0) {
            self.large_data(dims, &datatype, elements)?
        } else {
            bytes.clear();
            elements(0..count, &mut bytes)?;
            Layout::Compact { data: &bytes[..] }
        };
        let header = self.describe(datatype, dims, &layout, marks);
        self.state.elements = bytes;
        header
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
        let max_sizes = self.max_sizes(dims).filter(|_| is_chunked);
        let level = self.state.level.unwrap_or(DEFAULT_LEVEL).into();
        let allocation = match layout {
            Layout::Compact { .. } => Allocation::Early,
            Layout::Contiguous { .. } => Allocation::Late,
            Layout::Chunked { .. } => Allocation::Incremental,
        };
        let (fill, filters) = (FillValue { allocation }, DeflatePipeline { level });
        let describe = |header: &mut Header| {
            let (sizes, max_sizes) = (sizes(dims).into(), max_sizes.map(Into::into));
            let dataspace = Dataspace { sizes, max_sizes };
            header.add(MessageKind::Dataspace, |body| dataspace.write(body, Little))?;
            header.add(MessageKind::Datatype, |body| datatype.write(body, Little))?;
            header.add(MessageKind::FillValue, |body| fill.write(body, Little))?;
            if is_chunked {
                header.add(MessageKind::Filters, |body| filters.write(body, Little))?;
            }
            header.add_marks(marks)
        };
        let header = &mut self.state.header;
        let form = (datatype, allocation);
        (self.state.descriptions).start(header, form, dims, marks, describe)?;
        header.add(MessageKind::Layout, |body| layout.write(body, Little))?;
        self.put_header(marks.place)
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
