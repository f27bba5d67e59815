//! Finds the code in a spec that reads a payload's bytes, and so needs `B: Deref<Target = [u8]>`.
//!
//! The search matches names, not types. A false match is harmless: it adds a bound that slices and
//! `Vec`s satisfy anyway.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit::{self, Visit};
use syn::{Expr, Member};

use super::names::Names;
use crate::analysis::Function;
use crate::model::{LayoutId, Spec, Ty};
use crate::scope::Definition;
use crate::syntax::{macro_arguments, names_in};

/// Methods that need only `Length`, or only the `Option` around a payload.
const LENGTH_ONLY_METHODS: [&str; 4] = ["len", "is_empty", "is_some", "is_none"];

/// A trait that `B` must have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    Deref,
    Default,
    Clone,
}

impl Bound {
    pub fn tokens(self) -> TokenStream {
        match self {
            Self::Deref => quote!(std::ops::Deref<Target = [u8]>),
            Self::Default => quote!(Default),
            Self::Clone => quote!(Clone),
        }
    }
}

pub struct Payloads<'a> {
    pub spec: &'a Spec,
    /// The names of all the spec's functions and methods.
    pub functions: BTreeSet<String>,
    /// The functions and methods that read a payload's bytes, directly or through a call.
    byte_readers: BTreeSet<String>,
}

impl<'a> Payloads<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let functions = spec.functions();
        let mut payloads = Self {
            spec,
            functions: functions
                .iter()
                .map(|function| function.signature.ident.to_string())
                .collect(),
            byte_readers: BTreeSet::new(),
        };
        loop {
            let reading = functions.iter().filter(|function| {
                let Function {
                    module,
                    owner,
                    signature,
                    body,
                } = function;
                payloads.reads_payload_bytes(*module, *owner, signature, body)
            });
            let byte_readers = reading
                .map(|function| function.signature.ident.to_string())
                .collect();
            if payloads.byte_readers == byte_readers {
                return payloads;
            }
            payloads.byte_readers = byte_readers;
        }
    }

    /// The fields of `owner`, and of the types that are named in `syntax`.
    pub fn names(
        &self,
        module: usize,
        owner: Option<LayoutId>,
        syntax: &impl quote::ToTokens,
    ) -> Names {
        let named = names_in(syntax).into_iter().filter_map(|name| {
            match self.spec.scopes.resolve_name(module, &name)? {
                Definition::Layout(id) => Some(id),
                _ => None,
            }
        });
        Names::new(self.spec, named.chain(owner))
    }

    /// The fields in scope in the directives of a type.
    pub fn names_in_layout(&self, id: LayoutId) -> Names {
        let layout = &self.spec.layouts[id];
        let imports = layout.directives().flat_map(|side| &side.imports);
        let types = imports.map(|import| &import.ty);
        self.names(layout.module, Some(id), &quote!(#(#types)*))
    }

    pub fn reads_payload_bytes(
        &self,
        module: usize,
        owner: Option<LayoutId>,
        signature: &syn::Signature,
        body: &syn::Block,
    ) -> bool {
        let mut search = self.search(self.names(module, owner, &signature.inputs));
        search.visit_block(body);
        search.found && !search.names.payloads.members.is_empty()
    }

    fn search(&self, names: Names) -> Search<'_> {
        Search {
            names,
            byte_readers: &self.byte_readers,
            found: false,
        }
    }

    /// The bounds on `B` that reading or writing a type needs.
    pub fn bounds(&self, id: LayoutId, reading: bool) -> BTreeSet<Bound> {
        let all = self.spec.contained(id, |_| true).into_iter().chain([id]);
        let bounds = all.flat_map(|id| self.own_bounds(id));
        bounds
            .filter(|bound| reading || *bound != Bound::Default)
            .collect()
    }

    fn own_bounds(&self, id: LayoutId) -> Vec<Bound> {
        let layout = &self.spec.layouts[id];
        let mut search = self.search(self.names_in_layout(id));
        if search.names.payloads.members.is_empty() {
            return Vec::new();
        }
        let expressions = layout.expressions();
        expressions.iter().for_each(|expr| search.visit_expr(expr));
        let captured = layout
            .directives()
            .flat_map(|side| &side.asserts)
            .flat_map(|rule| names_in(&rule.message));
        let shows = captured
            .into_iter()
            .any(|name| search.names.payloads.variables.contains(&name));
        let clones = quote!(#(#expressions)*).to_string().contains(". clone ()");
        let defaults = layout.fields().any(|field| {
            let holds_payload = field.ty.layout().is_some_and(|id| self.spec.is_generic(id));
            field.may_be_default()
                && (holds_payload || field.is_payload())
                && !matches!(field.ty, Ty::Option(_) | Ty::Vec(_))
        });
        let needs = [
            (search.found || shows, Bound::Deref),
            (defaults, Bound::Default),
            (clones, Bound::Clone),
        ];
        needs
            .into_iter()
            .filter_map(|(needed, bound)| needed.then_some(bound))
            .collect()
    }
}

struct Search<'a> {
    names: Names,
    byte_readers: &'a BTreeSet<String>,
    found: bool,
}

impl Visit<'_> for Search<'_> {
    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::MethodCall(call) => {
                let method = call.method.to_string();
                self.found |= self.byte_readers.contains(&method);
                if LENGTH_ONLY_METHODS.contains(&&*method)
                    && self.names.payloads.has(&call.receiver)
                {
                    return;
                }
            }
            Expr::Path(path) => {
                let last = path.path.segments.last();
                self.found |=
                    last.is_some_and(|last| self.byte_readers.contains(&last.ident.to_string()));
            }
            _ => {}
        }
        self.found |= self.names.payloads.has(expr);
        visit::visit_expr(self, expr);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        for argument in macro_arguments(call)
            .iter()
            .flat_map(|(arguments, _)| arguments)
        {
            self.visit_expr(argument);
        }
    }

    /// A payload may be bound under any name by a tuple pattern, or a renaming one.
    fn visit_pat(&mut self, pattern: &syn::Pat) {
        let bindings: Vec<(String, &syn::Pat)> = match pattern {
            syn::Pat::TupleStruct(tuple) => {
                let positions = (0..).map(|index: usize| index.to_string());
                positions.zip(&tuple.elems).collect()
            }
            syn::Pat::Struct(record) => {
                let label = |member: &Member| quote!(#member).to_string();
                record
                    .fields
                    .iter()
                    .map(|field| (label(&field.member), &*field.pat))
                    .collect()
            }
            _ => Vec::new(),
        };
        for (label, binding) in bindings {
            if self.names.payloads.members.contains(&label) {
                self.names.payloads.variables.extend(names_in(binding));
            }
        }
        visit::visit_pat(self, pattern);
    }
}
