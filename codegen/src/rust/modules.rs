//! The files of the output: `mod.rs`, and one for each module.
//!
//! The items of the spec's root become a module beside the others, which `mod.rs` re-exports.

use quote::quote;
use syn::ext::IdentExt;
use syn::{Attribute, Visibility, parse_quote};

use super::payloads::Payloads;
use super::{Emitter, imports, plain_items, print, support};
use crate::model::{Item, Module, Spec, Support, path_of};
use crate::parse::conditions;
use crate::syntax::names_in;
use crate::{Files, NOTICE};

/// A program need not use all of a format, and a function need not use all of its parameters.
const ALLOWANCES: &str = "#![allow(dead_code, unused_imports, unused_variables)]";

/// Code that goes through binrw's traits is made without knowing the types, such as that arguments
/// are `()` or that a conversion cannot fail.
const CLIPPY_ALLOWANCES: &str =
    "#![allow(clippy::unit_arg, clippy::let_unit_value, clippy::redundant_closure)]
#![allow(clippy::unnecessary_fallible_conversions, clippy::useless_conversion)]\n";

const INDEX_DOC: &str = "//! Readers and writers, a module for each file of the spec.\n";

pub fn emit(spec: &Spec) -> Files {
    let mut files = support::files(spec.support, spec.modules.iter().any(defines_macro));
    files.insert("mod.rs".into(), index(spec));
    let payloads = Payloads::new(spec);
    for (index, module) in spec.modules.iter().enumerate() {
        if module.is_emitted() {
            let path = format!("{}.rs", module.name.replace('.', "/"));
            files.insert(path, module_text(&payloads, index));
        }
    }
    files
}

/// The same code as one file, with no inner attribute at its top, so that it can be `include!`d.
pub fn in_one_file(files: &Files) -> String {
    with_modules_inline(files, &files["mod.rs"].replace(INDEX_DOC, ""), "")
}

fn with_modules_inline(files: &Files, text: &str, folder: &str) -> String {
    let mut whole = String::new();
    for line in text.split_inclusive('\n') {
        let declared = line.trim_end().strip_suffix(';').and_then(|declaration| {
            let name = declaration
                .strip_prefix("pub ")
                .unwrap_or(declaration)
                .strip_prefix("mod ")?;
            let path = format!("{folder}{}", name.trim_start_matches("r#"));
            Some((declaration, files.get(&format!("{path}.rs"))?, path))
        });
        match declared {
            // The text is not indented, since that would change a string of several lines.
            Some((declaration, text, path)) => {
                let inside = with_modules_inline(files, text, &format!("{path}/"));
                whole += &format!("{declaration} {{\n{inside}}}\n");
            }
            None => whole += line,
        }
    }
    whole
}

fn defines_macro(module: &Module) -> bool {
    let mut items = module.plain_items();
    items.any(|item| matches!(item, syn::Item::Macro(item) if item.ident.is_some()))
}

/// The attributes on the `mod` item that declares a module, less its documentation.
fn declared_attributes(spec: &Spec, module: usize) -> Vec<Attribute> {
    let (own, parent) = (&spec.modules[module], spec.modules[module].parent);
    let siblings = spec.modules.get(parent.unwrap_or(spec.scopes.root));
    let attrs = siblings
        .into_iter()
        .flat_map(Module::plain_items)
        .flat_map(|item| match item {
            syn::Item::Mod(child) if child.ident == own.ident => &child.attrs[..],
            _ => &[],
        });
    attrs
        .filter(|attr| !attr.path().is_ident("doc"))
        .cloned()
        .collect()
}

