//! Following a path without decoding what it passes by.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::arrays::from_utf16;
use super::fields::Fields;
use super::node::{Form, Role, StoredValue};
use super::values::interleave;
use super::{Reader, Variables};
use crate::base::{ElementType, Result, locked};
use crate::format::v73::hdf5::{Dataset, Member};
use crate::format::{Cache, Choice, Context, VariableInfo};
use crate::model::path;
use crate::value::path_syntax::Subscript;
use crate::value::{CellArray, Selection, Step, StructArray, Value, cell_step, field_step};

/// Of the structs that paths have led through, by their address.
pub(super) type KnownFields = Mutex<HashMap<u64, Arc<Fields>>>;

/// A walk along a path into one variable.
pub(super) struct Walk<'a> {
    reader: Reader,
    known_fields: &'a KnownFields,
    /// The steps that were followed.
    taken: usize,
}

/// Where going down one value at a time has ended.
enum Reached {
    /// No step is left, or the next needs the whole value.
    Whole(u64),
    /// An array of numbers or text that the next step slices.
    Array(Box<StoredValue>, Vec<Subscript>),
    /// The next steps pick these values, from a cell or from a struct with these fields.
    Children(Vec<u64>, Choice, Option<Arc<Fields>>),
}

impl<'a> Walk<'a> {
    pub(super) fn new(file: &'a Variables, cache: &Arc<Cache>) -> Self {
        let mut container = file.container.clone();
        container.slices = Some(Arc::clone(cache));
        Self {
            reader: Reader::new(&container),
            known_fields: &file.known_fields,
            taken: 0,
        }
    }

    /// The value that the first of `steps` lead to from `address`, and how many those are.
    pub(super) fn read(
        mut self,
        address: u64,
        steps: &[Step],
        cx: &mut Context<'_>,
    ) -> Result<(Value, usize)> {
        let reached = self.descend(address, steps, cx);
        let read = reached.and_then(|reached| self.reader.decode(reached, cx));
        let (value, more) = read.map_err(|error| path::after(error, &steps[..self.taken]))?;
        Ok((value, self.taken + more))
    }

    /// The header that all of `steps` lead to from `address`, if there is one.
    pub(super) fn header(
        mut self,
        address: u64,
        steps: &[Step],
        cx: &mut Context<'_>,
    ) -> Result<Option<VariableInfo>> {
        let reached = self.descend(address, steps, cx);
        match reached.map_err(|error| path::after(error, &steps[..self.taken]))? {
            Reached::Whole(address) if self.taken == steps.len() => {
                let member = Member {
                    name: String::new(),
                    header: Some(address),
                    position: 0,
                };
                self.reader.info(&member, cx).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Follows `steps` while each picks one child.
    fn descend(
        &mut self,
        mut address: u64,
        steps: &[Step],
        cx: &mut Context<'_>,
    ) -> Result<Reached> {
        while let rest @ [step, ..] = &steps[self.taken..]
            && !self.reader.ancestors.contains(&address)
        {
            cx.check_depth(self.reader.ancestors.len())?;
            let mut node = self.reader.node(address, cx)?;
            if node.is_size_only || !matches!(node.role, Role::Plain | Role::OldObject(_)) {
                break;
            }
            let (addresses, choice, fields) = match (node.form, step) {
                (Form::Struct, Step::Parentheses(_) | Step::Field(_)) => {
                    let fields = self.fields(&mut node, cx)?;
                    let choice = Choice::new(&fields.dims, Some(&fields.layout.fields), rest)?;
                    let reader = &self.reader;
                    let column =
                        |field| reader.chosen(reader.column(&fields, field, cx)?, &choice, cx);
                    let addresses = match choice.single_child() {
                        _ if fields.by_reference => interleave(choice.fields().map(column))?,
                        Some(field) => vec![
                            fields.members[field]
                                .address()
                                .map_err(|error| path::after(error, &rest[..choice.steps]))?,
                        ],
                        // `s(1:0)` gives the names of the fields, and needs none of their values.
                        None if choice.dims.count() == 0 => Vec::new(),
                        None => break,
                    };
                    (addresses, choice, Some(fields))
                }
                (Form::Cell, Step::Parentheses(_) | Step::Braces(_)) => {
                    let dataset = self.reader.array_dataset(&mut node)?;
                    let choice = Choice::new(&dataset.dims, None, rest)?;
                    (self.reader.chosen(dataset, &choice, cx)?, choice, None)
                }
                (Form::Dense(_) | Form::Char, Step::Parentheses(subscripts))
                    if !node.has_code_points() =>
                {
                    return Ok(Reached::Array(node, subscripts.clone()));
                }
                _ => break,
            };
            self.reader.ancestors.push(address);
            if choice.single_child().is_none() {
                return Ok(Reached::Children(addresses, choice, fields));
            }
            (address, self.taken) = (addresses[0], self.taken + choice.steps);
        }
        Ok(Reached::Whole(address))
    }

    fn fields(&mut self, node: &mut StoredValue, cx: &mut Context<'_>) -> Result<Arc<Fields>> {
        const MOST_KNOWN: usize = 256;
        if let Some(known) = locked(self.known_fields).get(&node.object.address) {
            return Ok(Arc::clone(known));
        }
        let fields = Arc::new(self.reader.fields(node, cx)?);
        let mut known = locked(self.known_fields);
        if known.len() == MOST_KNOWN {
            known.clear();
        }
        known.insert(node.object.address, Arc::clone(&fields));
        Ok(fields)
    }
}

impl Reader {
    /// The value of what was reached, and how many more steps that takes in.
    fn decode(&mut self, reached: Reached, cx: &mut Context<'_>) -> Result<(Value, usize)> {
        let depth = self.ancestors.len();
        Ok(match reached {
            Reached::Array(mut node, subscripts) => {
                let dataset = self.array_dataset(&mut node)?;
                let selection = Selection::new(&subscripts, &dataset.dims)?;
                let select = |element| dataset.select(&self.file, &selection, element, cx);
                match node.form {
                    Form::Dense(element) => (select(element)?.into(), 1),
                    _ => (from_utf16(select(ElementType::U16)?)?, 1),
                }
            }
            Reached::Whole(address) => (self.value(address, depth, cx)?, 0),
            Reached::Children(addresses, choice, fields) => {
                let step = |index| match (&fields, choice.original(index)) {
                    (Some(of), child) => field_step(&of.layout.fields, of.dims.count(), child),
                    (None, child) => cell_step(child),
                };
                let values = self.children(&addresses, &step, depth, cx)?;
                let value = match fields.filter(|_| choice.field.is_none()) {
                    Some(fields) => {
                        StructArray::from_parts(choice.dims, fields.layout.clone(), values).into()
                    }
                    None => CellArray::from_parts(choice.dims, values).into(),
                };
                (value, choice.steps)
            }
        })
    }

    /// The references of the chosen elements.
    fn chosen(&self, all: Dataset, choice: &Choice, cx: &mut Context<'_>) -> Result<Vec<u64>> {
        match &choice.elements {
            Some(chosen) => all
                .select(&self.file, chosen, ElementType::U64, cx)?
                .into_vec(),
            None => self.references(&all, cx),
        }
    }
}
