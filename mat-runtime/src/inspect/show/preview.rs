//! The summary and the corner of an array, from one pass through it.

use std::collections::HashMap;

use super::node::Node;
use super::sheet::{Numbering, Sheet};
use super::summary;
use crate::base::{NumbersRef, Result};
use crate::inspect::brief;
use crate::inspect::grid::Align;
use crate::inspect::number::{self, Digits};
use crate::value::{DenseSource, Part};

/// What is shown of an array that need not fit in memory.
pub(crate) struct Preview {
    kind: String,
    pub(super) dims: Vec<usize>,
    align: Align,
    summary: String,
    /// By the index of the element.
    entries: HashMap<usize, String>,
}

impl Preview {
    /// `visit` sees each piece, with the index that it starts at.
    pub(crate) fn take(
        source: &mut dyn DenseSource,
        height: usize,
        columns: usize,
        digits: Digits,
        mut visit: impl FnMut(Part, usize, NumbersRef<'_>),
    ) -> Result<Self> {
        let shape = source.shape().clone();
        let visible = Sheet::visible(&shape.dims, height, columns);
        let mut entries: HashMap<usize, String> = HashMap::new();
        let summary = summary::summarise(source, |part, start, numbers| {
            visit(part, start, numbers);
            let from = visible.partition_point(|index| *index < start);
            for index in &visible[from..] {
                let Some(number) = numbers.get(index - start) else {
                    break;
                };
                let text = number::entry(number, shape.element, digits);
                let entry = entries.entry(*index).or_default();
                *entry = match part {
                    Part::Real => text,
                    Part::Imaginary => number::complex(entry, &text),
                };
            }
        })?;
        Ok(Self {
            kind: brief::kind(&shape.dims, shape.complex, shape.element.class().name()),
            dims: shape.dims.to_vec(),
            align: number::align(shape.complex),
            summary,
            entries,
        })
    }

    pub(crate) fn node<'a>(&'a self, numbering: &'a Numbering) -> Node<'a> {
        let text = |index| self.entries.get(&index).cloned().unwrap_or_default();
        Node {
            summary: self.summary.clone(),
            sheet: Some(Sheet::of_array(
                &self.dims,
                numbering,
                self.align,
                Box::new(text),
            )),
            ..Node::new(self.kind.clone())
        }
    }
}
