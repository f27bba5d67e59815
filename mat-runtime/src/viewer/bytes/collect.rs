//! Keeping one level of the tree from a walk, in bounded memory.

use std::ops::Range;

use super::node::{Children, Extent, GROUP, MOST_LISTED, Node};
use crate::base::{Error, Result};
use crate::inspect::explain::{Bookmark, Content, Detail, Outline, Spot, TracedField};
use crate::inspect::printable;

/// A walk, and the level of it that is wanted.
#[derive(Clone)]
pub(super) struct Query {
    pub(super) content: Content,
    pub(super) range: Range<u64>,
    /// Whether the first part is the node itself, so that what it holds counts as the top level.
    opens_first: bool,
    /// The number of the part to go into, at each level from the top.
    trail: Vec<usize>,
    /// For a group, which of the level's fields or parts it has.
    only: Option<(Sort, Range<usize>)>,
}

impl Query {
    pub(super) fn of_parts(content: Content, range: Range<u64>) -> Self {
        Self {
            content,
            range,
            opens_first: false,
            trail: Vec::new(),
            only: None,
        }
    }

    pub(super) fn of_first(content: Content, range: Range<u64>) -> Self {
        Self {
            opens_first: true,
            ..Self::of_parts(content, range)
        }
    }

    /// Whether it is of a whole HDF5 header that has this byte, in any of its runs.
    pub(super) fn reaches(&self, spot: Spot) -> bool {
        let Content::ObjectHeader(header) = &self.content else {
            return false;
        };
        let is_whole = self.trail.is_empty() && self.only.is_none();
        is_whole
            && header
                .messages
                .iter()
                .any(|range| Extent::in_file(range).holds(spot))
    }

    /// For a run of several items, those. For one part, what it holds.
    fn narrowed(&self, sort: Sort, items: Range<usize>, bookmark: Option<Bookmark>) -> Self {
        // From a bookmark, the walk takes only as long as the items are large.
        if let Some(first) = bookmark
            && let Content::Level5(endian) | Content::Matrices { endian, .. } = self.content
        {
            let count = items.len() as u64;
            return Self {
                opens_first: count == 1,
                ..Self::of_parts(
                    Content::Matrices {
                        endian,
                        first,
                        count,
                    },
                    self.range.clone(),
                )
            };
        }
        let mut query = self.clone();
        query.only = (items.len() > 1).then_some((sort, items.clone()));
        if query.only.is_none() {
            query.trail.push(items.start);
        }
        query
    }
}

/// Each is grouped apart, so that the header of a long cell stays in sight.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Field,
    Part,
}

/// Items that follow each other.
struct Run {
    /// Its extent and its fault are those of the whole run.
    first: Node,
    bookmark: Option<Bookmark>,
    last_label: String,
    /// Their numbers within their sort.
    items: Range<usize>,
    /// How many of either sort came before.
    order: usize,
}

impl Run {
    fn absorb(&mut self, next: Self) {
        self.first.extent.take_in(next.first.extent);
        self.first.has_fault |= next.first.has_fault;
        self.items.end = next.items.end;
        self.last_label = match next.items.len() {
            1 => next.first.label,
            _ => next.last_label,
        };
    }
}

/// The items of one sort, in runs that grow longer as more come.
struct Runs {
    runs: Vec<Run>,
    span: usize,
}

impl Runs {
    fn add(&mut self, run: Run) {
        match self.runs.last_mut() {
            Some(last) if last.items.len() < self.span => last.absorb(run),
            _ => self.runs.push(run),
        }
        if self.runs.len() > MOST_LISTED {
            self.span *= GROUP;
            for run in std::mem::take(&mut self.runs) {
                self.add(run);
            }
        }
    }
}

pub(super) struct Collector<'a> {
    query: &'a Query,
    awaits_first: bool,
    /// Parts that are entered, but for an opened first one.
    depth: usize,
    /// How many of them are on the trail. `None` once the wanted level has passed.
    matched: Option<usize>,
    /// For each sort, the items so far in the innermost part on the trail.
    counts: [usize; 2],
    kept: [Runs; 2],
    /// The wanted part that the walk is in.
    current: Option<Run>,
    last_field: Option<Extent>,
}

impl<'a> Collector<'a> {
    pub(super) fn new(query: &'a Query) -> Self {
        Self {
            query,
            awaits_first: query.opens_first,
            depth: 0,
            matched: Some(0),
            counts: [0; 2],
            kept: [(); 2].map(|()| Runs {
                runs: Vec::new(),
                span: 1,
            }),
            current: None,
            last_field: None,
        }
    }

