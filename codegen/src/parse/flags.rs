//! binrw types inside `bitflags!`. The macro is copied without binrw's attributes.

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::ParseStream;
use syn::{Attribute, DeriveInput, Ident, Token, parse_quote};

use super::{attributes, conditions};

/// `struct Name: u8 { const A = 1; }`
struct Flags {
    attrs: Vec<Attribute>,
    name: Ident,
    bits: syn::Type,
    constants: TokenStream,
}

fn parse_flags(input: ParseStream) -> syn::Result<Vec<Flags>> {
    let mut all = Vec::new();
    while !input.is_empty() {
        let attrs = input.call(Attribute::parse_outer)?;
        input.parse::<syn::Visibility>()?;
        input.parse::<Token![struct]>()?;
        let name = input.parse()?;
        input.parse::<Token![:]>()?;
        let bits = input.parse()?;
        let constants;
        syn::braced!(constants in input);
        all.push(Flags {
            attrs,
            name,
            bits,
            constants: constants.parse()?,
        });
    }
    Ok(all)
}

/// If this is `bitflags!`, takes binrw's attributes out and gives the structs that it defines.
pub fn extract(call: &mut syn::Macro) -> syn::Result<Vec<DeriveInput>> {
    let all = match call.parse_body_with(parse_flags) {
        Ok(all) if attributes::last_name(&call.path) == "bitflags" => all,
        _ => return Ok(Vec::new()),
    };
    let mut structs = Vec::new();
    call.tokens = TokenStream::new();
    for Flags {
        attrs,
        name,
        bits,
        constants,
    } in all
    {
        // This is the struct of bitflags 1. With bitflags 2 a spec needs `map`, and no field is read.
        let input = parse_quote!(#(#attrs)* struct #name { bits: #bits });
        for case in conditions::cases(input)? {
            let attrs = attributes::of_type(&case.attrs, true)?.copied;
            call.tokens
                .extend(quote!(#(#attrs)* pub struct #name: #bits { #constants }));
            structs.push(case);
        }
    }
    Ok(structs)
}
