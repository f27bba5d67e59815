//! Where a part lies in its figure.

use super::graphic::Graphic;
use super::properties::PIXELS_PER_POINT;
use super::tally::Decoded;
use mat_figure::Place;
use mat_figure::Reason;

/// A rectangle, in pixels from the bottom left corner of the figure.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Frame {
    pub(super) corner: [f64; 2],
    pub(super) size: [f64; 2],
}

impl Frame {
    /// A figure in normalized units seldom says what screen it was on.
    pub(super) const SCREEN: Self = Self::of_size([1920.0, 1080.0]);

    pub(super) const fn of_size(size: [f64; 2]) -> Self {
        Self {
            corner: [0.0; 2],
            size,
        }
    }

    /// From the left, bottom, width and height in shares of this one.
    pub(super) fn part(self, [left, bottom, width, height]: [f64; 4]) -> Self {
        Self {
            corner: self.point([left, bottom]),
            size: [width * self.size[0], height * self.size[1]],
        }
    }

    pub(super) fn point(self, shares: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.corner[axis] + shares[axis] * self.size[axis])
    }

    /// The inverse of [`Self::point`].
    pub(super) fn shares(self, point: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| (point[axis] - self.corner[axis]) / self.size[axis])
    }

    /// By so much to the left and to the right, and downwards.
    pub(super) fn grown(self, [aside, down]: [f64; 2]) -> Self {
        Self {
            corner: [self.corner[0] - aside, self.corner[1] - down],
            size: [self.size[0] + 2.0 * aside, self.size[1] + down],
        }
    }

    pub(super) fn centre(self) -> [f64; 2] {
        self.point([0.5; 2])
    }

    /// From its nearest point.
    pub(super) fn distance(self, point: [f64; 2]) -> f64 {
        let [x, y] = self.point(self.shares(point).map(|share| share.clamp(0.0, 1.0)));
        (x - point[0]).hypot(y - point[1])
    }

    /// The width and the height of one of these units, in pixels.
    pub(super) fn unit(self, units: &str) -> [f64; 2] {
        match units {
            "pixels" | "devicepixels" => [1.0; 2],
            "points" => [PIXELS_PER_POINT; 2],
            "inches" => [96.0; 2],
            "centimeters" => [96.0 / 2.54; 2],
            // It depends on the system's font.
            "characters" => [5.6, 14.0],
            _ => self.size,
        }
    }

    /// The `Position` of a part of this frame, if it stores one. A line's size may be negative.
    pub(super) fn position_of(
        self,
        part: Graphic<'_>,
        default_units: &str,
    ) -> Option<Decoded<Self>> {
        let stored = [
            (Some(part), "Position", "Units"),
            (Some(part), "InnerPosition", "Units"),
            (part.part("StoragePosition"), "PositionCache", "UnitsCache"),
        ];
        let (holder, name, units) = (stored.into_iter())
            .filter_map(|(holder, name, units)| Some((holder?, name, units)))
            .find(|(holder, name, _)| holder.property(name).is_some())?;
        let Some([left, bottom, width, height]) = holder.numbers(name) else {
            return Some(Err(Reason::BadPosition));
        };
        let units = holder.keyword(units);
        let [x, y] = self.unit(if units.is_empty() {
            default_units
        } else {
            &units
        });
        Some(Ok(Self {
            corner: [self.corner[0] + left * x, self.corner[1] + bottom * y],
            size: [width * x, height * y],
        }))
    }

    /// The `OuterPosition` of a part of this frame, or else all of it.
    pub(super) fn outer_part(self, part: Graphic<'_>) -> Self {
        let is_normalized = matches!(part.keyword("Units").as_str(), "" | "normalized");
        let shares = part.numbers("OuterPosition").filter(|_| is_normalized);
        shares.map_or(self, |shares| self.part(shares))
    }

    /// What `figure` shows of it. It fails if that is next to nothing.
    pub(super) fn place_in(self, figure: Self) -> Decoded<Place> {
        let [[left, bottom], [right, top]] = [[0.0; 2], [1.0; 2]].map(|corner| {
            figure
                .shares(self.point(corner))
                .map(|share| share.clamp(0.0, 1.0))
        });
        let (width, height) = (right - left, top - bottom);
        let place = Place {
            left,
            bottom,
            width,
            height,
        };
        (width > 1e-3 && height > 1e-3)
            .then_some(place)
            .ok_or(Reason::BadPosition)
    }
}
