//! Matrix Market.

use std::io::{self, Write};

use super::elements::{self, Interleaved, write_number};
use super::{Item, Output, cannot_hold, matrix_size};
use crate::base::{ElementType, Number, Result};
use crate::model::Meaning;

const FORMAT: &str = "Matrix Market";

pub(super) fn write(out: &mut Output<'_>, item: Item<'_>) -> Result<()> {
    match item {
        Item::Dense(source) => {
            let (rows, columns) = matrix_size(FORMAT, source)?;
            let layout = Interleaved::of(source.shape());
            banner(out, "array", layout.element, layout.complex)?;
            writeln!(out, "{rows} {columns}")?;
            let mut input = elements::by_columns(source);
            layout.each(&mut input, rows * columns, |_, (real, imag)| {
                entry(out, real, imag)
            })
        }
        Item::Other(value) => {
            let Meaning::Sparse(matrix) = Meaning::as_stored(value) else {
                return Err(cannot_hold(FORMAT, value));
            };
            let (real, imag) = (matrix.0.real.as_ref(), matrix.imag());
            banner(out, "coordinate", real.element, imag.is_some())?;
            let dims = matrix.dims();
            writeln!(out, "{} {} {}", dims[0], dims[1], matrix.nnz())?;
            for (index, ((row, column), real)) in matrix.positions().zip(real.iter()).enumerate() {
                write!(out, "{} {} ", row + 1, column + 1)?;
                entry(out, real, imag.map(|imag| Number::Float(imag[index])))?;
            }
            Ok(())
        }
    }
}

fn banner(
    out: &mut Output<'_>,
    storage: &str,
    element: ElementType,
    complex: bool,
) -> io::Result<()> {
    let field = match element {
        _ if complex => "complex",
        ElementType::F64 | ElementType::F32 => "real",
        // SciPy's extension, since readers take `integer` as signed.
        ElementType::U64 => "unsigned-integer",
        _ => "integer",
    };
    writeln!(out, "%%MatrixMarket matrix {storage} {field} general")
}

fn entry(out: &mut Output<'_>, real: Number, imag: Option<Number>) -> Result<()> {
    write_number(out, real)?;
    if let Some(imag) = imag {
        out.write_all(b" ")?;
        write_number(out, imag)?;
    }
    Ok(out.write_all(b"\n")?)
}
