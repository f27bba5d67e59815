//! Reads the bytes of one field.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Expr, Ident, parse_quote};

use super::VALUES;
use crate::model::{Directives, Kind, Ty, Value};
use crate::rust::{Emitter, Locals};
use crate::syntax::names_in;

/// The inputs for emitting the call that reads one field.
struct Plan<'a> {
    order: TokenStream,
    counts: std::vec::IntoIter<TokenStream>,
    bases: std::vec::IntoIter<TokenStream>,
    args: Vec<TokenStream>,
    doc: &'a str,
}

impl Emitter<'_> {
    /// Binds `name` to a value of type `ty`, and traces it.
    pub(super) fn read_stored(
        &self,
        side: &Directives,
        name: &Ident,
        ty: &Ty,
        doc: &str,
    ) -> TokenStream {
        let Locals { source, field, .. } = &self.locals;
        let (prepared, mut plan) = self.plan(side, ty, doc);
        let (mut call, needs_guard) = self.read_as_directed(side, ty, &mut plan);
        let is_one_value = self.is_one_value(ty) || side.map_stream.is_some();
        if side.is_attempt {
            let shown = trace_as(is_one_value);
            call = quote!(#field.attempt(#source, #shown, |#source| #call));
        }
        if let Some(function) = &side.map_stream {
            call = self.through_stream(function, &call);
        }
        let call = self.guarded_call(&call, needs_guard);
        let declared = self.ty(ty, &quote!(_));
        let declared = (!matches!(ty, Ty::Payload | Ty::Layout(..)) && declared.to_string() != "_")
            .then(|| quote!(: #declared));
        let (read, shown) = (
            quote!(let #name #declared = #call.at(#field)?;),
            self.shown(name, ty),
        );
        match ty {
            Ty::Payload | Ty::Text | Ty::NullString if !is_one_value => quote!(#prepared #read),
            _ if is_one_value => quote!(#prepared #read #field.trace(#source, #shown, #doc);),
            _ => quote!(#prepared #field.enter(#source, #doc); #read #field.leave(#source);),
        }
    }

    /// Whether an expression reaches the source, through the name from `stream`.
    pub(super) fn uses_source(&self, expr: &impl ToTokens) -> bool {
        names_in(expr).contains(&self.locals.source.to_string())
    }

    /// The statements that compute what the call needs, and the plan that uses them.
    fn plan<'a>(&self, side: &Directives, ty: &Ty, doc: &'a str) -> (TokenStream, Plan<'a>) {
        let Locals {
            field,
            count,
            value,
            start,
            ..
        } = &self.locals;
        // Inside a closure, such as the one that reads an item, an error would name the field twice.
        let has_closure = ty.inner().is_some() || side.is_attempt || side.map_stream.is_some();
        let mut prepared = TokenStream::new();
        let mut prepare = |base: &Ident, index: usize, expr: Expr, always: bool| -> Expr {
            let is_fallible = names_in(&expr).contains(&field.to_string());
            if !self.uses_source(&expr) && !(is_fallible && (always || has_closure)) {
                return expr;
            }
            let local = match index {
                0 if base != start => base.clone(),
                _ => format_ident!("{base}_{index}"),
            };
            // `args!` must know the type that it builds.
            let is_named = matches!(expr, Expr::Macro(_))
                && matches!(ty.leaf(), Ty::Foreign(_) | Ty::Layout(..));
            let leaf = ty.leaf().as_written();
            let declared = is_named.then(|| quote!(: <#leaf as binrw::BinRead>::Args<'_>));
            prepared.extend(quote!(let #local #declared = #expr;));
            parse_quote!(#local)
        };
        let order = self.order(side.order.as_ref(), VALUES);
        let order = prepare(value, side.args.len(), parse_quote!(#order), false);
        let mut sizes = |base: &Ident, all: &[Expr]| {
            let all = all.iter().enumerate();
            let all = all.map(|(index, expr)| prepare(base, index, self.size(expr, VALUES), true));
            Vec::from_iter(all.map(ToTokens::into_token_stream)).into_iter()
        };
        let (counts, bases) = (sizes(count, &side.counts), sizes(start, &side.bases));
        let args = side.args.iter().enumerate().map(|(index, expr)| {
            let expr = prepare(value, index, self.expression(expr, VALUES), false);
            self.argument(&expr, ty, index)
        });
        let plan = Plan {
            order: order.into_token_stream(),
            counts,
            bases,
            args: args.collect(),
            doc,
        };
        (prepared, plan)
    }

    /// Evaluates `read` with the source replaced by the reader that `map_stream` makes of it.
    pub(super) fn through_stream(&self, function: &Expr, read: &TokenStream) -> TokenStream {
        let Locals { source, stream, .. } = &self.locals;
        let mapped = self.applied(function, stream);
        quote!({
            let #stream = &mut wire::Reader::new(#source);
            let mut #stream = #mapped;
            wire::Stream::run(&mut #stream, |#source| #read)
        })
    }

    /// Whether the tracer shows a value of this type whole, not part by part.
    fn is_one_value(&self, ty: &Ty) -> bool {
        match ty.leaf() {
            _ if ty.has_pointer() => false,
            Ty::Layout(id, _) => {
                let layout = &self.spec.layouts[*id];
                let is_number = matches!(layout.kind, Kind::Repr(_)) && layout.read_as.is_none();
                is_number && layout.record.read.magic.is_none()
            }
            leaf => !matches!(leaf, Ty::Payload | Ty::Text | Ty::NullString),
        }
    }

    /// An expression of type `Result<ty, wire::Error>` that follows any `parse_with`, and whether
    /// it needs the guard.
    fn read_as_directed(
        &self,
        side: &Directives,
        ty: &Ty,
        plan: &mut Plan<'_>,
    ) -> (TokenStream, bool) {
        let Locals {
            source,
            field,
            depth,
            ..
        } = &self.locals;
        let call = match (&side.value, ty) {
            (Value::Function(function), _) => {
                let (function, needs_guard) = self.rewritten(function, VALUES);
                let (ty, order, args) = (ty.as_written(), &plan.order, &plan.args);
                let call = quote!(wire::read_with::<#ty, _, _>(#source, #order, #depth, #function #(, #args)*));
                return (call, needs_guard);
            }
            (Value::Until { test, keeps_last }, Ty::Vec(item)) => {
                let (test, needs_guard) = self.rewritten(test, VALUES);
                let (read, item) = (self.read_item(item, plan), self.ty(item, &quote!(_)));
                return (
                    quote!(wire::read_until::<#item, _>(#source, #keeps_last, #read, #test)),
                    needs_guard,
                );
            }
            (Value::UntilEof, Ty::Payload) => {
                let doc = plan.doc;
                quote!(#field.read_rest(#source, #doc))
            }
            (Value::UntilEof, Ty::List(number)) => {
                let read = self.read_item(&Ty::Number(*number), plan);
                quote!(wire::read_to_end(#source, #read).map(wire::List::from))
            }
            (Value::UntilEof, Ty::Vec(item)) => {
                let read = self.read_item(item, plan);
                quote!(wire::read_to_end(#source, #read))
            }
            _ => self.read_call(ty, plan),
        };
        (call, false)
    }

    /// An expression of type `Result<ty, wire::Error>`.
    fn read_call(&self, ty: &Ty, plan: &mut Plan<'_>) -> TokenStream {
        let Locals {
            source,
            field,
            depth,
            value,
            ..
        } = &self.locals;
        let (order, doc, args) = (plan.order.clone(), plan.doc, plan.args.clone());
        let count = ty.is_list().then(|| plan.counts.next()).flatten();
        match ty {
            Ty::Number(_) => quote!(wire::read_number(#source, #order)),
            Ty::Payload => quote!(#field.read_payload(#source, #count, #doc)),
            Ty::Text => quote!(#field.read_text(#source, #doc)),
            Ty::NullString => quote!(#field.read_text(#source, #doc).map(binrw::NullString)),
            Ty::List(_) => quote!(wire::read_list(#source, #order, #count)),
            Ty::Layout(id, path) => {
                let is_plain = path.segments.iter().all(|step| step.arguments.is_none());
                let path = if is_plain {
                    quote!(#path)
                } else {
                    quote!(<#path>)
                };
                let [read, nested] = ["read", "read_nested"].map(|name| self.member(*id, name));
                match self.is_nested(*id) {
                    true => quote!(#path::#nested(#source, #order, #depth #(, #args)*)),
                    false => quote!(#path::#read(#source, #order #(, #args)*)),
                }
            }
            Ty::Array(item, _) if item.is_byte() => quote!(wire::read_bytes(#source)),
            Ty::Array(item, _) => {
                let read = self.read_item(item, plan);
                quote!(wire::read_array(#source, #read))
            }
            Ty::Vec(item) if item.is_byte() => quote!(wire::read_byte_vec(#source, #count)),
            Ty::Vec(item) => {
                let read = self.read_item(item, plan);
                quote!(wire::read_vec(#source, #count, #read))
            }
            Ty::Option(item) => {
                let read = self.read_call(item, plan);
                quote!(#read.map(Some))
            }
            Ty::Box(item) => {
                let read = self.read_call(item, plan);
                quote!(#read.map(Box::new))
            }
            Ty::Pointer(pointer, target) => {
                let (offset, base) = (pointer.offset.ident(), plan.bases.next());
                let mut read = self.read_call(target, plan);
                if self.is_one_value(target) {
                    let (shown, declared) =
                        (self.shown(value, target), self.ty(target, &quote!(_)));
                    read = quote!({
                        let #value: #declared = #read?;
                        #field.trace(#source, #shown, #doc);
                        Ok(#value)
                    });
                }
                let kept = match pointer.is_kept {
                    true => quote!(|(ptr, value)| binrw::FilePtr { ptr, value }),
                    false => quote!(|(_, value)| value),
                };
                quote!(#field.follow::<#offset, _, _>(#source, #order, #base, #doc, |#source, #field| #read).map(#kept))
            }
            Ty::Foreign(ty) => {
                quote!(wire::read_foreign::<#ty, _>(#source, #order, #depth #(, #args)*))
            }
            Ty::Other(_) => unreachable!("a function reads this type, or nothing does"),
        }
    }

    /// How to trace the items of a list, and a closure that reads one.
    fn read_item(&self, ty: &Ty, plan: &mut Plan<'_>) -> TokenStream {
        let (source, read) = (&self.locals.source, self.read_call(ty, plan));
        let shown = trace_as(self.is_one_value(ty));
        quote!(#shown, |#source| #read)
    }
}

fn trace_as(is_one_value: bool) -> TokenStream {
    match is_one_value {
        true => quote!(wire::TraceAs::Whole),
        false => quote!(wire::TraceAs::ByItem),
    }
}
