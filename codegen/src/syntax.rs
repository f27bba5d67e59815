//! Helpers for inspecting Rust syntax.

use std::collections::BTreeSet;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::visit::Visit;
use syn::{Expr, Pat, Token, parse_quote};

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

/// The path, if an expression is only that.
pub fn plain_path(expr: &Expr) -> Option<&syn::Path> {
    match expr {
        Expr::Path(path) if path.qself.is_none() => Some(&path.path),
        _ => None,
    }
}

/// The name, if an expression is only that.
pub fn variable(expr: &Expr) -> Option<String> {
    plain_path(expr)?.get_ident().map(ToString::to_string)
}

/// The text of a string literal.
pub fn string_in(expr: &Expr) -> Option<String> {
    let text = syn::parse2::<syn::LitStr>(expr.to_token_stream());
    text.ok().map(|text| text.value())
}

/// The text in `name = "text"`.
pub fn string_value(meta: &syn::Meta) -> Option<String> {
    string_in(&meta.require_name_value().ok()?.value)
}

pub fn last_name(path: &syn::Path) -> String {
    let last = path.segments.last();
    last.map(|step| step.ident.to_string()).unwrap_or_default()
}

/// Whether `name` is one of the `names`, which blanks separate.
pub fn is_among(names: &str, name: impl ToString) -> bool {
    let name = name.to_string();
    names.split(' ').any(|known| known == name)
}

/// What a macro takes, if that is expressions. Only `matches!` has a pattern and a guard.
pub struct MacroArguments {
    pub values: Vec<Expr>,
    pub pattern: Option<Pat>,
    pub guard: Option<Expr>,
}

impl MacroArguments {
    pub fn of(call: &syn::Macro) -> Option<Self> {
        let parser = |input: ParseStream| {
            let (mut values, mut pattern, mut guard) = (Vec::new(), None, None);
            if call.path.is_ident("matches") {
                values.push(input.parse()?);
                input.parse::<Token![,]>()?;
                pattern = Some(Pat::parse_multi_with_leading_vert(input)?);
                let keyword: Option<Token![if]> = input.parse()?;
                guard = keyword.map(|_| input.parse()).transpose()?;
                input.parse::<Option<Token![,]>>()?;
            }
            values.extend(input.parse_terminated(Expr::parse, Token![,])?);
            Ok(Self {
                values,
                pattern,
                guard,
            })
        };
        call.parse_body_with(parser).ok()
    }

    pub fn tokens(&self) -> TokenStream {
        let (values, pattern, guard) = (&self.values, self.pattern.iter(), self.guard.iter());
        quote!(#(#values),* #(, #pattern)* #(if #guard)*)
    }
}

/// The pairs in binrw's `args! { name: value }`.
pub fn named_arguments(call: &syn::Macro) -> Option<Punctuated<syn::FieldValue, Token![,]>> {
    let pairs = call.parse_body_with(Punctuated::parse_terminated).ok();
    pairs.filter(|_| last_name(&call.path) == "args")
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

/// Whether an operator is `+=` or one of its like.
pub fn assigns(operator: syn::BinOp) -> bool {
    is_among(
        "+= -= *= /= %= ^= &= |= <<= >>=",
        operator.to_token_stream(),
    )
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
                Expr::Binary(binary) if assigns(binary.op) => Some(&binary.left),
                Expr::MethodCall(call) if is_among(CHANGING, &call.method) => Some(&call.receiver),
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
