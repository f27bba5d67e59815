//! How one element is laid out.

use hdf5_reader::messages::datatype::{CompoundField, ReferenceType};
use hdf5_reader::{ByteOrder, Datatype};

use super::packing::{self, Packing};
use crate::base::{ElementType, swap_bytes};
use crate::generated::hdf5::{ADDRESS_WIDTH, HeapReference};
use crate::generated::hdf5_matlab::COMPLEX_PARTS;
use crate::generated::hdf5_variants::BitRange;
use crate::value::Part;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct NumberType {
    pub(crate) element: ElementType,
    /// Whether its byte order is not ours.
    swapped: bool,
    /// The bits that hold it, unless all do.
    bits: Option<BitRange>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum StoredType {
    Real(NumberType),
    Complex {
        number: NumberType,
        /// Where the real and the imaginary part start.
        offsets: [usize; 2],
        width: usize,
    },
    /// The address of an object, which reads as a `u64`.
    Reference,
    /// A reference to bytes in the global heap.
    Name,
}

impl StoredType {
    pub(crate) fn of(datatype: &Datatype) -> Option<Self> {
        match datatype {
            Datatype::Reference {
                ref_type: ReferenceType::Object,
                size: ADDRESS_WIDTH,
            } => Some(Self::Reference),
            Datatype::VarLen { .. } => Some(Self::Name),
            Datatype::Compound { size, fields } => complex(*size as usize, fields),
            other => number(other).map(Self::Real),
        }
    }

    /// The same, with its numbers in the bits that `packing` tells. `None` if those are not read.
    pub(super) fn packed(mut self, packing: Packing) -> Option<Self> {
        match (&mut self, packing) {
            (_, Packing::Foreign) => return None,
            (Self::Real(number) | Self::Complex { number, .. }, Packing::Bits(bits)) => {
                let all = number.element.width() * u8::BITS as usize;
                if usize::from(bits.offset) + usize::from(bits.precision) > all {
                    return None;
                }
                number.bits = Some(bits);
            }
            _ => {}
        }
        Some(self)
    }

    /// Bytes in an element.
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Complex { width, .. } => width,
            Self::Name => HeapReference::LENGTH,
            other => other.number().element.width(),
        }
    }

    /// The type of each part; for a name, of the bytes that it is kept in.
    pub(crate) fn number(self) -> NumberType {
        match self {
            Self::Real(number) | Self::Complex { number, .. } => number,
            Self::Reference => NumberType::new(ElementType::U64, ByteOrder::LittleEndian),
            Self::Name => NumberType::new(ElementType::U8, ByteOrder::LittleEndian),
        }
    }

    pub(crate) fn is_complex(self) -> bool {
        matches!(self, Self::Complex { .. })
    }

    /// Whether it is how MATLAB and the writer store elements of this type.
    pub(super) fn is_as_written(self, element: ElementType) -> bool {
        let element = match element {
            ElementType::Bool => ElementType::U8,
            other => other,
        };
        let number = NumberType::new(element, ByteOrder::LittleEndian);
        let complex = Self::Complex {
            number,
            offsets: [0, element.width()],
            width: 2 * element.width(),
        };
        [Self::Real(number), complex].contains(&self)
    }

    /// Fills `out` with one part of each element in `raw`, in our byte order.
    pub(crate) fn extract(self, raw: &[u8], part: Part, out: &mut [u8]) {
        fn pick<const N: usize>(raw: &[u8], width: usize, offset: usize, out: &mut [u8]) {
            for (element, slot) in raw.chunks_exact(width).zip(out.as_chunks_mut::<N>().0) {
                slot.copy_from_slice(&element[offset..offset + N]);
            }
        }
        let element = self.number().element;
        if let Self::Complex { offsets, width, .. } = self {
            let offset = offsets[usize::from(part == Part::Imaginary)];
            match element.width() {
                1 => pick::<1>(raw, width, offset, out),
                2 => pick::<2>(raw, width, offset, out),
                4 => pick::<4>(raw, width, offset, out),
                _ => pick::<8>(raw, width, offset, out),
            }
        } else {
            out.copy_from_slice(raw);
        }
        self.number().make_native(out);
    }
}

impl NumberType {
    fn new(element: ElementType, order: ByteOrder) -> Self {
        let foreign = (order == ByteOrder::BigEndian) != cfg!(target_endian = "big");
        Self {
            element,
            swapped: foreign && element.width() > 1,
            bits: None,
        }
    }

    /// Whether it is stored as `element` is in memory.
    pub(crate) fn is_native(self, element: ElementType) -> bool {
        self.element == element && !self.swapped && self.bits.is_none()
    }

    /// Turns stored numbers into those in memory.
    pub(crate) fn make_native(self, numbers: &mut [u8]) {
        use ElementType::{I8, I16, I32, I64};
        if self.swapped {
            swap_bytes(numbers, self.element.width());
        }
        if let Some(bits) = self.bits {
            let is_signed = matches!(self.element, I8 | I16 | I32 | I64);
            packing::unpack(numbers, self.element.width(), bits, is_signed);
        }
    }
}

fn number(datatype: &Datatype) -> Option<NumberType> {
    use ElementType::{F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
    let (candidates, size, order): (&[ElementType], _, _) = match *datatype {
        Datatype::FloatingPoint { size, byte_order } => (&[F32, F64], size, byte_order),
        Datatype::FixedPoint {
            size,
            signed: true,
            byte_order,
        } => (&[I8, I16, I32, I64], size, byte_order),
        // h5py stores truth values as an enumeration, and HDF5.jl as a bit field.
        Datatype::Enum { ref base, .. } => return number(base),
        Datatype::FixedPoint {
            size, byte_order, ..
        }
        | Datatype::Bitfield { size, byte_order } => (&[U8, U16, U32, U64], size, byte_order),
        _ => return None,
    };
    let element = candidates
        .iter()
        .find(|found| found.width() == usize::from(size))?;
    Some(NumberType::new(*element, order))
}

fn complex(width: usize, fields: &[CompoundField]) -> Option<StoredType> {
    let field = |name: &str| fields.iter().find(|field| field.name == name);
    let parts = COMPLEX_PARTS
        .iter()
        .find_map(|[real, imaginary]| Some([field(real)?, field(imaginary)?]))?;
    let (number, other) = (number(&parts[0].datatype)?, number(&parts[1].datatype)?);
    let offsets = parts.map(|part| part.byte_offset as usize);
    let part_width = number.element.width();
    let fits = offsets[0].abs_diff(offsets[1]) >= part_width
        && offsets
            .iter()
            .all(|offset| offset.saturating_add(part_width) <= width)
        && width <= 4 * part_width;
    (fields.len() == 2 && number == other && fits).then_some(StoredType::Complex {
        number,
        offsets,
        width,
    })
}
