//! # HDF5: groups, trees and heaps
//!
//! The part of HDF5 that MATLAB writes, for a reader that has no HDF5 library. It is little-endian,
//! and addresses and lengths take eight bytes. An address counts from the superblock, so add 512 to
//! get an offset in the file. The [worked examples](./examples/version_7_3.md) label three whole
//! files.
//!
//! Each group and dataset is known by the address of its [object header](crate::hdf5_object). An
//! object reference, as in a cell array, is that address.
//!
//! # Listing a group
//!
//! 1. The [`Superblock`] is at offset 512. Its `root` has the address of the root group's header.
//! 2. A group's header has a [`SymbolTable`] message, with the addresses of a B-tree and a
//!    [`LocalHeap`].
//! 3. Read the [`TreeNode`] at the first, with keys of 8 bytes. If its level is above 0, each child
//!    is another node. Otherwise each is a [`SymbolNode`].
//! 4. Each [`Symbol`] in those is a member. Its name is the NUL-terminated text at `name_offset` in
//!    the heap's data.
//!
//! # Reading chunks
//!
//! A large dataset is cut into chunks of one size, and its layout message has the address of their
//! B-tree.
//!
//! 1. Read the [`TreeNode`] there. For a dataset of n dimensions, a key takes 16 + 8 × n bytes. If
//!    the level is above 0, each child is another node.
//! 2. Otherwise each child is a chunk, and the key before it is its [`ChunkKey`].
//! 3. Read `stored_length` bytes. If the dataset has a filter message, inflate them as a zlib
//!    stream, unless bit 0 of `skipped_filters` is set.
//! 4. The result is a whole chunk, the last dimension changing fastest. Copy it to its `origin`,
//!    and drop what lies beyond the dataset's edges. Elements in no chunk are zeros.
//!
//! # Reading field names
//!
//! Each element of the attribute `MATLAB_fields` is a [`HeapReference`]. Read the [`Collection`]
//! that it names, then one [`HeapObject`] after another until the index matches. Its data is the
//! name.
//!
//! Status: documented. Section numbers are those of the HDF Group's
//! [HDF5 File Format Specification Version 3.0](https://support.hdfgroup.org/archive/support/HDF5/doc/H5.format.html).

use binrw::binrw;

/// Bytes before the superblock: the MAT header, then zeros. Other writers may use a larger power of two.
pub const USER_BLOCK_LENGTH: u64 = 512;

/// The first bytes of a superblock.
pub const SIGNATURE: [u8; 8] = *b"\x89HDF\r\n\x1a\n";

/// Bytes in an address or a length.
pub const ADDRESS_WIDTH: u8 = 8;

/// The address of something that is not there.
pub const NO_ADDRESS: u64 = u64::MAX;

/// Names, messages and heap objects are padded to a multiple of this many bytes.
pub const ALIGNMENT: usize = 8;

/// The entries that a symbol table node has room for.
pub const SYMBOLS_PER_NODE: usize = 8;

/// The children that a node of a group's B-tree has room for.
pub const GROUP_TREE_WIDTH: usize = 32;

/// The children that a node of a dataset's B-tree has room for.
pub const CHUNK_TREE_WIDTH: usize = 64;

/// The least size of a global heap collection.
pub const LEAST_COLLECTION_LENGTH: usize = 4096;

/// Bytes between `length` bytes and the next multiple of [`ALIGNMENT`].
#[inline]
pub fn padding(length: usize) -> usize {
    length.wrapping_neg() % ALIGNMENT
}

/// Bytes in a [`TreeNode`] that has, or has room for, this many children.
pub fn tree_node_length(key_length: usize, children: usize) -> usize {
    24 + children * (key_length + 8) + key_length
}

/// Bytes in a [`SymbolNode`] that has, or has room for, this many entries.
pub fn symbol_node_length(entries: usize) -> usize {
    8 + entries * 40
}

/// Bytes in the [`ChunkKey`] of a dataset with this many dimensions.
pub fn chunk_key_length(rank: usize) -> usize {
    16 + rank * 8
}

