//! Pixels as a PNG file.

use std::collections::HashMap;
use std::io::{Error, Result};

use mat_figure::Colour;
use png::{ColorType, Filter};

use crate::marks::Image;

impl Image {
    /// With a palette, if it has few enough colours.
    pub(crate) fn png(&self) -> Result<Vec<u8>> {
        /// For a larger file it is worth a second try.
        const SMALL: usize = 300_000;
        if let Some((palette, indices)) = self.indexed() {
            return self.encode(&indices, ColorType::Indexed, &palette, Filter::NoFilter);
        }
        let is_opaque = self.pixels.iter().all(|colour| colour.0[3] == u8::MAX);
        let kind = if is_opaque {
            ColorType::Rgb
        } else {
            ColorType::Rgba
        };
        let channels = self
            .pixels
            .iter()
            .flat_map(|colour| &colour.0[..kind.samples()]);
        let data = Vec::from_iter(channels.copied());
        let filtered = self.encode(&data, kind, &[], Filter::Adaptive)?;
        if filtered.len() <= SMALL {
            return Ok(filtered);
        }
        // A noisy heat map repeats its colours, but not their differences.
        let plain = self.encode(&data, kind, &[], Filter::NoFilter)?;
        Ok(std::cmp::min_by_key(filtered, plain, Vec::len))
    }

    fn encode(
        &self,
        data: &[u8],
        kind: ColorType,
        palette: &[Colour],
        filter: Filter,
    ) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        encoder.set_color(kind);
        encoder.set_filter(filter);
        if !palette.is_empty() {
            encoder.set_palette(Vec::from_iter(
                palette.iter().flat_map(|Colour([r, g, b, _])| [*r, *g, *b]),
            ));
            encoder.set_trns(Vec::from_iter(palette.iter().map(|colour| colour.0[3])));
        }
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(data)?;
            writer.finish()
        });
        written.map(|()| bytes).map_err(Error::other)
    }

    fn indexed(&self) -> Option<(Vec<Colour>, Vec<u8>)> {
        let (mut palette, mut known, mut indices) = (Vec::new(), HashMap::new(), Vec::new());
        for run in self.pixels.chunk_by(|a, b| a == b) {
            let index = *known.entry(run[0]).or_insert_with(|| {
                palette.push(run[0]);
                palette.len() - 1
            });
            indices.resize(indices.len() + run.len(), u8::try_from(index).ok()?);
        }
        Some((palette, indices))
    }
}
