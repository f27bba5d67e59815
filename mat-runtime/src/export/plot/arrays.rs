//! Arrays of numbers, which are drawn as they go by.

use std::ops::Range;

use mat_draw::Thinner;

use super::composition::Composition;
use super::lines::{MOST_LINES, Trace};
use super::matrices::Grid;
use super::quantity::Quantity;
use crate::base::{NumbersRef, Result};
use crate::figure::Figure;
use crate::value::{DenseShape, DenseSource, Part, pieces};

/// What is kept of a long line exceeds a screen's pixels.
const COLUMNS_OF_LINE: usize = 1 << 14;

/// Some rows and columns, from 0. A vector is one column.
pub(crate) type Window = [Range<usize>; 2];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// Each column is a line if they go `along` dimension 0, and each row if along 1.
    Lines {
        along: usize,
    },
    HeatMap,
    Picture,
}

impl Form {
    /// What `mat plot` draws unless it is asked for lines.
    pub(crate) fn usual(shape: &DenseShape) -> Self {
        match shape.dims[..] {
            _ if first_page(shape)[1] == 1 => Self::Lines { along: 0 },
            [_, _, 3] if !shape.complex => Self::Picture,
            _ => Self::HeatMap,
        }
    }

    /// As [`Self::usual`], but a tall or a wide matrix is lines.
    pub(crate) fn clearest(shape: &DenseShape) -> Self {
        /// As many as there are colours.
        const FEW_LINES: usize = 10;
        let size = first_page(shape);
        let (short, long) = (size[0].min(size[1]), size[0].max(size[1]));
        match Self::usual(shape) {
            Self::HeatMap if short <= FEW_LINES && long >= 3 * short => Self::lines(size),
            usual => usual,
        }
    }

    /// The columns, unless the rows are fewer and all fit in a panel.
    pub(crate) fn lines([rows, columns]: [usize; 2]) -> Self {
        let along = usize::from(rows < columns && rows <= MOST_LINES);
        Self::Lines { along }
    }
}

/// The first two sizes that are not 1.
pub(crate) fn first_page(shape: &DenseShape) -> [usize; 2] {
    let mut sides = shape.dims.iter().copied().filter(|side| *side != 1);
    [(); 2].map(|()| sides.next().unwrap_or(1))
}

/// The picture of an array that goes by once, and need not fit in memory.
pub(crate) struct Sketch {
    name: String,
    shape: DenseShape,
    form: Form,
    pub(crate) window: Window,
    /// The real part, and then any imaginary one.
    parts: Vec<Kept>,
}

enum Kept {
    Lines { along: usize, lines: Vec<Thinner> },
    Grid(Grid),
}

impl Sketch {
    /// In the clearest form. `None` if the array is empty.
    pub(crate) fn new(name: &str, shape: &DenseShape) -> Option<Self> {
        Self::in_form(name, shape, Form::clearest(shape))
    }

    pub(super) fn in_form(name: &str, shape: &DenseShape, form: Form) -> Option<Self> {
        let whole = || first_page(shape).map(|side| 0..side);
        (shape.dims.count() > 0).then(|| Self::of_window(name, shape, form, whole()))
    }

    /// It takes only the numbers of its `window`, which is not empty. Of very many lines that is cut
    /// to the first.
    pub(crate) fn of_window(
        name: &str,
        shape: &DenseShape,
        form: Form,
        mut window: Window,
    ) -> Self {
        if let Form::Lines { along } = form {
            // Two more than are drawn show that there are others.
            window[1 - along].end = window[1 - along].end.min(MOST_LINES + 2);
        }
        let part = |_| match form {
            Form::Lines { along } => Kept::Lines {
                along,
                lines: Vec::from_iter(window[1 - along].clone().map(|_| Thinner::default())),
            },
            Form::HeatMap => Kept::Grid(Grid::new(&window, 1)),
            Form::Picture => Kept::Grid(Grid::new(&window, 3)),
        };
        Self {
            name: name.to_owned(),
            shape: shape.clone(),
            parts: shape.parts().iter().map(part).collect(),
            form,
            window,
        }
    }

