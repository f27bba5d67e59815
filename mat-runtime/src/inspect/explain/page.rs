//! Printing rows, and stopping at the first fault.

use std::io::Write;

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::trace::{self, Raw, SHOWN_BYTES, TracedField, TracedFields, Watched};
use crate::base::{Error, Result, Warning};
use crate::generated::wire::Source;
use crate::inspect::console::{BAD, CLASS, FAINT, NAME, ODD, PLAIN, Palette};
use crate::inspect::grid::clip;
use crate::inspect::{TextOptions, printable};

/// Two digits and a blank for each byte, the last blank being room for `…`.
const BYTES_WIDTH: usize = SHOWN_BYTES * 3;
const FIELD_WIDTH: usize = 22;

pub(super) struct Page<'a> {
    out: &'a mut dyn Write,
    palette: Palette,
    /// Where lines are cut, on a terminal.
    width: usize,
    offset_width: usize,
    /// The compressed element whose inflated data the offsets are in.
    pub(super) compressed_at: Option<u64>,
    /// What to add to the offsets of a source that is only a payload.
    pub(super) base: u64,
    /// The path of the value that is being explained, if it is known.
    pub(super) path: String,
    /// What decoding the file found, which the layout alone may not show. In file order.
    errors: Vec<Error>,
    /// The last in the file first.
    warnings: Vec<Warning>,
    /// The variable that is being explained.
    element_start: u64,
}

impl<'a> Page<'a> {
    pub(super) fn start(
        out: &'a mut dyn Write,
        options: &TextOptions,
        file_length: u64,
        mut errors: Vec<Error>,
        mut warnings: Vec<Warning>,
    ) -> Result<Self> {
        errors.sort_by_key(|error| error.offset().unwrap_or(u64::MAX));
        warnings.sort_by_key(|warning| std::cmp::Reverse(warning.offset()));
        let mut page = Self {
            width: options.terminal.map_or(usize::MAX, |(columns, _)| columns),
            out,
            palette: options.palette,
            offset_width: (file_length.to_string().len() * 2 + 1).clamp(7, 15),
            compressed_at: None,
            base: 0,
            path: String::new(),
            errors,
            warnings,
            element_start: 0,
        };
        page.line("Offset", "Bytes", (FAINT, "Field"), (FAINT, "Meaning"), "")?;
        Ok(page)
    }

    pub(super) fn heading(&mut self, title: &str, detail: &str) -> Result<()> {
        let mut line = self.palette.paint(NAME, printable(title));
        if !detail.is_empty() {
            line += &format!(": {}", self.palette.paint(CLASS, printable(detail)));
        }
        Ok(writeln!(self.out, "\n{line}")?)
    }

