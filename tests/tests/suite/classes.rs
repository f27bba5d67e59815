//! Simulink's containers, fixed-point numbers and linear models, as MATLAB shows them.

use mat_runtime::views::{Column, Table, TimeSeries};
use mat_runtime::{
    DenseArray, ErrorKind, Format, MatFile, Object, StructArray, Value, Workspace, WriteOptions,
};
use mat_tests::logs::*;
use mat_tests::{decode, encode};
use serde_json::json;

use crate::cli_support::{Folder, counting, fault};

fn at(value: &Value, path: &str) -> Value {
    value.path(path).unwrap().into_owned()
}

fn json_of(value: &Value) -> serde_json::Value {
    serde_json::from_str(&mat_runtime::export::to_json(value).unwrap()).unwrap()
}

fn true_dims(value: Value) -> Vec<usize> {
    let bytes = encode(
        &Workspace::from_iter([("x", value)]),
        &WriteOptions::default(),
    );
    MatFile::from_bytes(bytes.unwrap())
        .unwrap()
        .true_dims("x")
        .unwrap()
}

fn state_space(outputs: f64) -> Value {
    let parts = [
        ("a", counting(&[1, 1])),
        ("b", counting(&[1, 3])),
        ("c", counting(&[2, 1])),
        ("d", counting(&[2, 3])),
        ("e", Value::default()),
    ];
    linear_model("ss", [outputs, 3.0], parts)
}

#[test]
fn logs_are_reached_by_name_and_by_number_and_as_they_are_stored() {
    let out = simulation_output();
    assert_eq!(at(&out, "tout"), at(&out, "Data.tout"));
    for path in [
        "logsout{1}.Values.Data",
        "logsout.speed.Data",
        "Data.logsout.any.Storage.any.Elements{1}.Values.Data",
    ] {
        assert_eq!(at(&out, path), column(&[1.0, 2.0, 3.0]), "{path}");
    }
    assert_eq!(at(&out, "logsout{end}.inner.b.Data(1)"), Value::from(13.0));
    assert_eq!(at(&out, "logsout{2:3}").dims(), [1, 2]);
    assert_eq!(at(&out, "logsout.Name"), Value::from("logs"));
    assert!(
        out.path("logsout.sped")
            .unwrap_err()
            .to_string()
            .contains("\"speed\"?")
    );
    assert_eq!(
        out.path("logsout{5}").unwrap_err().kind(),
        ErrorKind::NotFound
    );
}

#[test]
fn fixed_point_numbers_have_their_real_values_and_size() {
    let unsigned = [("Signed", false.into())];
    let sloped = [
        ("Scaling", "SlopeBias".into()),
        ("SlopeAdjustmentFactor", 1.5.into()),
        ("Bias", 10.0.into()),
    ];
    let forty_bits = array::<u32>(&[4, 1], &[1 << 31, 0, 3 << 30, 254]);
    for (value, expected) in [
        (
            fixed(array::<i16>(&[1, 2], &[3, -6]), 12.0, -2.0, &[]),
            array(&[1, 2], &[0.75, -1.5]),
        ),
        (fixed(200u8.into(), 8.0, 1.0, &unsigned), 400.0.into()),
        (fixed((-4i8).into(), 8.0, -1.0, &sloped), 7.0.into()),
        (
            fixed(forty_bits.clone(), 40.0, -32.0, &[]),
            column(&[0.5, -1.25]),
        ),
        (
            fixed(forty_bits, 40.0, -32.0, &unsigned),
            column(&[0.5, 254.75]),
        ),
        (fixed((-5i64).into(), 40.0, 0.0, &[]), (-5.0).into()),
        (
            fixed(array::<u64>(&[2, 1], &[0, 1]), 80.0, -64.0, &[]),
            1.0.into(),
        ),
    ] {
        assert_eq!(at(&value, "data"), expected);
        assert_eq!(at(&value, "(end)"), at(&expected, "(end)"));
        assert_eq!(at(&value, "(1).intarray"), at(&value, "intarray"));
        assert_eq!(true_dims(value), expected.dims());
    }
    let large = fixed(
        DenseArray::new(&[2, 5000], vec![0u32; 10_000])
            .unwrap()
            .into(),
        40.0,
        0.0,
        &[],
    );
    assert_eq!(true_dims(large), [1, 5000]);
    let series = fault("timeseries_of_fi")
        .load("a.mat")
        .remove("level")
        .unwrap();
    assert_eq!(
        at(&series, "Data").as_slice::<f64>().unwrap(),
        [0.5, -1.25, 3.0]
    );
}

#[test]
fn a_variant_that_is_not_known_stays_a_plain_object() {
    let scaled_double = fixed(
        [3.0, 4.0].into(),
        16.0,
        -2.0,
        &[("DataType", "ScaledDouble".into())],
    );
    let odd_words = fixed(array::<u32>(&[3, 1], &[1, 2, 3]), 40.0, 0.0, &[]);
    for (value, member) in [
        (scaled_double, "data"),
        (odd_words, "data"),
        (state_space(1.0), "A"),
    ] {
        assert_eq!(value.path(member).unwrap_err().kind(), ErrorKind::NotFound);
        assert_eq!(json_of(&value).get(member), None);
        Folder::with([("x", value)]).output("check --strict a.mat");
    }
}

