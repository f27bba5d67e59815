//! Text that ends in a NUL.

use std::fmt;
use std::io::{Read, Seek, Write};
use std::string::{FromUtf8Error, FromUtf16Error};

use super::traits::{BinRead, BinWrite, derefs, reads, writes};
use super::wire::{self, Endian, Error, Fault, Number, Stream};

/// Bytes up to a NUL, which is not kept.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct NullString(pub Vec<u8>);

/// 16-bit units up to a NUL, which is not kept.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct NullWideString(pub Vec<u16>);

fn read_units<T: Number + PartialEq>(
    reader: &mut (impl Read + Seek),
    endian: Endian,
) -> Result<Vec<T>, Error> {
    let (source, mut units) = (&mut Stream::new(reader), Vec::new());
    loop {
        match wire::read_number(source, endian)? {
            unit if unit == T::default() => return Ok(units),
            unit => units.push(unit),
        }
    }
}

fn write_units<T: Number + PartialEq>(
    writer: &mut (impl Write + Seek),
    endian: Endian,
    units: &[T],
) -> Result<(), Error> {
    let sink = &mut Stream::new(writer);
    if units.contains(&T::default()) {
        let rule = "text that ends in a NUL cannot hold one";
        return Err(Error::new(Fault::Rule(rule.into()), sink.position()));
    }
    wire::write_numbers(sink, endian, units)?;
    wire::write_number(sink, endian, T::default())
}

macro_rules! text {
    ($name:ident, $unit:ty, $encode:ident, $lossy:ident, $error:ty, |$units:ident| $decode:expr) => {
        derefs!([] $name, 0: Vec<$unit>);
        reads!([] $name, (), |reader, endian, ()| read_units(reader, endian).map(Self));
        writes!([] $name, (), |text, writer, endian, ()| write_units(writer, endian, &text.0));

        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                Self(text.$encode().collect())
            }
        }

        impl From<String> for $name {
            fn from(text: String) -> Self {
                text.as_str().into()
            }
        }

        impl From<$name> for Vec<$unit> {
            fn from(text: $name) -> Self {
                text.0
            }
        }

        impl TryFrom<$name> for String {
            type Error = $error;

            fn try_from($name($units): $name) -> Result<Self, $error> {
                $decode
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&String::$lossy(&self.0))
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}(\"{}\")", stringify!($name), self.escaped())
            }
        }
    };
}

text!(
    NullString,
    u8,
    bytes,
    from_utf8_lossy,
    FromUtf8Error,
    |units| String::from_utf8(units)
);
text!(
    NullWideString,
    u16,
    encode_utf16,
    from_utf16_lossy,
    FromUtf16Error,
    |units| String::from_utf16(&units)
);

impl NullString {
    fn escaped(&self) -> String {
        self.to_string().escape_debug().collect()
    }
}

impl NullWideString {
    fn escaped(&self) -> String {
        self.to_string()
            .chars()
            .flat_map(char::escape_debug)
            .collect()
    }
}
