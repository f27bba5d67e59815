//! Tables as rows and columns.

use std::rc::Rc;

use super::brief::{self, Look};
use super::sheet::{Numbering, Sheet};
use crate::cli::grid::Align;
use crate::cli::meaning::{self, Elements, Lookup, Meaning, Table};
use crate::cli::screen::printable;
use crate::value::{Class, Value};
use crate::views;

/// The columns on the screen that one of a table's takes.
struct Span<'a> {
    heading: String,
    /// Among all that the table takes.
    start: usize,
    count: usize,
    align: Align,
    /// By index, in column-major order.
    text: Lookup<'a>,
}

/// `None` if there is nothing to put in rows, whose number then has no data behind it either.
pub(super) fn sheet<'a>(
    table: Table<'a>,
    numbering: &'a Numbering,
    look: Look,
) -> Option<Sheet<'a>> {
    let rows = table.rows;
    let mut spans: Vec<Span<'a>> = Vec::new();
    let mut columns = 0usize;
    let mut has_entries = rows == 0 || table.labels.is_some();
    for column in &table.columns {
        let unit = Some(&column.unit).filter(|unit| !unit.is_empty());
        let heading = unit.map_or(column.name.clone(), |unit| {
            format!("{} ({unit})", column.name)
        });
        let parts = match meaning::of_table(column.values) {
            Some(inner) if inner.rows == rows => (inner.columns.iter())
                .map(|part| (format!("{heading}.{}", part.name), part.values))
                .collect(),
            _ => vec![(heading, column.values)],
        };
        for (heading, values) in parts {
            let found = entries(values, rows, look);
            has_entries |= found.is_some();
            let (count, align, text) = found.unwrap_or_else(|| {
                let text = format!("<{}>", printable(values.class_name()));
                (1, Align::Left, Box::new(move |_| text.clone()))
            });
            let heading = look.clip(printable(&heading), look.entry_width());
            spans.push(Span {
                heading,
                start: columns,
                count,
                align,
                text,
            });
            columns = columns.saturating_add(count);
        }
    }
    let (corner, row_label): (String, Lookup<'a>) = match table.labels {
        Some((heading, labels)) => (
            printable(&heading),
            labels.elements.clipped(look.entry_width()).text,
        ),
        None => (String::new(), Box::new(|row| numbering.label(0, row))),
    };
    let spans: Rc<[Span<'a>]> = spans.into();
    let headings = Rc::clone(&spans);
    (columns > 0 && has_entries).then(|| Sheet {
        rows,
        columns,
        pages: 1,
        row_noun: "row",
        corner: Box::new(move |_| corner.clone()),
        row_label,
        heading: Box::new(move |column| match find(&headings, column) {
            (span, _) if span.count == 1 => (span.heading.clone(), span.align),
            (span, part) => (format!("{}({})", span.heading, part + 1), span.align),
        }),
        entry: Box::new(move |row, column, _| {
            let (span, part) = find(&spans, column);
            (span.text)(row + rows * part)
        }),
    })
}

fn find<'s, 'a>(spans: &'s [Span<'a>], column: usize) -> (&'s Span<'a>, usize) {
    let span = &spans[spans.partition_point(|span| span.start <= column) - 1];
    (span, column - span.start)
}

/// How many columns on the screen some values take, and the text of each entry.
fn entries<'a>(values: &'a Value, rows: usize, look: Look) -> Option<(usize, Align, Lookup<'a>)> {
    let dims = match views::true_dims(values) {
        // A time series has its samples along the last dimension.
        dims if dims == [1, 1, rows] => vec![rows, 1],
        dims => dims,
    };
    let elements = match values {
        _ if dims[0] != rows || dims.contains(&0) => None,
        Value::Char(array) if array.dims() == dims && dims.len() == 2 => {
            let text = move |row| look.clip(meaning::quoted_row(array, row), look.entry_width());
            return Some((1, Align::Left, Box::new(text)));
        }
        Value::Dense(array) if array.class() == Class::Logical => {
            array.real::<bool>().ok().map(|all| Elements {
                dims,
                align: Align::Left,
                text: Box::new(|index| all[index].to_string()),
            })
        }
        Value::Dense(array) => Some(Elements {
            dims,
            ..Elements::of_numbers(array, look.digits())
        }),
        Value::Cell(array) => Some(Elements {
            dims,
            align: Align::Left,
            text: Box::new(move |index| brief::entry(&array.cells()[index], look)),
        }),
        _ => match meaning::of(values) {
            Some(Meaning::Array(array)) => Some(Elements {
                dims,
                ..array.elements.clipped(look.entry_width())
            }),
            _ => None,
        },
    };
    elements.map(|Elements { dims, align, text }| (dims[1..].iter().product(), align, text))
}

/// Whether the grid hides nothing of a column.
pub(super) fn shows_whole(values: &Value, look: Look) -> bool {
    let flat = |values: &Value| match values {
        Value::Dense(_) => true,
        Value::Char(array) => array.dims().len() == 2,
        Value::Cell(array) => array.cells().iter().all(|cell| {
            brief::is_brief(cell, look) || cell.as_char().is_ok_and(|_| brief::is_scalar(cell))
        }),
        _ => matches!(meaning::of(values), Some(Meaning::Array(_))),
    };
    match meaning::of_table(values) {
        Some(inner) => inner.columns.iter().all(|column| flat(column.values)),
        None => flat(values),
    }
}
