//! The signals that the user chose.

use std::ops::Range;
use std::slice;

use super::Zoom;
use super::source::key_of;
use crate::base::{Error, Result};
use crate::export::plot::composition::Composition;
use crate::export::plot::lines::{MOST_LINES, Trace};
use crate::export::plot::signals;
use crate::signals::{Feed, Samples, SignalInfo, Signals, Streamed};

/// A streamed signal of more numbers stays in the file, and is read again as it is zoomed.
pub(super) const MOST_HELD: usize = 1 << 20;

/// Thinned samples are still finer than the pixels when they are zoomed so many times.
pub(super) const SPARE_DETAIL: usize = 4;

#[derive(Default)]
pub(super) struct Chosen {
    all: Vec<Loaded>,
    /// The names of those beyond what a plot can show, which are not read.
    left_out: Vec<String>,
    /// Whether each has its own panel, even if their units are the same.
    are_apart: bool,
    pub(super) composition: Composition,
}

struct Loaded {
    info: SignalInfo,
    /// From the first x to the last.
    samples: Samples,
    long: Option<Long>,
}

/// Of a signal whose samples are thinned.
struct Long {
    /// Of its x in a [`Zoom`].
    key: String,
    /// The limits that `detail` suits.
    limits: Option<[f64; 2]>,
    /// Some of its rows, in more detail.
    detail: Option<(Range<usize>, Samples)>,
}

impl Chosen {
    pub(super) fn new(
        signals: &Signals,
        names: &[String],
        are_apart: bool,
        last: Self,
    ) -> Result<Self> {
        let chosen = signals.select(names)?;
        let (wanted, left_out) = (chosen.list()).split_at(chosen.list().len().min(2 * MOST_LINES));
        let position = |info: &SignalInfo| wanted.iter().position(|it| it.name() == info.name());
        let mut all = last.all;
        drop(last.composition);
        all.retain(|loaded| position(&loaded.info).is_some());
        let is_new = |info: &&SignalInfo| all.iter().all(|it| it.info.name() != info.name());
        let new = Vec::from_iter(wanted.iter().filter(is_new).cloned());
        for (info, feed) in new.iter().zip(signals.feeds_of(&new)?) {
            all.push(Loaded::new(info, feed)?);
        }
        all.sort_by_key(|loaded| position(&loaded.info));
        let mut chosen = Self {
            all,
            left_out: left_out.iter().map(|info| info.name().into()).collect(),
            are_apart,
            composition: Composition::default(),
        };
        chosen.compose();
        match chosen.composition.is_empty() {
            true => Err(Error::mismatch("there are no samples to plot")),
            false => Ok(chosen),
        }
    }

    fn compose(&mut self) {
        let mut composition = Composition::default();
        for loaded in &self.all {
            if loaded.info.is_empty() {
                composition.warn(format!("{} has no samples", loaded.info.name()));
            }
            if self.are_apart {
                composition.start_anew();
            }
            let detail = loaded.long.as_ref().and_then(|long| long.detail.as_ref());
            let samples = detail.map_or(&loaded.samples, |(_, samples)| samples);
            signals::add(&loaded.info, samples, &mut composition);
        }
        (self.left_out.iter()).for_each(|name| composition.leave_out(name));
        self.composition = composition;
    }

    pub(super) fn refine(&mut self, signals: &Signals, zoom: &Zoom) -> Result<()> {
        let mut is_changed = false;
        let refined = self.all.iter_mut().try_for_each(|loaded| {
            if let Some(long) = &mut loaded.long
                && let limits = zoom.get(&long.key).copied()
                && limits != long.limits
            {
                is_changed = true;
                long.refine(signals, &loaded.info, limits)?;
            }
            Ok(())
        });
        if is_changed {
            self.compose();
        }
        refined
    }

    /// Whether the composition has only a stretch of some signal.
    pub(super) fn is_cut(&self) -> bool {
        let mut long = self.all.iter().filter_map(|loaded| loaded.long.as_ref());
        long.any(|long| long.detail.is_some())
    }

    /// For each line that is thinned, one with every sample around `x`.
    pub(super) fn exact_around(&self, signals: &Signals, x: f64) -> Result<Vec<Trace>> {
        /// Several samples may have one x.
        const AROUND: usize = 16;
        let mut traces = Vec::new();
        for Loaded { info, .. } in self.all.iter().filter(|loaded| loaded.long.is_some()) {
            let mut streamed = open(signals, info)?;
            let row = streamed.row_from(x)?;
            let samples =
                streamed.rows(row.saturating_sub(AROUND)..info.len().min(row + AROUND))?;
            traces.extend(signals::traces(info, &samples).take(MOST_LINES));
        }
        Ok(traces)
    }
}

impl Loaded {
    fn new(info: &SignalInfo, feed: Feed<'_>) -> Result<Self> {
        let is_long = matches!(feed, Feed::Streamed(_)) && info.number_count() > MOST_HELD;
        let samples = match is_long {
            true => signals::drawn(feed)?,
            false => feed.into_samples()?,
        };
        let first = is_long.then(|| signals::traces(info, &samples).next());
        let long = first.flatten().map(|trace| Long {
            key: key_of(&trace.x),
            limits: None,
            detail: None,
        });
        Ok(Self {
            info: info.clone(),
            samples,
            long,
        })
    }
}

impl Long {
    fn refine(
        &mut self,
        signals: &Signals,
        info: &SignalInfo,
        limits: Option<[f64; 2]>,
    ) -> Result<()> {
        let (mut streamed, whole) = (open(signals, info)?, 0..info.len());
        let wanted = match limits {
            // The line also comes from the sample before, and goes to the one after.
            Some([low, high]) => {
                streamed.row_from(low)?.saturating_sub(1)..streamed.row_from(high)? + 1
            }
            None => whole.clone(),
        };
        let wanted = wanted.start..wanted.end.min(whole.end);
        let suits = |rows: &Range<usize>| suffices(rows, &wanted, SPARE_DETAIL as f64);
        if suits(&whole) {
            self.detail = None;
        } else if !self.detail.as_ref().is_some_and(|(rows, _)| suits(rows)) {
            let rows = widened(&wanted, 2, whole.end);
            self.detail = Some((rows.clone(), signals::thinned(rows, streamed)?));
        }
        self.limits = limits;
        Ok(())
    }
}

fn open<'a>(signals: &'a Signals, info: &'a SignalInfo) -> Result<Streamed<'a>> {
    match signals.feeds_of(slice::from_ref(info))?.pop() {
        Some(Feed::Streamed(streamed)) => Ok(streamed),
        _ => Err(Error::mismatch("it is not streamed").within(info.name())),
    }
}

/// Whether what was `read` has all that is `wanted`, and is at most `spare` times as long.
pub(super) fn suffices(read: &Range<usize>, wanted: &Range<usize>, spare: f64) -> bool {
    let has_all = read.start <= wanted.start && wanted.end <= read.end;
    has_all && read.len() as f64 <= spare * wanted.len() as f64
}

/// By one in so many `parts` of its length on each side, so that panning need not read again at once.
pub(super) fn widened(range: &Range<usize>, parts: usize, count: usize) -> Range<usize> {
    let margin = range.len() / parts;
    range.start.saturating_sub(margin)..count.min(range.end.saturating_add(margin))
}
