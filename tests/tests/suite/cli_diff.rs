//! `mat diff`.

use mat_runtime::views::{Categorical, DateTimeArray, Map};
use mat_runtime::{CharArray, DenseArray, Format, SparseMatrix, Value, Variable};

use crate::cli_support::{Folder, counting, readings, record, ring};

fn pair(a: impl Into<Value>, b: impl Into<Value>) -> Folder {
    let folder = Folder::with([("x", a.into())]);
    folder.save("b.mat", Format::V7, [("x", b.into())]);
    folder
}

#[track_caller]
fn differences(folder: &Folder, flags: &str) -> String {
    let run = folder.run(&format!("diff a.mat b.mat {flags}"));
    assert_eq!(
        (run.code, &*run.stderr),
        (Some(i32::from(!run.stdout.is_empty())), "")
    );
    run.stdout
}

#[test]
fn versions_make_no_difference() {
    let all = [
        ("x", Value::from([f64::NAN, 1.0])),
        ("big", counting(&[300, 300])),
        ("t", readings([1.0, 2.0, 3.0])),
        ("ring", ring(3, 1.0)),
    ];
    let folder = Folder::with(all.clone());
    for format in [Format::V7, Format::V73] {
        folder.save("b.mat", format, all.clone());
        assert_eq!(differences(&folder, ""), "");
    }
}

#[test]
fn differences_are_listed_by_path() {
    let side = |first: bool| {
        let n = if first { 1.0 } else { 2.0 };
        let text = format!("{}{n}", "same ".repeat(20));
        let sparse = SparseMatrix::from_triplets(3, 3, [(0, 0, 1.0), (n as usize, 2, 5.0)]);
        let config = record([
            (if first { "old" } else { "new" }, 1.0.into()),
            ("gain", n.into()),
            ("class", if first { 1.0.into() } else { 1u8.into() }),
            ("size", counting(&[2, n as usize])),
            ("cells", vec![Value::from("a"), text.into()].into()),
            (
                "rows",
                CharArray::from_rows(["ab", if first { "cd" } else { "ce" }]).into(),
            ),
        ]);
        let complex = DenseArray::complex(&[1, 2], vec![1.0, 2.0], vec![0.0, n]);
        let map = Map::new([("both", n), (if first { "a" } else { "b" }, 0.0)]);
        [
            Variable::new(if first { "gone" } else { "added" }, 1.0),
            Variable::new("scope", 1.0).with_global(first),
            Variable::new("config", config),
            Variable::new(
                "matrix",
                DenseArray::new(&[2, 2], vec![n, 0.0, 5.0 * n, 0.0]).unwrap(),
            ),
            Variable::new("complex", complex.unwrap()),
            Variable::new("links", sparse.unwrap()),
            Variable::new("readings", readings([1.0, n, 3.0])),
            Variable::new("map", map.unwrap()),
            Variable::new("ring", ring(2, n)),
        ]
    };
    let folder = Folder::with(side(true));
    folder.save("b.mat", Format::V7, side(false));
    insta::assert_snapshot!(folder.transcript(&[
        "diff a.mat b.mat",
        "diff a.mat b.mat config.gain config.old matrix(2,:)",
        "diff a.mat b.mat matrx",
    ]));
}

#[test]
fn tolerances_are_absolute_and_relative() {
    let folder = pair([1000.0, 0.0], [1001.0, 0.01]);
    assert_eq!(
        differences(&folder, "--abs-tol 0.1"),
        "x(1): 1000 vs 1001\n"
    );
    assert_eq!(differences(&folder, "--rel-tol 0.01"), "x(2): 0 vs 0.01\n");
    assert_eq!(differences(&folder, "--abs-tol 0.1 --rel-tol 0.01"), "");
    assert_eq!(folder.run("diff a.mat b.mat --abs-tol=-1").code, Some(2));
}

#[test]
fn no_tolerance_covers_nan_or_infinity() {
    for other in [f64::NAN, f64::INFINITY] {
        assert_ne!(
            differences(&pair(1.0, other), "--abs-tol 1e300 --rel-tol 10"),
            ""
        );
    }
    assert_eq!(
        differences(&pair([f64::NAN, 0.0], [-f64::NAN, -0.0]), ""),
        ""
    );
}

#[test]
fn large_integers_are_compared_exactly() {
    let found = differences(&pair(u64::MAX, u64::MAX - 1), "");
    assert_eq!(found, "x: 18446744073709551615 vs 18446744073709551614\n");
}

#[test]
fn a_large_array_is_compared_to_its_end() {
    let mut numbers = counting(&[400, 400]).into_vec::<f64>().unwrap();
    numbers[159_999] = 0.5;
    let folder = pair(
        counting(&[400, 400]),
        DenseArray::new(&[400, 400], numbers).unwrap(),
    );
    assert_eq!(differences(&folder, ""), "x(400,400): 160000 vs 0.5\n");
}

#[test]
fn display_formats_count_and_the_order_of_fields_does_not() {
    let time = || DateTimeArray::new(&[1, 1], vec![1.7e12]).unwrap();
    let a = record([("n", 1.0.into()), ("time", time().into())]);
    let b = record([
        ("time", time().with_format("yyyy").into()),
        ("n", 1.0.into()),
    ]);
    assert_eq!(
        differences(&pair(a, b), ""),
        "x.time format: none vs yyyy\n"
    );
}

#[test]
fn dates_and_categories_are_compared_by_meaning() {
    let time = |millis| DateTimeArray::new(&[1, 1], vec![millis]).unwrap();
    let folder = pair(time(0.0), time(1500.0));
    assert_eq!(
        differences(&folder, "--rel-tol 1"),
        "x: 1970-01-01 vs 1970-01-01 00:00:01.500\n"
    );
    assert_eq!(differences(&folder, "--abs-tol 2"), "");
    assert_eq!(
        differences(&pair(time(0.0), time(0.0).with_time_zone("UTC")), ""),
        "x: none vs in UTC\n"
    );
    let sites = |names| Categorical::from_names(&[1, 3], names).unwrap();
    assert_eq!(
        differences(&pair(sites(["a", "b", "a"]), sites(["a", "b", "b"])), ""),
        "x(3): a vs b\n"
    );
}

#[test]
fn a_damaged_file_is_never_the_same() {
    let folder = pair(counting(&[9, 9]), counting(&[9, 9]));
    folder.cut("a.mat", 8);
    let run = folder.run("diff a.mat b.mat");
    assert_eq!(run.code, Some(1));
    assert!(run.stderr.contains("a.mat: x: "), "{}", run.stderr);
}
