//! Matrix Market.
//!
//! No crate reads all of it: sprs has no `array` form, and nalgebra-sparse takes neither `Inf` nor
//! SciPy's `unsigned-integer`, both of which an export writes.

use super::{exact, quoted, triplets};
use crate::base::{Error, Number, Numbers, Result, memory};
use crate::format::Context;
use crate::value::{DenseArray, Dims, Value};

const ZERO: Number = Number::Float(0.0);

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

/// What the first line says.
struct Banner {
    is_sparse: bool,
    /// The numbers in a value: none for a pattern, and two if it is complex.
    parts: usize,
    is_integer: bool,
    symmetry: Symmetry,
}

/// A value, and its place from 0.
#[derive(Clone, Copy)]
struct Entry {
    row: usize,
    column: usize,
    parts: [Number; 2],
}

pub(super) fn read(text: &str, cx: &mut Context<'_>) -> Result<Value> {
    let line_end = if text.contains('\n') { '\n' } else { '\r' };
    let lines = text.split(line_end).map(str::trim).zip(1usize..);
    let mut lines = lines.filter(|(line, _)| !line.is_empty());
    let banner = Banner::parse(lines.next().unwrap_or_default().0)?;
    let mut lines = lines.filter(|(line, _)| !line.starts_with('%'));
    let on = |number: usize| move |error: Error| error.about(&format!("line {number}"));
    let no_size = || Error::damaged("it ends before the size of the matrix");
    let (line, number) = lines.next().ok_or_else(no_size)?;
    let (dims, count) = banner.size(line).map_err(on(number))?;
    let found = lines.clone().count();
    if found != count {
        let message = format!("the size calls for {count} entries, and {found} follow");
        return Err(on(number)(Error::damaged(message)));
    }
    let most = count << u8::from(banner.symmetry != Symmetry::General);
    cx.charge(most as u64, (most * size_of::<Entry>()) as u64)?;
    let mut entries: Vec<Entry> = memory::with_capacity(most)?;
    let mut places = (0..dims[1]).flat_map(|j| (banner.first_row(j)..dims[0]).map(move |i| [i, j]));
    let mut side = None;
    for (line, number) in lines {
        let place = (!banner.is_sparse).then(|| places.next()).flatten();
        let entry = banner.entry(line, place, dims).map_err(on(number))?;
        entries.push(entry);
        if banner.symmetry != Symmetry::General && entry.row != entry.column {
            if *side.get_or_insert(entry.row > entry.column) != (entry.row > entry.column) {
                let message = "a symmetric matrix has entries on both sides of its diagonal";
                return Err(on(number)(Error::damaged(message)));
            }
            entries.push(banner.mirrored(entry).map_err(on(number))?);
        }
    }
    banner.matrix(dims, entries, cx)
}

impl Banner {
    fn parse(line: &str) -> Result<Self> {
        let lower = line.to_ascii_lowercase();
        let words = Vec::from_iter(lower.split_whitespace());
        let known = || {
            let [
                "%%matrixmarket" | "%matrixmarket",
                "matrix",
                storage,
                field,
                symmetry,
            ] = words[..]
            else {
                return None;
            };
            Some(Self {
                is_sparse: ["array", "coordinate"].iter().position(|s| *s == storage)? == 1,
                parts: match field {
                    "pattern" if storage == "coordinate" => 0,
                    "real" | "double" | "integer" | "unsigned-integer" => 1,
                    "complex" => 2,
                    _ => return None,
                },
                is_integer: field.ends_with("integer"),
                symmetry: match symmetry {
                    "general" => Symmetry::General,
                    "symmetric" => Symmetry::Symmetric,
                    "skew-symmetric" => Symmetry::Skew,
                    "hermitian" => Symmetry::Hermitian,
                    _ => return None,
                },
            })
        };
        known().ok_or_else(|| {
            Error::damaged(format!(
                "it starts with {}, not with a line such as \
                 %%MatrixMarket matrix coordinate real general",
                quoted(line)
            ))
        })
    }

    /// The rows and columns, and the number of entries that are listed.
    fn size(&self, line: &str) -> Result<([usize; 2], usize)> {
        let words = words(line, 2 + usize::from(self.is_sparse))?;
        let counts: Vec<usize> = words.map(count).collect::<Result<_>>()?;
        let dims = [counts[0], counts[1]];
        if self.symmetry != Symmetry::General && dims[0] != dims[1] {
            return Err(Error::damaged("a symmetric matrix must be square"));
        }
        let all = Dims::new(&dims)?.count();
        let listed = match self.symmetry {
            _ if self.is_sparse => counts[2],
            Symmetry::General => all,
            Symmetry::Skew => (all - dims[0]) / 2,
            _ => (all - dims[0]) / 2 + dims[0],
        };
        Ok((dims, listed))
    }

