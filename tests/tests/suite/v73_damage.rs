//! Version 7.3 files that are damaged or hostile.

use mat_runtime::{ErrorKind, Limits, MatFile, ReadOptions, StructArray, Value, Workspace};
use mat_tests::{decode, encode, fixture};

use crate::v73::{appended, counting, options, records, workspace};

fn hostile() -> MatFile {
    MatFile::open(fixture("v73/hostile.mat")).unwrap()
}

fn positions(bytes: &[u8], pattern: &[u8]) -> Vec<usize> {
    (0..bytes.len())
        .filter(|at| bytes[*at..].starts_with(pattern))
        .collect()
}

fn three_variables() -> Workspace {
    let config = StructArray::from_iter([("gain", Value::from(2.0)), ("a", records(2))]);
    workspace([
        ("config", config.into()),
        ("x", counting(&[100, 200])),
        ("last", "end".into()),
    ])
}

#[test]
fn each_hostile_variable_is_refused_for_its_own_reason() {
    let file = hostile();
    for (name, kind, reason) in [
        ("cycle", ErrorKind::Damaged, "cycle{1}: a reference cycle"),
        (
            "group_cycle",
            ErrorKind::Damaged,
            "group_cycle.inner: a reference cycle",
        ),
        (
            "dangling",
            ErrorKind::Damaged,
            "dangling{2}: a reference leads nowhere",
        ),
        ("fan_out", ErrorKind::Limit, "repeated references"),
        ("unwritten", ErrorKind::Limit, "fill values"),
        ("fieldless", ErrorKind::Limit, "without fields"),
        ("external_data", ErrorKind::Unsupported, "never opened"),
        ("external_link", ErrorKind::Unsupported, "never followed"),
        ("soft_link", ErrorKind::Unsupported, "never followed"),
    ] {
        let error = file.read(name).unwrap_err();
        assert!(
            error.kind() == kind && error.to_string().contains(reason),
            "{error:?}"
        );
        assert!(error.offset().is_some(), "{error}");
    }
    assert_eq!(file.read("good").unwrap(), 7.0.into());
    assert!(file.load().is_err());
}

