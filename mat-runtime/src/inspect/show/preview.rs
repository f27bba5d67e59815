//! The summary and the corner of an array, from one pass through it.

use std::collections::HashMap;

use super::node::TreeNode;
use super::sheet::{FROM_ONE, Sheet};
use super::summary;
use crate::base::{NumbersRef, Result};
use crate::inspect::brief;
use crate::inspect::number::{self, Digits};
use crate::value::{DenseSource, Part};

/// What is shown of an array that need not fit in memory. `visit` sees each piece, with the index
/// that it starts at.
pub(crate) fn preview(
    source: &mut dyn DenseSource,
    [height, columns]: [usize; 2],
    digits: Digits,
    mut visit: impl FnMut(Part, usize, NumbersRef<'_>),
) -> Result<TreeNode<'static>> {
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
    let text = Box::new(move |index| entries.get(&index).cloned().unwrap_or_default());
    let align = number::align(shape.complex);
    Ok(TreeNode {
        kind: brief::kind(&shape.dims, shape.complex, shape.element.class().name()),
        summary,
        sheet: Some(Sheet::of_array(&shape.dims, &FROM_ONE, align, text)),
        ..TreeNode::default()
    })
}
