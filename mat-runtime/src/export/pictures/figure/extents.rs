//! How far what is drawn reaches along an axis.

use super::super::chart::{Axis, Content};
use super::properties::range;

/// Below any lower limit of a log axis. Bars and stems begin here in place of zero.
pub(super) const BOTTOM_OF_LOG: f64 = f64::MIN_POSITIVE;

/// The range of x, or with `axis` 1 that of y.
pub(super) fn extent(
    content: &Content,
    axis: usize,
    counts: impl Fn(&f64) -> bool,
) -> Option<[f64; 2]> {
    match content {
        Content::Curve(curve) => range([&curve.x, &curve.y][axis].iter().copied().filter(counts)),
        Content::Polygons(polygons) => {
            let corners = polygons.faces.iter().flat_map(|(corners, _)| corners);
            range(corners.map(|corner| corner[axis]).filter(counts))
        }
        Content::Raster(raster) => range([raster.x, raster.y][axis].into_iter().filter(counts)),
        Content::Text(_) | Content::Rule(_) => None,
    }
}

/// Gives a log axis whole decades as its missing limits, if anything rises from its bottom.
pub(super) fn bound_bars<'c>(
    axis: &mut Axis,
    contents: impl Iterator<Item = &'c Content> + Clone,
    dimension: usize,
) {
    let reach = |counts: fn(&f64) -> bool| {
        range(
            contents
                .clone()
                .filter_map(|content| extent(content, dimension, counts))
                .flatten(),
        )
    };
    if axis.limits.contains(&None) && reach(|value| *value == BOTTOM_OF_LOG).is_some() {
        let [low, high] = reach(|value| *value > BOTTOM_OF_LOG).unwrap_or([1.0; 2]);
        let decades = [low.log10().ceil() - 1.0, high.log10().ceil()];
        axis.limits = [0, 1].map(|end| axis.limits[end].or(Some(10f64.powf(decades[end]))));
    }
}
