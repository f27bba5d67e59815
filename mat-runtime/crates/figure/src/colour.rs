//! Colours, and the scales that give one to a number.

use std::sync::Arc;

/// Red, green, blue and opacity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Colour(pub [u8; 4]);

impl Colour {
    pub const CLEAR: Self = Self([0; 4]);
    pub const WHITE: Self = Self::hex(0xffffff);
    pub const BLACK: Self = Self::hex(0);

    /// Opaque, from a number such as `0x0072bd`.
    pub const fn hex(rgb: u32) -> Self {
        let [_, red, green, blue] = rgb.to_be_bytes();
        Self([red, green, blue, u8::MAX])
    }

    /// From red, green and blue between 0 and 1.
    pub fn of_shares(shares: [f64; 3]) -> Self {
        let [red, green, blue] = shares.map(byte);
        Self([red, green, blue, u8::MAX])
    }

    /// With an opacity between 0 and 1.
    pub fn with_opacity(mut self, opacity: f64) -> Self {
        self.0[3] = byte(opacity);
        self
    }

    /// From 0 to 1.
    pub fn opacity(self) -> f64 {
        f64::from(self.0[3]) / 255.0
    }

    /// From 0 for black to 1 for white.
    pub fn brightness(self) -> f64 {
        let [red, green, blue, _] = self.0.map(f64::from);
        (0.299 * red + 0.587 * green + 0.114 * blue) / 255.0
    }
}

fn byte(share: f64) -> u8 {
    (share * 255.0).round() as u8
}

/// Colours for the numbers between two limits.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct ColourScale {
    /// Each has an equal part of the range.
    pub colours: Arc<[Colour]>,
    pub limits: [f64; 2],
    pub is_log: bool,
}

impl Default for ColourScale {
    /// Dark violet to yellow, rising evenly in brightness.
    fn default() -> Self {
        // One less than a PNG palette holds, which leaves an entry for a clear one.
        const STEPS: usize = 255;
        let each = (0..STEPS).map(|step| colorous::VIRIDIS.eval_rational(step, STEPS));
        Self {
            colours: each.map(|c| Colour([c.r, c.g, c.b, u8::MAX])).collect(),
            limits: [0.0, 1.0],
            is_log: false,
        }
    }
}

impl ColourScale {
    /// Beyond a limit it is the colour at that limit, and NaN is clear.
    pub fn colour(&self, value: f64) -> Colour {
        if value.is_nan() {
            return Colour::CLEAR;
        }
        // Halves keep the difference of the largest doubles finite.
        let along = |x: f64| {
            if self.is_log {
                x.max(0.0).ln()
            } else {
                x / 2.0
            }
        };
        let [low, high] = self.limits.map(along);
        let share = match (along(value) - low) / (high - low) {
            share if share.is_nan() => 0.5,
            share => share,
        };
        let index = (share * self.colours.len() as f64) as usize;
        let found = self.colours.get(index).or(self.colours.last());
        found.copied().unwrap_or(Colour::CLEAR)
    }
}
