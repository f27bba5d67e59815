//! Writes one field. The order of steps is binrw's: rules, condition, magic, seek, padding, value,
//! padding, and the seek back.

use proc_macro2::TokenStream;
use quote::quote;

use super::Pass;
use crate::model::{Field, Record, Value};
use crate::syntax::names_in;

impl Pass<'_> {
    pub(super) fn field(&mut self, record: &Record, member: &Field) -> TokenStream {
        let emitter = self.emitter;
        let (side, name) = (&member.write, &member.name);
        let (label, position) = (emitter.label(record, member), self.position());
        let own = self.own_rules(&side.asserts);
        let test = side
            .condition
            .as_ref()
            .filter(|condition| condition.otherwise.is_none());
        let test = test.map(|condition| emitter.expression(&condition.test));
        let calculation = self.calculation(member);
        if member.temp && (calculation.is_none() || is_placeholder(record, member)) {
            self.missing.insert(name.to_string());
        }
        let presence = self.check_presence(member, test.as_ref());
        let mut rules = self.reader_rules(&member.read.asserts, &side.asserts);
        let order = emitter.order(side.order.as_ref());
        let magic = self.magic(side.magic.as_ref(), &order);
        let (before, after) = (
            emitter.before_value(side, &position),
            emitter.padding(side, false),
        );
        let value = side.value.is_written().then(|| self.value(member, &order));
        // Rules come before the bytes, but a calculated value exists only where it is written.
        let late_rules = member.temp.then(|| std::mem::take(&mut rules));
        let padded = self.check_padded_count(member);
        let write = quote!(#before #calculation #late_rules #value #after #padded);
        let write = emitter.restoring(side, &position, write);
        let mut write = quote!(#magic #write);
        // After a `map`, binrw's later expressions see the mapped value under the field's name.
        if side.map.is_some() && side.value.is_written() && test.is_none() {
            let later = record
                .fields
                .iter()
                .skip_while(|other| other.name != *name)
                .skip(1);
            let mut later = later.flat_map(|other| other.write.expressions());
            let is_seen = later.any(|expr| names_in(expr).contains(&name.to_string()));
            write.extend(is_seen.then(|| quote!(let #name = __stored;)));
            self.missing
                .extend((is_seen || member.temp).then(|| name.to_string()));
        }
        if let Some(test) = test {
            write = quote!(if #test { #write });
            self.missing.extend(member.temp.then(|| name.to_string()));
        }
        quote!(let __field = wire::Field::new(#label, #position); #own #presence #rules #write)
    }

    /// Binds a `temp` field to its `bw(calc)` value, or else to the value that a reader calculates.
    fn calculation(&self, member: &Field) -> Option<TokenStream> {
        let emitter = self.emitter;
        let (read, own) = (&member.read, &member.write.value);
        let is_plain = member.temp && read.condition.is_none() && read.map.is_none();
        let (value, expr) = match (own.calculation(), read.value.calculation()) {
            (Some(expr), _) => (own, emitter.expression(expr)),
            (None, Some(expr)) if is_plain && self.can_check(expr) => {
                (&read.value, emitter.dereferenced(expr, &self.references))
            }
            _ => return None,
        };
        let (name, ty) = (&member.name, emitter.ty(&member.ty, &quote!(_)));
        let changes = emitter.allow_changes(name);
        Some(match value {
            Value::TryCalc(_) => quote!(let #name: #ty = __field.accept(#expr)?; #changes),
            _ => quote!(let #name: #ty = #expr; #changes),
        })
    }
}

/// Whether a field is written as a constant that a later field may go back and replace.
fn is_placeholder(record: &Record, member: &Field) -> bool {
    let expressions = member.write.expressions();
    let used = names_in(&quote!(#(#expressions)*));
    let is_used = |field: &Field| used.contains(&field.name.to_string());
    !record.fields.iter().any(is_used) && record.fields.iter().any(|field| field.write.seeks())
}
