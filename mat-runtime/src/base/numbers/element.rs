//! The Rust types that the elements of an array can have.

use std::fmt::{self, Debug, Display};

use super::buffer::Numbers;
use crate::base::Class;

/// The type of the elements of a numeric or logical array.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ElementType {
    F64,
    F32,
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    Bool,
}

/// Evaluates `$body` with `$T` as the Rust type of an [`ElementType`].
///
/// With `bool as u8`, logical elements are seen as the bytes 0 and 1.
macro_rules! with_element {
    ($element:expr, $T:ident => $body:expr) => {
        $crate::base::with_element!($element, bool as bool, $T => $body)
    };
    ($element:expr, bool as $logical:ty, $T:ident => $body:expr) => {{
        use $crate::base::ElementType as E;
        match $element {
            E::F64 => { type $T = f64; $body }
            E::F32 => { type $T = f32; $body }
            E::I8 => { type $T = i8; $body }
            E::U8 => { type $T = u8; $body }
            E::I16 => { type $T = i16; $body }
            E::U16 => { type $T = u16; $body }
            E::I32 => { type $T = i32; $body }
            E::U32 => { type $T = u32; $body }
            E::I64 => { type $T = i64; $body }
            E::U64 => { type $T = u64; $body }
            E::Bool => { type $T = $logical; $body }
        }
    }};
}
pub(crate) use with_element;

impl ElementType {
    /// Bytes in one element.
    #[inline]
    pub(crate) fn width(self) -> usize {
        with_element!(self, T => size_of::<T>())
    }

    pub(crate) fn class(self) -> Class {
        with_element!(self, T => T::CLASS)
    }

    /// The type that a file stores it in: a logical is a byte.
    #[inline]
    pub(crate) fn as_stored(self) -> Self {
        if self == Self::Bool { Self::U8 } else { self }
    }

    pub(crate) fn is_float(self) -> bool {
        matches!(self, Self::F64 | Self::F32)
    }
}

/// One number of any class, without loss.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Number {
    /// A `double` or a `single`.
    Float(f64),
    /// A signed integer.
    Signed(i64),
    /// An unsigned integer.
    Unsigned(u64),
}

impl Number {
    /// The nearest double.
    pub fn to_f64(self) -> f64 {
        f64::from_number(self).0
    }

    /// The same number as a `T`, if there is one.
    #[inline]
    pub(crate) fn exactly<T: Element>(self) -> Option<T> {
        let (number, exact) = T::from_number(self);
        exact.then_some(number)
    }
}

impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Float(number) if number.abs() >= 1e16 => write!(f, "{number:e}"),
            Self::Float(number) => Display::fmt(number, f),
            Self::Signed(number) => Display::fmt(number, f),
            Self::Unsigned(number) => Display::fmt(number, f),
        }
    }
}

/// What the crate needs of an element. It cannot be named outside, which seals [`Element`].
pub trait Sealed: bytemuck::NoUninit + bytemuck::CheckedBitPattern + Default {
    const TYPE: ElementType;

    fn to_number(self) -> Number;

    /// The nearest value, and whether it is the same number.
    fn from_number(number: Number) -> (Self, bool);

    /// `bytes` in place, if they are aligned and valid.
    fn from_bytes(bytes: &[u8]) -> Option<&[Self]> {
        bytemuck::checked::try_cast_slice(bytes).ok()
    }

    fn slice(numbers: &Numbers) -> Option<&[Self]>;

    fn slice_mut(numbers: &mut Numbers) -> Option<&mut [Self]>;

    fn wrap(items: Vec<Self>) -> Numbers;

    /// The items of `numbers`, which must be of this type.
    fn unwrap(numbers: Numbers) -> Vec<Self>;
}

/// A type that numeric and logical arrays hold: `f64`, `f32`, `i8` to `u64`, or `bool`.
///
/// This trait is sealed.
pub trait Element: Sealed + Copy + Debug + PartialEq + Send + Sync + 'static {
    /// MATLAB's class for this type.
    const CLASS: Class;
}

