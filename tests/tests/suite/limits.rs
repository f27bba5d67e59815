//! Realistic values fit the default limits, and a small file cannot cause a large allocation.

use mat_runtime::{
    CellArray, Error, ErrorKind, Format, Limits, Object, ObjectArray, ObjectGraph, ReadOptions,
    SparseMatrix, StructArray, Value, Workspace, WriteOptions,
};
use mat_tests::{decode, encode};

use crate::damage_bytes::*;

const HUGE: u32 = i32::MAX as u32;

/// Cells and structs in turn, around a number.
fn nested(depth: usize) -> Value {
    (0..depth).fold(1.5.into(), |inner: Value, level| match level % 2 {
        0 => CellArray::from_iter([inner]).into(),
        _ => StructArray::from_iter([("a", inner)]).into(),
    })
}

fn with_stack(size: usize, work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(size).spawn(work);
    thread.unwrap().join().unwrap();
}

fn load_within(bytes: &[u8], limits: Limits) -> Result<Workspace, Error> {
    let options = ReadOptions::new().limits(limits).threads(1);
    options.open_bytes(bytes.to_vec())?.load()
}

#[track_caller]
fn assert_limit(error: &Error, words: &str) {
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

/// `depth` levels are saved, loaded and checked, also inside an object; one more is refused.
fn assert_depth(depth: usize, limits: Limits) {
    for format in RICH_FORMATS {
        let options = WriteOptions::new(*format).limits(limits).threads(1);
        let holder = Object::new("Holder", [("inner", nested(depth))]);
        for all in [only(nested(depth)), only(holder)] {
            let bytes = encode(&all, &options).unwrap();
            assert!(load_within(&bytes, limits).unwrap() == all, "{format}");
        }
        let refusal = encode(&only(nested(depth + 1)), &options).unwrap_err();
        assert_limit(&refusal, "max_depth");
        let bytes = encode(&only(nested(depth)), &options).unwrap();
        let refusal = load_within(&bytes, limits.max_depth(depth - 1)).unwrap_err();
        assert_limit(&refusal, "max_depth");
    }
}

#[test]
fn nesting_of_100_loads_by_default() {
    for format in RICH_FORMATS {
        let all = only(nested(100));
        assert!(decode(&saved(&all, *format)).unwrap() == all);
    }
}

#[test]
fn the_default_depth_fits_in_the_stack_of_a_main_thread_on_windows() {
    with_stack(1 << 20, || assert_depth(256, Limits::new()));
}

#[test]
fn the_greatest_depth_fits_in_the_stack_of_a_main_thread() {
    with_stack(8 << 20, || {
        assert_depth(1000, Limits::new().max_depth(usize::MAX));
    });
}

#[test]
fn a_file_nested_without_end_is_refused_however_it_is_read() {
    let levels = matrix(CELL, &[1, 1], "", &[]).repeat(100_000);
    let variable = matrix(CELL, &[1, 2], "x", &levels);
    for bytes in [compressed(&variable), variable] {
        let file = open(&level5(&[bytes]));
        assert_limit(&file.load().unwrap_err(), "max_depth");
        assert_limit(&file.read_path("x{2}").unwrap_err(), "max_depth");
        let error = file.check().errors()[0].clone();
        assert_limit(&error, "max_depth");
        assert!(error.to_string().len() < 500 && error.path().unwrap().len() > 700);
    }
}

#[test]
fn a_value_nested_a_million_deep_needs_no_stack() {
    with_stack(2 << 20, || {
        let all = only(nested(1_000_000));
        assert!(all.clone() == all);
        assert!(all != only(nested(999_998)));
        assert!(format!("{all:?}").len() < 2000);
        for format in RICH_FORMATS {
            let refusal = encode(&all, &WriteOptions::new(*format)).unwrap_err();
            assert_limit(&refusal, "max_depth");
        }
    });
}

fn linked_list(length: u32, last: u32) -> Value {
    let mut graph = ObjectGraph::new();
    let nodes: Vec<_> = (0..length).map(|_| graph.add("Node")).collect();
    for pair in nodes.windows(2) {
        graph.set(&pair[0], "next", pair[1].clone()).unwrap();
    }
    graph.set(&nodes[nodes.len() - 1], "end", last).unwrap();
    graph.finish().unwrap();
    nodes[0].clone()
}

fn assert_long_list_survives(format: Format) {
    with_stack(2 << 20, move || {
        let all = only(linked_list(100_000, 1));
        let again = decode(&saved(&all, format)).unwrap();
        assert!(again == all);
        assert!(again != only(linked_list(100_000, 2)));
        assert!(format!("{again:?}").contains("Node#2"));
    });
}

#[test]
fn a_list_of_100_000_handles_survives_version_7() {
    assert_long_list_survives(Format::V7);
}

#[test]
#[cfg(feature = "v73")]
fn a_list_of_100_000_handles_survives_version_7_3() {
    assert_long_list_survives(Format::V73);
}

#[test]
fn a_chain_of_objects_built_one_by_one_drops_without_recursion() {
    with_stack(256 << 10, || {
        let link = |next: Value, _| Object::new("Node", [("next", next)]).into();
        let chain = (0..100_000).fold(Value::default(), link);
        assert!(chain.path("next.next.next").is_ok());
    });
}

#[test]
fn each_refusal_names_its_limit() {
    let objects = (0..5).map(|_| Object::new("Part", [("mass", 1.5)]));
    let objects = only(ObjectArray::new("Part", &[1, 5], objects).unwrap());
    let (numbers, cells) = (only(vec![0.5; 1000]), only(vec!["word"; 1000]));
    let limits = Limits::new();
    for format in RICH_FORMATS {
        for (all, enough, too_little, name) in [
            (
                &numbers,
                limits.max_bytes(8000),
                limits.max_bytes(7999),
                "max_bytes",
            ),
            (
                &numbers,
                limits.max_elements(1000),
                limits.max_elements(999),
                "max_elements",
            ),
            (
                &cells,
                limits.max_bytes(1 << 20),
                limits.max_bytes(5000),
                "max_bytes",
            ),
            (
                &cells,
                limits.max_elements(10_000),
                limits.max_elements(4999),
                "max_elements",
            ),
            (
                &objects,
                limits.max_objects(5),
                limits.max_objects(4),
                "max_objects",
            ),
        ] {
            let bytes = saved(all, *format);
            assert_eq!(load_within(&bytes, enough).unwrap(), *all);
            assert_limit(&load_within(&bytes, too_little).unwrap_err(), name);
        }
    }
}

#[test]
fn sizes_with_no_data_behind_them_are_refused() {
    let no_fields = [words(&[0x4_0005, 1]), element(1, &[])].concat();
    let blanks = matrix(CHAR, &[HUGE, 4], "x", &element(16, &[]));
    let bare_struct = matrix(STRUCT, &[HUGE, 4], "x", &no_fields);
    let wide_sparse = level4(2, [1, 3], "x", &[1.0, HUGE.into(), 0.0]);
    for (bytes, what) in [
        (level5(&[blanks]), "a char array with no data"),
        (level5(&[bare_struct]), "a struct array with no fields"),
        (wide_sparse, "the columns of a sparse matrix"),
    ] {
        assert_limit(&decode(&bytes).unwrap_err(), what);
    }
}

#[test]
fn variables_share_one_allowance_for_sizes_with_no_data() {
    let no_fields = [words(&[0x4_0005, 1]), element(1, &[])].concat();
    let greedy = |name| matrix(STRUCT, &[60 << 20, 1], name, &no_fields);
    let modest = matrix(STRUCT, &[1, 1], "d", &no_fields);
    let file = open(&level5(&[greedy("a"), greedy("b"), greedy("c"), modest]));
    for _ in 0..2 {
        let (all, report) = file.salvage();
        assert!(all.iter().map(|kept| kept.name()).eq(["a", "b", "d"]));
        assert_limit(&report.errors()[0], "a struct array with no fields");
    }
}

#[test]
fn false_lengths_are_damage_and_allocate_nothing() {
    let claim = words(&[9, HUGE - 7]);
    let sparse = [integers(&[0]), integers(&[0, HUGE]), element(9, &[])].concat();
    for variable in [
        matrix(DOUBLE, &[1, HUGE / 8], "x", &claim),
        matrix(CELL, &[HUGE, 100], "x", &scalar("", 1.0)),
        matrix(SPARSE, &[HUGE, 1], "x", &sparse),
        matrix(SPARSE, &[1, HUGE], "x", &sparse),
        overwritten(&scalar("x", 1.0), 48, &[9, u32::MAX]),
    ] {
        for bytes in [compressed(&variable), variable] {
            let error = decode(&level5(&[bytes])).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Damaged, "{error}");
        }
    }
    let error = decode(&level4(0, [HUGE, HUGE], "x", &[1.0])).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Damaged, "{error}");
}

