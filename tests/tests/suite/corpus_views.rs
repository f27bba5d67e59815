//! Views of the objects that MATLAB itself saved.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use mat_runtime::views::{
    CalendarDurationArray, Categorical, Column, DateTimeArray, Dictionary, DurationArray, Map,
    StringArray, Table, TimeSeries, Timetable,
};
use mat_runtime::{CellArray, MatFile, Result, Value, Workspace};

/// The files of mat-io's tests on a topic, in each version.
fn each_version(topic: &str) -> impl Iterator<Item = Workspace> {
    let versions = ["v7"]
        .into_iter()
        .chain(cfg!(feature = "v73").then_some("v73"));
    versions.map(move |version| load(&format!("mat-io/data/test_{topic}_{version}.mat")))
}

fn load(path: &str) -> Workspace {
    mat_runtime::load(mat_tests::corpus().join(path)).unwrap()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

/// Each object in the corpus, however deep it lies, with its file.
fn all_objects() -> Vec<(PathBuf, Value)> {
    let mut found = Vec::new();
    for path in files(&mat_tests::corpus()) {
        let Ok(variables) = mat_runtime::load(&path) else {
            continue;
        };
        let mut pending: Vec<&Value> = variables.iter().map(|variable| variable.value()).collect();
        let mut seen = HashSet::new();
        while let Some(value) = pending.pop() {
            let objects: Vec<_> = match value {
                Value::Object(array) => array.objects().iter().flatten().collect(),
                Value::Enumeration(array) => {
                    (0..value.len()).filter_map(|i| array.object(i)).collect()
                }
                _ => Vec::new(),
            };
            for object in objects
                .into_iter()
                .filter(|object| seen.insert(object.id()))
            {
                pending.extend(object.properties().map(|(_, value)| value));
                pending.extend(object.dynamic_properties().map(|(_, value)| value));
                found.push((path.clone(), object.clone().into()));
            }
            match value {
                Value::Cell(cells) => pending.extend(cells.cells()),
                Value::Struct(array) if !array.field_names().is_empty() => {
                    pending.extend(array.elements().flatten())
                }
                Value::FunctionHandle(handle) => pending.push(handle.description()),
                _ => {}
            }
        }
    }
    found
}

/// `value` through its view and back, if its class has one.
fn through_view(value: &Value) -> Option<Result<Value>> {
    Some(match value.class_name() {
        "string" => StringArray::try_from(value).map(Value::from),
        "datetime" => DateTimeArray::try_from(value).map(Value::from),
        "duration" => DurationArray::try_from(value).map(Value::from),
        "calendarDuration" => CalendarDurationArray::try_from(value).map(Value::from),
        "categorical" => Categorical::try_from(value).map(Value::from),
        "table" => Table::try_from(value).map(Value::from),
        "timetable" => Timetable::try_from(value).map(Value::from),
        "containers.Map" => Map::try_from(value).map(Value::from),
        "dictionary" => Dictionary::try_from(value).map(Value::from),
        "timeseries" => TimeSeries::try_from(value).map(|_| value.clone()),
        _ => return None,
    })
}

fn property_names(value: &Value) -> Vec<&str> {
    value
        .as_object()
        .unwrap()
        .properties()
        .map(|(name, _)| name)
        .collect()
}

#[test]
#[ignore = "needs the corpus"]
fn every_built_in_object_opens_and_rebuilds_with_matlabs_properties_in_order() {
    let mut counts = BTreeMap::new();
    for (path, value) in all_objects() {
        let Some(rebuilt) = through_view(&value) else {
            continue;
        };
        let place = format!("a {} in {}", value.class_name(), path.display());
        let rebuilt = rebuilt.unwrap_or_else(|error| panic!("{place}: {error}"));
        *counts.entry(value.class_name().to_owned()).or_insert(0) += 1;
        // A table from before R2018b is rebuilt in today's form.
        if value
            .path("props.VersionSavedFrom")
            .is_ok_and(|version| version.to_f64().unwrap() < 3.0)
        {
            assert_eq!(
                Table::try_from(&rebuilt).unwrap(),
                Table::try_from(&value).unwrap()
            );
            continue;
        }
        assert_eq!(rebuilt, value, "{place}");
        assert_eq!(property_names(&rebuilt), property_names(&value), "{place}");
    }
    println!("{counts:?}");
    assert_eq!(counts.len(), 10, "{counts:?}");
}

fn table_from_accessors(table: &Table<'_>) -> Result<Table<'static>> {
    let columns = table.columns().iter();
    let built =
        Table::new(columns.map(|column| Column::new(column.name(), column.values().clone())))?;
    match table.row_names() {
        Some(names) => built.with_row_names(names),
        None => Ok(built),
    }
}

/// What the constructors give for the same content.
fn from_constructors(value: &Value) -> Result<Value> {
    Ok(match value.class_name() {
        "string" => {
            let view = StringArray::try_from(value)?;
            StringArray::new(view.dims(), view.iter())?.into()
        }
        "datetime" => {
            let view = DateTimeArray::try_from(value)?;
            DateTimeArray::from_unix_nanos(
                view.dims(),
                (0..view.len()).map(|i| view.unix_nanos(i)),
            )?
            .with_time_zone(view.time_zone().unwrap_or(""))
            .with_format(view.format().unwrap_or(""))
            .into()
        }
        "duration" => {
            let view = DurationArray::try_from(value)?;
            DurationArray::new(view.dims(), view.millis().to_vec())?
                .with_format(view.format())
                .into()
        }
        "calendarDuration" => {
            let view = CalendarDurationArray::try_from(value)?;
            CalendarDurationArray::new(view.dims(), view.iter())?
                .with_format(view.format())
                .into()
        }
        "categorical" => {
            let view = Categorical::try_from(value)?;
            Categorical::new(view.dims(), view.categories(), view.indices())?
                .with_ordinal(view.is_ordinal())
                .into()
        }
        "table" => table_from_accessors(&Table::try_from(value)?)?.into(),
        "timetable" => {
            let view = Timetable::try_from(value)?;
            let table = table_from_accessors(view.table())?;
            let start = || {
                value
                    .path("any.rowTimes.origin")
                    .map(|start| start.into_owned())
            };
            match (view.time_step(), view.sample_rate()) {
                (None, _) => Timetable::new(view.row_times()?.into_owned(), table)?,
                (_, Some(hertz)) if hertz > 1.0 => {
                    Timetable::from_sample_rate(start()?, hertz, table)?
                }
                (Some(step), _) => Timetable::from_time_step(start()?, step.clone(), table)?,
            }
            .into()
        }
        "containers.Map" => Map::new(
            Map::try_from(value)?
                .iter()
                .map(|(k, v)| (k.clone(), v.clone())),
        )?
        .into(),
        _ => match ["data.Key", "data.Value"].map(|path| value.path(path)) {
            [Ok(keys), Ok(values)] => {
                Dictionary::new(keys.into_owned(), values.into_owned())?.into()
            }
            _ => Dictionary::default().into(),
        },
    })
}

#[test]
#[ignore = "needs the corpus"]
fn constructors_build_what_matlab_saved() {
    let files = ["time", "tables", "maps", "string"]
        .into_iter()
        .flat_map(each_version);
    // Continuity cannot be set, and MATLAB has two forms for a component that is all zeros.
    let is_exempt = |name: &str| name.ends_with("with_attrs") || name == "cdur_array";
    let mut differing = Vec::new();
    for variables in files {
        for variable in variables.iter().filter(|one| !is_exempt(one.name())) {
            let built = from_constructors(variable.value()).unwrap();
            if built != *variable.value() {
                differing.push(format!(
                    "{}: {built:?}\n{:?}",
                    variable.name(),
                    variable.value()
                ));
            }
        }
    }
    assert!(differing.is_empty(), "{}", differing.join("\n"));
}

#[test]
#[ignore = "needs the corpus"]
fn times_mean_what_matlab_was_given() -> Result<()> {
    for all in each_version("time") {
        let zoned = DateTimeArray::try_from(all.get("dt_tz")?)?;
        assert_eq!(zoned.time_zone(), Some("America/New_York"));
        assert_eq!(zoned.unix_nanos(0), Some(1_743_523_200_000_000_000));
        let dates = DateTimeArray::try_from(all.get("dt_array")?)?;
        assert_eq!(dates.dims(), [2, 3]);
        assert_eq!(dates.iso8601(2).unwrap(), "2025-04-03T00:00:00");
        let clock = DurationArray::try_from(all.get("dur_hms")?)?;
        assert_eq!(
            (clock.millis(), clock.format()),
            (&[3_723_000.0][..], "hh:mm:ss")
        );
        let terms = CalendarDurationArray::try_from(all.get("cdur_months_and_years")?)?;
        assert_eq!(
            [0, 1].map(|index| terms.iso8601(index).unwrap()),
            ["P1Y", "P1Y6M"]
        );
    }
    Ok(())
}

#[test]
#[ignore = "needs the corpus"]
fn tables_mean_what_matlab_was_given() -> Result<()> {
    for all in each_version("tables") {
        assert_eq!(all.path("table_strings.Var1(3)")?.to_text()?, "cherry");
        assert_eq!(
            all.path("table_multi_col_data{2,2}")?.as_slice::<f64>()?,
            [2.0, 5.0]
        );
        let named = Table::try_from(all.get("table_row_names")?)?;
        assert_eq!(named.row_names().unwrap(), ["R1", "R2", "R3"]);
        let described = Table::try_from(all.get("table_with_attrs")?)?;
        assert_eq!(
            described.user_data().field("CreatedBy")?.to_text()?,
            "UnitTest"
        );

        let quarters = all.path("timetable_from_starttime_calendarDuration.Time")?;
        assert_eq!(
            DateTimeArray::try_from(&*quarters)?.iso8601(2).unwrap(),
            "2020-07-01T00:00:00"
        );
        let sampled = all.path("timetable_from_sample_rate.Time")?;
        assert_eq!(
            DurationArray::try_from(&*sampled)?.millis(),
            [0.0, 0.1, 0.2]
        );

        let pets = Categorical::try_from(all.get("cat_missing")?)?;
        assert!(
            pets.iter()
                .eq([Some("cat"), None, Some("dog"), Some("mouse")])
        );
        let sizes = Categorical::try_from(all.get("cat_ordered")?)?;
        assert!(sizes.is_ordinal() && sizes.is_protected());
        assert_eq!(sizes.categories(), ["small", "medium", "large"]);
    }
    Ok(())
}

#[test]
#[ignore = "needs the corpus"]
fn maps_and_strings_mean_what_matlab_was_given() -> Result<()> {
    for all in each_version("maps") {
        assert_eq!(
            Map::try_from(all.get("map_numeric_keys")?)?.get(2u8),
            Some(&"b".into())
        );
        assert_eq!(all.path("map_char_keys.b")?.to_f64()?, 2.0);
        assert!(!Dictionary::try_from(all.get("dict_empty")?)?.is_configured());
        assert_eq!(all.path("dict_numeric_keys(2)")?.to_text()?, "banana");
        let by_cell = Dictionary::try_from(all.get("dict_cell_keys")?)?;
        assert_eq!(
            by_cell
                .get(CellArray::from_iter([3.0]))
                .unwrap()
                .to_text()?,
            "three"
        );
    }
    for all in each_version("string") {
        assert_eq!(all.path("string_array(2,3)")?.to_text()?, "Grapes");
        assert_eq!(all.get("string_empty")?.to_text()?, "");
    }
    Ok(())
}

#[test]
#[ignore = "needs the corpus"]
fn a_time_series_has_a_time_for_each_sample() -> Result<()> {
    let path = files(&mat_tests::corpus())
        .into_iter()
        .find(|path| path.ends_with("timeseries.mat"));
    let value = MatFile::open(path.unwrap())?.read_path("s.test")?;
    let series = TimeSeries::try_from(&value)?;
    assert_eq!(series.data().as_slice::<f64>()?, [1.0, 2.0, 3.0, 4.0, 5.0]);
    assert_eq!((series.times().len(), series.time_dimension()), (5, 2));
    assert_eq!((series.name(), series.time_unit()), ("unnamed", "seconds"));
    Ok(())
}

#[test]
#[ignore = "needs the corpus"]
fn a_time_series_is_built_with_the_properties_of_matlabs_own() -> Result<()> {
    let own =
        MatFile::open(mat_tests::corpus().join("matio-cpp/input.mat"))?.read("time_series")?;
    let view = TimeSeries::try_from(&own)?;
    let built = Value::from(TimeSeries::new(view.times(), view.data())?);
    // MATLAB stores IsTimeFirst_ as true also where the samples lie along the third dimension.
    let differing = ["Fhandle", "IsTimeFirst_"];
    let mut pending = vec![(&built, &own)];
    while let Some((built, own)) = pending.pop() {
        assert_eq!(built.class_name(), own.class_name());
        assert_eq!(property_names(built).len(), property_names(own).len());
        for (name, value) in own.as_object()?.properties() {
            match value {
                Value::Object(_) => pending.push((built.field(name)?, value)),
                _ if differing.contains(&name) => {}
                _ => assert_eq!(built.field(name)?, value, "{name}"),
            }
        }
    }
    Ok(())
}