macro_rules! number {
    ($type:ty, $element:ident, $class:ident, $variant:ident, $from_number:expr) => {
        impl Element for $type {
            const CLASS: Class = Class::$class;
        }

        impl Sealed for $type {
            const TYPE: ElementType = ElementType::$element;

            #[inline]
            fn to_number(self) -> Number {
                Number::$variant(self.into())
            }

            #[inline]
            fn from_number(number: Number) -> (Self, bool) {
                $from_number(number)
            }

            #[inline]
            fn slice(numbers: &Numbers) -> Option<&[Self]> {
                (numbers.element() == Self::TYPE).then(|| bytemuck::cast_slice(numbers.bytes()))
            }

            fn slice_mut(numbers: &mut Numbers) -> Option<&mut [Self]> {
                (numbers.element() == Self::TYPE)
                    .then(|| bytemuck::cast_slice_mut(numbers.bytes_mut()))
            }

            fn wrap(items: Vec<Self>) -> Numbers {
                Numbers::from_plain_vec(Self::TYPE, items)
            }

            #[inline]
            fn unwrap(numbers: Numbers) -> Vec<Self> {
                numbers.into_plain_vec()
            }
        }
    };
}

// `as` saturates, so the largest 64-bit integers are told from 2^63 and 2^64 through i128.
macro_rules! integer {
    ($type:ty, $element:ident, $class:ident, $variant:ident) => {
        number!($type, $element, $class, $variant, |number| match number {
            Number::Float(x) => {
                let whole = x as $type;
                let in_range = size_of::<$type>() < 8 || x < <$type>::MAX as f64;
                (whole, in_range && whole as f64 == x)
            }
            Number::Signed(x) => (x as $type, i128::from(x as $type) == i128::from(x)),
            Number::Unsigned(x) => (x as $type, i128::from(x as $type) == i128::from(x)),
        });
    };
}

macro_rules! float {
    ($type:ty, $element:ident, $class:ident) => {
        number!($type, $element, $class, Float, |number| match number {
            Number::Float(x) => (x as $type, f64::from(x as $type) == x || x.is_nan()),
            Number::Signed(x) => (x as $type, x as $type as i128 == i128::from(x)),
            Number::Unsigned(x) => (x as $type, x as $type as i128 == i128::from(x)),
        });
    };
}

float!(f64, F64, Double);
float!(f32, F32, Single);
integer!(i8, I8, Int8, Signed);
integer!(u8, U8, UInt8, Unsigned);
integer!(i16, I16, Int16, Signed);
integer!(u16, U16, UInt16, Unsigned);
integer!(i32, I32, Int32, Signed);
integer!(u32, U32, UInt32, Unsigned);
integer!(i64, I64, Int64, Signed);
integer!(u64, U64, UInt64, Unsigned);

impl Element for bool {
    const CLASS: Class = Class::Logical;
}

impl Sealed for bool {
    const TYPE: ElementType = ElementType::Bool;

    #[inline]
    fn to_number(self) -> Number {
        Number::Unsigned(self.into())
    }

    #[inline]
    fn from_number(number: Number) -> (Self, bool) {
        let number = number.to_f64();
        (number != 0.0, number == 0.0 || number == 1.0)
    }

    fn slice(numbers: &Numbers) -> Option<&[Self]> {
        match numbers {
            Numbers::Logical(items) => Some(items),
            _ => None,
        }
    }

    fn slice_mut(numbers: &mut Numbers) -> Option<&mut [Self]> {
        match numbers {
            Numbers::Logical(items) => Some(items),
            _ => None,
        }
    }

    fn wrap(items: Vec<Self>) -> Numbers {
        Numbers::Logical(items.into())
    }

    fn unwrap(numbers: Numbers) -> Vec<Self> {
        match numbers {
            Numbers::Logical(items) => items.into_vec(),
            other => other.bytes().iter().map(|byte| *byte != 0).collect(),
        }
    }
}
