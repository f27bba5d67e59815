//! The generated readers and writers against binrw's own, on valid and mutated bytes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use mat_tests::oracle;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

/// These types read until the data ends, or have a form of no bytes, so they accept any input.
const ALWAYS_VALID: [&str; 6] = [
    "level5_matrix::Surplus",
    "level5_matrix::Unused",
    "subsystem::Trailer",
    "mcos::ClassRegion",
    "mcos::ObjectRegion",
    "mcos::DynamicRegion",
];

/// A small element that holds the name `ab`.
const NAME: &[u32] = &[0x2_0001, 0x6261];

/// An element that holds the number 1.
const DOUBLE: &[u32] = &[9, 8, 0, 0x3FF0_0000];

/// A 1×1 matrix. The class is in the low byte of `flags`.
fn matrix(flags: u32, parts: &[&[u32]]) -> Vec<u32> {
    let dimensions: &[u32] = if flags == 17 { &[] } else { &[5, 8, 1, 1] };
    let body = [&[6, 8, flags, 1], dimensions, NAME, &parts.concat()].concat();
    [&[14, body.len() as u32 * 4][..], &body].concat()
}

fn in_both_orders(words: Vec<u32>) -> [Vec<u8>; 2] {
    [u32::to_le_bytes, u32::to_be_bytes]
        .map(|order| words.iter().copied().flat_map(order).collect())
}

fn matrices() -> Vec<Vec<u8>> {
    let child = matrix(6, &[DOUBLE]);
    let fields = &[0x4_0005, 4, 1, 8, 0x61, 0x62];
    let all = [
        matrix(0x806, &[DOUBLE, DOUBLE]),
        matrix(0x609, &[&[0x1_0002, 1]]),
        matrix(4, &[&[16, 5, 0x6C6C_6568, 0x6F]]),
        matrix(1, &[&matrix(1, &[&[14, 0]])]),
        matrix(2, &[fields, &child, &child]),
        matrix(3, &[NAME, fields, &[14, 0], &child]),
        matrix(0x805, &[&[0x4_0005, 0], &[5, 8, 0, 1], DOUBLE, DOUBLE]),
        matrix(16, &[&child]),
        matrix(17, &[NAME, NAME, &child]),
    ];
    all.into_iter().flat_map(in_both_orders).collect()
}

/// A subsystem with another inside it.
fn subsystems() -> Vec<Vec<u8>> {
    let row = |stream: &[u32]| {
        let start = [2, 8 + stream.len() as u32 * 4, 0x4D49_0100, 0];
        matrix(9, &[&start, stream])
    };
    let systems = matrix(2, &[&[0x4_0005, 4, 0x4_0001, 0x61], &[14, 0]]);
    let [bytes, _] = in_both_orders(row(&[&systems[..], &row(&systems)].concat()));
    vec![bytes]
}

fn other_layouts() -> Vec<Vec<u8>> {
    let words = [
        vec![20, 1, 2, 1, 4, 0x6100, 1, 2, 3, 4],
        vec![1051, 2, 2, 0, 4, 0x6100, 0x6162_6364],
        vec![0xDD00_0000, 2, 1, 2, 7, 8, 1],
        vec![0, 0x4000_0000],
        vec![0x3FF0_0000, 0],
        vec![
            4, 1, 48, 56, 56, 64, 64, 64, 64, 72, 0x61, 0, 1, 2, 3, 4, 0, 0,
        ],
        vec![2, 0, 40, 40, 40, 44, 44, 44, 0, 0, 9],
        vec![0, 0, 1, 5, 1, 0, 2, 6, 2, 9, 7, 0, 1, 0],
        vec![1, 0, 2, 0, 1, 0, 2, 0, 3, 0, !0, !0, 0x62_0061, 0x63],
    ];
    let mut all: Vec<_> = words.into_iter().flat_map(in_both_orders).collect();
    for mark in [b"\0\x01IM", b"\x01\0MI"] {
        all.push([&[b'x'; 124][..], mark].concat());
        all.push([&mark[..], &[0; 4]].concat());
    }
    all
}

