//! Emits `write`, and `encoded_len`, which computes the same length without writing.

mod checks;
mod field;
mod value;

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::expression::{AS_WRITTEN, References};
use super::{Emitter, print};
use crate::model::{Field, Kind, Magic, Number, Record, Rule, Style};
use crate::parse::derives;
use crate::syntax::names_in;

/// The state of emitting one function.
#[derive(Clone)]
struct Pass<'a> {
    emitter: &'a Emitter<'a>,
    /// Whether only the length is wanted: then no rule is checked and no payload touched.
    measuring: bool,
    references: References,
    /// Names that a reader has and a writer does not.
    missing: BTreeSet<String>,
}

impl Emitter<'_> {
    pub fn writer(&self) -> TokenStream {
        let (parameters, arguments) = self.parameters();
        let (allow, result) = (self.allow_imports(), &self.result);
        let inline = self.inline();
        let is_generic = self.spec.is_generic(self.id);
        let bounds = self.payloads.bounds(self.id, self.direction);
        let write_bounds = is_generic.then(|| quote!(where B: wire::Payload #(+ #bounds)*));
        let bounds = (is_generic && !bounds.is_empty()).then(|| quote!(where B: #(#bounds)+*));
        let seeks = self.seeks(self.id);
        let has_depth = seeks || self.spec.is_recursive(self.id);
        let depth = has_depth.then(|| quote!(, __depth: u32));
        let first_depth = has_depth.then(|| quote!(, 0));
        let [write, write_nested, encoded_len, measure, constant] =
            ["write", "write_nested", "encoded_len", "measure", "LENGTH"]
                .map(|name| self.member(self.id, name));

        let forward = quote!(<__W: wire::Sink>(&self, __sink: &mut __W, __endian: wire::Endian #depth #parameters));
        let returns = quote!(-> #result<(), wire::Error> #write_bounds);
        let body = Pass::new(self, false).body();
        let public = quote! {
            #[doc = " Validates and writes the value."]
            #[doc = ""]
            #[doc = " # Errors"]
            #[doc = " If it breaks a rule of the format, or the sink fails. Part of it may be written."]
            #inline #allow
            pub fn #write<__W: wire::Sink>(&self, __sink: &mut __W, __endian: wire::Endian #parameters) #returns
        };
        let call = quote!(self.#write_nested(__sink, __endian, 0 #arguments));
        let length = quote! {
            #[doc = " The number of bytes that `write` produces when it starts at offset 0."]
            #inline #allow
            pub fn #encoded_len(&self #parameters) -> u64
        };
        if seeks {
            return quote! {
                #public { wire::Draft::run(__sink, |__sink| #call) }
                #allow pub(crate) fn #write_nested<__W: std::io::Write + std::io::Seek>(
                    &self, __sink: &mut wire::Stream<'_, __W>, __endian: wire::Endian #depth #parameters
                ) #returns { #body }
                #length #write_bounds {
                    wire::Counter::total(|__sink| self.#write(__sink, wire::Endian::Little #arguments))
                }
            };
        }
        let write = match has_depth {
            false => quote!(#public { #body }),
            true => {
                quote!(#public { #call } #allow pub(crate) fn #write_nested #forward #returns { #body })
            }
        };
        if self.spec.length_of(self.id).is_some() {
            return quote!(#write #length #bounds { Self::#constant as u64 });
        }
        let body = Pass::new(self, true).body();
        quote! {
            #write
            #length #bounds { wire::Counter::total(|__sink| self.#measure(__sink #first_depth #arguments)) }
            #inline #allow
            pub(crate) fn #measure(&self, __sink: &mut wire::Counter #depth #parameters)
                -> #result<(), wire::Error> #bounds { #body }
        }
    }
}

impl<'a> Pass<'a> {
    fn new(emitter: &'a Emitter<'a>, measuring: bool) -> Self {
        let head = &emitter.layout.record;
        let is_shared = |read: &&crate::model::Import| {
            head.write
                .imports
                .iter()
                .any(|write| write.name == read.name && write.ty == read.ty)
        };
        let missing = head.read.imports.iter().filter(|import| !is_shared(import));
        let missing = missing.map(|import| &import.name).chain(&head.read.stream);
        Self {
            emitter,
            measuring,
            references: References::from(["self".to_owned()]),
            missing: missing.map(ToString::to_string).collect(),
        }
    }

    fn body(&self) -> TokenStream {
        let (emitter, layout) = (self.emitter, self.emitter.layout);
        let (pattern, content) = match layout.kind {
            Kind::Struct => self.clone().record(&layout.record, &[]),
            _ if layout.written_as.is_some() => (None, self.opening(&layout.record)),
            Kind::Repr(number) => (None, self.number_variant(number)),
            Kind::Enum => (None, self.variants()),
        };
        let fields = pattern.map(|pattern| quote!(let Self #pattern = self;));
        let mapped = layout.written_as.as_ref().map(|stored| {
            let (name, write) = (&stored.name, self.clone().field(&layout.record, stored));
            quote!(let #name = self; #write)
        });
        let prologue = emitter.prologue(fields, &self.position());
        let body = quote!(#prologue #content #mapped Ok(()));
        let temps = temps(layout.fields());
        print::remove_unused_lets(body, &format!("__whole __field __endian __stored {temps}"))
    }

    fn position(&self) -> TokenStream {
        match self.measuring {
            true => quote!(__sink.length()),
            false => quote!(__sink.position()),
        }
    }

    fn magic(&self, magic: Option<&Magic>, order: &TokenStream) -> Option<TokenStream> {
        let magic = magic?;
        if self.measuring {
            return Some(self.count_bytes(magic.width));
        }
        let number = &magic.literal;
        let bytes = magic
            .bytes()
            .map_or(quote!(&#order.encode(#number)), |bytes| quote!(#bytes));
        Some(quote!(wire::write_bytes(__sink, #bytes).at(__field)?;))
    }

    fn count_bytes(&self, length: u64) -> TokenStream {
        let length = print::number(length);
        quote!(__sink.add(#length);)
    }

    /// What comes before the fields of a type or a variant.
    fn opening(&self, record: &Record) -> TokenStream {
        let own = self.own_rules(&record.write.asserts);
        let rules = self.reader_rules(&record.read.pre_asserts, &[]);
        let order = self.emitter.set_order(record.write.order.as_ref());
        let magic = self.magic(record.write.magic.as_ref(), &quote!(__endian));
        let stream = record.write.map_stream.iter();
        let stream = stream.map(|function| self.replace_sink(function));
        quote!(let __field = __whole; #own #rules #order #magic #(#stream)*)
    }

    /// Hides the sink behind the writer that `map_stream` makes of it.
    fn replace_sink(&self, function: &syn::Expr) -> TokenStream {
        let mapped = self.emitter.applied(function, &format_ident!("__stream"));
        quote! {
            let __stream = __sink.get_mut();
            let mut __stream = #mapped;
            let __sink = &mut wire::Stream::new(&mut __stream);
        }
    }

    fn number_variant(&self, integer: Number) -> TokenStream {
        let layout = self.emitter.layout;
        let opening = self.opening(&layout.record);
        let checks = layout.variants.iter().filter_map(|variant| {
            let (name, rules) = (
                &variant.name,
                self.reader_rules(&variant.read.pre_asserts, &[]),
            );
            (!rules.is_empty()).then(|| quote!(if matches!(self, Self::#name) { #rules }))
        });
        let names = layout.variants.iter().map(|variant| &variant.name);
        let value = match derives(&layout.record.attrs, "Copy") {
            true => quote!(*self as #integer),
            false => quote!(match self { #(Self::#names => Self::#names as #integer),* }),
        };
        quote!(#opening #(#checks)* wire::write_number(__sink, __endian, #value).at(__field)?;)
    }

    fn variants(&self) -> TokenStream {
        let layout = self.emitter.layout;
        let opening = self.opening(&layout.record);
        let arms = layout.variants.iter().map(|variant| {
            let shared = match variant.style {
                Style::Unit => &[][..],
                _ => &layout.record.read.asserts,
            };
            let (name, (pattern, body)) = (&variant.name, self.clone().record(variant, shared));
            let pattern = pattern.or((variant.style != Style::Unit).then(|| quote!({ .. })));
            quote!(Self::#name #pattern => { #body })
        });
        quote!(#opening match self { #(#arms)* })
    }

    /// A pattern for the fields that are used, if any are, and the statements that use them.
    fn record(mut self, record: &Record, shared: &[Rule]) -> (Option<TokenStream>, TokenStream) {
        let kept = || record.fields.iter().filter(|field| !field.temp);
        self.references
            .extend(kept().map(|field| field.name.to_string()));
        let blank = if self.measuring {
            quote!()
        } else {
            print::blank_line()
        };
        let mut body = self.opening(record);
        for member in &record.fields {
            let write = self.field(record, member);
            body.extend(quote!(#blank #write));
        }
        let rules = self.reader_rules(
            record.read.asserts.iter().chain(shared),
            &record.write.asserts,
        );
        body.extend(quote!(#blank let __field = __whole; #rules));

        let used = names_in(&print::remove_unused_lets(
            body.clone(),
            &temps(&record.fields),
        ));
        let is_used = |field: &Field| used.contains(&field.name.to_string());
        let pattern = match record.style {
            Style::Named if !kept().all(is_used) => {
                let names = kept()
                    .filter(|field| is_used(field))
                    .map(|field| &field.name);
                quote!({ #(#names,)* .. })
            }
            _ => record.shape(|field| match is_used(field) {
                true => field.name.to_token_stream(),
                false => quote!(_),
            }),
        };
        (kept().any(is_used).then_some(pattern), body)
    }
}

/// The names of the fields that are variables of the writer, and not parts of the value.
fn temps<'a>(fields: impl IntoIterator<Item = &'a Field>) -> String {
    let temps = fields.into_iter().filter(|field| field.temp);
    Vec::from_iter(temps.map(|field| field.name.to_string())).join(" ")
}

/// A variable that holds a value to write, or a reference to it.
struct Subject {
    name: syn::Ident,
    reference: TokenStream,
    is_reference: bool,
}

impl Subject {
    fn new(name: syn::Ident, is_reference: bool) -> Self {
        let borrow = (!is_reference).then(|| quote!(&));
        let reference = quote!(#borrow #name);
        Self {
            name,
            reference,
            is_reference,
        }
    }

    /// What is inside a list, an `Option` or a `Box`.
    fn item() -> Self {
        Self::new(format_ident!("__item"), true)
    }
}
