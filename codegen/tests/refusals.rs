//! Whatever is not supported is an error that points at it.

/// Each is a whole file. `^` marks where the error must point, and is not part of the spec.
const CASES: &[&str] = &[
    "#[binrw] struct A { #[br(^mapp = |x: u8| x)] a: u8 }",
    "#[binrw] struct A { #[br(map = f, ^try_map = g)] a: u8 }",
    "#[binrw] struct A { #[br(^write_with = f)] a: u8 }",
    "#[binrw] struct A { #[br(^stream = s)] a: u8 }",
    "#[binrw] #[br(^count = 1)] struct A;",
    "#[binrw] struct A { #[brw(^count = 1)] a: Vec<u8> }",
    "#[binrw] struct A { #[br(big, ^little)] a: u8 }",
    "#[binrw] struct A { #[br(count = ^1)] a: u8 }",
    "#[binrw] struct A { #[br(^args(1))] a: u8 }",
    "#[binrw] struct A { #[br(count = 1, ^args(1))] a: Vec<u8> }",
    "#[binrw] struct A { a: ^Vec<u8> }",
    "#[binrw] struct A { a: ^String }",
    "#[binrw] struct A { a: Option<^bool> }",
    "#[binrw] struct A { a: (u8, ^char) }",
    "#[binrw] struct A { a: ^Missing }",
    "#[binrw] struct A { a: ^binrw::FilePtr32<u8> }",
    "#[binrw] struct A { #[br(temp)] a: ^u8 }",
    "#[binrw] #[brw(magic = ^1)] struct A;",
    "#[binrw] struct ^A(#[cfg(a)] u8, #[cfg(b)] u8, #[cfg(c)] u8, #[cfg(d)] u8, #[cfg(e)] u8);",
    "#[binrw] struct ^Vec;",
    "#[binrw] struct A; struct ^A;",
    "#[binrw] enum ^A { X, Y }",
    "#[binrw] #[brw(repr = ^f32)] enum A { X }",
    "#[binrw] #[br(import { n: u8 })] struct A; #[binrw] struct C { a: ^A }",
    "#[binrw] #[br(import(n: u8))] struct A; #[binrw] struct C { #[br(^args(1, 2))] a: A }",
    "#[binrw] #[br(import { n: u8 = 1 })] struct A; #[binrw] struct C { #[br(args { ^m: 1 })] a: A }",
    "#[binread] struct A; #[binrw] struct C { a: ^A }",
    "#[derive(BinRead)] struct A { #[^bw(big)] a: u8 }",
    "struct A; #[binrw] struct C { a: ^A }",
    "struct A { #[^br(big)] a: u8 }",
    "#[binrw] ^union A { a: u8 }",
    "type X = Y; type Y = X; #[binrw] struct A { a: ^X }",
    "use crate::^missing::A;",
    "use crate::a::{C, ^D}; #[derive(Serialize)] struct C;",
    "mod b { use super::^C; }",
    "use super::^missing::*;",
    "mod ^inner;",
    "struct A { a ^u8 }",
];

#[test]
fn each_refusal_gives_its_file_line_and_column() {
    let mut report = String::new();
    for case in CASES {
        let file = format!("//! A spec.\n{}", case.replace('^', ""));
        let error = binrw_wiregen::generate_from(&[("a.rs".into(), file)]).expect_err(case);
        let place = format!("a.rs:2:{}: ", case.find('^').unwrap() + 1);
        assert!(error.to_string().starts_with(&place), "{case}\n{error}");
        report += &format!("{case}\n    {error}\n");
    }
    let report = report.replace(r"a\inner.rs", "a/inner.rs");
    insta::assert_snapshot!(report);
}

#[test]
fn all_faults_are_reported_at_once_and_each_once() {
    let first = "use crate::gone;
#[binrw] struct A { #[brw(bigg, littel)] a: u8, b: String }
#[binrw] enum C { X(Vec<u8>), Y(A, bool) }";
    let files = [
        ("a.rs", first),
        ("b.rs", "struct;"),
        ("c.rs", "use crate::b::D; mod e;"),
    ];
    let files = files.map(|(name, text)| (name.into(), text.to_owned()));
    let report = binrw_wiregen::generate_from(&files)
        .unwrap_err()
        .to_string();
    let places: Vec<_> = report
        .lines()
        .map(|line| line.split(": ").next().unwrap())
        .collect();
    let expected = "a.rs:1:12 a.rs:2:27 a.rs:2:33 a.rs:2:52 a.rs:3:21 a.rs:3:36 b.rs:1:7 c.rs:1:22";
    assert_eq!(places.join(" "), expected, "{report}");
}

#[test]
fn a_file_must_make_a_usable_module_name() {
    for name in ["wire.rs", "my-format.rs", "type.rs"] {
        let error = binrw_wiregen::generate_from(&[(name.into(), String::new())]).unwrap_err();
        assert!(error.to_string().ends_with("rename the file"), "{error}");
    }
}
