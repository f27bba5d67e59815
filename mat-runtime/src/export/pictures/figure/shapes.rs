//! Patches, rectangles, text and lines across the axes.

use std::f64::consts::FRAC_PI_2;

use super::super::chart::{Content, Polygons, Rule, Text};
use super::super::colour::Colour;
use super::axes::Canvas;
use super::curves::through;
use super::palette::{self, colour_data};
use super::properties::{Paint, array};
use super::tally::{Drawn, Reason, Tally};
use crate::signals::figure::Node;

/// The memory that a face with four corners takes, in numbers.
pub(super) const FACE_COST: usize = 14;

/// Corners, and a fill.
pub(super) type Face = (Vec<[f64; 2]>, Option<Colour>);

/// The faces of a patch, each with the colour that its data gives it.
pub(super) fn faces(patch: Node<'_>, canvas: &mut Canvas<'_, '_>) -> Drawn<Vec<Face>> {
    let (x, y, indices) = match patch.property("Vertices") {
        Some(vertices) => {
            let &[count, 2 | 3] = vertices.dims() else {
                return Err(Reason::BadData);
            };
            let mut x = canvas.tally.reals(Some(vertices))?;
            let mut y = x[count..2 * count].to_vec();
            x.truncate(count);
            canvas
                .x
                .convert(&mut x)
                .and_then(|()| canvas.y.convert(&mut y))?;
            (x, y, listed_faces(patch, count, canvas.tally)?)
        }
        None if ["Vertices", "XData"]
            .iter()
            .any(|name| patch.stored(name).is_some_and(|data| data.is_empty()))
            && patch.property("XData").is_none() =>
        {
            return Ok(Vec::new());
        }
        None => {
            let x = canvas.x.values(patch.property("XData"), canvas.tally)?;
            let y = canvas.y.values(patch.property("YData"), canvas.tally)?;
            // Each column is a face.
            let corners = match patch.property("XData").map(|x| x.dims()) {
                Some(&[rows @ (2..), _]) => rows,
                _ => x.len().max(1),
            };
            canvas.tally.spend(x.len() * FACE_COST / 2)?;
            let all = Vec::from_iter(0..x.len());
            (x, y, all.chunks(corners).map(<[usize]>::to_vec).collect())
        }
    };
    if x.len() != y.len() {
        return Err(Reason::BadData);
    }
    let mut coloured = |count| {
        canvas
            .palette
            .colours(patch, colour_data(patch)?, count, canvas.tally)
            .ok()
    };
    let is_one_colour =
        colour_data(patch).is_some_and(|data| data.dims() == [1, 3] || data.len() == 1);
    let by_face = coloured(if is_one_colour { 1 } else { indices.len() });
    let by_vertex = by_face.is_none().then(|| coloured(x.len())).flatten();
    let is_blended = patch.is("FaceColor", "interp");
    if is_blended && by_vertex.is_some() {
        canvas
            .tally
            .remark("faces with blended colours are drawn in one colour each");
    }
    let face = |(number, corners): (usize, Vec<usize>)| {
        let colour = match (&by_face, &by_vertex) {
            (Some(colours), _) => colours.get(number).or(colours.first()).copied(),
            (_, Some(colours)) if is_blended => mean(corners.iter().map(|index| colours[*index])),
            (_, Some(colours)) => corners.first().map(|index| colours[*index]),
            _ => None,
        };
        (
            corners.iter().map(|index| [x[*index], y[*index]]).collect(),
            colour,
        )
    };
    Ok(indices.into_iter().enumerate().map(face).collect())
}

/// The vertices of each row of `Faces`, from 0. NaN pads a short row.
fn listed_faces(patch: Node<'_>, vertices: usize, tally: &mut Tally) -> Drawn<Vec<Vec<usize>>> {
    let Some(faces) = patch.property("Faces") else {
        tally.spend(3 * vertices)?;
        return Ok(vec![(0..vertices).collect()]);
    };
    let (numbers, count) = (tally.reals(Some(faces))?, faces.dims()[0]);
    tally.spend(3 * numbers.len() + count * FACE_COST / 2)?;
    let face = |row| {
        let corners = numbers[row..]
            .iter()
            .step_by(count)
            .take_while(|number| !number.is_nan());
        let index = |number: &f64| {
            (*number as usize)
                .checked_sub(1)
                .filter(|index| *index < vertices)
        };
        corners
            .map(|number| index(number).ok_or(Reason::BadData))
            .collect()
    };
    (0..count).map(face).collect()
}

