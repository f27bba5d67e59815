//! Characters, which are handed over as a text for each row, without what pads it.

use super::sources;
use crate::base::Result;
use crate::value::char_rows::BLANK;
use crate::value::{CharArray, Units, Value};

/// Whether its texts, and the width of the longest, do not tell all.
#[inline]
pub(super) fn is_odd(array: &CharArray) -> bool {
    match array.dims() {
        [0, 0] => false,
        _ if array.is_empty() => true,
        dims if dims[1] == array.len() => false,
        dims => dims.len() > 2 || has_odd_units(array),
    }
}

fn has_odd_units(array: &CharArray) -> bool {
    match array.held() {
        Units::Ascii(units) => units.contains(&0),
        Units::Utf16(units) => units.contains(&0) || array.has_surrogates(),
    }
}

pub(super) fn template(array: &CharArray) -> Value {
    let width_alone = CharArray::new(&[0, array.dims()[1]], Vec::new()).ok();
    (width_alone.filter(|_| !array.is_empty() && !has_odd_units(array)))
        .unwrap_or_else(|| array.clone())
        .into()
}

/// Rows at least as wide as the template's. Each that is one of its own keeps its padding.
pub(super) fn restore(edited: &CharArray, template: &CharArray) -> Result<CharArray> {
    let mut dims = edited.dims().to_vec();
    if dims == [0, 0] && template.is_empty() {
        return Ok(template.clone());
    }
    let stored = Vec::from_iter(template.row_units().map(Vec::from_iter));
    let shown = Vec::from_iter(stored.iter().map(|row| unpadded(row.iter().copied())));
    let given = Vec::from_iter(edited.row_units().map(unpadded));
    let places = sources(given.iter().cloned(), &shown);
    let row = |(place, own): (Option<usize>, _)| place.map_or(own, |place| &stored[place]);
    let rows = Vec::from_iter(places.into_iter().zip(&given).map(row));
    let width = (rows.iter()).fold(template.dims()[1], |width, row| width.max(row.len()));
    let unit = |row: &&Vec<u16>, column: usize| row.get(column).copied().unwrap_or(BLANK);
    let units = rows.chunks(dims[0].max(1)).flat_map(|page| {
        (0..width).flat_map(move |column| page.iter().map(move |row| unit(row, column)))
    });
    dims[1] = width;
    CharArray::new(&dims, units.collect())
}

/// NumPy takes NUL for padding too.
fn unpadded(row: impl Iterator<Item = u16>) -> Vec<u16> {
    let mut units = Vec::from_iter(row.map(|unit| if unit == 0 { BLANK } else { unit }));
    let last = units.iter().rposition(|unit| *unit != BLANK);
    units.truncate(last.map_or(0, |last| last + 1));
    units
}
