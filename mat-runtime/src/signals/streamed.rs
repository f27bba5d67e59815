//! The samples of a streamed signal, read a piece at a time.

use std::io::{self, Read};
use std::ops::Range;

use super::info::{SignalInfo, Source};
use super::read::SampleReader;
use super::samples::{Abscissa, Samples, stacked};
use crate::base::transpose::{self, BLOCK};
use crate::base::{ElementType, Exactness, Numbers, NumbersRef, Result};
use crate::file::read::records::LeafReader;
use crate::value::{DenseArray, DenseShape, DenseSource, Dims, Part, pieces};

/// A signal's samples, in memory or still in the file.
pub(crate) enum Feed<'a> {
    Held(Samples),
    Streamed(Streamed<'a>),
}

impl Feed<'_> {
    pub(crate) fn into_samples(self) -> Result<Samples> {
        match self {
            Self::Held(samples) => Ok(samples),
            Self::Streamed(streamed) => {
                let Streamed { owner, info, .. } = streamed;
                (owner.read_records(info)).map_err(|error| owner.locate(error, info))
            }
        }
    }
}

/// It holds buffers from its first read until it has given its last number, so very many can wait
/// their turn.
pub(crate) struct Streamed<'a> {
    owner: &'a SampleReader,
    pub(super) info: &'a SignalInfo,
    pub(super) element: ElementType,
    reader: Option<LeafReader<'a>>,
    /// The samples that were read last, one after another, for taking each column from them.
    held: (Range<usize>, Numbers),
    /// All the columns in turn, and the index of the next number.
    transposed: Option<(Box<dyn Read>, usize)>,
}

impl<'a> Streamed<'a> {
    /// `None` unless the signal has samples in a record.
    pub(super) fn new(owner: &'a SampleReader, info: &'a SignalInfo) -> Option<Self> {
        let element = match &info.source {
            Source::Streamed(leaf) => leaf.element,
            Source::Record(_) => ElementType::U8,
            _ => return None,
        };
        (info.len > 0).then(|| Self::closed(owner, info, element))
    }

    fn closed(owner: &'a SampleReader, info: &'a SignalInfo, element: ElementType) -> Self {
        Self {
            owner,
            info,
            element,
            reader: None,
            held: (0..0, Numbers::none(element)),
            transposed: None,
        }
    }

    /// Another cursor over the same samples.
    pub(crate) fn fork(&self) -> Self {
        Self::closed(self.owner, self.info, self.element)
    }

    fn with_reader<T>(&mut self, read: impl FnOnce(&mut LeafReader<'a>) -> Result<T>) -> Result<T> {
        let reader = match &mut self.reader {
            Some(reader) => Ok(reader),
            closed => (self.owner.open_records(self.info)).map(|reader| closed.insert(reader)),
        };
        (reader.and_then(read)).map_err(|error| self.owner.locate(error, self.info))
    }

    pub(crate) fn x(&mut self, rows: Range<usize>) -> Result<Vec<f64>> {
        let x = self.with_reader(|reader| reader.times(rows.clone()));
        self.reader.take_if(|_| rows.end == self.info.len);
        x
    }

    /// Some of the numbers as they are stored, sample after sample.
    pub(crate) fn in_turn(&mut self, range: Range<usize>) -> Result<Numbers> {
        self.with_reader(|reader| reader.numbers(range))
    }

    /// Some of the numbers, in the order of the array that has a row for each sample.
    ///
    /// It is quick to take every column of the same few rows, or else everything in order.
    pub(crate) fn y(&mut self, range: Range<usize>) -> Result<Numbers> {
        /// A pass for each of so few columns is quicker than a temporary file.
        const MOST_PASSES: usize = 4;
        let (len, width, size) = (self.info.len, self.info.width(), self.element.width());
        let mut numbers = Numbers::zeroed(self.element, range.len())?;
        let (mut next, mut out) = (range.start, numbers.bytes_mut());
        self.transposed.take_if(|(_, position)| *position > next);
        while !out.is_empty() && self.transposed.is_none() {
            let (column, row) = (next / len, next % len);
            if !self.held.0.contains(&row) {
                if column > 0 && width > MOST_PASSES {
                    self.transposed = Some((self.transpose()?, 0));
                    break;
                }
                let count = (range.end - next).min((BLOCK / size / width).max(1));
                let rows = row..len.min(row + count);
                self.held = (
                    rows.clone(),
                    self.in_turn(rows.start * width..rows.end * width)?,
                );
            }
            let (rows, held) = &self.held;
            let count = (rows.end - row).min(range.end - next);
            let filled;
            (filled, out) = out.split_at_mut(count * size);
            let first = ((row - rows.start) * width + column) * size;
            transpose::pick(&held.bytes()[first..], width, size, filled);
            next += count;
        }
        if let Some((columns, position)) = &mut self.transposed {
            let skipped = (next - *position) as u64 * size as u64;
            io::copy(&mut columns.take(skipped), &mut io::sink())?;
            columns.read_exact(out)?;
            *position = range.end;
        }
        if range.end == len * width {
            *self = self.fork();
        }
        numbers.into_element(self.element, Exactness::Stored)
    }

    fn transpose(&mut self) -> Result<Box<dyn Read>> {
        let (len, width, size) = (self.info.len, self.info.width(), self.element.width());
        let mut ranges = pieces(0..len * width);
        let mut stored = transpose::refilled(|piece| {
            if let Some(range) = ranges.next() {
                piece.extend_from_slice(self.in_turn(range)?.bytes());
            }
            Ok(())
        });
        transpose::through_file(&mut stored, (width, len), size)
    }

    /// The x axis as a column.
    pub(crate) fn x_source(mut self) -> impl DenseSource + use<'a> {
        let dims = Dims::column(self.info.len);
        Pieces::new(ElementType::F64, dims, move |rows| Ok(self.x(rows)?.into()))
    }

