//! The requests that start with `plots`: the list of signals, and plots that are zoomed and read.

mod array;
mod cells;
mod courses;
mod list;
mod picture;
mod readout;
mod signals;
mod source;

use std::collections::HashMap;

use serde::Deserialize;

use self::array::Look;
use self::source::Source;
use super::{Download, Opened, Request, Saved};
use crate::base::{Error, Result};
use crate::export::{Export, ExportFormat};

/// What a plot shows.
#[derive(Clone, PartialEq, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase")]
enum Subject {
    Signals { names: Vec<String>, apart: bool },
    Value { path: String, look: Option<Look> },
    Figure { path: Option<String> },
}

/// The limits that the user chose, by the key of their axis. Axes with one key move together.
type Zoom = HashMap<String, [f64; 2]>;

/// A request about a plot.
#[derive(Deserialize)]
struct About<T> {
    subject: Subject,
    zoom: Zoom,
    #[serde(flatten)]
    wish: T,
}

#[derive(Deserialize)]
struct Space {
    /// The width and the height that there are on the screen.
    space: [f64; 2],
}

#[derive(Deserialize)]
struct Saving {
    space: [f64; 2],
    format: String,
}

#[derive(Default)]
pub(super) struct Plots {
    list: list::List,
    /// The next request is most often about the same plot.
    last: Option<(Subject, Source)>,
}

impl Plots {
    pub(super) fn ask(
        &mut self,
        opened: &Opened,
        request: Request<'_>,
        out: &mut dyn Download,
    ) -> Result<String> {
        match request.method {
            "plots.signals" => request.answer(|wish| self.list.page(opened.signals()?, wish)),
            "plots.position" => request.answer(|name| list::position(opened.signals()?, &name)),
            "plots.draw" => request.answer(|about: About<Space>| {
                let source = self.source(opened, &about)?;
                picture::Picture::new(source, &about.zoom, about.wish.space).on_screen(source)
            }),
            "plots.read" => request.answer(|about: About<readout::Wish>| {
                readout::of(opened, self.source(opened, &about)?, &about.wish)
            }),
            "plots.save" => request.answer(|about| self.save(opened, &about, out)),
            _ => Err(request.unknown()),
        }
    }

    /// With the detail that its zoom needs.
    fn source<T>(&mut self, opened: &Opened, about: &About<T>) -> Result<&Source> {
        let is_valid = |[low, high]: &[f64; 2]| low < high;
        if !about.zoom.values().all(is_valid) {
            return Err(Error::invalid("the limits of an axis must rise"));
        }
        let source = match self.last.take() {
            Some((subject, source)) if subject == about.subject => source,
            last => Source::new(opened, &about.subject, last.map(|(_, source)| source))?,
        };
        let (_, source) = self.last.insert((about.subject.clone(), source));
        source.refine(opened, &about.zoom)?;
        Ok(source)
    }

    fn save(
        &mut self,
        opened: &Opened,
        about: &About<Saving>,
        out: &mut dyn Download,
    ) -> Result<Saved> {
        let Saving { space, format } = &about.wish;
        let export = match &**format {
            "csv" => Some(ExportFormat::Csv),
            "parquet" => Some(ExportFormat::Parquet),
            "npz" => Some(ExportFormat::Npz),
            "json" => Some(ExportFormat::Json),
            _ => None,
        };
        let warnings = match (export, &about.subject) {
            (Some(format), Subject::Signals { names, .. }) => {
                Export::of_signals(&opened.signals()?.select(names)?, format).write(out)?
            }
            _ => {
                let source = self.source(opened, about)?;
                picture::Picture::new(source, &about.zoom, *space).write(format, out)?
            }
        };
        let name = match &about.subject {
            Subject::Signals { names, .. } if names.len() == 1 => &names[0],
            Subject::Signals { .. } => "signals",
            Subject::Value { path, .. } => path,
            Subject::Figure { path } => path.as_deref().unwrap_or_default(),
        };
        Ok(Saved::new(opened.file()?, name, format, &warnings))
    }
}
