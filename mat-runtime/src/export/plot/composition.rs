//! Lines and panels, gathered into one figure.

use super::lines::{self, MOST_LINES, Trace};
use crate::figure::{Axes, Figure, Place};

/// More would each be too small to read.
pub(super) const MOST_PANELS: usize = 12;

#[derive(Clone, Default)]
pub(crate) struct Composition {
    pub(crate) parts: Vec<Part>,
    /// The first part that a trace may still join.
    open_from: usize,
    left_out: Vec<String>,
    warnings: Vec<String>,
}

/// What one panel shows.
#[derive(Clone)]
pub(crate) enum Part {
    Lines(Vec<Trace>),
    Whole(Box<Axes>),
}

impl Composition {
    pub(crate) fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.parts.len() >= MOST_PANELS
    }

    /// It joins the lines that have the same units. Tells whether it fitted.
    pub(crate) fn add_trace(&mut self, trace: Trace) -> bool {
        let is_full = self.is_full();
        let same = self.parts[self.open_from..]
            .iter_mut()
            .find_map(|part| match part {
                Part::Lines(traces) if traces[0].shares_panel_with(&trace) => Some(traces),
                _ => None,
            });
        match same {
            Some(traces) if traces.len() < MOST_LINES => traces.push(trace),
            None if !is_full => self.parts.push(Part::Lines(vec![trace])),
            _ => {
                self.leave_out(&trace.y.name);
                return false;
            }
        }
        true
    }

    /// Stops at the first that does not fit, since there may be very many.
    pub(crate) fn add_traces(&mut self, mut traces: impl Iterator<Item = Trace>) {
        if !traces.all(|trace| self.add_trace(trace))
            && traces.next().is_some()
            && let Some(last) = self.left_out.last_mut()
        {
            last.push_str(" and those after it");
        }
    }

    pub(crate) fn add_panel(&mut self, panel: Axes) {
        match self.is_full() {
            true => self.leave_out(&panel.title.to_string()),
            false => self.parts.push(Part::Whole(Box::new(panel))),
        }
    }

    /// Later traces get panels of their own.
    pub(crate) fn start_anew(&mut self) {
        self.open_from = self.parts.len();
    }

    pub(crate) fn leave_out(&mut self, name: &str) {
        self.left_out.push(name.to_owned());
    }

    pub(crate) fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    pub(crate) fn finish(self) -> Figure {
        self.finish_in(usize::MAX, "; name what to draw")
    }

    /// `advice` ends the warning of what is left out.
    pub(crate) fn finish_in(mut self, most_columns: usize, advice: &str) -> Figure {
        if !self.left_out.is_empty() {
            let names = listing(&self.left_out);
            self.warn(format!("there is no room for {names}{advice}"));
        }
        let count = self.parts.len();
        let are_lines = self.parts.iter().all(|part| matches!(part, Part::Lines(_)));
        let columns = match count {
            0 | 1 => 1,
            2..=4 if are_lines => 1,
            2..=8 => 2,
            _ => 3,
        };
        let columns = most_columns.clamp(1, columns);
        let rows = count.div_ceil(columns);
        let (width, height) = (1.0 / columns as f64, 1.0 / rows as f64);
        let placed = self
            .parts
            .into_iter()
            .enumerate()
            .map(|(index, part)| Axes {
                place: Place {
                    left: (index % columns) as f64 * width,
                    bottom: (rows - 1 - index / columns) as f64 * height,
                    width,
                    height,
                },
                ..match part {
                    Part::Lines(traces) => lines::panel(&traces),
                    Part::Whole(panel) => *panel,
                }
            });
        Figure {
            axes: placed.collect(),
            size: (count > 2).then(|| {
                [
                    (420.0 * columns as f64).max(960.0),
                    (240.0 * rows as f64).max(600.0),
                ]
            }),
            remarks: self.warnings,
            ..Figure::default()
        }
    }
}

/// The first few names, and how many more there are.
pub(super) fn listing(names: &[String]) -> String {
    const LISTED: usize = 5;
    match names.split_at(names.len().min(LISTED)) {
        (all, []) => all.join(", "),
        (first, rest) => format!("{} and {} more", first.join(", "), rest.len()),
    }
}
