//! Text and names that are stored as bytes.

use std::borrow::Cow;

use super::Context;
use crate::base::{Remedy, Result, Warning, memory, names};
use crate::value::char_rows::{BLANK, by_rows};
use crate::value::{CharArray, Dims};

impl Context<'_> {
    /// A stored name, up to any NUL. `offset` is that of its matrix.
    #[inline]
    pub(crate) fn name(&mut self, bytes: &[u8], offset: u64) -> String {
        let bytes = names::before_nul(bytes);
        match str::from_utf8(bytes) {
            Ok(name) if name.is_ascii() => name.to_owned(),
            _ => self.unusual_name(bytes, offset),
        }
    }

    fn unusual_name(&mut self, bytes: &[u8], offset: u64) -> String {
        if let Some(name) = self.charset.decode(bytes) {
            return name.into_owned();
        }
        self.warn_of_latin1("a name is not valid UTF-8", offset);
        names::decode(bytes)
    }

    /// A char array with a byte for each element, as `Charset::decode` reads it or else in Latin-1.
    ///
    /// `doubt` tells why that is a guess.
    pub(crate) fn eight_bit_text(
        &mut self,
        dims: Dims,
        bytes: &[u8],
        doubt: &str,
        offset: u64,
    ) -> Result<CharArray> {
        if !bytes.is_ascii() {
            let charset = self.charset;
            if let Some(text) = decode_rows(&dims, bytes, |row| charset.decode(row))? {
                return Ok(text);
            }
            // MATLAB's text runs along rows, so this needs the caller's word that it is text at all.
            if charset.name().is_some()
                && let Some(text) = decode_columns(&dims, bytes, |column| charset.decode(column))?
            {
                return Ok(text);
            }
            self.warn_of_latin1(doubt, offset);
        }
        let mut units = memory::with_capacity(bytes.len())?;
        units.extend(bytes.iter().copied().map(u16::from));
        Ok(CharArray::from_units(dims, units))
    }

    pub(crate) fn warn_of_latin1(&mut self, doubt: &str, offset: u64) {
        match self.charset.name() {
            Some(name) => self.warn(
                offset,
                format!("the text is not valid {name}, and was read as Latin-1"),
            ),
            None => {
                let warning = Warning::new(format!("{doubt}, and was read as Latin-1"), offset);
                self.note(warning.with_remedy(Remedy::NameEncoding));
            }
        }
    }
}

/// The text of a matrix of bytes, which is not empty, if `decode` takes each of its rows.
pub(crate) fn decode_rows(
    dims: &Dims,
    bytes: &[u8],
    decode: impl Fn(&[u8]) -> Option<Cow<'_, str>>,
) -> Result<Option<CharArray>> {
    let mut is_valid = true;
    let text = by_rows(dims, bytes, |row, units| match decode(row) {
        Some(text) => units.extend(text.encode_utf16()),
        None => is_valid = false,
    })?;
    Ok(is_valid.then_some(text))
}

/// As [`decode_rows`], for text that runs down the columns, as Modelica tools store it.
fn decode_columns(
    dims: &Dims,
    bytes: &[u8],
    decode: impl Fn(&[u8]) -> Option<Cow<'_, str>>,
) -> Result<Option<CharArray>> {
    let (mut columns, mut height) = (memory::with_capacity(bytes.len() / dims[0])?, 0);
    for column in bytes.chunks(dims[0]) {
        let Some(text) = decode(column) else {
            return Ok(None);
        };
        height = height.max(text.encode_utf16().count());
        columns.push(text);
    }
    let dims = Dims::new(&[&[height], &dims[1..]].concat())?;
    let mut units = memory::with_capacity(dims.count())?;
    for text in &columns {
        let padded = text.encode_utf16().chain(std::iter::repeat(BLANK));
        units.extend(padded.take(height));
    }
    Ok(Some(CharArray::from_units(dims, units)))
}