    /// Runs a generated reader. On a fault, prints what it had read and points at the place.
    pub(super) fn read<S: Source<Bytes: Raw>, T, E: Into<Error>>(
        &mut self,
        source: &mut S,
        kept: u64,
        read: impl FnOnce(&mut Watched<'_, S>) -> Result<T, E>,
    ) -> Result<(T, TracedFields)> {
        let (result, rows) = trace::watch(source, kept, read);
        self.accept(source, result, rows)
    }

    /// As [`Self::read`], for what has been watched already.
    pub(super) fn accept<S: Source, T>(
        &mut self,
        source: &mut S,
        result: Result<T>,
        mut rows: TracedFields,
    ) -> Result<(T, TracedFields)> {
        let error = match result {
            Ok(value) => return Ok((value, rows)),
            Err(error) => error,
        };
        let fault = error.offset().unwrap_or(source.position());
        rows.0.retain(|row| row.offset <= fault);
        let is_shown = rows.0.last().is_some_and(|row| row.offset == fault);
        self.print(rows)?;
        if !is_shown {
            source.seek(fault);
            let mut row = TracedField::unlabelled(source, SHOWN_BYTES as u64, "?", "");
            row.length = row.bytes.len() as u64;
            row.value = if row.length == 0 { "no more data" } else { "" }.to_owned();
            self.row(&row)?;
        }
        Err(self.point_at(error))
    }

    /// As [`Self::read`], for rows that need no remarks.
    pub(super) fn show<S: Source<Bytes: Raw>, T, E: Into<Error>>(
        &mut self,
        source: &mut S,
        read: impl FnOnce(&mut Watched<'_, S>) -> Result<T, E>,
    ) -> Result<T> {
        let (value, rows) = self.read(source, trace::PREVIEW_BYTES, read)?;
        self.print(rows).map(|()| value)
    }

    /// A row for the next bytes, which no field describes.
    pub(super) fn stretch<S: Source>(
        &mut self,
        source: &mut S,
        length: u64,
        field: &str,
        doc: &'static str,
    ) -> Result<()> {
        match length {
            0 => Ok(()),
            _ => self.row(&TracedField::unlabelled(source, length, field, doc)),
        }
    }

    /// A row for the rest of the file, which is zeros from `offset` on.
    pub(super) fn zeros(&mut self, file: &mut impl Source, offset: u64) -> Result<()> {
        file.seek(offset);
        self.heading("After the last variable", "")?;
        self.stretch(file, file.remaining(), "zeros", "")
    }

    pub(super) fn remark(&mut self, subject: &str, remark: &str) -> Result<()> {
        self.line("", "", (PLAIN, subject), (CLASS, remark), "")
    }

    pub(super) fn print(&mut self, rows: TracedFields) -> Result<()> {
        rows.0.iter().try_for_each(|row| self.row(row))
    }

    /// Stops if decoding found a fault in what has been printed of this variable.
    pub(super) fn check_before(&mut self, position: u64) -> Result<()> {
        let first = (self.errors.first()).and_then(|error| self.local_offset(error));
        self.stop_if(first.is_some_and(|offset| offset < position))
    }

    fn stop_if(&mut self, is_at_fault: bool) -> Result<()> {
        let error = self.errors.first().filter(|_| is_at_fault).cloned();
        error.map_or(Ok(()), |error| Err(self.mark(error)))
    }

    /// Where a finding is among the current offsets, unless it is about a whole variable.
    fn local_offset(&self, error: &Error) -> Option<u64> {
        let (outer, inner) = (error.offset()?, error.inflated_offset());
        match self.compressed_at {
            Some(element) => inner.filter(|_| outer == element),
            None => (inner.is_none() && outer != self.element_start).then_some(outer),
        }
    }

    pub(super) fn begin_element(&mut self, offset: u64) {
        self.element_start = offset;
        self.path.clear();
    }

    /// Gives the findings that lie before `end`, and were at no row of their own.
    pub(super) fn end_element(&mut self, end: u64) -> Result<()> {
        let is_before = |warning: &mut Warning| warning.offset().unwrap_or(0) < end;
        while let Some(warning) = self.warnings.pop_if(is_before) {
            self.line("", "", (ODD, "warning"), (PLAIN, &warning.to_string()), "")?;
        }
        let first = self.errors.first().and_then(Error::offset);
        self.stop_if(first.unwrap_or(u64::MAX - 1) < end)
    }

    /// Points at the last row, for an error whose offset is that of the current source.
    pub(super) fn point_at(&mut self, mut error: Error) -> Error {
        error.place_mut().shift(self.base);
        if let Some(element) = self.compressed_at {
            error.place_mut().inside_compressed(element);
        }
        let error = error.within(&self.path);
        self.mark(error)
    }

    /// Points at the last row.
    pub(super) fn mark(&mut self, error: Error) -> Error {
        if error.io_error().is_none() {
            let pointer = (self.palette).paint(BAD, format!("{:<BYTES_WIDTH$} fault", "^^"));
            let (indent, message) = (self.offset_width, printable(error.message()));
            // The fault matters more than a failure to point at it.
            let _ = writeln!(self.out, "{:indent$}  {pointer}: {message}", "");
        }
        error
    }

    fn row(&mut self, row: &TracedField) -> Result<()> {
        let offset = match (self.compressed_at, self.base + row.offset) {
            (Some(element), inner) => format!("{element}:{inner}"),
            (None, offset) => offset.to_string(),
        };
        let pairs: Vec<String> = row.bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        let is_cut = row.length > row.bytes.len() as u64;
        let bytes = pairs.join(" ") + if is_cut { "…" } else { "" };
        let value = (CLASS, &*printable(&row.value));
        self.line(&offset, &bytes, (PLAIN, &row.field), value, row.doc)
    }

    /// A part of an HDF5 file, which has an address but no rows.
    pub(super) fn entry(
        &mut self,
        depth: usize,
        offset: u64,
        name: &str,
        description: &str,
    ) -> Result<()> {
        let (palette, width) = (self.palette, self.offset_width);
        let address = palette.paint(FAINT, format!("{offset:>width$}"));
        let (name, indent) = (palette.paint(NAME, printable(name)), "  ".repeat(depth));
        let description = printable(description);
        Ok(writeln!(
            self.out,
            "{address}  {indent}{name}  {description}"
        )?)
    }

    fn line(
        &mut self,
        offset: &str,
        bytes: &str,
        field: (Style, &str),
        value: (Style, &str),
        doc: &str,
    ) -> Result<()> {
        let (palette, width) = (self.palette, self.offset_width);
        let place = format!("{offset:>width$}  {bytes:<BYTES_WIDTH$}");
        let mut line = palette.paint(FAINT, &place) + " " + &palette.paint(field.0, field.1);
        let gap = FIELD_WIDTH.saturating_sub(field.1.len()) + 1;
        if !value.1.is_empty() {
            line += &format!("{:gap$}{}", "", palette.paint(value.0, value.1));
        }
        let used = place.width() + 1 + field.1.len() + gap + value.1.width() + 2;
        if !doc.is_empty() && used + 12 < self.width {
            let doc = format!("· {}", doc.replace(['`', '[', ']'], ""));
            line += &format!("  {}", palette.paint(FAINT, clip(doc, self.width - used)));
        }
        Ok(writeln!(self.out, "{line}")?)
    }
}
