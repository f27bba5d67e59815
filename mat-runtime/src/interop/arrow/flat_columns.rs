//! A table as the columns of a CSV or Parquet file, which have one element in each row.

use std::borrow::Cow;
use std::collections::HashSet;

use super::{ColumnData, TypedColumn, TypedTable};
use crate::base::{Result, memory};
use crate::views;

/// One column of the file: a run of the elements of a typed column.
#[derive(Clone)]
pub(crate) struct FlatColumn<'a> {
    pub(crate) name: Cow<'a, str>,
    pub(crate) unit: Option<&'a str>,
    pub(crate) description: Option<&'a str>,
    /// Never [`ColumnData::Nested`].
    pub(crate) data: &'a ColumnData<'a>,
    /// The number of elements in `data`.
    pub(super) len: usize,
    /// Where the run starts among those.
    pub(crate) first: usize,
}

impl TypedTable<'_> {
    /// Splits matrices into `name_1`, `name_2`, and nested columns into `name.part`. Such a name gets
    /// a suffix if another column has it.
    pub(crate) fn flat_columns(&self) -> Result<Vec<FlatColumn<'_>>> {
        let mut all = Vec::new();
        for typed in &self.columns {
            flatten(typed, None, self.height, &mut all)?;
        }
        let is_generated = |column: &FlatColumn<'_>| matches!(column.name, Cow::Owned(_));
        if all.iter().any(is_generated) {
            let (generated, own): (Vec<_>, Vec<_>) =
                all.iter_mut().partition(|column| is_generated(column));
            let mut taken: HashSet<String> = own.iter().map(|one| one.name.to_string()).collect();
            for column in generated {
                column.name = views::unused_name(&column.name, |name| taken.contains(name)).into();
                taken.insert(column.name.to_string());
            }
        }
        Ok(all)
    }
}

/// `typed` has `height` rows, and is a part of `outer` if there is one.
fn flatten<'a>(
    typed: &'a TypedColumn<'a>,
    outer: Option<&FlatColumn<'a>>,
    height: usize,
    all: &mut Vec<FlatColumn<'a>>,
) -> Result<()> {
    /// A column and the copies of its name.
    const COLUMN_BYTES: u64 = 256;
    let width = typed.width();
    memory::require_each(width, COLUMN_BYTES)?;
    let name = match outer {
        Some(outer) => format!("{}.{}", outer.name, typed.name).into(),
        None => Cow::from(&typed.name),
    };
    for index in 0..width {
        let column = FlatColumn {
            name: match width {
                1 => name.clone(),
                _ => format!("{name}_{}", index + 1).into(),
            },
            unit: typed.unit.as_deref().or_else(|| outer?.unit),
            description: typed.description.as_deref().or_else(|| outer?.description),
            data: &typed.data,
            len: height * width,
            first: outer.map_or(0, |outer| outer.first) + index * height,
        };
        match &typed.data {
            ColumnData::Nested(parts) => {
                (parts.iter()).try_for_each(|part| flatten(part, Some(&column), column.len, all))?
            }
            _ => all.push(column),
        }
    }
    Ok(())
}
