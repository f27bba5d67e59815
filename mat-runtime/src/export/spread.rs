//! Spreading the short vectors in a column over columns of their own: `xy_1`, `xy_2`.

use std::borrow::Cow;
use std::ops::Range;

use crate::base::{Exactness, Numbers, Result};
use crate::interop::arrow::{ColumnData, TypedColumn, TypedTable};

/// Longer vectors are not the parts of one value.
const LONGEST: usize = 1024;

/// Whether `test` holds for a column, or for a part of one.
pub(super) fn any_column(columns: &[TypedColumn<'_>], test: fn(&TypedColumn<'_>) -> bool) -> bool {
    columns.iter().any(|column| match &column.data {
        ColumnData::Nested(parts) => test(column) || any_column(parts, test),
        _ => test(column),
    })
}

/// Makes a matrix of each column whose vectors are short and have one length.
pub(super) fn spread(mut table: TypedTable<'_>) -> Result<TypedTable<'_>> {
    table.columns.iter_mut().try_for_each(spread_column)?;
    Ok(table)
}

/// An empty vector is missing in every column.
fn spread_column(column: &mut TypedColumn<'_>) -> Result<()> {
    let width = column.width();
    match &mut column.data {
        ColumnData::Nested(parts) => parts.iter_mut().try_for_each(spread_column)?,
        ColumnData::Lists(bounds, items) if width == 1 => {
            let vectors = bounds.windows(2).map(|pair| pair[0]..pair[1]);
            let length = vectors.clone().map(|one| one.len()).max().unwrap_or(0);
            let fits = |one: Range<usize>| one.is_empty() || one.len() == length;
            if length <= LONGEST && vectors.clone().all(fits) {
                let nth = |index| vectors.clone().map(move |mut one| one.nth(index));
                column.data = picked(items, (0..length).flat_map(nth))?;
                column.row_size = vec![length];
            }
        }
        _ => {}
    }
    Ok(())
}

/// A column of the numbers at some positions, which is missing where there is none.
pub(super) fn picked(
    numbers: &Numbers,
    positions: impl Iterator<Item = Option<usize>> + Clone,
) -> Result<ColumnData<'static>> {
    let (element, width) = (numbers.element(), numbers.element().width());
    let present = Vec::from_iter(positions.clone().map(|position| position.is_some()));
    let (mut picked, from) = (Numbers::zeroed(element, present.len())?, numbers.bytes());
    for (slot, position) in picked.bytes_mut().chunks_exact_mut(width).zip(positions) {
        if let Some(position) = position {
            slot.copy_from_slice(&from[position * width..][..width]);
        }
    }
    let picked = Cow::Owned(picked.into_element(element, Exactness::Stored)?);
    let present = present.contains(&false).then_some(present);
    Ok(ColumnData::Numbers(picked, present))
}
