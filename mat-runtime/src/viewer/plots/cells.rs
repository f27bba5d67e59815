//! The cell of an image or another grid that is at a point.

use super::readout::{Mark, Row, Screen};
use crate::figure::{Cells, Colour, Content, Coordinates, Faces, Series};
use crate::inspect::number::{Digits, float};

/// `None` unless the series is a grid, and has a cell there.
pub(super) fn at(series: &Series, screen: &Screen) -> Option<Row> {
    let (([row, column], middle), value) = match &series.content {
        _ if series.transform.is_some() => return None,
        Content::Image(image) => {
            let found = in_image(image.size, [image.x, image.y], screen)?;
            (found, text(&image.cells, index(found, image.size))?)
        }
        Content::HeatMap(map) => {
            let edges = [1, 0].map(|side| [0.5, map.size[side] as f64 + 0.5]);
            let found = in_image(map.size, edges, screen)?;
            (found, number(&map.values, index(found, map.size))?)
        }
        Content::Surface(grid) => {
            // A colour belongs to a vertex, or to the face between four.
            let faces = grid.size.map(|side| side.saturating_sub(1));
            let span = [grid.size, faces]
                .iter()
                .position(|it| *it == grid.cells_size)?;
            // A flat face has the colour of its first vertex.
            let (size, span) = match grid.faces {
                Faces::Flat => (faces, 1),
                _ => (grid.cells_size, span),
            };
            let found = nearest(size, [&grid.x, &grid.y], span, screen)?;
            (found, text(&grid.cells, index(found, grid.cells_size))?)
        }
        Content::Contours(grid) => {
            let found = nearest(grid.size, [&grid.x, &grid.y], 0, screen)?;
            (found, number(&grid.values, index(found, grid.size))?)
        }
        _ => return None,
    };
    let name = match series.label.is_empty() {
        true => series.content.noun().to_owned(),
        false => series.label.to_string(),
    };
    let note = format!("row {}, column {}", row + 1, column + 1);
    Some(Row {
        marks: vec![Mark::new(screen.panel, 1, middle)],
        ..Row::new(&name, value).with("", &note)
    })
}

/// A row and a column, and where their middle is.
type Found = ([usize; 2], [f64; 2]);

fn index(([row, column], _): Found, [rows, _]: [usize; 2]) -> usize {
    column * rows + row
}

/// `edges` are the outer ones along x and y.
fn in_image([rows, columns]: [usize; 2], edges: [[f64; 2]; 2], screen: &Screen) -> Option<Found> {
    let along = |side: usize, count: usize| {
        let [first, last] = edges[side];
        let step = (last - first) / count as f64;
        let index = ((screen.at[side] - first) / step).floor();
        let is_inside = (0.0..count as f64).contains(&index);
        is_inside.then_some((index as usize, first + (index + 0.5) * step))
    };
    let ((column, x), (row, y)) = (along(0, columns)?, along(1, rows)?);
    Some(([row, column], [x, y]))
}

/// A cell reaches from its vertex to the one that is `span` rows and columns on.
fn nearest(
    size: [usize; 2],
    grid: [&Coordinates; 2],
    span: usize,
    screen: &Screen,
) -> Option<Found> {
    let offset = screen.offsets(1);
    let all = (0..size[1]).flat_map(|column| (0..size[0]).map(move |row| [row, column]));
    let all = all.map(|[row, column]| {
        let middle = grid.map(|it| {
            it.at(row, column)
                .midpoint(it.at(row + span, column + span))
        });
        let [right, up] = offset(middle);
        (right * right + up * up, ([row, column], middle))
    });
    let placed = all.filter(|(distance, _)| distance.is_finite());
    Some(placed.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
}

fn number(all: &[f64], index: usize) -> Option<String> {
    Some(float(*all.get(index)?, Digits::All))
}

fn text(cells: &Cells, index: usize) -> Option<String> {
    match cells {
        Cells::Values(values) => number(values, index),
        Cells::Colours(colours) => {
            let Colour([red, green, blue, _]) = colours.get(index)?;
            Some(format!("red {red}, green {green}, blue {blue}"))
        }
    }
}
