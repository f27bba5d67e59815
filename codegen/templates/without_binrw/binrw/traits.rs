//! The traits by which generic types and tuples read and write their parts.

use std::fmt;
use std::io::{Read, Seek, Write};
use std::marker::PhantomData;
use std::num::NonZero;

use super::wire::{self, Endian, Error, Fault, Stream, TraceAs};

/// A type that can be read.
pub trait BinRead: Sized {
    /// Its imports.
    type Args<'a>;

    /// Reads a value.
    fn read_options<R: Read + Seek>(
        reader: &mut R,
        endian: Endian,
        args: Self::Args<'_>,
    ) -> Result<Self, Error>;
}

/// A type that can be written.
pub trait BinWrite {
    /// Its imports.
    type Args<'a>;

    /// Writes the value.
    fn write_options<W: Write + Seek>(
        &self,
        writer: &mut W,
        endian: Endian,
        args: Self::Args<'_>,
    ) -> Result<(), Error>;
}

/// Implements `BinRead`, given the generics, the type, its arguments and a closure.
macro_rules! reads {
    ([$($generics:tt)*] $ty:ty, $args:ty, |$reader:pat_param, $endian:pat_param, $given:pat_param| $body:expr) => {
        impl<$($generics)*> BinRead for $ty {
            type Args<'a> = $args;

            fn read_options<R: Read + Seek>($reader: &mut R, $endian: Endian, $given: Self::Args<'_>) -> Result<Self, Error> {
                $body
            }
        }
    };
}

/// The same for `BinWrite`.
macro_rules! writes {
    ([$($generics:tt)*] $ty:ty, $args:ty, |$value:pat_param, $writer:pat_param, $endian:pat_param, $given:pat_param| $body:expr) => {
        impl<$($generics)*> BinWrite for $ty {
            type Args<'a> = $args;

            fn write_options<W: Write + Seek>(&self, $writer: &mut W, $endian: Endian, $given: Self::Args<'_>) -> Result<(), Error> {
                let $value = self;
                $body
            }
        }
    };
}

pub(super) use {reads, writes};

macro_rules! numbers {
    ($($number:ty)*) => {$(
        reads!([] $number, (), |reader, endian, ()| wire::read_number(&mut Stream::new(reader), endian));
        writes!([] $number, (), |value, writer, endian, ()| {
            wire::write_number(&mut Stream::new(writer), endian, *value)
        });
    )*};
}

macro_rules! non_zero {
    ($($number:ty)*) => {$(
        reads!([] NonZero<$number>, (), |reader, endian, ()| {
            let source = &mut Stream::new(reader);
            let offset = source.position();
            let number = Self::new(wire::read_number(source, endian)?);
            number.ok_or_else(|| Error::new(Fault::Rule("it is 0".into()), offset))
        });
        writes!([] NonZero<$number>, (), |value, writer, endian, ()| {
            value.get().write_options(writer, endian, ())
        });
    )*};
}

numbers!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128 f32 f64);
non_zero!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128);

/// Each part of a tuple gets the same arguments.
macro_rules! tuples {
    () => {};
    ($first:ident $first_value:ident $($rest:ident $value:ident)*) => {
        reads!(
            [X: Clone, $first: for<'a> BinRead<Args<'a> = X> $(, $rest: for<'a> BinRead<Args<'a> = X>)*]
            ($first, $($rest),*), X, |reader, endian, args| Ok((
                $first::read_options(reader, endian, args.clone())?,
                $($rest::read_options(reader, endian, args.clone())?),*
            ))
        );
        writes!(
            [X: Clone, $first: for<'a> BinWrite<Args<'a> = X> $(, $rest: for<'a> BinWrite<Args<'a> = X>)*]
            ($first, $($rest),*), X, |($first_value, $($value),*), writer, endian, args| {
                $first_value.write_options(writer, endian, args.clone())?;
                $($value.write_options(writer, endian, args.clone())?;)*
                Ok(())
            }
        );
        tuples!($($rest $value)*);
    };
}

tuples!(A a B b C c D d E e F f G g H h I i J j K k L l);

