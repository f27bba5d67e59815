//! Emits Rust: a module for each of the spec's, beside the support module `wire`.
//!
//! The emitters write the variables of generated functions as `__source`, `__field` and so on, and
//! [`Emitter::name_locals`] then gives each a name that hides nothing in the spec.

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
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Expr, Ident};

use crate::model::{
    Direction, Directives, Field, Layout, LayoutId, Magic, Order, Pad, Record, Spec, Ty,
};
use crate::parse::{attributes_of, conditions};
use crate::scope::is_primitive;
use crate::syntax::{changed_variables, names_in, text_of};
use expression::AS_WRITTEN;
use payloads::Payloads;

/// Types with more fields than this get `#[inline]` rather than `#[inline(always)]`.
const MAX_INLINED_FIELDS: usize = 4;

/// The names in a type that a variable or a type parameter of generated code must not hide.
fn taken_names(layout: &Layout) -> BTreeSet<String> {
    let types = layout.types().map(Ty::as_written);
    let (generics, imports) = (&layout.generics, layout.imports().map(|import| &import.ty));
    let mut taken = names_in(&quote!(#generics #(#types)* #(#imports)*));
    taken.retain(|name| name.starts_with(char::is_uppercase));
    taken.extend(layout.expressions().iter().flat_map(names_in));
    taken.extend(layout.imports().map(|import| import.name.to_string()));
    taken.extend(layout.fields().map(|field| field.name.to_string()));
    let streams = layout.directives().flat_map(|side| &side.stream);
    taken.extend(streams.map(Ident::to_string));
    taken
}

/// Emits one binrw type.
struct Emitter<'a> {
    spec: &'a Spec,
    payloads: &'a Payloads<'a>,
    id: LayoutId,
    layout: &'a Layout,
    taken: BTreeSet<String>,
    names: names::Names,
    /// The variables that an expression may change.
    changed: BTreeSet<String>,
    /// How `Result` is written in the type's module.
    result: TokenStream,
    direction: Direction,
}

impl<'a> Emitter<'a> {
    fn new(payloads: &'a Payloads<'a>, id: LayoutId, direction: Direction) -> Self {
        let (spec, layout) = (payloads.spec, &payloads.spec.layouts[id]);
        Self {
            spec,
            payloads,
            id,
            layout,
            taken: taken_names(layout),
            names: names::Names::in_layout(spec, id),
            changed: changed_variables(&layout.expressions()),
            result: result_in(spec, layout.module),
            direction,
        }
    }

    /// Everything that is generated for a type.
    fn items(payloads: &'a Payloads<'a>, id: LayoutId) -> Vec<syn::Item> {
        let [reader, writer] = Direction::BOTH.map(|direction| Self::new(payloads, id, direction));
        let (spec, layout, name) = (reader.spec, reader.layout, reader.layout.name());
        let (parameters, arguments, bounds) = layout.generics.split_for_impl();
        let header = match spec.is_generic(id) {
            true => quote!(impl<B: wire::Length> #name<B>),
            false => quote!(impl #parameters #name #arguments #bounds),
        };
        let length = spec.length_of(id).map(|length| {
            let (name, length) = (reader.member(id, "LENGTH"), print::number(length));
            quote! {
                #[doc = " The encoded length in bytes, which is the same for every value."]
                pub const #name: usize = #length;
            }
        });
        let read = layout.readable.then(|| reader.reader());
        let write = layout.writable.then(|| writer.writer());
        let mut items = Vec::from_iter(layout.try_from.iter().map(|integer| {
            let variants = layout.variants.iter().map(|it| (&it.name, it.number));
            types::conversion(name, integer, &reader.result, variants)
        }));
        let block = reader.name_locals(quote!(#header { #length #read #write }));
        items.push(plain_items::qualify_self_paths(spec, id, block));
        items.extend([&reader, &writer].into_iter().flat_map(Self::traits));
        for attrs in items.iter_mut().filter_map(attributes_of) {
            attrs.splice(..0, conditions(&layout.record.attrs).cloned());
        }
        let definition = (!layout.is_in_macro).then(|| reader.definition());
        definition.into_iter().chain(items).collect()
    }

    /// `name`, with a prefix if the spec uses it.
    fn free_name(&self, name: &str) -> Ident {
        match self.taken.contains(name) {
            true if name.starts_with(char::is_uppercase) => self.free_name(&format!("The{name}")),
            true => self.free_name(&format!("the_{name}")),
            false => format_ident!("{name}"),
        }
    }

    /// Replaces each `__name` of the emitters. A name from the spec has source text, and stays.
    fn name_locals(&self, code: TokenStream) -> TokenStream {
        plain_items::rename(code, &|name, _| {
            let local = self.free_name(name.to_string().strip_prefix("__")?);
            name.span().source_text().is_none().then_some(local)
        })
    }

    /// The type's own directives, in this direction.
    fn head(&self) -> &'a Directives {
        self.layout.record.side(self.direction)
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
        self.spec.seeks(id, self.direction)
    }

    /// Whether a type inside this one goes on with its depth, and with its meter or its draft.
    fn is_nested(&self, inner: LayoutId) -> bool {
        self.spec.contains(inner, self.id) || self.seeks(inner)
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

    /// The imports as parameters, and as the arguments that pass them on.
    fn parameters(&self) -> (TokenStream, TokenStream) {
        let imports = &self.head().imports;
        let names: Vec<_> = imports.iter().map(|import| &import.name).collect();
        let types = imports.iter().map(|import| self.import_type(&import.ty));
        (quote!(#(, #names: #types)*), quote!(#(, #names)*))
    }

    /// The statements that a reader or a writer starts with. `fields` takes the value apart.
    fn prologue(&self, fields: Option<TokenStream>, position: &TokenStream) -> TokenStream {
        let imports = self.head().imports.iter();
        let changes = imports.map(|import| self.allow_changes(&import.name));
        let label = self.owner(&self.layout.record);
        let is_recursive = self.spec.is_recursive(self.id);
        let descent = is_recursive.then(|| quote!(let __depth = __whole.deeper(__depth)?;));
        quote!(#(#changes)* #fields let __whole = wire::Field::new(#label, #position); #descent)
    }

    /// The argument for import number `index` of the innermost type in `ty`. Each item of a list
    /// needs its own copy.
    fn argument(&self, expr: &Expr, ty: &Ty, index: usize) -> TokenStream {
        let is_repeated = ty
            .levels()
            .any(|ty| ty.is_list() || matches!(ty, Ty::Array(..)));
        let inner = ty.layout().map(|id| &self.spec.layouts[id].record);
        let import = inner.and_then(|inner| inner.side(self.direction).imports.get(index));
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
    fn allow_imports(&self) -> Option<TokenStream> {
        (self.head().imports.len() > 3).then(|| quote!(#[allow(clippy::too_many_arguments)]))
    }

    /// The byte order that a directive sets, or the one that is inherited.
    fn order(&self, order: Option<&Order>) -> TokenStream {
        match order {
            None => quote!(__endian),
            Some(Order::Big) => quote!(wire::Endian::Big),
            Some(Order::Little) => quote!(wire::Endian::Little),
            Some(Order::BigIf(condition)) => {
                let condition = self.expression(condition);
                quote!(wire::Endian::big_if(#condition))
            }
            Some(Order::LittleIf(condition)) => {
                let condition = self.expression(condition);
                quote!(wire::Endian::little_if(#condition))
            }
        }
    }

    /// A statement that sets the byte order, if the type or variant has one of its own.
    fn set_order(&self, order: Option<&Order>) -> Option<TokenStream> {
        let value = self.order(order);
        order.map(|_| quote!(let __endian = #value;))
    }

    /// What takes a source or a sink from `position` to a field's value: its seek and its padding.
    fn before_value(&self, side: &Directives, position: &TokenStream) -> TokenStream {
        let seek = side.seek.iter().map(|target| self.expression(target));
        let (go, padding) = (self.seek(quote!(__stored)), self.padding(side, true));
        let steps = quote!(#(let __stored = #seek; #go)* #padding);
        let moved = (side.magic.is_some() || !steps.is_empty())
            .then(|| quote!(let __field = __field.moved(#position);));
        quote!(#steps #moved)
    }

    /// `code`, followed by a seek back to `position` if the field has `restore_position`.
    fn restoring(
        &self,
        side: &Directives,
        position: &TokenStream,
        code: TokenStream,
    ) -> TokenStream {
        let restore = self.seek(quote!(std::io::SeekFrom::Start(__start)));
        match side.restores_position {
            true => quote!(let __start = #position; #code #restore),
            false => code,
        }
    }

    fn seek(&self, target: TokenStream) -> TokenStream {
        match self.direction {
            Direction::Read => quote!(__field.seek(__source, #target)?;),
            Direction::Write => quote!(__field.seek_to_write(__sink, #target)?;),
        }
    }

    /// Skips or writes the padding that comes before a field's value, or else that after it.
    fn padding(&self, side: &Directives, before: bool) -> TokenStream {
        let (verb, stream) = self
            .direction
            .pick(("skip", quote!(__source)), ("pad", quote!(__sink)));
        let steps = side.pads(before).map(|(pad, amount)| {
            let method = match pad {
                Pad::Before | Pad::After => format_ident!("{verb}"),
                Pad::SizeTo => format_ident!("{verb}_to_size"),
                Pad::AlignBefore | Pad::AlignAfter => format_ident!("{verb}_to_multiple"),
            };
            let amount = self.size(amount, AS_WRITTEN);
            match uses_stream(&amount) {
                true => quote!(let __stored = #amount; __field.#method(#stream, __stored)?;),
                false => quote!(__field.#method(#stream, #amount)?;),
            }
        });
        steps.collect()
    }
}

/// Whether an expression reaches the source or the sink, through the name from `stream`.
fn uses_stream(expr: &Expr) -> bool {
    let names = names_in(expr);
    names.contains("__source") || names.contains("__sink")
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
