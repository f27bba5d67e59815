//! Values on one line.

use unicode_width::UnicodeWidthStr;

use crate::cli::grid;
use crate::cli::meaning::{self, Elements, Meaning};
use crate::cli::number::Digits;
use crate::cli::screen::printable;
use crate::value::{Class, Size, Value};
use crate::views;

/// The most elements that are listed on one line.
const MOST_IN_LINE: usize = 16;

/// The widest entry in a grid, unless everything is shown.
const WIDEST_ENTRY: usize = 40;

/// How much to show.
#[derive(Clone, Copy)]
pub(in crate::cli) struct Look {
    pub(in crate::cli) all: bool,
    pub(in crate::cli) width: usize,
}

impl Look {
    pub(super) fn digits(self) -> Digits {
        if self.all { Digits::All } else { Digits::Few }
    }

    pub(super) fn entry_width(self) -> usize {
        if self.all { usize::MAX } else { WIDEST_ENTRY }
    }

    pub(super) fn clip(self, text: String, width: usize) -> String {
        if self.all {
            text
        } else {
            grid::clip(text, width)
        }
    }
}

pub(in crate::cli) fn kind(dims: &[usize], complex: bool, class: &str) -> String {
    let complex = if complex { "complex " } else { "" };
    match dims {
        [1, 1] => format!("{complex}{}", printable(class)),
        _ => format!("{} {complex}{}", Size(dims), printable(class)),
    }
}

/// Such as `3×4 double`, or only the class of a single element.
pub(in crate::cli) fn kind_of(value: &Value) -> String {
    match value {
        Value::Dense(array) => kind(array.dims(), array.is_complex(), value.class_name()),
        Value::Sparse(matrix) => kind(
            matrix.dims(),
            matrix.is_complex(),
            &format!("sparse {}", matrix.class()),
        ),
        // A lone `cell` would read as one of the cells of an array.
        Value::Cell(array) => format!("{} cell", Size(array.dims())),
        _ => kind(&views::true_dims(value), false, value.class_name()),
    }
}

/// Whether it is one element, or one row of characters.
pub(in crate::cli) fn is_scalar(value: &Value) -> bool {
    match value {
        Value::Char(array) => matches!(array.dims(), [1, _]),
        _ => views::true_dims(value) == [1, 1],
    }
}

/// Whether its text tells its class and size too.
pub(super) fn speaks_for_itself(value: &Value) -> bool {
    let plain = matches!(value.class(), Class::Double | Class::Char);
    match value {
        Value::Dense(_) | Value::Char(_) if value.dims() == [0, 0] => plain,
        Value::Cell(array) => array.dims() == [0, 0],
        Value::Dense(array) => array.len() == 1 && (plain || array.class() == Class::Logical),
        Value::Char(_) => is_scalar(value),
        Value::Object(array) => array.class_name() == "string" && is_scalar(value),
        Value::FunctionHandle(_) => !value.is_empty(),
        Value::Symbol(_) | Value::Literal(_) => true,
        _ => false,
    }
}

/// All that a value holds, if it is of a kind and size that goes on one line.
pub(in crate::cli) fn whole(value: &Value, look: Look) -> Option<String> {
    match value {
        Value::Cell(array) if array.cells().is_empty() => Some("{}".to_owned()),
        Value::Cell(array) if is_short_vector(array.dims()) => {
            let cell = |cell| flat(cell, look).filter(|_| speaks_for_itself(cell));
            let cells: Option<Vec<String>> = array.cells().iter().map(cell).collect();
            let separator = if array.dims()[0] == 1 { ", " } else { "; " };
            Some(format!("{{{}}}", cells?.join(separator)))
        }
        _ => flat(value, look),
    }
}

fn is_short_vector(dims: &[usize]) -> bool {
    matches!(
        dims,
        [1, ..=MOST_IN_LINE] | [..=MOST_IN_LINE, 1] | [1, 1, ..=MOST_IN_LINE]
    )
}

/// As [`whole`], for a value that holds no others.
fn flat(value: &Value, look: Look) -> Option<String> {
    match value {
        Value::Symbol(text) => Some(meaning::quoted(text, '\'')),
        Value::Literal(number) => Some(number.to_string()),
        Value::Opaque(opaque) => Some(format!(
            "({}, kept as stored)",
            printable(opaque.type_system())
        )),
        Value::FunctionHandle(_) if value.is_empty() => Some("[]".to_owned()),
        Value::FunctionHandle(handle) => {
            let text = printable(&handle.text()?);
            Some(if text.starts_with('@') {
                text
            } else {
                format!("@{text}")
            })
        }
        Value::Char(array) if array.is_empty() => Some("''".to_owned()),
        Value::Char(array) => is_scalar(value).then(|| meaning::quoted_row(array, 0)),
        Value::Dense(array) if array.len() == 1 && array.class() == Class::Logical => {
            Some(value.to_scalar::<bool>().ok()?.to_string())
        }
        Value::Dense(array) => listed(&Elements::of_numbers(array, look.digits())),
        Value::Object(array) if array.objects().is_empty() => Some("[]".to_owned()),
        Value::Object(array) if matches!(array.objects(), [None]) => Some("(deleted)".to_owned()),
        Value::Object(_) | Value::Enumeration(_) => {
            let dims = views::true_dims(value);
            (is_short_vector(&dims) || dims.contains(&0)).then_some(())?;
            match meaning::of(value)? {
                Meaning::Array(array) => listed(&array.elements),
                _ => None,
            }
        }
        _ => None,
    }
}

fn listed(elements: &Elements<'_>) -> Option<String> {
    match &elements.dims[..] {
        dims if dims.contains(&0) => Some("[]".to_owned()),
        [1, 1] => Some((elements.text)(0)),
        dims => is_short_vector(dims).then(|| opening(elements)),
    }
}

/// The first elements of an array, row after row, as they would be typed.
pub(super) fn opening(Elements { dims, text, .. }: &Elements<'_>) -> String {
    let count: usize = dims.iter().product();
    let (rows, columns) = match dims[..] {
        [1, 1, ..] => (1, count),
        _ => (dims[0], dims[1]),
    };
    let shown = (rows * columns).min(MOST_IN_LINE);
    let texts: Vec<String> = (0..shown)
        .map(|at| text(at / columns + at % columns * rows))
        .collect();
    let separator = if texts.iter().any(|text| text.contains(' ')) {
        ", "
    } else {
        " "
    };
    let lines: Vec<String> = texts
        .chunks(columns.max(1))
        .map(|row| row.join(separator))
        .collect();
    format!(
        "[{}{}]",
        lines.join("; "),
        if shown < count { " …" } else { "" }
    )
}

/// Whether an entry in a grid can be the whole of it.
pub(super) fn is_brief(value: &Value, look: Look) -> bool {
    let is_long_text = matches!(value, Value::Char(array) if array.len() > 2 * WIDEST_ENTRY);
    !is_long_text && whole(value, look).is_some_and(|text| text.width() <= WIDEST_ENTRY)
}

/// A value in a grid: itself if it is short, or else its size and class.
pub(in crate::cli) fn entry(value: &Value, look: Look) -> String {
    match whole(value, look) {
        Some(text) if text.width() <= WIDEST_ENTRY || is_scalar(value) => {
            look.clip(text, WIDEST_ENTRY)
        }
        _ => format!("<{}>", kind_of(value)),
    }
}
