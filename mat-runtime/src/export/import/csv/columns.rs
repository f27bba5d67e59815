//! Giving each column of a CSV file the one class that holds all its cells.

use std::ops::Range;

use super::super::exact;
use super::cells::{Cells, is_value, truth};
use super::numbers::{self, Amount};
use super::{CsvOptions, DateOrder, DecimalMark, ambiguous, conventions, dates, quoted, warn};
use crate::base::{Error, Number, Numbers, Remedy, Result};
use crate::format::Context;
use crate::value::{DenseArray, Dims, Value};
use crate::views::{Column, DateTimeArray, DurationArray, Zone};

/// `lines` has the line of each row.
pub(super) fn typed(
    names: Vec<String>,
    columns: Vec<Cells>,
    lines: &[usize],
    delimiter: u8,
    options: &CsvOptions,
    cx: &mut Context<'_>,
) -> Result<Vec<Column<'static>>> {
    // The options may be meant for another file of the same import.
    let chosen = options
        .text_columns
        .iter()
        .chain(&options.serial_date_columns);
    for name in chosen.filter(|name| !names.contains(name)) {
        cx.note(Error::no_such("column", name, names.iter().map(String::as_str)).into_warning());
    }
    let open = names.iter().zip(&columns);
    let open = Vec::from_iter(
        open.map(|(name, cells)| (!options.text_columns.contains(name)).then_some(cells)),
    );
    let marks = conventions::decimal_marks(&open, delimiter, options);
    let orders = conventions::date_orders(&open, options);
    let each = names
        .into_iter()
        .zip(columns)
        .zip(marks.into_iter().zip(orders));
    let each = each.map(|((name, cells), (mark, order))| {
        let column = Untyped {
            name,
            cells,
            lines,
            options,
        };
        let mark = mark.map_err(|row| {
            let why = "may have a decimal mark, or a mark between thousands";
            ambiguous(column.about(row, why), Remedy::NameDecimalMark)
        })?;
        let order = order.map_err(|row| {
            let why = "does not show which number is the day and which the month";
            ambiguous(column.about(row, why), Remedy::NameDateOrder)
        })?;
        column.typed(mark, order, cx)
    });
    each.collect()
}

struct Untyped<'a> {
    name: String,
    cells: Cells,
    lines: &'a [usize],
    options: &'a CsvOptions,
}

