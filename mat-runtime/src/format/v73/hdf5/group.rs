//! The members of a group.

use hdf5_reader::io::Cursor;
use hdf5_reader::messages::link::{self, LinkTarget};

use super::{File, Object, tree};
use crate::base::{Error, Result};
use crate::generated::hdf5::{
    ADDRESS_WIDTH, LocalHeap, NameKey, Symbol, SymbolKind, SymbolNode, SymbolNodeHead, SymbolTable,
    TreeKind, symbol_node_length, unpack_name,
};

#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) name: String,
    /// `None` for a link by name, into this file or another.
    pub(crate) header: Option<u64>,
    /// Rises in the order in which the members were added, as far as the group tells.
    pub(crate) position: u64,
}

impl Member {
    pub(crate) fn address(&self) -> Result<u64> {
        self.header.ok_or_else(|| {
            Error::unsupported(
                "this is an HDF5 link to another place or file, and is never followed",
            )
        })
    }
}

/// In the order of their names.
#[derive(Default)]
pub(crate) struct Members {
    pub(crate) list: Vec<Member>,
    /// Why some may be missing.
    pub(crate) damage: Option<Error>,
}

impl Members {
    /// Every member.
    pub(crate) fn read(file: &File, group: &Object) -> Result<Self> {
        let mut members = Self::read_intact(file, group);
        members.damage.take().map_or(Ok(members), Err)
    }

    /// The members that can be found.
    pub(crate) fn read_intact(file: &File, group: &Object) -> Self {
        let mut members = Self::default();
        let found = match group.table {
            Some(table) => members.add_table(file, table),
            None => members.add_links(file, group),
        };
        let Self { mut list, damage } = members;
        list.sort_by(|a, b| a.name.cmp(&b.name));
        let repeated = list.windows(2).find(|pair| pair[0].name == pair[1].name);
        let repeated = repeated.map(|pair| {
            let message = format!("an HDF5 group lists \"{}\" twice", pair[0].name);
            file.damaged(group.address, message)
        });
        let damage = damage.or(found.err()).or(repeated);
        Self { list, damage }
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Member> {
        let found = self
            .list
            .binary_search_by(|member| (*member.name).cmp(name));
        found.ok().map(|index| &self.list[index])
    }

    fn add_links(&mut self, file: &File, group: &Object) -> Result<()> {
        if !group.has_links {
            return Err(file.damaged(group.address, "expected an HDF5 group"));
        }
        let width = ADDRESS_WIDTH;
        let in_heap = group.link_heap.map(|heap| {
            heap.items(file, |bytes| {
                link::parse(&mut Cursor::new(bytes), width, width, bytes.len())
            })
        });
        for link in group
            .links
            .iter()
            .chain(&in_heap.transpose()?.unwrap_or_default())
        {
            let header = match link.target {
                LinkTarget::Hard { address } => Some(address),
                _ => None,
            };
            let name = link.name.clone();
            let position = header.unwrap_or(u64::MAX);
            self.list.push(Member {
                name,
                header,
                position,
            });
        }
        Ok(())
    }

    fn add_table(&mut self, file: &File, table: SymbolTable) -> Result<()> {
        let bytes = file.bytes(table.heap, LocalHeap::LENGTH as u64)?;
        let heap = file.decode(table.heap, &bytes, LocalHeap::read)?;
        let names = file.bytes(heap.data, heap.length)?;
        // Each name has its own room in the heap, which bounds what a looping table can cost.
        let mut unused = names.len();
        let mut unread = file.storage().len();
        // The HDF5 library makes the heap first and appends each name, but puts a header in any gap
        // that fits. Our writer makes it last and sorts the names, but writes the headers in order.
        let mut is_heap_first = true;
        let walked = tree::walk(file, table.tree, TreeKind::Group, NameKey::LENGTH, |edge| {
            if !edge.is_item {
                return Ok(true);
            }
            is_heap_first &= table.heap < edge.child;
            let symbols = symbols(file, edge.child, &mut unread).unwrap_or_else(|error| {
                self.damage.get_or_insert(error);
                Vec::new()
            });
            for symbol in symbols {
                let name =
                    unpack_name(&names, symbol.name_offset).filter(|name| name.len() < unused);
                let name = name.ok_or_else(|| {
                    file.damaged(edge.child, "a name is not in the heap of its HDF5 group")
                })?;
                unused -= name.len() + 1;
                self.list.push(Member {
                    name: crate::base::names::decode(name),
                    header: (symbol.kind != SymbolKind::SoftLink).then_some(symbol.header),
                    position: symbol.name_offset,
                });
            }
            Ok(true)
        });
        for member in self.list.iter_mut().filter(|_| !is_heap_first) {
            member.position = member.header.unwrap_or(u64::MAX);
        }
        walked
    }
}

/// The entries of a node. `unread` is what all the nodes of the group may still take.
fn symbols(file: &File, address: u64, unread: &mut u64) -> Result<Vec<Symbol>> {
    let bytes = file.bytes(address, SymbolNodeHead::LENGTH as u64)?;
    let head = file.decode(address, &bytes, SymbolNodeHead::read)?;
    let length = symbol_node_length(head.count.into()) as u64;
    file.require(address, length)?;
    *unread = (unread.checked_sub(length))
        .ok_or_else(|| file.damaged(address, "the nodes of an HDF5 group overlap"))?;
    let bytes = file.bytes(address, length)?;
    Ok(file.decode(address, &bytes, SymbolNode::read)?.symbols)
}