    /// Where the `array` form starts a column.
    fn first_row(&self, column: usize) -> usize {
        match self.symmetry {
            Symmetry::General => 0,
            Symmetry::Skew => column + 1,
            _ => column,
        }
    }

    /// The line gives the place, unless that is known.
    fn entry(&self, line: &str, place: Option<[usize; 2]>, dims: [usize; 2]) -> Result<Entry> {
        let mut words = words(line, self.parts + if place.is_some() { 0 } else { 2 })?;
        let mut index = |what: &str, size: usize| match count(words.next().unwrap_or_default())? {
            number if (1..=size).contains(&number) => Ok(number - 1),
            number => Err(Error::damaged(format!(
                "there is no {what} {number}; they count from 1 to {size}"
            ))),
        };
        let [row, column] = match place {
            Some(place) => place,
            None => [index("row", dims[0])?, index("column", dims[1])?],
        };
        let mut parts = [Number::Float(1.0), ZERO];
        for (part, word) in parts.iter_mut().zip(words) {
            // Fortran writes 1.0D+03.
            let number =
                exact::number(word).or_else(|_| exact::number(&word.replace(['D', 'd'], "e")));
            *part = match number {
                Ok(number) if self.is_integer => number,
                Ok(number) => Number::Float(number.to_f64()),
                Err(_) => {
                    let message = format!("{} is no number that MATLAB holds", quoted(word));
                    return Err(Error::damaged(message));
                }
            };
        }
        Ok(Entry { row, column, parts })
    }

    fn mirrored(&self, entry: Entry) -> Result<Entry> {
        let negated = |number: Number| match number {
            Number::Float(x) => Ok(Number::Float(0.0 - x)),
            Number::Signed(x) if x != i64::MIN => Ok(Number::Signed(-x)),
            _ => Err(Error::unsupported(format!("no class holds minus {number}"))),
        };
        let [real, imag] = entry.parts;
        Ok(Entry {
            row: entry.column,
            column: entry.row,
            parts: match self.symmetry {
                Symmetry::Skew => [negated(real)?, negated(imag)?],
                Symmetry::Hermitian => [real, negated(imag)?],
                _ => entry.parts,
            },
        })
    }

    fn matrix(&self, dims: [usize; 2], mut all: Vec<Entry>, cx: &mut Context<'_>) -> Result<Value> {
        if self.is_sparse {
            // MATLAB stores no zeros.
            all.retain(|entry| entry.parts != [ZERO; 2]);
        } else {
            let diagonal = (0..dims[0]).take_while(|_| self.symmetry == Symmetry::Skew);
            all.extend(diagonal.map(|row| Entry {
                row,
                column: row,
                parts: [ZERO; 2],
            }));
            all.sort_unstable_by_key(|entry| (entry.column, entry.row));
        }
        let part = |index: usize| -> Result<Numbers> {
            let numbers = exact::numbers(all.iter().map(|entry| entry.parts[index]));
            numbers.ok_or_else(|| Error::unsupported("no one class holds all its numbers exactly"))
        };
        let (real, imag) = (part(0)?, (self.parts == 2).then(|| part(1)).transpose()?);
        if !self.is_sparse {
            return Ok(DenseArray::from_parts(Dims::new(&dims)?, real, imag).into());
        }
        let values = DenseArray::from_parts(Dims::column(all.len()), real, imag);
        let places = all.into_iter().map(|entry| (entry.row, entry.column));
        let (rows, columns): (Vec<_>, Vec<_>) = places.unzip();
        triplets::matrix(dims, &rows, &columns, &values, cx)
    }
}

fn words(line: &str, expected: usize) -> Result<impl Iterator<Item = &str>> {
    match line.split_whitespace().count() == expected {
        true => Ok(line.split_whitespace()),
        false => Err(Error::damaged(format!(
            "expected {expected} number{}, and found {}",
            if expected == 1 { "" } else { "s" },
            quoted(line)
        ))),
    }
}

fn count(word: &str) -> Result<usize> {
    let no_count = |_| Error::damaged(format!("{} is no size or index", quoted(word)));
    word.parse().map_err(no_count)
}
