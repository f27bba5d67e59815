//! Searching the names, paths and text of a file.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::children::{self, Children};
use super::grid::{Place, Shape};
use super::node::Content;
use super::query::Query;
use super::reading::{Address, Reading};
use super::{BRIEF, text};
use crate::base::{Class, Error, ErrorKind, Result};
use crate::inspect::printable;
use crate::inspect::show::table::column_starts;
use crate::model::{Array, Meaning};
use crate::signals::are_likely;
use crate::value::{Object, ObjectId, Value};
use crate::viewer::Opened;

/// Bounds the recursion through a chain of handles.
const DEEPEST: usize = 300;

/// Finding signals reads each struct and cell array whole.
const SIGNALS_OF_LARGE_FILE: &str = "the signals of so large a file; look for them in Signals";

#[derive(Deserialize)]
pub(super) struct Wanted {
    query: String,
    most: usize,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Found {
    matches: Vec<Match>,
    has_more: bool,
    not_searched: Vec<String>,
}

#[derive(Default, Serialize)]
struct Match {
    label: String,
    excerpt: String,
    /// `None` for a signal.
    at: Option<Vec<usize>>,
    cell: Option<Place>,
    text: Option<TextPlace>,
}

#[derive(Serialize)]
struct TextPlace {
    part: usize,
    #[serde(flatten)]
    units: Range<usize>,
}

pub(super) fn run(opened: &Opened, reading: &Reading, wanted: &Wanted) -> Result<Found> {
    let Some(query) = Query::new(&wanted.query) else {
        return Ok(Found::default());
    };
    let mut search = Search {
        reading,
        query,
        most: wanted.most,
        found: Found::default(),
        at: Vec::new(),
        path: String::new(),
        depth: 0,
        column: None,
        seen: HashMap::new(),
        large_left: reading.most_large(),
    };
    // The name of a signal says more than the place where it is stored.
    if are_likely(&reading.file) {
        search.signals(opened);
        search.inside(&Content::File);
    } else {
        search.inside(&Content::File);
        match reading.has_met_large_container() {
            true => search.skip(Error::unsupported(SIGNALS_OF_LARGE_FILE)),
            false => search.signals(opened),
        }
    }
    let mut found = search.found;
    // What is named in full comes first.
    found
        .matches
        .sort_by_key(|each| !each.label.eq_ignore_ascii_case(wanted.query.trim()));
    Ok(found)
}

struct Search<'a> {
    reading: &'a Reading,
    query: Query,
    most: usize,
    found: Found,
    /// Of the node that is being searched.
    at: Vec<usize>,
    path: String,
    depth: usize,
    /// If that node is a column of a table, or a cell of one: how much of `at` leads to the table,
    /// and where the node starts in its grid.
    column: Option<(usize, Place)>,
    /// Holding an object keeps its id from being used again.
    seen: HashMap<ObjectId, Object>,
    /// How many more values may be searched a part at a time. References can fan out without end,
    /// which only the read of a whole value finds.
    large_left: u64,
}

