//! An offset, with the value that lies there.

use std::io::{Read, Seek};

use super::traits::{BinRead, derefs};
use super::wire::{Endian, Error, Field, Integer, Number, Stream};

/// An offset of type `P`, and the value that it leads to.
#[derive(Debug, Clone, Eq)]
pub struct FilePtr<P, T> {
    /// The offset.
    pub ptr: P,
    /// The value.
    pub value: T,
}

/// With an offset of 8 bits.
pub type FilePtr8<T> = FilePtr<u8, T>;
/// With an offset of 16 bits.
pub type FilePtr16<T> = FilePtr<u16, T>;
/// With an offset of 32 bits.
pub type FilePtr32<T> = FilePtr<u32, T>;
/// With an offset of 64 bits.
pub type FilePtr64<T> = FilePtr<u64, T>;
/// With an offset of 128 bits.
pub type FilePtr128<T> = FilePtr<u128, T>;

/// The arguments of a pointer.
#[derive(Debug, Clone, Default)]
pub struct FilePtrArgs<Inner> {
    /// What the offset counts from.
    pub offset: u64,
    /// The arguments of the value.
    pub inner: Inner,
}

impl<P, T> FilePtr<P, T> {
    /// The value.
    pub fn into_inner(self) -> T {
        self.value
    }
}

derefs!([P, T] FilePtr<P, T>, value: T);

impl<P, T: PartialEq> PartialEq for FilePtr<P, T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<P: Number + Integer + TryInto<i64> + std::fmt::Debug, T: BinRead> BinRead for FilePtr<P, T> {
    type Args<'a> = FilePtrArgs<T::Args<'a>>;

    fn read_options<R: Read + Seek>(
        reader: &mut R,
        endian: Endian,
        args: Self::Args<'_>,
    ) -> Result<Self, Error> {
        let read =
            |source: &mut Stream<'_, R>, _| T::read_options(source.get_mut(), endian, args.inner);
        let (ptr, value) = Stream::run(reader, |source| {
            Field::new("FilePtr", source.position()).follow(source, endian, args.offset, "", read)
        })?;
        Ok(Self { ptr, value })
    }
}
