//! PyFMI's results with diagnostics, in which the columns of two matrices are mixed.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

use super::directory::Entry;
use crate::base::{Error, Observer, Pool, Result, Storage, memory};
use crate::format::{Stream, VariableInfo};
use crate::generated::level4::{MatrixKind, Shape, Storage as StoredType};
use crate::generated::pyfmi::{LAST_NAMES, RecordMark};
use crate::generated::wire::{Endian, Source};

/// Whether records start at `start`, after headers with these names and shapes.
pub(crate) fn starts_records(
    storage: &Storage,
    headers: [(&str, Shape); 3],
    start: u64,
    endian: Endian,
) -> bool {
    let [count, width, model] = headers.map(|(_, shape)| shape);
    let is_doubles = |shape: &Shape| {
        (shape.mopt.kind, shape.mopt.storage) == (MatrixKind::Numeric, StoredType::Double)
            && !shape.complex
    };
    let rest = start..storage.len();
    headers.map(|(name, _)| name) == LAST_NAMES
        && [count, width, model].iter().all(is_doubles)
        && [count.columns, width.columns] == [0, 0]
        && width.rows.min(model.rows) > 0
        && model.part_length() != rest.end - rest.start
        && RecordMark::read(&mut Stream::plain(storage, rest, Pool::SINGLE), endian).is_ok()
}

/// If records follow the last entry's header, makes them the columns of their two matrices.
pub(super) fn separate_records(
    storage: &Arc<Storage>,
    entries: &mut [Entry],
    infos: &mut [VariableInfo],
) -> Result<bool> {
    let (Some(entries), Some(infos)) = (entries.last_chunk_mut::<3>(), infos.last_chunk_mut::<3>())
    else {
        return Ok(false);
    };
    let headers = [0, 1, 2].map(|index| (infos[index].name(), entries[index].shape));
    let [diagnostics, width, model] = entries;
    let (start, endian) = (model.data.start, model.endian);
    if !starts_records(storage, headers, start, endian) {
        return Ok(false);
    }
    let stated = [model.shape.columns, diagnostics.shape.rows];
    diagnostics.shape.rows = width.shape.rows;
    model.data.end = storage.len();
    let mut columns = [&model, &diagnostics].map(|entry| Columns {
        storage: Arc::clone(storage),
        starts: Vec::new(),
        length: entry.shape.column_length(),
        position: 0,
    });
    let is_complete = find_columns(storage, start, endian, &mut columns)?;

    let [of_diagnostics, _, of_model] = infos;
    let matrices = [(model, of_model), (diagnostics, of_diagnostics)];
    for (((entry, info), columns), stated) in matrices.into_iter().zip(columns).zip(stated) {
        let found = u32::try_from(columns.starts.len()).unwrap_or(u32::MAX);
        entry.shape.columns = found;
        entry.columns = Some(Storage::from_reader(columns, Observer::default())?);
        if found != stated || !is_complete {
            let message = format!(
                "the matrix is unfinished: its header says {stated} records, and {found} whole ones are there"
            );
            entry.damage = Some(Error::damaged(message).at(entry.offset));
        }
        (info.dims, info.damage, info.stored_size) = (entry.dims()?, entry.damage.clone(), None);
    }
    Ok(true)
}

/// Notes where the model's records are, and those of diagnostics. Tells whether they fill the file.
fn find_columns(
    storage: &Storage,
    start: u64,
    endian: Endian,
    matrices: &mut [Columns; 2],
) -> Result<bool> {
    let mut stream = Stream::plain(storage, start..storage.len(), Pool::SINGLE);
    while stream.remaining() > 0 {
        let matrix = match RecordMark::read(&mut stream, endian).map_err(Error::from) {
            Ok(mark) => &mut matrices[usize::from(mark.is_diagnostics())],
            Err(error) if error.io_error().is_some() => return Err(error),
            Err(_) => return Ok(false),
        };
        if matrix.length > stream.remaining() {
            return Ok(false);
        }
        memory::reserve(&mut matrix.starts, 1)?;
        matrix.starts.push(stream.position());
        stream.seek(stream.position() + matrix.length);
    }
    Ok(true)
}

/// The records of one kind, as if they lay side by side.
struct Columns {
    storage: Arc<Storage>,
    starts: Vec<u64>,
    /// Of each.
    length: u64,
    position: u64,
}

impl Read for Columns {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let (column, within) = (self.position / self.length, self.position % self.length);
        let Some(start) = self.starts.get(column as usize) else {
            return Ok(0);
        };
        let count = (self.length - within).min(out.len() as u64);
        let out = &mut out[..count as usize];
        self.storage
            .read_at(start + within, out)
            .map_err(io::Error::other)?;
        self.position += count;
        Ok(count as usize)
    }
}

impl Seek for Columns {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let (base, offset) = match target {
            SeekFrom::Start(position) => (position, 0),
            SeekFrom::Current(offset) => (self.position, offset),
            SeekFrom::End(offset) => (self.starts.len() as u64 * self.length, offset),
        };
        self.position = base.saturating_add_signed(offset);
        Ok(self.position)
    }
}
