//! What a CSV file does not always tell about itself.

use crate::base::{Error, Result};

/// The character before the fraction of a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`.
    Point,
    /// `1.234,5`.
    Comma,
}

impl DecimalMark {
    pub(super) const ALL: [Self; 2] = [Self::Point, Self::Comma];
}

/// The order of the numbers in a date such as `01/02/03`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DateOrder {
    /// Day, month, year.
    DayFirst,
    /// Month, day, year.
    MonthFirst,
    /// Year, month, day.
    YearFirst,
}

impl DateOrder {
    pub(super) const ALL: [Self; 3] = [Self::DayFirst, Self::MonthFirst, Self::YearFirst];
}

/// How to read a CSV or TSV file. What is not set is found from the file, and it is an error if the
/// file leaves it open.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct CsvOptions {
    pub(super) delimiter: Option<u8>,
    pub(super) decimal_mark: Option<DecimalMark>,
    pub(super) date_order: Option<DateOrder>,
    pub(super) header_line: Option<usize>,
    pub(super) data_line: Option<usize>,
    pub(super) text_columns: Vec<String>,
    pub(super) serial_date_columns: Vec<String>,
}

impl CsvOptions {
    /// Finds everything from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the character between fields. A space stands for any number of spaces.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) unless it is ASCII, and neither a quote nor
    /// the end of a line.
    pub fn delimiter(mut self, delimiter: char) -> Result<Self> {
        if !delimiter.is_ascii() || matches!(delimiter, '"' | '\r' | '\n') {
            return Err(Error::invalid(format!(
                "{delimiter:?} cannot separate fields"
            )));
        }
        self.delimiter = Some(delimiter as u8);
        Ok(self)
    }

    /// Sets the decimal mark. The other one may then separate thousands.
    pub fn decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.decimal_mark = Some(mark);
        self
    }

    /// Sets the order of day, month and year, for dates that do not start with a year of four digits.
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.date_order = Some(order);
        self
    }

    /// Sets the line, from 1, that names the columns. With 0 there is none.
    pub fn header_line(mut self, line: usize) -> Self {
        self.header_line = Some(line);
        self
    }

    /// Sets the line, from 1, that the data starts on.
    pub fn data_line(mut self, line: usize) -> Self {
        self.data_line = Some(line);
        self
    }

    /// Reads the numbers in this column, and in those of other calls, as a spreadsheet's count of days,
    /// in which 45292 is 1 January 2024. Times are rounded to milliseconds.
    pub fn serial_date_column(mut self, name: &str) -> Self {
        self.serial_date_columns.push(name.to_owned());
        self
    }

    /// Keeps this column, and those of other calls, as text.
    pub fn text_column(mut self, name: &str) -> Self {
        self.text_columns.push(name.to_owned());
        self
    }
}
