//! Finding signals in each kind of source, naming them and selecting them.

use mat_runtime::signals::{Signals, are_likely};
use mat_runtime::views::{
    Column, DateTimeArray, DurationArray, Map, StringArray, Table, Timetable,
};
use mat_runtime::{CharArray, ErrorKind, Format, MatFile, Object, Value, Workspace, WriteOptions};
use mat_tests::encode;
use mat_tests::logs::*;

use crate::cli_support::{Folder, counting, ring};

fn open(all: &Workspace, format: Format) -> MatFile {
    MatFile::from_bytes(
        encode(
            all,
            &WriteOptions::new(format).like_scipy(format == Format::V4),
        )
        .unwrap(),
    )
    .unwrap()
}

fn signals_of<const N: usize>(variables: [(&str, Value); N]) -> Signals {
    Signals::new(open(&Workspace::from_iter(variables), Format::V7)).unwrap()
}

/// A line for each signal, with all that is known of it.
pub fn described(signals: &Signals) -> Vec<String> {
    let each = signals
        .list()
        .iter()
        .zip(signals.read_all().unwrap())
        .map(|(info, samples)| {
            assert_eq!(signals.read(info.name()).unwrap().y(), samples.y());
            assert_eq!(
                (info.len(), samples.y().dims()[0]),
                (samples.x().len(), info.len())
            );
            let details = info
                .details()
                .filter(|(key, _)| !key.starts_with("x_") || info.kind() == "curve");
            let mut line = format!(
                "{} {:?} {:?} {:?}",
                info.name(),
                info.shape(),
                samples.x(),
                samples.y().to_vec::<f64>().unwrap()
            );
            line.extend(details.map(|(key, text)| format!(" {key}={text}")));
            line.extend(
                samples
                    .extras()
                    .iter()
                    .map(|(name, array)| format!(" {name}={:?}", array.to_vec::<f64>().unwrap())),
            );
            line.replace(".0", "")
        });
    each.collect()
}

fn names(signals: &Signals) -> Vec<&str> {
    signals.list().iter().map(|info| info.name()).collect()
}

#[test]
fn a_simulation_output_gives_its_datasets_buses_arrays_and_structures() {
    for format in [Format::V7, Format::V73] {
        let file = open(
            &Workspace::from_iter([("out", simulation_output())]),
            format,
        );
        assert_eq!(
            described(&Signals::new(file).unwrap()),
            [
                "out.logsout.speed [] [0, 0.5, 2] [1, 2, 3] label=speed",
                "out.logsout{2} [] [0, 0.5, 2] [4, 5, 6]",
                "out.logsout{3} [] [0, 0.5, 2] [7, 8, 9] label=speed",
                "out.logsout.bus.a [] [0, 0.5, 2] [10, 11, 12] label=bus",
                "out.logsout.bus.inner.b [] [0, 0.5, 2] [13, 14, 15] label=bus",
                "out.xy [2] [0, 0.5, 2] [1, 2, 3, 10, 20, 30]",
                "out.untimed [] [0, 0.5, 2] [5, 6, 7]",
            ]
        );
    }
}

#[test]
fn time_series_are_found_inside_structs_cells_objects_and_maps() {
    let one = series(&[0.0, 1.0], column(&[1.0, 2.0]));
    let found = signals_of([
        (
            "runs",
            records(vec![
                fields([("v", one.clone())]),
                fields([("v", cells([1.0.into(), one.clone()]))]),
            ]),
        ),
        (
            "rig",
            Object::new("lab.Rig", [("log", one.clone()), ("peer", ring(3, 0.0))]).into(),
        ),
        ("byName", Map::new([("hot", one)]).unwrap().into()),
    ]);
    assert_eq!(
        names(&found),
        ["runs(1).v", "runs(2).v{2}", "rig.log", "byName.hot"]
    );
}

#[test]
fn samples_along_the_last_dimension_come_first() {
    let found = signals_of([
        ("vector", series(&[0.0, 1.0], counting(&[3, 1, 2]))),
        ("matrix", series(&[0.0, 1.0], counting(&[2, 2, 2]))),
        ("single", series(&[5.0], counting(&[2, 2]))),
    ]);
    assert_eq!(
        described(&found),
        [
            "vector [3] [0, 1] [1, 4, 2, 5, 3, 6]",
            "matrix [2, 2] [0, 1] [1, 5, 2, 6, 3, 7, 4, 8]",
            "single [2, 2] [5] [1, 2, 3, 4]",
        ]
    );
}

