//! Finding the matrices of a file.

use std::ops::Range;
use std::sync::Arc;

use super::{floats, pyfmi};
use crate::base::wire_glue::Skipping;
use crate::base::{Class, ElementType, Error, Pool, Result, Sealed, Storage, names};
use crate::format::shifted_data::{self, Follows, Placement};
use crate::format::{Context, Directory, Encoding, Format, Stream, VariableInfo};
use crate::generated::level4::{
    Header, MAX_NAME_LENGTH, MIN_MATRIX_LENGTH, MatrixKind, OrderedHeader, Parts, SPARSE_COLUMNS,
    SPARSE_IMAGINARY, SPARSE_ROWS, Shape, may_start_file,
};
use crate::generated::wire::{self, Endian, Fault, Slice, Source};
use crate::value::{DenseShape, Dims};

pub(super) struct Entry {
    /// With the whole columns that are there, if the matrix is unfinished.
    pub(super) shape: Shape,
    pub(super) endian: Endian,
    pub(super) offset: u64,
    pub(super) data: Range<u64>,
    /// Its numbers, if they are spread over the file and not at `data`.
    pub(super) columns: Option<Storage>,
    pub(super) damage: Option<Error>,
    /// Whether the whole columns before the damage are sound.
    pub(super) is_salvageable: bool,
    name_has_nul: bool,
}

impl Entry {
    /// Where its numbers are, given the file.
    #[inline]
    pub(super) fn source<'a>(&'a self, file: &'a Storage) -> (&'a Storage, Range<u64>) {
        match &self.columns {
            Some(columns) => (columns, 0..columns.len()),
            None => (file, self.data.clone()),
        }
    }

    #[inline]
    pub(super) fn dims(&self) -> Result<Dims> {
        Dims::new(&[self.shape.rows as usize, self.shape.columns as usize])
    }

    #[inline]
    pub(super) fn encoding(&self) -> Encoding {
        floats::encoding(self.shape.mopt, self.endian)
    }

    /// Where in [`Self::source`] the real and any imaginary part are.
    pub(super) fn parts(&self, file: &Storage) -> Result<(Range<u64>, Option<Range<u64>>)> {
        let (storage, data) = self.source(file);
        let mut stream = Stream::plain(storage, data, Pool::SINGLE);
        let parts = Parts::read(&mut Skipping(&mut stream), self.endian, self.shape)?;
        Ok((parts.real.0, parts.imaginary.map(|part| part.0)))
    }

    pub(super) fn dense_shape(&self, element: ElementType) -> Result<DenseShape> {
        let dims = self.dims()?;
        dims.require_countable()?;
        Ok(DenseShape {
            element,
            dims,
            complex: self.shape.complex,
        })
    }

    /// The size of a sparse matrix, from the last row of its table.
    pub(super) fn sparse_dims(&self, storage: &Storage) -> Result<[usize; 2]> {
        if !self.shape.fits_sparse_table() {
            let Shape { rows, columns, .. } = self.shape;
            return Err(Error::damaged(format!(
                "a {rows}×{columns} table does not describe a sparse matrix"
            )));
        }
        let last_of = |column: usize| {
            let start = self.data.start + self.shape.sparse_entries(column).1;
            let bytes =
                storage.bytes(start..start + self.encoding().width() as u64, Pool::SINGLE)?;
            let size = self.encoding().decode(&bytes, ElementType::U32)?;
            Ok::<_, Error>(u32::unwrap(size)[0] as usize)
        };
        Ok([last_of(SPARSE_ROWS)?, last_of(SPARSE_COLUMNS)?])
    }
}

/// A header, and the byte order in which it is valid.
pub(crate) fn read_header<S: Source>(source: &mut S) -> Result<(Header<S::Bytes>, Endian)> {
    match OrderedHeader::read(source, Endian::Little) {
        Ok(OrderedHeader::Little { header }) => Ok((header, Endian::Little)),
        Ok(OrderedHeader::Big { header }) => Ok((header, Endian::Big)),
        Err(error) => Err(without_byte_order(error)),
    }
}

/// A header that is valid in neither byte order has none, so the field's path should name none.
#[cold]
fn without_byte_order(error: wire::Error) -> Error {
    let path = error.field();
    let inside = path.split_once(".header").map_or("", |(_, inside)| inside);
    Error::of_field(&format!("Header{inside}"), error)
}

