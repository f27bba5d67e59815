//! One figure: its paper, and the panels, tabs and axes on it.

use super::super::chart::{Chart, Content, Panel, Text};
use super::super::colour::Colour;
use super::super::label::Label;
use super::axes::{self, Plot};
use super::frame::Frame;
use super::kind::Kind;
use super::properties::Identity;
use super::tally::{Drawn, Reason, Tally};
use super::{annotations, legends, polar, tiles};
use crate::signals::figure::Node;

const DEFAULT_SIZE: [f64; 2] = [560.0, 420.0];
const DEFAULT_AXES: [f64; 4] = [0.13, 0.11, 0.775, 0.815];
const MOST_PLOTS: usize = 400;

pub(super) struct Window<'a, 't> {
    pub(super) figure: Option<Node<'a>>,
    pub(super) frame: Frame,
    pub(super) paper: Colour,
    pub(super) chart: Chart,
    pub(super) plots: Vec<Plot<'a>>,
    pub(super) tally: &'t mut Tally,
    /// Legends and colour bars, with their parents' frames. They may come before their axes.
    keys: Vec<(Node<'a>, Frame)>,
}

impl<'a, 't> Window<'a, 't> {
    /// `parts` are the children of `figure`, or axes that were saved without one.
    pub(super) fn draw(
        figure: Option<Node<'a>>,
        parts: Vec<Node<'a>>,
        tally: &'t mut Tally,
    ) -> Chart {
        let stored = figure.and_then(|figure| Frame::SCREEN.position_of(figure, "pixels")?.ok());
        let is_plausible =
            |size: &[f64; 2]| size.iter().all(|side| (20.0..=20_000.0).contains(side));
        let size = stored.map(|frame| frame.size).filter(is_plausible);
        let frame = Frame::of_size(size.unwrap_or(DEFAULT_SIZE));
        let mut window = Self {
            figure,
            frame,
            paper: paper(figure),
            chart: Chart::default(),
            plots: Vec::new(),
            tally,
            keys: Vec::new(),
        };
        for part in window.tally.admit(parts, 0) {
            window.add(part, frame, None, 0);
        }
        window.finish()
    }

