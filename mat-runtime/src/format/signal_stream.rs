//! What a file's `#sigstream#` says of itself.

use crate::base::Error;
use crate::generated::signal_stream as layout;

/// Named numbers, in the order of their names.
pub(crate) type Counters = Vec<(String, u64)>;

/// The records into which Simulink streamed signals.
#[derive(Default)]
pub(crate) struct SignalStream {
    pub(crate) counters: Counters,
    /// By rising number.
    pub(crate) records: Vec<StreamRecord>,
}

#[derive(Clone)]
pub(crate) struct StreamRecord {
    pub(crate) number: usize,
    pub(crate) counters: Counters,
    pub(crate) sample_count: usize,
    pub(crate) sample_size: usize,
    /// Where the backend finds the bytes, if there is a dataset of them.
    pub(crate) address: Option<u64>,
}

impl SignalStream {
    /// A copy in which only the records that are kept have samples.
    pub(crate) fn with_only(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let mut records = self.records.clone();
        for record in records.iter_mut().filter(|record| !is_kept(record.number)) {
            (record.sample_count, record.address) = (0, None);
            for (name, number) in &mut record.counters {
                if name == layout::SAMPLE_COUNT {
                    *number = 0;
                }
            }
        }
        Self {
            counters: self.counters.clone(),
            records,
        }
    }
}

impl StreamRecord {
    /// Where the sample at `index` starts.
    pub(crate) fn offset(&self, index: usize) -> usize {
        let offset = layout::sample_offset(index as u64, self.sample_size as u64);
        usize::try_from(offset).unwrap_or(usize::MAX)
    }

    /// Says in an error which record it is about.
    pub(crate) fn locate(&self, error: Error) -> Error {
        error.about(&format!("record {} of {}", self.number, layout::GROUP))
    }
}
