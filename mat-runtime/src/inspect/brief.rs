//! Values on one line.

use unicode_width::UnicodeWidthStr;

use super::elements::{self, ElementTexts};
use super::number::Digits;
use super::{grid, printable};
use crate::base::Class;
use crate::model::{Array, Meaning, Scalar};
use crate::value::{Size, Value};
use crate::views::{self, Kind};

/// The most elements that are listed on one line.
const MOST_IN_LINE: usize = 16;

/// The widest entry that suits a grid.
const WIDEST_ENTRY: usize = 40;

/// How much to show.
#[derive(Clone, Copy)]
pub(crate) struct Detail {
    pub(crate) all: bool,
    pub(crate) digits: Digits,
    pub(crate) width: usize,
    /// Where a text in a grid is cut, unless everything is shown.
    pub(crate) widest_entry: usize,
}

impl Detail {
    pub(super) fn new(all: bool, width: usize) -> Self {
        Self {
            all,
            digits: if all { Digits::All } else { Digits::Few },
            width,
            widest_entry: WIDEST_ENTRY,
        }
    }

    /// Cuts nothing if everything is shown.
    pub(super) fn clip(self, text: String, width: usize) -> String {
        grid::clip(text, if self.all { usize::MAX } else { width })
    }

    pub(super) fn clip_entry(self, text: String) -> String {
        self.clip(text, self.widest_entry)
    }
}

pub(crate) fn kind(dims: &[usize], complex: bool, class: &str) -> String {
    let complex = if complex { "complex " } else { "" };
    match dims {
        [1, 1] => format!("{complex}{}", printable(class)),
        _ => format!("{} {complex}{}", Size(dims), printable(class)),
    }
}

/// Such as `3×4 double`, or only the class of a single element.
pub(crate) fn kind_of(value: &Value) -> String {
    match value {
        Value::Dense(array) => kind(array.dims(), array.is_complex(), value.class_name()),
        Value::Sparse(matrix) => {
            let class = format!("sparse {}", matrix.class());
            kind(matrix.dims(), matrix.is_complex(), &class)
        }
        // A lone `cell` would read as one of the cells of an array.
        Value::Cell(array) => format!("{} cell", Size(array.dims())),
        _ => kind(&views::true_dims(value), false, value.class_name()),
    }
}

/// Whether it is one element, or one row of characters.
pub(crate) fn is_scalar(value: &Value) -> bool {
    match value {
        Value::Char(array) => matches!(array.dims(), [1, _]),
        _ => views::true_dims(value) == [1, 1],
    }
}

/// Whether its class and size are plain from its text, and so need not be shown.
pub(super) fn is_self_describing(value: &Value) -> bool {
    let plain = matches!(value.class(), Class::Double | Class::Char);
    match value {
        Value::Dense(_) | Value::Char(_) if value.dims() == [0, 0] => plain,
        Value::Cell(array) => array.dims() == [0, 0],
        Value::Dense(array) => array.len() == 1 && (plain || array.class() == Class::Logical),
        Value::Char(_) => is_scalar(value),
        Value::Object(_) => views::kind(value) == Some(Kind::Text) && is_scalar(value),
        Value::FunctionHandle(_) => !value.is_empty(),
        Value::Symbol(_) | Value::Literal(_) => true,
        _ => false,
    }
}

/// All that a value holds, if it is of a kind and size that goes on one line.
pub(crate) fn whole(value: &Value, detail: Detail) -> Option<String> {
    match value {
        Value::Cell(array) if array.cells().is_empty() => Some("{}".to_owned()),
        Value::Cell(array) if is_short_vector(array.dims()) => {
            let cell = |cell| flat(cell, detail).filter(|_| is_self_describing(cell));
            let cells: Option<Vec<String>> = array.cells().iter().map(cell).collect();
            let separator = if array.dims()[0] == 1 { ", " } else { "; " };
            Some(format!("{{{}}}", cells?.join(separator)))
        }
        _ => flat(value, detail),
    }
}