#[test]
fn a_structure_with_time_has_a_signal_for_each_element() {
    let signal = |label: &str, values, size: Value| {
        fields([
            ("values", values),
            ("dimensions", size),
            ("label", label.into()),
        ])
    };
    let all = records(vec![
        signal("u", column(&[1.0, 2.0]), 1.0.into()),
        signal("", counting(&[2, 2]), 2.0.into()),
        signal("u", counting(&[2, 2, 2]), [2.0, 2.0].into()),
        signal("short", column(&[1.0, 2.0, 3.0]), 1.0.into()),
    ]);
    let found = signals_of([
        (
            "scope",
            fields([("time", column(&[0.0, 0.5])), ("signals", all)]),
        ),
        (
            "bare",
            fields([
                ("time", Value::default()),
                ("signals", signal("", column(&[7.0, 8.0]), 1.0.into())),
            ]),
        ),
    ]);
    assert_eq!(
        described(&found),
        [
            "scope.u [] [0, 0.5] [1, 2] label=u",
            "scope.signals(2) [2] [0, 0.5] [1, 2, 3, 4]",
            "scope.u_2 [2, 2] [0, 0.5] [1, 5, 2, 6, 3, 7, 4, 8] label=u",
            "bare [] [1, 2] [7, 8]",
        ]
    );
    assert!(matches!(&found.warnings()[..], [only] if only.path() == Some("scope.short")));
}

#[test]
fn the_numeric_columns_of_a_timetable_are_signals() {
    let table = Table::new([
        Column::from_vec("depth", vec![2.5, 4.0]).with_unit("m"),
        Column::new("site", StringArray::from_iter(["a", "b"])),
    ])
    .unwrap();
    let elapsed = Timetable::new(
        DurationArray::new(&[2, 1], vec![0.0, 1500.0]).unwrap(),
        table.clone(),
    );
    let dated = Timetable::new(DateTimeArray::new(&[2, 1], vec![1e3, 3e3]).unwrap(), table);
    let found = signals_of([("a", elapsed.unwrap().into()), ("b", dated.unwrap().into())]);
    assert_eq!(
        described(&found),
        [
            "a.depth [] [0, 1.5] [2.5, 4] unit=m",
            "b.depth [] [1, 3] [2.5, 4] unit=m"
        ]
    );
    assert_eq!(
        found.read("b.depth").unwrap().dates().unwrap().class_name(),
        "datetime"
    );
    assert_eq!(found.warnings().len(), 2);
}

#[test]
fn iddata_has_a_signal_for_each_channel_of_each_experiment() {
    assert_eq!(
        described(&signals_of([("z", identification_data())])),
        [
            "z.Exp1.flow [] [0.5, 1] [1, 2] description=output unit=l/s",
            "z.Exp1.u1 [] [0.5, 1] [5, 6] description=input",
            "z.Exp1.u2 [] [0.5, 1] [7, 8] description=input",
            "z.Exp2.flow [] [0, 3] [3, 4] description=output unit=l/s",
        ]
    );
}

#[test]
fn a_figure_gives_the_same_curves_once_from_either_form_or_both() {
    let captions = "unit=m title=Step x_label=Time [s] x_unit=s y_label=Level [m]";
    let expected = [
        format!("axes1.measured [] [1, 2, 3] [5, 6, 7] label=measured {captions}"),
        format!("axes1.curve2 [] [0, 2] [3, 4] {captions} below=[0.5, 0.25]"),
        "axes2.plant [] [2, 1] [8, 9] label=plant".to_owned(),
    ];
    let holder = Object::new(
        "matlab.graphics.internal.figfile.GraphicsObjects",
        [("Format3Data", figure_objects())],
    );
    let (tree, objects) = (
        ("hgS_070000", figure_tree()),
        ("hgM_080000", fields([("GraphicsObjects", holder.into())])),
    );
    assert_eq!(described(&signals_of([tree.clone()])), expected);
    assert_eq!(
        described(&signals_of([("hgS_080000", fields([])), objects.clone()])),
        expected
    );
    assert_eq!(described(&signals_of([tree, objects])), expected);
    assert_eq!(
        names(&signals_of([("h", figure_objects())]))[2],
        "h.axes2.plant"
    );
}

#[test]
fn a_modelica_result_has_aliases_signs_and_parameters_whichever_way_it_lies() {
    for (is_transposed, format) in [
        (true, Format::V4),
        (false, Format::V4),
        (true, Format::V7),
        (true, Format::V73),
    ] {
        let found = Signals::new(open(&modelica(is_transposed), format)).unwrap();
        assert_eq!(
            described(&found),
            [
                "tank.h[1] [] [0, 1, 1, 2] [0, 5, 6, 7] description=Δ level unit=m",
                "drain.h [] [0, 1, 1, 2] [0, -5, -6, -7]",
                "tank.area [] [0, 2] [4, 4] description=Area unit=m2",
                "clock.y [] [0, 1, 1, 2] [0, 1, 1, 2]",
            ]
        );
        assert_eq!(
            (found.list()[2].kind(), found.warnings()),
            ("parameter", vec![])
        );
    }
    let old = signals_of([
        (
            "Aclass",
            CharArray::from_rows(["Atrajectory", "1.0"]).into(),
        ),
        ("names", CharArray::from_rows(["Time", "x"]).into()),
        ("data", counting(&[2, 2])),
    ]);
    assert_eq!(described(&old), ["x [] [1, 2] [3, 4]"]);
}

