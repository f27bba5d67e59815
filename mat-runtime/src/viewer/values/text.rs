//! A value as text, in parts that a browser lays out quickly.

use std::ops::Range;

use serde::Deserialize;

use super::node::Content;
use super::reading::Reading;
use super::{BRIEF, absent, tree};
use crate::base::{Result, steers_terminal};
use crate::inspect::brief::{self, Detail};
use crate::inspect::number::Digits;
use crate::inspect::show::{FROM_ONE, TreeNode};
use crate::value::Value;

/// About the bytes of a part.
const PART: usize = 100_000;

#[derive(Deserialize)]
pub(super) struct Part {
    at: Vec<usize>,
    part: usize,
}

pub(super) fn part(reading: &Reading, wanted: &Part) -> Result<String> {
    tree::locate(reading, &wanted.at, |node| match node.content {
        Content::Value(value) => {
            let text = of(value);
            Ok(text[range_of(&text, wanted.part)].to_owned())
        }
        _ => Err(absent("text")),
    })
}

/// Its own text if it has any, or else how it would be typed.
pub(super) fn of(value: &Value) -> String {
    own(value)
        .filter(|text| !text.is_empty())
        .unwrap_or_else(|| {
            let detail = Detail {
                digits: Digits::All,
                ..BRIEF
            };
            brief::whole(value, detail).unwrap_or_else(|| {
                let node = TreeNode::of(value, &FROM_ONE, detail, 0);
                node.text.unwrap_or(node.summary)
            })
        })
}

/// The text of a row of characters or of a string, with an escape for what would be invisible or
/// would reorder it.
pub(super) fn own(value: &Value) -> Option<String> {
    let text = match value {
        Value::Char(array) if brief::is_scalar(value) && array.to_text().is_err() => {
            String::from_utf16_lossy(&Vec::from_iter(array.units())).into()
        }
        Value::Char(_) | Value::Symbol(_) | Value::Object(_) if brief::is_scalar(value) => {
            value.to_text().ok()?
        }
        _ => return None,
    };
    let mut shown = String::with_capacity(text.len());
    for letter in text.replace("\r\n", "\n").chars() {
        match letter {
            '\0' => shown.push_str("\\0"),
            _ if steers_terminal(letter) && !matches!(letter, '\n' | '\t') => {
                shown.extend(letter.escape_default());
            }
            _ => shown.push(letter),
        }
    }
    Some(shown)
}

pub(super) fn part_count(text: &str) -> usize {
    text.len().div_ceil(PART).max(1)
}

fn range_of(text: &str, part: usize) -> Range<usize> {
    let start = |part: usize| {
        let mut later = part.saturating_mul(PART)..text.len();
        later
            .find(|at| text.is_char_boundary(*at))
            .unwrap_or(text.len())
    };
    start(part)..start(part.saturating_add(1))
}

/// The part in which some bytes of `text` start, and where they are in it, as JavaScript counts.
pub(super) fn place_of(text: &str, bytes: Range<usize>) -> (usize, Range<usize>) {
    let part = bytes.start / PART;
    let range = range_of(text, part);
    let units = |end: usize| text[range.start..end.min(range.end)].encode_utf16().count();
    (part, units(bytes.start)..units(bytes.end))
}
