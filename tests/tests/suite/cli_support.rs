//! Helpers that run the command, and values to run it on.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use mat_runtime::views::{Categorical, Column, DateTimeArray, StringArray, Table};
use mat_runtime::{
    DenseArray, Format, ObjectGraph, StructArray, Value, Variable, Workspace, WriteOptions,
};

pub const MAT: &str = env!("CARGO_BIN_EXE_mat-under-test");

/// A folder to run the command in, so that its output has short file names.
pub struct Folder(tempfile::TempDir);

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with these variables in an uncompressed `a.mat`.
    pub fn with<V: Into<Variable>>(variables: impl IntoIterator<Item = V>) -> Self {
        let folder = Self::new();
        folder.save("a.mat", Format::V6, variables);
        folder
    }

    /// A folder with one of `tests/fixtures` as `a.mat`.
    pub fn with_fixture(name: &str) -> Self {
        Self::with_bytes(&fs::read(mat_tests::fixture(name)).unwrap())
    }

    pub fn with_bytes(bytes: &[u8]) -> Self {
        let folder = Self::new();
        fs::write(folder.path("a.mat"), bytes).unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn save<V: Into<Variable>>(
        &self,
        name: &str,
        format: Format,
        variables: impl IntoIterator<Item = V>,
    ) {
        let all = variables.into_iter().collect();
        mat_runtime::save_with(self.path(name), &all, &WriteOptions::new(format)).unwrap();
    }

    pub fn load(&self, name: &str) -> Workspace {
        mat_runtime::load(self.path(name)).unwrap()
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn edit(&self, name: &str, change: impl FnOnce(&mut Vec<u8>)) {
        let mut bytes = self.bytes(name);
        change(&mut bytes);
        fs::write(self.path(name), bytes).unwrap();
    }

    /// Replaces the first `old` in a file with as many other bytes.
    pub fn patch(&self, name: &str, old: &[u8], new: &[u8]) {
        self.edit(name, |bytes| {
            let at = bytes
                .windows(old.len())
                .position(|window| window == old)
                .unwrap();
            bytes[at..][..old.len()].copy_from_slice(new);
        });
    }

    pub fn cut(&self, name: &str, count: usize) {
        self.edit(name, |bytes| bytes.truncate(bytes.len() - count));
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<String> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// `mat` with these space-separated arguments.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(MAT);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(self.command(arguments))
    }

    /// The output of a command that must succeed.
    #[track_caller]
    pub fn output(&self, arguments: &str) -> String {
        let run = self.run(arguments);
        assert_eq!(run.code, Some(0), "mat {arguments}: {}", run.stderr);
        run.stdout
    }

    /// The messages of a command that must end with `code`.
    #[track_caller]
    pub fn messages(&self, arguments: &str, code: i32) -> String {
        let run = self.run(arguments);
        assert_eq!(run.code, Some(code), "mat {arguments}: {}", run.stderr);
        run.stderr
    }

    /// Each command with all that it prints and its exit code.
    pub fn transcript(&self, commands: &[&str]) -> String {
        let entry = |arguments: &&str| {
            let Run {
                code,
                stdout,
                stderr,
            } = self.run(arguments);
            let messages: String = stderr.lines().map(|line| format!("! {line}\n")).collect();
            format!(
                "$ mat {arguments}\n{stdout}{messages}[exit {}]\n\n",
                code.unwrap()
            )
        };
        let text: String = commands.iter().map(entry).collect();
        let not_found = std::io::Error::from_raw_os_error(2).to_string();
        let text = text.replace(&not_found, "No such file or directory (os error 2)");
        text.replace(
            concat!("mat-runtime ", env!("CARGO_PKG_VERSION")),
            "mat-runtime VERSION",
        )
    }
}

impl Run {
    pub fn of(command: Command) -> Self {
        let output = assert_cmd::Command::from_std(command).output().unwrap();
        Self {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

pub fn record<const N: usize>(fields: [(&str, Value); N]) -> Value {
    StructArray::from_iter(fields).into()
}

/// Doubles that count from 1, in column-major order.
pub fn counting(dims: &[usize]) -> Value {
    let count = dims.iter().product::<usize>() as u32;
    DenseArray::new(dims, (1..=count).map(f64::from).collect())
        .unwrap()
        .into()
}

pub fn readings(pressures: [f64; 3]) -> Value {
    let times = DateTimeArray::new(&[3, 1], vec![1.7e12, 1.7e12 + 500.0, f64::NAN]).unwrap();
    let sites = Categorical::from_names(&[3, 1], ["inlet", "outlet", "inlet"]).unwrap();
    let notes = StringArray::new(&[3, 1], [Some("cold"), None, Some("温かい")]).unwrap();
    let columns = [
        Column::new("time", times),
        Column::new("note", notes),
        Column::new("site", sites),
        Column::from_vec("pressure", pressures.into()).with_unit("kPa"),
    ];
    Table::new(columns).unwrap().into()
}

/// The first of `count` linked objects, of which the last holds `last` and leads to the first.
pub fn ring(count: usize, last: f64) -> Value {
    let mut graph = ObjectGraph::new();
    let nodes: Vec<Value> = (0..count).map(|_| graph.add("lab.Node")).collect();
    for (index, node) in nodes.iter().enumerate() {
        let value = if index + 1 == count { last } else { 0.0 };
        graph.set(node, "value", value).unwrap();
        graph
            .set(node, "next", nodes[(index + 1) % count].clone())
            .unwrap();
    }
    graph.finish().unwrap();
    nodes[0].clone()
}

/// A folder with one of `tests/fixtures/faults` as `a.mat`.
pub fn fault(name: &str) -> Folder {
    Folder::with_fixture(&format!("faults/{name}.mat"))
}
