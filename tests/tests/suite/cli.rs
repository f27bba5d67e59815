//! What holds for every command, and `ls`, `dump` and `check`.

use std::fs;
use std::io::Read;
use std::process::{Command, Stdio};

use mat_runtime::views::{Categorical, Column, StringArray, Table};
use mat_runtime::{DenseArray, Format, SparseMatrix, Value, Variable, Workspace, WriteOptions};
use serde_json::json;

use crate::cli_support::{Folder, MAT, Run, counting, readings, record, ring};

fn assorted() -> Folder {
    Folder::with([
        Variable::new("samples", counting(&[20, 3])).with_global(true),
        Variable::new(
            "phase",
            DenseArray::complex(&[1, 1], vec![1.5f32], vec![-2.0]).unwrap(),
        ),
        Variable::new(
            "links",
            SparseMatrix::from_triplets(4, 4, [(1, 2, true)]).unwrap(),
        ),
        Variable::new("readings", readings([1.0, 2.0, 3.0])),
        Variable::new("node", ring(2, 1.0)),
    ])
}

#[test]
fn each_help_has_an_example() {
    let folder = Folder::new();
    for command in [
        "",
        "ls",
        "show",
        "dump",
        "check",
        "convert",
        "explain",
        "export",
        "signals",
        "plot",
        "diff",
        "completions",
    ] {
        let help = folder.output(&format!("{command} --help"));
        assert!(help.contains(&format!("\n  mat {command}")), "{help}");
        insta::assert_snapshot!(format!("help_mat_{command}").trim_end_matches('_'), help);
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(
            Folder::new()
                .output(&format!("completions {shell}"))
                .contains("salvage")
        );
    }
}

#[test]
fn ls_gives_classes_and_true_sizes() {
    let folder = assorted();
    folder.save("old.mat", Format::V4, [("label", "first")]);
    folder.save("none.mat", Format::V7, Workspace::new());
    insta::assert_snapshot!(folder.transcript(&[
        "ls a.mat",
        "ls old.mat none.mat",
        "ls --json a.mat old.mat"
    ]));
}

#[test]
fn ls_json_stays_valid_when_a_file_is_missing() {
    let run = assorted().run("ls --json missing.mat a.mat");
    let listing: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(run.code, Some(1));
    assert_eq!(listing[0]["errors"].as_array().unwrap().len(), 1);
    assert_eq!(listing[1]["variables"][3]["dims"], json!([3, 4]));
}

#[test]
fn a_damaged_variable_is_named_and_hides_no_other() {
    let folder = Folder::with([("intact", counting(&[1, 3])), ("cut", counting(&[40, 1]))]);
    folder.cut("a.mat", 10);
    insta::assert_snapshot!(folder.transcript(&[
        "ls a.mat",
        "show a.mat",
        "show a.mat intact",
        "dump a.mat",
        "check a.mat"
    ]));
}

#[test]
fn errors_say_what_to_do() {
    let folder = Folder::with([("config", record([("gain", 2.0.into())]))]);
    fs::write(folder.path("page.mat"), "<!DOCTYPE html><html></html>").unwrap();
    insta::assert_snapshot!(folder.transcript(&[
        "ls page.mat",
        "show a.mat confg",
        "show a.mat config.gian",
        "show a.mat config.gain(2)",
        "show a.mat config(",
        "dump a.mat --max-bytes lots",
        "dump a.mat --max-depth 1001",
        "check",
    ]));
}

#[test]
fn strict_makes_a_warning_an_error() {
    let folder = Folder::with([("x", 1.0)]);
    folder.edit("a.mat", |bytes| bytes.extend([0; 16]));
    insta::assert_snapshot!(folder.transcript(&["check a.mat", "check --strict a.mat"]));
}

#[test]
fn each_limit_flag_is_obeyed_and_named() {
    let nested = record([("a", record([("b", counting(&[10, 10]))]))]);
    let folder = Folder::with([("nested", nested), ("node", ring(3, 1.0))]);
    folder.output(
        "check a.mat --max-depth 2 --max-bytes 1MiB --max-elements 1k --max-objects 3 --threads 1",
    );
    for (flag, limit) in [
        ("--max-depth", 1),
        ("--max-bytes", 500),
        ("--max-elements", 50),
        ("--max-objects", 2),
    ] {
        let run = folder.run(&format!("{flag} {limit} dump a.mat"));
        assert_eq!(run.code, Some(1), "{flag}");
        assert!(run.stderr.contains(flag), "{}", run.stderr);
    }
}

