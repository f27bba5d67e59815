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
//! There are five ways in:
//!
//! - Files. [`load`] and [`save`] take them whole; [`MatFile`] and [`Writer`] take a variable, a
//!   slice or a block at a time; an [`Editor`] changes a part of one.
//! - Values. One [`Value`] serves every version. Its elements are in column-major order.
//! - [`views`] of the built-in classes, such as strings, dates and tables.
//! - The [`model`] of what any value means, for code that should work with every class.
//! - The [`signals`] in simulation logs, Modelica results and figures, by name.
//!
#![doc = include_str!("../docs/features.md")]
#![deny(missing_docs, missing_debug_implementations, unreachable_pub)]
#![warn(clippy::missing_errors_doc, clippy::undocumented_unsafe_blocks)]

// The layers, in order. Each imports only from those before it.
#[allow(unreachable_pub)]
mod generated;

mod base;

mod value;

pub mod views;

pub mod model;

mod format;

mod file;

pub mod figure;

pub mod signals;

mod interop;

#[cfg(feature = "inspect")]
pub mod inspect;

#[cfg(feature = "export")]
pub mod export;

#[cfg(feature = "viewer")]
#[doc(hidden)]
pub mod viewer;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

use std::path::Path;

pub use base::{Class, Element, Error, ErrorKind, Limits, Progress, Remedy, Result, Warning};
pub use file::{
    ColumnBlocks, Conversion, Converted, Editor, MatFile, ReadOptions, Report, SliceCache,
    UnfinishedFiles, VariableKey, Writer,
};
pub use format::{ByteOrder, Format, VariableInfo, Version, WriteOptions};
#[cfg(feature = "serde")]
pub use interop::serde;
pub use value::{
    CellArray, CharArray, DenseArray, EnumerationArray, FunctionHandle, Object, ObjectArray,
    ObjectGraph, ObjectId, Opaque, SparseMatrix, StructArray, Value, Variable, Workspace,
};

/// Decodes every variable of a file of any version.
///
/// [`Workspace::warnings`] tells what the read had to guess. To read less, or with other limits, see
/// [`MatFile`] and [`ReadOptions`].
///
/// # Errors
/// As [`MatFile::open`] and [`MatFile::load`].
pub fn load(path: impl AsRef<Path>) -> Result<Workspace> {
    MatFile::open(path)?.load()
}

/// Saves variables as version 7, MATLAB's default.
///
/// An existing file is replaced only once the new one is complete.
///
/// # Errors
/// As [`Writer::create`], [`Writer::write`] and [`Writer::finish`].
pub fn save(path: impl AsRef<Path>, variables: &Workspace) -> Result<()> {
    save_with(path, variables, &WriteOptions::default())
}

/// As [`save`], in any version.
///
/// # Errors
/// As [`save`].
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
///
/// # Errors
/// As [`Writer::append`], [`Writer::write`] and [`Writer::finish`].
pub fn append(path: impl AsRef<Path>, variables: &Workspace) -> Result<()> {
    let replaced = variables.iter().map(Variable::name);
    Writer::append_without(path, &WriteOptions::default(), replaced)?.write_all(variables)
}