#[test]
fn linear_models_have_their_matrices_sample_time_and_size() {
    let (one, two) = (cells([1.0.into()]), cells([[1.0, 2.0].into()]));
    let tf = linear_model(
        "tf",
        [1.0, 1.0],
        [("num", one.clone()), ("den", two.clone())],
    );
    let zpk = linear_model(
        "zpk",
        [1.0, 1.0],
        [("z", one.clone()), ("p", two), ("k", 4.0.into())],
    );
    let frd = linear_model(
        "frd",
        [1.0, 2.0],
        [
            ("Frequency", counting(&[3, 1])),
            ("Response", counting(&[1, 2, 3])),
        ],
    );
    assert_eq!(
        (at(&state_space(2.0), "B"), at(&state_space(2.0), "d")),
        (counting(&[1, 3]), counting(&[2, 3]))
    );
    assert_eq!(
        (at(&tf, "Numerator"), at(&tf, "den{1}(2)")),
        (one, 2.0.into())
    );
    assert_eq!((at(&zpk, "K"), at(&zpk, "Ts")), (4.0.into(), 0.1.into()));
    assert_eq!(at(&frd, "ResponseData"), at(&frd, "Data_.Response"));
    assert_eq!(
        (true_dims(state_space(2.0)), true_dims(frd)),
        (vec![2, 3], vec![1, 2])
    );
}

fn keys(object: &serde_json::Value) -> Vec<&str> {
    let mut keys = Vec::from_iter(object.as_object().unwrap().keys().map(String::as_str));
    keys.sort_unstable();
    keys
}

#[test]
fn json_has_each_logged_value_once_under_the_name_that_matlab_shows() {
    let out = json_of(&simulation_output());
    assert_eq!(
        keys(&out),
        [
            "$class",
            "ErrorMessage",
            "gain",
            "logsout",
            "tout",
            "untimed",
            "xy"
        ]
    );
    assert_eq!(out["$class"], "Simulink.SimulationOutput");
    let logs = &out["logsout"];
    assert_eq!(keys(logs), ["$class", "Name", "bus", "speed", "{2}", "{3}"]);
    for (key, first) in [("speed", 1.0), ("{2}", 4.0), ("{3}", 7.0)] {
        assert_eq!(logs[key]["Values"]["$class"], "timeseries");
        assert_eq!(logs[key]["Values"]["Data"][0], first);
    }
}

#[test]
fn json_keeps_a_logged_variable_that_has_the_name_of_a_property() {
    let logged = fields([("Data", 1u8.into()), ("ErrorMessage", 2u8.into())]);
    let class = "Simulink.SimulationOutput";
    let out = Object::new(class, [("Data", logged), ("ErrorMessage", "none".into())]);
    assert_eq!(
        json_of(&out.into()),
        json!({"$class": class, "Data": 1, "ErrorMessage": 2, "ErrorMessage_3": "none"})
    );
}

#[test]
fn json_keeps_all_that_a_model_stores_beside_its_matrices() {
    let delay = fields([("Input", 3u8.into()), ("Internal", Value::default())]);
    let data = fields([
        ("Frequency", 5u8.into()),
        ("Response", 6u8.into()),
        ("FreqUnits", "".into()),
        ("Ts", 0u8.into()),
        ("Delay", delay),
        ("Scaled", true.into()),
    ]);
    let stored = [
        ("IOSize_", [1.0, 1.0].into()),
        ("Data_", data),
        ("FrequencyUnit_", "Hz".into()),
        ("Notes_", "bench 2".into()),
        ("UserData", 7u8.into()),
    ];
    assert_eq!(
        json_of(&Object::new("frd", stored).into()),
        json!({
            "$class": "frd", "Frequency": 5, "ResponseData": 6, "Ts": 0, "InputDelay": 3,
            "FrequencyUnit": "Hz", "Scaled": true, "Notes": "bench 2", "UserData": 7,
        })
    );
}

#[test]
fn json_keeps_the_user_data_and_the_interpolation_of_a_time_series() {
    let samples = Value::from(7u8);
    let series = TimeSeries::new(vec![0.5], &samples).unwrap();
    assert_eq!(
        json_of(&series.with_hold(true).with_user_data("note").into()),
        json!({
            "$class": "timeseries", "Name": "unnamed", "TimeUnit": "seconds",
            "Interpolation": "zoh", "Time": 0.5, "Data": 7, "UserData": "note",
        })
    );
}

