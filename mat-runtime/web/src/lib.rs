//! The WebAssembly part of the npm package. Only `package` calls it.

mod errors;
mod sink;
mod source;
mod viewer;
