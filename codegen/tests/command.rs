//! The `wiregen` command.
#![cfg(feature = "cli")]

use std::fs;
use std::path::Path;
use std::process::Command;

/// Whether it succeeded, and what it said.
fn wiregen(folder: &Path, more: &[&str]) -> (bool, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_wiregen"));
    command
        .current_dir(folder)
        .args(["--spec", ".", "--out", "out"]);
    let output = command.args(more).output().unwrap();
    (
        output.status.success(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn it_writes_code_and_pages_and_finds_them_stale() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, spec) = (folder.path(), folder.path().join("a.rs"));
    fs::write(&spec, "#[binrw] struct A(u8);").unwrap();
    assert!(!wiregen(folder, &["--check"]).0 && !folder.join("out").exists());
    assert!(wiregen(folder, &[]).0 && folder.join("out/a.md").exists());
    assert_eq!(
        wiregen(folder, &["--check"]),
        (true, "The output is up to date.\n".into())
    );

    fs::write(&spec, "#[binrw] struct A(u16);").unwrap();
    let (is_fresh, said) = wiregen(folder, &["--check"]);
    assert!(!is_fresh && said.contains("a.rs is stale"), "{said}");

    fs::write(&spec, "#[binrw] struct A(bool);").unwrap();
    let (succeeded, said) = wiregen(folder, &[]);
    assert!(!succeeded && said.contains("a.rs:1:19: "), "{said}");
}
