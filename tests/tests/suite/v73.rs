//! What is particular to version 7.3 in files that are intact.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use mat_runtime::{
    CellArray, CharArray, DenseArray, ErrorKind, Format, MatFile, Object, ReadOptions,
    SparseMatrix, StructArray, Value, Workspace, WriteOptions, Writer,
};
use mat_tests::{decode, encode, fixture};

pub fn options() -> WriteOptions {
    WriteOptions::new(Format::V73)
}

pub fn workspace<const N: usize>(variables: [(&str, Value); N]) -> Workspace {
    let mut all = Workspace::new();
    for (name, value) in variables {
        all.insert(name, value);
    }
    all
}

/// An array whose elements are their own indices.
pub fn counting(dims: &[usize]) -> Value {
    let elements = (0..dims.iter().product()).map(|index: usize| index as f64);
    DenseArray::new(dims, elements.collect()).unwrap().into()
}

pub fn records(count: usize) -> Value {
    let values =
        (0..count).flat_map(|index| [(index as f64).into(), format!("item {index}").into()]);
    StructArray::new(&[1, count], ["id", "a"], values.collect())
        .unwrap()
        .into()
}

/// How many bytes of a file are read by opening it and running `work`.
fn bytes_read(bytes: &[u8], work: impl FnOnce(&MatFile)) -> u64 {
    let done = Arc::new(AtomicU64::new(0));
    let seen = Arc::clone(&done);
    let options = ReadOptions::new().progress(move |progress| {
        seen.fetch_max(progress.done(), Ordering::Relaxed);
    });
    work(&options.open_bytes(bytes.to_vec()).unwrap());
    done.load(Ordering::Relaxed)
}

#[test]
fn groups_round_trip_at_each_size_where_a_node_splits() {
    for count in [0, 1, 8, 9, 256, 257, 8193] {
        let fields = (0..count)
            .rev()
            .map(|index| (format!("f{index}"), f64::from(index)));
        let mut all = workspace([("s", StructArray::from_iter(fields.clone()).into())]);
        for (name, value) in fields.take(300) {
            all.insert(name, value);
        }
        assert!(
            decode(&encode(&all, &options()).unwrap()).unwrap() == all,
            "{count}"
        );
    }
}

#[test]
fn chunks_round_trip_at_each_count_where_a_node_splits() {
    const ROWS: usize = 33_000;
    for columns in [1, 64, 65, 129] {
        let column = |index: usize| vec![(index % 251) as u8; ROWS];
        let mut bytes = std::io::Cursor::new(Vec::new());
        let mut writer = Writer::new(&mut bytes, &options()).unwrap();
        writer
            .write_blocks(
                "x",
                &[ROWS, columns],
                (0..columns).map(|index| Ok(column(index))),
            )
            .unwrap();
        writer.finish().unwrap();
        let file = MatFile::from_bytes(bytes.into_inner()).unwrap();
        let blocks = file.column_blocks("x", 1).unwrap();
        let blocks = blocks.map(|block| block.unwrap().into_vec::<u8>().unwrap());
        assert!(blocks.eq((0..columns).map(column)), "{columns}");
        let last = file.read_path("x(end, end)").unwrap();
        assert_eq!(last.as_slice::<u8>().unwrap(), &column(columns - 1)[..1]);
    }
}

#[test]
fn every_way_to_store_a_matrix_gives_the_same_values_and_slices() {
    let wanted = counting(&[5, 7]);
    let paths = [
        "(:,:)",
        "(2:4,3:6)",
        "(end:-2:1,1:3:end)",
        "(3,4)",
        "(18)",
        "(4:23)",
        "(2:5:end)",
        "(:)",
        "(2:1,:)",
        "(2,3,1)",
    ];
    for name in ["v73/layouts_0.mat", "v73/layouts_3.mat"] {
        let file = MatFile::open(fixture(name)).unwrap();
        assert_eq!(file.variables().len(), 9);
        for variable in file.variables().iter().map(|info| info.name()) {
            assert_eq!(file.read(variable).unwrap(), wanted, "{name} {variable}");
            for path in paths {
                let found = file.read_path(&format!("{variable}{path}")).unwrap();
                assert_eq!(
                    found,
                    *wanted.path(path).unwrap(),
                    "{name} {variable}{path}"
                );
            }
        }
        let warnings = file
            .check()
            .warnings()
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>();
        assert!(
            matches!(&*warnings, [only] if only.starts_with("filled: some elements were never written"))
        );
    }
}

