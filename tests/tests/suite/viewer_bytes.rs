//! The viewer's requests for fields, bytes and findings.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use mat_runtime::inspect::{TextOptions, explain_bytes};
use mat_runtime::{Format, MatFile, ReadOptions, Workspace};
use serde_json::{Value as Json, json};

use crate::built::{DOUBLE, cell, doubles, element, level5, matrix, scalar};
use crate::cli_support::{counting, readings, ring};
use crate::damage_bytes::{FIRST, compressed, only, overwritten, position, saved};
use crate::viewing::Viewing;

const FORMATS: [Format; 4] = [Format::V4, Format::V6, Format::V7, Format::V73];

impl Viewing {
    fn fields(&mut self, at: &[usize]) -> Vec<Json> {
        serde_json::from_value(self.ask("bytes.children", json!({ "at": at }))).unwrap()
    }

    /// Each field, and each part or group, before those in it.
    fn fields_below(&mut self, at: &[usize]) -> Vec<Json> {
        let mut all = Vec::new();
        for (position, field) in self.fields(at).into_iter().enumerate() {
            let has_children = field["hasChildren"] == true;
            all.push(field);
            // An HDF5 group may hold itself.
            if has_children && at.len() < 60 {
                all.extend(self.fields_below(&[at, &[position]].concat()));
            }
        }
        all
    }

    /// The fields from the top down to the innermost at a byte.
    fn way_to(&mut self, spot: &Json, is_finding: bool) -> Vec<Json> {
        let question = json!({ "spot": spot, "isFinding": is_finding });
        let at: Vec<usize> = serde_json::from_value(self.ask("bytes.locate", question)).unwrap();
        let field = |depth| self.fields(&at[..depth]).swap_remove(at[depth]);
        (0..at.len()).map(field).collect()
    }

    fn bytes(&mut self, extent: &Json) -> Vec<u8> {
        serde_json::from_value(self.ask("bytes.read", extent.clone())).unwrap()
    }
}

fn in_file(offset: usize) -> Json {
    json!({ "inside": null, "offset": offset })
}

fn labels(fields: &[Json]) -> Vec<&str> {
    let labels = fields.iter().map(|field| field["label"].as_str().unwrap());
    labels.collect()
}

fn number(extent: &Json, key: &str) -> u64 {
    extent[key].as_u64().unwrap()
}

fn two_arrays(format: Format) -> Vec<u8> {
    let all = [("a", counting(&[2, 3])), ("b", counting(&[40, 50]))];
    saved(&Workspace::from_iter(all), format)
}

/// The tree has each field that `explain` prints, and each field is found from its first byte.
fn assert_consistent(bytes: Vec<u8>, name: &str) {
    let mut viewing = Viewing::of(bytes.clone());
    let all = viewing.fields_below(&[]);
    let is_field = |field: &&Json| field["hasChildren"] == false && field["hasFault"] == false;
    let extents = all.iter().filter(is_field).map(|field| &field["extent"]);
    let is_there = |extent: &&Json| {
        !extent["inside"].is_null() || number(extent, "offset") < bytes.len() as u64
    };
    let extents = Vec::from_iter(
        extents
            .filter(|extent| extent["length"] != 0)
            .filter(is_there),
    );
    for extent in extents.iter().step_by(extents.len() / 20 + 1) {
        let Some(found) = viewing.way_to(extent, false).pop() else {
            panic!("{name}: nothing at {extent}");
        };
        let (found, offset) = (&found["extent"], number(extent, "offset"));
        let start = number(found, "offset");
        let holds = (start..start + number(found, "length")).contains(&offset);
        let is_same = holds && found["inside"] == extent["inside"];
        assert!(is_same, "{name}: {found} for {extent}");
    }

    let mut text = Vec::new();
    let (reading, options) = (ReadOptions::new(), TextOptions::new());
    let explained = explain_bytes(bytes.clone(), &reading, &options, &mut text);
    let starts = HashSet::<String>::from_iter(all.iter().map(|field| {
        let Json::Number(inside) = &field["extent"]["inside"] else {
            return field["extent"]["offset"].to_string();
        };
        format!("{inside}:{}", field["extent"]["offset"])
    }));
    let text = String::from_utf8(text).unwrap();
    let lines = text.lines().filter(|_| explained.is_ok());
    let offsets = lines.filter_map(|line| line.strip_prefix(' ')?.split_whitespace().next());
    for offset in offsets.filter(|word| word.starts_with(char::is_numeric)) {
        assert!(starts.contains(offset), "{name}: no field at {offset}");
    }

    let file = MatFile::from_bytes(bytes);
    let checked = match &file {
        Ok(_) => viewing.ask("bytes.check", Json::Null),
        Err(_) => viewing.ask("bytes.overview", Json::Null)["headers"].take(),
    };
    let findings = checked["findings"].as_array().unwrap();
    let is_intact = file.is_ok_and(|file| file.check().errors().is_empty());
    let is_warning = |finding: &Json| finding["severity"] == "warning";
    assert_eq!(findings.iter().all(is_warning), is_intact, "{name}");
    for finding in findings.iter().filter(|found| !found["spot"].is_null()) {
        viewing.way_to(&finding["spot"], true);
    }
}

