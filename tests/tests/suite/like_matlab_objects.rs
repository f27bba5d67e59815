//! Built-in objects that are made here have the stored form of those that MATLAB makes.

use std::collections::BTreeMap;

use mat_runtime::model::{Array, Meaning};
use mat_runtime::views::{
    CalendarDurationArray, Categorical, Column, DateTimeArray, DurationArray, Map, StringArray,
    Table, Timetable,
};
use mat_runtime::{Format, MatFile, Result, Value, Workspace, WriteOptions};
use mat_tests::{corpus, decode, encode};

/// The same object, made with the constructors that a user has. `None` if they cannot make it.
fn remade(value: &Value) -> Result<Option<Value>> {
    Ok(Some(match Meaning::of_array(value)? {
        Meaning::Array(Array::Texts(texts)) => StringArray::new(texts.dims(), texts.iter())?.into(),
        Meaning::Array(Array::Times(times)) => {
            // The second part has the rounding errors of whatever MATLAB computed.
            if times.sub_millis().is_some() {
                return Ok(None);
            }
            DateTimeArray::new(times.dims(), times.millis().to_vec())?
                .with_time_zone(times.time_zone().unwrap_or_default())
                .with_format(times.format().unwrap_or_default())
                .into()
        }
        Meaning::Array(Array::Durations(durations)) => {
            let made = DurationArray::new(durations.dims(), durations.millis().to_vec())?;
            made.with_format(durations.format()).into()
        }
        Meaning::Array(Array::Periods(periods)) => {
            // Joining arrays leaves zeros in a component that no element uses.
            let millis = value
                .field("components")?
                .field("millis")?
                .as_slice::<f64>()?;
            if millis.len() > 1 && millis.iter().all(|one| *one == 0.0) {
                return Ok(None);
            }
            let made = CalendarDurationArray::new(periods.dims(), periods.iter())?;
            made.with_format(periods.format()).into()
        }
        Meaning::Array(Array::Categories(array)) => {
            Categorical::new(array.dims(), array.categories(), array.indices())?
                .with_ordinal(array.is_ordinal())
                .with_protected(array.is_protected())
                .into()
        }
        Meaning::Table(_) => match Timetable::try_from(value) {
            // Only a view has the continuity of columns, and tells a step from a rate.
            Ok(timetable) => timetable.into(),
            Err(_) => Table::try_from(value)?.into(),
        },
        Meaning::Map(_) => match Map::try_from(value) {
            Ok(map) => {
                Map::new(map.iter().map(|(key, value)| (key.clone(), value.clone())))?.into()
            }
            Err(_) => return Ok(None),
        },
        _ => return Ok(None),
    }))
}