impl Untyped<'_> {
    fn about(&self, row: usize, remark: &str) -> String {
        let (text, name) = (quoted(self.cells.get(row)), quoted(&self.name));
        format!("line {}: {text} in column {name} {remark}", self.lines[row])
    }

    fn typed(
        &self,
        mark: Option<DecimalMark>,
        order: Option<DateOrder>,
        cx: &mut Context<'_>,
    ) -> Result<Column<'static>> {
        let (name, cells, dims) = (&self.name, &self.cells, Dims::column(self.lines.len()));
        let is_word = |row| !matches!(cells.get(row), "" | "NaN" | "nan");
        let has_only_words = cells.filled().next().is_none() && (0..dims[0]).any(is_word);
        if has_only_words || self.options.text_columns.contains(name) {
            return Ok(Column::new(name, cells.strings()?));
        }
        let numbers = mark.and_then(|mark| self.numbers(mark));
        let values = if self.options.serial_date_columns.contains(name) {
            self.serial_dates(numbers.map(|(days, _)| days))?
        } else if let Some((numbers, currency)) = numbers {
            self.note_serial_dates(&numbers, cx);
            let column = Column::new(name, DenseArray::from_parts(dims, numbers, None));
            return Ok(column.with_unit(String::from_iter(currency)));
        } else if let Some(times) = order.and_then(|order| self.datetimes(order, cx)) {
            times.into()
        } else if let Some(truths) = cells.parsed(truth) {
            let number = |truth: &Option<bool>| truth.map_or(f64::NAN, f64::from);
            match truths.iter().copied().collect::<Option<Vec<bool>>>() {
                Some(all) => DenseArray::new(&dims, all)?.into(),
                None => DenseArray::new(&dims, truths.iter().map(number).collect())?.into(),
            }
        } else if let Some(nanos) = cells.parsed(dates::duration) {
            DurationArray::from_nanos(&dims, nanos)?
                .with_format("hh:mm:ss")
                .into()
        } else {
            self.explain_text(cx);
            cells.strings()?
        };
        Ok(Column::new(name, values))
    }

    /// With their currency, if they have one.
    fn numbers(&self, mark: DecimalMark) -> Option<(Numbers, Option<char>)> {
        let amounts = self.cells.parsed(|text| numbers::amount(text, mark))?;
        let mut currencies = amounts.iter().filter_map(|amount| (*amount)?.currency);
        let currency = currencies.next();
        // (1), (2), (3) are labels.
        let is_label = |text: &str| {
            text.starts_with('(') && text[1..].trim_end_matches(')').parse::<u32>().is_ok()
        };
        let are_labels =
            !self.cells.is_blank() && self.cells.values().all(|text| text.is_some_and(is_label));
        if are_labels || currencies.any(|other| Some(other) != currency) {
            return None;
        }
        let number =
            |amount: &Option<Amount>| amount.map_or(Number::Float(f64::NAN), |one| one.number);
        Some((exact::numbers(amounts.iter().map(number))?, currency))
    }

    /// Days from 30 December 1899.
    fn serial_dates(&self, days: Option<Numbers>) -> Result<Value> {
        const DAYS_TO_1970: f64 = 25_569.0;
        /// Excel counts a 29 February 1900, so earlier numbers mean other days there than elsewhere.
        const DATES: Range<f64> = 61.0..2_958_466.0;
        let unfit = || {
            Error::invalid(format!(
                "column {} is not all counts of days",
                quoted(&self.name)
            ))
        };
        let millis = |(row, days): (usize, f64)| match DATES.contains(&days) || days.is_nan() {
            true => Ok(((days - DAYS_TO_1970) * 86_400_000.0).round()),
            false => Err(Error::invalid(
                self.about(row, "is no day from March 1900 to 9999"),
            )),
        };
        let days = days.ok_or_else(unfit)?;
        let millis = days
            .as_ref()
            .iter()
            .map(Number::to_f64)
            .enumerate()
            .map(millis);
        DateTimeArray::new(&[days.len(), 1], millis.collect::<Result<_>>()?).map(Value::from)
    }

    /// A spreadsheet saves a date as a number if its cell has lost its format.
    fn note_serial_dates(&self, numbers: &Numbers, cx: &mut Context<'_>) {
        const RECENT: Range<f64> = 20_000.0..60_000.0;
        const WORDS: [&str; 6] = ["date", "datum", "day", "fecha", "time", "when"];
        let name = self.name.to_lowercase();
        let mut days = numbers.as_ref().iter().map(Number::to_f64);
        if WORDS.iter().any(|word| name.contains(word))
            && days.all(|days| RECENT.contains(&days) || days.is_nan())
            && let Some((row, _)) = self.cells.filled().next()
        {
            let note =
                Error::unsupported(self.about(row, "is read as a number, but may be a date"));
            cx.note(
                note.with_remedy(Remedy::ReadAsDates(self.name.clone()))
                    .into_warning(),
            );
        }
    }

    /// `None` if only some have an offset from UTC.
    fn datetimes(&self, order: DateOrder, cx: &mut Context<'_>) -> Option<DateTimeArray<'static>> {
        let is_stated = self.options.date_order.is_some();
        let all = self
            .cells
            .parsed(|text| dates::moment(text, order, is_stated))?;
        let offsets = || all.iter().flatten().map(|moment| moment.offset);
        let first = offsets().next()?;
        let zone = match first {
            _ if offsets().any(|offset| offset.is_some() != first.is_some()) => return None,
            None => String::new(),
            Some(offset) if offset != 0 && offsets().all(|other| other == first) => {
                Zone::offset_text(offset)
            }
            Some(_) => "UTC".to_owned(),
        };
        if let Some(row) = all
            .iter()
            .position(|moment| moment.is_some_and(|one| one.has_short_year))
        {
            warn(
                cx,
                self.about(
                    row,
                    "has no century, so it is taken to be from 1930 to 2029",
                ),
            );
        }
        let nanos = all.iter().map(|moment| Some((*moment)?.nanos));
        Some(
            DateTimeArray::from_unix_nanos(&[all.len(), 1], nanos)
                .ok()?
                .with_time_zone(zone),
        )
    }

    /// Warns if most cells are values, since the user then expects no text.
    fn explain_text(&self, cx: &mut Context<'_>) {
        const JUDGED: usize = 1000;
        let filled = || self.cells.filled();
        let values = filled()
            .take(JUDGED)
            .filter(|(_, text)| is_value(text))
            .count();
        if values * 2 <= filled().take(JUDGED).count()
            || filled().any(|(_, text)| numbers::is_code(text))
        {
            return;
        }
        let message = match filled().find(|(_, text)| !is_value(text)) {
            Some((row, _)) => self.about(row, "is no number or date, so the whole column is text"),
            None => format!(
                "no one class holds all of column {} exactly, so it is text",
                quoted(&self.name)
            ),
        };
        let note = Error::unsupported(message).with_remedy(Remedy::ReadAsText(self.name.clone()));
        cx.note(note.into_warning());
    }
}
