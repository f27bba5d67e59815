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
use crate::members::functions;
use crate::model::{Direction, LayoutId, Spec, Ty};
use crate::syntax::{MacroArguments, last_name, names_in};

/// Methods that need only `Length`, or only the `Option` around a payload.
const LENGTH_ONLY_METHODS: [&str; 4] = ["len", "is_empty", "is_some", "is_none"];

/// The bound on `B` of code that reads a payload's bytes.
pub fn deref_bound() -> TokenStream {
    quote!(std::ops::Deref<Target = [u8]>)
}

pub struct Payloads<'a> {
    pub spec: &'a Spec,
    /// The functions and methods that read a payload's bytes, directly or through a call.
    byte_readers: BTreeSet<String>,
}

impl<'a> Payloads<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let (functions, byte_readers) = (functions(&spec.modules), BTreeSet::new());
        let mut payloads = Self { spec, byte_readers };
        loop {
            let reading = functions.iter().filter(|it| {
                let owner = it
                    .block
                    .and_then(|block| spec.scopes.owner_of(it.module, block));
                let names = Names::new(spec, it.module, owner, &it.signature.inputs);
                payloads.reads_payload_bytes(names, it.body)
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

    pub fn reads_payload_bytes(&self, names: Names, body: &syn::Block) -> bool {
        let mut search = self.search(names);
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
    pub fn bounds(&self, id: LayoutId, direction: Direction) -> Vec<TokenStream> {
        let (mut derefs, mut defaults, mut clones) = (false, false, false);
        for id in self.spec.with_contained(id, |_| true) {
            let layout = &self.spec.layouts[id];
            let mut search = self.search(Names::in_layout(self.spec, id));
            if search.names.payloads.members.is_empty() {
                continue;
            }
            let expressions = layout.expressions();
            expressions.iter().for_each(|expr| search.visit_expr(expr));
            let rules = layout.directives().flat_map(|side| &side.asserts);
            let mut shown = rules.flat_map(|rule| names_in(&rule.message));
            derefs |= search.found || shown.any(|it| search.names.payloads.variables.contains(&it));
            clones |= quote!(#(#expressions)*).to_string().contains(". clone ()");
            defaults |= layout.fields().any(|field| {
                let holds_payload = field.ty.layout().is_some_and(|id| self.spec.is_generic(id));
                field.may_be_default()
                    && (holds_payload || field.is_payload())
                    && !matches!(field.ty, Ty::Option(_) | Ty::Vec(_))
            });
        }
        let bounds = [
            derefs.then(deref_bound),
            (defaults && direction == Direction::Read).then(|| quote!(Default)),
            clones.then(|| quote!(Clone)),
        ];
        bounds.into_iter().flatten().collect()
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
            Expr::Path(path) => self.found |= self.byte_readers.contains(&last_name(&path.path)),
            _ => {}
        }
        self.found |= self.names.payloads.has(expr);
        visit::visit_expr(self, expr);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        if let Some(arguments) = MacroArguments::of(call) {
            arguments.values.iter().for_each(|it| self.visit_expr(it));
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
