//! Whether a value is the one that a described matrix stands for.

use mat_runtime::Value;
use mat_tests::oracle::generated::level5::{DataType, Element};
use mat_tests::oracle::generated::level5_header::{ArrayClass, unpack_field_names};
use mat_tests::oracle::generated::level5_matrix::{Array, Body, Contents};
use mat_tests::oracle::generated::wire::Endian;

/// `None` is a matrix of length 0.
pub type Described<'a> = Option<&'a Array<&'a [u8]>>;

pub fn contents<'a>(array: &'a Array<&'a [u8]>) -> Option<&'a Contents<&'a [u8]>> {
    match &array.body {
        Body::Absent => None,
        Body::HiddenSparse { contents } | Body::Stated { contents } => Some(contents),
    }
}

pub fn children<'a>(array: &'a Array<&'a [u8]>) -> impl Iterator<Item = Described<'a>> {
    array.children.iter().map(|child| child.array.as_ref())
}

pub fn bits(data: &[u8], endian: Endian) -> Vec<u64> {
    let read = match endian {
        Endian::Little => u64::from_le_bytes,
        Endian::Big => u64::from_be_bytes,
    };
    data.as_chunks().0.iter().copied().map(read).collect()
}

pub fn bits_of(numbers: &[f64]) -> Vec<u64> {
    numbers.iter().map(|number| number.to_bits()).collect()
}

/// A name ends at its first NUL. Only ASCII is compared, since other bytes may be decoded.
pub fn is_name(stored: &[u8], name: &str) -> bool {
    !stored.is_ascii() || stored.split(|byte| *byte == 0).next() == Some(name.as_bytes())
}

/// Whether the data of every part is as [`Inputs`](crate::described_inputs::Inputs) made it, or as
/// plainly valid. The description says where parts are, so the library may refuse other data.
pub fn has_valid_data(described: Described<'_>) -> bool {
    let Some(array) = described else { return true };
    let (flags, count) = (array.header.flags, array.header.element_count());
    let sizes = array.header.dimensions.as_ref();
    let sizes = sizes.map_or(&[][..], |dimensions| &dimensions.sizes);
    let is = |part: &Element<&[u8]>, data_type, length| {
        part.tag.data_type == data_type && part.data.len() as u64 == length
    };
    let is_valid = || match contents(array) {
        Some(Contents::Numeric { real, .. }) if flags.logical => {
            !flags.complex && is(real, DataType::Int32, count * 4)
        }
        Some(Contents::Numeric { real, imaginary }) => {
            let mut parts = imaginary.iter().chain([real]);
            flags.class == ArrayClass::Double
                && parts.all(|part| is(part, DataType::Double, count * 8))
        }
        Some(Contents::Char { text }) => is(text, DataType::Utf8, count) && text.data.is_ascii(),
        Some(Contents::Sparse {
            rows,
            column_starts,
            real,
            imaginary,
        }) => {
            let is_ints = |part: &Element<&[u8]>, ints: &[u32]| {
                part.tag.holds_words() && part.data == crate::built::words(ints)
            };
            sizes == [2, 2]
                && is_ints(rows, &[1])
                && is_ints(column_starts, &[0, 0, 1])
                && is(real, DataType::Double, 8)
                && imaginary.is_none()
        }
        _ => true,
    };
    sizes.len() <= 2 && count <= 1000 && is_valid() && children(array).all(has_valid_data)
}

/// Panics unless `value` has the kinds, sizes, names and children of `described`, and its doubles
/// and ASCII text.
pub fn assert_same(described: Described<'_>, value: &Value, endian: Endian) {
    let Some(array) = described else {
        return assert_eq!(*value, Value::default());
    };
    let mut has_stated_size = true;
    let inside: Vec<&Value> = match (contents(array), value) {
        (None, Value::Char(text)) if text.units().all(|unit| unit == 32) => vec![],
        (None, Value::Dense(numbers)) if numbers.is_empty() => vec![],
        (Some(Contents::Numeric { real, imaginary }), Value::Dense(numbers)) => {
            assert_eq!(imaginary.is_some(), numbers.is_complex());
            let found = [numbers.real().ok(), numbers.imag().ok().flatten()];
            for (part, found) in [real].into_iter().chain(imaginary).zip(found) {
                if let (DataType::Double, Some(found)) = (part.tag.data_type, found) {
                    assert_eq!(bits(part.data, endian), bits_of(found));
                }
            }
            vec![]
        }
        (Some(Contents::Char { text }), Value::Char(found)) => {
            has_stated_size = text.tag.holds_bytes() && text.data.is_ascii();
            if has_stated_size && text.data.len() == found.len() {
                assert!(found.units().eq(text.data.iter().copied().map(u16::from)));
            }
            vec![]
        }
        (Some(Contents::Sparse { .. }), Value::Sparse(_)) => vec![],
        (Some(Contents::Cell), Value::Cell(cells)) => cells.cells().iter().collect(),
        (
            Some(Contents::Struct { fields } | Contents::Object { fields, .. }),
            Value::Struct(found),
        ) => {
            let is_object = array.header.flags.class == ArrayClass::Object;
            assert_eq!(found.class_name().is_some(), is_object);
            assert_eq!(fields.count(), found.field_names().len() as u64);
            let mut names = unpack_field_names(fields.width, fields.names).zip(found.field_names());
            assert!(names.all(|(stored, name)| is_name(stored, name)));
            found.elements().flatten().collect()
        }
        (Some(Contents::Function), Value::FunctionHandle(handle)) => {
            has_stated_size = value.is_empty();
            Vec::from_iter((!value.is_empty()).then(|| handle.description()))
        }
        (Some(Contents::Opaque { class_name, .. }), Value::Opaque(opaque)) => {
            assert!(is_name(class_name.text, opaque.class_name()));
            vec![opaque.payload()]
        }
        // The payload has been replaced by what it refers to.
        (Some(Contents::Opaque { .. }), Value::Object(_) | Value::Enumeration(_)) => return,
        _ => panic!("{array:?} was read as {value:?}"),
    };
    if let (true, Some(dimensions)) = (has_stated_size, &array.header.dimensions) {
        let mut sizes = Vec::from_iter(dimensions.sizes.iter().map(|size| *size as usize));
        sizes.resize(sizes.len().max(2), 1);
        assert_eq!(sizes, value.dims());
    }
    assert_eq!(array.children.len(), inside.len());
    for (child, value) in children(array).zip(inside) {
        assert_same(child, value, endian);
    }
}