    /// Takes the numbers from element `start` on, in rising order.
    pub(crate) fn add(&mut self, part: Part, start: usize, numbers: NumbersRef<'_>) {
        let count = numbers.len().min(self.needed().saturating_sub(start));
        let doubles = numbers.slice(0..count).doubles();
        let (along, lines) = match &mut self.parts[usize::from(part == Part::Imaginary)] {
            Kept::Grid(grid) => return grid.add(start, &doubles),
            Kept::Lines { along, lines } => (*along, lines),
        };
        let (rows, shown) = (self.window[0].len(), &self.window[along]);
        let per_element = (COLUMNS_OF_LINE as f64 / shown.len() as f64).min(1.0);
        let (mut row, mut column) = (start % rows, start / rows);
        for y in doubles {
            let (line, at) = if along == 0 {
                (column, row)
            } else {
                (row, column)
            };
            let point = [(shown.start + at + 1) as f64, y];
            match y.is_finite() {
                true => lines[line].push((at as f64 * per_element) as i64, point),
                false => lines[line].push_gap(),
            }
            (row, column) = if row + 1 < rows {
                (row + 1, column)
            } else {
                (0, column + 1)
            };
        }
    }

    pub(crate) fn pages(&self) -> usize {
        if self.form == Form::Picture { 3 } else { 1 }
    }

    /// How many elements from the start are drawn.
    fn needed(&self) -> usize {
        self.window[0].len() * self.window[1].len() * self.pages()
    }

    pub(crate) fn read(mut self, source: &mut dyn DenseSource) -> Result<Self> {
        for part in self.shape.parts() {
            for piece in pieces(0..self.needed()) {
                self.add(*part, piece.start, source.read(*part, piece)?);
            }
        }
        source.finish().map(|()| self)
    }

    pub(crate) fn finish(self) -> Figure {
        let mut composition = Composition::default();
        self.add_to(&mut composition);
        composition.finish()
    }

    pub(crate) fn add_to(self, composition: &mut Composition) {
        let (dims, size) = (&self.shape.dims, first_page(&self.shape));
        let mut name = self.name.clone();
        let pages = dims.count() / (size[0] * size[1] * self.pages());
        if pages > 1 {
            let mut sides = 0;
            let subscripts = dims.iter().map(|side| {
                sides += usize::from(*side != 1);
                if *side != 1 && sides <= 2 { ":" } else { "1" }
            });
            name = format!("{name}({})", Vec::from_iter(subscripts).join(","));
            composition.warn(format!("only {name} is drawn, the first of {pages} pages"));
        }
        let mut traces = Vec::new();
        for (part, kept) in self.shape.parts().iter().zip(self.parts) {
            let named = |name: &str| part_name(name, self.shape.complex.then_some(*part));
            match kept {
                Kept::Lines { along, lines } => {
                    let x_name = if size[1] == 1 {
                        "index"
                    } else {
                        ["row", "column"][along]
                    };
                    traces.extend(lines.into_iter().enumerate().map(|(index, line)| {
                        let [x, y] = coordinates(line, &self.window[along]);
                        let name = match size[1] {
                            1 => named(&name),
                            _ => named(&line_name(&name, along, index + 1)),
                        };
                        let x = Quantity::counted(x_name, x);
                        (index, Trace::new(x, Quantity::new(&name, y)))
                    }));
                }
                Kept::Grid(grid) if self.form == Form::HeatMap => {
                    composition.add_panel(grid.heat_map(&named(&name)))
                }
                Kept::Grid(grid) => grid.add_picture(&name, self.shape.element, composition),
            }
        }
        traces.sort_by_key(|(index, _)| *index);
        composition.add_traces(traces.into_iter().map(|(_, trace)| trace));
    }
}

fn coordinates(line: Thinner, shown: &Range<usize>) -> [Vec<f64>; 2] {
    let mut points = line.finish();
    // The axis reaches both ends, also where they are not numbers.
    points.extend([shown.start + 1, shown.end].map(|x| [x as f64, f64::NAN]));
    [0, 1].map(|axis| Vec::from_iter(points.iter().map(|point| point[axis])))
}

/// Such as `samples(:,2)`.
fn line_name(name: &str, along: usize, number: usize) -> String {
    match (name.ends_with(')'), along) {
        (true, _) => format!("{name}, {} {number}", ["column", "row"][along]),
        (false, 0) => format!("{name}(:,{number})"),
        (false, _) => format!("{name}({number},:)"),
    }
}

/// Such as `real(z)`.
pub(super) fn part_name(name: &str, part: Option<Part>) -> String {
    match part {
        None => name.to_owned(),
        Some(Part::Real) => format!("real({name})"),
        Some(Part::Imaginary) => format!("imag({name})"),
    }
}
