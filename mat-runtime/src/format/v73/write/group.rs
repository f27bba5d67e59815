//! Groups: a heap of names, symbol table nodes, and a B-tree over those.

use super::header::Marks;
use super::tree::{Space, Tree};
use super::{File, checked};
use crate::base::Result;
use crate::base::wire_glue::to_bytes;
use crate::generated::hdf5::{
    GROUP_TREE_WIDTH, LocalHeap, NO_FREE_BLOCK, NameKey, SYMBOLS_PER_NODE, Symbol, SymbolKind,
    SymbolNode, SymbolNodeHead, SymbolTable, TreeKind, pack_name, symbol_node_length,
};
use crate::generated::hdf5_object::MessageKind;
use crate::generated::wire::Endian::Little;

/// The name and the header of each member.
pub(super) type Members<'a> = Vec<(&'a [u8], u64)>;

pub(super) fn by_bytes(members: &[(String, u64)]) -> Members<'_> {
    Vec::from_iter(
        members
            .iter()
            .map(|(name, header)| (name.as_bytes(), *header)),
    )
}

/// Bytes that will be written at `base`.
struct Listing {
    base: u64,
    bytes: Vec<u8>,
}

impl Space for Listing {
    fn put_node(&mut self, bytes: &[u8]) -> Result<u64> {
        let address = self.base + self.bytes.len() as u64;
        self.bytes.extend_from_slice(bytes);
        Ok(address)
    }

    fn patch_node(&mut self, address: u64, bytes: &[u8]) -> Result<()> {
        self.bytes[(address - self.base) as usize..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }
}

/// All of a group but its header, to be written at `base`.
pub(super) fn encode(base: u64, mut members: Members<'_>) -> Result<(Vec<u8>, SymbolTable)> {
    members.sort_unstable();
    let (mut names, mut tree) = (Vec::new(), Tree::new(TreeKind::Group, GROUP_TREE_WIDTH));
    let mut listing = Listing {
        base,
        bytes: Vec::new(),
    };
    let encoded = |key: NameKey| to_bytes(|bytes| key.write(bytes, Little));
    let mut key = NameKey { name_offset: 0 };
    pack_name(b"", &mut names);
    for members in members.chunks(SYMBOLS_PER_NODE) {
        let key_before = encoded(key)?;
        let symbol = |(name, header): &(&[u8], u64)| {
            key.name_offset = names.len() as u64;
            pack_name(name, &mut names);
            Symbol {
                name_offset: key.name_offset,
                header: *header,
                kind: SymbolKind::Object,
                table: SymbolTable::default(),
            }
        };
        let node = SymbolNode {
            head: SymbolNodeHead {
                count: members.len() as u16,
            },
            symbols: members.iter().map(symbol).collect(),
        };
        let (start, bytes) = (listing.bytes.len(), &mut listing.bytes);
        checked(node.write(bytes, Little))?;
        bytes.resize(start + symbol_node_length(SYMBOLS_PER_NODE), 0);
        tree.push(&mut listing, &key_before, base + start as u64)?;
    }
    let tree = tree.finish(&mut listing, &encoded(key)?)?;
    let mut bytes = listing.bytes;
    let heap = base + bytes.len() as u64;
    let head = LocalHeap {
        length: names.len() as u64,
        free_block: NO_FREE_BLOCK,
        data: heap + LocalHeap::LENGTH as u64,
    };
    checked(head.write(&mut bytes, Little))?;
    bytes.append(&mut names);
    Ok((bytes, SymbolTable { tree, heap }))
}

impl File<'_, '_> {
    pub(super) fn group(&mut self, members: Members<'_>, marks: &Marks<'_>) -> Result<u64> {
        let (bytes, table) = encode(self.address(), members)?;
        self.put(&bytes)?;
        let header = self.state.header.cleared();
        header.add(MessageKind::SymbolTable, |body| table.write(body, Little))?;
        header.add_marks(marks)?;
        self.put_header(marks.place)
    }
}
