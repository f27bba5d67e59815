//! The viewer's plots: the list of signals, zooming, reading values and saving.

use mat_runtime::views::TimeSeries;
use mat_runtime::{DenseArray, ErrorKind, Format, SparseMatrix, Value, Workspace, WriteOptions};
use mat_tests::encode;
use mat_tests::logs::{
    array, cells, column, double_bytes, fields, leaf, modelica, series, streamed,
};
use serde_json::{Value as Json, json};

use crate::cli_support::{counting, readings};
use crate::viewing::Viewing;

fn viewing<const N: usize>(variables: [(&str, Value); N]) -> Viewing {
    viewing_all(&Workspace::from_iter(variables))
}

fn viewing_all(variables: &Workspace) -> Viewing {
    Viewing::of(encode(variables, &WriteOptions::new(Format::V6)).unwrap())
}

/// What the page keeps of a plot.
struct Plot {
    viewing: Viewing,
    subject: Json,
    zoom: Json,
    space: [u32; 2],
    drawn: Json,
}

impl Plot {
    fn new(viewing: Viewing, subject: Json) -> Self {
        let mut plot = Self {
            viewing,
            subject: Json::Null,
            zoom: Json::Null,
            space: [800, 500],
            drawn: Json::Null,
        };
        plot.show(subject);
        plot
    }

    #[track_caller]
    fn show(&mut self, subject: Json) {
        (self.subject, self.zoom) = (subject, json!({}));
        self.draw();
    }

    fn try_ask(&mut self, method: &str, mut more: Json) -> mat_runtime::Result<Json> {
        more["subject"] = self.subject.clone();
        more["zoom"] = self.zoom.clone();
        more["space"] = json!(self.space);
        self.viewing.try_ask(method, more)
    }

    #[track_caller]
    fn draw(&mut self) {
        self.drawn = self.try_ask("plots.draw", json!({})).unwrap();
    }

    fn zoom(&mut self, side: &str, limits: [f64; 2]) {
        let key = self.drawn["panels"][0][side]["key"].as_str().unwrap();
        self.zoom[key] = json!(limits);
        self.draw();
    }

    fn limits(&self, panel: usize, side: &str) -> [f64; 2] {
        serde_json::from_value(self.drawn["panels"][panel][side]["limits"].clone()).unwrap()
    }

    fn svg(&self) -> &str {
        self.drawn["svg"].as_str().unwrap()
    }

    /// Of the first line.
    fn point_count(&self) -> usize {
        let is_blue = |line: &&str| line.starts_with("<path stroke=\"#2a7fd4\"");
        self.svg()
            .lines()
            .find(is_blue)
            .unwrap()
            .matches(',')
            .count()
    }

    fn try_read(&mut self, probe: Json) -> mat_runtime::Result<Json> {
        let panel = self.drawn["panels"][0].clone();
        self.try_ask("plots.read", json!({"panel": panel, "probe": probe}))
    }

    /// A line for each row.
    #[track_caller]
    fn read(&mut self, probe: impl Into<Json>) -> String {
        let readout = self.try_read(probe.into()).unwrap();
        let line = |row: &Json| {
            let texts = ["name", "value", "unit", "note"].map(|key| row[key].as_str().unwrap());
            Vec::from_iter(texts.into_iter().filter(|text| !text.is_empty())).join(" | ")
        };
        Vec::from_iter(readout["rows"].as_array().unwrap().iter().map(line)).join("\n")
    }

    fn save(&mut self, format: &str) -> (String, Vec<u8>) {
        let saved = self
            .try_ask("plots.save", json!({"format": format}))
            .unwrap();
        let name = saved["name"].as_str().unwrap().to_owned();
        (name, self.viewing.download.clone())
    }
}

fn signals(names: &[&str]) -> Json {
    json!({"type": "signals", "names": names, "apart": false})
}

fn value(path: &str) -> Json {
    json!({"type": "value", "path": path})
}

fn looking(path: &str, look: &str) -> Json {
    json!({"type": "value", "path": path, "look": look})
}

fn logs() -> Viewing {
    let (level, valve) = (column(&[0.1, 0.2, 6.0, 7.0, f64::NAN]), column(&[1.0, 0.0]));
    let level = TimeSeries::new(vec![0.0, 1.0, 1.0, 2.0, 3.0], &level).unwrap();
    let valve = TimeSeries::new(vec![0.5, 2.5], &valve).unwrap();
    viewing([
        ("level", level.with_unit("m").into()),
        ("valve", valve.with_hold(true).into()),
        ("gain", series(&[0.0, 3.0], column(&[2.5, 2.5]))),
    ])
}

