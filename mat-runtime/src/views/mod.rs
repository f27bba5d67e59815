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

// Some of this serves only the command, and the build with it finds what is truly unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod calendar;
mod categorical;
mod clock;
mod column;
mod datetime;
mod dictionary;
mod duration;
mod labels;
mod map;
mod rows;
mod steps;
mod stored;
mod string;
mod table;
mod table_layout;
mod timeseries;
mod timeseries_storage;
mod timetable;
mod view;

pub use calendar::{CalendarDuration, CalendarDurationArray};
pub use categorical::Categorical;
pub(crate) use clock::Zone;
pub use column::Column;
pub use datetime::DateTimeArray;
pub use dictionary::Dictionary;
pub use duration::DurationArray;
pub(crate) use duration::seconds_text;
pub(crate) use labels::unused as unused_name;
pub use map::Map;
pub(crate) use rows::{MOST_UNBACKED_ROWS, Rows, check_backed};
pub(crate) use steps::step;
pub use string::StringArray;
pub use table::Table;
pub use timeseries::TimeSeries;
pub use timetable::Timetable;
pub(crate) use view::{View, has_own_size, text, true_dims};
