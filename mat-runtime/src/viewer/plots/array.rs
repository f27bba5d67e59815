//! An array of numbers, of which only the part that shows is read.

use std::borrow::Cow;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::readout::{Mark, Row};
use super::signals::{SPARE_DETAIL, suffices, widened};
use crate::base::{ElementType, Error, Result};
use crate::export::plot::arrays::{Form, Sketch, Window, first_page};
use crate::export::plot::composition::{self, Composition};
use crate::export::plot::lines::{MOST_LINES, series_colour};
use crate::file::MatFile;
use crate::inspect::number::{self, Digits};
use crate::model::path::follow;
use crate::value::path_syntax::Position;
use crate::value::{
    Borrowed, DenseArray, DenseShape, DenseSource, Dims, Part, SparseMatrix, Step, Subscript, Value,
};

/// The elements that are read at a time. An array of no more is kept in memory.
const BLOCK: usize = 1 << 21;

/// How the user wants an array drawn.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Look {
    Lines,
    HeatMap,
    Picture,
}

enum Store {
    Memory(Value),
    /// The index of a variable, and the steps into it.
    File(usize, Vec<Step>),
    Sparse(SparseMatrix),
}

pub(super) struct Array {
    /// Of the whole array, and of the part that is drawn.
    name: String,
    title: String,
    store: Store,
    /// Of the part that is drawn, which has one position along its other dimensions.
    shape: DenseShape,
    /// The position of that part along each dimension, from 0.
    origin: Vec<usize>,
    form: Form,
    pub(super) looks: Vec<Look>,
    overview: Composition,
    /// Of what the zoom shows, if the overview is too coarse for that.
    detail: Option<(Window, Composition)>,
}

impl Array {
    /// `None` unless `path` leads to numbers that have a header of their own, or to a page of those.
    pub(super) fn with_header(
        file: &MatFile,
        path: &str,
        look: Option<Look>,
    ) -> Result<Option<Self>> {
        let (name, page) = split_page(path);
        let header = file.variable_at(name)?.filter(|header| !header.sparse);
        let Some((element, header)) = header.and_then(|it| Some((it.class.element()?, it))) else {
            return Ok(None);
        };
        let (dims, complex) = (header.dims, header.complex);
        let is_inside = |page: &[usize]| {
            page.len() + 2 == dims.len() && page.iter().zip(&dims[2..]).all(|(at, size)| at < size)
        };
        if dims.count() == 0 || !page.is_empty() && !is_inside(&page) {
            return Ok(None);
        }
        let (variable, steps) = file.locate_path(name)?;
        let store = match dims.count() <= BLOCK {
            true => Store::Memory(file.read_at(variable, &steps)?),
            false => Store::File(variable, steps),
        };
        let shape = DenseShape {
            element,
            dims,
            complex,
        };
        Self::new(file, path, store, shape, &page, look).map(Some)
    }

    pub(super) fn of_numbers(
        file: &MatFile,
        path: &str,
        numbers: &DenseArray,
        look: Option<Look>,
    ) -> Result<Self> {
        let shape = Borrowed::of(numbers).shape().clone();
        let store = Store::Memory(numbers.clone().into());
        Self::new(file, path, store, shape, &[], look)
    }

    pub(super) fn of_sparse(
        path: &str,
        matrix: &SparseMatrix,
        pattern: Composition,
    ) -> Result<Self> {
        Ok(Self {
            name: path.to_owned(),
            title: path.to_owned(),
            shape: DenseShape {
                element: ElementType::F64,
                dims: Dims::new(matrix.dims())?,
                complex: matrix.is_complex(),
            },
            store: Store::Sparse(matrix.clone()),
            origin: vec![0; 2],
            form: Form::HeatMap,
            looks: Vec::new(),
            overview: pattern,
            detail: None,
        })
    }

    fn new(
        file: &MatFile,
        path: &str,
        store: Store,
        whole: DenseShape,
        page: &[usize],
        look: Option<Look>,
    ) -> Result<Self> {
        let name = if page.is_empty() {
            path
        } else {
            split_page(path).0
        };
        let is_colour = whole.dims.len() == 3
            && first_page(&whole) == whole.dims[..2]
            && Form::usual(&whole) == Form::Picture;
        let is_photo = matches!(whole.element, ElementType::U8 | ElementType::U16) && page == [0];
        let is_picture = is_colour && look.map_or(is_photo, |look| look == Look::Picture);
        // A page of one number would show nothing.
        let is_whole = is_picture || page.is_empty() || whole.dims[..2] == [1, 1];
        let (mut shape, mut origin) = (whole.clone(), vec![0; whole.dims.len()]);
        if !is_whole {
            shape.dims = Dims::new(&[&whole.dims[..2], &vec![1; page.len()]].concat())?;
            origin[2..].copy_from_slice(page);
        }
        let size = first_page(&shape);
        let is_matrix = size[1] > 1;
        let form = match (look, Form::clearest(&shape)) {
            _ if is_picture => Form::Picture,
            (Some(Look::Lines), _) if is_matrix => Form::lines(size),
            (Some(Look::HeatMap), _) | (_, Form::Picture) if is_matrix => Form::HeatMap,
            (_, clearest) => clearest,
        };
        let looks = [Look::Lines, Look::HeatMap, Look::Picture];
        let mut array = Self {
            name: name.to_owned(),
            title: if is_whole { name } else { path }.to_owned(),
            store,
            shape,
            origin,
            form,
            looks: looks[..2 * usize::from(is_matrix) + usize::from(is_colour)].to_vec(),
            overview: Composition::default(),
            detail: None,
        };
        array.overview = array.sketch(file, size.map(|side| 0..side))?;
        Ok(array)
    }

