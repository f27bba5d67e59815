//! Version 1 B-trees, built from the leaves up. A node is written once it is full, so memory does not
//! grow with the number of items.

use std::mem;

use super::checked;
use crate::base::Result;
use crate::generated::hdf5::{Branch, NO_ADDRESS, TreeHead, TreeKind, TreeNode, tree_node_length};
use crate::generated::wire::Endian;

/// Where nodes go.
pub(super) trait Space {
    /// Appends a node, and gives its address.
    fn put_node(&mut self, bytes: &[u8]) -> Result<u64>;

    fn patch_node(&mut self, address: u64, bytes: &[u8]) -> Result<()>;
}

pub(super) struct Tree {
    kind: TreeKind,
    /// The children that a node has room for.
    width: usize,
    /// The leaves come first.
    levels: Vec<Level>,
}

#[derive(Default)]
struct Level {
    /// The key before each of `children`.
    keys: Vec<u8>,
    /// Those of the node that is not yet written.
    children: Vec<u64>,
    /// The address and the head of the node before it.
    previous: Option<(u64, TreeHead)>,
}

impl Tree {
    pub(super) fn new(kind: TreeKind, width: usize) -> Self {
        Self {
            kind,
            width,
            levels: vec![Level::default()],
        }
    }

    /// Adds the next item, with the key before it.
    pub(super) fn push(&mut self, space: &mut dyn Space, key: &[u8], item: u64) -> Result<()> {
        self.push_at(0, space, key, item)
    }

    /// Writes the remaining nodes, and gives the root's address. `last_key` follows the last item.
    pub(super) fn finish(mut self, space: &mut dyn Space, last_key: &[u8]) -> Result<u64> {
        let mut level = 0;
        while level + 1 < self.levels.len() {
            self.pass_up(level, space, last_key)?;
            level += 1;
        }
        self.write_node(level, space, last_key)
    }

    fn push_at(
        &mut self,
        level: usize,
        space: &mut dyn Space,
        key: &[u8],
        child: u64,
    ) -> Result<()> {
        if level == self.levels.len() {
            self.levels.push(Level::default());
        }
        if self.levels[level].children.len() == self.width {
            self.pass_up(level, space, key)?;
        }
        self.levels[level].keys.extend_from_slice(key);
        self.levels[level].children.push(child);
        Ok(())
    }

    /// Writes the node of `level`, and adds it to the level above.
    fn pass_up(&mut self, level: usize, space: &mut dyn Space, last_key: &[u8]) -> Result<()> {
        let address = self.write_node(level, space, last_key)?;
        self.levels[level].children.clear();
        let keys = mem::take(&mut self.levels[level].keys);
        self.push_at(level + 1, space, &keys[..last_key.len()], address)
    }

    fn write_node(&mut self, level: usize, space: &mut dyn Space, last_key: &[u8]) -> Result<u64> {
        let Level {
            keys,
            children,
            previous,
        } = &mut self.levels[level];
        let head = TreeHead {
            kind: self.kind,
            level: level as u8,
            count: children.len() as u16,
            left: previous.map_or(NO_ADDRESS, |(address, _)| address),
            right: NO_ADDRESS,
        };
        let branches = keys.chunks(last_key.len()).zip(children.iter());
        let node = TreeNode {
            head,
            branches: branches
                .map(|(key, &child)| Branch { key, child })
                .collect(),
            last_key,
        };
        let mut bytes = Vec::new();
        checked(node.write(&mut bytes, Endian::Little))?;
        bytes.resize(tree_node_length(last_key.len(), self.width), 0);
        let address = space.put_node(&bytes)?;
        if let Some((left, mut left_head)) = previous.replace((address, head)) {
            left_head.right = address;
            bytes.clear();
            checked(left_head.write(&mut bytes, Endian::Little))?;
            space.patch_node(left, &bytes)?;
        }
        Ok(address)
    }
}
