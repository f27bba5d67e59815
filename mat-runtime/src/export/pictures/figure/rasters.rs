//! Images, and surfaces that are seen from straight above.

use super::super::chart::{Cells, Content, Polygons, Raster};
use super::super::colour::Colour;
use super::axes::Canvas;
use super::palette::{colour_data, full_intensity, is_direct};
use super::properties::{Paint, range, reals};
use super::ruler::Ruler;
use super::shapes::FACE_COST;
use super::tally::{Drawn, Reason, Tally};
use crate::signals::figure::Node;
use crate::value::Value;

/// An uneven grid is sampled at this many places along each side.
const SAMPLES: usize = 1000;
/// A grid that is bent takes a polygon for each cell.
const MOST_POLYGONS: usize = 40_000;

fn size(data: &Value) -> Drawn<[usize; 2]> {
    match *data.as_dense().map_err(|_| Reason::BadData)?.dims() {
        [rows, columns] | [rows, columns, 3] => Ok([rows, columns]),
        _ => Err(Reason::BadData),
    }
}

/// Numbers are left for the panel to colour, unless they are not all opaque.
fn cells(
    part: Node<'_>,
    data: &Value,
    opacity: Option<&Value>,
    canvas: &mut Canvas<'_, '_>,
) -> Drawn<Cells> {
    let [rows, columns] = size(data)?;
    let count = rows * columns;
    let opacity = opacity.filter(|all| reals(all).is_some() && all.to_f64().ok() != Some(1.0));
    if data.len() == count && !is_direct(part) && opacity.is_none() {
        return canvas.tally.reals(Some(data)).map(Cells::Values);
    }
    let mut colours = canvas.palette.colours(part, data, count, canvas.tally)?;
    if let Some(opacity) = opacity {
        let mut shares = canvas.tally.reals(Some(opacity))?;
        if shares.len() != 1 && shares.len() != count {
            return Err(Reason::BadData);
        }
        let [low, high] = match range(shares.iter().copied()) {
            Some([low, high]) if low < high && part.is("AlphaDataMapping", "scaled") => [low, high],
            _ => [0.0, full_intensity(opacity)],
        };
        shares
            .iter_mut()
            .for_each(|share| *share = (*share - low) / (high - low));
        for (colour, share) in colours.iter_mut().zip(shares.iter().cycle()) {
            *colour = colour.with_opacity(colour.opacity() * share);
        }
    }
    Ok(Cells::Colours(colours))
}

pub(super) fn image(image: Node<'_>, canvas: &mut Canvas<'_, '_>) -> Drawn<Vec<Content>> {
    let data = match image.stored("CData").ok_or(Reason::BadData)? {
        data if data.is_empty() => return Ok(Vec::new()),
        data => data,
    };
    let [rows, columns] = size(data)?;
    spend_on_pixels(canvas)?;
    let raster = Raster {
        rows,
        columns,
        x: outer_edges(image.property("XData"), columns, canvas.x, canvas.tally)?,
        y: outer_edges(image.property("YData"), rows, canvas.y, canvas.tally)?,
        cells: cells(image, data, image.property("AlphaData"), canvas)?,
    };
    Ok(vec![Content::Raster(raster)])
}

/// An image stores the centres of its first and last pixels.
fn outer_edges(
    centres: Option<&Value>,
    count: usize,
    ruler: &mut Ruler<'_>,
    tally: &mut Tally,
) -> Drawn<[f64; 2]> {
    let centres = centres.map_or(Ok(vec![1.0]), |centres| ruler.values(Some(centres), tally))?;
    let steps = count as f64 - 1.0;
    let (first, last) = match centres[..] {
        [first, .., last] if first != last => (first, last),
        [first, ..] => (first, first + steps),
        [] => return Err(Reason::BadPosition),
    };
    let half = if first == last {
        0.5
    } else {
        (last - first) / steps.max(1.0) / 2.0
    };
    let edges = [first - half, last + half];
    edges
        .iter()
        .all(|edge| edge.is_finite())
        .then_some(edges)
        .ok_or(Reason::BadPosition)
}

/// The x or the y of each vertex of a surface.
struct Coordinates {
    values: Vec<f64>,
    /// How far apart in `values` the neighbours in a column and in a row are.
    strides: [usize; 2],
}

