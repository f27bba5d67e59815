//! Decoding matrices.

use std::ops::Range;
use std::sync::Arc;

use super::directory::{self, Entry};
use crate::base::wire_glue::Skipping;
use crate::base::{ElementType, Error, Exactness, INDEX, Numbers, Result, Sealed, Storage, memory};
use crate::format::{
    Backend, ByteOrder, Context, Directory, Format, Mode, Stream, StreamedArray, as_damage,
    byte_order,
};
use crate::generated::level4::{
    MatrixKind, Parts, SPARSE_COLUMNS, SPARSE_IMAGINARY, SPARSE_REAL, SPARSE_ROWS,
};
use crate::generated::wire::Endian;
use crate::value::{
    CharArray, DenseArray, DenseShape, DenseSource, Dims, Selection, SparseColumns, Step, Value,
    column_starts, dense_source,
};

struct Level4 {
    storage: Arc<Storage>,
    entries: Vec<Entry>,
}

pub(crate) fn open(
    storage: &Arc<Storage>,
    cx: &mut Context<'_>,
) -> Result<(Box<dyn Backend>, Directory)> {
    let (entries, directory) = directory::scan(storage, cx)?;
    Ok((
        Box::new(Level4 {
            storage: Arc::clone(storage),
            entries,
        }),
        directory,
    ))
}

fn dims_of(entry: &Entry) -> Result<Dims> {
    Dims::new(&[entry.shape.rows as usize, entry.shape.columns as usize])
}

fn in_order<T: Copy>(items: &[T], order: &[usize]) -> Result<Vec<T>> {
    let mut ordered = memory::with_capacity(order.len())?;
    ordered.extend(order.iter().map(|index| items[*index]));
    Ok(ordered)
}

impl Level4 {
    /// The stored numbers as `element`.
    fn numbers(
        &self,
        entry: &Entry,
        element: ElementType,
        cx: &mut Context<'_>,
    ) -> Result<DenseArray> {
        let shape = DenseShape {
            element,
            dims: dims_of(entry)?,
            complex: entry.shape.complex,
        };
        cx.charge(shape.dims.count() as u64, shape.bytes(shape.dims.count()))?;
        let mut stream = Stream::plain(&self.storage, entry.data.clone(), cx.pool);
        stream.expected = element;
        let Parts { real, imaginary } = Parts::read(&mut stream, entry.endian, entry.shape)?;
        let decode = |buffer: Numbers| {
            let length = buffer.bytes().len();
            entry.encoding().adopt(cx.pool, buffer, 0..length, element)
        };
        Ok(DenseArray::from_parts(
            shape.dims,
            decode(real)?,
            imaginary.map(decode).transpose()?,
        ))
    }

    fn text(&self, entry: &Entry, cx: &mut Context<'_>) -> Result<CharArray> {
        let DenseArray { dims, real, imag } = self.numbers(entry, ElementType::U16, cx)?;
        if imag.is_some_and(|imag| imag.bytes().iter().any(|byte| *byte != 0)) {
            return Err(Error::damaged("text cannot have an imaginary part"));
        }
        let units = u16::unwrap(real);
        // A larger code shows that these are UTF-16 units, and not the bytes of an encoding.
        if !matches!(units.iter().max(), Some(0x80..=0xFF)) {
            return Ok(CharArray::from_units(dims, units));
        }
        let bytes = Vec::from_iter(units.into_iter().map(|unit| unit as u8));
        cx.eight_bit_text(dims, &bytes, "the text is 8-bit", entry.offset)
    }

