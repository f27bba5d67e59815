//! Reads one field. The order of steps is binrw's: magic, condition, seek, padding, value, map,
//! padding, rules, and the seek back.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::VALUES;
use crate::model::{Field, Pad, Record, Ty, Value, summary};
use crate::rust::{Emitter, Locals, magic_bytes};

impl Emitter<'_> {
    pub(super) fn read_field(
        &self,
        record: &Record,
        member: &Field,
        follows_field: bool,
    ) -> TokenStream {
        let Locals {
            source,
            field,
            start,
            stored,
            ..
        } = &self.locals;
        let (name, side, label) = (&member.name, &member.read, self.label(record, member));
        let has_bytes = side.value.is_read() || side.magic.is_some() || !side.padding.is_empty();
        let opening = match follows_field && !has_bytes {
            true => quote!(let #field = #field.derived(#label);),
            false => quote!(let #field = wire::Field::new(#label, #source.position());),
        };
        let magic = side.magic.as_ref().map(|magic| {
            let magic = magic_bytes(magic, &self.order(side.order.as_ref(), VALUES));
            quote!(#field.expect_magic(#source, #magic)?;)
        });
        let save = side
            .restores_position
            .then(|| quote!(let #start = #source.position();));
        let restore = side
            .restores_position
            .then(|| quote!(#field.seek(#source, std::io::SeekFrom::Start(#start))?;));
        let seek = side.seek.as_ref().map(|target| {
            let target = self.expression(target, VALUES);
            quote!(let #stored = #target; #field.seek(#source, #stored)?;)
        });
        let (before, after) = (
            self.skip_padding(member, true),
            self.skip_padding(member, false),
        );
        let moved = (magic.is_some() || seek.is_some() || !before.is_empty())
            .then(|| quote!(let #field = #field.moved(#source.position());));
        let value = self.read_value(member);
        let mut read = quote!(#seek #before #moved #value #after);
        let wraps = is_read_bare(member);
        if let Some(condition) = &side.condition {
            let test = self.expression(&condition.test, VALUES);
            let otherwise = match (&condition.otherwise, &member.ty) {
                (Some(otherwise), _) => self.expression(otherwise, VALUES),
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
        let rules = side.asserts.iter().map(|rule| self.rule(rule, VALUES));
        quote!(#opening #magic #save #read #(#rules)* #restore)
    }

    fn skip_padding(&self, member: &Field, before: bool) -> TokenStream {
        let Locals {
            source,
            field,
            stored,
            ..
        } = &self.locals;
        let padding = member.read.padding.iter();
        let steps = padding
            .filter(|(pad, _)| pad.precedes_value() == before)
            .map(|(pad, amount)| {
                let mut amount = self.size(amount, VALUES).into_token_stream();
                let prepared = self.uses_source(&amount).then(|| {
                    let value = std::mem::replace(&mut amount, quote!(#stored));
                    quote!(let #stored = #value;)
                });
                match pad {
                    Pad::Before | Pad::After => quote!(#prepared #field.skip(#source, #amount)?;),
                    Pad::SizeTo => quote!(#prepared #field.skip_to_size(#source, #amount)?;),
                    _ => quote!(#prepared #field.skip_to_multiple(#source, #amount)?;),
                }
            });
        steps.collect()
    }

    /// Binds the field's name to its value, and traces it.
    fn read_value(&self, member: &Field) -> TokenStream {
        let Locals {
            source,
            field,
            stored,
            ..
        } = &self.locals;
        let (side, doc) = (&member.read, summary(&member.attrs));
        let Some(map) = &side.map else {
            let ty = match is_read_bare(member) {
                true => member.ty.without_option(),
                false => member.read_ty(),
            };
            return self.read_unmapped(member, &member.name, ty, &doc);
        };
        let read = self.read_unmapped(member, stored, member.read_ty(), &doc);
        let (name, ty, value) = (
            &member.name,
            self.ty(&member.ty, &quote!(_)),
            self.mapped(map, stored),
        );
        let shown = self.shown(name, &member.ty);
        quote!(#read let #name: #ty = #value; #field.trace_derived(#source, #shown, #doc);)
    }

    fn read_unmapped(&self, member: &Field, name: &syn::Ident, ty: &Ty, doc: &str) -> TokenStream {
        let Locals { source, field, .. } = &self.locals;
        let side = &member.read;
        let derived = match &side.value {
            Value::Ignored => quote!(Default::default()),
            Value::Calc(value) => self.expression(value, VALUES).into_token_stream(),
            Value::TryCalc(value) => {
                let value = self.expression(value, VALUES);
                match side.is_attempt {
                    true => quote!((#value).unwrap_or_default()),
                    false => quote!(#field.accept(#value)?),
                }
            }
            _ => return self.read_stored(side, name, ty, doc),
        };
        let (shown, ty) = (self.shown(name, ty), self.ty(ty, &quote!(_)));
        let is_traced = side.value.is_calculated() && side.map.is_none();
        let trace = is_traced.then(|| quote!(#field.trace_derived(#source, #shown, #doc);));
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
