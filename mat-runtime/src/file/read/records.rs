//! Reading the samples in the records of `#sigstream#`.

use std::ops::Range;

use super::MatFile;
use crate::base::{ElementType, Error, ErrorKind, Exactness, Numbers, Result, memory};
use crate::format::{Context, Encoding, Mode, SignalStream, StreamRecord};
use crate::generated::signal_stream as layout;
use crate::generated::wire::Endian;
use crate::value::{DenseArray, DenseSource, Dims, Part, Size};
use crate::views::simulink_streamed::{Leaf, LeafTimes};

/// Bytes that are read at a time, unless one sample has more.
const PIECE_BYTES: usize = 256 << 10;

impl MatFile {
    pub(crate) fn signal_stream(&self) -> Option<&SignalStream> {
        self.directory.signal_stream.as_ref()
    }

    pub(crate) fn stream_records(&self) -> &[StreamRecord] {
        self.signal_stream().map_or(&[], |stream| &stream.records)
    }

    pub(crate) fn stream_record(&self, number: usize) -> Result<&StreamRecord> {
        let records = self.stream_records();
        let found = records.binary_search_by_key(&number, |record| record.number);
        let missing = || format!("the file has no record {number} in {}", layout::GROUP);
        Ok(&records[found.map_err(|_| Error::new(ErrorKind::NotFound, missing()))?])
    }

    /// Runs a read that belongs to no one variable.
    pub(crate) fn with_context<T>(
        &self,
        work: impl FnOnce(&mut Context<'_>) -> Result<T>,
    ) -> Result<T> {
        let budget = self.budget();
        let mut cx = self.options.context(&budget, Mode::Exact);
        let done = work(&mut cx).and_then(|done| cx.settle().map(|()| done));
        done.map_err(|error| self.in_file(error))
    }

    /// All the bytes that are stored for a record, if it has a dataset of them.
    pub(crate) fn record_bytes(
        &self,
        record: &StreamRecord,
        cx: &mut Context<'_>,
    ) -> Result<Option<Box<dyn DenseSource>>> {
        let bytes = record
            .address
            .map(|address| self.backend.record_bytes(address, cx));
        bytes.transpose().map_err(|error| record.locate(error))
    }

    /// A record whose samples are numbers of one type.
    pub(crate) fn open_record(
        &self,
        number: usize,
        element: ElementType,
        cx: &mut Context<'_>,
    ) -> Result<RecordReader<'_>> {
        let record = self.stream_record(number)?;
        let bytes = self.record_bytes(record, cx)?;
        let stored = bytes.as_ref().map_or(0, |bytes| bytes.shape().dims.count());
        if record.sample_count > 0
            && (record.sample_size == 0 || stored < record.offset(record.sample_count))
        {
            let (count, size) = (record.sample_count, record.sample_size);
            let message = format!("{stored} bytes do not hold {count} samples of {size} bytes");
            return Err(record.locate(Error::damaged(message)));
        }
        Ok(RecordReader {
            record,
            bytes,
            element,
        })
    }

    /// The number of samples of a leaf. Fails unless its records fit it.
    pub(crate) fn leaf_length(&self, leaf: &Leaf) -> Result<usize> {
        let Some(number) = leaf.record else {
            return Ok(0);
        };
        let samples = self.stream_record(number)?;
        if Some(samples.sample_size) != leaf.sample.count().checked_mul(leaf.element.width()) {
            let (size, class) = (Size(&leaf.sample), leaf.element.class());
            let bytes = samples.sample_size;
            let message = format!("a sample of {bytes} bytes is no {size} {class}");
            return Err(samples.locate(Error::mismatch(message)));
        }
        let time_count = match leaf.times {
            LeafTimes::Regular { count, .. } => count,
            LeafTimes::Record(number) => match self.stream_record(number)? {
                times if times.sample_size as u64 == layout::TIME_SIZE => times.sample_count,
                times => return Err(times.locate(Error::mismatch("the times are not doubles"))),
            },
        };
        match samples.sample_count {
            count if count == time_count => Ok(count),
            count => {
                let message = format!("{count} samples do not fit {time_count} times");
                Err(samples.locate(Error::mismatch(message)))
            }
        }
    }

    /// Opens a leaf that [`Self::leaf_length`] has accepted.
    pub(crate) fn open_leaf(&self, leaf: &Leaf, cx: &mut Context<'_>) -> Result<LeafReader<'_>> {
        let open = |number| self.open_record(number, leaf.element, cx);
        Ok(LeafReader {
            samples: leaf.record.map(open).transpose()?,
            times: match leaf.times {
                LeafTimes::Record(number) => {
                    Times::Listed(self.open_record(number, ElementType::F64, cx)?)
                }
                LeafTimes::Regular { start, step, .. } => Times::Regular { start, step },
            },
        })
    }

    /// Opens a record of no known type, as bytes whose samples are numbered from 1.
    pub(crate) fn open_untyped(
        &self,
        number: usize,
        cx: &mut Context<'_>,
    ) -> Result<LeafReader<'_>> {
        Ok(LeafReader {
            samples: Some(self.open_record(number, ElementType::U8, cx)?),
            times: Times::Regular {
                start: 1.0,
                step: 1.0,
            },
        })
    }
}

