//! The viewer's tree, grids and texts, and saving from it.

use mat_runtime::views::Map;
use mat_runtime::{
    CellArray, DenseArray, Format, MatFile, StructArray, Value, Workspace, WriteOptions,
};
use mat_tests::{decode, encode, fixture};
use serde_json::{Value as Json, json};

use crate::cli_support::{counting, readings, record, ring};
use crate::viewing::Viewing;

impl Viewing {
    pub fn example() -> Self {
        Self::of(include_bytes!("../../../mat-runtime/examples/experiment.mat").into())
    }

    pub fn with<const N: usize>(format: Format, variables: [(&str, Value); N]) -> Self {
        let options = WriteOptions::new(format).compression_level(0);
        Self::of(encode(&Workspace::from_iter(variables), &options).unwrap())
    }

    /// A line for each child: its label, kind and text.
    fn lines(&mut self, at: &[usize]) -> Vec<String> {
        let line = |node: &Json| {
            let parts = ["label", "kind", "text"].map(|key| node[key].as_str().unwrap());
            parts.join("|")
        };
        let all = self.ask("values.children", json!({ "at": at }));
        all.as_array().unwrap().iter().map(line).collect()
    }

    fn view(&mut self, at: &[usize]) -> Json {
        self.ask("values.view", json!({ "at": at, "slice": [] }))
    }

    fn cells(
        &mut self,
        at: &[usize],
        slice: &[usize],
        rows: [usize; 2],
        columns: [usize; 2],
    ) -> Json {
        let window = json!({ "at": at, "slice": slice, "rows": rows, "columns": columns, "allDigits": false });
        self.ask("values.cells", window)
    }

    fn cell(&mut self, at: &[usize], row: usize, column: usize) -> Json {
        let place = json!({ "at": at, "row": row, "column": column, "slice": [] });
        self.ask("values.cell", place)
    }

    fn save(&mut self, at: &[usize], slice: &[usize], format: &str) -> mat_runtime::Result<Json> {
        self.try_ask(
            "values.save",
            json!({ "at": at, "slice": slice, "format": format }),
        )
    }
}

fn tabs(view: &Json) -> Vec<&str> {
    let all = view["tabs"].as_array().unwrap().iter();
    all.map(|tab| tab["type"].as_str().unwrap()).collect()
}

#[test]
fn the_tree_has_each_value_with_its_path() {
    let mut viewer = Viewing::example();
    let overview = viewer.ask("values.overview", json!({}));
    assert_eq!(overview["start"], "values");
    assert!(
        overview["summary"]
            .as_str()
            .unwrap()
            .ends_with("kB, 4 variables")
    );
    assert_eq!(
        viewer.lines(&[])[0],
        "config|struct|with title, rate, sensors"
    );
    assert_eq!(viewer.lines(&[0, 2, 1]), ["name||'pressure'", "gain||12.5"]);
    assert_eq!(viewer.view(&[0, 2, 1, 1])["path"], "config.sensors(2).gain");
    assert_eq!(viewer.view(&[3, 1])["path"], "readings.site");
    assert!(
        viewer
            .try_ask("values.children", json!({ "at": [4] }))
            .is_err()
    );
}

#[test]
fn the_first_tab_suits_the_value() {
    let mut viewer = Viewing::with(
        Format::V7,
        [
            ("matrix", counting(&[20, 20])),
            ("curve", counting(&[1, 400])),
            ("note", "text".into()),
            ("number", 0.1.into()),
            ("table", readings([1.0, 2.0, 3.0])),
            ("settings", record([("gain", 2.0.into())])),
            ("empty", Value::default()),
        ],
    );
    let all = Vec::from_iter((0..7).map(|index| tabs(&viewer.view(&[index])).join(" ")));
    let expected = [
        "grid plot",
        "plot grid",
        "text",
        "text",
        "grid plot contents",
        "contents",
        "text",
    ];
    assert_eq!(all, expected);
    assert_eq!(viewer.view(&[0])["summary"], "min 1, max 400, mean 200.5");
    assert_eq!(
        viewer.ask("values.text", json!({ "at": [3], "part": 0 })),
        "0.1"
    );
}

#[test]
fn a_figure_comes_before_the_variables_that_store_it() {
    let mut viewer = Viewing::with(Format::V7, [("hgS_070000", mat_tests::logs::figure_tree())]);
    assert_eq!(viewer.lines(&[])[0], "Figure||");
    let plot = json!([{ "type": "plot", "path": null, "isFigure": true }]);
    assert_eq!(viewer.view(&[0])["tabs"], plot);
    assert_eq!(viewer.view(&[1])["path"], "hgS_070000");
}

