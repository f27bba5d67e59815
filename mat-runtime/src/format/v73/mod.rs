//! Version 7.3: HDF5 behind a MAT header.
//!
//! `hdf5` gets at groups and datasets, `read` gives them MATLAB's meaning, and `write` makes the
//! subset of HDF5 that MATLAB does.

#[cfg(feature = "inspect")]
pub(crate) mod explain;
#[cfg(feature = "v73")]
mod hdf5;
#[cfg(feature = "v73")]
mod read;
mod write;

#[cfg(feature = "v73")]
pub(crate) use hdf5::ChunkCache;
#[cfg(feature = "v73")]
pub(crate) use read::open;
pub(crate) use write::encoder;

/// Says what is missing.
#[cfg(not(feature = "v73"))]
pub(crate) fn open(
    _storage: &std::sync::Arc<crate::base::Storage>,
    _cx: &mut crate::format::Context<'_>,
) -> crate::base::Result<crate::format::Opened> {
    Err(crate::base::Error::unsupported(
        "this is a version 7.3 file; build mat-runtime with its `v73` feature to read it",
    ))
}
