//! Giving a new value the class of the one that it replaces or joins.

use super::elements;
use crate::base::{ElementType, Numbers, Result};
use crate::model::{Array, Meaning};
use crate::value::{DenseArray, Subscript, Value};
use crate::views::{self, StringArray};

/// `new` in the class of `old`, if it is of that kind and fits. Otherwise it stays as it is.
pub(super) fn like(old: &Value, new: Value) -> Result<Value> {
    // A property that is stored as a bare name or integer stays one.
    match (old, new.to_text(), new.to_scalar()) {
        (Value::Symbol(_), Ok(text), _) => return Ok(Value::Symbol(text.into())),
        (Value::Literal(_), _, Ok(number)) => return Ok(Value::Literal(number)),
        _ => {}
    }
    let (Meaning::Array(array), text) = (Meaning::or_stored(old), new.to_text().ok()) else {
        return Ok(new);
    };
    Ok(match (array, &new, text) {
        (Array::Numbers(_), Value::Dense(numbers), _)
            if numbers.real.element() != ElementType::Bool =>
        {
            match old {
                Value::Dense(old) => numbers
                    .clone()
                    .into_element(old.real.element())
                    .map_or(new, Into::into),
                fixed_point => {
                    let doubles = numbers.clone().into_element(ElementType::F64)?.into();
                    views::template::restore(doubles, fixed_point, None, false)?
                }
            }
        }
        (Array::Characters(_), Value::Object(_), Some(text)) => Value::from(&*text),
        (Array::Texts(_), Value::Char(_), Some(text)) => StringArray::from(&*text).into(),
        (
            array
            @ (Array::Categories(_) | Array::Names(_) | Array::Times(_) | Array::Durations(_)),
            _,
            Some(_),
        ) if array.len() == 1 => {
            let mut changed = old.clone();
            elements::assign(&mut changed, &[Subscript::All], new)?;
            changed
        }
        _ => new,
    })
}

/// Numbers for an array of `element`. A double such as 0.1 becomes the single that is written the same.
pub(super) fn numbers(array: &DenseArray, element: ElementType) -> Result<DenseArray> {
    let nearest = |double: f64| match f64::from(double as f32) {
        single if (single as f32).to_string().parse() == Ok(double) => single,
        _ => double,
    };
    let round = |part: &Numbers| match (part.element(), element) {
        (ElementType::F64, ElementType::F32) => {
            let doubles = part.as_ref().iter().map(|number| nearest(number.to_f64()));
            Numbers::from(Vec::from_iter(doubles))
        }
        _ => part.clone(),
    };
    let (real, imag) = (round(&array.real), array.imag.as_deref().map(round));
    DenseArray::from_parts(array.dims.clone(), real, imag).into_element(element)
}

/// The texts of char rows, strings, categories, members of an enumeration or cells of text.
pub(super) fn texts(value: &Value) -> Result<StringArray> {
    let texts: Vec<Option<String>> = match Meaning::or_stored(value) {
        Meaning::Array(Array::Texts(texts)) => return Ok(texts),
        Meaning::Array(Array::Characters(rows)) if rows.dims()[0] <= 1 => {
            return Ok(StringArray::from(&*rows.to_text()?));
        }
        Meaning::Array(array @ (Array::Categories(_) | Array::Names(_))) => {
            let text = |index| array.element_text(index).map(Into::into);
            (0..array.len()).map(text).collect()
        }
        Meaning::Array(Array::Values(_)) => views::texts(value)?.into_iter().map(Some).collect(),
        _ => return Err(value.unexpected("text")),
    };
    StringArray::new(&views::true_dims(value), texts)
}
