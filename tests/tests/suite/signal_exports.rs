//! `mat signals`: its list, and the files that it writes.

use mat_runtime::signals::Signals;
use mat_runtime::views::{
    Column, DateTimeArray, DurationArray, StringArray, Table, TimeSeries, Timetable,
};
use mat_runtime::{DenseArray, Format, Value};
use mat_tests::logs::*;

use crate::cli_support::{Folder, counting};
use crate::signals::described;

#[test]
fn signals_are_listed_and_are_columns_on_the_union_of_their_x() {
    insta::assert_snapshot!(Folder::with(modelica(true)).transcript(&[
        "signals a.mat",
        "signals a.mat *.h* --to csv",
        "signals a.mat tank.* --to csv",
        "signals a.mat tank.* --to csv --long",
        "signals a.mat drain.h tank.area --to json",
        "signals a.mat drain.g",
        "signals a.mat -o out.txt",
        "signals a.mat --to json --long",
        "signals a.mat -o a.mat --force",
    ]));
}

#[test]
fn curves_whose_x_does_not_rise_follow_one_another() {
    insta::assert_snapshot!(Folder::with([("hgS_070000", figure_tree())]).transcript(&[
        "signals a.mat",
        "signals a.mat --to csv",
        "signals a.mat plant --to csv",
        "signals a.mat curve2 --to json",
    ]));
}

#[test]
fn dates_matrices_and_complex_numbers_keep_their_meaning() {
    let table = Table::new([Column::from_vec("=depth\u{1b}", vec![2.5, 4.0])]).unwrap();
    let dated = Timetable::new(
        DateTimeArray::new(&[2, 1], vec![1e3, 3.5e3]).unwrap(),
        table,
    );
    let complex = DenseArray::complex(&[2, 1], vec![1.0, 2.0], vec![3.0, 4.0]).unwrap();
    let folder = Folder::with([
        ("log", Value::from(dated.unwrap())),
        ("grid", series(&[0.0, 1.0], counting(&[2, 2, 2]))),
        ("z", series(&[0.0, 1.0], complex.into())),
    ]);
    insta::assert_snapshot!(folder.transcript(&[
        "signals a.mat",
        "signals a.mat --to json",
        "signals a.mat grid z --to csv",
    ]));
    assert_eq!(
        folder.output("signals a.mat log.* --to csv"),
        "time,log.=depth\u{1b}\n1970-01-01T00:00:01,2.5\n1970-01-01T00:00:03.500,4.0\n"
    );
}

#[test]
fn a_union_goes_on_across_blocks_of_rows() {
    let times = |step: usize| Vec::from_iter((0..200_000).step_by(step).map(f64::from));
    let folder = Folder::with([2, 3].map(|step| {
        (
            format!("by{step}"),
            series(&times(step), column(&times(step))),
        )
    }));
    let cell = |time: u32, step| {
        if time.is_multiple_of(step) {
            format!("{time}.0")
        } else {
            String::new()
        }
    };
    let rows = (0..200_000).filter(|time| time % 2 == 0 || time % 3 == 0);
    let expected = rows.map(|time| format!("{time}.0,{},{}", cell(time, 2), cell(time, 3)));
    assert!(
        folder
            .output("signals a.mat --to csv")
            .lines()
            .skip(1)
            .eq(expected)
    );
}

#[test]
fn a_mat_file_of_signals_gives_the_same_samples_again() {
    let matrix = series(&[0.0, 1.0], counting(&[2, 3, 2]));
    let folder = Folder::with([
        ("out", simulation_output()),
        ("grid", matrix),
        ("h", figure_tree()),
    ]);
    folder.output("signals a.mat -o b.mat");
    let [old, new] = ["a.mat", "b.mat"].map(|name| Signals::open(folder.path(name)).unwrap());
    assert_eq!(described(&old).len(), described(&new).len());
    for info in old.list() {
        let (before, after) = (
            old.read(info.name()).unwrap(),
            new.read(info.name()).unwrap(),
        );
        assert_eq!(
            (before.x(), before.y(), before.extras()),
            (after.x(), after.y(), after.extras())
        );
    }
    assert_eq!(
        *folder.load("b.mat").path("out_xy.time").unwrap(),
        column(&[0.0, 0.5, 2.0])
    );
    assert!(
        folder
            .messages("signals a.mat -o b.mat", 1)
            .contains("--force")
    );
}

#[test]
fn a_file_without_signals_says_so() {
    let folder = Folder::with([("x", 1.0)]);
    assert_eq!(folder.output("signals a.mat --to json"), "[]\n");
    assert_eq!(folder.output("signals a.mat --to csv"), "time\n");
    assert!(
        folder
            .messages("signals a.mat", 0)
            .contains("has no signals")
    );
}

