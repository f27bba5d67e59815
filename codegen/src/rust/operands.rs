//! Spots operands that are plainly not numbers or slices, whose operators must stay as written.
//!
//! The generator does not check types, so this goes by declarations and by the look of an
//! expression. In doubt an operand is taken to be a number, or a slice.

use std::collections::BTreeMap;

use syn::{Expr, Lit, Pat, Type};

use crate::model::{Layout, Spec};
use crate::scope::{Definition, is_primitive};
use crate::syntax::{bare, last_name, plain_path, variable};

pub struct Operands<'a> {
    spec: &'a Spec,
    module: usize,
    /// The declared types of fields, imports and bindings.
    types: BTreeMap<String, Type>,
}

impl<'a> Operands<'a> {
    pub fn new(spec: &'a Spec, layout: &Layout) -> Self {
        let imports = layout
            .imports()
            .map(|it| (it.name.to_string(), it.ty.clone()));
        let fields = layout
            .fields()
            .map(|field| (field.name.to_string(), field.ty.as_written()));
        Self {
            spec,
            module: layout.module,
            types: imports.chain(fields).collect(),
        }
    }

    pub fn bind(&mut self, pattern: &Pat) {
        match pattern {
            Pat::Ident(binding) => drop(self.types.remove(&binding.ident.to_string())),
            Pat::Type(typed) => {
                if let Pat::Ident(binding) = &*typed.pat {
                    self.types
                        .insert(binding.ident.to_string(), (*typed.ty).clone());
                }
            }
            _ => {}
        }
    }

    /// The name of the declared type of a variable, through references. An alias has none.
    fn type_name(&self, expr: &Expr) -> Option<String> {
        let mut ty = self.types.get(&variable(bare(expr))?)?;
        while let Type::Reference(reference) = ty {
            ty = &reference.elem;
        }
        let Type::Path(ty) = ty else { return None };
        match self.spec.scopes.resolve(self.module, &ty.path) {
            Some(Definition::Alias(..)) => None,
            _ => Some(last_name(&ty.path)),
        }
    }

    pub fn is_not_number(&self, expr: &Expr) -> bool {
        match bare(expr) {
            Expr::Lit(literal) => matches!(literal.lit, Lit::Str(_)),
            Expr::Macro(call) => call.mac.path.is_ident("format"),
            Expr::MethodCall(call) => {
                call.method == "to_string"
                    || call.method == "clone" && self.is_not_number(&call.receiver)
            }
            Expr::Reference(borrow) => self.is_not_number(&borrow.expr),
            Expr::Unary(unary) => {
                self.type_name(&unary.expr).is_none_or(|name| name != "Box")
                    && self.is_not_number(&unary.expr)
            }
            Expr::Binary(binary) => {
                self.is_not_number(&binary.left) || self.is_not_number(&binary.right)
            }
            Expr::Call(call) => self.is_member_of_foreign_type(&call.func),
            expr => self
                .type_name(expr)
                .is_some_and(|name| name.starts_with(char::is_uppercase) && !is_wrapper(&name)),
        }
    }

    /// As in `Duration::from_secs`.
    fn is_member_of_foreign_type(&self, function: &Expr) -> bool {
        match plain_path(function).and_then(|path| self.spec.scopes.resolve(self.module, path)) {
            Some(Definition::External(path)) => {
                matches!(&path[..], [.., owner, _] if owner.starts_with(char::is_uppercase))
            }
            _ => false,
        }
    }

    pub fn is_not_slice(&self, expr: &Expr) -> bool {
        self.type_name(expr)
            .is_some_and(|name| name == "String" || name.ends_with("Map") || is_primitive(&name))
    }
}

/// A type that is a number once it is dereferenced.
fn is_wrapper(name: &str) -> bool {
    name.starts_with("FilePtr") || name == "PosValue"
}
