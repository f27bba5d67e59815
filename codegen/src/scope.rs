//! What the names in a spec refer to, and the values of its integer constants.

use std::collections::BTreeMap;

use quote::ToTokens;
use syn::{BinOp, Expr, Ident, Lit, UnOp, UseTree};

use crate::binrw_names;
use crate::model::{LayoutId, Number};
use crate::syntax::{last_name, names_in};

/// Bounds chains of `use`, aliases and constants, which may be circular.
pub const MAX_INDIRECTION: usize = 24;

#[derive(Clone)]
pub enum Definition {
    Module(usize),
    Layout(LayoutId),
    Alias(usize, Box<syn::Type>),
    Constant(usize, Box<Expr>),
    Function(usize, Box<syn::Signature>),
    /// Any other item of the spec.
    Plain,
    /// Something from another crate, by its full path.
    External(Vec<String>),
}

impl Definition {
    pub fn layout(self) -> Option<LayoutId> {
        match self {
            Self::Layout(id) => Some(id),
            _ => None,
        }
    }
}

/// One name, or one `*`, that a `use` brings in.
pub struct Imported {
    pub path: Vec<Ident>,
    /// The name that it gets, or `None` for `*`.
    pub name: Option<Ident>,
}

impl Imported {
    pub fn all(tree: &UseTree) -> Vec<Self> {
        Self::under(&[], tree)
    }

    fn under(prefix: &[Ident], tree: &UseTree) -> Vec<Self> {
        let path = |last: &Ident| match last == "self" && !prefix.is_empty() {
            true => prefix.to_vec(),
            false => [prefix, std::slice::from_ref(last)].concat(),
        };
        let (path, name) = match tree {
            UseTree::Path(step) => return Self::under(&path(&step.ident), &step.tree),
            UseTree::Group(group) => {
                let trees = group.items.iter();
                return trees.flat_map(|tree| Self::under(prefix, tree)).collect();
            }
            UseTree::Name(name) => (path(&name.ident), path(&name.ident).pop()),
            UseTree::Rename(name) => (path(&name.ident), Some(name.rename.clone())),
            UseTree::Glob(_) => (prefix.to_vec(), None),
        };
        vec![Self { path, name }]
    }

    pub fn names(&self) -> Vec<String> {
        self.path.iter().map(Ident::to_string).collect()
    }
}

#[derive(Default)]
pub struct Scope {
    pub definitions: BTreeMap<String, Definition>,
    uses: BTreeMap<String, Vec<String>>,
    globs: Vec<Vec<String>>,
    /// What `super` is, unless that is the root.
    pub parent: Option<usize>,
    /// Whether a macro may define more names than those that are known.
    pub is_open: bool,
    /// The items that macros are attached to. What those define is named after them.
    pub decorated: Vec<String>,
}

impl Scope {
    pub fn add_use(&mut self, tree: &UseTree) {
        for imported in Imported::all(tree) {
            match &imported.name {
                Some(name) => drop(self.uses.insert(name.to_string(), imported.names())),
                None => self.globs.push(imported.names()),
            }
        }
    }
}

/// A scope for each module.
pub struct Scopes {
    pub scopes: Vec<Scope>,
    pub root: usize,
}

pub fn is_standard_crate(name: &str) -> bool {
    matches!(name, "std" | "core" | "alloc")
}

pub fn is_primitive(name: &str) -> bool {
    Number::named(name).is_some() || matches!(name, "usize" | "isize" | "bool" | "char" | "str")
}

fn could_be_crate(name: &str) -> bool {
    !name.starts_with(char::is_uppercase) && !is_primitive(name)
}

pub fn names_of(path: &syn::Path) -> Vec<String> {
    let steps = path.segments.iter();
    steps.map(|step| step.ident.to_string()).collect()
}

impl Scopes {
    pub fn resolve(&self, module: usize, path: &syn::Path) -> Option<Definition> {
        match path.leading_colon {
            Some(_) => Some(Definition::External(names_of(path))),
            None => self.find(module, &names_of(path), 0),
        }
    }

