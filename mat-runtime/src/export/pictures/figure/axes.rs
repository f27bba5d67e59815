//! One axes as a panel.

use super::super::chart::{Aspect, Axis, Content, Layer, Panel, Place, Text};
use super::super::colour::Colour;
use super::super::label::{Label, Level};
use super::bars::{self, Stacks};
use super::contents::{self, Item};
use super::frame::Frame;
use super::kind::Kind;
use super::palette::Palette;
use super::properties::Paint;
use super::ruler::Ruler;
use super::tally::{Drawn, Omissions, Reason, Tally};
use super::window::Window;
use super::{curves, rasters, shapes};
use crate::signals::figure::Node;

/// A panel, with what legends and colour bars need to find it and its layers.
pub(super) struct Plot<'a> {
    pub(super) axes: Node<'a>,
    pub(super) frame: Frame,
    pub(super) panel: Panel,
    /// What is drawn, each with the layer that stands for it in a legend.
    pub(super) drawn: Vec<(Item<'a>, usize)>,
}

impl<'a> Plot<'a> {
    pub(super) fn new(axes: Node<'a>, frame: Frame, place: Place) -> Self {
        Self {
            axes,
            frame,
            panel: Panel {
                place,
                ..Panel::default()
            },
            drawn: Vec::new(),
        }
    }

    /// The last of `contents` stands for `item` in a legend.
    pub(super) fn add(&mut self, item: Item<'a>, contents: Vec<Content>, tally: &mut Tally) {
        if contents.is_empty() {
            return;
        }
        let layers = contents.into_iter().map(|content| Layer {
            is_on_right: item.is_on_right,
            ..content.into()
        });
        self.panel.layers.extend(layers);
        self.drawn.push((item, self.panel.layers.len() - 1));
        tally.shown += 1;
    }
}

/// What turns the properties of one part into the units and colours of its panel.
pub(super) struct Canvas<'c, 'a> {
    pub(super) x: &'c mut Ruler<'a>,
    pub(super) y: &'c mut Ruler<'a>,
    pub(super) palette: &'c mut Palette,
    pub(super) frame: Frame,
    pub(super) tally: &'c mut Tally,
}

