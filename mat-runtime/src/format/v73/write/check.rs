//! What version 7.3 cannot hold, found before a byte of the variable is written.

use crate::base::{Error, Result, names};
use crate::generated::hdf5::is_member_name;
use crate::generated::hdf5_object::MAX_RANK;
use crate::value::Value;

fn refusal(what: String) -> Error {
    Error::unsupported(format!("version 7.3 cannot hold {what}"))
        .with_remedy("save it as version 7")
}

/// The depth and the names in `value` have been checked.
pub(super) fn fits(value: &Value) -> Result<()> {
    match value {
        Value::Struct(array) if array.field_names().is_empty() => {}
        Value::Struct(array) => {
            field_names(array.field_names())?;
            rank(array.dims())?;
        }
        Value::FunctionHandle(_) if value.is_empty() => {}
        Value::FunctionHandle(handle) => {
            if !matches!(handle.description(), Value::Struct(array) if array.class_name().is_none() && !array.is_empty())
            {
                return Err(refusal(
                    "a function handle that no struct describes".to_owned(),
                ));
            }
        }
        // The size of an object array is only numbers in its reference.
        Value::Object(_) => {}
        Value::Opaque(opaque) => type_system(opaque.type_system())?,
        other => rank(other.dims())?,
    }
    let mut children = value.children().iter().enumerate();
    children.try_for_each(|(index, child)| {
        fits(child).map_err(|error| error.within(value.child_step(index)))
    })
}

/// A name from another file need not be one that MATLAB loads, but it has to fit in a group.
pub(super) fn variable_name(name: &str) -> Result<()> {
    match is_member_name(name) {
        true => Ok(()),
        false => Err(refusal(format!("a variable named \"{name}\""))),
    }
}

/// Each field becomes a member of a group.
pub(super) fn field_names(names: &[String]) -> Result<()> {
    if let Some(name) = names.iter().find(|name| !is_member_name(name)) {
        return Err(refusal(format!("a field named \"{name}\"")));
    }
    match names::first_repeated(names) {
        Some(name) => Err(refusal(format!("two fields named \"{name}\""))),
        None => Ok(()),
    }
}

/// An empty array is stored as its size, so it may have any number of dimensions.
pub(super) fn rank(dims: &[usize]) -> Result<()> {
    if dims.len() > MAX_RANK && !dims.contains(&0) {
        return Err(refusal(format!(
            "an array of more than {MAX_RANK} dimensions"
        )));
    }
    Ok(())
}

/// A type system's name becomes that of a member of a group.
pub(super) fn type_system(name: &str) -> Result<()> {
    names::check(name, "type system")
        .map_err(|_| refusal(format!("a type system named \"{name}\"")))
}
