//! Every byte layout of the MAT-file format, with one module for each part of the format.
//!
//! `cargo xtask gen` turns these types into the readers, writers and format pages of
//! `mat-runtime`. The generated code is tested against binrw's own derive on the same types.
//!
//! Each type names the document and section that it comes from, or says that it is undocumented.

pub mod classes;
pub mod classes_simulink;
pub mod classes_tables;
pub mod classes_timeseries;
pub mod classes_toolboxes;
pub mod hdf5;
pub mod hdf5_matlab;
pub mod hdf5_object;
pub mod hdf5_variants;
pub mod level4;
pub mod level5;
pub mod level5_matrix;
pub mod mcos;
pub mod packed_string;
pub mod signal_stream;
pub mod subsystem;
pub mod unfinished_append;
