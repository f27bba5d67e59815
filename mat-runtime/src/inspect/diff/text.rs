//! The words for places and values in a list of differences.

use crate::inspect::brief::{self, Detail, kind_of};
use crate::inspect::grid::clip;
use crate::inspect::printable;
use crate::inspect::show::FROM_ONE;
use crate::value::{Step, Value};

/// The most of a text that is quoted.
const EXCERPT: usize = 48;

/// A size without the trailing ones that some writers keep.
pub(super) fn trimmed(mut dims: Vec<usize>) -> Vec<usize> {
    while dims.len() > 2 && dims.last() == Some(&1) {
        dims.pop();
    }
    dims
}

pub(super) fn field_step(name: &str) -> String {
    printable(&Step::field(name).to_string())
}

pub(super) fn element_step(dims: &[usize], index: usize) -> String {
    match dims.iter().all(|size| *size == 1) {
        true => String::new(),
        false => format!("({})", FROM_ONE.position(dims, index)),
    }
}

/// A value's size and class, and itself if it is short.
pub(super) fn described(value: &Value) -> String {
    let detail = Detail::new(true, EXCERPT);
    match brief::whole(value, detail).filter(|_| brief::is_scalar(value)) {
        Some(text) => format!("{} {}", kind_of(value), clip(text, EXCERPT)),
        None => kind_of(value),
    }
}

/// Two texts, from shortly before where they part.
pub(super) fn excerpts(texts: [String; 2]) -> [String; 2] {
    let pairs = texts[0].chars().zip(texts[1].chars());
    let common = pairs.take_while(|(a, b)| a == b).count();
    let ends = texts.map(|text| match common {
        ..=32 => text,
        _ => "…".chars().chain(text.chars().skip(common - 16)).collect(),
    });
    ends.map(|text| clip(text, EXCERPT))
}

/// A path without its middle, if a long chain of objects has made it long.
pub(super) fn shortened(path: &str) -> String {
    const KEPT: usize = 60;
    let mut dots = path.match_indices('.').map(|(index, _)| index);
    let Some(head) = dots.find(|index| *index > KEPT) else {
        return path.to_owned();
    };
    let start = path[..head].trim_end_matches([' ', '…']);
    let tail = dots.rfind(|index| index + KEPT < path.len());
    tail.map_or(path.to_owned(), |at| format!("{start} … {}", &path[at..]))
}
