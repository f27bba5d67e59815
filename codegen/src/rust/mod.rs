//! Emits Rust: a module for each of the spec's, beside the support module `wire`.

mod expression;
mod imports;
mod modules;
mod names;
mod operands;
mod payloads;
mod plain_items;
mod print;
mod read;
mod rewrite;
mod support;
mod traits;
mod types;
mod write;

use std::collections::BTreeSet;

pub use modules::{emit, in_one_file};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{Expr, Ident};

use crate::model::{Directives, Field, Import, Layout, LayoutId, Magic, Order, Record, Spec, Ty};
use crate::parse::{attributes_of, conditions};
use crate::scope::is_primitive;
use crate::syntax::{changed_variables, names_in, text_of};
use expression::References;
use payloads::Payloads;

/// Types with more fields than this get `#[inline]` rather than `#[inline(always)]`.
const MAX_INLINED_FIELDS: usize = 4;

/// The variables of generated functions, named so as not to hide anything in the spec.
struct Locals {
    source: Ident,
    sink: Ident,
    endian: Ident,
    depth: Ident,
    field: Ident,
    whole: Ident,
    value: Ident,
    count: Ident,
    holds: Ident,
    index: Ident,
    item: Ident,
    attempt: Ident,
    choice: Ident,
    magic: Ident,
    guard: Ident,
    stored: Ident,
    start: Ident,
    stream: Ident,
    source_type: Ident,
    sink_type: Ident,
}

impl Locals {
    fn new(layout: &Layout) -> Self {
        let mut taken: BTreeSet<_> = layout.expressions().iter().flat_map(names_in).collect();
        let imports = layout.directives().flat_map(|side| &side.imports);
        taken.extend(imports.map(|import| import.name.to_string()));
        taken.extend(layout.fields().map(|field| field.name.to_string()));
        taken.extend(
            layout
                .directives()
                .filter_map(|side| Some(side.stream.as_ref()?.to_string())),
        );
        let types = layout
            .fields()
            .flat_map(Field::types)
            .map(|ty| ty.as_written());
        let imports = layout
            .directives()
            .flat_map(|side| &side.imports)
            .map(|import| &import.ty);
        let generics = &layout.generics;
        let in_types = names_in(&quote!(#generics #(#types)* #(#imports)*));
        taken.extend(
            in_types
                .into_iter()
                .filter(|name| name.starts_with(char::is_uppercase)),
        );
        let free = |name: &str| {
            let prefix = if name.starts_with(char::is_uppercase) {
                "The"
            } else {
                "the_"
            };
            let mut name = name.to_owned();
            while taken.contains(&name) {
                name.insert_str(0, prefix);
            }
            format_ident!("{name}")
        };
        Self {
            source: free("source"),
            sink: free("sink"),
            endian: free("endian"),
            depth: free("depth"),
            field: free("field"),
            whole: free("whole"),
            value: free("value"),
            count: free("count"),
            holds: free("holds"),
            index: free("index"),
            item: free("item"),
            attempt: free("attempt"),
            choice: free("choice"),
            magic: free("magic"),
            guard: free("guard"),
            stored: free("stored"),
            start: free("start"),
            stream: free("stream"),
            source_type: free("S"),
            sink_type: free("W"),
        }
    }
}

/// Emits one binrw type.
struct Emitter<'a> {
    spec: &'a Spec,
    payloads: &'a Payloads<'a>,
    id: LayoutId,
    layout: &'a Layout,
    locals: Locals,
    names: names::Names,
    /// The spec's own functions and methods, which may share a name with one of `std`.
    functions: &'a BTreeSet<String>,
    /// The variables that an expression may change.
    changed: BTreeSet<String>,
    /// How `Result` is written in the type's module.
    result: TokenStream,
    /// Whether this emits the reader, and not the writer.
    is_reading: bool,
}

impl<'a> Emitter<'a> {
    fn new(payloads: &'a Payloads<'a>, id: LayoutId, is_reading: bool) -> Self {
        let (spec, layout) = (payloads.spec, &payloads.spec.layouts[id]);
        Self {
            spec,
            payloads,
            id,
            layout,
            locals: Locals::new(layout),
            names: payloads.names_in_layout(id),
            functions: &payloads.functions,
            changed: changed_variables(&layout.expressions()),
            result: result_in(spec, layout.module),
            is_reading,
        }
    }

