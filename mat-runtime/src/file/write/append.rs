//! Starting a writer with the variables of an existing file.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use super::Writer;
use super::in_place::Addition;
use super::original::{Original, Source};
use crate::base::Result;
use crate::base::lock::WriteLock;
use crate::file::ReadOptions;
use crate::format::WriteOptions;

impl Writer<'static> {
    /// Starts with the variables of an existing file, whose version and byte order are kept.
    ///
    /// They are copied, unless the options say [`in_place`](WriteOptions::in_place). Either way the
    /// old file stays as it is until [`finish`](Self::finish). Their names cannot be written again;
    /// [`append`](crate::append) replaces variables. Other writers of the file wait until this one is
    /// finished or dropped.
    ///
    /// # Errors
    /// As [`MatFile::load`](crate::MatFile::load) for the old file, and as [`create`](Self::create).
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if a part of the file would be lost, such as
    /// another program's HDF5 attribute.
    pub fn append(path: impl AsRef<Path>, options: &WriteOptions) -> Result<Self> {
        Self::append_without(path, options, [])
    }

    /// As [`append`](Self::append), but leaves out the variables with these names, so that they can be
    /// written again.
    ///
    /// # Errors
    /// As [`append`](Self::append).
    pub fn append_without<'n>(
        path: impl AsRef<Path>,
        options: &WriteOptions,
        names: impl IntoIterator<Item = &'n str>,
    ) -> Result<Self> {
        let path = path.as_ref();
        let dropped = HashSet::from_iter(names);
        Original::lock(path, options)
            .and_then(|lock| Self::append_under(lock, path, options, &dropped))
            .map_err(|error| error.in_file(path))
    }

    pub(super) fn append_under(
        lock: Arc<WriteLock>,
        path: &Path,
        options: &WriteOptions,
        dropped: &HashSet<&str>,
    ) -> Result<Self> {
        let reading = ReadOptions::new().limits(options.limits);
        let old = Original::open(lock, path, &reading.threads(options.pool.0), options)?;
        let old_names = || old.file.variables().iter().map(|info| info.name());
        let addition = (options.in_place && !old_names().any(|name| dropped.contains(name)))
            .then(|| Addition::to(&old.file, &old.lock, &old.options));
        if let Some(addition) = addition.flatten() {
            let mut writer = old.writer(Box::new(addition))?;
            writer.names.extend(old_names().map(str::to_owned));
            return Ok(writer);
        }
        let is_kept = old_names().map(|name| !dropped.contains(name));
        let kept = is_kept.enumerate().filter(|(_, is_kept)| *is_kept);
        old.rewrite(
            &Vec::from_iter(kept.map(|(index, _)| Source::Kept(index))),
            dropped,
        )
    }
}