/// `start` is the header's `name`.
pub(crate) fn whole_name<B>(header: &Header<B>, start: &[u8]) -> Vec<u8> {
    let mut name = vec![header.last_byte; start.len() + 1];
    name[..start.len()].copy_from_slice(start);
    name
}

fn is_well_named<B>(header: &Header<B>, start: &[u8]) -> bool {
    names::check(&names::decode(&whole_name(header, start)), "variable").is_ok()
}

pub(super) fn scan(
    storage: &Arc<Storage>,
    cx: &mut Context<'_>,
) -> Result<(Vec<Entry>, Directory)> {
    let mut directory = Directory::new(Format::V4, Endian::Little);
    let mut entries: Vec<Entry> = Vec::new();
    let mut stream = Stream::plain(storage, 0..storage.len(), Pool::SINGLE);
    while stream.remaining() > 0 {
        let offset = stream.position();
        let (header, endian) = match read_header(&mut stream) {
            Ok(found) => found,
            Err(error) if error.io_error().is_some() => return Err(error),
            Err(_) if directory.ends_unfinished(storage, offset)? => break,
            Err(error) => {
                let zeros = storage.is_zero_from(offset)?;
                let search = || find_next(&mut stream, offset + 1);
                let next = (!zeros).then(search).flatten();
                let last = entries.last_mut().zip(directory.variables.last_mut());
                if let (None, Some((entry, info))) = (next, last)
                    && was_still_growing(entry, info, zeros, storage)
                    && (zeros || !resembles_header(storage, entry, offset)?)
                {
                    cut_to_whole_columns(entry, info, storage.len());
                } else if zeros {
                    directory.warn(offset, "zeros follow the last variable");
                } else {
                    directory.damage.push(error);
                }
                stream.seek(next.unwrap_or(storage.len()));
                continue;
            }
        };
        let (shape, start) = (header.shape, stream.position());
        let complete = Parts::read(&mut Skipping(&mut stream), endian, shape).is_ok();
        let name = whole_name(&header, header.name.bytes());
        let entry = Entry {
            shape,
            endian,
            offset,
            data: start..stream.position(),
            columns: None,
            damage: None,
            is_salvageable: true,
            name_has_nul: name.contains(&0),
        };
        let infos = &mut directory.variables;
        infos.push(describe(cx.name(&name, offset), &entry, storage, complete)?);
        entries.push(entry);
        if pyfmi::separate_records(storage, &mut entries, infos)? {
            break;
        }
        if let (false, Some(entry), Some(info)) = (complete, entries.last_mut(), infos.last_mut()) {
            let end = find_next(&mut stream, start).unwrap_or(storage.len());
            cut_to_whole_columns(entry, info, end);
            stream.seek(end);
        }
    }
    distrust_shifted(storage, &mut entries, &mut directory)?;
    directory.endian = entries.first().map_or(Endian::Little, |entry| entry.endian);
    Ok((entries, directory))
}

fn distrust_shifted(
    storage: &Storage,
    entries: &mut [Entry],
    directory: &mut Directory,
) -> Result<()> {
    let placements = Vec::from_iter(entries.iter().map(|entry| Placement {
        offset: entry.offset,
        end: entry.data.end,
        next: entry.data.end,
        has_checksum: false,
    }));
    let what_follows = shifted_data::judge(storage, directory, &placements, MIN_MATRIX_LENGTH)?;
    let starts = placements.iter().skip(1).map(|placement| placement.offset);
    let followers = starts.chain([directory.unfinished_append.unwrap_or(storage.len())]);
    let all = entries.iter_mut().zip(&mut directory.variables);
    for ((entry, info), (follows, follower)) in all.zip(what_follows.into_iter().zip(followers)) {
        // A NUL that was written but not counted would shift every number by a byte.
        let may_hide_nul = !entry.name_has_nul && follower != entry.data.end;
        if may_hide_nul && follows != Follows::Shifted {
            let message = "the name has no NUL, and the matrix does not end where it should";
            info.damage = Some(Error::damaged(message).at(entry.offset));
        }
        if may_hide_nul || follows == Follows::Shifted {
            (entry.damage, entry.is_salvageable) = (info.damage.clone(), false);
        }
    }
    Ok(())
}