    pub(super) fn finish(mut self) -> Vec<Node> {
        self.close_current();
        let sorts = [Sort::Field, Sort::Part].into_iter().zip(self.kept);
        let all = sorts.flat_map(|(sort, kept)| kept.runs.into_iter().map(move |run| (sort, run)));
        let mut all = Vec::from_iter(all);
        all.sort_by_key(|(_, run)| run.order);
        let node = |(sort, run): (Sort, Run)| {
            let (first, count) = (run.first, run.items.len());
            let node = match (count, sort) {
                (1, Sort::Field) => return first,
                (1, Sort::Part) => first,
                _ => Node {
                    has_fault: first.has_fault,
                    ..Node::group([&first.label, &run.last_label], count, first.extent)
                },
            };
            node.with(Children::Walked(self.query.narrowed(
                sort,
                run.items,
                run.bookmark,
            )))
        };
        all.into_iter().map(node).collect()
    }

    fn is_on_trail(&self) -> bool {
        self.matched == Some(self.depth)
    }

    fn is_at_level(&self) -> bool {
        self.is_on_trail() && self.depth == self.query.trail.len()
    }

    /// Counts an item of the level, and gives it if it is wanted.
    fn count(&mut self, sort: Sort, node: impl FnOnce() -> Node) -> Option<Run> {
        let (number, order) = (self.counts[sort as usize], self.counts.iter().sum());
        self.counts[sort as usize] += 1;
        let only = self.query.only.as_ref();
        let is_wanted = only.is_none_or(|only| only.0 == sort && only.1.contains(&number));
        is_wanted.then(|| Run {
            first: node(),
            bookmark: None,
            last_label: String::new(),
            items: number..number + 1,
            order,
        })
    }

    fn add_field(&mut self, node: impl FnOnce() -> Node) {
        if self.is_at_level()
            && let Some(run) = self.count(Sort::Field, node)
        {
            self.kept[Sort::Field as usize].add(run);
        }
    }

    fn close_current(&mut self) {
        if let Some(run) = self.current.take() {
            self.kept[Sort::Part as usize].add(run);
        }
    }

    /// The last field, for what has no bytes of its own.
    fn last_extent(&self) -> Extent {
        (self.last_field).unwrap_or(Extent::in_file(&self.query.range))
    }
}

impl Outline for Collector<'_> {
    fn detail(&self) -> Detail {
        // A part may be told fields that were read in one around it.
        match self.is_on_trail() {
            true => Detail::Fields,
            false => Detail::Nothing,
        }
    }

    fn enter(&mut self, start: Spot, bookmark: Option<Bookmark>) {
        if std::mem::take(&mut self.awaits_first) {
            return;
        }
        if self.is_at_level() {
            let run = self.count(Sort::Part, || {
                Node::new("", "", Extent { start, length: 0 })
            });
            self.current = run.map(|run| Run { bookmark, ..run });
        } else if self.is_on_trail() {
            let number = self.counts[Sort::Part as usize];
            self.counts[Sort::Part as usize] += 1;
            if number == self.query.trail[self.depth] {
                (self.matched, self.counts) = (Some(self.depth + 1), [0; 2]);
            }
        }
        self.depth += 1;
    }

    fn leave(&mut self, end: u64) {
        // Only an opened first part ends at the top.
        let Some(depth) = self.depth.checked_sub(1) else {
            return;
        };
        self.matched = self.matched.filter(|matched| *matched <= depth);
        self.depth = depth;
        if self.is_at_level() {
            self.current
                .iter_mut()
                .for_each(|run| run.first.extent.reach(end));
            self.close_current();
        }
    }

    fn heading(&mut self, title: &str, detail: &str) -> Result<()> {
        if let Some(run) = &mut self.current
            && run.first.title.is_empty()
        {
            run.first = Node::new(title, detail, run.first.extent);
            let step = run.bookmark.as_ref().map(Bookmark::step);
            if let Some(step) = step.filter(|step| !step.is_empty()) {
                run.first.label = printable(&step);
            }
        }
        Ok(())
    }

    fn field(&mut self, inside: Option<u64>, field: TracedField) -> Result<()> {
        let start = Spot {
            inside,
            offset: field.offset,
        };
        let extent = Extent {
            start,
            length: field.length,
        };
        self.last_field = Some(extent);
        self.current
            .iter_mut()
            .for_each(|run| run.first.extent.take_in(extent));
        self.add_field(|| {
            let docs = field.outer.into_iter().chain([("", field.doc)]);
            let plain = |(name, doc): (_, &str)| (name, doc.replace(['[', ']'], ""));
            Node {
                manual: docs.filter(|(_, doc)| !doc.is_empty()).map(plain).collect(),
                ..Node::new(&field.field, &field.value, extent)
            }
        });
        Ok(())
    }

    fn remark(&mut self, subject: &str, remark: &str) -> Result<()> {
        let extent = Extent {
            start: Spot::in_file(self.query.range.start),
            length: 0,
        };
        self.add_field(|| Node::new(subject, remark, extent));
        Ok(())
    }

    fn fault(&mut self, error: &Error) {
        let last = self.last_extent();
        let extent = match Spot::of(error) {
            Some(start) if start != last.start => Extent { start, length: 1 },
            _ => last,
        };
        if let Some(run) = &mut self.current {
            run.first.extent.take_in(extent);
            run.first.has_fault = true;
        }
        self.add_field(|| Node::fault(error, extent));
    }
}
