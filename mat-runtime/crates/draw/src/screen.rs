//! A drawing on a screen, where it is zoomed and pointed at.

use std::io::Result;
use std::sync::Arc;

use mat_figure::{Axis, Label};

use crate::flat::{Panel, Shape};
use crate::geometry::Rect;
use crate::projection::{Projection, Range};
use crate::{Drawing, font, svg};

/// The lowest and the highest value along x, y and a second y. One that is absent stays as it is.
pub type Limits = [Option<[f64; 2]>; 3];

/// Where the data of a panel is in a picture.
#[derive(Clone, Copy, Debug)]
pub struct Area {
    /// Its left, top, width and height in pixels.
    pub rect: [f64; 4],
    /// Along x, y and any second y.
    pub extents: [Option<Extent>; 3],
}

/// The values along one side of an [`Area`].
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// The lowest and the highest.
    pub limits: [f64; 2],
    /// Whether each decade is equally long.
    pub is_log: bool,
    /// Whether they rise to the left, or downwards.
    pub is_reversed: bool,
}

impl Extent {
    /// How far along its side a value is, from 0 at the left or the bottom to 1. NaN if it has no place.
    pub fn shares(&self) -> impl Fn(f64) -> f64 + use<> {
        let range = self.range();
        move |value| range.share(value)
    }

    /// The value at such a share.
    pub fn value(&self, share: f64) -> f64 {
        self.range().value(share)
    }

    fn range(&self) -> Range {
        Range::new(self.limits, self.is_log, self.is_reversed)
    }
}

impl Area {
    pub(crate) fn new(projection: &Projection<'_>, rect: &Rect, scale: f64) -> Self {
        let extent = |range: Range| Extent {
            limits: [range.low, range.high],
            is_log: range.is_log,
            is_reversed: range.is_reversed,
        };
        let ranges = [Some(projection.x), Some(projection.y), projection.right];
        Self {
            rect: [rect.left, rect.top, rect.width(), rect.height()].map(|length| length * scale),
            extents: ranges.map(|range| range.map(extent)),
        }
    }
}

impl Drawing {
    /// For each panel, the indices of the figure's axes that it shows, of which a second is on the right.
    /// A panel that cannot be zoomed has none: a polar one, one in three dimensions, or an empty one.
    pub fn panels(&self) -> impl Iterator<Item = &[usize]> {
        self.panels.iter().map(|panel| &panel.sources[..])
    }

    /// As [`Self::warnings`], but for those of fonts. A browser has its own.
    pub fn screen_warnings(&self) -> &[String] {
        &self.warnings[..self.warnings.len() - usize::from(self.lacks_letters)]
    }

    /// Gives the panel with this index other limits, and ticks that suit them.
    pub fn zoom(&mut self, panel: usize, limits: Limits) {
        let wanted = |panel: &&mut Arc<Panel>| !panel.sources.is_empty() && limits != [None; 3];
        let Some(panel) = self.panels.get_mut(panel).filter(wanted) else {
            return;
        };
        let Panel { axes, layers, .. } = Arc::make_mut(panel);
        let sides = [Some(&mut axes.x), Some(&mut axes.y), axes.right.as_mut()];
        for (axis, limits) in sides.into_iter().zip(limits) {
            axis.into_iter()
                .zip(limits)
                .for_each(|(axis, limits)| set_limits(axis, limits));
        }
        // Text is not clipped, so it would lie over the labels and the other panels.
        layers.retain(|layer| match &layer.shape {
            Shape::Text(text) if !text.is_relative => {
                let own = [limits[0], limits[1 + usize::from(layer.is_on_right)]];
                (own.iter().zip(text.at))
                    .all(|(limits, at)| limits.is_none_or(|[low, high]| (low..=high).contains(&at)))
            }
            _ => true,
        });
    }

    /// Suits a stored figure to a space on a screen, and gives the size to draw it at.
    ///
    /// It shrinks only until its text is just legible. Then its panels shrink, as in a window that is
    /// resized. If they would be too small, the size exceeds the space.
    pub fn fit(&mut self, space: [f64; 2]) -> [f64; 2] {
        const LEAST_TEXT: f64 = 11.0;
        const LEAST_PANEL: [f64; 2] = [200.0, 130.0];
        const LARGEST_SCALE: f64 = 1.6;
        let given = self
            .size
            .filter(|size| size.iter().all(|side| (1.0..1e6).contains(side)));
        let Some(own) = given.filter(|_| self.is_laid_out) else {
            return space;
        };
        let median = |of: &dyn Fn(&Panel) -> f64| {
            let mut all = Vec::from_iter(self.panels.iter().map(|panel| of(panel)));
            all.sort_by(f64::total_cmp);
            all.get(all.len() / 2)
                .copied()
                .filter(|it| it.is_normal() && *it > 0.0)
        };
        let text = median(&|panel| font::size_of(&panel.axes.x.font, font::USUAL_SIZE));
        let least = (LEAST_TEXT / text.unwrap_or(font::USUAL_SIZE)).min(LARGEST_SCALE);
        let fitting = (space[0] / own[0])
            .min(space[1] / own[1])
            .min(LARGEST_SCALE);
        let scale = fitting.max(least);
        let shares = [
            median(&|panel| panel.axes.place.width),
            median(&|panel| panel.axes.place.height),
        ];
        let size = [0, 1].map(|side| {
            let needed = LEAST_PANEL[side] / shares[side].unwrap_or(1.0);
            let size = (own[side] * scale).min(space[side].max(needed));
            size.clamp(100.0, 4000.0).floor()
        });
        self.size = Some(size.map(|side| side / scale));
        size
    }

    /// As [`Self::inline_svg`], with the area of each panel.
    ///
    /// # Errors
    /// As [`Self::svg`].
    pub fn screen_svg(&self, size: [f64; 2]) -> Result<(String, Vec<Area>)> {
        let scene = self.scene(size, self.paper);
        Ok((svg::small(&scene)?, scene.areas))
    }

    /// As [`Self::png`], with `factor` pixels across and down for each one of `size`.
    ///
    /// # Errors
    /// As [`Self::svg`].
    pub fn fine_png(&self, size: [f64; 2], factor: f64) -> Result<Vec<u8>> {
        let scaled = Self {
            scale: factor,
            ..self.clone()
        };
        scaled.png(size.map(|side| side * factor))
    }
}

fn set_limits(axis: &mut Axis, limits: [f64; 2]) {
    axis.limits = limits.map(Some);
    let are_plain = |labels: &Vec<Label>| {
        let is_number = |label: &Label| label.to_string().parse::<f64>().ok();
        labels
            .iter()
            .map(is_number)
            .eq(axis.ticks.iter().flatten().copied().map(Some))
    };
    // Chosen ticks stay only if their labels say more than their values.
    let is_bare = axis.tick_labels.as_ref().is_some_and(Vec::is_empty);
    if axis.are_ticks_automatic || !is_bare && axis.tick_labels.as_ref().is_some_and(are_plain) {
        (axis.ticks, axis.tick_labels, axis.note) = Default::default();
        axis.minor_ticks.clear();
    }
}
