//! Decoding chunks on all threads, into their places in a box.

use std::borrow::Cow;
use std::mem::take;
use std::sync::Mutex;

use hdf5_reader::filters::{fletcher32, shuffle};

use super::File;
use super::chunk_index::{Chunk, Grid, Span};
use crate::base::{Error, Pool, Result, locked, memory, zlib};
use crate::generated::hdf5_object::{DEFLATE, FLETCHER32, FLETCHER32_LENGTH, SHUFFLE};

/// The most decoded bytes in one job, unless a chunk is larger.
const JOB: usize = 1 << 20;

/// Decoded bytes that are worth waking another thread for.
const LEAST_JOB: usize = 128 << 10;

/// For each thread. Between rounds, the caller's own thread reports progress, and can see a signal.
const JOBS_PER_ROUND: usize = 64;

/// Where the elements of a box come from, and where they go.
struct Placement<'a> {
    grid: &'a Grid,
    /// Without the fastest dimensions that the box and every chunk cover exactly.
    spans: &'a [Span],
    /// Bytes in an element, times those dimensions.
    unit: usize,
    /// The slowest dimension with more than one position. Chunks that start at different places
    /// along it go to different bands of the output.
    band_axis: usize,
}

impl Grid {
    /// Fills `out` with the elements of a box that `chunks` hold, and gives the faults.
    ///
    /// With `salvage`, it keeps whatever a bad chunk gives, and goes on.
    pub(super) fn read(
        &self,
        file: &File,
        chunks: &[Chunk],
        spans: &[Span],
        out: &mut [u8],
        pool: Pool,
        salvage: bool,
    ) -> Vec<Error> {
        let placement = Placement::new(self, spans);
        let (bands, band_of) = placement.split(chunks, out);
        let is_kept = |chunk: &Chunk| !self.is_covered(chunk, spans);
        let cache = file.chunk_cache().filter(|cache| {
            let kept = chunks.iter().filter(|chunk| is_kept(chunk));
            cache.has_room_for(kept.count(), self.chunk_length)
        });
        let mut missing = Vec::new();
        for (chunk, band) in chunks.iter().zip(band_of) {
            match cache.and_then(|cache| cache.chunk(self.header, chunk)) {
                Some(bytes) => {
                    placement.scatter(0, &chunk.origin, &bytes, &mut locked(&bands[band]))
                }
                None => missing.push((chunk, &bands[band])),
            }
        }
        let place_all = |some: &[(&Chunk, &Mutex<&mut [u8]>)]| {
            let (mut faults, mut scratch) = (Vec::new(), Vec::new());
            for (chunk, band) in some {
                match placement.place(file, chunk, band, &mut scratch, salvage) {
                    // A chunk that is not covered has gone through the scratch.
                    Ok(()) => match cache.filter(|_| is_kept(chunk)) {
                        Some(cache) => cache.add_chunk(self.header, chunk, take(&mut scratch)),
                        None => continue,
                    },
                    Err(error) => faults.push(error.at(file.offset(chunk.address))),
                }
                if !salvage && !faults.is_empty() {
                    break;
                }
            }
            faults
        };
        let is_little = missing.len().saturating_mul(self.chunk_length) < 8 * JOB;
        let job = if is_little { LEAST_JOB } else { JOB };
        let jobs = Vec::from_iter(missing.chunks((job / self.chunk_length).max(1)));
        let threads = if is_little { 1 } else { pool.threads() };
        let mut faults = Vec::new();
        for round in jobs.chunks(JOBS_PER_ROUND * threads) {
            if let Err(stopped) = file.storage().meter.advance(0) {
                return vec![stopped];
            }
            faults.extend(pool.map(round.to_vec(), place_all).into_iter().flatten());
        }
        faults
    }

    /// Undoes the filters. After a wrong checksum, `out` has the data all the same.
    fn decode(&self, chunk: &Chunk, stored: Cow<'_, [u8]>, out: &mut [u8]) -> Result<()> {
        let applied = |end: usize| {
            let filters = self.filters[..end].iter().enumerate();
            filters.filter(|(index, _)| chunk.skipped_filters >> index & 1 == 0)
        };
        let (mut bytes, mut verdict) = (stored, Ok(()));
        for (index, filter) in applied(self.filters.len()).rev() {
            match *filter {
                DEFLATE if applied(index).next().is_none() => {
                    return verdict.and(zlib::inflate_exact(&bytes, out));
                }
                DEFLATE => {
                    let checksums = applied(index).filter(|(_, earlier)| **earlier == FLETCHER32);
                    let mut inflated =
                        memory::zeroed(out.len() + checksums.count() * FLETCHER32_LENGTH)?;
                    verdict = verdict.and(zlib::inflate_exact(&bytes, &mut inflated));
                    bytes = inflated.into();
                }
                SHUFFLE => bytes = shuffle::unshuffle(&bytes, self.width).into(),
                _ => {
                    if fletcher32::verify_and_strip(&bytes).is_err() {
                        verdict = Err(Error::damaged("the checksum of an HDF5 chunk is wrong"));
                    }
                    let length = bytes.len().saturating_sub(FLETCHER32_LENGTH);
                    bytes.to_mut().truncate(length);
                }
            }
        }
        if bytes.len() != out.len() {
            let (found, needed) = (bytes.len(), out.len());
            return Err(Error::damaged(format!(
                "an HDF5 chunk holds {found} bytes, not {needed}"
            )));
        }
        out.copy_from_slice(&bytes);
        verdict
    }
}

