//! Where the children of large cells and structs start, so that a path need not pass them all again.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex};

use super::decode::Decoder;
use super::lengths::{Bounds, Drift};
use super::matrix::Head;
use crate::base::{Numbers, Result, locked};
use crate::format::{Context, Stream};
use crate::generated::wire::Source;
use crate::value::Value;

/// The least bytes between two children whose positions are kept.
const SPACING: u64 = 4 << 10;

/// Beyond this many, they are forgotten, and found again as they are needed.
const MOST_CONTAINERS: usize = 1024;
const MOST_STARTS: usize = 1 << 14;

/// The containers of one file that paths have led through, by their variable and their position.
#[derive(Default)]
pub(super) struct Containers(Mutex<HashMap<(usize, u64), Arc<Container>>>);

pub(super) struct Container {
    /// Without its children.
    pub(super) shell: Value,
    bounds: Bounds,
    child_depth: usize,
    spacing: u64,
    /// For the first child and some others: its position, and the drift of those before it.
    starts: Mutex<BTreeMap<usize, (u64, Drift)>>,
}

impl Containers {
    /// The cell or struct array whose head was just read. The decoder is left at its first child.
    pub(super) fn enter(
        &self,
        variable: usize,
        decoder: &mut Decoder<Stream<'_>>,
        head: &Head<Numbers>,
        depth: usize,
        cx: &mut Context<'_>,
    ) -> Result<Arc<Container>> {
        let (key, length) = ((variable, head.offset), head.stated_end - head.offset);
        decoder.drift = 0;
        if let Some(known) = locked(&self.0).get(&key) {
            decoder.source.seek(locked(&known.starts)[&0].0);
            return Ok(Arc::clone(known));
        }
        let container = Arc::new(Container {
            shell: decoder.shell(head, cx)?.0,
            bounds: head.child_bounds(depth),
            child_depth: depth + 1,
            spacing: SPACING.max(length / MOST_STARTS as u64),
            starts: Mutex::new([(0, (decoder.source.position(), 0))].into()),
        });
        if length > SPACING {
            let mut all = locked(&self.0);
            if all.len() == MOST_CONTAINERS {
                all.clear();
            }
            all.insert(key, Arc::clone(&container));
        }
        Ok(container)
    }
}

impl Container {
    /// Moves on from the child `next`, which is at the position, to `child`.
    pub(super) fn advance(
        &self,
        decoder: &mut Decoder<Stream<'_>>,
        mut next: usize,
        child: usize,
        cx: &Context<'_>,
    ) -> Result<()> {
        let nearest = locked(&self.starts)
            .range(..=child)
            .next_back()
            .map(|(index, start)| (*index, *start));
        let (known, (mut last_kept, drift)) = nearest.unwrap_or_default();
        if known > next {
            decoder.source.seek(last_kept);
            (next, decoder.drift) = (known, drift);
        }
        for index in next + 1..=child {
            decoder.skip(self.bounds, self.child_depth, cx)?;
            let position = decoder.source.position();
            if position >= last_kept + self.spacing {
                locked(&self.starts).insert(index, (position, decoder.drift));
                last_kept = position;
            }
        }
        decoder.require_child(self.bounds)
    }
}
