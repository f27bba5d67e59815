//! The rows of a CSV file that are not empty, each with its line.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::quoted;
use crate::base::{Error, Result, memory};

pub(super) struct Field<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) is_quoted: bool,
}

pub(super) struct Row<'a> {
    /// Where it starts, from 1.
    pub(super) line: usize,
    /// Whether an empty row is right above it.
    pub(super) follows_gap: bool,
    pub(super) fields: Vec<Field<'a>>,
}

impl Row<'_> {
    /// The text of a field, which is empty if there is no such field.
    pub(super) fn text(&self, index: usize) -> &str {
        self.fields.get(index).map_or("", |field| field.text.trim())
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &str> {
        (0..self.fields.len())
            .map(|index| self.text(index))
            .filter(|text| !text.is_empty())
    }

    /// The number of fields up to the last that is filled.
    pub(super) fn extent(&self) -> usize {
        let last = (0..self.fields.len()).rfind(|index| !self.text(*index).is_empty());
        last.map_or(0, |last| last + 1)
    }
}

pub(super) struct Rows<'a> {
    reader: Reader,
    delimiter: char,
    rest: &'a str,
    line: usize,
    /// In such a file, a line break inside a text is the same as a bare line feed elsewhere.
    has_crlf: bool,
}

impl<'a> Rows<'a> {
    /// The rows from `first_line` on. What is above that is not parsed, and so may be any text.
    pub(super) fn new(text: &'a str, delimiter: u8, first_line: usize) -> Self {
        let first_end = text.find(['\r', '\n']).unwrap_or_default();
        let mut rows = Self {
            reader: ReaderBuilder::new().delimiter(delimiter).build(),
            delimiter: delimiter.into(),
            rest: text,
            line: 1,
            has_crlf: text[first_end..].starts_with("\r\n"),
        };
        while rows.line < first_line && !rows.rest.is_empty() {
            rows.advance(
                rows.rest
                    .find(['\r', '\n'])
                    .map_or(rows.rest.len(), |end| end + 1),
            );
        }
        rows
    }

    /// Passes so many bytes, and the line feed of a CR LF that they end in.
    fn advance(&mut self, mut count: usize) -> &'a str {
        count +=
            usize::from(self.rest[..count].ends_with('\r') && self.rest[count..].starts_with('\n'));
        let passed;
        (passed, self.rest) = self.rest.split_at(count);
        let ends = passed.bytes().filter(|byte| matches!(byte, b'\r' | b'\n'));
        if let count @ 1.. = ends.count() {
            self.line += count - passed.matches("\r\n").count();
        }
        passed
    }

    fn skip(&mut self, letters: &[char]) {
        self.advance(self.rest.len() - self.rest.trim_start_matches(letters).len());
    }

    /// The next field, and whether it ends its row.
    fn field(&mut self) -> Result<(Field<'a>, bool)> {
        // People put a space after a delimiter, and the parser would then miss the quote.
        self.skip(&[' ']);
        let (line, mut length, mut unescaped) = (self.line, 0, [0; 256]);
        let ends_row = loop {
            let input = &self.rest.as_bytes()[length..];
            let (result, taken, _) = self.reader.read_field(input, &mut unescaped);
            length += taken;
            match result {
                ReadFieldResult::Field { record_end } => break record_end,
                ReadFieldResult::End => break true,
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
            }
        };
        let written = self.advance(length);
        let written = match ends_row {
            true => written.trim(),
            false => written
                .strip_suffix(self.delimiter)
                .unwrap_or(written)
                .trim(),
        };
        let Some(inner) = written.strip_prefix('"') else {
            let (text, is_quoted) = (written.into(), false);
            return Ok((Field { text, is_quoted }, ends_row));
        };
        // The parser takes anything, so a quote that is never closed would swallow the rows below.
        let inner = inner.strip_suffix('"');
        let Some(inner) = inner.filter(|inner| inner.split("\"\"").all(|part| !part.contains('"')))
        else {
            let start = quoted(written[1..].lines().next().unwrap_or_default());
            return Err(Error::damaged(format!(
                "line {line}: the field {start} starts with a quote, and does not end with it; \
                 a quote inside quotes is written twice"
            )));
        };
        let mut text = Cow::Borrowed(inner);
        if inner.contains('"') {
            text = text.replace("\"\"", "\"").into();
        }
        if self.has_crlf && inner.contains('\r') {
            text = text.replace("\r\n", "\n").into();
        }
        let is_quoted = true;
        Ok((Field { text, is_quoted }, ends_row))
    }

    fn row(&mut self) -> Result<Option<Row<'a>>> {
        let expected_line = self.line;
        loop {
            self.skip(&[' ', '\r', '\n']);
            if self.rest.is_empty() {
                return Ok(None);
            }
            let mut row = Row {
                line: self.line,
                follows_gap: self.line > expected_line,
                fields: Vec::new(),
            };
            loop {
                let (field, ends_row) = self.field()?;
                memory::reserve(&mut row.fields, 1)?;
                row.fields.push(field);
                if ends_row {
                    break;
                }
            }
            // A lone `""` is how a table of one column keeps an empty row.
            if row.extent() > 0
                || matches!(
                    row.fields[..],
                    [Field {
                        is_quoted: true,
                        ..
                    }]
                )
            {
                return Ok(Some(row));
            }
        }
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Row<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.row().transpose()
    }
}
