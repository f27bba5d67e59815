//! Files that a release wrote, which every later one must open whole.
//!
//! The files in `fixtures/released` never change. A release that writes a format differently adds
//! a folder of its own, with `cargo test -p mat-tests -- --ignored write_this_release`.

use std::fs;

use mat_runtime::views::{Categorical, Column, DateTimeArray, Map, StringArray, Table};
use mat_runtime::{
    ByteOrder, DenseArray, EnumerationArray, Format, MatFile, ObjectGraph, SparseMatrix,
    StructArray, Value, Variable, Workspace, WriteOptions,
};
use mat_tests::fixture;

const FILES: [(&str, Format, ByteOrder); 5] = [
    ("v4.mat", Format::V4, ByteOrder::Little),
    ("v6.mat", Format::V6, ByteOrder::Little),
    ("v7.mat", Format::V7, ByteOrder::Little),
    ("v7_big_endian.mat", Format::V7, ByteOrder::Big),
    ("v73.mat", Format::V73, ByteOrder::Little),
];

fn contents(format: Format) -> mat_runtime::Result<Workspace> {
    let mut all = Workspace::from_iter([
        (
            "matrix",
            Value::from(DenseArray::complex(
                &[2, 2],
                vec![1.0, 2.0, 3.0, 4.0],
                vec![0.5, -0.0, f64::INFINITY, 1e-300],
            )?),
        ),
        ("text", "größe 😀".into()),
        (
            "sparse",
            SparseMatrix::from_triplets(4, 3, [(3, 0, 1.5), (1, 2, -2.0)])?.into(),
        ),
    ]);
    if format == Format::V4 {
        return Ok(all);
    }
    let mut graph = ObjectGraph::new();
    let node = graph.add("lab.Node");
    graph.set(&node, "next", node.clone())?;
    graph.finish()?;
    let table = Table::new([
        Column::new(
            "time",
            DateTimeArray::from_unix_nanos(&[2, 1], [Some(1_700_000_000_000_000_000), None])?,
        ),
        Column::new("note", StringArray::new(&[2, 1], [Some("first"), None])?),
        Column::new(
            "site",
            Categorical::new(&[2, 1], ["north", "south"], [Some(1), None])?,
        ),
    ])?;
    all.push(Variable::new("shared", vec![u64::MAX, 0]).with_global(true));
    all.insert("chunked", vec![7i16; 200_000]);
    all.insert(
        "cells",
        vec![
            Value::default(),
            true.into(),
            1.5f32.into(),
            vec!["a", ""].into(),
        ],
    );
    all.insert(
        "records",
        StructArray::new(
            &[1, 2],
            ["z", "a"],
            vec![1.0.into(), "x".into(), 2.0.into(), "y".into()],
        )?,
    );
    all.insert(
        "old_style",
        StructArray::from_iter([("expr", "x+1")]).with_class_name("inline"),
    );
    all.insert("node", node);
    all.insert(
        "days",
        EnumerationArray::new("Day", &[1, 2], ["Mon", "Sun"])?,
    );
    all.insert("table", table);
    all.insert("map", Map::new([("width", 4.0)])?);
    if format == Format::V6 {
        all.remove("chunked")?;
    }
    Ok(all)
}

#[test]
fn every_released_file_opens_whole() {
    let releases: Vec<_> = fs::read_dir(fixture("released"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(!releases.is_empty());
    for release in releases {
        for (name, format, _) in FILES
            .into_iter()
            .filter(|file| file.1 != Format::V73 || cfg!(feature = "v73"))
        {
            let file = MatFile::open(release.join(name)).unwrap();
            assert!(
                file.load().unwrap() == contents(format).unwrap(),
                "{name} of {release:?}"
            );
            let report = file.check();
            assert!(
                report.errors().is_empty() && report.warnings().is_empty(),
                "{report:?}"
            );
        }
    }
}

#[test]
#[ignore = "adds fixtures"]
fn write_this_release() {
    let folder = fixture("released").join(env!("CARGO_PKG_VERSION"));
    fs::create_dir_all(&folder).unwrap();
    for (name, format, order) in FILES {
        if !folder.join(name).exists() {
            let options = WriteOptions::new(format).byte_order(order);
            mat_runtime::save_with(folder.join(name), &contents(format).unwrap(), &options)
                .unwrap();
        }
        assert!(mat_runtime::load(folder.join(name)).unwrap() == contents(format).unwrap());
    }
}
