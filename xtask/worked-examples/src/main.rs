//! Writes the manual's worked examples into a folder: `worked-examples FOLDER`.
//!
//! It is a program apart from `xtask`, which must run even when the generated code does not compile.

mod arrays;
mod example;
mod explained;
mod hdf5;
mod listing;
mod objects;
mod pages;

// `mat explain` gives only the tree of an HDF5 file, and the library keeps its tracer private.
#[path = "../../../mat-runtime/src/generated/mod.rs"]
mod generated;

use std::path::PathBuf;

use anyhow::{Context, Result};

fn main() -> Result<()> {
    let folder = std::env::args_os().nth(1);
    let folder = PathBuf::from(folder.context("usage: worked-examples FOLDER")?);
    for (name, text) in pages::all()? {
        std::fs::write(folder.join(name), text)?;
    }
    Ok(())
}
