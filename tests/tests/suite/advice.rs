//! When a message gives advice, following it works on the file in question.

use mat_runtime::views::{Column, Table};
use mat_runtime::{
    DenseArray, Format, Limits, Object, ReadOptions, Remedy, StructArray, Value, Workspace,
};

use crate::built::{level5, scalar};
use crate::cli_support::{Folder, counting, fault, record};

/// The flags that the refusal of `command` names, with their values.
#[track_caller]
fn advised_flags(folder: &Folder, command: &str) -> String {
    let message = folder.messages(command, 1);
    let flags = &message[message.find("--").expect(&message)..];
    let flags = flags.split([')', '\n']).next().unwrap();
    flags.split(" if ").next().unwrap().replace('"', "")
}

#[test]
fn salvage_is_advised_only_if_it_recovers_something() {
    for (name, path, expected) in [
        ("header_too_long", "x(1)", 1.5),
        ("field_deleted", "s.a", 1.0),
        ("two_in_one_stream", "x(2)", 2.0),
    ] {
        let folder = fault(name);
        assert!(
            folder
                .messages("convert a.mat b.mat", 1)
                .contains("--salvage")
        );
        folder.messages("convert a.mat b.mat --salvage", 1);
        assert_eq!(*folder.load("b.mat").path(path).unwrap(), expected.into());
    }
    let folder = fault("crlf_v6");
    for command in [
        "convert a.mat b.mat",
        "dump a.mat",
        "export a.mat --to json",
    ] {
        assert!(!folder.messages(command, 1).contains("salvage"));
    }
    let appended = mat_runtime::append(folder.path("a.mat"), &Workspace::new());
    assert!(!appended.unwrap_err().to_string().contains("salvage"));
}

#[test]
fn the_library_gives_a_remedy_as_data_and_only_the_command_names_a_flag() {
    let damaged = fault("field_deleted");
    let nested = Folder::with([("x", record([("a", record([("b", 1.0.into())]))]))]);
    let shallow = ReadOptions::new().limits(Limits::new().max_depth(1));
    for (folder, options, remedy, command, flag) in [
        (
            &damaged,
            ReadOptions::new(),
            Remedy::Salvage,
            "dump a.mat",
            "--salvage",
        ),
        (
            &nested,
            shallow,
            Remedy::RaiseLimits(vec!["max_depth"]),
            "dump a.mat --max-depth 1",
            "--max-depth",
        ),
    ] {
        let error = options
            .open(folder.path("a.mat"))
            .unwrap()
            .load()
            .unwrap_err();
        assert_eq!(error.remedy(), Some(&remedy));
        let text = error.to_string();
        assert!(text.contains(&remedy.to_string()), "{text}");
        assert!(!text.contains("--") && !text.contains("`mat"), "{text}");
        assert!(folder.messages(command, 1).contains(flag));
    }
}

#[test]
fn the_version_that_is_advised_holds_every_variable() {
    let wide = || Value::from(DenseArray::new::<u8>(&[0, 1 << 31], Vec::new()).unwrap());
    let slashed = || record([("m/s", 1.0.into())]);
    let twice = Value::from(StructArray::from_iter([("a", 1.0), ("a", 2.0)]));
    for (value, stored, refusing, advised) in [
        (Value::from(1u8), Format::V7, "4", "--format 7"),
        (wide(), Format::V73, "4", "--format 7.3"),
        (wide(), Format::V73, "7", "--format 7.3"),
        (slashed(), Format::V7, "7.3", "--format 7"),
        (counting(&[1; 33]), Format::V7, "7.3", "--format 7"),
        (twice.clone(), Format::V7, "7.3", "--format 7"),
        (
            Object::new("Box", [("s", twice)]).into(),
            Format::V7,
            "7.3",
            "--format 7",
        ),
    ] {
        let folder = Folder::new();
        folder.save("a.mat", stored, [("x", value)]);
        let flags = advised_flags(&folder, &format!("convert a.mat b.mat --format {refusing}"));
        assert_eq!(flags, advised);
        folder.output(&format!("convert a.mat b.mat {flags}"));
        assert_eq!(folder.load("b.mat"), folder.load("a.mat"));
    }
}

