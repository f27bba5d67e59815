//! 8-bit text and names, in an encoding that the file does not record.

use mat_runtime::{ErrorKind, Format, MatFile, ReadOptions, Workspace, WriteOptions};

use crate::built::*;
use crate::cli_support::{Folder, fault};

const GBK: &[u8] = b"\xCE\xC2\xB6\xC8";

fn open_as(label: &str, bytes: Vec<u8>) -> MatFile {
    ReadOptions::new()
        .encoding(label)
        .unwrap()
        .open_bytes(bytes)
        .unwrap()
}

fn rows(file: &MatFile, name: &str) -> Vec<String> {
    file.read(name).unwrap().as_char().unwrap().rows().unwrap()
}

#[test]
fn level_4_text_follows_the_flag_and_otherwise_points_to_it() {
    for (file, label, text, by_bytes) in [
        (
            "cp1252",
            "windows-1252",
            "5 € – 3 ‰",
            "5 \u{80} \u{96} 3 \u{89}",
        ),
        ("gbk", "gbk", "温度", "ÎÂ¶È"),
    ] {
        let folder = fault(&format!("level4_{file}"));
        assert_eq!(folder.load("a.mat").get("t").unwrap(), &by_bytes.into());
        assert!(folder.messages("show a.mat", 0).contains("--encoding"));
        assert!(folder.output("check a.mat").contains("--encoding"));
        folder.output(&format!("check a.mat --strict --encoding {label}"));
        for format in ["7", "7.3"] {
            let convert = format!("convert a.mat b.mat -f --format {format} --encoding {label}");
            assert_eq!(folder.messages(&convert, 0), "");
            assert_eq!(folder.load("b.mat").get("t").unwrap(), &text.into());
        }
    }
}

#[test]
fn valid_utf8_needs_no_flag_and_gives_no_warning() {
    let level4 = fault("level4_utf8").load("a.mat");
    assert_eq!(level4.get("t").unwrap(), &"25 °C".into());
    let bytes = matrix(4, &[1, 3], "t", &[element(UINT8, "µm".as_bytes())]);
    let level5 = mat_tests::decode(&level5(&[bytes])).unwrap();
    assert_eq!(level5.get("t").unwrap(), &"µm".into());
    assert!(level4.warnings().is_empty() && level5.warnings().is_empty());
}

#[test]
fn load_keeps_its_warnings() {
    for (file, words) in [("level4_gbk", "Latin-1"), ("variable_twice", "same name")] {
        let all = fault(file).load("a.mat");
        assert!(all.warnings()[0].to_string().contains(words), "{file}");
    }
}

#[test]
fn level_4_refuses_text_that_would_be_read_back_as_other_text() {
    let saved = |text: &str| {
        let all = Workspace::from_iter([("t", text)]);
        mat_tests::encode(&all, &WriteOptions::new(Format::V4))
    };
    assert_eq!(saved("Â°").unwrap_err().kind(), ErrorKind::Unsupported);
    let again = mat_tests::decode(&saved("5 °C").unwrap()).unwrap();
    assert_eq!(again.get("t").unwrap(), &"5 °C".into());
}

#[test]
fn level_5_bytes_and_names_follow_the_encoding_but_unicode_does_not() {
    let text = |name, data_type, data: &[u8], count| {
        matrix(4, &[1, count], name, &[element(data_type, data)])
    };
    let mut named = structure(&[1, 1], "NAME", 5, &["PART"], &[scalar("", 1.0)]);
    for placeholder in [b"NAME", b"PART"] {
        let at = crate::damage_bytes::position(&named, placeholder);
        named[at..at + 4].copy_from_slice(GBK);
    }
    let file = open_as(
        "GBK",
        level5(&[
            text("bytes", UINT8, GBK, 4),
            text("mistagged", UTF8, GBK, 4),
            text("counts_letters", UTF8, GBK, 2),
            text("utf8", UTF8, "é".as_bytes(), 2),
            text("units", UINT16, b"\xE9\0", 1),
            named,
        ]),
    );
    for name in ["bytes", "mistagged", "counts_letters"] {
        assert_eq!(rows(&file, name), ["温度"]);
    }
    assert_eq!([rows(&file, "utf8"), rows(&file, "units")], [["é"], ["é"]]);
    assert_eq!(
        file.read("温度")
            .unwrap()
            .as_struct()
            .unwrap()
            .field_names(),
        ["温度"]
    );
    assert!(matches!(&file.warnings()[..], [only] if only.to_string().contains("would not load")));
}

#[test]
fn text_may_run_along_rows_or_down_columns() {
    let text = |name, dims, data| matrix(4, dims, name, &[element(UINT8, data)]);
    let file = open_as(
        "utf-8",
        level5(&[
            text("along", &[2, 3], b"\xC2a\xB0bCc"),
            text("down", &[3, 2], b"\xC2\xB0Cabc"),
            text("neither", &[1, 2], b"a\xE9"),
        ]),
    );
    assert_eq!(rows(&file, "along"), ["°C ", "abc"]);
    assert_eq!(rows(&file, "down"), ["°a", "Cb", " c"]);
    assert_eq!(rows(&file, "neither"), ["aé"]);
    assert!(matches!(&file.warnings()[..], [only] if only.path() == Some("neither")));
}

#[test]
fn an_encoding_that_is_not_for_bytes_is_refused() {
    for label in ["klingon", "utf-16le"] {
        assert_eq!(
            ReadOptions::new().encoding(label).unwrap_err().kind(),
            ErrorKind::InvalidInput
        );
        Folder::new().messages(&format!("ls a.mat --encoding {label}"), 2);
    }
}
