//! Finding a node by its place in the tree, and the lines below it.

use serde::Serialize;

use super::children::{self, Children};
use super::node::{Content, Node};
use super::reading::{Address, Reading};
use super::{BRIEF, absent};
use crate::base::{Class, Error, Result};
use crate::format::VariableInfo;
use crate::inspect::brief::{self, kind_of};
use crate::inspect::glance::kind_of_header;
use crate::inspect::grid::clip;
use crate::inspect::show::{FROM_ONE, TreeNode};
use crate::value::Value;

/// A node that has been read.
#[derive(Clone, Copy)]
pub(super) struct Located<'a> {
    pub(super) label: &'a str,
    pub(super) path: Option<&'a str>,
    pub(super) content: &'a Content<'a>,
}

/// Gives `work` the node that `at` leads to. It borrows from each node above it.
pub(super) fn locate<T>(
    reading: &Reading,
    at: &[usize],
    work: impl FnOnce(Located<'_>) -> Result<T>,
) -> Result<T> {
    /// Handles can be unfolded in a circle, and each level takes some stack.
    const DEEPEST: usize = 600;
    if at.len() > DEEPEST {
        return Err(Error::invalid("the tree is not shown any deeper"));
    }
    let top = Located {
        label: "",
        path: Some(""),
        content: &Content::File,
    };
    follow(reading, top, at, work)
}

fn follow<T>(
    reading: &Reading,
    parent: Located<'_>,
    at: &[usize],
    work: impl FnOnce(Located<'_>) -> Result<T>,
) -> Result<T> {
    let Some((line, rest)) = at.split_first() else {
        return work(parent);
    };
    let nodes = Lines::below(parent.content, reading);
    let node = nodes.get(*line).ok_or_else(|| absent("node"))?;
    let path = parent.path.zip(node.steps.as_deref());
    let path = path.map(|(start, steps)| [start, steps].concat());
    node.content.read(reading, |content| {
        let (label, path) = (&*node.label, path.as_deref());
        follow(
            reading,
            Located {
                label,
                path,
                content,
            },
            rest,
            work,
        )
    })
}

/// The children of a node, or groups of them.
struct Lines<'a> {
    parent: &'a Content<'a>,
    children: Children<'a>,
    ranges: Vec<std::ops::Range<usize>>,
    are_groups: bool,
}

impl<'a> Lines<'a> {
    fn below(parent: &'a Content<'a>, reading: &'a Reading) -> Self {
        let children = Children::of(parent, reading);
        let (ranges, are_groups) = children::lines(match parent {
            Content::Group(_, range) => range.clone(),
            _ => 0..children.count,
        });
        Self {
            parent,
            children,
            ranges,
            are_groups,
        }
    }

    fn get(&self, line: usize) -> Option<Node<'a>> {
        let range = self.ranges.get(line)?.clone();
        let first = self.children.get(range.start);
        if !self.are_groups {
            return Some(first);
        }
        let last = self.children.get(range.end - 1);
        Some(Node {
            label: format!("{} … {}", first.label, last.label),
            steps: Some(String::new()),
            content: Content::Group(self.parent, range),
        })
    }
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Line {
    label: String,
    kind: String,
    text: String,
    has_children: bool,
    is_damaged: bool,
}

pub(super) fn lines(reading: &Reading, at: &[usize]) -> Result<Vec<Line>> {
    locate(reading, at, |parent| {
        let lines = Lines::below(parent.content, reading);
        let nodes = (0..).map_while(|line| lines.get(line));
        Ok(Vec::from_iter(nodes.map(|node| {
            let line = Line::of(&node.content, reading).unwrap_or_else(Line::of_error);
            Line {
                label: clip(node.label, BRIEF.width),
                ..line
            }
        })))
    })
}

impl Line {
    fn of(content: &Content<'_>, reading: &Reading) -> Result<Self> {
        let parent = |kind: &str, text| Self {
            kind: kind.to_owned(),
            text: clip(text, BRIEF.widest_entry),
            has_children: true,
            ..Self::default()
        };
        Ok(match content {
            Content::File | Content::Figure => Self::default(),
            Content::Group(..) => parent("", String::new()),
            Content::Element(array, index) => {
                let first = array.fields_of(*index).take(8);
                let first = Vec::from_iter(first.map(|(_, value)| brief::entry(value, BRIEF)));
                parent("struct", first.join(", "))
            }
            Content::LargeElement(..) => parent("struct", String::new()),
            Content::Value(value) => Self::of_value(value, reading),
            Content::Large(large) => Self::of_header(&large.header),
            Content::Unread(address) => Self::of_unread(address, reading)?,
        })
    }

    /// Decodes it only if that is sure to be quick.
    fn of_unread(address: &Address, reading: &Reading) -> Result<Self> {
        const SMALL_FILE: u64 = 1 << 20;
        const FEW_ELEMENTS: usize = 200;
        let is_small_file = reading.file.storage.len() <= SMALL_FILE;
        let header = reading.header(address)?;
        let is_quick = |header: &VariableInfo| match header.class {
            _ if header.damage.is_some() => true,
            Class::Struct | Class::Cell | Class::Object | Class::Opaque | Class::FunctionHandle => {
                is_small_file
            }
            _ if is_small_file => header.dims.count() <= SMALL_FILE as usize,
            _ => header.dims.count() <= FEW_ELEMENTS,
        };
        let value = match header.as_ref().is_none_or(is_quick) {
            true => reading.glance(address)?,
            false => None,
        };
        Ok(match (value, header) {
            (Some(value), _) => Self::of_value(&value, reading),
            (None, Some(header)) => Self::of_header(&header),
            (None, None) => Self {
                has_children: true,
                ..Self::default()
            },
        })
    }

    fn of_header(header: &VariableInfo) -> Self {
        Self {
            kind: kind_of_header(header),
            has_children: header.may_hold_objects() && header.dims.count() > 0,
            ..Self::default()
        }
    }

    fn of_value(value: &Value, reading: &Reading) -> Self {
        let node = TreeNode::of(value, &FROM_ONE, BRIEF, 0);
        let text = node.text.unwrap_or(match node.hint.is_empty() {
            true => node.summary,
            false => node.hint,
        });
        let content = Content::Value(std::borrow::Cow::Borrowed(value));
        let has_children = Children::of(&content, reading).count > 0;
        Self {
            kind: if has_children {
                kind_of(value)
            } else {
                node.kind
            },
            text: clip(text, BRIEF.widest_entry),
            has_children,
            ..Self::default()
        }
    }

    fn of_error(error: Error) -> Self {
        let text = error.into_warning().to_string();
        Self {
            text,
            is_damaged: true,
            ..Self::default()
        }
    }
}
