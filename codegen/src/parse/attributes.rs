//! Attributes other than directives: which are copied to the output, and what `derive` asks for.

use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::{Attribute, Ident, Meta, Token, parse_quote};

use super::directives::is_directive;
use crate::error::refuse;
use crate::syntax::{is_among, last_name};

pub const STANDARD_DERIVES: &str = "Clone Copy Debug Default Eq Hash Ord PartialEq PartialOrd";

/// Attributes that are built into Rust, and so cannot be macros.
const BUILT_IN: &str = "allow cfg clippy cold default deny deprecated doc expect forbid inline \
    macro_export macro_use must_use non_exhaustive path repr rustfmt track_caller warn";

/// The attributes of a struct or an enum.
#[derive(Default)]
pub struct TypeAttributes {
    pub copied: Vec<Attribute>,
    pub readable: bool,
    pub writable: bool,
    /// Whether an attribute macro, which can remove `temp` fields, is used.
    pub rewrites_fields: bool,
    /// Whether that macro also makes the writer.
    pub writes_temps: bool,
    /// The integer type, if the output is to have its own `TryFromPrimitive`.
    pub try_from: Option<Ident>,
}

pub fn derived_paths(attr: &Attribute) -> syn::Result<Punctuated<syn::Path, Token![,]>> {
    match attr.path().is_ident("derive") {
        true => attr.parse_args_with(Punctuated::parse_terminated),
        false => Ok(Punctuated::new()),
    }
}

fn derived_names(attr: &Attribute) -> impl Iterator<Item = String> + use<> {
    let paths = derived_paths(attr).unwrap_or_default();
    paths.into_iter().map(|path| last_name(&path))
}

/// Whether a type derives the trait of this name.
pub fn derives(attrs: &[Attribute], name: &str) -> bool {
    let mut names = attrs.iter().flat_map(derived_names);
    names.any(|derived| derived == name)
}

fn is_binrw_macro(attr: &Attribute) -> bool {
    let name = last_name(attr.path());
    matches!(name.as_str(), "binrw" | "binread" | "binwrite") && matches!(attr.meta, Meta::Path(_))
}

/// Whether the attribute makes a type a binrw type.
pub fn makes_layout(attr: &Attribute) -> bool {
    is_binrw_macro(attr) || derived_names(attr).any(|name| name == "BinRead" || name == "BinWrite")
}

/// Whether the attribute runs, or speaks to, a macro of another crate.
pub fn is_foreign(attr: &Attribute) -> bool {
    if let Some((_, inner)) = super::conditions::conditional(attr) {
        return inner.iter().any(is_foreign);
    }
    let is_known = |name: String| {
        let is_replaced = matches!(name.as_str(), "BinRead" | "BinWrite" | "TryFromPrimitive");
        is_replaced || is_among(STANDARD_DERIVES, name)
    };
    match attr.path().segments.first() {
        Some(first) if first.ident == "derive" => !derived_names(attr).all(is_known),
        Some(first) if is_among(BUILT_IN, &first.ident) => false,
        _ => !is_directive(attr) && !is_binrw_macro(attr),
    }
}

pub fn of_type(attrs: &[Attribute], keeps_num_enum: bool) -> syn::Result<TypeAttributes> {
    let mut found = TypeAttributes::default();
    for attr in attrs.iter().filter(|attr| !is_directive(attr)) {
        let name = last_name(attr.path());
        if is_binrw_macro(attr) {
            found.readable |= name != "binwrite";
            found.writable |= name != "binread";
            found.writes_temps |= name != "binread";
            found.rewrites_fields = true;
        } else if name == "derive" {
            let mut kept = Vec::new();
            for path in derived_paths(attr)? {
                match last_name(&path).as_str() {
                    "BinRead" => found.readable = true,
                    "BinWrite" => found.writable = true,
                    "TryFromPrimitive" if !keeps_num_enum => {
                        let Some(repr) = attrs.iter().find(|it| it.path().is_ident("repr")) else {
                            return refuse(&path, "`TryFromPrimitive` needs `#[repr(…)]`");
                        };
                        found.try_from = Some(repr.parse_args()?);
                    }
                    _ => kept.push(path),
                }
            }
            if !kept.is_empty() {
                found.copied.push(parse_quote!(#[derive(#(#kept),*)]));
            }
        } else {
            found.copied.push(attr.clone());
        }
    }
    Ok(found)
}

/// The attributes of a field or a variant that are copied to the output.
pub fn copied(attrs: &[Attribute]) -> Vec<Attribute> {
    let others = attrs.iter().filter(|attr| !is_directive(attr));
    others.cloned().collect()
}

/// The attributes of a module that still apply in the output. The rest set up the spec's own crate.
pub fn of_module(attrs: &[Attribute]) -> Vec<Attribute> {
    let applies = |attr: &&Attribute| match &attr.meta {
        Meta::NameValue(pair) => {
            pair.path.is_ident("doc") && matches!(pair.value, syn::Expr::Lit(_))
        }
        Meta::List(list) if list.path.is_ident("doc") => !list.tokens.to_string().contains("html_"),
        meta => is_among("allow expect cfg macro_use", meta.path().to_token_stream()),
    };
    attrs.iter().filter(applies).cloned().collect()
}

/// The `cfg` attributes, which everything that is generated for an item needs too.
pub fn conditions(attrs: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attrs.iter().filter(|attr| attr.path().is_ident("cfg"))
}

pub fn is_test_only(attrs: &[Attribute]) -> bool {
    attrs.iter().any(|attr| match &attr.meta {
        Meta::List(list) if list.path.is_ident("cfg") => {
            let condition = list.tokens.to_string().replace(' ', "");
            condition == "test" || condition.starts_with("all(test,")
        }
        meta => meta.path().is_ident("test"),
    })
}

/// The attributes of any item.
pub fn of_item(item: &mut syn::Item) -> Option<&mut Vec<Attribute>> {
    use syn::Item;
    Some(match item {
        Item::Const(item) => &mut item.attrs,
        Item::Enum(item) => &mut item.attrs,
        Item::ExternCrate(item) => &mut item.attrs,
        Item::Fn(item) => &mut item.attrs,
        Item::Impl(item) => &mut item.attrs,
        Item::Macro(item) => &mut item.attrs,
        Item::Mod(item) => &mut item.attrs,
        Item::Static(item) => &mut item.attrs,
        Item::Struct(item) => &mut item.attrs,
        Item::Trait(item) => &mut item.attrs,
        Item::Type(item) => &mut item.attrs,
        Item::Union(item) => &mut item.attrs,
        Item::Use(item) => &mut item.attrs,
        _ => return None,
    })
}