/// All that is stored for `value`, with the defaults of its class, but without the header's date.
fn stored(value: &Value) -> Result<Vec<u8>> {
    let mut variables = Workspace::new();
    variables.insert("x", value.clone());
    Ok(encode(&variables, &WriteOptions::new(Format::V6))?.split_off(128))
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_objects_that_are_made_again_have_the_bytes_of_matlabs() -> Result<()> {
    let files = [
        "mat-io/data/test_string_v7.mat",
        "mat-io/data/test_time_v7.mat",
        "mat-io/data/test_tables_v7.mat",
        "mat-io/data/test_maps_v7.mat",
        "MAT.jl/v7/struct_table_datetime.mat",
        "regression-course/nyiso_cleaned.mat",
    ];
    let (mut counts, mut different) = (BTreeMap::<String, usize>::new(), Vec::new());
    for file in files {
        let variables = MatFile::open(corpus().join(file))?.load()?;
        let mut pending = Vec::from_iter(variables.iter().map(|one| (one.name(), one.value())));
        while let Some((name, value)) = pending.pop() {
            let inner: Vec<&Value> = match value {
                Value::Cell(array) => array.cells().iter().collect(),
                Value::Struct(array) => array.elements().flatten().collect(),
                Value::Object(_) => value.as_object()?.properties().map(|(_, x)| x).collect(),
                _ => Vec::new(),
            };
            pending.extend(inner.into_iter().map(|value| (name, value)));
            if let Some(made) = remade(value)? {
                *counts.entry(value.class_name().into()).or_default() += 1;
                if stored(&made)? != stored(value)? {
                    different.push(format!("{name}:\n{value:?}\n{made:?}"));
                }
            }
        }
    }
    assert!(different.is_empty(), "{}", different.join("\n\n"));
    assert_eq!(counts.len(), 8, "{counts:?}");
    Ok(())
}

/// Each property or field as `name class size`, after a save and a load.
fn layout(value: impl Into<Value>, path: &[&str]) -> Result<String> {
    let mut variables = Workspace::new();
    variables.insert("x", value);
    let loaded = decode(&encode(&variables, &WriteOptions::default())?)?;
    let holder = (path.iter()).try_fold(loaded.get("x")?, |value, name| value.field(name))?;
    let parts: Vec<(&str, &Value)> = match holder {
        Value::Struct(array) => {
            let names = array.field_names().iter().map(String::as_str);
            names.zip(array.elements().flatten()).collect()
        }
        _ => holder.as_object()?.properties().collect(),
    };
    let line = |(name, value): (&str, &Value)| {
        let [rows, columns] = [0, 1].map(|axis| value.dims()[axis]);
        format!("{name} {} {rows}x{columns}", value.class_name())
    };
    Ok(Vec::from_iter(parts.into_iter().map(line)).join(", "))
}

#[test]
fn arrays_and_maps_have_matlabs_properties_before_the_defaults_of_their_class() -> Result<()> {
    assert_eq!(layout(StringArray::from("ab"), &[])?, "any uint64 1x6");
    let oslo = DateTimeArray::new(&[1, 2], vec![0.0, 1.0])?.with_time_zone("Europe/Oslo");
    assert_eq!(
        layout(oslo, &[])?,
        "data double 1x2, tz char 1x11, fmt char 0x0"
    );
    let instant = DurationArray::new(&[1, 1], vec![0.0])?.with_format("s");
    assert_eq!(layout(instant, &[])?, "fmt char 1x1, millis double 1x1");
    assert_eq!(
        layout(Categorical::from_names(&[1, 3], ["b", "a", "b"])?, &[])?,
        "categoryNames cell 2x1, codes uint8 1x3, isProtected logical 1x1, isOrdinal logical 1x1"
    );
    assert_eq!(
        layout(Map::new([("a", 1.0), ("b", 2.0)])?, &["serialization"])?,
        "keys cell 1x2, values cell 1x2, uniformity logical 1x1, keyType char 1x4, \
         valueType char 1x6"
    );
    Ok(())
}

#[test]
fn tables_have_matlabs_properties_in_its_order() -> Result<()> {
    let table = Table::new([Column::from_vec("v", vec![0.5, 1.5]).with_unit("V")])?;
    assert_eq!(
        layout(table.clone(), &[])?,
        "data cell 1x1, ndims double 1x1, nrows double 1x1, rownames cell 0x0, nvars double 1x1, \
         varnames cell 1x1, props struct 1x1"
    );
    assert_eq!(
        layout(table.clone(), &["props"])?,
        "useVariableNamesOriginal logical 1x1, useDimensionNamesOriginal logical 1x1, \
         CustomProps struct 1x1, VariableCustomProps struct 1x1, versionSavedFrom double 1x1, \
         minCompatibleVersion double 1x1, incompatibilityMsg char 0x0, VersionSavedFrom double \
         1x1, Description char 0x0, VariableNamesOriginal cell 0x0, DimensionNames cell 1x2, \
         DimensionNamesOriginal cell 0x0, UserData double 0x0, VariableDescriptions cell 0x0, \
         VariableUnits cell 1x1, VariableContinuity cell 0x0"
    );
    let times = DurationArray::new(&[2, 1], vec![0.0, 10.0])?;
    assert_eq!(
        layout(Timetable::new(times, table)?, &["any"])?,
        "CustomProps struct 1x1, VariableCustomProps struct 1x1, versionSavedFrom double 1x1, \
         minCompatibleVersion double 1x1, incompatibilityMsg char 0x0, arrayProps struct 1x1, \
         data cell 1x1, numDims double 1x1, useVarNamesOrig logical 1x1, useDimNamesOrig \
         logical 1x1, dimNames cell 1x2, dimNamesOrig cell 0x0, varNames cell 1x1, varNamesOrig \
         cell 0x0, numRows double 1x1, numVars double 1x1, varDescriptions cell 0x0, varUnits \
         cell 1x1, rowTimes duration 1x1, timeEvents double 0x0, varContinuity cell 0x0"
    );
    Ok(())
}