fn assert_all_consistent(folder: &Path) -> usize {
    let paths = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let count = |path: std::path::PathBuf| match path.extension() {
        _ if path.is_dir() => assert_all_consistent(&path),
        Some(extension) if extension == "mat" => {
            assert_consistent(fs::read(&path).unwrap(), &path.to_string_lossy());
            1
        }
        _ => 0,
    };
    paths.map(count).sum()
}

#[test]
fn the_tree_agrees_with_explain_and_with_check() {
    for folder in ["faults", "octave", "released"] {
        assert!(assert_all_consistent(&mat_tests::fixture(folder)) > 0);
    }
}

#[test]
fn a_field_has_its_value_its_bytes_and_the_manuals_words() {
    let bytes = level5(&[scalar("x", 2.5)]);
    let mut viewing = Viewing::of(bytes.clone());
    let way = viewing.way_to(&in_file(bytes.len() - 3), false);
    assert_eq!(labels(&way), ["x", "real.data"]);
    assert_eq!(way[0]["text"], "double");
    assert_eq!(way[1]["text"], "8 bytes: 2.5");
    assert_eq!(viewing.bytes(&way[1]["extent"]), doubles(&[2.5]));
    let manual = include_str!("../../../mat-runtime/docs/format/level5.md");
    let words = way[1]["manual"].as_array().unwrap().last().unwrap()[1].as_str();
    assert!(manual.contains(words.unwrap()), "{words:?}");
}

#[test]
fn a_compressed_variable_has_its_inflated_bytes() {
    let inflated = scalar("x", 2.5);
    let mut viewing = Viewing::of(level5(&[compressed(&inflated)]));
    let length = viewing.ask("bytes.length", json!({ "inside": FIRST }));
    assert_eq!(length, inflated.len());
    let all = json!({ "inside": FIRST, "offset": 0, "length": 1000 });
    assert_eq!(viewing.bytes(&all), inflated);
    let last = json!({ "inside": FIRST, "offset": inflated.len() - 1 });
    assert_eq!(
        labels(&viewing.way_to(&last, false)),
        ["x", "x", "real.data"]
    );
    assert_eq!(
        labels(&viewing.way_to(&in_file(FIRST + 9), false)),
        ["x", "data"]
    );
}

#[test]
fn objects_are_followed_into_their_metadata() {
    let bytes = saved(&only(readings([1.0, 2.0, 3.0])), Format::V6);
    let name = in_file(position(&bytes, b"categorical\0"));
    let way = Viewing::of(bytes).way_to(&name, false);
    assert_eq!(way[0]["label"], "Subsystem");
    assert_eq!(way[way.len() - 2]["label"], "Object metadata");
    assert!(
        way[way.len() - 1]["text"]
            .to_string()
            .contains("categorical")
    );
}

#[test]
fn version_7_3_has_the_messages_and_the_data_of_each_object() {
    let bytes = two_arrays(Format::V73);
    let mut viewing = Viewing::of(bytes.clone());
    let way = viewing.way_to(&in_file(position(&bytes, b"MATLAB_class")), false);
    assert_eq!(labels(&way), ["a", "@MATLAB_class", "name"]);
    let all = viewing.fields_below(&[]);
    let data = all.iter().rfind(|field| field["label"] == "data").unwrap();
    assert_eq!(
        labels(&viewing.way_to(&data["extent"], false)),
        ["b", "data"]
    );
}

#[test]
fn long_lists_are_grouped() {
    let items = |name: fn(u32) -> String| {
        Vec::from_iter((1..=25_000).map(|index| scalar(&name(index), index.into())))
    };
    let cells = level5(&[cell("c", &items(|_| String::new()))]);
    let variables = level5(&items(|index| format!("v{index}")));
    let in_cells = ["c", "{10001} … {20000}", "{12301} … {12400}", "{12345}"];
    let in_variables = ["v10000 … v19999", "v12300 … v12399", "v12345"];
    for (bytes, wanted) in [(cells, &in_cells[..]), (variables, &in_variables)] {
        let spot = in_file(position(&bytes, &doubles(&[12_345.0])));
        let way = Viewing::of(bytes).way_to(&spot, false);
        assert_eq!(labels(&way), [wanted, &["real.data"]].concat());
    }
}

#[test]
fn little_of_a_large_file_is_read() {
    let all = Workspace::from_iter([("a", counting(&[1 << 10, 5 << 10])), ("b", 1.0.into())]);
    for format in FORMATS {
        let bytes = saved(&all, format);
        let length = bytes.len();
        let mut viewing = Viewing::of(bytes);
        let headers = viewing.ask("bytes.overview", Json::Null)["headers"].take();
        assert_eq!(headers["states"], json!([null, null]));
        assert_eq!(headers["isComplete"], false);
        viewing.fields_below(&[]);
        assert_eq!(viewing.way_to(&in_file(length / 2), false)[0]["label"], "a");
        let end = json!({ "inside": null, "offset": length - 10, "length": 1000 });
        assert_eq!(viewing.bytes(&end).len(), 10);
        let read = viewing.bytes_read() as usize;
        assert!(read < length / 4, "{format:?}: {read} of {length}");
    }
}

