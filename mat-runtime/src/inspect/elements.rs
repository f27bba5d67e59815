//! The elements of an array as text for people, safe for a terminal.

use super::grid::Align;
use super::number::{self, Digits};
use super::printable;
use crate::base::Printable;
use crate::model::Array;
use crate::value::DenseArray;

/// Something of each element, by its index.
pub(crate) type Lookup<'a, T = String> = Box<dyn Fn(usize) -> T + 'a>;

pub(crate) struct ElementTexts<'a> {
    pub(super) dims: Vec<usize>,
    pub(super) align: Align,
    pub(super) text: Lookup<'a>,
}

impl<'a> ElementTexts<'a> {
    pub(super) fn of_numbers(array: &'a DenseArray, digits: Digits) -> Self {
        Self {
            dims: array.dims().to_vec(),
            align: number::align(array.is_complex()),
            text: Box::new(move |index| {
                number::element(&array.real, array.imag.as_deref(), index, digits)
            }),
        }
    }

    /// The elements of an array that [has their text](Array::has_element_text).
    pub(super) fn of(array: Array<'a>) -> Self {
        let style = ElementStyle::of(&array);
        let is_number = matches!(array, Array::Durations(_) | Array::Periods(_));
        Self {
            dims: array.dims().into_owned(),
            align: if is_number { Align::Right } else { Align::Left },
            text: Box::new(move |index| style.text(&array, index)),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct ElementStyle {
    /// Whether every time is a midnight, in no zone.
    dates_only: bool,
    quotes_texts: bool,
}

impl ElementStyle {
    pub(super) fn of(array: &Array<'_>) -> Self {
        const DAY: f64 = 86_400_000.0;
        let is_date = |millis: &f64| !millis.is_finite() || millis % DAY == 0.0;
        Self {
            dates_only: matches!(array, Array::Times(times) if times.time_zone().is_none() && times.millis().iter().all(is_date)),
            quotes_texts: true,
        }
    }

    /// For the labels of a table's rows.
    pub(super) fn of_labels(array: &Array<'_>) -> Self {
        Self {
            quotes_texts: false,
            ..Self::of(array)
        }
    }

    /// An element as MATLAB shows it, also if it is missing.
    pub(super) fn text(self, array: &Array<'_>, index: usize) -> String {
        let text = || array.element_text(index);
        let (text, missing) = match array {
            Array::Durations(array) => (array.display(index), "NaN"),
            Array::Periods(array) => (array.display(index), "NaN"),
            Array::Times(_) => (text().map(|text| self.time(text.into_owned())), "NaT"),
            Array::Categories(_) => (text().as_deref().map(printable), "<undefined>"),
            Array::Texts(_) if self.quotes_texts => {
                (text().map(|text| quoted(&text, '"')), "<missing>")
            }
            _ => (text().as_deref().map(printable), "<missing>"),
        };
        text.unwrap_or_else(|| missing.to_owned())
    }

    fn time(self, iso8601: String) -> String {
        match iso8601.split_once('T') {
            Some((date, "00:00:00")) if self.dates_only => date.to_owned(),
            Some((date, time)) => [date, " ", time].concat(),
            None => iso8601,
        }
    }
}

/// What holds for a whole array, such as its time zone.
pub(super) fn remark(array: &Array<'_>) -> String {
    printable(&match array {
        Array::Times(array) => {
            String::from_iter(array.time_zone().map(|zone| format!("in {zone}")))
        }
        Array::Categories(array) if array.is_ordinal() || !array.categories().is_empty() => {
            let separator = if array.is_ordinal() { " < " } else { ", " };
            format!("of {}", array.categories().join(separator))
        }
        _ => String::new(),
    })
}

pub(super) fn quoted(text: &str, quote: char) -> String {
    // Level 4 text is often padded with NULs, which have a shorter escape.
    format!("{quote}{}{quote}", Printable(&text.replace('\0', "\\0")))
}

/// Characters in quotes, with an escape for a lone surrogate.
pub(super) fn quoted_units(units: impl IntoIterator<Item = u16>) -> String {
    let mut text = String::new();
    for letter in char::decode_utf16(units) {
        match letter {
            Ok(letter) => text.push(letter),
            Err(lone) => text += &format!("\\u{{{:x}}}", lone.unpaired_surrogate()),
        }
    }
    quoted(&text, '\'')
}
