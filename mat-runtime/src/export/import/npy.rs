//! NumPy's `.npy`. Nothing is unpickled.

use std::io::{self, Read};
use std::panic::catch_unwind;

use npyz::{DType, NpyHeader, Order, TypeChar};

use super::naming;
use super::npy_elements::{Elements, column_major_positions};
use crate::base::{Class, Error, Result, memory};
use crate::format::Context;
use crate::value::{Dims, Size, Step, StructArray, Value};
use crate::views::{CalendarDuration, CalendarDurationArray, Column, Table};

/// Bytes that are read at a time, unless one record has more.
const BLOCK: usize = 256 << 10;

/// Reads `input` to its end. It has at most `length` bytes.
pub(super) fn read(input: &mut dyn Read, length: u64, cx: &mut Context<'_>) -> Result<Value> {
    let header = header(input)?;
    if header.uses_pickled_array() {
        let error = Error::unsupported("it holds pickled Python objects, which could run any code");
        return Err(error.with_remedy("save it with a type such as float or str"));
    }
    let shape = sizes(header.shape().iter().copied())?;
    let (dtype, count) = (header.dtype(), Dims::new(&shape)?.count());
    let record_size = dtype.num_bytes().unwrap_or(usize::MAX);
    let cut_short = || Error::damaged(format!("it ends before its {} elements do", Size(&shape)));
    if (count as u64).saturating_mul(record_size as u64) > length {
        return Err(cut_short());
    }
    let mut layout = Layout::new(&dtype, 0, count, Vec::new(), cx)?;
    let mut positions = match header.order() {
        Order::C => column_major_positions(&shape),
        Order::Fortran => column_major_positions(&[count]),
    };
    let mut block: Vec<u8> = Vec::new();
    while record_size > 0
        && let next = Vec::from_iter(positions.by_ref().take((BLOCK / record_size).max(1)))
        && !next.is_empty()
    {
        if block.len() != next.len() * record_size {
            block = memory::zeroed(next.len() * record_size)?;
        }
        input
            .read_exact(&mut block)
            .map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => cut_short(),
                _ => error.into(),
            })?;
        layout.take_from(&block, record_size, &next);
    }
    // This also has a zip archive compare its checksum.
    if input.read(&mut [0])? > 0 {
        let error = Error::unsupported("more follows its array, and would be lost");
        return Err(error.with_remedy("save several arrays with numpy.savez"));
    }
    match (&layout, &shape[..]) {
        // NumPy marks no vector as column-major. An export does, and writes a char array as one.
        (Layout::Plain(..), [] | [_]) => {
            let as_rows = shape.is_empty() || header.order() == Order::Fortran;
            layout.into_value(&[1, count], as_rows, cx)
        }
        _ => layout.into_value(&shape, false, cx),
    }
}

fn header(input: &mut dyn Read) -> Result<NpyHeader> {
    const LONGEST: u64 = 1 << 20;
    /// The parser's time doubles with each level.
    const DEEPEST: usize = 12;
    let invalid =
        |why: &dyn std::fmt::Display| Error::damaged(format!("it is no .npy file: {why}"));
    // The parser trusts the header's length, so it gets only bytes that are there.
    let mut bytes = Vec::new();
    input.take(12).read_to_end(&mut bytes)?;
    let end = match bytes.strip_prefix(b"\x93NUMPY") {
        Some(&[1, _, a, b, _, _]) => 10 + u64::from(u16::from_le_bytes([a, b])),
        Some(&[_, _, a, b, c, d]) => 12 + u64::from(u32::from_le_bytes([a, b, c, d])),
        _ => return Err(invalid(&"it does not start as one")),
    };
    input
        .take(end.clamp(12, LONGEST) - 12)
        .read_to_end(&mut bytes)?;
    if bytes.len() as u64 != end {
        return Err(invalid(&"its header is cut short, or too long"));
    }
    let mut depths = bytes[12..].iter().scan(0usize, |depth, byte| {
        *depth = match byte {
            b'(' | b'[' | b'{' => *depth + 1,
            b')' | b']' | b'}' => depth.saturating_sub(1),
            _ => *depth,
        };
        Some(*depth)
    });
    if depths.any(|depth| depth > DEEPEST) {
        return Err(Error::unsupported("its records nest too deep"));
    }
    // Before version 3, the names of fields are in Latin-1.
    if bytes[6] < 3 && !bytes[12..].is_ascii() {
        let text = bytes[if bytes[6] == 1 { 10 } else { 12 }..].iter().copied();
        let text = String::from_iter(text.map(char::from));
        let length = (text.len() as u32).to_le_bytes();
        bytes = [&bytes[..6], &[3, 0], &length, text.as_bytes()].concat();
    }
    match catch_unwind(|| NpyHeader::from_reader(&bytes[..])) {
        Ok(Ok(header)) => Ok(header),
        Ok(Err(error)) => Err(invalid(
            &error.to_string().lines().next().unwrap_or_default(),
        )),
        Err(_) => Err(invalid(&"its shape is too large")),
    }
}

