//! The WebAssembly part of the npm package. Only `package` calls it.

mod errors;
mod file;
mod loading;
mod saving;
mod sink;
mod source;
mod tape;
mod viewer;
