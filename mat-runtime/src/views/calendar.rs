//! `calendarDuration`.

use std::borrow::Cow;

use super::duration::{infinity, seconds_text};
use super::properties::{self, PropertyReader};
use super::{Array, BuiltIn, Kind, View};
use crate::base::{Error, Result};
use crate::generated::classes::CalendarDuration as Layout;
use crate::value::{DenseArray, Dims, Selection, StructArray, Value, stand_in};

pub(super) const BUILT_IN: BuiltIn = BuiltIn {
    name: Layout::CLASS,
    kind: Kind::Array,
    read: |value| Ok(View::Array(Array::Periods(Box::new(value.try_into()?)))),
    dims: Some(stored_dims),
};

const COMPONENTS: [&str; 3] = [Layout::MONTHS, Layout::DAYS, Layout::MILLIS];

/// A length of time whose months and days vary with the date that it is added to.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct CalendarDuration([f64; 3]);

impl CalendarDuration {
    pub(crate) const MISSING: Self = Self([f64::NAN; 3]);

    /// Whole months, whole days and milliseconds. With a NaN, it is missing.
    pub fn new(months: f64, days: f64, millis: f64) -> Self {
        Self([months, days, millis])
    }

    /// The months, twelve for each year.
    pub fn months(self) -> f64 {
        self.0[0]
    }

    /// The days, seven for each week.
    pub fn days(self) -> f64 {
        self.0[1]
    }

    /// The time, in milliseconds.
    pub fn millis(self) -> f64 {
        self.0[2]
    }

    /// NaN or an infinity, unless every part is finite.
    pub(crate) fn non_finite(self) -> Option<f64> {
        let parts = self.0.into_iter().filter(|part| !part.is_finite());
        parts.reduce(|sum, part| sum + part)
    }
}

/// A `calendarDuration` array, in column-major order.
///
/// ```
/// use mat_runtime::Value;
/// use mat_runtime::views::{CalendarDuration, CalendarDurationArray};
///
/// let term = CalendarDuration::new(14.0, 3.0, 0.0);
/// let value = Value::from(CalendarDurationArray::new(&[1, 1], [term])?);
/// let terms = CalendarDurationArray::try_from(&value)?;
/// assert_eq!(terms.iso8601(0).as_deref(), Some("P1Y2M3D"));
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct CalendarDurationArray<'a> {
    dims: Dims,
    /// Real doubles, each of size `dims` or one number for all.
    components: [Cow<'a, DenseArray>; 3],
    format: String,
}

