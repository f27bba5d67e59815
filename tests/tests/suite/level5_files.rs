//! The quirks of real Level 5 files, and what MATLAB requires of the files that we write.

use mat_runtime::{
    ErrorKind, Format, MatFile, SparseMatrix, StructArray, Value, Workspace, WriteOptions,
};
use mat_tests::{decode, encode};

use crate::built::*;

/// The variables, a line each, and the findings of a check.
fn describe(elements: &[Vec<u8>]) -> String {
    let file = MatFile::from_bytes(level5(elements)).unwrap();
    let (variables, report) = file.salvage();
    let variables = variables
        .iter()
        .map(|variable| format!("{:?} = {:?}\n", variable.name(), variable.value()));
    let errors = report
        .errors()
        .iter()
        .map(|error| format!("error: {error}\n"));
    variables
        .chain(errors)
        .chain(
            report
                .warnings()
                .iter()
                .map(|warning| format!("warning: {warning}\n")),
        )
        .collect()
}

fn text(name: &str, dims: &[u32], data_type: u32, data: &[u8]) -> Vec<u8> {
    matrix(4, dims, name, &[element(data_type, data)])
}

#[test]
fn characters_read_in_every_encoding() {
    let utf16: Vec<u8> = "a😀".encode_utf16().flat_map(u16::to_le_bytes).collect();
    insta::assert_snapshot!(describe(&[
        text("bytes", &[1, 2], UINT8, b"a\xE9"),
        text("units", &[1, 3], UINT16, &utf16),
        text("utf16", &[1, 3], 17, &utf16),
        text("utf32", &[1, 2], UTF32, &words(&[0x61, 0x1F600])),
        text("counts_units", &[1, 3], UTF8, "a😀".as_bytes()),
        text("counts_points", &[2, 2], UTF8, "a😀bc".as_bytes()),
        text("counts_bytes", &[1, 5], UTF8, "a😀".as_bytes()),
        text("bytes_by_column", &[2, 3], UTF8, b"\xC3a\xA9bxc"),
        text("one_byte_units", &[1, 5], UINT16, b"plain"),
        text("no_data", &[2, 2], UINT16, b""),
        matrix(4, &[1, 2], "no_element", &[]),
        text("invalid", &[1, 3], UTF8, b"a\xFFb"),
        text("too_short", &[1, 9], UTF8, b"short"),
    ]));
}

#[test]
fn odd_names_flags_and_fields_are_read() {
    let uint32_dims = element(
        14,
        &[
            words(&[6, 8, 6, 0]),
            element(UINT32, &words(&[1, 1])),
            element(UTF8, b"tags"),
            element(UINT8, &[7]),
        ]
        .concat(),
    );
    insta::assert_snapshot!(describe(&[
        uint32_dims,
        scalar("", 1.0),
        scalar("not a name", 2.0),
        scalar("twice", 3.0),
        scalar("twice", 4.0),
        matrix(
            6 | 0x800 | 0x1000,
            &[1, 1],
            "mixed_parts",
            &[element(UINT8, &[1]), element(DOUBLE, &doubles(&[0.5]))]
        ),
        matrix(
            6 | 0x200,
            &[1, 2],
            "old_logical",
            &[element(DOUBLE, &doubles(&[0.0, 1.0]))]
        ),
        cell("blanks", &[blank(), scalar("", 5.0)]),
        structure(&[1, 1], "small_names", 2, &["a", "b"], &[blank(), blank()]),
        structure(
            &[1, 1],
            "wide_repeated",
            80,
            &["same", "same"],
            &[scalar("", 1.0), scalar("", 2.0)]
        ),
        structure(&[2, 1], "no_fields", 1, &[], &[]),
        matrix(9, &[1, 1], "misfit", &[element(DOUBLE, &doubles(&[300.0]))]),
    ]));
}

#[test]
fn sparse_lists_may_be_long_narrow_or_mistagged() {
    let sparse = |name, flags: u32, rows: &[u32], starts: &[u32], values| {
        matrix(
            5 | flags,
            &[3, 2],
            name,
            &[
                element(INT32, &words(rows)),
                element(INT32, &words(starts)),
                values,
            ],
        )
    };
    insta::assert_snapshot!(describe(&[
        sparse(
            "spare_room",
            0,
            &[2, 0, 9],
            &[0, 1, 2],
            element(DOUBLE, &doubles(&[1.0, 2.0, 9.0]))
        ),
        sparse("none", 0, &[], &[0, 0, 0], element(DOUBLE, &[])),
        sparse(
            "one_unused",
            0,
            &[0],
            &[0, 0, 0],
            element(DOUBLE, &doubles(&[0.0]))
        ),
        sparse(
            "logical",
            0x200,
            &[0, 1],
            &[0, 1, 2],
            element(DOUBLE, &[1, 1])
        ),
        sparse(
            "integers",
            0,
            &[0, 1],
            &[0, 1, 2],
            element(INT32, &words(&[4, 5]))
        ),
        sparse("unsorted", 0, &[2, 0], &[0, 2, 2], element(UINT8, &[1, 2])),
        sparse("row_too_high", 0, &[3], &[0, 1, 1], element(UINT8, &[1])),
    ]));
}

