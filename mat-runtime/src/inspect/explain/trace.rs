//! Turning what the generated tracer reports into rows.

use std::fmt::{self, Debug, Write};

use super::outline::Detail;
use crate::base::{ByteSize, Numbers, Result};
use crate::generated::wire::{Event, Fault, Length, Source, Traced};

/// The bytes that a row shows.
pub(super) const SHOWN_BYTES: usize = 8;

/// How much of a payload is kept when only its start is shown.
pub(super) const PREVIEW_BYTES: u64 = 256;

/// How much of a payload is kept to be explained in turn.
pub(super) const WHOLE: u64 = 64 << 20;

/// One field, with those that are calculated from it.
pub(crate) struct TracedField {
    pub(crate) offset: u64,
    pub(crate) length: u64,
    /// The first of them.
    pub(crate) bytes: Vec<u8>,
    pub(crate) field: String,
    pub(crate) value: String,
    pub(crate) doc: &'static str,
    /// The name and the doc of the outermost field that it is a part of.
    pub(crate) outer: Option<(&'static str, &'static str)>,
}

impl TracedField {
    /// The next bytes, which no field describes.
    pub(super) fn unlabelled(
        source: &mut impl Source,
        length: u64,
        field: &str,
        doc: &'static str,
    ) -> Self {
        let offset = source.position();
        let first =
            (0..length.min(SHOWN_BYTES as u64)).map_while(|_| Some(source.array::<1>().ok()?[0]));
        let bytes = first.collect();
        source.seek(offset.saturating_add(length));
        Self {
            offset,
            length,
            bytes,
            field: field.to_owned(),
            value: byte_count(length),
            doc,
            outer: None,
        }
    }

    pub(super) fn remark(&mut self, remark: &str) {
        if !remark.is_empty() {
            self.value = format!("{} {remark}", self.value);
        }
    }
}

pub(super) struct TracedFields(pub(super) Vec<TracedField>);

impl TracedFields {
    /// Adds what a field means in this file.
    pub(super) fn remark(&mut self, field: &str, remark: impl fmt::Display) {
        if let Some(row) = self.0.iter_mut().find(|row| row.field == field) {
            row.remark(&remark.to_string());
        }
    }

    /// Adds what a payload holds.
    pub(super) fn describe(&mut self, payload: &Payload, contents: impl FnOnce() -> String) {
        let holds = |row: &&mut TracedField| row.offset == payload.offset && row.length > 0;
        if let Some(row) = self.0.iter_mut().find(holds).filter(|_| payload.length > 0) {
            row.value = format!("{}: {}", row.value, contents());
        }
    }

    pub(super) fn describe_text(&mut self, payload: &Payload) {
        self.describe(payload, || super::preview::utf8(payload));
    }

    /// Takes out the rows up to that of a payload.
    pub(super) fn through(&mut self, payload: &Payload) -> Self {
        let end = payload.offset + payload.length;
        let count = self.0.partition_point(|row| row.offset < end);
        Self(self.0.drain(..count).collect())
    }
}

/// Where a payload is, and as much of it as was asked for.
pub(super) struct Payload {
    pub(super) offset: u64,
    pub(super) length: u64,
    pub(super) start: Vec<u8>,
}

impl Payload {
    pub(super) fn whole(&self) -> Option<&[u8]> {
        (self.start.len() as u64 == self.length).then_some(&self.start)
    }
}

impl Length for Payload {
    fn len(&self) -> usize {
        usize::try_from(self.length).unwrap_or(usize::MAX)
    }
}

/// A payload that is in memory.
pub(super) trait Raw {
    fn raw(&self) -> &[u8];
}

impl Raw for &[u8] {
    fn raw(&self) -> &[u8] {
        self
    }
}

impl Raw for Numbers {
    fn raw(&self) -> &[u8] {
        self.bytes()
    }
}

/// A source that remembers the bytes that pass, since compressed data cannot be read again cheaply.
pub(super) struct Recorder<'a, S> {
    source: &'a mut S,
    kept: u64,
    is_recording: bool,
    /// Runs of bytes, each with its offset.
    runs: Vec<(u64, Vec<u8>)>,
}

impl<S> Recorder<'_, S> {
    fn record(&mut self, offset: u64, bytes: &[u8]) {
        match self.runs.last_mut() {
            _ if !self.is_recording => {}
            Some((start, run)) if *start + run.len() as u64 == offset => {
                run.extend_from_slice(bytes)
            }
            _ => self.runs.push((offset, bytes.to_vec())),
        }
    }
}

fn bytes_at(runs: &[(u64, Vec<u8>)], offset: u64, length: u64) -> Vec<u8> {
    let found = runs.iter().rev().find(|(start, _)| *start <= offset);
    let rest = found.and_then(|(start, run)| run.get((offset - start) as usize..));
    let (rest, count) = (rest.unwrap_or_default(), length.min(SHOWN_BYTES as u64));
    rest[..rest.len().min(count as usize)].to_vec()
}

