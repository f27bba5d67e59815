//! Matrices as heat maps, pictures and patterns.

use std::sync::Arc;

use mat_draw::{Block, Spread};

use super::arrays::Window;
use super::composition::Composition;
use super::lines::{blank, series_colour};
use crate::base::ElementType;
use crate::figure::{
    Aspect, Axes, Axis, Cells, Colour, ColourBar, ColourScale, Content, Curve, Image, Label,
    Marker, Scale, Symbol,
};
use crate::value::SparseMatrix;

/// What is kept of each side of a large matrix exceeds a screen's pixels.
const LONGEST_SIDE: usize = 2048;
const MOST_CELLS: usize = 1 << 20;

/// One page of a matrix, or the three of a picture, in blocks.
pub(super) struct Grid {
    /// The row and the column that it starts at, from 0.
    first: [usize; 2],
    /// The rows and columns of the array, and of the blocks.
    size: [usize; 2],
    kept: [usize; 2],
    blocks: Vec<Block>,
    spread: Spread,
}

impl Grid {
    pub(super) fn new(window: &Window, pages: usize) -> Self {
        let size = window.each_ref().map(|range| range.len());
        let sides = size.map(|side| side.min(LONGEST_SIDE));
        let share = (MOST_CELLS as f64 / (sides[0] * sides[1]) as f64)
            .sqrt()
            .min(1.0);
        let kept = sides.map(|side| (side as f64 * share).ceil() as usize);
        Self {
            first: window.each_ref().map(|range| range.start),
            size,
            kept,
            blocks: vec![Block::EMPTY; kept[0] * kept[1] * pages],
            spread: Spread::default(),
        }
    }

    pub(super) fn add(&mut self, mut start: usize, mut numbers: &[f64]) {
        self.spread.add(numbers);
        let ([rows, columns], [kept_rows, kept_columns]) = (self.size, self.kept);
        let per_row = kept_rows as f64 / rows as f64;
        while !numbers.is_empty() {
            let (row, column, page) =
                (start % rows, start / rows % columns, start / rows / columns);
            let kept_column = (column as u128 * kept_columns as u128 / columns as u128) as usize;
            let blocks = &mut self.blocks[(page * kept_columns + kept_column) * kept_rows..];
            let (run, rest) = numbers.split_at(numbers.len().min(rows - row));
            for (row, number) in (row..).zip(run) {
                blocks[(((row as f64 + 0.5) * per_row) as usize).min(kept_rows - 1)].add(*number);
            }
            (start, numbers) = (start + run.len(), rest);
        }
    }

    fn panel(&self, name: &str, cells: Cells) -> Axes {
        let image = Image {
            size: self.kept,
            x: edges(self.size[1]).map(|edge| edge + self.first[1] as f64),
            y: edges(self.size[0]).map(|edge| edge + self.first[0] as f64),
            cells,
        };
        matrix_panel(name, self.size, Content::Image(image))
    }

    pub(super) fn heat_map(&self, name: &str) -> Axes {
        let values = self.blocks.iter().map(|block| block.shown(&self.spread));
        let panel = self.panel(name, Cells::Values(values.collect()));
        // Noise then looks calmer than the colour bar suggests.
        let is_averaged = self.size.iter().any(|side| *side > 1000);
        match self.spread.range() {
            Some(limits) => Axes {
                colours: ColourScale {
                    limits,
                    ..ColourScale::default()
                },
                colour_bar: Some(ColourBar {
                    axis: Axis {
                        label: Label::plain(if is_averaged {
                            "mean of nearby cells"
                        } else {
                            ""
                        }),
                        ..Axis::default()
                    },
                    ..ColourBar::default()
                }),
                ..panel
            },
            None => blank(panel),
        }
    }

    pub(super) fn add_picture(
        &self,
        name: &str,
        element: ElementType,
        composition: &mut Composition,
    ) {
        let [low, high] = match (element, self.spread.range().unwrap_or([0.0, 1.0])) {
            (ElementType::U8, _) => [0.0, u8::MAX.into()],
            // Cameras often use only some of the bits.
            (ElementType::U16, [_, high]) if high > f64::from(u16::MAX / 4) => {
                [0.0, u16::MAX.into()]
            }
            (_, [low, high]) if low >= 0.0 && high <= 1.0 => [0.0, 1.0],
            (_, [low, high]) => {
                let low = low.min(0.0);
                composition.warn(format!(
                    "the colours of {name} are scaled, so that {low:.3e} is black and {high:.3e} is white"
                ));
                [low, high]
            }
        };
        let page = self.kept[0] * self.kept[1];
        let pixel = |index: usize| {
            let means = [0, 1, 2].map(|channel| self.blocks[channel * page + index].mean());
            match means.iter().any(|mean| mean.is_nan()) {
                true => Colour::CLEAR,
                false => Colour::of_shares(means.map(|mean| (mean - low) / (high - low))),
            }
        };
        composition.add_panel(Axes {
            aspect: true_shape(self.size),
            ..self.panel(name, Cells::Colours((0..page).map(pixel).collect()))
        });
    }
}

fn edges(count: usize) -> [f64; 2] {
    [0.5, count as f64 + 0.5]
}

/// Cells are square, unless the whole would be a thin strip.
fn true_shape([rows, columns]: [usize; 2]) -> Aspect {
    Aspect::Box([1.0, (rows as f64 / columns as f64).clamp(0.1, 5.0), 1.0])
}

/// With the first row at the top.
fn matrix_panel(name: &str, [rows, columns]: [usize; 2], content: Content) -> Axes {
    let axis = |label, count| Axis {
        label: Label::plain(label),
        limits: edges(count).map(Some),
        scale: Scale::Index,
        ..Axis::default()
    };
    Axes {
        title: Label::plain(name),
        x: axis("column", columns),
        y: Axis {
            is_reversed: true,
            ..axis("row", rows)
        },
        series: vec![content.into()],
        ..Axes::default()
    }
}

/// A dot for each entry. `None` if the matrix is empty.
pub(super) fn pattern(name: &str, matrix: &SparseMatrix) -> Option<Axes> {
    let size = [matrix.dims()[0], matrix.dims()[1]];
    let numbered = |index: usize| index as f64 + 1.0;
    let (y, x) = (matrix.positions())
        .map(|(row, column)| (numbered(row), numbered(column)))
        .unzip();
    let dots = Curve {
        x: Arc::new(x),
        y: Arc::new(y),
        marker: Some(Marker {
            symbol: Symbol::Square,
            size: (150.0 / size[0].max(size[1]) as f64).clamp(1.5, 8.0),
            edge: None,
            fill: Some(series_colour(0)),
        }),
        ..Curve::default()
    };
    let entries = if matrix.nnz() == 1 {
        "entry"
    } else {
        "entries"
    };
    let title = format!("{name}: {} {entries}", matrix.nnz());
    (!size.contains(&0)).then(|| Axes {
        aspect: true_shape(size),
        ..matrix_panel(&title, size, Content::Scatter(dots))
    })
}
