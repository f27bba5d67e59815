//! Running a command on any input. The last byte picks the command, and the rest is its file.

use std::ffi::OsString;
use std::fs;
use std::path::Path;

use crate::fuzz_seeds as seeds;

/// Each writes only to standard output and standard error.
const COMMANDS: [&str; 25] = [
    "ls FILE",
    "ls --json FILE",
    "show FILE",
    "show --all FILE",
    "show FILE --encoding gbk",
    "dump FILE",
    "check FILE",
    "explain FILE",
    "diff FILE FILE",
    "convert FILE - --format 4",
    "convert FILE - --format 7 --salvage",
    "convert FILE - --format 7.3",
    "export FILE --to csv",
    "export FILE --to json",
    "export FILE --to mtx",
    "export FILE --to npy",
    "export FILE --to npz",
    "export FILE --to parquet",
    "signals FILE",
    "signals FILE --to csv",
    "signals FILE --to json",
    "plot FILE",
    "plot FILE --to svg --size 300x200",
    "plot FILE --to png --size 120x100 --lines",
    "export FILE --to html",
];

const LIMITS: &str =
    "--max-depth 24 --max-bytes 1Mi --max-elements 64Ki --max-objects 256 --max-fill 1Mi";

/// Writes the file of `input` into `folder`, and gives the arguments after the program's name.
pub fn arguments(input: &[u8], folder: &Path) -> Vec<OsString> {
    let (choice, bytes) = input.split_last().unwrap_or((&0, &[]));
    let file = folder.join("input.mat");
    fs::write(&file, bytes).expect("the folder can be written to");
    let command = COMMANDS[usize::from(*choice) % COMMANDS.len()];
    let line = format!("{command} {LIMITS} --threads 1");
    let argument = |word| match word {
        "FILE" => file.clone().into(),
        other => OsString::from(other),
    };
    line.split(' ').map(argument).collect()
}

/// Each command, on a file of each kind.
pub fn seeds() -> Vec<Vec<u8>> {
    let files = [
        seeds::level4(),
        seeds::level5(),
        seeds::objects(),
        seeds::v73(),
    ]
    .concat();
    let choices = || 0..COMMANDS.len() as u8;
    let inputs = files
        .iter()
        .flat_map(|file| choices().map(|choice| [file, &[choice][..]].concat()));
    inputs.collect()
}
