//! A plot at one zoom and size.

use mat_draw::{Area, Drawing, Extent, Limits};
use serde::{Deserialize, Serialize};

use super::Zoom;
use super::array::Look;
use super::source::{Content, Source};
use crate::base::{Error, Result, Warning};
use crate::export::plot::composition::{Composition, Part};
use crate::export::plot::lines::Trace;
use crate::viewer::Download;

/// A panel with less has no space for its labels, so the plot grows beyond the screen instead.
const LEAST_HEIGHT: f64 = 180.0;

pub(super) struct Picture {
    drawing: Drawing,
    size: [f64; 2],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Drawn {
    svg: String,
    size: [f64; 2],
    /// Those that can be zoomed and read.
    panels: Vec<Panel>,
    looks: Vec<Look>,
    look: Option<Look>,
    warnings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Panel {
    pub(super) index: usize,
    /// Its left, top, width and height.
    pub(super) rect: [f64; 4],
    pub(super) x: Side,
    pub(super) y: Side,
    pub(super) right: Option<Side>,
    /// Whether y fits itself to what a zoom of x shows.
    is_y_fitted: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Side {
    pub(super) key: String,
    limits: [f64; 2],
    is_log: bool,
    is_reversed: bool,
}

impl Side {
    pub(super) fn extent(&self) -> Extent {
        Extent {
            limits: self.limits,
            is_log: self.is_log,
            is_reversed: self.is_reversed,
        }
    }
}

impl Picture {
    pub(super) fn new(source: &Source, zoom: &Zoom, space: [f64; 2]) -> Self {
        let limits = |panel| -> Limits { source.keys(panel).map(|key| zoom.get(&key).copied()) };
        let space = space.map(|side| side.clamp(200.0, 4000.0).floor());
        let (mut drawing, size) = match source.content() {
            Content::Figure(_, drawing) => {
                let mut drawing = drawing.clone();
                let size = drawing.fit(space);
                (drawing, size)
            }
            Content::Composition(composition) => {
                let mut composition = composition.clone();
                for (panel, part) in composition.parts.iter_mut().enumerate() {
                    if let (Part::Lines(traces), [Some(x), ..]) = (part, limits(panel)) {
                        traces.iter_mut().for_each(|trace| cut(trace, x));
                    }
                }
                let columns = columns(&composition, space);
                let rows = composition.parts.len().div_ceil(columns);
                let size = [space[0], space[1].max(rows as f64 * LEAST_HEIGHT)];
                (Drawing::new(composition.finish_in(columns, "")), size)
            }
        };
        (0..drawing.panels().count()).for_each(|panel| drawing.zoom(panel, limits(panel)));
        Self { drawing, size }
    }

    pub(super) fn on_screen(&self, source: &Source) -> Result<Drawn> {
        let (svg, areas) = self.drawing.screen_svg(self.size)?;
        let panel = |index: usize, Area { rect, extents }: Area| {
            let keys = source.keys(index);
            let [x, y, right] = [0, 1, 2].map(|side| {
                extents[side].map(|extent| Side {
                    key: keys[side].clone(),
                    limits: extent.limits,
                    is_log: extent.is_log,
                    is_reversed: extent.is_reversed,
                })
            });
            let is_y_fitted = matches!(source.content(),
                Content::Composition(it) if matches!(it.parts.get(index), Some(Part::Lines(_))));
            let is_visible = rect.iter().all(|it| it.is_finite()) && rect[2].min(rect[3]) >= 1.0;
            is_visible.then_some(Panel {
                index,
                rect,
                x: x?,
                y: y?,
                right,
                is_y_fitted,
            })
        };
        let all = self.drawing.panels().zip(areas).enumerate();
        let flat = all.filter(|(_, (axes, _))| !axes.is_empty());
        let array = match source {
            Source::Array(array) => Some(array),
            _ => None,
        };
        Ok(Drawn {
            svg,
            size: self.size,
            panels: (flat.filter_map(|(index, (_, area))| panel(index, area))).collect(),
            looks: array.map_or(Vec::new(), |array| array.looks.clone()),
            look: array.map(|array| array.look()),
            warnings: self.drawing.screen_warnings().to_vec(),
        })
    }

    pub(super) fn write(&self, format: &str, out: &mut dyn Download) -> Result<Vec<Warning>> {
        let (drawing, size) = (&self.drawing, self.size);
        let (bytes, warnings) = match format {
            "svg" => (drawing.svg(size)?.into_bytes(), drawing.screen_warnings()),
            "png" => (drawing.fine_png(size, 2.0)?, drawing.warnings()),
            _ => return Err(Error::invalid(format!("a plot is not saved as {format}"))),
        };
        out.write_all(&bytes)?;
        let warning = |text| Error::unsupported(text).into_warning();
        Ok(warnings.iter().map(warning).collect())
    }
}

/// Lines stand above each other, so that one x is in one place.
fn columns(composition: &Composition, [width, height]: [f64; 2]) -> usize {
    let are_grids = (composition.parts.iter()).all(|part| matches!(part, Part::Whole(_)));
    1 + usize::from(are_grids && composition.parts.len() > 1 && width > height.max(700.0))
}

/// Drops the points that are far from these limits of x. If few are left, each then gets a marker.
fn cut(trace: &mut Trace, [low, high]: [f64; 2]) {
    let x = &trace.x.numbers;
    let first = x.iter().position(|x| *x >= low);
    let last = x.iter().rposition(|x| *x <= high);
    let Some((first, last)) = first.zip(last) else {
        return;
    };
    let kept = first.min(last).saturating_sub(1)..x.len().min(first.max(last) + 2);
    if kept.len() < x.len() / 2 {
        (trace.x, trace.y) = (trace.x.part(kept.clone()), trace.y.part(kept));
    }
}
