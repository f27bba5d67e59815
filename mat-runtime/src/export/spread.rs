//! Spreading the short vectors in a column over columns of their own: `xy_1`, `xy_2`.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::base::{Exactness, Numbers, Result};
use crate::interop::arrow::{ColumnData, TypedColumn};
use crate::views;

/// Longer vectors are not the parts of one value.
const LONGEST: usize = 1024;

/// Whether a column holds vectors that may differ in length.
pub(super) fn has_lists(columns: &[TypedColumn<'_>]) -> bool {
    columns.iter().any(|column| match &column.data {
        ColumnData::Nested(parts) => has_lists(parts),
        data => matches!(data, ColumnData::Lists(..)),
    })
}

/// Gives each element of a short vector a column, where those in a column have one length.
pub(super) fn spread<'a>(columns: Vec<TypedColumn<'a>>) -> Result<Vec<TypedColumn<'a>>> {
    let mut taken: HashSet<String> = columns.iter().map(|column| column.name.clone()).collect();
    let mut all = Vec::new();
    for mut column in columns {
        let width = column.width();
        let parts = match column.data {
            ColumnData::Nested(parts) if width == 1 => {
                column.data = ColumnData::Nested(spread(parts)?);
                None
            }
            ColumnData::Lists(ref bounds, ref items) if width == 1 => of_lists(bounds, items)?,
            ColumnData::Numbers(ref numbers, None) if (2..=LONGEST).contains(&width) => {
                let height = numbers.len() / width;
                let part = |index| picked(numbers, (index * height..).take(height).map(Some));
                Some((0..width).map(part).collect::<Result<_>>()?)
            }
            _ => None,
        };
        let Some(parts) = parts else {
            all.push(column);
            continue;
        };
        for (number, data) in (1..).zip(parts) {
            let name = views::unused_name(&format!("{}_{number}", column.name), |name| {
                taken.contains(name)
            });
            taken.insert(name.clone());
            let (unit, description) = (column.unit.clone(), column.description.clone());
            all.push(TypedColumn {
                unit,
                description,
                ..TypedColumn::new(name, data)
            });
        }
    }
    Ok(all)
}

/// An empty list is missing in every column.
fn of_lists(bounds: &[usize], items: &Numbers) -> Result<Option<Vec<ColumnData<'static>>>> {
    let lengths = bounds.windows(2).map(|pair| pair[1] - pair[0]);
    let length = lengths.clone().max().unwrap_or(0);
    if length > LONGEST || lengths.clone().any(|other| other != 0 && other != length) {
        return Ok(None);
    }
    let part = |index| {
        picked(
            items,
            bounds
                .windows(2)
                .map(|pair| (pair[0] < pair[1]).then_some(pair[0] + index)),
        )
    };
    (0..length).map(part).collect::<Result<_>>().map(Some)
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
    Ok(ColumnData::Numbers(
        picked,
        present.contains(&false).then_some(present),
    ))
}
