//! The functions of a spec, and the members that it gives to its types.

use std::collections::BTreeSet;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::{ImplItem, Item, ItemImpl};

use crate::model::{LayoutId, Module, Spec};
use crate::syntax::{last_name, names_in};

/// A function or a method of the spec.
#[derive(Clone)]
pub struct Function<'a> {
    pub module: usize,
    /// The `impl` block that it is a method of.
    pub block: Option<&'a ItemImpl>,
    pub attrs: &'a [syn::Attribute],
    pub signature: &'a syn::Signature,
    pub body: &'a syn::Block,
}

/// Every function and method.
pub fn functions(modules: &[Module]) -> Vec<Function<'_>> {
    let mut all = Vec::new();
    for (module, own) in modules.iter().enumerate() {
        let function = |block, attrs, signature, body| Function {
            module,
            block,
            attrs,
            signature,
            body,
        };
        for item in own.plain_items() {
            match item {
                Item::Fn(it) => all.push(function(None, &it.attrs, &it.sig, &it.block)),
                Item::Impl(block) => all.extend(block.items.iter().filter_map(|member| {
                    let ImplItem::Fn(it) = member else {
                        return None;
                    };
                    Some(function(Some(block), &it.attrs, &it.sig, &it.block))
                })),
                _ => {}
            }
        }
    }
    all
}

/// The name of a constant or a function in an `impl` block.
pub fn member_name(member: &ImplItem) -> Option<&syn::Ident> {
    match member {
        ImplItem::Const(constant) => Some(&constant.ident),
        ImplItem::Fn(function) => Some(&function.sig.ident),
        _ => None,
    }
}

impl Spec {
    /// The members of each `impl` that is not of a trait, with their module and their block.
    pub fn members(&self) -> impl Iterator<Item = (usize, &ItemImpl, &ImplItem)> {
        let blocks = self.implementations().filter(|(_, it)| it.trait_.is_none());
        blocks.flat_map(|(module, block)| block.items.iter().map(move |it| (module, block, it)))
    }

    /// Whether the spec has a function or a method that shares this name with one of `std` or binrw.
    pub fn has_function(&self, name: &str) -> bool {
        let all = functions(&self.modules);
        all.iter().any(|function| function.signature.ident == name)
    }

    /// Whether the spec itself gives a type this member, to which a generated one gives way.
    pub fn has_member(&self, id: LayoutId, name: &str) -> bool {
        let layout = &self.layouts[id];
        // A macro for bit fields turns each field into a method.
        let is_getter = layout.is_mapped() && layout.record.fields.iter().any(|it| it.name == name);
        let is_written_out = self.members().any(|(module, block, member)| {
            member_name(member).is_some_and(|own| own == name)
                && self.scopes.owner_of(module, block) == Some(id)
        });
        is_getter
            || is_written_out
            || self
                .given_by_macros(name)
                .contains(&layout.name().to_string())
    }

    /// The names that are passed to those of the spec's macros that define this method.
    pub fn given_by_macros(&self, method: &str) -> BTreeSet<String> {
        let macros = || {
            self.plain_items().filter_map(|(_, item)| match item {
                Item::Macro(item) => Some(item),
                _ => None,
            })
        };
        let defining = macros().filter(|it| defines_method(it.mac.tokens.clone(), method, false));
        let defining =
            Vec::from_iter(defining.filter_map(|it| Some(it.ident.as_ref()?.to_string())));
        let calls = macros().filter(|call| defining.contains(&last_name(&call.mac.path)));
        calls.flat_map(|call| names_in(&call.mac.tokens)).collect()
    }
}

/// Whether `fn method` stands in an `impl` block that has no `for`.
fn defines_method(tokens: TokenStream, method: &str, is_inside: bool) -> bool {
    let (mut opens_block, mut follows_fn) = (false, false);
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(word) => {
            opens_block = word == "impl" || opens_block && word != "for";
            std::mem::replace(&mut follows_fn, word == "fn") && is_inside && word == method
        }
        TokenTree::Group(group) => {
            let is_block =
                group.delimiter() == Delimiter::Brace && std::mem::take(&mut opens_block);
            defines_method(group.stream(), method, is_block)
        }
        _ => {
            follows_fn = false;
            false
        }
    })
}