#[test]
fn the_sessions_on_the_docs_page_are_what_the_command_prints() {
    let folder = Folder::with_bytes(&streamed_log());
    std::fs::rename(folder.path("a.mat"), folder.path("streamed.mat")).unwrap();
    folder.save("tanks.mat", Format::V4, modelica(true));
    folder.save("run.mat", Format::V7, [("out", simulation_output())]);
    folder.save("step.fig", Format::V7, [("hgS_070000", figure_tree())]);
    folder.save("flow.mat", Format::V7, [("z", identification_data())]);
    let table = Table::new([Column::from_vec("depth", vec![2.5, 4.0]).with_unit("m")]).unwrap();
    let well = Timetable::new(DurationArray::new(&[2, 1], vec![0.0, 6e4]).unwrap(), table).unwrap();
    let volts = series(&[0.0, 0.5, 2.0], column(&[7.0, 8.0, 9.0]));
    let scope = fields([
        ("values", column(&[1.0, 0.0])),
        ("dimensions", 1.0.into()),
        ("label", "valve".into()),
    ]);
    let scope = fields([("time", column(&[0.0, 1.0])), ("signals", scope)]);
    folder.save(
        "lab.mat",
        Format::V7,
        [
            ("rig", fields([("volts", volts)])),
            ("well", well.into()),
            ("scope", scope),
        ],
    );
    let blocks = include_str!("../../../docs/signals.md")
        .split("```console\n")
        .skip(1);
    let sessions = Vec::from_iter(
        blocks.flat_map(|block| block.split("```").next().unwrap().split("$ mat ").skip(1)),
    );
    assert!(sessions.len() > 6);
    for (command, expected) in sessions
        .iter()
        .map(|session| session.split_once('\n').unwrap())
    {
        assert_eq!(
            folder.output(&command.replace('\'', "")),
            expected,
            "{command}"
        );
    }
}

fn dated(start_date: &str, unit: &str, times: &[f64]) -> Value {
    let samples = counting(&[times.len(), 1]);
    let series = TimeSeries::new(times, &samples).unwrap();
    series
        .with_time_unit(unit)
        .with_start_date(start_date)
        .into()
}

#[test]
fn series_that_start_on_different_dates_are_merged_by_date() {
    let folder = Folder::with([
        ("a", dated("01-Jan-2020 00:00:00", "days", &[0.0, 1.1, 2.0])),
        ("b", dated("02-Jan-2020", "hours", &[2.4, 48.0])),
        ("same", dated("01-Jan-2020 00:00:00", "days", &[2.0])),
        ("undated", dated("", "days", &[2.0])),
        ("vague", dated("last spring", "days", &[2.0])),
    ]);
    let merged = "time,a,b\n2020-01-01T00:00:00,1.0,\n2020-01-02T02:24:00,2.0,1.0\n\
                  2020-01-03T00:00:00,3.0,\n2020-01-04T00:00:00,,2.0\n";
    assert_eq!(folder.output("signals a.mat a b --to csv"), merged);
    folder.output("signals a.mat -o b.mat");
    assert_eq!(folder.output("signals b.mat a b --to csv"), merged);
    assert!((folder.output("signals a.mat a same --to csv")).ends_with("2.0,3.0,1.0\n"));
    for other in ["undated", "vague"] {
        let long = folder.output(&format!("signals a.mat a {other} --to csv"));
        assert!(long.starts_with("signal,"), "{long}");
    }
}

#[test]
fn only_a_signal_of_one_finite_number_is_a_constant() {
    let long = array::<i64>(&[2, 1], &[1 << 60, (1 << 60) + 1]);
    let folder = Folder::with([
        ("flat", series(&[0.0, 1.0], column(&[5.0, 5.0]))),
        ("gap", series(&[0.0, 1.0], column(&[5.0, f64::NAN]))),
        ("peak", series(&[0.0, 1.0], column(&[f64::INFINITY, 5.0]))),
        ("ticks", series(&[0.0, 1.0], long)),
    ]);
    for command in ["signals a.mat", "export a.mat --to html"] {
        assert_eq!(
            folder.output(command).matches("= 5").count(),
            1,
            "{command}"
        );
    }
    assert!(!folder.output("signals a.mat ticks").contains('='));
    assert!((folder.output("signals a.mat --to csv")).contains("1152921504606846977"));
    assert!((folder.messages("signals a.mat --to csv --long", 1)).contains("1152921504606846977"));
}

#[test]
fn close_times_are_not_shown_as_equal() {
    let folder = Folder::with([
        (
            "s",
            series(&[1.7e9 + 0.125, 1.7e9 + 0.135], counting(&[2, 1])),
        ),
        ("third", series(&[1.0 / 3.0, 1.0], counting(&[2, 1]))),
    ]);
    for command in ["show a.mat s", "export a.mat --to html", "signals a.mat"] {
        assert!(
            folder.output(command).contains("1700000000.135"),
            "{command}"
        );
    }
    assert!((folder.output("show a.mat third --all")).contains("0.3333333333333333"));
}

#[test]
fn csv_guards_formulas_but_not_numbers() {
    let texts = ["-1", "+2.5e3", "-1+2", "=1", "-A1"];
    let table = Table::new([Column::new("t", StringArray::from_iter(texts))]).unwrap();
    let csv = Folder::with([("t", table)]).output("export a.mat --to csv");
    assert_eq!(csv, "t\n-1\n+2.5e3\n'-1+2\n'=1\n'-A1\n");
}

#[test]
fn the_largest_doubles_have_a_trend() {
    let huge = column(&[-f64::MAX, -f64::MAX, f64::MAX, f64::MAX]);
    let folder = Folder::with([("s", series(&[0.0, 0.0, 1.0, 1.0], huge))]);
    assert!(folder.output("signals a.mat").contains("▁▁█"));
}

#[test]
fn the_parts_of_a_complex_signal_do_not_take_the_name_of_another() {
    let complex = DenseArray::complex(&[1, 1], vec![1.0], vec![2.0]).unwrap();
    let logs = dataset(vec![
        logged("z.real", series(&[0.0], 3.0.into())),
        logged("z", series(&[0.0], complex.into())),
    ]);
    let csv = Folder::with([("s", logs)]).output("signals a.mat --to csv");
    let names = Vec::from_iter(csv.lines().next().unwrap().split(','));
    let distinct = std::collections::HashSet::<_>::from_iter(&names);
    assert_eq!((names.len(), distinct.len()), (4, 4), "{csv}");
}
