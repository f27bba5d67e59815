//! A directive's expressions, rules and functions as generated code.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Expr, Ident, parse_quote};

use super::Emitter;
use crate::model::{Direction, Map, Rule};
use crate::syntax::{bare, is_free_in, named_arguments, names_in, text_of};

/// The names in scope that are references, but that the expression uses as values.
pub type References = BTreeSet<String>;

/// A reader holds every field by value, and a `bw` expression already expects references, so
/// nothing in either is dereferenced.
pub const AS_WRITTEN: &References = &References::new();

/// A marker in [`References`]: the reader has already built the value that the spec calls `self`.
pub const BUILT: &str = "built self";

impl Emitter<'_> {
    pub fn expression(&self, expr: &Expr) -> Expr {
        self.dereferenced(expr, AS_WRITTEN)
    }

    pub fn dereferenced(&self, expr: &Expr, references: &References) -> Expr {
        // Each value in `args!` is adapted alone, since the macro must see the type that is wanted.
        if let Expr::Macro(call) = bare(expr)
            && let Some(pairs) = named_arguments(&call.mac)
        {
            let (path, names) = (&call.mac.path, pairs.iter().map(|pair| &pair.member));
            let values = pairs
                .iter()
                .map(|pair| self.dereferenced(&pair.expr, references));
            return parse_quote!(#path! { #(#names: #values),* });
        }
        let (adapted, needs_guard) = self.rewritten(expr, references);
        guarded(adapted, needs_guard)
    }

    /// Binds the name from `stream = name`, if the expression uses it.
    pub fn with_stream(&self, expr: Expr) -> Expr {
        let head = self.head();
        let Some(name) = head.stream.as_ref().filter(|name| is_free_in(name, &expr)) else {
            return expr;
        };
        let stream = match (self.direction, &head.map_stream) {
            (Direction::Read, None) => quote!(&mut wire::Reader::new(__source)),
            (Direction::Read, Some(_)) => quote!(__source.get_mut()),
            (Direction::Write, _) => quote!(__sink.get_mut()),
        };
        parse_quote!({
            use std::io::{Read as _, Seek as _, Write as _};
            let #name = #stream;
            #expr
        })
    }

    /// `function(argument)`. A closure is unwrapped if it can be, so that its arithmetic is checked
    /// like that of any other expression.
    pub fn applied(&self, function: &Expr, argument: &Ident) -> Expr {
        let call = match bare(function) {
            Expr::Closure(closure) if closure.inputs.len() == 1 && !can_leave(&closure.body) => {
                let (pattern, body) = (&closure.inputs, &closure.body);
                let binding =
                    (*argument != text_of(pattern)).then(|| quote!(let #pattern = #argument;));
                match (&closure.output, &**body) {
                    (syn::ReturnType::Type(_, ty), _) => {
                        parse_quote!({ #binding let __value: #ty = #body; __value })
                    }
                    (_, Expr::Block(body)) if body.label.is_none() => {
                        let statements = &body.block.stmts;
                        parse_quote!({ #binding #(#statements)* })
                    }
                    _ if binding.is_none() => (**body).clone(),
                    _ => parse_quote!({ #binding #body }),
                }
            }
            Expr::Closure(closure) => parse_quote!(wire::apply(#argument, #closure)),
            function @ (Expr::Path(_) | Expr::Call(_)) => parse_quote!(#function(#argument)),
            function => parse_quote!((#function)(#argument)),
        };
        self.expression(&call)
    }

    /// The value of a `map` or a `try_map`.
    pub fn mapped(&self, map: &Map, argument: &Ident) -> Expr {
        let value = self.applied(&map.function, argument);
        match map.is_fallible {
            true => parse_quote!(__field.accept(#value)?),
            false => value,
        }
    }

    /// A count or an amount of padding, as a `u64`.
    pub fn size(&self, expr: &Expr, references: &References) -> Expr {
        match self.dereferenced(&without_conversion(expr), references) {
            Expr::Lit(literal) if literal.lit.suffix().is_empty() => Expr::Lit(literal),
            expr => parse_quote!(wire::size(#expr).at(__field)?),
        }
    }

    pub fn rule(&self, rule: &Rule, references: &References) -> TokenStream {
        let condition = self.dereferenced(&rule.condition, references);
        let Some(message) = &rule.message else {
            let rule = text_of(&rule.condition)
                .replace('{', "{{")
                .replace('}', "}}");
            let message = format!("`{rule}` does not hold");
            return quote!(ENSURE_(__field, #condition, #message););
        };
        let mut arguments = Vec::new();
        let mut prepared = TokenStream::new();
        for (index, argument) in rule.arguments.iter().enumerate() {
            let (name, value) = match argument {
                Expr::Assign(named) => (Some(&named.left), &*named.right),
                value => (None, value),
            };
            let name = name.iter();
            let shown = self.names.format_argument(value);
            let adapted = self.dereferenced(shown.as_ref().unwrap_or(value), references);
            if !names_in(&adapted).contains("__field") {
                arguments.push(quote!(#(#name =)* #adapted));
                continue;
            }
            let local = format_ident!("__value_{index}");
            prepared.extend(quote!(let #local = #adapted;));
            arguments.push(quote!(#(#name =)* #local));
        }
        let captured = names_in(message);
        for name in captured.iter().flat_map(|name| syn::parse_str(name)) {
            if let Some(shown) = self.names.format_argument(&name) {
                let shown = self.dereferenced(&shown, references);
                arguments.push(quote!(#name = #shown));
            }
        }
        if prepared.is_empty() {
            return quote!(ENSURE_(__field, #condition, #message #(, #arguments)*););
        }
        // Arithmetic in a message can fail too, so it is evaluated only if the rule is broken.
        quote! {
            let __holds = #condition;
            if !__holds {
                #prepared
                return Err(__field.broken(move || format!(#message #(, #arguments)*)));
            }
        }
    }
}

/// Declares the guard around an expression, and checks it afterwards.
fn guarded(expr: Expr, needs_guard: bool) -> Expr {
    if !needs_guard {
        return expr;
    }
    parse_quote!({
        let __guard = &wire::Guard::default();
        __guard.finish(#expr).at(__field)?
    })
}

/// The same, in a form that a method can be called on.
pub fn guarded_call(call: &TokenStream, needs_guard: bool) -> TokenStream {
    match guarded(parse_quote!(#call), needs_guard) {
        Expr::Block(block) => quote!((#block)),
        call => quote!(#call),
    }
}

/// Drops a conversion whose target is inferred: a size may be of any integer type.
fn without_conversion(expr: &Expr) -> Expr {
    let receiver_of = |expr: &Expr, methods: &[&str]| match bare(expr) {
        Expr::MethodCall(call) if methods.iter().any(|name| call.method == name) => {
            Some((*call.receiver).clone())
        }
        _ => None,
    };
    if let Expr::Cast(cast) = bare(expr)
        && matches!(*cast.ty, syn::Type::Infer(_))
    {
        return (*cast.expr).clone();
    }
    receiver_of(expr, &["unwrap", "expect"])
        .and_then(|result| receiver_of(&result, &["try_into"]))
        .or_else(|| receiver_of(expr, &["into"]))
        .unwrap_or_else(|| expr.clone())
}

/// Whether the body of a closure has a `return` or a `?`, or a macro that may hide one.
fn can_leave(body: &Expr) -> bool {
    let text = body.to_token_stream().to_string();
    text.contains(" ?")
        || ["return", "bail", "ensure"]
            .iter()
            .any(|word| names_in(body).contains(*word))
}