fn sizes(all: impl Iterator<Item = u64>) -> Result<Vec<usize>> {
    let sizes = all.map(usize::try_from).collect::<Result<_, _>>();
    sizes.map_err(|_| Error::unsupported("its shape is too large"))
}

/// What a record consists of.
enum Layout {
    /// With the size of the array that each record has of them.
    Plain(Box<Elements>, Vec<usize>),
    Fields(Vec<(String, Layout)>),
}

impl Layout {
    /// For `count` records that have an array of size `inner` of `dtype` at `offset`.
    fn new(
        dtype: &DType,
        mut offset: usize,
        count: usize,
        mut inner: Vec<usize>,
        cx: &mut Context<'_>,
    ) -> Result<Self> {
        let fields = match dtype {
            DType::Plain(kind) => {
                let elements = Elements::new(kind, offset, count, &inner, cx)?;
                return Ok(Self::Plain(Box::new(elements), inner));
            }
            DType::Array(size, element) if inner.len() < 64 => {
                inner.extend(sizes([*size].into_iter())?);
                return Self::new(element, offset, count, inner, cx);
            }
            DType::Record(fields) if inner.is_empty() => fields,
            _ => {
                return Err(Error::unsupported(
                    "arrays of records inside records are not read",
                ));
            }
        };
        let mut layouts = Vec::new();
        for field in fields {
            let is_padding = field.name.is_empty()
                && matches!(&field.dtype, DType::Plain(kind) if kind.type_char() == TypeChar::RawData);
            if !is_padding {
                let layout = Self::new(&field.dtype, offset, count, Vec::new(), cx);
                let layout = layout.map_err(|error| error.within(Step::field(&field.name)))?;
                layouts.push((field.name.clone(), layout));
            }
            offset += field.dtype.num_bytes().unwrap_or_default();
        }
        Ok(Self::Fields(layouts))
    }

    fn take_from(&mut self, records: &[u8], record_size: usize, positions: &[usize]) {
        match self {
            Self::Plain(elements, _) => elements.take_from(records, record_size, positions),
            Self::Fields(fields) => (fields.iter_mut())
                .for_each(|(_, field)| field.take_from(records, record_size, positions)),
        }
    }

    /// A vector of records is a table. Any other array of them is a struct of arrays.
    fn into_value(self, shape: &[usize], as_rows: bool, cx: &mut Context<'_>) -> Result<Value> {
        let fields = match self {
            Self::Plain(elements, inner) => {
                return elements.into_value(Dims::new(&[shape, &inner].concat())?, as_rows, cx);
            }
            Self::Fields(fields) => fields,
        };
        let (names, layouts): (Vec<String>, Vec<Self>) = fields.into_iter().unzip();
        let values = names.iter().zip(layouts).map(|(name, layout)| {
            let value = layout.into_value(shape, false, cx);
            value.map_err(|error| error.within(Step::field(name)))
        });
        let values = values.collect::<Result<Vec<_>>>()?;
        let names = Vec::from_iter(names.iter().map(String::as_str));
        if let Some(value) = exported_form(&names, &values) {
            return Ok(value);
        }
        let [height] = *shape else {
            return Ok(StructArray::from_iter(names.into_iter().zip(values)).into());
        };
        let columns = naming::columns(&names, cx).into_iter().zip(values);
        let columns = columns.map(|(name, values)| Column::new(name, values));
        Table::with_height(height, columns.collect()).map(Value::from)
    }
}

/// The records that an export writes for complex integers and for a `calendarDuration`.
fn exported_form(names: &[&str], values: &[Value]) -> Option<Value> {
    let parts = values
        .iter()
        .map(|value| value.as_dense().ok().filter(|part| !part.is_complex()));
    let parts = parts.collect::<Option<Vec<_>>>()?;
    let first = parts
        .first()
        .filter(|first| first.class() != Class::Logical)?;
    if parts
        .iter()
        .any(|part| (part.class(), part.dims()) != (first.class(), first.dims()))
    {
        return None;
    }
    match (names, &parts[..]) {
        (["real", "imag"], [real, imag]) => {
            let mut complex = (*real).clone();
            complex.imag = Some(imag.real.clone().into());
            Some(complex.into())
        }
        (["months", "days", "millis"], [months, days, millis]) => {
            let (days, millis) = (days.real::<f64>().ok()?, millis.real::<f64>().ok()?);
            let each = months.real::<f64>().ok()?.iter().zip(days).zip(millis);
            let each =
                each.map(|((months, days), millis)| CalendarDuration::new(*months, *days, *millis));
            CalendarDurationArray::new(first.dims(), each)
                .ok()
                .map(Value::from)
        }
        _ => None,
    }
}