fn mean(colours: impl ExactSizeIterator<Item = Colour>) -> Option<Colour> {
    let count = colours.len();
    let sums = colours.fold([0; 4], |sums, colour| {
        [0, 1, 2, 3].map(|part| sums[part] + usize::from(colour.0[part]))
    });
    (count > 0).then(|| Colour(sums.map(|sum| (sum / count) as u8)))
}

pub(super) fn patch(patch: Node<'_>, canvas: &mut Canvas<'_, '_>) -> Drawn<Vec<Content>> {
    let all = faces(patch, canvas)?;
    let Some(first) = all
        .first()
        .map(|(_, colour)| colour.unwrap_or(Colour::BLACK))
    else {
        return Ok(Vec::new());
    };
    let mut edge = palette::edge(patch, first);
    let paint = patch
        .paint("FaceColor")
        .unwrap_or(Paint::Fixed(Colour::BLACK));
    if patch.paint("EdgeColor") == Some(Paint::Derived)
        && colour_data(patch).is_some_and(|data| data.len() > 3)
    {
        match paint {
            Paint::Derived => edge = None,
            _ => canvas
                .tally
                .remark("edges in several colours are drawn in one"),
        }
    }
    let corners = all.iter().flat_map(|(corners, _)| corners).copied();
    let marker_colour = edge
        .filter(|_| colour_data(patch).is_none())
        .map_or(first, |edge| edge.colour);
    let markers = palette::marker(patch, marker_colour, "none");
    let markers = markers.map(|marker| through(corners, None, Some(marker)));

    // A face with a corner that is NaN is not filled, and its edge stays open.
    let is_closed = |(corners, _): &Face| corners.iter().flatten().all(|x| x.is_finite());
    let (mut faces, open): (Vec<_>, Vec<_>) = all.into_iter().partition(is_closed);
    let opacity = patch
        .number("FaceAlpha")
        .or_else(|| patch.number("FaceVertexAlphaData"))
        .unwrap_or(1.0);
    for (_, colour) in &mut faces {
        let fill = paint.or_derived(colour.unwrap_or(first));
        *colour = fill.map(|fill| fill.with_opacity(fill.opacity() * opacity));
    }
    let mut contents = Vec::new();
    if !open.is_empty() {
        let points = open
            .into_iter()
            .flat_map(|(corners, _)| corners.into_iter().chain([[f64::NAN; 2]]));
        contents.push(through(points, edge, None));
    }
    if !faces.is_empty() {
        contents.push(Content::Polygons(Polygons { faces, edge }));
    }
    contents.extend(markers);
    Ok(contents)
}

pub(super) fn rectangle(shape: Node<'_>, canvas: &mut Canvas<'_, '_>) -> Drawn<Vec<Content>> {
    let [left, bottom, width, height] = match shape.property("Position") {
        Some(_) => shape.numbers("Position").ok_or(Reason::BadPosition)?,
        None => [0.0, 0.0, 1.0, 1.0],
    };
    // One number is a share of the shorter side.
    let even = |share: f64| [width, height].map(|side| share * width.min(height) / side);
    let curvature = (shape.numbers("Curvature")).or_else(|| shape.number("Curvature").map(even));
    let (mut x, mut y) = ([left, left + width], [bottom, bottom + height]);
    canvas
        .x
        .convert(&mut x)
        .and_then(|()| canvas.y.convert(&mut y))?;
    Ok(vec![rounded_box(
        shape,
        x,
        y,
        curvature.unwrap_or_default(),
        "FaceColor",
    )])
}

