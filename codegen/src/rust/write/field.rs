//! Writes one field. The order of steps is binrw's: rules, condition, magic, seek, padding, value,
//! padding, and the seek back.

use proc_macro2::TokenStream;
use quote::quote;

use super::{AS_WRITTEN, Pass};
use crate::model::{Field, Pad, Record, Value};
use crate::rust::Locals;
use crate::syntax::names_in;

impl Pass<'_> {
    pub(super) fn field(&mut self, record: &Record, member: &Field) -> TokenStream {
        let emitter = self.emitter;
        let field = &emitter.locals.field;
        let (side, name) = (&member.write, &member.name);
        let (label, position) = (emitter.label(record, member), self.position());
        let own = self.own_rules(&side.asserts);
        let test = side
            .condition
            .as_ref()
            .filter(|condition| condition.otherwise.is_none());
        let test = test.map(|condition| emitter.expression(&condition.test, AS_WRITTEN));
        let calculation = self.calculation(member);
        if member.temp && (calculation.is_none() || is_placeholder(record, member)) {
            self.missing.insert(name.to_string());
        }
        let presence = self.check_presence(member, test.as_ref());
        let mut rules = self.reader_rules(&member.read.asserts, &side.asserts);
        let order = emitter.order(side.order.as_ref(), AS_WRITTEN);
        let magic = self.magic(side.magic.as_ref(), &order);
        let (before, after) = (self.padding(member, true), self.padding(member, false));
        let Locals {
            sink,
            start,
            stored,
            ..
        } = &emitter.locals;
        let seek = side.seek.as_ref().map(|target| {
            let target = emitter.expression(target, AS_WRITTEN);
            quote!(let #stored = #target; #field.seek_to_write(#sink, #stored)?;)
        });
        let save = side
            .restores_position
            .then(|| quote!(let #start = #position;));
        let restore = side
            .restores_position
            .then(|| quote!(#field.seek_to_write(#sink, std::io::SeekFrom::Start(#start))?;));
        let moved = (magic.is_some() || seek.is_some() || !before.is_empty())
            .then(|| quote!(let #field = #field.moved(#position);));
        let value = side.value.is_written().then(|| self.value(member, &order));
        // Rules come before the bytes, but a calculated value exists only where it is written.
        let late_rules = if member.temp {
            std::mem::take(&mut rules)
        } else {
            quote!()
        };
        let padded = self.check_padded_count(member);
        let mut write = quote!(#magic #save #seek #before #moved #calculation #late_rules #value #after #padded #restore);
        // After a `map`, binrw's later expressions see the mapped value under the field's name.
        if side.map.is_some() && side.value.is_written() && test.is_none() {
            let later = record
                .fields
                .iter()
                .skip_while(|other| other.name != *name)
                .skip(1);
            let mut later = later.flat_map(|other| other.write.expressions());
            let is_seen = later.any(|expr| names_in(expr).contains(&name.to_string()));
            write.extend(is_seen.then(|| quote!(let #name = #stored;)));
            self.missing
                .extend((is_seen || member.temp).then(|| name.to_string()));
        }
        if let Some(test) = test {
            write = quote!(if #test { #write });
            self.missing.extend(member.temp.then(|| name.to_string()));
        }
        quote!(let #field = wire::Field::new(#label, #position); #own #presence #rules #write)
    }

    /// Binds a `temp` field to its `bw(calc)` value, or else to the value that a reader calculates.
    fn calculation(&self, member: &Field) -> Option<TokenStream> {
        let (emitter, field) = (self.emitter, &self.emitter.locals.field);
        let (value, references) = match (&member.write.value, &member.read.value) {
            (own, _) if own.is_calculated() => (own, AS_WRITTEN),
            (_, read @ (Value::Calc(value) | Value::TryCalc(value)))
                if member.temp
                    && member.read.condition.is_none()
                    && member.read.map.is_none()
                    && self.can_check(value) =>
            {
                (read, &self.references)
            }
            _ => return None,
        };
        let (name, ty) = (&member.name, emitter.ty(&member.ty, &quote!(_)));
        let (Value::Calc(expr) | Value::TryCalc(expr)) = value else {
            return None;
        };
        let expr = emitter.expression(expr, references);
        let changes = emitter.allow_changes(name);
        Some(match value {
            Value::TryCalc(_) => quote!(let #name: #ty = #field.accept(#expr)?; #changes),
            _ => quote!(let #name: #ty = #expr; #changes),
        })
    }

    fn padding(&self, member: &Field, before: bool) -> TokenStream {
        let Locals { sink, field, .. } = &self.emitter.locals;
        let padding = member.write.padding.iter();
        let steps = padding
            .filter(|(pad, _)| pad.precedes_value() == before)
            .map(|(pad, amount)| {
                let amount = self.emitter.size(amount, AS_WRITTEN);
                match pad {
                    Pad::Before | Pad::After => quote!(#field.pad(#sink, #amount)?;),
                    Pad::SizeTo => quote!(#field.pad_to_size(#sink, #amount)?;),
                    _ => quote!(#field.pad_to_multiple(#sink, #amount)?;),
                }
            });
        steps.collect()
    }
}

/// Whether a field is written as a constant that a later field may go back and replace.
fn is_placeholder(record: &Record, member: &Field) -> bool {
    let used = names_in(&{
        let expressions = member.write.expressions();
        quote!(#(#expressions)*)
    });
    let is_constant = record
        .fields
        .iter()
        .all(|field| !used.contains(&field.name.to_string()));
    is_constant && record.fields.iter().any(|field| field.write.seeks())
}
