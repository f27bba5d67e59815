//! Numbers along one axis, with their name and unit.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::arrays::part_name;
use crate::base::{ElementType, Number, NumbersRef};
use crate::figure::{Axis, Colour, Label, Line, Scale, date_scale};
use crate::inspect::number::{Digits, float};
use crate::model::{Array, Meaning};
use crate::value::{DenseArray, Part};

/// What numbers were before they became doubles, so that they can be read as they are stored.
#[derive(Clone, Default)]
pub(crate) enum Stored {
    #[default]
    Doubles,
    Singles,
    /// Integers, of which a double cannot hold some.
    Integers(Arc<[Number]>),
}

#[derive(Clone, Default)]
pub(crate) struct Quantity {
    pub(crate) name: String,
    pub(crate) unit: String,
    pub(crate) scale: Scale,
    /// What 1, 2, 3 and so on stand for, if they are categories.
    pub(crate) categories: Vec<String>,
    pub(crate) numbers: Arc<Vec<f64>>,
    pub(crate) stored: Stored,
}

impl Quantity {
    pub(crate) fn new(name: &str, numbers: Vec<f64>) -> Self {
        Self {
            name: name.to_owned(),
            numbers: Arc::new(numbers),
            ..Self::default()
        }
    }

    fn of_numbers(name: &str, numbers: NumbersRef<'_>, element: ElementType) -> Self {
        let is_rounded = |number: Number| number.exactly::<f64>().is_none();
        let stored = match element {
            ElementType::F32 => Stored::Singles,
            ElementType::I64 | ElementType::U64 if numbers.iter().any(is_rounded) => {
                Stored::Integers(numbers.iter().collect())
            }
            _ => Stored::Doubles,
        };
        Self {
            stored,
            ..Self::new(name, numbers.doubles())
        }
    }

    pub(crate) fn counted(name: &str, numbers: Vec<f64>) -> Self {
        Self {
            scale: Scale::Index,
            ..Self::new(name, numbers)
        }
    }

    /// 1, 2, 3 and so on.
    pub(crate) fn numbered(name: &str, count: usize) -> Self {
        Self::counted(name, (1..=count).map(|number| number as f64).collect())
    }

    pub(crate) fn with_unit(mut self, unit: Option<&str>) -> Self {
        if let Some(unit) = unit.filter(|_| self.unit.is_empty()) {
            self.unit = unit.to_owned();
        }
        self
    }

    pub(crate) fn is_plain(&self) -> bool {
        self.categories.is_empty() && !matches!(self.scale, Scale::Dates(_))
    }

