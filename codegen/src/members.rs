//! The members that a spec itself gives to its types, to which generated ones give way.

use std::collections::BTreeSet;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::model::{Layout, LayoutId, Spec};
use crate::syntax::names_in;

impl Spec {
    /// The names of the members that the spec itself gives to each type.
    pub fn find_members(&self) -> Vec<BTreeSet<String>> {
        // A macro for bit fields turns each field into a method.
        let getters = |layout: &Layout| {
            let fields = layout.record.fields.iter().filter(|_| layout.is_mapped());
            fields.map(|field| field.name.to_string()).collect()
        };
        let mut members: Vec<BTreeSet<_>> = self.layouts.iter().map(getters).collect();
        for (module, block) in self
            .implementations()
            .filter(|(_, block)| block.trait_.is_none())
        {
            let Some(id) = self.scopes.owner_of(module, block) else {
                continue;
            };
            members[id].extend(block.items.iter().filter_map(|member| match member {
                syn::ImplItem::Const(constant) => Some(constant.ident.to_string()),
                syn::ImplItem::Fn(function) => Some(function.sig.ident.to_string()),
                _ => None,
            }));
        }
        for (ty, names) in self.members_from_macros() {
            let named = self
                .layouts
                .iter()
                .zip(&mut members)
                .filter(|(layout, _)| *layout.name() == ty);
            named.for_each(|(_, members)| members.extend(names.clone()));
        }
        members
    }

    pub fn has_member(&self, id: LayoutId, name: &str) -> bool {
        self.members[id].contains(name)
    }

    /// Whether one of the spec's macros defines a method of this name.
    pub fn has_member_from_macro(&self, name: &str) -> bool {
        let all = self.members_from_macros();
        all.iter()
            .flat_map(|(_, names)| names)
            .any(|known| known == name)
    }

    /// Each name that is passed to one of the spec's macros, with the methods in that macro.
    fn members_from_macros(&self) -> Vec<(String, Vec<String>)> {
        let macros = self.plain_items().filter_map(|(_, item)| match item {
            syn::Item::Macro(item) => Some(item),
            _ => None,
        });
        let macros: Vec<_> = macros.collect();
        let mut found = Vec::new();
        for call in macros.iter().filter(|item| item.ident.is_none()) {
            let name = call.mac.path.segments.last().map(|last| &last.ident);
            for definition in macros.iter().filter(|item| item.ident.as_ref() == name) {
                let methods = inherent_methods(definition.mac.tokens.clone(), false);
                found.extend(
                    names_in(&call.mac.tokens)
                        .into_iter()
                        .map(|ty| (ty, methods.clone())),
                );
            }
        }
        found
    }
}

/// The names after `fn` in the `impl` blocks that have no `for`.
fn inherent_methods(tokens: TokenStream, is_inside: bool) -> Vec<String> {
    let (mut methods, mut opens_block, mut follows_fn) = (Vec::new(), false, false);
    for token in tokens {
        match &token {
            TokenTree::Ident(name) if follows_fn && is_inside => methods.push(name.to_string()),
            TokenTree::Ident(word) if word == "impl" || word == "for" => {
                opens_block = word == "impl"
            }
            TokenTree::Group(group) => {
                let is_block =
                    group.delimiter() == Delimiter::Brace && std::mem::take(&mut opens_block);
                methods.extend(inherent_methods(group.stream(), is_block));
            }
            _ => {}
        }
        follows_fn = matches!(&token, TokenTree::Ident(word) if word == "fn");
    }
    methods
}
