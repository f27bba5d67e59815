//! Emits `write`, and `encoded_len`, which computes the same length without writing.

mod checks;
mod field;
mod value;

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::expression::References;
use super::{Emitter, print};
use crate::model::{Field, Kind, Magic, Number, Record, Rule, Style};
use crate::parse::derives;
use crate::syntax::names_in;

/// A `bw` expression already expects references, so nothing in it is dereferenced.
const AS_WRITTEN: &References = &References::new();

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
        let super::Locals {
            sink,
            sink_type,
            endian,
            ..
        } = &self.locals;
        let (imports, result) = (&self.head().imports, &self.result);
        let (parameters, arguments) = self.parameters(imports);
        let allow = Self::allow_imports(imports);
        let inline = self.inline();
        let is_generic = self.spec.is_generic(self.id);
        let bounds = self.payloads.bounds(self.id, false).into_iter();
        let bounds: Vec<_> = bounds.map(|bound| bound.tokens()).collect();
        let write_bounds = is_generic.then(|| quote!(where B: wire::Payload #(+ #bounds)*));
        let bounds = (is_generic && !bounds.is_empty()).then(|| quote!(where B: #(#bounds)+*));
        let seeks = self.seeks(self.id);
        let has_depth = seeks || self.spec.is_recursive(self.id);
        let depth = &self.locals.depth;
        let depth = has_depth.then(|| quote!(, #depth: u32));
        let first_depth = has_depth.then(|| quote!(, 0));
        let [write, write_nested, encoded_len, measure, constant] =
            ["write", "write_nested", "encoded_len", "measure", "LENGTH"]
                .map(|name| self.member(self.id, name));

        let forward = quote!(<#sink_type: wire::Sink>(&self, #sink: &mut #sink_type, #endian: wire::Endian #depth #parameters));
        let returns = quote!(-> #result<(), wire::Error> #write_bounds);
        let body = Pass::new(self, false).body();
        let public = quote! {
            #[doc = " Validates and writes the value."]
            #[doc = ""]
            #[doc = " # Errors"]
            #[doc = " If it breaks a rule of the format, or the sink fails. Part of it may be written."]
            #inline #allow
            pub fn #write<#sink_type: wire::Sink>(&self, #sink: &mut #sink_type, #endian: wire::Endian #parameters) #returns
        };
        let call = quote!(self.#write_nested(#sink, #endian, 0 #arguments));
        let length = quote! {
            #[doc = " The number of bytes that `write` produces when it starts at offset 0."]
            #inline #allow
            pub fn #encoded_len(&self #parameters) -> u64
        };
        if seeks {
            return quote! {
                #public { wire::Draft::run(#sink, |#sink| #call) }
                #allow pub(crate) fn #write_nested<#sink_type: std::io::Write + std::io::Seek>(
                    &self, #sink: &mut wire::Stream<'_, #sink_type>, #endian: wire::Endian #depth #parameters
                ) #returns { #body }
                #length #write_bounds {
                    wire::Counter::total(|#sink| self.#write(#sink, wire::Endian::Little #arguments))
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
            #length #bounds { wire::Counter::total(|#sink| self.#measure(#sink #first_depth #arguments)) }
            #inline #allow
            pub(crate) fn #measure(&self, #sink: &mut wire::Counter #depth #parameters)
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
        let super::Locals {
            endian,
            depth,
            whole,
            field,
            ..
        } = &emitter.locals;
        let label = emitter.owner(&layout.record);
        let position = self.position();
        let descent = emitter.spec.is_recursive(emitter.id);
        let descent = descent.then(|| quote!(let #depth = #whole.deeper(#depth)?;));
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
        let changes = emitter
            .head()
            .imports
            .iter()
            .map(|import| emitter.allow_changes(&import.name));
        let body = quote! {
            #(#changes)*
            #fields
            let #whole = wire::Field::new(#label, #position);
            #descent
            #content
            #mapped
            Ok(())
        };
        let temps = layout
            .fields()
            .filter(|field| field.temp)
            .map(|field| &field.name);
        let prunable: Vec<_> = [whole, field, endian, &emitter.locals.stored]
            .into_iter()
            .chain(temps)
            .collect();
        print::remove_unused_lets(body, &prunable)
    }

    fn position(&self) -> TokenStream {
        let sink = &self.emitter.locals.sink;
        match self.measuring {
            true => quote!(#sink.length()),
            false => quote!(#sink.position()),
        }
    }

    fn magic(&self, magic: Option<&Magic>, order: &TokenStream) -> Option<TokenStream> {
        let super::Locals { sink, field, .. } = &self.emitter.locals;
        let magic = magic?;
        if self.measuring {
            return Some(self.count_bytes(magic.width));
        }
        let number = &magic.literal;
        let bytes = magic
            .bytes()
            .map_or(quote!(&#order.encode(#number)), |bytes| quote!(#bytes));
        Some(quote!(wire::write_bytes(#sink, #bytes).at(#field)?;))
    }

    fn count_bytes(&self, length: u64) -> TokenStream {
        let (sink, length) = (&self.emitter.locals.sink, print::number(length.into()));
        quote!(#sink.add(#length);)
    }

    /// What comes before the fields of a type or a variant.
    fn opening(&self, record: &Record) -> TokenStream {
        let super::Locals {
            whole,
            field,
            endian,
            ..
        } = &self.emitter.locals;
        let own = self.own_rules(&record.write.asserts);
        let rules = self.reader_rules(&record.read.pre_asserts, &[]);
        let order = self.emitter.set_order(record.write.order.as_ref());
        let magic = self.magic(record.write.magic.as_ref(), &quote!(#endian));
        let stream = record
            .write
            .map_stream
            .as_ref()
            .map(|function| self.replace_sink(function));
        quote!(let #field = #whole; #own #rules #order #magic #stream)
    }

    /// Hides the sink behind the writer that `map_stream` makes of it.
    fn replace_sink(&self, function: &syn::Expr) -> TokenStream {
        let super::Locals { sink, stream, .. } = &self.emitter.locals;
        let mapped = self.emitter.applied(function, stream);
        quote! {
            let #stream = #sink.get_mut();
            let mut #stream = #mapped;
            let #sink = &mut wire::Stream::new(&mut #stream);
        }
    }

    fn number_variant(&self, number: Number) -> TokenStream {
        let layout = self.emitter.layout;
        let super::Locals {
            sink,
            endian,
            field,
            ..
        } = &self.emitter.locals;
        let (opening, integer) = (self.opening(&layout.record), number.ident());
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
        quote!(#opening #(#checks)* wire::write_number(#sink, #endian, #value).at(#field)?;)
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
        let super::Locals { whole, field, .. } = &self.emitter.locals;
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
        body.extend(quote!(#blank let #field = #whole; #rules));

        let temps = record
            .fields
            .iter()
            .filter(|field| field.temp)
            .map(|field| &field.name);
        let used = names_in(&print::remove_unused_lets(
            body.clone(),
            &temps.collect::<Vec<_>>(),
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

/// A variable that holds a value to write, or a reference to it.
struct Subject {
    name: syn::Ident,
    is_reference: bool,
}

impl Subject {
    fn reference_named(name: &syn::Ident) -> Self {
        Self {
            name: name.clone(),
            is_reference: true,
        }
    }

    fn reference(&self) -> TokenStream {
        let name = &self.name;
        if self.is_reference {
            quote!(#name)
        } else {
            quote!(&#name)
        }
    }
}
