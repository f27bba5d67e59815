//! Lays the examples out as Markdown pages.

use anyhow::{Context, Result, ensure};
use mat_runtime::{ByteOrder, Format};

use crate::example::Example;
use crate::generated::level5::FileHeader;
use crate::hdf5::Labelled;
use crate::listing::{self, Line, hex};
use crate::{arrays, explained, objects};

const INTRODUCTION: &str = "\
Each example gives MATLAB statements, then the bytes of a file that holds their result. The files \
come from mat-runtime's writer, not from MATLAB, and the labels come from the readers that are \
generated with this manual. MATLAB's own bytes can differ where the format leaves a choice, such as \
the header's text, the order of names, and which properties are left to their defaults.

A line has an offset in the file, up to 8 bytes in hex, the field's name in this manual, and its \
value. `00 × 40` is 40 zero bytes. A line with no bytes is a field that the next lines take apart. \
Headings count cells from 1, as MATLAB does. To label a file of your own, run `mat explain FILE`.";

const TREES: &str = "\
The rest are given as trees. Each line has the offset of an object header, and sizes are in HDF5's \
order, the reverse of MATLAB's. `@` marks an attribute. The lines that start with `=` are a \
dataset's bytes. A reference among them is an address, so add 512 to find its object.";

struct Page {
    name: &'static str,
    title: &'static str,
    about: &'static str,
    blocks: Vec<String>,
}

/// The name and text of each page.
pub fn all() -> Result<Vec<(String, String)>> {
    let mut pages = vec![level4()?, level5()?];
    for (name, example) in objects::all()? {
        let blocks = section(&example, Format::V6, whole);
        pages.push(Page {
            name,
            title: example.title,
            about: "A whole Level 5 file, with its subsystem",
            blocks: blocks?.split_off(1),
        });
    }
    pages.push(version_7_3()?);
    let rows =
        (pages.iter()).map(|it| format!("\n| [{}]({}.md) | {} |", it.title, it.name, it.about));
    let index = format!(
        "# Worked examples\n\n[Manual](../README.md)\n\n{INTRODUCTION}\n\n\
         | Page | Shows |\n|---|---|{}\n",
        rows.collect::<String>()
    );
    let links = "[Manual](../README.md) · [All examples, and how to read them](README.md)";
    let files = pages.iter().map(|page| {
        let text = format!(
            "# {}\n\n{links}\n\n{}\n",
            page.title,
            page.blocks.join("\n\n")
        );
        (format!("{}.md", page.name), text)
    });
    Ok(files.chain([("README.md".into(), index)]).collect())
}

/// An example's heading, statements, note and bytes.
fn section(
    example: &Example,
    format: Format,
    label: fn(&[u8]) -> Result<String>,
) -> Result<Vec<String>> {
    let labelled = example.file(format).and_then(|file| label(&file));
    let labelled =
        labelled.with_context(|| format!("in \"{}\", version {format}", example.title))?;
    ensure!(!labelled.is_empty(), "\"{}\" shows no bytes", example.title);
    let names = Vec::from_iter(example.variables.iter().map(|it| it.name())).join(" ");
    let mut blocks = vec![
        format!("## {}", example.title),
        format!(
            "```matlab\n{}\nsave example.mat {names} -v{format}\n```",
            example.statements
        ),
        example.note.to_owned(),
        format!("```text\n{labelled}\n```"),
    ];
    blocks.retain(|block| !block.is_empty());
    Ok(blocks)
}

fn whole(file: &[u8]) -> Result<String> {
    Ok(listing::render(&explained::listing(file)?))
}

fn after_the_header(file: &[u8]) -> Result<String> {
    let lines = explained::listing(file)?;
    let is_header = |line: &Line| matches!(line, Line::Row(row) if !row.is_inflated && row.offset < FileHeader::LENGTH);
    let start = lines.iter().rposition(is_header).map_or(0, |last| last + 1);
    Ok(listing::render(&lines[start..]))
}

