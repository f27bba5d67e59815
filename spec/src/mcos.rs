//! # Objects
//!
//! How objects of `classdef` classes are stored, by the type system that MATLAB calls MCOS. Most
//! built-in classes of recent years are among them.
//!
//! The [subsystem](crate::subsystem) has a column of cells, counted here from 0. Cell 0 is a
//! `uint8` array whose bytes are the [`Metadata`], in the byte order in which its version is valid.
//! Classes, objects and blocks are counted from 1, and each region starts with an entry of zeros.
//! So an id is the place of its entry, from 0. Names are counted from 1 too, but have no such
//! entry: name 1 is the first.
//!
//! # Reading an object
//!
//! 1. The child of an opaque matrix is a `uint32` column. Read its numbers as a [`Reference`],
//!    which gives the array's size and an object id for each element.
//! 2. Find the [`ObjectEntry`] of an id in region 3, and its [`ClassEntry`] in region 1. The
//!    class's full name is its namespace, a dot and its name, or the name alone.
//! 3. If the object's `saved_form_block` is not 0, take that [`PropertyBlock`] of region 2.
//!    Otherwise take its `property_block` of region 4. Block 0 has no properties.
//! 4. Each [`Property`] has a name and a value. Most values are of the kind `Cell`, and are in cell
//!    number `value` + 2.
//! 5. Unless the object has a saved form, add the defaults of its class. The last cell is a cell
//!    column, whose element at the class id, from 0, is a struct. If that is 1×1, each field that
//!    the object lacks is a property too. If it is 1×0, the class has no defaults.
//! 6. If region 5 has a [`DynamicBlock`] at the object's `rank`, each object in it describes one
//!    more property, by its [`DYNAMIC_NAME`] and [`DYNAMIC_VALUE`].
//! 7. Look for other objects in each value, as below.
//! 8. The chapters that follow say what the properties of the built-in classes mean.
//!
//! Two references with the same id are the same object. Handle objects are shared in this way, and
//! can form cycles, so remember each object that has been started.
//!
//! # Objects inside objects
//!
//! In the subsystem's cells no opaque matrix marks an object. The reference stands bare, also deep
//! inside cells and structs. Take a `uint32` column for a reference only if it starts with
//! 0xDD000000, has exactly the length that its size implies, and has ids that the metadata holds.
//! Figures have a lone 0xDD000000 that is only a number. An enumeration's struct stands bare in the
//! same way.
//!
//! A function handle is not of its usual class there either. It is a 2×1 cell: 0xDD000000 as a
//! `uint32`, then the [struct that describes it](crate::level5_matrix::Contents).
//!
//! # Enumerations
//!
//! The child of an enumeration array's opaque matrix is a 1×1 struct instead of a reference. See
//! the [worked example](./examples/enumeration.md). All its numbers are `uint32`.
//!
//! | Field | Meaning |
//! |---|---|
//! | `EnumerationInstanceTag` | 0xDD000000. |
//! | `ClassName` | The id of the class. |
//! | `ValueNames` | A column with the number of a name, for each member that the array uses. |
//! | `Values` | A cell array with a reference for each of those members. It is empty if they have no properties. |
//! | `ValueIndices` | In the size of the array: the place of each element's member in `ValueNames`, from 0. |
//! | `BuiltinClassName` | The id of the built-in class that it derives from, or 0. |
//!
//! # The order in which MATLAB numbers things
//!
//! A reader needs none of this. MATLAB goes through the variables in the order of saving, and
//! through each value depth first. An object, a class or a name takes the next number when it is
//! first met. For an object that has no id yet:
//!
//! 1. It takes the next id.
//! 2. For each property, its name is met. Then the name that it holds is met, or the objects in
//!    its value are, after which the value takes the next cell.
//! 3. Its class is met.
//! 4. It takes the next rank.
//! 5. The descriptions of its dynamic properties are met.
//!
//! From the [`Dialect`] `Version4EarlyRanks` on, step 3 comes last. The blocks of regions 2 and 4
//! are in the order of the ids, and an object with no properties has an empty one.
//!
//! | When this is met | These are, in order |
//! |---|---|
//! | a class | its alias, its name, its namespace, the names of all its defaults, then the objects in those |
//! | an array of objects | each element, then the array's class |
//! | an enumeration array | its class, the built-in class, the members' names, then their objects |
//!
//! Status: observed only, in files that MATLAB wrote and by other projects. Sections cited as
//! mat-io's notes are in
//! [Subsystem Data Format](https://github.com/foreverallama/matio/blob/02f9784a52aaec50c6aabdb8f6226c765c209693/docs/subsystem_data_format.md).

