//! The rows and columns that are on screen.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::children::{self, Children};
use super::node::Content;
use super::reading::{Large, Reading};
use super::{BRIEF, absent, tree};
use crate::base::{Class, Result};
use crate::inspect::brief::{self, Detail};
use crate::inspect::grid::Align;
use crate::inspect::number::Digits;
use crate::inspect::show::sheets::Sheets;
use crate::inspect::show::table::column_starts;
use crate::inspect::show::{FROM_ONE, Numbering, Sheet};
use crate::model::{Array, Meaning};
use crate::value::{Step, Value, path_syntax};

/// More than fill any screen.
const MOST_SHOWN: usize = 1000;

#[derive(Serialize)]
pub(super) struct Shape {
    pub(super) rows: usize,
    pub(super) columns: usize,
    /// The size of each dimension after the second.
    further: Vec<usize>,
}

impl Shape {
    /// `None` if it is not shown as a grid.
    pub(super) fn of(content: &Content<'_>, reading: &Reading) -> Result<Option<Self>> {
        Ok(match content {
            Content::Value(value) => {
                sheet_of(value, BRIEF).map(|sheet| Self::of_sheet(&sheet, value))
            }
            Content::Large(large) if large.header.class.element().is_some() => {
                Some(Self::of_large(large))
            }
            // Its rows are read whole, so they must be small.
            Content::Large(large) => {
                let first = format!("(1:{})", large.header.dims.count().min(200));
                let are_small = large.header.dims.count() > 200
                    && reading.glance(&large.address.then(&first))?.is_some();
                are_small.then(|| Self::of_large(large))
            }
            _ => None,
        })
    }

    fn of_sheet(sheet: &Sheet<'_>, value: &Value) -> Self {
        let further = match sheet.pages {
            1 => Vec::new(),
            _ => crate::views::true_dims(value)[2..].to_vec(),
        };
        Self {
            rows: sheet.rows,
            columns: sheet.columns,
            further,
        }
    }

    fn of_large(large: &Large) -> Self {
        match large.header.class {
            Class::Struct => Self::of_dims(&[large.header.dims.count(), large.fields.len()]),
            _ => Self::of_dims(large.header.dims()),
        }
    }

    pub(super) fn of_dims(dims: &[usize]) -> Self {
        Self {
            rows: dims[0],
            columns: dims[1],
            further: dims[2..].to_vec(),
        }
    }

    pub(super) fn has_slices(&self) -> bool {
        !self.further.is_empty()
    }

    /// Which page of the array a slice is.
    fn page(&self, slice: &[usize]) -> Result<usize> {
        let mut sizes = self.further.iter().enumerate().rev();
        sizes.try_fold(0, |page, (axis, size)| {
            match slice.get(axis).unwrap_or(&0) {
                index if index < size => Ok(page * size + index),
                _ => Err(absent("slice")),
            }
        })
    }

    /// Such as `,3,1`, to follow the subscripts of a row and a column.
    fn further_subscripts(&self, slice: &[usize]) -> Result<String> {
        self.page(slice)?;
        let indices = (0..self.further.len()).map(|axis| slice.get(axis).unwrap_or(&0));
        Ok(indices.map(|index| format!(",{}", index + 1)).collect())
    }

    /// Such as `(:,:,3)`. It is empty for a matrix.
    pub(super) fn steps_to(&self, slice: &[usize]) -> Result<String> {
        let further = self.further_subscripts(slice)?;
        Ok(if further.is_empty() {
            further
        } else {
            format!("(:,:{further})")
        })
    }

    /// Such as `(2,:,3)`.
    pub(super) fn steps_to_row(&self, place: &Place) -> Result<String> {
        let further = self.further_subscripts(&place.slice)?;
        Ok(format!("({},:{further})", place.row + 1))
    }

    /// Where the element at `index` is, in column-major order.
    pub(super) fn place_of(&self, index: usize) -> Place {
        let mut page = index / self.rows / self.columns;
        let slice = self.further.iter().map(|size| {
            let index = page % size;
            page /= size;
            index
        });
        Place {
            row: index % self.rows,
            column: index / self.rows % self.columns,
            slice: slice.collect(),
        }
    }
}

