//! The types of fields.

use proc_macro2::{Literal, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Ident, parse_quote};

use super::LayoutId;

#[derive(Clone)]
pub enum Ty {
    Number(Number),
    /// `Vec<u8>`, which a reader need not copy out of its source.
    Payload,
    /// A counted `Vec` of wider numbers.
    List(Number),
    /// A `NullString` that has become its bytes.
    Text,
    /// One that stays as it is.
    NullString,
    Layout(LayoutId, syn::Path),
    Array(Box<Ty>, u64),
    Vec(Box<Ty>),
    Option(Box<Ty>),
    Box(Box<Ty>),
    /// A `FilePtr`: an offset, and the value that lies there.
    Pointer(Pointer, Box<Ty>),
    /// A type that is read and written by its `BinRead` and `BinWrite`. It is `_` if only the
    /// compiler can tell which.
    Foreign(Box<syn::Type>),
    /// A type that is neither read nor written as itself.
    Other(Box<syn::Type>),
}

#[derive(Clone, Copy)]
pub struct Pointer {
    pub offset: Number,
    /// Whether the offset stays beside the value. `FilePtr::parse` drops it.
    pub is_kept: bool,
}

impl Ty {
    pub fn inner(&self) -> Option<&Ty> {
        match self {
            Self::Array(ty, _) | Self::Vec(ty) | Self::Option(ty) | Self::Box(ty) => Some(ty),
            Self::Pointer(_, ty) => Some(ty),
            _ => None,
        }
    }

    pub fn leaf_mut(&mut self) -> &mut Ty {
        match self {
            Self::Array(ty, _) | Self::Vec(ty) | Self::Option(ty) | Self::Box(ty) => ty.leaf_mut(),
            Self::Pointer(_, ty) => ty.leaf_mut(),
            leaf => leaf,
        }
    }

    /// This type, then each one inside it.
    pub fn levels(&self) -> impl Iterator<Item = &Ty> {
        std::iter::successors(Some(self), |ty| ty.inner())
    }

    pub fn inferred() -> Self {
        Self::Foreign(Box::new(parse_quote!(_)))
    }

    pub fn is_foreign(&self) -> bool {
        matches!(self.leaf(), Self::Foreign(_))
    }

    pub fn is_inferred(&self) -> bool {
        matches!(self.leaf(), Self::Foreign(ty) if matches!(**ty, syn::Type::Infer(_)))
    }

    pub fn has_pointer(&self) -> bool {
        self.levels().any(|ty| matches!(ty, Self::Pointer(..)))
    }

    /// The type as a spec would write it.
    pub fn as_written(&self) -> syn::Type {
        let ty = self.around(self.inner().map(Self::as_written));
        parse_quote!(#ty)
    }

    /// The outermost level of the type as a spec would write it, with `inner` for the rest.
    pub fn around(&self, inner: Option<impl ToTokens>) -> TokenStream {
        match self {
            Self::Number(number) => quote!(#number),
            Self::Payload => quote!(Vec<u8>),
            Self::List(number) => quote!(Vec<#number>),
            Self::Text | Self::NullString => quote!(binrw::NullString),
            Self::Layout(_, path) => quote!(#path),
            Self::Array(_, length) => {
                let length = Literal::u64_unsuffixed(*length);
                quote!([#inner; #length])
            }
            Self::Vec(_) => quote!(Vec<#inner>),
            Self::Option(_) => quote!(Option<#inner>),
            Self::Box(_) => quote!(Box<#inner>),
            Self::Pointer(Pointer { is_kept: false, .. }, _) => quote!(#inner),
            Self::Pointer(Pointer { offset, .. }, _) => quote!(binrw::FilePtr<#offset, #inner>),
            Self::Foreign(ty) | Self::Other(ty) => quote!(#ty),
        }
    }

    pub fn is_list(&self) -> bool {
        matches!(self, Self::Vec(_) | Self::Payload | Self::List(_))
    }

    /// The innermost type, inside any `Vec`, array, `Option`, `Box` or pointer.
    pub fn leaf(&self) -> &Ty {
        self.inner().map_or(self, Ty::leaf)
    }

    pub fn layout(&self) -> Option<LayoutId> {
        match self.leaf() {
            Self::Layout(id, _) => Some(*id),
            _ => None,
        }
    }

    pub fn without_option(&self) -> &Ty {
        match self {
            Self::Option(ty) => ty,
            _ => self,
        }
    }

    pub fn is_byte(&self) -> bool {
        matches!(self, Self::Number(number) if number.name == "u8")
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Number {
    pub name: &'static str,
    pub width: u64,
}

impl Number {
    pub fn named(name: &str) -> Option<Self> {
        let names = [
            "u8", "u16", "u32", "u64", "u128", "i8", "i16", "i32", "i64", "i128", "f32", "f64",
        ];
        let name = names.into_iter().find(|known| *known == name)?;
        let width = name[1..].parse::<u64>().ok()? / 8;
        Some(Self { name, width })
    }
}

impl ToTokens for Number {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        Ident::new(self.name, Span::call_site()).to_tokens(tokens);
    }
}