#[test]
fn the_renamings_that_are_advised_cover_every_bad_name() {
    let folder = Folder::with_bytes(&level5(&[
        scalar("", 1.0),
        scalar("", 2.0),
        scalar("a-b", 3.0),
    ]));
    let flags = advised_flags(&folder, "convert a.mat b.mat");
    folder.output(&format!("convert a.mat b.mat {flags}"));
    assert_eq!(
        folder.load("b.mat"),
        Workspace::from_iter([("NEW1", 1.0), ("NEW2", 2.0), ("NEW3", 3.0)])
    );
}

#[test]
fn raising_the_limit_that_is_named_lets_the_read_through() {
    let part = || Value::from(Object::new("Part", [("mass", 1.5)]));
    let nested = Folder::with([(
        "x",
        record([("parts", vec![part(), part(), counting(&[99, 1])].into())]),
    )]);
    for (folder, flag, enough) in [
        (&nested, "--max-depth", "9"),
        (&nested, "--max-bytes", "1M"),
        (&nested, "--max-elements", "1M"),
        (&nested, "--max-objects", "2"),
        (&fault("preallocated"), "--max-fill", "200M"),
    ] {
        assert_eq!(advised_flags(folder, &format!("show a.mat {flag} 1")), flag);
        folder.output(&format!("show a.mat {flag} {enough}"));
    }
}

#[test]
fn naming_a_variable_gets_past_a_part_that_is_not_decoded() {
    let folder = Folder::with_fixture("v73/sigstream.mat");
    for command in ["convert a.mat b.mat", "export --to json a.mat"] {
        assert!(folder.messages(command, 1).contains("name the variable"));
        folder.output(&format!("{command} good"));
    }
}

#[test]
fn every_format_that_an_export_advises_holds_the_value() {
    let mixed = Column::new("mixed", DenseArray::new(&[1, 2, 2], vec![1.0; 4]).unwrap());
    let cells = Value::from(vec![
        Value::from(1.0),
        "a".into(),
        record([("b", counting(&[2, 2]))]),
    ]);
    let values = [
        counting(&[2, 2, 2]),
        counting(&[1; 33]),
        counting(&[2, 20_000]),
        Table::new([mixed]).unwrap().into(),
        Table::new([Column::new(
            "cells",
            cells.path("(:)").unwrap().into_owned(),
        )])
        .unwrap()
        .into(),
        cells,
        record([("inner", Object::new("Box", [("n", 1.0)]).into())]),
        Object::from_saved_form("string", vec![1_u64, 2, 1, 5]).into(),
    ];
    let folders = values.map(|value| (Folder::with([("x", value)]), "x"));
    let others = [
        (fault("json_opaque"), "fit.options"),
        (fault("json_cycle"), ""),
        (fault("field_twice"), "s"),
    ];
    let mut followed = 0;
    for (folder, path) in folders.iter().chain(&others) {
        for format in ["csv", "parquet", "npy", "npz", "mtx", "json"] {
            let run = folder.run(&format!("export a.mat {path} -f -o out.{format}"));
            if run.code == Some(0) {
                continue;
            }
            let advice = run.stderr.rsplit_once("; ").expect(&run.stderr).1;
            if advice.contains("`mat dump`") {
                folder.output("dump a.mat");
            }
            for format in advice
                .split_whitespace()
                .filter(|word| word.starts_with('.'))
            {
                folder.output(&format!("export a.mat {path} -f -o out{format}"));
                followed += 1;
            }
        }
    }
    assert!(followed > 30, "{followed}");
}

#[test]
fn what_an_export_leaves_out_is_where_its_warning_says() {
    let table = Table::new([Column::from_vec("depth", vec![1.0]).with_unit("fathom")]).unwrap();
    let folder = Folder::with([("x", table.with_user_data("remark"))]);
    let warnings = folder.messages("export a.mat --to csv", 0);
    assert!(warnings.contains(".Properties as .json") && warnings.contains("`mat dump`"));
    assert!(
        folder
            .output("export a.mat x.Properties --to json")
            .contains("fathom")
    );
    assert!(folder.output("dump a.mat").contains("remark"));

    let folder = fault("offset_time_zone");
    for format in ["npy", "parquet"] {
        assert!(
            folder
                .messages(&format!("export a.mat -o out.{format}"), 0)
                .contains(".json keeps")
        );
    }
    assert!(folder.output("export a.mat --to json").contains("+05:30"));

    let folder = fault("metadata_257");
    assert!(
        folder
            .messages("export a.mat f --to json", 0)
            .contains("without what it captured; `mat dump`")
    );
    assert!(folder.output("dump a.mat").contains(r#""fields":["k"]"#));
}
