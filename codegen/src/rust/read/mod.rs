//! Emits readers, with the tracer's calls inside them.

mod field;
mod value;

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Expr, parse_quote};

use super::expression::{AS_WRITTEN, BUILT, References};
use super::{Emitter, magic_bytes, print, types};
use crate::model::{Field, Kind, Number, Record, Rule, Style, Value, summary};
use crate::syntax::names_in;

impl Emitter<'_> {
    pub fn reader(&self) -> TokenStream {
        let result = &self.result;
        let (parameters, arguments) = self.parameters();
        let allow = self.allow_imports();
        let bytes = self.spec.is_generic(self.id).then(|| quote!(<Bytes = B>));
        let bounds = self.payloads.bounds(self.id, self.direction);
        let payload = bytes.as_ref().map_or(quote!(__S::Bytes), |_| quote!(B));
        let bounds = (!bounds.is_empty()).then(|| quote!(where #payload: #(#bounds)+*));
        let signature = |name: &syn::Ident, depth: TokenStream| {
            quote! {
                fn #name<__S: wire::Source #bytes>(__source: &mut __S, __endian: wire::Endian #depth #parameters)
                    -> #result<Self, wire::Error> #bounds
            }
        };
        let label = self.owner(&self.layout.record);
        let (is_recursive, seeks) = (self.spec.is_recursive(self.id), self.seeks(self.id));
        let mut body = self.prologue(None, &quote!(__source.position()));
        body.extend(self.read_content());
        let body = print::remove_unused_lets(body, "__whole __field __endian");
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
        let nested = signature(&name, quote!(, __depth: u32));
        let mut call = quote!(Self::#name(__source, __endian, 0 #arguments));
        if seeks {
            call = quote!(wire::Metered::run(__source, #label, |__source| #call));
        }
        quote! {
            #attrs pub #public { #call }
            #allow pub(crate) #nested { #body }
        }
    }

    fn read_content(&self) -> TokenStream {
        let record = &self.layout.record;
        let order = self.set_order(record.read.order.as_ref());
        let magic = record.read.magic.as_ref().map(|magic| {
            let magic = magic_bytes(magic, &quote!(__endian));
            quote!(__whole.expect_magic(__source, #magic)?;)
        });
        let rules = record.read.pre_asserts.iter();
        let rules = rules.map(|rule| self.rule(rule, AS_WRITTEN));
        let mut rest = match (&self.layout.read_as, &self.layout.kind) {
            (Some(stored), _) => self.read_mapped(stored),
            (None, Kind::Struct) => self.read_record(record, &quote!(Self), &[]),
            (None, Kind::Repr(number)) => self.read_number_variant(*number),
            (None, Kind::Enum) => self.read_variants(),
        };
        if let Some(function) = &record.read.map_stream {
            let doc = summary(&record.attrs);
            let read = self.through_stream(function, &quote!({ #rest }));
            rest = quote! {
                let __field = __whole.moved(__source.position());
                let __value = #read?;
                __field.trace(__source, &.., #doc);
                Ok(__value)
            };
        }
        quote!(let __field = __whole; #order #magic #(#rules)* #rest)
    }

    fn applies(&self, variant: &Record, first: Option<Expr>) -> Option<TokenStream> {
        let rules = variant.read.pre_asserts.iter();
        let tests = rules.map(|rule| self.expression(&rule.condition));
        // As syntax and not as tokens, so that an `||` in a test is printed with brackets.
        let joined = first.into_iter().chain(tests).reduce(|left, right| {
            let mut both: syn::ExprBinary = parse_quote!(left && right);
            (*both.left, *both.right) = (left, right);
            both.into()
        });
        joined.map(|test| quote!(#test))
    }

    fn read_number_variant(&self, integer: Number) -> TokenStream {
        let variants = &self.layout.variants;
        let read =
            quote!(let __value: #integer = wire::read_number(__source, __endian).at(__field)?;);
        let is_unconditional = variants
            .iter()
            .all(|variant| variant.read.pre_asserts.is_empty());
        if is_unconditional && self.layout.try_from.iter().any(|own| own == integer.name) {
            return quote!(#read __field.accept(Self::try_from(__value)));
        }
        let arms = variants.iter().map(|variant| {
            let (name, guard) = (&variant.name, self.applies(variant, None));
            let pattern =
                types::number_pattern(name, variant.number, &integer, &quote!(__value), guard);
            quote!(#pattern => Ok(Self::#name),)
        });
        let value = self.free_name("value");
        let message = format!("{{{value}}} is not a known {}", self.layout.name().unraw());
        quote! {
            #read
            match __value {
                #(#arms)*
                _ => Err(__field.broken(move || format!(#message))),
            }
        }
    }

    fn read_variants(&self) -> TokenStream {
        let label = self.owner(&self.layout.record);
        let mut body = quote!(let mut __choice = wire::Choice::new(#label, __source.position()););
        let mut found = quote!(&[]);
        let widths = self.magic_widths();
        let variants: Vec<_> = self.layout.variants.iter().zip(widths).collect();
        for group in variants.chunk_by(|(_, left), (_, right)| left == right) {
            if let Some(width) = group[0].1 {
                let (width, size) = (print::number(width), print::number(group.len() as u64));
                body.extend(
                    quote!(let __magic: Option<[u8; #width]> = __choice.magic(__source, #size)?;),
                );
                found = quote!(__magic.as_slice().as_flattened());
            }
            for (variant, width) in group {
                body.extend(self.read_variant(variant, *width));
            }
        }
        let (total, blank) = (print::number(variants.len() as u64), print::blank_line());
        quote!(#body #blank Err(__choice.fail(#total, #found)))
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
        let order = variant.read.order.as_ref();
        let test = match &variant.read.magic {
            Some(own) => {
                let bytes = magic_bytes(own, &self.order(order));
                Some(parse_quote!(__magic == Some(#bytes)))
            }
            None => width.map(|_| parse_quote!(__magic.is_some())),
        };
        let name = &variant.name;
        let (label, doc) = (name.unraw().to_string(), summary(&variant.attrs));
        let width = print::number(width.unwrap_or(0));
        let blank = print::blank_line();
        let body = match variant.style {
            Style::Unit => quote!(|_| Ok(Self::#name)),
            _ => {
                let order = self.set_order(order);
                let shared = &self.layout.record.read.asserts;
                let record = self.read_record(variant, &quote!(Self::#name), shared);
                quote!(|__source| { #order #record })
            }
        };
        let attempt = quote! {
            let __attempt = __choice.attempt(__source, #label, #doc, #width, #body);
            match __attempt {
                Err(error) => __choice.reject(error)?,
                done => return done,
            }
        };
        match self.applies(variant, test) {
            Some(test) => quote!(#blank if #test { #attempt }),
            None => quote!(#blank #attempt),
        }
    }

    fn read_record(&self, record: &Record, path: &TokenStream, shared: &[Rule]) -> TokenStream {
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
        let (rules, bindings) = (quote!(let __field = __whole; #(#rules)*), record.bindings());
        match uses_self {
            true => quote!(#body #blank let __value = #path #bindings; #rules Ok(__value)),
            false => quote!(#body #blank #rules Ok(#path #bindings)),
        }
    }

    /// A type that is stored as another: reads that, converts it, and checks the rules.
    fn read_mapped(&self, stored: &Field) -> TokenStream {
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
            .then(|| quote!(let Self #bindings = &__value;));
        quote!(#read let __value = #name; #fields let __field = __whole; #rules Ok(__value))
    }
}
