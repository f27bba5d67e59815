//! Small figures are drawn exactly as in `tests/fixtures/pictures`.
//!
//! After an intended change, `INSTA_UPDATE=always` rewrites the pictures that differ. Look at them.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use mat_runtime::export::{Plot, PlotFormat, PlotOptions};
use mat_runtime::inspect::{Tolerance, diff};
use mat_runtime::views::{Categorical, DateTimeArray, DurationArray};
use mat_runtime::{MatFile, Value, Workspace, WriteOptions};
use mat_tests::logs::{array, cells};
use mat_tests::{encode, fixture};

use crate::figure_kinds::{self as kinds, charts};
use crate::figure_parts::*;

const GREEN: [f64; 3] = [0.0, 0.6, 0.2];
const X: [f64; 4] = [1.0, 2.0, 3.0, 4.0];
const Y: [f64; 4] = [3.0, -1.0, 4.0, 2.0];
const OTHER_Y: [f64; 4] = [1.0, 2.0, 2.5, 5.0];

/// The size and the bytes of the pixels.
fn pixels(png: &[u8]) -> ((u32, u32), Vec<u8>) {
    let mut decoder = png::Decoder::new(Cursor::new(png));
    decoder.set_transformations(png::Transformations::ALPHA);
    let mut reader = decoder.read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut bytes).unwrap();
    (reader.info().size(), bytes)
}

/// Processors may round the shade of an edge differently.
fn look_the_same(a: &[u8], b: &[u8]) -> bool {
    let ((size, a), (other_size, b)) = (pixels(a), pixels(b));
    size == other_size && a.iter().zip(b).all(|(a, b)| a.abs_diff(b) <= 16)
}

/// The last digits of a sine depend on the system's library.
fn are_alike(files: [&MatFile; 2]) -> bool {
    let stop = |_| Err(std::io::Error::other("they differ"));
    diff(files, &[], Tolerance::new(1e-12, 0.0).unwrap(), stop).is_ok()
}

/// Fails, unless it may write the file anew.
#[track_caller]
fn renew(path: &Path, bytes: &[u8]) {
    let may_rewrite = std::env::var("INSTA_UPDATE").is_ok_and(|value| value == "always");
    assert!(may_rewrite, "{} is outdated", path.display());
    fs::write(path, bytes).unwrap();
}

/// The figure is kept beside its pictures, for the fuzz targets and the tests in Python.
#[track_caller]
fn assert_drawn_as(name: &str, value: Value) {
    let variables = Workspace::from_iter([("h", value)]);
    let (folder, stored) = (
        fixture("pictures"),
        fixture(&format!("pictures/{name}.mat")),
    );
    let file = std::sync::Arc::new(file(variables.clone()));
    if !MatFile::open(&stored).is_ok_and(|old| are_alike([&old, &file])) {
        renew(
            &stored,
            &encode(&variables, &WriteOptions::default()).unwrap(),
        );
    }
    for (format, extension, [width, height]) in [
        (PlotFormat::Svg, "svg", [400, 300]),
        (PlotFormat::Png, "png", [400, 300]),
        (PlotFormat::Text, "txt", [60, 16]),
    ] {
        let options = PlotOptions::new().size(width, height);
        let plot = Plot::new(file.clone(), &["h"], &options).unwrap();
        let mut drawn = Vec::new();
        plot.write(&mut drawn, format).unwrap();
        let path = folder.join(name).with_extension(extension);
        let is_same = fs::read(&path).is_ok_and(|reference| match format {
            PlotFormat::Png => look_the_same(&reference, &drawn),
            _ => reference == drawn,
        });
        if !is_same {
            renew(&path, &drawn);
        }
    }
}

macro_rules! pictures {
    ($($name:ident: $value:expr;)*) => {$(
        #[test]
        fn $name() {
            assert_drawn_as(stringify!($name), $value);
        }
    )*};
}

fn alone(plot: Part) -> Value {
    figure([plot]).object()
}

fn with_legend(plot: Part) -> Value {
    figure([plot, part("scribe.legend")]).object()
}

fn named(kind: &'static str, name: &str, y: [f64; 4]) -> Part {
    series(kind, X, y).with("DisplayName", name)
}

fn pair(kind: &'static str, name: &'static str, value: impl Into<Value> + Clone) -> Part {
    let both = [named(kind, "first", Y), named(kind, "second", OTHER_Y)];
    axes(both.map(|one| one.with(name, value.clone())))
}

