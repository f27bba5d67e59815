//! The pieces of JSON, written as they come.

use std::io::{self, Write};

use crate::base::{Number, steers_terminal};

/// A list, with `item` writing each entry.
pub(super) fn list<W: Write, T, E: From<io::Error>>(
    out: &mut W,
    items: impl IntoIterator<Item = T>,
    mut item: impl FnMut(&mut W, T) -> Result<(), E>,
) -> Result<(), E> {
    out.write_all(b"[")?;
    for (index, entry) in items.into_iter().enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        item(out, entry)?;
    }
    Ok(out.write_all(b"]")?)
}

/// An object, with `item` writing the value of each member.
pub(super) fn object<'a, W: Write, T, E: From<io::Error>>(
    out: &mut W,
    members: impl Iterator<Item = (&'a str, T)>,
    mut item: impl FnMut(&mut W, T) -> Result<(), E>,
) -> Result<(), E> {
    out.write_all(b"{")?;
    for (index, (name, value)) in members.enumerate() {
        out.write_all(if index > 0 { b"," } else { b"" })?;
        string(out, name)?;
        out.write_all(b":")?;
        item(out, value)?;
    }
    Ok(out.write_all(b"}")?)
}

/// The start of a member after the first. `name` needs no escapes.
pub(super) fn key(out: &mut impl Write, name: &str) -> io::Result<()> {
    let parts = [",\"", name, "\":"].map(str::as_bytes);
    parts.iter().try_for_each(|part| out.write_all(part))
}

pub(super) fn text_member(out: &mut impl Write, name: &str, text: &str) -> io::Result<()> {
    key(out, name)?;
    string(out, text)
}

pub(super) fn counts(out: &mut impl Write, all: impl IntoIterator<Item = usize>) -> io::Result<()> {
    list(out, all, |out, n| number(out, Number::Unsigned(n as u64)))
}

pub(super) fn strings(
    out: &mut impl Write,
    all: impl IntoIterator<Item = impl AsRef<str>>,
) -> io::Result<()> {
    list(out, all, |out, text| string(out, text.as_ref()))
}

/// The fewest digits that read back as the same double, or a name if it is not finite.
#[inline]
pub(super) fn number(out: &mut impl Write, number: Number) -> io::Result<()> {
    match number {
        Number::Float(x) if x.is_nan() => out.write_all(b"\"NaN\""),
        Number::Float(f64::INFINITY) => out.write_all(b"\"Inf\""),
        Number::Float(f64::NEG_INFINITY) => out.write_all(b"\"-Inf\""),
        Number::Float(x) => Ok(serde_json::to_writer(out, &x)?),
        Number::Signed(x) => Ok(serde_json::to_writer(out, &x)?),
        Number::Unsigned(x) => Ok(serde_json::to_writer(out, &x)?),
    }
}

pub(super) fn string(out: &mut impl Write, text: &str) -> io::Result<()> {
    letters(out, text.chars().map(Ok))
}

/// A string of UTF-16 units, lone surrogates included.
pub(super) fn utf16(out: &mut impl Write, units: impl IntoIterator<Item = u16>) -> io::Result<()> {
    let decoded = char::decode_utf16(units);
    letters(out, decoded.map(|d| d.map_err(|e| e.unpaired_surrogate())))
}

fn letters(out: &mut impl Write, all: impl Iterator<Item = Result<char, u16>>) -> io::Result<()> {
    out.write_all(b"\"")?;
    for letter in all {
        match letter {
            Ok(letter @ ('"' | '\\' | '\n' | '\r' | '\t')) => {
                write!(out, "{}", letter.escape_default())
            }
            Ok(letter) if steers_terminal(letter) => write!(out, "\\u{:04X}", u32::from(letter)),
            Ok(letter) => out.write_all(letter.encode_utf8(&mut [0; 4]).as_bytes()),
            Err(surrogate) => write!(out, "\\u{surrogate:04X}"),
        }?;
    }
    out.write_all(b"\"")
}
