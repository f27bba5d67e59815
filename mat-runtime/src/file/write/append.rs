//! Starting a writer with the variables of an existing file.

use std::collections::HashSet;
use std::path::Path;

use super::Writer;
use super::in_place::Addition;
use crate::base::{Error, Result};
use crate::file::{MatFile, ReadOptions};
use crate::format::WriteOptions;

impl Writer<'static> {
    /// Starts with the variables of an existing file, whose version and byte order are kept.
    ///
    /// They are copied, unless the options say [`in_place`](WriteOptions::in_place). Either way the
    /// old file stays as it is until [`finish`](Self::finish). Their names cannot be written again;
    /// [`append`](crate::append) replaces variables.
    ///
    /// # Errors
    /// As [`MatFile::load`] for the old file, and as [`create`](Self::create).
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if a part that is not decoded would be lost.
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
        let (path, dropped) = (path.as_ref(), HashSet::<&str>::from_iter(names));
        let old = open_intact(path, options)?;
        let (format, byte_order) = old.backend.dialect();
        let options = WriteOptions {
            format,
            byte_order,
            overwrite: true,
            ..options.clone()
        };
        let old_names = || old.variables().iter().map(|info| info.name());
        if options.in_place
            && !old_names().any(|name| dropped.contains(name))
            && let Some(addition) =
                Addition::to(&old, path, &options).map_err(|error| error.in_file(path))?
        {
            let mut writer = Self::start(Box::new(addition), Some(path.to_owned()), &options)?;
            writer.names.extend(old_names().map(str::to_owned));
            return Ok(writer);
        }
        let mut writer = Self::create(path, &options)?;
        for (index, name) in old_names().enumerate() {
            if !dropped.contains(name) {
                writer.keep(&old, index, path)?;
            }
        }
        writer.copy_signal_stream(&old)?;
        Ok(writer)
    }

    /// Copies an old variable, as its stored bytes if those can move.
    fn keep(&mut self, old: &MatFile, index: usize, path: &Path) -> Result<()> {
        const PART: usize = 1 << 20;
        let name = old.variables()[index].name();
        let Some(extent) = old.backend.movable_extent(index) else {
            if !old.is_hidden(index) {
                self.copy_stored(old, index, name)?;
            }
            return Ok(());
        };
        for part in old.storage.parts(extent, PART) {
            part.and_then(|part| self.out.put(&part))
                .map_err(|error| error.in_file(path))?;
        }
        self.names.insert(name.to_owned());
        Ok(())
    }
}

/// The old file, unless appending to it would lose some of it.
fn open_intact(path: &Path, options: &WriteOptions) -> Result<MatFile> {
    let old = ReadOptions::new()
        .limits(options.limits)
        .threads(options.pool.0)
        .open(path)?;
    if let Some(error) = old.damage().next() {
        return Err(old.suggest_salvage(error.clone(), "salvage the file before appending to it"));
    }
    if let Some(part) = old.undecoded().first() {
        let message = format!("appending would lose {part}; save to a new file instead");
        return Err(Error::unsupported(message).in_file(path));
    }
    Ok(old)
}