impl Coordinates {
    /// `dimension` is the one that a vector runs along.
    fn of(
        stored: Option<&Value>,
        size: [usize; 2],
        dimension: usize,
        ruler: &mut Ruler<'_>,
        tally: &mut Tally,
    ) -> Drawn<Self> {
        let values = match stored {
            Some(_) => ruler.values(stored, tally)?,
            None => (1..=size[dimension]).map(|number| number as f64).collect(),
        };
        let strides = match values.len() {
            count if count == size[dimension] => [1 - dimension, dimension],
            count if count == size[0] * size[1] => [1, size[0]],
            _ => return Err(Reason::BadData),
        };
        Ok(Self { values, strides })
    }

    fn at(&self, row: usize, column: usize) -> f64 {
        self.values[row * self.strides[0] + column * self.strides[1]]
    }

    /// The lines of the grid, if they change only along `dimension`, and in one direction.
    fn grid_lines(&self, size: [usize; 2], dimension: usize) -> Option<Vec<f64>> {
        let at = |along, across| {
            if dimension == 0 {
                self.at(along, across)
            } else {
                self.at(across, along)
            }
        };
        let lines = Vec::from_iter((0..size[dimension]).map(|along| at(along, 0)));
        let is_straight = |(along, line): (usize, &f64)| {
            (0..size[1 - dimension]).all(|across| at(along, across) == *line)
        };
        let is_ordered = lines.is_sorted() || lines.iter().rev().is_sorted();
        (is_ordered && lines.iter().enumerate().all(is_straight)).then_some(lines)
    }
}

pub(super) fn surface(surface: Node<'_>, canvas: &mut Canvas<'_, '_>) -> Drawn<Vec<Content>> {
    let data = colour_data(surface).ok_or(Reason::BadData)?;
    let vertices = size(surface.property("ZData").unwrap_or(data))?;
    let coloured = size(data)?;
    if vertices.iter().any(|count| *count < 2) {
        return Err(Reason::BadData);
    }
    // A mesh has its colours on its edges.
    let is_mesh = surface.paint("EdgeColor") == Some(Paint::Derived);
    let has_coloured_faces = surface
        .paint("FaceColor")
        .is_none_or(|paint| paint == Paint::Derived);
    if !has_coloured_faces && !is_mesh {
        return Err(Reason::Unsupported);
    }
    canvas.tally.spend(vertices[0] * vertices[1])?;
    let x = Coordinates::of(
        surface.property("XData"),
        vertices,
        1,
        canvas.x,
        canvas.tally,
    )?;
    let y = Coordinates::of(
        surface.property("YData"),
        vertices,
        0,
        canvas.y,
        canvas.tally,
    )?;
    let cells = cells(surface, data, surface.property("FaceAlpha"), canvas)?;

    // A face has the colour of its first vertex, unless the colours are a picture stretched over all.
    let is_texture = surface.is("FaceColor", "texturemap");
    if !is_texture
        && (0..2).any(|side| !(vertices[side] - 1..=vertices[side]).contains(&coloured[side]))
    {
        return Err(Reason::BadData);
    }
    for (across, up) in [(1, 0), (0, 1)] {
        let (Some(xs), Some(ys)) = (x.grid_lines(vertices, across), y.grid_lines(vertices, up))
        else {
            continue;
        };
        let count = |dimension: usize| {
            if is_texture {
                coloured[dimension]
            } else {
                vertices[dimension] - 1
            }
        };
        let sides = [
            strips(&xs, count(across), canvas.x.is_log())?,
            strips(&ys, count(up), canvas.y.is_log())?,
        ];
        let strides = [across, up].map(|dimension| if dimension == 0 { 1 } else { coloured[0] });
        return straight_grid(&sides, strides, &cells, canvas);
    }
    if is_texture || !has_coloured_faces {
        return Err(Reason::Unsupported);
    }
    let scale = &canvas.palette.scale;
    let colour = |row: usize, column: usize| match &cells {
        Cells::Values(all) => scale.colour(all[column * coloured[0] + row]),
        Cells::Colours(all) => all[column * coloured[0] + row],
    };
    bent_grid([&x, &y], vertices, colour, canvas.tally)
}

/// A stretch of one side of a grid, in equal cells.
struct Strip {
    edges: [f64; 2],
    /// The stored cell that each shows.
    cells: Vec<usize>,
}

