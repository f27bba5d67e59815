//! A file that is being changed, under its lock, and the writer of the file that replaces it.

use std::collections::HashSet;
use std::fs::OpenOptions;
use std::path::Path;
use std::sync::Arc;

use super::{PendingFile, Writer};
use crate::base::lock::WriteLock;
use crate::base::{Error, Observer, Remedy, Result, Storage};
use crate::file::read::streamed_datasets::records_of;
use crate::file::{MatFile, ReadOptions};
use crate::format::{Target, WriteOptions};
use crate::value::Variable;

pub(super) struct Original {
    pub(super) file: MatFile,
    pub(super) lock: Arc<WriteLock>,
    /// With the version and byte order of the file.
    pub(super) options: WriteOptions,
}

/// Where a variable of the new file comes from.
pub(super) enum Source {
    /// The old variable at this index.
    Kept(usize),
    New(Variable),
}

impl Original {
    pub(super) fn lock(path: &Path, options: &WriteOptions) -> Result<Arc<WriteLock>> {
        let (mut access, wait) = (OpenOptions::new(), options.wait_for_lock());
        WriteLock::acquire(path, access.read(true).write(true), wait).map(Arc::new)
    }

    /// Fails if the file is damaged, or has parts that are not decoded.
    pub(super) fn open(
        lock: Arc<WriteLock>,
        path: &Path,
        reading: &ReadOptions,
        options: &WriteOptions,
    ) -> Result<Self> {
        let storage = Storage::from_file(lock.file.try_clone()?, Observer::default())?;
        let file = MatFile::new(storage, Some(path.into()), reading)?;
        if let Some(error) = file.damage().next() {
            let error = file.suggest_salvage(error.clone());
            return Err(match error.remedy() {
                Some(Remedy::Salvage) => error.with_remedy("salvage the file before changing it"),
                _ => error,
            });
        }
        refuse_loss(file.undecoded())?;
        let options = WriteOptions {
            format: file.directory.format,
            byte_order: file.directory.endian.into(),
            overwrite: true,
            ..options.clone()
        };
        Ok(Self {
            file,
            lock,
            options,
        })
    }

    pub(super) fn writer(&self, target: Box<dyn Target>) -> Result<Writer<'static>> {
        let mut writer = Writer::start(target, self.file.path.clone(), &self.options)?;
        writer.lock = Some(Arc::clone(&self.lock));
        Ok(writer)
    }

    pub(super) fn replacement(&self) -> Result<Writer<'static>> {
        self.writer(Box::new(PendingFile::create(&self.lock.path, true)?))
    }

    /// Starts the new file with these variables. Of those that are `dropped`, nothing has to stay.
    pub(super) fn rewrite(
        &self,
        variables: &[Source],
        dropped: &HashSet<&str>,
    ) -> Result<Writer<'static>> {
        let old = &self.file;
        let extras = old.with_context(|cx| old.backend.extras(dropped, cx))?;
        refuse_loss(&extras.lost)?;
        let mut writer = self.replacement()?;
        writer.encoder.keep_extensible(extras.extensible);
        let (mut kept_records, mut old_records) = (HashSet::new(), HashSet::new());
        let mut is_kept = vec![false; old.variables().len()];
        for source in variables {
            let records = match source {
                Source::Kept(index) => {
                    is_kept[*index] = true;
                    writer.keep(old, *index)?
                }
                Source::New(variable) => {
                    writer.write_variable(variable)?;
                    old.signal_stream()
                        .and_then(|_| records_of(variable.value()))
                }
            };
            kept_records.extend(records.into_iter().flatten());
        }
        for (index, info) in old.variables().iter().enumerate() {
            if !is_kept[index] && info.may_hold_objects() && !old.stream_records().is_empty() {
                old_records.extend(records_of(&old.read_stored(index)?).into_iter().flatten());
            }
        }
        let is_needed = |record| kept_records.contains(&record) || !old_records.contains(&record);
        writer.copy_signal_stream(old, is_needed)?;
        Ok(writer)
    }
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
        "changing the file would lose {named}{others}; save to a new file instead"
    )))
}
