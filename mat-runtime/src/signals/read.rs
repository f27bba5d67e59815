//! Reading the samples of signals from wherever they are.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::info::{SignalInfo, Source};
use super::modelica::{Matrix, wanted_columns};
use super::samples::{Abscissa, Samples, stacked};
use super::{find, series};
use crate::base::{ElementType, Error, Result, memory};
use crate::file::MatFile;
use crate::value::{DenseArray, Dims};

pub(super) struct SampleReader {
    pub(super) file: Arc<MatFile>,
    /// Of the variable that was searched last.
    copies: Mutex<Option<Copies>>,
}

/// The index of a variable, and the samples that were copied out of it for each of its signals.
type Copies = (usize, Vec<Option<Arc<Samples>>>);

/// Columns of Modelica results, each with how many signals still need it.
type Columns = BTreeMap<(Matrix, usize), (Arc<Abscissa>, usize)>;

impl SampleReader {
    pub(super) fn new(file: Arc<MatFile>) -> Self {
        Self {
            file,
            copies: Mutex::default(),
        }
    }

    /// Takes the copied samples out of the signals of a variable, and keeps them until those of
    /// another variable come. So a list never holds more than one variable's.
    pub(super) fn take_copies(
        &self,
        index: usize,
        signals: &mut [SignalInfo],
    ) -> Vec<Option<Arc<Samples>>> {
        let taken = Vec::from_iter(signals.iter_mut().enumerate().map(|(position, signal)| {
            let Source::Copied(samples) = &signal.source else {
                return None;
            };
            let samples = Arc::clone(samples);
            signal.source = Source::Variable { index, position };
            Some(samples)
        }));
        if taken.iter().any(Option::is_some) {
            *self.copies.lock().unwrap_or_else(PoisonError::into_inner) =
                Some((index, taken.clone()));
        }
        taken
    }

    fn copy(&self, index: usize, position: usize) -> Result<Samples> {
        let kept = match &*self.copies.lock().unwrap_or_else(PoisonError::into_inner) {
            Some((variable, all)) if *variable == index => all.get(position).cloned(),
            _ => None,
        };
        let samples = match kept {
            Some(samples) => samples,
            None => {
                let all =
                    self.take_copies(index, &mut find::in_variable(&self.file, index)?.signals);
                all.into_iter().nth(position).flatten()
            }
        };
        samples
            .map(Arc::unwrap_or_clone)
            .ok_or_else(|| Error::damaged("the file has changed since it was opened"))
    }

    pub(super) fn read(&self, signals: &[SignalInfo]) -> Result<Vec<Samples>> {
        let mut columns = self.modelica_columns(signals)?;
        let each = signals.iter().map(|signal| {
            (self.read_one(signal, &mut columns)).map_err(|error| self.locate(error, signal))
        });
        each.collect()
    }

    pub(super) fn locate(&self, error: Error, signal: &SignalInfo) -> Error {
        self.file.in_file(match error.path() {
            Some(_) if error.names_file() => error,
            _ => error.within(&signal.name),
        })
    }

    fn read_one(&self, signal: &SignalInfo, columns: &mut Columns) -> Result<Samples> {
        let (file, dims) = (&self.file, stacked(signal.len, &signal.shape)?);
        match &signal.source {
            Source::Series(value) => series::read_time_series(value),
            Source::Timetable(value, column) => series::read_timetable_column(value, *column),
            Source::Copied(samples) => Ok(Samples::clone(samples)),
            Source::Variable { index, position } => self.copy(*index, *position),
            Source::Streamed(leaf) => file.with_context(|cx| {
                let (times, y) = file.open_leaf(leaf, cx)?.read_all(dims, true, cx)?;
                Ok(Samples::new(Abscissa::from(times), y))
            }),
            Source::Record(number) => file.with_context(|cx| {
                let bytes = file
                    .open_record(*number, ElementType::U8, cx)?
                    .read_all(dims, true, cx)?;
                Ok(Samples::new(Abscissa::numbered(signal.len)?, bytes))
            }),
            Source::Modelica(column) => {
                let mut take = |index| {
                    let (values, uses) = columns
                        .remove(&(column.matrix, index))
                        .expect("each use was counted");
                    if uses > 1 {
                        columns.insert((column.matrix, index), (Arc::clone(&values), uses - 1));
                    }
                    values
                };
                let (x, mut y) = (take(0), Arc::unwrap_or_clone(take(column.index)).numbers);
                if column.is_negated {
                    // Unlike a minus sign, this does not make 0 into -0.
                    y.iter_mut().for_each(|value| *value = 0.0 - *value);
                }
                Ok(Samples::new(
                    x,
                    DenseArray::from_parts(Dims::column(y.len()), y.into(), None),
                ))
            }
        }
    }

    fn modelica_columns(&self, signals: &[SignalInfo]) -> Result<Columns> {
        // Each alias gets a copy.
        let rows = signals
            .iter()
            .filter(|signal| matches!(signal.source, Source::Modelica(_)));
        let count = rows.fold(0u64, |count, signal| {
            count.saturating_add(signal.len as u64)
        });
        let bytes = count.saturating_mul(size_of::<f64>() as u64);
        self.file.with_context(|cx| {
            cx.charge(count, bytes)
                .and_then(|()| memory::require_room(bytes))
        })?;
        let mut all = Columns::new();
        for (matrix, wanted) in wanted_columns(signals) {
            let columns = wanted.iter().map(|_| memory::with_capacity(matrix.rows));
            let mut columns = columns.collect::<Result<Vec<Vec<f64>>>>()?;
            matrix.scan(&self.file, &wanted, |position, run| {
                columns[position].extend(run.values())
            })?;
            all.extend(
                wanted
                    .into_iter()
                    .zip(columns)
                    .map(|(index, values)| ((matrix, index), (Arc::new(values.into()), 0))),
            );
        }
        for signal in signals {
            if let Source::Modelica(column) = signal.source {
                for index in [0, column.index] {
                    all.entry((column.matrix, index))
                        .and_modify(|(_, uses)| *uses += 1);
                }
            }
        }
        Ok(all)
    }
}

impl fmt::Debug for SampleReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.file.path.fmt(f)
    }
}
