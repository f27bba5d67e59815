//! Where the end of a path is stored, and rebuilding the objects on the way there.
//!
//! A view lends what its object stores. So a path is followed as for reading, and the address of each
//! result tells where it is, whatever the class.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ptr;

use super::{Change, ChangedHandle, classes, members};
use crate::base::{Error, ErrorKind, Result};
use crate::model::path::{advance, after};
use crate::value::{Object, Selection, Step, Value};
use crate::views::{self, Kind};

/// No view lends a value from further down than this.
const DEEPEST: usize = 12;

/// One move from a value to one that it stores.
#[derive(Clone)]
enum Hop {
    Child(usize),
    Into {
        /// The place of `object` in its array.
        element: usize,
        object: Object,
        part: Part,
        /// Whether others that hold this object are to see the change.
        is_handle: bool,
    },
}

#[derive(Clone)]
enum Part {
    Property(String),
    /// The description of a dynamic property.
    Dynamic(usize),
}

pub(super) struct Route {
    hops: Vec<Hop>,
    steps: Vec<Step>,
    /// How many of the steps the hops stand for. The rest name a new part, or elements.
    taken: usize,
    /// The object whose own step led to the end, if its class is built in.
    owner: Option<Value>,
}

impl Route {
    pub(super) fn find(start: &Value, steps: &[Step], is_removal: bool) -> Result<Self> {
        let mut route = Self {
            hops: Vec::new(),
            steps: steps.to_vec(),
            taken: 0,
            owner: None,
        };
        let mut value = start;
        while route.taken < route.steps.len() {
            match route.extend(value, is_removal) {
                Ok(Some(next)) => value = next,
                Ok(None) => break,
                Err(error) => return Err(after(error, &route.steps[..route.taken])),
            }
        }
        Ok(route)
    }

    /// Takes the next step, unless the change itself has to.
    fn extend<'a>(&mut self, value: &'a Value, is_removal: bool) -> Result<Option<&'a Value>> {
        let (rest, kind) = (&self.steps[self.taken..], views::kind(value));
        let is_last = match rest {
            [Step::Parentheses(_), Step::Field(_)] => matches!(value, Value::Struct(_)),
            _ => rest.len() == 1,
        };
        if let Some((next, step)) = members::redirect(value, &rest[0], is_last && is_removal)? {
            self.hop(value, None, next)?;
            self.steps[self.taken] = step;
            return Ok(Some(next));
        }
        let element = match (rest, value) {
            ([Step::Parentheses(subscripts), Step::Field(_), ..], Value::Object(array)) => {
                let picked = kind
                    .is_none()
                    .then(|| Selection::new(subscripts, array.dims()));
                picked.transpose()?.and_then(|picked| picked.single())
            }
            _ => None,
        };
        let found = match (element, rest, value) {
            (Some(element), [_, Step::Field(name), ..], Value::Object(array)) => {
                let object = array.objects()[element].as_ref();
                let object = object.ok_or_else(|| Error::mismatch("the handle was deleted"));
                let property = object.and_then(|object| object.property(name));
                let property = property.map_err(|error| error.within(&rest[0]))?;
                Ok((Cow::Borrowed(property), 2))
            }
            // Picking elements would copy them for nothing.
            (_, [Step::Parentheses(_)], _) if kind != Some(Kind::Map) => return Ok(None),
            _ => advance(value, rest),
        };
        match found {
            Ok((Cow::Borrowed(next), count)) if !is_removal || count < rest.len() => {
                self.hop(value, element, next)?;
                self.taken += count;
                Ok(Some(next))
            }
            Ok(_) if !is_last => Err(not_stored().within(&rest[0])),
            Err(error) if !is_last || error.kind() != ErrorKind::NotFound => Err(error),
            _ => {
                if let Some(entries) = members::entries(value) {
                    self.hop(value, None, entries)?;
                }
                Ok(None)
            }
        }
    }

    fn hop(&mut self, from: &Value, element: Option<usize>, to: &Value) -> Result<()> {
        self.hops.extend(hops_between(from, element, to)?);
        self.owner = views::kind(from).map(|_| from.clone());
        Ok(())
    }

    pub(super) fn change(self, start: &mut Value, change: Change) -> Result<Option<ChangedHandle>> {
        let (taken, rest) = self.steps.split_at(self.taken);
        let at_end = |end: &mut Value| members::change(end, rest, change, self.owner.as_ref());
        let is_handle = |hop: &Hop| matches!(hop, Hop::Into { is_handle, .. } if *is_handle);
        // What leads to the last handle stays as it is, since it holds the same handle afterwards.
        let handle = self.hops.iter().rposition(is_handle);
        let changed = match handle.map(|first| (&self.hops[first], &self.hops[first + 1..])) {
            Some((Hop::Into { object, part, .. }, inner)) => {
                let new = rebuild(object, part, inner, at_end);
                let old = object.clone();
                new.map(|new| Some(ChangedHandle { old, new }))
            }
            _ => descend(start, &self.hops, at_end).map(|()| None),
        };
        changed.map_err(|error| after(error, taken))
    }
}

