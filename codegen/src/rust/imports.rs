//! Makes the paths in a spec valid in the output, which can lie anywhere in a crate.

use proc_macro2::{Delimiter, Group, Literal, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{Attribute, UseTree, parse_quote};

use crate::binrw_names;
use crate::model::{Module, Spec, Support};
use crate::scope::{Definition, Imported};

/// What becomes of one name in a `use`.
enum Fate {
    Kept,
    Dropped,
    /// It comes from `wire::binrw`, by this path within binrw.
    StandIn(Vec<String>),
}

fn fate(spec: &Spec, module: usize, imported: &Imported) -> Fate {
    let Some(Definition::External(path)) = spec.scopes.resolve_import(module, &imported.names())
    else {
        return Fate::Kept;
    };
    let is_macro_or_crate = imported.name.is_some() && path[path.len() - 1] == "binrw";
    match binrw_names::item_at(&path) {
        None if path[0] == "num_enum" && !spec.keeps_num_enum => Fate::Dropped,
        None => Fate::Kept,
        Some(_) if spec.support == Support::Binrw => Fate::Kept,
        Some(item)
            if spec.support > Support::Basic
                && binrw_names::has_stand_in(&item)
                && !is_macro_or_crate =>
        {
            Fate::StandIn(path)
        }
        Some(_) => Fate::Dropped,
    }
}

/// A `use`, without what the output does not have.
pub fn adapted(spec: &Spec, module: usize, import: &syn::ItemUse) -> Vec<syn::ItemUse> {
    let all = Imported::all(&import.tree);
    let mut trees = vec![import.tree.clone()];
    let is_kept = |imported: &Imported| matches!(fate(spec, module, imported), Fate::Kept);
    if !all.iter().all(is_kept) || matches!(import.tree, UseTree::Group(_)) {
        let alone = all.iter().filter_map(|imported| {
            let path = match fate(spec, module, imported) {
                Fate::Kept => imported.path.clone(),
                Fate::Dropped => return None,
                Fate::StandIn(path) => {
                    let path = ["crate", "wire"]
                        .into_iter()
                        .chain(path.iter().map(String::as_str));
                    path.map(|name| format_ident!("{name}")).collect()
                }
            };
            Some(match &imported.name {
                None => parse_quote!(#(#path::)* *),
                Some(name) if path.last() == Some(name) => parse_quote!(#(#path)::*),
                Some(name) => parse_quote!(#(#path)::* as #name),
            })
        });
        trees = alone.collect();
    }
    let macros = Vec::from_iter(spec.modules.iter().flat_map(Module::exported_macros));
    let rebuilt = |mut tree: UseTree| {
        if spec.modules[module].is_root {
            prefix_with_crate(spec, &mut tree);
        }
        let is_inside = matches!(&tree, UseTree::Path(first) if first.ident == "crate");
        // An exported macro is no longer public, since it is no longer exported.
        let names = Imported::all(&tree)
            .into_iter()
            .filter_map(|mut imported| imported.path.pop());
        let is_macro = Vec::from_iter(names)
            .iter()
            .any(|name| macros.contains(&name));
        syn::ItemUse {
            vis: match import.vis {
                syn::Visibility::Public(_) if is_macro => parse_quote!(pub(crate)),
                _ => import.vis.clone(),
            },
            tree,
            leading_colon: import.leading_colon.filter(|_| !is_inside),
            ..import.clone()
        }
    };
    trees.into_iter().map(rebuilt).collect()
}

/// Rewrites a `use` in the root module to start with `crate::`.
fn prefix_with_crate(spec: &Spec, tree: &mut UseTree) {
    let UseTree::Path(first) = tree else { return };
    let found = spec
        .scopes
        .resolve_name(spec.scopes.root, &first.ident.to_string());
    if first.ident == "self" {
        first.ident = format_ident!("crate");
    } else if first.ident != "crate" && matches!(found, Some(Definition::Module(_))) {
        *tree = parse_quote!(crate::#tree);
    }
}

/// Turns `crate::` into `top::`. A macro may be used in any module, so it goes through `wire`.
pub fn relocate(item: &mut syn::Item, top: &TokenStream) {
    let through_wire = quote!(wire::top);
    let is_definition = matches!(item, syn::Item::Macro(item) if item.ident.is_some());
    let relocated = relocated(
        item.to_token_stream(),
        if is_definition { &through_wire } else { top },
        false,
    );
    *item = parse_quote!(#relocated);
}

fn relocated(tokens: TokenStream, top: &TokenStream, in_attribute: bool) -> TokenStream {
    let is_mark = |token: Option<&TokenTree>, mark: char| matches!(token, Some(TokenTree::Punct(own)) if own.as_char() == mark);
    let is_word = |token: Option<&TokenTree>, word: &str| matches!(token, Some(TokenTree::Ident(own)) if own == word);
    let tokens: Vec<_> = tokens.into_iter().collect();
    let each = tokens.iter().enumerate().map(|(index, token)| {
        let (before, after) = (
            index.checked_sub(1).map(|index| &tokens[index]),
            tokens.get(index + 1),
        );
        match token {
            _ if is_mark(Some(token), '$') && is_word(after, "crate") => quote!(),
            _ if is_word(Some(token), "crate") && is_mark(after, ':') => top.clone(),
            TokenTree::Group(group)
                if is_word(before, "pub")
                    && is_word(group.stream().into_iter().next().as_ref(), "in") =>
            {
                quote!((crate))
            }
            TokenTree::Group(group) => {
                let is_attribute = is_mark(before, '#') && group.delimiter() == Delimiter::Bracket;
                let inside = relocated(group.stream(), top, in_attribute || is_attribute);
                Group::new(group.delimiter(), inside).into_token_stream()
            }
            TokenTree::Literal(literal) if in_attribute => match syn::Lit::new(literal.clone()) {
                syn::Lit::Str(text) if text.value().contains("crate::") => {
                    Literal::string(&relocated_text(&text.value(), top)).into_token_stream()
                }
                _ => literal.to_token_stream(),
            },
            other => other.to_token_stream(),
        }
    });
    each.collect()
}

/// The same in a doc link, or in a path such as that of `#[serde(with = "crate::dates")]`.
fn relocated_text(text: &str, top: &TokenStream) -> String {
    let top = top.to_string().replace(' ', "");
    match text.strip_prefix("crate::") {
        Some(rest) => format!("{top}::{rest}"),
        None => text
            .replace("[`crate::", &format!("[`{top}::"))
            .replace("](crate::", &format!("]({top}::")),
    }
}

/// The same for the attributes inside a module.
pub fn relocate_attributes(attrs: &[Attribute], top: &TokenStream) -> Vec<Attribute> {
    let moved = |attr: &Attribute| {
        let meta = relocated(attr.meta.to_token_stream(), top, true);
        Attribute {
            meta: parse_quote!(#meta),
            ..attr.clone()
        }
    };
    attrs.iter().map(moved).collect()
}
