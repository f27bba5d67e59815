//! Giving the datasets that Simulink streamed their samples, and noting which records that leaves.

use std::collections::{BTreeSet, HashSet};

use super::MatFile;
use crate::base::{ElementType, Error, ErrorKind, Result, locked};
use crate::format::Context;
use crate::generated::signal_stream::GROUP;
use crate::value::{Dims, Object, Value};
use crate::views::simulink_streamed::{self, Leaf, element_values, streamed_elements};

/// A file can make a dataset hold itself.
const MOST_NESTED: usize = 16;

/// What the reads so far have found out about the records.
#[derive(Default)]
pub(super) struct Claims {
    /// The records that belong to a dataset.
    records: HashSet<usize>,
    /// The variables that were read whole.
    variables: HashSet<usize>,
    /// Those that lack some of their samples.
    incomplete: BTreeSet<usize>,
}

/// What to do about the samples of streamed datasets.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Samples {
    Read,
    /// See that their records are there, and fit.
    Check,
}

/// Each streamed dataset in `value`, once.
fn streamed_datasets(value: &Value) -> Vec<&Object> {
    let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![value]);
    while let Some(value) = pending.pop() {
        pending.extend(value.children().iter().filter(|child| !child.is_leaf()));
        let Value::Object(array) = value else {
            continue;
        };
        for object in (array.objects().iter().flatten()).filter(|object| seen.insert(object.id())) {
            found.extend(streamed_elements(object).map(|_| object));
            pending.extend(object.record().properties.values.iter());
        }
    }
    found
}

/// The records that the streamed datasets in `value` refer to, decoded or not. `None` if it has no such
/// dataset.
pub(crate) fn records_of(value: &Value) -> Option<HashSet<usize>> {
    let datasets = Some(streamed_datasets(value)).filter(|all| !all.is_empty())?;
    let mut pending = Vec::from_iter(datasets.into_iter().filter_map(streamed_elements).flatten());
    let mut records = HashSet::new();
    while let Some(value) = pending.pop() {
        records.extend(simulink_streamed::record_numbers(value));
        pending.extend(value.children());
    }
    Some(records)
}

impl MatFile {
    /// Whether a read so far has given the samples of a record as part of a dataset.
    #[cfg(feature = "inspect")]
    pub(crate) fn is_claimed(&self, record: usize) -> bool {
        locked(&self.claims).records.contains(&record)
    }

    /// Completes the streamed datasets in `value`, which is the variable at `index` or a part of it.
    /// A time series that cannot be read stays as it is stored, with a warning.
    pub(super) fn complete_datasets(
        &self,
        index: usize,
        value: &Value,
        samples: Samples,
        cx: &mut Context<'_>,
    ) -> Result<()> {
        if self.signal_stream().is_none() {
            return Ok(());
        }
        let mut completion = Completion {
            file: self,
            samples,
            cx,
            faults: Vec::new(),
            claimed: Vec::new(),
        };
        for dataset in streamed_datasets(value) {
            if let Err(error) = completion.dataset(dataset, 0) {
                completion.tolerate(error)?;
            }
        }
        let (faults, claimed) = (completion.faults, completion.claimed);
        let mut claims = locked(&self.claims);
        claims.records.extend(claimed);
        claims.incomplete.extend(faults.first().map(|_| index));
        for fault in faults {
            let fault = fault.advise(format_args!("its samples stay in {GROUP}"));
            cx.note(fault.into_warning());
        }
        Ok(())
    }

    pub(super) fn note_read_whole(&self, index: usize) {
        if self.signal_stream().is_some() {
            locked(&self.claims).variables.insert(index);
        }
    }

    /// The first variable that was read without all of its streamed samples.
    pub(crate) fn incomplete_variable(&self) -> Option<&str> {
        let index = *locked(&self.claims).incomplete.first()?;
        Some(self.variables()[index].name())
    }