#[test]
fn the_deepest_nesting_works_in_every_command() {
    let depth = "--max-depth 1000";
    let folder = Folder::new();
    for (name, core) in [("a.mat", 1.0), ("b.mat", 2.0)] {
        let path = folder.path(name);
        let save = move || {
            let value = (0..1000).fold(Value::from(core), |inner, _| vec![inner].into());
            let limits = mat_runtime::Limits::new().max_depth(1000);
            let all = Workspace::from_iter([("deep", value)]);
            mat_runtime::save_with(path, &all, &WriteOptions::default().limits(limits)).unwrap();
        };
        std::thread::Builder::new()
            .stack_size(64 << 20)
            .spawn(save)
            .unwrap()
            .join()
            .unwrap();
    }
    for command in [
        "dump a.mat",
        "show a.mat",
        "show --all a.mat",
        "check a.mat",
        "explain a.mat",
        "convert a.mat c.mat",
    ] {
        folder.output(&format!("{command} {depth}"));
    }
    assert!(
        folder
            .run(&format!("diff a.mat b.mat {depth}"))
            .stdout
            .ends_with("{1}: 1 vs 2\n")
    );
}

#[test]
fn dump_has_the_documented_form() {
    let text = mat_runtime::CharArray::new(&[1, 3], vec![0x22, 0xD800, 0x1B]).unwrap();
    let folder = Folder::with([
        (
            "floats",
            Value::from([f64::NAN, f64::NEG_INFINITY, -0.0, 0.1, 1e300]),
        ),
        ("single", 0.1f32.into()),
        ("wide", [u64::MAX].into()),
        ("text", text.into()),
        (
            "cells",
            vec![Value::from(true), record([]), record([("a", "b".into())])].into(),
        ),
        (
            "links",
            SparseMatrix::from_triplets(3, 2, [(2, 1, 5.0)])
                .unwrap()
                .into(),
        ),
        ("node", ring(2, 1.0)),
    ]);
    insta::assert_snapshot!(folder.output("dump a.mat"));
}

#[test]
fn dump_streams_a_large_array_whole() {
    let folder = Folder::with([("x", counting(&[700, 200]))]);
    let dump: serde_json::Value = serde_json::from_str(&folder.output("dump a.mat")).unwrap();
    let expected: Vec<f64> = (1..=140_000).map(f64::from).collect();
    assert_eq!(dump["variables"][0]["value"]["data"], json!(expected));
}

#[test]
fn a_long_chain_of_objects_needs_no_stack() {
    const COUNT: usize = 40_000;
    let folder = Folder::with([("node", ring(COUNT, 1.0))]);
    folder.save("b.mat", Format::V6, [("node", ring(COUNT, 2.0))]);
    assert_eq!(
        folder
            .output("dump a.mat")
            .matches("\"properties\"")
            .count(),
        COUNT
    );
    assert_eq!(
        folder.output("show --all a.mat").matches("value: ").count(),
        COUNT
    );
    let differences = folder.run("diff a.mat b.mat").stdout;
    assert!(
        differences.ends_with(".next.value: 1 vs 2\n") && differences.len() < 500,
        "{differences}"
    );
}

