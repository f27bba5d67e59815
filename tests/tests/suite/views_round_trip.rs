//! Every view, built at random, comes back from every version as it was.

use std::fmt::Debug;

use mat_runtime::views::{
    CalendarDuration, CalendarDurationArray, Categorical, Column, DateTimeArray, Dictionary,
    DurationArray, Map, StringArray, Table, Timetable,
};
use mat_runtime::{CellArray, DenseArray, Format, MatFile, Value, Workspace, WriteOptions};
use proptest::collection::{btree_map, btree_set, vec};
use proptest::option;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

const TEXT: &str = "(?s)[a-c ]{0,3}|.{0,6}";
const NAME: &str = "[a-c]{1,3}|[a-c é(😀]{1,6}|end|n{60,70}";

fn dims() -> impl Strategy<Value = Vec<usize>> {
    prop_oneof![vec(0..4usize, 2), vec(2..4usize, 3)]
}

fn count(dims: &[usize]) -> usize {
    dims.iter().product()
}

fn strings(dims: Vec<usize>) -> impl Strategy<Value = StringArray> {
    vec(option::of(TEXT), count(&dims)).prop_map(move |all| StringArray::new(&dims, all).unwrap())
}

fn datetimes(dims: Vec<usize>) -> impl Strategy<Value = DateTimeArray<'static>> {
    let nanos = option::of((i64::MIN + 1..).prop_map(i128::from));
    let zone = prop::sample::select(vec!["", "UTC", "+05:30", "Europe/Oslo"]);
    (vec(nanos, count(&dims)), zone, "(yyyy)?").prop_map(move |(nanos, zone, format)| {
        let times = DateTimeArray::from_unix_nanos(&dims, nanos).unwrap();
        times.with_time_zone(zone).with_format(format)
    })
}

fn durations(dims: Vec<usize>) -> impl Strategy<Value = DurationArray<'static>> {
    let millis = prop_oneof![
        any::<i32>().prop_map(|n| f64::from(n) / 8.0),
        Just(f64::NAN)
    ];
    (vec(millis, count(&dims)), "s|h|hh:mm:ss").prop_map(move |(millis, format)| {
        DurationArray::new(&dims, millis)
            .unwrap()
            .with_format(format)
    })
}

fn calendar_durations(dims: Vec<usize>) -> impl Strategy<Value = CalendarDurationArray<'static>> {
    let part = || prop_oneof![3 => Just(0.0), 1 => any::<i16>().prop_map(f64::from)];
    let one = (part(), part(), part()).prop_map(|(m, d, t)| CalendarDuration::new(m, d, t));
    vec(one, count(&dims)).prop_map(move |all| CalendarDurationArray::new(&dims, all).unwrap())
}

fn categoricals(dims: Vec<usize>) -> impl Strategy<Value = Categorical<'static>> {
    let categories = prop_oneof![1..4usize, 253..257usize];
    let indices = vec(option::of(any::<usize>()), count(&dims));
    (categories, indices, any::<bool>()).prop_map(move |(categories, indices, ordinal)| {
        let names = (0..categories).rev().map(|number| format!("ç{number}"));
        let indices = indices
            .iter()
            .map(|index| index.map(|index| index % categories));
        Categorical::new(&dims, names, indices)
            .unwrap()
            .with_ordinal(ordinal)
    })
}

/// A column that Arrow holds without change, unless `with_cells`.
fn column_values(rows: usize, depth: u32, with_cells: bool) -> BoxedStrategy<Value> {
    let row_size = prop_oneof![4 => Just(vec![1]), 1 => Just(vec![3]), 1 => Just(vec![2, 2])];
    let of_size = move |row_size: Vec<usize>| {
        let dims = [vec![rows], row_size].concat();
        let (size, other, count) = (dims.clone(), dims.clone(), count(&dims));
        let mut choices = vec![
            vec(any::<i64>(), count)
                .prop_map(move |all| DenseArray::new(&size, all).unwrap().into())
                .boxed(),
            vec(-1e9..1e9, count)
                .prop_map(move |all: Vec<f64>| {
                    DenseArray::complex(&other, all.clone(), all)
                        .unwrap()
                        .into()
                })
                .boxed(),
            strings(dims.clone()).prop_map_into().boxed(),
            datetimes(dims.clone()).prop_map_into().boxed(),
            durations(dims.clone()).prop_map_into().boxed(),
            calendar_durations(dims.clone()).prop_map_into().boxed(),
            categoricals(dims.clone()).prop_map_into().boxed(),
        ];
        if with_cells {
            let cells = vec(TEXT.prop_map_into::<Value>(), count);
            choices.push(
                cells
                    .prop_map(move |all| CellArray::new(&dims, all).unwrap().into())
                    .boxed(),
            );
        }
        if depth > 0 {
            let inner = columns(rows, depth - 1, with_cells);
            choices.push(
                inner
                    .prop_map(|all| Table::new(all).unwrap().into())
                    .boxed(),
            );
        }
        prop::strategy::Union::new(choices)
    };
    row_size.prop_flat_map(of_size).boxed()
}

fn columns(rows: usize, depth: u32, with_cells: bool) -> BoxedStrategy<Vec<Column<'static>>> {
    let about = (column_values(rows, depth, with_cells), "(m/s)?", TEXT);
    let column = |(name, (values, unit, description)): (String, (Value, String, String))| {
        Column::new(name, values)
            .with_unit(unit)
            .with_description(description)
    };
    btree_map(NAME, about, 1..4)
        .prop_map(move |all| all.into_iter().map(column).collect())
        .boxed()
}

