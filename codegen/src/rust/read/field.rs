//! Reads one field. The order of steps is binrw's: magic, condition, seek, padding, value, map,
//! padding, rules, and the seek back.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use crate::model::{Field, Record, Ty, Value, summary};
use crate::rust::expression::AS_WRITTEN;
use crate::rust::{Emitter, magic_bytes};

impl Emitter<'_> {
    pub(super) fn read_field(
        &self,
        record: &Record,
        member: &Field,
        follows_field: bool,
    ) -> TokenStream {
        let (name, side, label) = (&member.name, &member.read, self.label(record, member));
        let has_bytes = side.value.is_read() || side.magic.is_some() || !side.padding.is_empty();
        let opening = match follows_field && !has_bytes {
            true => quote!(let __field = __field.derived(#label);),
            false => quote!(let __field = wire::Field::new(#label, __source.position());),
        };
        let magic = side.magic.as_ref().map(|magic| {
            let magic = magic_bytes(magic, &self.order(side.order.as_ref()));
            quote!(__field.expect_magic(__source, #magic)?;)
        });
        let position = quote!(__source.position());
        let mut read = self.before_value(side, &position);
        read.extend([self.read_value(member), self.padding(side, false)]);
        let wraps = is_read_bare(member);
        if let Some(condition) = &side.condition {
            let test = self.expression(&condition.test);
            let otherwise = match (&condition.otherwise, &member.ty) {
                (Some(otherwise), _) => self.expression(otherwise),
                (None, Ty::Option(_)) => syn::parse_quote!(None),
                (None, _) => syn::parse_quote!(Default::default()),
            };
            let present = if wraps {
                quote!(Some(#name))
            } else {
                quote!(#name)
            };
            read = quote!(let #name = if #test { #read #present } else { #otherwise };);
        } else if wraps {
            read.extend(quote!(let #name = Some(#name);));
        }
        read.extend(side.asserts.iter().map(|rule| self.rule(rule, AS_WRITTEN)));
        let read = self.restoring(side, &position, read);
        quote!(#opening #magic #read)
    }

    /// Binds the field's name to its value, and traces it.
    fn read_value(&self, member: &Field) -> TokenStream {
        let (side, doc) = (&member.read, summary(&member.attrs));
        let Some(map) = &side.map else {
            let ty = match is_read_bare(member) {
                true => member.ty.without_option(),
                false => member.stored_ty(self.direction),
            };
            return self.read_unmapped(member, &member.name, ty, &doc);
        };
        let (name, stored) = (&member.name, &format_ident!("__stored"));
        let read = self.read_unmapped(member, stored, member.stored_ty(self.direction), &doc);
        let (ty, value) = (self.ty(&member.ty, &quote!(_)), self.mapped(map, stored));
        let shown = self.shown(name, &member.ty);
        quote!(#read let #name: #ty = #value; __field.trace_derived(__source, #shown, #doc);)
    }

    fn read_unmapped(&self, member: &Field, name: &syn::Ident, ty: &Ty, doc: &str) -> TokenStream {
        let side = &member.read;
        let derived = match &side.value {
            Value::Ignored => quote!(Default::default()),
            Value::Calc(value) => self.expression(value).into_token_stream(),
            Value::TryCalc(value) => {
                let value = self.expression(value);
                match side.is_attempt {
                    true => quote!((#value).unwrap_or_default()),
                    false => quote!(__field.accept(#value)?),
                }
            }
            _ => return self.read_stored(side, name, ty, doc),
        };
        let (shown, ty) = (self.shown(name, ty), self.ty(ty, &quote!(_)));
        let is_traced = side.value.calculation().is_some() && side.map.is_none();
        let trace = is_traced.then(|| quote!(__field.trace_derived(__source, #shown, #doc);));
        quote!(let #name: #ty = #derived; #trace)
    }
}

/// Whether an `Option` is read as what it holds, and only then wrapped.
fn is_read_bare(member: &Field) -> bool {
    let side = &member.read;
    side.value.is_read()
        && side.stored.is_none()
        && !side.is_attempt
        && matches!(member.ty, Ty::Option(_))
}
