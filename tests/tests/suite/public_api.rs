//! The public API as text, so that a change to it shows in review.
//!
//! The crate denies `unreachable_pub`, so whatever is marked `pub` in its source is public.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use quote::ToTokens;
use syn::{Attribute, Fields, ImplItem, Item, Visibility};

const NOT_API: [&str; 5] = ["bin", "buffer.rs", "cli", "generated", "v73"];

/// Marked `pub` only because the sealed part of `Element` names them.
const SEALED: [&str; 3] = ["ElementType", "Sealed", "Wide"];

fn collect_items(path: &Path, items: &mut Vec<Item>) {
    if NOT_API.iter().any(|name| path.ends_with(name)) {
        return;
    }
    match fs::read_dir(path) {
        Ok(folder) => folder.for_each(|entry| collect_items(&entry.unwrap().path(), items)),
        Err(_) => items.extend(
            syn::parse_file(&fs::read_to_string(path).unwrap())
                .unwrap()
                .items,
        ),
    }
}

fn text(tokens: &impl ToTokens) -> String {
    let tightened = [
        (" :: ", "::"),
        (" < ", "<"),
        ("< ", "<"),
        (" >", ">"),
        (" ,", ","),
        (" :", ":"),
        ("& ", "&"),
        (" (", "("),
        (",)", ")"),
        ("# ", "#"),
        (" ;", ";"),
        ("->(", "-> ("),
    ];
    let spaced = tokens
        .to_token_stream()
        .to_string()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    tightened
        .iter()
        .fold(spaced, |text, (loose, tight)| text.replace(loose, tight))
}

fn promises(attributes: &[Attribute]) -> String {
    let is_promise = |attribute: &&Attribute| {
        ["cfg", "derive", "non_exhaustive"]
            .iter()
            .any(|name| attribute.path().is_ident(name))
    };
    attributes
        .iter()
        .filter(is_promise)
        .map(|attribute| format!(" {}", text(attribute)))
        .collect()
}

fn is_public(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

/// The name of a public type, and its declaration.
fn declared_type(item: &Item) -> Option<(String, String)> {
    let (name, rest) = match item {
        Item::Struct(item) if is_public(&item.vis) => {
            assert!(
                !item.fields.iter().any(|field| is_public(&field.vis)),
                "{} has a public field",
                item.ident
            );
            (
                &item.ident,
                format!("struct{}{}", text(&item.generics), promises(&item.attrs)),
            )
        }
        Item::Enum(item) if is_public(&item.vis) => {
            let variants = item.variants.iter().map(|variant| match &variant.fields {
                Fields::Unit => variant.ident.to_string(),
                fields => format!("{}{}", variant.ident, text(fields)),
            });
            (
                &item.ident,
                format!(
                    "enum {{ {} }}{}",
                    variants.collect::<Vec<_>>().join(", "),
                    promises(&item.attrs)
                ),
            )
        }
        Item::Trait(item) if is_public(&item.vis) => {
            (&item.ident, format!("trait: {}", text(&item.supertraits)))
        }
        Item::Type(item) if is_public(&item.vis) => {
            (&item.ident, format!("type = {}", text(&item.ty)))
        }
        _ => return None,
    };
    Some((name.to_string(), format!("{name}: {rest}")))
        .filter(|(name, _)| !SEALED.contains(&name.as_str()))
}

#[test]
fn the_public_api_is_as_released() {
    let mut items = Vec::new();
    collect_items(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("../mat-runtime/src"),
        &mut items,
    );
    let (public, mut lines): (BTreeSet<String>, BTreeSet<String>) =
        items.iter().filter_map(declared_type).unzip();
    let private: BTreeSet<String> = (items.iter())
        .filter_map(|item| match item {
            Item::Struct(item) => Some(item.ident.to_string()),
            Item::Enum(item) => Some(item.ident.to_string()),
            Item::Trait(item) => Some(item.ident.to_string()),
            _ => None,
        })
        .chain(["wire", "Endian", "Fault", "Numbers"].map(String::from))
        .filter(|name| !public.contains(name))
        .collect();
    let names = |text: &str, set: &BTreeSet<String>| {
        text.split(|letter: char| !letter.is_alphanumeric())
            .any(|word| set.contains(word))
    };
    for item in &items {
        match item {
            Item::Fn(item) if is_public(&item.vis) => _ = lines.insert(text(&item.sig)),
            Item::Mod(item) if is_public(&item.vis) => {
                _ = lines.insert(format!("mod {}{}", item.ident, promises(&item.attrs)))
            }
            Item::Macro(item)
                if item.ident.is_none()
                    && ["from_", "equal_", "debug_", "conversions"]
                        .iter()
                        .any(|start| text(&item.mac.path).starts_with(start)) =>
            {
                lines.insert(text(&item.mac));
            }
            Item::Macro(item)
                if item
                    .ident
                    .as_ref()
                    .is_some_and(|name| name == "conversions") =>
            {
                let body = text(&item.mac.tokens);
                let headers = body
                    .split(" impl")
                    .skip(1)
                    .filter_map(|rest| rest.split(" {").next());
                lines.extend(headers.map(|header| format!("conversions!: impl{header}")));
            }
            Item::Impl(block) => {
                let owner = text(&block.self_ty);
                if let Some((_, implemented, _)) = &block.trait_ {
                    let line = format!(
                        "{owner}: impl{} {}",
                        text(&block.generics),
                        text(implemented)
                    );
                    lines
                        .extend((names(&line, &public) && !names(&line, &private)).then_some(line));
                }
                lines.extend(block.items.iter().filter_map(|member| match member {
                    ImplItem::Fn(method) if is_public(&method.vis) => Some(format!(
                        "{owner}: {}{}",
                        text(&method.sig),
                        promises(&method.attrs)
                    )),
                    ImplItem::Const(constant) if is_public(&constant.vis) => {
                        Some(format!("{owner}: const {}", constant.ident))
                    }
                    _ => None,
                }));
            }
            _ => {}
        }
    }
    insta::assert_snapshot!(Vec::from_iter(lines).join("\n"));
}
