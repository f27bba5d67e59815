//! What `check` finds, and where it says that it is.

use mat_runtime::{Format, Object, SparseMatrix, Value};

use crate::damage_bytes::*;

/// A 3×2 sparse matrix of two entries.
fn sparse(rows: &[u32], column_starts: &[u32]) -> Vec<u8> {
    let values = element(9, &doubles(&[1.5, 2.5]));
    let parts = [integers(rows), integers(column_starts), values];
    matrix(SPARSE, &[3, 2], "", &parts.concat())
}

/// A file with `inner` at `c{2}`, and the offset of that.
fn in_cell(inner: &[u8]) -> (Vec<u8>, u64) {
    let cell = matrix(CELL, &[1, 2], "c", &[&scalar("", 1.0), inner].concat());
    let bytes = level5(&[cell, scalar("after", 2.0)]);
    let offset = position(&bytes, inner);
    (bytes, offset as u64)
}

#[test]
fn what_would_make_a_value_wrong_is_an_error_with_its_path_and_offset() {
    let two = element(9, &doubles(&[1.0, 2.0]));
    let surplus = [scalar("", 1.0), scalar("", 2.0)].concat();
    for (inner, words) in [
        (matrix(DOUBLE, &[1, 3], "", &two), "do not make a 1×3 array"),
        (matrix(DOUBLE, &[1, 1], "", &two), "do not make a 1×1 array"),
        (matrix(CHAR, &[1, 9], "", &element(16, b"short")), "1×9"),
        (matrix(CELL, &[1, 1], "", &surplus), "more values than"),
        (
            matrix(UINT8, &[1, 1], "", &element(9, &doubles(&[300.0]))),
            "300",
        ),
        (sparse(&[0, 3], &[0, 1, 2]), "row 4, but there are 3"),
        (sparse(&[0, 1], &[0, 3, 2]), "do not rise"),
        (sparse(&[0, 1], &[0, 1, 3]), "needs 3"),
        (sparse(&[0, 1], &[0, 2]), "needs 3 column starts"),
    ] {
        let (bytes, offset) = in_cell(&inner);
        let file = open(&bytes);
        let report = file.check();
        let [error] = report.errors() else {
            panic!("{words}: {report:?}");
        };
        assert!(error.to_string().contains(words), "{error}");
        assert_eq!((error.path(), error.offset()), (Some("c{2}"), Some(offset)));
        assert!(file.read("c").is_err() && file.read("after").is_ok());
    }
}

#[test]
fn sparse_rows_out_of_order_are_an_error_though_reading_sorts_them() {
    let blank = matrix(CHAR, &[1, 2], "", &element(16, &[]));
    let unsorted = sparse(&[2, 0], &[0, 2, 2]);
    let cells = [blank.repeat(200), unsorted.clone()].concat();
    let bytes = level5(&[matrix(CELL, &[1, 201], "c", &cells)]);
    let file = open(&bytes);
    let report = file.check();
    let [error] = report.errors() else {
        panic!("{report:?}");
    };
    assert!(error.to_string().contains("out of order"), "{error}");
    let offset = position(&bytes, &unsorted) as u64;
    assert_eq!(
        (error.path(), error.offset()),
        (Some("c{201}"), Some(offset))
    );
    let sorted = SparseMatrix::from_triplets(3, 2, [(2, 0, 1.5), (0, 0, 2.5)]).unwrap();
    assert_eq!(file.read_path("c{201}").unwrap(), sorted.into());
}

#[test]
fn an_object_that_its_view_refuses_is_a_warning_once() {
    let broken = Value::from(Object::from_saved_form("string", vec![1_u64, 2, 1, 5]));
    let holder = Object::new("Holder", [("label", broken.clone())]);
    let all = only(vec![Value::from(1.0), holder.into(), broken]);
    for format in RICH_FORMATS {
        let report = open(&saved(&all, *format)).check();
        let ([], [warning]) = (report.errors(), report.warnings()) else {
            panic!("{report:?}");
        };
        assert_eq!(warning.path(), Some("x{2}.label"));
        assert!(
            warning.to_string().contains("cannot be read as a string"),
            "{warning}"
        );
    }
}

