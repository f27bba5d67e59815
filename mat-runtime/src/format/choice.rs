//! What the next steps of a path pick from a cell or struct array, before any of it is decoded.

use std::ops::Range;

use crate::base::{Error, Result};
use crate::model::path;
use crate::value::{Dims, Selection, Step};

/// The children that one or two steps pick.
pub(crate) struct Choice {
    /// `None` is every element.
    pub(super) elements: Option<Selection>,
    /// The size of the chosen elements.
    pub(super) dims: Dims,
    /// `None` is every field, or the cell.
    pub(super) field: Option<usize>,
    /// Children in an element.
    pub(super) width: usize,
    /// Whether one child is wanted as itself, and not as an array of one.
    unwraps: bool,
    pub(super) steps: usize,
}

impl Choice {
    /// `fields` is `None` for a cell array. There is at least one step.
    pub(super) fn new(dims: &[usize], fields: Option<&[String]>, steps: &[Step]) -> Result<Self> {
        let elements = match &steps[0] {
            Step::Parentheses(subscripts) | Step::Braces(subscripts) => {
                Some(Selection::new(subscripts, dims)?)
            }
            Step::Field(_) => None,
        };
        let (subscripted, rest) = steps.split_at(usize::from(elements.is_some()));
        let mut field = None;
        if let (Some(names), Some(Step::Field(name))) = (fields, rest.first()) {
            let missing = || Error::no_such("field", name, names.iter().map(String::as_str));
            let found = names.iter().position(|known| known == name);
            field = Some(found.ok_or_else(|| path::after(missing(), subscripted))?);
        }
        Ok(Self {
            dims: Dims::new(elements.as_ref().map_or(dims, |chosen| &chosen.dims))?,
            elements,
            field,
            width: fields.map_or(1, <[_]>::len),
            unwraps: field.is_some() || matches!(steps[0], Step::Braces(_)),
            steps: subscripted.len() + usize::from(field.is_some()),
        })
    }

    /// The chosen children of each element.
    pub(super) fn fields(&self) -> Range<usize> {
        self.field.map_or(0..self.width, |field| field..field + 1)
    }

    /// The index of the one child that is wanted as itself.
    pub(super) fn single_child(&self) -> Option<usize> {
        let element = self.elements.as_ref().map_or(Some(0), Selection::single)?;
        (self.unwraps && self.dims.count() == 1).then(|| element * self.width + self.fields().start)
    }

    /// The index in the whole array of the child that is picked `index`th.
    #[cfg(feature = "v73")]
    pub(super) fn original(&self, index: usize) -> usize {
        let (element, field) = (index / self.fields().len(), index % self.fields().len());
        let found = self
            .elements
            .as_ref()
            .and_then(|chosen| chosen.indices().nth(element));
        found.unwrap_or(element) * self.width + self.fields().start + field
    }
}
