//! Whatever is not supported is an error that points at it.

/// Each is a whole file. `^` marks where the error must point, and is not part of the spec.
const CASES: &[&str] = &[
    "#[binrw] struct A { #[br(^map = |x: u8| x)] a: u8 }",
    "#[binrw] struct A { #[br(^seek_before = SeekFrom::Start(0))] a: u8 }",
    "#[binrw] struct A { #[br(^try)] a: Option<u8> }",
    "#[binrw] struct A { #[bw(^write_with = f)] a: u8 }",
    "#[binrw] struct A { #[br(parse_with = ^until(f))] a: Vec<u8> }",
    "#[binrw] struct A { #[br(parse_with = until_eof)] a: ^u8 }",
    "#[binrw] #[br(^stream = s)] struct A;",
    "#[binrw] #[br(^count = 1)] struct A;",
    "#[binrw] struct A { #[brw(^count = 1)] a: Vec<u8> }",
    "#[binrw] struct A { #[br(big, ^little)] a: u8 }",
    "#[binrw] struct A { #[br(count = ^1)] a: u8 }",
    "#[binrw] struct A { #[br(^args(1))] a: u8 }",
    "#[binrw] struct A { a: ^Vec<u8> }",
    "#[binrw] struct A { a: ^String }",
    "#[binrw] struct A { a: Option<^bool> }",
    "#[binrw] struct A { a: ^(u8, u8) }",
    "#[binrw] struct A { a: [u8; ^size()] }",
    "#[binrw] struct A { a: ^binrw::FilePtr32<u8> }",
    "#[binrw] struct A { #[br(temp)] a: ^u8 }",
    "#[binrw] struct A { #[br(calc = ^binrw::Endian::Big as u8)] a: u8 }",
    "#[binrw] struct A { #[^cfg(unix)] a: u8 }",
    "#[binrw] #[brw(magic = ^1)] struct A;",
    "#[binrw] struct A^<T> { a: T }",
    "#[binrw] #[derive(^Serialize)] struct A;",
    "#[binrw] struct ^Vec;",
    "#[binrw] enum ^A { X, Y }",
    "#[binrw] #[brw(repr = ^u8)] enum A { X(u8) }",
    "#[binrw] #[br(import(n: u8))] struct A; #[binrw] struct C { a: ^A }",
    "#[binrw] #[br(import(n: u8))] struct A; #[binrw] struct C { #[br(^args(1, 2))] a: A }",
    "#[binrw] #[br(import { n: u8 = 1 })] struct A; #[binrw] struct C { #[br(args { ^m: 1 })] a: A }",
    "#[binread] struct A; #[binrw] struct C { a: ^A }",
    "#[binread] struct A { #[^bw(big)] a: u8 }",
    "struct A; #[binrw] struct C { a: ^A }",
    "struct A { #[^br(big)] a: u8 }",
    "type X = Y; type Y = X; #[binrw] struct A { a: ^X }",
    "use binrw::BinRead; struct A; impl ^BinRead for A {}",
    "#[binrw] struct A; impl A { fn ^read() {} }",
    "#![^cfg(unix)]",
    "use ^bitflags::bitflags;",
    "mod ^inner {}",
    "^trait T {}",
    "^static S: u8 = 0;",
    "^macro_rules! m { () => {} }",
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
    insta::assert_snapshot!(report);
}

#[test]
fn a_file_must_make_a_usable_module_name() {
    for name in ["wire.rs", "my-format.rs", "type.rs"] {
        let error = binrw_wiregen::generate_from(&[(name.into(), String::new())]).unwrap_err();
        assert!(error.to_string().ends_with("rename the file"), "{error}");
    }
}
