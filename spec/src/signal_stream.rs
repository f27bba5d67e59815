//! # Streamed signals: `#sigstream#`
//!
//! The group of a version 7.3 file into which Simulink streams logged signals. It is a member of
//! the root group, and has none of MATLAB's attributes. It holds counters and records. A counter is
//! a dataset of one `uint64`. A record is a group that is named by its number, in decimal from 0.
//!
//! ```text
//! #sigstream#
//! ├── #nRecords#, #version#, #signature#     counters
//! ├── 0                                      a record
//! │   ├── #length#, #sampleSize#             counters
//! │   ├── #bufferSize#, #version#            counters
//! │   └── #data#                             uint8: sample after sample
//! └── 1, 2, …
//! ```
//!
//! A record has neither a type nor a name. Those are in a [`crate::classes_simulink::Dataset`]
//! whose storage is a [`crate::classes_simulink::MatFileDatasetStorage`]. Each time series in it is
//! a [leaf](crate::classes_simulink::StreamedLeaf). To read one:
//!
//! 1. Take the record that the leaf's `DataR2` names. Its `#data#` holds `#length#` samples of
//!    `#sampleSize#` bytes each.
//! 2. Read each sample as little-endian numbers of the class and size in the leaf's
//!    `SignalAttributes`.
//! 3. Read the times as little-endian doubles from the record that `TimeR2` names. Without one,
//!    time k, from 0, is the start + k × the step of `CompressedTime`.
//!
//! Some records belong to no time series.
//!
//! Status: observed only, in files that Simulink wrote.

/// The name of the group.
pub const GROUP: &str = "#sigstream#";

/// The counter of the group with the number of records, which is often 0.
pub const RECORD_COUNT: &str = "#nRecords#";

/// The counter of the group with the time when it was made, in milliseconds from 1970.
pub const SIGNATURE: &str = "#signature#";

/// The counter of the group, and of each record, with the version of its layout.
pub const VERSION: &str = "#version#";

/// The only version that is known.
pub const KNOWN_VERSION: u64 = 1;

/// The counter of a record with the number of samples.
pub const SAMPLE_COUNT: &str = "#length#";

/// The counter of a record with the bytes in one sample.
pub const SAMPLE_SIZE: &str = "#sampleSize#";

/// The counter of a record with the bytes in a chunk: 32,768, rounded down to whole samples.
pub const BUFFER_SIZE: &str = "#bufferSize#";

/// The dataset of a record: `uint8`, in one dimension, with sample after sample. The numbers of a
/// sample are in column-major order.
pub const DATA: &str = "#data#";

/// Whether the numbers in a sample are little-endian.
pub const IS_LITTLE_ENDIAN: bool = true;

/// The bytes in a sample of a record of times, which is one double.
pub const TIME_SIZE: u64 = 8;

/// Where in [`DATA`] the sample at `index` starts, counted from 0.
pub fn sample_offset(index: u64, sample_size: u64) -> u64 {
    index.saturating_mul(sample_size)
}