#[test]
fn a_modelica_name_that_points_nowhere_is_left_out_with_a_warning() {
    let mut all = modelica(true);
    all.remove("data_1").unwrap();
    let found = Signals::new(open(&all, Format::V4)).unwrap();
    assert_eq!(names(&found), ["tank.h[1]", "drain.h", "clock.y"]);
    assert!(
        found.warnings()[0]
            .to_string()
            .contains("no column 2 in data_1")
    );
}

#[test]
fn a_pattern_matches_whole_names_first_and_then_ends_and_labels() {
    let all = signals_of([("out", simulation_output())]);
    let selected = |patterns: &[&str]| names(&all.select(patterns).unwrap()).join(" ");
    assert_eq!(
        selected(&["out.x?", "*.bus.*", "out.xy"]),
        "out.xy out.logsout.bus.a out.logsout.bus.inner.b"
    );
    assert_eq!(selected(&["speed"]), "out.logsout.speed out.logsout{3}");
    assert_eq!(selected(&["inner.b"]), "out.logsout.bus.inner.b");
    assert_eq!(
        all.read("speed").unwrap_err().kind(),
        ErrorKind::InvalidInput
    );
    let error = all.select(["out.xz"]).unwrap_err();
    assert!(error.kind() == ErrorKind::NotFound && error.to_string().contains("\"out.xy\"?"));
    let modelica = Signals::new(open(&modelica(true), Format::V4)).unwrap();
    assert_eq!(names(&modelica.select(["*[1]"]).unwrap()), ["tank.h[1]"]);
}

#[test]
fn one_series_under_very_many_names_is_a_limit() {
    let times = Vec::from_iter((0..1 << 16).map(f64::from));
    let one = series(&times, array(&[1 << 16, 1], &[0u8; 1 << 16]));
    let file = open(
        &Workspace::from_iter([("x", vec![one; 10_000])]),
        Format::V7,
    );
    assert_eq!(Signals::new(file).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn ls_and_show_point_to_the_command_only_where_there_are_signals() {
    let nested = Workspace::from_iter([("runs", cells([series(&[0.0], 1.0.into())]))]);
    assert!(!are_likely(&open(
        &Workspace::from_iter([("x", cells([1.0.into()]))]),
        Format::V7
    )));
    for all in [
        nested,
        modelica(true),
        Workspace::from_iter([("hgS_070000", figure_tree())]),
    ] {
        let folder = Folder::with(all);
        for command in ["ls a.mat", "show a.mat"] {
            assert!(folder.messages(command, 0).contains("`mat signals`"));
        }
        assert!(
            !folder
                .messages("ls --json a.mat", 0)
                .contains("`mat signals`")
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_signal_that_is_listed_beside_the_corpus_is_found() {
    let shared = mat_tests::corpus().with_file_name("");
    let table = std::fs::read_to_string(shared.join("field/signals.tsv")).unwrap();
    let rows = Vec::from_iter(
        table
            .lines()
            .skip(1)
            .map(|line| Vec::from_iter(line.split('\t'))),
    );
    assert!(rows.len() > 80);
    for rows in rows.chunk_by(|a, b| a[0] == b[0]) {
        let signals = Signals::open(shared.join(rows[0][0])).unwrap();
        let mut left = Vec::from_iter(signals.list().iter().zip(signals.read_all().unwrap()).map(
            |(info, samples)| {
                let y = samples.y();
                // The table has the sum of the real parts.
                let sum: f64 = y.real::<f64>().map_or_else(
                    |_| y.to_vec::<f64>().unwrap().iter().sum(),
                    |real| real.iter().sum(),
                );
                let (x, width) = (samples.x(), info.shape().iter().product::<usize>());
                (
                    info,
                    [x.len() as f64, width as f64, x[0], x[x.len() - 1], sum],
                )
            },
        ));
        assert!(left.len() >= rows[0][2].parse().unwrap(), "{:?}", rows[0]);
        for row in rows {
            let position = left.iter().position(|(info, figures)| {
                let is_near = |(found, text): (&f64, &&str)| {
                    (found - text.parse::<f64>().unwrap()).abs() <= 1e-7 * found.abs().max(1.0)
                };
                let is_named = match row[3] {
                    name if row[1] == "modelica" => info.name() == name,
                    "" | "unnamed" => true,
                    name => info.label() == Some(name),
                };
                is_named && figures.iter().zip(&row[4..]).all(is_near)
            });
            left.remove(position.unwrap_or_else(|| panic!("{row:?}")));
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn both_forms_of_each_figure_in_the_corpus_give_the_same_curves() {
    let shared = mat_tests::corpus().with_file_name("");
    for path in [
        "corpus/MAT.jl/figure.fig",
        "corpus/MFL/figures/plot-simple.fig",
        "corpus/MFL/figures/plot-advanced.fig",
        "corpus/mat-io/data/test_figure.fig",
        "field/dc-motor/dcmotorammaturecurrent.fig",
        "field/dtmm/dTMM_file1.fig",
    ] {
        let all = mat_runtime::load(shared.join(path)).unwrap();
        let [tree, objects] = ["hgS_070000", "hgM_070000"]
            .map(|name| described(&signals_of([(name, all.get(name).unwrap().clone())])));
        assert!(!tree.is_empty() && tree == objects, "{path}");
    }
}