    fn sparse(&self, entry: &Entry, cx: &mut Context<'_>) -> Result<Value> {
        let dims = entry.sparse_dims(&self.storage)?;
        let table = self.numbers(entry, ElementType::F64, cx)?;
        let starts_size = (dims[1] as u64 + 1) * size_of::<usize>() as u64;
        cx.charge_unstored(starts_size, "the columns of a sparse matrix")?;
        cx.charge(0, starts_size)?;

        let height = table.dims[0];
        let column = |column: usize| column * height..(column + 1) * height - 1;
        let indices = |which| {
            let numbers = table.real.as_ref().slice(column(which));
            let mut indices = numbers.convert(INDEX, Exactness::Lossless)?.into_indices();
            for index in &mut indices {
                *index = index
                    .checked_sub(1)
                    .ok_or_else(|| Error::damaged("a sparse entry has the index 0"))?;
            }
            Ok::<_, Error>(indices)
        };
        let (rows, columns) = (indices(SPARSE_ROWS)?, indices(SPARSE_COLUMNS)?);
        let mut order: Vec<usize> = memory::with_capacity(rows.len())?;
        order.extend(0..rows.len());
        order.sort_unstable_by_key(|entry| (columns[*entry], rows[*entry], *entry));
        let values = |part: &Numbers, which| {
            let values = &f64::slice(part).unwrap_or_default()[column(which)];
            in_order(values, &order).map(Numbers::from)
        };
        let imag = match &table.imag {
            Some(_) if table.dims[1] > SPARSE_IMAGINARY => {
                return Err(Error::damaged("a sparse matrix has two imaginary parts"));
            }
            None if table.dims[1] > SPARSE_IMAGINARY => Some(values(&table.real, SPARSE_IMAGINARY)),
            imag => imag.as_ref().map(|imag| values(imag, SPARSE_REAL)),
        };
        let matrix = SparseColumns {
            dims,
            column_starts: column_starts(dims[1], columns.iter().copied())?,
            row_indices: in_order(&rows, &order)?,
            real: values(&table.real, SPARSE_REAL)?,
            imag: imag.transpose()?,
            stored: None,
        };
        Ok(cx.sparse_matrix(matrix, entry.offset)?.into())
    }

    fn streamed(&self, index: usize, cx: &Context<'_>) -> Result<Option<StreamedArray<'_>>> {
        let entry = &self.entries[index];
        if entry.shape.mopt.kind != MatrixKind::Numeric {
            return Ok(None);
        }
        let mut stream = Stream::plain(&self.storage, entry.data.clone(), cx.pool);
        let Parts { real, imaginary } =
            Parts::read(&mut Skipping(&mut stream), entry.endian, entry.shape)?;
        let parts: Vec<_> = [real]
            .into_iter()
            .chain(imaginary)
            .map(|part| (part.0.start, entry.encoding()))
            .collect();
        let shape = DenseShape {
            element: ElementType::F64,
            dims: dims_of(entry)?,
            complex: entry.shape.complex,
        };
        Ok(Some(StreamedArray::new(shape, stream, &parts, None)))
    }
}

impl Backend for Level4 {
    fn read(&self, index: usize, cx: &mut Context<'_>) -> Result<Value> {
        let entry = &self.entries[index];
        if let Some(damage) = entry.damage.clone() {
            if cx.mode != Mode::Salvage || !entry.is_salvageable || entry.data.is_empty() {
                return Err(damage);
            }
            cx.losses.push(damage.advise("those were kept"));
        }
        match entry.shape.mopt.kind {
            MatrixKind::Numeric => {
                let mut style = cx.style;
                style.keeps_stored_type |= style.like_scipy;
                let element = entry.encoding().target(ElementType::F64, style);
                Ok(self.numbers(entry, element, cx)?.into())
            }
            MatrixKind::Sparse => self.sparse(entry, cx).map_err(as_damage),
            MatrixKind::Text => Ok(self.text(entry, cx)?.into()),
        }
    }

    fn read_part(
        &self,
        index: usize,
        steps: &[Step],
        cx: &mut Context<'_>,
    ) -> Result<(Value, usize)> {
        if let [Step::Parentheses(subscripts), ..] = steps
            && let Some(mut array) = self.streamed(index, cx)?
        {
            let selection = Selection::new(subscripts, &array.shape().dims)?;
            let count = selection.dims.count();
            cx.charge(count as u64, array.shape().bytes(count))?;
            return Ok((dense_source::select(&mut array, &selection)?.into(), 1));
        }
        Ok((self.read(index, cx)?, 0))
    }

    fn dense(
        &self,
        index: usize,
        cx: &mut Context<'_>,
    ) -> Result<Option<Box<dyn DenseSource + Send + '_>>> {
        Ok(self.streamed(index, cx)?.map(|array| Box::new(array) as _))
    }

    fn plain_extent(&self, index: usize, cx: &mut Context<'_>) -> Result<Option<Range<u64>>> {
        Ok(self
            .streamed(index, cx)?
            .and_then(|array| array.plain_extent()))
    }

    fn movable_extent(&self, index: usize) -> Option<Range<u64>> {
        Some(self.entries[index].offset..self.entries[index].data.end)
    }

    fn dialect(&self) -> (Format, ByteOrder) {
        let endian = self
            .entries
            .first()
            .map_or(Endian::Little, |entry| entry.endian);
        (Format::V4, byte_order(endian))
    }
}
