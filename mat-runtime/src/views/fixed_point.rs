//! `embedded.fi`: fixed-point numbers.

use super::members::{Members, derived};
use super::properties::PropertyReader;
use super::{BuiltIn, Kind, View};
use crate::base::{ElementType, Error, Number, Numbers, Result, memory};
use crate::generated::classes_toolboxes::FixedPoint as Layout;
use crate::value::{DenseArray, Dims, Value, stand_in};

pub(super) const BUILT_IN: BuiltIn = BuiltIn {
    name: Layout::CLASS,
    kind: Kind::Numbers,
    read: |value| {
        let numbers = real_values(value)?;
        Ok(View::Members(Box::new(Members {
            aliases: &[("Data", "data"), ("double", "data")],
            content: Some(numbers),
            ..Members::of(value.as_object()?, [("data", numbers)])
        })))
    },
    dims: Some(|stored| Ok(Encoding::of(stored)?.dims)),
};

/// The doubles that `value` stands for, if it is a fixed-point array, and otherwise itself.
pub(crate) fn as_real(value: &Value) -> Result<&Value> {
    match value.class_name() {
        Layout::CLASS => real_values(value),
        _ => Ok(value),
    }
}

fn real_values(value: &Value) -> Result<&Value> {
    derived(value.as_object()?, || {
        let stored = PropertyReader::of(value, Layout::CLASS)?;
        let encoding = Encoding::of(stored)?;
        let integers = stored.read(Layout::INTEGERS, Value::as_dense)?;
        if integers.is_complex() && encoding.bias != 0.0 {
            return Err(unknown("complex numbers with a bias"));
        }
        let imag = integers.imag.as_deref().map(|imag| encoding.decode(imag));
        let (dims, real) = (Dims::new(&encoding.dims)?, encoding.decode(&integers.real)?);
        Ok(DenseArray::from_parts(dims, real, imag.transpose()?).into())
    })
}

fn unknown(what: &str) -> Error {
    Error::unsupported(format!("a fixed-point array of {what} is not known"))
}

/// How the stored integers stand for numbers.
struct Encoding {
    dims: Vec<usize>,
    /// The stored integers in each number, the lowest first.
    words: usize,
    bits: u32,
    is_signed: bool,
    slope: f64,
    bias: f64,
}

impl Encoding {
    fn of(stored: PropertyReader<'_>) -> Result<Self> {
        let number = |name| stored.read(name, Value::to_f64);
        let exponent = stored.read(Layout::EXPONENT, Value::to_scalar::<i16>)?;
        let slope = number(Layout::SLOPE_FACTOR)? * 2f64.powi(exponent.into());
        let (bias, bits) = (number(Layout::BIAS)?, stored.count(Layout::WORD_LENGTH)?);
        let element = stored.read(Layout::INTEGERS, |array| {
            Ok(stand_in::head(array).as_dense()?.real.element())
        })?;
        let is_integer = !element.is_float() && element != ElementType::Bool;
        let data_type = stored.text(Layout::DATA_TYPE)?;
        let scaling = stored.text(Layout::SCALING)?;
        let words = match &*data_type.to_lowercase() {
            Layout::FIXED_TYPE
                if Layout::KNOWN_SCALINGS.contains(&&*scaling)
                    && is_integer
                    && (1..=128).contains(&bits) =>
            {
                bits.div_ceil(8 * element.width())
            }
            name if Layout::UNSCALED_TYPES.contains(&name)
                && !is_integer
                && (slope, bias) == (1.0, 0.0) =>
            {
                1
            }
            _ => return Err(unknown(&format!("{bits} bits, {data_type} and {scaling}"))),
        };
        let mut dims = stored.dims_of(Layout::INTEGERS)?;
        if !slope.is_normal() || dims.first().is_none_or(|rows| rows % words != 0) {
            return Err(unknown("this slope or size"));
        }
        dims[0] /= words;
        Ok(Self {
            dims,
            words,
            bits: if is_integer { bits as u32 } else { 0 },
            is_signed: stored.read(Layout::IS_SIGNED, Value::to_scalar)?,
            slope,
            bias,
        })
    }

    fn decode(&self, stored: &Numbers) -> Result<Numbers> {
        let word_bits = 8 * stored.element().width() as u32;
        let mut numbers = memory::with_capacity(stored.len() / self.words)?;
        numbers.extend(stored.as_ref().chunks(self.words).map(|words| {
            let mut joined = 0u128;
            for (word, shift) in words.iter().zip((0..).step_by(word_bits as usize)) {
                let bits = match word {
                    _ if self.bits == 0 => return word.to_f64(),
                    Number::Signed(word) => word as u64 & (u64::MAX >> (u64::BITS - word_bits)),
                    Number::Unsigned(word) => word,
                    Number::Float(number) => return number,
                };
                joined |= u128::from(bits) << shift;
            }
            // The top word is not sign-extended.
            let spare = u128::BITS - self.bits;
            let integer = match self.is_signed {
                true => ((joined << spare) as i128 >> spare) as f64,
                false => (joined << spare >> spare) as f64,
            };
            integer * self.slope + self.bias
        }));
        Ok(Numbers::from(numbers))
    }
}
