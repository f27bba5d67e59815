//! `embedded.fi`: fixed-point numbers.

use super::members::{Members, derived};
use super::properties::PropertyReader;
use super::{BuiltIn, Kind, View, template};
use crate::base::{ElementType, Error, Exactness, Number, Numbers, NumbersRef, Result, memory};
use crate::generated::classes_toolboxes::FixedPoint as Layout;
use crate::value::{DenseArray, Dims, Object, Value, stand_in};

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

/// A fixed-point array of the same type as `model`, which stands for the doubles `values`.
pub(super) fn with_values(model: &Value, values: &DenseArray) -> Result<Value> {
    let shown = real_values(model)?.as_dense()?;
    if values == shown {
        return Ok(model.clone());
    }
    let stored = PropertyReader::of(model, Layout::CLASS)?;
    let (encoding, old) = (
        Encoding::of(stored)?,
        stored.read(Layout::INTEGERS, Value::as_dense)?,
    );
    if values.is_complex() && encoding.bias != 0.0 {
        return Err(unknown("complex numbers with a bias"));
    }
    let real = encoding.encode(values.real()?, shown.real()?, &old.real)?;
    let (shown_imag, old_imag) = (shown.imag()?.unwrap_or_default(), old.imag.as_deref());
    let imag = (values.imag()?)
        .map(|imag| encoding.encode(imag, shown_imag, old_imag.unwrap_or(&old.real)));
    let mut dims = values.dims().to_vec();
    dims[0] *= encoding.words;
    let integers = DenseArray::from_parts(Dims::new(&dims)?, real, imag.transpose()?);
    let object = model.as_object()?;
    if let Some(Value::Struct(saved)) = object.saved_form() {
        let mut saved = saved.clone();
        saved.set(0, Layout::INTEGERS, integers)?;
        return Ok(Object::from_saved_form(Layout::CLASS, saved).into());
    }
    let mut properties = object.record().properties.clone();
    properties.set(Layout::INTEGERS, integers.into());
    Ok(Object::alone(Layout::CLASS, object.defaults().clone(), properties, false).into())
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

    /// The stored form of `values`. `old` is that of `shown`, which may have more digits than those.
    fn encode(&self, values: &[f64], shown: &[f64], old: &Numbers) -> Result<Numbers> {
        let element = old.element();
        if self.bits == 0 {
            return NumbersRef::new(values).convert(element, Exactness::Lossless);
        }
        let is_rounded = self.bits > f64::MANTISSA_DIGITS;
        let shown = Vec::from_iter(shown.iter().filter(|_| is_rounded).map(|one| one.to_bits()));
        let places = template::sources(values.iter().map(|one| one.to_bits()), &shown);
        let width = element.width();
        let length = self.words * width;
        let mut bytes = memory::with_capacity(values.len() * length)?;
        for (value, place) in values.iter().zip(places) {
            if let Some(place) = place {
                bytes.extend_from_slice(&old.bytes()[place * length..][..length]);
                continue;
            }
            let mut integer = self.integer(*value)?;
            if self.words > 1 {
                integer &= u128::MAX >> (u128::BITS - self.bits);
            }
            for word in integer.to_le_bytes()[..length].chunks_mut(width) {
                if cfg!(target_endian = "big") {
                    word.reverse();
                }
                bytes.extend_from_slice(word);
            }
        }
        let mut numbers = Numbers::zeroed(element, values.len() * self.words)?;
        numbers.bytes_mut().copy_from_slice(&bytes);
        Ok(numbers)
    }

    /// The integer that stands for `value`, in two's complement.
    fn integer(&self, value: f64) -> Result<u128> {
        let integer = ((value - self.bias) / self.slope).round();
        let end = 2f64.powi((self.bits - u32::from(self.is_signed)) as i32);
        let start = if self.is_signed { -end } else { 0.0 };
        let real = |integer: f64| integer * self.slope + self.bias;
        // With a slope such as 0.1, the doubles are themselves only near what is meant.
        let is_binary = self.slope.log2().fract() == 0.0 && self.bias == 0.0;
        let slack = 4.0 * f64::EPSILON * (value.abs() + self.bias.abs());
        let error = (real(integer) - value).abs();
        if (start..end).contains(&integer) && (error == 0.0 || (!is_binary && error <= slack)) {
            return Ok(if integer < 0.0 {
                integer as i128 as u128
            } else {
                integer as u128
            });
        }
        Err(Error::invalid(format!(
            "this fi cannot hold {value}, only numbers from {} to {} in steps of {}",
            real(start),
            real(end - 1.0),
            self.slope
        )))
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
