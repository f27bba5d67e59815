//! Formats generated syntax as readable source text.

use std::collections::BTreeSet;

use proc_macro2::{Literal, Spacing, TokenStream, TokenTree};
use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Block, Ident, Pat, Stmt, parse_quote};

use crate::syntax::{is_among, names_in};

/// A placeholder for an empty line, which a token stream cannot represent.
pub fn blank_line() -> TokenStream {
    quote!(BLANK_LINE!();)
}

pub fn number(value: impl Into<i128>) -> Literal {
    Literal::i128_unsuffixed(value.into())
}

pub fn module_attributes(attrs: &[Attribute]) -> String {
    let text = prettyplease::unparse(&parse_quote!(#(#attrs)*));
    if text.is_empty() { text } else { text + "\n" }
}

pub fn item(mut item: syn::Item) -> String {
    if let syn::Item::Impl(block) = &mut item {
        let members = std::mem::take(&mut block.items).into_iter();
        let blank = blank_line();
        block.items = members
            .flat_map(|member| [parse_quote!(#blank), member])
            .collect();
    }
    let mut verbatim = Verbatim(Vec::new());
    verbatim.visit_item_mut(&mut item);
    let printed = prettyplease::unparse(&parse_quote!(#item));
    let mut text = String::new();
    let mut wants_gap = false;
    for line in printed.lines() {
        if line.trim() == "BLANK_LINE!();" {
            wants_gap = !text.ends_with("{\n");
            continue;
        }
        if std::mem::take(&mut wants_gap) && !line.trim().starts_with('}') {
            text.push('\n');
        }
        // prettyplease formats calls better than macros, so `ensure!` is emitted as a call.
        text += &line.replace("ENSURE_(", "wire::ensure!(");
        text.push('\n');
    }
    let restored = verbatim.0.iter().enumerate();
    restored.fold(text, |text, (index, tokens)| {
        text.replace(&format!("VERBATIM_{index}_"), tokens)
    })
}

/// Takes out the contents of attributes that prettyplease would break: it prints `==` as `= =`.
struct Verbatim(Vec<String>);

impl VisitMut for Verbatim {
    fn visit_meta_list_mut(&mut self, list: &mut syn::MetaList) {
        if has_long_operator(list.tokens.clone()) {
            let mark = quote::format_ident!("VERBATIM_{}_", self.0.len());
            self.0
                .push(std::mem::replace(&mut list.tokens, quote!(#mark)).to_string());
        }
    }
}

fn has_long_operator(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Punct(mark) => mark.spacing() == Spacing::Joint && mark.as_char() != ':',
        TokenTree::Group(group) => has_long_operator(group.stream()),
        _ => false,
    })
}

/// Drops each `let` that nothing reads, of these names, which blanks separate.
pub fn remove_unused_lets(body: TokenStream, names: &str) -> TokenStream {
    let mut block: Block = parse_quote!({ #body });
    Pruner(names).visit_block_mut(&mut block);
    let stmts = block.stmts;
    quote!(#(#stmts)*)
}

struct Pruner<'a>(&'a str);

impl VisitMut for Pruner<'_> {
    fn visit_block_mut(&mut self, block: &mut Block) {
        visit_mut::visit_block_mut(self, block);
        let mut needed = BTreeSet::new();
        block.stmts.reverse();
        block.stmts.retain(|stmt| {
            match binding(stmt).filter(|(name, _)| is_among(self.0, name)) {
                Some((name, _)) if !needed.remove(&name.to_string()) => return false,
                Some((_, value)) => needed.extend(names_in(value)),
                None => needed.extend(names_in(stmt)),
            }
            true
        });
        block.stmts.reverse();
        // `let x = value; x` is `value`.
        if let [.., last, Stmt::Expr(syn::Expr::Path(result), None)] = &block.stmts[..]
            && let Some((_, value)) = binding(last).filter(|(name, _)| result.path.is_ident(*name))
            && matches!(last, Stmt::Local(local) if matches!(local.pat, Pat::Ident(_)))
        {
            let value = Stmt::Expr(value.clone(), None);
            block.stmts.truncate(block.stmts.len() - 2);
            block.stmts.push(value);
        }
    }
}

fn binding(stmt: &Stmt) -> Option<(&Ident, &syn::Expr)> {
    let Stmt::Local(local) = stmt else {
        return None;
    };
    let pattern = match &local.pat {
        Pat::Type(typed) => &typed.pat,
        pattern => pattern,
    };
    let Pat::Ident(name) = pattern else {
        return None;
    };
    Some((&name.ident, &local.init.as_ref()?.expr))
}
