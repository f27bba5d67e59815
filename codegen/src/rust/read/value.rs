//! Reads the bytes of one field.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Expr, Ident, parse_quote};

use crate::model::{Directives, Kind, Ty, Value};
use crate::rust::expression::{AS_WRITTEN, guarded_call};
use crate::rust::{Emitter, uses_stream};
use crate::syntax::names_in;

/// The inputs for emitting the call that reads one field.
struct Plan<'a> {
    order: TokenStream,
    counts: std::vec::IntoIter<Expr>,
    bases: std::vec::IntoIter<Expr>,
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
        let (prepared, mut plan) = self.plan(side, ty, doc);
        let (mut call, needs_guard) = self.read_as_directed(side, ty, &mut plan);
        let is_one_value = self.is_one_value(ty) || side.map_stream.is_some();
        if side.is_attempt {
            let shown = trace_as(is_one_value);
            call = quote!(__field.attempt(__source, #shown, |__source| #call));
        }
        if let Some(function) = &side.map_stream {
            call = self.through_stream(function, &call);
        }
        let call = guarded_call(&call, needs_guard);
        let declared = self.ty(ty, &quote!(_));
        let declared = (!matches!(ty, Ty::Payload | Ty::Layout(..)) && declared.to_string() != "_")
            .then(|| quote!(: #declared));
        let (read, shown) = (
            quote!(let #name #declared = #call.at(__field)?;),
            self.shown(name, ty),
        );
        match ty {
            Ty::Payload | Ty::Text | Ty::NullString if !is_one_value => quote!(#prepared #read),
            _ if is_one_value => quote!(#prepared #read __field.trace(__source, #shown, #doc);),
            _ => quote!(#prepared __field.enter(__source, #doc); #read __field.leave(__source);),
        }
    }

    /// The statements that compute what the call needs, and the plan that uses them.
    fn plan<'a>(&self, side: &Directives, ty: &Ty, doc: &'a str) -> (TokenStream, Plan<'a>) {
        // Inside a closure, such as the one that reads an item, an error would name the field twice.
        let has_closure = ty.inner().is_some() || side.is_attempt || side.map_stream.is_some();
        let mut prepared = TokenStream::new();
        let mut prepare = |local: Ident, expr: Expr, always: bool| -> Expr {
            let is_fallible = names_in(&expr).contains("__field");
            if !uses_stream(&expr) && !(is_fallible && (always || has_closure)) {
                return expr;
            }
            // `args!` must know the type that it builds.
            let is_named = matches!(expr, Expr::Macro(_))
                && matches!(ty.leaf(), Ty::Foreign(_) | Ty::Layout(..));
            let leaf = ty.leaf().as_written();
            let declared = is_named.then(|| quote!(: <#leaf as binrw::BinRead>::Args<'_>));
            prepared.extend(quote!(let #local #declared = #expr;));
            parse_quote!(#local)
        };
        let numbered = |name: &str, index: usize| match index {
            0 => format_ident!("__{name}"),
            _ => format_ident!("__{name}_{index}"),
        };
        let order = self.order(side.order.as_ref());
        let order = prepare(
            numbered("value", side.args.len()),
            parse_quote!(#order),
            false,
        );
        let mut sizes = |name: &str, all: &[Expr]| {
            let all = all
                .iter()
                .map(|expr| self.size(expr, AS_WRITTEN))
                .enumerate();
            let all = all.map(|(index, size)| prepare(numbered(name, index), size, true));
            Vec::from_iter(all).into_iter()
        };
        let (counts, bases) = (sizes("count", &side.counts), sizes("base", &side.bases));
        let args = side.args.iter().enumerate().map(|(index, expr)| {
            let expr = prepare(numbered("value", index), self.expression(expr), false);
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
        let mapped = self.applied(function, &format_ident!("__stream"));
        quote!({
            let __stream = &mut wire::Reader::new(__source);
            let mut __stream = #mapped;
            wire::Stream::run(&mut __stream, |__source| #read)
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
        let call = match (&side.value, ty) {
            (Value::Function(function), _) => {
                let (function, needs_guard) = self.rewritten(function, AS_WRITTEN);
                let (ty, order, args) = (ty.as_written(), &plan.order, &plan.args);
                let call = quote!(wire::read_with::<#ty, _, _>(__source, #order, __depth, #function #(, #args)*));
                return (call, needs_guard);
            }
            (Value::Until { test, keeps_last }, Ty::Vec(item)) => {
                let (test, needs_guard) = self.rewritten(test, AS_WRITTEN);
                let (read, item) = (self.read_item(item, plan), self.ty(item, &quote!(_)));
                return (
                    quote!(wire::read_until::<#item, _>(__source, #keeps_last, #read, #test)),
                    needs_guard,
                );
            }
            (Value::UntilEof, Ty::Payload) => {
                let doc = plan.doc;
                quote!(__field.read_rest(__source, #doc))
            }
            (Value::UntilEof, Ty::List(number)) => {
                let read = self.read_item(&Ty::Number(*number), plan);
                quote!(wire::read_to_end(__source, #read).map(wire::List::from))
            }
            (Value::UntilEof, Ty::Vec(item)) => {
                let read = self.read_item(item, plan);
                quote!(wire::read_to_end(__source, #read))
            }
            _ => self.read_call(ty, plan),
        };
        (call, false)
    }

    /// An expression of type `Result<ty, wire::Error>`.
    fn read_call(&self, ty: &Ty, plan: &mut Plan<'_>) -> TokenStream {
        let (order, doc, args) = (plan.order.clone(), plan.doc, plan.args.clone());
        let count = ty.is_list().then(|| plan.counts.next()).flatten();
        match ty {
            Ty::Number(_) => quote!(wire::read_number(__source, #order)),
            Ty::Payload => quote!(__field.read_payload(__source, #count, #doc)),
            Ty::Text => quote!(__field.read_text(__source, #doc)),
            Ty::NullString => quote!(__field.read_text(__source, #doc).map(binrw::NullString)),
            Ty::List(_) => quote!(wire::read_list(__source, #order, #count)),
            Ty::Layout(id, path) => {
                let is_plain = path.segments.iter().all(|step| step.arguments.is_none());
                let path = if is_plain {
                    quote!(#path)
                } else {
                    quote!(<#path>)
                };
                let [read, nested] = ["read", "read_nested"].map(|name| self.member(*id, name));
                match self.is_nested(*id) {
                    true => quote!(#path::#nested(__source, #order, __depth #(, #args)*)),
                    false => quote!(#path::#read(__source, #order #(, #args)*)),
                }
            }
            Ty::Array(item, _) if item.is_byte() => quote!(wire::read_bytes(__source)),
            Ty::Array(item, _) => {
                let read = self.read_item(item, plan);
                quote!(wire::read_array(__source, #read))
            }
            Ty::Vec(item) if item.is_byte() => quote!(wire::read_byte_vec(__source, #count)),
            Ty::Vec(item) => {
                let read = self.read_item(item, plan);
                quote!(wire::read_vec(__source, #count, #read))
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
                let (offset, base) = (pointer.offset, plan.bases.next());
                let mut read = self.read_call(target, plan);
                if self.is_one_value(target) {
                    let shown = self.shown(&format_ident!("__value"), target);
                    let declared = self.ty(target, &quote!(_));
                    read = quote!({
                        let __value: #declared = #read?;
                        __field.trace(__source, #shown, #doc);
                        Ok(__value)
                    });
                }
                let kept = match pointer.is_kept {
                    true => quote!(|(ptr, value)| binrw::FilePtr { ptr, value }),
                    false => quote!(|(_, value)| value),
                };
                quote!(__field.follow::<#offset, _, _>(__source, #order, #base, #doc, |__source, __field| #read).map(#kept))
            }
            Ty::Foreign(ty) => {
                quote!(wire::read_foreign::<#ty, _>(__source, #order, __depth #(, #args)*))
            }
            Ty::Other(_) => unreachable!("a function reads this type, or nothing does"),
        }
    }

    /// How to trace the items of a list, and a closure that reads one.
    fn read_item(&self, ty: &Ty, plan: &mut Plan<'_>) -> TokenStream {
        let read = self.read_call(ty, plan);
        let shown = trace_as(self.is_one_value(ty));
        quote!(#shown, |__source| #read)
    }
}

fn trace_as(is_one_value: bool) -> TokenStream {
    match is_one_value {
        true => quote!(wire::TraceAs::Whole),
        false => quote!(wire::TraceAs::ByItem),
    }
}