use binrw::{NullString, binrw, helpers::until_eof};

/// The name of the type system, and of its field in the subsystem.
pub const TYPE_SYSTEM: &str = "MCOS";

/// The class of the opaque value that wraps the subsystem's cells.
pub const WRAPPER_CLASS: &str = "FileWrapper__";

/// The first number of a reference, and the tag of an enumeration array.
pub const MARKER: u32 = 0xDD00_0000;

/// The newest version of the metadata.
pub const LATEST_VERSION: u32 = 4;

/// The version that R2007a writes. It is like version 2, without the trailing per-class cells.
pub const EARLIEST_VERSION: u32 = 0x0101;

/// Among an object's properties, a function handle is a 2×1 cell: the marker as a `uint32`, then
/// the struct that describes the handle, which has this field.
pub const HANDLE_FIELD: &str = "function_handle";

/// The one property of an object whose class has a `saveobj` method: the value that the method
/// gave, called the saved form. Its block is in region 2. If it is a 1×1 struct, its fields stand
/// for the object's properties. The defaults of the class do not apply to it.
pub const SAVED_FORM: &str = "any";

/// A dynamic property is one that `addprop` added to a single object. Region 5 lists an object of
/// the class `meta.DynamicProperty` for each. This property of that object is the dynamic
/// property's name, as a row of characters.
pub const DYNAMIC_NAME: &str = "DynamicName_";

/// The property of the same object that is the dynamic property's value, of any class.
pub const DYNAMIC_VALUE: &str = "DynamicValue_";

/// The cell that holds the metadata.
pub const METADATA_CELL: usize = 0;

/// The cell that holds the value numbered 0. The one before it is a matrix of length 0.
pub const FIRST_VALUE_CELL: usize = 2;

/// The position, from the end, of the cell with a struct of default values for each class. The last
/// cell is position 1. Like the two before it, it has an unused element for class 0. Defaults do
/// not apply to an object that was stored through `saveobj`.
pub const DEFAULTS_FROM_END: usize = 1;

/// The position, from the end, of the cell with an `int32` for each class: the number of the name
/// of its alias, or 0. It exists from version 3 on.
pub const ALIASES_FROM_END: usize = 2;

/// The position, from the end, of the cell with a fieldless struct for each class, in version 4.
pub const RESERVED_FROM_END: usize = 3;

/// The fields of the struct that stands for an enumeration array: the marker, the class's id,
/// the members' names, a reference per member, the member of each element (from 0), and the id
/// of the built-in class that it derives from.
#[doc(hidden)]
pub const ENUMERATION_FIELDS: [&str; 6] = [
    "EnumerationInstanceTag",
    "ClassName",
    "ValueNames",
    "Values",
    "ValueIndices",
    "BuiltinClassName",
];

/// Bytes before the names.
const TABLE_OF_CONTENTS_LENGTH: u32 = 40;

/// How many cells of per-class data follow the values.
pub fn trailing_cell_count(version: u32) -> usize {
    match version {
        EARLIEST_VERSION => 0,
        ..=2 => DEFAULTS_FROM_END,
        3 => ALIASES_FROM_END,
        _ => RESERVED_FROM_END,
    }
}

/// The forms that MATLAB's releases have given the metadata, from the oldest. Each is like the one
/// before it, but for what is said. The years are those of the earliest files that were seen.
///
/// mat-runtime writes objects in the dialect of the file that they came from, or in the latest of
/// several. A file whose objects are all new gets `Version4`.
///
/// Status: observed only.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dialect {
    /// Version 2. The last two offsets are 0, and only the defaults follow the values.
    Version2,
    /// Version 3, from 2019. The cell of aliases is added.
    Version3,
    /// Version 4, from 2023. The cell of fieldless structs is added.
    Version4Short,
    /// From later in 2023. Regions 6 and 7 are added.
    Version4,
    /// From 2024. An object is ranked before its class is listed, and a saved form has rank 0.
    Version4EarlyRanks,
    /// From 2026. A [`Footer`] follows region 7.
    Version4Footer,
}

impl Dialect {
    /// The version that the metadata states.
    pub fn version(self) -> u32 {
        match self {
            Self::Version2 => 2,
            Self::Version3 => 3,
            _ => LATEST_VERSION,
        }
    }
}

