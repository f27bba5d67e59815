//! Adding and removing the columns and rows of a table.

use std::borrow::Cow;

use super::elements;
use crate::base::{Error, Result};
use crate::model::decoded::table_axes;
use crate::model::{DataFrame, Decoded, Meaning};
use crate::value::{Axis, Selection, Step, Subscript, Value};
use crate::views::{self, Column, Kind, Table, Timetable, template};

/// A row that is to be a column of `table` is turned, since a list or `[1 2 3]` is a row.
pub(super) fn as_column(new: Value, table: Option<&Value>) -> Result<Value> {
    let table = table.filter(|table| views::kind(table) == Some(Kind::Table));
    match (table.map(views::true_dims), &*views::true_dims(&new)) {
        (Some(table), &[1, count]) if count == table[0] && new.as_char().is_err() => {
            Decoded::new(&new)?.select(&Selection::rows(Axis::all(count), &[count, 1])?)
        }
        _ => Ok(new),
    }
}

/// `table` with a new column, or else without what `step` picks.
pub(super) fn changed(table: &Value, step: &Step, new: Option<Value>) -> Result<Value> {
    let Meaning::Table(frame) = Meaning::of_array(table)? else {
        return Err(table.unexpected("a table"));
    };
    let (mut columns, mut labels) = (frame.columns().to_vec(), frame.label_value()?);
    let mut height = frame.height();
    match (step, new) {
        (Step::Field(name), Some(_)) if name == frame.label_name() || name == "Properties" => {
            return Err(super::route::not_stored());
        }
        (Step::Field(name), Some(new)) => {
            columns.push(Column::new(name, as_column(new, Some(table))?))
        }
        (Step::Field(name), None) => {
            frame.table().column(name)?;
            columns.retain(|column| column.name() != name);
        }
        (Step::Parentheses(picked) | Step::Braces(picked), _) => {
            let (rows, across) = table_axes(&Selection::new(picked, &frame.table().dims())?)?;
            if picked[1] == Subscript::All {
                let values = columns.iter_mut().map(|column| &mut column.values);
                (values.chain(&mut labels))
                    .try_for_each(|values| remove_rows(values, picked[0]))?;
                height -= rows.count;
            } else if rows.count == rows.size {
                let mut is_kept =
                    (0..across.size).map(|index| across.positions().all(|gone| gone != index));
                columns.retain(|_| is_kept.next() == Some(true));
            } else {
                return Err(Error::mismatch("only whole rows or columns can be removed"));
            }
        }
    }
    rebuilt(table, &frame, Table::with_height(height, columns)?, labels)
}

fn remove_rows(values: &mut Cow<'_, Value>, rows: Subscript) -> Result<()> {
    let mut picked = vec![Subscript::All; views::true_dims(values).len()];
    picked[0] = rows;
    match views::kind(values) {
        Some(Kind::Table) => {
            *values = Cow::Owned(changed(values, &Step::Parentheses(picked), None)?)
        }
        _ => elements::remove(values.to_mut(), &picked)?,
    }
    Ok(())
}

/// The columns of `new`, with all else that `old` has.
fn rebuilt(
    old: &Value,
    frame: &DataFrame<'_>,
    new: Table<'_>,
    labels: Option<Cow<'_, Value>>,
) -> Result<Value> {
    let names = Vec::from_iter(
        new.columns()
            .iter()
            .map(|column| Some(column.name().to_owned())),
    );
    let new = (new.with_description(frame.description().unwrap_or_default()))
        .with_user_data(frame.table().user_data().clone());
    let (new, times) = match labels {
        Some(times) if Timetable::try_from(old).is_ok() => (new, Some(times.into_owned())),
        Some(names) => (new.with_row_names(views::texts(&names)?)?, None),
        None => (new, None),
    };
    template::restore_table(new, times, false, old, &names)
}