#[test]
fn a_path_in_the_file_leads_where_it_does_in_memory() {
    let waves = DenseArray::complex(&[90, 100], (0..9000).collect(), (-9000..0).collect());
    let cells: CellArray = (0..1100).map(|index| counting(&[1, index % 3])).collect();
    let all = workspace([
        ("x", counting(&[30, 400, 3])),
        ("row", counting(&[1, 20_000])),
        ("z", waves.unwrap().into()),
        ("text", CharArray::from_rows(["grüße", "abc"]).into()),
        (
            "s",
            StructArray::from_iter([("c", cells.into()), ("r", records(1100))]).into(),
        ),
    ]);
    let paths = [
        "x(2:7:end,390:-9:200,2:3)",
        "x(:,399:402)",
        "x(3,5:400:end)",
        "x(11990:12010)",
        "x(7:30:900)",
        "x(7:12000:end)",
        "x(:,:)",
        "x(2,3,2,1)",
        "x(31,1)",
        "row(8000:3:17000)",
        "z(80:end,60:end)",
        "z(5:4000)",
        "text(1,2:4)",
        "text(2,:)",
        "s.c{1100}(1)",
        "s.c(end:-400:1)",
        "s.c{2:3}",
        "s(1).r(1099).a(1:4)",
        "s.r.id",
        "s.r(3:5)",
        "s.r(3:5).a",
        "s.r(3)",
        "s.r(2:1).a",
        "s(1)",
        "s.q",
        "s.r(2).q",
        "s.r(1101)",
        "s.c{1}.a",
        "s{1}",
    ];
    for options in [options(), options().compression_level(0)] {
        let file = MatFile::from_bytes(encode(&all, &options).unwrap()).unwrap();
        for path in paths {
            let wanted = all
                .path(path)
                .map(|found| found.into_owned())
                .map_err(|error| error.kind());
            assert_eq!(
                file.read_path(path).map_err(|error| error.kind()),
                wanted,
                "{path}"
            );
        }
    }
}

