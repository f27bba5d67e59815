//! `mat plot`, on all but figures.

use mat_runtime::views::{Column, DateTimeArray, Table, TimeSeries};
use mat_runtime::{DenseArray, Format, SparseMatrix, Value};
use mat_tests::logs::{array, column, fields, figure_tree, modelica, simulation_output};

use crate::cli_support::{Folder, Run, counting, readings, ring};

/// The colours of the first two lines.
const BLUE: &str = "#2a7fd4";
const ORANGE: &str = "#e8710a";

struct Svg(String);

impl Svg {
    #[track_caller]
    fn of(folder: &Folder, arguments: &str) -> Self {
        Self(folder.output(&format!("plot a.mat {arguments} --to svg")))
    }

    fn texts(&self) -> Vec<&str> {
        let lines = self.0.lines().filter(|line| line.starts_with("<text"));
        lines
            .map(|line| line.split_once('>').unwrap().1.trim_end_matches("</text>"))
            .collect()
    }

    #[track_caller]
    fn assert_says(&self, wanted: &[&str]) {
        let texts = self.texts();
        assert!(wanted.iter().all(|text| texts.contains(text)), "{texts:?}");
    }

    /// The parts of the first line in a colour.
    fn line(&self, colour: &str) -> Vec<Vec<[f64; 2]>> {
        let start = format!("<path stroke=\"{colour}\"");
        let Some(path) = self.0.lines().find(|line| line.starts_with(&start)) else {
            return Vec::new();
        };
        let data = path.split(" d=\"").nth(1).unwrap().trim_end_matches("\"/>");
        let point = |text: &str| {
            let (x, y) = text.trim_end_matches("h0").split_once(',').unwrap();
            [x, y].map(|number| number.parse().unwrap())
        };
        let parts = data.split('M').skip(1);
        parts
            .map(|part| part.split(' ').map(point).collect())
            .collect()
    }

    /// The pixels of the first image.
    fn image(&self) -> Pixels {
        use base64::Engine;
        let data = self
            .0
            .split("base64,")
            .nth(1)
            .unwrap()
            .split('"')
            .next()
            .unwrap();
        Pixels::of(
            &base64::engine::general_purpose::STANDARD
                .decode(data)
                .unwrap(),
        )
    }
}

/// Red, green and blue, by row and column.
struct Pixels(Vec<Vec<[u8; 3]>>);

impl Pixels {
    fn of(file: &[u8]) -> Self {
        let mut decoder = png::Decoder::new(std::io::Cursor::new(file));
        decoder.set_transformations(png::Transformations::ALPHA);
        let mut reader = decoder.read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let row = reader.next_frame(&mut bytes).unwrap().line_size;
        let rows = bytes
            .chunks(row)
            .map(|row| row.chunks(4).map(|c| [c[0], c[1], c[2]]).collect());
        Self(rows.collect())
    }

    /// At shares of the width and height, from the top left.
    fn at(&self, x: f64, y: f64) -> [u8; 3] {
        let row = &self.0[(y * self.0.len() as f64) as usize];
        row[(x * row.len() as f64) as usize]
    }

    fn places(&self, colour: [u8; 3]) -> Vec<[f64; 2]> {
        let rows = self.0.iter().enumerate().flat_map(|(y, row)| {
            let found = row
                .iter()
                .enumerate()
                .filter(move |(_, pixel)| **pixel == colour);
            found.map(move |(x, _)| [x as f64 / row.len() as f64, y as f64 / self.0.len() as f64])
        });
        rows.collect()
    }
}

const LOWEST: [u8; 3] = [68, 1, 84];
const HIGHEST: [u8; 3] = [253, 231, 37];

fn noise(count: usize, mut state: u64) -> Vec<f64> {
    let next = |_| {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    };
    (0..count).map(next).collect()
}

