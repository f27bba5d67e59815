//! Draws a [`Figure`] as SVG, PNG or text.
//!
//! ```
//! use mat_figure::{Axes, Figure, Label};
//!
//! let axes = Axes { title: Label::plain("Level"), ..Axes::default() };
//! let drawing = mat_draw::Drawing::new(Figure { axes: vec![axes], ..Figure::default() });
//! assert!(drawing.svg([400.0, 300.0])?.contains(">Level</text>"));
//! # Ok::<(), std::io::Error>(())
//! ```

#![forbid(unsafe_code)]
#![deny(missing_docs, missing_debug_implementations, unreachable_pub)]
#![warn(clippy::missing_errors_doc)]

// From typed series to curves, polygons, rasters and text, still in the units of their data.
mod flat;

// From those to few points in a unit square.
mod block;
mod data;
mod geometry;
mod projection;
mod resample;
mod thin;

// From that to marks in pixels, with axes and legends.
mod dates;
mod font;
mod frame;
mod legend;
mod marks;
mod placing;
mod scene;
mod solid;
mod symbols;
mod target;
mod ticks;

// The formats.
mod markup;
mod pdf;
mod pixels;
mod png_file;
mod screen;
mod svg;
mod terminal;

use std::io::Result;
use std::sync::Arc;

use mat_figure::{Colour, Figure, Label};

pub use self::block::{Block, Spread};
pub use self::dates::{date_seconds, date_text};
use self::flat::{Layer, Panel};
pub use self::markup::Escaped;
pub use self::screen::{Area, Extent, Limits};
pub use self::thin::Thinner;

/// A figure that is ready to be written, at any size.
#[derive(Clone, Debug)]
pub struct Drawing {
    title: Label,
    panels: Vec<Arc<Panel>>,
    is_laid_out: bool,
    /// The pixels of the picture for one of the figure.
    scale: f64,
    /// At shares of the picture's width and height.
    annotations: Vec<Layer>,
    size: Option<[f64; 2]>,
    paper: Option<Colour>,
    warnings: Vec<String>,
    /// Whether the last warning is of letters that our fonts lack.
    lacks_letters: bool,
}

impl Drawing {
    /// Axes with nothing that can be drawn say so in the picture.
    pub fn new(figure: Figure) -> Self {
        flat::drawing(figure)
    }

    /// A sentence for each thing that the figure lacks, or that is not drawn.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The size that the figure was made for, enlarged or reduced to one that can be read.
    pub fn natural_size(&self) -> [f64; 2] {
        let given = (self.size).filter(|size| size.iter().all(|side| (1.0..1e6).contains(side)));
        let [width, height] = given.unwrap_or([960.0, 600.0]);
        let factor = (720_000.0 / (width * height)).sqrt().clamp(1.0, 1.6);
        let factor = if given.is_some() { factor } else { 1.0 }.min(1400.0 / width.max(height));
        [width, height].map(|side| (side * factor).round().max(200.0))
    }

    /// A file of its own, of this width and height in pixels.
    ///
    /// # Errors
    /// If an image in it cannot be made at that size.
    pub fn svg(&self, size: [f64; 2]) -> Result<String> {
        // A stored figure may go into a paper, where vectors matter more than size.
        let write = if self.is_laid_out {
            svg::detailed
        } else {
            svg::small
        };
        write(&self.on_paper(size))
    }

    /// For a page, whose colours it takes unless it has its own.
    ///
    /// # Errors
    /// As [`Self::svg`].
    pub fn inline_svg(&self, size: [f64; 2]) -> Result<String> {
        svg::small(&self.scene(size, self.paper))
    }

    /// A file of this width and height in pixels.
    ///
    /// # Errors
    /// As [`Self::svg`].
    pub fn png(&self, size: [f64; 2]) -> Result<Vec<u8>> {
        pixels::of_scene(&self.on_paper(size))?.png()
    }

    /// Characters for a terminal, in so many columns and lines. It takes more lines if it needs them.
    pub fn text(&self, size: [usize; 2], has_colour: bool) -> String {
        terminal::text(self, size, has_colour)
    }

    fn on_paper(&self, size: [f64; 2]) -> marks::Scene {
        self.scene(size, Some(self.paper.unwrap_or(Colour::WHITE)))
    }

    fn scene(&self, pixels: [f64; 2], paper: Option<Colour>) -> marks::Scene {
        let fitted = pixels.map(|side| side / self.scale);
        let own = self.size.filter(|_| self.is_laid_out).unwrap_or(fitted);
        let scale = marks::bounded((pixels[0] / own[0]).min(pixels[1] / own[1]), 0.05, 50.0);
        let scaled = Self {
            scale,
            ..self.clone()
        };
        scene::of(&scaled, pixels.map(|side| side / scale), paper)
    }
}
