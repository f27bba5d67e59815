//! How arrays and tables nest as JSON, and which cannot.

use std::collections::HashSet;

use super::Notes;
use crate::base::{Error, ErrorKind, Result};
use crate::model::{Array, Decoded};
use crate::views::{self, Kind};

/// As many as NumPy takes.
pub(super) const MOST_DIMENSIONS: usize = 32;

/// Some of an array's elements: `dims` of them, from `first` on and `stride` apart.
#[derive(Clone, Copy)]
pub(super) struct Slice<'a> {
    pub(super) dims: &'a [usize],
    pub(super) first: usize,
    pub(super) stride: usize,
}

impl<'a> Slice<'a> {
    pub(super) fn all(dims: &'a [usize]) -> Self {
        Self {
            dims,
            first: 0,
            stride: 1,
        }
    }

    pub(super) fn row(self, index: usize) -> Self {
        Self {
            dims: &self.dims[1..],
            first: self.first + index * self.stride,
            stride: self.stride * self.dims[0],
        }
    }
}

pub(super) fn too_large(what: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("plain JSON cannot hold {what}"))
}

/// The lists that an array nests as: none for a scalar, and one for a vector.
pub(super) fn nesting(dims: &[usize]) -> Result<&[usize]> {
    Ok(match dims {
        _ if dims.contains(&0) => &[0],
        [1] | [1, 1] => &[],
        [1, _] => &dims[1..],
        [_, 1] => &dims[..1],
        _ if dims.len() > MOST_DIMENSIONS => return Err(too_large("so many dimensions")),
        _ => dims,
    })
}

/// Refuses a huge struct array without fields, whose size is only a number in the file, and notes what
/// fixed-point numbers lose.
pub(super) fn check_array(decoded: &Decoded<'_>, notes: &mut Notes) -> Result<()> {
    match decoded.array() {
        Some(Array::Numbers(_)) if views::kind(decoded.value) == Some(Kind::Numbers) => {
            notes.about_fixed_point();
            Ok(())
        }
        Some(Array::Records(array))
            if array.field_names().is_empty() && array.len() > views::MOST_UNSTORED_ROWS =>
        {
            Err(too_large("so many structs without fields"))
        }
        _ => Ok(()),
    }
}

/// The keys for fields of which some share a name: a later one gets its position, as in `ch_2`.
pub(super) fn distinct_keys(names: &[String]) -> Vec<String> {
    let own: HashSet<&String> = names.iter().collect();
    let mut given = HashSet::new();
    let key = |(name, position): (&String, usize)| {
        let key = match given.contains(name) {
            true => views::unused_name(&format!("{name}_{position}"), |key| {
                given.contains(key) || own.contains(&key.to_owned())
            }),
            false => name.clone(),
        };
        given.insert(key.clone());
        key
    };
    names.iter().zip(1..).map(key).collect()
}

/// The row labels of a table, and of each table among its columns, worked out once.
#[derive(Default)]
pub(super) struct RowLabels {
    pub(super) own: Option<Array<'static>>,
    pub(super) columns: Vec<RowLabels>,
}

impl RowLabels {
    /// Also refuses a table that JSON cannot hold, and notes what it loses.
    pub(super) fn new(table: &Decoded<'_>, notes: &mut Notes) -> Result<Self> {
        let Some(frame) = table.frame() else {
            return check_array(table, notes).map(|()| Self::default());
        };
        notes.about_metadata(frame);
        let own = frame.labels()?;
        if own.is_none() {
            frame.table().check_height(frame.height())?;
        }
        let columns = table.columns.iter().map(|column| Self::new(column, notes));
        Ok(Self {
            own,
            columns: columns.collect::<Result<_>>()?,
        })
    }
}