    pub(super) fn look(&self) -> Look {
        match self.form {
            Form::Lines { .. } => Look::Lines,
            Form::HeatMap => Look::HeatMap,
            Form::Picture => Look::Picture,
        }
    }

    pub(super) fn composition(&self) -> &Composition {
        (self.detail.as_ref()).map_or(&self.overview, |(_, detail)| detail)
    }

    fn size(&self) -> [usize; 2] {
        match &self.store {
            Store::Sparse(matrix) => [matrix.dims()[0], matrix.dims()[1]],
            _ => first_page(&self.shape),
        }
    }

    /// `limits` are those of x and y.
    pub(super) fn refine(&mut self, file: &MatFile, limits: [Option<[f64; 2]>; 3]) -> Result<()> {
        let ([x, y, _], size) = (limits, self.size());
        let (limits, spare, parts) = match self.form {
            _ if matches!(self.store, Store::Sparse(_)) => return Ok(()),
            Form::Lines { along: 0 } => ([x, None], SPARE_DETAIL as f64, 2),
            Form::Lines { .. } => ([None, x], SPARE_DETAIL as f64, 2),
            Form::HeatMap | Form::Picture => ([y, x], 1.5, 8),
        };
        let wanted =
            [0, 1].map(|side| limits[side].map_or(0..size[side], |it| span(it, size[side])));
        let suits = |read: &Window| (0..2).all(|side| suffices(&read[side], &wanted[side], spare));
        // Its overview has every cell.
        let is_small = self.look() != Look::Lines && size.iter().all(|side| *side <= 1000);
        if is_small || suits(&size.map(|side| 0..side)) {
            self.detail = None;
        } else if !self.detail.as_ref().is_some_and(|(read, _)| suits(read)) {
            let window = [0, 1].map(|side| widened(&wanted[side], parts, size[side]));
            let mut detail = self.sketch(file, window.clone())?;
            // A colour means the same at any zoom.
            for parts in detail.parts.iter_mut().zip(&self.overview.parts) {
                if let (composition::Part::Whole(near), composition::Part::Whole(far)) = parts {
                    near.colours = far.colours.clone();
                }
            }
            self.detail = Some((window, detail));
        }
        Ok(())
    }

    fn sketch(&self, file: &MatFile, window: Window) -> Result<Composition> {
        self.shape.dims.require_countable()?;
        let mut sketch = Sketch::of_window(&self.title, &self.shape, self.form, window);
        let [rows, columns] = sketch.window.clone();
        let mut start = 0;
        for page in 0..sketch.pages() {
            for columns in blocks(&columns, (BLOCK / rows.len()).max(1)) {
                for rows in blocks(&rows, BLOCK) {
                    let block = self.read(file, &[rows, columns.clone(), page..page + 1])?;
                    let block = block.as_dense()?;
                    sketch.add(Part::Real, start, block.real.as_ref());
                    if let Some(imag) = block.imag.as_deref().filter(|_| self.shape.complex) {
                        sketch.add(Part::Imaginary, start, imag.as_ref());
                    }
                    start += block.len();
                }
            }
        }
        let mut composition = Composition::default();
        sketch.add_to(&mut composition);
        Ok(composition)
    }

    /// The positions along each dimension, for these along the first that are longer than 1.
    fn ranges(&self, long: &[Range<usize>]) -> Vec<Range<usize>> {
        let mut long = long.iter().cloned();
        let each = self.origin.iter().enumerate().map(|(dimension, at)| {
            let is_long = self.shape.dims.get(dimension).is_some_and(|size| *size > 1);
            (is_long.then(|| long.next()).flatten()).unwrap_or(*at..at + 1)
        });
        each.collect()
    }

