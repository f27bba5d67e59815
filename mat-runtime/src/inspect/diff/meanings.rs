//! Comparing values of built-in classes by what they stand for.

use super::numbers::Tally;
use super::text::{excerpts, field_step, trimmed};
use super::values::{Comparison, Named};
use crate::base::{Number, Result};
use crate::inspect::brief::{self, Detail, kind_of};
use crate::inspect::elements::{self, ElementStyle};
use crate::inspect::printable;
use crate::inspect::show::FROM_ONE;
use crate::model::{Array, DataFrame, KeyValues, Meaning};
use crate::value::Value;
use crate::views::{Column, Map};

impl Comparison<'_> {
    /// Compares two values of a built-in class, and tells whether they are that.
    pub(super) fn meanings(&mut self, a: &Value, b: &Value) -> Result<bool> {
        match (Meaning::or_stored(a), Meaning::or_stored(b)) {
            (Meaning::Array(x), Meaning::Array(y))
                if x.has_element_text() && y.has_element_text() =>
            {
                self.arrays(&x, &y, a.class_name(), ElementStyle::of)
            }
            (Meaning::Table(x), Meaning::Table(y)) => match (x.labels(), y.labels()) {
                (Ok(_), Ok(_)) if x.height() != y.height() => self.contrast(kind_of(a), kind_of(b)),
                (Ok(left), Ok(right)) => self.tables([&x, &y], [left, right]),
                _ => return Ok(false),
            },
            (Meaning::Map(x), Meaning::Map(y)) => {
                if let [Ok(x), Ok(y)] = [a, b].map(Map::try_from) {
                    self.remark(".KeyType", [x.key_type(), y.key_type()].map(Some))?;
                    self.remark(".ValueType", [x.value_type(), y.value_type()].map(Some))?;
                }
                self.named(keyed(&x), keyed(&y))
            }
            _ => return Ok(false),
        }?;
        Ok(true)
    }

    pub(super) fn arrays(
        &mut self,
        a: &Array<'_>,
        b: &Array<'_>,
        class: &str,
        style: fn(&Array<'_>) -> ElementStyle,
    ) -> Result<()> {
        let [dims, other] = [a, b].map(|array| trimmed(array.dims().into_owned()));
        if dims != other {
            let [a, b] = [dims, other].map(|dims| brief::kind(&dims, false, class));
            return self.contrast(a, b);
        }
        self.remark("", [Some(&elements::remark(a)), Some(&elements::remark(b))])?;
        self.remark(" format", [a, b].map(display_format))?;
        if let (Array::Categories(x), Array::Categories(y)) = (a, b)
            && x.is_ordinal() == y.is_ordinal()
        {
            let state = |protected| {
                if protected {
                    "protected"
                } else {
                    "not protected"
                }
            };
            self.remark("", [x, y].map(|array| Some(state(array.is_protected()))))?;
        }
        let styled = [a, b].map(|array| (style(array), array));
        let (total, mut tally) = (dims.iter().product(), Tally::default());
        for index in 0..total {
            if let Some(gap) = self.gap(a, b, index) {
                let texts = || excerpts(styled.map(|(style, array)| style.text(array, index)));
                tally.add(gap, || (FROM_ONE.position(&dims, index), texts()));
            }
        }
        self.tally(tally, total, "elements")
    }

    /// How far apart the elements at `index` are, unless they count as the same.
    fn gap(&self, a: &Array<'_>, b: &Array<'_>, index: usize) -> Option<f64> {
        if let (Array::Durations(a), Array::Durations(b)) = (a, b) {
            let [x, y] = [a, b].map(|array| Number::Float(array.millis()[index] / 1000.0));
            return self.tolerance.gap(x, y);
        }
        if let (Array::Times(a), Array::Times(b)) = (a, b)
            && let (Some(x), Some(y)) = (a.unix_nanos(index), b.unix_nanos(index))
        {
            return Some(x.abs_diff(y) as f64 / 1e9).filter(|gap| *gap > self.tolerance.absolute);
        }
        let is_alike = std::mem::discriminant(a) == std::mem::discriminant(b);
        (!is_alike || a.element_text(index) != b.element_text(index)).then_some(f64::INFINITY)
    }

    /// Compares something that is said of both, at `step`.
    fn remark(&mut self, step: &str, texts: [Option<&str>; 2]) -> Result<()> {
        let texts = texts.map(|text| text.filter(|text| !text.is_empty()));
        if texts[0] == texts[1] {
            return Ok(());
        }
        let [a, b] = excerpts(texts.map(|text| printable(text.unwrap_or("none"))));
        self.within(step, |this| this.contrast(a, b))
    }

    fn tables(
        &mut self,
        [a, b]: [&DataFrame<'_>; 2],
        labels: [Option<Array<'_>>; 2],
    ) -> Result<()> {
        self.remark(" description", [a.description(), b.description()])?;
        match labels {
            [Some(x), Some(y)] => self.within(&field_step(a.label_name()), |this| {
                this.remark("", [Some(a.label_name()), Some(b.label_name())])?;
                this.arrays(&x, &y, "labels", ElementStyle::of_labels)
            })?,
            [Some(_), None] => self.within(&field_step(a.label_name()), |this| this.only_in(0))?,
            [None, Some(_)] => self.within(&field_step(b.label_name()), |this| this.only_in(1))?,
            [None, None] => {
                let names = [a, b].map(|frame| Some(frame.label_name()));
                self.remark(".Properties.DimensionNames{1}", names)?;
            }
        }
        let [left, right] = [a, b].map(|table| {
            let names = table.columns().iter().map(Column::name);
            Vec::from_iter(names.map(field_step))
        });
        let shared = self.pair_up(&left, &right)?;
        if !shared.is_sorted_by_key(|(_, in_b)| in_b) {
            self.report("the columns are in another order")?;
        }
        shared.into_iter().try_for_each(|(in_a, in_b)| {
            let (x, y) = (&a.columns()[in_a], &b.columns()[in_b]);
            self.within(&left[in_a], |this| {
                this.remark(" unit", [x.unit(), y.unit()])?;
                this.remark(" description", [x.description(), y.description()])?;
                this.remark(" continuity", [x, y].map(Column::continuity))?;
                this.values(x.values(), y.values())
            })
        })?;
        let across = [a, b].map(|frame| Some(frame.table().dimension_names()[1]));
        self.remark(".Properties.DimensionNames{2}", across)?;
        let [left, right] = [a, b].map(|frame| frame.table().user_data());
        self.values_at(".Properties.UserData", left, right)?;
        let [left, right] = [a, b].map(|frame| Value::from(frame.table().custom_properties()));
        self.values_at(".Properties.CustomProperties", &left, &right)?;
        let none = Value::default();
        let [left, right] = [a, b].map(|frame| frame.events().unwrap_or(&none));
        self.values_at(".Properties.Events", left, right)
    }
}

fn display_format<'a>(array: &'a Array<'_>) -> Option<&'a str> {
    match array {
        Array::Times(times) => times.format(),
        Array::Durations(durations) => Some(durations.format()),
        Array::Periods(periods) => Some(periods.format()),
        _ => None,
    }
}

/// The values of a map under their keys. A key with no short text is compared as a value too.
fn keyed<'a>(map: &'a KeyValues<'_>) -> Named<'a> {
    let detail = Detail::new(true, usize::MAX);
    let mut named = Vec::new();
    for (key, value) in map.iter() {
        let text = brief::whole(&key, detail);
        let step = text.clone().unwrap_or_else(|| brief::entry(&key, detail));
        named.extend(text.is_none().then(|| (format!("({step}) key"), key)));
        named.push((format!("({step})"), value));
    }
    named
}
