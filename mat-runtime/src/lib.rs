//! Reads and writes MATLAB's MAT-files: Level 4, `-v6`, `-v7` and `-v7.3`, objects included.
//!
//! ```
//! let mut all = mat_runtime::load("examples/experiment.mat")?;
//! let gain = all.path("config.sensors(2).gain")?.to_f64()?;
//! let samples: &[f64] = all.get("samples")?.as_slice()?;
//! all.insert("scaled", samples.iter().map(|x| x * gain).collect::<Vec<_>>());
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("scaled.mat");
//! mat_runtime::save(path, &all)?;
//! # Ok::<(), mat_runtime::Error>(())
//! ```
//!
//! There are three layers:
//!
//! - Files. [`load`] and [`save`] take them whole; [`MatFile`] and [`Writer`] take a variable, a
//!   slice or a block at a time.
//! - Values. One [`Value`] serves every version. Its elements are in column-major order.
//! - [`views`] of the built-in classes, such as strings, dates and tables.
//!
//! # Features
//!
//! | feature | default | gives |
//! |---|---|---|
//! | `v73` | yes | reading version 7.3; writing it needs no feature |
//! | `parallel` | yes | work on all cores |
//! | `libdeflate` | yes | faster inflating, through a C library that is built from source |
//! | `encoding` | | [`ReadOptions`] can name the encoding of 8-bit text |
//! | `serde` | | the `serde` module: values and files to and from your own types |
//! | `ndarray`, `nalgebra`, `sprs`, `num-complex` | | `From` and `TryFrom` between [`Value`] and their types |
//! | `jiff` | | dates and durations as its types, and named time zones |
//! | `arrow` | | `TryFrom` between tables and `RecordBatch` |
//! | `cli` | | the `mat` command |
//!
//! Without default features the crate is pure Rust and uses only the caller's thread.

#![deny(missing_docs, missing_debug_implementations, unreachable_pub)]
#![warn(clippy::undocumented_unsafe_blocks)]

#[cfg(feature = "arrow")]
mod arrow;
mod charset;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod convert;
mod dense_source;
mod error;
#[allow(unreachable_pub)]
mod generated;
mod layout;
mod level4;
mod level5;
mod limits;
mod mcos;
mod memory;
mod names;
mod numbers;
mod path;
mod pool;
mod progress;
mod read;
#[cfg(feature = "serde")]
pub mod serde;
mod v73;
mod value;
pub mod views;
mod workspace;
mod write;
mod zlib;

use std::path::Path;

pub use error::{Error, ErrorKind, Result, Warning};
pub use limits::Limits;
pub use numbers::Element;
pub use progress::Progress;
pub use read::{ColumnBlocks, MatFile, ReadOptions, Report, VariableInfo, Version};
pub use value::{
    CellArray, CharArray, Class, DenseArray, EnumerationArray, FunctionHandle, Object, ObjectArray,
    ObjectGraph, ObjectId, Opaque, SparseMatrix, StructArray, Value,
};
pub use workspace::{Variable, Workspace};
pub use write::{ByteOrder, Format, WriteOptions, Writer};

/// Decodes every variable of a file of any version.
///
/// To read less, or with other limits, see [`MatFile`] and [`ReadOptions`].
pub fn load(path: impl AsRef<Path>) -> Result<Workspace> {
    MatFile::open(path)?.load()
}

/// Saves variables as version 7, MATLAB's default.
///
/// An existing file is replaced only once the new one is complete.
pub fn save(path: impl AsRef<Path>, variables: &Workspace) -> Result<()> {
    save_with(path, variables, &WriteOptions::default())
}

/// As [`save`], in any version.
pub fn save_with(
    path: impl AsRef<Path>,
    variables: &Workspace,
    options: &WriteOptions,
) -> Result<()> {
    Writer::create(path, options)?.write_all(variables)
}

/// Adds variables to an existing file, in its version, and replaces those of the same names.
///
/// The old file stays whole until the new one is complete. For options, see [`Writer::append`].
pub fn append(path: impl AsRef<Path>, variables: &Workspace) -> Result<()> {
    let replaced = variables.iter().map(Variable::name).collect();
    Writer::append_without(path.as_ref(), &WriteOptions::default(), &replaced)?.write_all(variables)
}