/// For `count` stored cells between `lines`. A log axis needs finer cells at its lower end.
fn strips(lines: &[f64], count: usize, is_log: bool) -> Drawn<Vec<Strip>> {
    const MOST_STRIPS: f64 = 6.0;
    let (first, last) = (lines[0], lines[lines.len() - 1]);
    if !(last - first).is_normal() {
        return Err(Reason::BadPosition);
    }
    let share = |line: f64| (line - first) / (last - first);
    let faces = lines.len() - 1;
    let is_even =
        |(index, line): (usize, &f64)| (share(*line) * faces as f64 - index as f64).abs() < 0.05;
    if lines.iter().enumerate().all(is_even) {
        return Ok(vec![Strip {
            edges: [first, last],
            cells: (0..count).collect(),
        }]);
    }
    let strip = |[from, to]: [f64; 2]| {
        let cell = |sample: usize| {
            let middle = share(from + (to - from) * (sample as f64 + 0.5) / SAMPLES as f64);
            let face = lines
                .partition_point(|line| share(*line) <= middle)
                .saturating_sub(1);
            (face * count / faces).min(count - 1)
        };
        Strip {
            edges: [from, to],
            cells: (0..SAMPLES).map(cell).collect(),
        }
    };
    let positive = range(lines.iter().copied().filter(|line| *line > 0.0));
    Ok(match positive.filter(|[low, high]| is_log && low < high) {
        Some([low, high]) => {
            let number = (high / low).log10().ceil().clamp(1.0, MOST_STRIPS);
            let edge = |index: u8| low * (high / low).powf(f64::from(index) / number);
            (0..number as u8)
                .map(|index| strip([edge(index), edge(index + 1)]))
                .collect()
        }
        None => vec![strip([first, last])],
    })
}

/// `strides` are how far apart in `cells` the neighbours along x and y are.
fn straight_grid(
    [across, up]: &[Vec<Strip>; 2],
    strides: [usize; 2],
    cells: &Cells,
    canvas: &mut Canvas<'_, '_>,
) -> Drawn<Vec<Content>> {
    let raster = |(x, y): (&Strip, &Strip)| {
        let (rows, columns) = (y.cells.len(), x.cells.len());
        canvas.tally.spend(rows.saturating_mul(columns))?;
        spend_on_pixels(canvas)?;
        let indices = (x.cells.iter())
            .flat_map(|x| y.cells.iter().map(move |y| x * strides[0] + y * strides[1]));
        let cells = match cells {
            Cells::Values(all) => Cells::Values(indices.map(|index| all[index]).collect()),
            Cells::Colours(all) => Cells::Colours(indices.map(|index| all[index]).collect()),
        };
        Ok(Content::Raster(Raster {
            rows,
            columns,
            x: x.edges,
            y: y.edges,
            cells,
        }))
    };
    let pairs = across.iter().flat_map(|x| up.iter().map(move |y| (x, y)));
    pairs.map(raster).collect()
}

/// However small a raster is, it is drawn as an image of its whole panel.
fn spend_on_pixels(canvas: &mut Canvas<'_, '_>) -> Drawn<()> {
    let [width, height] = canvas.frame.size;
    canvas
        .tally
        .spend((width * height).clamp(5e4, 1e6) as usize)
}

fn bent_grid(
    [x, y]: [&Coordinates; 2],
    [rows, columns]: [usize; 2],
    colour: impl Fn(usize, usize) -> Colour,
    tally: &mut Tally,
) -> Drawn<Vec<Content>> {
    if rows * columns > MOST_POLYGONS {
        return Err(Reason::TooLarge);
    }
    tally.spend(rows * columns * FACE_COST)?;
    let cells = (1..columns).flat_map(|column| (1..rows).map(move |row| (row, column)));
    let faces = cells.filter_map(|(row, column)| {
        let corners = [
            (row - 1, column - 1),
            (row, column - 1),
            (row, column),
            (row - 1, column),
        ];
        let corners = corners.map(|(row, column)| [x.at(row, column), y.at(row, column)]);
        let is_finite = corners.iter().flatten().all(|x| x.is_finite());
        is_finite.then(|| (corners.into(), Some(colour(row - 1, column - 1))))
    });
    Ok(vec![Content::Polygons(Polygons {
        faces: faces.collect(),
        edge: None,
    })])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_of_an_uneven_grid_gets_samples_by_its_width() {
        let all = strips(&[4.0, 1.0, 0.0], 2, false).unwrap();
        let first = all[0].cells.iter().filter(|cell| **cell == 0);
        assert_eq!(
            (all.len(), all[0].edges, first.count()),
            (1, [4.0, 0.0], SAMPLES * 3 / 4)
        );
    }

    #[test]
    fn a_log_axis_has_a_strip_for_each_decade_above_zero() {
        let all = strips(&[0.0, 1.0, 10.0, 100.0], 3, true).unwrap();
        let each = Vec::from_iter(all.iter().map(|strip| (strip.edges, strip.cells[0])));
        assert_eq!(each, [([1.0, 10.0], 1), ([10.0, 100.0], 2)]);
    }
}
