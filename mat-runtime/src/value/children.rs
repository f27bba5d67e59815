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
                    let children = Self(copies);
                    let Some((parent, rest, siblings)) = parents.pop() else {
                        return children;
                    };
                    (originals, copies) = (rest, siblings);
                    copies.push(parent.with_children(children));
                }
            }
        }
    }
}

impl Drop for Children {
    fn drop(&mut self) {
        let mut pending = Vec::new();
        let mut values = mem::take(&mut self.0);
        loop {
            for mut value in values {
                match &mut value {
                    Value::Object(array) => array.release(&mut pending),
                    other => pending.extend(
                        other
                            .children_mut()
                            .map(|children| mem::take(&mut children.0)),
                    ),
                }
            }
            let Some(next) = pending.pop() else { return };
            values = next;
        }
    }
}
