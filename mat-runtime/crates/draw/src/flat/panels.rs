//! Panels that are left blank, and two that become one.

use mat_figure::{Aspect, Axes, Axis, Colour, Label, Level, Text, View};

use super::{Panel, Shape};
use crate::font;

impl Panel {
    pub(super) fn say_what_is_missing(&mut self) {
        let axes = &mut self.axes;
        (axes.legend, axes.colour_bar) = (None, None);
        // Seen from the side, their labels belong elsewhere.
        if axes.view != View::Flat {
            (axes.x, axes.y, axes.is_open) = Default::default();
        }
        axes.view = View::Flat;
        let sentences = Vec::from_iter(axes.omissions.sentences());
        self.leave_blank(sentences);
    }

    /// Shows `sentences`, with no axes that could be taken for those of the data.
    pub(super) fn leave_blank(&mut self, sentences: impl IntoIterator<Item = String>) {
        /// No more fit a subplot, and the warnings have them all.
        const MOST_SENTENCES: usize = 2;
        let axes = &mut self.axes;
        (axes.x, axes.y, axes.right) = (hidden(&axes.x), hidden(&axes.y), None);
        axes.aspect = Aspect::Free;
        axes.background = Some(Colour::hex(0x808080).with_opacity(0.12));
        let sentences = sentences.into_iter().take(MOST_SENTENCES);
        let label = sentences.fold(Label::default(), |label, sentence| {
            label.with_break().with(&sentence, Level::Normal)
        });
        // Short lines fit a subplot.
        let label = font::fit(&label, 1.0, 15.0, 4);
        self.layers.push(Shape::Text(Text::in_middle(label)).into());
    }
}

fn hidden(axis: &Axis) -> Axis {
    Axis {
        label: axis.label.clone(),
        is_hidden: true,
        ..Axis::default()
    }
}

/// `plotyy` lays clear axes over others, with their y axis on the right. Those become one panel.
pub(super) fn add_or_join(panels: &mut Vec<Panel>, panel: Panel) {
    let upper = &panel.axes;
    let is_overlay = upper.background.is_none()
        && upper.y.is_opposite
        && upper.right.is_none()
        && upper.colour_bar.is_none()
        && !upper.x.is_opposite
        && !(panel.layers.iter()).any(|layer| matches!(layer.shape, Shape::Raster(_)));
    let is_below = |lower: &Axes| {
        let (a, b) = (&lower.x, &upper.x);
        lower.place == upper.place
            && lower.right.is_none()
            && !lower.y.is_opposite
            && (a.limits, &a.scale, a.is_reversed) == (b.limits, &b.scale, b.is_reversed)
    };
    let found = (panels.iter_mut().rev()).find(|lower| is_overlay && is_below(&lower.axes));
    let Some(Panel {
        axes: lower,
        layers,
        entries,
        sources,
    }) = found
    else {
        return panels.push(panel);
    };
    for mut layer in panel.layers {
        layer.is_on_right = true;
        layers.push(layer);
    }
    entries.extend(panel.entries);
    sources.extend(panel.sources);
    let upper = panel.axes;
    lower.legend = lower.legend.take().or(upper.legend);
    lower.right = Some(upper.y);
    for (kept, other) in [
        (&mut lower.title, upper.title),
        (&mut lower.x.label, upper.x.label),
    ] {
        if kept.is_empty() {
            *kept = other;
        }
    }
}
