//! Reading part of a file.

use std::io::Cursor;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use mat_runtime::{
    ByteOrder, DenseArray, Format, Limits, MatFile, ReadOptions, StructArray, Value, Workspace,
    WriteOptions,
};
use mat_tests::encode;

use crate::arbitrary::{all_formats, full_formats, variations};
use crate::round_trip::noise;
use crate::values::{PATHS, sample};

fn measurements(rows: usize, columns: usize) -> DenseArray {
    DenseArray::new(
        &[rows, columns],
        noise(rows * columns)
            .into_iter()
            .map(|bits| bits as f64)
            .collect(),
    )
    .unwrap()
}

/// A file, and how many of its bytes have been read.
fn counted(bytes: Vec<u8>) -> (MatFile, Arc<AtomicU64>) {
    let read = Arc::new(AtomicU64::new(0));
    let seen = Arc::clone(&read);
    let options = ReadOptions::new()
        .progress(move |progress| _ = seen.fetch_max(progress.done(), Ordering::Relaxed));
    (options.open_reader(Cursor::new(bytes)).unwrap(), read)
}

#[test]
fn a_path_gives_the_same_from_a_file_as_from_memory() {
    let variables = sample();
    for options in variations(&full_formats()) {
        let file = MatFile::from_bytes(encode(&variables, &options).unwrap()).unwrap();
        for path in PATHS {
            let wanted = variables
                .path(path)
                .map(|value| value.into_owned())
                .map_err(|error| error.to_string());
            assert_eq!(
                file.read_path(path).map_err(|error| error.to_string()),
                wanted,
                "{path} in {options:?}"
            );
        }
    }
}

#[test]
fn opening_and_reading_one_variable_leave_the_others_alone() {
    let variables = Workspace::from_iter([
        ("big", Value::from(measurements(500, 500))),
        ("small", 1.5.into()),
    ]);
    for format in all_formats() {
        let (file, read) = counted(encode(&variables, &WriteOptions::new(format)).unwrap());
        assert_eq!(file.read("small").unwrap(), 1.5.into());
        assert!(
            read.load(Ordering::Relaxed) < 200_000,
            "version {format} read {read:?} bytes"
        );
        file.load().unwrap();
        assert!(
            read.load(Ordering::Relaxed) > 1_500_000,
            "version {format} reported {read:?} bytes"
        );
    }
}

#[test]
fn a_slice_seeks_past_plain_data_and_unneeded_chunks() {
    let variables = Workspace::from_iter([("x", measurements(400, 1500))]);
    for format in all_formats()
        .into_iter()
        .filter(|format| *format != Format::V7)
    {
        let (file, read) = counted(encode(&variables, &WriteOptions::new(format)).unwrap());
        let path = "x(1:5, 1490:2:end)";
        assert_eq!(
            file.read_path(path).unwrap(),
            *variables.path(path).unwrap()
        );
        assert!(
            read.load(Ordering::Relaxed) < 1_200_000,
            "version {format} read {read:?} bytes"
        );
    }
}

#[test]
fn one_field_is_read_without_building_the_rest() {
    let fields = [
        ("before", Value::from(measurements(300, 300))),
        ("gain", 2.5.into()),
        ("after", measurements(300, 300).into()),
    ];
    let variables = Workspace::from_iter([("s", StructArray::from_iter(fields))]);
    for format in full_formats() {
        let small = ReadOptions::new().limits(Limits::new().max_bytes(200_000));
        let file = small
            .open_bytes(encode(&variables, &WriteOptions::new(format)).unwrap())
            .unwrap();
        assert_eq!(file.read_path("s.gain").unwrap(), 2.5.into());
        assert_eq!(
            file.read_path("s.after(2:3,7)").unwrap(),
            *variables.path("s.after(2:3,7)").unwrap()
        );
        assert!(file.read("s").is_err());
    }
}

#[test]
fn column_blocks_add_up_to_the_array() {
    let whole: Vec<f64> = (0..200_000).map(|index| f64::from(index % 251)).collect();
    let halves: Vec<f64> = whole.iter().map(|x| x / 2.0).collect();
    let variables = Workspace::from_iter([(
        "z",
        DenseArray::complex(&[100, 2000], whole.clone(), halves.clone()).unwrap(),
    )]);
    for format in all_formats() {
        let file =
            MatFile::from_bytes(encode(&variables, &WriteOptions::new(format)).unwrap()).unwrap();
        let blocks: Vec<DenseArray> = file
            .column_blocks("z", 900)
            .unwrap()
            .map(Result::unwrap)
            .collect();
        assert_eq!(
            blocks.iter().map(DenseArray::dims).collect::<Vec<_>>(),
            [[100, 900], [100, 900], [100, 200]]
        );
        assert!(
            blocks
                .iter()
                .flat_map(|block| block.real::<f64>().unwrap())
                .eq(&whole)
        );
        assert!(
            blocks
                .iter()
                .flat_map(|block| block.imag::<f64>().unwrap().unwrap())
                .eq(&halves)
        );
    }
}

#[test]
fn a_wrong_checksum_fails_a_slice_and_the_last_block() {
    let mut bytes = encode(
        &Workspace::from_iter([("x", measurements(100, 400))]),
        &WriteOptions::default(),
    )
    .unwrap();
    *bytes.last_mut().unwrap() ^= 1;
    let file = MatFile::from_bytes(bytes).unwrap();
    assert!(
        file.read_path("x(1)")
            .unwrap_err()
            .to_string()
            .contains("checksum")
    );
    let blocks: Vec<bool> = file
        .column_blocks("x", 200)
        .unwrap()
        .map(|block| block.is_ok())
        .collect();
    assert_eq!(blocks, [true, false]);
}

#[test]
fn a_plain_array_is_borrowed_from_the_callers_bytes() {
    let array = measurements(4, 4);
    let variables = Workspace::from_iter([("x", array.clone())]);
    let bytes: Arc<[u8]> = encode(&variables, &WriteOptions::new(Format::V6))
        .unwrap()
        .into();
    let file = MatFile::from_bytes(Arc::clone(&bytes)).unwrap();
    let borrowed = file.borrow_slice::<f64>("x").unwrap().unwrap();
    assert_eq!(borrowed, array.real::<f64>().unwrap());
    assert!(bytes.as_ptr_range().contains(&borrowed.as_ptr().cast()));
    assert!(file.borrow_slice::<f32>("x").is_err());
    for options in [
        WriteOptions::new(Format::V7),
        WriteOptions::new(Format::V6).byte_order(ByteOrder::Big),
    ] {
        let file = MatFile::from_bytes(encode(&variables, &options).unwrap()).unwrap();
        assert_eq!(file.borrow_slice::<f64>("x").unwrap(), None);
    }
}