#[test]
fn a_grid_has_a_slice_and_every_digit_on_request() {
    let third = DenseArray::new(&[1, 2], vec![1.0 / 3.0, 2.0]).unwrap();
    let mut viewer = Viewing::with(
        Format::V7,
        [("x", counting(&[2, 3, 4, 5])), ("y", third.into())],
    );
    let view = viewer.ask("values.view", json!({ "at": [0], "slice": [1, 2] }));
    assert_eq!(view["tabs"][0]["further"], json!([4, 5]));
    assert_eq!(view["tabs"][1]["path"], "x(:,:,2,3)");
    let cells = viewer.cells(&[0], &[1, 2], [1, 9], [1, 9]);
    assert_eq!(cells["entries"], json!([["58", "60"]]));
    assert_eq!(cells["rowLabels"], json!(["2"]));
    assert!(
        viewer
            .try_ask("values.view", json!({ "at": [0], "slice": [4] }))
            .is_err()
    );

    assert_eq!(
        viewer.cells(&[1], &[], [0, 1], [0, 1])["entries"][0][0],
        "0.33333"
    );
    let window =
        json!({ "at": [1], "slice": [], "rows": [0, 1], "columns": [0, 1], "allDigits": true });
    assert_eq!(
        viewer.ask("values.cells", window)["entries"][0][0],
        "0.3333333333333333"
    );
    let cell = json!({ "label": "y(1)", "text": "0.3333333333333333", "at": null });
    assert_eq!(viewer.cell(&[1], 0, 0), cell);
}

#[test]
fn a_cell_of_a_grid_leads_to_the_value_in_it() {
    let mut viewer = Viewing::example();
    let cell = viewer.cell(&[2], 1, 2);
    assert_eq!(
        (&cell["label"], &cell["at"]),
        (&json!("runs(2).peaks"), &json!([2, 1, 2]))
    );
    assert_eq!(viewer.view(&[2, 1, 2])["path"], "runs(2).peaks");
    assert_eq!(
        viewer.cell(&[3], 3, 2)["label"],
        "readings: pressure (kPa), row 4"
    );
}

#[test]
fn long_lists_are_put_in_groups() {
    let cells = CellArray::from_iter((1..=20_101).map(|number| Value::from(f64::from(number))));
    let mut viewer = Viewing::with(Format::V6, [("c", cells.into())]);
    assert_eq!(viewer.lines(&[0])[2], "{20001} … {20101}||");
    assert_eq!(viewer.lines(&[0, 1]).len(), 100);
    assert_eq!(viewer.lines(&[0, 1, 3])[4], "{10305}||10305");
    assert_eq!(viewer.cell(&[0], 0, 10_304)["at"], json!([0, 1, 3, 4]));
    assert_eq!(viewer.cell(&[0], 0, 20_100)["at"], json!([0, 2, 100]));
    assert_eq!(viewer.view(&[0, 2, 100])["path"], "c{20101}");
    assert_eq!(viewer.view(&[0, 2])["path"], Json::Null);
}

#[test]
fn of_a_large_value_only_what_is_shown_is_read() {
    let large = || Value::from(DenseArray::new(&[2100, 1000, 2], vec![0.5; 4_200_000]).unwrap());
    for format in [Format::V6, Format::V73] {
        let run = record([("volts", large()), ("gain", 2.0.into())]);
        let mut viewer = Viewing::with(format, [("x", large()), ("run", run)]);
        viewer.ask("values.overview", json!({}));
        assert_eq!(viewer.lines(&[]).len(), 2);
        let [x, run] = [0, 1];
        assert_eq!(
            viewer.lines(&[run]),
            ["volts|2100×1000×2 double|", "gain||2"]
        );
        for at in [&[x][..], &[run, 0]] {
            assert_eq!(tabs(&viewer.view(at)), ["grid", "plot"]);
            let cells = viewer.cells(at, &[1], [2099, 50], [998, 20]);
            assert_eq!(cells["entries"], json!([["0.5", "0.5"]]));
            assert_eq!(cells["rowLabels"], json!(["2100"]));
            assert_eq!(cells["headings"][1]["text"], "1000");
        }
        let found = viewer.ask(
            "values.search",
            json!({ "query": "run.volts(7,8,2)", "most": 1 }),
        );
        assert_eq!(
            found["matches"][0]["cell"],
            json!({ "row": 6, "column": 7, "slice": [1] })
        );
        assert!(
            found["notSearched"][0]
                .as_str()
                .unwrap()
                .contains("signals")
        );
        assert!(
            viewer.bytes_read() < 3 << 20,
            "{format}: {}",
            viewer.bytes_read()
        );
    }
}

