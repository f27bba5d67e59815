//! The start of a payload, as what it stands for.

use super::trace::Payload;
use crate::base::ElementType;
use crate::format::Encoding;
use crate::inspect::grid::clip;
use crate::inspect::number::{self, Digits};

const MOST_NUMBERS: usize = 6;
const WIDEST_TEXT: usize = 64;

pub(super) fn numbers(payload: &Payload, encoding: Encoding) -> String {
    let count = payload.length / encoding.width() as u64;
    let element = match encoding {
        Encoding::Ieee { element, .. } => element,
        Encoding::Foreign { .. } => ElementType::F64,
    };
    let text = |bytes| match encoding.decode(bytes, element) {
        Ok(one) => number::element(&one, None, 0, Digits::Few),
        Err(_) => "?".to_owned(),
    };
    let each = payload.start.chunks_exact(encoding.width());
    let first = each.take(MOST_NUMBERS).map(text);
    let more = (count > MOST_NUMBERS as u64).then(|| "…".to_owned());
    first.chain(more).collect::<Vec<_>>().join(" ")
}

/// Text that is stored as a number for each character or UTF-16 unit.
pub(super) fn characters(payload: &Payload, encoding: Encoding) -> String {
    let mut units = Vec::new();
    for bytes in (payload.start.chunks_exact(encoding.width())).take(WIDEST_TEXT + 1) {
        let decoded = encoding.decode(bytes, ElementType::U32).ok();
        let code = decoded.and_then(|one| one.as_ref().get(0)?.exactly::<u32>());
        let code = code.unwrap_or(u32::MAX);
        let letter = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
        match u16::try_from(code) {
            Ok(unit) => units.push(unit),
            Err(_) => units.extend_from_slice(letter.encode_utf16(&mut [0; 2])),
        }
    }
    quoted(&String::from_utf16_lossy(&units))
}

pub(super) fn utf8(payload: &Payload) -> String {
    quoted(&String::from_utf8_lossy(&payload.start))
}

pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", clip(text.to_owned(), WIDEST_TEXT))
}
