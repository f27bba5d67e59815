//! Reduces a figure to the few shapes that every format can draw.

mod annotations;
mod budget;
mod charts;
mod contours;
mod curves;
mod entries;
mod fills;
mod grids;
mod labels;
mod limits;
mod meshes;
mod notes;
mod panels;
mod polar;
mod views;

use std::sync::Arc;

use mat_figure::{
    Axes, Cells, Colour, Content, Curve, Figure, Label, Line, Omissions, Reason, Rule, Scale,
    Series, Text, View,
};

use self::budget::Budget;
pub(crate) use self::entries::{Entry, Sample};
pub(crate) use self::limits::extent;
pub(crate) use self::meshes::{BREAK, Mesh, Vertex, Wire, vertices};
use crate::solid::Solid;
use crate::thin::Point;
use crate::{Drawing, font};

/// Axes in two dimensions, whose series have become layers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Panel {
    pub(crate) axes: Axes,
    /// A later one is drawn over an earlier one.
    pub(crate) layers: Vec<Layer>,
    /// Of its legend.
    pub(crate) entries: Vec<Entry>,
    /// The indices of the figure's axes that it shows. It has none if x and y are not its sides.
    pub(crate) sources: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Layer {
    /// Its entry in the legend, unless that is empty.
    pub(crate) name: Label,
    pub(crate) is_on_right: bool,
    pub(crate) shape: Shape,
}