/// Version 0 of the superblock. MATLAB is reported to refuse version 3.
///
/// Status: documented in the HDF5 specification, II.A, "Format Signature and Superblock".
#[binrw]
#[brw(little, magic = b"\x89HDF\r\n\x1a\n")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Superblock {
    /// The versions of the superblock and of three other structures, and a reserved byte.
    #[br(temp)]
    #[bw(calc = [0; 5])]
    #[br(assert(versions == [0; 5], "this is not version 0 of the superblock"))]
    versions: [u8; 5],
    /// Bytes in an address, and in a length.
    #[br(temp)]
    #[bw(calc = [ADDRESS_WIDTH; 2])]
    #[br(assert(widths == [ADDRESS_WIDTH; 2], "addresses and lengths take eight bytes"))]
    #[brw(pad_after = 1)]
    widths: [u8; 2],
    /// Half the capacity of a symbol table node.
    #[br(temp)]
    #[bw(calc = (SYMBOLS_PER_NODE / 2) as u16)]
    #[br(assert(leaf_k > 0, "a symbol table node has no room"))]
    leaf_k: u16,
    /// Half the capacity of a node of a group's B-tree.
    #[br(temp)]
    #[bw(calc = (GROUP_TREE_WIDTH / 2) as u16)]
    #[br(assert(internal_k > 0, "a B-tree node has no room"))]
    #[brw(pad_after = 4)]
    internal_k: u16,
    /// Where the superblock is in the file.
    pub base: u64,
    /// Unused: always [`NO_ADDRESS`].
    pub free_space: u64,
    /// The length of the file, with its user block.
    pub file_length: u64,
    /// [`NO_ADDRESS`] unless the data is spread over several files.
    pub driver: u64,
    /// The root group.
    pub root: Symbol,
}

/// Where the members of a group are listed. Also the body of a group's message.
///
/// Status: documented in the HDF5 specification, IV.A.2.r, "The Symbol Table Message".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct SymbolTable {
    /// The root of a B-tree whose leaves point to symbol table nodes.
    pub tree: u64,
    /// The local heap that holds the names.
    pub heap: u64,
}

/// The kind of a group's member. HDF5 calls this the entry's cache type.
///
/// Status: documented in the HDF5 specification, III.C, "Symbol Table Entry".
#[binrw]
#[brw(little, repr = u32)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SymbolKind {
    /// Any object.
    Object = 0,
    /// A group, whose symbol table is repeated in the entry.
    Group = 1,
    /// A path to another object, and no object of its own.
    SoftLink = 2,
}

/// A member of a group.
///
/// Status: documented in the HDF5 specification, III.C, "Symbol Table Entry".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Symbol {
    /// Where its name starts in the group's heap.
    pub name_offset: u64,
    /// Its object header.
    pub header: u64,
    /// What it is.
    #[brw(pad_after = 4)]
    pub kind: SymbolKind,
    /// Zeros unless the kind is a group.
    pub table: SymbolTable,
}

/// The start of a [`SymbolNode`].
///
/// Status: documented in the HDF5 specification, III.B, "Group Symbol Table Nodes".
#[binrw]
#[brw(little, magic = b"SNOD\x01\0")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SymbolNodeHead {
    /// The number of entries in use.
    pub count: u16,
}

/// Some members of a group. Unused entries are zeros.
///
/// Status: documented in the HDF5 specification, III.B, "Group Symbol Table Nodes".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, PartialEq)]
pub struct SymbolNode {
    /// The count.
    pub head: SymbolNodeHead,
    /// The members, in the order of their names' bytes.
    #[br(count = head.count)]
    pub symbols: Vec<Symbol>,
}

/// What a B-tree indexes.
///
/// Status: documented in the HDF5 specification, III.A.1, "Version 1 B-trees".
#[binrw]
#[brw(repr = u8)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TreeKind {
    /// Symbol table nodes, under a [`NameKey`].
    Group = 0,
    /// The chunks of a dataset, under a [`ChunkKey`].
    Chunks = 1,
}

/// The start of a [`TreeNode`].
///
/// Status: documented in the HDF5 specification, III.A.1, "Version 1 B-trees".
#[binrw]
#[brw(little, magic = b"TREE")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TreeHead {
    /// What the tree indexes.
    pub kind: TreeKind,
    /// 0 in a leaf, and otherwise one more than in the children.
    pub level: u8,
    /// The number of children.
    pub count: u16,
    /// The node before this one on its level, or [`NO_ADDRESS`].
    pub left: u64,
    /// The node after this one on its level, or [`NO_ADDRESS`].
    pub right: u64,
}

/// A child of a B-tree node.
///
/// Status: documented in the HDF5 specification, III.A.1, "Version 1 B-trees".
#[binrw]
#[brw(little)]
#[br(import(key_length: u16))]
#[derive(Debug, Clone, PartialEq)]
pub struct Branch {
    /// The lower bound of what is under the child.
    #[br(count = key_length)]
    pub key: Vec<u8>,
    /// A node of the next level; in a leaf, a symbol table node or a chunk.
    pub child: u64,
}

