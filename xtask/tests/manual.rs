//! What the MAT-file manual promises a reader who knows no Rust. `gen --check` keeps it current.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

const STATUSES: [&str; 4] = [
    "documented",
    "partly documented",
    "observed only",
    "our own",
];

/// The sections of a chapter that are not about one structure, apart from those of its opening text.
const TABLES: [&str; 2] = ["Constants", "Definitions"];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The text of each file with this extension, by name.
fn files(folder: &str, extension: &str) -> BTreeMap<String, String> {
    let paths = fs::read_dir(root().join(folder)).unwrap();
    let paths = paths.map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it == extension));
    let named = paths.map(|path| {
        let name = path.file_name().unwrap().to_str().unwrap().to_owned();
        (name, fs::read_to_string(path).unwrap().replace('\r', ""))
    });
    named.collect()
}

fn chapters() -> BTreeMap<String, String> {
    files("mat-runtime/docs/format", "md")
}

fn anchor(title: &str) -> String {
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    String::from_iter(title.to_lowercase().chars().filter(is_kept)).replace(' ', "-")
}

/// The title and text of each section.
fn sections(page: &str) -> impl Iterator<Item = (&str, &str)> {
    let sections = page.split("\n## ").skip(1);
    sections.map(|section| section.split_once('\n').unwrap())
}

/// The first sign of Rust in a text.
fn rust_in(text: &str) -> Option<&'static str> {
    let signs = [
        "Rust expression",
        "```rust",
        "::",
        "==",
        "!=",
        "<=",
        ">=",
        "&&",
        "\\|\\|",
        "<<",
        ">>",
        "=>",
        "..=",
        "()",
        ".iter",
        "`self",
        "`]:",
        "`] ",
        "Self",
        "matches!",
        "Vec<",
        "`usize`",
        "`u8`",
        "`u16`",
        "`u32`",
        "`u64`",
        "`i32`",
        "`i64`",
        "`f64`",
        "`bool`",
        "`None`",
        "{}",
        ":?}",
    ];
    signs.into_iter().find(|sign| text.contains(sign))
}

#[test]
fn no_chapter_holds_rust() {
    assert_eq!(rust_in("Count `tag.padding()`."), Some("()"));
    for (name, page) in chapters() {
        for line in page.lines() {
            assert_eq!(rust_in(line), None, "in {name}: {line}");
        }
    }
}

#[test]
fn every_structure_has_a_status() {
    let mut count = 0;
    for (name, page) in chapters().iter().filter(|(name, _)| *name != "README.md") {
        let structures = sections(page).skip_while(|(title, _)| *title != "Structures");
        let structures = structures.skip(1).filter(|(it, _)| !TABLES.contains(it));
        let opening = page.split("\n## Structures").next().unwrap();
        for (title, text) in structures.chain([("the opening text", opening)]) {
            let status = text.split_once("**Status:** ").map_or("", |it| it.1);
            let is_known = STATUSES.iter().any(|known| status.starts_with(known));
            assert!(
                is_known,
                "{title} in {name} has no status among {STATUSES:?}"
            );
            count += 1;
        }
    }
    let spec = String::from_iter(files("spec/src", "rs").into_values());
    assert!(count > spec.matches("\n#[binrw]").count());
}

#[test]
fn every_link_leads_somewhere() {
    let mut definitions = 0;
    for folder in [
        "mat-runtime/docs/format",
        "mat-runtime/docs/format/examples",
    ] {
        for (name, page) in files(folder, "md") {
            for (start, _) in page.match_indices("](") {
                let label = page[..start].rsplit('[').next().unwrap();
                let target = page[start + 2..].split(')').next().unwrap();
                if target.starts_with("https://") {
                    continue;
                }
                let (file, place) = target.split_once('#').unwrap_or((target, ""));
                let file = root()
                    .join(folder)
                    .join(if file.is_empty() { &name } else { file });
                let text = fs::read_to_string(file).map(|text| text.replace('\r', ""));
                let text = text.unwrap_or_else(|_| panic!("{name} links to {target}"));
                let section = sections(&text).find(|(title, _)| anchor(title) == place);
                assert!(
                    place.is_empty() || section.is_some(),
                    "{name} links to {target}"
                );
                if label.starts_with('*') {
                    let is_defined = section.unwrap().1.contains(&format!("\n| {label} |"));
                    assert!(is_defined, "{name} uses {label}, which {target} leaves out");
                    definitions += 1;
                }
            }
        }
    }
    assert!(definitions > 0);
}

#[test]
fn every_class_that_the_spec_names_has_its_stored_form() {
    let manual = String::from_iter(chapters().into_values());
    let spec = files("spec/src", "rs");
    let classes = spec.iter().filter(|(name, _)| name.starts_with("classes"));
    let names = classes.flat_map(|(_, text)| text.split("const CLASS: &str = \"").skip(1));
    let names = Vec::from_iter(names.map(|rest| rest.split('"').next().unwrap()));
    assert!(names.contains(&"datetime"));
    for name in names {
        assert!(
            manual.contains(&format!("\n| `{name}` |")),
            "{name} is missing"
        );
    }
}

#[test]
fn every_level_5_type_and_class_has_its_mathworks_name() {
    let chapters = chapters();
    for (page, title, prefix, count) in [
        ("level5.md", "`DataType`", "`mi", 15),
        ("level5_header.md", "`ArrayClass`", "`mx", 17),
    ] {
        let (_, text) = sections(&chapters[page])
            .find(|(it, _)| *it == title)
            .unwrap();
        let names = text.lines().filter_map(|row| row.split(" | ").nth(2));
        assert_eq!(names.filter(|it| it.starts_with(prefix)).count(), count);
    }
}
