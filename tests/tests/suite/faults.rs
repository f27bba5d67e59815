//! The files in `tests/fixtures/faults`, each of which stands for a kind of file in the wild.

use mat_runtime::views::TimeSeries;
use mat_runtime::{DenseArray, ErrorKind, Limits, MatFile, ReadOptions, Value, Workspace};
use mat_tests::fixture;
use serde_json::json;

use crate::built::*;
use crate::cli_support::{Folder, fault};
use crate::damage_bytes::position;

fn array(dims: &[usize], numbers: impl IntoIterator<Item = u32>) -> Value {
    DenseArray::new(dims, numbers.into_iter().map(f64::from).collect())
        .unwrap()
        .into()
}

/// What a file holds, then what its conversions to 7 and to 7.3 hold.
fn with_conversions(folder: &Folder) -> [Workspace; 3] {
    folder.output("convert a.mat 7.mat");
    folder.output("convert a.mat 73.mat --format 7.3");
    ["a.mat", "7.mat", "73.mat"].map(|name| {
        folder.output(&format!("check {name}"));
        folder.load(name)
    })
}

fn json(folder: &Folder, command: &str) -> serde_json::Value {
    serde_json::from_str(&folder.output(command)).unwrap()
}

#[test]
fn each_file_gives_its_values_before_and_after_conversion() {
    let (long_variable, long_field) = ("v".repeat(64), format!("s.{}", "f".repeat(64)));
    let rows: [(&str, &str, Value); 24] = [
        ("empty_handle_in_defaults", "p.gain", 2.0.into()),
        ("empty_handle_in_defaults", "v.size", 7.0.into()),
        ("empty_handle_in_struct", "s.label", "pump".into()),
        ("empty_handle_variable", "x", 1.0.into()),
        ("inner_subsystem", "g.mode{1}", "fast".into()),
        (
            "handle_in_property",
            "m.rule.function_handle.function",
            "tanh".into(),
        ),
        ("saved_form_defaults", "b.Label", "real".into()),
        ("saved_form_defaults", "b.any.Label", "real".into()),
        ("latin1_tagged_utf8", "t", "Größe °C".into()),
        (
            "twelve_bit_integers",
            "x",
            DenseArray::new(&[3, 1], vec![-1i16, -5, 7]).unwrap().into(),
        ),
        ("unfiltered_edge_chunks", "x", array(&[30, 20], 0..600)),
        (
            "timeseries_streaming",
            "level.Data",
            array(&[3, 2], [1, 2, 3, 10, 20, 30]),
        ),
        ("sigstream_empty", "x", 1.0.into()),
        (
            "metadata_257",
            "f.function_handle.workspace.any{2}.k",
            3.0.into(),
        ),
        ("one_dimension", "v", array(&[3, 1], 1..4)),
        ("one_dimension_nested", "cfg.gain", 2.0.into()),
        ("odd_field_names", "s.('T [K]')", 300.0.into()),
        ("odd_field_names", "s.('1a')", 3.0.into()),
        ("long_variable_name", &long_variable, 1.0.into()),
        ("long_field_name", &long_field, 1.0.into()),
        ("variable_twice", "x", 9.0.into()),
        ("level4_name_without_nul", "data", array(&[1, 2], 1..3)),
        ("checksum_without_tag", "x", array(&[2, 2], 1..5)),
        ("committed_attribute", "x", 1.0.into()),
    ];
    for (name, path, expected) in rows {
        let folder = fault(name);
        for all in with_conversions(&folder) {
            assert_eq!(*all.path(path).unwrap(), expected, "{name}");
        }
        let file = MatFile::open(folder.path("a.mat")).unwrap();
        assert_eq!(file.read_path(path).unwrap(), expected, "{name}");
        json(&folder, "export a.mat --to json");
        folder.output("explain a.mat");
    }
}

#[test]
fn what_is_guessed_or_left_behind_is_said_by_each_command_and_by_the_library() {
    for (name, variable, words) in [
        ("latin1_tagged_utf8", "t", "not valid UTF-8"),
        ("checksum_without_tag", "x", "Math.NET"),
        ("variable_twice", "x", "same name"),
        ("field_twice", "s", "is repeated"),
    ] {
        let folder = fault(name);
        for command in [
            "show a.mat",
            "export --to json a.mat",
            "convert a.mat b.mat",
        ] {
            let messages = folder.messages(&format!("{command} {variable}"), 0);
            assert!(messages.contains(words), "{command} on {name}: {messages}");
        }
        let file = MatFile::open(folder.path("a.mat")).unwrap();
        file.read(variable).unwrap();
        assert!(
            matches!(&file.warnings()[..], [only] if only.to_string().contains(words)),
            "{name}"
        );
    }
    for name in ["long_variable_name", "long_field_name"] {
        assert!(
            fault(name)
                .messages("convert a.mat b.mat", 0)
                .contains("R2025a")
        );
    }
    assert_eq!(
        fault("sigstream_empty").messages("convert a.mat b.mat", 0),
        ""
    );
}

