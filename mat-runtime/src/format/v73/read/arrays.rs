//! Numeric, char and sparse arrays.

use super::Reader;
use super::node::{Form, Node};
use crate::base::{ElementType, Error, Numbers, Result, memory};
use crate::format::Context;
use crate::format::v73::hdf5::{Dataset, Member, Members, Object};
use crate::generated::hdf5_matlab as matlab;
use crate::value::{CharArray, DenseArray, Dims, SparseColumns, Value};

/// The members of a sparse matrix.
pub(super) struct SparseParts {
    pub(super) dims: Dims,
    pub(super) is_complex: bool,
    column_starts: Box<Object>,
    row_indices: Option<Box<Object>>,
    values: Option<Dataset>,
}

impl Reader {
    /// An array of `form` that has no elements.
    pub(super) fn empty_array_of_size(
        &self,
        node: &mut Node,
        cx: &mut Context<'_>,
    ) -> Result<Value> {
        let dims = self.stored_dims(node, cx)?;
        let Form::Dense(element) = node.form else {
            return Ok(CharArray::from_units(dims, Vec::new()).into());
        };
        let none = Numbers::none(element);
        let imaginary = (node.is_complex() && element != ElementType::Bool).then(|| none.clone());
        Ok(DenseArray::from_parts(dims, none, imaginary).into())
    }

    pub(super) fn text(&self, dataset: &Dataset, cx: &mut Context<'_>) -> Result<Value> {
        let element = match dataset.stored.width() {
            ..=2 => ElementType::U16,
            _ => ElementType::U32,
        };
        let array = dataset.read(&self.file, element, cx)?;
        match element {
            ElementType::U16 => from_utf16(array),
            _ => from_utf32(&array, cx),
        }
    }

    pub(super) fn sparse_parts(
        &self,
        node: &Node,
        element: ElementType,
        cx: &mut Context<'_>,
    ) -> Result<SparseParts> {
        let damaged = |message: &str| self.file.damaged(node.object.address, message);
        let members = Members::read(&self.file, &node.object)?;
        let mut member = |name| {
            let address = members.get(name).map(Member::address).transpose()?;
            address.map(|address| self.object(address, cx)).transpose()
        };
        let column_starts = member(matlab::COLUMN_STARTS)?;
        let column_starts =
            column_starts.ok_or_else(|| damaged("a sparse matrix has no column starts"))?;
        let values = member(matlab::VALUES)?
            .map(|mut values| self.dataset(&mut values, Form::Dense(element)));
        let values = values.transpose()?;
        let rows = self
            .number_attribute(&node.object, matlab::SPARSE)?
            .unwrap_or(0);
        let sizes = column_starts.dataspace.iter().flat_map(|space| &space.dims);
        let columns = sizes
            .fold(1, |count: u64, size| count.saturating_mul(*size))
            .saturating_sub(1);
        let dims = usize::try_from(rows)
            .ok()
            .zip(usize::try_from(columns).ok());
        let dims = dims.ok_or_else(|| damaged("a sparse matrix is too large to count"))?;
        Ok(SparseParts {
            dims: Dims::new(&[dims.0, dims.1]).map_err(|error| damaged(error.message()))?,
            is_complex: values
                .as_ref()
                .map_or(node.is_complex(), |values| values.stored.is_complex())
                && element != ElementType::Bool,
            column_starts,
            row_indices: member(matlab::ROW_INDICES)?,
            values,
        })
    }

    pub(super) fn sparse(
        &self,
        node: &Node,
        element: ElementType,
        cx: &mut Context<'_>,
    ) -> Result<Value> {
        let mut parts = self.sparse_parts(node, element, cx)?;
        let column_starts = self.indices(&mut parts.column_starts, cx)?;
        let row_indices = parts
            .row_indices
            .map(|mut rows| self.indices(&mut rows, cx));
        let mut row_indices = row_indices.transpose()?.unwrap_or_default();
        let (real, imag) = match parts.values {
            Some(values) => {
                let DenseArray { real, imag, .. } = values.read(&self.file, element, cx)?;
                (real, imag.map(|imag| *imag))
            }
            None => (
                Numbers::none(element),
                parts.is_complex.then(|| Numbers::none(element)),
            ),
        };
        // The lists may have room for more entries than there are.
        let count = column_starts.last().copied().unwrap_or(0);
        row_indices.truncate(count);
        let cut = |part: Numbers| match part.len() > count {
            true => part.as_ref().slice(0..count).to_numbers(),
            false => Ok(part),
        };
        let columns = SparseColumns {
            stored: None,
            dims: [parts.dims[0], parts.dims[1]],
            column_starts,
            row_indices,
            real: cut(real)?,
            imag: imag.map(cut).transpose()?,
        };
        let offset = self.file.offset(node.object.address);
        Ok(cx.sparse_matrix(columns, offset)?.into())
    }
}

pub(super) fn from_utf16(array: DenseArray) -> Result<Value> {
    let dims = array.dims.clone();
    Ok(CharArray::try_from_units(dims, array.into_vec()?)?.into())
}

/// A code point may take two units, so rows can grow; the shorter ones are padded with blanks.
fn from_utf32(array: &DenseArray, cx: &mut Context<'_>) -> Result<Value> {
    let points = array.real::<u32>()?;
    if points.iter().all(|point| u16::try_from(*point).is_ok()) {
        return from_utf16(array.clone().cast::<u16>()?);
    }
    let (rows, columns) = (array.dims[0], array.dims[1]);
    let row = |row: usize| {
        let first = row / rows * rows * columns + row % rows;
        points[first..].iter().step_by(rows).take(columns)
    };
    let units_in = |point: &u32| if u16::try_from(*point).is_ok() { 1 } else { 2 };
    let all_rows = 0..points.len() / columns;
    let width = all_rows
        .clone()
        .map(|index| row(index).map(units_in).sum())
        .max()
        .unwrap_or(0);
    let mut sizes = array.dims.to_vec();
    sizes[1] = width;
    let dims = Dims::new(&sizes)?;
    cx.charge(0, 2 * dims.count() as u64)?;
    let mut units: Vec<u16> = memory::with_capacity(dims.count())?;
    units.resize(dims.count(), b' '.into());
    for index in all_rows {
        let mut slots = units[index / rows * rows * width + index % rows..]
            .iter_mut()
            .step_by(rows);
        for point in row(index) {
            let mut pair = [*point as u16, 0];
            if units_in(point) == 2 {
                let letter = char::from_u32(*point);
                letter
                    .ok_or_else(|| Error::damaged(format!("{point:#x} is not a character")))?
                    .encode_utf16(&mut pair);
            }
            pair.iter()
                .take(units_in(point))
                .zip(&mut slots)
                .for_each(|(unit, slot)| *slot = *unit);
        }
    }
    Ok(CharArray::try_from_units(dims, units)?.into())
}