impl CalendarDurationArray<'_> {
    /// An array of `durations`.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `dims` asks for another number of them,
    /// or for a fraction of a month or a day.
    pub fn new(
        dims: &[usize],
        durations: impl IntoIterator<Item = CalendarDuration>,
    ) -> Result<Self> {
        let durations: Vec<CalendarDuration> = durations.into_iter().collect();
        let dims = Dims::holding(dims, durations.len())?;
        let mut counts = durations.iter().flat_map(|one| [one.months(), one.days()]);
        if let Some(count) = counts.find(|count| count.fract().abs() > 0.0) {
            return Err(Error::invalid(format!(
                "a calendarDuration has whole months and days, not {count}"
            )));
        }
        Ok(Self::from_parts(dims, &durations))
    }

    fn from_parts(dims: Dims, durations: &[CalendarDuration]) -> Self {
        let is_zero = |part: usize| durations.iter().all(|one| one.0[part].to_bits() == 0);
        let components = [0, 1, 2].map(|part| {
            // MATLAB keeps one 0 for an unused component. The days hold the size if no other does.
            let holds_size = durations.is_empty() || (part == 1 && is_zero(0) && is_zero(2));
            let (dims, numbers) = match is_zero(part) && !holds_size {
                true => (Dims::row(1), vec![0.0]),
                false => (dims.clone(), durations.iter().map(|d| d.0[part]).collect()),
            };
            Cow::Owned(DenseArray::from_parts(dims, numbers.into(), None))
        });
        Self {
            dims,
            components,
            format: Layout::DEFAULT_FORMAT.to_owned(),
        }
    }

    /// Sets the units that MATLAB shows: some of `yqmwdt`, always with `m`, `d` and `t`.
    #[must_use]
    pub fn with_format(mut self, format: impl Into<String>) -> Self {
        self.format = format.into();
        self
    }

    /// Rows, columns and any further dimensions.
    pub fn dims(&self) -> &[usize] {
        &self.dims
    }

    /// The number of durations.
    pub fn len(&self) -> usize {
        self.dims.count()
    }

    /// Whether there are no durations.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The units that MATLAB shows.
    pub fn format(&self) -> &str {
        &self.format
    }

    /// The duration at `index`, from 0.
    pub fn get(&self, index: usize) -> Option<CalendarDuration> {
        (index < self.len()).then(|| self.at(index))
    }

    /// Each duration.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = CalendarDuration> {
        (0..self.len()).map(|index| self.at(index))
    }

    fn at(&self, index: usize) -> CalendarDuration {
        CalendarDuration(
            self.components
                .each_ref()
                .map(|part| match properties::real(part) {
                    [all] => *all,
                    each => each[index],
                }),
        )
    }

    /// The duration at `index`, from 0, in ISO 8601, or `Inf` or `-Inf`.
    ///
    /// `None` if it is missing or past the end. If its parts differ in sign, each has its own.
    pub fn iso8601(&self, index: usize) -> Option<String> {
        let mut duration = self.get(index)?;
        if let Some(number) = duration.non_finite() {
            return infinity(number);
        }
        let mut text = String::from("P");
        if duration.0.iter().all(|part| *part <= 0.0) && duration != CalendarDuration::default() {
            text.insert(0, '-');
            duration.0 = duration.0.map(f64::abs);
        }
        let [months, days, millis] = duration.0;
        for (count, unit) in [
            ((months / 12.0).trunc(), 'Y'),
            (months % 12.0, 'M'),
            (days, 'D'),
        ] {
            if count != 0.0 {
                text += &format!("{count}{unit}");
            }
        }
        if millis != 0.0 {
            text += &format!("T{}S", seconds_text(millis));
        }
        Some(if text == "P" { "P0D".to_owned() } else { text })
    }

    /// For people, as MATLAB shows it: `1y 2mo 3d`. `None` if it is missing or past the end.
    pub(crate) fn display(&self, index: usize) -> Option<String> {
        let duration = self.get(index)?;
        if let Some(number) = duration.non_finite() {
            return infinity(number);
        }
        let mut rest = duration.0;
        let mut parts = Vec::new();
        let units = [
            ("y", 0, 12.0),
            ("q", 0, 3.0),
            ("mo", 0, 1.0),
            ("w", 1, 7.0),
            ("d", 1, 1.0),
            ("h", 2, 3.6e6),
            ("m", 2, 60e3),
        ];
        for (unit, part, length) in units {
            let is_hidden = part < 2 && length > 1.0 && !self.format.contains(unit);
            let count = (rest[part] / length).trunc();
            if !is_hidden && (count != 0.0 || (part == 2 && duration.millis() != 0.0)) {
                parts.push(format!("{}{unit}", count + 0.0));
                rest[part] -= count * length;
            }
        }
        if duration.millis() != 0.0 {
            parts.push(format!("{}s", seconds_text(rest[2])));
        }
        Some(if parts.is_empty() {
            "0d".to_owned()
        } else {
            parts.join(" ")
        })
    }

    pub(super) fn select(&self, selection: &Selection) -> Self {
        let picked: Vec<_> = selection.indices().map(|index| self.at(index)).collect();
        Self::from_parts(selection.dims.clone(), &picked).with_format(&*self.format)
    }
}

/// The size that the components share, unless they are single numbers.
fn stored_dims(stored: PropertyReader<'_>) -> Result<Vec<usize>> {
    let components = stored.nested(Layout::COMPONENTS)?;
    let mut shared = vec![1, 1];
    for name in COMPONENTS {
        components.read(name, |part| {
            match &*stand_in::dims(part) {
                [1, 1] => {}
                dims if shared == [1, 1] || shared == dims => shared = dims.to_vec(),
                _ => return Err(part.unexpected("the size of the other components")),
            }
            Ok(())
        })?;
    }
    Ok(shared)
}

impl<'a> TryFrom<&'a Value> for CalendarDurationArray<'a> {
    type Error = Error;

    fn try_from(value: &'a Value) -> Result<Self> {
        let stored = PropertyReader::of(value, Layout::CLASS)?;
        let components = stored.nested(Layout::COMPONENTS)?;
        let [months, days, millis] = COMPONENTS.map(|name| {
            components
                .read(name, properties::doubles)
                .map(Cow::Borrowed)
        });
        let format = Some(stored.text(Layout::FORMAT)?).filter(|format| !format.is_empty());
        Ok(Self {
            components: [months?, days?, millis?],
            dims: Dims::new(&stored_dims(stored)?)?,
            format: format.unwrap_or_else(|| Layout::DEFAULT_FORMAT.to_owned()),
        })
    }
}

impl From<CalendarDurationArray<'_>> for Value {
    fn from(durations: CalendarDurationArray<'_>) -> Self {
        let fields = |parts: [Value; 3]| StructArray::from_iter(COMPONENTS.into_iter().zip(parts));
        let components = fields(durations.components.map(|part| part.into_owned().into()));
        properties::object(
            Layout::CLASS,
            [
                (Layout::COMPONENTS, fields(Default::default()).into()),
                (Layout::FORMAT, Layout::DEFAULT_FORMAT.into()),
            ],
            [
                (Layout::COMPONENTS, components.into()),
                (Layout::FORMAT, durations.format.into()),
            ],
        )
    }
}
