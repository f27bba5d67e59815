//! Reading the samples of signals from wherever they are.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex};

use super::bands::Bands;
use super::info::{SignalInfo, Source};
use super::modelica::{Column, wanted_columns};
use super::samples::{Abscissa, Samples, stacked};
use super::streamed::{Feed, Streamed};
use super::{find, series};
use crate::base::{Error, Result, locked, memory};
use crate::file::MatFile;
use crate::file::read::records::LeafReader;
use crate::value::DenseArray;

pub(super) struct SampleReader {
    pub(super) file: Arc<MatFile>,
    /// The index of the variable that was searched last, and the samples that were copied out of it.
    copies: Mutex<(usize, Vec<Arc<Samples>>)>,
    bands: Bands,
}

/// The x and the values of each signal of a Modelica result, in order. Aliases share theirs.
type Columns = std::vec::IntoIter<[Arc<Abscissa>; 2]>;

impl SampleReader {
    pub(super) fn new(file: Arc<MatFile>) -> Self {
        Self {
            file,
            copies: Mutex::default(),
            bands: Bands::default(),
        }
    }

    /// Takes the copied samples out of the signals of a variable, and keeps them until those of
    /// another variable come. So a list never holds more than one variable's.
    pub(super) fn take_copies(
        &self,
        index: usize,
        signals: &mut [SignalInfo],
    ) -> Vec<Arc<Samples>> {
        let mut taken = Vec::new();
        for signal in signals {
            if let Source::Copied(samples) = &signal.source {
                taken.push(Arc::clone(samples));
                signal.source = Source::Variable(index, taken.len() - 1);
            }
        }
        if !taken.is_empty() {
            *locked(&self.copies) = (index, taken.clone());
        }
        taken
    }

    fn copy(&self, index: usize, position: usize) -> Result<Samples> {
        let mut samples = match &*locked(&self.copies) {
            (variable, all) if *variable == index => all.get(position).cloned(),
            _ => None,
        };
        if samples.is_none() {
            let signals = &mut find::in_variable(&self.file, index)?.signals;
            samples = self.take_copies(index, signals).get(position).cloned();
        }
        let changed = || Error::damaged("the file has changed since it was opened");
        samples.map(Arc::unwrap_or_clone).ok_or_else(changed)
    }

    pub(super) fn read(&self, signals: &[SignalInfo]) -> Result<Vec<Samples>> {
        self.feeds(signals)?
            .into_iter()
            .map(Feed::into_samples)
            .collect()
    }

    /// Reads those that are not streamed.
    pub(super) fn feeds<'a>(&'a self, signals: &'a [SignalInfo]) -> Result<Vec<Feed<'a>>> {
        let mut columns = self.modelica_columns(signals)?;
        let each = signals
            .iter()
            .map(|signal| match Streamed::new(self, signal) {
                Some(streamed) => Ok(Feed::Streamed(streamed)),
                None => (self.read_one(signal, &mut columns).map(Feed::Held))
                    .map_err(|error| self.locate(error, signal)),
            });
        each.collect()
    }

    /// Opens a signal whose samples are in records.
    pub(super) fn open_records(&self, signal: &SignalInfo) -> Result<LeafReader<'_>> {
        self.file.with_context(|cx| match &signal.source {
            Source::Streamed(leaf) => self.file.open_leaf(leaf, cx),
            Source::Record(number) => self.file.open_untyped(*number, cx),
            _ => Err(Error::mismatch("it is not streamed")),
        })
    }

    pub(super) fn read_records(&self, signal: &SignalInfo) -> Result<Samples> {
        let (mut reader, dims) = (
            self.open_records(signal)?,
            stacked(signal.len, &signal.shape)?,
        );
        let (times, y) = (self.file).with_context(|cx| reader.read_all(dims, true, cx))?;
        Ok(Samples::new(Abscissa::from(times), y))
    }

    pub(super) fn locate(&self, error: Error, signal: &SignalInfo) -> Error {
        self.file.in_file(match error.path() {
            Some(_) if error.names_file() => error,
            _ => error.within(&signal.name),
        })
    }

    fn read_one(&self, signal: &SignalInfo, columns: &mut Columns) -> Result<Samples> {
        let dims = stacked(signal.len, &signal.shape)?;
        match &signal.source {
            Source::Series(value) => series::read_time_series(value),
            Source::Timetable(timetable, column) => timetable.read(*column),
            Source::Copied(samples) => Ok(Samples::clone(samples)),
            Source::Variable(index, position) => self.copy(*index, *position),
            Source::Streamed(_) | Source::Record(_) => self.read_records(signal),
            Source::Modelica(column) => {
                let [x, y] = columns.next().expect("each such signal has its columns");
                let mut y = Arc::unwrap_or_clone(y).numbers;
                if column.is_negated {
                    // Unlike a minus sign, this does not make 0 into -0.
                    y.iter_mut().for_each(|value| *value = 0.0 - *value);
                }
                Ok(Samples::new(
                    x,
                    DenseArray::from_parts(dims, y.into(), None),
                ))
            }
        }
    }

    fn modelica_columns(&self, signals: &[SignalInfo]) -> Result<Columns> {
        let columns = signals.iter().filter_map(|signal| match signal.source {
            Source::Modelica(column) => Some(column),
            _ => None,
        });
        // Each alias gets a copy.
        let rows = columns.clone().map(|column| column.matrix.rows as u64);
        let count = rows.fold(0, u64::saturating_add);
        let bytes = count.saturating_mul(size_of::<f64>() as u64);
        self.file.with_context(|cx| {
            cx.charge(count, bytes)
                .and_then(|()| memory::require_capacity(bytes))
        })?;
        let mut all = BTreeMap::new();
        for (matrix, wanted) in wanted_columns(signals) {
            let values = self.bands.read(&self.file, matrix, &wanted)?;
            all.extend(wanted.into_iter().map(|index| (matrix, index)).zip(values));
        }
        let pair = |column: Column| [0, column.index].map(|at| all[&(column.matrix, at)].clone());
        Ok(Vec::from_iter(columns.map(pair)).into_iter())
    }
}

impl fmt::Debug for SampleReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.file.path.fmt(f)
    }
}
