//! `#sigstream#`: the group of a version 7.3 file into which Simulink streams logged signals.
//!
//! It is a member of the root group, and has none of MATLAB's attributes. It holds counters and
//! records. A counter is a dataset of one `uint64`. A record is a group that is named by its number,
//! in decimal from 0, with counters and one dataset of bytes.
//!
//! A record has neither a type nor a name. Those are in a `Simulink.SimulationData.Dataset` whose
//! storage is a `MatFileDatasetStorage`. Each of its time series gives the number of the record with
//! its samples (`DataR2`), their class and size (`SignalAttributes`), and either the record with its
//! times (`TimeR2`) or their start, step and count (`CompressedTime`). Some records belong to no
//! time series.
//!
//! MathWorks does not document this. It comes from files that Simulink wrote.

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

/// The byte order of the numbers in a sample.
pub const IS_LITTLE_ENDIAN: bool = true;

/// The bytes in a sample of a record of times, which is one double.
pub const TIME_SIZE: u64 = 8;

/// Where in [`DATA`] the sample at `index` starts, counted from 0.
pub fn sample_offset(index: u64, sample_size: u64) -> u64 {
    index.saturating_mul(sample_size)
}
