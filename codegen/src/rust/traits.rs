//! `BinRead` and `BinWrite` for a generated type, so that generic types and the spec's own parsers
//! can read and write it. They call the generated reader and writer.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Lifetime, parse_quote};

use super::{Emitter, Locals};
use crate::model::{Import, ImportStyle, Kind, Magic, Order, Style, Support};
use crate::syntax::names_in;

impl Emitter<'_> {
    /// The trait for this direction, with what belongs to it.
    pub fn traits(&self) -> Vec<syn::Item> {
        if self.spec.support < Support::Traits {
            return Vec::new();
        }
        let Locals {
            source,
            sink,
            endian,
            source_type,
            ..
        } = &self.locals;
        let (head, result) = (self.head(), &self.result);
        let names: Vec<_> = head.imports.iter().map(|import| &import.name).collect();
        let types: Vec<_> = head.imports.iter().map(type_with_lifetime).collect();
        let (mut items, args, pattern) = match head.import_style {
            ImportStyle::Tuple => (Vec::new(), quote!((#(#types,)*)), quote!((#(#names,)*))),
            ImportStyle::Raw => (Vec::new(), quote!(#(#types)*), quote!(#(#names)*)),
            ImportStyle::Named => {
                let (name, generics) = (self.arguments_name(), self.arguments_generics(&types));
                let ty = generics.split_for_impl().1;
                (
                    vec![self.arguments_struct(&types)],
                    quote!(#name #ty),
                    quote!(#name { #(#names),* }),
                )
            }
        };
        let parameters = quote!(#endian: wire::TheirEndian, #pattern: Self::Args<'_>);
        let (name, function) = if self.is_reading {
            let read = self.member(self.id, "read");
            let function = quote! {
                fn read_options<#source_type: std::io::Read + std::io::Seek>(#source: &mut #source_type, #parameters)
                    -> #result<Self, wire::TheirError>
                {
                    wire::serve(#source, #endian, |#source, #endian| Self::#read(#source, #endian #(, #names)*))
                }
            };
            (quote!(binrw::BinRead), function)
        } else {
            let (sink_type, seeks) = (&self.locals.sink_type, self.seeks(self.id));
            let write = self.member(self.id, if seeks { "write_nested" } else { "write" });
            let depth = seeks.then(|| quote!(, 0));
            let function = quote! {
                fn write_options<#sink_type: std::io::Write + std::io::Seek>(&self, #sink: &mut #sink_type, #parameters)
                    -> #result<(), wire::TheirError>
                {
                    wire::serve(#sink, #endian, |#sink, #endian| self.#write(#sink, #endian #depth #(, #names)*))
                }
            };
            (quote!(binrw::BinWrite), function)
        };
        items.push(self.implementation(&name, &quote!(type Args<'args> = #args; #function)));
        if self.spec.support == Support::Binrw {
            items.extend(self.order_trait().into_iter().chain(self.magic_trait()));
        }
        items
    }

    fn implementation(&self, name: &TokenStream, members: &TokenStream) -> syn::Item {
        let (ty, (parameters, arguments, bounds)) =
            (self.layout.name(), self.layout.generics.split_for_impl());
        parse_quote!(impl #parameters #name for #ty #arguments #bounds { #members })
    }

    fn direction(&self) -> &'static str {
        if self.is_reading { "Read" } else { "Write" }
    }

    /// binrw's name for the struct of a type's named imports.
    fn arguments_name(&self) -> syn::Ident {
        format_ident!("{}Bin{}Args", self.layout.name(), self.direction())
    }

    /// Those of the type's generics that its imports use, and the lifetime of the arguments.
    fn arguments_generics(&self, types: &[syn::Type]) -> syn::Generics {
        let used = names_in(&quote!(#(#types)*));
        let own = self.layout.generics.params.iter().filter(|parameter| {
            used.contains(&match parameter {
                syn::GenericParam::Lifetime(parameter) => parameter.lifetime.ident.to_string(),
                syn::GenericParam::Type(parameter) => parameter.ident.to_string(),
                syn::GenericParam::Const(parameter) => parameter.ident.to_string(),
            })
        });
        let lifetime = quote!(#(#types)*)
            .to_string()
            .contains("'args")
            .then(|| quote!('args,));
        parse_quote!(<#lifetime #(#own),*>)
    }

    fn arguments_struct(&self, types: &[syn::Type]) -> syn::Item {
        let (name, generics) = (self.arguments_name(), self.arguments_generics(types));
        let (imports, has_binrw) = (&self.head().imports, self.spec.support == Support::Binrw);
        let fields = imports
            .iter()
            .zip(types)
            .map(|(Import { name, default, .. }, ty)| {
                let default = default.iter().filter(|_| has_binrw);
                quote!(#(#[named_args(default = #default)])* pub #name: #ty)
            });
        let doc = format!(" The imports of [`{}`].", self.layout.name());
        let builder = has_binrw.then(|| quote!(, binrw::NamedArgs));
        let default = imports
            .iter()
            .all(|import| import.default.is_some())
            .then(|| quote!(, Default));
        parse_quote! {
            #[doc = #doc]
            #[allow(missing_docs)]
            #[derive(Clone #default #builder)]
            pub struct #name #generics { #(#fields),* }
        }
    }

    /// `ReadEndian` or `WriteEndian`, on the types to which binrw gives it.
    fn order_trait(&self) -> Option<syn::Item> {
        let layout = self.layout;
        let mapped = if self.is_reading {
            &layout.read_as
        } else {
            &layout.written_as
        };
        let needs_none = match layout.kind {
            _ if mapped.is_some() => true,
            Kind::Repr(number) => number.width == 1,
            Kind::Struct => layout.record.style == Style::Unit || layout.record.fields.is_empty(),
            Kind::Enum => false,
        };
        let kind = match &self.head().order {
            Some(Order::Big) => quote!(Endian(binrw::Endian::Big)),
            Some(Order::Little) => quote!(Endian(binrw::Endian::Little)),
            Some(_) => quote!(Runtime),
            None => needs_none.then(|| quote!(None))?,
        };
        let name = format_ident!("{}Endian", self.direction());
        let constant =
            quote!(const ENDIAN: binrw::meta::EndianKind = binrw::meta::EndianKind::#kind;);
        Some(self.implementation(&quote!(binrw::meta::#name), &constant))
    }

    fn magic_trait(&self) -> Option<syn::Item> {
        let Magic { literal, width } = self.head().magic.as_ref()?;
        let width = super::print::number((*width).into());
        let (ty, value) = match literal {
            syn::Lit::ByteStr(_) => (quote!([u8; #width]), quote!(*#literal)),
            syn::Lit::Byte(_) => (quote!(u8), quote!(#literal)),
            _ => (literal.suffix().parse().ok()?, quote!(#literal)),
        };
        let name = format_ident!("{}Magic", self.direction());
        let members = quote!(type MagicType = #ty; const MAGIC: #ty = #value;);
        Some(self.implementation(&quote!(binrw::meta::#name), &members))
    }
}

/// The type of an import, with `'args` for each lifetime that it leaves out.
fn type_with_lifetime(import: &Import) -> syn::Type {
    struct Elided;
    impl VisitMut for Elided {
        fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
            if lifetime.ident == "_" {
                *lifetime = parse_quote!('args);
            }
        }

        fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
            reference.lifetime.get_or_insert(parse_quote!('args));
            visit_mut::visit_type_reference_mut(self, reference);
        }

        /// A function type has lifetimes of its own.
        fn visit_type_bare_fn_mut(&mut self, _: &mut syn::TypeBareFn) {}
    }
    let mut ty = import.ty.clone();
    Elided.visit_type_mut(&mut ty);
    ty
}