    pub fn resolve_name(&self, module: usize, name: &str) -> Option<Definition> {
        self.find(module, &[name.to_owned()], 0)
    }

    /// What the path of a `use` leads to. There, a lone name may be a crate.
    pub fn resolve_import(&self, module: usize, path: &[String]) -> Option<Definition> {
        self.find_import(module, path, 0)
    }

    /// The binrw type that an `impl` block is for.
    pub fn owner_of(&self, module: usize, block: &syn::ItemImpl) -> Option<LayoutId> {
        self.layout_of(module, &block.self_ty)
    }

    pub fn layout_of(&self, module: usize, ty: &syn::Type) -> Option<LayoutId> {
        let syn::Type::Path(ty) = ty else { return None };
        self.resolve(module, &ty.path)?.layout()
    }

    /// The binrw types whose names occur in `syntax`.
    pub fn layouts_in(&self, module: usize, syntax: &impl ToTokens) -> Vec<LayoutId> {
        let layout = |name: &String| self.resolve_name(module, name)?.layout();
        names_in(syntax).iter().filter_map(layout).collect()
    }

    /// The place in `path` of the first name that is certainly not defined.
    pub fn first_missing(&self, module: usize, path: &[String]) -> Option<usize> {
        let mut home = module;
        for end in 1..=path.len() {
            match self.resolve_import(module, &path[..end]) {
                Some(Definition::Module(inner)) => home = inner,
                Some(_) => return None,
                None if self.may_define(home, &path[end - 1], &mut Vec::new()) => return None,
                None => return Some(end - 1),
            }
        }
        None
    }

    /// Whether a name that was not found may still come from a macro, or from a `use` of
    /// something whose contents are unknown.
    fn may_define(&self, module: usize, name: &str, seen: &mut Vec<usize>) -> bool {
        let scope = &self.scopes[module];
        // Another `use` passes the name on, and is checked in its own place.
        let is_passed_on = scope.uses.get(name).is_some_and(|path| {
            let source = self.resolve_import(module, &path[..path.len() - 1]);
            !matches!(source, Some(Definition::Module(other)) if other == module)
        });
        seen.push(module);
        let mut globs = scope.globs.iter();
        scope.is_open
            || scope.decorated.iter().any(|item| name.contains(item))
            || is_passed_on
            || globs.any(|glob| match self.resolve_import(module, glob) {
                Some(Definition::Module(other)) => {
                    !seen.contains(&other) && self.may_define(other, name, seen)
                }
                Some(Definition::External(path)) => path[0] != "binrw",
                _ => true,
            })
    }

    fn find_import(&self, module: usize, path: &[String], depth: usize) -> Option<Definition> {
        self.find(module, path, depth).or_else(|| match path {
            [name] if could_be_crate(name) => Some(Definition::External(path.to_vec())),
            _ => None,
        })
    }

    fn find(&self, module: usize, path: &[String], depth: usize) -> Option<Definition> {
        let (first, rest) = path.split_first().filter(|_| depth < MAX_INDIRECTION)?;
        let as_crate = || Definition::External(vec![first.clone()]);
        let mut found = match first.as_str() {
            "crate" => Definition::Module(self.root),
            "self" => Definition::Module(module),
            "binrw" | "std" | "core" => as_crate(),
            name => match self.lookup(module, name, depth, &mut Vec::new()) {
                Some(found) => found,
                None if !rest.is_empty() && could_be_crate(name) => as_crate(),
                None => return None,
            },
        };
        for name in rest {
            found = match found {
                Definition::Module(module) => self.lookup(module, name, depth, &mut Vec::new())?,
                Definition::External(mut path) => {
                    path.push(name.clone());
                    Definition::External(path)
                }
                _ => return None,
            };
        }
        Some(found)
    }

