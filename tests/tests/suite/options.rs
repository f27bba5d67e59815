//! What a binding for another language needs: other conventions, stopping, and objects to rebuild.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use mat_runtime::model::{TickUnit, Ticks};
use mat_runtime::views::{DateTimeArray, Map, StringArray};
use mat_runtime::{
    CharArray, Class, ErrorKind, Format, MatFile, Object, ObjectGraph, ReadOptions, SparseMatrix,
    Value, Workspace, WriteOptions, Writer,
};
use mat_tests::{decode, encode};

use crate::built;

fn one(value: impl Into<Value>) -> Workspace {
    Workspace::from_iter([("x", value.into())])
}

#[test]
fn without_widening_arrays_keep_their_stored_type() {
    let whole = |count: usize| Value::from(vec![300.0; count]);
    for format in [Format::V4, Format::V6, Format::V7] {
        let mut all = one(whole(20_000));
        if format != Format::V4 {
            all.insert("cells", vec![whole(2); 100]);
            all.insert("text", StringArray::from("kept"));
        }
        let bytes = encode(&all, &WriteOptions::new(format)).unwrap();
        let file = ReadOptions::new()
            .widening(false)
            .open_bytes(bytes)
            .unwrap();
        let stored = file.load().unwrap();
        let x = stored.get("x").unwrap();
        assert_ne!(x.class(), Class::Double);
        assert_eq!(x.to_vec::<f64>().unwrap(), [300.0; 20_000]);
        assert_eq!(file.read_path("x(1)").unwrap().class(), Class::Double);
        if format != Format::V4 {
            let cells = stored.get("cells").unwrap().as_cell().unwrap().cells();
            assert!(cells.iter().all(|cell| cell.class() == Class::UInt16));
            assert_eq!(stored.get("text").unwrap().to_text().unwrap(), "kept");
            assert!(file.subsystem_bytes().unwrap().is_some());
        }
    }
}

#[test]
fn like_scipy_keeps_odd_names_code_points_and_the_type_of_a_sparse_matrix() {
    let sparse = SparseMatrix::from_triplets(2, 2, [(0, 1, 3.0)]).unwrap();
    assert!(sparse.clone().stored_as::<bool>().is_err());
    let all = Workspace::from_iter([
        ("1 é", Value::from(CharArray::from_rows(["😀a", "bc"]))),
        ("s", sparse.stored_as::<i16>().unwrap().into()),
    ]);
    let options = WriteOptions::new(Format::V6);
    assert!(encode(&all, &options).is_err());
    let bytes = encode(&all, &options.like_scipy(true)).unwrap();
    let file = ReadOptions::new()
        .like_scipy(true)
        .open_bytes(bytes)
        .unwrap();
    assert_eq!(file.variables()[0].dims(), [2, 2]);
    assert_eq!(file.load().unwrap(), all);
    assert!(
        file.header_text()
            .unwrap()
            .unwrap()
            .starts_with(b"MATLAB 5.0")
    );
}

#[test]
fn code_points_go_both_ways() {
    let points = ['😀', 'b', 'a', ' '].map(u32::from);
    let text = CharArray::from_code_points(&[2, 2], &points).unwrap();
    assert_eq!(text.rows().unwrap(), ["😀a", "b  "]);
    assert_eq!(text.to_code_points(), (vec![2, 2], points.to_vec()));
    assert!(CharArray::from_code_points(&[1, 1], &[0x11_0000]).is_err());
}

#[test]
fn a_uint16_codec_reads_only_text_that_is_stored_as_16_bit_numbers() {
    let text = |name, length, data_type, data: &[u8]| {
        built::matrix(4, &[1, length], name, &[built::element(data_type, data)])
    };
    let bytes = built::level5(&[
        text("a", 2, built::UINT16, b"\xE0\0x\0"),
        text("b", 1, built::UINT16, b"\xE0\x01"),
        text("c", 2, built::UINT8, "à".as_bytes()),
    ]);
    let mut letters = std::array::from_fn(|byte| char::from(byte as u8));
    letters[0xE0] = 'я';
    let file = ReadOptions::new()
        .uint16_codec(letters)
        .open_bytes(bytes)
        .unwrap();
    let texts = [0, 1, 2].map(|index| file.read(index).unwrap().to_text().unwrap().into_owned());
    assert_eq!(texts, ["яx", "я", "à"]);
    let warnings = file.warnings();
    assert_eq!(
        Vec::from_iter(warnings.iter().map(|warning| warning.path())),
        [Some("b")]
    );
    assert_eq!(file.read(3).unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn a_flag_stops_reads_and_writes() {
    let folder = tempfile::tempdir().unwrap();
    let (path, flag) = (
        folder.path().join("a.mat"),
        Arc::new(AtomicBool::new(false)),
    );
    mat_runtime::save(&path, &one(1.0)).unwrap();
    let file = ReadOptions::new()
        .stop_flag(Arc::clone(&flag))
        .open(&path)
        .unwrap();
    let options = WriteOptions::default().stop_flag(Arc::clone(&flag));
    let mut writer = Writer::append_without(&path, &options, ["x"]).unwrap();
    writer.write("x", &2.0.into()).unwrap();

    flag.store(true, Ordering::Relaxed);
    assert_eq!(file.load().unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(writer.finish().unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(mat_runtime::load(&path).unwrap(), one(1.0));
    assert!(MatFile::open(&path).unwrap().variables()[0].is_sequential());
}

#[test]
fn a_graph_absorbs_a_map_of_its_own_objects() {
    let mut graph = ObjectGraph::new();
    let (owner, saved) = (graph.add("Owner"), graph.add("Saved"));
    let mut map = Value::from(Map::new([("me", owner.clone())]).unwrap());
    graph.absorb(&mut map);
    graph.set(&owner, "map", map).unwrap();
    graph.set(&owner, "saved", saved.clone()).unwrap();
    graph.set_saved_form(&saved, 7.0).unwrap();
    let added = [
        ("DynamicName_", Value::from("extra")),
        (Object::DYNAMIC_VALUE, 8.0.into()),
    ];
    graph
        .add_dynamic(&owner, Object::new("meta.DynamicProperty", added).into())
        .unwrap();
    graph.finish().unwrap();

    let all = decode(&encode(&one(owner), &WriteOptions::default()).unwrap()).unwrap();
    let object = |path| all.path(path).unwrap().as_object().unwrap().clone();
    assert_eq!(object("x.map.me").id(), object("x").id());
    assert_eq!(object("x.saved").saved_form(), Some(&7.0.into()));
    assert_eq!(all.path("x.extra").unwrap().to_f64().unwrap(), 8.0);
}

#[test]
fn ticks_are_exact_or_say_why_not() {
    let ticks = |millis: Vec<f64>| Ticks::of_datetimes(&DateTimeArray::new(&[2], millis).unwrap());
    let fine = ticks(vec![1e-6, f64::NAN]);
    assert_eq!(
        (fine.unit(), fine.counts(), fine.loss()),
        (TickUnit::Nanosecond, &[Some(1), None][..], None)
    );
    let endless = ticks(vec![2.5, f64::INFINITY]);
    assert_eq!(
        (endless.unit(), endless.counts()),
        (TickUnit::Millisecond, &[Some(2), None][..])
    );
    assert!(endless.loss().unwrap().contains("infinite"));
}