    fn read(&self, file: &MatFile, long: &[Range<usize>]) -> Result<Value> {
        let position = |from_one: usize| Position {
            from_end: false,
            offset: from_one as i64,
        };
        let subscripts = self.ranges(long).into_iter().map(|range| Subscript::Range {
            first: position(range.start + 1),
            step: 1,
            last: position(range.end),
        });
        let slice = [Step::Parentheses(subscripts.collect())];
        match &self.store {
            Store::Memory(value) => follow(value, &slice).map(Cow::into_owned),
            Store::File(variable, steps) => file.read_at(*variable, &[&steps[..], &slice].concat()),
            Store::Sparse(_) => Err(Error::mismatch("it is sparse")),
        }
    }

    /// The elements that are nearest to a point of the plot, and the point that they are at.
    pub(super) fn elements_at(
        &self,
        file: &MatFile,
        [x, y]: [f64; 2],
    ) -> Result<([f64; 2], Vec<Row>)> {
        let size = self.size();
        let index = |at: f64, side: usize| (at.round() as usize).clamp(1, size[side]) - 1;
        let Form::Lines { along } = self.form else {
            let (row, column) = (index(y, 0), index(x, 1));
            let point = [column, row].map(|index| index as f64 + 1.0);
            let mut rows = self.cell(file, row, column)?;
            rows[0].marks.push(Mark::new(0, 1, point));
            return Ok((point, rows));
        };
        let at = index(x, along);
        let parts = self.shape.parts().len();
        let mut window = [0, 1].map(|_| 0..size[1 - along].min(MOST_LINES / parts));
        window[along] = at..at + 1;
        let read = self.read(file, &window)?;
        let read = read.as_dense()?;
        let rows = (0..read.len()).map(|line| {
            let mut place = [line; 2];
            place[along] = at;
            let numbers = [Some(&read.real), read.imag.as_deref()]
                .into_iter()
                .flatten();
            let marks = numbers.filter_map(|part| part.as_ref().get(line));
            Row {
                colour: Row::colour(series_colour(line * parts)),
                marks: (marks.map(|y| Mark::new(0, 1, [at as f64 + 1.0, y.to_f64()]))).collect(),
                ..self.element(&place, read, line)
            }
        });
        Ok(([at as f64 + 1.0, y], rows.collect()))
    }

    /// One row, or one for each colour of a picture.
    fn cell(&self, file: &MatFile, row: usize, column: usize) -> Result<Vec<Row>> {
        if let Store::Sparse(matrix) = &self.store {
            let (starts, rows) = (matrix.column_starts(), matrix.row_indices());
            let entry = (starts[column]..starts[column + 1]).find(|entry| rows[*entry] == row);
            let text =
                |at| number::element(&matrix.0.real, matrix.0.imag.as_ref(), at, Digits::All);
            let name = format!("{}({},{})", self.name, row + 1, column + 1);
            return Ok(vec![Row::new(&name, entry.map_or("0".to_owned(), text))]);
        }
        let pages = if self.form == Form::Picture { 3 } else { 1 };
        let read = self.read(file, &[row..row + 1, column..column + 1, 0..pages])?;
        let read = read.as_dense()?;
        let rows = (0..pages).map(|page| self.element(&[row, column, page], read, page));
        Ok(rows.collect())
    }

    /// Such as `x(3,2)`, with the number at `index` of what was `read`.
    fn element(&self, place: &[usize], read: &DenseArray, index: usize) -> Row {
        let ranges = self.ranges(&Vec::from_iter(place.iter().map(|at| *at..at + 1)));
        let subscripts = match ranges.len() == 2 && self.size()[1] == 1 {
            true => (place[0] + 1).to_string(),
            false => Vec::from_iter(ranges.iter().map(|range| range.end.to_string())).join(","),
        };
        let value = number::element(&read.real, read.imag.as_deref(), index, Digits::All);
        Row::new(&format!("{}({subscripts})", self.name), value)
    }
}

/// Of a path such as `x(:,:,2)`, the array and the position of the page from 0. Any other has no page.
fn split_page(path: &str) -> (&str, Vec<usize>) {
    let split = || {
        let (name, page) = path.strip_suffix(')')?.rsplit_once("(:,:,")?;
        let each = page.split(',');
        let page = each.map(|at| at.parse::<usize>().ok()?.checked_sub(1));
        Some((name, page.collect::<Option<_>>()?))
    };
    split().unwrap_or((path, Vec::new()))
}

/// The indices from 0 that show between limits, with the next on each side. There is at least one.
fn span([low, high]: [f64; 2], count: usize) -> Range<usize> {
    let start = ((low - 1.0).floor() as usize).min(count - 1);
    start..(high.ceil() as usize).clamp(start + 1, count)
}

fn blocks(range: &Range<usize>, length: usize) -> impl Iterator<Item = Range<usize>> + use<> {
    let end = range.end;
    (range.clone().step_by(length)).map(move |start| start..end.min(start.saturating_add(length)))
}