#[test]
fn a_large_struct_array_is_read_by_rows() {
    let fields = ["number", "trace"];
    let element = |index: u32| [Value::from(f64::from(index)), vec![0.5; 4500].into()];
    let array = StructArray::new(
        &[1, 1000],
        fields,
        (1..=1000).flat_map(element).collect::<Vec<_>>(),
    );
    let mut viewer = Viewing::with(Format::V6, [("s", array.unwrap().into())]);
    assert_eq!(tabs(&viewer.view(&[0])), ["grid", "contents"]);
    let cells = viewer.cells(&[0], &[], [998, 5], [0, 5]);
    assert_eq!(cells["rowLabels"], json!(["(999)", "(1000)"]));
    assert_eq!(cells["entries"][1], json!(["1000", "<1×4500 double>"]));
    assert_eq!(viewer.cell(&[0], 998, 1)["at"], json!([0, 9, 98, 1]));
    assert_eq!(viewer.view(&[0, 9, 98, 1])["path"], "s(999).trace");
}

#[test]
fn a_value_that_no_path_leads_to_is_shown_but_not_saved() {
    let map = Map::new([(0.5, "half"), (2.0, "two")]).unwrap();
    let mut viewer = Viewing::with(Format::V7, [("m", map.into())]);
    assert_eq!(viewer.lines(&[0]), ["0.5||'half'", "2||'two'"]);
    assert_eq!(viewer.view(&[0, 1])["path"], "m(2)");
    let view = viewer.view(&[0, 0]);
    assert_eq!((&view["path"], &view["formats"]), (&Json::Null, &json!([])));
}

#[test]
fn handles_unfold_in_a_circle() {
    let mut viewer = Viewing::with(Format::V7, [("first", ring(2, 7.0))]);
    assert_eq!(
        viewer.view(&[0, 1, 1, 1, 0])["path"],
        "first.next.next.next.value"
    );
    assert_eq!(viewer.lines(&[0, 1, 1, 1])[0], "value||7");
}

#[test]
fn a_long_text_comes_in_parts_and_cannot_reorder_the_page() {
    let text = "é".repeat(60_000) + "\r\n\tend\u{202E}";
    let mut viewer = Viewing::with(Format::V7, [("note", Value::from(&*text))]);
    assert_eq!(
        viewer.view(&[0])["tabs"],
        json!([{ "type": "text", "parts": 2 }])
    );
    let mut part = |part: usize| viewer.ask("values.text", json!({ "at": [0], "part": part }));
    let whole = [0, 1]
        .map(|index| part(index).as_str().unwrap().to_owned())
        .concat();
    assert_eq!(whole, "é".repeat(60_000) + "\n\tend\\u{202e}");
}

#[test]
fn a_selection_is_saved_under_a_name_of_its_own() {
    let mut viewer = Viewing::with(Format::V7, [("s", record([("x", counting(&[1, 2, 2]))]))]);
    assert_eq!(
        viewer.save(&[0, 0], &[1], "csv").unwrap()["name"],
        "test-s.x-2.csv"
    );
    assert_eq!(viewer.download, b"3.0,4.0\n");
    viewer.save(&[0, 0], &[1], "npy").unwrap();
    assert!(String::from_utf8_lossy(&viewer.download).contains("(1, 2, 2, )"));

    let mut viewer = Viewing::example();
    for index in 0..4 {
        for format in viewer.view(&[index])["formats"].as_array().unwrap() {
            // Those that refuse say which format would do.
            match viewer.save(&[index], &[], format["id"].as_str().unwrap()) {
                Ok(_) => assert!(!viewer.download.is_empty()),
                Err(error) => assert!(error.to_string().contains("export it as ."), "{error}"),
            }
        }
    }
}

