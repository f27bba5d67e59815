//! Tables, which are handed over as columns with their units and descriptions.

use std::borrow::Cow;

use crate::base::Result;
use crate::generated::classes_tables::Table as Layout;
use crate::value::{Axis, CellArray, DenseArray, Dims, Selection, Value};
use crate::views::{Array, Column, StringArray, Table, Timetable, true_dims};

/// The template of a table or a timetable, unless its columns and their texts tell all. Then its
/// `UserData`, if that is set: it may share handles with other values, so it is handed over too.
///
/// # Errors
/// [`Mismatch`](crate::ErrorKind::Mismatch) if `value` is neither.
pub fn of_table(value: &Value) -> Result<[Option<Value>; 2]> {
    let timed = Timetable::try_from(value).ok();
    let table = match &timed {
        Some(timetable) => timetable.table().clone(),
        None => Table::without_row_names(value)?,
    };
    let (rowless, has_more) = without_rows(&table);
    let template = match timed {
        Some(timed) => (has_more || timed.time_step().is_some() || !timed.events().is_empty())
            .then(|| timed.template(rowless).into()),
        None => (has_more || table.dimension_names()[0] != Layout::DEFAULT_ROW_DIMENSION)
            .then(|| rowless.into()),
    };
    let user_data = Some(table.user_data.into_owned());
    Ok([template, user_data.filter(|data| *data != Value::default())])
}

/// Also tells whether that says more than the names of the columns do.
fn without_rows<'a>(table: &Table<'a>) -> (Table<'a>, bool) {
    let column = |column: &Column<'_>| Column {
        continuity: column.continuity.clone(),
        ..Column::new(column.name(), Value::default())
    };
    let template = Table {
        height: 0,
        columns: table.columns.iter().map(column).collect(),
        row_names: Vec::new(),
        dimension_names: table.dimension_names.clone(),
        description: String::new(),
        user_data: Cow::default(),
        custom: table.custom.clone(),
    };
    let has_more = table.dimension_names()[1] != Layout::DEFAULT_COLUMN_DIMENSION
        || table.columns.iter().any(|one| !one.continuity.is_empty())
        || table.custom.iter().any(|all| !all.children().is_empty());
    (template, has_more)
}

/// `table`, with any `row_times`, and all of `template` that applies to it.
///
/// `former_names` has the name that each column had in the template. The rows get the template's name
/// unless `are_rows_named`.
///
/// # Errors
/// As [`Timetable::new`], and [`Mismatch`](crate::ErrorKind::Mismatch) if the template is no table.
pub fn restore_table(
    mut table: Table<'_>,
    row_times: Option<Value>,
    are_rows_named: bool,
    template: &Value,
    former_names: &[Option<String>],
) -> Result<Value> {
    let timed = Timetable::try_from(template).ok();
    let model = match &timed {
        Some(timetable) => timetable.table().clone(),
        None => Table::try_from(template)?,
    };
    let place = |name: &Option<String>| {
        (model.columns.iter()).position(|column| Some(column.name()) == name.as_deref())
    };
    let places = Vec::from_iter(former_names.iter().map(place));
    for (column, place) in table.columns.iter_mut().zip(&places) {
        let continuity = place.map(|place| model.columns[place].continuity.clone());
        column.continuity = continuity.unwrap_or_default();
    }
    if !are_rows_named && timed.is_some() == row_times.is_some() {
        table.dimension_names[0] = table.unused_name(&model.dimension_names[0]);
    }
    if model.dimension_names[1] != table.dimension_names[0] {
        table.dimension_names[1] = table.unused_name(&model.dimension_names[1]);
    }
    let [whole, mut of_columns] = model.custom.clone().map(Cow::into_owned);
    let width = model.columns.len();
    if places.iter().copied().ne((0..width).map(Some))
        && let Some(properties) = of_columns.children_mut()
    {
        for each in properties.iter_mut() {
            if true_dims(each) == [1, width] {
                *each = rearranged(each, &places)?;
            }
        }
    }
    table.custom = [whole, of_columns].map(Cow::Owned);
    let Some(times) = row_times else {
        return Ok(table.into());
    };
    let timetable = Timetable::new(times, table)?;
    Ok(match &timed {
        Some(model) => timetable.restore(model).into(),
        None => timetable.into(),
    })
}

/// The elements of a row at `places`. Where there is none, it is missing, zero or empty.
fn rearranged(row: &Value, places: &[Option<usize>]) -> Result<Value> {
    let (dims, view) = ([1, places.len()], Array::of_view(row)?);
    let width = true_dims(row)[1];
    let one = |place: usize| {
        let picked = Selection::rows(Axis::one(place, width), &[width, 1])?;
        Array::select(view.as_ref(), row, &picked)
    };
    match (&view, row) {
        (Some(Array::Texts(texts)), _) => {
            let texts = places.iter().map(|place| texts.get((*place)?));
            return StringArray::new(&dims, texts).map(Into::into);
        }
        (Some(Array::Categories(array)), _) => {
            let indices = places.iter().map(|place| array.index((*place)?));
            let picked = crate::views::Categorical::new(&dims, array.categories(), indices)?;
            return Ok(picked.with_ordinal(array.is_ordinal()).into());
        }
        (_, Value::Dense(array)) if array.to_vec::<f64>().is_ok() => {
            let numbers = array.to_vec::<f64>()?;
            let none = if array.real.element().is_float() {
                f64::NAN
            } else {
                0.0
            };
            let numbers = places
                .iter()
                .map(|place| place.map_or(none, |place| numbers[place]));
            let picked = DenseArray::new(&dims, numbers.collect())?;
            if let Ok(picked) = picked.into_element(array.real.element()) {
                return Ok(picked.into());
            }
        }
        _ => {}
    }
    // An array of any other class has no element for a new column, but cells do.
    let cells = places.iter().map(|place| match (place, row) {
        (Some(place), Value::Cell(cells)) => Ok(cells.cells()[*place].clone()),
        (Some(place), _) => one(*place),
        (None, _) => Ok(Value::default()),
    });
    let cells = cells.collect::<Result<_>>()?;
    Ok(CellArray::from_parts(Dims::row(places.len()), cells).into())
}
