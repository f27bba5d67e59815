//! Numeric, char and sparse arrays.

use super::Reader;
use super::node::{Form, StoredValue};
use crate::base::{ElementType, Numbers, Result};
use crate::format::v73::hdf5::{Dataset, Member, Members, Object};
use crate::format::{Context, as_damage};
use crate::generated::hdf5_matlab as matlab;
use crate::value::{CharArray, DenseArray, Dims, SparseColumns, Value};

/// The members of a sparse matrix.
pub(super) struct SparseParts {
    pub(super) dims: Dims,
    pub(super) is_complex: bool,
    pub(super) column_starts: Box<Object>,
    pub(super) row_indices: Option<Box<Object>>,
    pub(super) values: Option<Dataset>,
}

impl Reader {
    /// An array of `form` that has no elements.
    pub(super) fn empty_array_of_size(
        &self,
        node: &mut StoredValue,
        cx: &mut Context<'_>,
    ) -> Result<Value> {
        let dims = self.stored_dims(node, cx)?;
        if node.is_unset && dims == Dims::empty() {
            return Ok(Value::unset());
        }
        let Form::Dense(element) = node.form else {
            // Only the width of its size tells the name of Simulink's unnamed signal from `''`.
            let none = Numbers::Inline {
                element: ElementType::U8,
                length: 0,
                is_unset: node.stored_width() == Some(size_of::<u16>()),
                words: Default::default(),
            };
            return Ok(CharArray::from_ascii(dims, none).into());
        };
        let none = Numbers::none(element);
        let imaginary = node.is_complex().then(|| none.clone());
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
            _ => {
                // A code point may take two units.
                cx.charge(0, array.real.bytes().len() as u64)?;
                let text = CharArray::from_code_points(&array.dims, array.real()?);
                Ok(text.map_err(as_damage)?.into())
            }
        }
    }

    pub(super) fn sparse_parts(
        &self,
        node: &StoredValue,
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
        let rows = self.number_attribute(&node.object, matlab::SPARSE)?;
        let sizes = column_starts.dataspace.iter().flat_map(|space| &space.dims);
        let starts = sizes.copied().fold(1, u64::saturating_mul);
        let sizes = [rows.unwrap_or(0), starts.saturating_sub(1)];
        let [rows, columns] = sizes.map(|size| self.file.size(node.object.address, size));
        Ok(SparseParts {
            dims: Dims::new(&[rows?, columns?]).map_err(|error| damaged(error.message()))?,
            is_complex: values
                .as_ref()
                .map_or(node.is_complex(), |all| all.stored.is_complex()),
            column_starts,
            row_indices: member(matlab::ROW_INDICES)?,
            values,
        })
    }

    pub(super) fn sparse(
        &self,
        node: &StoredValue,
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
        cx.sparse_matrix(columns, self.file.offset(node.object.address))
    }
}

pub(super) fn from_utf16(array: DenseArray) -> Result<Value> {
    let dims = array.dims.clone();
    Ok(CharArray::try_from_units(dims, array.into_vec()?)?.into())
}