    fn lookup(
        &self,
        module: usize,
        name: &str,
        depth: usize,
        seen: &mut Vec<usize>,
    ) -> Option<Definition> {
        let scope = &self.scopes[module];
        if name == "super" {
            return Some(Definition::Module(scope.parent.unwrap_or(self.root)));
        }
        if let Some(definition) = scope.definitions.get(name) {
            return Some(definition.clone());
        }
        match scope.uses.get(name) {
            // As in `use bitflags::bitflags`, which leaves the name of the crate as it is.
            Some(path) if path[0] == name => return Some(Definition::External(vec![name.into()])),
            Some(path) => return self.find_import(module, path, depth + 1),
            None => seen.push(module),
        }
        // A glob's own path is resolved without globs, or each failed lookup would try them all.
        let is_direct = |glob: &&Vec<String>| {
            glob.first().is_some_and(|first| {
                matches!(first.as_str(), "crate" | "super" | "self" | "binrw")
                    || scope.definitions.contains_key(first)
            })
        };
        let mut globs = scope.globs.iter().filter(is_direct);
        globs.find_map(|glob| match self.find(module, glob, depth + 6)? {
            Definition::Module(other) if !seen.contains(&other) => {
                self.lookup(other, name, depth + 1, seen)
            }
            Definition::External(path) if binrw_names::is_in_module(&path, name) => {
                Some(Definition::External([path, vec![name.into()]].concat()))
            }
            _ => None,
        })
    }

    /// The value of an integer expression made of literals and constants.
    pub fn evaluate(&self, module: usize, expr: &Expr) -> Option<i128> {
        self.value(module, expr, 0)
    }

    fn value(&self, module: usize, expr: &Expr, depth: usize) -> Option<i128> {
        let value = |expr| self.value(module, expr, depth);
        match expr {
            Expr::Lit(literal) => match &literal.lit {
                Lit::Int(number) => number.base10_parse().ok(),
                Lit::Byte(byte) => Some(byte.value().into()),
                Lit::Char(letter) => Some(u32::from(letter.value()).into()),
                _ => None,
            },
            Expr::Paren(inner) => value(&inner.expr),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => {
                value(&unary.expr)?.checked_neg()
            }
            Expr::Cast(cast) => {
                let (min, max) = range_of(&cast.ty.to_token_stream().to_string())?;
                let above_min = value(&cast.expr)?.checked_sub(min)?;
                Some(above_min.rem_euclid(max - min + 1) + min)
            }
            Expr::Binary(binary) => apply(binary.op, value(&binary.left)?, value(&binary.right)?),
            Expr::Path(path) if depth < MAX_INDIRECTION => match self.resolve(module, &path.path) {
                Some(Definition::Constant(module, expr)) => self.value(module, &expr, depth + 1),
                _ => limit(&path.path),
            },
            _ => None,
        }
    }
}

fn apply(operator: BinOp, left: i128, right: i128) -> Option<i128> {
    match operator {
        BinOp::Add(_) => left.checked_add(right),
        BinOp::Sub(_) => left.checked_sub(right),
        BinOp::Mul(_) => left.checked_mul(right),
        BinOp::Div(_) => left.checked_div(right),
        BinOp::Rem(_) => left.checked_rem(right),
        BinOp::Shl(_) => left.checked_shl(right.try_into().ok()?),
        BinOp::Shr(_) => left.checked_shr(right.try_into().ok()?),
        BinOp::BitAnd(_) => Some(left & right),
        BinOp::BitOr(_) => Some(left | right),
        BinOp::BitXor(_) => Some(left ^ right),
        _ => None,
    }
}

/// The value of `u32::MAX` and its like.
fn limit(path: &syn::Path) -> Option<i128> {
    let (min, max) = range_of(&path.segments.first()?.ident.to_string())?;
    match last_name(path).as_str() {
        "MIN" => Some(min),
        "MAX" => Some(max),
        _ => None,
    }
}

/// The least and greatest values of an integer type of up to 64 bits.
pub fn range_of(integer: &str) -> Option<(i128, i128)> {
    let number = Number::named(&integer.replace("size", "64"))?;
    let bits = Some(number.width * 8).filter(|bits| *bits <= 64)?;
    match &number.name[..1] {
        "u" => Some((0, (1 << bits) - 1)),
        "i" => Some((-(1 << (bits - 1)), (1 << (bits - 1)) - 1)),
        _ => None,
    }
}
