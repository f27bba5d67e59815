//! Generates from one folder into another, and compiles the output.

use std::fs;
use std::path::Path;

use binrw_wiregen::{Change, Output, Plan};

fn generate(files: &[(&str, &str)]) -> Output {
    let files = files
        .iter()
        .map(|(name, text)| (name.into(), text.to_string()));
    binrw_wiregen::generate_from(&files.collect::<Vec<_>>()).unwrap()
}

fn plan(folder: &Path, output: &Output) -> Plan {
    let mut plan = Plan::default();
    plan.compare(folder, &output.code).unwrap();
    plan
}

#[test]
fn the_output_needs_binrw_only_for_code_that_was_written_against_it() {
    let needs_binrw = |spec| {
        !generate(&[("a.rs", spec)])
            .code
            .contains_key("wire/binrw.rs")
    };
    for spec in [
        "#[binread] struct A(#[br(parse_with = other::parse)] u8);",
        "#[binread] struct A(other::Type);",
        "#[binread] struct A<T: BinRead>(T); #[binread] struct C(A<other::Type>);",
        "struct A; impl BinRead for A {} #[binread] struct C(A);",
    ] {
        assert!(needs_binrw(spec), "{spec}");
    }
    for spec in [
        "#[binread] #[derive(other::Derive)] struct A((u8, u8));",
        "struct Unit; #[binread] struct A(std::marker::PhantomData<Unit>);",
        "#[binread] struct A(#[br(map = other::Type::new)] other::Type);",
    ] {
        assert!(!needs_binrw(spec), "{spec}");
    }
}

#[test]
fn a_nested_module_that_is_gone_is_removed() {
    let folder = tempfile::tempdir().unwrap();
    let old = generate(&[("a.rs", "mod b {}")]);
    plan(folder.path(), &old).apply().unwrap();
    let extra = Change::Extra(folder.path().join("a/b.rs"));
    assert!(
        plan(folder.path(), &generate(&[("a.rs", "")]))
            .changes()
            .contains(&extra)
    );
}

#[test]
fn a_changed_rule_changes_both_code_and_docs() {
    let spec = "const MAX: u8 = 7; #[binrw] struct A { #[br(assert(a <= MAX))] a: u8 }";
    let output = generate(&[("a.rs", &spec.replace('7', "42"))]);
    assert!(output.code["a.rs"].contains("const MAX: u8 = 42;"));
    assert!(output.docs["a.md"].contains("`a` is at most 42"));
}

#[test]
fn stale_missing_and_extra_files_are_found_and_mended() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    let old = generate(&[("a.rs", "#[binrw] struct A;"), ("b.rs", "")]);
    plan(folder.path(), &old).apply().unwrap();
    fs::write(path("mine.rs"), "// Mine.").unwrap();
    assert_eq!(plan(folder.path(), &old).changes(), []);

    let new = generate(&[("a.rs", "#[binrw] struct A(u8);"), ("c.rs", "")]);
    let changes = [
        Change::Stale(path("a.rs"), new.code["a.rs"].clone()),
        Change::Missing(path("c.rs"), new.code["c.rs"].clone()),
        Change::Stale(path("mod.rs"), new.code["mod.rs"].clone()),
        Change::Extra(path("b.rs")),
    ];
    assert_eq!(plan(folder.path(), &new).changes(), changes);
    plan(folder.path(), &new).apply().unwrap();
    assert_eq!(plan(folder.path(), &new).changes(), []);
    assert!(path("mine.rs").exists() && !path("b.rs").exists());
}

#[test]
fn a_file_that_was_not_generated_is_never_replaced() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.rs"), "#[binrw] struct A;").unwrap();
    let output = binrw_wiregen::generate(folder.path()).unwrap();
    let error = Plan::default()
        .compare(folder.path(), &output.code)
        .unwrap_err();
    assert!(
        error
            .to_string()
            .contains("a.rs: this file was not generated"),
        "{error}"
    );
}

/// These need a compiler where they run.
mod with_rustc {
    use std::process::Command;

    use super::*;

    fn assert_compiles_alone(output: &Output, user: &str) {
        let folder = tempfile::tempdir().unwrap();
        plan(&folder.path().join("out"), output).apply().unwrap();
        let main = format!("#![deny(warnings)]\n#[path = \"out/mod.rs\"]\npub mod format;\n{user}");
        fs::write(folder.path().join("user.rs"), main).unwrap();
        for edition in ["2021", "2024"] {
            let options = ["--crate-type=lib", "--emit=metadata", "--edition", edition];
            rustc(&folder.path().join("user.rs"), &options);
        }
    }

