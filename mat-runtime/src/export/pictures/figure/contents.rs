//! What is in one axes, out of its groups and in the order that it is drawn.

use std::collections::HashSet;
use std::sync::Arc;

use super::super::chart::Content;
use super::kind::Kind;
use super::properties::{Identity, reals};
use super::tally::{Drawn, Reason, Tally};
use crate::signals::figure::Node;
use crate::signals::figure::node::objects;

#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    pub(super) node: Node<'a>,
    pub(super) kind: Kind,
    /// The outermost group around it, which a legend may list in its place.
    pub(super) group: Option<Node<'a>>,
    pub(super) is_on_right: bool,
    transform: Option<Transform>,
}

/// The two rows of an `hgtransform` that give x and y, each from x, y and 1.
type Transform = [[f64; 3]; 2];

/// The two halves of axes that `yyaxis` split.
pub(super) fn sides(axes: Node<'_>) -> Option<[Node<'_>; 2]> {
    let manager = axes.part("TargetManager")?;
    let listed = ["Targets", "Children"]
        .into_iter()
        .find_map(|name| manager.property(name));
    let mut sides = listed.map_or_else(|| manager.children(), |all| objects(all).take(3).collect());
    let is_on_right = |side: &Node<'_>| {
        let crossing = side
            .part("AxisB")
            .and_then(|ruler| ruler.property("FirstCrossoverValue"));
        crossing.and_then(|value| reals(value)?.next()) == Some(f64::INFINITY)
    };
    sides.sort_by_key(is_on_right);
    sides.try_into().ok()
}

/// All that is visible, but for the title and the labels.
pub(super) fn of<'a>(axes: Node<'a>, tally: &mut Tally, depth: usize) -> Vec<Item<'a>> {
    let mut items = Vec::new();
    if !tally.has_room() {
        return items;
    }
    let captions = tally.reals(axes.field("special")).unwrap_or_default();
    let numbered = (1..).zip(axes.children());
    let is_caption = |number: u32| {
        captions
            .iter()
            .take(4)
            .any(|index| *index == f64::from(number))
    };
    let mut own = Vec::from_iter(
        numbered
            .filter(|(number, _)| !is_caption(*number))
            .map(|(_, child)| child),
    );
    let outermost = |is_on_right| Item {
        node: axes,
        kind: Kind::Axes,
        group: None,
        is_on_right,
        transform: None,
    };
    for (side, is_on_right) in sides(axes).into_iter().flatten().zip([false, true]) {
        let parts = side
            .part("ChildContainer")
            .map(Node::children)
            .unwrap_or_default();
        let taken: HashSet<Option<Identity>> = parts.iter().map(|part| part.identity()).collect();
        own.retain(|part| !taken.contains(&part.identity()));
        gather(parts, outermost(is_on_right), &mut items, tally, depth);
    }
    gather(own, outermost(false), &mut items, tally, depth);
    items
}

fn gather<'a>(
    parts: Vec<Node<'a>>,
    around: Item<'a>,
    items: &mut Vec<Item<'a>>,
    tally: &mut Tally,
    depth: usize,
) {
    for node in tally.admit(parts, depth) {
        match node.kind() {
            Kind::Furniture => {}
            _ if node.is_hidden() => {}
            Kind::Group if tally.has_room() => {
                let inside = Item {
                    group: around.group.or(Some(node)),
                    transform: combined(around.transform, node),
                    ..around
                };
                gather(node.children(), inside, items, tally, depth + 1);
            }
            Kind::Group => {}
            kind => items.push(Item {
                node,
                kind,
                ..around
            }),
        }
    }
}

fn combined(outer: Option<Transform>, group: Node<'_>) -> Option<Transform> {
    let Some(matrix) = group.numbers::<16>("Matrix") else {
        return outer;
    };
    let [x, y] = [0, 1].map(|row| [matrix[row], matrix[4 + row], matrix[12 + row]]);
    Some(outer.map_or([x, y], |outer| {
        outer.map(|[a, b, c]| {
            [
                a * x[0] + b * y[0],
                a * x[1] + b * y[1],
                a * x[2] + b * y[2] + c,
            ]
        })
    }))
}

impl Item<'_> {
    /// Moves what was drawn for it as the groups around it say.
    pub(super) fn transform(&self, content: &mut Content) -> Drawn<()> {
        let Some(rows) = self.transform else {
            return Ok(());
        };
        let moved = |[x, y]: [f64; 2]| rows.map(|[a, b, c]| a * x + b * y + c);
        match content {
            Content::Curve(curve) => {
                let points = Arc::make_mut(&mut curve.x)
                    .iter_mut()
                    .zip(Arc::make_mut(&mut curve.y));
                points.for_each(|(x, y)| [*x, *y] = moved([*x, *y]));
            }
            Content::Polygons(polygons) => {
                let corners = polygons.faces.iter_mut().flat_map(|(corners, _)| corners);
                corners.for_each(|corner| *corner = moved(*corner));
            }
            Content::Text(text) if !text.is_relative => text.at = moved(text.at),
            Content::Raster(raster) if rows[0][1] == 0.0 && rows[1][0] == 0.0 => {
                let [first, last] = [0, 1].map(|end| moved([raster.x[end], raster.y[end]]));
                (raster.x, raster.y) = ([first[0], last[0]], [first[1], last[1]]);
            }
            Content::Raster(_) => return Err(Reason::Unsupported),
            Content::Text(_) | Content::Rule(_) => {}
        }
        Ok(())
    }
}