#[test]
fn json_says_the_class_of_a_saved_form_and_of_an_old_style_object() {
    let inner = Object::from_saved_form("Inner", 1u8);
    let outer = Object::from_saved_form("Outer", fields([("any", inner.into())]));
    assert_eq!(
        json_of(&outer.into()),
        json!({"$class": "Outer", "any": {"$class": "Inner", "any": 1}})
    );
    let old = StructArray::from_iter([("n", Value::from(2u8))]).with_class_name("legacy");
    assert_eq!(json_of(&old.into()), json!({"$class": "legacy", "n": 2}));
}

#[test]
fn json_gives_fixed_point_numbers_as_their_values_with_a_warning() {
    let q = fixed(array::<i8>(&[2, 1], &[3, 5]), 8.0, -1.0, &[]);
    let table = Table::new([Column::new("q", q.clone())]).unwrap();
    for (folder, path, numbers) in [
        (Folder::with([("q", q)]), "q", "[1.5,2.5]\n"),
        (
            Folder::with([("t", table)]),
            "t",
            r#"[{"q":1.5},{"q":2.5}]"#,
        ),
        (
            fault("timeseries_of_fi"),
            "level",
            r#""Data":[[[0.5,-1.25,3.0]]]"#,
        ),
    ] {
        let run = folder.run(&format!("export a.mat {path} --to json"));
        assert!(run.stdout.contains(numbers), "{}", run.stdout);
        assert!(run.stderr.contains("word length"), "{}", run.stderr);
    }
}

#[cfg(feature = "integrations")]
#[test]
fn serde_reads_the_shown_names_and_still_the_stored_ones() {
    use mat_runtime::serde::from_value;
    use serde::Deserialize;
    use serde::de::IgnoredAny;

    #[derive(Deserialize)]
    struct Shown {
        tout: Vec<f64>,
        logsout: Logs,
    }
    #[derive(Deserialize)]
    struct Logs {
        #[serde(rename = "Name")]
        name: String,
        speed: serde_json::Value,
    }
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields, rename_all = "PascalCase")]
    struct Stored {
        #[serde(rename = "Data")]
        _data: IgnoredAny,
        error_message: String,
    }
    #[derive(Deserialize)]
    struct Integers {
        intarray: Vec<i8>,
    }
    let shown: Shown = from_value(&simulation_output()).unwrap();
    assert_eq!(
        (shown.tout, &*shown.logsout.name),
        (vec![0.0, 0.5, 2.0], "logs")
    );
    assert_eq!(shown.logsout.speed["Values"]["Data"], json!([1, 2, 3]));
    assert_eq!(
        from_value::<Stored>(&simulation_output())
            .unwrap()
            .error_message,
        ""
    );
    let q = fixed([3i8, 5].into(), 8.0, -1.0, &[]);
    assert_eq!(from_value::<Vec<f64>>(&q).unwrap(), [1.5, 2.5]);
    assert_eq!(from_value::<Integers>(&q).unwrap().intarray, [3, 5]);
}

#[test]
fn ls_show_and_export_give_what_matlab_shows() {
    let folder = Folder::with([
        (
            "q",
            fixed(array::<i8>(&[2, 2], &[1, 2, 3, 4]), 8.0, -1.0, &[]),
        ),
        ("plant", state_space(2.0)),
        (
            "logs",
            dataset(vec![
                logged("v", series(&[0.0], 1.0.into())),
                series(&[0.0], 2.0.into()),
            ]),
        ),
    ]);
    insta::assert_snapshot!(folder.transcript(&[
        "ls a.mat",
        "show a.mat",
        "export a.mat q --to csv"
    ]));
    assert!(folder.output("show a.mat plant --all").contains("IOSize_"));
}

#[test]
fn a_time_series_is_built_written_and_read_again() {
    let samples = counting(&[1, 3]);
    let built = TimeSeries::new(vec![0.0, 1.0, 1.0], &samples).unwrap();
    let value = Value::from(built.with_name("v").with_unit("V").with_time_unit("days"));
    for format in [Format::V6, Format::V7, Format::V73] {
        let bytes = encode(
            &Workspace::from_iter([("ts", value.clone())]),
            &WriteOptions::new(format),
        );
        let all = decode(&bytes.unwrap()).unwrap();
        let read = TimeSeries::try_from(all.get("ts").unwrap()).unwrap();
        assert_eq!(
            (read.name(), read.unit(), read.time_unit()),
            ("v", Some("V"), "days")
        );
        assert_eq!(
            (read.times(), read.data()),
            (&[0.0, 1.0, 1.0][..], &counting(&[1, 1, 3]))
        );
        assert_eq!(Value::from(read), value);
    }
    for (times, samples) in [
        (vec![1.0, 0.0], counting(&[2, 1])),
        (vec![0.0, f64::NAN], counting(&[2, 1])),
        (vec![0.0, 1.0], counting(&[3, 1])),
        (vec![0.0, 1.0], counting(&[3, 2])),
        (vec![0.0, 1.0], "ab".into()),
    ] {
        assert_eq!(
            TimeSeries::new(times, &samples).unwrap_err().kind(),
            ErrorKind::InvalidInput
        );
    }
}
