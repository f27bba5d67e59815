//! Which elements of an array a list of subscripts picks.

use std::ops::Range;

use super::path_syntax::{Position, Subscript};
use super::{Dims, Size};
use crate::base::{Error, ErrorKind, Result};

/// Evenly spaced positions along one dimension, from 0.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Axis {
    pub(crate) first: usize,
    pub(crate) step: isize,
    pub(crate) count: usize,
    /// The size of the dimension.
    pub(crate) size: usize,
}

impl Axis {
    /// Every position of a dimension.
    pub(crate) fn all(size: usize) -> Self {
        Self {
            first: 0,
            step: 1,
            count: size,
            size,
        }
    }

    pub(crate) fn one(first: usize, size: usize) -> Self {
        Self {
            first,
            count: 1,
            ..Self::all(size)
        }
    }

    /// The position that is picked `index`th.
    pub(crate) fn position(self, index: usize) -> usize {
        self.first
            .wrapping_add_signed(self.step.wrapping_mul(index as isize))
    }

    pub(crate) fn positions(self) -> impl ExactSizeIterator<Item = usize> + Clone {
        (0..self.count).map(move |index| self.position(index))
    }

    /// The same positions, from the last to the first.
    fn reversed(self) -> Self {
        Self {
            first: self.position(self.count.saturating_sub(1)),
            step: -self.step,
            ..self
        }
    }
}

/// Subscripts that were checked against an array's size.
#[derive(Clone)]
pub(crate) struct Selection {
    /// The size of the result.
    pub(crate) dims: Dims,
    /// One for each subscript. As in MATLAB, the last covers all remaining dimensions.
    pub(crate) axes: Vec<Axis>,
}

impl Selection {
    pub(crate) fn new(subscripts: &[Subscript], dims: &[usize]) -> Result<Self> {
        let mut axes = Vec::new();
        for (index, subscript) in subscripts.iter().enumerate() {
            let end = if index + 1 == subscripts.len() {
                dims.len()
            } else {
                index + 1
            };
            let covered = dims.get(index..end).unwrap_or_default();
            let size = match Dims::new(covered) {
                Ok(covered) => covered.require_countable()?,
                // Only a sparse matrix can be so large.
                Err(_) => usize::MAX,
            };
            axes.push(resolve(*subscript, size).map_err(|position| {
                let message = match position {
                    ..1 => format!("index {position} is out of range: indices start at 1"),
                    _ => format!(
                        "index {position} is out of range for a {} array",
                        Size(dims)
                    ),
                };
                Error::new(ErrorKind::NotFound, message)
            })?);
        }
        let mut sizes: Vec<usize> = axes.iter().map(|axis| axis.count).collect();
        let is_column = dims.len() == 2 && dims[1] == 1 && dims[0] != 1;
        if sizes.len() == 1 && subscripts[0] != Subscript::All && !is_column {
            sizes.insert(0, 1);
        }
        while sizes.len() > 2 && sizes.last() == Some(&1) {
            sizes.pop();
        }
        Ok(Self {
            dims: Dims::new(&sizes)?,
            axes,
        })
    }

    /// Some whole rows of an array of size `dims`.
    pub(crate) fn rows(rows: Axis, dims: &[usize]) -> Result<Self> {
        Ok(Self {
            dims: Dims::new(&[&[rows.count], &dims[1..]].concat())?,
            axes: vec![rows, Axis::all(dims[1..].iter().product())],
        })
    }

    /// The index of the one element that is picked, if it is one.
    pub(crate) fn single(&self) -> Option<usize> {
        (self.dims.count() == 1).then(|| self.indices().next())?
    }

    /// The picked elements as runs of neighbours, in the order of the result.
    pub(crate) fn runs(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        let mut length = 1;
        let mut merged = 0;
        while let Some(axis) = self.axes.get(merged).filter(|axis| axis.step == 1) {
            length *= axis.count;
            merged += 1;
            if axis.count != axis.size {
                break;
            }
        }
        (0..self.dims.count().checked_div(length).unwrap_or(0)).map(move |run| {
            let (mut rest, mut stride, mut start) = (run * length, 1usize, 0usize);
            for axis in &self.axes {
                start =
                    start.saturating_add(axis.position(rest % axis.count).saturating_mul(stride));
                rest /= axis.count;
                stride = stride.saturating_mul(axis.size);
            }
            start..start.saturating_add(length)
        })
    }

    /// The index of each picked element, in the order of the result.
    pub(crate) fn indices(&self) -> impl Iterator<Item = usize> + '_ {
        self.runs().flatten()
    }

    /// The same elements in the order of the file, and what then puts them in the order asked for.
    pub(crate) fn in_file_order(&self) -> (Self, Option<Self>) {
        let (mut rising, mut reorder) = (self.clone(), self.clone());
        for (read, placed) in rising.axes.iter_mut().zip(&mut reorder.axes) {
            *placed = Axis::all(read.count);
            if read.step < 0 {
                (*read, *placed) = (read.reversed(), placed.reversed());
            }
        }
        let falls = self.axes.iter().any(|axis| axis.step < 0);
        (rising, falls.then_some(reorder))
    }
}

/// The error is the position that is out of range.
fn resolve(subscript: Subscript, size: usize) -> Result<Axis, i128> {
    let number = |position: Position| {
        i128::from(position.offset) + if position.from_end { size as i128 } else { 0 }
    };
    let (first, step, last) = match subscript {
        Subscript::All => (1, 1, size as i128),
        Subscript::One(position) => (number(position), 1, number(position)),
        Subscript::Range { first, step, last } => (number(first), step.into(), number(last)),
    };
    if step == 0 || (last - first).signum() == -i128::signum(step) {
        return Ok(Axis {
            count: 0,
            ..Axis::all(size)
        });
    }
    let steps = (last - first) / step;
    match [first, first + steps * step]
        .into_iter()
        .find(|at| !(1..=size as i128).contains(at))
    {
        Some(position) => Err(position),
        None => Ok(Axis {
            first: (first - 1) as usize,
            step: isize::try_from(if steps == 0 { 1 } else { step }).map_err(|_| first + step)?,
            count: steps as usize + 1,
            size,
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::value::{Step, path_syntax};

    fn selection(subscripts: &str, dims: &[usize]) -> Selection {
        let [Step::Parentheses(subscripts)] = &path_syntax::parse(subscripts).unwrap()[..] else {
            panic!()
        };
        Selection::new(subscripts, dims).unwrap()
    }

    #[test]
    fn neighbouring_elements_merge_into_runs() {
        let runs = |text| {
            Vec::from_iter(
                selection(text, &[3, 4])
                    .runs()
                    .map(|run| (run.start, run.end)),
            )
        };
        assert_eq!(runs("(:, 2:3)"), [(3, 9)]);
        assert_eq!(runs("(2:3, 1:2)"), [(1, 3), (4, 6)]);
        assert_eq!(runs("(3:-2:1, 1)"), [(2, 3), (0, 1)]);
    }

    #[test]
    fn file_order_and_its_reordering_give_the_selection() {
        let wanted = selection("(end:-2:1, 4:-1:3)", &[5, 4]);
        let (rising, reorder) = wanted.in_file_order();
        let read = Vec::from_iter(rising.indices());
        assert!(read.is_sorted());
        assert!(
            reorder
                .unwrap()
                .indices()
                .map(|at| read[at])
                .eq(wanted.indices())
        );
    }
}