/// An array of objects, stored as a `uint32` column.
///
/// Status: observed only.
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct Reference {
    /// `0xDD000000`.
    #[br(temp)]
    #[bw(calc = MARKER)]
    #[br(assert(marker == MARKER, "a reference starts with 0xDD000000"))]
    marker: u32,
    /// The number of dimensions.
    #[br(temp)]
    #[bw(try_calc = u32::try_from(dimensions.len()))]
    #[br(assert(dimension_count >= 2, "an object array has two dimensions or more"))]
    dimension_count: u32,
    /// The size of the array.
    #[br(count = dimension_count)]
    pub dimensions: Vec<u32>,
    /// An object per element; 0 is a deleted handle.
    #[br(count = dimensions.iter().fold(1u64, |count, size| count.saturating_mul(u64::from(*size))))]
    pub object_ids: Vec<u32>,
    /// The class of the array. An element may be of a subclass.
    pub class_id: u32,
}

/// Where each part of the metadata ends, from its start. Unused offsets are 0.
///
/// Status: observed only. See mat-io's notes, "Cell 1 - Linking Metadata".
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TableOfContents {
    /// 0x0101, 2, 3 or 4.
    #[br(assert(version == EARLIEST_VERSION || (2..=LATEST_VERSION).contains(&version), "object metadata of version {version} is not known"))]
    pub version: u32,
    /// The number of names.
    pub name_count: u32,
    /// The end of the names, then of each of the seven regions.
    #[br(assert(ends[0] >= TABLE_OF_CONTENTS_LENGTH && ends[..5].is_sorted(), "the regions are out of order: {ends:?}"))]
    pub ends: [u32; 8],
}

impl TableOfContents {
    /// The table for the names and the regions of these lengths, as many as the dialect has.
    pub fn new(version: u32, name_count: u32, lengths: &[u32]) -> Self {
        let (mut ends, mut end) = ([0; 8], TABLE_OF_CONTENTS_LENGTH);
        for (slot, length) in ends.iter_mut().zip(lengths) {
            end = end.saturating_add(*length);
            *slot = end;
        }
        Self {
            version,
            name_count,
            ends,
        }
    }

    /// Bytes in a region; region 0 is the names.
    pub fn length_of(&self, region: usize) -> u32 {
        let start = match region {
            0 => TABLE_OF_CONTENTS_LENGTH,
            _ => self.ends[region - 1],
        };
        self.ends[region].saturating_sub(start)
    }
}

/// What MATLAB writes in region 7. One known figure has a list there instead, of an object and
/// three names, whose meaning is not known.
pub const CLOSING_REGION: [u8; 8] = [0; 8];

/// The classes and objects of a file. A [`Footer`] or spare bytes may follow it.
///
/// The regions follow each other, so each starts where the one before it ends. Read each as data of
/// its own: alignment counts from its start, which is a multiple of 8.
///
/// Status: observed only. See mat-io's notes, "Cell 1 - Linking Metadata".
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct Metadata {
    /// The version and the offsets.
    pub contents: TableOfContents,
    /// A [`Names`].
    #[br(count = contents.length_of(0))]
    pub names: Vec<u8>,
    /// Region 1: a [`ClassRegion`].
    #[br(count = contents.length_of(1))]
    pub classes: Vec<u8>,
    /// Region 2: a [`PropertyRegion`] for objects stored through `saveobj`.
    #[br(count = contents.length_of(2))]
    pub saved_forms: Vec<u8>,
    /// Region 3: an [`ObjectRegion`].
    #[br(count = contents.length_of(3))]
    pub objects: Vec<u8>,
    /// Region 4: a [`PropertyRegion`] for all other objects.
    #[br(count = contents.length_of(4))]
    pub properties: Vec<u8>,
    /// Region 5: a [`DynamicRegion`]. It may be empty.
    #[br(count = contents.length_of(5))]
    pub dynamic_properties: Vec<u8>,
    /// Region 6, in version 4: empty in every known file.
    #[br(if(contents.version == LATEST_VERSION), count = contents.length_of(6))]
    pub reserved: Option<Vec<u8>>,
    /// Region 7, in version 4: nearly always eight zeros.
    #[br(if(contents.version == LATEST_VERSION), count = contents.length_of(7))]
    pub closing: Option<Vec<u8>>,
}

/// What follows region 7 in the latest [`Dialect`]. It seems to list one more region.
///
/// Status: observed only.
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Footer {
    /// 1.
    #[br(temp)]
    #[bw(calc = 1)]
    #[br(assert(count == 1, "a footer starts with 1"))]
    count: u32,
    /// Where the next field is, from the start of the metadata.
    pub offset: u32,
    /// Zeros.
    pub reserved: [u32; 2],
}