/// One valid input for each HDF5 type: its leading bytes, padded with zeros.
fn hdf5_layouts() -> Vec<Vec<u8>> {
    let member = |name: &[u8]| [name, &[0; 36], b"\x10\x08\0\0\x01\0\0\0\0\0\x08\0"].concat();
    let complex = [
        &b"\x16\x02\0\0\x02\0\0\0"[..],
        &member(b"real"),
        &member(b"imag"),
    ]
    .concat();
    let all: [(&[u8], usize); 19] = [
        (b"OHDR\x02\x31", 32),
        (b"OHDR\x02\x04", 16),
        (b"\x89HDF\r\n\x1a\n\0\0\0\0\0\x08\x08\0\x04\0\x10", 96),
        (b"SNOD\x01\0\x02\0", 88),
        (b"TREE\x01\0\x02\0", 64),
        (b"HEAP", 32),
        (b"GCOL\x01", 16),
        (b"\x01\0\x01\0\0\0\0\0\x03\0\0\0\0\0\0\0abc", 24),
        (b"\x01\0\x02\0\x08\0\x08\0a", 40),
        (b"\x11\x20\x3f\0\x08", 20),
        (b"\x19\0\0\0\x10\0\0\0\x13\0\0\0\x01", 16),
        (&member(b"real"), 52),
        (&complex, 112),
        (b"\x02\x01\x02\x01", 8),
        (b"\x03\0\x02\0ab", 8),
        (b"\x03\x02\x02", 24),
        (b"\x02\x02\x01", 24),
        (
            b"\x01\x01\0\0\0\0\0\0\x01\0\x08\0\x01\0\x01\0deflate\0\x03",
            32,
        ),
        (b"", 16),
    ];
    let padded = |(start, length): (&[u8], usize)| [start, &vec![0; length - start.len()]].concat();
    all.map(padded).into()
}

/// A valid input or the end of one, with up to two bytes changed, and perhaps cut short.
fn inputs() -> impl Strategy<Value = Vec<u8>> {
    let seeds = [matrices(), subsystems(), other_layouts(), hdf5_layouts()];
    let seed = prop::sample::select(seeds.concat());
    let byte = prop_oneof![4 => 0..20u8, 1 => any::<u8>(), 1 => Just(255)];
    let changes = prop::collection::vec((any::<Index>(), byte), 0..3);
    let sometimes = |odds| prop::option::weighted(odds, any::<Index>());
    (seed, changes, sometimes(0.4), sometimes(0.2)).prop_map(|(mut bytes, changes, start, end)| {
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        let start = start.map_or(0, |start| start.index(bytes.len()) / 8 * 8);
        let rest = &bytes[start..];
        rest[..end.map_or(rest.len(), |end| end.index(rest.len()))].to_vec()
    })
}

#[test]
fn both_sides_agree_on_valid_and_mutated_bytes() {
    let mut counts = BTreeMap::<_, [usize; 2]>::new();
    oracle::with_deep_stack(|| {
        let (inputs, mut runner) = (inputs(), TestRunner::deterministic());
        for _ in 0..5000 {
            let bytes = inputs.new_tree(&mut runner).unwrap().current();
            for (name, accepted) in oracle::verdicts(&bytes) {
                counts.entry(name).or_default()[usize::from(accepted)] += 1;
            }
        }
    });
    counts.retain(|name, [refused, accepted]| {
        *accepted < 5 || *refused < 5 && !ALWAYS_VALID.contains(name)
    });
    assert!(
        counts.is_empty(),
        "too seldom refused or accepted: {counts:?}"
    );
}

#[test]
fn a_matrix_of_each_class_is_accepted_in_both_byte_orders() {
    for bytes in matrices() {
        let verdicts = oracle::with_deep_stack(|| oracle::verdicts(&bytes));
        assert!(
            verdicts.contains(&("level5_matrix::Matrix", true)),
            "{bytes:?}"
        );
    }
}

#[test]
fn deep_nesting_and_huge_counts_are_safe_to_compare() {
    let nested = |depth| (0..depth).fold(vec![14, 0], |inner, _| matrix(1, &[&inner]));
    let huge = vec![0, i32::MAX as u32, i32::MAX as u32, 0, 1, 0];
    for (words, name, is_valid) in [
        (nested(99), "level5_matrix::Matrix", true),
        (nested(1000), "level5_matrix::Matrix", false),
        (huge, "level4::Matrix", false),
    ] {
        let [bytes, _] = in_both_orders(words);
        let verdicts = oracle::with_deep_stack(|| oracle::verdicts(&bytes));
        assert!(verdicts.contains(&(name, is_valid)), "{name}");
    }
}

#[test]
fn every_type_of_the_spec_is_compared() {
    let mut declared = BTreeSet::new();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../spec/src");
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().display();
        for item in std::fs::read_to_string(&path)
            .unwrap()
            .split("\n#[binrw]")
            .skip(1)
        {
            let (_, declaration) = item.split_once("\npub ").unwrap();
            let name = declaration.split([' ', '(', ';']).nth(1).unwrap();
            declared.insert(format!("{module}::{name}"));
        }
    }
    let compared = oracle::verdicts(&[])
        .into_iter()
        .map(|(name, _)| name.to_owned());
    assert_eq!(
        declared,
        compared.collect(),
        "list each type in tests/src/oracle.rs"
    );
}