impl Search<'_> {
    fn add(&mut self, found: Match) {
        match self.found.matches.len() < self.most {
            true => self.found.matches.push(found),
            false => self.found.has_more = true,
        }
    }

    fn here(&self) -> Match {
        let (label, at) = (printable(&self.path), Some(self.at.clone()));
        Match {
            label,
            at,
            ..Match::default()
        }
    }

    fn skip(&mut self, error: Error) {
        const MOST_NOTES: usize = 20;
        let note = error.into_warning().to_string();
        let notes = &mut self.found.not_searched;
        if notes.len() < MOST_NOTES && !notes.contains(&note) {
            notes.push(note);
        }
    }

    fn signals(&mut self, opened: &Opened) {
        if self.found.has_more {
            return;
        }
        let signals = match opened.signals() {
            Ok(signals) => signals.list(),
            // The variable at fault has a note of its own.
            Err(error) if error.kind() == ErrorKind::Damaged => {
                return self.skip(Error::damaged("the signals, since the file is damaged"));
            }
            Err(error) => return self.skip(error.about("the signals")),
        };
        // The tree has the columns of tables.
        for signal in signals.iter().filter(|signal| !signal.is_in_table()) {
            let mut texts = [signal.label(), signal.description()].into_iter().flatten();
            let excerpt = match self.query.find(signal.name()) {
                Some(_) => Some(String::new()),
                None => texts.find_map(|text| Some(Query::excerpt(text, self.query.find(text)?))),
            };
            if let Some(excerpt) = excerpt {
                self.add(Match {
                    label: signal.name().to_owned(),
                    excerpt,
                    ..Match::default()
                });
            }
        }
    }

    fn inside(&mut self, content: &Content<'_>) {
        let children = Children::of(content, self.reading);
        if self.depth == DEEPEST && children.count > 0 {
            return self.skip(Error::unsupported(format!(
                "what is more than {DEEPEST} levels deep"
            )));
        }
        let (starts, cells) = match content {
            Content::Value(value) => match Meaning::or_stored(value) {
                Meaning::Table(frame) => (column_starts(&frame, BRIEF), None),
                Meaning::Array(Array::Values(array)) => (Vec::new(), Some(array.dims())),
                _ => (Vec::new(), None),
            },
            _ => (Vec::new(), None),
        };
        let (levels, length, outer) = (self.at.len(), self.path.len(), self.column.take());
        let typed = (self.respelled(content, &children))
            .map(|query| std::mem::replace(&mut self.query, query));
        self.depth += 1;
        for index in 0..children.count {
            if self.found.has_more {
                break;
            }
            self.column = match (starts.get(index), cells, &outer) {
                (Some(start), ..) => Some((
                    levels,
                    Place {
                        row: 0,
                        column: *start,
                        slice: Vec::new(),
                    },
                )),
                (_, Some(dims), Some((table, start))) => {
                    Some((*table, start.further_by(index, dims[0])))
                }
                _ => None,
            };
            let child = children.get(index);
            children::descend(&mut self.at, children.count, index);
            match &child.steps {
                Some(steps) => self.path += steps,
                None => {
                    self.path += &format!("{}{}", if length > 0 { " " } else { "" }, child.label)
                }
            }
            if self.query.fits_path(&self.path, length) {
                self.add(self.here());
            }
            self.node(&child.content);
            self.at.truncate(levels);
            self.path.truncate(length);
        }
        self.depth -= 1;
        if let Some(typed) = typed {
            self.query = typed;
        }
    }

    fn respelled(&self, content: &Content<'_>, children: &Children<'_>) -> Option<Query> {
        let (dims, is_cell) = match content {
            Content::Large(large) => (large.header.dims(), large.header.class == Class::Cell),
            Content::Value(value) => match Meaning::or_stored(value) {
                Meaning::Array(Array::Values(array)) => (array.dims(), true),
                Meaning::Array(Array::Records(array)) => (array.dims(), false),
                Meaning::Array(Array::Objects(array)) => (array.dims(), false),
                _ => return None,
            },
            _ => return None,
        };
        self.query.respelled(&self.path, dims, |index| match dims {
            // The children of one struct are its fields.
            [1, 1] if !is_cell => Some(String::new()),
            _ => (index < children.count).then(|| children.get(index).steps)?,
        })
    }

    fn node(&mut self, content: &Content<'_>) {
        match content {
            Content::Unread(address) => {
                if let Err(error) = self.unread(address, content) {
                    self.skip(error);
                }
            }
            Content::Value(value) => self.value(value, content),
            _ => self.inside(content),
        }
    }

    /// Numbers are never read.
    fn unread(&mut self, address: &Address, content: &Content<'_>) -> Result<()> {
        /// More children than this are quicker to decode together.
        const MOST_APART: usize = 1000;
        let reading = self.reading;
        match reading.header(address)? {
            Some(header) if header.class.element().is_some() && header.damage.is_none() => {
                if !header.sparse {
                    self.element(header.dims());
                }
                Ok(())
            }
            _ => content.read(reading, |content| {
                match content {
                    Content::Large(large)
                        if large.header.dims.count() > MOST_APART || self.large_left == 0 =>
                    {
                        self.node(&Content::Value(Cow::Owned(reading.whole(address)?)));
                    }
                    Content::Large(_) => {
                        self.large_left -= 1;
                        self.node(content);
                    }
                    _ => self.node(content),
                }
                Ok(())
            }),
        }
    }

    fn value(&mut self, value: &Value, content: &Content<'_>) {
        if let Some(text) = text::own(value) {
            if let Some(bytes) = self.query.find(&text) {
                let (part, units) = text::place_of(&text, bytes.clone());
                let (excerpt, text) = (
                    Query::excerpt(&text, bytes),
                    Some(TextPlace { part, units }),
                );
                let found = Match {
                    excerpt,
                    text,
                    ..self.here()
                };
                self.add(self.in_table(found, 0, 1));
            }
            return;
        }
        match Meaning::or_stored(value) {
            Meaning::Array(Array::Numbers(array)) => self.element(array.dims()),
            Meaning::Array(array) if array.has_element_text() || value.class() == Class::Char => {
                self.texts(&array);
            }
            _ => {
                // An object is searched once, unless the query spells out another way to it.
                let is_new =
                    |object: &Object| self.seen.insert(object.id(), object.clone()).is_none();
                if value.as_object().ok().is_none_or(is_new)
                    || self.query.rest_after(&self.path).is_some()
                {
                    self.inside(content);
                }
            }
        }
    }

    fn texts(&mut self, array: &Array<'_>) {
        let dims = array.dims();
        self.element(&dims);
        for index in 0..array.len() {
            let text = match array {
                Array::Characters(rows) if !rows.is_empty() => rows.row_text(index).ok(),
                Array::Texts(_) | Array::Categories(_) | Array::Names(_) => {
                    array.element_text(index)
                }
                _ => return,
            };
            if self.found.has_more {
                return;
            }
            if let Some(text) = text
                && let Some(bytes) = self.query.find(&text)
            {
                let excerpt = Query::excerpt(&text, bytes);
                match array {
                    Array::Characters(_) => self.add_row(&dims, index, excerpt),
                    _ => self.add_element(&dims, index, excerpt),
                }
            }
        }
    }

    /// For a query such as `samples(3,2)`.
    fn element(&mut self, dims: &[usize]) {
        if let Some(index) = self.query.element(&self.path, dims) {
            self.add_element(dims, index, String::new());
        }
    }

    fn add_element(&mut self, dims: &[usize], index: usize, excerpt: String) {
        let mut found = Match {
            excerpt,
            ..self.here()
        };
        if dims != [1, 1] {
            found.label += &children::subscripts(dims, index, "()");
            found.cell = Some(Shape::of_dims(dims).place_of(index));
        }
        self.add(self.in_table(found, index, dims[0]));
    }

    fn add_row(&mut self, dims: &[usize], index: usize, excerpt: String) {
        let (shape, mut found) = (Shape::of_dims(dims), self.here());
        let place = shape.place_of(index);
        found.label += &shape.steps_to_row(&place).unwrap_or_default();
        (found.excerpt, found.cell) = (excerpt, Some(place));
        self.add(self.in_table(found, index, dims[0]));
    }

    /// What is in a column is shown in its table, beside the rest of its row.
    fn in_table(&self, found: Match, index: usize, rows: usize) -> Match {
        let Some((levels, start)) = &self.column else {
            return found;
        };
        let (at, cell) = (self.at[..*levels].to_vec(), start.further_by(index, rows));
        Match {
            at: Some(at),
            cell: Some(cell),
            text: None,
            ..found
        }
    }
}
