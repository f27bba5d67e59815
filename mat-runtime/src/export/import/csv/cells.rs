//! The cells of a CSV file, and what one can be by itself.

use super::super::exact::Unfit;
use super::rows::Field;
use super::{DateOrder, DecimalMark, dates, numbers};
use crate::base::Result;
use crate::export::csv::is_formula;
use crate::format::Context;
use crate::value::Value;
use crate::views::StringArray;

/// Among values, that is. In a column of text, `NA` may be Namibia.
pub(super) fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 26] = [
        "",
        "-",
        "--",
        "\u{2013}",
        "\u{2014}",
        ".",
        "?",
        "NA",
        "N/A",
        "NaN",
        "-NaN",
        "NaT",
        "null",
        "None",
        "\\N",
        "<NA>",
        "<missing>",
        "<undefined>",
        "#N/A",
        "#NV",
        "#DIV/0!",
        "#VALUE!",
        "#NUM!",
        "#REF!",
        "#NAME?",
        "#NULL!",
    ];
    !text.starts_with(|first: char| first.is_ascii_digit())
        && WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// Excel writes these in its own language.
pub(super) fn truth(text: &str) -> Option<bool> {
    const FALSE: [&str; 5] = ["FALSCH", "FAUX", "FALSO", "ONWAAR", "FALSKT"];
    const TRUE: [&str; 7] = [
        "WAHR",
        "VRAI",
        "VERDADERO",
        "VERDADEIRO",
        "VERO",
        "WAAR",
        "SANT",
    ];
    let is = |english: &str, others: &[&str]| {
        text.eq_ignore_ascii_case(english) || others.contains(&text)
    };
    is("true", &TRUE)
        .then_some(true)
        .or(is("false", &FALSE).then_some(false))
}

/// Whether it can be read as anything but text.
pub(super) fn is_value(text: &str) -> bool {
    !is_missing(text)
        && (DecimalMark::ALL
            .iter()
            .any(|mark| numbers::parse(text, *mark) != Err(Unfit::NotNumber))
            || truth(text).is_some()
            || DateOrder::ALL
                .iter()
                .any(|order| dates::moment(text, *order, false).is_some())
            || dates::duration(text).is_some())
}

/// Without what keeps a spreadsheet from taking it for a formula, `'=x`, or for a number, `="007"`.
pub(super) fn unguarded(text: &str) -> &str {
    let formula = text.strip_prefix('\'').filter(|text| is_formula(text));
    let literal = text
        .strip_prefix("=\"")
        .and_then(|text| text.strip_suffix('"'));
    formula
        .or(literal.filter(|text| !text.contains('"')))
        .unwrap_or(text)
}

/// The cells of a column, as they are written.
#[derive(Default)]
pub(super) struct Cells {
    /// All of them, back to back.
    text: String,
    ends: Vec<usize>,
    /// Whether each is there. Only `""` is both there and empty.
    present: Vec<bool>,
}

impl Cells {
    pub(super) fn push(
        &mut self,
        field: Option<&Field<'_>>,
        quotes_everything: bool,
        cx: &mut Context<'_>,
    ) -> Result<()> {
        let (text, is_quoted) = field.map_or(("", false), |field| (&field.text, field.is_quoted));
        cx.charge(1, (text.len() + size_of::<usize>()) as u64)?;
        self.text.push_str(text);
        self.ends.push(self.text.len());
        self.present
            .push(!text.is_empty() || is_quoted && !quotes_everything);
        Ok(())
    }

    pub(super) fn is_blank(&self) -> bool {
        self.text.is_empty()
    }

    pub(super) fn has_comma(&self) -> bool {
        self.text.contains(',')
    }

    /// The row and the text of each that is not missing.
    pub(super) fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.values()
            .enumerate()
            .filter_map(|(row, text)| Some((row, text?)))
    }

    pub(super) fn get(&self, row: usize) -> &str {
        let start = row.checked_sub(1).map_or(0, |above| self.ends[above]);
        &self.text[start..self.ends[row]]
    }

    /// Each as a value: without spaces around it, and `None` if it is missing.
    pub(super) fn values(&self) -> impl Iterator<Item = Option<&str>> + Clone {
        (0..self.ends.len()).map(|row| Some(self.get(row).trim()).filter(|text| !is_missing(text)))
    }

    /// What `parse` makes of each, if it takes all that are not missing.
    pub(super) fn parsed<T>(&self, parse: impl Fn(&str) -> Option<T>) -> Option<Vec<Option<T>>> {
        self.values()
            .map(|cell| cell.map_or(Some(None), |text| parse(text).map(Some)))
            .collect()
    }

    pub(super) fn strings(&self) -> Result<Value> {
        let string = |row: usize| self.present[row].then(|| unguarded(self.get(row)));
        StringArray::new(&[self.ends.len()], (0..self.ends.len()).map(string)).map(Value::from)
    }
}