pub(super) fn draw<'a>(plot: &mut Plot<'a>, window: &mut Window<'a, '_>, depth: usize) {
    let (axes, tally) = (plot.axes, &mut *window.tally);
    let [title, mut x_label, mut y_label] = axes.caption_holders();
    if axes.is_hidden() && matches!(axes, Node::Object(_)) {
        // Labels are hidden with their axes, unless someone made them visible.
        for holders in [&mut x_label, &mut y_label] {
            holders.retain(|label| label.is_manual("Visible"));
        }
    }
    plot.panel.title = title_of(axes, title, tally);
    let items = contents::of(axes, tally, depth);
    let Some(is_from_below) = flat_view(axes) else {
        let mut omissions = Omissions::default();
        for item in &items {
            omissions.add(&item.node.noun(), Reason::InThreeDimensions);
            tally.omit(&item.node.noun(), Reason::InThreeDimensions);
        }
        return leave_blank(&mut plot.panel, omissions.sentences());
    };

    let mut palette = Palette::of(axes, window.figure, &items, tally);
    let mut x = Ruler::of(axes, 'X', tally);
    let (mut y, mut right) = match contents::sides(axes) {
        Some([left, right]) => (
            Ruler::of_side(axes, left, tally),
            Some(Ruler::of_side(axes, right, tally)),
        ),
        None => (Ruler::of(axes, 'Y', tally), None),
    };
    if right.is_none()
        && axes
            .application_data("Internal_CoordinateSystemData")
            .is_some()
    {
        tally.remark("axes with two y axes are drawn with only one");
    }
    let (mut stacks, mut omissions) = (Stacks::of(&items, tally), Omissions::default());
    for (index, item) in items.iter().enumerate() {
        let mut canvas = Canvas {
            x: &mut x,
            y: right
                .as_mut()
                .filter(|_| item.is_on_right)
                .unwrap_or(&mut y),
            palette: &mut palette,
            frame: plot.frame,
            tally,
        };
        match draw_item(*item, index, &mut stacks, &mut canvas) {
            Ok(contents) => plot.add(*item, contents, tally),
            Err(reason) => {
                omissions.add(&item.node.noun(), reason);
                tally.omit(&item.node.noun(), reason);
            }
        }
    }

    let panel = &mut plot.panel;
    let layers = |side: Option<bool>| {
        let all = panel
            .layers
            .iter()
            .filter(move |layer| side.is_none_or(|side| layer.is_on_right == side));
        all.map(|layer| &layer.content)
    };
    let paper = window.paper;
    let y_label = if right.is_some() { Vec::new() } else { y_label };
    panel.x = x.into_axis(x_label, layers(None), paper, tally);
    panel.y = y.into_axis(y_label, layers(Some(false)), paper, tally);
    panel.right = right.map(|right| right.into_axis(Vec::new(), layers(Some(true)), paper, tally));
    panel.y.is_reversed ^= is_from_below;
    panel.colours = palette.scale;
    panel.aspect = aspect(axes);
    panel.background = background(axes);
    panel.is_open = !axes.is("Box", "on");
    if panel.layers.is_empty() && omissions.sentences().next().is_some() {
        leave_blank(panel, omissions.sentences());
    } else if let Some(background) = panel.background {
        // The usual colour of text suits the paper, which may be darker or lighter.
        let ink = if background.brightness() > 0.5 {
            Colour::BLACK
        } else {
            Colour::WHITE
        };
        for layer in &mut panel.layers {
            if let Content::Text(text) = &mut layer.content {
                text.colour.get_or_insert(ink);
            }
        }
    }
}

fn draw_item(
    item: Item<'_>,
    index: usize,
    stacks: &mut Stacks,
    canvas: &mut Canvas<'_, '_>,
) -> Drawn<Vec<Content>> {
    let node = item.node;
    let mut contents = match item.kind {
        Kind::Line => curves::line(node, canvas),
        Kind::Stairs => curves::stairs(node, canvas),
        Kind::Stem => curves::stems(node, canvas),
        Kind::ErrorBar => curves::error_bars(node, canvas),
        Kind::Scatter => curves::scatter(node, canvas),
        Kind::Bar => stacks.bars(node, index, canvas),
        Kind::Area => stacks.area(node, index, canvas),
        Kind::Histogram => bars::histogram(node, canvas),
        Kind::Patch => shapes::patch(node, canvas),
        Kind::Rectangle => shapes::rectangle(node, canvas),
        Kind::Text => shapes::text(node, canvas),
        Kind::Rule => shapes::rule(node, canvas),
        Kind::Image => rasters::image(node, canvas),
        Kind::Surface => rasters::surface(node, canvas),
        _ => Err(Reason::Unsupported),
    }?;
    (contents.iter_mut()).try_for_each(|content| item.transform(content))?;
    Ok(contents)
}

/// With the subtitle below it.
pub(super) fn title_of(axes: Node<'_>, holders: Vec<Node<'_>>, tally: &mut Tally) -> Label {
    let both = [tally.caption(holders), tally.caption(axes.part("Subtitle"))];
    both.iter().flat_map(Label::lines).cloned().collect()
}

/// If the axes are seen along z with x to the right, whether that is from below.
fn flat_view(axes: Node<'_>) -> Option<bool> {
    if let Some([azimuth, elevation]) = axes.numbers("View") {
        let is_flat = azimuth % 360.0 == 0.0 && (elevation.abs() - 90.0).abs() < 0.01;
        return is_flat.then_some(elevation < 0.0);
    }
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-6 * a.abs().max(b.abs());
    let default_target = matches!(axes, Node::Object(_)).then_some([0.5; 3]);
    match (
        axes.numbers::<3>("CameraPosition"),
        axes.numbers("CameraTarget").or(default_target),
    ) {
        (Some(eye), Some(target)) if !is_near(eye[0], target[0]) || !is_near(eye[1], target[1]) => {
            None
        }
        _ => Some(false),
    }
}

