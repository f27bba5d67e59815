//! Tables and timetables to and from `RecordBatch`.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int8Type, Int32Type, TimestampMicrosecondType};
use arrow_array::{
    Array, ArrayRef, Date32Array, Decimal128Array, DictionaryArray, FixedSizeListArray, Int8Array,
    Int64Array, ListArray, RecordBatch, StringViewArray, Time32SecondArray,
};
use arrow_schema::{DataType, TimeUnit};
use mat_runtime::views::{
    Categorical, Column, DateTimeArray, DurationArray, StringArray, Table, Timetable,
};
use mat_runtime::{CellArray, DenseArray, Result, Value};
use proptest::prelude::*;

use crate::views_round_trip::{config, tables, timetables};

fn to_arrow(values: impl Into<Value>) -> Result<ArrayRef> {
    let batch = RecordBatch::try_from(&Table::new([Column::new("x", values)])?)?;
    Ok(batch.column(0).clone())
}

fn from_arrow(array: impl Array + 'static) -> Result<Value> {
    let batch = RecordBatch::try_from_iter([("x", Arc::new(array) as ArrayRef)]).unwrap();
    Ok(Table::try_from(&batch)?.column("x")?.values().clone())
}

fn cells(all: Vec<Value>) -> CellArray {
    CellArray::new(&[all.len()], all).unwrap()
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_table_comes_back(table in tables(false)) {
        let batch = RecordBatch::try_from(&table).unwrap();
        prop_assert_eq!(Table::try_from(&batch).unwrap(), table);
    }

    #[test]
    fn a_timetable_comes_back(timetable in timetables(false)) {
        let batch = RecordBatch::try_from(&timetable).unwrap();
        prop_assert_eq!(Timetable::try_from(&batch).unwrap(), timetable);
    }
}

#[test]
fn categoricals_zones_missing_values_and_units_have_their_arrow_forms() -> Result<()> {
    let sizes = Categorical::new(&[2], ["small", "large"], [Some(1), None])?.with_ordinal(true);
    let times = DateTimeArray::new(&[2], vec![1.5, f64::NAN])?.with_time_zone("Asia/Tokyo");
    let batch = RecordBatch::try_from(&Table::new([
        Column::new("size", sizes),
        Column::new("time", times),
        Column::from_vec("depth", vec![2.5, f64::NAN]).with_unit("m"),
        Column::new("note", StringArray::new(&[2], [Some(""), None])?),
    ])?)?;
    assert!(
        batch
            .columns()
            .iter()
            .all(|array| array.is_valid(0) && array.is_null(1))
    );
    let fields = batch.schema_ref().fields();
    assert_eq!(batch.column(0).as_dictionary::<Int32Type>().key(0), Some(1));
    assert_eq!(fields[0].dict_is_ordered(), Some(true));
    let zoned = DataType::Timestamp(TimeUnit::Microsecond, Some("Asia/Tokyo".into()));
    assert_eq!(*fields[1].data_type(), zoned);
    assert_eq!(
        batch
            .column(1)
            .as_primitive::<TimestampMicrosecondType>()
            .value(0),
        1500
    );
    assert_eq!(fields[2].metadata().get("unit").unwrap(), "m");
    Ok(())
}

#[test]
fn a_matrix_column_is_a_list_for_each_row() -> Result<()> {
    let lists = to_arrow(DenseArray::new(
        &[2, 3],
        vec![1.0, 4.0, 2.0, 5.0, 3.0, 6.0],
    )?)?;
    let second = lists.as_fixed_size_list().value(1);
    assert_eq!(
        **second.as_primitive::<Float64Type>().values(),
        [4.0, 5.0, 6.0]
    );
    Ok(())
}

