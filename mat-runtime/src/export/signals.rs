//! Signals in each format that can hold several.

use std::io::Write;

use super::json_shape::Slice;
use super::npz::Archive;
use super::signal_table::blocks;
use super::{ExportFormat, Notes, Output, Style, csv, json_text, npy, parquet};
use crate::base::{Error, Numbers, NumbersRef, Result};
use crate::signals::{Samples, SignalInfo, Signals};
use crate::value::{Borrowed, DenseArray, Dims};

pub(super) fn write(
    out: &mut Output<'_>,
    signals: &Signals,
    format: ExportFormat,
    style: Style,
    notes: &mut Notes,
) -> Result<()> {
    match format {
        ExportFormat::Csv => {
            let table = signals.read_table()?;
            let rows = blocks(&table, style.is_long, usize::MAX, notes)?;
            csv::write_blocks(out, rows, style.guard, notes)
        }
        ExportFormat::Parquet => {
            let table = signals.read_table()?;
            let rows = blocks(&table, style.is_long, parquet::MOST_COLUMNS, notes)?;
            parquet::write_blocks(out, rows)
        }
        ExportFormat::Npz => {
            let mut archive = Archive::new(out, notes);
            signals.for_each(|info, samples| arrays(&mut archive, info, &samples))?;
            archive.finish()
        }
        ExportFormat::Json => {
            let mut separator = "";
            out.write_all(b"[")?;
            signals.for_each(|info, samples| {
                out.write_all(std::mem::replace(&mut separator, ",\n").as_bytes())?;
                object(out, info, &samples, notes)
            })?;
            Ok(out.write_all(b"]\n")?)
        }
        other => Err(Error::unsupported(format!(
            "{} holds one array, and a signal has two",
            other.extension()
        ))
        .with_remedy("export them as .npz")),
    }
}

fn arrays(archive: &mut Archive<'_, '_>, info: &SignalInfo, samples: &Samples) -> Result<()> {
    let key = |part: &str| format!("{}.{part}", info.name());
    let (count, shape) = ([info.len()], [&[info.len()], info.shape()].concat());
    let mut dense = |part: &str, shape: &[usize], mut source: Borrowed<'_>| {
        archive.entry(&key(part), |out, _| npy::dense(out, shape, &mut source))
    };
    dense("y", &shape, Borrowed::of(samples.y()))?;
    (samples.extras().iter())
        .try_for_each(|(name, array)| dense(name, &count, Borrowed::of(array)))?;
    match samples.x.date_array() {
        Some(dates) => archive.entry(&key("x"), |out, notes| {
            npy::times(out, &count, &dates, notes)
        }),
        None => dense(
            "x",
            &count,
            Borrowed::new(Dims::column(info.len()), NumbersRef::new(samples.x()), None),
        ),
    }
}

fn object(
    out: &mut Output<'_>,
    info: &SignalInfo,
    samples: &Samples,
    notes: &mut Notes,
) -> Result<()> {
    out.write_all(b"{\"name\":")?;
    json_text::string(out, info.name())?;
    for (key, text) in [("kind", info.kind())].into_iter().chain(info.details()) {
        write!(out, ",\"{key}\":")?;
        json_text::string(out, text)?;
    }
    out.write_all(b",\"shape\":")?;
    json_text::counts(out, info.shape().iter().copied())?;
    out.write_all(b",\"x\":")?;
    match samples.x.date_array() {
        Some(dates) => json_text::list(out, 0..dates.len(), |out, index| {
            match dates.iso8601(index) {
                Some(date) => json_text::string(out, &date),
                None => out.write_all(b"null"),
            }
        }),
        None => json_text::list(out, NumbersRef::new(samples.x()).iter(), json_text::number),
    }?;
    let DenseArray { real, imag, .. } = samples.y();
    if imag.is_some() {
        notes.add("of complex samples, \"y\" has the real parts and \"imag\" the imaginary ones");
    }
    let shape = [&[info.len()], info.shape()].concat();
    let extras = samples
        .extras()
        .iter()
        .map(|(name, array)| (*name, &array.real, &shape[..1]));
    let imag = imag.as_deref().map(|imag| ("imag", imag, &shape[..]));
    for (key, numbers, shape) in [("y", real, &shape[..])]
        .into_iter()
        .chain(imag)
        .chain(extras)
    {
        write!(out, ",\"{key}\":")?;
        nested(out, numbers, Slice::all(shape))?;
    }
    Ok(out.write_all(b"}")?)
}

/// Truth values are 0 and 1, so that every sample is a number.
fn nested(out: &mut Output<'_>, numbers: &Numbers, slice: Slice<'_>) -> std::io::Result<()> {
    match slice.dims.first() {
        None => (numbers.as_ref().get(slice.first).into_iter())
            .try_for_each(|number| json_text::number(out, number)),
        Some(count) => json_text::list(out, 0..*count, |out, index| {
            nested(out, numbers, slice.row(index))
        }),
    }
}
