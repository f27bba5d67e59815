//! Arrays of enumeration members.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Children, ClassPlace, Dims, Object, Value};
use crate::base::{Error, Result};

/// An array of members of one enumeration class, in column-major order.
///
/// ```
/// use mat_runtime::EnumerationArray;
///
/// let days = EnumerationArray::new("Weekday", &[1, 2], ["Monday", "Friday"])?;
/// assert_eq!(days.members().last(), Some("Friday"));
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct EnumerationArray {
    pub(crate) members: Arc<Members>,
    /// One cell array: an object for each distinct member, or none if they have no properties.
    pub(crate) values: Children,
}

#[derive(Clone)]
pub(crate) struct Members {
    pub(crate) class_name: Arc<str>,
    pub(crate) class_place: ClassPlace,
    /// The built-in class that it derives from.
    pub(crate) builtin_class: Option<(Arc<str>, ClassPlace)>,
    pub(crate) dims: Dims,
    pub(crate) names: Vec<Arc<str>>,
    /// Into `names`, for each element.
    pub(crate) indices: Vec<u32>,
}

impl EnumerationArray {
    /// An array of the named members.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `dims` asks for another number of
    /// members.
    pub fn new(
        class_name: &str,
        dims: &[usize],
        members: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self> {
        let (mut names, mut known) = (Vec::new(), HashMap::new());
        let mut indices = Vec::new();
        for member in members {
            let index = *known
                .entry(member.as_ref().to_owned())
                .or_insert_with_key(|name| {
                    names.push(name.as_str().into());
                    names.len() - 1
                });
            indices.push(u32::try_from(index).map_err(|_| Error::invalid("too many members"))?);
        }
        let members = Members {
            class_name: class_name.into(),
            class_place: ClassPlace::default(),
            builtin_class: None,
            dims: Dims::holding(dims, indices.len())?,
            names,
            indices,
        };
        let no_values = super::CellArray::from_parts(Dims::empty(), Vec::new());
        Ok(Self {
            members: Arc::new(members),
            values: vec![no_values.into()].into(),
        })
    }

    /// The class, with its namespace.
    pub fn class_name(&self) -> &str {
        &self.members.class_name
    }

    /// Rows, columns and any further dimensions.
    pub fn dims(&self) -> &[usize] {
        &self.members.dims
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.members.indices.len()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The name of each element's member.
    pub fn members(&self) -> impl ExactSizeIterator<Item = &str> {
        let Members { names, indices, .. } = &*self.members;
        indices.iter().map(|index| &*names[*index as usize])
    }

    pub(crate) fn member(&self, index: usize) -> Option<&str> {
        Some(&self.members.names[*self.members.indices.get(index)? as usize])
    }

    /// The properties of the member at `index`, from 0, if members have any.
    pub fn object(&self, index: usize) -> Option<&Object> {
        let member = *self.members.indices.get(index)? as usize;
        match self.values[0].children().get(member)? {
            Value::Object(array) => array.objects().first()?.as_ref(),
            _ => None,
        }
    }
}