#[test]
fn an_empty_function_handle_keeps_its_size() {
    let folder = fault("empty_handle_variable");
    with_conversions(&folder);
    for name in ["a.mat", "7.mat", "73.mat"] {
        let dump = json(&folder, &format!("dump {name}"));
        assert_eq!(
            dump["variables"][0]["value"],
            json!({"class": "function_handle", "dims": [0, 0]})
        );
        assert_eq!(
            json(&folder, &format!("ls --json {name}"))[0]["variables"][0]["dims"],
            json!([0, 0])
        );
    }
}

#[test]
fn a_handle_in_a_property_is_written_back_as_matlabs_cell() {
    let folder = fault("handle_in_property");
    for all in with_conversions(&folder) {
        let rule = all.path("m.rule").unwrap();
        assert!(matches!(&*rule, Value::FunctionHandle(rule) if rule.text().unwrap() == "tanh"));
    }
    folder.output("convert a.mat 6.mat --format 6");
    let layout = folder.output("explain 6.mat");
    assert!(
        layout.contains("MCOS{3}: 2×1 cell") && !layout.contains(": function\n"),
        "{layout}"
    );
    assert!(
        !folder
            .output("explain 73.mat")
            .contains("text: function_handle")
    );
}

#[test]
fn defaults_are_written_back_but_hide_no_field_of_a_saved_form() {
    let folder = fault("saved_form_defaults");
    let all = folder.load("a.mat");
    let bag = all.get("b").unwrap().as_object().unwrap();
    assert!(bag.properties().map(|(name, _)| name).eq(["any"]));
    assert_eq!(bag.property("Label").unwrap(), &Value::from("real"));
    assert_eq!(
        json(&folder, "export a.mat b --to json"),
        json!({"$class": bag.class_name(), "Label": "real", "Items": [42.0]})
    );
    let dump = json(&folder, "dump a.mat");
    assert!(
        dump["objects"]["1"]["properties"]
            .as_object()
            .unwrap()
            .keys()
            .eq(["any"])
    );
    folder.output("convert a.mat 6.mat --format 6");
    assert!(
        folder
            .output("explain 6.mat")
            .contains("{2}.Label: 0×0 char")
    );
}

#[test]
fn objects_in_handle_payloads_come_from_the_inner_subsystem_and_go_back_there() {
    let holder = || opaque("", "handle", "old.Holder", cell("", &[first_box("")]));
    let innermost = box_subsystem(scalar("", 7.0), &[]);
    let nested = box_subsystem(holder(), &[box_subsystem(holder(), &[innermost])]);
    let folder = Folder::with_bytes(&with_subsystem(&[first_box("b")], nested));
    for all in with_conversions(&folder) {
        let mut item = all.path("b.item").unwrap().into_owned();
        for _ in 0..2 {
            let Value::Opaque(holder) = &item else {
                panic!("{item:?}")
            };
            item = holder.payload().path("{1}.item").unwrap().into_owned();
        }
        assert_eq!(item, 7.0.into());
    }
    assert!(
        folder
            .output("explain 7.mat")
            .contains("inner subsystem.MCOS: opaque")
    );
}

#[test]
fn a_text_mode_copy_gives_no_value() {
    for name in ["crlf_v6", "crlf_v7", "crlf_v73"] {
        let folder = fault(name);
        for command in [
            "show a.mat",
            "show a.mat a(1)",
            "dump a.mat",
            "export a.mat a --to csv",
            "convert a.mat - --salvage",
        ] {
            let run = folder.run(command);
            assert_eq!(
                (run.code, &*run.stdout),
                (Some(1), ""),
                "{command} on {name}"
            );
        }
        assert!(folder.run("check a.mat").stdout.contains("as text"));
    }
}