#[test]
fn a_fault_is_found_where_it_is_and_the_rest_is_intact() {
    let bad = overwritten(&scalar("b", 2.0), 48, &[99]);
    let inflated = json!({ "inside": FIRST + bad.len(), "offset": 48 });
    let plain = in_file(FIRST + bad.len() + 48);
    for (element, spot) in [(compressed(&bad), inflated), (bad, plain)] {
        let mut viewing = Viewing::of(level5(&[scalar("a", 1.0), element, scalar("c", 3.0)]));
        let checked = viewing.ask("bytes.check", Json::Null);
        assert_eq!(
            checked["summary"],
            "Checked all data: 2 of 3 variables intact."
        );
        assert_eq!(checked["states"], json!(["intact", "damaged", "intact"]));
        assert_eq!(checked["findings"][0]["spot"], spot);
        let way = viewing.way_to(&spot, true);
        let (first, last) = (&way[0], &way[way.len() - 1]);
        assert_eq!(
            (&first["label"], &last["hasFault"]),
            (&json!("b"), &json!(true))
        );
        assert_eq!(viewing.bytes(&last["extent"])[0], 99);
    }
}

#[test]
fn a_file_that_is_cut_short_shows_it_by_its_headers() {
    for format in FORMATS {
        let mut bytes = two_arrays(format);
        bytes.truncate(bytes.len() - 100);
        let headers = Viewing::of(bytes).ask("bytes.overview", Json::Null)["headers"].take();
        let finding = &headers["findings"][0];
        assert_eq!(finding["severity"], "damage", "{format:?}");
        assert!(finding["spot"]["offset"].is_u64(), "{format:?}");
    }
}

#[test]
fn a_variable_that_cannot_be_listed_is_not_passed_over() {
    let bytes = level5(&[overwritten(&scalar("a", 1.0), 16, &[99]), scalar("b", 2.0)]);
    let checked = Viewing::of(bytes).ask("bytes.check", Json::Null);
    let summary = "Checked all data: 1 of 1 variable intact. The damage may hide more.";
    assert_eq!(checked["summary"], summary);
}

#[test]
fn the_cut_comes_before_the_faults_that_follow_from_it() {
    let all = Workspace::from_iter([("node", ring(1, 1.0)), ("cut", counting(&[40, 50]))]);
    let mut bytes = saved(&all, Format::V6);
    bytes.truncate(1000);
    let checked = Viewing::of(bytes).ask("bytes.check", Json::Null);
    let message = |index: usize| checked["findings"][index]["message"].as_str().unwrap();
    assert!(
        message(0).starts_with("cut: ") && message(1).starts_with("node: "),
        "{checked}"
    );
}

#[test]
fn a_foreign_file_has_its_bytes() {
    let bytes = b"time,speed\n0,1.5\n".repeat(20);
    let mut viewing = Viewing::of(bytes.clone());
    let headers = viewing.ask("bytes.overview", Json::Null)["headers"].take();
    assert_eq!(headers["summary"], "No variable can be read.");
    assert_eq!(headers["findings"][0]["spot"], in_file(0));
    let top = viewing.fields(&[]);
    assert_eq!(labels(&top), ["Unknown bytes"]);
    assert_eq!(viewing.bytes(&top[0]["extent"]), bytes);
}

#[test]
fn a_file_that_is_cut_or_changed_anywhere_is_answered() {
    let pair = matrix(6, &[2, 1], "", &[element(DOUBLE, &doubles(&[1.0, 2.0]))]);
    let mut files = Vec::from(FORMATS.map(|format| saved(&only(counting(&[2, 3])), format)));
    files.push(level5(&[cell("c", &[pair, scalar("", 1.0)])]));
    files.push(saved(&only(ring(1, 1.0)), Format::V6));
    for (index, bytes) in files.iter().enumerate() {
        for offset in (0..bytes.len() - 4).step_by(bytes.len() / 25 + 1) {
            let name = format!("file {index}, at {offset}");
            assert_consistent(bytes[..offset].to_vec(), &name);
            assert_consistent(overwritten(bytes, offset, &[u32::MAX - 7]), &name);
        }
    }
}

#[test]
fn what_is_not_there_is_an_error_or_empty() {
    let mut viewing = Viewing::of(level5(&[scalar("x", 1.0)]));
    assert!(
        viewing
            .try_ask("bytes.children", json!({ "at": [7] }))
            .is_err()
    );
    for inside in [0, FIRST as u64, 1000, u64::MAX] {
        assert!(
            viewing
                .try_ask("bytes.length", json!({ "inside": inside }))
                .is_err()
        );
    }
    let far = json!({ "inside": null, "offset": u64::MAX, "length": u64::MAX });
    assert!(viewing.bytes(&far).is_empty() && viewing.way_to(&far, false).is_empty());
}
