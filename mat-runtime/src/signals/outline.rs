//! The rough course of each signal, worked out without holding its samples.

use std::collections::BTreeMap;
use std::iter::zip;

use super::info::{SignalInfo, Source};
use super::modelica::{Matrix, wanted_columns};
use super::read::SampleReader;
use super::summary::Summary;
use crate::base::Result;
use crate::views::simulink_streamed::Leaf;

const STRETCHES: usize = 16;

/// The course of a signal. The numbers of a sample all count alike.
#[derive(Clone)]
pub(crate) struct Outline {
    pub(crate) x: Span,
    /// The least and the greatest x in ISO 8601, if they are dates.
    pub(crate) dates: Option<[String; 2]>,
    pub(crate) y: Summary,
    is_complex: bool,
}

/// The least and the greatest of some finite numbers, if there are any.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span(pub(crate) Option<[f64; 2]>);

impl Span {
    #[inline]
    fn add(&mut self, number: f64) {
        if number.is_finite() {
            let [low, high] = self.0.get_or_insert([number; 2]);
            (*low, *high) = (low.min(number), high.max(number));
        }
    }

    fn of(numbers: impl IntoIterator<Item = f64>) -> Self {
        let mut span = Self::default();
        numbers.into_iter().for_each(|number| span.add(number));
        span
    }

    #[inline]
    fn stretch(self, x: f64) -> u8 {
        let [low, high] = self.0.unwrap_or_default();
        (((x - low) / (high - low) * STRETCHES as f64) as u8).min(STRETCHES as u8 - 1)
    }
}

impl Default for Outline {
    fn default() -> Self {
        Self {
            x: Span::default(),
            dates: None,
            y: Summary::new(STRETCHES),
            is_complex: false,
        }
    }
}

impl Outline {
    /// The value of every sample, if they are all one finite, real number that a double holds.
    pub(crate) fn constant(&self) -> Option<f64> {
        self.y.constant().filter(|_| !self.is_complex)?.exactly()
    }
}

impl SampleReader {
    pub(super) fn outlines(&self, signals: &[SignalInfo]) -> Result<Vec<Outline>> {
        let mut columns = BTreeMap::new();
        for (matrix, wanted) in wanted_columns(signals) {
            let outlines = self.of_columns(matrix, &wanted)?;
            let keys = wanted.into_iter().map(|index| (matrix, index));
            columns.extend(keys.zip(outlines));
        }
        let each = signals.iter().map(|signal| match &signal.source {
            Source::Modelica(column) => {
                let mut outline: Outline = columns[&(column.matrix, column.index)].clone();
                if column.is_negated {
                    outline.y.negate();
                }
                Ok(outline)
            }
            Source::Streamed(leaf) => self
                .of_leaf(leaf)
                .map_err(|error| self.locate(error, signal)),
            // Bytes have no course.
            Source::Record(_) => Ok(Outline {
                x: Span::of([1.0, signal.len as f64]),
                ..Outline::default()
            }),
            _ => self.of_samples(signal),
        });
        each.collect()
    }

    fn of_columns(&self, matrix: Matrix, wanted: &[usize]) -> Result<Vec<Outline>> {
        let ends = Span::of(matrix.x_ends(&self.file)?.into_iter().flatten());
        let mut outlines = vec![Outline::default(); wanted.len()];
        let mut stretches = Vec::new();
        matrix.scan(&self.file, wanted, |position, rows, run| {
            if position == 0 {
                stretches.extend(run.values().map(|x| ends.stretch(x)));
            }
            let mut values = run.values();
            for same in stretches[rows].chunk_by(u8::eq) {
                outlines[position]
                    .y
                    .add_each(same[0].into(), values.by_ref().take(same.len()));
            }
        })?;
        let range = outlines[0].y.range;
        let x = Span(range.map(|(low, high)| [low.to_f64(), high.to_f64()]));
        outlines.iter_mut().for_each(|outline| outline.x = x);
        Ok(outlines)
    }

    fn of_leaf(&self, leaf: &Leaf) -> Result<Outline> {
        let mut reader = self.file.with_context(|cx| self.file.open_leaf(leaf, cx))?;
        let mut outline = Outline::default();
        let Some(mut samples) = reader.samples.take().filter(|samples| samples.len() > 0) else {
            return Ok(outline);
        };
        let last = samples.len() - 1;
        let ends = Span::of([reader.times(0..1)?, reader.times(last..last + 1)?].concat());
        for piece in samples.pieces() {
            let (times, numbers) = (reader.times(piece.clone())?, samples.read(piece)?);
            for (time, sample) in zip(times, numbers.as_ref().chunks(samples.width())) {
                outline.x.add(time);
                outline.y.add(ends.stretch(time).into(), sample);
            }
        }
        Ok(outline)
    }

    fn of_samples(&self, signal: &SignalInfo) -> Result<Outline> {
        let samples = self.read(std::slice::from_ref(signal))?.remove(0);
        let span = Span::of(samples.x().iter().copied());
        let date = |x: f64| {
            let dates = samples.x.date_array()?;
            dates.iso8601(samples.x().iter().position(|other| *other == x)?)
        };
        let dates = (span.0).and_then(|[low, high]| Some([date(low)?, date(high)?]));
        let mut outline = Outline {
            x: span,
            dates,
            is_complex: samples.y.is_complex(),
            ..Outline::default()
        };
        let parts = [&samples.y.real]
            .into_iter()
            .chain(samples.y.imag.as_deref());
        let stretches = Vec::from_iter(samples.x().iter().map(|x| span.stretch(*x)));
        for column in parts.flat_map(|part| part.as_ref().chunks(stretches.len().max(1))) {
            let mut start = 0;
            for same in stretches.chunk_by(u8::eq) {
                outline
                    .y
                    .add(same[0].into(), column.slice(start..start + same.len()));
                start += same.len();
            }
        }
        Ok(outline)
    }
}
