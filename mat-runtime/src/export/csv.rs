//! CSV, as RFC 4180 has it but for bare line feeds.

use std::io::Write;

use super::elements::{self, Interleaved, write_number};
use super::tabular::{Blocks, matrix_names};
use super::{Item, Notes, Output, matrix_size, with_columns};
use crate::base::{ElementType, Error, Number, Numbers, Printable, Remedy, Result};
use crate::interop::arrow::{ColumnData, TypedColumn, TypedTable};
use crate::model::Array;
use crate::value::DenseSource;
use crate::views;

const FORMAT: &str = "CSV";

pub(super) fn write(
    out: &mut Output<'_>,
    name: &str,
    item: Item<'_>,
    guard: bool,
    notes: &mut Notes,
) -> Result<()> {
    Csv::run(out, guard, notes, |csv, notes| match item {
        Item::Dense(source) => csv.matrix(name, source),
        other => with_columns(FORMAT, name, other, notes, |columns, notes| {
            csv.table(&columns.table, columns.has_names, notes)
        }),
    })
}

/// A table that comes some rows at a time. Its units are left out without a note.
pub(super) fn write_blocks(
    out: &mut Output<'_>,
    blocks: Blocks<'_>,
    guard: bool,
    notes: &mut Notes,
) -> Result<()> {
    Csv::run(out, guard, notes, |csv, _| {
        (blocks.zip(0..))
            .try_for_each(|(block, index)| csv.table(&block?, index == 0, &mut Notes::default()))
    })
}

struct Csv<'a, 'o> {
    out: &'a mut Output<'o>,
    guard: bool,
    guarded: bool,
}

impl<'a, 'o> Csv<'a, 'o> {
    fn run(
        out: &'a mut Output<'o>,
        guard: bool,
        notes: &mut Notes,
        write: impl FnOnce(&mut Self, &mut Notes) -> Result<()>,
    ) -> Result<()> {
        let mut csv = Self {
            out,
            guard,
            guarded: false,
        };
        write(&mut csv, notes)?;
        if csv.guarded {
            let note = "text that a spreadsheet would run as a formula got a leading '";
            notes.add_with(note, Remedy::NoFormulaGuard);
        }
        Ok(())
    }

    fn matrix(&mut self, name: &str, source: &mut dyn DenseSource) -> Result<()> {
        let (rows, columns) = matrix_size(FORMAT, source)?;
        let layout = Interleaved::of(source.shape());
        // Only a header tells two parts from two columns.
        if layout.complex && rows > 0 {
            for (position, name) in (1..).zip(matrix_names(name, columns, true)) {
                self.text(&name)?;
                self.end_field(position == 2 * columns)?;
            }
        }
        let mut input = elements::by_columns(source);
        let mut input = elements::by_rows(&mut input, (rows, columns), layout.width())?;
        layout.each(&mut input, rows * columns, |position, (real, imag)| {
            write_number(self.out, real)?;
            if let Some(imag) = imag {
                self.end_field(false)?;
                write_number(self.out, imag)?;
            }
            self.end_field((position + 1) % columns == 0)
        })
    }

    fn table(&mut self, table: &TypedTable<'_>, has_names: bool, notes: &mut Notes) -> Result<()> {
        let columns = table.flat_columns()?;
        for column in &columns {
            if let ColumnData::Lists(..) = column.data {
                let message = format!("CSV cannot hold the vectors in \"{}\"", column.name);
                return Err(Error::unsupported(message));
            }
            if column.unit.or(column.description).is_some() {
                notes.left_out_labels();
            }
        }
        if table.description.is_some() {
            notes.left_out_labels();
        }
        let Some(last) = columns.len().checked_sub(1) else {
            return Ok(());
        };
        let is_nested = |typed: &TypedColumn<'_>| matches!(typed.data, ColumnData::Nested(_));
        if has_names || table.columns.iter().any(is_nested) {
            for (position, column) in columns.iter().enumerate() {
                self.text(&column.name)?;
                self.end_field(position == last)?;
            }
        }
        for row in 0..table.height {
            for (position, column) in columns.iter().enumerate() {
                // Readers skip a blank line.
                if !self.element(column.data, column.first + row)? && last == 0 {
                    self.text("")?;
                }
                self.end_field(position == last)?;
            }
        }
        Ok(())
    }

    /// Writes nothing, and says so, if the element is missing.
    fn element(&mut self, data: &ColumnData<'_>, index: usize) -> Result<bool> {
        match data {
            ColumnData::Numbers(_, Some(present)) if !present[index] => return Ok(false),
            ColumnData::Numbers(numbers, _) if numbers.element() == ElementType::Bool => {
                write!(self.out, "{}", numbers.bytes()[index] != 0)?;
            }
            ColumnData::Numbers(numbers, _) => {
                (Numbers::as_ref(numbers).get(index).into_iter())
                    .try_for_each(|x| write_number(self.out, x))?;
            }
            ColumnData::Array(Array::Durations(durations)) => match durations.millis()[index] {
                millis if millis.is_nan() => return Ok(false),
                millis if millis.is_finite() => {
                    self.out.write_all(views::seconds_text(millis).as_bytes())?
                }
                infinite => write_number(self.out, Number::Float(infinite))?,
            },
            ColumnData::Array(array) => match array.element_text(index) {
                Some(text) => self.text(&text)?,
                None => return Ok(false),
            },
            ColumnData::Mixed(each) => {
                return each[index]
                    .as_ref()
                    .map_or(Ok(false), |one| self.element(one, 0));
            }
            ColumnData::Nested(_) | ColumnData::Lists(..) => return Ok(false),
        }
        Ok(true)
    }

    /// Empty text is quoted, which tells it from missing text.
    fn text(&mut self, text: &str) -> Result<()> {
        let escaped = self.out.is_terminal().then(|| Printable(text).to_string());
        let text = escaped.as_deref().unwrap_or(text);
        let guard = if self.guard && is_formula(text) {
            "'"
        } else {
            ""
        };
        self.guarded |= !guard.is_empty();
        // Spreadsheets also split at semicolons and tabs, depending on where they run.
        let is_bare = !text.is_empty()
            && text.trim() == text
            && !text.contains([',', '"', '\n', '\r', ';', '\t']);
        Ok(match is_bare {
            true => write!(self.out, "{guard}{text}"),
            false => write!(self.out, "\"{guard}{}\"", text.replace('"', "\"\"")),
        }?)
    }

    #[inline]
    fn end_field(&mut self, ends_row: bool) -> Result<()> {
        Ok(self.out.write_all(if ends_row { b"\n" } else { b"," })?)
    }
}

fn is_formula(text: &str) -> bool {
    let is_skipped =
        |letter: char| letter.is_whitespace() || letter.is_control() || letter == '\u{FEFF}';
    let starts_like_one = text.starts_with(['\t', '\r'])
        || text
            .trim_start_matches(is_skipped)
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    starts_like_one && text.trim_matches(' ').parse::<f64>().is_err()
}
