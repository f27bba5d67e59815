//! Arrays whose last dimension is not known in advance.

use std::io::Cursor;

use mat_runtime::{DenseArray, ErrorKind, Format, Result, Workspace, WriteOptions, Writer};
use mat_tests::decode;

/// Gives the last dimension, and what the file holds.
fn grown(options: &WriteOptions, leading: &[usize], numbers: &[i32]) -> Result<(usize, Workspace)> {
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = Writer::new(&mut bytes, options)?;
    let last = writer.write_growing("x", leading, numbers.chunks(777).map(Ok))?;
    writer.write("after", &1.5.into())?;
    writer.finish()?;
    Ok((last, decode(bytes.get_ref())?))
}

#[test]
fn any_number_of_columns_or_pages_reads_back() {
    let shapes: [&[usize]; 9] = [
        &[3, 0],
        &[1, 1],
        &[1, 16_384],
        &[1, 16_385],
        &[7, 160_001],
        &[40_001, 3],
        &[4, 5, 1],
        &[4, 5, 1000],
        &[300, 201, 3],
    ];
    let options = WriteOptions::new(Format::V73);
    for options in [options.clone(), options.compression_level(0)] {
        for dims in shapes {
            let (last, leading) = dims.split_last().unwrap();
            let count = dims.iter().product::<usize>() as i32;
            let numbers = Vec::from_iter((0..count).map(|index| index / 9));
            let (found, all) = grown(&options, leading, &numbers).unwrap();
            let array = DenseArray::new(dims, numbers).unwrap();
            assert_eq!(found, *last);
            assert!(all.get("x").unwrap() == &array.into(), "{dims:?}");
            assert_eq!(all.get("after").unwrap(), &1.5.into());
        }
    }
}

#[test]
fn a_part_of_a_column_and_an_empty_column_are_refused() {
    for leading in [&[3][..], &[], &[2, 0]] {
        let error = grown(&WriteOptions::new(Format::V73), leading, &[1; 10]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
        assert_eq!(error.path(), Some("x"));
    }
}

#[test]
fn the_other_versions_point_to_7_3() {
    for format in [Format::V4, Format::V6, Format::V7] {
        let error = grown(&WriteOptions::new(format), &[1], &[1]).unwrap_err();
        assert!(error.to_string().contains("7.3"), "{error}");
    }
}
