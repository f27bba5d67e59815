//! Finding the objects of built-in classes that cannot be decoded.

use std::collections::HashSet;
use std::fmt::{self, Display};

use crate::base::Result;
use crate::format::Context;
use crate::model::Meaning;
use crate::value::{Object, ObjectId, Value};
use crate::views;

/// The last step of the way to a value.
#[derive(Clone, Copy)]
enum Edge<'a> {
    Child(&'a Value, usize),
    /// Of the object at an index, where the array has several.
    Property(Option<usize>, &'a str),
}

impl Display for Edge<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Child(parent, index) => f.write_str(&parent.child_step(index)),
            Self::Property(Some(index), name) => write!(f, "({}).{name}", index + 1),
            Self::Property(None, name) => write!(f, ".{name}"),
        }
    }
}

/// A chain of handles can be far longer than anyone reads.
const MOST_STEPS: usize = 32;

/// Warns of each object in `variable` that its view refuses, unless it was `seen` before.
///
/// A damaged object cannot be told from a form of its class that is not known, so this is no error.
pub(super) fn check_views(
    variable: &Value,
    offset: u64,
    seen: &mut HashSet<ObjectId>,
    cx: &mut Context<'_>,
) -> Result<()> {
    let mut way = Vec::new();
    let mut pending = vec![(variable, 0, None)];
    while let Some((value, depth, step)) = pending.pop() {
        way.truncate(depth);
        way.extend(step);
        let mut inner: Vec<(&Value, Edge<'_>)> = Vec::new();
        if let Value::Object(array) = value {
            for (index, object) in array.objects().iter().enumerate() {
                let Some(object) = object.as_ref().filter(|object| seen.insert(object.id())) else {
                    continue;
                };
                if views::kind(value).is_some() {
                    charge_defaults(object, cx)?;
                }
                if let Err(error) = Meaning::of_array(value) {
                    let error =
                        error.about(&format!("it cannot be read as a {}", array.class_name()));
                    let error = error.advise("it stays a plain object").at(offset);
                    cx.note(error.within(path(&way)).into_warning());
                }
                let index = (array.len() > 1).then_some(index);
                let own = object.record().properties.iter();
                inner.extend(own.map(|(name, value)| (value, Edge::Property(index, name))));
            }
        }
        let children = value.children().iter().enumerate();
        inner.extend(
            children
                .filter(|(_, child)| !child.is_leaf())
                .map(|(index, child)| (child, Edge::Child(value, index))),
        );
        for (value, step) in inner.into_iter().rev() {
            pending.push((value, way.len(), Some(step)));
        }
    }
    Ok(())
}

/// Defaults are stored once, but the view of each object reads them again.
fn charge_defaults(object: &Object, cx: &mut Context<'_>) -> Result<()> {
    let defaults = object.defaults().values.iter();
    let bytes = defaults.map(Value::owned_bytes).sum();
    cx.charge_unstored(bytes, "the default values that objects share")
}

fn path(way: &[Edge<'_>]) -> String {
    let steps = way.iter().take(MOST_STEPS).map(Edge::to_string);
    let rest = (way.len() > MOST_STEPS).then(|| "…".to_owned());
    steps.chain(rest).collect()
}