/// A table has its grid whatever its size. One element of anything else is shown as text.
fn sheet_of(value: &Value, detail: Detail) -> Option<Sheet<'_>> {
    let is_single =
        brief::is_scalar(value) && matches!(Meaning::or_stored(value), Meaning::Array(_));
    (!is_single).then(|| {
        Sheets {
            numbering: &FROM_ONE,
            detail,
        }
        .of(value)
    })?
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Window {
    at: Vec<usize>,
    slice: Vec<usize>,
    /// The first, and how many.
    rows: [usize; 2],
    columns: [usize; 2],
    all_digits: bool,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Cells {
    corner: String,
    headings: Vec<Heading>,
    row_labels: Vec<String>,
    entries: Vec<Vec<String>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Heading {
    text: String,
    is_numeric: bool,
}

pub(super) fn cells(reading: &Reading, window: &Window) -> Result<Cells> {
    let digits = if window.all_digits {
        Digits::All
    } else {
        Digits::Few
    };
    let detail = Detail { digits, ..BRIEF };
    tree::locate(reading, &window.at, |node| {
        Ok(window.read(reading, node.content, detail)?.1)
    })
}

impl Window {
    fn read(
        &self,
        reading: &Reading,
        content: &Content<'_>,
        detail: Detail,
    ) -> Result<(Shape, Cells)> {
        let within = |[first, count]: [usize; 2], size: usize| {
            first.min(size)..first.saturating_add(count.min(MOST_SHOWN)).min(size)
        };
        let ranges = |shape: &Shape| {
            [
                within(self.rows, shape.rows),
                within(self.columns, shape.columns),
            ]
        };
        match content {
            Content::Value(value) => {
                let sheet = sheet_of(value, detail).ok_or_else(|| absent("grid"))?;
                let shape = Shape::of_sheet(&sheet, value);
                let cells = Cells::of(&sheet, ranges(&shape), shape.page(&self.slice)?);
                Ok((shape, cells))
            }
            Content::Large(large) => {
                let shape = Shape::of_large(large);
                let further = shape.further_subscripts(&self.slice)?;
                let cells = Cells::of_large(reading, large, ranges(&shape), &further, detail)?;
                Ok((shape, cells))
            }
            _ => Err(absent("grid")),
        }
    }
}

impl Cells {
    fn of(sheet: &Sheet<'_>, [rows, columns]: [Range<usize>; 2], page: usize) -> Self {
        let headings = columns.clone().map(|column| {
            let (text, align) = (sheet.heading)(column);
            Heading {
                text,
                is_numeric: align != Align::Left,
            }
        });
        let row = |row| {
            Vec::from_iter(
                columns
                    .clone()
                    .map(|column| (sheet.entry)(row, column, page)),
            )
        };
        Self {
            corner: if sheet.pages == 1 {
                (sheet.corner)(0)
            } else {
                String::new()
            },
            headings: headings.collect(),
            row_labels: rows.clone().map(&sheet.row_label).collect(),
            entries: rows.map(row).collect(),
        }
    }

    /// Reads only these rows and columns.
    fn of_large(
        reading: &Reading,
        large: &Large,
        [rows, columns]: [Range<usize>; 2],
        further: &str,
        detail: Detail,
    ) -> Result<Self> {
        let span = |range: &Range<usize>| format!("{}:{}", range.start + 1, range.end);
        let (steps, in_part) = match large.header.class {
            Class::Struct => (format!("({})", span(&rows)), columns),
            _ => (
                format!("({},{}{further})", span(&rows), span(&columns)),
                0..columns.len(),
            ),
        };
        let part = reading.whole(&large.address.then(&steps))?;
        let numbering = Numbering::of_part(&large.header, &path_syntax::parse(&steps)?, &part);
        let sheet = Sheets {
            numbering: &numbering,
            detail,
        }
        .of(&part);
        Ok(sheet.map_or_else(Self::default, |sheet| {
            Self::of(&sheet, [0..rows.len(), in_part], 0)
        }))
    }
}

#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Place {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) slice: Vec<usize>,
}

impl Place {
    /// That of the element at `index`, in a block of so many rows that starts here.
    pub(super) fn further_by(&self, index: usize, rows: usize) -> Self {
        Self {
            row: self.row + index % rows,
            column: self.column + index / rows,
            slice: Vec::new(),
        }
    }
}

#[derive(Deserialize)]
pub(super) struct Pointed {
    at: Vec<usize>,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
pub(super) struct Cell {
    label: String,
    text: String,
    at: Option<Vec<usize>>,
}

pub(super) fn cell(reading: &Reading, Pointed { at, place }: &Pointed) -> Result<Cell> {
    const LONGEST: usize = 20_000;
    let detail = Detail {
        all: false,
        digits: Digits::All,
        width: LONGEST,
        widest_entry: LONGEST,
    };
    let window = Window {
        at: Vec::new(),
        slice: place.slice.clone(),
        rows: [place.row, 1],
        columns: [place.column, 1],
        all_digits: true,
    };
    tree::locate(reading, at, |node| {
        let (shape, mut cells) = window.read(reading, node.content, detail)?;
        let text = cells.entries.pop().and_then(|mut row| row.pop());
        let text = text.ok_or_else(|| absent("cell"))?;
        let index =
            place.row + shape.rows * (place.column + shape.columns * shape.page(&place.slice)?);
        let dims = [&[shape.rows, shape.columns], &shape.further[..]].concat();
        let (name, heading) = (node.path.unwrap_or(node.label), &cells.headings[0].text);
        let mut inside = at.clone();
        let mut descend = |count, index| children::descend(&mut inside, count, index);
        let steps = match Layout::of(node.content) {
            Layout::Elements => children::subscripts(&dims, index, "()"),
            Layout::Cells => {
                descend(dims.iter().product(), index);
                children::subscripts(&dims, index, "{}")
            }
            Layout::Structs(fields) => {
                descend(shape.rows, place.row);
                descend(shape.columns, place.column);
                format!(
                    "{}{}",
                    cells.row_labels[0],
                    Step::field(&fields[place.column])
                )
            }
            Layout::Characters => shape.steps_to_row(place)?,
            Layout::Sparse => cells.row_labels[0].clone(),
            Layout::Table(starts) => {
                let column = starts.partition_point(|start| *start <= place.column);
                if let Some(column) = column.checked_sub(1) {
                    let columns = Children::of(node.content, reading);
                    if let Content::Value(values) = columns.get(column).content
                        && let Value::Cell(array) = &*values
                    {
                        let index = place.row + shape.rows * (place.column - starts[column]);
                        descend(columns.count, column);
                        descend(array.cells().len(), index);
                    }
                }
                format!(": {heading}, row {}", place.row + 1)
            }
        };
        let at = (inside.len() > at.len()).then_some(inside);
        Ok(Cell {
            label: [name, &steps].concat(),
            text,
            at,
        })
    })
}

/// What the rows and columns of a grid stand for.
enum Layout<'a> {
    Elements,
    Cells,
    /// With the names of the fields.
    Structs(&'a [String]),
    Characters,
    Sparse,
    /// With the first column in the grid of each of its own, which a time series does not tell.
    Table(Vec<usize>),
}

impl<'a> Layout<'a> {
    fn of(content: &'a Content<'_>) -> Self {
        match content {
            Content::Large(large) if large.header.class == Class::Struct => {
                Self::Structs(&large.fields)
            }
            Content::Large(large) if large.header.class == Class::Cell => Self::Cells,
            Content::Value(value) => match Meaning::or_stored(value) {
                Meaning::Array(Array::Values(_)) => Self::Cells,
                Meaning::Array(Array::Records(array)) => Self::Structs(array.field_names()),
                Meaning::Array(Array::Characters(_)) => Self::Characters,
                Meaning::Sparse(_) => Self::Sparse,
                Meaning::Table(frame) => Self::Table(column_starts(&frame, BRIEF)),
                Meaning::Signal(_) => Self::Table(Vec::new()),
                _ => Self::Elements,
            },
            _ => Self::Elements,
        }
    }
}