impl<'a> Placement<'a> {
    fn new(grid: &'a Grid, spans: &'a [Span]) -> Self {
        let (mut rank, mut unit) = (spans.len(), grid.width);
        while rank > 1
            && [grid.extents[rank - 1], spans[rank - 1].count] == [grid.shape[rank - 1]; 2]
        {
            rank -= 1;
            unit *= grid.shape[rank];
        }
        let spans = &spans[..rank];
        Self {
            grid,
            spans,
            unit,
            band_axis: spans.iter().position(|span| span.count > 1).unwrap_or(0),
        }
    }

    /// Bytes from one position to the next along `axis`, in a chunk and in the output.
    fn strides(&self, axis: usize) -> (usize, usize) {
        let faster = self.spans.iter().zip(&self.grid.extents).skip(axis + 1);
        faster.fold((self.unit, self.unit), |(from, to), (span, extent)| {
            (from * extent, to * span.count)
        })
    }

    /// The bands that `chunks` go to, and the one for each chunk.
    fn split<'o>(
        &self,
        chunks: &[Chunk],
        mut out: &'o mut [u8],
    ) -> (Vec<Mutex<&'o mut [u8]>>, Vec<usize>) {
        let axis = self.band_axis;
        let (_, stride) = self.strides(axis);
        let (mut bands, mut band_of, mut done) = (Vec::new(), Vec::new(), 0);
        for chunk in chunks {
            let rows = self.spans[axis].within(chunk.origin[axis], self.grid.extents[axis]);
            if rows.end > done {
                let (band, rest) =
                    out[(rows.start - done) * stride..].split_at_mut(rows.len() * stride);
                bands.push(Mutex::new(band));
                (out, done) = (rest, rows.end);
            }
            band_of.push(bands.len() - 1);
        }
        (bands, band_of)
    }

    fn place(
        &self,
        file: &File,
        chunk: &Chunk,
        band: &Mutex<&mut [u8]>,
        scratch: &mut Vec<u8>,
        salvage: bool,
    ) -> Result<()> {
        let Self { grid, spans, .. } = self;
        let stored = file.require(chunk.address, chunk.length)?;
        let stored = file.storage().bytes(stored, Pool::SINGLE)?;
        let is_whole_band = spans.iter().enumerate().all(|(axis, span)| {
            let extent = grid.extents[axis];
            span.within(chunk.origin[axis], extent).len() == extent
                && (axis == self.band_axis || span.count == extent)
        });
        if is_whole_band {
            return grid.decode(chunk, stored, &mut locked(band));
        }
        if scratch.is_empty() || salvage {
            *scratch = memory::zeroed(grid.chunk_length)?;
        }
        let verdict = grid.decode(chunk, stored, scratch);
        self.scatter(0, &chunk.origin, scratch, &mut locked(band));
        verdict
    }

    /// Copies what is wanted of a chunk along `axis` and the faster ones.
    fn scatter(&self, axis: usize, origin: &[usize], from: &[u8], to: &mut [u8]) {
        let span = self.spans[axis];
        let wanted = span.within(origin[axis], self.grid.extents[axis]);
        let (from_stride, to_stride) = self.strides(axis);
        let from = &from[(span.position(wanted.start) - origin[axis]) * from_stride..];
        let to = match axis > self.band_axis {
            true => &mut to[wanted.start * to_stride..],
            false => to,
        };
        let is_fastest = axis + 1 == self.spans.len();
        if is_fastest && span.step == 1 {
            let length = wanted.len() * self.unit;
            return to[..length].copy_from_slice(&from[..length]);
        }
        for index in 0..wanted.len() {
            let from = &from[index * span.step * from_stride..];
            let to = &mut to[index * to_stride..];
            match is_fastest {
                true => to[..self.unit].copy_from_slice(&from[..self.unit]),
                false => self.scatter(axis + 1, origin, from, to),
            }
        }
    }
}
