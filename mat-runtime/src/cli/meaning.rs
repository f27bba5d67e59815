//! Built-in classes as the three things that `show` and `diff` know: arrays, tables and maps.

use std::borrow::Cow;
use std::rc::Rc;

use super::grid::{Align, clip};
use super::number::{self, Digits};
use super::screen::printable;
use crate::error::Printable;
use crate::value::{CharArray, DenseArray, EnumerationArray, Value};
use crate::views::{self, TimeSeries, View};

/// Something of each element, by its index.
pub(super) type Lookup<'a, T = String> = Box<dyn Fn(usize) -> T + 'a>;

pub(super) enum Meaning<'a> {
    Array(Array<'a>),
    Table(Table<'a>),
    /// The samples of an object that has other properties too.
    Series(Table<'a>),
    Map(Vec<(Value, Value)>),
}

/// An array's elements for people, safe for a terminal.
pub(super) struct Elements<'a> {
    pub(super) dims: Vec<usize>,
    pub(super) align: Align,
    pub(super) text: Lookup<'a>,
}

pub(super) struct Array<'a> {
    pub(super) elements: Elements<'a>,
    pub(super) exact: Lookup<'a, Exact>,
    /// What holds for the whole array, such as its time zone.
    pub(super) remark: String,
}

/// An element to compare.
#[derive(PartialEq)]
pub(super) enum Exact {
    /// `None` is missing.
    Text(Option<String>),
    Seconds(f64),
    /// Nanoseconds from 1970.
    Instant(i128),
}

pub(super) struct Table<'a> {
    pub(super) rows: usize,
    /// The names or times of the rows, with their heading.
    pub(super) labels: Option<(String, Array<'a>)>,
    pub(super) columns: Vec<Column<'a>>,
    pub(super) description: String,
    pub(super) user_data: Value,
}

pub(super) struct Column<'a> {
    pub(super) name: String,
    pub(super) unit: String,
    pub(super) description: String,
    pub(super) values: &'a Value,
}

/// `None` for a plain value, and for an object that is known only by its properties.
pub(super) fn of(value: &Value) -> Option<Meaning<'_>> {
    if let Value::Enumeration(array) = value {
        return Some(Meaning::Array(members(array)));
    }
    Some(match View::of(value)?.ok()? {
        View::Table(table) => Meaning::Table(tabulate(&table, row_names(&table))),
        View::Timetable(timetable) => {
            let times = match timetable.lent_times() {
                Some(times) => array(View::of(times)?.ok()?),
                None => computed(timetable.row_times().ok()?.into_owned())?,
            };
            Meaning::Table(tabulate(timetable.table(), Some(times)))
        }
        View::Map(map) => Meaning::Map(
            map.iter()
                .map(|(key, value)| (key.clone(), value.clone()))
                .collect(),
        ),
        View::Dictionary(dictionary) => Meaning::Map(dictionary.iter().collect()),
        View::TimeSeries(series) => Meaning::Series(samples(&series)?),
        view => Meaning::Array(array(view)),
    })
}

/// A table or a timetable. Decodes nothing else.
pub(super) fn of_table(value: &Value) -> Option<Table<'_>> {
    match value.class_name().ends_with("table").then(|| of(value))?? {
        Meaning::Table(table) => Some(table),
        _ => None,
    }
}

impl<'a> Elements<'a> {
    pub(super) fn of_numbers(array: &'a DenseArray, digits: Digits) -> Self {
        Self {
            dims: array.dims().to_vec(),
            align: number::align(array.is_complex()),
            text: Box::new(move |index| {
                number::element(&array.real, array.imag.as_deref(), index, digits)
            }),
        }
    }

    pub(super) fn clipped(self, width: usize) -> Self {
        let whole = self.text;
        let text = Box::new(move |index| clip(whole(index), width));
        Self { text, ..self }
    }
}

fn array(view: View<'_>) -> Array<'_> {
    let (dims, remark, style) = (view.dims(), remark(&view), Style::of(&view));
    let view = Rc::new(view);
    let shared = Rc::clone(&view);
    Array {
        elements: Elements {
            dims,
            align: style.align,
            text: Box::new(move |index| style.text(&view, index)),
        },
        exact: Box::new(move |index| exact(&shared, index)),
        remark,
    }
}

/// As [`array`], for times that are worked out and so have no value to borrow from.
fn computed(times: Value) -> Option<Array<'static>> {
    fn view(times: &Value) -> Option<View<'_>> {
        View::of(times)?.ok()
    }
    let times = Rc::new(times);
    let (shared, whole) = (Rc::clone(&times), Rc::clone(&times));
    let whole = view(&whole)?;
    let style = Style::of(&whole);
    Some(Array {
        elements: Elements {
            dims: whole.dims(),
            align: style.align,
            text: Box::new(move |index| {
                view(&times).map_or_else(String::new, |view| style.text(&view, index))
            }),
        },
        exact: Box::new(move |index| {
            view(&shared).map_or(Exact::Text(None), |view| exact(&view, index))
        }),
        remark: remark(&whole),
    })
}

