//! Checks the ordinary Rust in a spec, which is copied to the output.

use syn::visit::Visit;
use syn::{Attribute, DeriveInput};

use super::attributes;
use super::directives::is_directive;
use crate::error::{all, refuse};
use crate::model::Module;
use crate::scope::{Imported, Scopes};

pub fn check(module: &Module, index: usize, scopes: &Scopes) -> syn::Result<()> {
    let check = |item: &syn::Item| match item {
        syn::Item::Use(item) if item.leading_colon.is_none() => {
            let imports = Imported::all(&item.tree);
            all(imports
                .iter()
                .map(|import| check_use(import, index, scopes)))
            .map(drop)
        }
        syn::Item::Struct(_) | syn::Item::Enum(_) => {
            check_stray_directives(&syn::parse_quote!(#item))
        }
        syn::Item::Union(item) => match item.attrs.iter().any(attributes::makes_layout) {
            true => refuse(&item.union_token, "a union cannot be a binrw type"),
            false => Ok(()),
        },
        syn::Item::Verbatim(tokens) => refuse(tokens, "this kind of item is not supported"),
        _ => Ok(()),
    };
    all(module.plain_items().map(check)).map(drop)
}

fn check_use(import: &Imported, module: usize, scopes: &Scopes) -> syn::Result<()> {
    let names = import.names();
    let Some(missing) = scopes.first_missing(module, &names) else {
        return Ok(());
    };
    let (name, home) = (&names[missing], names[..missing].join("::"));
    let home = if missing == 0 { "self" } else { &home };
    let message = format!("this `use` leads nowhere: the spec has no `{name}` in `{home}`");
    refuse(&import.path[missing], message)
}

/// Another crate's macro may add `#[binrw]` itself. Without one, directives would be ignored.
fn check_stray_directives(input: &DeriveInput) -> syn::Result<()> {
    struct Directives(Vec<syn::Path>);
    impl Visit<'_> for Directives {
        fn visit_attribute(&mut self, attr: &Attribute) {
            self.0
                .extend(is_directive(attr).then(|| attr.path().clone()));
        }
    }
    let mut found = Directives(Vec::new());
    found.visit_derive_input(input);
    match found.0.first() {
        Some(path) if !input.attrs.iter().any(attributes::is_foreign) => {
            refuse(path, "directives need `#[binrw]` on their type")
        }
        _ => Ok(()),
    }
}