fn index(spec: &Spec) -> String {
    let mut text = format!("// {NOTICE}.\n\n{INDEX_DOC}");
    let at_top = spec.modules.iter().enumerate();
    let at_top = at_top.filter(|(_, module)| module.parent.is_none() && module.is_emitted());
    let mut declared: Vec<_> = at_top
        .map(|(index, module)| (index, module, declared_attributes(spec, index)))
        .collect();
    // A macro is in scope only after the module that defines it.
    for (_, module, attrs) in &mut declared {
        attrs.extend((module.is_root && defines_macro(module)).then(|| parse_quote!(#[macro_use])));
    }
    declared.sort_by_key(|(index, module, attrs)| {
        match attrs.contains(&parse_quote!(#[macro_use])) {
            true => (false, module.is_root, *index, ""),
            false => (true, false, 0, module.name.as_str()),
        }
    });
    for (_, module, attrs) in declared {
        let name = &module.ident;
        let declaration = print::item(parse_quote!(#(#attrs)* #[rustfmt::skip] pub mod #name;));
        text += &format!("\n{}", declaration.trim_end());
    }
    text += "\n#[rustfmt::skip]\npub mod wire;\n";
    for export in exports(spec) {
        text += &format!(
            "\n#[allow(unused_imports)]\n#[rustfmt::skip]\n{}",
            print::item(export)
        );
    }
    text
}

/// What is in scope at the top, beside the modules.
fn exports(spec: &Spec) -> Vec<syn::Item> {
    let mut all: Vec<syn::Item> = Vec::new();
    for (index, module) in spec.modules.iter().enumerate() {
        let (name, path) = (&module.ident, path_of(&spec.modules, index));
        if !module.is_root {
            let attrs = declared_attributes(spec, index);
            let attrs: Vec<_> = conditions(&attrs).collect();
            let macros = module.exported_macros();
            all.extend(
                macros.map(|name| parse_quote!(#(#attrs)* pub(crate) use crate::#(#path::)*#name;)),
            );
        } else if module.is_emitted() {
            all.push(parse_quote!(pub use crate::#name::*;));
        } else {
            let uses = module.plain_items().flat_map(|item| match item {
                syn::Item::Use(import) => imports::adapted(spec, index, import),
                _ => Vec::new(),
            });
            all.extend(uses.map(syn::Item::Use));
        }
    }
    all.iter_mut()
        .for_each(|item| imports::relocate(item, &quote!(self)));
    all
}

fn module_text(payloads: &Payloads<'_>, index: usize) -> String {
    let (spec, module) = (payloads.spec, &payloads.spec.modules[index]);
    let mut items = Vec::new();
    for item in &module.items {
        match item {
            Item::Layout(id) => items.extend(Emitter::items(payloads, *id)),
            Item::Plain(item) => items.extend(copied(payloads, index, item)),
        }
    }
    let steps = vec![quote!(super); path_of(&spec.modules, index).len().max(1)];
    let top = quote!(#(#steps)::*);
    let mut items = [preamble(spec, index, &items), items].concat();
    items
        .iter_mut()
        .for_each(|item| imports::relocate(item, &top));
    // `use name;` of a macro must follow the macro.
    let is_use = |item: &syn::Item| matches!(item, syn::Item::Use(import) if matches!(import.tree, syn::UseTree::Path(_)));
    let (uses, items): (Vec<_>, Vec<_>) = items.into_iter().partition(is_use);
    let mut text = format!("// {NOTICE}: edit {} in the spec.\n\n", module.file_name());
    text += &print::module_attributes(&imports::relocate_attributes(&module.attrs, &top));
    if spec.support >= Support::Traits {
        text += CLIPPY_ALLOWANCES;
    }
    text += &format!("{ALLOWANCES}\n\n");
    text.extend(uses.into_iter().map(print::item));
    text.extend(
        items
            .into_iter()
            .map(|item| format!("\n{}", print::item(item))),
    );
    text
}

/// The names that generated code uses, and those that the spec's root gave to every module.
fn preamble(spec: &Spec, module: usize, items: &[syn::Item]) -> Vec<syn::Item> {
    let mut all = vec![parse_quote!(
        use crate::wire::{self, At as _};
    )];
    match spec.support {
        Support::Basic => {}
        Support::StandIns | Support::Traits => all.push(parse_quote!(
            use crate::wire::binrw;
        )),
        Support::Binrw => all.push(parse_quote!(
            use crate::wire::WriteByBinrw as _;
        )),
    }
    if module == spec.scopes.root {
        let others = spec.modules.iter().filter(|other| !other.is_root);
        all.extend(
            others
                .flat_map(Module::exported_macros)
                .map(|name| parse_quote!(use crate::#name;)),
        );
    }
    let root = spec.modules.get(spec.scopes.root);
    for item in root.into_iter().flat_map(Module::plain_items) {
        let syn::Item::ExternCrate(other) = item else {
            continue;
        };
        let (name, attrs) = (&other.ident, Vec::from_iter(conditions(&other.attrs)));
        if other.attrs.contains(&parse_quote!(#[macro_use])) && name != "alloc" && name != "binrw" {
            all.push(parse_quote!(#(#attrs)* use #name::*;));
        }
        let is_used = || items.iter().any(|item| names_in(item).contains("alloc"));
        if name == "alloc" && module != spec.scopes.root && is_used() {
            all.push(parse_quote!(
                extern crate alloc;
            ));
        }
    }
    all
}

/// An item that is not a binrw type, as the output has it.
fn copied(payloads: &Payloads<'_>, index: usize, item: &syn::Item) -> Vec<syn::Item> {
    let (spec, module) = (payloads.spec, &payloads.spec.modules[index]);
    let mut items = match item.clone() {
        syn::Item::Use(import) => Vec::from_iter(
            imports::adapted(spec, index, &import)
                .into_iter()
                .map(Into::into),
        ),
        syn::Item::Mod(syn::ItemMod { attrs, ident, .. }) if module.is_root => {
            let attrs = conditions(&attrs);
            return vec![parse_quote!(#(#attrs)* use crate::#ident;)];
        }
        syn::Item::Mod(syn::ItemMod { attrs, ident, .. }) => {
            vec![parse_quote!(#(#attrs)* pub mod #ident;)]
        }
        syn::Item::ExternCrate(other)
            if other.ident.unraw() != "alloc" && other.rename.is_none() =>
        {
            Vec::new()
        }
        syn::Item::ExternCrate(mut other) => {
            other
                .attrs
                .retain(|attr| !attr.path().is_ident("macro_use"));
            vec![other.into()]
        }
        // An exported macro would land at the top of the user's crate.
        syn::Item::Macro(mut item)
            if module
                .exported_macros()
                .any(|name| Some(name) == item.ident.as_ref()) =>
        {
            item.attrs
                .retain(|attr| !attr.path().is_ident("macro_export"));
            let (name, attrs) = (&item.ident, conditions(&item.attrs));
            let import = parse_quote!(#(#attrs)* pub(crate) use #name;);
            item.attrs.push(parse_quote!(#[allow(unused_macros)]));
            vec![item.into(), import]
        }
        item => plain_items::item(payloads, index, &item),
    };
    if module.is_root {
        items.iter_mut().for_each(make_visible_to_siblings);
    }
    items
}

/// Makes what is private in the root `pub(super)`. In the spec the other modules are the root's
/// children and can see it; in the output they are its siblings.
fn make_visible_to_siblings(item: &mut syn::Item) {
    let visibilities = match item {
        syn::Item::Const(item) => vec![&mut item.vis],
        syn::Item::Fn(item) => vec![&mut item.vis],
        syn::Item::Static(item) => vec![&mut item.vis],
        syn::Item::Type(item) => vec![&mut item.vis],
        syn::Item::Use(item) => vec![&mut item.vis],
        syn::Item::Struct(item) => item.fields.iter_mut().map(|field| &mut field.vis).collect(),
        syn::Item::Impl(block) if block.trait_.is_none() => {
            let members = block.items.iter_mut().filter_map(|member| match member {
                syn::ImplItem::Const(constant) => Some(&mut constant.vis),
                syn::ImplItem::Fn(function) => Some(&mut function.vis),
                _ => None,
            });
            members.collect()
        }
        _ => Vec::new(),
    };
    for visibility in visibilities {
        if *visibility == Visibility::Inherited {
            *visibility = parse_quote!(pub(super));
        }
    }
}