#[test]
fn a_small_part_of_what_is_too_large_can_be_read() {
    let file = hostile();
    assert_eq!(
        file.read_path("unwritten(end, 5:6)").unwrap(),
        vec![3.0, 3.0].into()
    );
    assert_eq!(
        file.read_path(&format!("fan_out{}", "{2}".repeat(40)))
            .unwrap(),
        7.0.into()
    );
    assert_eq!(
        file.column_blocks("unwritten", 1).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn a_newer_index_with_room_for_billions_of_chunks_is_not_listed() {
    let file = MatFile::open(fixture("v73/hostile_3.mat")).unwrap();
    assert_eq!(file.read("x").unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(file.read_path("x(1, 1:2)").unwrap(), vec![1.0, 0.0].into());
    let row = file.read_path("x(1, 1:100000)").unwrap();
    assert_eq!(row.as_slice::<f64>().unwrap()[..2], [1.0, 0.0]);
}

#[test]
fn many_unset_cells_are_not_taken_for_references_that_fan_out() {
    let all = workspace([("c", vec![Value::unset(); 200_000].into())]);
    let bytes = encode(&all, &options()).unwrap();
    assert!(bytes.len() < 64 << 10);
    assert!(decode(&bytes).unwrap() == all);
    assert!(appended(&bytes, &[]).unwrap().len() < 64 << 10);
}

#[test]
fn limits_hold() {
    let nested = (0..256).fold(Value::from(1.0), |inner, level| match level % 2 {
        0 => vec![inner].into(),
        _ => StructArray::from_iter([("a", inner)]).into(),
    });
    let bytes = encode(
        &workspace([("deep", nested), ("x", counting(&[100, 200]))]),
        &options(),
    )
    .unwrap();
    let on_this_stack = ReadOptions::new().threads(1).open_bytes(bytes.clone());
    assert!(on_this_stack.unwrap().load().is_ok());
    assert!(appended(&bytes, &[]).is_ok());
    for (limits, name) in [
        (Limits::new().max_depth(255), "max_depth"),
        (Limits::new().max_bytes(100_000), "max_bytes"),
        (Limits::new().max_elements(19_999), "max_elements"),
    ] {
        let file = ReadOptions::new()
            .limits(limits)
            .open_bytes(bytes.clone())
            .unwrap();
        let error = file.load().unwrap_err();
        assert!(error.to_string().contains(name), "{error}");
    }
}

#[test]
fn a_file_that_is_cut_short_gives_the_variables_before_the_cut() {
    let all = three_variables();
    let mut bytes = encode(&all, &options()).unwrap();
    bytes.truncate(bytes.len() / 2);
    let file = MatFile::from_bytes(bytes).unwrap();
    let listed = file
        .variables()
        .iter()
        .map(|info| (info.name(), info.damage().is_some()));
    assert_eq!(
        listed.collect::<Vec<_>>(),
        [("config", false), ("x", true), ("last", true)]
    );
    assert_eq!(&file.read("config").unwrap(), all.get("config").unwrap());
    assert!(
        file.damage()
            .any(|error| error.to_string().contains("cut short"))
    );
    assert!(file.load().unwrap_err().to_string().contains("salvage"));
}

#[test]
fn data_under_a_wrong_checksum_is_refused_but_can_be_salvaged() {
    let all = three_variables();
    let mut bytes = encode(&all, &options()).unwrap();
    // The last chunk, with its checksum, is just before the B-tree and its padding.
    let tree = positions(&bytes, b"TREE\x01")[0];
    let last = bytes[..tree].iter().rposition(|byte| *byte != 0).unwrap();
    bytes[last] ^= 1;
    let file = MatFile::from_bytes(bytes).unwrap();
    assert_eq!(file.read("x").unwrap_err().kind(), ErrorKind::Damaged);
    assert_eq!(file.read_path("x(2, 1)").unwrap(), 1.0.into());
    let (salvaged, report) = file.salvage();
    assert!(salvaged == all);
    assert!(matches!(report.errors(), [only] if only.to_string().contains("1 of 3 chunks")));
}

#[test]
fn salvage_keeps_the_intact_cells_and_names_the_others() {
    let (salvaged, report) = hostile().salvage();
    assert_eq!(
        *salvaged.get("dangling").unwrap(),
        vec![Value::from(7.0), Value::default()].into()
    );
    assert!(
        report
            .errors()
            .iter()
            .any(|error| error.path() == Some("dangling{2}"))
    );
}

#[test]
fn a_damaged_index_of_chunks_is_never_read_as_zeros() {
    let all = workspace([("x", counting(&[100, 200]))]);
    let bytes = encode(&all, &options()).unwrap();
    let tree = positions(&bytes, b"TREE\x01")[0];
    for at in tree..tree + 24 + 3 * 40 {
        for change in [1, 2, 0x80] {
            let mut bytes = bytes.clone();
            bytes[at] ^= change;
            let file = MatFile::from_bytes(bytes).unwrap();
            let is_wrong = file.load().is_ok_and(|found| found != all);
            assert!(
                !is_wrong || !file.check().warnings().is_empty(),
                "{}",
                at - tree
            );
        }
    }
}

#[test]
fn a_bad_node_of_the_root_group_hides_only_its_own_variables() {
    let mut all = Workspace::new();
    for index in 10..30 {
        all.insert(format!("v{index}"), f64::from(index));
    }
    let mut bytes = encode(&all, &options()).unwrap();
    let second = positions(&bytes, b"SNOD")[1];
    bytes[second] = 0;
    let file = MatFile::from_bytes(bytes).unwrap();
    assert_eq!((file.variables().len(), file.damage().count()), (12, 1));
    assert_eq!(file.read("v29").unwrap(), 29.0.into());
}

#[test]
fn changed_bytes_give_an_error_or_values_and_never_a_panic() {
    let layouts = ["v73/layouts_0.mat", "v73/layouts_3.mat"]
        .map(|name| std::fs::read(fixture(name)).unwrap());
    let small = workspace([(
        "s",
        StructArray::from_iter([("b", "text".into()), ("a", records(2))]).into(),
    )]);
    for seed in layouts
        .into_iter()
        .chain([encode(&small, &options()).unwrap()])
    {
        let used: Vec<usize> = (512..seed.len()).filter(|at| seed[*at] != 0).collect();
        let mut refused = 0;
        for (at, change) in used
            .iter()
            .step_by(used.len() / 200)
            .zip([1, 0x80, 0xFF].iter().cycle())
        {
            let mut bytes = seed.clone();
            bytes[*at] ^= change;
            let before = decode(&bytes);
            refused += usize::from(before.is_err());
            // An append fails, or keeps what a read gives.
            if let (Ok(mut before), Ok(after)) = (before, appended(&bytes, &[])) {
                before.insert("added", 1.0);
                assert!(decode(&after).unwrap() == before, "{at}");
            }
        }
        assert!(refused > 20, "{refused}");
    }
}

#[test]
fn an_append_refuses_what_a_read_refuses() {
    let bytes = std::fs::read(fixture("v73/hostile_inside.mat")).unwrap();
    let file = MatFile::from_bytes(bytes.clone()).unwrap();
    let names = Vec::from_iter(file.variables().iter().map(|info| info.name()));
    for (name, reason) in [
        ("cycle", "cycle{1}: a reference cycle"),
        ("group_cycle", "group_cycle.inner: a reference cycle"),
        ("dangling", "dangling{2}: a reference leads nowhere"),
        ("fan_out", "repeated references"),
        ("repeated", "repeated references"),
        ("unwritten", "fill values"),
    ] {
        let others = Vec::from_iter(names.iter().copied().filter(|other| *other != name));
        let error = appended(&bytes, &others).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn an_append_copies_a_chunk_without_inflating_it() {
    let mut bytes = encode(&three_variables(), &options()).unwrap();
    let tree = positions(&bytes, b"TREE\x01")[0];
    bytes[tree - 100] ^= 1;
    let file = MatFile::from_bytes(appended(&bytes, &[]).unwrap()).unwrap();
    assert_eq!(file.read("x").unwrap_err().kind(), ErrorKind::Damaged);
    assert_eq!(file.read_path("x(2, 1)").unwrap(), 1.0.into());
}
