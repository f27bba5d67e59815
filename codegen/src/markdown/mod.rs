//! Emits the manual: an opening page, and a chapter for each module.
//!
//! `docs/writing-a-manual.md` says how a spec shapes it.

mod bits;
mod comments;
mod diagram;
mod items;
mod layout;
mod page;
mod storage;
mod text;
mod words;

use std::collections::BTreeSet;

use syn::Attribute;
use syn::ext::IdentExt;

use crate::model::Spec;
use crate::{Files, NOTICE};
use comments::{Comment, aliases, is_hidden};
use page::{Page, sections, title_of};
use text::code;

const NOTATION: &str = "\
- Offsets and lengths are in bytes. Bytes and the items of a list are counted from 0.
- A structure's fields follow each other with no gap, except for the padding that is listed. \
Padding is written as zeros and skipped when read.
- A field whose length is – is not stored. It is a name for something worked out from other fields.
- `a.b` is the field `b` of the field `a`. A name in italics is a definition, given with its \
structure or at the start of its chapter.
- `uint32` is an unsigned integer of 32 bits, `int32` a signed one in two's complement, and \
`float64` an IEEE 754 number. A structure with no byte order of its own takes that of the one \
around it.
- Bit 0 is the least significant, once the number has been read in its byte order. As a number, \
true is 1 and false is 0.
- ÷ drops the remainder, and mod gives it.
- In a diagram of bytes, a field between `|` marks is drawn to scale. One between `:` marks is \
longer than a row, or varies in length.";

pub fn emit(spec: &Spec) -> Files {
    let chapters = chapters(spec);
    let mut files = Files::new();
    for (index, page) in chapters.iter().enumerate() {
        let neighbour = |word: &str, index: Option<usize>| {
            Some(format!(
                " · {word}: {}",
                chapters.get(index?)?.chapter_link(None)
            ))
        };
        let mut links = "[Contents](README.md)".to_owned();
        links.extend(neighbour("Previous", index.checked_sub(1)));
        links.extend(neighbour("Next", Some(index + 1)));
        let mut blocks = vec![format!("# {}", page.title()), links];
        blocks.extend(page.blocks());
        files.insert(page.file_name(), join(blocks));
    }
    files.insert("README.md".into(), join(opening_page(spec, &chapters)));
    files
}

/// The pages in the order of the `mod` lines of the spec. Modules that have none come last.
fn chapters(spec: &Spec) -> Vec<Page<'_>> {
    let declared = spec.plain_items().filter_map(|(_, item)| match item {
        syn::Item::Mod(item) => Some(item.ident.unraw().to_string()),
        _ => None,
    });
    let declared: Vec<_> = declared.collect();
    let pages = (0..spec.modules.len()).map(|id| Page::new(spec, id));
    let mut pages: Vec<_> = pages.filter(|page| page.module.is_emitted()).collect();
    pages.sort_by_key(|page| {
        let place = declared.iter().position(|name| *name == page.module.name);
        (!page.module.is_root, place.unwrap_or(usize::MAX))
    });
    pages
}

fn opening_page(spec: &Spec, chapters: &[Page<'_>]) -> Vec<String> {
    let mut blocks = vec!["# Format reference".to_owned()];
    // A root that holds items is a chapter, and its comment goes there.
    if let Some(root) = spec.modules.iter().position(|module| !module.is_emitted()) {
        let comment = Comment::of(&spec.modules[root].attrs);
        if let Some(title) = &comment.title {
            blocks[0] = format!("# {title}");
        }
        blocks.push(Page::new(spec, root).text(&comment.lines, 1));
    }
    let rows = chapters.iter().zip(1..).map(|(page, number): (_, usize)| {
        let summary = Comment::of(&page.module.attrs).summary();
        [
            number.to_string(),
            page.chapter_link(None),
            text::docs(&[summary], 0, &|_, label| label.map(str::to_owned)),
        ]
    });
    let contents = text::table(["", "Chapter", "About"], rows);
    blocks.extend(["## Chapters".into(), contents]);
    blocks.extend(["## Notation".into(), NOTATION.into()]);
    let names = other_names(spec);
    if !names.is_empty() {
        blocks.extend(["## Other names".into(), names]);
    }
    blocks
}

/// An index from each alias of a layout, a variant or a field to the name that the manual uses.
fn other_names(spec: &Spec) -> String {
    let mut rows = BTreeSet::new();
    for layout in &spec.layouts {
        let owner = layout.name().unraw().to_string();
        let to = address(spec, usize::MAX, layout.module, &owner);
        let link = format!("[{}]({to})", code(&owner));
        let mut add = |attrs: &[Attribute], part: Option<String>| {
            let ours = part.map_or(link.clone(), |it| format!("{} in {link}", code(&it)));
            for alias in aliases(attrs).iter().filter(|_| !is_hidden(attrs)) {
                rows.insert((alias.to_lowercase(), [code(alias), ours.clone()]));
            }
        };
        add(&layout.record.attrs, None);
        for variant in &layout.variants {
            add(&variant.attrs, Some(variant.name.unraw().to_string()));
        }
        for field in layout.fields() {
            add(&field.attrs, Some(field.label.clone()));
        }
    }
    let rows = rows.into_iter().map(|(_, row)| row);
    text::table(["Elsewhere", "In this manual"], rows)
}

/// The address, from the page of the module `from`, of the section of `module` about `name`.
fn address(spec: &Spec, from: usize, module: usize, name: &str) -> String {
    let section = sections(spec, module).find(|(it, _)| it.unraw() == name);
    let title = section.map_or(name.to_owned(), |(name, attrs)| title_of(name, attrs));
    match module == from {
        true => format!("#{}", text::anchor(&title)),
        false => format!("{}.md#{}", spec.modules[module].name, text::anchor(&title)),
    }
}

fn join(mut blocks: Vec<String>) -> String {
    blocks.retain(|block| !block.is_empty());
    format!("<!-- {NOTICE}. -->\n\n{}\n", blocks.join("\n\n"))
}
