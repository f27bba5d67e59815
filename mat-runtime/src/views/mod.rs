//! MATLAB's built-in classes as Rust types.
//!
//! A `table` or a `string` is an object whose properties only MATLAB's own code makes sense of. A
//! view reads one with `TryFrom<&Value>`, which checks it and borrows its large arrays, and becomes
//! one with `Into<Value>`. An object that a view refuses is still there as a plain
//! [`Object`](crate::Object).
//!
//! ```
//! use mat_runtime::Value;
//! use mat_runtime::views::{Column, StringArray, Table};
//!
//! let value = Value::from(Table::new([
//!     Column::new("site", StringArray::from_iter(["north", "east"])),
//!     Column::from_vec("depth", vec![2.5, 4.0]).with_unit("m"),
//! ])?);
//!
//! let table = Table::try_from(&value)?;
//! assert_eq!(table.column("depth")?.values().as_slice::<f64>()?, [2.5, 4.0]);
//! assert_eq!(value.path("site(2)")?.to_text()?, "east");
//! # Ok::<(), mat_runtime::Error>(())
//! ```

// Some of this serves only optional features. The build with all of them finds what is unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

pub(crate) mod array;
mod calendar;
mod categorical;
mod clock;
mod column;
mod datetime;
mod dictionary;
pub(crate) mod duration;
mod fixed_point;
mod labels;
mod linear_system;
mod map;
mod members;
mod properties;
mod registry;
pub(crate) mod simulink;
pub(crate) mod simulink_streamed;
mod string;
mod table;
mod table_properties;
#[doc(hidden)]
pub mod template;
pub(crate) mod timeseries;
mod timeseries_building;
mod timeseries_storage;
pub(crate) mod timetable;

use array::Array;
pub use calendar::{CalendarDuration, CalendarDurationArray};
pub use categorical::Categorical;
pub(crate) use clock::Zone;
pub use column::Column;
pub use datetime::DateTimeArray;
pub use dictionary::Dictionary;
pub use duration::DurationArray;
pub(crate) use duration::seconds_text;
pub(crate) use fixed_point::as_real;
pub(crate) use labels::{as_identifiers, unused as unused_name};
pub use map::Map;
pub(crate) use map::values_by_text;
pub(crate) use members::Members;
pub(crate) use properties::texts;
use registry::BuiltIn;
pub(crate) use registry::{Kind, View, has_own_size, kind, members, true_dims};
pub use string::StringArray;
pub(crate) use table::MOST_UNSTORED_ROWS;
pub use table::Table;
pub use timeseries::TimeSeries;
pub use timetable::Timetable;
