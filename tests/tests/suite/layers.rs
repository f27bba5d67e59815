//! The order of the folders in `mat-runtime/src`, as `docs/architecture.md` gives it.

use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

const LAYERS: [&str; 14] = [
    "generated",
    "base",
    "value",
    "views",
    "model",
    "format",
    "file",
    "figure",
    "signals",
    "interop",
    "inspect",
    "export",
    "viewer",
    "cli",
];

fn source_root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../mat-runtime/src")
}

/// The path below `src` and the tokens of each Rust file in a folder. A doc comment is one token.
fn files_in(folder: &Path) -> Vec<(PathBuf, Vec<String>)> {
    let mut files = Vec::new();
    for entry in fs::read_dir(source_root().join(folder)).unwrap() {
        let path = folder.join(entry.unwrap().file_name());
        match source_root().join(&path) {
            full if full.is_dir() => files.extend(files_in(&path)),
            full if full.extension().is_none_or(|extension| extension != "rs") => {}
            full => files.push((path, tokens(&fs::read_to_string(full).unwrap()))),
        }
    }
    files
}

fn tokens(source: &str) -> Vec<String> {
    fn flatten(stream: TokenStream) -> Vec<String> {
        let each = stream.into_iter().flat_map(|token| match token {
            TokenTree::Group(group) => [
                vec!["(".to_owned()],
                flatten(group.stream()),
                vec![")".to_owned()],
            ]
            .concat(),
            other => vec![other.to_string()],
        });
        each.collect()
    }
    flatten(source.parse().unwrap())
}

/// What a file names at the root of the crate, through `crate::` or through enough `super::`.
fn names_at_root<'a>(path: &Path, tokens: &'a [String]) -> Vec<&'a str> {
    let depth = path.components().count() - usize::from(path.ends_with("mod.rs"));
    let prefixes = [vec!["crate", ":", ":"], ["super", ":", ":"].repeat(depth)];
    let found = prefixes.iter().flat_map(|prefix| {
        let windows = tokens.windows(prefix.len() + 1);
        windows.filter(move |window| window[..prefix.len()] == prefix[..])
    });
    found
        .map(|window| window.last().unwrap().as_str())
        .collect()
}

#[test]
fn every_folder_is_a_layer() {
    for entry in fs::read_dir(source_root()).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(
            LAYERS.contains(&&*name) || name == "lib.rs" || name == "bin",
            "{name} is in no layer"
        );
    }
}

/// The command is left to `mat-runtime/tests/cli_on_public_api.rs`.
#[test]
fn a_layer_imports_only_from_those_before_it() {
    for (rank, layer) in LAYERS
        .iter()
        .enumerate()
        .filter(|(_, layer)| **layer != "cli")
    {
        for (path, tokens) in files_in(Path::new(layer)) {
            // The root's re-exports and `crate::{…}` would hide the layer, so they fail too.
            for name in names_at_root(&path, &tokens) {
                assert!(
                    LAYERS[..=rank].contains(&name),
                    "{} imports crate::{name}",
                    path.display()
                );
            }
        }
    }
}

#[test]
fn imports_are_found_in_each_spelling() {
    let source =
        "/// crate::docs\nuse crate::a::A; use super::near; fn f() { m!(super::super::b::g()) }";
    assert_eq!(
        names_at_root(Path::new("base/x.rs"), &tokens(source)),
        ["a", "b"]
    );
}

#[test]
fn nothing_after_the_model_knows_a_built_in_class() {
    let mut described = files_in(Path::new("generated"));
    described.retain(|(path, _)| path.to_str().unwrap().contains("classes"));
    let modules = (described.iter()).map(|(path, _)| path.file_stem().unwrap().to_str().unwrap());
    let declarations = described.iter().flat_map(|(_, tokens)| tokens.windows(7));
    let classes = declarations.filter(|window| window[..2] == ["const", "CLASS"]);
    let mut forbidden = Vec::from_iter(classes.map(|window| window[6].as_str()));
    assert!(forbidden.contains(&"\"timetable\""));
    forbidden.extend(modules.chain(["View"]));
    for layer in ["interop", "inspect", "export", "cli"] {
        // `explain` labels stored bytes, and the format itself treats strings specially.
        for (path, tokens) in files_in(Path::new(layer))
            .iter()
            .filter(|(path, _)| !path.starts_with("inspect/explain"))
        {
            // After a dot, a name is that of a field and not of a module.
            let names = tokens.windows(2).filter(|pair| pair[0] != ".");
            let found =
                (names.map(|pair| &pair[1])).find(|name| forbidden.contains(&name.as_str()));
            assert_eq!(found, None, "in {}", path.display());
        }
    }
}
