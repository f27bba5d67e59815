//! Writes or measures the value of one field.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Expr, parse_quote};

use super::{AS_WRITTEN, Pass, Subject};
use crate::model::{Field, Ty, Value};
use crate::rust::expression::guarded_call;
use crate::rust::{print, uses_stream};

/// What the call that writes the innermost type of a field needs.
struct Call<'a> {
    order: &'a TokenStream,
    arguments: Vec<TokenStream>,
}

impl Pass<'_> {
    pub(super) fn value(&self, member: &Field, order: &TokenStream) -> TokenStream {
        let (emitter, name) = (self.emitter, &member.name);
        let mut subject = Subject::new(name.clone(), !member.temp);
        let (side, ty) = (&member.write, member.stored_ty(emitter.direction));
        let mapped = side.map.as_ref().map(|map| {
            subject = Subject::new(format_ident!("__stored"), false);
            let (value, declared) = (emitter.mapped(map, name), emitter.ty(ty, &quote!(_)));
            let declared =
                (!ty.is_foreign() && !matches!(ty, Ty::Other(_))).then(|| quote!(: #declared));
            quote!(let __stored #declared = #value;)
        });
        let mut chosen = quote!();
        if let Some(condition) = &member.write.condition
            && let Some(otherwise) = &condition.otherwise
        {
            let (test, own) = (emitter.expression(&condition.test), &subject.reference);
            let otherwise = emitter.expression(otherwise);
            chosen = quote!(let __value = if #test { #own } else { &(#otherwise) };);
            subject = Subject::new(format_ident!("__value"), true);
        }
        let counts = self.check_counts(member, &subject);
        let (prepared, arguments) = self.arguments(member);
        let call = Call { order, arguments };
        let mut write = match &side.value {
            Value::Function(function) => self.call_function(function, &subject, &call),
            _ => self.statement(ty, &subject, &call),
        };
        if let Some(function) = &side.map_stream {
            let sink = self.replace_sink(function);
            write = quote!({ #sink #write });
        }
        quote!(#prepared #mapped #chosen #counts #write)
    }

    /// Statements that compute the arguments which use the stream, and then all the arguments.
    fn arguments(&self, member: &Field) -> (TokenStream, Vec<TokenStream>) {
        let (emitter, mut prepared) = (self.emitter, TokenStream::new());
        let ty = member.stored_ty(emitter.direction);
        let argument = |(index, expr)| {
            let mut expr = emitter.expression(expr);
            if uses_stream(&expr) {
                let local = format_ident!("__value_{index}");
                prepared.extend(quote!(let #local = #expr;));
                expr = parse_quote!(#local);
            }
            emitter.argument(&expr, ty, index)
        };
        let arguments = member.write.args.iter().enumerate().map(argument).collect();
        (prepared, arguments)
    }

    fn call_function(&self, function: &Expr, subject: &Subject, call: &Call<'_>) -> TokenStream {
        let (function, needs_guard) = self.emitter.rewritten(function, AS_WRITTEN);
        let (order, arguments, value) = (call.order, &call.arguments, &subject.reference);
        let write = quote!(wire::write_with(__sink, #order, #function, #value #(, #arguments)*));
        let write = guarded_call(&write, needs_guard);
        quote!(#write.at(__field)?;)
    }

    fn statement(&self, ty: &Ty, subject: &Subject, call: &Call<'_>) -> TokenStream {
        let order = call.order;
        let (name, reference) = (&subject.name, &subject.reference);
        if let Ty::Option(inner) = ty {
            let write = self.statement(inner, &Subject::item(), call);
            return quote!(if let Some(__item) = #reference { #write });
        }
        if self.measuring {
            let item_length = match ty {
                Ty::Payload => return quote!(__sink.add(#name.len());),
                Ty::Text | Ty::NullString => return quote!(__sink.add(#name.len() + 1);),
                Ty::List(number) => Some(number.width),
                Ty::Vec(item) => self.emitter.spec.ty_length(item),
                _ => None,
            };
            if let Some(length) = item_length.map(print::number) {
                return quote!(__sink.add_items(#name.len(), #length););
            }
            if let Some(length) = self.emitter.spec.ty_length(ty) {
                return self.count_bytes(length);
            }
        }
        match ty.inner() {
            Some(inner) if matches!(ty, Ty::Box(_)) => {
                let write = self.statement(inner, &Subject::item(), call);
                quote!(let __item = #name.as_ref(); #write)
            }
            Some(inner) if inner.is_byte() => {
                quote!(wire::write_bytes(__sink, #reference).at(__field)?;)
            }
            Some(Ty::Number(_)) => {
                quote!(wire::write_numbers(__sink, #order, #reference).at(__field)?;)
            }
            Some(inner) => {
                let write = self.statement(inner, &Subject::item(), call);
                quote! {
                    for (__index, __item) in #name.iter().enumerate() {
                        let __field = __field.item(__index);
                        #write
                    }
                }
            }
            None => {
                let call = self.leaf_call(ty, subject, call);
                quote!(#call.at(__field)?;)
            }
        }
    }

    fn leaf_call(&self, ty: &Ty, subject: &Subject, call: &Call<'_>) -> TokenStream {
        let (emitter, order, args) = (self.emitter, call.order, &call.arguments);
        let (name, reference) = (&subject.name, &subject.reference);
        match ty {
            Ty::Number(_) if subject.is_reference => {
                quote!(wire::write_number(__sink, #order, *#name))
            }
            Ty::Number(_) => quote!(wire::write_number(__sink, #order, #name)),
            Ty::Payload => quote!(wire::write_payload(__sink, #reference)),
            Ty::List(_) => quote!(wire::write_numbers(__sink, #order, #reference)),
            Ty::Text | Ty::NullString => quote!(wire::write_text(__sink, #reference)),
            Ty::Layout(id, _) => {
                let first = emitter.spec.is_recursive(*id).then(|| quote!(, 0));
                let [measure, write, nested] =
                    ["measure", "write", "write_nested"].map(|name| emitter.member(*id, name));
                match (self.measuring, emitter.is_nested(*id)) {
                    (true, true) => quote!(#name.#measure(__sink, __depth #(, #args)*)),
                    (true, false) => quote!(#name.#measure(__sink #first #(, #args)*)),
                    (false, true) => quote!(#name.#nested(__sink, #order, __depth #(, #args)*)),
                    (false, false) => quote!(#name.#write(__sink, #order #(, #args)*)),
                }
            }
            Ty::Foreign(_) => {
                quote!(wire::write_foreign(__sink, #order, #reference #(, #args)*))
            }
            _ => unreachable!("containers and fields with no bytes are dealt with before"),
        }
    }
}
