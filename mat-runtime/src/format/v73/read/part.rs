//! Following a path without decoding what it passes by.

use super::Reader;
use super::arrays::from_utf16;
use super::fields::Fields;
use super::node::{Form, Role, StoredValue};
use super::values::interleave;
use crate::base::{ElementType, Result};
use crate::format::v73::hdf5::Dataset;
use crate::format::{Choice, Context};
use crate::model::path;
use crate::value::{CellArray, Selection, Step, StructArray, Value, cell_step, field_step};

/// Where some steps led, and how many they were.
enum PathProgress {
    Header(u64, usize),
    Value(Value, usize),
}

impl Reader {
    /// The value that the first of `steps` lead to from `address`, and how many those are.
    pub(super) fn part(
        &mut self,
        mut address: u64,
        steps: &[Step],
        cx: &mut Context<'_>,
    ) -> Result<(Value, usize)> {
        let mut taken = 0;
        loop {
            let (depth, rest) = (self.ancestors.len(), &steps[taken..]);
            let mut advance = |cx: &mut Context<'_>| {
                if !rest.is_empty() && !self.ancestors.contains(&address) {
                    cx.check_depth(depth)?;
                    let mut node = self.node(address, cx)?;
                    self.ancestors.push(address);
                    if let Some(progress) = self.advance(&mut node, rest, depth, cx)? {
                        return Ok(progress);
                    }
                    self.ancestors.pop();
                }
                Ok(PathProgress::Value(self.value(address, depth, cx)?, 0))
            };
            match advance(cx).map_err(|error| path::after(error, &steps[..taken]))? {
                PathProgress::Header(next, count) => (address, taken) = (next, taken + count),
                PathProgress::Value(value, count) => return Ok((value, taken + count)),
            }
        }
    }

    /// `None` if the next step needs the whole value.
    fn advance(
        &mut self,
        node: &mut StoredValue,
        steps: &[Step],
        depth: usize,
        cx: &mut Context<'_>,
    ) -> Result<Option<PathProgress>> {
        if node.is_size_only || !matches!(node.role, Role::Plain | Role::OldObject(_)) {
            return Ok(None);
        }
        let subscripts = match (node.form, &steps[0]) {
            (Form::Struct, Step::Parentheses(_) | Step::Field(_)) => {
                let fields = self.fields(node, cx)?;
                return self.advance_in_struct(fields, steps, depth, cx);
            }
            (Form::Cell, Step::Parentheses(_) | Step::Braces(_)) => {
                let dataset = self.array_dataset(node)?;
                let choice = Choice::new(&dataset.dims, None, steps)?;
                let addresses = self.chosen(dataset, &choice, cx)?;
                if choice.single_child().is_some() {
                    return Ok(Some(PathProgress::Header(addresses[0], 1)));
                }
                let step = |index| cell_step(choice.original(index));
                let cells = self.children(&addresses, &step, depth + 1, cx)?;
                let cells = CellArray::from_parts(choice.dims, cells);
                return Ok(Some(PathProgress::Value(cells.into(), 1)));
            }
            (Form::Dense(_) | Form::Char, Step::Parentheses(subscripts)) => subscripts,
            _ => return Ok(None),
        };
        let dataset = self.array_dataset(node)?;
        if node.has_code_points() {
            return Ok(None);
        }
        let selection = Selection::new(subscripts, &dataset.dims)?;
        let value = match node.form {
            Form::Dense(element) => dataset.select(&self.file, &selection, element, cx)?.into(),
            _ => from_utf16(dataset.select(&self.file, &selection, ElementType::U16, cx)?)?,
        };
        Ok(Some(PathProgress::Value(value, 1)))
    }

    fn advance_in_struct(
        &mut self,
        fields: Fields,
        steps: &[Step],
        depth: usize,
        cx: &mut Context<'_>,
    ) -> Result<Option<PathProgress>> {
        let names = &fields.layout.fields;
        let choice = Choice::new(&fields.dims, Some(names), steps)?;
        if !fields.by_reference {
            let Some(field) = choice.single_child() else {
                return Ok(None);
            };
            let address = fields.members[field].address();
            let address = address.map_err(|error| path::after(error, &steps[..choice.steps]))?;
            return Ok(Some(PathProgress::Header(address, choice.steps)));
        }
        let column = |field| self.chosen(self.column(&fields, field, cx)?, &choice, cx);
        let addresses = interleave(choice.fields().map(column))?;
        if choice.single_child().is_some() {
            return Ok(Some(PathProgress::Header(addresses[0], choice.steps)));
        }
        let step = |index| field_step(names, fields.dims.count(), choice.original(index));
        let values = self.children(&addresses, &step, depth + 1, cx)?;
        let value = match choice.field {
            Some(_) => CellArray::from_parts(choice.dims, values).into(),
            None => StructArray::from_parts(choice.dims, fields.layout, values).into(),
        };
        Ok(Some(PathProgress::Value(value, choice.steps)))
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
