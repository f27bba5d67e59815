//! The smallest parts in which a value was changed, so that writing them keeps other edits and shared
//! handles.

use std::collections::{HashMap, HashSet};

use mat_runtime::Value;
use mat_runtime::model::Meaning;

/// A field that was added has no `before`, and one that was removed no `now`.
pub struct Difference<'a> {
    pub path: String,
    pub before: Option<&'a Value>,
    pub now: Option<&'a Value>,
}

pub fn between<'a>(path: String, before: &'a Value, now: &'a Value) -> Vec<Difference<'a>> {
    let (mut pending, mut found, mut seen) =
        (vec![(path, before, now)], Vec::new(), HashSet::new());
    while let Some((path, before, now)) = pending.pop() {
        if before == now
            || now
                .as_object()
                .is_ok_and(|object| !seen.insert(object.id()))
        {
            continue;
        }
        let Some([old, new]) = comparable_parts(before, now) else {
            found.push(Difference {
                path,
                before: Some(before),
                now: Some(now),
            });
            continue;
        };
        let mut old: HashMap<String, &Value> = old.into_iter().collect();
        for (step, now) in new {
            match (old.remove(&step), format!("{path}{step}")) {
                (Some(before), path) => pending.push((path, before, now)),
                (None, path) => found.push(Difference {
                    path,
                    before: None,
                    now: Some(now),
                }),
            }
        }
        found.extend(old.into_iter().map(|(step, before)| Difference {
            path: format!("{path}{step}"),
            before: Some(before),
            now: None,
        }));
    }
    found
}

/// Cells, fields or properties, each with the step of a path to it.
type Parts<'a> = Vec<(String, &'a Value)>;

/// `None` if changing parts cannot turn one into the other.
fn comparable_parts<'a>(before: &'a Value, now: &'a Value) -> Option<[Parts<'a>; 2]> {
    if (before.class_name(), before.dims()) != (now.class_name(), now.dims()) {
        return None;
    }
    let both = [parts(before)?, parts(now)?];
    let [old, new] = both
        .each_ref()
        .map(|parts| Vec::from_iter(parts.iter().map(|(step, _)| step)));
    let distinct: HashSet<_> = new.iter().collect();
    // One struct can lose fields, and gain some at its end.
    let is_one = now
        .as_struct()
        .is_ok_and(|array| array.len() == 1 && array.class_name().is_none());
    let kept = Vec::from_iter(old.iter().copied().filter(|step| distinct.contains(step)));
    let fits = distinct.len() == new.len() && (old == new || is_one && new.starts_with(&kept));
    fits.then_some(both)
}

fn parts(value: &Value) -> Option<Parts<'_>> {
    let field = |name: &str| match name.chars().all(|c| c.is_alphanumeric() || c == '_') {
        true => format!(".{name}"),
        false => format!(".('{}')", name.replace('\'', "''")),
    };
    Some(match value {
        Value::Cell(array) => {
            let cells = array.cells().iter().zip(1..);
            cells
                .map(|(cell, number)| (format!("{{{number}}}"), cell))
                .collect()
        }
        Value::Struct(array) => {
            let elements = array.elements().zip(1..).flat_map(|(values, number)| {
                let element = if array.len() == 1 {
                    String::new()
                } else {
                    format!("({number})")
                };
                let named = array.field_names().iter().zip(values);
                named.map(move |(name, value)| (element.clone() + &field(name), value))
            });
            elements.collect()
        }
        _ => {
            // In a table or a map, a name may mean a column or a key.
            let is_record = matches!(Meaning::of(value), Ok(Meaning::Record(_)));
            let object = value.as_object().ok().filter(|_| is_record)?;
            let own = object
                .properties()
                .map(|(name, value)| (field(name), value));
            let dynamic = object.dynamic_properties();
            own.chain(dynamic.map(|(name, value)| (field(&name), value)))
                .collect()
        }
    })
}
