//! Carrying an untouched variable over into the file that replaces its own.

use std::collections::HashSet;

use super::Writer;
use crate::base::Result;
use crate::file::MatFile;

impl Writer<'_> {
    /// Copies an old variable, as its stored bytes if those can move. Gives its streamed records.
    pub(super) fn keep(&mut self, old: &MatFile, index: usize) -> Result<Option<HashSet<usize>>> {
        const PART: usize = 1 << 20;
        let name = old.variables()[index].name();
        let Some(extent) = old.backend.movable_extent(index) else {
            return match old.is_hidden(index) {
                true => Ok(None),
                false => self.copy_stored(old, index, name),
            };
        };
        for part in old.storage.parts(extent, PART) {
            self.out.put(&part?)?;
        }
        self.names.insert(name.to_owned());
        Ok(None)
    }
}
