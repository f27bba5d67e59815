//! Values and whole files to and from your own types, with [serde](https://serde.rs).
//!
//! ```
//! use mat_runtime::serde::{from_workspace, to_workspace};
//! use serde::{Deserialize, Serialize};
//!
//! #[derive(Debug, PartialEq, Serialize, Deserialize)]
//! struct Experiment {
//!     title: String,
//!     runs: Vec<Run>,
//! }
//!
//! #[derive(Debug, PartialEq, Serialize, Deserialize)]
//! struct Run {
//!     volts: Vec<f64>,
//!     note: Option<String>,
//! }
//!
//! let runs = vec![Run { volts: vec![0.5, 1.5], note: None }];
//! let experiment = Experiment { title: "drift".into(), runs };
//!
//! let variables = to_workspace(&experiment)?;
//! assert_eq!(variables.path("runs(1).volts(2)")?.to_f64()?, 1.5);
//! assert_eq!(from_workspace::<Experiment>(&variables)?, experiment);
//! # Ok::<(), mat_runtime::Error>(())
//! ```
//!
//! | Rust | is filled by | is saved as |
//! |---|---|---|
//! | number, `bool` | a scalar of any class, if it does not change (but `f32` rounds); a `duration`, in seconds | a scalar of its own class |
//! | `String` | char, `string`, `categorical`, an enumeration member, a function handle; dates and durations, in ISO 8601 | char |
//! | `Option`, `()` | `None`: an empty numeric array, NaN, NaT, `<missing>`, `<undefined>`, a deleted handle | `[]` |
//! | `Vec`, array, tuple | a row, column or scalar of any class; a char matrix by rows, without padding; a table by rows | a row: numeric, a struct array, or else cells |
//! | nested `Vec`s | a matrix or N-d array, by rows: `x[i][j]` is `x(i+1,j+1)` | a matrix if numeric and not ragged |
//! | struct | a struct, an object's properties, a table's row or its whole columns | a struct |
//! | map | the same, `containers.Map`, `dictionary` | a struct if all keys are valid field names, or else `containers.Map` |
//! | enum | the variant's name as text, or a struct with that one field | the same |
//! | pair | also a complex scalar, as its two parts | a row |
//!
//! A table's row names or times are its first field, named as its first dimension, by default `Row`
//! or `Time`. A sparse matrix is a struct of `dims`, `column_starts`, `row_indices`, `real` and
//! perhaps `imag`, as in [`SparseMatrix`](crate::SparseMatrix). A `timeseries` has `Name`, `Time`
//! and `Data`.
//!
//! With `flatten`, `untagged` or a type such as `serde_json::Value`, the value alone decides: one
//! element is a scalar and never a list, a whole double is an integer, and `[]` is null.

mod access;
mod build;
mod de;
mod fault;
mod part;
mod scope;
mod ser;

use serde::Serialize;
use serde::de::DeserializeOwned;

use self::de::{Variables, Whole};
use self::scope::{CopyBudget, Scope};
use self::ser::Serializer;
use crate::base::{Error, Result, names};
use crate::value::{Value, Workspace};
use crate::views::Map;

/// Fills a `T` from a value. An error has the path of the part that does not fit.
///
/// # Errors
/// [`Mismatch`](crate::ErrorKind::Mismatch) or [`NotFound`](crate::ErrorKind::NotFound) if a part
/// does not fit or is missing. [`Limit`](crate::ErrorKind::Limit) for a cycle that `T` would
/// follow, for more than 300 levels of nesting, and if copies of shared objects would be far larger
/// than the value.
///
/// # Examples
/// ```
/// use mat_runtime::{Value, serde::from_value};
///
/// assert_eq!(from_value::<Vec<usize>>(&Value::from([1.0, 3.0]))?, [1, 3]);
/// let error = from_value::<Vec<usize>>(&Value::from([1.0, 3.5])).unwrap_err();
/// assert_eq!(error.path(), Some("(2)"));
/// # Ok::<(), mat_runtime::Error>(())
/// ```
pub fn from_value<T: DeserializeOwned>(value: &Value) -> Result<T> {
    let budget = CopyBudget::default();
    T::deserialize(Whole(value, Scope::new(&budget))).map_err(|fault| fault.error)
}

/// Fills a struct or a map from variables, one to a field. See [`from_value`].
///
/// # Errors
/// As [`from_value`].
pub fn from_workspace<T: DeserializeOwned>(variables: &Workspace) -> Result<T> {
    let budget = CopyBudget::default();
    T::deserialize(Variables(variables, Scope::new(&budget))).map_err(|fault| fault.error)
}

/// Builds a value. An error has the path of the part that MATLAB cannot hold.
///
/// # Errors
/// [`Unsupported`](crate::ErrorKind::Unsupported) for an integer beyond 64 bits,
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) for keys that a map cannot have, and
/// [`Limit`](crate::ErrorKind::Limit) for more than 300 levels of nesting.
///
/// # Examples
/// ```
/// let matrix = mat_runtime::serde::to_value(&[[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]])?;
/// assert_eq!(matrix.dims(), [2, 3]);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
pub fn to_value<T: Serialize + ?Sized>(source: &T) -> Result<Value> {
    let item = source.serialize(Serializer::default());
    item.map_err(|fault| fault.error)?.into_value()
}

/// Builds a variable from each field of a struct or entry of a map. See [`to_value`].
///
/// # Errors
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) unless `source` is a struct, or a map whose
/// keys are valid names, and as [`to_value`].
pub fn to_workspace<T: Serialize + ?Sized>(source: &T) -> Result<Workspace> {
    match to_value(source)? {
        Value::Struct(fields) if fields.len() == 1 => {
            let names = fields.field_names().to_vec();
            Ok(names.into_iter().zip(fields.into_values()).collect())
        }
        other => {
            for key in Map::try_from(&other).iter().flat_map(Map::keys) {
                names::check(&key.to_text()?, "variable")?;
            }
            Err(Error::invalid(
                "only a struct or a map gives variables; use to_value, and name the result",
            ))
        }
    }
}
