//! What stands in a value for objects: a reference column, an enumeration's struct, or the cell of
//! a function handle.

use crate::base::{Element, Error, Result, Sealed, memory, wire_glue};
use crate::generated::mcos::{ENUMERATION_FIELDS, HANDLE_FIELD, MARKER, Reference};
use crate::generated::wire::{Endian, Slice};
use crate::value::{CellArray, DenseArray, Dims, FunctionHandle, StructArray, Value};

pub(super) enum Payload<'a> {
    Objects(Reference, Dims),
    Enumeration(StoredEnumeration<'a>),
    /// It starts like a reference, but memory ran out before it could be parsed.
    TooLarge(Error),
}

pub(super) struct StoredEnumeration<'a> {
    pub(super) class_id: u32,
    pub(super) names: Vec<u32>,
    pub(super) values: &'a Value,
    pub(super) dims: Dims,
    pub(super) indices: Vec<u32>,
    pub(super) builtin_class_id: u32,
}

impl<'a> Payload<'a> {
    /// `value`, if its whole shape is that of a payload. Its ids may still be wrong.
    #[inline]
    pub(super) fn parse(value: &'a Value) -> Option<Self> {
        match value {
            Value::Dense(array)
                if u32::slice(&array.real).is_some_and(|words| words.first() == Some(&MARKER)) =>
            {
                reference(array)
            }
            Value::Struct(array) if array.len() == 1 => enumeration(array).map(Self::Enumeration),
            _ => None,
        }
    }
}

fn reference(array: &DenseArray) -> Option<Payload<'static>> {
    const LARGE: usize = 1 << 14;
    if array.dims() != [array.len(), 1] || array.is_complex() {
        return None;
    }
    // A list that doubles as it grows takes up to three times its size.
    if array.len() > LARGE
        && let Err(error) = memory::require_capacity(3 * array.real.bytes().len() as u64)
    {
        return Some(Payload::TooLarge(error));
    }
    let mut source = Slice::new(array.real.bytes());
    let reference = Reference::read(&mut source, Endian::NATIVE).ok();
    let reference = reference.filter(|reference| reference.dimensions.len() <= LARGE)?;
    let sizes = Vec::from_iter(reference.dimensions.iter().map(|size| *size as usize));
    let dims = Dims::new(&sizes).ok()?;
    source
        .rest()
        .is_empty()
        .then_some(Payload::Objects(reference, dims))
}

fn enumeration(array: &StructArray) -> Option<StoredEnumeration<'_>> {
    array.position(ENUMERATION_FIELDS[0])?;
    let [tag, class, names, values, indices, builtin] =
        ENUMERATION_FIELDS.map(|field| Some(&array.values[array.position(field)?]));
    tag?.to_scalar::<u32>().ok().filter(|tag| *tag == MARKER)?;
    Some(StoredEnumeration {
        class_id: class?.to_scalar().ok()?,
        names: names?.to_vec().ok()?,
        values: values?,
        dims: Dims::new(indices?.dims()).ok()?,
        indices: indices?.to_vec().ok()?,
        builtin_class_id: builtin.map_or(Some(0), |id| id.to_scalar().ok())?,
    })
}

impl StoredEnumeration<'_> {
    pub(super) fn into_value(self) -> Value {
        let values: [Value; 6] = [
            MARKER.into(),
            self.class_id.into(),
            column(self.names),
            self.values.clone(),
            DenseArray::from_parts(self.dims, self.indices.into(), None).into(),
            self.builtin_class_id.into(),
        ];
        StructArray::from_iter(ENUMERATION_FIELDS.into_iter().zip(values)).into()
    }
}

pub(super) fn reference_column(reference: &Reference) -> Result<Value> {
    let bytes = wire_glue::to_bytes(|bytes| reference.write(bytes, Endian::NATIVE))?;
    Ok(column(bytemuck::pod_collect_to_vec::<u8, u32>(&bytes)))
}

pub(super) fn column<T: Element>(numbers: Vec<T>) -> Value {
    DenseArray::from_parts(Dims::column(numbers.len()), numbers.into(), None).into()
}

fn describes_handle(value: &Value) -> bool {
    matches!(value, Value::Struct(array)
        if array.len() == 1 && array.class_name().is_none() && array.position(HANDLE_FIELD).is_some())
}

/// Turns the cell that stands for a function handle inside an object into that handle.
pub(super) fn restore_handle(value: &mut Value) {
    if let Value::Cell(cell) = value
        && cell.dims() == [2, 1]
        && let [marker @ Value::Dense(_), description] = &mut cell.cells[..]
        && describes_handle(description)
        && *marker == Value::from(MARKER)
    {
        *value = FunctionHandle::from_description(std::mem::take(description)).into();
    }
}

/// The cell that stands for `value` inside an object, if that is a function handle.
pub(crate) fn handle_as_property(value: &Value) -> Option<Value> {
    let Value::FunctionHandle(handle) = value else {
        return None;
    };
    describes_handle(handle.description()).then(|| {
        let cells = vec![MARKER.into(), handle.description().clone()];
        CellArray::from_parts(Dims::column(cells.len()), cells).into()
    })
}

/// Whether, inside an object, `value` could be taken for other objects.
pub(crate) fn looks_like_payload(value: &Value) -> bool {
    Payload::parse(value).is_some()
}

/// The size of the array that a payload stands for.
pub(crate) fn payload_dims(payload: &Value) -> Option<Dims> {
    match Payload::parse(payload)? {
        Payload::Objects(_, dims) => Some(dims),
        Payload::Enumeration(stored) => Some(stored.dims),
        Payload::TooLarge(_) => None,
    }
}
