//! Plain JSON, including the forms in which an export writes complex and sparse values.

use std::collections::HashMap;

use super::exact::{self, Unfit};
use super::json_tree::Node;
use super::npy_elements::column_major_positions;
use super::{quoted, triplets, warn};
use crate::base::{Error, Number, Numbers, Result};
use crate::format::Context;
use crate::value::{CellArray, CharArray, DenseArray, Dims, Step, StructArray, Value, cell_step};

pub(super) fn value(node: &Node<'_>, cx: &mut Context<'_>) -> Result<Value> {
    nested(node, false, 0, cx)
}

/// `among_text` if its neighbours are text, so that `"NaN"` is a word too.
fn nested(node: &Node<'_>, among_text: bool, depth: usize, cx: &mut Context<'_>) -> Result<Value> {
    cx.check_depth(depth)?;
    cx.charge_values(1)?;
    let (sizes, elements) = match node {
        Node::Null => return Ok(Value::default()),
        Node::List(items) if items.is_empty() => return Ok(Value::default()),
        Node::Text(_) if among_text || node.digits().is_none() => return text(node.units()?, cx),
        _ => elements(node),
    };
    let dims = match sizes[..] {
        [length] => Dims::row(length),
        _ => Dims::new(&sizes)?,
    };
    if let Some((real, imag)) = complex(&elements).or_else(|| Some((numbers(&elements)?, None))) {
        cx.charge(dims.count() as u64, real.bytes().len() as u64)?;
        return Ok(DenseArray::from_parts(dims, real, imag).into());
    }
    if let Some(matrix) = sparse(node, cx) {
        return Ok(matrix);
    }
    if let Some(array) = records(&dims, &elements, depth, cx)? {
        return Ok(array.into());
    }
    let items = match node {
        Node::Number(digits) if exact::number(digits) == Err(Unfit::TooLong) => {
            warn(
                cx,
                format!("no class holds {} exactly, so it is text", quoted(digits)),
            );
            return text(digits.encode_utf16().collect(), cx);
        }
        Node::Number(_) => return Err(node.unexpected("a number in the range of a double")),
        _ => node.items()?,
    };
    // Rows of text stay a matrix. Other lists may be arrays of their own.
    let is_text = |node: &&Node<'_>| matches!(node, Node::Text(_) | Node::Null);
    let (dims, items) = match elements.iter().all(is_text) {
        true => (dims, elements),
        false => (Dims::row(items.len()), Vec::from_iter(items)),
    };
    let among_text = has_text(items.iter().copied());
    let cells = items.into_iter().enumerate().map(|(index, item)| {
        nested(item, among_text, depth + 1, cx).map_err(|error| error.within(cell_step(index)))
    });
    Ok(CellArray::from_parts(dims, cells.collect::<Result<_>>()?).into())
}

fn text(units: Vec<u16>, cx: &mut Context<'_>) -> Result<Value> {
    cx.charge(units.len() as u64, size_of_val(&units[..]) as u64)?;
    CharArray::new(&[units.len().min(1), units.len()], units).map(Value::from)
}

fn has_text<'n>(mut nodes: impl Iterator<Item = &'n Node<'n>>) -> bool {
    nodes.any(|node| matches!(node, Node::Text(_)) && node.digits().is_none())
}

/// The sizes of lists of lists as far as they agree, and what is in those, in column-major order.
fn elements<'n>(node: &'n Node<'n>) -> (Vec<usize>, Vec<&'n Node<'n>>) {
    let (mut sizes, mut level) = (Vec::new(), vec![node]);
    let length = |node: &Node<'_>| match node {
        Node::List(items) => items.len(),
        _ => 0,
    };
    while let size @ 1.. = length(level[0])
        && level.iter().all(|node| length(node) == size)
    {
        sizes.push(size);
        level = level
            .iter()
            .flat_map(|list| list.items().unwrap_or_default())
            .collect();
    }
    let mut sorted = level.clone();
    for (node, position) in level.into_iter().zip(column_major_positions(&sizes)) {
        sorted[position] = node;
    }
    (sizes, sorted)
}

