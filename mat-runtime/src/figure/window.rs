//! One figure: its paper, and the panels, tabs and axes on it.

use mat_figure::{Annotation, Axes, Colour, Figure, Label, Reason, Text};

use super::axes::DecodedAxes;
use super::frame::Frame;
use super::graphic::Graphic;
use super::kind::Kind;
use super::listing::Listing;
use super::properties::Identity;
use super::tally::{Decoded, Tally};
use super::{annotations, legends, tiles};

const DEFAULT_SIZE: [f64; 2] = [560.0, 420.0];
const DEFAULT_AXES: [f64; 4] = [0.13, 0.11, 0.775, 0.815];
const MOST_AXES: usize = 400;

pub(super) struct Window<'a, 't> {
    pub(super) stored: Option<Graphic<'a>>,
    pub(super) frame: Frame,
    pub(super) paper: Colour,
    pub(super) figure: Figure,
    pub(super) tally: &'t mut Tally,
    listing: &'t mut Listing<'a>,
    plots: Vec<DecodedAxes<'a>>,
    /// Legends and colour bars, with their parents' frames. They may come before their axes.
    keys: Vec<(Graphic<'a>, Frame)>,
}

impl<'a, 't> Window<'a, 't> {
    /// `parts` are the children of `figure`, or axes that were saved without one.
    pub(super) fn decode(
        figure: Option<Graphic<'a>>,
        parts: Vec<Graphic<'a>>,
        listing: &'t mut Listing<'a>,
        tally: &'t mut Tally,
    ) -> Figure {
        let stored = figure.and_then(|figure| Frame::SCREEN.position_of(figure, "pixels")?.ok());
        let is_plausible =
            |size: &[f64; 2]| size.iter().all(|side| (20.0..=20_000.0).contains(side));
        let size = stored.map(|frame| frame.size).filter(is_plausible);
        let frame = Frame::of_size(size.unwrap_or(DEFAULT_SIZE));
        let mut window = Self {
            stored: figure,
            frame,
            paper: paper(figure),
            figure: Figure::default(),
            listing,
            plots: Vec::new(),
            tally,
            keys: Vec::new(),
        };
        for part in window.tally.admit(parts, 0) {
            window.add(part, frame, None, 0);
        }
        window.finish()
    }

    /// `tile` is where a layout puts it, in place of its own position in `parent`.
    pub(super) fn add(
        &mut self,
        part: Graphic<'a>,
        parent: Frame,
        tile: Option<Frame>,
        depth: usize,
    ) {
        if let Err(reason) = self.try_to_add(part, parent, tile, depth + 1) {
            self.tally.omit(&part.noun(), reason);
            if !part.kind().is_axes() {
                self.listing.search(part, false, self.tally, depth);
            }
        }
    }