impl From<Shape> for Layer {
    fn from(shape: Shape) -> Self {
        Self {
            name: Label::default(),
            is_on_right: false,
            shape,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// All its points have the marker.
    Curve(Curve),
    Polygons(Polygons),
    Raster(Raster),
    Text(Text),
    Rule(Rule),
    Mesh(Mesh),
    Wire(Wire),
    /// Several, which hide each other by their depth.
    Solid(Box<Solid>),
}

#[derive(Clone, Debug)]
pub(crate) struct Polygons {
    /// The corners of each, with a gap between two rings, and its fill.
    pub(crate) faces: Vec<(Vec<Point>, Option<Colour>)>,
    pub(crate) edge: Option<Line>,
}

#[derive(Clone, Debug)]
pub(crate) struct Raster {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    /// Two or more lines along x, and along y. The spaces between them have equally many cells.
    pub(crate) lines: [Vec<f64>; 2],
    pub(crate) cells: Cells,
}

pub(crate) fn drawing(figure: Figure) -> Drawing {
    let (mut panels, mut omissions) = (Vec::new(), Omissions::default());
    let missing = font::missing_letters(labels::of(&figure));
    let lacks_letters = missing.is_some();
    let mut budget = Budget::of(&figure);
    let entries = Vec::from_iter(figure.axes.iter().map(|axes| entries::of(axes, &figure)));
    for (index, (axes, entries)) in figure.axes.into_iter().zip(entries).enumerate() {
        let is_flat = axes.view == View::Flat;
        let mut panel = panel(axes, entries, &mut budget);
        let has_data = (panel.layers.iter()).any(|layer| !matches!(layer.shape, Shape::Text(_)));
        panel.sources.extend((is_flat && has_data).then_some(index));
        omissions.add_all(&panel.axes.omissions);
        panels::add_or_join(&mut panels, panel);
    }
    omissions.add_all(&figure.omissions);
    let warnings = Vec::from_iter(
        omissions
            .sentences()
            .chain(figure.remarks)
            .chain(budget.warning())
            .chain(missing),
    );
    let size = figure.size.unwrap_or([960.0, 600.0]);
    let shapes = (figure.annotations.into_iter()).flat_map(|each| annotations::shapes(each, size));
    let mut annotations = Vec::from_iter(shapes.map(Layer::from));
    if panels.is_empty() && annotations.is_empty() {
        panels.push(Panel::default());
        let usual = warnings
            .is_empty()
            .then(|| "the figure is empty".to_owned());
        panels[0].leave_blank(warnings.iter().cloned().chain(usual));
    } else {
        annotations.extend(notes::in_corner(&figure.omissions));
    }
    Drawing {
        title: figure.title,
        panels: panels.into_iter().map(Arc::new).collect(),
        is_laid_out: figure.is_laid_out,
        scale: 1.0,
        annotations,
        size: figure.size,
        paper: figure.paper,
        warnings,
        lacks_letters,
    }
}

fn panel(mut axes: Axes, entries: Vec<Entry>, budget: &mut Budget) -> Panel {
    let (mut layers, mut omissions) = (Vec::new(), Omissions::default());
    let has_depth = views::needs_depth(&axes);
    for series in std::mem::take(&mut axes.series) {
        let noun = series.content.noun();
        match layers_of(series, &axes, has_depth, budget) {
            Ok(own) => layers.extend(own),
            Err(reason) => omissions.add(noun, reason),
        }
    }
    omissions.add_all(&axes.omissions);
    axes.omissions = omissions;
    let mut panel = Panel {
        axes,
        layers,
        entries,
        sources: Vec::new(),
    };
    if panel.layers.is_empty() && !panel.axes.omissions.is_empty() {
        panel.say_what_is_missing();
        return panel;
    }
    match panel.axes.view {
        View::Polar(circle) => polar::project(&mut panel, circle),
        _ => views::flatten(&mut panel, has_depth),
    }
    limits::settle(&mut panel);
    panel.layers.extend(notes::in_corner(&panel.axes.omissions));
    panel
}

/// The last stands for the series in a terminal's legend. With `has_depth`, every shape has a z.
fn layers_of(
    series: Series,
    axes: &Axes,
    has_depth: bool,
    budget: &mut Budget,
) -> Result<Vec<Layer>, Reason> {
    let y = axes.right.as_ref().filter(|_| series.is_on_right);
    let are_log = [&axes.x, y.unwrap_or(&axes.y)].map(|axis| axis.scale == Scale::Log);
    let is_polar = matches!(axes.view, View::Polar(_));
    let is_turned =
        (series.transform).is_some_and(|[x, y, _]| [x[1], x[2], y[0], y[2]] != [0.0; 4]);
    let (scale, is_solid) = (&axes.colours, has_depth || is_turned);
    let is_plain = !is_solid && axes.lights.is_empty();
    let shapes = match series.content {
        Content::Line(curve) | Content::Scatter(curve) => curves::line(curve),
        Content::Text(text) => vec![Shape::Text(text)],
        Content::DataTip(text) => charts::data_tip(text),
        Content::Histogram(histogram) => vec![fills::histogram(histogram, are_log)],
        Content::Patch(patch) => meshes::patch(patch, scale),
        _ if is_polar => return Err(Reason::InPolarAxes),
        Content::Stairs(curve) => curves::stairs(curve),
        Content::Stems { curve, base } => {
            let is_log = [are_log[1], axes.z.scale == Scale::Log][usize::from(curve.z.is_some())];
            curves::stems(curve, limits::floor(base, is_log))
        }
        Content::ErrorBars(bars) => curves::error_bars(bars),
        Content::Bars(bars) => vec![fills::bars(&bars, are_log)],
        Content::Area(area) => vec![fills::area(&area, are_log[1])],
        Content::Rectangle(rectangle) => vec![fills::rectangle(&rectangle)],
        Content::Image(image) => vec![grids::image(image)?],
        Content::Surface(surface) => grids::surface(&surface, is_plain, scale, budget)?,
        Content::Contours(contours) => contours::shapes(&contours, scale, budget)?,
        Content::HeatMap(map) => charts::heat_map(map, scale)?,
        Content::Arrows(arrows) => charts::arrows(arrows),
        Content::Graph(graph) => charts::graph(graph),
        Content::Boxes(boxes) => charts::boxes(&boxes),
        Content::Rule(rule) => vec![Shape::Rule(rule)],
    };
    for shape in &shapes {
        if let (Shape::Raster(raster), true) = (shape, is_solid) {
            let [rows, columns] =
                [raster.rows, raster.columns].map(|side| side.min(meshes::FINEST_TEXTURE));
            budget.spend(rows * columns)?;
        }
    }
    let shapes = shapes.into_iter().flat_map(|shape| match shape {
        Shape::Polygons(polygons) if has_depth => polygons.into_meshes(0.0),
        Shape::Raster(raster) if is_solid => vec![raster.into_mesh(scale)],
        Shape::Mesh(mesh) if is_plain => vec![mesh.simplified()],
        other => vec![other],
    });
    let mut layers = Vec::from_iter(shapes.map(|mut shape| {
        if let Some(rows) = series.transform {
            shape.move_points(|[x, y, z]| rows.map(|[a, b, c, d]| a * x + b * y + c * z + d));
        }
        Layer {
            is_on_right: series.is_on_right,
            ..shape.into()
        }
    }));
    if let Some(last) = layers.last_mut() {
        last.name = series.label;
    }
    Ok(layers)
}

impl Shape {
    /// A raster can only be shifted and stretched.
    fn move_points(&mut self, moved: impl Fn(Vertex) -> Vertex) {
        let in_plane = |point: &mut Point, z: f64| {
            let [x, y, z] = moved([point[0], point[1], z]);
            *point = [x, y];
            z
        };
        match self {
            Self::Curve(curve) => {
                let Curve { x, y, z, .. } =
                    meshes::curve(&Vec::from_iter(vertices(curve).map(&moved)), None, None);
                (curve.x, curve.y, curve.z) = (x, y, z);
            }
            Self::Polygons(polygons) => {
                for corner in polygons.faces.iter_mut().flat_map(|(corners, _)| corners) {
                    in_plane(corner, 0.0);
                }
            }
            Self::Mesh(Mesh {
                vertices: points, ..
            })
            | Self::Wire(Wire { points, .. }) => {
                points.iter_mut().for_each(|point| *point = moved(*point))
            }
            Self::Raster(raster) => {
                for (axis, lines) in raster.lines.iter_mut().enumerate() {
                    (lines.iter_mut()).for_each(|line| *line = moved([*line, *line, 0.0])[axis]);
                }
            }
            Self::Text(text) if !text.is_relative => text.z = in_plane(&mut text.at, text.z),
            Self::Text(_) | Self::Rule(_) | Self::Solid(_) => {}
        }
    }
}