fn timed(unit: &str) -> Value {
    let samples = column(&[1.0, 3.0, 2.0]);
    let series = TimeSeries::new(vec![0.0, 1.0, 2.0], &samples).unwrap();
    series.with_unit(unit).into()
}

#[test]
fn signals_share_a_panel_if_they_share_their_units() {
    let rig = fields([("a", timed("V")), ("b", timed("V")), ("flow", timed("l/s"))]);
    let folder = Folder::with([("rig", rig)]);
    let svg = Svg::of(&folder, "a b flow");
    svg.assert_says(&["rig.a", "rig.b", "V", "rig.flow", "l/s"]);
    assert_eq!(
        svg.texts()
            .iter()
            .filter(|text| **text == "time (s)")
            .count(),
        2
    );
    assert_eq!(svg.line(BLUE), svg.line(ORANGE));
}

#[test]
fn a_name_is_a_signal_before_it_is_a_path() {
    let folder = Folder::with([("out", simulation_output())]);
    Svg::of(&folder, "out.xy").assert_says(&["out.xy(1)", "out.xy(2)", "time (s)"]);
    Svg::of(&folder, "out.logsout.bus")
        .assert_says(&["out.logsout.bus.a", "out.logsout.bus.inner.b"]);
    Svg::of(&folder, "out.xy(:,2)").assert_says(&["out.xy(:,2)", "index"]);
    Svg::of(&folder, "speed --x bus.a").assert_says(&["out.logsout.bus.a", "12.0"]);
    folder.save("a.mat", Format::V4, modelica(true));
    Svg::of(&folder, "tank.*").assert_says(&["tank.h[1]", "m", "tank.area", "m2"]);
}

#[test]
fn a_table_goes_against_its_dates_or_a_chosen_column() {
    let days = [0.0, 10.0, 20.0, 30.0].map(|day| 1_709_251_200e3 + day * 86_400e3);
    let table = Table::new([
        Column::new("day", DateTimeArray::new(&[4, 1], days.into()).unwrap()),
        Column::from_vec("depth", vec![1.0, 2.0, 4.0, 8.0]).with_unit("m"),
        Column::from_vec("salt", vec![30.0, 34.0, 31.0, 32.0]).with_unit("g/l"),
    ]);
    let folder = Folder::with([
        ("t", Value::from(table.unwrap())),
        ("r", readings([1.0, 2.0, 3.0])),
    ]);
    Svg::of(&folder, "t").assert_says(&["2024-03-08", "day", "depth", "m", "salt", "g/l"]);
    Svg::of(&folder, "t.salt").assert_says(&["2024-03-08", "g/l"]);
    let svg = Svg::of(&folder, "t --x depth");
    svg.assert_says(&["depth (m)", "salt"]);
    assert_eq!(svg.line(BLUE)[0].len(), 4);
    // Its x is in no order.
    assert!(Svg::of(&folder, "t.depth --x salt").line(BLUE).is_empty());
    assert!(
        !Svg::of(&folder, "t.depth --x salt --lines")
            .line(BLUE)
            .is_empty()
    );
    Svg::of(&folder, "r.pressure --x site").assert_says(&["inlet", "outlet", "kPa"]);
    assert!(
        folder
            .messages("plot a.mat r", 0)
            .contains("not drawn: note, site")
    );
}

#[test]
fn a_long_vector_is_small_and_keeps_a_spike_and_a_gap() {
    let mut numbers = noise(400_000, 1);
    numbers[100_000] = 10.0;
    numbers[300_000] = f64::NAN;
    let folder = Folder::with([("y", column(&numbers))]);
    for arguments in ["y", "y --lines"] {
        let svg = Svg::of(&folder, arguments);
        assert!(svg.0.len() < 100_000);
        let [before, after] = &svg.line(BLUE)[..] else {
            panic!("there is not one gap");
        };
        let (left, right) = (before[0][0], after.last().unwrap()[0]);
        let share = |point: &[f64; 2]| (point[0] - left) / (right - left);
        let high = Vec::from_iter(before.iter().chain(after).filter(|point| point[1] < 300.0));
        assert_eq!(high.len(), 1);
        assert!((share(high[0]) - 0.25).abs() < 0.002 && (share(&after[0]) - 0.75).abs() < 0.002);
    }
    let text = folder.output("plot a.mat y");
    let top = text.lines().find(|line| line.starts_with("10┤")).unwrap();
    assert_eq!(top.chars().position(|letter| letter > '\u{2800}'), Some(27));
}

