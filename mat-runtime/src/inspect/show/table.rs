//! Tables and signals as rows and columns.

use std::rc::Rc;

use super::sheet::{Numbering, Sheet};
use crate::base::Class;
use crate::inspect::brief::{self, Detail};
use crate::inspect::elements::{self, ElementStyle, ElementTexts, Lookup};
use crate::inspect::grid::Align;
use crate::inspect::number::{self, Digits};
use crate::inspect::printable;
use crate::model::{Array, DataFrame, Meaning, Signal};
use crate::value::Value;
use crate::views::{self, Kind};

/// What is shown of a table or a signal.
pub(super) struct Tabulation<'a> {
    rows: usize,
    /// The heading of the row labels, and each of them.
    labels: Option<(String, Lookup<'a>)>,
    /// Each with its name and any unit.
    pub(super) columns: Vec<(String, Option<String>, &'a Value)>,
    pub(super) description: String,
}

impl<'a> Tabulation<'a> {
    /// `None` if the row labels cannot be worked out.
    pub(super) fn of_frame(frame: &DataFrame<'a>) -> Option<Self> {
        let labels = frame.labels().ok()?.map(|labels| {
            let style = ElementStyle::of_labels(&labels);
            let text: Lookup<'a> = Box::new(move |row| style.text(&labels, row));
            (frame.label_name().to_owned(), text)
        });
        let columns = frame.lent_columns().map(|(column, values)| {
            let unit = column.unit().map(str::to_owned);
            (column.name().to_owned(), unit, values)
        });
        Some(Self {
            rows: frame.height(),
            labels,
            columns: columns.collect(),
            description: frame.description().unwrap_or_default().to_owned(),
        })
    }

    /// `None` unless there is a row of data for each time.
    pub(super) fn of_signal(signal: &Signal<'a>, detail: Detail) -> Option<Self> {
        let (times, data, quality) = (signal.times().to_vec(), signal.data(), signal.quality());
        let rows = times.len();
        (signal.time_dimension() == 0 && data.dims()[0] == rows || data.len() == rows)
            .then_some(())?;
        let mut columns = vec![("Data".to_owned(), signal.unit().map(str::to_owned), data)];
        columns.extend(quality.map(|codes| ("Quality".to_owned(), None, codes)));
        let since = signal.start_date().map(|date| format!(" from {date}"));
        let heading = format!("Time ({}{})", signal.time_unit(), since.unwrap_or_default());
        let digits = match detail.digits {
            Digits::Few => Digits::to_tell_apart(&times),
            all => all,
        };
        let time = move |row: usize| number::float(times[row], digits);
        Some(Self {
            rows,
            labels: Some((heading, Box::new(time))),
            columns,
            description: signal.name().to_owned(),
        })
    }

    /// A table that is a column of another. Decodes nothing else.
    fn of_column(values: &'a Value) -> Option<Self> {
        match (views::kind(values)? == Kind::Table).then(|| Meaning::or_stored(values))? {
            Meaning::Table(frame) => Self::of_frame(&frame),
            _ => None,
        }
    }
}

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

/// `None` if there is nothing to put in rows, since a file could then claim any number of them.
pub(super) fn sheet<'a>(
    table: Tabulation<'a>,
    numbering: &'a Numbering,
    detail: Detail,
) -> Option<Sheet<'a>> {
    let rows = table.rows;
    let mut spans: Vec<Span<'a>> = Vec::new();
    let mut columns = 0usize;
    let mut has_entries = rows == 0 || table.labels.is_some();
    for (name, unit, values) in table.columns {
        let heading = unit.map_or(name.clone(), |unit| format!("{name} ({unit})"));
        for (heading, values) in parts(heading, values, rows) {
            let found = entries(values, rows, detail);
            has_entries |= found.is_some();
            let (count, align, text) = found.unwrap_or_else(|| {
                let text = format!("<{}>", printable(values.class_name()));
                (1, Align::Left, Box::new(move |_| text.clone()))
            });
            spans.push(Span {
                heading: detail.clip_entry(printable(&heading)),
                start: columns,
                count,
                align,
                text,
            });
            columns = columns.saturating_add(count);
        }
    }
    let (corner, row_label): (String, Lookup<'a>) = match table.labels {
        Some((heading, label)) => (
            printable(&heading),
            Box::new(move |row| detail.clip_entry(label(row))),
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

/// A column with its heading, or if it is a table itself, each of its own.
fn parts(heading: String, values: &Value, rows: usize) -> Vec<(String, &Value)> {
    match Tabulation::of_column(values) {
        Some(inner) if inner.rows == rows => (inner.columns.iter())
            .map(|(part, _, values)| (format!("{heading}.{part}"), *values))
            .collect(),
        _ => vec![(heading, values)],
    }
}

/// For each column of a table, the first that it takes in the [`sheet`].
#[cfg(feature = "viewer")]
pub(crate) fn column_starts(frame: &DataFrame<'_>, detail: Detail) -> Vec<usize> {
    let (rows, mut next) = (frame.height(), 0usize);
    Vec::from_iter(frame.lent_columns().map(|(_, values)| {
        let start = next;
        for (_, part) in parts(String::new(), values, rows) {
            next = next.saturating_add(entries(part, rows, detail).map_or(1, |found| found.0));
        }
        start
    }))
}

fn find<'s, 'a>(spans: &'s [Span<'a>], column: usize) -> (&'s Span<'a>, usize) {
    let span = &spans[spans.partition_point(|span| span.start <= column) - 1];
    (span, column - span.start)
}

/// How many columns on the screen some values take, and the text of each entry.
fn entries<'a>(
    values: &'a Value,
    rows: usize,
    detail: Detail,
) -> Option<(usize, Align, Lookup<'a>)> {
    let dims = match views::true_dims(values) {
        // A time series has its samples along the last dimension.
        dims if dims == [1, 1, rows] => vec![rows, 1],
        dims => dims,
    };
    let Meaning::Array(array) = Meaning::or_stored(values) else {
        return None;
    };
    let (align, text): (_, Lookup<'a>) = match array {
        _ if dims[0] != rows || dims.contains(&0) => return None,
        Array::Characters(array) if array.dims() == dims && dims.len() == 2 => {
            let text = move |row| detail.clip_entry(elements::quoted_units(array.row(row)));
            return Some((1, Align::Left, Box::new(text)));
        }
        Array::Numbers(array) if array.class() == Class::Logical => {
            let all = array.real::<bool>().ok()?;
            (Align::Left, Box::new(|index| all[index].to_string()))
        }
        Array::Numbers(array) => {
            let ElementTexts { align, text, .. } = ElementTexts::of_numbers(array, detail.digits);
            (align, text)
        }
        Array::Values(array) => {
            let text = move |index| brief::entry(&array.cells()[index], detail);
            (Align::Left, Box::new(text))
        }
        _ if array.has_element_text() => {
            let ElementTexts { align, text, .. } = ElementTexts::of(array);
            (align, Box::new(move |index| detail.clip_entry(text(index))))
        }
        _ => return None,
    };
    Some((dims[1..].iter().product(), align, text))
}

/// Whether the grid hides nothing of a column.
pub(super) fn shows_whole(values: &Value, detail: Detail) -> bool {
    let flat = |values: &Value| match Meaning::or_stored(values) {
        Meaning::Array(Array::Numbers(_)) => true,
        Meaning::Array(Array::Characters(array)) => array.dims().len() == 2,
        Meaning::Array(Array::Values(array)) => array.cells().iter().all(|cell| {
            brief::is_brief(cell, detail) || cell.as_char().is_ok_and(|_| brief::is_scalar(cell))
        }),
        Meaning::Array(array) => array.has_element_text(),
        _ => false,
    };
    match Tabulation::of_column(values) {
        Some(inner) => inner.columns.iter().all(|(.., values)| flat(values)),
        None => flat(values),
    }
}
