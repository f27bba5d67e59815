//! The place of a matrix among those inside another.

use std::collections::HashSet;
use std::sync::Arc;

use super::outline::Spot;
use crate::generated::wire::Endian;

/// What a matrix is there for, which tells what its numbers may mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// At the top of a file or a byte stream.
    Variable,
    Plain,
    /// In what an MCOS variable holds.
    Handles,
    /// The subsystem's column of cells.
    Cells,
    Metadata,
    Strings,
}

/// The matrices inside another.
pub(super) struct ChildMatrices {
    pub(super) count: u64,
    pub(super) elements: u64,
    pub(super) fields: Vec<String>,
    pub(super) is_cell: bool,
    /// `Metadata` for the subsystem's cells, of which that is the first.
    pub(super) role: Role,
    /// Of the matrix that holds them.
    pub(super) path: String,
    pub(super) depth: usize,
    pub(super) endian: Endian,
    pub(super) in_subsystem: bool,
}

impl ChildMatrices {
    pub(super) fn step(&self, index: u64) -> String {
        let fields = self.fields.len() as u64;
        let field = || &self.fields[(index % fields) as usize];
        match self.elements {
            _ if self.is_cell => format!("{{{}}}", index + 1),
            _ if fields == 0 => String::new(),
            1 => format!(".{}", field()),
            _ => format!("({}).{}", index / fields + 1, field()),
        }
    }
}

/// All that it takes to walk again from a matrix inside another.
#[derive(Clone)]
pub(crate) struct Bookmark {
    pub(super) start: Spot,
    pub(super) siblings: Arc<ChildMatrices>,
    pub(super) index: u64,
    pub(super) string_cells: Arc<HashSet<u64>>,
}

impl Bookmark {
    /// Such as `{3}` or `.gain`. It is empty for what an opaque value holds.
    pub(crate) fn step(&self) -> String {
        self.siblings.step(self.index)
    }
}