    pub(super) fn children(&mut self, parent: Node<'a>, depth: usize) -> Vec<Node<'a>> {
        match self.tally.has_room() {
            true => self.tally.admit(parent.children(), depth),
            false => Vec::new(),
        }
    }

    /// `tile` is where a layout puts it, in place of its own position in `parent`.
    pub(super) fn add(&mut self, part: Node<'a>, parent: Frame, tile: Option<Frame>, depth: usize) {
        if let Err(reason) = self.try_to_add(part, parent, tile, depth + 1) {
            self.tally.omit(&part.noun(), reason);
        }
    }

    fn try_to_add(
        &mut self,
        part: Node<'a>,
        parent: Frame,
        tile: Option<Frame>,
        depth: usize,
    ) -> Drawn<()> {
        let kind = part.kind();
        let stored = tile
            .map(Ok)
            .or_else(|| parent.position_of(part, default_units(part)));
        match kind {
            // What is in invisible axes still shows.
            Kind::Axes | Kind::PolarAxes if !part.is("ContentsVisible", "off") => {
                let frame = stored.unwrap_or(Ok(parent.outer_part(part).part(DEFAULT_AXES)))?;
                self.add_axes(part, kind, frame, depth)?;
            }
            Kind::AnnotationPane => {
                for shape in self.children(part, depth) {
                    annotations::add(self, shape, parent);
                }
            }
            Kind::Axes | Kind::PolarAxes | Kind::Furniture => {}
            _ if part.is_hidden() => {}
            Kind::Container => {
                let frame = stored.unwrap_or(Ok(parent))?;
                for child in self.children(part, depth) {
                    self.add(child, frame, None, depth);
                }
            }
            Kind::TabGroup => self.add_selected_tab(part, stored.unwrap_or(Ok(parent))?, depth),
            Kind::Tiles => tiles::add(self, part, parent, tile, depth),
            Kind::SharedTitle => {
                let title = self.tally.caption([part]);
                self.add_title(title, parent);
            }
            Kind::Legend | Kind::ColourBar => self.keys.push((part, parent)),
            Kind::Unknown if annotations::is_shape(part) => annotations::add(self, part, parent),
            Kind::Unknown => {
                // It may be a chart of its own, whose place should not look empty.
                let place = stored.and_then(|frame| frame.ok()?.place_in(self.frame).ok());
                if let Some(place) = place.filter(|_| self.chart.panels.len() < MOST_PLOTS) {
                    let mut panel = Panel {
                        place,
                        ..Panel::default()
                    };
                    axes::leave_blank(&mut panel, [format!("1 {} is not drawn", part.noun())]);
                    self.chart.panels.push(panel);
                }
                return Err(Reason::Unsupported);
            }
            _ => return Err(Reason::Unsupported),
        }
        Ok(())
    }

    fn add_axes(&mut self, axes: Node<'a>, kind: Kind, frame: Frame, depth: usize) -> Drawn<()> {
        if self.plots.len() >= MOST_PLOTS {
            return Err(Reason::TooLarge);
        }
        let place = frame.place_in(self.frame);
        if place.is_err()
            && axes.is_hidden()
            && axes.children().iter().all(|part| part.kind() == Kind::Text)
        {
            return Ok(());
        }
        let mut plot = Plot::new(axes, frame, place?);
        match kind {
            Kind::PolarAxes => polar::draw(&mut plot, self, depth),
            _ => axes::draw(&mut plot, self, depth),
        }
        let Panel {
            title,
            x,
            y,
            layers,
            ..
        } = &plot.panel;
        let has_text = [title, &x.label, &y.label]
            .iter()
            .any(|label| !label.is_empty());
        if !axes.is_hidden() || has_text || !layers.is_empty() {
            if axes.is_hidden() && layers.is_empty() {
                // Such axes label others, as in a Bode plot, and must clear the numbers on those.
                let room = [y, x].map(|axis| f64::from(!axis.label.is_empty()));
                plot.panel.place = frame
                    .grown([room[0] * 36.0, room[1] * 18.0])
                    .place_in(self.frame)?;
            }
            self.tally.shown += 1;
            self.plots.push(plot);
        }
        Ok(())
    }

    fn add_selected_tab(&mut self, group: Node<'a>, frame: Frame, depth: usize) {
        let tabs = self.children(group, depth);
        let chosen = (group.property("SelectedTab")).and_then(|tab| Identity::all_in(tab).next());
        let selected = tabs
            .iter()
            .position(|tab| chosen.is_some() && tab.identity() == chosen);
        for (index, tab) in tabs.into_iter().enumerate() {
            match index == selected.unwrap_or(0) {
                true => self.add(tab, frame, Some(frame), depth),
                false => self.tally.omit("tab", Reason::BehindTab),
            }
        }
    }

    /// Above all that is in `frame`.
    pub(super) fn add_title(&mut self, title: Label, frame: Frame) {
        if frame == self.frame && self.chart.title.is_empty() {
            self.chart.title = title;
        } else {
            self.add_text(title, frame.point([0.5, 1.0]), [0.5, 1.0], 0.0);
        }
    }

    pub(super) fn add_text(&mut self, label: Label, point: [f64; 2], anchor: [f64; 2], angle: f64) {
        if !label.is_empty() {
            let text = Text {
                label,
                at: self.frame.shares(point),
                anchor,
                angle,
                ..Text::default()
            };
            self.chart.annotations.push(Content::Text(text).into());
        }
    }

    fn finish(mut self) -> Chart {
        for (key, parent) in std::mem::take(&mut self.keys) {
            if let Err(reason) = legends::add(&mut self.plots, key, parent, self.tally) {
                self.tally.omit(&key.noun(), reason);
            }
        }
        for plot in std::mem::take(&mut self.plots) {
            axes::add_or_join(&mut self.chart.panels, plot.panel);
        }
        self.chart.warnings = self.tally.take_warnings();
        if self.chart.panels.is_empty() && self.chart.annotations.is_empty() {
            let mut notes = self.chart.warnings.clone();
            if notes.is_empty() {
                notes.push("the figure is empty".to_owned());
            }
            let mut panel = Panel::default();
            axes::leave_blank(&mut panel, notes);
            self.chart.panels.push(panel);
        }
        Chart {
            size: Some(self.frame.size),
            paper: Some(self.paper),
            ..self.chart
        }
    }
}

fn default_units(part: Node<'_>) -> &'static str {
    match part.short_class().as_str() {
        "uiaxes" => "pixels",
        _ => "normalized",
    }
}

/// The light greys are those of a window on a screen. MATLAB prints them white too.
fn paper(figure: Option<Node<'_>>) -> Colour {
    let is_light_grey = |Colour([red, green, blue, _])| red >= 200 && red == green && red == blue;
    let stored = figure.and_then(|figure| figure.colour("Color"));
    (stored.filter(|colour| !is_light_grey(*colour)))
        .map_or(Colour::WHITE, |colour| colour.with_opacity(1.0))
}
