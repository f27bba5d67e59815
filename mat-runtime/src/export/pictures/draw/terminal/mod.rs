//! A chart in characters.

mod cells;
mod panel;

use self::cells::Row;
use crate::export::pictures::chart::{Chart, Content, Panel};

const NARROWEST: usize = 38;
const LOWEST: usize = 12;
const GAP: usize = 3;

/// It takes more lines than `height` if its panels need them.
pub(in crate::export::pictures) fn text(
    chart: &Chart,
    [width, height]: [usize; 2],
    has_colour: bool,
) -> String {
    let (width, height) = (width.clamp(20, 1000), height.min(1000));
    let rows = rows_of_panels(chart, ((width + GAP) / (NARROWEST + GAP)).max(1));
    let mut lines = Vec::new();
    lines.extend(
        (!chart.title.is_empty()).then(|| Row::centred(&chart.title.to_string(), 0..width)),
    );
    let tallest = (width / 3).max(LOWEST);
    let each_height = (height.saturating_sub(lines.len() + rows.len().saturating_sub(1))
        / rows.len().max(1))
    .clamp(LOWEST, tallest.max(LOWEST));
    for (index, row) in rows.iter().enumerate() {
        lines.extend((index > 0).then(Row::default));
        let (top, each_width) = (lines.len(), (width + GAP) / row.len() - GAP);
        for (column, panel) in row.iter().enumerate() {
            let block = panel::rows(panel, [each_width, each_height], has_colour);
            lines.resize_with(lines.len().max(top + block.len()), Row::default);
            for (line, part) in lines[top..].iter_mut().zip(block) {
                line.paste(column * (each_width + GAP), part);
            }
        }
    }
    for layer in &chart.annotations {
        if let Content::Text(text) = &layer.content {
            lines.push(Row::centred(&text.label.to_string(), 0..width));
        }
    }
    lines
        .iter()
        .map(|line| line.text(has_colour) + "\n")
        .collect()
}

/// From the top, and each from the left. Panels that start at about one height share a row.
fn rows_of_panels(chart: &Chart, most_in_row: usize) -> Vec<Vec<&Panel>> {
    let top = |panel: &Panel| panel.place.bottom + panel.place.height;
    let mut panels = Vec::from_iter(&chart.panels);
    panels.sort_by(|a, b| top(b).total_cmp(&top(a)));
    let levels =
        panels.chunk_by_mut(|a, b| top(a) - top(b) < a.place.height.min(b.place.height) / 2.0);
    let rows = levels.flat_map(|level| {
        level.sort_by(|a, b| a.place.left.total_cmp(&b.place.left));
        level.chunks(most_in_row).map(<[_]>::to_vec)
    });
    rows.collect()
}