fn aspect(axes: Node<'_>) -> Aspect {
    let ratio = |name| {
        let [x, y, _] = axes.numbers(name).unwrap_or([1.0; 3]);
        Some(x / y).filter(|ratio| axes.is_manual(name) && ratio.is_normal() && *ratio > 0.0)
    };
    match (ratio("DataAspectRatio"), ratio("PlotBoxAspectRatio")) {
        (Some(ratio), _) => Aspect::Units(ratio),
        (None, Some(ratio)) => Aspect::Box(1.0 / ratio),
        (None, None) => Aspect::Free,
    }
}

fn background(axes: Node<'_>) -> Option<Colour> {
    let stored = axes
        .paint("Color")
        .or_else(|| axes.part("Backdrop")?.paint("FaceColor"));
    let colour = stored.unwrap_or(Paint::Derived).or_derived(Colour::WHITE);
    colour.filter(|_| !axes.is_hidden())
}

/// Makes it say what is missing, with no axes that could be taken for those of the data.
pub(super) fn leave_blank(panel: &mut Panel, sentences: impl IntoIterator<Item = String>) {
    /// A subplot has no room for more, and the warnings have them all.
    const MOST_SENTENCES: usize = 2;
    (panel.x, panel.y, panel.right) = (hidden(&panel.x), hidden(&panel.y), None);
    panel.aspect = Aspect::Free;
    panel.background = Some(Colour::hex(0x808080).with_opacity(0.12));
    let mut label = Label::default();
    for sentence in sentences.into_iter().take(MOST_SENTENCES) {
        // Two short lines fit a subplot.
        let verb = [" is not drawn", " are not drawn"]
            .into_iter()
            .find_map(|verb| sentence.rfind(verb));
        let (subject, rest) = sentence.split_at(verb.unwrap_or(sentence.len()));
        for line in [subject, rest.trim()]
            .into_iter()
            .filter(|line| !line.is_empty())
        {
            label = label.with_break().with(line, Level::Normal);
        }
    }
    let text = Text {
        label,
        at: [0.5; 2],
        is_relative: true,
        anchor: [0.5; 2],
        ..Text::default()
    };
    panel.layers.push(Content::Text(text).into());
}

fn hidden(axis: &Axis) -> Axis {
    Axis {
        label: axis.label.clone(),
        is_hidden: true,
        ..Axis::default()
    }
}

/// `plotyy` lays clear axes over others, with their y axis on the right. Those become one panel.
pub(super) fn add_or_join(panels: &mut Vec<Panel>, mut upper: Panel) {
    let is_overlay = upper.background.is_none()
        && upper.y.is_opposite
        && upper.right.is_none()
        && upper.colour_bar.is_none()
        && !upper.x.is_opposite
        && !(upper.layers.iter()).any(|layer| matches!(layer.content, Content::Raster(_)));
    let is_below = |lower: &&mut Panel| {
        let (a, b) = (&lower.x, &upper.x);
        lower.place == upper.place
            && lower.right.is_none()
            && !lower.y.is_opposite
            && (a.limits, &a.scale, a.is_reversed) == (b.limits, &b.scale, b.is_reversed)
    };
    let Some(lower) = panels
        .iter_mut()
        .rev()
        .find(is_below)
        .filter(|_| is_overlay)
    else {
        return panels.push(upper);
    };
    upper
        .layers
        .iter_mut()
        .for_each(|layer| layer.is_on_right = true);
    lower.layers.append(&mut upper.layers);
    lower.legend = lower.legend.or(upper.legend);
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