#[test]
fn listing_slicing_and_taking_a_field_read_little_of_the_file() {
    let all = workspace([("x", counting(&[2000, 1000])), ("events", records(10_000))]);
    let bytes = encode(&all, &options()).unwrap();
    let little = bytes.len() as u64 / 20;
    assert!(bytes_read(&bytes, |file| drop(file.load().unwrap())) > 10 * little);
    assert!(bytes_read(&bytes, |_| ()) < little);
    for path in [
        "x(1:5, 990:end)",
        "x(:, 1:500:end)",
        "x(1234567)",
        "events(5000).a",
    ] {
        let read = bytes_read(&bytes, |file| drop(file.read_path(path).unwrap()));
        assert!(read < little, "{path}: {read} of {}", bytes.len());
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let all = workspace([("x", counting(&[1000, 300])), ("events", records(2000))]);
    let [one, four] = [1, 4].map(|count| encode(&all, &options().threads(count)).unwrap());
    assert!(one == four);
    assert!(
        ReadOptions::new()
            .threads(4)
            .open_bytes(one)
            .unwrap()
            .load()
            .unwrap()
            == all
    );
}

#[test]
fn an_uncompressed_array_can_be_borrowed() {
    let all = workspace([("odd", vec![1u8, 2, 3].into()), ("x", counting(&[1, 3]))]);
    let file = MatFile::from_bytes(encode(&all, &options().compression_level(0)).unwrap()).unwrap();
    assert_eq!(
        file.borrow_slice::<f64>("x").unwrap(),
        Some(&[0.0, 1.0, 2.0][..])
    );
}

#[test]
fn arrays_with_no_elements_stay_complex() {
    let full = DenseArray::complex::<f32>(&[0, 3], vec![], vec![]).unwrap();
    let sparse = SparseMatrix::complex(2, 1, vec![0, 0], vec![], vec![], vec![]).unwrap();
    let all = workspace([("full", full.into()), ("thin", sparse.into())]);
    assert_eq!(decode(&encode(&all, &options()).unwrap()).unwrap(), all);
}

#[test]
fn what_hdf5_cannot_hold_is_refused_and_the_writer_goes_on() {
    let mut bytes = std::io::Cursor::new(Vec::new());
    let mut writer = Writer::new(&mut bytes, &options()).unwrap();
    let cells = vec![Value::from(1.0), counting(&[1; 33])];
    let error = writer.write("x", &cells.into()).unwrap_err();
    assert_eq!(
        (error.kind(), error.path()),
        (ErrorKind::Unsupported, Some("x{2}"))
    );
    assert!(error.to_string().contains("32 dimensions"), "{error}");
    writer.write("x", &1.0.into()).unwrap();
    writer.finish().unwrap();
    assert_eq!(
        decode(bytes.get_ref()).unwrap(),
        workspace([("x", 1.0.into())])
    );
}

#[test]
fn foreign_objects_keep_their_type_system_and_payload() {
    /// A Level 5 element.
    fn element(kind: u32, data: &[u8]) -> Vec<u8> {
        let padding = vec![0; data.len().wrapping_neg() % 8];
        [
            &kind.to_le_bytes(),
            &(data.len() as u32).to_le_bytes(),
            data,
            &padding,
        ]
        .concat()
    }
    for system in ["java", "handle", "other"] {
        for payload in [
            vec![1u8, 2].into(),
            vec![Value::from(1.0)].into(),
            "text".into(),
            Value::default(),
        ] {
            let plain =
                encode(&workspace([("p", payload)]), &WriteOptions::new(Format::V6)).unwrap();
            let (header, matrix) = plain.split_at(128);
            let names = ["x", system, "some.Class"].map(|name| element(1, name.as_bytes()));
            let opaque = [
                &element(6, &[17, 0, 0, 0, 0, 0, 0, 0]),
                &names.concat(),
                matrix,
            ]
            .concat();
            let all = decode(&[header, &element(14, &opaque)].concat()).unwrap();
            let copy = decode(&encode(&all, &options()).unwrap()).unwrap();
            assert!(matches!(copy.get("x"), Ok(Value::Opaque(x)) if x.type_system() == system));
            assert_eq!(copy, all);
        }
    }
}

#[test]
fn the_old_layout_message_is_read() {
    let all = workspace([("x", counting(&[3, 1]))]);
    let mut bytes = encode(&all, &options().compression_level(0)).unwrap();
    let tag = b"\x08\0\x18\0\0\0\0\0\x03\x01";
    let body = bytes
        .windows(tag.len())
        .position(|found| found == tag)
        .unwrap()
        + 8;
    let old = [
        b"\x02\x02\x01\0\0\0\0\0",
        &bytes[body + 2..][..8],
        b"\x03\0\0\0\x08\0\0\0",
    ]
    .concat();
    bytes[body..][..old.len()].copy_from_slice(&old);
    assert_eq!(decode(&bytes).unwrap(), all);
}

#[test]
fn data_that_is_not_decoded_is_named_and_never_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("logged.mat");
    std::fs::copy(fixture("v73/sigstream.mat"), &path).unwrap();
    let file = MatFile::open(&path).unwrap();
    assert_eq!(file.undecoded(), ["#sigstream#"]);
    assert_eq!(file.load().unwrap(), workspace([("good", 7.0.into())]));
    assert!(
        file.check().warnings()[0]
            .to_string()
            .contains("#sigstream#")
    );
    let error = mat_runtime::append(&path, &Workspace::new()).unwrap_err();
    assert!(error.to_string().contains("#sigstream#"), "{error}");
}

/// The file after an append that adds the variable `added`, and leaves out those in `dropped`.
pub fn appended(bytes: &[u8], dropped: &[&str]) -> mat_runtime::Result<Vec<u8>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("old.mat");
    std::fs::write(&path, bytes)?;
    let mut writer = Writer::append_without(&path, &options(), dropped.iter().copied())?;
    writer.write("added", &1.0.into())?;
    writer.finish()?;
    Ok(std::fs::read(path)?)
}