#[test]
fn a_cloud_of_points_becomes_an_image_that_keeps_an_outlier() {
    let (mut x, mut y) = (noise(60_000, 1), noise(60_000, 2));
    (x[7], y[7]) = (0.5, 2.0);
    let svg = Svg::of(
        &Folder::with([("x", column(&x)), ("y", column(&y))]),
        "y --x x",
    );
    assert!(svg.0.len() < 300_000);
    let above = Vec::from_iter(
        svg.image()
            .places([0x2a, 0x7f, 0xd4])
            .into_iter()
            .filter(|[_, y]| *y < 0.4),
    );
    assert!(
        !above.is_empty()
            && above
                .iter()
                .all(|[x, y]| (x - 0.5).abs() < 0.01 && *y < 0.1)
    );
}

#[test]
fn a_heat_map_has_its_first_row_on_top_and_keeps_a_spike() {
    let mut large = vec![0u8; 2500 * 300];
    large[2500 * 225 + 625] = 9;
    let folder = Folder::with([
        ("small", array(&[2, 2], &[0.0, 100.0, 40.0, 60.0])),
        ("large", array(&[2500, 300], &large)),
    ]);
    let svg = Svg::of(&folder, "small");
    svg.assert_says(&["small", "row", "column", "100"]);
    assert_eq!(
        [0.2, 0.8].map(|y| svg.image().at(0.2, y)),
        [LOWEST, HIGHEST]
    );
    let spike = Svg::of(&folder, "large").image().places(HIGHEST);
    assert!(!spike.is_empty());
    assert!(
        spike
            .iter()
            .all(|[x, y]| (x - 0.75).abs() < 0.01 && (y - 0.25).abs() < 0.01)
    );
}

#[test]
fn a_matrix_with_a_short_side_is_lines_in_a_page() {
    let folder = Folder::with([
        ("tall", counting(&[40_000, 3])),
        ("wide", counting(&[3, 50])),
        ("s", fields([("few", counting(&[20, 3]))])),
        ("many", counting(&[100, 11])),
    ]);
    let page = |name: &str| Svg(folder.output(&format!("export a.mat {name} --to html")));
    page("tall").assert_says(&["tall(:,3)", "row"]);
    page("wide").assert_says(&["wide(3,:)", "column"]);
    assert!(!page("s").line(ORANGE).is_empty());
    assert!(page("many").0.contains("<image"));
    assert!(Svg::of(&folder, "tall").0.contains("<image"));
}

#[test]
fn a_time_series_that_holds_its_samples_is_stairs() {
    let samples = column(&[1.0, 3.0, 2.0]);
    let series = TimeSeries::new(vec![0.0, 1.0, 2.0], &samples).unwrap();
    let folder = Folder::with([("held", Value::from(series.with_hold(true)))]);
    let line = &Svg::of(&folder, "held").line(BLUE)[0];
    assert!(
        line.len() > 3
            && line
                .windows(2)
                .all(|ends| ends[0][0] == ends[1][0] || ends[0][1] == ends[1][1])
    );
}

#[test]
fn three_pages_are_a_picture_and_of_others_the_first_is_drawn() {
    let pages = [[255u8, 0], [0, 0], [0, 200]].map(|[left, right]| [left, left, right, right]);
    let folder = Folder::with([
        ("p", array(&[2, 2, 3], &pages.concat())),
        ("cube", counting(&[2, 2, 4])),
    ]);
    let image = Svg::of(&folder, "p").image();
    assert_eq!(
        [0.2, 0.8].map(|x| image.at(x, 0.5)),
        [[255, 0, 0], [0, 0, 200]]
    );
    let warning = folder.messages("plot a.mat cube", 0);
    assert!(warning.contains("only cube(:,:,1) is drawn, the first of 4 pages"));
}

