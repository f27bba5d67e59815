//! Serialised items, and how a list of them becomes a matrix, a struct array or cells.

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::base::{Element, ElementType, Exactness, NumbersRef, Result};
use crate::value::{CellArray, DenseArray, Dims, StructArray, Value, gather};

/// What a serializer gives. Numbers and structs stay open, to be joined with their neighbours.
pub(super) enum Item {
    Numbers(Block),
    Record(OpenStruct),
    Other(Value),
}

/// A number, or nested lists of numbers that are not ragged.
pub(super) struct Block {
    element: ElementType,
    /// The length of the lists at each level.
    shape: Vec<usize>,
    /// Row-major.
    bytes: SmallVec<[u8; 8]>,
}

#[derive(Default)]
pub(super) struct OpenStruct {
    pub(super) names: Vec<Cow<'static, str>>,
    pub(super) values: Vec<Value>,
}

impl Item {
    #[inline]
    pub(super) fn number<T: Element>(number: T) -> Self {
        Self::numbers(Vec::new(), NumbersRef::new(&[number]))
    }

    #[inline]
    pub(super) fn numbers(shape: Vec<usize>, numbers: NumbersRef<'_>) -> Self {
        Self::Numbers(Block {
            element: numbers.element,
            shape,
            bytes: SmallVec::from_slice(numbers.bytes),
        })
    }

    pub(super) fn other(value: impl Into<Value>) -> Self {
        Self::Other(value.into())
    }

    pub(super) fn into_value(self) -> Result<Value> {
        match self {
            Self::Numbers(block) => block.to_array().map(Value::from),
            Self::Record(record) => {
                Ok(StructArray::new(&[1, 1], record.names, record.values)?.into())
            }
            Self::Other(value) => Ok(value),
        }
    }
}

impl Block {
    fn numbers(&self) -> NumbersRef<'_> {
        let (element, bytes) = (self.element, &self.bytes[..]);
        NumbersRef { element, bytes }
    }

    fn to_array(&self) -> Result<DenseArray> {
        let (numbers, count) = (self.numbers(), self.numbers().len());
        if self.shape.len() < 2 {
            return Ok(DenseArray::from_parts(
                Dims::row(count),
                numbers.to_numbers()?,
                None,
            ));
        }
        // Where the element with a column-major index is here.
        let stored = |mut index: usize| {
            let mut at = 0;
            for size in &self.shape {
                (at, index) = (at * size + index % size, index / size);
            }
            at..at + 1
        };
        let numbers = gather(numbers, (0..count).map(stored), count)?;
        Ok(DenseArray::from_parts(
            Dims::new(&self.shape)?,
            numbers,
            None,
        ))
    }
}

/// The items of a list so far.
#[derive(Default)]
pub(super) struct List {
    /// The single numbers that the list starts with, while they are all of one type.
    run: Option<Block>,
    /// Otherwise, every item.
    items: Vec<Item>,
}

impl List {
    pub(super) fn len(&self) -> usize {
        (self.run.as_ref()).map_or(self.items.len(), |run| run.shape[0])
    }

    #[inline]
    pub(super) fn push(&mut self, item: Item) {
        match (&mut self.run, item) {
            (Some(run), Item::Numbers(one))
                if one.shape.is_empty() && one.element == run.element =>
            {
                run.bytes.extend_from_slice(&one.bytes);
                run.shape[0] += 1;
            }
            (None, Item::Numbers(mut one)) if one.shape.is_empty() && self.items.is_empty() => {
                one.shape.push(1);
                self.run = Some(one);
            }
            (_, item) => {
                let run = self.run.take();
                let each = run.iter().flat_map(|run| run.numbers().chunks(1));
                self.items
                    .extend(each.map(|one| Item::numbers(Vec::new(), one)));
                self.items.push(item);
            }
        }
    }

    pub(super) fn finish(self) -> Result<Item> {
        if let Some(block) = self.run.or_else(|| stack(&self.items)) {
            return Ok(Item::Numbers(block));
        }
        let dims = [1, self.items.len()];
        let Some(first) = self.items.first() else {
            return Ok(Item::other(Vec::<f64>::new()));
        };
        let has_fields =
            |item: &Item, names| matches!(item, Item::Record(one) if one.names == names);
        if let Item::Record(first) = first
            && self
                .items
                .iter()
                .all(|item| has_fields(item, &first.names[..]))
        {
            let names = first.names.clone();
            let mut values = Vec::with_capacity(names.len() * self.items.len());
            for item in self.items {
                if let Item::Record(record) = item {
                    values.extend(record.values);
                }
            }
            return StructArray::new(&dims, names, values).map(Item::other);
        }
        let cells = self.items.into_iter().map(Item::into_value);
        CellArray::new(&dims, cells.collect::<Result<_>>()?).map(Item::other)
    }
}

/// Numbers or blocks of one shape as one block. Mixed types become doubles, if none changes.
fn stack(items: &[Item]) -> Option<Block> {
    let all = items.iter().map(|item| match item {
        Item::Numbers(block) => Some(block),
        _ => None,
    });
    let all: Vec<&Block> = all.collect::<Option<_>>()?;
    let first = all.first()?;
    let mixed = all.iter().any(|block| block.element != first.element);
    let element = if mixed {
        ElementType::F64
    } else {
        first.element
    };
    let mut bytes = SmallVec::new();
    for block in &all {
        if block.shape != first.shape || mixed && block.element == ElementType::Bool {
            return None;
        }
        let numbers = block.numbers().convert(element, Exactness::Lossless).ok()?;
        bytes.extend_from_slice(numbers.bytes());
    }
    let shape = [&[items.len()], &first.shape[..]].concat();
    Some(Block {
        element,
        shape,
        bytes,
    })
}
