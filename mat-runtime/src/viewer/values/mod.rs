//! The requests that start with `values`: the tree of variables, and what is shown of each node.

mod children;
mod grid;
mod node;
mod overview;
mod query;
mod reading;
mod save;
mod search;
mod text;
mod tree;
mod view;

use std::cell::OnceCell;

use serde::Deserialize;
use serde::de::IgnoredAny;

use self::reading::Reading;
use super::{Download, Opened, Request};
use crate::base::{Error, Result};
use crate::inspect::brief::Detail;
use crate::inspect::number::Digits;

/// For a line of the tree, and an entry of a grid.
const BRIEF: Detail = Detail {
    all: false,
    digits: Digits::Few,
    width: 200,
    widest_entry: 100,
};

/// A node, and for an array of more than two dimensions, a slice of it.
#[derive(Deserialize)]
struct Selected {
    /// The position of each node on the way to it, among the children of the one before.
    at: Vec<usize>,
    /// An index from 0 for each dimension after the second.
    #[serde(default)]
    slice: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Values {
    reading: OnceCell<Result<Reading>>,
}

impl Values {
    pub(super) fn ask(
        &mut self,
        opened: &Opened,
        request: Request<'_>,
        out: &mut dyn Download,
    ) -> Result<String> {
        if request.method == "values.overview" {
            return request.answer(|_: IgnoredAny| overview::of(opened));
        }
        let reading = self.reading.get_or_init(|| Reading::new(opened.file()?));
        let reading = reading.as_ref().map_err(Error::clone)?;
        match request.method {
            "values.children" => request.answer(|node: Selected| tree::lines(reading, &node.at)),
            "values.view" => request.answer(|node| view::of(reading, &node)),
            "values.cells" => request.answer(|window| grid::cells(reading, &window)),
            "values.cell" => request.answer(|place| grid::cell(reading, &place)),
            "values.text" => request.answer(|part| text::part(reading, &part)),
            "values.search" => request.answer(|query| search::run(opened, reading, &query)),
            "values.save" => request.answer(|wish| save::run(reading, &wish, out)),
            _ => Err(request.unknown()),
        }
    }
}

/// For a request about something that is not there.
fn absent(what: &str) -> Error {
    Error::invalid(format!("there is no such {what}"))
}
