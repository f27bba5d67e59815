//! Random values, and the ways to write them.

use mat_runtime::{
    ByteOrder, CellArray, CharArray, DenseArray, Element, Format, FunctionHandle, SparseMatrix,
    StructArray, Value, Variable, Workspace, WriteOptions,
};
use proptest::collection::{btree_map, btree_set, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// The versions that hold every class, as far as this build reads them.
pub fn full_formats() -> Vec<Format> {
    [Format::V6, Format::V7]
        .into_iter()
        .chain(cfg!(feature = "v73").then_some(Format::V73))
        .collect()
}

pub fn all_formats() -> Vec<Format> {
    [vec![Format::V4], full_formats()].concat()
}

/// Each byte order of each format, with and without narrowing.
pub fn variations(formats: &[Format]) -> Vec<WriteOptions> {
    let ways = [
        (ByteOrder::Little, true),
        (ByteOrder::Big, true),
        (ByteOrder::Little, false),
        (ByteOrder::Big, false),
    ];
    let of_format = |format: &Format| {
        ways.map(|(order, narrowing)| {
            WriteOptions::new(*format)
                .byte_order(order)
                .narrowing(narrowing)
        })
    };
    formats.iter().flat_map(of_format).collect()
}

pub fn name() -> impl Strategy<Value = String> {
    prop_oneof![8 => "[a-zA-Z][a-z0-9_]{0,8}", 1 => "[a-z]{63}"]
}

fn dims(most: usize) -> impl Strategy<Value = Vec<usize>> {
    prop_oneof![
        3 => Just(vec![1, 1]),
        4 => vec(0..=most, 2),
        1 => (0..3usize, 0..3usize, 2..4usize).prop_map(|(a, b, c)| vec![a, b, c]),
    ]
}

/// Any bits, and whole numbers at the edges of each narrower type.
fn double() -> BoxedStrategy<f64> {
    let edges = [
        0.0,
        -0.0,
        255.0,
        256.0,
        -1.0,
        65535.0,
        65536.0,
        -32768.0,
        2147483647.0,
        -2147483648.0,
        2147483648.0,
        f64::NAN,
    ];
    prop_oneof![
        any::<u64>().prop_map(f64::from_bits),
        (0..9u8).prop_map(f64::from),
        proptest::sample::select(edges.to_vec())
    ]
    .boxed()
}

fn dense<T: Element>(
    dims: impl Strategy<Value = Vec<usize>> + 'static,
    element: BoxedStrategy<T>,
) -> BoxedStrategy<Value> {
    let parts = move |dims: Vec<usize>| {
        let part = || vec(element.clone(), dims.iter().product::<usize>());
        (
            Just(dims.clone()),
            part(),
            proptest::option::weighted(0.25, part()),
        )
    };
    let build = |(dims, real, imag): (Vec<usize>, Vec<T>, Option<Vec<T>>)| {
        // A logical array cannot be complex.
        let complex = imag.and_then(|imag| DenseArray::complex(&dims, real.clone(), imag).ok());
        complex
            .unwrap_or_else(|| DenseArray::new(&dims, real).unwrap())
            .into()
    };
    dims.prop_flat_map(parts).prop_map(build).boxed()
}

fn text(dims: impl Strategy<Value = Vec<usize>> + 'static) -> BoxedStrategy<Value> {
    let units = |(dims, ascii): (Vec<usize>, bool)| {
        vec(
            0..=if ascii { 127 } else { u16::MAX },
            dims.iter().product::<usize>(),
        )
        .prop_map(move |units| CharArray::new(&dims, units).unwrap().into())
    };
    (dims, any::<bool>()).prop_flat_map(units).boxed()
}

fn sparse(logical: bool) -> BoxedStrategy<Value> {
    let build = move |(rows, columns, complex, entries): (
        usize,
        usize,
        bool,
        std::collections::BTreeMap<_, (f64, f64)>,
    )| {
        let entries: Vec<((usize, usize), (f64, f64))> = entries
            .into_iter()
            .filter(|((column, row), _)| *row < rows && *column < columns)
            .collect();
        let pattern = SparseMatrix::from_triplets(
            rows,
            columns,
            entries
                .iter()
                .map(|((column, row), _)| (*row, *column, true)),
        )
        .unwrap();
        let (starts, indices) = (
            pattern.column_starts().to_vec(),
            pattern.row_indices().to_vec(),
        );
        let (real, imag): (Vec<f64>, Vec<f64>) =
            entries.into_iter().map(|(_, parts)| parts).unzip();
        match (logical, complex) {
            (true, _) => pattern,
            (false, true) => {
                SparseMatrix::complex(rows, columns, starts, indices, real, imag).unwrap()
            }
            (false, false) => SparseMatrix::new(rows, columns, starts, indices, real).unwrap(),
        }
        .into()
    };
    let entries = btree_map((0..5usize, 0..5usize), (double(), double()), 0..12);
    (0..6usize, 0..6usize, any::<bool>(), entries)
        .prop_map(build)
        .boxed()
}

pub fn level4_value() -> BoxedStrategy<Value> {
    prop_oneof![
        dense(vec(0..5usize, 2), double()),
        text(vec(0..5usize, 2)),
        sparse(false)
    ]
    .boxed()
}

pub fn leaf() -> BoxedStrategy<Value> {
    fn of<T: Element + Arbitrary>() -> BoxedStrategy<Value> {
        dense(dims(4), any::<T>().boxed())
    }
    let integers = prop_oneof![
        of::<i8>(),
        of::<u8>(),
        of::<i16>(),
        of::<u16>(),
        of::<i32>(),
        of::<u32>(),
        of::<i64>(),
        of::<u64>()
    ];
    prop_oneof![
        4 => dense(dims(4), double()),
        1 => dense(dims(4), any::<u32>().prop_map(f32::from_bits).boxed()),
        3 => integers,
        1 => of::<bool>(),
        3 => text(dims(6)),
        1 => sparse(false),
        1 => sparse(true),
    ]
    .boxed()
}

pub fn value() -> BoxedStrategy<Value> {
    let nest = |inner: BoxedStrategy<Value>| {
        let (for_cells, for_fields) = (inner.clone(), inner.clone());
        let cell = dims(3).prop_flat_map(move |dims| {
            vec(for_cells.clone(), dims.iter().product::<usize>())
                .prop_map(move |cells| CellArray::new(&dims, cells).unwrap().into())
        });
        let structure = (
            dims(2),
            btree_set(name(), 0..4),
            proptest::option::weighted(0.2, "[a-z]{1,9}"),
        )
            .prop_flat_map(move |(dims, fields, class)| {
                vec(
                    for_fields.clone(),
                    dims.iter().product::<usize>() * fields.len(),
                )
                .prop_map(move |values| {
                    let array = StructArray::new(&dims, fields.iter().rev(), values).unwrap();
                    class
                        .iter()
                        .fold(array, StructArray::with_class_name)
                        .into()
                })
            });
        let handle = inner.prop_map(|value| {
            FunctionHandle::from_description(
                StructArray::from_iter([("function_handle", value)]).into(),
            )
            .into()
        });
        prop_oneof![4 => cell, 4 => structure, 1 => handle]
    };
    leaf().prop_recursive(3, 24, 4, nest).boxed()
}

pub fn workspace(value: BoxedStrategy<Value>, globals: bool) -> impl Strategy<Value = Workspace> {
    btree_map(name(), (value, any::<bool>()), 1..4).prop_map(move |all| {
        all.into_iter()
            .map(|(name, (value, global))| {
                Variable::new(name, value).with_global(global && globals)
            })
            .collect()
    })
}
