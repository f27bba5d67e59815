//! Signals in each format that can hold several.

use std::io::Write;

use super::json_shape::Slice;
use super::npz::Archive;
use super::signal_table::blocks;
use super::{ExportFormat, Output, csv, json_text, npy, parquet};
use crate::base::{Error, Numbers, NumbersRef, Result};
use crate::signals::{Samples, SignalInfo, Signals};
use crate::value::{Borrowed, DenseArray};

pub(super) fn write(
    out: &mut Output<'_>,
    signals: &Signals,
    format: ExportFormat,
    long: bool,
) -> Result<()> {
    match format {
        ExportFormat::Csv => {
            let table = signals.read_table()?;
            let mut all = blocks(&table, long, usize::MAX, &mut out.notes)?.enumerate();
            all.try_for_each(|(index, block)| csv::write_block(out, &block?, index == 0))
        }
        ExportFormat::Parquet => {
            let table = signals.read_table()?;
            let all = blocks(&table, long, parquet::MOST_COLUMNS, &mut out.notes)?;
            parquet::write_blocks(out, all)
        }
        ExportFormat::Npz => {
            let mut archive = Archive::new(out);
            signals.for_each(|info, samples| arrays(&mut archive, info, &samples))?;
            archive.finish()
        }
        ExportFormat::Json => {
            let mut separator = "";
            out.write_all(b"[")?;
            signals.for_each(|info, samples| {
                out.write_all(std::mem::replace(&mut separator, ",\n").as_bytes())?;
                object(out, info, &samples)
            })?;
            Ok(out.write_all(b"]\n")?)
        }
        other => {
            let message = format!(
                "{} holds one array, and a signal has two",
                other.extension()
            );
            Err(Error::unsupported(message).with_remedy("export them as .npz"))
        }
    }
}

fn arrays(archive: &mut Archive<'_>, info: &SignalInfo, samples: &Samples) -> Result<()> {
    let key = |part: &str| format!("{}.{part}", info.name());
    let (count, shape) = ([info.len()], [&[info.len()], info.shape()].concat());
    let extras = (samples.extras().iter()).map(|(name, array)| (*name, array, &count[..]));
    for (name, array, shape) in [("y", samples.y(), &*shape)].into_iter().chain(extras) {
        let source = &mut Borrowed::of(array);
        archive.entry(&key(name), |out, _| npy::dense(out, shape, source))?;
    }
    let (key, dates) = (key("x"), samples.x.date_array());
    match dates {
        Some(dates) => archive.entry(&key, |out, notes| npy::times(out, &count, &dates, notes)),
        None => archive.vector(&key, NumbersRef::new(samples.x()), None),
    }
}

fn object(out: &mut Output<'_>, info: &SignalInfo, samples: &Samples) -> Result<()> {
    out.write_all(b"{\"name\":")?;
    json_text::string(out, info.name())?;
    for (key, text) in [("kind", info.kind())].into_iter().chain(info.details()) {
        json_text::text_member(out, key, text)?;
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
    let shape = [&[info.len()], info.shape()].concat();
    let mut member = |key: &str, numbers, shape| {
        json_text::key(out, key)?;
        nested(out, numbers, Slice::all(shape))
    };
    member("y", real, &shape)?;
    (imag.iter()).try_for_each(|imag| member("imag", imag, &shape))?;
    for (name, array) in samples.extras() {
        member(name, &array.real, &shape[..1])?;
    }
    if imag.is_some() {
        let note = "of complex samples, \"y\" has the real parts and \"imag\" the imaginary ones";
        out.notes.add(note);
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