fn listed(viewing: &mut Viewing, text: &str, with_parameters: bool, rows: [usize; 2]) -> Json {
    let filter = json!({"text": text, "withParameters": with_parameters});
    viewing.ask("plots.signals", json!({"filter": filter, "rows": rows}))
}

fn names(page: &Json) -> Vec<&str> {
    let rows = page["rows"].as_array().unwrap().iter();
    rows.map(|row| row["name"].as_str().unwrap()).collect()
}

#[test]
fn the_list_is_filtered_by_words_and_comes_in_pages() {
    let all = (0..3000).map(|at| (format!("Tank{at}_level"), series(&[0.0], column(&[1.0]))));
    let viewing = &mut viewing_all(&Workspace::from_iter(all));
    let page = listed(viewing, "", true, [2998, 10]);
    assert_eq!(names(&page), ["Tank2998_level", "Tank2999_level"]);
    let page = listed(viewing, "LEVEL tank29?_", true, [1, 2]);
    assert_eq!(
        (&page["total"], &page["matching"]),
        (&json!(3000), &json!(10))
    );
    assert_eq!(names(&page), ["Tank291_level", "Tank292_level"]);
    assert_eq!(listed(viewing, "pump", true, [0, 9])["matching"], 0);
    assert_eq!(
        viewing.ask("plots.position", json!({"name": "Tank7_level"})),
        7
    );
}

