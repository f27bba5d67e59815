//! What every other layer builds on: errors, limits, memory, threads, storage and bulk numbers.

mod charset;
mod class;
mod error;
mod free_memory;
mod limits;
pub(crate) mod lock;
pub(crate) mod memory;
pub(crate) mod names;
mod numbers;
pub(crate) mod pages;
mod pool;
mod progress;
mod remedy;
pub(crate) mod stamp;
mod storage;
pub(crate) mod system;
mod text;
pub(crate) mod transpose;
mod watched_file;
pub(crate) mod wire_glue;
pub(crate) mod zlib;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) use charset::Charset;
pub use class::Class;
pub(crate) use error::Place;
pub use error::{Error, ErrorKind, Result, Warning};
pub use limits::Limits;
pub use numbers::*;
pub(crate) use pool::{Pipeline, Pool};
pub use progress::*;
pub use remedy::Remedy;
pub(crate) use storage::Storage;
pub(crate) use text::*;

/// Locks a mutex whose data stays valid if a thread panics while holding it.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