    /// Everything that is generated for a type.
    fn items(payloads: &'a Payloads<'a>, id: LayoutId) -> Vec<syn::Item> {
        let [reader, writer] = [true, false].map(|is_reading| Self::new(payloads, id, is_reading));
        let (spec, layout, name) = (reader.spec, reader.layout, reader.layout.name());
        let (parameters, arguments, bounds) = layout.generics.split_for_impl();
        let header = match spec.is_generic(id) {
            true => quote!(impl<B: wire::Length> #name<B>),
            false => quote!(impl #parameters #name #arguments #bounds),
        };
        let length = spec.length_of(id).map(|length| {
            let (name, length) = (reader.member(id, "LENGTH"), print::number(length.into()));
            quote! {
                #[doc = " The encoded length in bytes, which is the same for every value."]
                pub const #name: usize = #length;
            }
        });
        let read = layout.readable.then(|| reader.reader());
        let write = layout.writable.then(|| writer.writer());
        let mut items = Vec::from_iter(reader.conversion());
        let block = quote!(#header { #length #read #write });
        items.push(plain_items::qualify_self_paths(spec, id, block));
        items.extend(
            layout
                .readable
                .then(|| reader.traits())
                .into_iter()
                .flatten(),
        );
        items.extend(
            layout
                .writable
                .then(|| writer.traits())
                .into_iter()
                .flatten(),
        );
        for attrs in items.iter_mut().filter_map(attributes_of) {
            attrs.splice(..0, conditions(&layout.record.attrs).cloned());
        }
        let definition = (!layout.is_in_macro).then(|| reader.definition());
        definition.into_iter().chain(items).collect()
    }

    /// The type's own directives, in this direction.
    fn head(&self) -> &'a Directives {
        match self.is_reading {
            true => &self.layout.record.read,
            false => &self.layout.record.write,
        }
    }

    /// The name of a generated member of a type, which gives way to one of the spec's own.
    fn member(&self, id: LayoutId, name: &str) -> Ident {
        match self.spec.has_member(id, name) {
            true if name == "LENGTH" => format_ident!("WIRE_{name}"),
            true => format_ident!("wire_{name}"),
            false => format_ident!("{name}"),
        }
    }

    /// binrw lets an expression change an import or an earlier field. This binds one anew as
    /// mutable if an expression seems to do so.
    fn allow_changes(&self, name: &Ident) -> Option<TokenStream> {
        let is_changed = self.changed.contains(&name.to_string());
        is_changed.then(|| quote!(#[allow(unused_mut)] let mut #name = #name;))
    }

    fn seeks(&self, id: LayoutId) -> bool {
        self.spec.seeks(id, self.is_reading)
    }

    /// Whether a type inside this one goes on with its depth, and with its meter or its draft.
    fn is_nested(&self, inner: LayoutId) -> bool {
        self.spec.are_mutually_recursive(self.id, inner) || self.seeks(inner)
    }

    /// `Type` or `Type::Variant`.
    fn owner(&self, record: &Record) -> String {
        let name = self.layout.name().unraw();
        match std::ptr::eq(record, &self.layout.record) {
            true => name.to_string(),
            false => format!("{name}::{}", record.name.unraw()),
        }
    }

    fn label(&self, record: &Record, field: &Field) -> String {
        format!("{}.{}", self.owner(record), field.label)
    }

    /// Imports as parameters, and as the arguments that pass them on.
    fn parameters(&self, imports: &[Import]) -> (TokenStream, TokenStream) {
        let names: Vec<_> = imports.iter().map(|import| &import.name).collect();
        let types = imports.iter().map(|import| self.import_type(&import.ty));
        (quote!(#(, #names: #types)*), quote!(#(, #names)*))
    }

    /// The argument for import number `index` of the innermost type in `ty`. Each item of a list
    /// needs its own copy.
    fn argument(&self, expr: &Expr, ty: &Ty, index: usize) -> TokenStream {
        let is_repeated = ty
            .levels()
            .any(|ty| ty.is_list() || matches!(ty, Ty::Array(..)));
        let import = ty.layout().and_then(|id| {
            let head = &self.spec.layouts[id].record;
            if self.is_reading {
                &head.read
            } else {
                &head.write
            }
            .imports
            .get(index)
        });
        let is_copied = import.is_some_and(|import| {
            matches!(import.ty, syn::Type::Reference(_)) || is_primitive(&text_of(&import.ty))
        });
        match expr {
            _ if is_copied || !is_repeated => quote!(#expr),
            Expr::Path(path) if !text_of(path).contains(char::is_uppercase) => {
                quote!(wire::again(&#expr))
            }
            Expr::Field(_) => quote!(wire::again(&#expr)),
            Expr::Tuple(tuple) => {
                let parts = tuple
                    .elems
                    .iter()
                    .map(|part| self.argument(part, ty, index));
                quote!((#(#parts,)*))
            }
            _ => quote!(#expr),
        }
    }

    /// Without `inline(always)`, the compiler reads a small type such as a tag through a function
    /// call, and returns it through memory instead of in registers.
    fn inline(&self) -> TokenStream {
        match self.spec.nested_field_count(self.id) {
            Some(..=MAX_INLINED_FIELDS) => quote!(#[inline(always)]),
            _ => quote!(#[inline]),
        }
    }

    /// `#[allow]` for a function whose imports give it more parameters than clippy accepts.
    fn allow_imports(imports: &[Import]) -> Option<TokenStream> {
        (imports.len() > 3).then(|| quote!(#[allow(clippy::too_many_arguments)]))
    }

    /// The byte order that a directive sets, or the one that is inherited.
    fn order(&self, order: Option<&Order>, references: &References) -> TokenStream {
        let test = |test| self.expression(test, references);
        match order {
            None => self.locals.endian.to_token_stream(),
            Some(Order::Big) => quote!(wire::Endian::Big),
            Some(Order::Little) => quote!(wire::Endian::Little),
            Some(Order::BigIf(condition)) => {
                let condition = test(condition);
                quote!(wire::Endian::big_if(#condition))
            }
            Some(Order::LittleIf(condition)) => {
                let condition = test(condition);
                quote!(wire::Endian::little_if(#condition))
            }
        }
    }

    /// A statement that sets the byte order, if the type or variant has one of its own.
    fn set_order(&self, order: Option<&Order>) -> Option<TokenStream> {
        let (endian, value) = (&self.locals.endian, self.order(order, &References::new()));
        order.map(|_| quote!(let #endian = #value;))
    }
}

/// `Result`, by its full path in a module that has one of its own.
fn result_in(spec: &Spec, module: usize) -> TokenStream {
    match spec.scopes.first_missing(module, &["Result".into()]) {
        Some(_) => quote!(Result),
        None => quote!(std::result::Result),
    }
}

/// A magic as an array of bytes.
fn magic_bytes(magic: &Magic, order: &TokenStream) -> TokenStream {
    let number = &magic.literal;
    magic
        .bytes()
        .map_or(quote!(#order.encode(#number)), |bytes| quote!(*#bytes))
}
