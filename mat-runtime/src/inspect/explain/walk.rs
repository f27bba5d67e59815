//! Running the tracer, telling an outline of what it finds, and stopping at the first fault.

use std::sync::Mutex;

use super::children::Bookmark;
use super::outline::{Outline, Spot};
use super::trace::{self, Raw, SHOWN_BYTES, TracedField, TracedFields, Watched};
use crate::base::zlib::Restarts;
use crate::base::{Error, Limits, Result, Warning};
use crate::generated::wire::Source;

pub(crate) struct Walk<'a> {
    pub(super) outline: &'a mut dyn Outline,
    pub(super) limits: Limits,
    /// For one of many walks through parts of a file.
    pub(super) restarts: Option<&'a Mutex<Restarts>>,
    /// The checksum of more inflated bytes than this is not checked.
    pub(super) most_summed: u64,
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

impl<'a> Walk<'a> {
    /// It stops only at faults of the layout.
    pub(crate) fn new(outline: &'a mut dyn Outline, limits: Limits) -> Self {
        Self {
            outline,
            limits,
            restarts: None,
            most_summed: u64::MAX,
            compressed_at: None,
            base: 0,
            path: String::new(),
            errors: Vec::new(),
            warnings: Vec::new(),
            element_start: 0,
        }
    }

    /// Has it stop at these errors too, and give these warnings on its way.
    pub(super) fn with_findings(mut self, errors: Vec<Error>, warnings: Vec<Warning>) -> Self {
        (self.errors, self.warnings) = (errors, warnings);
        (self.errors).sort_by_key(|error| error.offset().unwrap_or(u64::MAX));
        (self.warnings).sort_by_key(|warning| std::cmp::Reverse(warning.offset()));
        self
    }

    /// Has it inflate little more than it needs to find the fields.
    pub(crate) fn sparing(mut self, restarts: &'a Mutex<Restarts>, most_summed: u64) -> Self {
        (self.restarts, self.most_summed) = (Some(restarts), most_summed);
        self
    }

    pub(super) fn spot(&self, offset: u64) -> Spot {
        Spot {
            inside: self.compressed_at,
            offset: self.base + offset,
        }
    }

    pub(super) fn enter(&mut self, offset: u64, bookmark: Option<Bookmark>) {
        self.outline.enter(self.spot(offset), bookmark);
    }

    pub(super) fn heading(&mut self, title: &str, detail: &str) -> Result<()> {
        self.outline.heading(title, detail)
    }

    /// Enters a part whose name is known before it is read.
    pub(super) fn begin(&mut self, offset: u64, title: &str, detail: &str) -> Result<()> {
        self.enter(offset, None);
        self.heading(title, detail)
    }

    pub(super) fn leave(&mut self, end: u64) {
        self.outline.leave(self.base + end);
    }

    /// Runs a generated reader, and tells nothing yet.
    pub(super) fn watch<S: Source<Bytes: Raw>, T, E: Into<Error>>(
        &self,
        source: &mut S,
        kept: u64,
        read: impl FnOnce(&mut Watched<'_, S>) -> Result<T, E>,
    ) -> (Result<T>, TracedFields) {
        trace::watch(source, kept, self.outline.detail(), read)
    }

    /// Runs a generated reader. On a fault, tells what it had read and points at the place.
    pub(super) fn read<S: Source<Bytes: Raw>, T, E: Into<Error>>(
        &mut self,
        source: &mut S,
        kept: u64,
        read: impl FnOnce(&mut Watched<'_, S>) -> Result<T, E>,
    ) -> Result<(T, TracedFields)> {
        let (result, rows) = self.watch(source, kept, read);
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
        self.tell(rows)?;
        if !is_shown {
            source.seek(fault);
            let mut row = TracedField::unlabelled(source, SHOWN_BYTES as u64, "?", "");
            row.length = row.bytes.len() as u64;
            row.value = if row.length == 0 { "no more data" } else { "" }.to_owned();
            self.row(row)?;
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
        self.tell(rows).map(|()| value)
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
            _ => self.row(TracedField::unlabelled(source, length, field, doc)),
        }
    }

    /// A row for the rest of the file, which is zeros from `offset` on.
    pub(super) fn zeros(&mut self, file: &mut impl Source, offset: u64) -> Result<()> {
        file.seek(offset);
        self.begin(offset, "After the last variable", "")?;
        self.stretch(file, file.remaining(), "zeros", "")?;
        self.leave(file.position());
        Ok(())
    }

    pub(super) fn remark(&mut self, subject: &str, remark: &str) -> Result<()> {
        self.outline.remark(subject, remark)
    }

    pub(super) fn tell(&mut self, rows: TracedFields) -> Result<()> {
        rows.0.into_iter().try_for_each(|row| self.row(row))
    }

    /// Stops if decoding found a fault in what has been told of this variable.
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
            self.outline.warning(&warning)?;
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
            self.outline.fault(&error);
        }
        error
    }

    fn row(&mut self, mut row: TracedField) -> Result<()> {
        row.offset += self.base;
        self.outline.field(self.compressed_at, row)
    }
}
