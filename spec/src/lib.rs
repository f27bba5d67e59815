//! Every byte layout of the MAT-file format, a module a layer.
//!
//! `cargo xtask gen` turns these types into the readers, writers and format pages of
//! `mat-runtime`. binrw's own derive on them is the oracle that the output is tested against.

pub mod hdf5;
pub mod hdf5_matlab;
pub mod hdf5_object;
pub mod hdf5_variants;
pub mod level4;
pub mod level5;
pub mod mcos;
pub mod packed_string;