pub fn tables(with_cells: bool) -> impl Strategy<Value = Table<'static>> {
    let parts = move |rows| {
        (
            columns(rows, 1, with_cells),
            option::of(btree_set(NAME, rows)),
            TEXT,
        )
    };
    (0..4usize)
        .prop_flat_map(parts)
        .prop_map(|(columns, names, description)| {
            let table = Table::new(columns).unwrap().with_description(description);
            names
                .into_iter()
                .fold(table, |table, names| table.with_row_names(names).unwrap())
        })
}

/// With their row times listed.
pub fn timetables(with_cells: bool) -> impl Strategy<Value = Timetable<'static>> {
    let parts = move |rows| (times(vec![rows, 1]), columns(rows, 1, with_cells));
    (0..4usize)
        .prop_flat_map(parts)
        .prop_map(|(times, columns)| Timetable::new(times, Table::new(columns).unwrap()).unwrap())
}

fn times(dims: Vec<usize>) -> impl Strategy<Value = Value> {
    prop_oneof![
        datetimes(dims.clone()).prop_map_into(),
        durations(dims).prop_map_into()
    ]
}

/// Saves `view` in each version, and gives `check` what was loaded.
fn through_each_version<V>(view: &V, dims: &[usize], check: impl Fn(&Value))
where
    V: Clone + Debug + Into<Value>,
{
    let mut formats = vec![Format::V6, Format::V7];
    formats.extend(cfg!(feature = "v73").then_some(Format::V73));
    let variables = Workspace::from_iter([("x", view.clone().into())]);
    for format in formats {
        let bytes = mat_tests::encode(&variables, &WriteOptions::new(format)).unwrap();
        let file = MatFile::from_bytes(bytes).unwrap();
        assert_eq!(file.true_dims("x").unwrap(), dims, "{format:?}");
        check(&file.read("x").unwrap());
    }
}

macro_rules! assert_comes_back {
    ($type:ident, $view:expr, $dims:expr) => {
        through_each_version(&$view, &$dims, |value| {
            assert_eq!($type::try_from(value).unwrap(), $view)
        })
    };
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn strings_come_back(view in dims().prop_flat_map(strings)) {
        assert_comes_back!(StringArray, view, view.dims());
    }

    #[test]
    fn datetimes_come_back(view in dims().prop_flat_map(datetimes)) {
        assert_comes_back!(DateTimeArray, view, view.dims());
    }

    #[test]
    fn datetimes_keep_every_nanosecond(nanos in -(1i128 << 80)..1 << 80, shift in 0..80u32) {
        let times = DateTimeArray::from_unix_nanos(&[1, 1], [Some(nanos >> shift)]).unwrap();
        prop_assert_eq!(times.unix_nanos(0), Some(nanos >> shift));
    }

    #[test]
    fn durations_come_back(view in dims().prop_flat_map(durations)) {
        assert_comes_back!(DurationArray, view, view.dims());
    }

    #[test]
    fn calendar_durations_come_back(view in dims().prop_flat_map(calendar_durations)) {
        assert_comes_back!(CalendarDurationArray, view, view.dims());
    }

    #[test]
    fn categoricals_come_back(view in dims().prop_flat_map(categoricals)) {
        assert_comes_back!(Categorical, view, view.dims());
    }

    #[test]
    fn tables_come_back(view in tables(true)) {
        assert_comes_back!(Table, view, view.dims());
    }

    #[test]
    fn reversing_a_tables_rows_twice_gives_the_table(view in tables(true)) {
        let value = Value::from(view);
        prop_assert_eq!(&*value.path("(end:-1:1, :)(end:-1:1, :)").unwrap(), &value);
    }

    #[test]
    fn timetables_come_back(view in timetables(true)) {
        assert_comes_back!(Timetable, view, view.table().dims());
    }

    #[test]
    fn regular_timetables_come_back(
        start in times(vec![1, 1]),
        step in durations(vec![1, 1]),
        rate in option::of(0.1..1e6),
        columns in columns(3, 0, true),
    ) {
        let table = Table::new(columns).unwrap();
        let view = match rate {
            Some(hertz) => Timetable::from_sample_rate(start, hertz, table).unwrap(),
            None => Timetable::from_time_step(start, step, table).unwrap(),
        };
        assert_comes_back!(Timetable, view, view.table().dims());
    }

    #[test]
    fn maps_come_back(
        by_text in btree_map(TEXT, column_values(1, 0, true), 0..4),
        by_number in btree_map(any::<i64>(), TEXT, 0..4),
    ) {
        for view in [Map::new(by_text).unwrap(), Map::new(by_number).unwrap()] {
            assert_comes_back!(Map, view, [view.len(), 1]);
        }
    }

    #[test]
    fn dictionaries_come_back(keys in btree_set(TEXT, 3), values in times(vec![1, 3])) {
        let filled = Dictionary::new(StringArray::from_iter(keys), values).unwrap();
        for view in [filled, Dictionary::default()] {
            assert_comes_back!(Dictionary, view, [1, 1]);
        }
    }
}

#[cfg(feature = "integrations")]
proptest! {
    #![proptest_config(config())]

    #[test]
    fn iso_8601_names_the_instant_that_jiff_reads(
        seconds in -377_000_000_000i128..253_000_000_000,
        nanos in 0..1_000_000_000i128,
        zone in "UTC|-03:30|America/New_York|Australia/Lord_Howe",
    ) {
        let nanos = seconds * 1_000_000_000 + nanos;
        let times = DateTimeArray::from_unix_nanos(&[1, 1], [Some(nanos)]).unwrap();
        let text = times.with_time_zone(zone).iso8601(0).unwrap();
        prop_assert_eq!(text.parse::<jiff::Timestamp>().unwrap().as_nanosecond(), nanos);
    }
}
