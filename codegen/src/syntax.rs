//! Helpers for inspecting Rust syntax.

use std::collections::BTreeSet;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::visit::Visit;
use syn::{Expr, Token, parse_quote};

/// An expression or a type on one line, spaced as rustfmt would.
pub fn text_of(syntax: &impl ToTokens) -> String {
    let tokens = syntax.to_token_stream();
    let (item, prefix): (syn::Item, _) = if let Ok(ty) = syn::parse2::<syn::Type>(tokens.clone()) {
        (parse_quote!(type T = #ty;), "type T = ")
    } else if let Ok(expr) = syn::parse2::<Expr>(tokens.clone()) {
        (parse_quote!(const C: T = #expr;), "const C: T = ")
    } else {
        return tokens.to_string();
    };
    let printed = prettyplease::unparse(&parse_quote!(#item));
    let mut text = String::new();
    for line in printed.lines().map(str::trim) {
        if line.starts_with([')', ']', '}']) && text.ends_with(',') {
            text.pop();
        }
        if !text.is_empty() && !text.ends_with(['(', '[']) && !line.starts_with(['.', ')', ']']) {
            text.push(' ');
        }
        text.push_str(line);
    }
    let text = text.strip_prefix(prefix).unwrap_or(&text);
    text.strip_suffix(';').unwrap_or(text).to_owned()
}

/// An expression without the parentheses around it.
pub fn bare(expr: &Expr) -> &Expr {
    match expr {
        Expr::Paren(inner) => bare(&inner.expr),
        _ => expr,
    }
}

/// The expressions that a macro takes, and the tokens after them: the pattern of `matches!`.
pub fn macro_arguments(call: &syn::Macro) -> Option<(Vec<Expr>, TokenStream)> {
    let parser = |input: ParseStream| {
        if call.path.is_ident("matches") {
            return Ok((vec![input.parse()?], input.parse()?));
        }
        let all = Punctuated::<Expr, Token![,]>::parse_terminated(input)?;
        Ok((all.into_iter().collect(), TokenStream::new()))
    };
    parser.parse2(call.tokens.clone()).ok()
}

/// The pairs in binrw's `args! { name: value }`.
pub fn named_arguments(call: &syn::Macro) -> Option<Vec<syn::FieldValue>> {
    call.path
        .segments
        .last()
        .filter(|last| last.ident == "args")?;
    let pairs = call.parse_body_with(Punctuated::<_, Token![,]>::parse_terminated);
    Some(pairs.ok()?.into_iter().collect())
}

/// The names that could be variables: not those after a dot, but those in format strings.
pub fn names_in(syntax: &impl ToTokens) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    let mut dots = 0;
    for token in syntax.to_token_stream() {
        match &token {
            TokenTree::Ident(name) if dots != 1 => names.extend([name.to_string()]),
            TokenTree::Group(group) => names.extend(names_in(&group.stream())),
            TokenTree::Literal(literal) => names.extend(captures(&literal.to_string())),
            _ => {}
        }
        let is_dot = matches!(&token, TokenTree::Punct(mark) if mark.as_char() == '.');
        dots = if is_dot { dots + 1 } else { 0 };
    }
    names
}

fn captures(format: &str) -> Vec<String> {
    let format = format.replace("{{", "");
    let name = |rest: &str| rest.split([':', '}']).next().map(str::to_owned);
    format.split('{').skip(1).filter_map(name).collect()
}

/// Whether a name is in capitals, as that of a constant is.
pub fn is_constant_name(name: &syn::Ident) -> bool {
    !name.to_string().contains(char::is_lowercase)
}

/// The variables that the expressions assign to, borrow mutably, or call a changing method on.
pub fn changed_variables(all: &[&Expr]) -> BTreeSet<String> {
    const CHANGING: &str = "append clear drain extend insert iter_mut next pop push remove retain \
        reverse sort split_off take truncate";
    struct Changed(BTreeSet<String>);
    impl Visit<'_> for Changed {
        fn visit_expr(&mut self, expr: &Expr) {
            let target = match expr {
                Expr::Reference(borrow) if borrow.mutability.is_some() => Some(&borrow.expr),
                Expr::Assign(assignment) => Some(&assignment.left),
                Expr::Binary(binary)
                    if binary
                        .op
                        .to_token_stream()
                        .to_string()
                        .strip_suffix('=')
                        .is_some_and(|op| !["", "=", "!", "<", ">"].contains(&op)) =>
                {
                    Some(&binary.left)
                }
                Expr::MethodCall(call) if CHANGING.split(' ').any(|name| call.method == name) => {
                    Some(&call.receiver)
                }
                _ => None,
            };
            self.0.extend(target.into_iter().flat_map(names_in));
            syn::visit::visit_expr(self, expr);
        }
    }
    let mut changed = Changed(BTreeSet::new());
    all.iter().for_each(|expr| changed.visit_expr(expr));
    changed.0
}

/// Whether an expression uses a variable from outside, and not only a binding of the same name.
pub fn is_free_in(name: &syn::Ident, expr: &Expr) -> bool {
    let has_name = |syntax: &dyn ToTokens| names_in(&syntax).contains(&name.to_string());
    match bare(expr) {
        Expr::Closure(closure) if has_name(&closure.inputs) => false,
        Expr::Call(call) => {
            is_free_in(name, &call.func)
                || call.args.iter().any(|argument| is_free_in(name, argument))
        }
        Expr::Block(block) => match block.block.stmts.first() {
            Some(syn::Stmt::Local(local)) if has_name(&local.pat) => {
                local.init.iter().any(|init| has_name(&init.expr))
            }
            _ => has_name(expr),
        },
        _ => has_name(expr),
    }
}