#[test]
fn a_png_has_the_size_that_is_asked_for_and_replaces_only_by_force() {
    let folder = Folder::with([("v", column(&[1.0, 1.0, 1.0]))]);
    folder.output("plot a.mat v -o v.png --size 300x200");
    let pixels = Pixels::of(&folder.bytes("v.png"));
    assert_eq!(
        (pixels.0[0].len(), pixels.0.len(), pixels.at(0.0, 0.0)),
        (300, 200, [255; 3])
    );
    let line = pixels.places([0x2a, 0x7f, 0xd4]);
    assert!(!line.is_empty() && line.iter().all(|[_, y]| (y - 0.45).abs() < 0.1));

    let before = folder.bytes("v.png");
    assert!(
        folder
            .messages("plot a.mat v -o v.png", 1)
            .contains("--force")
    );
    folder.messages("plot a.mat v -o v.png --force --size 1x1", 2);
    assert_eq!(folder.bytes("v.png"), before);
    folder.output("plot a.mat v -o v.png --force");
    assert_ne!(folder.bytes("v.png"), before);
    assert_eq!(folder.names(), ["a.mat", "v.png"]);
}

#[test]
fn text_from_the_file_stays_text() {
    let name = "<b>&\"'\u{1b}[2J\u{ffff}";
    let table = Table::new([Column::from_vec(name, vec![1.0, 2.0]).with_unit("</text><script>")]);
    let folder = Folder::with([("t", table.unwrap())]);
    let svg = Svg::of(&folder, "t");
    svg.assert_says(&[
        "&lt;b&gt;&amp;&quot;&#39;\\u{1b}[2J\u{fffd}",
        "&lt;/text&gt;&lt;script&gt;",
    ]);
    assert!(!svg.0.contains("<b>") && !svg.0.contains("<script"));
    assert!(!folder.output("plot a.mat t").contains('\u{1b}'));
}

#[test]
fn extreme_numbers_and_sizes_are_drawn() {
    let (nan, inf) = (f64::NAN, f64::INFINITY);
    let all = [
        [f64::MIN, f64::MAX, 0.0, 1.0],
        [5e-324, 0.0, 1e-323, 0.0],
        [f64::MAX; 4],
        [f64::MIN; 4],
        [1e16, 1e16 + 2.0, 1e16, 1e16],
        [inf, -inf, nan, 1.0],
        [nan; 4],
    ];
    for numbers in all {
        let times = DateTimeArray::new(&[4, 1], numbers.into()).unwrap();
        let folder = Folder::with([
            ("v", column(&numbers)),
            ("m", array(&[2, 2], &numbers)),
            ("t", times.into()),
        ]);
        for arguments in ["v m t", "v --x v", "v --x t --size 100x100"] {
            let svg = Svg::of(&folder, arguments);
            let shapes = svg.0.lines().filter(|line| !line.contains("base64"));
            assert!(
                !shapes
                    .into_iter()
                    .any(|line| line.contains("NaN") || line.contains("inf")),
                "{numbers:?}"
            );
        }
        let text = folder.output("plot a.mat v m t --size 20x1");
        assert!(
            text.lines().all(|line| line.chars().count() <= 20),
            "{text}"
        );
    }
}

