//! The elements of a NumPy array, from the order and types of the file to MATLAB's.

use npyz::{Endianness, TimeUnits, TypeChar, TypeStr};

use crate::base::{
    Element, ElementType, Error, Exactness, Numbers, Remedy, Result, memory, swap_bytes,
};
use crate::format::Context;
use crate::value::{CharArray, DenseArray, Dims, PIECE, Value};
use crate::views::duration::exact_millis;
use crate::views::{
    CalendarDuration, CalendarDurationArray, DateTimeArray, DurationArray, StringArray,
};

const SECOND: i128 = 1_000_000_000;
const NOT_A_TIME: i64 = i64::MIN;

/// Where each element of a row-major array is in the column-major one.
pub(super) fn column_major_positions(shape: &[usize]) -> impl Iterator<Item = usize> + use<> {
    struct Axis {
        size: usize,
        stride: usize,
        index: usize,
    }
    let mut count = 1;
    let axes = shape.iter().map(|&size| {
        let stride = count;
        count *= size;
        let index = 0;
        Axis {
            size,
            stride,
            index,
        }
    });
    let (mut axes, mut position) = (Vec::from_iter(axes), 0);
    (0..count).map(move |_| {
        let current = position;
        for axis in axes.iter_mut().rev() {
            axis.index += 1;
            if axis.index < axis.size {
                position += axis.stride;
                break;
            }
            position -= axis.stride * (axis.size - 1);
            axis.index = 0;
        }
        current
    })
}

/// The elements of one type: all of a plain array, or one field of its records.
pub(super) struct Elements {
    kind: TypeStr,
    /// Where the first starts in a record.
    offset: usize,
    /// The bytes of one part of an element. A complex number has two parts.
    width: usize,
    /// For each element in a record, what it adds to the position of the record.
    shifts: Vec<usize>,
    parts: Vec<Numbers>,
    count: usize,
}

impl Elements {
    /// Space for `records` times an array of size `inner`.
    pub(super) fn new(
        kind: &TypeStr,
        offset: usize,
        records: usize,
        inner: &[usize],
        cx: &mut Context<'_>,
    ) -> Result<Self> {
        use {ElementType as E, TypeChar as C};
        let size = kind.num_bytes().unwrap_or_default();
        let element = match (kind.type_char(), size) {
            (C::Bool | C::Uint, 1) | (C::ByteStr, _) => E::U8,
            (C::Uint | C::Float, 2) => E::U16,
            (C::Uint, 4) | (C::UnicodeStr, _) => E::U32,
            (C::Uint, 8) => E::U64,
            (C::Int, 1) => E::I8,
            (C::Int, 2) => E::I16,
            (C::Int, 4) => E::I32,
            (C::Int | C::DateTime | C::TimeDelta, 8) => E::I64,
            (C::Float, 4) | (C::Complex, 8) => E::F32,
            (C::Float, 8) | (C::Complex, 16) => E::F64,
            _ => {
                let message = format!("MATLAB has no class for NumPy's type {kind}");
                return Err(Error::unsupported(message).with_remedy("cast it to another"));
            }
        };
        let count = Dims::new(&[&[records], inner].concat())?.count();
        if size == 0 {
            cx.charge_unstored((count as u64).saturating_mul(16), "empty texts")?;
        }
        let part_count = if kind.type_char() == C::Complex { 2 } else { 1 };
        let width = size / part_count;
        cx.charge(count as u64, (count * size) as u64)?;
        let part = |_| Numbers::zeroed(element, count * width / element.width());
        let inner = column_major_positions(inner).take(count);
        Ok(Self {
            kind: kind.clone(),
            offset,
            width,
            shifts: inner.map(|position| position * records).collect(),
            parts: (0..part_count).map(part).collect::<Result<_>>()?,
            count,
        })
    }

    /// Copies its elements out of some records, which go to `positions`.
    pub(super) fn take_from(&mut self, records: &[u8], record_size: usize, positions: &[usize]) {
        /// A constant width makes each copy one move.
        #[inline(always)]
        fn scatter(from: &[u8], step: usize, out: &mut [u8], positions: &[usize], width: usize) {
            for (record, position) in from.chunks(step).zip(positions) {
                out[position * width..][..width].copy_from_slice(&record[..width]);
            }
        }
        let (mut offset, width) = (self.offset, self.width);
        for shift in &self.shifts {
            for part in &mut self.parts {
                let (from, out) = (&records[offset..], &mut part.bytes_mut()[shift * width..]);
                match width {
                    1 => scatter(from, record_size, out, positions, 1),
                    4 => scatter(from, record_size, out, positions, 4),
                    8 => scatter(from, record_size, out, positions, 8),
                    _ => scatter(from, record_size, out, positions, width),
                }
                offset += width;
            }
        }
    }

    /// Text is a `string` array, or with `as_rows` a char array with a row for each.
    pub(super) fn into_value(
        mut self,
        dims: Dims,
        as_rows: bool,
        cx: &Context<'_>,
    ) -> Result<Value> {
        if (self.kind.endianness() == Endianness::Big) != cfg!(target_endian = "big") {
            for part in &mut self.parts {
                let width = part.element().width();
                swap_bytes(part.bytes_mut(), width);
            }
        }
        let imag = (self.parts.len() == 2).then(|| self.parts.remove(1));
        let real = self.parts.remove(0);
        let real = match (self.kind.type_char(), real.element()) {
            (TypeChar::ByteStr | TypeChar::UnicodeStr, _) => {
                let strings = self.strings(real, &dims, cx)?;
                return Ok(match as_rows {
                    true => CharArray::from_rows(strings.iter().flatten()).into(),
                    false => strings.into(),
                });
            }
            (TypeChar::DateTime | TypeChar::TimeDelta, _) => {
                return self.times(into_vec(real)?, &dims);
            }
            // Collecting into items of the same size reuses the buffer.
            (TypeChar::Bool, _) => {
                Vec::from_iter(into_vec(real)?.into_iter().map(|b: u8| b != 0)).into()
            }
            (TypeChar::Float, ElementType::U16) => {
                memory::require_each(self.count, size_of::<f32>() as u64)?;
                let halves = into_vec(real)?.into_iter().map(half::f16::from_bits);
                Vec::from_iter(halves.map(f32::from)).into()
            }
            _ => real,
        };
        Ok(DenseArray::from_parts(dims, real, imag).into())
    }