#[test]
fn data_past_a_limit_is_refused_before_it_is_inflated() {
    let zeros = |name| matrix(UINT8, &[1, 4 << 20], name, &element(2, &vec![0; 4 << 20]));
    let understated = overwritten(&matrix(CELL, &[1, 1], "x", &zeros("")), 4, &[200]);
    for (variable, limits, name) in [
        (zeros("x"), Limits::new().max_elements(1000), "max_elements"),
        (zeros("x"), Limits::new().max_bytes(1 << 20), "max_bytes"),
        (understated, Limits::new().max_bytes(100_000), "max_bytes"),
    ] {
        // Inflating would run into this, and report damage instead.
        let mut bytes = compressed(&variable);
        let late = bytes.len() - 100;
        bytes[late..].fill(0xFF);
        assert_limit(&load_within(&level5(&[bytes]), limits).unwrap_err(), name);
    }
}

#[test]
fn a_value_that_many_objects_share_cannot_multiply_memory_use() {
    let part = |index| match index {
        0 => Object::new("Part", [("data", vec![0.5; 1 << 15])]),
        _ => Object::new("Part", [("data", 0.5)]),
    };
    let parts = ObjectArray::new("Part", &[1, 4000], (0..4000).map(part)).unwrap();
    let mut bytes = saved(&only(parts), Format::V6);
    // Each object's entry now names the first one's block of properties.
    let entries = position(&bytes, &words(&[1, 0, 0, 0, 1, 1]));
    for entry in bytes[entries..].chunks_mut(24).take(4000) {
        entry[16..20].copy_from_slice(&words(&[1]));
    }
    assert_limit(
        &decode(&bytes).unwrap_err(),
        "the values that properties share",
    );
}

#[test]
fn a_tall_sparse_matrix_loads_but_does_not_become_a_huge_row() {
    let tall = SparseMatrix::from_triplets(HUGE as usize, 2, [(7, 1, 1.5)]).unwrap();
    let all = decode(&saved(&only(tall), Format::V7)).unwrap();
    assert_eq!(all.path("x(:)").unwrap().as_sparse().unwrap().nnz(), 1);
    assert_limit(&all.path("x(1:end)").unwrap_err(), "a sparse row");
}

#[test]
fn millions_of_names_from_a_few_bytes_are_refused() {
    let fields = [words(&[0x4_0005, 1]), element(1, &vec![b'a'; 2 << 20])].concat();
    let bytes = level5(&[compressed(&matrix(STRUCT, &[0, 0], "x", &fields))]);
    assert_limit(&decode(&bytes).unwrap_err(), "the names of fields");
}