reads!([](), (), |_, _, ()| Ok(()));
writes!([](), (), |_, _, _, ()| Ok(()));
reads!([T] PhantomData<T>, (), |_, _, ()| Ok(PhantomData));
writes!([T] PhantomData<T>, (), |_, _, _, ()| Ok(()));

reads!([T: BinRead] Box<T>, T::Args<'a>, |reader, endian, args| {
    T::read_options(reader, endian, args).map(Box::new)
});
writes!([T: BinWrite + ?Sized] Box<T>, T::Args<'a>, |value, writer, endian, args| {
    T::write_options(value, writer, endian, args)
});
writes!([T: BinWrite + ?Sized] &T, T::Args<'a>, |value, writer, endian, args| {
    T::write_options(value, writer, endian, args)
});

reads!([T: BinRead] Option<T>, T::Args<'a>, |reader, endian, args| {
    T::read_options(reader, endian, args).map(Some)
});
writes!([T: BinWrite] Option<T>, T::Args<'a>, |value, writer, endian, args| {
    value.as_ref().map_or(Ok(()), |value| value.write_options(writer, endian, args))
});

/// The arguments of a `Vec`.
#[derive(Debug, Clone)]
pub struct VecArgs<Inner: Clone> {
    /// The number of items.
    pub count: usize,
    /// The arguments of each.
    pub inner: Inner,
}

reads!([T: for<'a> BinRead<Args<'a>: Clone>] Vec<T>, VecArgs<T::Args<'a>>, |reader, endian, args| {
    wire::read_vec(&mut Stream::new(reader), args.count as u64, TraceAs::Whole, |source| {
        T::read_options(source.get_mut(), endian, args.inner.clone())
    })
});
reads!([T: for<'a> BinRead<Args<'a>: Clone>, const N: usize] [T; N], T::Args<'a>, |reader, endian, args| {
    wire::read_array(&mut Stream::new(reader), TraceAs::Whole, |source| {
        T::read_options(source.get_mut(), endian, args.clone())
    })
});
writes!([T: for<'a> BinWrite<Args<'a>: Clone>] [T], T::Args<'a>, |items, writer, endian, args| {
    items.iter().try_for_each(|item| item.write_options(writer, endian, args.clone()))
});
writes!([T: for<'a> BinWrite<Args<'a>: Clone>] Vec<T>, T::Args<'a>, |items, writer, endian, args| {
    items[..].write_options(writer, endian, args)
});
writes!([T: for<'a> BinWrite<Args<'a>: Clone>, const N: usize] [T; N], T::Args<'a>, |items, writer, endian, args| {
    items[..].write_options(writer, endian, args)
});

/// A value, and the offset that it was read from.
#[derive(Clone, Default)]
pub struct PosValue<T> {
    /// The value.
    pub val: T,
    /// Its offset.
    pub pos: u64,
}

reads!([T: BinRead] PosValue<T>, T::Args<'a>, |reader, endian, args| {
    let pos = Stream::new(reader).position();
    T::read_options(reader, endian, args).map(|val| Self { val, pos })
});
writes!([T: BinWrite] PosValue<T>, T::Args<'a>, |value, writer, endian, args| {
    value.val.write_options(writer, endian, args)
});

impl<T> From<T> for PosValue<T> {
    fn from(val: T) -> Self {
        Self { val, pos: 0 }
    }
}

impl<T: fmt::Debug> fmt::Debug for PosValue<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.val.fmt(f)
    }
}

impl<T: PartialEq<U>, U> PartialEq<U> for PosValue<T> {
    fn eq(&self, other: &U) -> bool {
        self.val == *other
    }
}

/// Lets a wrapper be used as what it wraps.
macro_rules! derefs {
    ([$($generics:tt)*] $ty:ty, $field:tt: $target:ty) => {
        impl<$($generics)*> std::ops::Deref for $ty {
            type Target = $target;

            fn deref(&self) -> &$target {
                &self.$field
            }
        }

        impl<$($generics)*> std::ops::DerefMut for $ty {
            fn deref_mut(&mut self) -> &mut $target {
                &mut self.$field
            }
        }
    };
}

pub(super) use derefs;

derefs!([T] PosValue<T>, val: T);
