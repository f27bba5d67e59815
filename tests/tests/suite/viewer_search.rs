//! Searching in the viewer.

use mat_runtime::views::{Column, Table};
use mat_runtime::{CellArray, CharArray, Format, Value};
use mat_tests::logs;
use serde_json::{Value as Json, json};

use crate::cli_support::{counting, record, ring};
use crate::viewing::Viewing;

fn search(viewer: &mut Viewing, query: &str) -> Json {
    viewer.ask("values.search", json!({ "query": query, "most": 5 }))
}

fn labels(viewer: &mut Viewing, query: &str) -> Vec<String> {
    let found = search(viewer, query);
    let all = found["matches"].as_array().unwrap().iter();
    all.map(|each| each["label"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn names_and_paths_are_found_but_not_all_that_is_inside_them() {
    let viewer = &mut Viewing::example();
    assert_eq!(labels(viewer, "CONFIG"), ["config"]);
    assert_eq!(labels(viewer, "gain").len(), 3);
    assert_eq!(labels(viewer, "sensors(2)"), ["config.sensors(2)"]);
    assert_eq!(labels(viewer, "readings.site"), ["readings.site"]);
    assert_eq!(labels(viewer, "2"), [""; 0]);
    assert_eq!(labels(viewer, " "), [""; 0]);
    let found = search(viewer, "config.sensors(2).gain");
    assert_eq!(found["matches"][0]["at"], json!([0, 2, 1, 1]));
    let found = search(viewer, "samples(end, 2)");
    assert_eq!(found["matches"][0]["label"], "samples(200,2)");
    assert_eq!(
        found["matches"][0]["cell"],
        json!({ "row": 199, "column": 1, "slice": [] })
    );
}

#[test]
fn a_path_is_found_however_its_subscripts_are_written() {
    let cells = CellArray::new(
        &[2, 2],
        vec![
            1.0.into(),
            2.0.into(),
            record([("gain", 3.0.into())]),
            4.0.into(),
        ],
    );
    let viewer = &mut Viewing::with(Format::V7, [("c", cells.unwrap().into())]);
    for query in ["c{1,2}.gain", "c{3}.gain", "c{1, end}(1).gain"] {
        assert_eq!(labels(viewer, query), ["c{1,2}.gain"], "{query}");
    }
}

#[test]
fn text_is_found_with_its_place_as_javascript_counts() {
    let long = "İ😀".repeat(20_000) + " Needle";
    let rows = CharArray::from_rows(["hay", "a needle"]);
    let viewer = &mut Viewing::with(
        Format::V7,
        [("note", Value::from(&*long)), ("rows", rows.into())],
    );
    let found = search(viewer, "needle");
    let [in_text, in_rows] = [0, 1].map(|index| &found["matches"][index]);
    let part = viewer.ask(
        "values.text",
        json!({ "at": [0], "part": in_text["text"]["part"] }),
    );
    let units = Vec::from_iter(part.as_str().unwrap().encode_utf16());
    let [start, end] = ["start", "end"].map(|key| in_text["text"][key].as_u64().unwrap() as usize);
    assert_eq!(String::from_utf16(&units[start..end]).unwrap(), "Needle");
    assert_eq!(
        (&in_rows["excerpt"], &in_rows["cell"]["row"]),
        (&json!("a needle"), &json!(1))
    );
    assert_eq!(in_rows["label"], "rows(2,:)");
}

#[test]
fn text_in_a_column_is_shown_in_its_table() {
    let found = search(&mut Viewing::example(), "seal");
    assert_eq!(found["matches"][0]["at"], json!([3]));
    assert_eq!(
        found["matches"][0]["cell"],
        json!({ "row": 3, "column": 3, "slice": [] })
    );

    let names = CellArray::new(&[2, 1], vec!["ash".into(), "elm".into()]).unwrap();
    let table = Table::new([
        Column::new("wide", counting(&[2, 3])),
        Column::new("tree", names),
    ]);
    let viewer = &mut Viewing::with(Format::V7, [("t", table.unwrap().into())]);
    let found = search(viewer, "elm");
    assert_eq!(
        found["matches"][0]["cell"],
        json!({ "row": 1, "column": 3, "slice": [] })
    );
}

#[test]
fn signals_are_found_by_name() {
    let viewer = &mut Viewing::with(Format::V7, [("out", logs::simulation_output())]);
    let found = search(viewer, "speed");
    assert_eq!(found["matches"][0]["at"], Json::Null);
    assert!(
        found["matches"][0]["label"]
            .as_str()
            .unwrap()
            .ends_with("speed")
    );
}

#[test]
fn a_search_ends_in_a_circle_and_says_where_it_stopped() {
    let viewer = &mut Viewing::with(
        Format::V7,
        [("short", ring(2, 7.0)), ("long", ring(400, 7.0))],
    );
    assert_eq!(labels(viewer, "short.next.next.next.value").len(), 1);
    assert_eq!(search(viewer, "value")["hasMore"], true);
    let found = search(viewer, "nothing");
    assert!(
        found["notSearched"][0]
            .as_str()
            .unwrap()
            .contains("levels deep")
    );
}

#[test]
fn references_that_fan_out_are_named_and_not_followed() {
    let bytes = std::fs::read(mat_tests::fixture("v73/hostile_inside.mat")).unwrap();
    let notes = search(&mut Viewing::of(bytes), "nothing")["notSearched"].to_string();
    assert!(
        notes.contains("fan_out") && notes.contains("repeated references"),
        "{notes}"
    );
}