#[test]
fn the_list_has_the_values_of_parameters_and_can_hide_them() {
    let viewing = &mut viewing_all(&modelica(true));
    let lines = |page: Json| {
        let rows = page["rows"].as_array().unwrap().iter();
        Vec::from_iter(rows.map(|row| format!("{} {}", row["name"], row["details"])))
    };
    let [all, varying] = [true, false].map(|with| lines(listed(viewing, "", with, [0, 99])));
    let (parameters, others): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|it| it.contains("\"= "));
    assert_eq!(others, varying);
    assert_eq!(parameters, [r#""tank.area" "= 4 m2 · Area""#]);
}

#[test]
fn a_value_is_said_to_be_a_sample_or_between_two() {
    let mut plot = Plot::new(logs(), signals(&["level", "valve", "gain"]));
    assert_eq!(
        plot.read(Json::Null),
        "level | m\nvalve\ngain | 2.5 | constant"
    );
    assert_eq!(
        plot.read("0.5 s"),
        "level | 0.15 | m | interpolated between the samples at 0 and 1\n\
         valve | 1 | a sample\n\
         gain | 2.5 | between the samples at 0 and 3"
    );
    assert_eq!(
        plot.read("2.75").lines().take(2).collect::<Vec<_>>(),
        [
            "level | m | a gap, between the samples at 2 and 3",
            "valve | no samples reach here"
        ]
    );
    assert!(plot.read("1").starts_with(
        "level | 6 | m | a sample, after a jump from 0.2\nvalve | 1 | held from the sample at 0.5"
    ));
    let error = plot.try_read("soon".into()).unwrap_err();
    assert_eq!(error.to_string(), "\"soon\" is not a number such as 2.5");
}

#[test]
fn the_pointer_takes_a_sample_that_is_near_and_else_a_round_number() {
    let mut plot = Plot::new(logs(), signals(&["level"]));
    let mut text = |x: f64| plot.try_read(json!([x, 5.0])).unwrap()["text"].clone();
    assert_eq!([text(1.9931), text(1.512_345_678)], ["2", "1.512"]);
}

#[test]
fn a_value_has_the_digits_that_are_stored() {
    let of = |samples| series(&[0.1 + 0.2, 1.0], samples);
    let file = viewing([
        ("single", of(array(&[2, 1], &[0.1f32, 0.2]))),
        ("long", of(array(&[2, 1], &[i64::MAX, 0]))),
    ]);
    let mut plot = Plot::new(file, signals(&["single", "long"]));
    assert_eq!(
        plot.read("0.3"),
        "single | 0.1 | a sample\nlong | 9223372036854775807 | a sample"
    );
}

#[test]
fn panels_of_other_units_are_zoomed_together_and_fit_their_y() {
    let mut plot = Plot::new(logs(), signals(&["level", "valve"]));
    plot.zoom("x", [0.25, 0.75]);
    assert_eq!(
        [0, 1].map(|panel| plot.limits(panel, "x")),
        [[0.25, 0.75]; 2]
    );
    let [low, high] = plot.limits(0, "y");
    assert!((0.12..0.125).contains(&low) && (0.175..0.18).contains(&high));
}

#[test]
fn signals_of_one_unit_share_a_panel_unless_they_are_set_apart() {
    let mut plot = Plot::new(logs(), signals(&["gain", "valve"]));
    assert!(plot.drawn["panels"][1].is_null());
    plot.subject["apart"] = true.into();
    plot.draw();
    assert!(plot.limits(0, "y")[0] > 2.0 && plot.limits(1, "y")[1] < 2.0);
}

#[test]
fn a_result_that_stores_singles_is_read_with_their_digits() {
    let mut result = modelica(true);
    result.remove("data_2").unwrap();
    let mut file = encode(&result, &WriteOptions::new(Format::V4)).unwrap();
    let samples = (0..8u8).flat_map(|step| [f32::from(step) / 10.0, 6.302_667]);
    file.extend([10, 2, 8, 0, 7].map(i32::to_le_bytes).as_flattened());
    file.extend(b"data_2\0");
    file.extend(samples.flat_map(f32::to_le_bytes));
    let mut plot = Plot::new(Viewing::of(file), signals(&["tank.h[1]"]));
    assert_eq!(plot.read("0.3"), "tank.h[1] | 6.302667 | m | a sample");
}

const LONG: usize = 3_000_000;
const SPIKE: usize = 1_234_567;

/// A saw of period 7, with one spike.
fn long_samples() -> Vec<f64> {
    Vec::from_iter((0..LONG).map(|at| if at == SPIKE { 100.0 } else { (at % 7) as f64 }))
}

/// The samples of `plot` are at x = 1, 2, 3 and so on.
fn assert_has_peak_and_detail(plot: &mut Plot, peak: &str, beside: &str) {
    assert!(plot.limits(0, "y")[1] > 100.0 && plot.point_count() < 4000);
    assert_eq!(plot.read(json!([SPIKE + 5000, 99.0])), peak);
    assert_eq!(plot.read("2000001"), beside);
    let before = plot.viewing.bytes_read();
    plot.zoom("x", [2_000_000.0, 2_000_100.0]);
    assert!(plot.limits(0, "y")[1] < 7.0);
    assert!((101..=103).contains(&plot.point_count()));
    assert!(plot.viewing.bytes_read() - before < LONG as u64);
}

#[test]
fn a_long_streamed_signal_keeps_its_peak_and_is_read_again_when_zoomed() {
    let values = leaf(0.0.into(), [1.0, 1.0, LONG as f64].into(), "double", &[1]);
    let file = streamed(vec![("saw", values)], &[(8, double_bytes(&long_samples()))]);
    let mut plot = Plot::new(Viewing::of(file), signals(&["logs.saw"]));
    let [peak, beside] = [100, 2].map(|value| format!("logs.saw | {value} | m | a sample"));
    assert_has_peak_and_detail(&mut plot, &peak, &beside);
    plot.zoom("x", [-9.0, -1.0]);
    assert_eq!(plot.read("-5"), "logs.saw | m | no samples reach here");
}

#[test]
fn a_long_vector_keeps_its_peak_and_is_read_again_when_zoomed() {
    let file = viewing([("s", fields([("v", column(&long_samples()))]))]);
    let mut plot = Plot::new(file, value("s.v"));
    assert_has_peak_and_detail(&mut plot, "s.v(1234568) | 100", "s.v(2000001) | 2");
    plot.zoom("x", [1e9, 2e9]);
}

#[test]
fn a_matrix_is_lines_or_a_heat_map_as_the_user_chooses() {
    let file = viewing([("m", counting(&[30, 3])), ("wide", counting(&[2, 30]))]);
    let mut plot = Plot::new(file, value("m"));
    assert_eq!(plot.drawn["looks"], json!(["lines", "heatMap"]));
    assert_eq!(plot.read("2"), "m(2,1) | 2\nm(2,2) | 32\nm(2,3) | 62");
    plot.show(looking("m", "heatMap"));
    assert!(plot.svg().contains("<image"));
    assert_eq!(plot.read(json!([2.7, 4.2])), "m(4,3) | 64");
    assert_eq!(plot.read("4, 3"), "m(4,3) | 64");
    let error = plot.try_read("4".into()).unwrap_err();
    assert_eq!(error.to_string(), "type both, with a comma: row, column");
    plot.show(value("wide"));
    assert_eq!(plot.read("3"), "wide(1,3) | 5\nwide(2,3) | 6");
}

#[test]
fn a_page_of_an_array_is_drawn_alone_or_as_part_of_a_picture() {
    let photo = Vec::from_iter(0..12u8);
    let file = viewing([
        ("cube", counting(&[2, 3, 4])),
        ("photo", array(&[2, 2, 3], &photo)),
        ("tube", counting(&[1, 1, 5])),
    ]);
    let mut plot = Plot::new(file, value("cube(:,:,3)"));
    assert_eq!(plot.read("2,1"), "cube(2,1,3) | 14");
    plot.show(value("photo(:,:,1)"));
    assert_eq!(plot.drawn["look"], "picture");
    assert_eq!(
        plot.read("2,1"),
        "photo(2,1,1) | 1\nphoto(2,1,2) | 5\nphoto(2,1,3) | 9"
    );
    plot.show(value("photo(:,:,2)"));
    assert_eq!(plot.read("2,1"), "photo(2,1,2) | 5");
    plot.show(value("tube(:,:,1)"));
    assert_eq!(plot.read("4"), "tube(1,1,4) | 4");
}

#[test]
fn a_large_heat_map_shows_each_cell_when_zoomed() {
    const SIDE: usize = 1500;
    let board = Vec::from_iter((0..SIDE * SIDE).map(|at| ((at % SIDE + at / SIDE) % 2) as u8));
    let mut plot = Plot::new(viewing([("m", array(&[SIDE, SIDE], &board))]), value("m"));
    let image = |plot: &Plot| {
        let after = plot.svg().split("base64,").nth(1).unwrap();
        after.split('"').next().unwrap().to_owned()
    };
    let mut at = |first: f64| {
        (["x", "y"].iter()).for_each(|side| plot.zoom(side, [first - 0.5, first + 3.5]));
        image(&plot)
    };
    // Blocks of several cells would look different in each place.
    assert_eq!(at(1101.0), at(1204.0));
    let even = image(&plot);
    plot.zoom("x", [1204.5, 1208.5]);
    assert_ne!(even, image(&plot));
    assert_eq!(plot.read("1204, 1205"), "m(1204,1205) | 1");
}

#[test]
fn complex_sparse_and_tabular_values_are_read() {
    let complex = DenseArray::complex(&[1, 2], vec![1.0, 2.0], vec![3.0, -4.0]).unwrap();
    let sparse = SparseMatrix::from_triplets(300, 200, [(9, 19, 0.5)]).unwrap();
    let file = viewing([
        ("z", complex.into()),
        ("sparse", sparse.into()),
        ("table", readings([1.0, 2.0, 4.0])),
    ]);
    let mut plot = Plot::new(file, value("z"));
    assert_eq!(plot.read("2"), "z(2) | 2-4i");
    plot.show(value("sparse"));
    assert_eq!(plot.read(json!([21.0, 11.0])), "sparse(10,20) | 0.5");
    assert_eq!(plot.read("11, 20"), "sparse(11,20) | 0");
    plot.show(value("table"));
    assert_eq!(
        plot.read("2023-11-14 22:13:20.5"),
        "pressure | 2 | kPa | a sample"
    );
    let readout = plot.try_read(json!([1.7e9 + 0.25, 2.0])).unwrap();
    assert_eq!(readout["text"], "2023-11-14 22:13:20.25");
    assert_eq!(readout["rows"][0]["value"], "1.5");
}

fn node<const N: usize>(kind: &str, properties: [(&str, Value); N], children: Vec<Value>) -> Value {
    mat_tests::logs::node(kind, 1.0, properties, children, Value::default())
}

fn figure(y_scale: &str, children: Vec<Value>) -> Plot {
    let axes = node("axes", [("YScale", y_scale.into())], children);
    let file = viewing([("hgS_070000", node("figure", [], vec![axes]))]);
    Plot::new(file, json!({"type": "figure", "path": null}))
}

fn line(name: &str, x: &[f64], y: &[f64]) -> Value {
    let data = [
        ("XData", x.into()),
        ("YData", y.into()),
        ("DisplayName", name.into()),
    ];
    node("graph2d.lineseries", data, Vec::new())
}

#[test]
fn a_figure_is_read_along_its_lines_as_they_are_drawn() {
    let lines = vec![
        line("rise", &[0.0, 2.0], &[1.0, 100.0]),
        line("loop", &[0.5, 1.5, 0.9], &[2.0, 3.0, 50.0]),
    ];
    let mut plot = figure("log", lines);
    assert_eq!(
        plot.read(json!([1.0, 40.0])),
        "rise | 10 | interpolated between the samples at 0 and 2\n\
         loop | 50 | the nearest sample, at 0.9"
    );
    plot.zoom("x", [1.01, 1.05]);
    assert!(plot.svg().contains(">1.03</text>"));
}

#[test]
fn the_cell_of_an_image_in_a_figure_is_read() {
    let data = [
        ("CData", counting(&[2, 3])),
        ("CDataMapping", "scaled".into()),
    ];
    let mut plot = figure("linear", vec![node("image", data, Vec::new())]);
    assert_eq!(plot.read("2.9, 1.2"), "image | 5 | row 1, column 3");
}

#[test]
fn a_flat_face_is_read_as_the_vertex_that_colours_it() {
    let data = [
        ("XData", [0.0, 1.0, 2.0].into()),
        ("YData", column(&[0.0, 1.0])),
        ("ZData", array(&[2, 3], &[0.0; 6])),
        ("CData", counting(&[2, 3])),
    ];
    let mut plot = figure("linear", vec![node("surface", data, Vec::new())]);
    assert_eq!(plot.read("1.9, 0.9"), "surface | 3 | row 1, column 2");
}

#[test]
fn the_text_of_a_figure_stays_legible_on_a_phone() {
    let mut plot = figure("linear", vec![line("", &[0.0, 1.0], &[0.0, 1.0])]);
    plot.space = [340, 400];
    plot.draw();
    let number = |after: &str| -> f64 {
        let rest = plot.svg().split_once(after).unwrap().1;
        rest.split(['"', ' ']).next().unwrap().parse().unwrap()
    };
    assert_eq!(number("width=\""), 340.0);
    assert!(number("font-size=\"") * 340.0 / number("viewBox=\"0 0 ") >= 10.9);
}

#[test]
fn signals_and_their_plot_are_saved() {
    let mut plot = Plot::new(logs(), signals(&["gain"]));
    let (name, csv) = plot.save("csv");
    assert_eq!(name, "test-gain.csv");
    assert_eq!(
        String::from_utf8(csv).unwrap(),
        "time,gain\n0.0,2.5\n3.0,2.5\n"
    );
    plot.show(signals(&["gain", "level"]));
    for (format, start) in [
        ("parquet", "PAR1"),
        ("npz", "PK"),
        ("json", "[{\"name\":\"gain\""),
    ] {
        let (name, bytes) = plot.save(format);
        assert!(name == format!("test-signals.{format}") && bytes.starts_with(start.as_bytes()));
    }
    plot.zoom("x", [1.41, 1.49]);
    assert!(
        String::from_utf8(plot.save("svg").1)
            .unwrap()
            .contains(">1.46</text>")
    );
    let png = png::Decoder::new(std::io::Cursor::new(plot.save("png").1));
    assert_eq!(png.read_info().unwrap().info().size(), (1600, 1000));
}

#[test]
fn what_cannot_be_drawn_is_an_error_that_says_why() {
    let viewing = &mut viewing([
        ("v", column(&[1.0, 2.0])),
        ("empty", Value::default()),
        ("words", cells(["a".into()])),
    ]);
    let mut error = |subject: Json, zoom: Json| {
        let request = json!({"subject": subject, "zoom": zoom, "space": [0, 1e9]});
        viewing.try_ask("plots.draw", request).unwrap_err()
    };
    for path in ["empty", "words"] {
        let message = error(value(path), json!({})).to_string();
        assert!(message.contains(path) && message.contains("no numbers to plot"));
    }
    assert_eq!(
        error(signals(&["none"]), json!({})).kind(),
        ErrorKind::NotFound
    );
    assert_eq!(error(value("v(:,:,9)"), json!({})).path(), Some("v"));
    let figure = json!({"type": "figure", "path": null});
    assert_eq!(
        error(figure, json!({})).to_string(),
        "there is no figure in it"
    );
    assert_eq!(
        error(value("v"), json!({"x": [2, 1]})).kind(),
        ErrorKind::InvalidInput
    );
}