#[test]
fn the_variable_of_a_byte_stream_needs_no_name() {
    let report = open(&crate::built::byte_stream(&[scalar("", 2.5)])).check();
    assert!(report.errors().is_empty() && report.warnings().is_empty());
    assert_eq!(
        open(&level5(&[scalar("", 2.5)])).check().warnings().len(),
        1
    );
}

#[test]
fn a_fault_in_compressed_data_has_both_offsets() {
    let bytes = level5(&[compressed(&matrix(
        CELL,
        &[1, 1],
        "c",
        &sparse(&[0, 3], &[0, 1, 2]),
    ))]);
    let error = open(&bytes).check().errors()[0].to_string();
    let place = "(at offset 48 inside the compressed element at offset 128)";
    assert!(
        error.starts_with("c{1}: ") && error.ends_with(place),
        "{error}"
    );
}

#[test]
fn a_number_that_does_not_fit_its_class_is_counted_from_the_start_of_a_long_array() {
    let mut numbers = vec![1.0; 300_000];
    numbers[299_999] = 300.0;
    let data = element(9, &doubles(&numbers));
    let file = open(&level5(&[matrix(UINT8, &[1, 300_000], "x", &data)]));
    let error = file.read("x").unwrap_err();
    assert!(
        error.to_string().contains("element 300000, 300,"),
        "{error}"
    );
}

#[test]
fn a_level_4_sparse_entry_out_of_range_is_an_error() {
    for row in [0.0, 4.0, 1.5, -1.0, f64::NAN] {
        let file = open(&level4(2, [2, 3], "s", &[row, 3.0, 1.0, 3.0, 9.5, 0.0]));
        let report = file.check();
        let error = &report.errors()[0];
        assert_eq!(
            (error.path(), error.offset()),
            (Some("s"), Some(0)),
            "{row}"
        );
    }
}

#[test]
fn an_id_that_leads_nowhere_is_an_error() {
    let part = Object::new("Part", [("mass", 2.5)]);
    let bytes = saved(&only(vec![Value::from(1.0), part.into()]), Format::V6);
    for (ids, words) in [([9, 1], "no object 9"), ([1, 9], "no class 9")] {
        let start = [0xDD00_0000, 2, 1, 1];
        let report = open(&replaced(&bytes, &start, &[&start[..], &ids].concat())).check();
        let error = &report.errors()[0];
        assert!(error.to_string().contains(words), "{error}");
        assert_eq!(
            (error.path(), error.offset()),
            (Some("x{2}"), Some(FIRST as u64))
        );
    }
}

#[test]
fn an_oddity_is_a_warning_with_its_path_and_offset() {
    let roomy = [element(9, &doubles(&[4.0])), vec![0; 8]].concat();
    for (inner, value, words) in [
        (
            matrix(CHAR, &[1, 2], "", &element(16, &[])),
            Value::from("  "),
            "blanks",
        ),
        (
            matrix(CHAR, &[1, 2], "", &element(16, b"a\xFF")),
            "aÿ".into(),
            "not valid UTF-8",
        ),
        (
            matrix(DOUBLE, &[1, 1], "", &roomy),
            4.0.into(),
            "stated length",
        ),
    ] {
        let (bytes, offset) = in_cell(&inner);
        let file = open(&bytes);
        let report = file.check();
        let ([], [warning]) = (report.errors(), report.warnings()) else {
            panic!("{words}: {report:?}");
        };
        assert!(warning.to_string().contains(words), "{warning}");
        assert_eq!(
            (warning.path(), warning.offset()),
            (Some("c{2}"), Some(offset))
        );
        assert_eq!(*file.load().unwrap().path("c{2}").unwrap(), value);
    }
}

#[test]
fn odd_names_and_trailing_zeros_are_warnings() {
    let variables = [
        scalar("x", 1.0),
        scalar("2nd", 2.0),
        scalar("x", 3.0),
        vec![0; 16],
    ];
    let report = open(&level5(&variables)).check();
    assert!(report.errors().is_empty());
    let places = report
        .warnings()
        .iter()
        .map(|w| (w.path(), w.offset().unwrap()));
    assert!(
        places.eq([(None, 320), (Some("x"), 128), (Some("2nd"), 192)]),
        "{report:?}"
    );
}
