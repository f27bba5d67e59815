//! Carrying an untouched variable over into the file that replaces its own.

use std::collections::HashSet;

use super::{Writer, validate};
use crate::base::{Error, Result};
use crate::file::MatFile;
use crate::format::mcos::ObjectEncoder;
use crate::format::{Carried, Label, Mode, Piece, StoredTree};

impl Writer<'_> {
    /// Copies an old variable, as its stored bytes if those can move. Gives its streamed records.
    pub(super) fn keep(&mut self, old: &MatFile, index: usize) -> Result<Option<HashSet<usize>>> {
        let name = old.variables()[index].name();
        let mut records = None;
        if let Some(extent) = old.backend.movable_extent(index) {
            self.out.copy(&old.storage, extent)?;
        } else if let Some(tree) = old.backend.stored_tree(index) {
            self.keep_pieces(old, index, tree)?;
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
    ) -> Result<()> {
        let (info, root) = (&old.variables()[index], tree.root());
        old.with_variable(index, Mode::Exact, |cx| {
            let open = &mut |address, depth, objects: &mut ObjectEncoder| {
                let piece = tree.open(address, depth, cx)?;
                if cx.met_opaque {
                    let message = "the subsystem, which holds the file's objects, is missing";
                    return Err(Error::damaged(message));
                }
                if let Piece::Decoded(value) = &*piece {
                    validate::prepare(value, &self.options, objects)?;
                }
                Ok(piece)
            };
            let carried = Carried {
                storage: &old.storage,
                root,
                open,
                objects: &mut ObjectEncoder::default(),
            };
            let label = Label::new(info.name(), info.is_global());
            self.encoder.carry(&mut self.out, label, carried)
        })
    }
}
