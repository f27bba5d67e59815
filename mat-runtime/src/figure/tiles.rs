//! What `tiledlayout` arranges.

use super::frame::Frame;
use super::graphic::Graphic;
use super::kind::Kind;
use super::window::Window;

/// What axes leave free for their labels at the left, bottom, right and top, in shares of one tile.
const MARGINS: [f64; 4] = [0.14, 0.14, 0.06, 0.11];
/// The space for a shared title or label, in pixels.
const CAPTION_HEIGHT: f64 = 24.0;

/// `tile` is its own place in another layout.
pub(super) fn add<'a>(
    window: &mut Window<'a, '_>,
    layout: Graphic<'a>,
    parent: Frame,
    tile: Option<Frame>,
    depth: usize,
) {
    let whole = tile.unwrap_or_else(|| parent.outer_part(layout));
    let [title, x_label, y_label, _] =
        (layout.caption_holders()).map(|holders| window.tally.caption(holders));
    let [top, bottom, left] = [&title, &x_label, &y_label].map(|label| {
        if label.is_empty() {
            0.0
        } else {
            CAPTION_HEIGHT
        }
    });
    let inner = Frame {
        corner: [whole.corner[0] + left, whole.corner[1] + bottom],
        size: [whole.size[0] - left, whole.size[1] - bottom - top],
    };
    if !title.is_empty() {
        window.add_title(title, whole);
    }
    window.add_text(
        x_label,
        [inner.centre()[0], whole.corner[1] + 4.0],
        [0.5, 0.0],
        0.0,
    );
    window.add_text(
        y_label,
        [whole.corner[0] + 4.0, inner.centre()[1]],
        [0.5, 1.0],
        90.0,
    );

    let takes_tile = |part: &Graphic<'_>| {
        matches!(
            part.kind(),
            Kind::Axes | Kind::PolarAxes | Kind::Tiles | Kind::Container | Kind::Unknown
        )
    };
    let (tiled, others): (Vec<_>, Vec<_>) = window
        .tally
        .children(layout, depth)
        .into_iter()
        .partition(takes_tile);
    let grid = Grid::of(layout, tiled.len());
    let is_placed = tile.is_none() && have_own_positions(&tiled, parent);
    for (index, part) in tiled.into_iter().enumerate() {
        let margins = match part.kind() {
            Kind::Tiles | Kind::Container => [0.0; 4],
            _ => MARGINS,
        };
        let frame = inner.part(grid.cell(part, index, margins));
        window.add(part, parent, (!is_placed).then_some(frame), depth);
    }
    // A layout's own title and labels are drawn above.
    for part in others.into_iter().filter(|part| part.kind() != Kind::Text) {
        window.add(part, parent, None, depth);
    }
}

/// Whether the layout was worked out before it was saved. If not, all have the default position.
fn have_own_positions(parts: &[Graphic<'_>], parent: Frame) -> bool {
    let position = |part: &Graphic<'_>| {
        parent
            .position_of(*part, "normalized")
            .filter(|_| part.kind().is_axes())?
            .ok()
    };
    let frames: Option<Vec<_>> = parts.iter().map(position).collect();
    frames
        .is_some_and(|frames| frames.len() == 1 || frames.windows(2).any(|pair| pair[0] != pair[1]))
}

struct Grid {
    rows: f64,
    columns: f64,
    is_column_major: bool,
}

impl Grid {
    fn of(layout: Graphic<'_>, count: usize) -> Self {
        let count = count.max(1) as f64;
        let stored = ["GridSize", "GridSizeInternal"]
            .into_iter()
            .find_map(|name| layout.numbers(name));
        let is_usable =
            |[rows, columns]: &[f64; 2]| *rows >= 1.0 && *columns >= 1.0 && rows * columns >= count;
        let rows = match layout.keyword("TileArrangement").as_str() {
            "vertical" => count,
            "horizontal" => 1.0,
            _ => count.sqrt().ceil(),
        };
        let [rows, columns] = stored
            .filter(is_usable)
            .unwrap_or([rows, (count / rows).ceil()]);
        Self {
            rows,
            columns,
            is_column_major: layout.is("TileIndexing", "columnmajor"),
        }
    }

    /// In shares of the grid. A part that names no tile takes the one at its `index`.
    fn cell(
        &self,
        part: Graphic<'_>,
        index: usize,
        [left, bottom, right, top]: [f64; 4],
    ) -> [f64; 4] {
        let options = part.part("Layout");
        let tile = options.and_then(|options| options.number("Tile"));
        let tile = tile.map_or(index as f64, |tile| tile - 1.0);
        let [high, wide] = options
            .and_then(|options| options.numbers("TileSpan"))
            .unwrap_or([1.0; 2]);
        let (row, column) = match self.is_column_major {
            true => (tile % self.rows, (tile / self.rows).floor()),
            false => ((tile / self.columns).floor(), tile % self.columns),
        };
        [
            (column + left) / self.columns,
            1.0 - (row + high - bottom) / self.rows,
            (wide - left - right) / self.columns,
            (high - bottom - top) / self.rows,
        ]
    }
}
