//! The `mat` commands in the docs.
//!
//! `.ci/released-docs` runs these tests on the pages of the release, whose folder is `MAT_DOCS`.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use mat_runtime::views::{Column, DurationArray, Table, Timetable};
use mat_runtime::{Format, Value};
use mat_tests::logs::{
    column, fields, figure_tree, identification_data, modelica, series, simulation_output,
    streamed_log,
};

use crate::cli_support::{Folder, MAT, Run};

const CHECKOUT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
const EXPERIMENT: &str = "mat-runtime/examples/experiment.mat";

fn released_pages() -> Option<PathBuf> {
    std::env::var_os("MAT_DOCS").map(PathBuf::from)
}

/// The text of the README and of each page in `docs`, but for those that are about other programs.
fn pages() -> Vec<String> {
    let root = released_pages().unwrap_or(CHECKOUT.into());
    let others = ["architecture.md", "performance.md", "writing-a-spec.md"];
    let entries = fs::read_dir(root.join("docs")).unwrap();
    entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .filter(|path| !others.iter().any(|other| path.ends_with(other)))
        .chain([root.join("README.md")])
        .map(|path| fs::read_to_string(path).unwrap())
        .collect()
}

fn blocks(language: &str) -> Vec<String> {
    let opening = format!("```{language}\n");
    let pages = pages();
    let starts = pages.iter().flat_map(|page| page.split(&opening).skip(1));
    Vec::from_iter(starts.map(|rest| rest.split_once("```").unwrap().0.to_owned()))
}

/// What a command prints. A shell reads its quotes and comments.
fn output(folder: &Folder, line: &str) -> String {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("mat() {{ \"$0\" \"$@\"; }}; {line}"), MAT])
        .current_dir(folder.path(""))
        .env_remove("CLICOLOR_FORCE");
    let run = Run::of(shell);
    assert_eq!(run.code, Some(0), "{line}\n{}", run.stderr);
    run.stdout
}

/// A folder that passes for the checkout and for `mat-runtime/examples`.
fn with_experiment() -> Folder {
    let folder = Folder::new();
    for name in ["docs", "mat-runtime/examples"] {
        fs::create_dir_all(folder.path(name)).unwrap();
    }
    for name in [EXPERIMENT, "experiment.mat"] {
        fs::copy(format!("{CHECKOUT}/{EXPERIMENT}"), folder.path(name)).unwrap();
    }
    folder
}

/// The files of the sessions, which show their output.
fn files_of_sessions() -> Folder {
    let folder = with_experiment();
    fs::write(folder.path("streamed.mat"), streamed_log()).unwrap();
    folder.save("tanks.mat", Format::V4, modelica(true));
    folder.save("run.mat", Format::V7, [("out", simulation_output())]);
    folder.save("step.fig", Format::V7, [("hgS_070000", figure_tree())]);
    folder.save("flow.mat", Format::V7, [("z", identification_data())]);
    let table = Table::new([Column::from_vec("depth", vec![2.5, 4.0]).with_unit("m")]).unwrap();
    let well = Timetable::new(DurationArray::new(&[2, 1], vec![0.0, 6e4]).unwrap(), table).unwrap();
    let volts = series(&[0.0, 0.5, 2.0], column(&[7.0, 8.0, 9.0]));
    let scope = fields([
        ("values", column(&[1.0, 0.0])),
        ("dimensions", 1.0.into()),
        ("label", "valve".into()),
    ]);
    let scope = fields([("time", column(&[0.0, 1.0])), ("signals", scope)]);
    let lab = [
        ("rig", fields([("volts", volts)])),
        ("well", Value::from(well)),
        ("scope", scope),
    ];
    folder.save("lab.mat", Format::V7, lab);
    folder
}

/// Stand-ins for the reader's own files, with whatever the other examples ask of them.
fn files_of_the_reader() -> Folder {
    let folder = with_experiment();
    let mut run = folder.load("experiment.mat");
    let level = series(&[0.0, 1.0], column(&[2.0, 3.0]));
    run.insert("tank1", fields([("level", level)]));
    for name in ["run.mat", "tanks.mat"] {
        folder.save(name, Format::V7, run.clone());
    }
    for name in ["step.fig", "response.fig"] {
        folder.save(name, Format::V7, [("hgS_070000", figure_tree())]);
    }
    folder.save("scope.mat", Format::V4, [("unit", "größe")]);
    folder
}

