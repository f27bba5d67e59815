//! A node of the tree.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use super::reading::{Address, Large, Read, Reading};
use crate::base::Result;
use crate::inspect::show::child::Child;
use crate::value::{StructArray, Value};

pub(super) struct Node<'a> {
    pub(super) label: String,
    /// What it adds to the path of its parent, if a path can lead to it.
    pub(super) steps: Option<String>,
    pub(super) content: Content<'a>,
}

pub(super) enum Content<'a> {
    /// The top of the tree.
    File,
    /// That of a `.fig`.
    Figure,
    Unread(Address),
    Large(Rc<Large>),
    Value(Cow<'a, Value>),
    /// One element of a struct array.
    Element(&'a StructArray, usize),
    /// One element of a large struct array.
    LargeElement(Rc<Large>, usize),
    /// Some of the children of another.
    Group(&'a Content<'a>, Range<usize>),
}

impl<'a> From<Child<'a>> for Node<'a> {
    fn from(child: Child<'a>) -> Self {
        Self {
            label: child.label,
            steps: child.steps,
            content: Content::Value(child.value),
        }
    }
}

impl Content<'_> {
    /// Gives `work` this content, or if it is unread, what it turns out to be.
    pub(super) fn read<T>(
        &self,
        reading: &Reading,
        work: impl FnOnce(&Content<'_>) -> Result<T>,
    ) -> Result<T> {
        match self {
            Self::Unread(address) => match reading.read(address)? {
                Read::Whole(value) => work(&Content::Value(Cow::Borrowed(&value))),
                Read::Large(large) => work(&Content::Large(large)),
            },
            _ => work(self),
        }
    }
}
