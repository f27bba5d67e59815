//! The numbers of each machine that wrote Level 4.

use super::STORAGE_TYPES;
use crate::base::ElementType;
use crate::format::Encoding;
use crate::generated::level4::{Cray, Mopt, NumberFormat, Storage, Unpacked, VaxD, VaxF, VaxG};
use crate::generated::wire::{Endian, Slice};

/// How a matrix whose header was read as `endian` stores its numbers.
#[inline]
pub(crate) fn encoding(mopt: Mopt, endian: Endian) -> Encoding {
    let decode: fn(&[u8]) -> Option<f64> = match (mopt.number_format, mopt.storage) {
        (NumberFormat::VaxD | NumberFormat::VaxG, Storage::Single) => {
            |bytes| nearest(parsed(bytes, VaxF::read)?.unpack()?)
        }
        (NumberFormat::VaxD, Storage::Double) => {
            |bytes| nearest(parsed(bytes, VaxD::read)?.unpack()?)
        }
        (NumberFormat::VaxG, Storage::Double) => {
            |bytes| nearest(parsed(bytes, VaxG::read)?.unpack()?)
        }
        (NumberFormat::Cray, Storage::Double) => {
            |bytes| nearest(parsed(bytes, Cray::read)?.unpack())
        }
        (_, storage) => {
            let found = STORAGE_TYPES.iter().find(|(other, _)| *other == storage);
            let element = found.map_or(ElementType::F64, |(_, element)| *element);
            return Encoding::new(element, endian);
        }
    };
    let width = mopt.storage.width() as usize;
    Encoding::Foreign { width, decode }
}

fn parsed<'a, T, E>(
    bytes: &'a [u8],
    read: fn(&mut Slice<'a>, Endian) -> Result<T, E>,
) -> Option<T> {
    read(&mut Slice::new(bytes), Endian::NATIVE).ok()
}

/// The nearest double, unless the number is too large for one.
fn nearest(number: Unpacked) -> Option<f64> {
    // In two halves, since the power alone may be out of range when the product is not.
    let exponent = number.exponent.clamp(-1200, 1200);
    let [first, second] = [exponent / 2, exponent - exponent / 2]
        .map(|half| f64::from_bits(((1023 + half) as u64) << 52));
    let magnitude = number.significand as f64 * first * second;
    let sign = if number.negative { -1.0 } else { 1.0 };
    magnitude.is_finite().then_some(sign * magnitude)
}