#[test]
fn standard_input_is_a_dash() {
    let folder = assorted();
    let mut piped = assert_cmd::Command::from_std(folder.command("dump -"));
    piped
        .write_stdin(folder.bytes("a.mat"))
        .assert()
        .success()
        .stdout(folder.output("dump a.mat"));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let cells =
        |start: u32| Value::from((start..start + 20_000).map(Value::from).collect::<Vec<_>>());
    let folder = Folder::with([("x", cells(0))]);
    folder.save("b.mat", Format::V6, [("x", cells(1))]);
    let commands = [
        "dump a.mat",
        "show --all a.mat",
        "explain a.mat",
        "convert a.mat - --format 6",
    ];
    for (command, code) in commands
        .map(|command| (command, 0))
        .into_iter()
        .chain([("diff a.mat b.mat", 1)])
    {
        let mut child = folder
            .command(command)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &output.stderr[..]),
            (Some(code), &[][..]),
            "{command}"
        );
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    const STEERING: &str = "\x1B[2J\u{9B}\u{202E}\r";
    let strings = StringArray::new(&[1, 1], [Some(STEERING)]).unwrap();
    let column = Column::new(
        STEERING,
        Categorical::from_names(&[1, 1], [STEERING]).unwrap(),
    )
    .with_unit(STEERING);
    let folder = Folder::with([
        (
            "variable",
            record([
                ("fieldname", STEERING.into()),
                ("long", STEERING.repeat(40).into()),
            ]),
        ),
        ("strings", strings.into()),
        (
            "table",
            Table::new([column])
                .unwrap()
                .with_description(STEERING)
                .into(),
        ),
        ("node", ring(1, 0.0)),
    ]);
    folder.patch("a.mat", b"variable", b"var\x1B[31m");
    folder.patch("a.mat", b"fieldname", b"field\x1B[1m");
    folder.patch("a.mat", b"Node", b"\x1B[0m");
    folder.patch("a.mat", b"Platform", b"Plat\x1B[5m");
    folder.save("b.mat", Format::V6, [("strings", 1.0), ("node", 1.0)]);
    for command in [
        "ls",
        "ls --json",
        "show",
        "show --all",
        "dump",
        "check",
        "explain",
        "diff b.mat",
    ] {
        let run = folder.run(&format!("{command} a.mat"));
        let text = run.stdout + &run.stderr;
        assert!(
            text.contains("\\u{1b}") || text.contains("\\u001B"),
            "{command}: {text}"
        );
        assert!(
            !text.contains(['\x1B', '\u{9B}', '\u{202E}', '\r']),
            "{command}: {text:?}"
        );
    }
}

#[test]
fn colour_is_off_in_a_pipe_unless_forced() {
    let folder = assorted();
    assert!(!folder.output("show a.mat").contains('\x1B'));
    let mut forced = folder.command("show a.mat");
    forced.env("CLICOLOR_FORCE", "1");
    assert!(Run::of(forced).stdout.contains('\x1B'));
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_files_can_be_listed_shown_checked_and_explained() {
    let corpus = mat_tests::corpus();
    let index = fs::read_to_string(corpus.join("index.tsv")).unwrap();
    let names: Vec<&str> = index
        .lines()
        .skip(1)
        .filter_map(|line| line.split('\t').next())
        .collect();
    assert!(!names.is_empty());
    let mut failures = Vec::new();
    for name in names {
        for arguments in ["ls", "show", "show --all", "check", "explain"] {
            let mut command = Command::new(MAT);
            command.args(arguments.split(' ')).arg(corpus.join(name));
            let run = Run::of(command);
            let is_too_long = arguments == "show" && run.stdout.lines().count() > 50;
            if run.code != Some(0) || run.stdout.is_empty() || is_too_long {
                failures.push(format!("{arguments} {name}: {:?} {}", run.code, run.stderr));
            }
        }
    }
    assert_eq!(failures, [""; 0]);
}

#[test]
#[ignore = "needs the corpus"]
fn field_files_beside_the_corpus_check_and_export_as_json() {
    let projects = fs::read_dir(mat_tests::corpus().with_file_name("field")).unwrap();
    let projects = projects.filter_map(|entry| fs::read_dir(entry.unwrap().path()).ok());
    let paths = projects.flatten().map(|entry| entry.unwrap().path());
    let mut exported = 0;
    for path in paths.filter(|path| path.extension().is_some()) {
        let run = |arguments: &str| {
            let mut command = Command::new(MAT);
            command.args(arguments.split(' ')).arg(&path);
            Run::of(command)
        };
        assert_eq!(run("check").code, Some(0), "{path:?}");
        // Its two series of 6 million samples would take an unoptimised build minutes.
        if path.ends_with("fftInput.mat") {
            continue;
        }
        let export = run("export --to json");
        assert_eq!(export.code, Some(0), "{}", export.stderr);
        serde_json::from_str::<serde::de::IgnoredAny>(&export.stdout).unwrap();
        exported += 1;
    }
    assert!(exported > 50, "{exported}");
}
