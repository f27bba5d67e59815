//! The tree of fields, whose levels are found when they are asked for.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};

use lru::LruCache;
use serde::{Serialize, Serializer};

use super::collect::{Collector, Query};
use super::node::{Children, List, Node, listed};
use super::objects::Objects;
use super::segments::Segments;
use crate::base::zlib::Restarts;
use crate::base::{Error, ErrorKind, Result};
use crate::format::Version;
use crate::format::v73::explain::Hdf5;
use crate::inspect::explain::{Spot, Walk};
use crate::viewer::Opened;

/// No more than this is inflated only to find where it ends, or whether its checksum matches.
pub(super) const MOST_INFLATED_UNASKED: u64 = 8 << 20;

const CACHED_LEVELS: NonZeroUsize = NonZeroUsize::new(400).unwrap();

/// The children of a node.
#[derive(Clone)]
pub(super) struct Level(Arc<[Node]>);

impl Serialize for Level {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.0[..].serialize(out)
    }
}

pub(super) struct Tree {
    pub(super) segments: Segments,
    pub(super) restarts: Mutex<Restarts>,
    objects: Option<Objects>,
    levels: LruCache<Vec<usize>, Level>,
}

impl Tree {
    pub(super) fn of(opened: &Opened) -> Result<Self> {
        let mut segments = Segments::of(opened)?;
        let hdf5 = (segments.version == Some(Version::V73)).then(|| Hdf5::open(&opened.storage));
        // Why it does not open is among the findings.
        let objects =
            (hdf5.and_then(Result::ok)).map(|hdf5| Objects::new(hdf5, opened.file().ok().cloned()));
        if let Some(objects) = &objects {
            segments.end_at(objects.start());
        }
        Ok(Self {
            segments,
            restarts: Mutex::new(Restarts::new(opened.options.cache_bytes())),
            objects,
            levels: LruCache::new(CACHED_LEVELS),
        })
    }

    pub(super) fn children(&mut self, opened: &Opened, at: &[usize]) -> Result<Level> {
        let mut level = self.level(opened, &[], None)?;
        for (depth, position) in at.iter().enumerate() {
            let children = level
                .0
                .get(*position)
                .and_then(|node| node.children.as_ref());
            let children =
                children.ok_or_else(|| Error::invalid(format!("nothing is below {at:?}")))?;
            level = self.level(opened, &at[..=depth], Some(children))?;
        }
        Ok(level)
    }

    fn level(
        &mut self,
        opened: &Opened,
        at: &[usize],
        children: Option<&Children>,
    ) -> Result<Level> {
        if let Some(level) = self.levels.get(at) {
            return Ok(level.clone());
        }
        let file = opened.file().ok().map(|file| &**file);
        let segments = |range| {
            listed(List::Segments, range, |index| {
                self.segments.node(index, file)
            })
        };
        let nodes = match (children, &mut self.objects) {
            (None, objects) => {
                let mut top = segments(0..self.segments.len());
                top.extend(objects.iter_mut().flat_map(Objects::top));
                top
            }
            (Some(Children::Walked(query)), _) => walked(opened, &self.restarts, query)?,
            (Some(Children::Listed(List::Segments, range)), _) => segments(range.clone()),
            (Some(Children::Listed(List::Members(group), range)), Some(objects)) => {
                objects.members(*group, range.clone())
            }
            (Some(Children::Listed(List::Chunks(dataset), range)), Some(objects)) => {
                objects.chunks(*dataset, range.clone())?
            }
            (Some(Children::Object { address, .. }), Some(objects)) => {
                let mut nodes = walked(opened, &self.restarts, &objects.header(*address))?;
                nodes.extend(objects.contents(*address));
                nodes
            }
            (Some(_), None) => Vec::new(),
        };
        let level = Level(nodes.into());
        self.levels.put(at.to_vec(), level.clone());
        Ok(level)
    }