    /// Says that some records are in no variable, once all that could hold them were read.
    pub(crate) fn unclaimed_records(&self) -> Option<Error> {
        let claims = locked(&self.claims);
        let records = self.stream_records().iter();
        let count = records
            .filter(|record| record.sample_count > 0 && !claims.records.contains(&record.number))
            .count();
        let mut variables = self.variables().iter().enumerate();
        let is_certain = count > 0
            && variables.all(|(index, info)| {
                !info.may_hold_objects()
                    || self.is_hidden(index)
                    || claims.variables.contains(&index)
            });
        let plural = if count == 1 { "" } else { "s" };
        let message = || format!("no variable holds {count} record{plural} of {GROUP}");
        is_certain.then(|| Error::unsupported(message()))
    }

    /// An error for each record that cannot be read.
    pub(super) fn check_records(&self) -> impl Iterator<Item = Error> {
        self.stream_records().iter().filter_map(|record| {
            let checked = self.with_context(|cx| {
                let mut reader = self.open_record(record.number, ElementType::U8, cx)?;
                reader
                    .pieces()
                    .try_for_each(|piece| reader.read(piece).map(drop))
            });
            checked.err()
        })
    }
}

struct Completion<'a, 'c> {
    file: &'a MatFile,
    samples: Samples,
    cx: &'a mut Context<'c>,
    faults: Vec<Error>,
    claimed: Vec<usize>,
}

impl Completion<'_, '_> {
    fn tolerate(&mut self, error: Error) -> Result<()> {
        match error.kind() {
            ErrorKind::Io | ErrorKind::Limit => return Err(error),
            _ => self.faults.push(error),
        }
        Ok(())
    }

    fn dataset(&mut self, dataset: &Object, depth: usize) -> Result<Object> {
        if dataset.completed().id() != dataset.id() {
            return Ok(dataset.completed().clone());
        }
        let Some(elements) = streamed_elements(dataset).filter(|_| depth < MOST_NESTED) else {
            let class = dataset.class_name();
            let message = format!("a streamed dataset that holds a {class} is not known");
            return Err(Error::unsupported(message));
        };
        self.cx.charge_values(elements.len() as u64)?;
        let size = (size_of_val(elements) * MOST_NESTED) as u64;
        self.cx.charge_unstored(size, "datasets inside datasets")?;
        let claimed_before = self.claimed.len();
        let complete = |element| self.values(element_values(element), depth);
        let values: Result<_> = elements.iter().map(complete).collect();
        let values = values.inspect_err(|_| self.claimed.truncate(claimed_before))?;
        let whole = simulink_streamed::dataset_in_memory(dataset, values);
        if self.samples == Samples::Read {
            dataset.complete_with(whole.clone());
        }
        Ok(whole)
    }

    /// A copy of `stored` with a time series for each leaf, and with no object of the file's table.
    fn values(&mut self, stored: &Value, depth: usize) -> Result<Value> {
        match Leaf::of(stored).map(|leaf| self.series(&leaf?)) {
            Some(Ok(series)) => return Ok(series),
            Some(Err(error)) => self.tolerate(error)?,
            None => {}
        }
        if let Value::Object(_) = stored {
            return Ok(self.dataset(stored.as_object()?, depth + 1)?.into());
        }
        let children = stored
            .children()
            .iter()
            .map(|child| self.values(child, depth));
        Ok(stored.with_children(children.collect::<Result<Vec<_>>>()?))
    }

    fn series(&mut self, leaf: &Leaf) -> Result<Value> {
        let count = self.file.leaf_length(leaf)?;
        let mut series = Value::default();
        let bytes = (count as u64).saturating_mul((leaf.sample.count() as u64 + 1) * 8);
        if (self.file.options.longest_streamed).is_some_and(|longest| bytes > longest) {
            let name = &leaf.name;
            series = format!("{name}: {count} streamed samples, which are shown as a signal")
                .trim_start_matches(": ")
                .into();
        } else if self.samples == Samples::Read {
            let dims = match leaf.is_time_last {
                true if count == 1 => leaf.sample.clone(),
                true => Dims::new(&[&leaf.sample[..], &[count]].concat())?,
                false => Dims::new(&[count, leaf.sample.count()])?,
            };
            let mut reader = self.file.open_leaf(leaf, self.cx)?;
            let (times, samples) = reader.read_all(dims, !leaf.is_time_last, self.cx)?;
            series = leaf.series(times, samples)?;
        }
        self.claimed.extend(leaf.records());
        Ok(series)
    }
}