impl<S: Source<Bytes: Raw>> Source for Recorder<'_, S> {
    type Bytes = Payload;

    fn position(&self) -> u64 {
        self.source.position()
    }

    fn remaining(&self) -> u64 {
        self.source.remaining()
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let offset = self.position();
        let bytes = self.source.array();
        bytes.inspect(|bytes| self.record(offset, bytes))
    }

    fn bytes(&mut self, length: u64) -> Result<Payload, Fault> {
        let offset = self.position();
        let start = self.source.bytes(length.min(self.kept))?.raw().to_vec();
        self.record(offset, &start[..start.len().min(SHOWN_BYTES)]);
        self.source.seek(offset + length);
        Ok(Payload {
            offset,
            length,
            start,
        })
    }

    fn seek(&mut self, position: u64) {
        let offset = self.position();
        let padding = position.saturating_sub(offset).min(SHOWN_BYTES as u64);
        if padding > 0
            && self.is_recording
            && let Ok(bytes) = self.source.bytes(padding)
        {
            self.record(offset, bytes.raw());
        }
        self.source.seek(position);
    }
}

/// What a generated reader is given.
pub(super) type Watched<'a, S> = Traced<Recorder<'a, S>, &'a mut dyn FnMut(Event<'_>)>;

/// Runs a generated reader, keeping `kept` bytes of each payload. The rows go up to any fault.
pub(super) fn watch<S: Source<Bytes: Raw>, T, E: Into<crate::base::Error>>(
    source: &mut S,
    kept: u64,
    detail: Detail,
    read: impl FnOnce(&mut Watched<'_, S>) -> Result<T, E>,
) -> (Result<T>, TracedFields) {
    let mut listener = Listener::default();
    let mut hear = |event: Event<'_>| {
        if detail != Detail::Nothing {
            listener.hear(event);
        }
    };
    let recorder = Recorder {
        source,
        kept,
        is_recording: detail == Detail::Bytes,
        runs: Vec::new(),
    };
    let mut watched: Watched<'_, S> = Traced::new(recorder, &mut hear);
    let result = read(&mut watched).map_err(Into::into);
    let runs = watched.into_inner().runs;
    for row in &mut listener.rows {
        row.bytes = bytes_at(&runs, row.offset, row.length);
    }
    (result, TracedFields(listener.rows))
}

#[derive(Default)]
struct Listener {
    rows: Vec<TracedField>,
    entered: Vec<Entered>,
    /// Whether the last row ends in calculated fields.
    derived: bool,
}

/// A field whose parts are being read.
struct Entered {
    name: &'static str,
    doc: &'static str,
    /// Which of them, if it is a list.
    item: Option<u64>,
}

impl Listener {
    fn hear(&mut self, event: Event<'_>) {
        match event {
            Event::Enter { name, doc, .. } => self.entered.push(Entered {
                name,
                doc,
                item: None,
            }),
            Event::Leave { .. } => drop(self.entered.pop()),
            Event::Item { index, .. } => {
                if let Some(Entered { item, .. }) = self.entered.last_mut() {
                    *item = Some(index);
                }
            }
            Event::Field {
                name,
                doc,
                offset,
                length,
                value,
                ..
            } => match length {
                0 => self.derive(name, start_of(value)),
                _ => self.add(name, offset, length, start_of(value), doc),
            },
            Event::Payload { length: 0, .. } | Event::Variant { .. } => {}
            Event::Payload {
                name,
                doc,
                offset,
                length,
                ..
            } => self.add(name, offset, length, byte_count(length), doc),
            Event::Padding { offset, length } => {
                self.add("padding", offset, length, byte_count(length), "")
            }
            Event::Backtrack { offset } => self.rows.retain(|row| row.offset < offset),
        }
    }

    fn add(&mut self, name: &str, offset: u64, length: u64, value: String, doc: &'static str) {
        let steps = self
            .entered
            .iter()
            .map(|Entered { name, item, .. }| match item {
                Some(index) => format!("{name}[{index}]."),
                None => format!("{name}."),
            });
        let field = steps.collect::<String>() + name;
        self.derived = false;
        self.rows.push(TracedField {
            offset,
            length,
            bytes: Vec::new(),
            field,
            value,
            doc,
            outer: self.entered.first().map(|outer| (outer.name, outer.doc)),
        });
    }

    /// A flag is named if it is set, and anything else is given by its value.
    fn derive(&mut self, name: &str, value: String) {
        if let Some(row) = self.rows.last_mut()
            && !matches!(&*value, "false" | "[]")
        {
            row.value += if self.derived { ", " } else { ": " };
            row.value += if value == "true" { name } else { &value };
            self.derived = true;
        }
    }
}

pub(crate) fn byte_count(count: u64) -> String {
    match count {
        1 => "1 byte".to_owned(),
        ..10_000 => format!("{count} bytes"),
        _ => format!("{count} bytes ({})", ByteSize(count)),
    }
}

/// The start of a value's text, which for a long list is not even made.
fn start_of(value: &dyn Debug) -> String {
    struct Start(String);

    impl Write for Start {
        fn write_str(&mut self, part: &str) -> fmt::Result {
            const MOST: usize = 64;
            self.0.extend(part.chars().take(MOST));
            (self.0.len() < MOST).then_some(()).ok_or(fmt::Error)
        }
    }

    let mut start = Start(String::new());
    if write!(start, "{value:?}").is_err() {
        start.0.push('…');
    }
    start.0
}