    /// Each is padded with NULs.
    fn strings(&self, units: Numbers, dims: &Dims, cx: &Context<'_>) -> Result<StringArray> {
        let text = |index: usize| {
            let bytes = &units.bytes()[index * self.width..][..self.width];
            let text: Option<String> = match self.kind.type_char() {
                TypeChar::ByteStr => cx.charset.decode(bytes).map(String::from),
                _ => (bytes.as_chunks().0.iter())
                    .map(|point| char::from_u32(u32::from_ne_bytes(*point)))
                    .collect(),
            };
            text.map(|text| text.trim_end_matches('\0').to_owned())
        };
        let strings = StringArray::new(dims, (0..self.count).map(text))?;
        let Some(index) = strings.iter().position(|text| text.is_none()) else {
            return Ok(strings);
        };
        let error = Error::damaged(format!("element {} is not valid text", index + 1));
        Err(match self.kind.type_char() {
            TypeChar::ByteStr => error.with_remedy(Remedy::NameTextEncoding),
            _ => error,
        })
    }

    fn times(&self, counts: Vec<i64>, dims: &Dims) -> Result<Value> {
        use TimeUnits as U;
        let is_date = self.kind.type_char() == TypeChar::DateTime;
        let unit = self.kind.time_units().unwrap_or(U::Nanosecond);
        let months_each = [(U::Year, 12), (U::Month, 1)]
            .into_iter()
            .find(|(of, _)| *of == unit);
        if let Some((_, months)) = months_each.filter(|_| !is_date) {
            let each = counts.into_iter().map(|count| match count {
                NOT_A_TIME => CalendarDuration::MISSING,
                _ => CalendarDuration::new(count as f64 * months as f64, 0.0, 0.0),
            });
            return CalendarDurationArray::new(dims, each).map(Value::from);
        }
        let nanos = |count: i64| {
            let misfit = || format!("MATLAB cannot hold the time {count} of type {}", self.kind);
            let nanos = (count != NOT_A_TIME).then(|| to_nanos(count, unit));
            nanos
                .map(|nanos| nanos.ok_or_else(|| Error::unsupported(misfit())))
                .transpose()
        };
        // The milliseconds take the place of the counts, so that a long array is in memory once.
        let mut millis: Vec<f64> = bytemuck::allocation::cast_vec(counts);
        let mut corrections = Vec::new();
        for (number, piece) in millis.chunks_mut(PIECE).enumerate() {
            let piece_nanos = piece.iter().map(|bits| nanos(bits.to_bits() as i64));
            let piece_nanos = piece_nanos.collect::<Result<Vec<_>>>()?;
            if !is_date {
                for (slot, nanos) in piece.iter_mut().zip(piece_nanos) {
                    *slot = nanos.map_or(Ok(f64::NAN), exact_millis)?;
                }
                continue;
            }
            let times = DateTimeArray::from_unix_nanos(&[piece.len()], piece_nanos)?;
            piece.copy_from_slice(times.millis());
            if let Some(finer) = times.sub_millis() {
                if corrections.is_empty() {
                    corrections = memory::zeroed(self.count)?;
                }
                corrections[number * PIECE..][..finer.len()].copy_from_slice(finer);
            }
        }
        Ok(match is_date {
            false => DurationArray::new(dims, millis)?.into(),
            true if corrections.is_empty() => DateTimeArray::new(dims, millis)?.into(),
            true => {
                DateTimeArray::from_data(DenseArray::complex(dims, millis, corrections)?).into()
            }
        })
    }
}

fn into_vec<T: Element>(numbers: Numbers) -> Result<Vec<T>> {
    numbers
        .into_element(T::TYPE, Exactness::Stored)
        .map(T::unwrap)
}

/// `None` if that is no whole number, or too far from 1970.
fn to_nanos(count: i64, unit: TimeUnits) -> Option<i128> {
    let month_start = |months: i64| {
        let year = i16::try_from(months.div_euclid(12).checked_add(1970)?).ok()?;
        let date = jiff::civil::Date::new(year, months.rem_euclid(12) as i8 + 1, 1).ok()?;
        Some(
            date.duration_since(jiff::civil::date(1970, 1, 1))
                .as_nanos(),
        )
    };
    let (times, divisor) = match unit {
        TimeUnits::Year => return month_start(count.checked_mul(12)?),
        TimeUnits::Month => return month_start(count),
        TimeUnits::Week => (7 * 86_400 * SECOND, 1),
        TimeUnits::Day => (86_400 * SECOND, 1),
        TimeUnits::Hour => (3600 * SECOND, 1),
        TimeUnits::Minute => (60 * SECOND, 1),
        TimeUnits::Second => (SECOND, 1),
        TimeUnits::Millisecond => (1_000_000, 1),
        TimeUnits::Microsecond => (1000, 1),
        TimeUnits::Nanosecond => (1, 1),
        TimeUnits::Picosecond => (1, 1000),
        TimeUnits::Femtosecond => (1, 1_000_000),
        TimeUnits::Attosecond => (1, 1_000_000_000),
        _ => return None,
    };
    (count % divisor == 0).then(|| i128::from(count / divisor) * times)
}
