//! The parsed form of a spec. The parser builds this, and the emitters read nothing else.
//!
//! Three terms recur. A *layout* is a binrw struct or enum. A *directive* is one entry of a
//! `#[br]`, `#[bw]` or `#[brw]` attribute. A *payload* is a `Vec<u8>` field, which becomes the type
//! parameter `B` so that a reader can borrow or skip its bytes.

mod directives;
mod ty;

use std::path::PathBuf;

pub use directives::*;
use syn::{Attribute, Expr, Ident};
pub use ty::*;

use crate::scope::Scopes;
use crate::syntax::string_value;

/// An index into [`Spec::layouts`].
pub type LayoutId = usize;

pub struct Spec {
    pub modules: Vec<Module>,
    pub layouts: Vec<Layout>,
    pub scopes: Scopes,
    pub support: Support,
    /// Whether `derive(TryFromPrimitive)` is left to num_enum, as the spec needs that crate anyway.
    pub keeps_num_enum: bool,
}

/// What the output needs beside the types. Each level includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Support {
    /// Reading and writing from front to back.
    Basic,
    /// Seeking, and `std`-only stand-ins for binrw's types.
    StandIns,
    /// `BinRead` and `BinWrite` on every layout.
    Traits,
    /// The binrw crate in place of the stand-ins, for code that was written against it.
    Binrw,
}

/// A file of a spec, or a `mod` block.
pub struct Module {
    /// Unique in the spec: `outer.inner` for a nested module.
    pub name: String,
    pub ident: Ident,
    /// The module that this one is nested in, unless that is the root.
    pub parent: Option<usize>,
    pub path: PathBuf,
    /// Whether this is `lib.rs` or `mod.rs`, whose items are in scope at the top.
    pub is_root: bool,
    pub attrs: Vec<Attribute>,
    pub items: Vec<Item>,
}

impl Module {
    /// A root that only declares the other modules yields no module of its own.
    pub fn is_emitted(&self) -> bool {
        let declares = |item: &Item| match item {
            Item::Plain(item) => matches!(**item, syn::Item::Mod(_) | syn::Item::Use(_)),
            Item::Layout(_) => false,
        };
        !self.is_root || !self.items.iter().all(declares)
    }

    pub fn file_name(&self) -> String {
        let name = self.path.file_name().unwrap_or_default();
        match self.path.parent().and_then(|folder| folder.file_name()) {
            Some(folder) if name == "mod.rs" && !self.is_root => {
                format!("{}/mod.rs", folder.display())
            }
            _ => name.to_string_lossy().into_owned(),
        }
    }

    pub fn plain_items(&self) -> impl Iterator<Item = &syn::Item> {
        self.items.iter().filter_map(|item| match item {
            Item::Plain(item) => Some(&**item),
            Item::Layout(_) => None,
        })
    }

    /// The `macro_rules!` macros that are marked to be in scope at the top.
    pub fn exported_macros(&self) -> impl Iterator<Item = &Ident> {
        let is_export = |attr: &Attribute| attr.path().is_ident("macro_export");
        self.plain_items().filter_map(move |item| match item {
            syn::Item::Macro(item) if item.attrs.iter().any(is_export) => item.ident.as_ref(),
            _ => None,
        })
    }
}

/// The names that lead from the root to a module.
pub fn path_of(modules: &[Module], module: usize) -> Vec<&Ident> {
    let chain = std::iter::successors(Some(module), |index| modules[*index].parent);
    let below_root = chain
        .map(|index| &modules[index])
        .filter(|module| !module.is_root);
    let mut names: Vec<_> = below_root.map(|module| &module.ident).collect();
    names.reverse();
    names
}

pub enum Item {
    Layout(LayoutId),
    /// Ordinary Rust, which is copied to the output.
    Plain(Box<syn::Item>),
}

/// A binrw type.
pub struct Layout {
    pub module: usize,
    /// The type's own directives and, in a struct, its fields.
    pub record: Record,
    pub kind: Kind,
    pub variants: Vec<Record>,
    pub readable: bool,
    pub writable: bool,
    /// The integer that `derive(TryFromPrimitive)` converts from.
    pub try_from: Option<Ident>,
    pub generics: syn::Generics,
    /// With `map` on the type, the one field that is read in place of its own.
    pub read_as: Option<Field>,
    /// The same for writing.
    pub written_as: Option<Field>,
    /// Whether a macro that is copied to the output, such as `bitflags!`, defines the Rust type.
    pub is_in_macro: bool,
}