#[test]
fn each_session_prints_what_it_shows() {
    let blocks = blocks("console");
    assert!(!blocks.is_empty());
    let folder = files_of_sessions();
    for block in blocks {
        for session in block.split("$ mat ").skip(1) {
            let (arguments, expected) = session.split_once('\n').unwrap();
            let printed = output(&folder, &format!("mat {arguments}"));
            // The docs say that the look of these two may change between releases.
            let is_for_people = arguments.starts_with("show ") || arguments.starts_with("plot ");
            if !(is_for_people && released_pages().is_some()) {
                assert_eq!(printed, expected, "mat {arguments}");
            }
        }
    }
}

#[test]
fn each_command_succeeds() {
    let mut count = 0;
    for block in blocks("sh") {
        let folder = files_of_the_reader();
        let lines = block.lines().map(|line| line.trim_start_matches("cargo "));
        for line in lines.filter(|line| line.starts_with("mat ")) {
            output(&folder, line);
            count += 1;
        }
    }
    assert_ne!(count, 0);
}

/// `INSTA_UPDATE=always` rewrites it.
#[test]
fn the_picture_in_the_readme_shows_what_its_commands_give() {
    let folder = with_experiment();
    let plot = "mat plot experiment.mat samples --lines --size 400x300 -o samples.svg";
    let mut lines = Vec::new();
    for command in [
        "mat ls experiment.mat",
        "mat show experiment.mat readings",
        plot,
    ] {
        lines.push(("#7ee787", format!("$ {command}")));
        lines.extend(
            output(&folder, command)
                .lines()
                .map(|line| ("#e6edf3", line.to_owned())),
        );
        lines.push(("none", String::new()));
    }
    let texts = lines.iter().zip(1..).map(|((colour, line), row)| {
        let (y, line) = (14 + 18 * row, mat_draw::Escaped(line));
        format!("<text x=\"16\" y=\"{y}\" fill=\"{colour}\" xml:space=\"preserve\">{line}</text>\n")
    });
    let (texts, plot) = (
        String::from_iter(texts),
        fs::read_to_string(folder.path("samples.svg")).unwrap(),
    );
    let picture = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="960" height="320" viewBox="0 0 960 320">
<rect width="960" height="320" rx="8" fill="#161b22"/>
<g font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="12">
{texts}</g>
<g transform="translate(550 10)">
{plot}</g>
</svg>
"##
    );
    let path = format!("{CHECKOUT}/docs/overview.svg");
    if std::env::var("INSTA_UPDATE").is_ok_and(|value| value == "always") {
        fs::write(&path, &picture).unwrap();
    }
    assert!(
        fs::read_to_string(path).unwrap() == picture,
        "docs/overview.svg is outdated"
    );
}

#[test]
fn each_flag_in_the_text_is_in_a_help() {
    let folder = Folder::new();
    let commands = "ls show dump check convert explain export import signals plot diff".split(' ');
    let help = String::from_iter(commands.map(|name| folder.output(&format!("{name} --help"))));
    let is_separator = |letter: char| !letter.is_ascii_alphanumeric() && letter != '-';
    let text = pages().concat();
    let mentions = text.split("`--").skip(1);
    let names = Vec::from_iter(mentions.filter_map(|rest| rest.split(is_separator).next()));
    assert!(!names.is_empty());
    for name in names {
        let mut words = help.split(is_separator);
        let is_known = words.any(|word| word.strip_prefix("--") == Some(name));
        assert!(is_known, "no command has --{name}");
    }
}

#[test]
#[ignore = "makes the files that the Rust examples of the release read"]
fn write_the_files_of_the_reader() {
    let (folder, target) = (files_of_the_reader(), released_pages().unwrap());
    for name in folder.names().iter().filter(|name| name.contains('.')) {
        fs::copy(folder.path(name), target.join(name)).unwrap();
    }
}
