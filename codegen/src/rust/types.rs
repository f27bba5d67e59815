//! The definitions of the generated types.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Ident, parse_quote};

use super::{Emitter, plain_items, print};
use crate::model::{Direction, Field, Kind, Record, Style, Ty};
use crate::parse::derives;
use crate::scope::is_primitive;
use crate::syntax::text_of;

impl Emitter<'_> {
    pub fn definition(&self) -> syn::Item {
        let Record { name, attrs, .. } = &self.layout.record;
        let (own, bounds) = (&self.layout.generics, &self.layout.generics.where_clause);
        let generics = match self.spec.is_generic(self.id) {
            true => quote!(<B = Vec<u8>>),
            false => quote!(#own),
        };
        if matches!(self.layout.kind, Kind::Struct) {
            let fields = self.declare_fields(&self.layout.record, &quote!(pub));
            return match self.layout.record.style {
                Style::Named => parse_quote!(#(#attrs)* pub struct #name #generics #bounds #fields),
                _ => parse_quote!(#(#attrs)* pub struct #name #generics #fields #bounds;),
            };
        }
        let variants = self.layout.variants.iter().map(|variant| {
            let Record { name, attrs, .. } = variant;
            let fields = self.declare_fields(variant, &quote!());
            let discriminant = variant.discriminant.iter();
            quote!(#(#attrs)* #name #fields #(= #discriminant)*)
        });
        parse_quote!(#(#attrs)* pub enum #name #generics #bounds { #(#variants),* })
    }

    fn declare_fields(&self, record: &Record, visibility: &TokenStream) -> TokenStream {
        record.shape(|field| {
            let Field { name, attrs, .. } = field;
            let ty = self.ty(&field.ty, &quote!(B));
            match record.style {
                Style::Named => quote!(#(#attrs)* #visibility #name: #ty),
                _ => quote!(#(#attrs)* #visibility #ty),
            }
        })
    }

    /// A field's type, with `payload` for its bytes.
    pub fn ty(&self, ty: &Ty, payload: &TokenStream) -> TokenStream {
        let inner = ty.inner().map(|inner| self.ty(inner, payload));
        match ty {
            Ty::Payload => payload.clone(),
            Ty::List(number) => quote!(wire::List<#number>),
            Ty::Text => quote!(Vec<u8>),
            Ty::Layout(id, path) if self.spec.is_generic(*id) => quote!(#path<#payload>),
            _ => ty.around(inner),
        }
    }

    pub fn import_type(&self, ty: &syn::Type) -> syn::Type {
        let bounds = self.payloads.bounds(self.id, Direction::Write);
        let payload = match self.spec.is_generic(self.id) {
            true => quote!(B),
            false => quote!(impl wire::Length #(+ #bounds)*),
        };
        let mut ty = ty.clone();
        let mut adapter = plain_items::Adapter::new(
            self.spec,
            self.layout.module,
            None,
            Some(payload),
            &quote!(),
        );
        syn::visit_mut::VisitMut::visit_type_mut(&mut adapter, &mut ty);
        ty
    }

    /// A variable as the tracer shows it.
    pub fn shown(&self, name: &Ident, ty: &Ty) -> TokenStream {
        match ty.leaf() {
            _ if ty.is_inferred() => quote!(&..),
            Ty::Layout(id, _) if self.spec.is_generic(*id) => quote!(&..),
            Ty::Layout(id, _)
                if derives(&self.spec.layouts[*id].record.attrs, "Debug")
                    && self.spec.layouts[*id].generics.params.is_empty() =>
            {
                quote!(&#name)
            }
            Ty::Other(ty) if is_primitive(&text_of(ty)) => quote!(&#name),
            Ty::Layout(..) | Ty::Foreign(_) | Ty::Other(_) => quote!(wire::shown!(#name)),
            _ => quote!(&#name),
        }
    }
}

/// `TryFrom` for an enum of numbers.
pub fn conversion<'a>(
    name: &Ident,
    integer: &impl ToTokens,
    result: &TokenStream,
    variants: impl Iterator<Item = (&'a Ident, Option<i128>)>,
) -> syn::Item {
    let arms = variants.map(|(variant, number)| {
        let pattern = number_pattern(variant, number, integer, &quote!(number), None);
        quote!(#pattern => Ok(Self::#variant),)
    });
    let label = name.to_string();
    parse_quote! {
        impl TryFrom<#integer> for #name {
            type Error = wire::Unknown<#integer>;

            #[inline]
            fn try_from(number: #integer) -> #result<Self, wire::Unknown<#integer>> {
                match number {
                    #(#arms)*
                    _ => Err(wire::Unknown { number, name: #label }),
                }
            }
        }
    }
}

/// A pattern, with any guard, that matches the number of a variant.
pub fn number_pattern(
    variant: &Ident,
    number: Option<i128>,
    integer: &impl ToTokens,
    subject: &TokenStream,
    guard: Option<TokenStream>,
) -> TokenStream {
    let range = crate::scope::range_of(&integer.to_token_stream().to_string());
    let fits = |number: &i128| range.is_some_and(|(min, max)| (min..=max).contains(number));
    let guard = guard.into_iter();
    match number.filter(fits).map(print::number) {
        Some(number) => quote!(#number #(if #guard)*),
        None => quote!(_ if #subject == Self::#variant as #integer #(&& (#guard))*),
    }
}

impl Record {
    /// Joins the output of `each` for every field of the Rust type, in the record's own brackets.
    pub fn shape(&self, each: impl FnMut(&Field) -> TokenStream) -> TokenStream {
        let fields = self.fields.iter().filter(|field| !field.temp).map(each);
        match self.style {
            Style::Named => quote!({ #(#fields),* }),
            Style::Tuple => quote!((#(#fields),*)),
            Style::Unit => quote!(),
        }
    }

    /// The names of those fields, to build a value or to take one apart.
    pub fn bindings(&self) -> TokenStream {
        self.shape(|field| field.name.to_token_stream())
    }
}