#[derive(Clone, Copy)]
struct Style {
    align: Align,
    /// Whether every time is a midnight, in no zone.
    dates_only: bool,
}

impl Style {
    fn of(view: &View<'_>) -> Self {
        const DAY: f64 = 86_400_000.0;
        let is_date = |millis: &f64| !millis.is_finite() || millis % DAY == 0.0;
        Self {
            align: match view {
                View::Duration(_) | View::CalendarDuration(_) => Align::Right,
                _ => Align::Left,
            },
            dates_only: matches!(view, View::DateTime(times)
                if times.time_zone().is_none() && times.millis().iter().all(is_date)),
        }
    }

    fn text(self, view: &View<'_>, index: usize) -> String {
        let text = view.element_display(index);
        match view {
            View::String(strings) if strings.get(index).is_some() => quoted(&text, '"'),
            View::DateTime(_) => match text.split_once('T') {
                None | Some((_, "")) => text.into_owned(),
                Some((date, "00:00:00")) if self.dates_only => date.to_owned(),
                Some((date, time)) => format!("{date} {time}"),
            },
            _ => printable(&text),
        }
    }
}

fn exact(view: &View<'_>, index: usize) -> Exact {
    let text = || Exact::Text(view.element_text(index).map(Cow::into_owned));
    match view {
        View::Duration(array) => Exact::Seconds(array.millis()[index] / 1000.0),
        View::DateTime(array) => array.unix_nanos(index).map_or_else(text, Exact::Instant),
        _ => text(),
    }
}

fn remark(view: &View<'_>) -> String {
    printable(&match view {
        View::DateTime(array) => array
            .time_zone()
            .map_or_else(String::new, |zone| format!("in {zone}")),
        View::Categorical(array) if array.is_ordinal() => {
            format!("of {}", array.categories().join(" < "))
        }
        View::Categorical(array) if !array.categories().is_empty() => {
            format!("of {}", array.categories().join(", "))
        }
        _ => String::new(),
    })
}

fn names<'a>(dims: &[usize], name: impl Fn(usize) -> String + Clone + 'a) -> Array<'a> {
    let shared = name.clone();
    Array {
        elements: Elements {
            dims: dims.to_vec(),
            align: Align::Left,
            text: Box::new(move |index| printable(&name(index))),
        },
        exact: Box::new(move |index| Exact::Text(Some(shared(index)))),
        remark: String::new(),
    }
}

fn members(array: &EnumerationArray) -> Array<'_> {
    let members = &*array.members;
    names(array.dims(), |index| {
        members.names[members.indices[index] as usize].to_string()
    })
}

fn row_names(table: &views::Table<'_>) -> Option<Array<'static>> {
    let all: Rc<[String]> = table.row_names()?.into();
    Some(names(&[all.len(), 1], move |row| all[row].clone()))
}

fn tabulate<'a>(table: &views::Table<'a>, labels: Option<Array<'a>>) -> Table<'a> {
    let columns = table.columns().iter().filter_map(|column| {
        Some(Column {
            name: column.name().to_owned(),
            unit: column.unit().unwrap_or_default().to_owned(),
            description: column.description().unwrap_or_default().to_owned(),
            values: column.lent_values()?,
        })
    });
    Table {
        rows: table.height(),
        labels: labels.map(|labels| (table.dimension_names()[0].to_owned(), labels)),
        columns: columns.collect(),
        description: table.description().unwrap_or_default().to_owned(),
        user_data: table.user_data().clone(),
    }
}

/// `None` unless there is a row of data for each time.
fn samples<'a>(series: &TimeSeries<'a>) -> Option<Table<'a>> {
    let times: Rc<[f64]> = series.times().into();
    let rows = times.len();
    let data = series.data();
    (series.time_dimension() == 0 && data.dims()[0] == rows || data.len() == rows).then_some(())?;
    let column = |name: &str, unit: Option<&str>, values| Column {
        name: name.to_owned(),
        unit: unit.unwrap_or_default().to_owned(),
        description: String::new(),
        values,
    };
    let quality = series.quality().map(|codes| column("Quality", None, codes));
    let since = series
        .start_date()
        .map_or_else(String::new, |date| format!(" from {date}"));
    let labels = names(&[rows, 1], move |row| {
        number::float(times[row], Digits::Few)
    });
    Some(Table {
        rows,
        labels: Some((format!("Time ({}{since})", series.time_unit()), labels)),
        columns: [column("Data", series.unit(), data)]
            .into_iter()
            .chain(quality)
            .collect(),
        description: series.name().to_owned(),
        user_data: Value::default(),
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

/// A row of characters, counted page after page.
pub(super) fn quoted_row(array: &CharArray, row: usize) -> String {
    let (rows, columns) = (array.dims()[0], array.dims()[1]);
    let first = row / rows * rows * columns + row % rows;
    quoted_units((0..columns).map(|column| array.unit(first + column * rows)))
}
