//! NumPy's `.npy`. Nothing is pickled.

use std::borrow::Cow;
use std::io::{self, Write};

use super::elements::{self, Interleaved};
use super::json_shape::MOST_DIMENSIONS;
use super::{Item, Notes, cannot_hold};
use crate::base::{ElementType, Error, Result, memory};
use crate::model::{Array, Meaning, Ticks};
use crate::value::{Borrowed, DenseSource, Value};
use crate::views::DateTimeArray;

const FORMAT: &str = ".npy";
const ORDER: char = if cfg!(target_endian = "little") {
    '<'
} else {
    '>'
};

pub(super) fn write((out, notes): (&mut dyn Write, &mut Notes), item: Item<'_>) -> Result<()> {
    let value = match item {
        Item::Dense(source) => return dense(out, &source.shape().dims.clone(), source),
        Item::Other(value) => value,
    };
    match Meaning::of_array(value)? {
        Meaning::Array(elements) => array(out, value, &elements, notes),
        _ => Err(cannot_hold(FORMAT, value)),
    }
}

/// The text in each cell, if they all are rows of char.
pub(super) fn cell_texts(value: &Value) -> Option<Vec<Cow<'_, str>>> {
    let cells = value.as_cell().ok()?.cells().iter();
    cells
        .map(|cell| cell.as_char().ok()?.to_text().ok())
        .collect()
}

/// `array` is what `value` means.
pub(super) fn array(
    out: &mut dyn Write,
    value: &Value,
    array: &Array<'_>,
    notes: &mut Notes,
) -> Result<()> {
    let dims = array.dims();
    if let Array::Times(_) | Array::Durations(_) | Array::Values(_) = array {
        // The counts or the texts, in a list that grows.
        memory::require_each(array.len(), 48)?;
    }
    match array {
        Array::Numbers(array) => dense(out, &dims, &mut Borrowed::of(array)),
        Array::Characters(array) => match array.rows()? {
            rows if rows.is_empty() => texts(out, &[0], rows.iter(), notes),
            rows => texts(out, &[&dims[..1], &dims[2..]].concat(), rows.iter(), notes),
        },
        Array::Values(_) => {
            let all = cell_texts(value).ok_or_else(|| cannot_hold(FORMAT, value))?;
            texts(out, &dims, all.iter(), notes)
        }
        _ if !array.has_element_text() => Err(cannot_hold(FORMAT, value)),
        Array::Times(dates) => times(out, &dims, dates, notes),
        Array::Durations(durations) => {
            let counted = Ticks::of_durations(durations).exact()?;
            notes.about_rounding(counted.rounded);
            ticks(out, 'm', &dims, &counted)
        }
        Array::Periods(durations) => {
            let fields = record(&["months", "days", "millis"], &format!("'{ORDER}f8'"));
            header(out, &fields, &dims)?;
            let mut each = (durations.iter()).map(|one| [one.months(), one.days(), one.millis()]);
            Ok(each.try_for_each(|parts| out.write_all(bytemuck::bytes_of(&parts)))?)
        }
        Array::Texts(strings) if strings.iter().any(|text| text.is_none()) => {
            Err(Error::unsupported("NumPy cannot hold a missing string"))
        }
        // No category is empty, so that stands for undefined.
        _ => {
            let all = (0..array.len()).map(|index| array.element_text(index).unwrap_or_default());
            texts(out, &dims, all, notes)
        }
    }
}

pub(super) fn times(
    out: &mut dyn Write,
    shape: &[usize],
    times: &DateTimeArray<'_>,
    notes: &mut Notes,
) -> Result<()> {
    if times.time_zone().is_some_and(|zone| zone != "UTC") {
        notes.add("NumPy has no time zones, so times are in UTC; .json keeps their offsets");
    }
    notes.about_leap_seconds(times);
    ticks(out, 'M', shape, &Ticks::of_datetimes(times).exact()?)
}

pub(super) fn dense(
    out: &mut dyn Write,
    shape: &[usize],
    source: &mut dyn DenseSource,
) -> Result<()> {
    let layout = Interleaved::of(source.shape());
    let kind = match layout.element {
        ElementType::F64 | ElementType::F32 if layout.complex => 'c',
        ElementType::F64 | ElementType::F32 => 'f',
        ElementType::I8 | ElementType::I16 | ElementType::I32 | ElementType::I64 => 'i',
        ElementType::Bool => 'b',
        _ => 'u',
    };
    let of_width = |width| format!("'{ORDER}{kind}{width}'");
    let description = match layout.complex && kind != 'c' {
        true => record(&["real", "imag"], &of_width(layout.element.width())),
        false => of_width(layout.width()),
    };
    header(out, &description, shape)?;
    let mut input = io::BufReader::with_capacity(256 << 10, elements::by_columns(source));
    Ok(io::copy(&mut input, out).map(drop)?)
}

/// The description of records whose fields are of one type.
fn record(names: &[&str], description: &str) -> String {
    let fields = names
        .iter()
        .map(|name| format!("('{name}', {description})"));
    format!("[{}]", Vec::from_iter(fields).join(", "))
}

fn ticks(out: &mut dyn Write, kind: char, shape: &[usize], ticks: &Ticks) -> Result<()> {
    const NOT_A_TIME: i64 = i64::MIN;
    let unit = ticks.unit.symbol();
    header(out, &format!("'{ORDER}{kind}8[{unit}]'"), shape)?;
    let mut counts = ticks.counts.iter().map(|count| count.unwrap_or(NOT_A_TIME));
    Ok(counts.try_for_each(|count| out.write_all(&count.to_ne_bytes()))?)
}

/// UTF-32, each padded with NULs to the longest.
pub(super) fn texts(
    out: &mut dyn Write,
    shape: &[usize],
    all: impl Iterator<Item = impl AsRef<str>> + Clone,
    notes: &mut Notes,
) -> Result<()> {
    let lengths = all.clone().map(|text| text.as_ref().chars().count());
    let longest = lengths.fold(1, usize::max);
    header(out, &format!("'{ORDER}U{longest}'"), shape)?;
    let mut letters: Vec<u32> = Vec::new();
    for text in all {
        if text.as_ref().ends_with('\0') {
            notes.add("NumPy drops the NULs at the end of a text; .json keeps them");
        }
        letters.clear();
        letters.extend(text.as_ref().chars().map(u32::from));
        letters.resize(longest, 0);
        out.write_all(bytemuck::cast_slice(&letters))?;
    }
    Ok(())
}

/// The header of version 1.0, for elements in column-major order.
pub(super) fn header(out: &mut dyn Write, description: &str, shape: &[usize]) -> Result<()> {
    const START: &[u8] = b"\x93NUMPY\x01\x00";
    const ALIGNMENT: usize = 64;
    if shape.len() > MOST_DIMENSIONS {
        return Err(Error::unsupported(format!(
            "NumPy holds at most {MOST_DIMENSIONS} dimensions"
        )));
    }
    let shape: String = shape.iter().map(|size| format!("{size}, ")).collect();
    let text = format!("{{'descr': {description}, 'fortran_order': True, 'shape': ({shape})}}");
    let before = START.len() + size_of::<u16>();
    let length = (before + text.len() + 1).next_multiple_of(ALIGNMENT) - before;
    out.write_all(START)?;
    out.write_all(&(length as u16).to_le_bytes())?;
    Ok(writeln!(out, "{text:width$}", width = length - 1)?)
}