#[test]
fn transcript() {
    let complex = DenseArray::complex(&[1, 3], vec![1.0, 2.0, 3.0], vec![0.0, -1.0, 0.0]).unwrap();
    let sparse =
        SparseMatrix::from_triplets(4, 8, [(0, 0, 1.0), (3, 7, 2.0), (1, 4, 3.0)]).unwrap();
    let folder = Folder::with([
        ("v", column(&[1.0, 4.0, f64::NAN, 2.0, 3.0])),
        ("z", complex.into()),
        ("m", counting(&[3, 4])),
        ("s", sparse.into()),
        ("text", "hello".into()),
        ("none", Value::default()),
        (
            "nest",
            fields([
                ("ring", ring(3, 1.0)),
                ("inner", fields([("w", column(&[2.0, 1.0]))])),
            ]),
        ),
        ("r", readings([1.0, 2.0, 3.0])),
    ]);
    folder.save("b.mat", Format::V7, [("text", "hello")]);
    insta::assert_snapshot!(folder.transcript(&[
        "plot a.mat v --size 50x12",
        "plot a.mat z --size 50x12",
        "plot a.mat m s --size 84x12",
        "plot a.mat nest --size 50x12",
        "plot a.mat w",
        "plot a.mat v(9)",
        "plot a.mat v(",
        "plot a.mat text",
        "plot a.mat none",
        "plot a.mat z --x v",
        "plot a.mat v --x m",
        "plot a.mat r --x tim",
        "plot a.mat v -o v.jpg",
        "plot a.mat v --size big",
        "plot b.mat",
    ]));
}

#[test]
fn an_overview_names_what_it_has_no_room_for() {
    let folder = Folder::with((1..=14).map(|number| (format!("v{number}"), column(&[1.0, 2.0]))));
    Svg::of(&folder, "").assert_says(&["v1", "v12"]);
    assert!(
        folder
            .messages("plot a.mat", 0)
            .contains("no room for v13, v14;")
    );
}

#[test]
fn an_overview_names_a_signal_that_is_not_numbers() {
    let logged = |values| {
        fields([
            ("time", column(&[0.0, 1.0])),
            ("signals", fields([("values", values)])),
        ])
    };
    let folder = Folder::with([
        ("level", logged(column(&[1.0, 2.0]))),
        ("mode", logged("on".into())),
    ]);
    let messages = folder.messages("plot a.mat", 0);
    assert!(
        messages.contains("mode: it is left out of the signals"),
        "{messages}"
    );
}

#[test]
fn only_the_screen_gets_colours() {
    let folder = Folder::with([("v", column(&[1.0, 2.0])), ("m", counting(&[2, 2]))]);
    let coloured = |arguments| {
        let mut command = folder.command(arguments);
        command.env("CLICOLOR_FORCE", "1");
        Run::of(command).stdout
    };
    let text = coloured("plot a.mat v m");
    assert!(text.contains("\u{1b}[38;5;32m") && text.contains("\u{1b}[48;5;53m▀"));
    coloured("plot a.mat v m -o plain.txt");
    assert_eq!(
        folder.bytes("plain.txt"),
        folder.output("plot a.mat v m").as_bytes()
    );
}

#[test]
fn an_overview_passes_over_what_does_not_fit_its_x() {
    let folder = Folder::with([
        ("t", column(&[1.0, 2.0])),
        ("odd", counting(&[1, 3])),
        ("y", column(&[5.0, 6.0])),
    ]);
    Svg::of(&folder, "--x t").assert_says(&["t", "y"]);
    assert!(
        folder
            .messages("plot a.mat --x t", 0)
            .contains("odd is not drawn: it has 3 values")
    );
}

#[test]
fn a_figure_in_a_struct_is_drawn_unless_there_is_more() {
    let folder = Folder::with([("s", fields([("f", figure_tree())]))]);
    Svg::of(&folder, "").assert_says(&["Step"]);
    folder.save(
        "a.mat",
        Format::V7,
        [("f", figure_tree()), ("y", column(&[1.0, 2.0]))],
    );
    assert!(folder.messages("plot a.mat", 0).contains("no room for f;"));
    assert!(
        folder
            .messages("plot a.mat f y", 1)
            .contains("a figure is drawn alone")
    );
}
