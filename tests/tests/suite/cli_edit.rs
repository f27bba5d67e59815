//! `mat set` and `mat rm`.

use mat_runtime::views::StringArray;
use mat_runtime::{CellArray, CharArray, DenseArray, Value};
use mat_tests::logs::{array, cells, fields, streamed_log};

use crate::cli_support::{Folder, Run, readings};

fn set(folder: &Folder, assignments: &[&str]) -> Run {
    let mut command = folder.command("set a.mat");
    command.args(assignments);
    Run::of(command)
}

fn run_file() -> Folder {
    let config = fields([
        ("title", "Pump".into()),
        ("rate", 1000.0.into()),
        ("count", 3i32.into()),
    ]);
    Folder::with([
        ("config", config),
        ("scratch", 1.0.into()),
        ("readings", readings([1.0, 2.0, 3.0])),
    ])
}

#[test]
fn values_are_typed_as_in_matlab() {
    let complex = |real, imag| Value::from(DenseArray::complex(&[1, 2], real, imag).unwrap());
    let texts = StringArray::new(&[1, 3], [Some("a"), Some("b c"), None]).unwrap();
    let folder = run_file();
    for (text, expected) in [
        ("-2.5e3", Value::from(-2500.0)),
        ("-Inf", f64::NEG_INFINITY.into()),
        ("9007199254740993", 9_007_199_254_740_993i64.into()),
        ("[]", Value::default()),
        ("[1 -2; 3, .5]", array(&[2, 2], &[1.0, 3.0, -2.0, 0.5])),
        ("[true false]", vec![true, false].into()),
        ("[1:3 7]", vec![1.0, 2.0, 3.0, 7.0].into()),
        ("0:0.1:0.3", vec![0.0, 0.1, 0.2, 0.3].into()),
        ("[1e-2-2i 3j]", complex(vec![0.01, 0.0], vec![-2.0, 3.0])),
        ("'it''s a=b'", "it's a=b".into()),
        ("['ab'; 'cd']", CharArray::from_rows(["ab", "cd"]).into()),
        ("[\"a\" 'b c' missing]", texts.into()),
        ("{1, 'a'}", cells([1.0.into(), "a".into()])),
        ("{}", CellArray::new(&[0, 0], vec![]).unwrap().into()),
        ("uint8([1 2])", vec![1u8, 2].into()),
        ("single(0.1)", 0.1f32.into()),
        ("struct('a', int8(1))", fields([("a", 1i8.into())])),
    ] {
        let run = set(&folder, &[&format!("x={text}")]);
        assert_eq!((run.code, &*run.stderr), (Some(0), ""), "{text}");
        assert_eq!(*folder.load("a.mat").get("x").unwrap(), expected, "{text}");
        folder.output("rm a.mat x");
    }
}

#[test]
fn a_value_takes_the_old_class_unless_it_names_its_own() {
    let folder = run_file();
    let changes = [
        "config.rate=int16(2000)",
        "config.title=\"Pump 2\"",
        "config.count = 4",
        "readings.pressure(2)=240",
    ];
    assert_eq!(set(&folder, &changes).code, Some(0));
    let all = folder.load("a.mat");
    let config = fields([
        ("title", "Pump 2".into()),
        ("rate", 2000i16.into()),
        ("count", 4i32.into()),
    ]);
    assert_eq!(*all.get("config").unwrap(), config);
    assert_eq!(*all.get("readings").unwrap(), readings([1.0, 240.0, 3.0]));
}

#[test]
fn a_mistake_is_named_and_nothing_is_written() {
    let folder = run_file();
    let before = folder.bytes("a.mat");
    let refusals = [
        "config.title=Pump",
        "config.title",
        "x=[1 2; 3]",
        "x=[1 - 2]",
        "x='open",
        "x=1e999",
        "x=int8(300)",
        "x=1:Inf",
        "config.=1",
        "confg.rate=1",
        "config.rate.x=1",
        "config.count(1)=2.5",
        "readings.pressure(4)=1",
        "readings.pressure=[1 2]",
        "readings.time(1)=\"noon\"",
    ]
    .map(|assignment| {
        let run = set(&folder, &["scratch=2", assignment]);
        format!("{assignment}\n[{}] {}", run.code.unwrap(), run.stderr)
    });
    let removals = [
        "rm a.mat scratch scrach",
        "rm a.mat config.rat",
        "rm - x",
        "rm b.mat x",
    ];
    insta::assert_snapshot!(refusals.concat() + &folder.transcript(&removals));
    assert_eq!((folder.bytes("a.mat"), folder.names().len()), (before, 1));
}

#[test]
fn streamed_signals_stay_through_an_edit() {
    let folder = Folder::with_bytes(&streamed_log());
    let signals = folder.output("signals a.mat");
    folder.output("set a.mat x=1");
    folder.output("rm a.mat x");
    assert_eq!(folder.output("signals a.mat"), signals);
}
