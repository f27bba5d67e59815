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

/// A file that the Python package wrote, which must be without fault.
fn from_python(name: &str) -> Workspace {
    let file = MatFile::open(fixture(&format!("released/0.1.0/from_python/{name}.mat"))).unwrap();
    let report = file.check();
    assert!(report.errors().is_empty(), "{name}: {report:?}");
    file.load().unwrap()
}

#[test]
fn files_saved_and_appended_from_python_open_whole() -> mat_runtime::Result<()> {
    let plain = Workspace::from_iter([
        (
            "matrix",
            Value::from(DenseArray::new(&[2, 2], vec![1.0, 3.0, 2.5, 4.0])?),
        ),
        ("text", "größe".into()),
        (
            "sparse",
            SparseMatrix::from_triplets(2, 2, [(1, 0, -2.0), (0, 1, 1.5)])?.into(),
        ),
    ]);
    let mut appended = plain.clone();
    appended.insert("trial1", vec![0.5, 1.0]);
    appended.insert(
        "trial2",
        Vec::from_iter((0..600).map(|n| f64::from(n * n) / 7.0)),
    );
    let has = |all: &Workspace, part: &Workspace| {
        part.iter()
            .all(|one| all.get(one.name()).is_ok_and(|value| value == one.value()))
    };
    for version in ["v4", "v6", "v7", "v73"] {
        if version == "v73" && !cfg!(feature = "v73") {
            continue;
        }
        let all = from_python(&format!("{version}_appended"));
        assert!(
            all.len() == appended.len() && has(&all, &appended),
            "{version}"
        );
        let all = from_python(version);
        assert!(has(&all, &plain), "{version}");
        if version == "v4" {
            continue;
        }
        assert_eq!(all.len(), 12);
        for (path, expected) in [
            ("count", Value::from(7i64)),
            ("config.rate", 1000.0.into()),
            ("config.tags", vec!["a", ""].into()),
            ("config.none", Value::default()),
            (
                "config.empty",
                DenseArray::new::<i8>(&[0, 3], vec![])?.into(),
            ),
            (
                "config.no_fields",
                StructArray::new(&[1, 1], [""; 0], vec![])?.into(),
            ),
            (
                "table.volts",
                DenseArray::new(&[2, 1], vec![0.5, 0.7])?.into(),
            ),
            ("table.Properties.VariableUnits{1}", "V".into()),
            ("table.note{1}", "first".into()),
            ("log.amps(2)", 2.0.into()),
            ("log.Time(2).data", 1_709_337_600e3.into()),
            ("log.Time.tz", "UTC".into()),
            ("lap.millis", 90e3.into()),
            ("names.width", 4.0.into()),
            ("sensor.gain", 2.0.into()),
            (
                "pairs",
                DenseArray::complex(&[1, 2], vec![1f32, 3.0], vec![2.0, -4.0])?.into(),
            ),
        ] {
            assert_eq!(*all.path(path)?, expected, "{path} of {version}");
        }
        assert_eq!(
            StringArray::try_from(&*all.path("table.note")?)?.get(1),
            None
        );
        let sites = all.path("table.site")?;
        assert!(
            Categorical::try_from(&*sites)?
                .iter()
                .eq([Some("south"), Some("north")])
        );
        assert_eq!(
            all.get("same")?.as_object()?.id(),
            all.get("sensor")?.as_object()?.id()
        );
    }
    Ok(())
}

#[test]
#[cfg(feature = "v73")]
fn an_array_saved_in_blocks_opens_whole() {
    let columns = (0..250i64).flat_map(|time| [time, time * time]);
    let expected = DenseArray::new(&[2, 250], columns.collect()).unwrap();
    assert!(from_python("v73_blocks") == Workspace::from_iter([("x", expected)]));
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
