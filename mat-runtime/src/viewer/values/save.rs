//! A node or the whole file in another format.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::absent;
use super::grid::Shape;
use super::node::Content;
use super::reading::Reading;
use super::tree::{self, Located};
use crate::base::{Error, Remedy, Result, Warning};
use crate::export::{Export, ExportFormat, Page};
use crate::file::{Conversion, MatFile, Writer};
use crate::format::{self, WriteOptions};
use crate::model::{Array, Meaning};
use crate::viewer::{Download, Saved};

#[derive(Clone, Copy, Serialize)]
pub(super) struct Format {
    id: &'static str,
    label: &'static str,
    #[serde(skip)]
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    Export(ExportFormat),
    Version(format::Format),
    Salvage,
    Page,
}

const fn format(id: &'static str, label: &'static str, kind: Kind) -> Format {
    Format { id, label, kind }
}

const CSV: Format = format("csv", "CSV", Kind::Export(ExportFormat::Csv));
const PARQUET: Format = format("parquet", "Parquet", Kind::Export(ExportFormat::Parquet));
const NPY: Format = format("npy", "NumPy (.npy)", Kind::Export(ExportFormat::Npy));
const NPZ: Format = format("npz", "NumPy (.npz)", Kind::Export(ExportFormat::Npz));
const MARKET: Format = format(
    "mtx",
    "Matrix Market",
    Kind::Export(ExportFormat::MatrixMarket),
);
const JSON: Format = format("json", "JSON", Kind::Export(ExportFormat::Json));
const SALVAGE: Format = format("mat-salvage", "MAT-file of what is intact", Kind::Salvage);

const OF_FILE: [Format; 8] = [
    format(
        "mat-7",
        "MAT-file, version 7",
        Kind::Version(format::Format::V7),
    ),
    format(
        "mat-7.3",
        "MAT-file, version 7.3",
        Kind::Version(format::Format::V73),
    ),
    format(
        "mat-6",
        "MAT-file, version 6",
        Kind::Version(format::Format::V6),
    ),
    format(
        "mat-4",
        "MAT-file, version 4",
        Kind::Version(format::Format::V4),
    ),
    JSON,
    NPZ,
    format("html", "HTML page", Kind::Page),
    SALVAGE,
];

pub(super) fn formats_of_file() -> Vec<Format> {
    OF_FILE.to_vec()
}

/// Those that may hold it. One that turns out not to says why, and which would.
pub(super) fn formats_of_node(node: Located<'_>, grid: Option<&Shape>) -> Vec<Format> {
    let (is_table, numpy) = match node.content {
        _ if node.path.is_none() => return Vec::new(),
        Content::Large(large) if large.header.class.element().is_some() => (true, NPY),
        Content::Value(value) => match Meaning::or_stored(value) {
            Meaning::Sparse(_) => return vec![MARKET, CSV, PARQUET, NPZ, JSON],
            Meaning::Array(Array::Numbers(_) | Array::Characters(_)) => (true, NPY),
            Meaning::Array(array) if array.has_element_text() => (true, NPY),
            _ => (grid.is_some(), NPZ),
        },
        _ => (grid.is_some(), NPZ),
    };
    let tables = match grid.is_some_and(Shape::has_slices) {
        true => [
            Format {
                label: "CSV of this slice",
                ..CSV
            },
            Format {
                label: "Parquet of this slice",
                ..PARQUET
            },
        ],
        false => [CSV, PARQUET],
    };
    let tables = tables.into_iter().filter(|_| is_table);
    tables.chain([numpy, JSON]).collect()
}

#[derive(Deserialize)]
pub(super) struct Wish {
    at: Vec<usize>,
    slice: Vec<usize>,
    format: String,
}

pub(super) fn run(reading: &Reading, wish: &Wish, out: &mut dyn Download) -> Result<Saved> {
    let mut all = [CSV, PARQUET, NPY, MARKET].into_iter().chain(OF_FILE);
    let format = all
        .find(|format| format.id == wish.format)
        .ok_or_else(|| absent("format"))?;
    let path = match wish.at[..] {
        [] => None,
        _ => Some(path_of(reading, wish, format)?),
    };
    let file = &reading.file;
    let (subject, warnings) = match format.kind {
        Kind::Export(to) => {
            let export = Export::new(file, path.as_deref(), to).map_err(in_our_words)?;
            (path.unwrap_or_default(), export.write(out))
        }
        Kind::Version(version) => (format!("v{version}"), convert(file, version, false, out)),
        // The version that holds all that the file's own does.
        Kind::Salvage => {
            let version = match file.directory.format {
                format::Format::V73 => format::Format::V73,
                _ => format::Format::V7,
            };
            ("intact".to_owned(), convert(file, version, true, out))
        }
        Kind::Page => (String::new(), page(file, out)),
    };
    let extension = format.id.split('-').next().unwrap_or_default();
    Ok(Saved::new(
        file,
        &subject,
        extension,
        &warnings.map_err(in_our_words)?,
    ))
}

fn path_of(reading: &Reading, wish: &Wish, format: Format) -> Result<String> {
    tree::locate(reading, &wish.at, |node| {
        let path = node.path.ok_or_else(|| absent("path"))?;
        let is_table = [CSV.id, PARQUET.id].contains(&format.id);
        let shape = Shape::of(node.content, reading)?.filter(|_| is_table);
        let steps = shape.map(|shape| shape.steps_to(&wish.slice)).transpose()?;
        Ok([path, &steps.unwrap_or_default()].concat())
    })
}

fn convert(
    file: &MatFile,
    version: format::Format,
    salvage: bool,
    out: &mut dyn Download,
) -> Result<Vec<Warning>> {
    let create = || Writer::new(out, &WriteOptions::new(version));
    let converted = Conversion::new().salvage(salvage).run(file, create)?;
    let report = converted.report();
    let lost = report.errors.iter().cloned().map(Error::into_warning);
    let warnings = lost
        .chain(report.warnings.clone())
        .chain(converted.warnings())
        .collect();
    converted.finish().map(|()| warnings)
}

fn page(file: &Arc<MatFile>, out: &mut dyn Download) -> Result<Vec<Warning>> {
    let mut unreadable = Vec::new();
    let page = Page::new(Arc::clone(file), &[])?;
    let warnings = page.write(out, |error| unreadable.push(error.into_warning()))?;
    Ok([unreadable, warnings].concat())
}

fn in_our_words(error: Error) -> Error {
    match error.remedy() {
        Some(Remedy::Salvage) => {
            error.with_remedy(format_args!("save it as a \"{}\"", SALVAGE.label))
        }
        Some(Remedy::ReadSignals) => error.with_remedy("save it from Signals"),
        _ => error,
    }
}