fn describe(
    name: String,
    entry: &Entry,
    storage: &Storage,
    complete: bool,
) -> Result<VariableInfo> {
    let Shape { mopt, complex, .. } = entry.shape;
    let class = match mopt.kind {
        MatrixKind::Text => Class::Char,
        _ => Class::Double,
    };
    let mut info = VariableInfo::new(name, class, entry.dims()?, entry.offset);
    info.stored_size = Some(entry.data.end - entry.offset);
    info.complex = complex && class != Class::Char;
    info.sparse = mopt.kind == MatrixKind::Sparse;
    if info.sparse && complete {
        info.complex |= entry.shape.columns as usize > SPARSE_IMAGINARY;
        match entry.sparse_dims(storage).and_then(|dims| Dims::new(&dims)) {
            Ok(dims) => info.dims = dims,
            Err(error) => info.damage = Some(error.at(entry.offset)),
        }
    }
    Ok(info)
}

/// Whether bytes that are no header are more columns of the matrix before them. Modelica tools
/// write the column count of their last `data_` matrix only when a simulation ends.
fn was_still_growing(entry: &Entry, info: &VariableInfo, zeros: bool, storage: &Storage) -> bool {
    let (shape, extra) = (&entry.shape, storage.len() - entry.data.end);
    // `data_1` holds the constants, and is whole from the start.
    let holds_results = info.name.starts_with("data_") && info.name != "data_1";
    let only_columns = shape.rows > 1 && extra.is_multiple_of(shape.column_length());
    shape.mopt.kind == MatrixKind::Numeric
        && !shape.complex
        && shape.rows > 0
        && entry.damage.is_none()
        && (holds_results || shape.columns == 0 || only_columns && !zeros)
}

/// Whether the bytes at `offset` are a header that is cut short, or one with a damaged shape.
fn resembles_header(storage: &Storage, previous: &Entry, offset: u64) -> Result<bool> {
    let longest = 2 * MAX_NAME_LENGTH as usize;
    let mut bytes = storage.peek(offset, longest)?.into_owned();
    let header = |bytes: &[u8]| {
        Header::read(&mut Slice::new(bytes), previous.endian)
            .map(|header| is_well_named(&header, header.name))
    };
    if header(&bytes).is_err_and(|error| matches!(error.fault(), Fault::End { .. })) {
        return Ok(true);
    }
    let Some(shape) = bytes.get_mut(..Shape::LENGTH) else {
        return Ok(false);
    };
    storage.read_at(previous.offset, shape)?;
    Ok(header(&bytes).unwrap_or(false))
}

/// Marks a matrix as unfinished, and keeps what salvage can use of the data before `end`.
fn cut_to_whole_columns(entry: &mut Entry, info: &mut VariableInfo, end: u64) {
    let (stated, present) = (entry.shape.columns, end - entry.data.start);
    let message = if entry.shape.complex || info.sparse {
        entry.shape.columns = 0;
        "the data of this variable is cut short".to_owned()
    } else {
        let whole = present
            .checked_div(entry.shape.column_length())
            .unwrap_or(0);
        entry.shape.columns = u32::try_from(whole).unwrap_or(u32::MAX);
        format!(
            "the matrix is unfinished: its header says {stated} columns, and {whole} whole ones are there"
        )
    };
    entry.data.end = entry.data.start + entry.shape.part_length();
    entry.damage = Some(Error::damaged(message).at(entry.offset));
    info.damage.clone_from(&entry.damage);
    info.stored_size = Some(end - entry.offset);
}

/// The offset of the next thing that is surely a matrix: well named, and within the file.
fn find_next(stream: &mut Stream<'_>, from: u64) -> Option<u64> {
    /// Each try builds an error, so the search is given up in time.
    const MOST_TRIES: usize = 1 << 20;
    let mut tries = 0;
    for offset in from.. {
        stream.seek(offset);
        match stream.take(Shape::LENGTH) {
            Ok(bytes) if tries < MOST_TRIES && may_start_file(bytes) => tries += 1,
            Ok(_) if tries < MOST_TRIES => continue,
            _ => break,
        }
        stream.seek(offset);
        if let Ok((header, endian)) = read_header(stream)
            && is_well_named(&header, header.name.bytes())
            && Parts::read(&mut Skipping(stream), endian, header.shape).is_ok()
            && (stream.remaining() == 0 || read_header(stream).is_ok())
        {
            return Some(offset);
        }
    }
    None
}