/// A node of a version 1 B-tree. Unused entries are zeros.
///
/// Status: documented in the HDF5 specification, III.A.1, "Version 1 B-trees".
#[binrw]
#[brw(little)]
#[br(import(key_length: u16))]
#[derive(Debug, Clone, PartialEq)]
pub struct TreeNode {
    /// Its place in the tree.
    pub head: TreeHead,
    /// The children, in the order of their keys.
    #[br(count = head.count, args { inner: (key_length,) })]
    pub branches: Vec<Branch>,
    /// The upper bound of what is under the last child.
    #[br(count = key_length)]
    pub last_key: Vec<u8>,
}

/// A key in a group's B-tree: the last name before a child.
///
/// Status: documented in the HDF5 specification, III.A.1, "Version 1 B-trees".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NameKey {
    /// Where the name starts in the group's heap. The empty name is at 0.
    pub name_offset: u64,
}

/// A key in a dataset's B-tree: the first chunk under a child.
///
/// Status: documented in the HDF5 specification, III.A.1, "Version 1 B-trees".
#[binrw]
#[brw(little)]
#[br(import(rank: u8))]
#[derive(Debug, Clone, PartialEq)]
pub struct ChunkKey {
    /// Bytes that the chunk takes in the file.
    pub stored_length: u32,
    /// A bit for each filter that was left out for this chunk.
    pub skipped_filters: u32,
    /// The position of its first element, the slowest dimension first.
    #[br(count = rank)]
    #[brw(pad_after = 8)]
    pub origin: Vec<u64>,
}

/// Where the names of a group's members are.
///
/// Status: documented in the HDF5 specification, III.D, "Local Heaps".
#[binrw]
#[brw(little, magic = b"HEAP\0\0\0\0")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LocalHeap {
    /// Bytes of data.
    pub length: u64,
    /// The offset of the first free block, or [`NO_FREE_BLOCK`].
    pub free_block: u64,
    /// The data: an empty name, then the others, each with a NUL and padding.
    pub data: u64,
}

/// Stands for a local heap that is full.
pub const NO_FREE_BLOCK: u64 = 1;

/// Appends a name to the data of a local heap.
#[doc(hidden)]
pub fn pack_name(name: &[u8], heap: &mut Vec<u8>) {
    heap.extend_from_slice(name);
    heap.resize(heap.len() + 1 + padding(name.len() + 1), 0);
}

/// The name at `offset` in the data of a local heap.
#[doc(hidden)]
pub fn unpack_name(heap: &[u8], offset: u64) -> Option<&[u8]> {
    let rest = heap.get(usize::try_from(offset).ok()?..)?;
    Some(std::ffi::CStr::from_bytes_until_nul(rest).ok()?.to_bytes())
}

/// The start of a global heap collection. Its objects follow, then its free space.
///
/// Status: documented in the HDF5 specification, III.E, "Global Heap".
#[binrw]
#[brw(little, magic = b"GCOL\x01\0\0\0")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Collection {
    /// Bytes in all of it.
    pub length: u64,
}

/// The data of one variable-length value, such as a field name.
///
/// Status: documented in the HDF5 specification, III.E, "Global Heap".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, PartialEq)]
pub struct HeapObject {
    /// Its number in the collection, from 1.
    #[brw(pad_after = 6)]
    pub index: u16,
    /// Bytes of data.
    #[br(temp)]
    #[bw(calc = data.len() as u64)]
    length: u64,
    /// The data.
    #[br(count = length)]
    #[br(pad_after = padding(length as usize))]
    #[bw(pad_after = padding(data.len()))]
    pub data: Vec<u8>,
}

/// Marks the unused end of a collection. It is left out if fewer than 16 bytes are unused.
///
/// Status: documented in the HDF5 specification, III.E, "Global Heap".
#[binrw]
#[brw(little, magic = 0u64)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FreeSpace {
    /// Bytes that are free, with these sixteen.
    pub length: u64,
}

/// A variable-length value, as an attribute or a dataset holds it.
///
/// Status: documented in the HDF5 specification, III.E, "Global Heap", as a heap ID. A length
/// precedes that.
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct HeapReference {
    /// The number of items.
    pub length: u32,
    /// The collection that holds them.
    pub collection: u64,
    /// The object in that collection.
    pub index: u32,
}

/// Bytes in a [`HeapReference`].
pub const HEAP_REFERENCE_LENGTH: usize = 16;

/// Whether a member of a group can have this name. A slash or a lone dot would be part of a path.
pub fn is_member_name(name: &str) -> bool {
    !matches!(name, "" | ".") && !name.contains('/')
}