pub enum Kind {
    Struct,
    /// Unit variants that are stored as numbers.
    Repr(Number),
    /// Variants that are tried in turn.
    Enum,
}

impl Layout {
    pub fn name(&self) -> &Ident {
        &self.record.name
    }

    /// The type itself, then its variants.
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        std::iter::once(&self.record).chain(&self.variants)
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        let own = self.records().flat_map(|record| &record.fields);
        own.chain(&self.read_as).chain(&self.written_as)
    }

    /// The types of the fields, and those that they are stored as.
    pub fn types(&self) -> impl Iterator<Item = &Ty> {
        self.fields().flat_map(Field::types)
    }

    pub fn imports(&self) -> impl Iterator<Item = &Import> {
        self.directives().flat_map(|side| &side.imports)
    }

    pub fn has(&self, direction: Direction) -> bool {
        direction.pick(self.readable, self.writable)
    }

    pub fn stored_as(&self, direction: Direction) -> Option<&Field> {
        direction.pick(&self.read_as, &self.written_as).as_ref()
    }

    pub fn is_mapped(&self) -> bool {
        self.read_as.is_some() || self.written_as.is_some()
    }

    /// The directives of the type, its variants and its fields, for reading and for writing.
    pub fn directives(&self) -> impl Iterator<Item = &Directives> {
        let records = self
            .records()
            .flat_map(|record| [&record.read, &record.write]);
        records.chain(self.fields().flat_map(|field| [&field.read, &field.write]))
    }

    pub fn expressions(&self) -> Vec<&Expr> {
        self.directives()
            .flat_map(Directives::expressions)
            .collect()
    }

    pub fn has_only_unit_variants(&self) -> bool {
        let is_unit = |variant: &Record| variant.style == Style::Unit;
        !self.variants.is_empty() && self.variants.iter().all(is_unit)
    }
}

/// A struct, an enum apart from its variants, or a variant.
pub struct Record {
    pub name: Ident,
    /// Documentation, and the other attributes that are not binrw's.
    pub attrs: Vec<Attribute>,
    pub style: Style,
    pub read: Directives,
    pub write: Directives,
    pub fields: Vec<Field>,
    pub discriminant: Option<Expr>,
    /// The value of a variant of a `repr` enum.
    pub number: Option<i128>,
}

impl Record {
    pub fn side(&self, direction: Direction) -> &Directives {
        direction.pick(&self.read, &self.write)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Named,
    Tuple,
    Unit,
}

pub struct Field {
    /// In a tuple, `self_0` and so on, as binrw names them.
    pub name: Ident,
    /// The name, or the position in a tuple.
    pub label: String,
    pub attrs: Vec<Attribute>,
    pub ty: Ty,
    /// Whether it is left out of the Rust type.
    pub temp: bool,
    pub read: Directives,
    pub write: Directives,
}

impl Field {
    pub fn side(&self, direction: Direction) -> &Directives {
        direction.pick(&self.read, &self.write)
    }

    /// The type of the bytes that are read before any `map`, or written after it.
    pub fn stored_ty(&self, direction: Direction) -> &Ty {
        self.side(direction).stored.as_ref().unwrap_or(&self.ty)
    }

    /// The field's own type and those that it is stored as.
    pub fn types(&self) -> impl Iterator<Item = &Ty> {
        std::iter::once(&self.ty)
            .chain(&self.read.stored)
            .chain(&self.write.stored)
    }
}

/// The lines of a doc comment.
pub fn doc_lines(attrs: &[Attribute]) -> Vec<String> {
    let docs = attrs.iter().filter(|attr| attr.path().is_ident("doc"));
    let texts = Vec::from_iter(docs.filter_map(|attr| string_value(&attr.meta)));
    let lines = texts.iter().flat_map(|text| text.split('\n'));
    let unindented = lines.map(|line| line.strip_prefix(' ').unwrap_or(line));
    unindented.map(|line| line.trim_end().to_owned()).collect()
}

/// The first paragraph of a doc comment, on one line.
pub fn summary(attrs: &[Attribute]) -> String {
    first_paragraph(&doc_lines(attrs))
}

pub fn first_paragraph(lines: &[String]) -> String {
    let mut paragraphs = lines.split(String::is_empty).map(|lines| lines.join(" "));
    paragraphs.find(|text| !text.is_empty()).unwrap_or_default()
}
