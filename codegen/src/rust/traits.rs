//! `BinRead` and `BinWrite` for a generated type, so that generic types and the spec's own parsers
//! can read and write it. They call the generated reader and writer.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Lifetime, parse_quote};

use super::Emitter;
use crate::model::{Direction, Import, ImportStyle, Kind, Magic, Order, Support};
use crate::syntax::names_in;

impl Emitter<'_> {
    /// The trait for this direction, with what belongs to it.
    pub fn traits(&self) -> Vec<syn::Item> {
        if self.spec.support < Support::Traits || !self.layout.has(self.direction) {
            return Vec::new();
        }
        let (head, result) = (self.head(), &self.result);
        let names: Vec<_> = head.imports.iter().map(|import| &import.name).collect();
        let types: Vec<_> = head.imports.iter().map(type_with_lifetime).collect();
        let mut items = Vec::new();
        let (args, pattern) = match head.import_style {
            ImportStyle::Tuple => (quote!((#(#types,)*)), quote!((#(#names,)*))),
            ImportStyle::Raw => (quote!(#(#types)*), quote!(#(#names)*)),
            ImportStyle::Named => {
                let arguments = self.arguments_struct(&types);
                let (name, generics) = (&arguments.ident, arguments.generics.split_for_impl().1);
                items.push(arguments.clone().into());
                (quote!(#name #generics), quote!(#name { #(#names),* }))
            }
        };
        let parameters = quote!(__endian: wire::TheirEndian, #pattern: Self::Args<'_>);
        let (name, function) = if self.direction == Direction::Read {
            let read = self.member(self.id, "read");
            let function = quote! {
                fn read_options<__S: std::io::Read + std::io::Seek>(__source: &mut __S, #parameters)
                    -> #result<Self, wire::TheirError>
                {
                    wire::serve(__source, __endian, |__source, __endian| Self::#read(__source, __endian #(, #names)*))
                }
            };
            (quote!(binrw::BinRead), function)
        } else {
            let seeks = self.seeks(self.id);
            let write = self.member(self.id, if seeks { "write_nested" } else { "write" });
            let depth = seeks.then(|| quote!(, 0));
            let function = quote! {
                fn write_options<__W: std::io::Write + std::io::Seek>(&self, __sink: &mut __W, #parameters)
                    -> #result<(), wire::TheirError>
                {
                    wire::serve(__sink, __endian, |__sink, __endian| self.#write(__sink, __endian #depth #(, #names)*))
                }
            };
            (quote!(binrw::BinWrite), function)
        };
        let members = self.name_locals(quote!(type Args<'args> = #args; #function));
        items.push(self.implementation(&name, &members));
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
        self.direction.pick("Read", "Write")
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

    /// The struct of a type's named imports, under binrw's name for it.
    fn arguments_struct(&self, types: &[syn::Type]) -> syn::ItemStruct {
        let name = format_ident!("{}Bin{}Args", self.layout.name(), self.direction());
        let generics = self.arguments_generics(types);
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
        let needs_none = match layout.kind {
            _ if layout.stored_as(self.direction).is_some() => true,
            Kind::Repr(number) => number.width == 1,
            Kind::Struct => layout.record.fields.is_empty(),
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
        let width = super::print::number(*width);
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