    /// The array that has a row for each sample.
    pub(crate) fn y_source(mut self) -> Result<impl DenseSource + use<'a>> {
        let dims = stacked(self.info.len, &self.info.shape)?;
        Ok(Pieces::new(self.element, dims, move |range| self.y(range)))
    }

    /// An array of size `dims` that has the samples along its last dimension.
    pub(super) fn source_in_turn(mut self, dims: Dims) -> impl DenseSource + use<'a> {
        Pieces::new(self.element, dims, move |range| self.in_turn(range))
    }

    pub(crate) fn len(&self) -> usize {
        self.info.len
    }

    /// The samples of some rows, as they are stored.
    #[cfg(feature = "viewer")]
    pub(crate) fn rows(mut self, rows: Range<usize>) -> Result<Samples> {
        let width = self.info.width();
        let numbers = self.in_turn(rows.start * width..rows.end * width)?;
        let y = DenseArray::from_parts(Dims::new(&[width, rows.len()])?, numbers, None);
        Ok(Samples::new(
            Abscissa::from(self.x(rows)?),
            super::rows_first(&y, 1)?,
        ))
    }

    /// The first row whose x is not less than this, or the length if there is none.
    #[cfg(feature = "viewer")]
    pub(crate) fn row_from(&mut self, x: f64) -> Result<usize> {
        let (mut low, mut high) = (0, self.info.len);
        while low < high {
            let middle = low.midpoint(high);
            match self.x(middle..middle + 1)?[0] < x {
                true => low = middle + 1,
                false => high = middle,
            }
        }
        Ok(low)
    }

    /// Enough of the samples in `rows` to draw the first `columns` numbers of each as lines. Of each short
    /// stretch of x, those are the first and the last, the extremes, and one that breaks the line.
    pub(crate) fn thinned(mut self, rows: Range<usize>, columns: usize) -> Result<Samples> {
        const MOST_KEPT_WHOLE: usize = 1 << 16;
        let (len, end, width) = (rows.len(), rows.end, self.info.width());
        let columns = columns.min(width);
        let stretches = ((1 << 15) / columns.max(1)).clamp(1 << 10, 1 << 14) as f64;
        let (first, last) = (
            self.x(rows.start..rows.start + 1)?[0],
            self.x(end - 1..end)?[0],
        );
        let stretch = |x: &f64| ((x - first) * (stretches / (last - first))) as i64;
        let (mut kept_x, mut kept_y) = (Vec::new(), vec![Vec::new(); columns]);
        let step = (BLOCK / 4 / size_of::<f64>() / width.max(1)).max(1);
        for start in rows.step_by(step) {
            let rows = start..end.min(start + step);
            let (x, y) = (
                self.x(rows.clone())?,
                self.in_turn(start * width..rows.end * width)?,
            );
            let (y, mut offset) = (y.as_ref().doubles(), 0);
            for run in x.chunk_by(|a, b| len > MOST_KEPT_WHOLE && stretch(a) == stretch(b)) {
                let samples = &y[offset * width..][..run.len() * width];
                for row in telling_rows(samples, run.len(), columns) {
                    kept_x.push(run[row]);
                    let numbers = kept_y.iter_mut().zip(&samples[row * width..]);
                    numbers.for_each(|(kept, number)| kept.push(*number));
                }
                offset += run.len();
            }
        }
        let y = DenseArray::new(&[kept_x.len(), columns], kept_y.concat())?;
        Ok(Samples::new(Abscissa::from(kept_x), y))
    }
}

/// Which of `count` samples show the course of their first `columns` numbers, in order.
fn telling_rows(samples: &[f64], count: usize, columns: usize) -> Vec<usize> {
    let mut rows = vec![0, count - 1];
    for column in 0..columns {
        let (mut low, mut high, mut gap) = ((f64::INFINITY, 0), (f64::NEG_INFINITY, 0), 0);
        let numbers = samples[column..].iter().step_by(samples.len() / count);
        for (row, number) in numbers.copied().enumerate() {
            if !number.is_finite() {
                gap = row;
                continue;
            }
            low = if number < low.0 { (number, row) } else { low };
            high = if number > high.0 { (number, row) } else { high };
        }
        rows.extend([low.1, high.1, gap]);
    }
    rows.sort_unstable();
    rows.dedup();
    rows
}

/// A real array whose pieces a function makes.
struct Pieces<F> {
    shape: DenseShape,
    piece: Numbers,
    make: F,
}

impl<F: FnMut(Range<usize>) -> Result<Numbers>> Pieces<F> {
    fn new(element: ElementType, dims: Dims, make: F) -> Self {
        Self {
            shape: DenseShape {
                element,
                dims,
                complex: false,
            },
            piece: Numbers::none(element),
            make,
        }
    }
}

impl<F: FnMut(Range<usize>) -> Result<Numbers>> DenseSource for Pieces<F> {
    fn shape(&self) -> &DenseShape {
        &self.shape
    }

    fn read(&mut self, _: Part, range: Range<usize>) -> Result<NumbersRef<'_>> {
        self.piece = (self.make)(range)?;
        Ok(self.piece.as_ref())
    }
}