    fn rustc(file: &Path, options: &[&str]) {
        let mut command = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        command
            .args(options)
            .arg(file)
            .arg("--out-dir")
            .arg(file.parent().unwrap());
        let result = command.output().unwrap();
        assert!(
            result.status.success(),
            "{}",
            String::from_utf8_lossy(&result.stderr)
        );
    }

    #[test]
    fn output_compiles_with_bare_rustc_and_no_warning() {
        let spec = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/spec");
        assert_compiles_alone(&binrw_wiregen::generate(&spec).unwrap(), "");
    }

    #[test]
    fn maps_seeks_and_generics_need_only_std() {
        for name in ["payloads", "standalone"] {
            let spec = Path::new(env!("CARGO_MANIFEST_DIR")).join("oracle/specs");
            assert_compiles_alone(&binrw_wiregen::generate(&spec.join(name)).unwrap(), "");
        }
    }

    #[test]
    fn written_padding_may_depend_on_the_stream() {
        let spec = "#[binrw::binwrite] #[bw(stream = s)]
        struct A(#[bw(pad_before = s.stream_position()? % 2)] u8);";
        assert_compiles_alone(&generate(&[("a.rs", spec)]), "");
    }

    #[test]
    fn generated_variables_hide_no_field() {
        let spec = "#[binrw::binrw]
        struct A { source: u8, the_source: u8, __field: u8, #[br(count = __field)] sink: Vec<u16> }";
        assert_compiles_alone(&generate(&[("a.rs", spec)]), "");
    }

    #[test]
    fn a_root_shares_its_macros_and_private_items_with_nested_modules() {
        let root = "
        use std::num::NonZeroU8 as Positive;
        struct Limit { most: u8 }
        impl Limit { const USUAL: Self = Self { most: 9 }; }
        #[macro_export] macro_rules! most { () => { $crate::Limit::USUAL.most } }
        pub mod outer;
        #[cfg(test)] mod tests;";
        let inner = "
        use crate::{Positive, most};
        #[binrw::binrw] pub struct Size(#[br(assert(self_0.get() < most!()))] Positive);";
        let output = generate(&[
            ("lib.rs", root),
            ("outer/mod.rs", "mod inner; pub use inner::*;"),
            ("outer/inner.rs", inner),
            ("tests.rs", "use crate::nothing;"),
        ]);
        assert_compiles_alone(&output, "pub use format::outer::Size;");
        assert!(output.docs["outer.inner.md"].contains("`Size`"));
    }

    #[test]
    fn a_root_may_hold_types_and_be_used_by_its_modules() {
        let root = "
        pub mod parts;
        pub use parts::Error;
        const LIMIT: u8 = 9;
        #[binrw::binrw] pub struct File { first: parts::Source, last: Error }
        #[binrw::binrw] pub struct Id(u8);
        #[cfg(test)] mod tests { use anything::*; }";
        let parts = "
        use binrw::binrw;
        use crate::*;
        #[binrw] pub struct Source { #[br(assert(size < crate::LIMIT))] size: u8, id: Id }
        #[binrw] pub struct Error(#[br(count = 2)] Vec<u8>);";
        let output = generate(&[("lib.rs", root), ("parts.rs", parts)]);
        assert_compiles_alone(&output, "pub use format::{File, Error, parts::Source};");
    }

    #[test]
    fn the_example_in_the_manual_runs() {
        let manual = include_str!("../../docs/writing-a-spec.md");
        let mut blocks = manual
            .split("```rust\n")
            .skip(1)
            .filter_map(|rest| rest.split("```").next());
        let output = generate(&[("picture.rs", blocks.next().unwrap())]);
        let folder = tempfile::tempdir().unwrap();
        plan(&folder.path().join("format"), &output)
            .apply()
            .unwrap();
        fs::write(folder.path().join("main.rs"), blocks.next().unwrap()).unwrap();
        rustc(&folder.path().join("main.rs"), &["--edition=2024"]);
        assert!(
            Command::new(folder.path().join("main"))
                .status()
                .unwrap()
                .success()
        );
    }
}
