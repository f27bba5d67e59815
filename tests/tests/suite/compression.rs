//! The size of what is saved, and that it does not depend on the threads.

use mat_runtime::{DenseArray, Format, Value, Workspace, WriteOptions};
use mat_tests::{decode, encode};

use crate::arbitrary::full_formats;
use crate::round_trip::noise;

fn row(numbers: impl Iterator<Item = f64>) -> Value {
    let numbers = Vec::from_iter(numbers);
    DenseArray::new(&[1, numbers.len()], numbers)
        .unwrap()
        .into()
}

/// Kinds of data that a quick level leaves far too large.
fn regular_arrays(count: usize) -> [Value; 4] {
    let random = noise(3000);
    let random = || random.iter().map(|bits| *bits as f64);
    [
        row((0..count).map(|index| index as f64)),
        row((0..count).map(|index| (index % 500) as f64 / 499.0)),
        row(random().cycle().take(count)),
        row(random().chain((0..count).map(|index| (index / 40) as f64 / 7.0))),
    ]
}

#[test]
fn regular_data_saves_about_as_small_as_at_the_highest_level() {
    for format in full_formats().into_iter().filter(|it| *it != Format::V6) {
        for count in [3000, 25_000, 200_000] {
            for (kind, array) in regular_arrays(count).into_iter().enumerate() {
                let all = Workspace::from_iter([("x", array)]);
                let options = WriteOptions::new(format);
                let saved = encode(&all, &options).unwrap();
                let least = encode(&all, &options.compression_level(9)).unwrap().len();
                let length = saved.len();
                assert!(
                    length <= least * 6 / 5 + 256,
                    "{format}, {count} of kind {kind}: {length} against {least}"
                );
                assert!(decode(&saved).unwrap() == all);
            }
        }
    }
}

#[test]
fn a_mix_of_efforts_gives_the_same_bytes_on_any_threads() {
    let samples = noise(100_000)
        .into_iter()
        .map(|bits| (bits >> 52) as f64 / 3.0);
    let mut cells = Vec::from(regular_arrays(70_000));
    cells.insert(2, row(samples));
    let all = Workspace::from_iter([("a", cells.clone()), ("b", cells)]);
    for format in full_formats() {
        let [one, four] = [1, 4]
            .map(|threads| encode(&all, &WriteOptions::new(format).threads(threads)).unwrap());
        // The header tells the time.
        assert!(one[128..] == four[128..]);
        assert!(decode(&one).unwrap() == all);
    }
}