fn heights() -> Value {
    array(&[3, 3], &[0.0, 1.0, 2.0, 3.0, 5.0, 4.0, 8.0, 7.0, 6.0])
}

fn histogram() -> Part {
    part("graphics.chart.primitive.Histogram")
        .with("BinEdges", [0.0, 1.0, 2.0, 4.0, f64::INFINITY])
        .with("BinCounts", [2.0, 5.0, 3.0, 1.0])
}

fn halves([left, right]: [Part; 2]) -> Value {
    figure([
        left.with("Position", [0.1, 0.12, 0.35, 0.78]),
        right.with("Position", [0.6, 0.12, 0.35, 0.78]),
    ])
    .object()
}

fn against(kind: &'static str, x: impl Into<Value>) -> Part {
    axes([part(kind).with("XData", x).with("YData", [1.0, 2.0])])
}

fn helix(kind: &'static str) -> Part {
    let along =
        |value: fn(f64) -> f64| Vec::from_iter((0..=60).map(|step| value(f64::from(step) / 4.0)));
    (part(kind)
        .with("XData", along(f64::cos))
        .with("YData", along(f64::sin)))
    .with("ZData", along(|turn| turn))
}

fn helices() -> Part {
    let heights = Vec::from_iter((0..=60).map(f64::from));
    let dots = helix("specgraph.scattergroup")
        .with("MarkerFaceColor", "flat")
        .with("CData", heights);
    let arrow = series("graphics.chart.primitive.Quiver", [0.0], [0.0]).with("ZData", 0.0);
    let arrow = arrow
        .with("UData", 0.0)
        .with("VData", 0.0)
        .with("WData", 15.0);
    let plot = part("axes")
        .with("SortMethod", "depth")
        .with("View", [-37.5, 30.0]);
    let plot = ["XGrid", "YGrid", "ZGrid", "Box"]
        .into_iter()
        .fold(plot, |plot, name| plot.with(name, "on"));
    figure([plot
        .holding([helix("graph2d.lineseries"), dots, arrow])
        .captions(["Helix", "x", "y"])])
}

/// As `pie` makes it, of patches and texts.
fn slices() -> Part {
    let slices = (1..)
        .zip([(0, 20), (20, 32), (32, 40)])
        .flat_map(|(number, (from, to))| {
            let angle = |step: i32| std::f64::consts::TAU * (0.25 + f64::from(step) / 40.0);
            let rim = |value: fn(f64) -> f64| {
                Vec::from_iter((from..=to).map(angle).map(value).chain([0.0]))
            };
            let slice = part("patch")
                .with("XData", rim(f64::cos))
                .with("YData", rim(f64::sin));
            let (y, x) = angle((from + to) / 2).sin_cos();
            let share =
                text(&format!("{}%", (to - from) * 5 / 2)).with("HorizontalAlignment", "center");
            [
                slice
                    .with("FaceColor", "flat")
                    .with("CData", f64::from(number)),
                share.with("Position", [1.2 * x, 1.2 * y, 0.0]),
            ]
        });
    let plot = axes(slices)
        .with("Visible", "off")
        .with("DataAspectRatio", [1.0; 3]);
    figure([plot.with("XLim", [-1.2, 1.2]).with("YLim", [-1.2, 1.2])])
}

#[test]
fn the_sheet_in_the_docs_is_current() {
    const COLUMNS: usize = 4;
    let all = [
        kinds::surface_plot(),
        kinds::mesh_plot(),
        helices(),
        kinds::blended_patch(),
        kinds::labelled_contours(),
        kinds::filled_contours(),
        kinds::quiver_plot(),
        charts::box_chart(),
        charts::heat_map_chart(),
        charts::confusion_chart(),
        charts::graph_plot(),
        slices(),
    ];
    let tiles = all.map(|whole| {
        let figure = mat_runtime::figure::of_value(&whole.object()).remove(0);
        pixels(&mat_draw::Drawing::new(figure).png([400.0, 300.0]).unwrap()).1
    });
    let lines = tiles.chunks(COLUMNS).flat_map(|row| {
        (0..300).flat_map(move |line| {
            row.iter()
                .flat_map(move |tile| &tile[line * 1600..][..1600])
        })
    });
    let mut sheet = Vec::new();
    let mut encoder = png::Encoder::new(&mut sheet, 1600, 900);
    encoder.set_color(png::ColorType::Rgba);
    let data = Vec::from_iter(lines.copied());
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&data)
        .unwrap();
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/figures.png");
    if !fs::read(&path).is_ok_and(|old| look_the_same(&old, &sheet)) {
        renew(&path, &sheet);
    }
}

