//! A row of the tree, and how long lists of them are grouped.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::collect::Query;
use crate::base::{Error, Result};
use crate::inspect::console::counted;
use crate::inspect::explain::Spot;
use crate::inspect::printable;

/// A longer list is shown in groups.
pub(super) const MOST_LISTED: usize = 200;

/// Items in a group, and groups in a larger one.
pub(super) const GROUP: usize = 100;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Extent {
    #[serde(flatten)]
    pub(super) start: Spot,
    pub(super) length: u64,
}

impl Extent {
    pub(super) fn in_file(range: &Range<u64>) -> Self {
        Self {
            start: Spot::in_file(range.start),
            length: range.end - range.start,
        }
    }

    fn end(self) -> u64 {
        self.start.offset.saturating_add(self.length)
    }

    /// A compressed element holds its inflated bytes too.
    pub(super) fn holds(self, spot: Spot) -> bool {
        let offset = match (self.start.inside, spot.inside) {
            (own, other) if own == other => spot.offset,
            (None, Some(element)) => element,
            _ => return false,
        };
        (self.start.offset..self.end()).contains(&offset)
    }

    /// Makes it at least as long as to `end`.
    pub(super) fn reach(&mut self, end: u64) {
        self.length = self.length.max(end.saturating_sub(self.start.offset));
    }

    pub(super) fn take_in(&mut self, later: Self) {
        if later.start.inside == self.start.inside {
            self.reach(later.end());
        }
    }
}

/// How the children of a node are found.
pub(super) enum Children {
    Walked(Query),
    Listed(List, Range<usize>),
    /// Of the HDF5 object at `address`, which has this position in its group.
    Object {
        address: u64,
        position: usize,
    },
}

/// A list whose length is known without a walk.
#[derive(Clone, Copy)]
pub(super) enum List {
    Segments,
    /// Of the HDF5 group at this address.
    Members(u64),
    Chunks(u64),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Node {
    pub(super) label: String,
    pub(super) title: String,
    pub(super) text: String,
    pub(super) manual: Vec<(&'static str, String)>,
    pub(super) extent: Extent,
    pub(super) has_fault: bool,
    pub(super) variable: Option<usize>,
    #[serde(rename = "hasChildren", serialize_with = "is_some")]
    pub(super) children: Option<Children>,
}

fn is_some<S: serde::Serializer>(children: &Option<Children>, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_bool(children.is_some())
}

impl Node {
    pub(super) fn new(title: &str, text: &str, extent: Extent) -> Self {
        Self {
            label: printable(title),
            title: printable(title),
            text: printable(text),
            manual: Vec::new(),
            extent,
            has_fault: false,
            variable: None,
            children: None,
        }
    }

    pub(super) fn fault(error: &Error, extent: Extent) -> Self {
        Self {
            has_fault: true,
            ..Self::new("fault", error.message(), extent)
        }
    }

    /// Stands for the items from the first label to the last.
    pub(super) fn group(labels: [&str; 2], count: usize, extent: Extent) -> Self {
        Self::new(&labels.join(" … "), &counted(count, "item"), extent)
    }

    pub(super) fn with(self, children: Children) -> Self {
        let children = Some(children);
        Self { children, ..self }
    }
}

/// The nodes for some items of a list, or for groups of them.
pub(super) fn listed(
    list: List,
    range: Range<usize>,
    mut item: impl FnMut(usize) -> Node,
) -> Vec<Node> {
    let mut span = 1;
    while range.len().div_ceil(span) > MOST_LISTED {
        span *= GROUP;
    }
    let group = |start: usize| {
        let items = start..range.end.min(start + span);
        let mut first = item(start);
        if items.len() == 1 {
            return first;
        }
        let last = item(items.end - 1);
        // Members lie anywhere.
        if !matches!(list, List::Members(_)) {
            first.extent.take_in(last.extent);
        }
        Node::group([&first.label, &last.label], items.len(), first.extent)
            .with(Children::Listed(list, items))
    };
    range.clone().step_by(span).map(group).collect()
}