    /// The innermost node that has a byte. It is the top itself if there is none.
    pub(super) fn locate(&mut self, opened: &Opened, spot: Spot) -> Result<Vec<usize>> {
        let mut at = Vec::new();
        let objects = self
            .objects
            .as_mut()
            .filter(|objects| objects.start() <= spot.offset);
        for wanted in objects.map_or(Ok(Vec::new()), |objects| objects.way_to(spot.offset))? {
            let is_member = |node: &Node| matches!(node.children, Some(Children::Object { position, .. }) if position == wanted);
            let is_group = |node: &Node| matches!(&node.children, Some(Children::Listed(List::Members(_), range)) if range.contains(&wanted));
            while self.step(opened, &mut at, |level| level.iter().position(is_group))? {}
            self.step(opened, &mut at, |level| level.iter().position(is_member))?;
        }
        self.descend(opened, at, |level| innermost(level, spot))
    }

    /// As [`Self::locate`]. A fault of a whole variable leads to where the walk through it breaks,
    /// or else to the variable.
    pub(super) fn locate_fault(&mut self, opened: &Opened, spot: Spot) -> Result<Vec<usize>> {
        let mut at = self.locate(opened, spot)?;
        let mut length = 0;
        while spot.inside.is_none() && length < at.len() {
            let node = &self.children(opened, &at[..length])?.0[at[length]];
            length += 1;
            let is_whole = match node.children {
                Some(Children::Walked(_)) => self.segments.starts_at(spot.offset),
                Some(Children::Object { .. }) => true,
                _ => false,
            };
            if is_whole && node.extent.start == spot {
                at.truncate(length);
                let is_own_fault = |node: &Node| node.has_fault && !is_elsewhere(node);
                return self.descend(opened, at, |level| level.iter().position(is_own_fault));
            }
        }
        Ok(at)
    }

    /// Goes down from `at` for as long as `choose` picks a child.
    fn descend(
        &mut self,
        opened: &Opened,
        mut at: Vec<usize>,
        choose: impl Fn(&[Node]) -> Option<usize>,
    ) -> Result<Vec<usize>> {
        while self.step(opened, &mut at, &choose)? {}
        Ok(at)
    }

    /// Adds the child that `choose` picks to `at`, and tells whether that has children in turn.
    fn step(
        &mut self,
        opened: &Opened,
        at: &mut Vec<usize>,
        choose: impl Fn(&[Node]) -> Option<usize>,
    ) -> Result<bool> {
        let Level(level) = self.children(opened, at)?;
        let chosen = choose(&level);
        at.extend(chosen);
        Ok(chosen.is_some_and(|position| level[position].children.is_some()))
    }
}

/// Whether it stands for HDF5 objects, which lie anywhere and may hold their own group.
fn is_elsewhere(node: &Node) -> bool {
    matches!(
        node.children,
        Some(Children::Object { .. } | Children::Listed(List::Members(_), _))
    )
}

/// A payload may be explained again by what follows it, so the last and smallest is best.
fn innermost(level: &[Node], spot: Spot) -> Option<usize> {
    let is_own = |node: &Node| node.extent.start.inside == spot.inside;
    let has_it = |node: &Node| match &node.children {
        _ if is_elsewhere(node) => false,
        Some(Children::Walked(query)) if query.reaches(spot) => true,
        children => node.extent.holds(spot) && (is_own(node) || children.is_some()),
    };
    let holders = level.iter().enumerate().filter(|(_, node)| has_it(node));
    let best = holders.rev().min_by_key(|(_, node)| node.extent.length);
    best.map(|(position, _)| position)
}

fn walked(opened: &Opened, restarts: &Mutex<Restarts>, query: &Query) -> Result<Vec<Node>> {
    let mut collector = Collector::new(query);
    let walk = &mut Walk::new(&mut collector, opened.options.limits)
        .sparing(restarts, MOST_INFLATED_UNASKED);
    match (query.content).explain(walk, &opened.storage, query.range.clone()) {
        Err(error) if error.kind() == ErrorKind::Io => Err(error),
        // The collector was told of any other fault.
        _ => Ok(collector.finish()),
    }
}
