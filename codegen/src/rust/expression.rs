//! A directive's expressions, rules and functions as generated code.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Expr, Ident, parse_quote};

use super::{Emitter, Locals, rewrite};
use crate::model::{Map, Rule};
use crate::syntax::{bare, is_free_in, named_arguments, names_in, text_of};

/// The names in scope that are references, but that the expression uses as values.
pub type References = BTreeSet<String>;

/// A marker in [`References`]: the reader has already built the value that the spec calls `self`.
pub const BUILT: &str = "built self";

impl Emitter<'_> {
    pub fn expression(&self, expr: &Expr, references: &References) -> Expr {
        // Each value in `args!` is adapted alone, since the macro must see the type that is wanted.
        if let Expr::Macro(call) = bare(expr)
            && let Some(pairs) = named_arguments(&call.mac)
        {
            let (path, names) = (&call.mac.path, pairs.iter().map(|pair| &pair.member));
            let values = pairs
                .iter()
                .map(|pair| self.expression(&pair.expr, references));
            return parse_quote!(#path! { #(#names: #values),* });
        }
        let (adapted, needs_guard) = self.rewritten(expr, references);
        self.guarded(adapted, needs_guard)
    }

    /// The adapted expression, and whether a closure in it records its failures in the guard.
    pub fn rewritten(&self, expr: &Expr, references: &References) -> (Expr, bool) {
        let (expr, needs_guard) = rewrite::adapt(self, expr, references);
        (self.with_stream(expr), needs_guard)
    }

    /// Declares the guard around an expression, and checks it afterwards.
    fn guarded(&self, expr: Expr, needs_guard: bool) -> Expr {
        if !needs_guard {
            return expr;
        }
        let (guard, field) = (&self.locals.guard, &self.locals.field);
        parse_quote!({
            let #guard = &wire::Guard::default();
            #guard.finish(#expr).at(#field)?
        })
    }

    /// The same, in a form that a method can be called on.
    pub fn guarded_call(&self, call: &TokenStream, needs_guard: bool) -> TokenStream {
        match self.guarded(parse_quote!(#call), needs_guard) {
            Expr::Block(block) => quote!((#block)),
            call => quote!(#call),
        }
    }

    /// Binds the name from `stream = name`, if the expression uses it.
    fn with_stream(&self, expr: Expr) -> Expr {
        let (head, Locals { source, sink, .. }) = (self.head(), &self.locals);
        let Some(name) = head.stream.as_ref().filter(|name| is_free_in(name, &expr)) else {
            return expr;
        };
        let stream = match (self.is_reading, &head.map_stream) {
            (true, None) => quote!(&mut wire::Reader::new(#source)),
            (true, Some(_)) => quote!(#source.get_mut()),
            (false, _) => quote!(#sink.get_mut()),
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
                let (pattern, body, value) = (&closure.inputs, &closure.body, &self.locals.value);
                let binding =
                    (*argument != text_of(pattern)).then(|| quote!(let #pattern = #argument;));
                match (&closure.output, &**body) {
                    (syn::ReturnType::Type(_, ty), _) => {
                        parse_quote!({ #binding let #value: #ty = #body; #value })
                    }
                    (
                        _,
                        Expr::Block(syn::ExprBlock {
                            block, label: None, ..
                        }),
                    ) => {
                        let statements = &block.stmts;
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
        self.expression(&call, &References::new())
    }

    /// The value of a `map` or a `try_map`.
    pub fn mapped(&self, map: &Map, argument: &Ident) -> Expr {
        let (value, field) = (self.applied(&map.function, argument), &self.locals.field);
        match map.is_fallible {
            true => parse_quote!(#field.accept(#value)?),
            false => value,
        }
    }

    /// A count or an amount of padding, as a `u64`.
    pub fn size(&self, expr: &Expr, references: &References) -> Expr {
        let field = &self.locals.field;
        match self.expression(&without_conversion(expr), references) {
            Expr::Lit(literal) if literal.lit.suffix().is_empty() => Expr::Lit(literal),
            expr => parse_quote!(wire::size(#expr).at(#field)?),
        }
    }

    pub fn rule(&self, rule: &Rule, references: &References) -> TokenStream {
        let field = &self.locals.field;
        let condition = self.expression(&rule.condition, references);
        let Some(message) = &rule.message else {
            let rule = text_of(&rule.condition)
                .replace('{', "{{")
                .replace('}', "}}");
            let message = format!("`{rule}` does not hold");
            return quote!(ENSURE_(#field, #condition, #message););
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
            let adapted = self.expression(shown.as_ref().unwrap_or(value), references);
            if !names_in(&adapted).contains(&field.to_string()) {
                arguments.push(quote!(#(#name =)* #adapted));
                continue;
            }
            let local = format_ident!("{}_{index}", self.locals.value);
            prepared.extend(quote!(let #local = #adapted;));
            arguments.push(quote!(#(#name =)* #local));
        }
        for name in names_in(message)
            .iter()
            .filter_map(|name| syn::parse_str(name).ok())
        {
            let shown = self
                .names
                .format_argument(&name)
                .map(|shown| self.expression(&shown, references));
            arguments.extend(shown.map(|shown| quote!(#name = #shown)));
        }
        if prepared.is_empty() {
            return quote!(ENSURE_(#field, #condition, #message #(, #arguments)*););
        }
        let holds = &self.locals.holds;
        // Arithmetic in a message can fail too, so it is evaluated only if the rule is broken.
        quote! {
            let #holds = #condition;
            if !#holds {
                #prepared
                return Err(#field.broken(move || format!(#message #(, #arguments)*)));
            }
        }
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