    fn try_to_add(
        &mut self,
        part: Graphic<'a>,
        parent: Frame,
        tile: Option<Frame>,
        depth: usize,
    ) -> Decoded<()> {
        let kind = part.kind();
        let stored = tile
            .map(Ok)
            .or_else(|| parent.position_of(part, default_units(part)));
        match kind {
            // What is in invisible axes still shows.
            Kind::Axes | Kind::PolarAxes if !part.is("ContentsVisible", "off") => {
                let frame = stored.unwrap_or(Ok(parent.outer_part(part).part(DEFAULT_AXES)));
                self.add_axes(part, frame, depth)?;
            }
            Kind::AnnotationPane => {
                for shape in self.tally.children(part, depth) {
                    annotations::add(self, shape, parent);
                }
            }
            Kind::Furniture => {}
            _ if kind.is_axes() || part.is_hidden() => {
                self.listing.search(part, true, self.tally, depth)
            }
            Kind::Container => {
                let frame = stored.unwrap_or(Ok(parent))?;
                for child in self.tally.children(part, depth) {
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
            Kind::Unknown if part.is_shape() => annotations::add(self, part, parent),
            Kind::Unknown => {
                // It may be a chart of its own, whose place should not look empty.
                let place = stored.and_then(|frame| frame.ok()?.place_in(self.frame).ok());
                let place = place.filter(|_| self.figure.axes.len() < MOST_AXES);
                let mut axes = Axes {
                    place: place.ok_or(Reason::Unsupported)?,
                    ..Axes::default()
                };
                axes.omissions.add(&part.noun(), Reason::Unsupported);
                self.figure.axes.push(axes);
                self.tally.omitted += 1;
                self.listing.search(part, false, self.tally, depth);
            }
            _ => return Err(Reason::Unsupported),
        }
        Ok(())
    }

    fn add_axes(
        &mut self,
        stored: Graphic<'a>,
        frame: Decoded<Frame>,
        depth: usize,
    ) -> Decoded<()> {
        let items = self.listing.add_axes(stored, false, self.tally, depth);
        if self.plots.len() >= MOST_AXES {
            return Err(Reason::TooLarge);
        }
        let (frame, place) = (frame?, frame?.place_in(self.frame));
        if place.is_err() && stored.is_hidden() && items.iter().all(|item| item.kind == Kind::Text)
        {
            return Ok(());
        }
        let mut plot = DecodedAxes::new(stored, frame, place?, &items, self);
        if stored.is_hidden() && plot.is_bare() {
            let Axes { title, x, y, .. } = &plot.axes;
            if [title, &x.label, &y.label]
                .iter()
                .all(|label| label.is_empty())
            {
                return Ok(());
            }
            // Such axes label others, as in a Bode plot, and must clear the numbers on those.
            let [aside, down] = [y, x].map(|axis| f64::from(!axis.label.is_empty()));
            plot.axes.place = frame
                .grown([aside * 36.0, down * 18.0])
                .place_in(self.frame)?;
        }
        self.tally.shown += 1;
        self.plots.push(plot);
        Ok(())
    }

    fn add_selected_tab(&mut self, group: Graphic<'a>, frame: Frame, depth: usize) {
        let tabs = self.tally.children(group, depth);
        let chosen = (group.property("SelectedTab")).and_then(|tab| Identity::all_in(tab).next());
        let selected = tabs
            .iter()
            .position(|tab| chosen.is_some() && tab.identity() == chosen);
        for (index, tab) in tabs.into_iter().enumerate() {
            match index == selected.unwrap_or(0) {
                true => self.add(tab, frame, Some(frame), depth),
                false => {
                    self.tally.omit("tab", Reason::BehindTab);
                    self.listing.search(tab, false, self.tally, depth);
                }
            }
        }
    }

    /// Above all that is in `frame`.
    pub(super) fn add_title(&mut self, title: Label, frame: Frame) {
        if frame == self.frame && self.figure.title.is_empty() {
            self.figure.title = title;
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
            self.figure.annotations.push(Annotation::Text(text));
        }
    }

    fn finish(mut self) -> Figure {
        for (key, parent) in std::mem::take(&mut self.keys) {
            self.listing.add_legend(key);
            if let Err(reason) = legends::add(&mut self.plots, key, parent, self.tally) {
                self.tally.omit(&key.noun(), reason);
            }
        }
        (self.figure.axes).extend(self.plots.into_iter().map(|plot| plot.axes));
        let (omissions, remarks) = self.tally.take_notes();
        Figure {
            size: Some(self.frame.size),
            paper: Some(self.paper),
            omissions,
            remarks,
            ..self.figure
        }
    }
}

fn default_units(part: Graphic<'_>) -> &'static str {
    match part.short_class().as_str() {
        "uiaxes" => "pixels",
        _ => "normalized",
    }
}

/// The light greys are those of a window on a screen. MATLAB prints them white too.
fn paper(figure: Option<Graphic<'_>>) -> Colour {
    let is_light_grey = |Colour([red, green, blue, _])| red >= 200 && red == green && red == blue;
    let stored = figure.and_then(|figure| figure.colour("Color"));
    (stored.filter(|colour| !is_light_grey(*colour)))
        .map_or(Colour::WHITE, |colour| colour.with_opacity(1.0))
}
