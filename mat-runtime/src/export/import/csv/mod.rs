//! CSV as people and spreadsheets save it, as a table.

mod cells;
mod columns;
mod conventions;
mod dates;
mod header;
mod layout;
mod numbers;
mod options;
mod rows;

use self::cells::{Cells, unguarded};
use self::layout::Layout;
pub use self::options::{CsvOptions, DateOrder, DecimalMark};
use self::rows::{Row, Rows};
use super::{naming, quoted, warn};
use crate::base::{Error, Remedy, Result};
use crate::format::Context;
use crate::value::Value;
use crate::views::Table;

/// `delimiter` is the one that the format has, unless the options give another.
pub(super) fn read(
    text: &str,
    delimiter: Option<u8>,
    options: &CsvOptions,
    cx: &mut Context<'_>,
) -> Result<Value> {
    // DOS ended a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a');
    let layout = Layout::find(text, delimiter, options, cx)?;
    let mut columns = Vec::from_iter(layout.names.iter().map(|_| Cells::default()));
    let (mut lines, mut last) = (Vec::new(), None);
    for row in Rows::new(text, layout.delimiter, layout.data_line) {
        let row = row?;
        if layout.is_repeated_header(&row) {
            warn(
                cx,
                format!("line {} repeats the header, and is left out", row.line),
            );
            continue;
        }
        layout.check_width(&row)?;
        for (index, column) in columns.iter_mut().enumerate() {
            column.push(row.fields.get(index), layout.quotes_everything, cx)?;
        }
        lines.push(row.line);
        last = Some(row);
    }
    last.iter().for_each(|row| note_totals(row, cx));
    // Spreadsheets also save the empty columns beside a table.
    let named = layout.names.iter().map(|name| unguarded(name)).zip(columns);
    let (names, columns): (Vec<&str>, Vec<Cells>) = named
        .filter(|(name, cells)| !name.is_empty() || !cells.is_blank())
        .unzip();
    let names = naming::columns(&names, cx);
    let columns = columns::typed(names, columns, &lines, layout.delimiter, options, cx)?;
    Table::with_height(lines.len(), columns).map(Value::from)
}

/// Nothing tells such a row from data for certain, so it stays.
fn note_totals(last: &Row<'_>, cx: &mut Context<'_>) {
    let label = last.filled().next().unwrap_or_default();
    let word = label.trim_end_matches(':').to_lowercase();
    if ["total", "totals", "grand total", "sum"].contains(&&*word) {
        let (line, label) = (last.line, quoted(label));
        warn(
            cx,
            format!("line {line} starts with {label}, and is a row of the table like the others"),
        );
    }
}

/// An error about something that can be read in two ways.
fn ambiguous(message: String, remedy: Remedy) -> Error {
    Error::invalid(message).with_remedy(remedy)
}
