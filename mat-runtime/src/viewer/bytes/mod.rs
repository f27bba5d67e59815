//! The requests that start with `bytes`: the tree of fields, the bytes themselves, and checks.

mod check;
mod collect;
mod node;
mod objects;
mod segments;
mod tree;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use self::check::Checked;
use self::node::Extent;
use self::tree::{MOST_INFLATED_UNASKED, Tree};
use super::{Opened, Request};
use crate::base::zlib::{Inflater, Restarting};
use crate::base::{ErrorKind, Result};
use crate::inspect::explain::{Compressed, Spot};

/// A longer file is checked only when the user asks for it.
const LONGEST_CHECKED_UNASKED: u64 = 8 << 20;

/// Far more than a screen shows.
const MOST_READ: u64 = 1 << 16;

#[derive(Default)]
pub(super) struct Bytes {
    tree: Option<Tree>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Overview {
    is_small: bool,
    headers: Checked,
}

#[derive(Deserialize)]
struct Below {
    at: Vec<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Locate {
    spot: Spot,
    is_finding: bool,
}

#[derive(Deserialize)]
struct Element {
    inside: Option<u64>,
}

impl Bytes {
    pub(super) fn ask(&mut self, opened: &Opened, request: Request<'_>) -> Result<String> {
        let tree = match &mut self.tree {
            Some(tree) => tree,
            missing => missing.insert(Tree::of(opened)?),
        };
        match request.method {
            "bytes.overview" => request.answer(|_: IgnoredAny| {
                Ok(Overview {
                    is_small: opened.storage.len() <= LONGEST_CHECKED_UNASKED,
                    headers: Checked::by_headers(opened)?,
                })
            }),
            "bytes.check" => request.answer(|_: IgnoredAny| Checked::whole(opened.file()?)),
            "bytes.children" => request.answer(|Below { at }| tree.children(opened, &at)),
            "bytes.locate" => request.answer(|Locate { spot, is_finding }| match is_finding {
                true => tree.locate_fault(opened, spot),
                false => tree.locate(opened, spot),
            }),
            "bytes.length" => request.answer(|Element { inside }| match inside {
                Some(offset) => inflated_length(opened, tree, offset),
                None => Ok(opened.storage.len()),
            }),
            "bytes.read" => request.answer(|extent| read(opened, tree, extent)),
            _ => Err(request.unknown()),
        }
    }
}

/// An inflater for the element at `offset`, and the length that it states.
fn inflater<'a>(opened: &'a Opened, tree: &'a Tree, offset: u64) -> Result<(Inflater<'a>, u64)> {
    let (storage, segments) = (&*opened.storage, &tree.segments);
    let element = Compressed::at(storage, segments.rest_from(offset), segments.endian)?;
    let stated = element.stated_length(storage);
    let restarting = Restarting::new(&tree.restarts, stated);
    Ok((Inflater::new(storage, element.data, restarting), stated))
}

/// Damaged data ends where it can no longer be inflated.
fn up_to_damage<T: Default>(result: Result<T>) -> Result<T> {
    result.or_else(|error| match error.kind() {
        ErrorKind::Damaged => Ok(T::default()),
        _ => Err(error),
    })
}

fn inflated_length(opened: &Opened, tree: &Tree, offset: u64) -> Result<u64> {
    let (mut inflater, stated) = inflater(opened, tree, offset)?;
    up_to_damage(inflater.seek(MOST_INFLATED_UNASKED, &mut Vec::new()))?;
    Ok(match inflater.produced() {
        all @ ..MOST_INFLATED_UNASKED => all,
        some => some.max(stated),
    })
}

fn read(opened: &Opened, tree: &Tree, Extent { start, length }: Extent) -> Result<Vec<u8>> {
    let length = length.min(MOST_READ) as usize;
    let Some(element) = start.inside else {
        return Ok(opened.storage.peek(start.offset, length)?.into_owned());
    };
    let (mut inflater, _) = inflater(opened, tree, element)?;
    let mut bytes = vec![0; length];
    let sought = inflater.seek(start.offset, &mut Vec::new());
    let count = up_to_damage(sought.and_then(|()| inflater.read(&mut bytes)))?;
    bytes.truncate(count);
    Ok(bytes)
}
