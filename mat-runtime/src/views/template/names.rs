//! Members of enumerations, which are handed over as their names alone.

use std::sync::Arc;

use crate::base::Result;
use crate::value::{CellArray, Dims, EnumerationArray, Members, Value};

pub(super) fn template(array: &EnumerationArray) -> Option<Value> {
    let has_more = array.members.builtin_class.is_some() || !array.values[0].is_empty();
    (has_more || array.is_empty()).then(|| array.clone().into())
}

/// The members get their properties, if the template has those of all.
pub(super) fn restore(
    edited: &Value,
    template: &EnumerationArray,
    dims: &[usize],
) -> Result<Option<Value>> {
    let class_name = template.class_name();
    let plain = match edited {
        _ if edited.class_name() != class_name => return Ok(None),
        Value::Enumeration(array) => EnumerationArray::new(class_name, dims, array.members())?,
        _ if edited.is_empty() => EnumerationArray::new(class_name, dims, [""; 0])?,
        _ => return Ok(None),
    };
    if dims == template.dims() && plain.members().eq(template.members()) {
        return Ok(Some(template.clone().into()));
    }
    let stored = |name: &Arc<str>| {
        let place = template.members.names.iter().position(|one| one == name)?;
        template.values[0].children().get(place).cloned()
    };
    let values = match Option::<Vec<Value>>::from_iter(plain.members.names.iter().map(stored)) {
        Some(all) if !all.is_empty() => {
            vec![CellArray::from_parts(Dims::column(all.len()), all).into()].into()
        }
        _ => plain.values.clone(),
    };
    let members = Arc::new(Members {
        builtin_class: template.members.builtin_class.clone(),
        ..(*plain.members).clone()
    });
    Ok(Some(EnumerationArray { members, values }.into()))
}
