//! CSV, as RFC 4180 has it but for bare line feeds.

use std::collections::HashSet;
use std::io::Write;

use super::elements::{self, Interleaved, write_number};
use super::tabular::{Blocks, RowRules};
use super::{Item, Notes, Output, matrix_size, with_columns};
use crate::base::{ElementType, Error, Number, Numbers, Printable, Result};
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
    const RULES: RowRules = RowRules {
        format: FORMAT,
        keeps_lists: false,
        spreads_matrices: false,
    };
    Csv::run(out, guard, notes, |csv, notes| match item {
        Item::Dense(source) => csv.matrix(name, source),
        other => with_columns(RULES, name, other, notes, |columns, notes| {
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

/// One column of the file: a run of elements.
struct Flat<'a> {
    name: String,
    data: &'a ColumnData<'a>,
    first: usize,
}

/// Splits matrices into `name_1`, `name_2`, and nested columns into `name.part`.
fn flatten<'a>(
    typed: &'a TypedColumn<'a>,
    (prefix, first, height): (&str, usize, usize),
    flat: &mut Vec<Flat<'a>>,
    notes: &mut Notes,
) -> Result<()> {
    if typed.unit.is_some() || typed.description.is_some() {
        notes.left_out_labels();
    }
    let width = typed.width();
    for column in 0..width {
        let first = first + column * height;
        let name = match width {
            1 => format!("{prefix}{}", typed.name),
            _ => format!("{prefix}{}_{}", typed.name, column + 1),
        };
        match &typed.data {
            ColumnData::Nested(parts) => (parts.iter()).try_for_each(|part| {
                flatten(
                    part,
                    (&format!("{name}."), first, height * width),
                    flat,
                    notes,
                )
            })?,
            ColumnData::Lists(..) => {
                let message = format!("CSV cannot hold the vectors in \"{name}\"");
                return Err(Error::unsupported(message));
            }
            data => flat.push(Flat { name, data, first }),
        }
    }
    Ok(())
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
            notes.add("text that a spreadsheet would run as a formula got a leading '; --no-formula-guard keeps it as it is");
        }
        Ok(())
    }

    fn matrix(&mut self, name: &str, source: &mut dyn DenseSource) -> Result<()> {
        let (rows, columns) = matrix_size(FORMAT, source)?;
        let layout = Interleaved::of(source.shape());
        // Only a header tells two parts from two columns.
        if layout.complex && rows > 0 {
            for column in 1..=columns {
                let number = if columns == 1 {
                    String::new()
                } else {
                    format!("_{column}")
                };
                self.text(&format!("{name}{number}.real"))?;
                self.end_field(false)?;
                self.text(&format!("{name}{number}.imag"))?;
                self.end_field(column == columns)?;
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
        let mut columns = Vec::new();
        for typed in &table.columns {
            flatten(typed, ("", 0, table.height), &mut columns, notes)?;
        }
        if table.description.is_some() {
            notes.left_out_labels();
        }
        let Some(last) = columns.len().checked_sub(1) else {
            return Ok(());
        };
        if has_names
            || table
                .columns
                .iter()
                .any(|typed| matches!(typed.data, ColumnData::Nested(_)))
        {
            // If names collide, an original column keeps its name, and a generated name gets a
            // suffix.
            let own = table.columns.iter().filter(|typed| typed.width() == 1);
            let own: Vec<_> = own.collect();
            let mut taken: HashSet<String> = own.iter().map(|typed| typed.name.clone()).collect();
            let own: HashSet<*const ColumnData<'_>> =
                own.iter().map(|typed| &raw const typed.data).collect();
            for (position, column) in columns.iter().enumerate() {
                let name = match own.contains(&std::ptr::from_ref(column.data)) {
                    true => column.name.clone(),
                    false => views::unused_name(&column.name, |name| taken.contains(name)),
                };
                self.text(&name)?;
                self.end_field(position == last)?;
                taken.insert(name);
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
