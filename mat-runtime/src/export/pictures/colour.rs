//! Colours, and the scales that give one to a number.

use std::sync::Arc;

/// Red, green, blue and opacity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Colour(pub(super) [u8; 4]);

impl Colour {
    pub(super) const CLEAR: Self = Self([0; 4]);
    pub(super) const WHITE: Self = Self::hex(0xffffff);
    pub(super) const BLACK: Self = Self::hex(0);
    /// How many lines have colours that differ.
    pub(super) const SERIES: usize = 10;

    pub(super) const fn hex(rgb: u32) -> Self {
        let [_, red, green, blue] = rgb.to_be_bytes();
        Self([red, green, blue, u8::MAX])
    }

    /// From red, green and blue between 0 and 1.
    pub(super) fn of_shares(shares: [f64; 3]) -> Self {
        let [red, green, blue] = shares.map(byte);
        Self([red, green, blue, u8::MAX])
    }

    /// With an opacity between 0 and 1.
    pub(super) fn with_opacity(mut self, opacity: f64) -> Self {
        self.0[3] = byte(opacity);
        self
    }

    pub(super) fn opacity(self) -> f64 {
        f64::from(self.0[3]) / 255.0
    }

    /// From 0 for black to 1 for white.
    pub(super) fn brightness(self) -> f64 {
        let [red, green, blue, _] = self.0.map(f64::from);
        (0.299 * red + 0.587 * green + 0.114 * blue) / 255.0
    }

    /// For the line with this number. Each can be seen on white and on black.
    pub(super) fn of_series(index: usize) -> Self {
        const ALL: [u32; Colour::SERIES] = [
            0x2a7fd4, 0xe8710a, 0x1f9d55, 0xd93a4a, 0x9467d6, 0x14a3b0, 0xd65db1, 0xb59410,
            0x9c6b4e, 0x7d8793,
        ];
        Self::hex(ALL[index % ALL.len()])
    }
}

fn byte(share: f64) -> u8 {
    (share * 255.0).round() as u8
}

/// Colours for the numbers between two limits.
#[derive(Clone)]
pub(super) struct ColourScale {
    /// Each has an equal part of the range. There is at least one.
    pub(super) colours: Arc<[Colour]>,
    pub(super) limits: [f64; 2],
    pub(super) is_log: bool,
}

impl Default for ColourScale {
    /// Dark violet to yellow, rising evenly in brightness.
    fn default() -> Self {
        // One less than a PNG palette holds, which leaves room for a clear one.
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
    pub(super) fn colour(&self, value: f64) -> Colour {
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
        self.colours[index.min(self.colours.len() - 1)]
    }
}
