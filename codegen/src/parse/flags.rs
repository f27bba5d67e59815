//! binrw types inside `bitflags!`. The macro is copied without binrw's attributes.

use proc_macro2::{Group, TokenStream};
use quote::quote;
use syn::parse::ParseStream;
use syn::{Attribute, DeriveInput, Ident, Token, parse_quote};

use super::{attributes, conditions};
use crate::syntax::last_name;

/// Each `struct Name: u8 { const A = 1; }`, as a plain struct and as what follows its name.
fn parse_flags(input: ParseStream) -> syn::Result<Vec<(DeriveInput, TokenStream)>> {
    let mut all = Vec::new();
    while !input.is_empty() {
        let attrs = input.call(Attribute::parse_outer)?;
        input.parse::<syn::Visibility>()?;
        input.parse::<Token![struct]>()?;
        let name: Ident = input.parse()?;
        input.parse::<Token![:]>()?;
        let (bits, constants): (syn::Type, Group) = (input.parse()?, input.parse()?);
        // This is the struct of bitflags 1. With bitflags 2 a spec needs `map`, and no field is read.
        let plain = parse_quote!(#(#attrs)* struct #name { bits: #bits });
        all.push((plain, quote!(: #bits #constants)));
    }
    Ok(all)
}

/// If this is `bitflags!`, takes binrw's attributes out and gives the structs that it defines.
pub fn extract(call: &mut syn::Macro) -> syn::Result<Vec<DeriveInput>> {
    let all = match call.parse_body_with(parse_flags) {
        Ok(all) if last_name(&call.path) == "bitflags" => all,
        _ => return Ok(Vec::new()),
    };
    let mut structs = Vec::new();
    call.tokens = TokenStream::new();
    for (input, rest) in all {
        for case in conditions::cases(input)? {
            let (attrs, name) = (attributes::of_type(&case.attrs, true)?.copied, &case.ident);
            call.tokens
                .extend(quote!(#(#attrs)* pub struct #name #rest));
            structs.push(case);
        }
    }
    Ok(structs)
}
