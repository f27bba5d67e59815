//! `categorical`.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::properties::{self, PropertyReader};
use super::{Array, BuiltIn, Kind, View, labels};
use crate::base::{ElementType, Error, Exactness, Number, NumbersRef, Result};
use crate::generated::classes::Categorical as Layout;
use crate::value::{DenseArray, Dims, Selection, Value};

pub(super) const BUILT_IN: BuiltIn = BuiltIn {
    name: Layout::CLASS,
    kind: Kind::Array,
    read: |value| Ok(View::Array(Array::Categories(value.try_into()?))),
    dims: Some(|stored| stored.dims_of(Layout::CODES)),
};

/// A `categorical` array, in column-major order. `None` is `<undefined>`.
///
/// ```
/// use mat_runtime::Value;
/// use mat_runtime::views::Categorical;
///
/// let sizes = Categorical::new(&[3, 1], ["small", "large"], [Some(1), None, Some(0)])?;
/// let value = Value::from(sizes.with_ordinal(true));
/// let sizes = Categorical::try_from(&value)?;
/// assert_eq!(sizes.iter().collect::<Vec<_>>(), [Some("large"), None, Some("small")]);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Categorical<'a> {
    categories: Vec<String>,
    /// Unsigned. From 1 into `categories`, or 0.
    codes: Cow<'a, DenseArray>,
    ordinal: bool,
    protected: bool,
}

impl Categorical<'_> {
    /// An array of indices, from 0, into `categories`.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if a category is empty or repeated, if an
    /// index is out of range, or if `dims` asks for another number of indices.
    pub fn new(
        dims: &[usize],
        categories: impl IntoIterator<Item = impl Into<String>>,
        indices: impl IntoIterator<Item = Option<usize>>,
    ) -> Result<Self> {
        let categories: Vec<String> = categories.into_iter().map(Into::into).collect();
        labels::check_distinct(categories.iter().map(String::as_str), "category")?;
        let count = categories.len();
        let codes = indices.into_iter().map(|index| match index {
            None => Ok(0),
            Some(index) if index < count => Ok(index as u64 + 1),
            Some(index) => Err(Error::invalid(format!(
                "index {index} is out of range for {count} categories"
            ))),
        });
        let codes = codes.collect::<Result<Vec<u64>>>()?;
        // MATLAB keeps the greatest code of each type for its own use.
        let element = match count as u64 {
            count if count < u8::MAX.into() => ElementType::U8,
            count if count < u16::MAX.into() => ElementType::U16,
            count if count < u32::MAX.into() => ElementType::U32,
            _ => ElementType::U64,
        };
        let dims = Dims::holding(dims, codes.len())?;
        let codes = NumbersRef::new(&codes).convert(element, Exactness::Lossless)?;
        Ok(Self {
            categories,
            codes: Cow::Owned(DenseArray::from_parts(dims, codes, None)),
            ordinal: false,
            protected: false,
        })
    }

    /// An array whose categories are its distinct `names`, sorted. An empty name is undefined.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `dims` asks for another number of names.
    pub fn from_names(
        dims: &[usize],
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self> {
        let names: Vec<_> = names.into_iter().collect();
        let names = names.iter().map(AsRef::as_ref);
        let distinct: BTreeSet<&str> = names.clone().filter(|name| !name.is_empty()).collect();
        let categories = Vec::from_iter(distinct);
        let indices = names.map(|name| categories.binary_search(&name).ok());
        Self::new(dims, categories.iter().copied(), indices)
    }

    /// Sets whether the categories are in rising order. Such an array is always protected.
    #[must_use]
    pub fn with_ordinal(mut self, ordinal: bool) -> Self {
        self.ordinal = ordinal;
        self.protected |= ordinal;
        self
    }

    /// Sets whether MATLAB refuses to add a category on assignment.
    #[must_use]
    pub fn with_protected(mut self, protected: bool) -> Self {
        self.protected = protected || self.ordinal;
        self
    }

    /// Rows, columns and any further dimensions.
    pub fn dims(&self) -> &[usize] {
        self.codes.dims()
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.codes.len()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.codes.is_empty()
    }

    /// The categories, used or not, in order.
    pub fn categories(&self) -> &[String] {
        &self.categories
    }

    /// Whether the categories are in rising order.
    pub fn is_ordinal(&self) -> bool {
        self.ordinal
    }

    /// Whether MATLAB refuses to add a category on assignment.
    pub fn is_protected(&self) -> bool {
        self.protected
    }

    /// The category of the element at `index`, from 0. `None` if undefined or past the end.
    pub fn get(&self, index: usize) -> Option<&str> {
        Some(&self.categories[self.index(index)?])
    }

    /// The category of each element.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// For each element, the index of its category, from 0.
    pub fn indices(&self) -> impl ExactSizeIterator<Item = Option<usize>> {
        (0..self.len()).map(|index| self.index(index))
    }

    pub(crate) fn index(&self, element: usize) -> Option<usize> {
        let code: u64 = self.codes.real.as_ref().get(element)?.exactly()?;
        (code as usize).checked_sub(1)
    }

    pub(super) fn select(&self, selection: &Selection) -> Result<Self> {
        Ok(Self {
            categories: self.categories.clone(),
            codes: Cow::Owned(selection.dense(&self.codes)?),
            ..*self
        })
    }
}

fn checked_codes(codes: &Value, count: usize) -> Result<&DenseArray> {
    let array = codes.as_dense()?;
    let is_known = |code: &Number| code.exactly().is_some_and(|code: u64| code <= count as u64);
    let mut all = array.require_real()?.as_ref().iter();
    match all.find(|code| !is_known(code)) {
        Some(code) => Err(Error::mismatch(format!(
            "code {code} is out of range for {count} categories"
        ))),
        None => Ok(array),
    }
}

impl<'a> TryFrom<&'a Value> for Categorical<'a> {
    type Error = Error;

    fn try_from(value: &'a Value) -> Result<Self> {
        let stored = PropertyReader::of(value, Layout::CLASS)?;
        let categories = stored.texts(Layout::CATEGORY_NAMES)?;
        properties::refuse(labels::check_distinct(
            categories.iter().map(String::as_str),
            "category",
        ))?;
        let codes = stored.read(Layout::CODES, |codes| {
            checked_codes(codes, categories.len())
        })?;
        Ok(Self {
            categories,
            codes: Cow::Borrowed(codes),
            ordinal: stored.flag(Layout::IS_ORDINAL)?,
            protected: stored.flag(Layout::IS_PROTECTED)?,
        })
    }
}

impl From<Categorical<'_>> for Value {
    fn from(array: Categorical<'_>) -> Self {
        let no_codes = DenseArray::from_parts(Dims::empty(), Vec::<u8>::new().into(), None);
        let names =
            properties::text_cells(array.categories.iter().map(String::as_str), Dims::column);
        properties::object(
            Layout::CLASS,
            [
                (Layout::CATEGORY_NAMES, properties::no_cells()),
                (Layout::CODES, no_codes.into()),
                (Layout::IS_PROTECTED, false.into()),
                (Layout::IS_ORDINAL, false.into()),
            ],
            [
                (Layout::CATEGORY_NAMES, names),
                (Layout::CODES, array.codes.into_owned().into()),
                (Layout::IS_PROTECTED, array.protected.into()),
                (Layout::IS_ORDINAL, array.ordinal.into()),
            ],
        )
    }
}
