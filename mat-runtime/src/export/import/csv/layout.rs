//! Finding the table in a CSV file: its delimiter, its columns, and where its data starts.

use std::collections::BTreeMap;

use super::header::{self, has_only_names};
use super::rows::{Row, Rows};
use super::{CsvOptions, quoted};
use crate::base::{Error, Remedy, Result};
use crate::format::Context;

/// The rows that the layout is judged by.
const SAMPLE: usize = 200;

/// A later one wins a tie, since a comma is also found in numbers and in prose.
const DELIMITERS: [u8; 4] = [b'|', b',', b';', b'\t'];

pub(super) struct Layout {
    pub(super) delimiter: u8,
    /// One for each field. It is empty if the header gives none.
    pub(super) names: Vec<String>,
    pub(super) data_line: usize,
    /// If so, `""` is no different from an empty field.
    pub(super) quotes_everything: bool,
    /// The fewest fields that a row may have, and the line that says so.
    least_width: (usize, usize),
}

impl Layout {
    pub(super) fn find(
        text: &str,
        format_delimiter: Option<u8>,
        options: &CsvOptions,
        cx: &mut Context<'_>,
    ) -> Result<Self> {
        // Excel's way to state the delimiter.
        let stated = match text.as_bytes() {
            [b's', b'e', b'p', b'=', stated @ ..=127, b'\r' | b'\n', ..] => Some(*stated),
            _ => None,
        };
        let first_line = match (options.header_line, options.data_line) {
            (Some(line @ 1..), _) | (Some(0), Some(line)) => line,
            _ => 1 + usize::from(stated.is_some()),
        };
        let delimiter = options.delimiter.or(stated).unwrap_or_else(|| {
            let found = likeliest_delimiter(text, first_line);
            // A .tsv may have commas after all, but then its first row has them too.
            let first = Rows::new(text, found, first_line)
                .next()
                .and_then(Result::ok);
            let splits_first = first.is_some_and(|row| row.fields.len() > 1);
            let own = format_delimiter.filter(|own| !splits_first || text.as_bytes().contains(own));
            own.unwrap_or(found)
        });
        let rows = Rows::new(text, delimiter, first_line).take(SAMPLE);
        let sample = rows.collect::<Result<Vec<_>>>()?;
        let Some(first) = sample.first() else {
            return Err(Error::damaged(match first_line {
                1 => "it is empty".to_owned(),
                _ => format!("it has nothing from line {first_line} on"),
            }));
        };
        if first.filled().any(|text| text.contains('\0')) {
            let error = Error::damaged(format!("line {} has NULs, so it is not CSV", first.line));
            return Err(error.with_remedy("save it as CSV in UTF-8"));
        }
        let (start, has_header) = match options.header_line {
            Some(line) => (0, line > 0),
            None => header::locate(&sample, options.data_line.is_some())?,
        };
        if start > 0 {
            let (line, title) = (
                first.line,
                quoted(first.filled().next().unwrap_or_default()),
            );
            let end = sample[start].line;
            let message =
                format!("the table starts on line {end}, so {title} on line {line} is left out");
            let note = Error::unsupported(message).with_remedy(Remedy::LocateTable);
            cx.note(note.into_warning());
        }
        let (top, body) = (&sample[start], &sample[start + usize::from(has_header)..]);
        let next_line = body.first().map_or(usize::MAX, |row| row.line);
        let name = |index| if has_header { top.text(index) } else { "" };
        let mut names = Vec::from_iter((0..top.fields.len()).map(|index| name(index).to_owned()));
        // NumPy writes its header as a comment.
        if let Some(name) = names[0]
            .strip_prefix("# ")
            .filter(|name| !name.contains(' '))
        {
            names[0] = name.to_owned();
        }
        let needs_quotes =
            |text: &str| text.trim() != text || text.contains([',', ';', '\t', '"', '\n']);
        Ok(Self {
            delimiter,
            names,
            data_line: options.data_line.unwrap_or(0).max(next_line),
            quotes_everything: top.fields.iter().all(|field| field.is_quoted)
                && top.fields.iter().any(|field| !needs_quotes(&field.text)),
            least_width: (top.extent(), top.line),
        })
    }

    /// As in files that were joined end to end.
    pub(super) fn is_repeated_header(&self, row: &Row<'_>) -> bool {
        let mut names = self.names.iter().enumerate();
        names.all(|(index, name)| row.text(index) == name)
            && (2..=self.names.len()).contains(&row.extent())
            && has_only_names(row)
    }

    /// With a field too many or too few, any of the others may be in the wrong column.
    pub(super) fn check_width(&self, row: &Row<'_>) -> Result<()> {
        let (least, top_line) = self.least_width;
        let (found, expected) = match row.fields.len() {
            count if count < least => (count, least),
            count if row.extent() > self.names.len() => (count, self.names.len()),
            _ => return Ok(()),
        };
        let (line, start) = (row.line, quoted(row.text(0)));
        let (plural, delimiter) = (
            if found == 1 { "" } else { "s" },
            char::from(self.delimiter),
        );
        let error = Error::damaged(format!(
            "line {line}, which starts with {start}, has {found} field{plural} between \
             {delimiter:?}, and line {top_line} has {expected}"
        ));
        Err(match found > expected && has_only_names(row) {
            true => error.with_remedy(Remedy::LocateTable),
            false => error,
        })
    }
}

/// The commonest number and how often it is there. The greater wins a tie.
pub(super) fn commonest(all: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut tally = BTreeMap::new();
    all.for_each(|number| *tally.entry(number).or_insert(0) += 1);
    tally
        .into_iter()
        .max_by_key(|(_, times)| *times)
        .unwrap_or_default()
}

/// The one that splits most rows alike.
fn likeliest_delimiter(text: &str, first_line: usize) -> u8 {
    let score = |delimiter: &u8| {
        let rows = Rows::new(text, *delimiter, first_line).take(SAMPLE);
        let widths = Vec::from_iter(rows.map_while(Result::ok).map(|row| row.fields.len()));
        let (width, times) = commonest(widths.iter().copied().filter(|width| *width > 1));
        if times * 2 > widths.len() || widths.first() == Some(&width) {
            times
        } else {
            0
        }
    };
    let scored = DELIMITERS
        .iter()
        .map(|delimiter| (score(delimiter), *delimiter));
    match scored.max_by_key(|(score, _)| *score) {
        Some((1.., delimiter)) => delimiter,
        _ if Rows::new(text, b',', first_line).next().is_none() => b',',
        // One column, whose commas are not delimiters.
        _ => b'\t',
    }
}
