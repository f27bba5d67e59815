//! Emits readers, with the tracer's calls inside them.

mod field;
mod value;

use proc_macro2::TokenStream;
use quote::quote;
use syn::Expr;
use syn::ext::IdentExt;

use super::expression::{BUILT, References};
use super::{Emitter, magic_bytes, print, types};
use crate::model::{Field, Kind, Number, Record, Rule, Style, Value, summary};
use crate::syntax::names_in;

/// No name is a reference in a reader, which holds every field by value.
const VALUES: &References = &References::new();

impl Emitter<'_> {
    pub fn reader(&self) -> TokenStream {
        let super::Locals {
            source,
            source_type,
            endian,
            depth,
            whole,
            field,
            ..
        } = &self.locals;
        let (head, result) = (self.head(), &self.result);
        let (parameters, arguments) = self.parameters(&head.imports);
        let allow = Self::allow_imports(&head.imports);
        let bytes = self.spec.is_generic(self.id).then(|| quote!(<Bytes = B>));
        let bounds = self.payloads.bounds(self.id, true).into_iter();
        let bounds: Vec<_> = bounds.map(|bound| bound.tokens()).collect();
        let payload = if bytes.is_some() {
            quote!(B)
        } else {
            quote!(#source_type::Bytes)
        };
        let bounds = (!bounds.is_empty()).then(|| quote!(where #payload: #(#bounds)+*));
        let signature = |name: &syn::Ident, depth: TokenStream| {
            quote! {
                fn #name<#source_type: wire::Source #bytes>(#source: &mut #source_type, #endian: wire::Endian #depth #parameters)
                    -> #result<Self, wire::Error> #bounds
            }
        };
        let label = self.owner(&self.layout.record);
        let (is_recursive, seeks) = (self.spec.is_recursive(self.id), self.seeks(self.id));
        let descent = is_recursive.then(|| quote!(let #depth = #whole.deeper(#depth)?;));
        let content = self.read_content();
        let changes = head
            .imports
            .iter()
            .map(|import| self.allow_changes(&import.name));
        let body = quote! {
            #(#changes)*
            let #whole = wire::Field::new(#label, #source.position());
            #descent
            #content
        };
        let body = print::remove_unused_lets(body, &[whole, field, endian]);
        let public = signature(&self.member(self.id, "read"), quote!());
        let inline = self.inline();
        let attrs = quote! {
            #[doc = " Reads and validates a value."]
            #[doc = ""]
            #[doc = " # Errors"]
            #[doc = " If the data ends too soon, breaks a rule of the format, or cannot be read."]
            #inline #allow
        };
        if !is_recursive && !seeks {
            return quote!(#attrs pub #public { #body });
        }
        let name = self.member(self.id, "read_nested");
        let nested = signature(&name, quote!(, #depth: u32));
        let mut call = quote!(Self::#name(#source, #endian, 0 #arguments));
        if seeks {
            call = quote!(wire::Metered::run(#source, #label, |#source| #call));
        }
        quote! {
            #attrs pub #public { #call }
            #allow pub(crate) #nested { #body }
        }
    }

    fn read_content(&self) -> TokenStream {
        let super::Locals {
            source,
            endian,
            whole,
            field,
            ..
        } = &self.locals;
        let record = &self.layout.record;
        let order = self.set_order(record.read.order.as_ref());
        let magic = record.read.magic.as_ref().map(|magic| {
            let magic = magic_bytes(magic, &quote!(#endian));
            quote!(#whole.expect_magic(#source, #magic)?;)
        });
        let rules = record
            .read
            .pre_asserts
            .iter()
            .map(|rule| self.rule(rule, VALUES));
        let mut rest = match self.layout.kind {
            _ if self.layout.read_as.is_some() => self
                .layout
                .read_as
                .iter()
                .map(|stored| self.read_mapped(stored))
                .collect(),
            Kind::Struct => self.read_record(record, &quote!(Self), &[]),
            Kind::Repr(number) => self.read_number_variant(number),
            Kind::Enum => self.read_variants(),
        };
        if let Some(function) = &record.read.map_stream {
            let (value, doc) = (&self.locals.value, summary(&record.attrs));
            let read = self.through_stream(function, &quote!({ #rest }));
            rest = quote! {
                let #field = #whole.moved(#source.position());
                let #value = #read?;
                #field.trace(#source, &.., #doc);
                Ok(#value)
            };
        }
        quote!(let #field = #whole; #order #magic #(#rules)* #rest)
    }

    fn applies(&self, variant: &Record, first: Option<TokenStream>) -> Option<TokenStream> {
        let rules = variant.read.pre_asserts.iter();
        let tests = rules.map(|rule| self.expression(&rule.condition, VALUES));
        let all = first
            .map(|first| syn::parse_quote!(#first))
            .into_iter()
            .chain(tests);
        let joined = all.reduce(|left, right| {
            Expr::Binary(syn::ExprBinary {
                attrs: Vec::new(),
                left: Box::new(left),
                op: syn::parse_quote!(&&),
                right: Box::new(right),
            })
        });
        joined.map(|test| quote!(#test))
    }

    fn read_number_variant(&self, number: Number) -> TokenStream {
        let super::Locals {
            source,
            endian,
            field,
            value,
            ..
        } = &self.locals;
        let (integer, variants) = (number.ident(), &self.layout.variants);
        let read = quote!(let #value: #integer = wire::read_number(#source, #endian).at(#field)?;);
        let is_unconditional = variants
            .iter()
            .all(|variant| variant.read.pre_asserts.is_empty());
        if is_unconditional && self.layout.try_from.as_ref() == Some(&integer) {
            return quote!(#read #field.accept(Self::try_from(#value)));
        }
        let arms = variants.iter().map(|variant| {
            let (name, guard) = (&variant.name, self.applies(variant, None));
            let pattern =
                types::number_pattern(name, variant.number, &integer, &quote!(#value), guard);
            quote!(#pattern => Ok(Self::#name),)
        });
        let message = format!("{{{value}}} is not a known {}", self.layout.name().unraw());
        quote! {
            #read
            match #value {
                #(#arms)*
                _ => Err(#field.broken(move || format!(#message))),
            }
        }
    }

    fn read_variants(&self) -> TokenStream {
        let super::Locals {
            source,
            choice,
            magic,
            ..
        } = &self.locals;
        let label = self.owner(&self.layout.record);
        let mut body = quote!(let mut #choice = wire::Choice::new(#label, #source.position()););
        let mut found = quote!(&[]);
        let widths = self.magic_widths();
        let variants: Vec<_> = self.layout.variants.iter().zip(widths).collect();
        for group in variants.chunk_by(|(_, left), (_, right)| left == right) {
            if let Some(width) = group[0].1 {
                let (width, size) = (
                    print::number(width.into()),
                    print::number(group.len() as i128),
                );
                body.extend(
                    quote!(let #magic: Option<[u8; #width]> = #choice.magic(#source, #size)?;),
                );
                found = quote!(#magic.as_slice().as_flattened());
            }
            body.extend(
                group
                    .iter()
                    .map(|(variant, width)| self.read_variant(variant, *width)),
            );
        }
        let (total, blank) = (print::number(variants.len() as i128), print::blank_line());
        quote!(#body #blank Err(#choice.fail(#total, #found)))
    }

    /// The width of each variant's magic. In an enum of unit variants, binrw lets a variant with no
    /// magic match any magic as wide as the previous variant's.
    fn magic_widths(&self) -> Vec<Option<u64>> {
        let mut last = None;
        let width = |variant: &Record| {
            let own = variant.read.magic.as_ref().map(|magic| magic.width);
            last = own.or(last.filter(|_| self.layout.has_only_unit_variants()));
            last
        };
        self.layout.variants.iter().map(width).collect()
    }

    fn read_variant(&self, variant: &Record, width: Option<u64>) -> TokenStream {
        let super::Locals {
            source,
            choice,
            magic,
            ..
        } = &self.locals;
        let order = variant.read.order.as_ref();
        let test = match &variant.read.magic {
            Some(own) => {
                let bytes = magic_bytes(own, &self.order(order, VALUES));
                Some(quote!(#magic == Some(#bytes)))
            }
            None => width.map(|_| quote!(#magic.is_some())),
        };
        let name = &variant.name;
        let (label, doc) = (name.unraw().to_string(), summary(&variant.attrs));
        let width = print::number(width.unwrap_or(0).into());
        let blank = print::blank_line();
        let body = match variant.style {
            Style::Unit => quote!(|_| Ok(Self::#name)),
            _ => {
                let order = self.set_order(order);
                let record = self.read_record(
                    variant,
                    &quote!(Self::#name),
                    &self.layout.record.read.asserts,
                );
                quote!(|#source| { #order #record })
            }
        };
        let result = &self.locals.attempt;
        let attempt = quote! {
            let #result = #choice.attempt(#source, #label, #doc, #width, #body);
            match #result {
                Err(error) => #choice.reject(error)?,
                done => return done,
            }
        };
        match self.applies(variant, test) {
            Some(test) => quote!(#blank if #test { #attempt }),
            None => quote!(#blank #attempt),
        }
    }

    fn read_record(&self, record: &Record, path: &TokenStream, shared: &[Rule]) -> TokenStream {
        let super::Locals {
            whole,
            field,
            value,
            ..
        } = &self.locals;
        let blank = print::blank_line();
        let mut body = TokenStream::new();
        let mut follows_field = false;
        for member in &record.fields {
            if !(member.temp && matches!(member.read.value, Value::Ignored)) {
                let read = self.read_field(record, member, follows_field);
                let changes = self.allow_changes(&member.name);
                body.extend(quote!(#blank #read #changes));
                follows_field = true;
            }
        }
        let rules: Vec<_> = record.read.asserts.iter().chain(shared).collect();
        let uses_self = rules
            .iter()
            .any(|rule| names_in(&rule.condition).contains("self"));
        let built = References::from([BUILT.to_owned()]);
        let rules = rules.iter().map(|rule| self.rule(rule, &built));
        let (rules, bindings) = (quote!(let #field = #whole; #(#rules)*), record.bindings());
        match uses_self {
            true => quote!(#body #blank let #value = #path #bindings; #rules Ok(#value)),
            false => quote!(#body #blank #rules Ok(#path #bindings)),
        }
    }

    /// A type that is stored as another: reads that, converts it, and checks the rules.
    fn read_mapped(&self, stored: &Field) -> TokenStream {
        let super::Locals {
            whole,
            field,
            value,
            ..
        } = &self.locals;
        let (record, name) = (&self.layout.record, &stored.name);
        let read = self.read_field(record, stored, false);
        let rules = record.fields.iter().flat_map(|member| &member.read.asserts);
        let built = References::from([BUILT.to_owned()]);
        let rules = rules
            .chain(&record.read.asserts)
            .map(|rule| self.rule(rule, &built));
        let rules: TokenStream = rules.collect();
        if rules.is_empty() {
            return quote!(#read Ok(#name));
        }
        let used = names_in(&rules);
        let is_used = |member: &Field| used.contains(&member.name.to_string());
        let bindings = record.bindings();
        let fields = record
            .fields
            .iter()
            .any(is_used)
            .then(|| quote!(let Self #bindings = &#value;));
        quote!(#read let #value = #name; #fields let #field = #whole; #rules Ok(#value))
    }
}