/// Truth values, or numbers among which `null` is NaN.
fn numbers(elements: &[&Node<'_>]) -> Option<Numbers> {
    let truth = |node: &&Node<'_>| match node {
        Node::Truth(truth) => Some(*truth),
        _ => None,
    };
    if let Some(truths) = elements.iter().map(truth).collect::<Option<Vec<bool>>>() {
        return Some(truths.into());
    }
    let number = |node: &&Node<'_>| match node {
        Node::Null => Some(Number::Float(f64::NAN)),
        _ => exact::number(node.digits()?).ok(),
    };
    let all = elements.iter().map(number).collect::<Option<Vec<_>>>()?;
    exact::numbers(all.iter().copied())
}

fn has_keys(node: &Node<'_>, keys: &[&str]) -> bool {
    matches!(node, Node::Record(members) if members.iter().map(|(key, _)| key).eq(keys))
}

fn complex(elements: &[&Node<'_>]) -> Option<(Numbers, Option<Numbers>)> {
    const KEYS: [&str; 2] = ["real", "imag"];
    if elements.is_empty() || !elements.iter().all(|node| has_keys(node, &KEYS)) {
        return None;
    }
    let parts = KEYS
        .iter()
        .flat_map(|key| elements.iter().filter_map(|node| node.get(key)));
    let parts = Vec::from_iter(parts);
    parts.iter().try_for_each(|part| part.digits().map(drop))?;
    // Both parts are parsed at once, so that they get one class.
    let both = numbers(&parts)?;
    let mut halves = both
        .as_ref()
        .chunks(elements.len())
        .map(|half| half.to_numbers().ok());
    Some((halves.next()??, Some(halves.next()??)))
}

/// `None` if it is not one, or not a valid one: it is then a struct like any other.
fn sparse(node: &Node<'_>, cx: &mut Context<'_>) -> Option<Value> {
    if !has_keys(node, &["size", "row", "column", "value"]) {
        return None;
    }
    let counts = |key| node.get(key)?.counts().ok();
    let entries = Vec::from_iter(node.get("value")?.items().ok()?);
    let (real, imag) = match entries.is_empty() {
        true => (Vec::<f64>::new().into(), None),
        false => complex(&entries).or_else(|| Some((numbers(&entries)?, None)))?,
    };
    let values = DenseArray::from_parts(Dims::column(entries.len()), real, imag);
    let dims = counts("size")?.try_into().ok()?;
    triplets::matrix(dims, &counts("row")?, &counts("column")?, &values, cx).ok()
}

/// A struct array, if all are objects with the same keys, in any order.
fn records(
    dims: &Dims,
    elements: &[&Node<'_>],
    depth: usize,
    cx: &mut Context<'_>,
) -> Result<Option<StructArray>> {
    let Node::Record(first) = elements[0] else {
        return Ok(None);
    };
    let keys = || first.iter().map(|(key, _)| &**key);
    let positions: HashMap<&str, usize> = keys().zip(0..).collect();
    let mut fields = Vec::new();
    for element in elements {
        let members = match element {
            Node::Record(members) if members.len() == first.len() => members,
            _ => return Ok(None),
        };
        let start = fields.len();
        fields.resize(start + first.len(), &Node::Null);
        for (key, node) in members {
            let Some(position) = positions.get(&**key) else {
                return Ok(None);
            };
            fields[start + position] = node;
        }
    }
    let width = first.len();
    let column = |field: usize| fields[field..].iter().copied().step_by(width);
    let among_text = Vec::from_iter((0..width).map(|field| has_text(column(field))));
    let values = fields.iter().enumerate().map(|(index, node)| {
        nested(node, among_text[index % width], depth + 1, cx).map_err(|error: Error| {
            let error = error.within(Step::field(&first[index % width].0));
            match elements.len() {
                1 => error,
                _ => error.within(format_args!("({})", index / width + 1)),
            }
        })
    });
    StructArray::new(dims, keys(), values.collect::<Result<_>>()?).map(Some)
}