    /// Each column of `rows` numbers, and both parts of a complex one.
    pub(crate) fn columns_of<'a>(
        name: &'a str,
        array: &'a DenseArray,
        rows: usize,
    ) -> impl Iterator<Item = Self> + 'a {
        let count = array.len().checked_div(rows).unwrap_or(0);
        let parts = [
            (Part::Real, Some(&array.real)),
            (Part::Imaginary, array.imag.as_deref()),
        ];
        (0..count).flat_map(move |column| {
            parts.into_iter().filter_map(move |(part, numbers)| {
                let name = match count {
                    1 => name.to_owned(),
                    _ => format!("{name}({})", column + 1),
                };
                let numbers = numbers?.as_ref().slice(column * rows..(column + 1) * rows);
                let name = part_name(&name, array.is_complex().then_some(part));
                Some(Self::of_numbers(&name, numbers, array.real.element()))
            })
        })
    }

    /// All elements of an array of real numbers, times or texts.
    pub(crate) fn of_array(name: &str, array: &Array<'_>) -> Option<Self> {
        match array {
            Array::Numbers(array) if array.is_complex() => None,
            Array::Numbers(array) => Some(Self::of_numbers(
                name,
                array.real.as_ref(),
                array.real.element(),
            )),
            Array::Durations(durations) => {
                let seconds = durations.millis().iter().map(|millis| millis / 1e3);
                Some(Self::new(name, seconds.collect()).with_unit(Some("s")))
            }
            Array::Times(times) => {
                let seconds = (0..times.len()).map(|index| {
                    times
                        .unix_nanos(index)
                        .map_or(f64::NAN, |nanos| nanos as f64 / 1e9)
                });
                Some(Self {
                    scale: date_scale(times),
                    ..Self::new(name, seconds.collect())
                })
            }
            Array::Categories(categorical) => {
                let codes = categorical
                    .indices()
                    .map(|index| index.map_or(f64::NAN, |i| i as f64 + 1.0));
                Some(Self {
                    categories: categorical.categories().to_vec(),
                    ..Self::counted(name, codes.collect())
                })
            }
            Array::Texts(_) | Array::Names(_) | Array::Characters(_) | Array::Values(_) => {
                Self::of_texts(name, array)
            }
            _ => None,
        }
    }

    /// Numbered in the order that they first occur.
    fn of_texts(name: &str, array: &Array<'_>) -> Option<Self> {
        let (mut codes, mut categories) = (HashMap::new(), Vec::new());
        let code = |index| match array.get(index).ok()? {
            Meaning::Text(text) => Some(*codes.entry(text).or_insert_with_key(|text| {
                categories.push(text.to_string());
                categories.len() as f64
            })),
            _ => (!matches!(array, Array::Values(_))).then_some(f64::NAN),
        };
        let numbers = (0..array.len()).map(code).collect::<Option<_>>()?;
        Some(Self {
            categories,
            ..Self::counted(name, numbers)
        })
    }

    /// Only these of its numbers.
    pub(crate) fn part(&self, range: Range<usize>) -> Self {
        Self {
            numbers: Arc::new(self.numbers[range.clone()].to_vec()),
            stored: match &self.stored {
                Stored::Integers(all) => Stored::Integers(all[range].into()),
                other => other.clone(),
            },
            ..self.clone()
        }
    }

    /// One of its numbers, with every digit.
    pub(crate) fn text_at(&self, index: usize) -> String {
        match (&self.stored, self.numbers[index]) {
            (Stored::Integers(all), _) => all[index].to_string(),
            (_, number) => self.text_of(number),
        }
    }

    /// Any number on its axis, which may stand for a date or a category.
    pub(crate) fn text_of(&self, number: f64) -> String {
        let category = self.categories.get((number as usize).wrapping_sub(1));
        match (category, &self.scale, &self.stored) {
            (Some(name), ..) if number.fract() == 0.0 => Label::plain(name).to_string(),
            (_, Scale::Dates(zone), _) => mat_draw::date_text(number, zone.as_ref()),
            (_, _, Stored::Singles) if f64::from(number as f32) == number => {
                float(number as f32, Digits::All)
            }
            _ => float(number, Digits::All),
        }
    }

    /// Such as `time (s)`.
    pub(crate) fn caption(&self, name: &str) -> String {
        let unit = &self.unit;
        match name {
            "" => unit.clone(),
            _ if unit.is_empty() || name.ends_with(&format!("[{unit}]")) => name.to_owned(),
            _ => format!("{name} ({unit})"),
        }
    }

    pub(super) fn axis(&self, name: &str) -> Axis {
        let count = self.categories.len();
        let axis = Axis {
            label: Label::plain(&self.caption(name)),
            scale: self.scale.clone(),
            grid: Some(Line::solid(Colour::hex(0x808080).with_opacity(0.25), 1.0)),
            ..Axis::default()
        };
        match count {
            0 => axis,
            _ => Axis {
                limits: [0.5, count as f64 + 0.5].map(Some),
                ticks: Some((1..=count).map(|code| code as f64).collect()),
                tick_labels: Some(
                    self.categories
                        .iter()
                        .map(|text| Label::plain(text))
                        .collect(),
                ),
                ..axis
            },
        }
    }

    pub(crate) fn shares_axis_with(&self, other: &Self) -> bool {
        (&self.unit, &self.scale, &self.categories)
            == (&other.unit, &other.scale, &other.categories)
    }
}
