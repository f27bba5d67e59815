//! CSV, as RFC 4180 has it but for bare line feeds.

use std::io::Write;

use super::elements::{self, Interleaved, write_number};
use super::tabular::{Columns, matrix_names};
use super::{Output, matrix_size, with_columns};
use crate::base::{ElementType, Error, Number, Numbers, Printable, Remedy, Result};
use crate::interop::arrow::{ColumnData, FlatColumn, TypedColumn, TypedTable};
use crate::model::Array;
use crate::value::{DenseSource, Value};
use crate::views;

const FORMAT: &str = "CSV";

pub(super) fn write(out: &mut Output<'_>, name: &str, value: &Value) -> Result<()> {
    with_columns(out, FORMAT, name, value, write_columns)
}

pub(super) fn write_matrix(
    out: &mut Output<'_>,
    name: &str,
    source: &mut dyn DenseSource,
) -> Result<()> {
    let (rows, columns) = matrix_size(FORMAT, source)?;
    let layout = Interleaved::of(source.shape());
    // Only a header tells two parts from two columns.
    if layout.complex && rows > 0 {
        header(out, matrix_names(name, columns, true).iter())?;
    }
    let mut input = elements::by_columns(source);
    let mut input = elements::by_rows(&mut input, (rows, columns), layout.width())?;
    layout.each(&mut input, rows * columns, |position, (real, imag)| {
        write_number(out, real)?;
        if let Some(imag) = imag {
            end_field(out, false)?;
            write_number(out, imag)?;
        }
        end_field(out, (position + 1) % columns == 0)
    })
}

pub(super) fn write_columns(out: &mut Output<'_>, found: &Columns<'_>) -> Result<()> {
    let (table, columns) = (&found.table, found.table.flat_columns()?);
    let is_labelled = |column: &FlatColumn<'_>| column.unit.or(column.description).is_some();
    if table.description.is_some() || columns.iter().any(is_labelled) {
        out.notes.left_out_labels();
    }
    let is_nested = |typed: &TypedColumn<'_>| matches!(typed.data, ColumnData::Nested(_));
    let has_header = found.has_names || table.columns.iter().any(is_nested);
    rows(out, &columns, table.height, has_header)
}

/// Some rows of a longer table. Its units are left out without a note.
pub(super) fn write_block(
    out: &mut Output<'_>,
    block: &TypedTable<'_>,
    is_first: bool,
) -> Result<()> {
    rows(out, &block.flat_columns()?, block.height, is_first)
}

fn rows(
    out: &mut Output<'_>,
    columns: &[FlatColumn<'_>],
    height: usize,
    has_header: bool,
) -> Result<()> {
    let has_lists = |column: &&FlatColumn<'_>| matches!(column.data, ColumnData::Lists(..));
    if let Some(column) = columns.iter().find(has_lists) {
        let message = format!("CSV cannot hold the vectors in \"{}\"", column.name);
        return Err(Error::unsupported(message));
    }
    let Some(last) = columns.len().checked_sub(1) else {
        return Ok(());
    };
    if has_header {
        header(out, columns.iter().map(|column| &column.name))?;
    }
    for row in 0..height {
        for (position, column) in columns.iter().enumerate() {
            // Readers skip a blank line.
            if !element(out, column.data, column.first + row)? && last == 0 {
                text(out, "")?;
            }
            end_field(out, position == last)?;
        }
    }
    Ok(())
}

fn header(out: &mut Output<'_>, mut names: impl ExactSizeIterator<Item: AsRef<str>>) -> Result<()> {
    while let Some(name) = names.next() {
        text(out, name.as_ref())?;
        end_field(out, names.len() == 0)?;
    }
    Ok(())
}

/// Writes nothing, and says so, if the element is missing.
fn element(out: &mut Output<'_>, data: &ColumnData<'_>, index: usize) -> Result<bool> {
    match data {
        ColumnData::Numbers(_, Some(present)) if !present[index] => return Ok(false),
        ColumnData::Numbers(numbers, _) if numbers.element() == ElementType::Bool => {
            write!(out, "{}", numbers.bytes()[index] != 0)?;
        }
        ColumnData::Numbers(numbers, _) => {
            let number = Numbers::as_ref(numbers).get(index);
            number.map_or(Ok(()), |number| write_number(out, number))?;
        }
        ColumnData::Array(Array::Durations(durations)) => match durations.millis()[index] {
            millis if millis.is_nan() => return Ok(false),
            millis if millis.is_finite() => {
                out.write_all(views::seconds_text(millis).as_bytes())?
            }
            infinite => write_number(out, Number::Float(infinite))?,
        },
        ColumnData::Array(array) => match array.element_text(index) {
            Some(found) => text(out, &found)?,
            None => return Ok(false),
        },
        ColumnData::Mixed(each) => {
            return (each[index].as_ref()).map_or(Ok(false), |one| element(out, one, 0));
        }
        ColumnData::Nested(_) | ColumnData::Lists(..) => return Ok(false),
    }
    Ok(true)
}

/// Empty text is quoted, which tells it from missing text.
fn text(out: &mut Output<'_>, text: &str) -> Result<()> {
    let escaped = out.is_terminal().then(|| Printable(text).to_string());
    let (text, mut guard) = (escaped.as_deref().unwrap_or(text), "");
    if out.formula_guard && is_formula(text) {
        let note = "text that a spreadsheet would run as a formula got a leading '";
        out.notes.add_with(note, Remedy::NoFormulaGuard);
        guard = "'";
    }
    // Spreadsheets also split at semicolons and tabs, depending on where they run.
    let is_bare = !text.is_empty()
        && text.trim() == text
        && !text.contains([',', '"', '\n', '\r', ';', '\t']);
    Ok(match is_bare {
        true => write!(out, "{guard}{text}"),
        false => write!(out, "\"{guard}{}\"", text.replace('"', "\"\"")),
    }?)
}

#[inline]
fn end_field(out: &mut Output<'_>, ends_row: bool) -> Result<()> {
    Ok(out.write_all(if ends_row { b"\n" } else { b"," })?)
}

pub(super) fn is_formula(text: &str) -> bool {
    let is_skipped =
        |letter: char| letter.is_whitespace() || letter.is_control() || letter == '\u{FEFF}';
    let starts_like_one = text.starts_with(['\t', '\r'])
        || text
            .trim_start_matches(is_skipped)
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    starts_like_one && text.trim_matches(' ').parse::<f64>().is_err()
}
