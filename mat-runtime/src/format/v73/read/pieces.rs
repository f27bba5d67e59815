//! Taking a variable apart for another file, without decoding the elements that can be copied.

use std::collections::HashMap;

use super::Reader;
use super::node::{Form, Role, StoredValue};
use crate::base::{Class, ElementType, Result};
use crate::format::v73::hdf5::{Dataset, Source};
use crate::format::{Context, Elements, Piece, StoredTree};
use crate::generated::hdf5_matlab as matlab;
use crate::value::Value;

pub(super) struct Pieces {
    reader: Reader,
    root: u64,
    /// Each `[]` by its address. It is read once, however many cells share it.
    blanks: HashMap<u64, Value>,
}

impl StoredTree for Pieces {
    fn root(&self) -> u64 {
        self.root
    }

    fn open(&mut self, address: u64, depth: usize, cx: &mut Context<'_>) -> Result<Box<Piece>> {
        if let Some(blank) = self.blanks.get(&address) {
            return Ok(Box::new(Piece::Decoded(blank.clone())));
        }
        self.reader.ancestors.truncate(depth);
        let mut node = self.reader.descend(address, depth, cx)?;
        if let Some(piece) = self.undecoded(&mut node, cx)? {
            self.reader.ancestors.push(address);
            return Ok(Box::new(piece));
        }
        let value = self.reader.value_of(node, depth, cx)?;
        if value.is_blank() {
            self.blanks.insert(address, value.clone());
        }
        Ok(Box::new(Piece::Decoded(value)))
    }
}

impl Pieces {
    pub(super) fn new(reader: Reader, root: u64) -> Self {
        Self {
            reader,
            root,
            blanks: HashMap::new(),
        }
    }

    /// `None` if the value has to be decoded. `node` is then as it was.
    fn undecoded(&mut self, node: &mut StoredValue, cx: &mut Context<'_>) -> Result<Option<Piece>> {
        let (reader, object) = (&mut self.reader, &node.object);
        let is_empty = node.is_size_only || object.has_no_elements();
        if is_empty || !matches!(node.role, Role::Plain | Role::OldObject(_)) {
            return Ok(None);
        }
        let (class, element) = match node.form {
            Form::Dense(element) => (element.class(), element),
            Form::Char if node.has_code_points() => return Ok(None),
            Form::Char if object.attribute(matlab::ACTIVE).is_some() => return Ok(None),
            Form::Char => (Class::Char, ElementType::U16),
            Form::Sparse(element) => return self.sparse(node, element, cx),
            Form::Cell => {
                let dataset = reader.array_dataset(node)?;
                let cells = reader.references(&dataset, cx)?;
                return Ok(Some(Piece::Cell(dataset.dims, cells)));
            }
            Form::Struct => {
                let fields = reader.fields(node, cx)?;
                let values = reader.field_addresses(&fields, cx)?;
                return Ok(Some(Piece::Struct(fields.dims, fields.layout, values)));
            }
        };
        let dataset = reader.array_dataset(node)?;
        let elements = self.elements(dataset.dims.to_vec(), dataset, element, cx)?;
        Ok(Some(Piece::Array(class, elements)))
    }

    fn sparse(
        &self,
        node: &StoredValue,
        element: ElementType,
        cx: &mut Context<'_>,
    ) -> Result<Option<Piece>> {
        let mut parts = self.reader.sparse_parts(node, element, cx)?;
        let values = parts.values.filter(|values| values.dims.count() > 0);
        let Some((mut rows, values)) = parts.row_indices.zip(values) else {
            return Ok(None);
        };
        let (index, indices) = (ElementType::U64, Form::Char);
        let starts = self.reader.dataset(&mut parts.column_starts, indices)?;
        let rows = self.reader.dataset(&mut rows, indices)?;
        let lists = [
            (matlab::COLUMN_STARTS, starts, index),
            (matlab::ROW_INDICES, rows, index),
            (matlab::VALUES, values, element),
        ];
        let lists = lists.into_iter().map(|(name, list, element)| {
            let elements = self.elements(vec![list.dims.count()], list, element, cx);
            elements.map(|elements| (name, elements))
        });
        Ok(Some(Piece::Sparse {
            class: element.class(),
            rows: parts.dims[0],
            lists: lists.collect::<Result<_>>()?,
        }))
    }

    fn elements(
        &self,
        dims: Vec<usize>,
        dataset: Dataset,
        element: ElementType,
        cx: &mut Context<'_>,
    ) -> Result<Elements> {
        let file = &self.reader.file;
        let stored = dataset.movable(file, &dims, element, cx)?;
        if stored.is_none() {
            dataset.charge_whole(file, cx)?;
        }
        Ok(Elements {
            dims,
            source: Box::new(Source::new(file, dataset, element, cx)?),
            stored,
        })
    }
}