impl Footer {
    /// The footer of metadata that ends at `end`.
    pub fn after(end: u32) -> Self {
        Self {
            offset: end.saturating_add(8),
            reserved: [0; 2],
        }
    }
}

/// The names of classes, namespaces, properties and enumeration members.
///
/// Status: observed only. See mat-io's notes, "Cell 1 - Linking Metadata".
#[binrw]
#[br(import(name_count: u32))]
#[derive(Debug, Clone, PartialEq)]
pub struct Names {
    /// Each ends in a NUL.
    #[br(count = name_count)]
    #[brw(align_after = 8)]
    pub names: Vec<NullString>,
}

/// A class.
///
/// Status: observed only. See mat-io's notes, "Region 1: Class Identifiers".
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct ClassEntry {
    /// The name of its namespace, or 0.
    pub namespace: u32,
    /// Its name.
    pub name: u32,
    /// Zeros.
    pub reserved: [u32; 2],
}

/// The classes, by id.
///
/// Status: observed only. See mat-io's notes, "Region 1: Class Identifiers".
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct ClassRegion {
    /// The first is zeros.
    #[br(parse_with = until_eof)]
    pub entries: Vec<ClassEntry>,
}

/// An object.
///
/// Status: observed only. See mat-io's notes, "Region 3: Object Identifiers".
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct ObjectEntry {
    /// Its class.
    pub class_id: u32,
    /// Zeros.
    pub reserved: [u32; 2],
    /// Its block in region 2, or 0.
    pub saved_form_block: u32,
    /// Its block in region 4, or 0.
    pub property_block: u32,
    /// Its place in an order that has children first, and its block in region 5. May be 0.
    pub rank: u32,
}

/// The objects, by id.
///
/// Status: observed only. See mat-io's notes, "Region 3: Object Identifiers".
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct ObjectRegion {
    /// The first is zeros.
    #[br(parse_with = until_eof)]
    pub entries: Vec<ObjectEntry>,
}

/// Where the value of a property is.
///
/// A value of the kind `Name` is the number of a name, and stands for that text, as `on` does in a
/// figure. A `Literal` is a whole number or a truth value.
///
/// Status: observed only. See mat-io's notes, "Region 4: Type 2 Object Property Identifiers".
#[binrw]
#[brw(repr = u32)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PropertyKind {
    /// Among the names.
    Name = 0,
    /// In a cell, counted from the first value cell.
    Cell = 1,
    /// The number is the value.
    Literal = 2,
}

/// One property of one object.
///
/// Status: observed only. See mat-io's notes, "Region 4: Type 2 Object Property Identifiers".
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Property {
    /// Its name.
    pub name: u32,
    /// What `value` means.
    pub kind: PropertyKind,
    /// A name, a cell or a number.
    pub value: u32,
}

/// The properties that an object holds itself. The others have their class's default.
///
/// Status: observed only. See mat-io's notes, "Region 4: Type 2 Object Property Identifiers".
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct PropertyBlock {
    /// The number of properties.
    #[br(temp)]
    #[bw(try_calc = u32::try_from(properties.len()))]
    count: u32,
    /// The properties.
    #[br(count = count)]
    #[brw(align_after = 8)]
    pub properties: Vec<Property>,
}

/// Blocks of properties.
///
/// Status: observed only. See mat-io's notes, "Region 4: Type 2 Object Property Identifiers".
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct PropertyRegion {
    /// The first is empty. A region that no object uses has none at all.
    #[br(parse_with = until_eof)]
    pub blocks: Vec<PropertyBlock>,
}

/// The dynamic properties of one object.
///
/// Status: observed only. See mat-io's notes, "Region 5: Dynamic Property Metadata".
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct DynamicBlock {
    /// The number of dynamic properties.
    #[br(temp)]
    #[bw(try_calc = u32::try_from(object_ids.len()))]
    count: u32,
    /// The object that describes each.
    #[br(count = count)]
    #[brw(align_after = 8)]
    pub object_ids: Vec<u32>,
}

/// Dynamic properties, indexed by the `rank` of an [`ObjectEntry`].
///
/// Status: observed only. See mat-io's notes, "Region 5: Dynamic Property Metadata".
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct DynamicRegion {
    /// The first is empty. If no object has a rank, there is none at all.
    #[br(parse_with = until_eof)]
    pub blocks: Vec<DynamicBlock>,
}