fn level4() -> Result<Page> {
    let mut blocks = Vec::new();
    for example in arrays::level4()? {
        blocks.extend(section(&example, Format::V4, whole)?);
    }
    Ok(Page {
        name: "level4",
        title: "Level 4",
        about: "Real and complex numbers, characters and a sparse matrix",
        blocks,
    })
}

fn level5() -> Result<Page> {
    let mut blocks = section(&arrays::matrix()?, Format::V6, whole)?;
    let big = arrays::scalar("A big-endian file", ByteOrder::Big).note(
        "The byte order is that of the machine that wrote the file. In a small element the length \
         now comes before the type, since the two are one 32-bit number.",
    );
    blocks.extend(section(&big, Format::V6, whole)?);
    blocks.push("The remaining examples leave out the header, which is that of the first.".into());
    let compressed = arrays::scalar("A compressed variable", ByteOrder::Little)
        .note("An offset with `+` is in the inflated data. No padding follows the zlib stream.");
    blocks.extend(section(&compressed, Format::V7, after_the_header)?);
    for example in arrays::level5()? {
        blocks.extend(section(&example, Format::V6, after_the_header)?);
    }
    Ok(Page {
        name: "level5",
        title: "Level 5",
        about: "Both byte orders, compression, numbers, characters, sparse matrices, cells, \
                structs, old-style objects and function handles",
        blocks,
    })
}

fn version_7_3() -> Result<Page> {
    let whole = |file: &[u8]| Ok(listing::render(&Labelled::new(file)?.listing()?));
    let in_full = [
        arrays::matrix()?.note(
            "Add 512 to an address to get its offset. Follow the superblock to the root's header, \
             its B-tree and its symbol node, then to the header of `x`. The size is reversed, but \
             the numbers are in MATLAB's order.",
        ),
        arrays::structure().note("A group, with the names of its fields in the global heap."),
        Example::new("A compressed array", "x = zeros(1, 2000);", vec![0.0; 2000])
            .note("The layout message leads to a B-tree, whose one child is the only chunk."),
    ];
    let as_trees = [
        arrays::integers()?,
        arrays::logical(),
        arrays::complex()?.note("Each real part is followed by its imaginary part."),
        arrays::empty()?.note("The dataset holds the size, in MATLAB's order."),
        arrays::text(),
        arrays::sparse()?,
        arrays::cell()?,
        arrays::struct_array()?,
        arrays::old_object(),
        arrays::function_handle(),
        objects::datetime()?,
        objects::enumeration()?,
    ];
    let mut blocks = Vec::new();
    for example in in_full {
        blocks.extend(section(&example, Format::V73, whole)?);
    }
    blocks.push(TREES.into());
    for example in as_trees {
        blocks.extend(section(&example, Format::V73, tree)?);
    }
    Ok(Page {
        name: "version_7_3",
        title: "Version 7.3",
        about: "Three whole files, then the groups, attributes and data of each other kind of value",
        blocks,
    })
}

/// The tree that `mat explain` gives, with the bytes of each dataset.
fn tree(file: &[u8]) -> Result<String> {
    let (text, mut elements) = (explained::text(file)?, Labelled::new(file)?.elements);
    let tree = text
        .rsplit("\n\n")
        .next()
        .unwrap_or_default()
        .lines()
        .skip(1);
    let mut lines = Vec::new();
    for line in tree {
        let (offset, rest) = line
            .trim_start()
            .split_once("  ")
            .context("a line has no offset")?;
        lines.push(format!("{offset:>5}  {rest}"));
        let indent = 9 + rest.len() - rest.trim_start().len();
        let bytes = elements.remove(&offset.parse()?).unwrap_or_default();
        lines.extend(
            bytes
                .chunks(16)
                .map(|part| format!("{:indent$}= {}", "", hex(part))),
        );
    }
    Ok(lines.join("\n"))
}