pictures! {
    text_from_right_to_left: alone(axes([rising()]).captions(["درجة الحرارة", "זמן", "two  blanks"]));
    lines: with_legend(axes([
        named("graph2d.lineseries", r"\alpha_1", Y).with("Marker", "o").with("MarkerIndices", [1.0, 3.0]),
        named("graph2d.lineseries", "x^2", OTHER_Y).with("LineStyle", "--").with("LineWidth", 2.0),
        named("graph2d.lineseries", "hidden", [9.0; 4]).with("Visible", "off"),
    ]).captions(["Lines", "Time (s)", "Level"]).with("XGrid", "on").with("Box", "on"));

    stairs_and_stems: with_legend(axes([
        named("specgraph.stairseries", "stairs", Y).with("Marker", "s"),
        named("specgraph.stemseries", "stems", OTHER_Y).with("BaseValue", 0.5),
    ]));

    error_bars: with_legend(axes([
        named("specgraph.errorbarseries", "measured", Y)
            .with("YNegativeDelta", [0.5; 4]).with("YPositiveDelta", [1.0; 4]).with("XPositiveDelta", [0.2; 4]),
    ]));

    scatter: figure([
        axes([series("specgraph.scattergroup", X, Y)
            .with("MarkerFaceColor", "flat").with("CData", OTHER_Y).with("SizeData", [20.0, 60.0, 100.0, 200.0])]),
        part("scribe.colorbar"),
    ]).object();

    grouped_bars: with_legend(pair("specgraph.barseries", "BarWidth", 0.9));
    stacked_bars: with_legend(pair("specgraph.barseries", "BarLayout", "stacked"));
    horizontal_bars: alone(pair("specgraph.barseries", "Horizontal", "on"));
    bars_on_a_log_axis: alone(axes([series("specgraph.barseries", X, [2.0, 30.0, 400.0, 5.0])]).with("YScale", "log"));
    areas: with_legend(pair("specgraph.areaseries", "NumPeers", 2.0));

    histograms: halves([
        axes([histogram().with("Normalization", "probability")]),
        axes([histogram().with("DisplayStyle", "stairs").with("Orientation", "horizontal")]),
    ]);

    shapes: alone(axes([
        part("hgtransform")
            .with("Matrix", array(&[4, 4], &[1.0, 0.5, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 5.0, 1.0, 0.0, 1.0]))
            .holding([series("patch", [0.0, 3.0, 1.0], [0.0, 0.0, 3.0]).with("FaceColor", RED).with("Marker", "o")]),
        series("patch", [1.0, 2.0, 3.0, f64::NAN], [7.0, 9.0, 7.0, f64::NAN]).with("EdgeColor", GREEN),
        part("rectangle").with("Position", [1.0, 1.0, 3.0, 4.0]).with("Curvature", 0.5).with("FaceColor", BLUE),
        part("graphics.chart.decoration.ConstantLine").with("Value", 6.0).with("Label", "limit"),
        text("tilted").with("Position", [7.0, 8.0, 0.0]).with("Rotation", 30.0),
    ]).ten_by_ten());

    images: halves([
        axes([part("image").with("CData", heights()).with("CDataMapping", "scaled")]).with("YDir", "reverse"),
        axes([part("image").with("CData", array::<u8>(&[1, 2, 3], &[255, 0, 0, 128, 0, 255])).with("AlphaData", 0.5)]),
    ]);

    surfaces: halves([
        axes([part("surface").with("ZData", heights())]),
        axes([part("surface").with("ZData", heights())
            .with("XData", array(&[3, 3], &[0.0, 1.0, 2.0, 2.0, 3.0, 4.0, 4.0, 5.0, 6.0]))
            .with("YData", [1.0, 2.0, 4.0])]),
    ]);

    uneven_surface: alone(axes([series("surface", [1.0, 2.0, 100.0], [0.0, 3.0, 4.0]).with("ZData", heights())]).with("XScale", "log"));

    two_y_axes: figure([
        titled("Both").with("XLim", [1.0, 4.0]),
        axes([line(X, [900.0, 400.0, 100.0, 0.0], BLUE)])
            .with("Color", "none").with("YAxisLocation", "right").with("YColor", BLUE).captions(["", "", "Right"]),
    ]).object();

    ticks_and_limits: halves([
        axes([line([1.0, 10.0, 100.0], [1.0, 2.0, 3.0], RED)])
            .with("XScale", "log").with("YDir", "reverse").with("YTick", [1.0, 3.0])
            .with("YTickLabel", cells(["low".into(), "high".into()])),
        axes([rising()]).with("YLim", [0.0, 5.0]).with("YLimMode", "auto").with("XLim", [0.0, 2.5]),
    ]);

    dates: alone(against("graph2d.lineseries", DateTimeArray::new(&[1, 2], vec![1.6e12, 1.6001e12]).unwrap().with_time_zone("+02:00")));

    durations_and_categories: halves([
        against("graph2d.lineseries", DurationArray::new(&[1, 2], vec![0.0, 18e5]).unwrap().with_format("m")),
        against("specgraph.barseries", Categorical::from_names(&[1, 2], ["inlet", "outlet"]).unwrap()),
    ]);

    polar: alone(part("graphics.axis.PolarAxes").with("ThetaZeroLocation", "top").holding([
        part("graph2d.lineseries").with("ThetaData", X).with("RData", OTHER_Y),
        part("specgraph.scattergroup").with("ThetaData", [5.0, 6.0]).with("RData", [2.0, 3.0]),
        text("here").with("Position", [5.5, 4.0]),
    ]));

    tiles: alone(part("graphics.layout.TiledChartLayout").with("GridSize", [1.0, 2.0])
        .captions(["All", "Time", "Level"]).holding([titled("left"), titled("right")]));

    annotations: figure([
        titled("Notes"),
        part("graphics.shape.internal.AnnotationPane").holding([
            part("graphics.shape.TextBox").with("Position", [0.2, 0.7, 0.25, 0.12]).with("String", "Note"),
            part("graphics.shape.TextArrow").with("Position", [0.7, 0.25, -0.15, 0.15]).with("String", "Here"),
            part("graphics.shape.DoubleEndArrow").with("Position", [0.2, 0.55, 0.25, 0.0]).with("Color", BLUE),
            part("graphics.shape.Ellipse").with("Position", [0.7, 0.6, 0.2, 0.2]),
        ]),
    ]).object();

    what_is_not_drawn: halves([
        axes([part("graphics.chart.primitive.Novelty"), rising()]).captions(["Partly", "x", "y"]),
        axes([part("specgraph.contourgroup")]).captions(["", "x", "y"]),
    ]);

    surface_plot: kinds::surface_plot().object();
    mesh_plot: kinds::mesh_plot().object();
    blended_patch: kinds::blended_patch().object();
    curves_in_space: helices().object();
    side_view: alone(axes([helix("graph2d.lineseries")]).with("View", [0.0, 0.0]).captions(["", "x", "y"]));
    labelled_contours: kinds::labelled_contours().object();
    filled_contours: kinds::filled_contours().object();
    quiver_plot: kinds::quiver_plot().object();
    boxed_text: kinds::boxed_text().object();
    stacked_areas: kinds::stacked_areas().object();
    data_tip: kinds::data_tip().object();
    heat_map: charts::heat_map_chart().object();
    confusion_chart: charts::confusion_chart().object();
    graph_plot: charts::graph_plot().object();
    pie: slices().object();
    pie_chart: charts::pie_chart().object();
    box_chart: charts::box_chart().object();

    dark_paper: figure([axes([rising(), text("inside").with("Position", [2.0, 6.0])]).captions(["Night", "", ""])])
        .with("Color", [0.0, 0.0, 0.2]).object();

    old_release: figure([part("axes").holding([
        series("specgraph.barseries", [1.0, 2.0], [5.0, 3.0]).holding([part("patch")
            .with("Vertices", array(&[6, 2], &[0.6, 0.6, 1.4, 1.4, 2.4, 2.4, 0.0, 5.0, 5.0, 0.0, 0.0, 3.0]))
            .with("Faces", [1.0, 2.0, 3.0, 4.0])]),
        series("graph2d.lineseries", X, OTHER_Y),
    ])]).tree();

    vector: Y.into();
    matrix: heights();
}
