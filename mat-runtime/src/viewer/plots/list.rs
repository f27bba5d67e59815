//! The signals that fit a filter, a page at a time.

use serde::{Deserialize, Serialize};
use wildmatch::WildMatch;

use super::signals::MOST_HELD;
use crate::base::{Error, Result};
use crate::export::plot::quantity::{Quantity, Stored};
use crate::export::plot::signals::readable;
use crate::inspect::printable;
use crate::inspect::signals::about;
use crate::signals::{SignalInfo, Signals};
use crate::value::Size;

const LONGEST_PAGE: usize = 500;

#[derive(Clone, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Filter {
    text: String,
    with_parameters: bool,
}

#[derive(Deserialize)]
pub(super) struct Wish {
    filter: Filter,
    /// The first, and how many.
    rows: [usize; 2],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Page {
    total: usize,
    matching: usize,
    has_parameters: bool,
    /// One to show before the user has chosen.
    suggested: Option<String>,
    rows: Vec<Row>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Row {
    name: String,
    label: String,
    details: String,
}

/// The last filter, and the indices of the signals that fit it.
#[derive(Default)]
pub(super) struct List(Option<(Filter, Vec<usize>)>);

impl List {
    pub(super) fn page(&mut self, signals: &Signals, wish: Wish) -> Result<Page> {
        let (all, [first, count]) = (signals.list(), wish.rows);
        self.0.take_if(|(filter, _)| *filter != wish.filter);
        let filtered = || (wish.filter.clone(), wish.filter.apply(all));
        let (_, matching) = self.0.get_or_insert_with(filtered);
        let indices = matching.iter().skip(first).take(count.min(LONGEST_PAGE));
        let shown = indices.map(|index| &all[*index]);
        let parameters = Vec::from_iter(shown.clone().filter(|info| is_parameter(info)).cloned());
        // The plot of one that cannot be read says why.
        let outlines = signals.outlines_of(&parameters).unwrap_or_default();
        let mut values = outlines.iter().map(|outline| outline.constant());
        let rows = shown.map(|info| {
            let value = is_parameter(info).then(|| values.next().flatten());
            row(info, value.flatten())
        });
        Ok(Page {
            total: all.len(),
            matching: matching.len(),
            has_parameters: all.iter().any(is_parameter),
            suggested: (all.iter().find(|info| is_suggested(info))).map(|info| info.name().into()),
            rows: rows.collect(),
            warnings: (signals.passed_over().iter().map(ToString::to_string)).collect(),
        })
    }
}

impl Filter {
    /// Each word is somewhere in the name or the description, in any letter case.
    fn apply(&self, all: &[SignalInfo]) -> Vec<usize> {
        let pattern = |word| WildMatch::new_case_insensitive(&format!("*{word}*"));
        let words = Vec::from_iter(self.text.split_whitespace().map(pattern));
        let by_name = |info: &SignalInfo| words.iter().all(|word| word.matches(info.name()));
        let fits = |info: &SignalInfo| {
            let texts = [Some(info.name()), info.label(), info.description()];
            (self.with_parameters || !is_parameter(info))
                && (words.iter()).all(|word| texts.iter().flatten().any(|text| word.matches(text)))
        };
        let mut found = Vec::from_iter((0..all.len()).filter(|index| fits(&all[*index])));
        found.sort_by_cached_key(|index| {
            let info = &all[*index];
            (info.name() != self.text.trim(), !by_name(info))
        });
        found
    }
}

fn is_parameter(info: &SignalInfo) -> bool {
    info.kind() == "parameter"
}

/// It has a course, and is quick to read.
fn is_suggested(info: &SignalInfo) -> bool {
    let is_dull = is_parameter(info) || info.kind() == "record" || info.is_empty();
    let is_internal = info.name().starts_with(['_', '$']) || info.name() == "time";
    !is_dull && !is_internal && info.number_count() <= MOST_HELD
}

fn row(info: &SignalInfo, value: Option<f64>) -> Row {
    let unit = info.unit().map(|unit| readable(info, unit));
    let summary = match (value, info.len()) {
        (Some(value), _) => {
            let mut quantity = Quantity::default();
            if info.was_single() {
                quantity.stored = Stored::Singles;
            }
            format!("= {}", quantity.text_of(value))
        }
        (None, 1) => "1 sample".to_owned(),
        (None, count) => format!("{count} samples"),
    };
    let shape = (!info.shape().is_empty()).then(|| format!(" of {}", Size(info.shape())));
    let unit = unit.map(|unit| format!("{} {unit}", if value.is_some() { "" } else { " in" }));
    let about = about(info).map(|text| format!(" · {}", readable(info, text)));
    let details = [Some(summary), shape, unit, about].into_iter().flatten();
    Row {
        name: info.name().to_owned(),
        label: printable(info.name()),
        details: printable(&String::from_iter(details)),
    }
}

#[derive(Deserialize)]
pub(super) struct Named {
    name: String,
}

/// In the list with no filter.
pub(super) fn position(signals: &Signals, Named { name }: &Named) -> Result<usize> {
    let names = || signals.list().iter().map(SignalInfo::name);
    (names().position(|each| each == name)).ok_or_else(|| Error::no_such("signal", name, names()))
}