pub(crate) struct RecordReader<'a> {
    record: &'a StreamRecord,
    bytes: Option<Box<dyn DenseSource>>,
    element: ElementType,
}

impl RecordReader<'_> {
    pub(crate) fn len(&self) -> usize {
        self.record.sample_count
    }

    /// The numbers in one sample.
    pub(crate) fn width(&self) -> usize {
        self.record.sample_size / self.element.width()
    }

    /// All the samples, in ranges that take little memory.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let step = (PIECE_BYTES / self.record.sample_size.max(8)).max(1);
        let (count, starts) = (self.len(), (0..self.len()).step_by(step));
        starts.map(move |start| start..count.min(start + step))
    }

    /// Sample after sample.
    pub(crate) fn read(&mut self, samples: Range<usize>) -> Result<Numbers> {
        self.numbers(samples.start * self.width()..samples.end * self.width())
    }

    /// As [`Self::read`], for a range of the numbers in all samples.
    fn numbers(&mut self, numbers: Range<usize>) -> Result<Numbers> {
        let (width, size) = (self.width().max(1), self.element.width());
        let Some(bytes) = &mut self.bytes else {
            return Ok(Numbers::none(self.element));
        };
        let offset = |number: usize| self.record.offset(number / width) + number % width * size;
        let range = offset(numbers.start)..offset(numbers.end);
        let endian = match layout::IS_LITTLE_ENDIAN {
            true => Endian::Little,
            false => Endian::Big,
        };
        let encoding = Encoding::new(self.element.as_stored(), endian);
        let read = bytes.read(Part::Real, range);
        let numbers = read.and_then(|read| encoding.decode(read.bytes, self.element));
        numbers.map_err(|error| self.record.locate(error))
    }

    /// Every sample, as an array of size `dims`: a row each if `in_rows`, and otherwise in turn.
    pub(crate) fn read_all(
        &mut self,
        dims: Dims,
        in_rows: bool,
        cx: &mut Context<'_>,
    ) -> Result<DenseArray> {
        let (count, width, size) = (self.len(), self.width(), self.element.width());
        cx.charge(
            count as u64 * width as u64,
            self.record.offset(count) as u64,
        )?;
        let mut all = Numbers::zeroed(self.element, count * width)?;
        for piece in self.pieces() {
            let (numbers, out) = (self.read(piece.clone())?, all.bytes_mut());
            if !in_rows || width == 1 {
                out[piece.start * width * size..][..numbers.bytes().len()]
                    .copy_from_slice(numbers.bytes());
                continue;
            }
            for (row, sample) in piece.zip(numbers.bytes().chunks_exact(width * size)) {
                for (column, number) in sample.chunks_exact(size).enumerate() {
                    out[(column * count + row) * size..][..size].copy_from_slice(number);
                }
            }
        }
        let numbers = all.into_element(self.element, Exactness::Stored)?;
        Ok(DenseArray::from_parts(dims, numbers, None))
    }
}

pub(crate) struct LeafReader<'a> {
    /// `None` if nothing was logged.
    pub(crate) samples: Option<RecordReader<'a>>,
    times: Times<'a>,
}

enum Times<'a> {
    Listed(RecordReader<'a>),
    Regular { start: f64, step: f64 },
}

impl LeafReader<'_> {
    pub(crate) fn times(&mut self, samples: Range<usize>) -> Result<Vec<f64>> {
        match &mut self.times {
            Times::Listed(record) => record.read(samples)?.as_ref().to_vec(),
            Times::Regular { start, step } => {
                Ok(samples.map(|index| *start + index as f64 * *step).collect())
            }
        }
    }

    /// A range of the numbers in all samples, sample after sample.
    pub(crate) fn numbers(&mut self, range: Range<usize>) -> Result<Numbers> {
        let none = || Ok(Numbers::none(ElementType::F64));
        (self.samples.as_mut()).map_or_else(none, |samples| samples.numbers(range))
    }

    /// The times, and the samples as [`RecordReader::read_all`] gives them.
    pub(crate) fn read_all(
        &mut self,
        dims: Dims,
        in_rows: bool,
        cx: &mut Context<'_>,
    ) -> Result<(Vec<f64>, DenseArray)> {
        let Some(samples) = &mut self.samples else {
            let none = Numbers::none(ElementType::F64);
            return Ok((Vec::new(), DenseArray::from_parts(dims, none, None)));
        };
        let (count, pieces) = (samples.len(), samples.pieces());
        let all = samples.read_all(dims, in_rows, cx)?;
        cx.charge(count as u64, count as u64 * size_of::<f64>() as u64)?;
        let mut times = memory::with_capacity(count)?;
        for piece in pieces {
            times.extend(self.times(piece)?);
        }
        Ok((times, all))
    }
}