fn is_short_vector(dims: &[usize]) -> bool {
    matches!(
        dims,
        [1, ..=MOST_IN_LINE] | [..=MOST_IN_LINE, 1] | [1, 1, ..=MOST_IN_LINE]
    )
}

/// As [`whole`], for a value that holds no others.
fn flat(value: &Value, detail: Detail) -> Option<String> {
    // Only a short array is worth decoding.
    let is_short = |dims: &[usize]| is_short_vector(dims) || dims.contains(&0);
    let meaning = match views::kind(value) {
        Some(Kind::Text | Kind::Array | Kind::Numbers) if is_short(&views::true_dims(value)) => {
            Meaning::or_stored(value)
        }
        _ => Meaning::as_stored(value),
    };
    let array = match meaning {
        Meaning::Array(array) => array,
        Meaning::Text(text) => return Some(elements::quoted(&text, '\'')),
        Meaning::Scalar(Scalar::Number(number)) => return Some(number.to_string()),
        Meaning::Scalar(Scalar::Opaque(opaque)) => {
            let system = printable(opaque.type_system());
            return Some(format!("({system}, kept as stored)"));
        }
        _ => return None,
    };
    match array {
        Array::Functions(_) | Array::Objects(_) if value.is_empty() => Some("[]".to_owned()),
        Array::Functions(handle) => {
            let text = printable(&handle.text()?);
            Some(format!("@{}", text.strip_prefix('@').unwrap_or(&text)))
        }
        Array::Characters(array) if array.is_empty() => Some("''".to_owned()),
        Array::Characters(array) => is_scalar(value).then(|| elements::quoted_units(array.row(0))),
        Array::Numbers(array) if array.len() == 1 && array.class() == Class::Logical => {
            Some(value.to_scalar::<bool>().ok()?.to_string())
        }
        Array::Numbers(array) => listed(&ElementTexts::of_numbers(array, detail.digits)),
        Array::Objects(array) if matches!(array.objects(), [None]) => Some("(deleted)".to_owned()),
        _ if array.has_element_text() => listed(&ElementTexts::of(array)),
        _ => None,
    }
}

fn listed(elements: &ElementTexts<'_>) -> Option<String> {
    match &elements.dims[..] {
        dims if dims.contains(&0) => Some("[]".to_owned()),
        [1, 1] => Some((elements.text)(0)),
        dims => is_short_vector(dims).then(|| opening(elements)),
    }
}

/// The first elements of an array, row after row, as they would be typed.
pub(super) fn opening(ElementTexts { dims, text, .. }: &ElementTexts<'_>) -> String {
    let count: usize = dims.iter().product();
    let (rows, columns) = match dims[..] {
        [1, 1, ..] => (1, count),
        _ => (dims[0], dims[1]),
    };
    let shown = (rows * columns).min(MOST_IN_LINE);
    let texts = Vec::from_iter((0..shown).map(|at| text(at / columns + at % columns * rows)));
    let has_blanks = texts.iter().any(|text| text.contains(' '));
    let separator = if has_blanks { ", " } else { " " };
    let lines = Vec::from_iter(texts.chunks(columns.max(1)).map(|row| row.join(separator)));
    let rest = if shown < count { " …" } else { "" };
    format!("[{}{rest}]", lines.join("; "))
}

/// Whether an entry in a grid can be the whole of it.
pub(super) fn is_brief(value: &Value, detail: Detail) -> bool {
    let is_long_text = matches!(value, Value::Char(array) if array.len() > 2 * WIDEST_ENTRY);
    !is_long_text && whole(value, detail).is_some_and(|text| text.width() <= WIDEST_ENTRY)
}

/// As [`is_brief`], for the first `most` of `values`.
pub(super) fn are_brief(values: &[Value], most: usize, detail: Detail) -> bool {
    values.iter().take(most).all(|one| is_brief(one, detail))
}

/// A value in a grid: itself if it is short, or else its size and class.
pub(crate) fn entry(value: &Value, detail: Detail) -> String {
    match whole(value, detail) {
        Some(text) if text.width() <= WIDEST_ENTRY || is_scalar(value) => detail.clip_entry(text),
        _ => format!("<{}>", kind_of(value)),
    }
}
