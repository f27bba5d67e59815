//! What is easy on one operating system and goes wrong on another: paths, and binary streams.

use std::fs;

use mat_runtime::{Format, MatFile, Workspace};

use crate::cli_support::Folder;

#[test]
fn a_long_path_with_any_letters_is_written_changed_and_read() {
    let folder = Folder::with([("x", vec![0.5; 5000])]);
    let deep = ["Größe-測定-".repeat(10).as_str(); 4].join("/");
    fs::create_dir_all(folder.path(&deep)).unwrap();
    let name = format!("{deep}/данные-😀.mat");
    folder.output(&format!("convert a.mat {name} --format 6"));
    let reader = MatFile::open(folder.path(&name)).unwrap();
    assert!((folder.messages(&format!("convert a.mat {name}"), 1)).contains("--force"));
    folder.output(&format!("set {name} y='é'"));
    folder.output(&format!("convert {name} {name} --force"));
    assert_eq!(folder.load(&name).get("y").unwrap(), &"é".into());
    assert_eq!(reader.load().unwrap(), folder.load("a.mat"));
    drop(reader);
    assert_eq!(fs::read_dir(folder.path(&deep)).unwrap().count(), 1);
}

#[test]
fn line_ends_and_the_end_mark_of_dos_pass_through_the_standard_streams() {
    let all = Workspace::from_iter([("x", b"\n\r\n\x1A\xFF\0\n".to_vec())]);
    let folder = Folder::new();
    folder.save("a.mat", Format::V6, all.clone());
    let mut command = assert_cmd::Command::from_std(folder.command("convert - - --format 6"));
    let output = command.write_stdin(folder.bytes("a.mat")).unwrap();
    assert_eq!(mat_tests::decode(&output.stdout).unwrap(), all);
}

#[test]
fn a_file_that_powershell_turned_into_text_is_named_as_that() {
    let folder = Folder::with([("x", 1.0)]);
    folder.edit("a.mat", |bytes| {
        let units = bytes.iter().flat_map(|byte| [*byte, 0]);
        *bytes = [0xFF, 0xFE].into_iter().chain(units).collect();
    });
    assert!(folder.messages("ls a.mat", 1).contains("PowerShell"));
}

#[test]
fn a_folder_is_called_one_and_no_file_takes_its_name() {
    let folder = Folder::with([("x", 1.0)]);
    fs::create_dir(folder.path("runs")).unwrap();
    for command in ["ls runs", "convert a.mat runs --force"] {
        assert!(folder.messages(command, 1).contains("s a directory"));
    }
    folder.messages("convert a.mat missing/", 1);
    assert_eq!(folder.names(), ["a.mat", "runs"]);
}

#[test]
#[cfg(target_os = "macos")]
fn a_replaced_file_keeps_its_access_list_and_gets_none_from_its_folder() {
    let folder = Folder::with([("x", 1.0)]);
    let run = |program: &str, arguments: &[&str]| {
        let mut command = assert_cmd::Command::new(program);
        let output = command.args(arguments).current_dir(folder.path(""));
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    let entries = || {
        let listing = run("/bin/ls", &["-le", "a.mat"]);
        Vec::from_iter(listing.lines().skip(1).map(str::to_owned))
    };
    run(
        "/bin/chmod",
        &["+a", "everyone allow read,file_inherit", "."],
    );
    folder.output("set a.mat x=2");
    assert!(entries().is_empty());
    run("/bin/chmod", &["+a", "staff allow write", "a.mat"]);
    folder.output("set a.mat x=3");
    assert_eq!(entries(), [" 0: group:staff allow write"]);
}