pub(super) fn not_stored() -> Error {
    Error::mismatch(
        "this is put together from several stored values, and cannot be changed as one; \
         give the path of one of them",
    )
}

/// Changes one property of an object of a built-in class, wherever that stores it.
pub(super) fn change_property(
    value: &mut Value,
    name: &str,
    change: impl FnOnce(&mut Value) -> Result<()>,
) -> Result<()> {
    let hops = hops_between(value, None, value.field(name)?)?;
    descend(value, &hops, change)
}

fn descend(
    mut value: &mut Value,
    hops: &[Hop],
    change: impl FnOnce(&mut Value) -> Result<()>,
) -> Result<()> {
    for (index, hop) in hops.iter().enumerate() {
        match (hop, value) {
            (Hop::Child(child), holder) => {
                value = &mut holder.children_mut().ok_or_else(not_stored)?[*child];
            }
            (
                Hop::Into {
                    element,
                    object,
                    part,
                    ..
                },
                Value::Object(array),
            ) => {
                array.0.objects[*element] =
                    Some(rebuild(object, part, &hops[index + 1..], change)?);
                return Ok(());
            }
            _ => return Err(not_stored()),
        }
    }
    change(value)
}

/// A copy of `object`, with a change where `hops` lead from one of its parts.
fn rebuild(
    object: &Object,
    part: &Part,
    hops: &[Hop],
    change: impl FnOnce(&mut Value) -> Result<()>,
) -> Result<Object> {
    let mut record = object.record().clone();
    match part {
        Part::Dynamic(index) => descend(&mut record.dynamic[*index], hops, change)?,
        Part::Property(name) => {
            let own = record
                .properties
                .names
                .iter()
                .position(|own| **own == **name);
            let mut value = match own {
                Some(index) => std::mem::take(&mut record.properties.values[index]),
                None => object.property(name)?.clone(),
            };
            descend(&mut value, hops, change)?;
            record.properties.set(name, value);
        }
    }
    let new = Object::from_records(object.class().clone(), record);
    classes::check(&object.clone().into(), &new.clone().into())?;
    Ok(new)
}

/// The shortest way to the very value `to`. Of an array of objects, only `element` is searched.
fn hops_between(from: &Value, element: Option<usize>, to: &Value) -> Result<Vec<Hop>> {
    // MATLAB stores an object of a value class anew for each place that holds it, but other writers may not.
    let is_shared = |depth: usize| match views::kind(from) {
        None => true,
        Some(Kind::Map) => depth == 0 && members::entries(from).is_some(),
        Some(_) => false,
    };
    let (mut reached, mut seen) = (vec![(from, Vec::new())], HashSet::new());
    let mut next = 0;
    while let Some((value, hops)) = reached.get(next).cloned() {
        next += 1;
        let mut inside = Vec::new();
        let children = value.children().iter().enumerate();
        if let Some((index, _)) = children.clone().find(|(_, child)| ptr::eq(*child, to)) {
            return Ok([hops, vec![Hop::Child(index)]].concat());
        }
        let holders = children.filter(|(_, child)| !child.is_leaf());
        inside.extend(holders.map(|(index, child)| (Hop::Child(index), child)));
        let objects = match value {
            Value::Object(array) => array.objects(),
            _ => &[],
        };
        for (index, object) in objects.iter().enumerate() {
            let is_searched = next > 1 || element.is_none_or(|element| element == index);
            let forms = object
                .iter()
                .flat_map(|object| [object, object.completed()]);
            for object in forms.filter(|object| is_searched && seen.insert(object.id())) {
                let properties = object.properties();
                let properties =
                    properties.map(|(name, value)| (Part::Property(name.into()), value));
                let dynamic = object.record().dynamic.iter().enumerate();
                let dynamic = dynamic.map(|(index, value)| (Part::Dynamic(index), value));
                inside.extend(properties.chain(dynamic).map(|(part, value)| {
                    let hop = Hop::Into {
                        element: index,
                        object: object.clone(),
                        part,
                        is_handle: is_shared(hops.len()),
                    };
                    (hop, value)
                }));
            }
        }
        for (hop, value) in inside {
            let hops = [&hops[..], &[hop]].concat();
            if ptr::eq(value, to) {
                return Ok(hops);
            }
            if !value.is_leaf() && hops.len() < DEEPEST {
                reached.push((value, hops));
            }
        }
    }
    Err(not_stored())
}