/// Large arrays of each kind, at each kind of place.
fn nested_arrays() -> Workspace {
    let waves = DenseArray::complex(&[90, 100], (0..9000).collect(), (-9000..0).collect());
    let (starts, rows) = ((0..=9000).collect(), (0..9000).collect());
    let thin = SparseMatrix::new(9000, 9000, starts, rows, vec![2.5; 9000]).unwrap();
    let pairs = vec![counting(&[3000, 2]), "a".into(), "b".into(), thin.into()];
    let pairs = StructArray::new(&[2, 1], ["z", "a"], pairs).unwrap();
    let inner = StructArray::from_iter([("cube", counting(&[30, 400, 3]))]);
    let cells = vec![
        Value::from("grüße ".repeat(3000)),
        Value::unset(),
        Value::default(),
        vec![true; 70_000].into(),
        inner.with_class_name("Old").into(),
    ];
    let fields = [("pairs", Value::from(pairs)), ("cells", cells.into())];
    workspace([
        ("x", counting(&[700, 1000])),
        ("s", StructArray::from_iter(fields).into()),
        ("waves", waves.unwrap().into()),
    ])
}

#[test]
fn an_append_keeps_the_stored_elements_wherever_they_are() {
    let mut all = nested_arrays();
    let levels = [0, 9].map(|level| options().compression_level(level));
    let before = levels.each_ref().map(|level| encode(&all, level).unwrap());
    all.insert("added", 1.0);
    for before in before {
        // An array that was compressed again, at the default level, would change the length more.
        let after = appended(&before, &[]).unwrap();
        assert!(after.len().abs_diff(before.len()) < 400);
        assert!(decode(&after).unwrap() == all);
    }
}

#[test]
fn an_append_numbers_objects_again_and_keeps_the_arrays_beside_them() {
    let node = |number: f64| Value::from(Object::new("Node", [("number", Value::from(number))]));
    let (shared, big) = (node(2.0), counting(&[700, 1000]));
    let fields = [("big", big), ("node", shared.clone())];
    let mut all = workspace([
        ("old", node(1.0)),
        ("s", StructArray::from_iter(fields).into()),
        ("c", vec![node(3.0), shared].into()),
    ]);
    let before = encode(&all, &options().compression_level(0)).unwrap();
    let after = appended(&before, &["old"]).unwrap();
    assert!(after.len() > 700 * 1000 * 8);
    all.remove("old").unwrap();
    all.insert("added", 1.0);
    let found = decode(&after).unwrap();
    assert!(found == all);
    let id = |path| found.path(path).unwrap().as_object().unwrap().id();
    assert!(id("s.node") == id("c{2}") && id("s.node") != id("c{1}"));
}

#[test]
fn an_append_keeps_the_values_of_every_way_to_store_a_matrix() {
    for name in ["v73/layouts_0.mat", "v73/layouts_3.mat"] {
        let before = std::fs::read(fixture(name)).unwrap();
        let mut all = decode(&before).unwrap();
        all.insert("added", 1.0);
        assert_eq!(decode(&appended(&before, &[]).unwrap()).unwrap(), all);
    }
}

#[test]
fn an_append_leaves_no_byte_of_a_dropped_variable() {
    let secret = |count| Value::from(b"classified".repeat(count));
    let cells = vec![secret(1), secret(5000)];
    let mut all = workspace([
        ("first", vec![counting(&[100, 200])].into()),
        (
            "old",
            StructArray::from_iter([("classified", cells)]).into(),
        ),
        ("last", StructArray::from_iter([("a", 1), ("b", 2)]).into()),
    ]);
    let has_secret = |bytes: &[u8]| bytes.windows(10).any(|found| found == b"classified");
    let before = encode(&all, &options().compression_level(0)).unwrap();
    let after = appended(&before, &["old"]).unwrap();
    assert!(has_secret(&before) && !has_secret(&after));
    all.remove("old").unwrap();
    all.insert("added", 1.0);
    assert!(decode(&after).unwrap() == all);
}

#[test]
fn an_append_leaves_unwritten_chunks_unwritten() {
    let before = std::fs::read(fixture("v73/hostile_3.mat")).unwrap();
    let file = MatFile::from_bytes(appended(&before, &[]).unwrap()).unwrap();
    assert_eq!(file.variables()[0].dims(), [9, 1_000_000_000]);
    assert_eq!(file.read_path("x(1, 1:2)").unwrap(), vec![1.0, 0.0].into());
}
