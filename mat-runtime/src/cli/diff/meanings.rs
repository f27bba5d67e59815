//! Comparing values of built-in classes by what they stand for.

use std::borrow::Cow;

use super::numbers::{self, Tally};
use super::text::{excerpts, field_step, trimmed};
use super::values::{Comparison, Named};
use crate::cli::meaning::{self, Array, Exact, Meaning, Table};
use crate::cli::screen::printable;
use crate::cli::show::brief::{self, Look, kind_of};
use crate::error::Result;
use crate::numbers::Wide;
use crate::value::Value;

impl Comparison<'_> {
    /// Compares two values of a built-in class, and tells whether they are that.
    pub(super) fn meanings(&mut self, a: &Value, b: &Value) -> Result<bool> {
        match (meaning::of(a), meaning::of(b)) {
            (Some(Meaning::Array(x)), Some(Meaning::Array(y))) => {
                self.arrays(&x, &y, a.class_name())
            }
            (Some(Meaning::Table(x)), Some(Meaning::Table(y))) if x.rows != y.rows => {
                self.contrast(kind_of(a), kind_of(b))
            }
            (Some(Meaning::Table(x)), Some(Meaning::Table(y))) => self.tables(&x, &y),
            (Some(Meaning::Map(x)), Some(Meaning::Map(y))) => self.named(keyed(x), keyed(y)),
            _ => return Ok(false),
        }?;
        Ok(true)
    }

    fn arrays(&mut self, a: &Array<'_>, b: &Array<'_>, class: &str) -> Result<()> {
        let [dims, other] = [a, b].map(|array| trimmed(array.elements.dims.clone()));
        if dims != other {
            return self.contrast(
                brief::kind(&dims, false, class),
                brief::kind(&other, false, class),
            );
        }
        self.remark(&a.remark, &b.remark)?;
        let (total, mut tally) = (dims.iter().product(), Tally::default());
        for index in 0..total {
            let gap = match ((a.exact)(index), (b.exact)(index)) {
                (Exact::Seconds(x), Exact::Seconds(y)) => {
                    self.tolerance.gap(Wide::Float(x), Wide::Float(y))
                }
                (Exact::Instant(x), Exact::Instant(y)) => {
                    Some(x.abs_diff(y) as f64 / 1e9).filter(|gap| *gap > self.tolerance.absolute)
                }
                (x, y) => (x != y).then_some(f64::INFINITY),
            };
            if let Some(gap) = gap {
                let texts = || excerpts([a, b].map(|array| (array.elements.text)(index)));
                tally.add(gap, || (numbers::subscripts(&dims, index), texts()));
            }
        }
        self.tally(tally, total, "elements")
    }

    fn remark(&mut self, a: &str, b: &str) -> Result<()> {
        if a == b {
            return Ok(());
        }
        let [a, b] = excerpts(
            [a, b]
                .map(|text| if text.is_empty() { "none" } else { text })
                .map(printable),
        );
        self.contrast(a, b)
    }

    fn tables(&mut self, a: &Table<'_>, b: &Table<'_>) -> Result<()> {
        self.within(" description", |this| {
            this.remark(&a.description, &b.description)
        })?;
        match (&a.labels, &b.labels) {
            (Some((name, x)), Some((other, y))) => self.within(&field_step(name), |this| {
                this.remark(name, other)?;
                this.arrays(x, y, "labels")
            })?,
            (Some((name, _)), None) => self.within(&field_step(name), |this| this.only_in(0))?,
            (None, Some((name, _))) => self.within(&field_step(name), |this| this.only_in(1))?,
            (None, None) => {}
        }
        let [left, right] = [a, b].map(|table| {
            table
                .columns
                .iter()
                .map(|column| field_step(&column.name))
                .collect::<Vec<_>>()
        });
        let shared = self.pair_up(&left, &right)?;
        if !shared.is_sorted_by_key(|(_, in_b)| in_b) {
            self.report("the columns are in another order")?;
        }
        shared.into_iter().try_for_each(|(in_a, in_b)| {
            let (x, y) = (&a.columns[in_a], &b.columns[in_b]);
            self.within(&left[in_a], |this| {
                this.within(" unit", |this| this.remark(&x.unit, &y.unit))?;
                this.within(" description", |this| {
                    this.remark(&x.description, &y.description)
                })?;
                this.values(x.values, y.values)
            })
        })?;
        self.within(".Properties.UserData", |this| {
            this.values(&a.user_data, &b.user_data)
        })
    }
}

/// The values of a map under their keys. A key with no short text is compared as a value too.
fn keyed(entries: Vec<(Value, Value)>) -> Named<'static> {
    let look = Look {
        all: true,
        width: usize::MAX,
    };
    let mut named = Vec::new();
    for (key, value) in entries {
        let text = brief::whole(&key, look);
        let step = format!(
            "({})",
            text.clone().unwrap_or_else(|| brief::entry(&key, look))
        );
        if text.is_none() {
            named.push((format!("{step} key"), Cow::Owned(key)));
        }
        named.push((step, Cow::Owned(value)));
    }
    named
}