/// `curvature` is the share of the width and of the height that is curved.
pub(super) fn rounded_box(
    shape: Node<'_>,
    x: [f64; 2],
    y: [f64; 2],
    curvature: [f64; 2],
    fill: &str,
) -> Content {
    let is_curved = curvature.iter().all(|share| *share > 0.0);
    let steps = if is_curved { 16 } else { 0 };
    let radius = |[from, to]: [f64; 2], share: f64| {
        if is_curved {
            (to - from) * share.min(1.0) / 2.0
        } else {
            0.0
        }
    };
    let (wide, high) = (radius(x, curvature[0]), radius(y, curvature[1]));
    let (left, right, bottom, top) = (x[0] + wide, x[1] - wide, y[0] + high, y[1] - high);
    let centres = (0..).zip([[right, top], [left, top], [left, bottom], [right, bottom]]);
    let corners = centres.flat_map(|(quarter, [x, y])| {
        (0..=steps).map(move |step| {
            let angle = (f64::from(quarter) + f64::from(step) / 16.0) * FRAC_PI_2;
            [x + wide * angle.cos(), y + high * angle.sin()]
        })
    });
    let fill = shape
        .colour(fill)
        .map(|colour| shape.faded(colour, "FaceAlpha"));
    Content::Polygons(Polygons {
        faces: vec![(corners.collect(), fill)],
        edge: palette::edge(shape, shape.colour("Color").unwrap_or(Colour::BLACK)),
    })
}

/// The text of a part with its alignment, size and colour, but no place yet.
pub(super) fn styled_text(part: Node<'_>, default_height: f64, tally: &mut Tally) -> Text {
    let across = match part.keyword("HorizontalAlignment").as_str() {
        "center" => 0.5,
        "right" => 1.0,
        _ => 0.0,
    };
    let up = match part.keyword("VerticalAlignment").as_str() {
        "top" | "cap" => 1.0,
        "middle" => 0.5,
        "bottom" | "baseline" => 0.0,
        _ => default_height,
    };
    let size = match part.keyword("FontUnits").as_str() {
        "" | "points" => Some(part.pixels("FontSize", 10.0)),
        "pixels" => part.number("FontSize").map(|size| size.clamp(1.0, 200.0)),
        _ => None,
    };
    Text {
        label: tally.label(part, "String"),
        anchor: [across, up],
        angle: part.number("Rotation").unwrap_or(0.0) % 360.0,
        size,
        colour: part.colour("Color"),
        ..Text::default()
    }
}

/// The x and y of its `Position`, in its own units.
pub(super) fn text_position(part: Node<'_>) -> Drawn<[f64; 2]> {
    let Some(stored) = part.property("Position") else {
        return Ok([0.0; 2]);
    };
    let at = array(stored).or_else(|| array(stored).map(|[x, y, _]| [x, y]));
    at.filter(|at| at.iter().all(|x| x.is_finite()))
        .ok_or(Reason::BadPosition)
}

pub(super) fn text(part: Node<'_>, canvas: &mut Canvas<'_, '_>) -> Drawn<Vec<Content>> {
    let mut text = styled_text(part, 0.5, canvas.tally);
    if text.label.is_empty() {
        return Ok(Vec::new());
    }
    text.at = text_position(part)?;
    match part.keyword("Units").as_str() {
        "" | "data" => {
            let (x, y) = text.at.split_at_mut(1);
            canvas.x.convert(x).and_then(|()| canvas.y.convert(y))?;
        }
        units => {
            let unit = canvas.frame.unit(units);
            text.at = [0, 1].map(|axis| text.at[axis] * unit[axis] / canvas.frame.size[axis]);
            text.is_relative = true;
        }
    }
    Ok(vec![Content::Text(text)])
}

/// What `xline` and `yline` make.
pub(super) fn rule(part: Node<'_>, canvas: &mut Canvas<'_, '_>) -> Drawn<Vec<Content>> {
    let is_vertical = part.is("InterceptAxis", "x") || part.is("DependVar", "x");
    let ruler = if is_vertical {
        &mut *canvas.x
    } else {
        &mut *canvas.y
    };
    let values = ruler.values(part.property("Value"), canvas.tally)?;
    let colour = part
        .paint("Color")
        .unwrap_or(Paint::Derived)
        .or_derived(Colour::hex(0x262626));
    let colour = colour.map(|colour| colour.with_opacity(part.number("Alpha").unwrap_or(0.7)));
    let label = canvas.tally.label(part, "Label");
    let Some(line) = palette::line(part, colour.or(Some(Colour::CLEAR))) else {
        return Ok(Vec::new());
    };
    canvas.tally.spend(values.len().saturating_mul(1000))?;
    let finite = values.into_iter().filter(|at| at.is_finite());
    Ok(finite
        .map(|at| {
            Content::Rule(Rule {
                is_vertical,
                at,
                line,
                label: label.clone(),
            })
        })
        .collect())
}