#[test]
fn json_has_a_marker_for_a_cycle_or_an_opaque_value() {
    for (name, pointer, marker) in [
        (
            "json_cycle",
            "/figure/peer/owner",
            json!({"$ref": "#/figure"}),
        ),
        (
            "json_opaque",
            "/fit/options",
            json!({"$omitted": "opaque", "class": "pkg.options"}),
        ),
    ] {
        let folder = fault(name);
        assert_eq!(
            json(&folder, "export a.mat --to json").pointer(pointer),
            Some(&marker)
        );
        assert!(
            folder
                .messages("export a.mat --to json", 0)
                .starts_with("warning")
        );
    }
}

#[test]
fn a_repeated_field_is_kept() {
    let folder = fault("field_twice");
    for format in ["6", "7"] {
        folder.output(&format!("convert a.mat b.mat -f --format {format}"));
        assert_eq!(folder.load("b.mat"), folder.load("a.mat"));
    }
    assert_eq!(
        json(&folder, "export a.mat s --to json"),
        json!({"ch": 1.0, "ch_2": 2.0})
    );
}

#[test]
fn streamed_samples_take_the_shape_that_the_series_asks_for() {
    let series = |is_time_first: bool, is_stored_first: bool, dims: &[usize]| -> Value {
        let object = |class, fields: Vec<(&str, Value)>| {
            Value::from(mat_runtime::Object::new(class, fields))
        };
        let storage = vec![
            ("Data", array(dims, 1..5)),
            ("SampleDimensions", 2.0.into()),
            ("IsTimeStorageFirst", is_stored_first.into()),
        ];
        object(
            "timeseries",
            vec![
                (
                    "TimeInfo",
                    object(
                        "Times",
                        vec![("Start_", 0.0.into()), ("Increment_", 0.5.into())],
                    ),
                ),
                ("DataInfo", object("About", Vec::new())),
                ("Storage_", object("tsdata.StreamingStorage", storage)),
                ("IsTimeFirst_", is_time_first.into()),
                ("Data_", Value::default()),
            ],
        )
    };
    for (value, expected, time_dimension) in [
        (
            series(true, false, &[2, 2]),
            array(&[2, 2], [1, 3, 2, 4]),
            0,
        ),
        (series(true, true, &[2, 2]), array(&[2, 2], 1..5), 0),
        (series(false, false, &[2, 2]), array(&[2, 1, 2], 1..5), 2),
        (
            series(false, true, &[2, 2]),
            array(&[2, 1, 2], [1, 3, 2, 4]),
            2,
        ),
    ] {
        let view = TimeSeries::try_from(&value).unwrap();
        assert_eq!(
            (view.data(), view.time_dimension()),
            (&expected, time_dimension)
        );
        assert_eq!(view.times(), [0.0, 0.5]);
    }
}

#[test]
fn a_preallocated_array_is_read_within_a_limit_of_its_own() {
    let folder = fault("preallocated");
    for command in ["ls a.mat", "check a.mat", "show a.mat", "explain a.mat"] {
        folder.output(command);
    }
    for format in ["7", "7.3"] {
        folder.output(&format!("convert a.mat b.mat -f --format {format}"));
        assert_eq!(
            json(&folder, "export b.mat y(end,end-1:end) --to json"),
            json!([0.0, 1.0])
        );
    }
    let all = folder.load("a.mat");
    let numbers = all.get("y").unwrap().as_slice::<f64>().unwrap();
    assert_eq!(
        (numbers.len(), numbers.iter().position(|n| *n != 0.0)),
        (25_000_000, Some(24_999_999))
    );

    let options = ReadOptions::new().limits(Limits::new().max_fill(100 << 20));
    let file = options.open(fixture("faults/preallocated.mat")).unwrap();
    assert_eq!(file.read("y").unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(file.read_path("y(:)").unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(file.read_path("y(:, 1)").unwrap().len(), 5000);
}

#[test]
fn a_surplus_in_a_stream_and_a_companion_file_are_named() {
    assert!(
        fault("two_in_one_stream")
            .messages("convert a.mat b.mat", 1)
            .contains("more data follows")
    );
    assert!(
        fault("apple_double")
            .messages("ls a.mat", 1)
            .contains("`._name.mat`")
    );
}

#[test]
fn a_level_5_file_is_salvaged_from_behind_a_header_that_is_too_long() {
    let mut bytes = level5(&[scalar("x", 1.5)]);
    bytes.insert(position(&bytes, b"MAT-file"), b' ');
    let folder = Folder::with_bytes(&bytes);
    folder.messages("convert a.mat b.mat --salvage", 1);
    assert_eq!(folder.load("b.mat"), Workspace::from_iter([("x", 1.5)]));
}