#[test]
fn cells_take_the_type_that_they_share() -> Result<()> {
    let texts = to_arrow(cells(vec![
        "a".into(),
        Value::default(),
        StringArray::from("b").into(),
    ]))?;
    assert!(
        texts
            .as_string::<i32>()
            .iter()
            .eq([Some("a"), None, Some("b")])
    );
    let ragged = to_arrow(cells(vec![[1i8, 2].into(), 3i8.into()]))?;
    assert_eq!(ragged.as_list::<i64>().value_offsets(), [0, 2, 3]);
    let error = to_arrow(cells(vec!["a".into(), 1.0.into()])).unwrap_err();
    assert_eq!(error.to_string(), "x: its values are of more than one type");
    Ok(())
}

#[test]
fn an_infinite_time_is_refused() -> Result<()> {
    let error = to_arrow(DurationArray::new(&[1], vec![f64::INFINITY])?).unwrap_err();
    assert!(error.to_string().contains("infinite"), "{error}");
    Ok(())
}

#[test]
fn integers_with_nulls_become_doubles_unless_one_would_change() -> Result<()> {
    let doubles = from_arrow(Int64Array::from(vec![Some(3), None]))?;
    assert_eq!(doubles, DenseArray::new(&[2], vec![3.0, f64::NAN])?.into());
    let error = from_arrow(Int64Array::from(vec![Some(i64::MAX), None])).unwrap_err();
    assert!(error.to_string().contains("9223372036854775807"), "{error}");
    Ok(())
}

#[test]
fn sliced_arrays_are_read_from_their_offset() -> Result<()> {
    let dates = from_arrow(Date32Array::from(vec![0, 1, 2]).slice(2, 1))?;
    assert_eq!(DateTimeArray::try_from(&dates)?.millis(), [172.8e6]);
    let clock = from_arrow(Time32SecondArray::from(vec![1, 2]).slice(1, 1))?;
    assert_eq!(DurationArray::try_from(&clock)?.millis(), [2000.0]);
    let rows = [Some([Some(1), Some(2)]), Some([Some(3), Some(4)]), None];
    let matrix =
        from_arrow(FixedSizeListArray::from_iter_primitive::<Int8Type, _, _>(rows, 2).slice(1, 2))?;
    assert_eq!(
        matrix,
        DenseArray::new(&[2, 2], vec![3.0, f64::NAN, 4.0, f64::NAN])?.into()
    );
    let lists = [Some(vec![Some(1)]), Some(vec![Some(2), Some(3)])];
    let lists = from_arrow(ListArray::from_iter_primitive::<Int8Type, _, _>(lists).slice(1, 1))?;
    assert_eq!(lists.path("{1}")?.as_slice::<i8>()?, [2, 3]);
    Ok(())
}

#[test]
fn a_dictionary_may_repeat_a_value_or_hold_a_null() -> Result<()> {
    let names = StringViewArray::from(vec![Some("b"), None, Some("b"), Some("a")]);
    let value = from_arrow(DictionaryArray::new(
        Int8Array::from(vec![2, 1, 3]),
        Arc::new(names),
    ))?;
    let array = Categorical::try_from(&value)?;
    assert_eq!(array.categories(), ["b", "a"]);
    assert!(array.iter().eq([Some("b"), None, Some("a")]));
    Ok(())
}

#[test]
fn a_decimal_is_refused_by_name() {
    let error = from_arrow(Decimal128Array::from(vec![1])).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("x: MATLAB has no class for Decimal128"),
        "{error}"
    );
}

#[test]
fn the_first_time_field_gives_the_row_times() -> Result<()> {
    let count: ArrayRef = Arc::new(Int8Array::from(vec![7]));
    let day: ArrayRef = Arc::new(Date32Array::from(vec![1]));
    let batch = RecordBatch::try_from_iter([("count", count), ("day", day)]).unwrap();
    let timetable = Timetable::try_from(&batch)?;
    assert_eq!(timetable.table().dims(), [1, 1]);
    assert_eq!(timetable.table().dimension_names()[0], "day");
    assert!(Timetable::try_from(&batch.project(&[0]).unwrap()).is_err());
    Ok(())
}
