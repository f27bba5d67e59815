//! Starting a writer with the variables of an existing file.

use std::collections::HashSet;
use std::fs::OpenOptions;
use std::path::Path;
use std::sync::Arc;

use super::in_place::Addition;
use super::{PendingFile, Writer};
use crate::base::lock::WriteLock;
use crate::base::{Error, Observer, Remedy, Result, Storage};
use crate::file::read::streamed_datasets::records_of;
use crate::file::{MatFile, ReadOptions};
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
    /// As [`MatFile::load`] for the old file, and as [`create`](Self::create).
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
        let (path, mut access) = (path.as_ref(), OpenOptions::new());
        let dropped = HashSet::from_iter(names);
        WriteLock::acquire(path, access.read(true).write(true), options.wait_for_lock())
            .and_then(|lock| Self::append_under(lock.into(), path, options, &dropped))
            .map_err(|error| error.in_file(path))
    }

    pub(super) fn append_under(
        lock: Arc<WriteLock>,
        path: &Path,
        options: &WriteOptions,
        dropped: &HashSet<&str>,
    ) -> Result<Self> {
        let old = open_intact(&lock, path, options)?;
        let options = WriteOptions {
            format: old.directory.format,
            byte_order: old.directory.endian.into(),
            overwrite: true,
            ..options.clone()
        };
        let old_names = || old.variables().iter().map(|info| info.name());
        let addition = (options.in_place && !old_names().any(|name| dropped.contains(name)))
            .then(|| Addition::to(&old, &lock, &options));
        let mut writer;
        if let Some(addition) = addition.flatten() {
            writer = Self::start(Box::new(addition), Some(path.to_owned()), &options)?;
            writer.names.extend(old_names().map(str::to_owned));
        } else {
            let copy = PendingFile::create(&lock.path, true)?;
            writer = Self::start(Box::new(copy), Some(path.to_owned()), &options)?;
            writer.keep_all_but(&old, dropped)?;
        }
        writer.lock = Some(lock);
        Ok(writer)
    }

    fn keep_all_but(&mut self, old: &MatFile, dropped: &HashSet<&str>) -> Result<()> {
        let extras = old.with_context(|cx| old.backend.extras(dropped, cx))?;
        refuse_loss(&extras.lost)?;
        self.encoder.keep_extensible(extras.extensible);
        let (mut kept_records, mut dropped_records) = (HashSet::new(), HashSet::new());
        for (index, info) in old.variables().iter().enumerate() {
            if !dropped.contains(info.name()) {
                kept_records.extend(self.keep(old, index)?.into_iter().flatten());
            } else if info.may_hold_objects() && !old.stream_records().is_empty() {
                dropped_records.extend(records_of(&old.read_stored(index)?).into_iter().flatten());
            }
        }
        self.copy_signal_stream(old, |record| {
            kept_records.contains(&record) || !dropped_records.contains(&record)
        })
    }
}

/// The old file, unless it is damaged or has parts that are not decoded.
fn open_intact(lock: &WriteLock, path: &Path, options: &WriteOptions) -> Result<MatFile> {
    let reading = ReadOptions::new().limits(options.limits);
    // On Windows, a locked file can be read only through the handle that locked it.
    let storage = Storage::from_file(lock.file.try_clone()?, Observer::default())?;
    let old = MatFile::new(storage, Some(path.into()), &reading.threads(options.pool.0))?;
    if let Some(error) = old.damage().next() {
        let error = old.suggest_salvage(error.clone());
        return Err(match error.remedy() {
            Some(Remedy::Salvage) => error.with_remedy("salvage the file before appending to it"),
            _ => error,
        });
    }
    refuse_loss(old.undecoded())?;
    Ok(old)
}

fn refuse_loss(parts: &[String]) -> Result<()> {
    const MOST_NAMED: usize = 5;
    if parts.is_empty() {
        return Ok(());
    }
    let (named, others) = parts.split_at(parts.len().min(MOST_NAMED));
    let others = match others.len() {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    let named = named.join(", ");
    Err(Error::unsupported(format!(
        "appending would lose {named}{others}; save to a new file instead"
    )))
}
