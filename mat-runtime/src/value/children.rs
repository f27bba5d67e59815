//! The values inside a value. Cloning and dropping them needs no stack, however deep they nest.

use std::mem;
use std::ops::{Deref, DerefMut};

use super::Value;

#[derive(Default)]
pub(crate) struct Children(Vec<Value>);

impl Children {
    pub(crate) fn into_vec(mut self) -> Vec<Value> {
        mem::take(&mut self.0)
    }
}

impl From<Vec<Value>> for Children {
    #[inline]
    fn from(values: Vec<Value>) -> Self {
        Self(values)
    }
}

impl Deref for Children {
    type Target = Vec<Value>;

    #[inline]
    fn deref(&self) -> &Vec<Value> {
        &self.0
    }
}

impl DerefMut for Children {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<Value> {
        &mut self.0
    }
}

impl Clone for Children {
    fn clone(&self) -> Self {
        let mut parents = Vec::new();
        let (mut originals, mut copies) = (self.0.iter(), Vec::with_capacity(self.len()));
        loop {
            match originals.next() {
                Some(leaf) if leaf.children().is_empty() => copies.push(leaf.clone()),
                Some(parent) => {
                    parents.push((parent, originals, copies));
                    originals = parent.children().iter();
                    copies = Vec::with_capacity(originals.len());
                }
                None => {
                    let Some((parent, rest, siblings)) = parents.pop() else {
                        return Self(copies);
                    };
                    let copy = parent.with_children(copies);
                    (originals, copies) = (rest, siblings);
                    copies.push(copy);
                }
            }
        }
    }
}

impl Drop for Children {
    /// Depth first, so that it needs no memory for a long list: there may be none left.
    fn drop(&mut self) {
        let (mut pending, mut orphans) = (Vec::new(), Vec::new());
        let mut values = mem::take(&mut self.0).into_iter();
        loop {
            while let Some(mut value) = values.next() {
                if let Value::Object(array) = &mut value {
                    array.release(&mut orphans);
                } else if let Some(children) = value.children_mut() {
                    let rest = mem::replace(&mut values, mem::take(&mut children.0).into_iter());
                    if rest.len() > 0 {
                        pending.push(rest);
                    }
                }
            }
            let Some(next) = orphans.pop().map(Vec::into_iter).or_else(|| pending.pop()) else {
                return;
            };
            values = next;
        }
    }
}
