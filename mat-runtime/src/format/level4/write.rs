//! Writing matrices.

use std::cell::RefCell;

use super::STORAGE_TYPES;
use crate::base::{Charset, Class, ElementType, Error, NumbersRef, Result, WholeRange, memory};
use crate::format::mcos::ObjectEncoder;
use crate::format::text::decode_rows;
use crate::format::{Data, Encoder, Label, Origin, OutgoingNumbers, Output, WriteOptions};
use crate::generated::level4::{
    Header, MAX_SIZE, MatrixKind, Mopt, NARROWING_THRESHOLD, NumberFormat, Parts, SPARSE_COLUMNS,
    SPARSE_IMAGINARY, SPARSE_REAL, SPARSE_ROWS, Shape, Storage,
};
use crate::generated::wire::Endian;
use crate::value::{Borrowed, CharArray, DenseSource, Dims, Size, SparseMatrix, Value};

struct Level4 {
    endian: Endian,
    narrowing: bool,
    like_scipy: bool,
}

pub(crate) fn encoder(options: &WriteOptions) -> Box<dyn Encoder> {
    Box::new(Level4 {
        endian: options.byte_order.into(),
        narrowing: options.narrowing,
        like_scipy: options.like_scipy,
    })
}

fn cannot_hold(what: impl std::fmt::Display) -> Error {
    Error::unsupported(format!("version 4 cannot hold {what}")).with_remedy("save it as version 7")
}

fn wrong_class(class_name: &str) -> Error {
    cannot_hold(format!(
        "class {class_name}, only double, char and sparse double"
    ))
}

fn two_sizes(dims: &[usize]) -> Result<[u32; 2]> {
    let (size, most) = (Size(dims), MAX_SIZE as usize);
    match *dims {
        [rows, columns] if rows.max(columns) <= most => Ok([rows as u32, columns as u32]),
        [_, _] => {
            Err(cannot_hold(format!("a {size} matrix")).with_remedy("save it as version 7.3"))
        }
        _ => Err(cannot_hold(format!("a {size} array, only two dimensions"))),
    }
}

/// Whether the codes of `text`, such as those of `Â°`, are also other text in UTF-8.
fn reads_as_utf8(text: &CharArray) -> Result<bool> {
    if !matches!(text.units().max(), Some(0x80..=0xFF)) {
        return Ok(false);
    }
    let bytes = Vec::from_iter(text.units().map(|unit| unit as u8));
    let dims = Dims::new(text.dims())?;
    Ok(decode_rows(&dims, &bytes, |row| Charset::default().decode(row))?.is_some())
}

impl Level4 {
    fn write_matrix(
        &self,
        out: &mut Output<'_>,
        label: Label<'_>,
        kind: MatrixKind,
        dims: &[usize],
        parts: &[Origin<'_, '_>],
    ) -> Result<()> {
        if label.global {
            return Err(cannot_hold("a global variable"));
        }
        let [rows, columns] = two_sizes(dims)?;
        let mut range = WholeRange::EMPTY;
        let own = parts[0].element();
        let mut narrow = self.narrowing
            && kind == MatrixKind::Numeric
            && own == ElementType::F64
            && dims[0] * dims[1] > NARROWING_THRESHOLD;
        for part in parts {
            narrow = narrow && part.scan(&mut range)?;
        }
        let wanted = match kind {
            _ if narrow => range.storage(),
            MatrixKind::Numeric => own,
            _ => ElementType::F64,
        };
        let found = (STORAGE_TYPES.into_iter()).find(|(_, other)| *other == wanted);
        let (storage, element) = found.unwrap_or((Storage::Double, ElementType::F64));
        let number_format = match self.endian {
            Endian::Little => NumberFormat::IeeeLittle,
            Endian::Big => NumberFormat::IeeeBig,
        };
        let mopt = Mopt {
            number_format,
            storage,
            kind,
        };
        let shape = Shape {
            mopt,
            rows,
            columns,
            complex: parts.len() > 1,
        };
        let stored = |origin: &_| OutgoingNumbers {
            origin: *origin,
            storage: element,
            endian: self.endian,
        };
        Header {
            shape,
            name: label.stored_name,
            last_byte: 0,
        }
        .write(out, self.endian)?;
        Ok(Parts {
            real: stored(&parts[0]),
            imaginary: parts.get(1).map(stored),
        }
        .write(out, self.endian, shape)?)
    }

    fn write_sparse(
        &self,
        out: &mut Output<'_>,
        label: Label<'_>,
        matrix: &SparseMatrix,
    ) -> Result<()> {
        let [rows, columns] = two_sizes(matrix.dims())?;
        let height = matrix.nnz() + 1;
        let last_column = matrix.imag().map_or(SPARSE_REAL, |_| SPARSE_IMAGINARY);
        let dims = [height, last_column + 1];
        let mut table: Vec<f64> = memory::zeroed(height * dims[1])?;
        let numbered = matrix
            .positions()
            .map(|(row, column)| (row + 1, column + 1));
        let size = (rows as usize, columns as usize);
        for (entry, (row, column)) in numbered.chain([size]).enumerate() {
            table[SPARSE_ROWS * height + entry] = row as f64;
            table[SPARSE_COLUMNS * height + entry] = column as f64;
        }
        let imag = matrix.imag().map(|imag| (SPARSE_IMAGINARY, imag));
        for (column, values) in [(SPARSE_REAL, matrix.real()?)].into_iter().chain(imag) {
            table[column * height..][..values.len()].copy_from_slice(values);
        }
        let table = Origin::Memory(NumbersRef::new(&table));
        self.write_matrix(out, label, MatrixKind::Sparse, &dims, &[table])
    }

    fn write_dense(
        &self,
        out: &mut Output<'_>,
        label: Label<'_>,
        source: &mut dyn DenseSource,
    ) -> Result<()> {
        let shape = source.shape().clone();
        if shape.element != ElementType::F64 && !self.like_scipy {
            return Err(wrong_class(shape.element.class().name()));
        }
        let source = RefCell::new(source);
        let origin = |part: &_| Origin::Source(&source, *part);
        let parts = Vec::from_iter(shape.parts().iter().map(origin));
        self.write_matrix(out, label, MatrixKind::Numeric, &shape.dims, &parts)
    }
}

impl Encoder for Level4 {
    fn write(&mut self, out: &mut Output<'_>, label: Label<'_>, data: Data<'_>) -> Result<()> {
        let value = match data {
            Data::Dense(source) => return self.write_dense(out, label, source.into_inner()),
            Data::Struct(..) => return Err(wrong_class(Class::Struct.name())),
            Data::Value(value, _) => value,
        };
        match value {
            Value::Dense(array) => self.write_dense(out, label, &mut Borrowed::of(array)),
            Value::Char(text) if !self.like_scipy && reads_as_utf8(text)? => Err(cannot_hold(
                "this text, whose characters would be read back as the bytes of UTF-8",
            )),
            Value::Char(text) => {
                let units = Origin::Memory(text.numbers().as_ref());
                self.write_matrix(out, label, MatrixKind::Text, text.dims(), &[units])
            }
            Value::Sparse(matrix) if matrix.class() == Class::Double => {
                self.write_sparse(out, label, matrix)
            }
            other => Err(wrong_class(other.class_name())),
        }
    }

    fn finish(&mut self, out: &mut Output<'_>, _: &ObjectEncoder) -> Result<()> {
        // It has no file header, so this would be an empty file, which nothing loads.
        match out.position() {
            0 => Err(cannot_hold("a file with no variables")),
            _ => Ok(()),
        }
    }
}
