//! `mat explain`.

use mat_runtime::views::StringArray;
use mat_runtime::{ByteOrder, Format, SparseMatrix, Value, Workspace, WriteOptions};

use crate::cli_support::{Folder, counting, record};

/// The last lines of the output on a bad file, and the message.
#[track_caller]
fn fault(folder: &Folder) -> String {
    let run = folder.run("explain a.mat");
    assert_eq!(run.code, Some(1), "{}", run.stdout);
    let lines: Vec<&str> = run.stdout.lines().collect();
    format!("{}\n{}", lines[lines.len() - 3..].join("\n"), run.stderr)
}

/// Checks that the rows of an uncompressed file leave no gap, and show the bytes that are there.
#[track_caller]
fn assert_covers(explanation: &str, file: &[u8]) {
    let mut covered = 0;
    for line in explanation.lines() {
        let mut words = line.split_whitespace();
        let Some(Ok(offset)) = words.next().map(str::parse::<usize>) else {
            continue;
        };
        let bytes = words.map_while(|word| u8::from_str_radix(word.trim_end_matches('…'), 16).ok());
        let bytes: Vec<u8> = bytes.collect();
        assert!(
            offset <= covered && !bytes.is_empty() && file[offset..].starts_with(&bytes),
            "{line}"
        );
        let is_elided = line.chars().take(40).any(|letter| letter == '…');
        covered = if is_elided {
            file.len()
        } else {
            offset + bytes.len()
        };
    }
    assert_eq!(covered, file.len());
}

#[test]
fn level_4_is_labelled() {
    let folder = Folder::new();
    folder.save(
        "a.mat",
        Format::V4,
        [("x", counting(&[2, 4])), ("label", "first".into())],
    );
    let explanation = folder.output("explain a.mat");
    assert_covers(&explanation, &folder.bytes("a.mat"));
    insta::assert_snapshot!(explanation);
}

#[test]
fn level_5_is_labelled() {
    let links = SparseMatrix::from_triplets(2, 2, [(1, 0, 0.5)]).unwrap();
    let folder = Folder::with([(
        "s",
        record([("cells", vec!["née"].into()), ("links", links.into())]),
    )]);
    insta::assert_snapshot!(folder.transcript(&["explain a.mat"]));
}

#[test]
fn objects_are_followed_into_the_subsystem() {
    let folder = Folder::with([("words", StringArray::from_iter(["north", "east"]))]);
    let explanation = folder.output("explain a.mat");
    let wanted = [
        "Reference",
        "Object",
        "Class",
        "Saved form",
        "Packed",
        "Dynamic",
    ];
    let sections = explanation
        .split("\n\n")
        .filter(|section| wanted.iter().any(|title| section.starts_with(title)));
    insta::assert_snapshot!(sections.collect::<Vec<_>>().join("\n\n"));
}

#[test]
fn rows_show_the_bytes_at_their_offsets_in_either_order() {
    let strings = StringArray::from_iter(["north", "east"]);
    let all = Workspace::from_iter([(
        "s",
        record([("x", counting(&[3, 3])), ("words", strings.into())]),
    )]);
    for order in [ByteOrder::Little, ByteOrder::Big] {
        let folder = Folder::new();
        mat_runtime::save_with(
            folder.path("a.mat"),
            &all,
            &WriteOptions::new(Format::V6).byte_order(order),
        )
        .unwrap();
        assert_covers(&folder.output("explain a.mat"), &folder.bytes("a.mat"));
    }
}

#[test]
fn compressed_elements_are_opened_and_payloads_elided() {
    let folder = Folder::new();
    folder.save("a.mat", Format::V7, [("x", counting(&[500, 500]))]);
    let explanation = folder.output("explain a.mat");
    let row = |start: &str| {
        explanation
            .lines()
            .find(|line| line.trim_start().starts_with(start))
            .unwrap()
    };
    assert!(row("128:32 ").contains("[500, 500]"));
    assert!(row("128:56 ").contains("1 2 3 4 5 6 …"));
    assert!(row("checksum").ends_with(" matches"));
    assert!(explanation.lines().count() < 40);
}

#[test]
fn version_7_3_gives_its_header_and_tree() {
    let folder = Folder::new();
    folder.save(
        "a.mat",
        Format::V73,
        [("config", record([("gain", 2.0.into())]))],
    );
    let explanation = folder.output("explain a.mat");
    for part in ["MATLAB 7.3", "Hdf5", "config", "gain", "@MATLAB_class"] {
        assert!(explanation.contains(part), "{part}: {explanation}");
    }
}

#[test]
fn it_runs_up_to_a_fault_and_points_at_it() {
    let file = |value: Value| {
        Folder::with([
            ("first", 1.0.into()),
            ("s", record([("x", value)])),
            ("last", 2.0.into()),
        ])
    };
    let class = file(7u16.into());
    class.patch("a.mat", b"\x08\0\0\0\x0B", b"\x08\0\0\0\x63");
    let size = file(counting(&[3, 7]));
    size.patch("a.mat", b"\x03\0\0\0\x07", b"\x03\0\0\0\x09");
    let cut = file(counting(&[30, 7]));
    cut.cut("a.mat", 200);
    let tail = file(Value::default());
    tail.edit("a.mat", |bytes| bytes.extend(b"not a variable"));
    let header = file(Value::default());
    header.edit("a.mat", |bytes| bytes.truncate(120));
    let level4 = Folder::new();
    level4.save("a.mat", Format::V4, [("x", counting(&[2, 4]))]);
    level4.cut("a.mat", 3);
    insta::assert_snapshot!(
        [class, size, cut, tail, header, level4]
            .each_ref()
            .map(fault)
            .join("\n")
    );
}

#[test]
fn a_wrong_checksum_is_a_fault() {
    let folder = Folder::new();
    folder.save("a.mat", Format::V7, [("x", counting(&[5, 5]))]);
    folder.edit("a.mat", |bytes| *bytes.last_mut().unwrap() ^= 1);
    let ending = fault(&folder);
    assert!(
        ending.contains("does not match") && ending.contains("^^"),
        "{ending}"
    );
}
