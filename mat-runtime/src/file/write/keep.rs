//! Carrying an untouched variable over into the file that replaces its own.

use std::collections::HashSet;

use super::same_objects::references;
use super::{Writer, validate};
use crate::base::Result;
use crate::file::MatFile;
use crate::file::read::streamed_datasets::records_of;
use crate::format::mcos::ObjectEncoder;
use crate::format::{Carried, Label, Mode, Piece, StoredTree};
use crate::value::Variable;

impl Writer<'_> {
    /// Copies an old variable, as its stored bytes if those can move. Gives its streamed records.
    pub(super) fn keep(&mut self, old: &MatFile, index: usize) -> Result<Option<HashSet<usize>>> {
        let name = old.variables()[index].name();
        let mut records = None;
        if let Some(extent) = old.backend.movable_extent(index) {
            self.out.copy(&old.storage, extent)?;
        } else if let Some(tree) = old.backend.stored_tree(index) {
            records = self.keep_pieces(old, index, tree)?;
        } else if let Some(extent) = old.backend.stored_extent(index) {
            // Only decoding it tells whether it refers to objects, whose numbers change.
            let variable = Variable::new(name, old.read_stored(index)?);
            if references(variable.value()).is_empty() {
                self.out.copy(&old.storage, extent)?;
            } else if !old.is_hidden(index) {
                self.write_variable(&variable.with_global(old.variables()[index].is_global()))?;
            }
        } else if !old.is_hidden(index) {
            records = self.copy_stored(old, index, name)?;
        }
        self.names.insert(name.to_owned());
        Ok(records)
    }

    fn keep_pieces(
        &mut self,
        old: &MatFile,
        index: usize,
        mut tree: Box<dyn StoredTree>,
    ) -> Result<Option<HashSet<usize>>> {
        let (info, root) = (&old.variables()[index], tree.root());
        let mut records: Option<HashSet<usize>> = None;
        old.with_variable(index, Mode::Exact, |cx| {
            let open = &mut |address, depth, objects: &mut ObjectEncoder| {
                cx.met_opaque = false;
                let mut piece = tree.open(address, depth, cx)?;
                if let Piece::Decoded(value) = &mut *piece {
                    old.resolve(value, cx)?;
                    validate::prepare(value, &self.options, objects)?;
                    if let Some(found) = old.signal_stream().and_then(|_| records_of(value)) {
                        records.get_or_insert_default().extend(found);
                    }
                }
                Ok(piece)
            };
            let carried = Carried {
                storage: &old.storage,
                root,
                open,
                objects: &mut self.objects,
            };
            let label = Label::new(info.name(), info.is_global());
            self.encoder.carry(&mut self.out, label, carried)
        })?;
        Ok(records)
    }
}