#[test]
fn the_file_is_saved_as_another_version_or_not_at_all() {
    let mut viewer = Viewing::example();
    assert_eq!(
        viewer.save(&[], &[], "mat-7.3").unwrap()["name"],
        "test-v7.3.mat"
    );
    let original = mat_runtime::load("../mat-runtime/examples/experiment.mat").unwrap();
    let copy = decode(&viewer.download).unwrap();
    assert!(
        original
            .iter()
            .all(|each| copy.get(each.name()).unwrap() == each.value())
    );
    assert!(
        viewer
            .save(&[], &[], "mat-4")
            .unwrap_err()
            .to_string()
            .contains("version 7")
    );
}

#[test]
fn a_damaged_file_shows_and_saves_what_is_intact() {
    let variables = Workspace::from_iter([("a", counting(&[1, 2])), ("b", counting(&[50, 50]))]);
    let mut bytes = encode(&variables, &WriteOptions::new(Format::V6)).unwrap();
    bytes.truncate(bytes.len() - 100);
    let mut viewer = Viewing::of(bytes);
    assert_eq!(
        viewer.ask("values.overview", json!({}))["damage"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
    let lines = viewer.ask("values.children", json!({ "at": [] }));
    assert_eq!(
        [&lines[0]["isDamaged"], &lines[1]["isDamaged"]],
        [false, true]
    );
    let refusal = viewer.save(&[], &[], "mat-7").unwrap_err().to_string();
    assert!(refusal.contains("MAT-file of what is intact"), "{refusal}");
    let saved = viewer.save(&[], &[], "mat-salvage").unwrap();
    assert!(!saved["warnings"].as_array().unwrap().is_empty());
    assert_eq!(
        decode(&viewer.download).unwrap().get("a").unwrap(),
        &counting(&[1, 2])
    );
}

#[test]
fn another_kind_of_file_is_shown_as_bytes() {
    let overview = Viewing::of(b"time,speed\n0,1\n".repeat(20)).ask("values.overview", json!({}));
    assert_eq!(overview["start"], "bytes");
    assert!(
        overview["damage"][0]
            .as_str()
            .unwrap()
            .contains("not a MAT-file")
    );
}

/// Asks for all that the page would, of the first nodes at each level. Gives the errors.
fn walk(
    viewer: &mut Viewing,
    file: &MatFile,
    at: &[usize],
    nodes: &mut usize,
    errors: &mut Vec<String>,
) {
    let lines = viewer.ask("values.children", json!({ "at": at }));
    for (index, line) in lines.as_array().unwrap().iter().enumerate().take(6) {
        let at = [at, &[index]].concat();
        let Ok(view) = viewer.try_ask("values.view", json!({ "at": at, "slice": [] })) else {
            assert_eq!(line["isDamaged"], true, "{at:?} of {file:?}");
            continue;
        };
        if let Some(path) = view["path"].as_str() {
            errors.extend(
                file.read_path(path)
                    .err()
                    .map(|error| format!("{path}: {error}")),
            );
        }
        for tab in view["tabs"].as_array().unwrap() {
            if tab["type"] == "text" {
                viewer.ask("values.text", json!({ "at": at, "part": 0 }));
            } else if tab["type"] == "grid" && tab["rows"] != 0 {
                let last = |key: &str| tab[key].as_u64().unwrap() as usize - 1;
                let cell = viewer.cell(&at, last("rows"), last("columns"));
                if !cell["at"].is_null() {
                    viewer.ask("values.view", json!({ "at": cell["at"], "slice": [] }));
                }
            }
        }
        *nodes += 1;
        if line["hasChildren"] == true && at.len() < 5 && *nodes < 60 {
            walk(viewer, file, &at, nodes, errors);
        }
    }
}

/// Gives the number of nodes.
fn walk_folder(folder: &std::path::Path) -> usize {
    let (mut errors, mut total) = (Vec::new(), 0);
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            total += walk_folder(&path);
        } else if let Ok(file) = MatFile::open(&path) {
            let (mut viewer, mut nodes) = (Viewing::of(std::fs::read(&path).unwrap()), 0);
            viewer.ask("values.overview", json!({}));
            viewer.ask("values.search", json!({ "query": "a", "most": 20 }));
            walk(&mut viewer, &file, &[], &mut nodes, &mut errors);
            total += nodes;
        }
    }
    assert_eq!(errors, [""; 0]);
    total
}

#[test]
fn every_node_of_our_files_is_shown_and_has_a_path_that_works() {
    for folder in ["faults", "released", "octave", "scipy"] {
        assert!(walk_folder(&fixture(folder)) > 0);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_files_are_shown_and_have_paths_that_work() {
    assert!(walk_folder(&mat_tests::corpus()) > 0);
}