#[test]
fn lengths_that_are_a_little_off_lose_nothing() {
    let word = |name| text(name, &[1, 5], UTF8, b"hello");
    let with_room = element(14, &[&word("")[8..], &[0; 8]].concat());
    let elements = [
        cell(
            "inner",
            &[
                restated(word(""), 8),
                restated(word(""), -3),
                with_room,
                scalar("", 1.0),
            ],
        ),
        restated(word("long"), 8),
        restated(word("short"), -8),
        compressed(&restated(word("long_compressed"), 8), true),
        compressed(&restated(word("short_compressed"), -8), true),
        compressed(&word("unended"), false),
        vec![0; 24],
    ];
    assert_eq!(decode(&level5(&elements)).unwrap().len(), 6);
    insta::assert_snapshot!(describe(&elements));
}

#[test]
fn a_stream_with_no_checksum_that_runs_past_its_matrix_is_damaged() {
    let overlong = [scalar("x", 1.0), vec![7; 40]].concat();
    let error = decode(&level5(&[compressed(&overlong, false)])).unwrap_err();
    assert!(
        error.to_string().contains("runs on past its matrix"),
        "{error}"
    );
}

#[test]
fn a_byte_stream_holds_one_nameless_value() {
    let variables = decode(&byte_stream(&[scalar("", 2.5)])).unwrap();
    assert_eq!(variables, Workspace::from_iter([("", 2.5)]));
}

#[test]
fn files_that_only_have_the_name_are_refused_with_what_they_are() {
    let others: [&[u8]; 11] = [
        b"",
        b"# Created by Octave 7.3.0\n# name: x\n# type: scalar\n1\n",
        b"Octave-1-L\0\x01\0\0\0x",
        b"   1.0000000e+00   2.0000000e+00\r\n   3.0000000e+00   NaN\r\n",
        b"\x1F\x8B\x08\0\0\0\0\0\0\x03",
        b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n",
        b"\xEF\xBB\xBF\n<!DOCTYPE html>\n<html><body>Not found</body></html>",
        b"\x89HDF\r\n\x1A\n\0\0\0\0",
        b"just some notes",
        b"\xFF\xD8\xFF\xE0\0\x10JFIF",
        b"\x07\0\0\0\x01\0\0\0\x01\0\0\0\0\0\0\0\x02\0\0\0x\0",
    ];
    let errors = others.map(|bytes| decode(bytes).unwrap_err());
    assert!(
        errors
            .iter()
            .all(|error| error.kind() == ErrorKind::NotMatFile)
    );
    insta::assert_snapshot!(errors.map(|error| error.to_string()).join("\n"));
}

fn written(name: &str, value: impl Into<Value>, format: Format) -> Vec<u8> {
    let options = WriteOptions::new(format).compression_level(0);
    encode(&Workspace::from_iter([(name, value)]), &options)
        .unwrap()
        .split_off(128)
}

#[test]
fn short_data_and_names_go_in_small_elements() {
    assert_eq!(
        written("x", 5.0, Format::V6),
        matrix(6, &[1, 1], "x", &[element(UINT8, &[5])])
    );
}

#[test]
fn every_field_name_ends_in_a_nul() {
    let value = StructArray::from_iter([("a", 0.5), ("long", 1.5)]);
    assert_eq!(
        written("s", value, Format::V6),
        structure(
            &[1, 1],
            "s",
            5,
            &["a", "long"],
            &[scalar("", 0.5), scalar("", 1.5)]
        )
    );
}

#[test]
fn ascii_is_written_as_utf8_and_other_text_as_utf16() {
    assert_eq!(
        written("t", "plain", Format::V7),
        compressed(&text("t", &[1, 5], UTF8, b"plain"), true)
    );
    assert_eq!(
        written("t", "😀", Format::V7),
        compressed(&text("t", &[1, 2], 17, b"\x3D\xD8\x00\xDE"), true)
    );
    assert_eq!(
        written("t", "é", Format::V6),
        text("t", &[1, 1], 17, b"\xE9\0")
    );
}

#[test]
fn empty_sparse_is_written_with_nzmax_one() {
    let bytes = written(
        "s",
        SparseMatrix::from_triplets::<f64>(2, 2, []).unwrap(),
        Format::V6,
    );
    assert_eq!(bytes[16..24], words(&[0x1005, 1]));
}
